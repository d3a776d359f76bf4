//! Tests that come from a specification. See [`linearizable!`](crate::linearizable).

mod history;
mod sample;
mod scenario;
pub(crate) mod schedule;
mod subject;
mod threads;

use std::time::{Duration, Instant};

use history::History;
pub use sample::{Sample, Source};
use scenario::Scenario;
#[doc(hidden)]
pub use subject::{Subject, describe, show};

/// Defines a test that runs random concurrent scenarios on a type with a `#[hocap::spec]`, and
/// checks that each history is linearizable against the specification.
///
/// ```
/// # use std::sync::atomic::{AtomicU32, Ordering::SeqCst};
/// # struct Register(AtomicU32);
/// # #[hocap::spec(state = u32)]
/// # impl Register {
/// #     #[creates(0)]
/// #     fn new() -> Self { Self(AtomicU32::new(0)) }
/// #     #[atomically(std::mem::replace(state, value))]
/// #     fn swap(&self, value: u32) -> u32 { self.0.swap(value, SeqCst) }
/// # }
/// hocap::linearizable!(register_meets_its_specification: Register);
/// ```
///
/// If a trait carries the specification, it must be in scope. Arguments come from [`Sample`], and
/// results are compared by their `Debug` text. The scenarios run on real threads. If the type takes
/// its primitives from [`sync`](crate::sync), they also run under many schedules; then it must take
/// all its locks from there.
///
/// A failure is shrunk, and printed as a timeline with a seed. `HOCAP_SEED` replays it, and
/// `HOCAP_SCENARIOS` sets how many scenarios are tried.
#[macro_export]
macro_rules! linearizable {
    ($(#[$attribute:meta])* $name:ident: $subject:ty) => {
        #[test]
        $(#[$attribute])*
        fn $name() {
            $crate::testing::check(<$subject>::__hocap_subject());
        }
    };
}

#[doc(hidden)]
#[macro_export]
macro_rules! __testing {
    ($($item:tt)*) => { $($item)* };
}

const SCENARIOS: u64 = 200;
/// On a busy machine threads take long to meet, so without `HOCAP_SCENARIOS` they get this long.
const TIME_ON_THREADS: Duration = Duration::from_secs(3);

/// What went wrong in a scenario.
enum Failure {
    NotLinearizable(History),
    /// Nothing is known of what the threads did, and some may still be running.
    Stuck,
}

fn setting(name: &str) -> Option<u64> {
    let text = std::env::var(name).ok()?;
    Some(text.parse().unwrap_or_else(|_| panic!("`{name}` must be a number, and is `{text}`")))
}

#[doc(hidden)]
#[track_caller]
pub fn check<T: Send + Sync + 'static, State: Clone + 'static>(subject: Subject<T, State>) {
    assert!(
        subject.can_be_tested(),
        "the specification needs a `creates`, and an `atomically` on `&self`"
    );
    let (first, count) = (
        setting("HOCAP_SEED").unwrap_or_else(|| fastrand::u32(..).into()),
        setting("HOCAP_SCENARIOS"),
    );
    let scenarios = || {
        (0..count.unwrap_or(SCENARIOS))
            .map(|index| Scenario::random(&subject, first.wrapping_add(index)))
    };
    let explore = |scenario: &Scenario| schedule::explore(&subject, scenario);
    let explored = scenarios().filter(|scenario| schedule::has_switches(&subject, scenario));
    let mut found = find(explored, explore, "an explored schedule");
    if found.is_none() {
        let start = Instant::now();
        let in_time =
            scenarios().take_while(|_| count.is_some() || start.elapsed() < TIME_ON_THREADS);
        found = find(in_time, |scenario| threads::race(&subject, scenario), "real threads");
    }
    if let Some((scenario, failure, place)) = found {
        let (what, timeline) = match failure {
            Failure::NotLinearizable(history) => (
                "no order of these calls gives these results",
                history.timeline(&subject, &scenario),
            ),
            Failure::Stuck => ("a call did not return", scenario.listing(&subject)),
        };
        panic!(
            "not linearizable on {place}: {what}\n\n{timeline}\nreplay with HOCAP_SEED={}",
            scenario.seed
        );
    }
}

/// The first scenario that fails, without each call that it fails without.
fn find(
    mut scenarios: impl Iterator<Item = Scenario>,
    run: impl Fn(&Scenario) -> Option<Failure>,
    place: &'static str,
) -> Option<(Scenario, Failure, &'static str)> {
    /// Whether a run fails is partly luck.
    const TRIES: usize = 3;
    let (mut scenario, mut failure) =
        scenarios.find_map(|scenario| run(&scenario).map(|failure| (scenario, failure)))?;
    let fails = |smaller: Scenario| {
        (0..TRIES)
            .find_map(|attempt| run(&smaller.attempt(attempt)))
            .map(|failure| (smaller, failure))
    };
    while let Failure::NotLinearizable(_) = failure
        && let Some(smaller) = scenario.smaller().into_iter().find_map(fails)
    {
        (scenario, failure) = smaller;
    }
    Some((scenario, failure, place))
}
