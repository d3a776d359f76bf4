//! What drivers are written with. This file is compiled into the generated workspace.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};

/// The error says how the claim broke.
pub type Trial<T = ()> = Result<T, &'static str>;

static CALLED: AtomicBool = AtomicBool::new(false);

/// Only a panic in here counts against the claim. Any other is a fault of the driver.
pub fn call<T>(claim: impl FnOnce() -> T) -> Trial<T> {
    CALLED.store(true, SeqCst);
    catch_unwind(AssertUnwindSafe(claim)).map_err(|_| "panics")
}

pub fn ensure(holds: bool) -> Trial {
    if holds { Ok(()) } else { Err("breaks its `ensures`") }
}

/// The values in a range that are next to its ends, to zero, or to one of the numbers.
pub fn samples(min: i128, max: i128, numbers: &[i128]) -> Vec<i128> {
    let mut centres = vec![min, 0, max / 2, max];
    centres.extend(numbers.iter().flat_map(|n| [*n, -n, min + n, max - n]));
    let near = centres.into_iter().flat_map(|centre| centre - 2..=centre + 2);
    near.filter(|value| (min..=max).contains(value)).collect()
}

/// Panics while it has `held`, and goes on.
pub fn panic_with<T>(held: T) {
    let _ = catch_unwind(AssertUnwindSafe(move || {
        let _held = held;
        panic!("elsewhere")
    }));
}

/// Runs a trial from a destructor, while the thread unwinds.
pub fn while_unwinding(trial: impl Fn() -> Trial) -> Trial {
    struct OnDrop<F: FnMut()>(F);
    impl<F: FnMut()> Drop for OnDrop<F> {
        fn drop(&mut self) {
            (self.0)()
        }
    }
    let mut outcome = None;
    panic_with(OnDrop(|| outcome = Some(trial())));
    outcome.unwrap()
}

pub fn run(drivers: &[(u64, fn() -> Trial)]) {
    std::panic::set_hook(Box::new(|_| ()));
    for (seed, driver) in drivers {
        CALLED.store(false, SeqCst);
        match catch_unwind(driver) {
            Err(_) => eprintln!("the driver of seed {seed} panics outside its claim"),
            Ok(_) if !CALLED.load(SeqCst) => eprintln!("the driver of seed {seed} calls nothing"),
            Ok(Ok(())) => println!("{seed} holds"),
            Ok(Err(breach)) => println!("{seed} {breach}"),
        }
    }
}
