//! Whether a function's statement makes it keep an invariant wherever the type is in its signature.

use hocap_syntax::invariant::Role;

use crate::obligation::{Claim, Kind};
use crate::resolve::DefId;
use crate::types::{Head, Program, Ty};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Keeping {
    Yes,
    /// If the statement also asks for the invariant of each value inside the result.
    InsideResult,
    No,
}

/// For a function that touches the type's fields.
pub fn keeping(program: &Program, claim: &Claim, adt: DefId) -> Keeping {
    let (check, signature) = (Check { program, claim, adt }, program.signature(claim.function));
    // The statement of an operation or an outline accounts for `self`, however it is borrowed.
    let is_own = program.owner_type(claim.function) == Some(adt);
    let skipped = is_own && signature.has_self && !matches!(claim.kind, Kind::Contract);
    let is_kept = signature.inputs[skipped.into()..].iter().all(|input| check.keeps(input));
    match is_kept && !check.lends_inside(&signature.output) {
        true if signature.output.adt() == Some(adt) && check.establishes() => Keeping::Yes,
        true => check.in_result(&signature.output),
        false => Keeping::No,
    }
}

struct Check<'a> {
    program: &'a Program,
    claim: &'a Claim,
    adt: DefId,
}

impl Check<'_> {
    fn leads_to_type(&self, ty: &Ty) -> bool {
        self.program.leads_to(ty, self.adt, self.claim.function)
    }

    /// An outline knows nothing of an invariant, nor a contract of views.
    fn establishes(&self) -> bool {
        match self.claim.kind {
            Kind::Outline => !self.program.has(self.adt, "invariant"),
            _ => !self.program.has(self.adt, "views"),
        }
    }

    /// Whether the caller finds the invariant as it was in whatever it has passed.
    fn keeps(&self, input: &Ty) -> bool {
        let (program, owner) = (self.program, self.claim.function);
        match input.head {
            Head::Adt(adt) if adt == self.adt => true,
            Head::Ref { mutable } if input.args[0].adt() == Some(self.adt) => {
                // Plain data behind a `&mut` is lent without its invariant.
                !(mutable && program.is_plain(&input.args[0], owner))
            }
            Head::Ref { mutable: true } if self.lends_inside(&input.args[0]) => false,
            Head::Tuple => input.args.iter().all(|part| self.keeps(part)),
            _ => !self.leads_to_type(input),
        }
    }

    /// Whether safe code could write through a value of this type to a place that it does not own.
    fn lends_inside(&self, ty: &Ty) -> bool {
        let (program, owner) = (self.program, self.claim.function);
        let is_own = |ty: &Ty| ty.adt() == Some(self.adt);
        let can_write = |ty: &Ty| match ty.head {
            Head::Ref { mutable: true } => !is_own(&ty.args[0]),
            Head::Ref { mutable: false } if !is_own(&ty.args[0]) => {
                let behind = program.reachable(&ty.args, owner, |adt| adt != self.adt);
                behind.iter().any(|part| program.is_interior(part))
            }
            // A clone of one that is kept inside leads there too.
            Head::Adt(adt) if adt == program.known.arc => !is_own(&ty.args[0]),
            _ => ty.adt() == Some(program.known.mutex_guard),
        };
        let all = program.reachable(std::slice::from_ref(ty), owner, |adt| adt != self.adt);
        all.iter().any(can_write)
    }

    fn in_result(&self, ty: &Ty) -> Keeping {
        let (program, owner) = (self.program, self.claim.function);
        let has_resources =
            || program.members_of(self.adt).any(|it| program[it].role == Some(Role::Resource));
        match ty.head {
            _ if !self.leads_to_type(ty) => Keeping::Yes,
            Head::Adt(adt) if adt == self.adt => {
                let is_contract = matches!(self.claim.kind, Kind::Contract);
                if is_contract && self.establishes() && !has_resources() {
                    Keeping::InsideResult
                } else {
                    Keeping::No
                }
            }
            // It can only be one that was passed in, or was leaked.
            Head::Ref { .. } if self.has_input_of_type() && ty.args[0].adt() == Some(self.adt) => {
                Keeping::Yes
            }
            _ => match program.open_parts(ty, owner) {
                Some(parts) => {
                    parts.iter().map(|part| self.in_result(part)).max().unwrap_or(Keeping::Yes)
                }
                None => Keeping::No,
            },
        }
    }

    fn has_input_of_type(&self) -> bool {
        let signature = self.program.signature(self.claim.function);
        signature.inputs.iter().any(|it| it.is_ref() && it.args[0].adt() == Some(self.adt))
    }
}
