//! `for`. Over a range, a slice and most arrays it counts, so that an invariant can name the counter.

use super::loops::guarded;
use super::{
    Arm, BinaryOp, Expr, ExprKind, GhostKind, Inference, Label, Pattern, PatternKind, Variable,
    binding, effect, sequence, unit,
};
use crate::diagnostic::Result;
use crate::resolve;
use crate::resolve::builtin::Walk;
use crate::text::Site;
use crate::types::solve::Selection;
use crate::types::{Head, Predicate, Ty};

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

/// `match subject { pattern => body }`, which keeps the subject's temporaries alive.
fn with(pattern: Pattern, subject: Expr, body: Expr) -> Expr {
    let site = pattern.site;
    let arms = vec![Arm { pattern, guard: None, body }];
    Expr { kind: ExprKind::Match(Box::new(subject), arms), ty: Ty::unit(), site }
}

/// The name that the pattern gives the counter: its own, or its first part's.
fn counter_name(pattern: &syn::Pat, is_pair: bool) -> Option<String> {
    match pattern {
        syn::Pat::Ident(it) if !is_pair => Some(resolve::name(&it.ident)),
        syn::Pat::Tuple(it) if is_pair => counter_name(it.elems.first()?, false),
        _ => None,
    }
}

impl Inference<'_> {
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
                let name = counter_name(&syntax.pat, false);
                Ok(this.counting(syntax, source, name, label, |counter| counter, site))
            }
            _ => match this.indexed_array(&source) {
                Some((array, numbered)) => Ok(this.indexing(syntax, array, numbered, label, site)),
                None => this.iterating(syntax, source, label, site),
            },
        });
        self.exit();
        self.diverges = diverges;
        // Its temporaries end with it, even as the last expression of a block.
        Ok(sequence(vec![effect(whole?)], unit(site)))
    }

    /// An array of scalars, or the reference in `&array`, `array.iter()` or `array.iter_mut()`; and
    /// whether `.enumerate()` follows.
    fn indexed_array(&mut self, source: &Expr) -> Option<(Expr, bool)> {
        let program = self.program;
        let receiver = |call: &'_ Expr, wanted: Walk| match &call.kind {
            ExprKind::Call(id, _, operands) if program[*id].model.walk == Some(wanted) => {
                operands.first().cloned()
            }
            _ => None,
        };
        let numbered = receiver(source, Walk::Numbered);
        let array = match &numbered {
            Some(items) => receiver(items, Walk::Elements)?,
            None => receiver(source, Walk::Elements).unwrap_or_else(|| source.clone()),
        };
        let ty = self.known(&array.ty);
        let is_counted = match ty.head {
            Head::Ref { mutable } if self.known(&ty.args[0]).adt() == Some(program.known.vec) => {
                let slice = self.known(&ty.args[0]).args[0].clone().slice().reference(mutable);
                return Some((self.coerce(array, &slice), numbered.is_some()));
            }
            Head::Ref { .. } => matches!(self.known(&ty.args[0]).head, Head::Array | Head::Slice),
            // Other elements may need dropping when the loop is left early.
            Head::Array => {
                let element = self.known(&ty.args[0]);
                self.solver.table.is_int(&element)
                    || matches!(element.head, Head::Bool | Head::Ptr { .. })
            }
            _ => false,
        };
        is_counted.then_some((array, numbered.is_some()))
    }

    /// `match array { array => for index in 0..N { let item = &array[index]; body } }`
    fn indexing(
        &mut self,
        syntax: &syn::ExprForLoop,
        array: Expr,
        numbered: bool,
        label: Label,
        site: Site,
    ) -> Expr {
        let (ty, usize) = (self.solver.table.resolve(&array.ty), self.program.usize());
        let expr = |kind, ty: &Ty| Expr { kind, ty: ty.clone(), site };
        // With a name it is in scope, so an invariant owns what the loop writes. Rust cannot spell this one.
        let name = (ty.head == Head::Ref { mutable: true }).then_some("array'");
        let held = self.declare(name, ty.clone(), site);
        let (elements, borrow) = match ty.head {
            Head::Ref { mutable } => {
                (expr(ExprKind::Deref(Box::new(self.value_of(held))), &ty.args[0]), Some(mutable))
            }
            _ => (self.value_of(held), None),
        };
        let element = elements.ty.args[0].clone();
        let known = &self.program.known;
        let length = self.implied_call(
            if elements.ty.head == Head::Slice { known.slice_length } else { known.length },
            vec![elements.clone().borrowed(false)],
            site,
        );
        let fields = vec![(0, expr(ExprKind::Int(0.into()), &usize)), (1, length)];
        let range = Ty::new(Head::Adt(self.program.known.range), [usize.clone()]);
        let range = expr(ExprKind::Construct { variant: 0, fields, rest: None }, &range);
        let item = |index: Expr| {
            let place = ExprKind::Index(Box::new(elements), Box::new(index.clone()));
            let element = borrow.into_iter().fold(expr(place, &element), Expr::borrowed);
            let pair = Ty::new(Head::Tuple, [usize.clone(), element.ty.clone()]);
            if numbered { expr(ExprKind::Tuple(vec![index, element]), &pair) } else { element }
        };
        let name = counter_name(&syntax.pat, true).filter(|_| numbered);
        let body = self.counting(syntax, range, name, label, item, site);
        with(self.pattern_of(held), array, body)
    }

    /// `match start..end { (counter, end) => while counter < end { let item = counter; counter += 1; body } }`
    fn counting(
        &mut self,
        syntax: &syn::ExprForLoop,
        range: Expr,
        name: Option<String>,
        label: Label,
        item: impl FnOnce(Expr) -> Expr,
        site: Site,
    ) -> Expr {
        let (ty, program) = (range.ty.args[0].clone(), self.program);
        self.solver.pending.push(Predicate::Trait(program.known.int, [ty.clone()].into()));
        let word = name.unwrap_or("counter".into());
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
        let item = item(self.value_of(counter));
        let (pattern, body) = self.round(syntax, &item.ty);
        let step =
            ExprKind::Assign(Box::new(self.value_of(counter)), Box::new(next(self, counter)));
        let statements =
            vec![binding(pattern, item), effect(Expr { kind: step, ty: Ty::unit(), site })];
        let body = sequence(statements, body);
        let test = compare(
            if is_open { BinaryOp::Lt } else { BinaryOp::Le },
            self.value_of(counter),
            self.value_of(end),
        );
        let whole =
            self.repeat(label, invariant, guarded(label, test, body, site), Ty::unit(), site);
        let fields = vec![(0, self.pattern_of(start)), (1, self.pattern_of(end))];
        let pattern = Pattern {
            kind: PatternKind::Fields { variant: 0, fields },
            ty: range.ty.clone(),
            site,
        };
        let body = sequence(vec![binding(self.pattern_of(counter), self.value_of(start))], whole);
        with(pattern, range, body)
    }

    /// The item's variables are in scope only in the body, and not at the loop's head.
    fn round(&mut self, syntax: &syn::ExprForLoop, item: &Ty) -> (Pattern, Expr) {
        self.scoped(|this| (this.pattern(&syntax.pat, item).0, this.loop_body(&syntax.body)))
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
        let program = self.program;
        let (known, ty) = (&program.known, self.definite(&source.ty, source.site)?);
        let mut has = |interface| {
            let selection = self.solver.probe(|it| it.select(interface, std::slice::from_ref(&ty)));
            !matches!(selection, Selection::None)
        };
        let source = match ty.head {
            Head::Array => self.implied_call(known.owning, vec![source], site),
            _ if has(known.iterator) => source,
            _ if program.trait_of(known.into_iter).is_some_and(&mut has) => {
                self.implied_call(known.into_iter, vec![source], site)
            }
            _ => {
                let what = format!("a `for` over `{}`", self.show(&ty));
                let instead =
                    "the manual's page on supported Rust lists the iterators that it takes";
                return Err(self.unsupported(&syntax.expr, what, instead));
            }
        };
        let ty = self.known(&source.ty);
        let invariant = self.head_invariant(&syntax.body);
        let iterator = self.declare(None, ty, site);
        let next = self.implied_call(
            program.known.next,
            vec![self.value_of(iterator).borrowed(true)],
            site,
        );
        let (item, body) = self.round(syntax, &next.ty.args[0]);
        let some = Pattern {
            kind: PatternKind::Fields { variant: 1, fields: vec![(0, item)] },
            ty: next.ty.clone(),
            site,
        };
        let test =
            Expr { kind: ExprKind::Let(Box::new(some), Box::new(next)), ty: Ty::bool(), site };
        let body = guarded(label, test, body, site);
        let body = self.repeat(label, invariant, body, Ty::unit(), site);
        Ok(with(self.pattern_of(iterator), source, body))
    }
}
