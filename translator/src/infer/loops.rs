//! Loops, all reduced to `loop`, with the invariant first in the body.

use syn::Stmt;

use super::{
    Arm, BinaryOp, Expr, ExprKind, GhostKind, Inference, Label, Variable, binding, effect,
    sequence, unit,
};
use crate::diagnostic::Result;
use crate::source::Site;
use crate::types::{Head, Ty};

fn never(kind: ExprKind, site: Site) -> Expr {
    Expr { kind, ty: Head::Never.into(), site }
}

/// `if test { body } else { break }`
fn guarded(label: Label, test: Expr, body: Expr, site: Site) -> Expr {
    let leave = never(ExprKind::Break(label, Box::new(unit(site))), site);
    Expr {
        kind: ExprKind::If(Box::new(test), Box::new(body), Box::new(leave)),
        ty: Ty::unit(),
        site,
    }
}

fn compare(op: BinaryOp, left: Expr, right: Expr) -> Expr {
    Expr {
        site: left.site,
        kind: ExprKind::Binary(op, Box::new(left), Box::new(right)),
        ty: Ty::bool(),
    }
}

fn join(kind: fn(Box<Expr>, Box<Expr>) -> ExprKind, left: Expr, right: Expr) -> Expr {
    Expr { site: left.site, kind: kind(Box::new(left), Box::new(right)), ty: Ty::bool() }
}

/// The variable that a place is in, or is reached from.
fn root(place: &Expr) -> Option<Variable> {
    match &place.kind {
        ExprKind::Variable(variable) => Some(*variable),
        ExprKind::Field(base, _) | ExprKind::Index(base, _) | ExprKind::Deref(base) => root(base),
        _ => None,
    }
}

impl Inference<'_> {
    /// An invariant also speaks of what the loop may change, if only to say that it is there.
    fn repeat(
        &mut self,
        label: Label,
        invariant: Option<Expr>,
        body: Expr,
        ty: Ty,
        site: Site,
    ) -> Expr {
        if let Some(Expr { kind: ExprKind::Ghost(index), .. }) = invariant {
            let mut changed: Vec<Variable> = Vec::new();
            body.each(|part| match &part.kind {
                ExprKind::Assign(place, _) | ExprKind::Update(_, place, _) => {
                    changed.extend(root(place))
                }
                ExprKind::Borrow { place, .. } if part.ty.head == (Head::Ref { mutable: true }) => {
                    changed.extend(root(place))
                }
                _ => {}
            });
            let variables = &mut self.ghosts[index].variables;
            variables.extend(
                changed
                    .into_iter()
                    .filter(|it| self.in_scope.iter().any(|(_, outer)| *outer == Some(*it))),
            );
            variables.sort();
            variables.dedup();
        }
        let body = sequence(invariant.into_iter().map(effect).collect(), body);
        Expr { kind: ExprKind::Loop(label, Box::new(body)), ty, site }
    }

    /// Takes the `loop_invariant!` off the front of a body.
    fn split_invariant<'s>(&self, body: &'s syn::Block) -> (Option<&'s syn::Macro>, &'s [Stmt]) {
        match body.stmts.split_first() {
            Some((Stmt::Macro(first), rest))
                if self.macro_name(&first.mac).is_ok_and(|name| name == "loop_invariant") =>
            {
                (Some(&first.mac), rest)
            }
            _ => (None, &body.stmts),
        }
    }

    fn loop_body(&mut self, body: &syn::Block) -> Expr {
        let body = self.block_of(body, self.split_invariant(body).1, None, Some(&Ty::unit()));
        self.coerce(body, &Ty::unit())
    }

    fn head_invariant(&mut self, body: &syn::Block) -> Option<Expr> {
        let call = self.split_invariant(body).0?;
        Some(self.loop_invariant(call).unwrap_or_else(|problem| self.refuse(problem)))
    }

    pub(super) fn endless(
        &mut self,
        syntax: &syn::ExprLoop,
        expected: Option<&Ty>,
        site: Site,
    ) -> Expr {
        let (ty, diverges) = (self.meeting_type(expected), self.diverges);
        let label = self.enter(syntax.label.as_ref(), true, ty.clone());
        let (invariant, body) = (self.head_invariant(&syntax.body), self.loop_body(&syntax.body));
        self.diverges = diverges;
        let ty = if self.exit() { ty } else { Head::Never.into() };
        self.repeat(label, invariant, body, ty, site)
    }

    pub(super) fn while_loop(&mut self, syntax: &syn::ExprWhile, site: Site) -> Expr {
        let (label, diverges) =
            (self.enter(syntax.label.as_ref(), true, Ty::unit()), self.diverges);
        let invariant = self.head_invariant(&syntax.body);
        let (test, body) =
            self.scoped(|this| (this.condition(&syntax.cond), this.loop_body(&syntax.body)));
        self.exit();
        self.diverges = diverges;
        self.repeat(label, invariant, guarded(label, test, body, site), Ty::unit(), site)
    }

    pub(super) fn for_loop(&mut self, syntax: &syn::ExprForLoop, site: Site) -> Result<Expr> {
        let source = self.expr(&syntax.expr, None);
        let diverges = self.diverges;
        let label = self.enter(syntax.label.as_ref(), true, Ty::unit());
        let known = &self.program.known;
        let is_range = [Some(known.range), Some(known.range_inclusive)].contains(&source.ty.adt());
        let whole = self.scoped(|this| match source.kind {
            ExprKind::Construct { rest: None, .. }
                if is_range && matches!(*syntax.expr, syn::Expr::Range(_)) =>
            {
                Ok(this.counting(syntax, source, label, site))
            }
            _ => this.iterating(syntax, source, label, site),
        });
        self.exit();
        self.diverges = diverges;
        // Its temporaries end with it, even as the last expression of a block.
        Ok(sequence(vec![effect(whole?)], unit(site)))
    }

    /// `match start..end { (counter, end) => while counter < end { let item = counter; counter += 1; body } }`
    fn counting(
        &mut self,
        syntax: &syn::ExprForLoop,
        range: Expr,
        label: Label,
        site: Site,
    ) -> Expr {
        let (ty, program) = (range.ty.args[0].clone(), self.program);
        self.solver
            .pending
            .push(crate::types::Predicate::Trait(program.known.int, [ty.clone()].into()));
        let word = if let syn::Pat::Ident(it) = &*syntax.pat {
            crate::resolve::name(&it.ident)
        } else {
            "counter".into()
        };
        let [start, end] = [(); 2].map(|()| self.declare(None, ty.clone(), site));
        // The invariant speaks of the counter by the item's name.
        let (counter, invariant) = self.scoped(|this| {
            (this.declare(Some(&word), ty.clone(), site), this.head_invariant(&syntax.body))
        });
        let is_open = range.ty.adt() == Some(program.known.range);
        let one = Expr { kind: ExprKind::Int(1.into()), ty: ty.clone(), site };
        let next = |this: &mut Self, value: Variable| {
            this.implied_call(program.known.add, vec![this.value_of(value), one.clone()], site)
        };
        if let Some(Expr { kind: ExprKind::Ghost(index), .. }) = invariant {
            let limit = if is_open { self.value_of(end) } else { next(self, end) };
            self.bound_counter(index, [start, counter, end], limit);
        }
        let item = self.pattern(&syntax.pat, &ty).0;
        let step =
            ExprKind::Assign(Box::new(self.value_of(counter)), Box::new(next(self, counter)));
        let statements = vec![
            binding(item, self.value_of(counter)),
            effect(Expr { kind: step, ty: Ty::unit(), site }),
        ];
        let body = sequence(statements, self.loop_body(&syntax.body));
        let test = compare(
            if is_open { BinaryOp::Lt } else { BinaryOp::Le },
            self.value_of(counter),
            self.value_of(end),
        );
        let whole =
            self.repeat(label, invariant, guarded(label, test, body, site), Ty::unit(), site);
        let fields = vec![(0, self.pattern_of(start)), (1, self.pattern_of(end))];
        let pattern = super::Pattern {
            kind: super::PatternKind::Fields { variant: 0, fields },
            ty: range.ty.clone(),
            site,
        };
        let body = sequence(vec![binding(self.pattern_of(counter), self.value_of(start))], whole);
        Expr {
            kind: ExprKind::Match(Box::new(range), vec![Arm { pattern, guard: None, body }]),
            ty: Ty::unit(),
            site,
        }
    }

    /// Adds what the loop itself says of its counter to the invariant.
    fn bound_counter(&mut self, ghost: usize, variables: [Variable; 3], limit: Expr) {
        let [start, counter, _] = variables.map(|variable| self.value_of(variable));
        let above = compare(BinaryOp::Le, start.clone(), counter.clone());
        let below = join(
            ExprKind::OrElse,
            compare(BinaryOp::Le, counter.clone(), limit),
            compare(BinaryOp::Le, counter, start),
        );
        let ghost = &mut self.ghosts[ghost];
        ghost.variables.retain(|variable| !variables.contains(variable));
        ghost.variables.extend(variables);
        ghost.counter = Some(variables[1]);
        if let GhostKind::Invariant(assertion) = &mut ghost.kind {
            *assertion =
                join(ExprKind::AndAlso, join(ExprKind::AndAlso, above, below), assertion.clone());
        }
    }

    /// `match source { mut iterator => while let Some(item) = iterator.next() { body } }`
    fn iterating(
        &mut self,
        syntax: &syn::ExprForLoop,
        source: Expr,
        label: Label,
        site: Site,
    ) -> Result<Expr> {
        let (ty, program) = (self.definite(&source.ty, source.site)?, self.program);
        let interface = program.trait_of(program.known.next);
        let selection = interface.map(|interface| {
            self.solver.probe(|solver| solver.select(interface, std::slice::from_ref(&ty)))
        });
        if matches!(selection, Some(crate::types::solve::Selection::None)) {
            let what = format!("a `for` over `{}`", self.show(&ty));
            return Err(self.unsupported(&syntax.expr, what, "loop over a range of indices"));
        }
        let invariant = self.head_invariant(&syntax.body);
        let iterator = self.declare(None, ty, site);
        let next = self.implied_call(
            program.known.next,
            vec![self.value_of(iterator).borrowed(true)],
            site,
        );
        let item = self.pattern(&syntax.pat, &next.ty.args[0]).0;
        let some = super::Pattern {
            kind: super::PatternKind::Fields { variant: 1, fields: vec![(0, item)] },
            ty: next.ty.clone(),
            site,
        };
        let test =
            Expr { kind: ExprKind::Let(Box::new(some), Box::new(next)), ty: Ty::bool(), site };
        let body = guarded(label, test, self.loop_body(&syntax.body), site);
        let body = self.repeat(label, invariant, body, Ty::unit(), site);
        let arms = vec![Arm { pattern: self.pattern_of(iterator), guard: None, body }];
        Ok(Expr { kind: ExprKind::Match(Box::new(source), arms), ty: Ty::unit(), site })
    }
}
