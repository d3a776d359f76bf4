//! Tests that come from a specification. See [`linearizable!`](crate::linearizable).

#[doc(hidden)]
pub mod exact;
mod history;
mod model;
#[doc(hidden)]
pub mod probe;
mod run;
mod sample;
mod scenario;
mod subject;
mod threads;
mod timeline;
pub(crate) mod turns;
mod watch;

use std::io::Write;
use std::sync::Arc;
use std::time::{Duration, Instant};

use history::History;
pub use sample::{Sample, Source};
use scenario::Scenario;
#[doc(hidden)]
pub use subject::{Real, Signature, Subject};
pub use turns::schedule_point;
use watch::Progress;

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
/// its primitives from [`sync`](crate::sync), they also run under many schedules. A method that
/// cannot be called is named on standard error.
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
const TIME_ON_SCHEDULES: Duration = Duration::from_secs(10);
const TIME_ON_THREADS: Duration = Duration::from_secs(3);

/// What went wrong in a scenario.
enum Failure {
    NotLinearizable(History),
    /// By the specification every call returns, and one did not. It `was_quick` unless only the
    /// passing of time has shown that.
    Stuck {
        history: History,
        was_quick: bool,
    },
}

type Runs<T, State> = fn(&Subject<T, State>, &Scenario, &Progress) -> Option<Failure>;

fn setting(name: &str) -> Option<u64> {
    let text = std::env::var(name).ok()?;
    Some(text.parse().unwrap_or_else(|_| panic!("`{name}` must be a number, and is `{text}`")))
}

#[doc(hidden)]
#[track_caller]
pub fn check<T: Send + Sync + 'static, State: Clone + 'static>(subject: Subject<T, State>) {
    let (first, count) = (
        setting("HOCAP_SEED").unwrap_or_else(|| fastrand::u32(..).into()),
        setting("HOCAP_SCENARIOS"),
    );
    let seeds = (0..count.unwrap_or(SCENARIOS)).map(|index| first.wrapping_add(index));
    let scenarios: Vec<Scenario> =
        seeds.filter_map(|seed| Scenario::random(&subject, seed)).collect();
    let untested = untested(&subject, count.is_none().then_some(&scenarios));
    assert!(
        scenarios.iter().any(|it| it.phases.iter().any(|calls| !calls.is_empty())),
        "the specification needs a `creates` and an `atomically` that a test can call\n{untested}"
    );
    // Not through `eprint!`, whose output a test that passes keeps to itself.
    let _ = std::io::stderr().write_all(untested.as_bytes());
    let subject = Arc::new(subject);
    let ways: [(Runs<T, State>, _, _); 2] = [
        (threads::explore, TIME_ON_SCHEDULES, "an explored schedule"),
        (threads::race, TIME_ON_THREADS, "real threads"),
    ];
    for (runs, time, place) in ways {
        let start = Instant::now();
        let in_time = scenarios.iter().take_while(|_| count.is_some() || start.elapsed() < time);
        let Some((scenario, failure)) = find(&subject, in_time, runs) else { continue };
        let (what, history) = match failure {
            Failure::NotLinearizable(it) => ("no order of these calls gives these results", it),
            Failure::Stuck { history, .. } => ("a call did not return", history),
        };
        let (timeline, seed) = (history.timeline(&subject, &scenario), scenario.seed);
        panic!("not linearizable on {place}: {what}\n\n{timeline}\nreplay with HOCAP_SEED={seed}");
    }
}

/// A line for each method that cannot be called, or that none of the scenarios calls.
fn untested<T, State>(subject: &Subject<T, State>, scenarios: Option<&Vec<Scenario>>) -> String {
    let is_called = |method: &usize| {
        let calls = |all: &Vec<Scenario>| {
            all.iter().flat_map(|it| it.phases.concat()).any(|it| it.method == *method)
        };
        scenarios.is_none_or(calls)
    };
    let uncalled = (0..subject.operations.len()).filter(|method| !is_called(method));
    let why = "no call was found that meets its `requires` and is sure to take effect";
    let uncalled = uncalled.map(|method| (subject.operations[method].signature.name, why));
    let owner = std::any::type_name::<T>();
    let line = |(name, why)| {
        format!("warning: `linearizable!` does not call `{name}` of `{owner}`: {why}\n")
    };
    subject.left_out.iter().copied().chain(uncalled).map(line).collect()
}

/// The first scenario that fails, without each call that it fails without.
fn find<'a, T: Send + Sync + 'static, State: Clone + 'static>(
    subject: &Arc<Subject<T, State>>,
    mut scenarios: impl Iterator<Item = &'a Scenario>,
    runs: Runs<T, State>,
) -> Option<(Scenario, Failure)> {
    /// Whether a run fails is partly luck.
    const TRIES: usize = 3;
    let run = |scenario: Scenario| {
        let (subject, copy) = (subject.clone(), scenario.clone());
        watch::watched(move |progress| runs(&subject, &copy, progress)).map(|it| (scenario, it))
    };
    let (mut scenario, mut failure) = scenarios.find_map(|scenario| run(scenario.clone()))?;
    let fails = |smaller: Scenario| (0..TRIES).find_map(|attempt| run(smaller.attempt(attempt)));
    while !matches!(failure, Failure::Stuck { was_quick: false, .. }) {
        let Some(smaller) = scenario.smaller(subject).find_map(fails) else { break };
        (scenario, failure) = smaller;
    }
    Some((scenario, failure))
}
