//! Which methods a test calls, and with what.

use hocap::sync::atomic::{AtomicU8, Ordering::SeqCst};

use crate::report;

/// The method of this number is wrong.
struct Register<const WRONG: u8>(AtomicU8);

#[hocap::spec(state = u8, styles(sequential))]
impl<const WRONG: u8> Register<WRONG> {
    #[hocap::requires(first >= 100)]
    #[creates(first)]
    fn new(first: u8) -> Self {
        assert!(first >= 100);
        Self(AtomicU8::new(first))
    }

    #[atomically(*state)]
    fn get(&self) -> u8 {
        self.0.load(SeqCst)
    }

    #[atomically(*state = value)]
    unsafe fn set_unchecked(&self, value: u8) {
        self.0.store(value + u8::from(WRONG == 1), SeqCst);
    }

    #[atomically(*state = value)]
    fn set_alone(&mut self, value: u8) {
        *self.0.get_mut() = value + u8::from(WRONG == 2);
    }

    #[atomically(*state = *value)]
    #[allow(clippy::needless_lifetimes)]
    fn set_from<'a>(&'a self, value: &'a u8) {
        self.0.store(value + u8::from(WRONG == 3), SeqCst);
    }

    #[hocap::requires(divisor != 0 && divisor + 200 - 100 < 200)]
    #[atomically(*state / divisor)]
    fn divided(&self, divisor: u8) -> u8 {
        assert!(divisor < 100);
        self.0.load(SeqCst) / divisor + u8::from(WRONG == 4)
    }

    #[allow(dead_code)]
    #[hocap::requires(points_to(*place, 0u8))]
    #[atomically(())]
    unsafe fn with_memory(&self, place: *mut u8) {
        unreachable!("{place:?} cannot be made");
    }

    #[atomically(())]
    unsafe fn with_a_pointer(&self, place: *mut u8) {
        unreachable!("{place:?} cannot be made");
    }
}

hocap::linearizable!(each_requires_is_met: Register<0>);

#[test]
fn every_kind_of_method_is_called() {
    assert!(report!(Register<1>).contains("set_unchecked("));
    assert!(report!(Register<2>).contains("set_alone("));
    assert!(report!(Register<3>).contains("set_from("));
    assert!(report!(Register<4>).contains("divided("));
}

#[test]
fn a_method_that_cannot_be_called_is_named() {
    let mut child = std::process::Command::new(std::env::current_exe().unwrap());
    child.args(["methods::each_requires_is_met", "--exact"]).env("HOCAP_SCENARIOS", "5");
    let said = String::from_utf8(child.output().unwrap().stderr).unwrap();
    assert!(
        said.contains("does not call `with_memory`") && said.contains("more than its arguments")
    );
    assert!(said.contains("does not call `with_a_pointer`") && said.contains("no `Sample`"));
}
