//! The functions that annotations are rewritten to: those of `models/hocap/__logic.rs`.

use super::Logic;
use crate::resolve::DefId;

#[derive(Clone, Copy, PartialEq, Eq, strum::EnumString)]
#[strum(serialize_all = "snake_case")]
pub enum Intrinsic {
    /// The value of a `let` that binds a variable of `exists`.
    Exists,
    /// The same for a variable that a whole contract speaks of.
    Given,
    /// The same for a parameter of a `Predicate`.
    Parameter,
    /// A closure that is passed to `Forall`, `Valid` or `Coq`.
    Predicate,
    /// The data of the mutex in a `protects` clause.
    Protected,
    Forall,
    Old,
    Same,
    SplitFirst,
    PointsTo,
    Uninit,
    Valid,
    Coq,
}

impl Logic<'_> {
    pub(super) fn intrinsic(&self, id: DefId) -> Option<Intrinsic> {
        let def = &self.program[id];
        if def.parent.is_none() && self.program[id].model.is_logic {
            def.name.parse().ok()
        } else {
            None
        }
    }
}
