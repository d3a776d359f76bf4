//! Bugs planted on purpose, each found by the test that its specification generates.

mod arithmetic;
mod blocking;
mod counters;
mod lists;
mod methods;
mod primitives;

use std::panic::catch_unwind;

/// What the generated test says of a type that fails it.
macro_rules! report {
    ($subject:ty) => {
        $crate::failure(|| hocap::testing::check(<$subject>::__hocap_subject()))
    };
}
pub(crate) use report;

fn failure(test: fn()) -> String {
    let panic = catch_unwind(test).expect_err("the bug was not found");
    let report = *panic.downcast::<String>().unwrap();
    println!("{report}");
    assert!(report.starts_with("not linearizable") && report.contains("replay with HOCAP_SEED="));
    report
}
