//! Calls, and their arguments.

use super::operator::Deferred;
use super::{Expr, ExprKind, Inference};
use crate::diagnostic::{Diagnostic, Result};
use crate::resolve::{DefId, DefKind};
use crate::text::Site;
use crate::types::solve::Selection;
use crate::types::{Args, Head, Ty};

impl Inference<'_> {
    pub(super) fn instantiated(&mut self, id: DefId, args: &[Ty]) -> (Vec<Ty>, Ty) {
        let signature = self.program.signature(id);
        let mut instantiate = |ty: &Ty| self.solver.normalize(&ty.substitute(args));
        (signature.inputs.iter().map(&mut instantiate).collect(), instantiate(&signature.output))
    }

    /// Looks for problems in the arguments of a call that is itself refused.
    pub(super) fn salvage<'s>(&mut self, arguments: impl IntoIterator<Item = &'s syn::Expr>) {
        // Without the callee their types are open, which is not worth a message of its own.
        self.errors.push(Diagnostic::error(""));
        for argument in arguments {
            self.coerced(argument, &Head::Error.into());
        }
    }

    /// Coerces to what the context wants if that works, and then to the declared type.
    pub(super) fn argument(
        &mut self,
        syntax: &syn::Expr,
        hint: Option<&Ty>,
        declared: &Ty,
    ) -> Expr {
        let hint = hint.filter(|hint| !self.solver.table.is_open(hint));
        let value = self.expr(syntax, hint.or(Some(declared)));
        let value = match hint.filter(|hint| self.is_coercion_target(hint)) {
            Some(hint) => self.try_coerce(value, hint).unwrap_or_else(|value| *value),
            None => value,
        };
        self.coerce(value, declared)
    }

    pub(super) fn arguments(
        &mut self,
        syntax: Vec<&syn::Expr>,
        inputs: &[Ty],
        output: &Ty,
        expected: Option<&Ty>,
        site: Site,
    ) -> Result<Vec<Expr>> {
        if syntax.len() != inputs.len() {
            return Err(Diagnostic::at(
                site,
                format!("expected {} arguments, found {}", inputs.len(), syntax.len()),
            ));
        }
        let hints: Option<Vec<Ty>> = expected.and_then(|expected| {
            self.solver.probe(|solver| {
                solver
                    .table
                    .unify(output, expected)
                    .then(|| inputs.iter().map(|ty| solver.table.resolve(ty)).collect())
            })
        });
        // Closures come last, so that the other arguments can tell their parameters' types.
        let mut values: Vec<Option<Expr>> = vec![None; syntax.len()];
        for closures in [false, true] {
            for (index, argument) in syntax.iter().enumerate() {
                if matches!(self.expanded(argument), syn::Expr::Closure(_)) != closures {
                    continue;
                }
                let hint = hints.as_ref().map(|hints| &hints[index]).filter(|_| !closures);
                values[index] = Some(self.argument(argument, hint, &inputs[index]));
            }
        }
        Ok(values.into_iter().flatten().collect())
    }

    pub(super) fn call(
        &mut self,
        syntax: &syn::ExprCall,
        expected: Option<&Ty>,
        site: Site,
    ) -> Result<Expr> {
        let program = self.program;
        let callee = self.expr(&syntax.func, None);
        let (ExprKind::Item, Head::Item(id)) = (&callee.kind, &callee.ty.head) else {
            return self
                .invoke(callee, syntax, expected, site)
                .inspect_err(|_| self.salvage(&syntax.args));
        };
        let (id, args) = (*id, callee.ty.args.clone());
        let (inputs, ty) = self.instantiated(id, &args);
        let values = self.arguments(syntax.args.iter().collect(), &inputs, &ty, expected, site)?;
        if id == program.known.points_to {
            self.defer(Deferred::Content { place: args[0].clone(), value: args[1].clone() });
        }
        let kind = match program[id].kind {
            DefKind::Function(..) => ExprKind::Call(id, args, values),
            _ => ExprKind::Construct {
                variant: program.variant_of(id).1,
                fields: values.into_iter().enumerate().collect(),
                rest: None,
            },
        };
        Ok(Expr { kind, ty, site })
    }

    fn invoke(
        &mut self,
        callee: Expr,
        syntax: &syn::ExprCall,
        expected: Option<&Ty>,
        site: Site,
    ) -> Result<Expr> {
        let known = &self.program.known;
        let found = self.search(callee, |this, ty| {
            let args: Args = [ty.clone(), this.fresh()].into();
            // A reference or a box is followed to the closure that it points to.
            let callable = !ty.is_ref()
                && ty.adt() != Some(known.boxed)
                && !matches!(
                    this.solver.select(known.fn_once, &args),
                    Selection::None | Selection::Ambiguous
                );
            Ok(callable.then_some(args))
        })?;
        let (callee, args) = found.ok_or_else(|| {
            self.unsupported(&syntax.func, "a call of this value", "call a function or a closure")
        })?;
        if args[0].adt().is_some() {
            self.settle();
        }
        let inputs = self.solver.table.shallow(&args[1]).args.clone();
        let ty = self.solver.normalize(&Ty::applied(Head::Projection(known.output), args));
        let values = self.arguments(syntax.args.iter().collect(), &inputs, &ty, expected, site)?;
        let mut callee = callee;
        callee.ty = self.solver.table.shallow(&callee.ty);
        Ok(Expr { kind: ExprKind::Invoke(Box::new(callee), values), ty, site })
    }

    /// A call of a function of the models, for code that the source only implies.
    pub(super) fn implied_call(&mut self, id: DefId, values: Vec<Expr>, site: Site) -> Expr {
        let args = self.solver.fresh_args(id);
        self.solver.require(id, &args);
        let (inputs, ty) = self.instantiated(id, &args);
        let values = values
            .into_iter()
            .zip(&inputs)
            .map(|(value, input)| self.coerce(value, input))
            .collect();
        Expr { kind: ExprKind::Call(id, args, values), ty, site }
    }
}
