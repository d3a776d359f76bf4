//! once_cell's `race::OnceBox`: every reader sees the one value that won, and it is freed once.

use std::thread;

use once_cell::race::OnceBox;

hocap::beside! {
    #[hocap::invariant(
        state = Option<&'static T>,
        ghost(winner: T),
        shared = match state {
            None => points_to(self.inner, ptr::null_mut()) && exists(|any: T| points_to(winner, any)),
            Some(place) => points_to(self.inner, place)
                && exists(|value: T| points_to(*place, value) && points_to(winner, value, forever)),
        },
    )]
    struct OnceBox;

    #[hocap::spec(state = Option<&'static T>, styles(hocap, logically_atomic))]
    #[hocap::assume(seq_cst)]
    impl OnceBox {
        #[creates(None)]
        fn new() -> Self;

        #[atomically(*state)]
        fn get(&self) -> Option<&T>;

        #[hocap::requires(given(|content: T| points_to(*value, content)))]
        #[hocap::ensures(match result {
            Ok(()) => points_to(self.ghost.winner, content, forever),
            Err(_) => points_to(*value, content),
        })]
        #[atomically(match state {
            Some(_) => Err(value),
            None => Ok(*state = Some(Box::leak(value))),
        })]
        fn set(&self, value: Box<T>) -> Result<(), Box<T>>;
    }

    #[hocap::verify]
    impl Drop for OnceBox {}
}

/// Two threads race to set a cell. Says whether this one won, and what the cell then holds.
#[hocap::ensures(result == (true, 1) || result == (false, 2))]
#[hocap::assume(seq_cst)]
pub fn race() -> (bool, u32) {
    let cell = OnceBox::new();
    let has_won = thread::scope(|scope| {
        scope.spawn(|| cell.set(Box::new(2)).is_ok());
        cell.set(Box::new(1)).is_ok()
    });
    (has_won, *cell.get().unwrap())
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_winner_is_what_is_read() {
        (0..100).for_each(|_| assert!(matches!(super::race(), (true, 1) | (false, 2))));
    }
}
