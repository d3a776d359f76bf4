//! The functions that annotations are rewritten to: those of `models/hocap/__logic.rs`.

use super::Logic;
use crate::resolve::DefId;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Intrinsic {
    /// The value of a `let` that binds a variable of `exists`.
    Exists,
    /// The same for a variable that a whole contract speaks of.
    Given,
    /// The same for a parameter of a `Predicate`.
    Parameter,
    /// A closure that is passed to `Valid` or `Coq`.
    Predicate,
    /// The data of the mutex in a `protects` clause.
    Protected,
    Old,
    Same,
    SplitFirst,
    PointsTo,
    Uninit,
    Valid,
    Coq,
}

impl Intrinsic {
    fn named(name: &str) -> Option<Self> {
        Some(match name {
            "exists" => Self::Exists,
            "given" => Self::Given,
            "parameter" => Self::Parameter,
            "predicate" => Self::Predicate,
            "protected" => Self::Protected,
            "old" => Self::Old,
            "same" => Self::Same,
            "split_first" => Self::SplitFirst,
            "points_to" => Self::PointsTo,
            "uninit" => Self::Uninit,
            "valid" => Self::Valid,
            "coq" => Self::Coq,
            _ => return None,
        })
    }
}

impl Logic<'_> {
    pub(super) fn intrinsic(&self, id: DefId) -> Option<Intrinsic> {
        let def = &self.program[id];
        if def.parent.is_none() && self.program.model_attribute(id, "logic").is_some() {
            Intrinsic::named(&def.name)
        } else {
            None
        }
    }
}
