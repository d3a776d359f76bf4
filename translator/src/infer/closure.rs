//! Closures. What they capture is read off their core IR later.

use super::{Closure, Expr, ExprKind, Inference, Variable};
use crate::diagnostic::Result;
use crate::resolve::DefId;
use crate::text::Site;
use crate::types::{ClosureId, Head, Predicate, Ty};

impl Inference<'_> {
    /// The parameters and the result that a bound on `expected` asks for.
    fn expected_signature(&mut self, expected: &Ty) -> Option<(Ty, Ty)> {
        self.settle();
        let table = &self.solver.table;
        let wanted = table.shallow(expected);
        if wanted.adt() == Some(self.program.known.function) {
            return Some((table.shallow(&wanted.args[0]), wanted.args[1].clone()));
        }
        self.solver.pending.iter().find_map(|predicate| match predicate {
            Predicate::Equal(projection, output)
                if projection.head == Head::Projection(self.program.known.output)
                    && table.shallow(&projection.args[0]) == wanted =>
            {
                Some((table.shallow(&projection.args[1]), output.clone()))
            }
            _ => None,
        })
    }

    fn is_asked_for(&self, ty: &Ty, interface: DefId) -> bool {
        let table = &self.solver.table;
        self.solver.pending.iter().any(|predicate| {
            matches!(predicate, Predicate::Trait(id, args)
                if *id == interface && table.shallow(&args[0]) == table.shallow(ty))
        })
    }

    pub(super) fn closure(
        &mut self,
        syntax: &syn::ExprClosure,
        expected: Option<&Ty>,
        site: Site,
    ) -> Result<Expr> {
        if let Some(word) = &syntax.asyncness {
            return Err(self.unsupported(word, "an `async` closure", "use threads"));
        }
        if let Some(word) = syntax.capture {
            self.check_one_edition(word.span, syntax.inputs_begin.span);
        }
        let is_lost = expected.is_some_and(|ty| ty.head == Head::Error);
        let inputs = Ty::new(
            Head::Tuple,
            syntax.inputs.iter().map(|_| if is_lost { Head::Error.into() } else { self.fresh() }),
        );
        let output = match &syntax.output {
            syn::ReturnType::Type(_, ty) => self.lower_type(ty),
            syn::ReturnType::Default => self.fresh(),
        };
        if let Some((wanted_inputs, wanted_output)) =
            expected.and_then(|ty| self.expected_signature(ty))
        {
            self.solver.table.unify(&inputs, &wanted_inputs);
            self.solver.table.unify(&output, &wanted_output);
        }
        let known = &self.program.known;
        let [once, mutably, shared] = [known.fn_once, known.fn_mut, known.fn_shared]
            .map(|interface| expected.is_some_and(|ty| self.is_asked_for(ty, interface)));
        let (index, first_variable) = (self.closures.len(), Variable(self.variables.len()));
        self.closures.push(None);
        let outer = (
            std::mem::replace(&mut self.returns, output.clone()),
            std::mem::take(&mut self.targets),
            std::mem::take(&mut self.diverges),
            std::mem::replace(&mut self.first_own, first_variable),
        );
        let (parameters, value) = self.scoped(|this| {
            let parameters = syntax
                .inputs
                .iter()
                .zip(inputs.args.iter())
                .map(|(input, ty)| this.pattern(input, ty).0)
                .collect();
            (parameters, this.coerced(&syntax.body, &output))
        });
        (self.returns, self.targets, self.diverges, self.first_own) = outer;
        self.closures[index] = Some(Closure {
            parameters,
            value,
            output: output.clone(),
            is_move: syntax.capture.is_some(),
            is_once: once && !mutably && !shared,
            captures_whole: self.program.edition_at(site, self.owner) < 2021,
            first_variable,
        });
        let args =
            self.program.identity(self.owner).iter().cloned().chain([inputs, output]).collect();
        Ok(Expr {
            kind: ExprKind::Closure,
            ty: Ty::applied(Head::Closure(ClosureId { owner: self.owner, index }), args),
            site,
        })
    }
}
