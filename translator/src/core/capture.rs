//! Closures. One is a tuple of what it captures, and its body is a function of that tuple.
//!
//! The body is first lowered with the enclosing variables as stand-in locals. How it uses their
//! places decides the captures. Before edition 2021, each variable that it names counts as read.

use std::rc::Rc;

use super::Program;
use super::builder::Builder;
use super::{Callee, Local, LocalKind, Place, Rvalue, Statement, Step, Target, walk};
use crate::infer::{Expr, ExprKind, GhostKind, Variable};
use crate::types::solve::Solver;
use crate::types::{Args, ClosureId, Head, Predicate, Ty};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Mode {
    /// A copy of what cannot change while the closure lives. It stands for a shared borrow.
    Copy,
    Borrow,
    Own,
}

pub struct Capture {
    variable: Variable,
    fields: Vec<usize>,
    mode: Mode,
    pub ty: Ty,
}

impl Capture {
    fn borrows(&self) -> bool {
        self.mode != Mode::Own
    }
}

#[derive(Default)]
pub struct Captures {
    pub list: Vec<Capture>,
    /// It moves out of a capture.
    consumes: bool,
    /// Whether a call takes it by value. That is not known if it passes on a closure that borrows,
    /// since a shared borrow can be copied and a mutable one cannot.
    pub is_once: Option<bool>,
    /// It owns something whose place matters, so its body takes a pointer.
    by_pointer: bool,
    /// A variable that it would capture in another way without its ghost code.
    changed_by_ghost: Option<Variable>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Use {
    Read,
    InPlace,
    Move,
    Ghost,
}

fn each_use(statements: &mut [Statement], visit: &mut impl FnMut(&mut Place, Use)) {
    walk(statements, &mut |statement| match statement {
        Statement::Assign(target, value) => {
            match value {
                Rvalue::Read(place) => visit(place, Use::Read),
                Rvalue::Address(place) => visit(place, Use::InPlace),
                _ => {}
            }
            visit(target, Use::InPlace);
        }
        Statement::Moved(place) => visit(place, Use::Move),
        Statement::Drop(place) => visit(place, Use::InPlace),
        Statement::Switch(place, ..) => visit(place, Use::Read),
        Statement::Ghost(_, places) => places.iter_mut().for_each(|place| visit(place, Use::Ghost)),
        _ => {}
    });
}

fn leading_fields(place: &Place) -> impl Iterator<Item = (usize, &Ty)> {
    place.steps.iter().map_while(|step| {
        if let Step::Field { index, owner, .. } = step { Some((*index, owner)) } else { None }
    })
}

impl Program {
    pub fn captures_of(&self, id: ClosureId) -> Rc<Captures> {
        self.captures
            .get(&id, || Rc::new(Builder::new(self, id.owner).find_captures(id)))
            .unwrap_or_default()
    }
}

impl Builder<'_> {
    /// A variable that is not declared in the frame is one that a closure captures.
    pub fn variable_place(&mut self, variable: Variable) -> Place {
        if let Some(place) = self.frame().variables.get(&variable) {
            return place.clone();
        }
        let stand_in =
            self.local(self.ty(&self.frame().body.variables[variable.0].ty), LocalKind::Variable);
        let place = self.whole(stand_in);
        self.frame_mut().variables.insert(variable, place.clone());
        place
    }

    /// rustc orders captures as they are written, even where a place is used after what follows it.
    pub fn mention(&mut self, place: &Expr) {
        if !self.finds_captures {
            return;
        }
        let mut bases: Vec<&Expr> = std::iter::successors(Some(place), |it| it.base()).collect();
        if let Some(root @ Expr { kind: ExprKind::Variable(_), .. }) = bases.pop() {
            let fields = bases.into_iter().rev();
            let path = fields.take_while(|it| matches!(it.kind, ExprKind::Field(..))).last();
            let place = self.place(path.unwrap_or(root));
            self.copy(&place);
        }
    }

    /// The body's statements and result, and the stand-ins in them.
    fn closure_body(
        &mut self,
        index: usize,
        operands: Vec<Local>,
    ) -> (Vec<Statement>, Local, Vec<(Local, Variable)>) {
        let body = self.frame().body.clone();
        let (closure, mut result) = (&body.closures[index], Local(0));
        let statements = self.nested(|this| {
            result = this.run(&closure.parameters, &closure.value, &closure.output, operands)
        });
        let outer = self
            .frame()
            .variables
            .iter()
            .filter(|(variable, _)| **variable < closure.first_variable);
        (statements, result, outer.map(|(variable, place)| (place.local, *variable)).collect())
    }

    fn find_captures(mut self, id: ClosureId) -> Captures {
        let Some(body) = self.enter(id.owner, self.program.identity(id.owner), true) else {
            return Captures::default();
        };
        self.finds_captures = true;
        let closure = &body.closures[id.index];
        let operands =
            closure.parameters.iter().map(|parameter| self.operand(parameter.ty.clone())).collect();
        let (mut statements, _, stand_ins) = self.closure_body(id.index, operands);
        let (mut captures, mut may_consume) = (Captures::default(), false);
        let (mut of_code, mut named) = (Captures::default(), Vec::new());
        each_use(&mut statements, &mut |place, how| {
            if let Some((_, variable)) = stand_ins.iter().find(|(local, _)| *local == place.local) {
                self.capture(&mut captures, *variable, place, how, closure.is_move);
                may_consume |= how == Use::Read && self.holds_closure(&place.ty, Capture::borrows);
                match how {
                    Use::Ghost => named.push(*variable),
                    _ => self.capture(&mut of_code, *variable, place, how, closure.is_move),
                }
            }
        });
        for variable in body.mentioned_by(id.index).into_iter().filter(|_| closure.captures_whole) {
            let place = self.variable_place(variable);
            for captures in [&mut captures, &mut of_code] {
                self.capture(captures, variable, &place, Use::Read, closure.is_move);
            }
        }
        captures.changed_by_ghost = named
            .into_iter()
            .find(|variable| self.is_changed_by_ghost(*variable, &of_code.list, closure.is_move));
        let is_once = captures.consumes || closure.is_once;
        captures.is_once = (is_once || !may_consume).then_some(is_once);
        let order: Vec<Variable> = captures.list.iter().map(|capture| capture.variable).collect();
        captures.list.sort_by_key(|capture| {
            (order.iter().position(|it| *it == capture.variable), capture.fields.clone())
        });
        // A capture of a whole takes over those of its parts, which are sorted after it.
        captures.list.dedup_by(|part, whole| {
            let is_part = part.variable == whole.variable && part.fields.starts_with(&whole.fields);
            whole.mode = if is_part { whole.mode.max(part.mode) } else { whole.mode };
            is_part
        });
        let (program, owner) = (self.program, self.owner);
        for capture in &mut captures.list {
            let is_box = capture.ty.adt() == Some(program.known.boxed);
            let is_frozen = || {
                !program.contains(&capture.ty, owner, &|part| {
                    program.is_interior(part) || part.is_abstract()
                })
            };
            match capture.mode {
                Mode::Own => captures.by_pointer |= self.needs_drop(&capture.ty),
                Mode::Copy if is_box => capture.ty = capture.ty.args[0].clone().pointer(),
                Mode::Copy if !self.needs_drop(&capture.ty) && is_frozen() => {}
                Mode::Copy | Mode::Borrow => {
                    (capture.mode, capture.ty) = (Mode::Borrow, capture.ty.clone().pointer())
                }
            }
        }
        captures.by_pointer &= !captures.consumes;
        captures
    }

    /// Here ghost code captures a whole variable. To rustc it is dead code, which captures just
    /// the places in it. Neither matters unless it moves a destructor, or a part that is borrowed.
    fn is_changed_by_ghost(&self, variable: Variable, of_code: &[Capture], is_move: bool) -> bool {
        let body = &self.frame().body;
        let owned = || of_code.iter().filter(|it| it.variable == variable && it.mode == Mode::Own);
        if owned().any(|capture| capture.fields.is_empty()) {
            return false;
        }
        let needs_drop = self.needs_drop(&body.variables[variable.0].ty);
        let mut is_moved = false;
        for ghost in &body.ghosts {
            let GhostKind::Invariant(assertion) = &ghost.kind else { continue };
            let moves = |part: &&Expr| part.root() == Some(variable) && self.needs_drop(&part.ty);
            assertion.each(|expr| is_moved |= expr.values().iter().any(moves));
        }
        if is_move { needs_drop } else { is_moved || owned().next().is_some() }
    }

    fn capture(
        &self,
        captures: &mut Captures,
        variable: Variable,
        place: &Place,
        how: Use,
        is_move: bool,
    ) {
        let prefix = |length: usize| {
            leading_fields(place)
                .take(length)
                .fold(self.whole(place.local), |base, (index, _)| self.field(&base, 0, index))
        };
        let mut length = leading_fields(place).count();
        let behind_pointer = matches!(place.steps.get(length), Some(Step::Deref { .. }));
        let mode = match how {
            _ if is_move || how == Use::Move => Mode::Own,
            Use::InPlace if !behind_pointer => Mode::Borrow,
            _ => Mode::Copy,
        };
        // Nothing can be moved out of a value that has a destructor, so that is captured whole.
        let has_destructor =
            leading_fields(place).position(|(_, owner)| self.program.drop_impl(owner).is_some());
        if let Some(position) =
            has_destructor.filter(|_| mode == Mode::Own && !self.is_copy(&prefix(length).ty))
        {
            length = position;
        }
        captures.consumes |= how == Use::Move;
        captures.by_pointer |= is_move && how == Use::InPlace && !behind_pointer;
        let fields = leading_fields(place).take(length).map(|(index, _)| index).collect();
        captures.list.push(Capture { variable, fields, mode, ty: prefix(length).ty });
    }

    /// Whether a closure inside the type has such a capture.
    fn holds_closure(&self, ty: &Ty, test: impl Fn(&Capture) -> bool) -> bool {
        self.program.contains(ty, self.owner, &|part| match part.head {
            Head::Closure(id) => self.program.captures_of(id).list.iter().any(&test),
            _ => false,
        })
    }

    pub fn is_copy(&self, ty: &Ty) -> bool {
        let mut solver = Solver::new(self.program, self.owner);
        solver.pending.push(Predicate::Trait(self.program.known.copy, [ty.clone()].into()));
        // The solver takes every closure for `Copy`.
        let is_moved = |capture: &Capture| !capture.borrows() && !self.is_copy(&capture.ty);
        ty.head == Head::Never || (solver.solve() && !self.holds_closure(ty, is_moved))
    }

    pub fn make_closure(&mut self, ty: Ty) -> Local {
        let Head::Closure(id) = ty.head else { return self.unit() };
        let captures = self.program.captures_of(id);
        if let Some(variable) = captures.changed_by_ghost {
            let name = self.frame().body.variables[variable.0].name.clone().unwrap_or_default();
            let what = format!("a closure whose ghost code changes how it captures `{name}`");
            self.refuse(
                what,
                "put what the annotation needs in a variable of its own, outside the closure",
            );
        }
        let each = |capture: &Capture| {
            let root = self.variable_place(capture.variable);
            let place =
                capture.fields.iter().fold(root, |base, index| self.field(&base, 0, *index));
            match capture.mode {
                Mode::Copy => self.copy(&place),
                Mode::Borrow => self.address(&place),
                Mode::Own => self.take(&place),
            }
        };
        let parts = captures.list.iter().map(each).collect();
        self.apply(ty, super::Operation::Tuple, parts)
    }

    fn closure_type(&self, id: ClosureId, args: &[Ty]) -> Ty {
        let (inputs, output) =
            self.program.body(id.owner).map_or((Ty::unit(), Ty::unit()), |body| {
                let closure = &body.closures[id.index];
                (
                    Ty::new(
                        Head::Tuple,
                        closure.parameters.iter().map(|parameter| parameter.ty.clone()),
                    ),
                    closure.output.clone(),
                )
            });
        Ty::new(
            Head::Closure(id),
            args.iter()
                .cloned()
                .chain([inputs, output].map(|ty| self.program.instantiate(&ty, args, self.owner))),
        )
    }

    pub fn closure_inputs(&self, id: ClosureId) -> Vec<Ty> {
        let ty = self.closure_type(id, &self.program.identity(id.owner));
        let captures =
            if self.program.captures_of(id).by_pointer { ty.clone().pointer() } else { ty.clone() };
        std::iter::once(captures).chain(ty.closure_parts().1.args.iter().cloned()).collect()
    }

    pub fn call_closure(&mut self, id: ClosureId, closure: &Place, operands: Vec<Local>) -> Local {
        let captures = if self.program.captures_of(id).by_pointer {
            self.address(closure)
        } else {
            self.take(closure)
        };
        let (args, _, output) = closure.ty.closure_parts();
        let operands = [vec![captures], operands].concat();
        match self.program.is_written_out(id.owner, args) {
            true => self.inline_closure(id, args.into(), operands, false),
            false => self.invoke(
                output.clone(),
                Callee::Direct(Target::Closure(id), args.into()),
                operands,
            ),
        }
    }

    pub fn inline_closure(
        &mut self,
        id: ClosureId,
        args: Args,
        mut operands: Vec<Local>,
        is_own: bool,
    ) -> Local {
        let captures = self.program.captures_of(id);
        let Some(body) = self.enter(id.owner, args, is_own) else { return self.unit() };
        let result = self.scoped(true, |this| {
            let given = operands.remove(0);
            this.locals[given.0].name = is_own.then(|| "captures".into());
            let held = this.hold(given);
            let tuple = if captures.by_pointer { this.target_of(&held) } else { held };
            let mut targets: Vec<Place> = Vec::new();
            for (index, capture) in captures.list.iter().enumerate() {
                let mut place = this.field(&tuple, 0, index);
                // Each gets a local of its own, under Rust's name, unless it has to stay in place.
                if capture.mode != Mode::Own || !(captures.by_pointer || this.needs_drop(&place.ty))
                {
                    let value = this.copy(&place);
                    place = this.hold(value);
                    this.locals[place.local.0].name = body.variables[capture.variable.0]
                        .name
                        .clone()
                        .filter(|_| is_own && capture.fields.is_empty());
                }
                targets.push(if capture.mode == Mode::Borrow {
                    this.target_of(&place)
                } else {
                    place
                });
            }
            let (mut statements, result, stand_ins) = this.closure_body(id.index, operands);
            each_use(&mut statements, &mut |place, _| {
                let Some((_, variable)) = stand_ins.iter().find(|(local, _)| *local == place.local)
                else {
                    return;
                };
                let path: Vec<usize> = leading_fields(place).map(|(index, _)| index).collect();
                let covers = |capture: &Capture| {
                    capture.variable == *variable && path.starts_with(&capture.fields)
                };
                if let Some(index) = captures.list.iter().position(covers) {
                    let (capture, target) = (&captures.list[index], &targets[index]);
                    let mut rest = place.steps.split_off(capture.fields.len());
                    // A box that is only borrowed is captured as a plain pointer.
                    if capture.mode == Mode::Copy
                        && let Some(Step::Deref { owned, .. }) = rest.first_mut()
                    {
                        *owned = false;
                    }
                    (place.local, place.steps) =
                        (target.local, [target.steps.clone(), rest].concat());
                }
            });
            this.out.extend(statements);
            result
        });
        self.frames.pop();
        result
    }
}
