use std::collections::VecDeque;

#[hocap::spec(state = VecDeque<T>)]
trait Queue<T> {
    #[creates(VecDeque::new())]
    fn new() -> Self;
    #[atomically(state.len())]
    fn dequeue(&self) -> Option<T>;
}

#[hocap::requires(n + 1)]
#[hocap::ensures(result == m)]
fn identity(n: u32) -> u32 {
    n
}

fn main() {}
