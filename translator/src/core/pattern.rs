//! Pattern matching: each arm is tested in turn, and binds only once it is chosen.

use super::builder::{Builder, Exit};
use super::{Operation, Place, Statement, Step, sides};
use crate::infer::{Arm, BinaryOp, Expr, Pattern, PatternKind, Variable};
use crate::types::{Head, Ty};

/// Nested or-patterns multiply.
const MOST_ALTERNATIVES: usize = 1024;

struct Binding {
    variable: Variable,
    by_ref: bool,
    place: Place,
}

/// The pattern once for each choice in its or-patterns, in the order in which rustc tries them.
/// Without a guard, an or-pattern that binds nothing need not be taken apart.
fn alternatives(pattern: &Pattern, is_guarded: bool) -> Option<Vec<Pattern>> {
    if !is_guarded && pattern.variables().is_empty() {
        return Some(vec![pattern.clone()]);
    }
    let children: Vec<Vec<Pattern>> = pattern
        .children()
        .into_iter()
        .map(|child| alternatives(child, is_guarded))
        .collect::<Option<_>>()?;
    if let PatternKind::Or(_) = pattern.kind {
        return Some(children.concat());
    }
    let mut all = vec![pattern.clone()];
    for (position, choices) in children.into_iter().enumerate() {
        if all.len() * choices.len() > MOST_ALTERNATIVES {
            return None;
        }
        let with = |mut whole: Pattern, choice: &Pattern| {
            match &mut whole.kind {
                PatternKind::Bind { inner: Some(inner), .. } | PatternKind::Deref(inner) => {
                    **inner = choice.clone()
                }
                PatternKind::Fields { fields, .. } | PatternKind::Elements(fields) => {
                    fields[position].1 = choice.clone()
                }
                PatternKind::Sequence { parts, .. } => parts[position] = choice.clone(),
                _ => {}
            }
            whole
        };
        all = all
            .iter()
            .flat_map(|whole| choices.iter().map(|choice| with(whole.clone(), choice)))
            .collect();
    }
    Some(all)
}

impl Builder<'_> {
    pub fn declare(&mut self, pattern: &Pattern, scope: usize) {
        for variable in pattern.variables() {
            let body = self.frame().body.clone();
            let info = &body.variables[variable.0];
            let local = self.variable_in(scope, self.ty(&info.ty));
            self.locals[local.0].name = info.name.clone().filter(|_| self.frame().is_own);
            let place = self.whole(local);
            self.frame_mut().variables.insert(variable, place);
        }
    }

    pub fn arms(&mut self, subject: &Place, arms: &[Arm], finish: impl Fn(&mut Self, &Expr)) {
        self.block(|this, done| {
            for (index, arm) in arms.iter().enumerate() {
                this.block(|this, next| {
                    this.scoped(true, |this| {
                        this.declare(&arm.pattern, this.scopes.len() - 1);
                        // rustc has checked that some arm matches.
                        let can_fail = index + 1 < arms.len() || arm.guard.is_some();
                        this.matches(
                            subject,
                            &arm.pattern,
                            arm.guard.as_ref(),
                            can_fail.then_some(next),
                        );
                        finish(this, &arm.body);
                    });
                    this.jump(done);
                });
            }
            this.emit(Statement::Panic);
        });
    }

    /// Binds the pattern's declared variables, or jumps to `failed`; without that, it cannot fail.
    pub fn matches(
        &mut self,
        subject: &Place,
        pattern: &Pattern,
        guard: Option<&Expr>,
        failed: Option<Exit>,
    ) {
        let Some(all) = alternatives(pattern, guard.is_some()) else {
            self.refuse(
                format_args!("a pattern with more than {MOST_ALTERNATIVES} alternatives"),
                "split the `match`",
            );
            return;
        };
        if let [only] = &all[..] {
            return self.alternative(subject, only, guard, failed);
        }
        self.block(|this, matched| {
            for (index, alternative) in all.iter().enumerate() {
                this.block(|this, next| {
                    this.alternative(
                        subject,
                        alternative,
                        guard,
                        if index + 1 < all.len() { Some(next) } else { failed },
                    );
                    this.jump(matched);
                });
            }
        });
    }

    fn alternative(
        &mut self,
        subject: &Place,
        pattern: &Pattern,
        guard: Option<&Expr>,
        failed: Option<Exit>,
    ) {
        let mut bindings = Vec::new();
        self.test(subject, pattern, failed, &mut bindings);
        let targets: Vec<Place> =
            bindings.iter().map(|binding| self.variable_place(binding.variable)).collect();
        for (binding, target) in bindings.iter().zip(&targets) {
            if binding.by_ref {
                let reference = self.address(&binding.place);
                self.store(target.clone(), reference);
            } else if guard.is_some() {
                if self.finds_captures {
                    self.copy(&binding.place);
                }
                // Nothing is moved until the guard has passed, so it sees the value where it is.
                self.frame_mut().variables.insert(binding.variable, binding.place.clone());
            }
        }
        if let (Some(guard), Some(failed)) = (guard, failed) {
            self.condition(guard, failed);
        }
        for (binding, target) in bindings.iter().zip(targets).filter(|(binding, _)| !binding.by_ref)
        {
            let value = self.take(&binding.place);
            self.store(target.clone(), value);
            self.frame_mut().variables.insert(binding.variable, target);
        }
    }

    fn test(
        &mut self,
        subject: &Place,
        pattern: &Pattern,
        failed: Option<Exit>,
        bindings: &mut Vec<Binding>,
    ) {
        match &pattern.kind {
            PatternKind::Wild => {}
            PatternKind::Bind { variable, by_ref, inner } => {
                inner.iter().for_each(|inner| self.test(subject, inner, failed, bindings));
                bindings.push(Binding {
                    variable: *variable,
                    by_ref: *by_ref,
                    place: subject.clone(),
                });
            }
            PatternKind::Deref(inner) => {
                let target = self.follow(subject);
                self.test(&target, inner, failed, bindings);
            }
            PatternKind::Fields { variant, fields } => {
                failed
                    .into_iter()
                    .for_each(|failed| self.require_variant(subject, *variant, failed));
                fields.iter().for_each(|(index, field)| {
                    self.test(&self.field(subject, *variant, *index), field, failed, bindings)
                });
            }
            PatternKind::Elements(elements) => {
                for (position, inner) in elements {
                    let element = subject.ty.args[0].clone();
                    self.test(
                        &subject.then(
                            Step::Element { position: *position, element: element.clone() },
                            element,
                        ),
                        inner,
                        failed,
                        bindings,
                    );
                }
            }
            // `[..]` reads nothing, so a closure captures nothing for it.
            PatternKind::Sequence { parts, rest: Some(_) }
                if matches!(&parts[..], [Pattern { kind: PatternKind::Wild, .. }]) => {}
            PatternKind::Sequence { parts, rest } => {
                let moves = |it: &Pattern| it.moves() && self.needs_drop(&self.ty(&it.ty));
                if subject.ty.head == Head::Array && parts.iter().any(moves) {
                    let what =
                        "a pattern that names the rest of an array and moves elements out of it";
                    self.refuse(what, "name every element, or match a reference to the array");
                }
                let rest = rest.map(|index| (index, self.ty(&parts[index].ty)));
                let places = self.sequence_parts(subject, parts.len(), rest, failed);
                places
                    .iter()
                    .zip(parts)
                    .for_each(|(place, part)| self.test(place, part, failed, bindings));
            }
            PatternKind::Compare(tests) => {
                for ((op, bound), failed) in tests.iter().filter_map(|test| Some((test, failed?))) {
                    let bound = self.value(bound);
                    let bound = self.hold(bound);
                    let holds = self.compare(*op, subject, &bound);
                    self.branch(holds, |_| {}, |this| this.jump(failed));
                }
            }
            PatternKind::Or(cases) => {
                let Some(failed) = failed else { return };
                self.block(|this, matched| {
                    for case in cases {
                        this.block(|this, next| {
                            this.test(subject, case, Some(next), bindings);
                            this.jump(matched);
                        });
                    }
                    this.jump(failed);
                });
            }
        }
    }

    pub fn require_variant(&mut self, subject: &Place, variant: usize, failed: Exit) {
        let count = subject.ty.adt().map_or(1, |adt| self.program.variants(adt).len());
        if count > 1 && self.program.is_plain_enum(&subject.ty) {
            let operands =
                vec![self.copy(subject), self.assemble(subject.ty.clone(), variant, Vec::new())];
            let holds = self.apply(Ty::bool(), Operation::Binary(BinaryOp::Eq), operands);
            return self.branch(holds, |_| {}, |this| this.jump(failed));
        }
        let mut sum = subject.clone();
        for side in sides(variant, count) {
            self.require_side(&sum, side, failed);
            sum = sum.then(Step::Side(side), subject.ty.clone());
        }
    }

    pub fn require_side(&mut self, sum: &Place, side: bool, failed: Exit) {
        let leave = self.nested(|this| this.jump(failed));
        self.emit(if side {
            Statement::Switch(sum.clone(), leave, Vec::new())
        } else {
            Statement::Switch(sum.clone(), Vec::new(), leave)
        });
    }
}
