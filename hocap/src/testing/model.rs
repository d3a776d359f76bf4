//! What the specification says of one call.

use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;

use super::Subject;
use super::exact::Beyond;
use super::scenario::Call;

/// Why the model has no answer.
pub enum Undefined {
    /// The call does not take effect in this state: it `waits`, or its expression panics.
    Waits,
    /// A number has left its type, as under `no_overflow` it may.
    Beyond,
}

thread_local!(static IS_QUIET: Cell<bool> = const { Cell::new(false) });

/// A panic in the model is an answer, so it is not printed.
fn quietly<R>(evaluate: impl FnOnce() -> R) -> Result<R, Undefined> {
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        let print = panic::take_hook();
        panic::set_hook(Box::new(move |info| {
            if !IS_QUIET.get() {
                print(info);
            }
        }));
    });
    IS_QUIET.set(true);
    let outcome = panic::catch_unwind(AssertUnwindSafe(evaluate));
    IS_QUIET.set(false);
    outcome.map_err(|payload| {
        // The functions that an annotation calls compute in their own types.
        let overflows =
            payload.downcast_ref::<&str>().is_some_and(|it| it.ends_with("with overflow"));
        if overflows || payload.is::<Beyond>() { Undefined::Beyond } else { Undefined::Waits }
    })
}

impl<T, State: Clone> Subject<T, State> {
    pub(super) fn initial(&self, call: Call) -> Option<State> {
        let constructor = &self.constructors[call.method];
        let create = || {
            (constructor.signature.is_allowed)(call.source)
                .then(|| (constructor.model)(call.source))
        };
        quietly(create).ok()?
    }

    pub(super) fn allows(&self, call: Call) -> bool {
        quietly(|| (self.operations[call.method].signature.is_allowed)(call.source))
            .unwrap_or(false)
    }

    /// The state after the call, and its result.
    pub(super) fn step(&self, state: &State, call: Call) -> Result<(State, String), Undefined> {
        let mut next = state.clone();
        let result = quietly(|| (self.operations[call.method].model)(&mut next, call.source))?;
        Ok((next, result))
    }
}
