//! Calls. A function with a body is evaluated in place.

use super::intrinsic::Intrinsic;
use super::value::{Environment, Frame, Then};
use super::{Coq, Logic, Value, refuse};
use crate::diagnostic::Result;
use crate::infer::Pattern;
use crate::obligation::ListMethod;
use crate::resolve::DefId;
use crate::resolve::models::Meaning;
use crate::text::Site;
use crate::types::solve::Dispatch;
use crate::types::{Args, Ty};

const DEEPEST: usize = 16;

impl Logic<'_> {
    pub fn call(
        &self,
        frame: &Frame,
        environment: Environment,
        (id, args): (DefId, &Args),
        operands: Vec<Value>,
        site: Site,
        then: Then<Value>,
    ) -> Result<Coq> {
        let program = self.program;
        let args: Args = args.iter().map(|arg| self.type_in(frame, arg)).collect();
        let cannot = |why: &str| {
            refuse(
                site,
                format_args!("`{}`, {why}", program.title(id)),
                "a specification may call functions that only compute, without loops or recursion",
            )
        };
        let (id, args) = match program.dispatch(id, &args, self.owner) {
            Some(Dispatch::Item(id, args)) => (id, args),
            _ => return cannot("whose meaning depends on a type parameter"),
        };
        if let Some(intrinsic) = self.intrinsic(id) {
            return self.call_intrinsic(environment, (id, intrinsic), &args, &operands, site, then);
        } else if program[id].role.is_some() {
            let name = self.ghost_name(&environment, id, &operands[0], site)?;
            return then(environment, Value::Data(name));
        } else if program[id].model.is_logic || program[id].model.is_list {
            return match program[id].name.parse::<ListMethod>().ok() {
                Some(ListMethod::Get) if args.get(1).is_some_and(|key| key.int().is_none()) => {
                    cannot("with a range")
                }
                Some(ListMethod::Clone)
                    if frame.call.is_some() && !self.is_cloned_exactly(&args[0]) =>
                {
                    cannot("which clones the elements")
                }
                Some(method) => {
                    self.list_method(environment, method, &args[0], &operands, site, then)
                }
                None => cannot("which has no meaning in Coq"),
            };
        } else if program[id].model.is_power {
            return self.power(environment, &args[0], &operands, site, then);
        } else if program[id].model.meaning != Meaning::Body {
            return self.call_primitive(environment, id, &args, &operands, site, then);
        }
        let Some(body) =
            program.body(id).filter(|_| frame.depth < DEEPEST && !program.is_trusted(id))
        else {
            return cannot("which is recursive or trusted");
        };
        if let Some(problem) = body.errors.first() {
            return Err(problem.clone());
        }
        // The callee's variables take the place of any earlier call's, so the caller's are put back.
        let variables = environment.variables.clone();
        let returns = |environment, value| {
            then(Environment { variables: variables.clone(), ..environment }, value)
        };
        let inner = Frame {
            def: id,
            args,
            body: &body,
            depth: frame.depth + 1,
            returns: Some(&returns),
            call: Some(site),
        };
        self.bind_all(&inner, environment, &body.parameters, &operands, &|environment, ()| {
            self.value(&inner, environment, &body.value, &returns)
        })
    }

    /// Whether no `Clone` of the user's own can have a part in a clone.
    fn is_cloned_exactly(&self, ty: &Ty) -> bool {
        let program = self.program;
        let is_written =
            |block: &DefId| !program.is_model(*block) && program[*block].derived_from.is_none();
        let parts = program.reachable(std::slice::from_ref(ty), self.owner, |_| true);
        !parts.iter().any(|part| {
            part.adt().is_some()
                && program.impls_for(program.known.clone, part).iter().any(is_written)
        })
    }

    fn call_intrinsic(
        &self,
        environment: Environment,
        (id, intrinsic): (DefId, Intrinsic),
        args: &[Ty],
        operands: &[Value],
        site: Site,
        then: Then<Value>,
    ) -> Result<Coq> {
        match intrinsic {
            Intrinsic::Same => {
                let ty = args[0].clone().reference(false);
                let holds = self.equal(&environment, &ty, &operands[0], &operands[1], site)?;
                then(environment, Value::Fact(holds))
            }
            Intrinsic::SplitFirst => {
                self.split_first(environment, self.term(&args[0], &operands[0], site)?, then)
            }
            Intrinsic::Exists
            | Intrinsic::Given
            | Intrinsic::Parameter
            | Intrinsic::Predicate
            | Intrinsic::Protected
            | Intrinsic::Old
            | Intrinsic::Forall
            | Intrinsic::PointsTo
            | Intrinsic::Uninit
            | Intrinsic::Valid
            | Intrinsic::Coq => refuse(
                site,
                format_args!("`{}` inside an expression", self.program[id].name),
                "it is an assertion: join it with `&&` and `||`, or put it in a branch",
            ),
        }
    }

    pub fn bind_all(
        &self,
        frame: &Frame,
        mut environment: Environment,
        patterns: &[Pattern],
        values: &[Value],
        then: Then<()>,
    ) -> Result<Coq> {
        let (Some(pattern), Some(value)) = (patterns.first(), values.first()) else {
            return then(environment, ());
        };
        let spot = environment.hold(self.type_in(frame, &pattern.ty), value.clone());
        let rest =
            |environment, ()| self.bind_all(frame, environment, &patterns[1..], &values[1..], then);
        self.matches(frame, environment, &spot, pattern, &rest, &|_, ()| {
            self.undefined(pattern.site)
        })
    }
}
