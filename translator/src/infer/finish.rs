//! The end of inference: defaults, and the check that every type is known and supported.

use rustc_hash::FxHashSet;

use super::walk::Walker;
use super::{Body, Choice, Expr, ExprKind, GhostKind, Inference, Pattern};
use crate::diagnostic::Diagnostic;
use crate::text::Site;
use crate::types::{Head, Predicate, Ty};

/// Traits that every integer type has, so that they cannot decide a literal's type.
pub(super) const OF_ALL_INTEGERS: [&str; 12] = [
    "Send",
    "Sync",
    "Sized",
    "Unpin",
    "Debug",
    "Display",
    "Hash",
    "Ord",
    "PartialOrd",
    "UnwindSafe",
    "RefUnwindSafe",
    "Any",
];

/// Types can double with each statement.
const LARGEST_TYPE: usize = 4096;

impl Inference<'_> {
    pub(super) fn unsatisfied(&mut self, predicate: &Predicate) {
        let (subject, wanted) = match self.solver.table.resolve_predicate(predicate) {
            // rustc has checked the bound. A call that needs the `impl` is refused when it is made.
            Predicate::Trait(interface, args)
                if self.program[interface].model.is_loose
                    || self.program.is_published(interface)
                    || args[0].any(&Ty::is_foreign) =>
            {
                return;
            }
            Predicate::Trait(interface, args) => {
                (args[0].clone(), self.program[interface].name.clone())
            }
            Predicate::Equal(projection, ty) => (projection, self.show(&ty)),
            Predicate::Foreign(ty, name) => (ty, name.to_string()),
        };
        let site = self.mentions.last().map_or(self.site, |(_, site)| *site);
        let problem = self.program.problem(&subject, site).unwrap_or_else(|| {
            let what = format!("the use of `{}` as `{wanted}`", self.show(&subject));
            Diagnostic::unsupported(site, what, "hocap knows of no such `impl`; the manual's page on supported Rust lists those of the library")
        });
        self.errors.push(problem);
    }

    fn apply_defaults(&mut self) {
        self.settle();
        for predicate in &self.solver.pending {
            if let Predicate::Foreign(ty, name) = predicate
                && self.solver.table.is_open_int(ty)
                && !OF_ALL_INTEGERS.iter().any(|known| name.rsplit("::").next() == Some(known))
            {
                let what = format_args!("an integer whose type depends on `{name}`");
                self.errors.push(Diagnostic::unsupported(
                    self.site,
                    what,
                    "give the literal a suffix",
                ));
            }
        }
        self.solver.table.default_integers();
        self.settle();
        for ty in std::mem::take(&mut self.diverging) {
            if self.solver.table.is_open(&ty) {
                self.solver.table.unify(&ty, &Ty::unit());
            }
        }
        self.settle();
    }

    pub(super) fn finish(mut self, mut parameters: Vec<Pattern>, mut value: Expr) -> Body {
        self.apply_defaults();
        let mut closures: Vec<_> =
            std::mem::take(&mut self.closures).into_iter().flatten().collect();
        let (mut ghosts, mut variables) =
            (std::mem::take(&mut self.ghosts), std::mem::take(&mut self.variables));
        let mut resolver = Resolver { inference: &mut self, checked: FxHashSet::default() };
        parameters.iter_mut().for_each(|parameter| parameter.walk(&mut resolver));
        value.walk(&mut resolver);
        for closure in &mut closures {
            closure.parameters.iter_mut().for_each(|parameter| parameter.walk(&mut resolver));
            closure.value.walk(&mut resolver);
            closure.output = resolver.resolve(&closure.output, closure.value.site);
        }
        for ghost in &mut ghosts {
            if let GhostKind::Invariant(assertion) = &mut ghost.kind {
                assertion.walk(&mut resolver);
            }
        }
        variables
            .iter_mut()
            .for_each(|variable| variable.ty = resolver.resolve(&variable.ty, variable.site));
        // Whatever else happens, a body with a hole in it is never translated.
        let is_broken = !self.errors.is_empty();
        self.errors.retain(|error| !error.message.is_empty());
        if is_broken && self.errors.is_empty() {
            self.errors.push(Diagnostic::unsupported(
                self.site,
                "this function",
                "run `cargo check`",
            ));
        }
        for choice in &mut self.choices {
            if let Choice::Value { ty, .. } | Choice::Receiver { self_ty: ty, .. } = choice {
                *ty = self.solver.table.resolve(ty);
            }
        }
        let Self { weak_orderings, mentions, choices, unread, is_unsafe, errors, .. } = self;
        Body {
            variables,
            parameters,
            value,
            closures,
            ghosts,
            weak_orderings,
            mentions,
            choices,
            unread,
            is_unsafe,
            errors,
        }
    }
}

struct Resolver<'i, 'a> {
    inference: &'i mut Inference<'a>,
    /// A type that is not supported is reported where it first occurs.
    checked: FxHashSet<Ty>,
}

impl Resolver<'_, '_> {
    fn resolve(&mut self, ty: &Ty, site: Site) -> Ty {
        let inference = &mut *self.inference;
        let ty = inference.solver.table.resolve(ty);
        if !self.checked.insert(ty.clone()) {
            return ty;
        }
        let problem = if ty.exceeds(LARGEST_TYPE) {
            Some(Diagnostic::unsupported(
                site,
                format_args!("a type of more than {LARGEST_TYPE} parts"),
                "use a struct",
            ))
        } else if ty.any(&|part| matches!(part.head, Head::Var(_) | Head::Error)) {
            Some(inference.undecided(site))
        } else {
            inference.program.problem(&ty, site)
        };
        let is_new = |problem: &Diagnostic| {
            inference.errors.iter().all(|old| old.message != problem.message)
        };
        inference.errors.extend(problem.filter(is_new));
        ty
    }
}

impl Walker for Resolver<'_, '_> {
    fn expr(&mut self, expr: &mut Expr) {
        expr.ty = self.resolve(&expr.ty, expr.site);
        match &mut expr.kind {
            ExprKind::Call(_, args, _) | ExprKind::Const(_, args) => {
                *args = args.iter().map(|arg| self.resolve(arg, expr.site)).collect()
            }
            ExprKind::Error => self.inference.errors.push(Diagnostic::error("")),
            _ => {}
        }
    }

    fn pattern(&mut self, pattern: &mut Pattern) {
        pattern.ty = self.resolve(&pattern.ty, pattern.site);
    }
}
