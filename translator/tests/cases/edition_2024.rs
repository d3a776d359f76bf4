//! What only edition 2024 accepts.
use crate::log::logged;

pub fn let_chain() -> u128 {
    logged(|l| if let Some(_a) = Some(l.mark(1)) && l.mark(2).yes() && let Some(_) = l.mark(3).some() { l.note(4) })
}
pub fn let_chain_that_fails() -> u128 {
    logged(|l| if let (_a, _) = (l.mark(1), l.mark(5)) && let Some(_) = l.mark(3).none() {} else { l.note(4) })
}
pub fn let_chain_in_a_loop() -> u128 {
    logged(|l| { let mut n = 0; while let m = l.mark(n + 1) && m.id() < 3 { n += 1; l.note(7) } })
}
pub fn let_in_a_guard() -> u128 {
    logged(|l| match Some(l.mark(1)) {
        Some(_a) if let Some(_) = l.mark(2).none() => {}
        Some(_a) if let (_b, _) = (l.mark(3), l.mark(4)) => l.note(5),
        _ => {}
    })
}
pub fn tail_borrows_a_variable() -> u8 {
    let lock = std::sync::Mutex::new(1);
    *lock.lock().unwrap()
}
