//! Destructors. Each part of a local that can be moved on its own gets a flag, and a drop
//! becomes a test of the flags. The translation to HeapLang folds those that are constant.

use rustc_hash::FxHashMap;

use super::Shape;
use super::builder::Builder;
use super::{
    Callee, Constant, Local, LocalKind, Need, Note, Place, Rvalue, Statement, Static, Step, Target,
    walk,
};
use crate::diagnostic::Diagnostic;
use crate::resolve::builtin::Support;
use crate::types::{Head, Ty};

/// How deep the fields of types without `Drop` are written out before a function is made of it.
const INLINE_DEPTH: usize = 3;

/// A part that is initialised or moved as a whole.
struct Part {
    place: Place,
    flag: Local,
    /// A box whose content is moved on its own: only its memory is left.
    is_shell: bool,
}

type Parts = FxHashMap<Local, Vec<Part>>;

impl Builder<'_> {
    pub fn elaborate(&mut self, mut statements: Vec<Statement>) -> Vec<Statement> {
        let mut moves: FxHashMap<Local, Vec<Vec<Step>>> = FxHashMap::default();
        let mut dropped: Vec<Local> = Vec::new();
        walk(&mut statements, &mut |statement| match statement {
            Statement::Moved(place) => {
                moves.entry(place.local).or_default().push(place.steps.clone())
            }
            Statement::Drop(place) if place.steps.is_empty() => dropped.push(place.local),
            _ => {}
        });
        let mut parts = Parts::default();
        for local in dropped {
            parts.entry(local).or_insert_with(|| {
                let mut found = Vec::new();
                self.split(
                    self.whole(local),
                    moves.get(&local).map_or(&[], |moves| moves),
                    &mut found,
                );
                found
            });
        }
        self.rewrite(statements, &parts)
    }

    /// The fields or elements of a place, in the order in which they are dropped.
    fn components(&self, place: &Place) -> Vec<Place> {
        match self.program.shape(&place.ty, self.owner) {
            Shape::Product(fields) => {
                (0..fields.len()).map(|index| self.field(place, 0, index)).collect()
            }
            Shape::Sum(variants) => (variants.iter().enumerate())
                .flat_map(|(variant, fields)| {
                    (0..fields.len()).map(move |index| self.field(place, variant, index))
                })
                .collect(),
            Shape::Array(element, ref length) if let Some(length) = length.constant() => (0
                ..u16::try_from(length).map_or(0, usize::from))
                .map(|position| {
                    place
                        .then(Step::Element { position, element: element.clone() }, element.clone())
                })
                .collect(),
            _ => Vec::new(),
        }
    }

    fn split(&mut self, place: Place, moves: &[Vec<Step>], parts: &mut Vec<Part>) {
        if !self.needs_drop(&place.ty) {
            return;
        }
        let inside =
            |steps: &&Vec<Step>| steps.len() > place.steps.len() && steps.starts_with(&place.steps);
        let is_box = place.ty.adt() == Some(self.program.known.boxed);
        // A model may read through a raw pointer, or out of a value that has a destructor: that moves nothing.
        let is_split =
            moves.iter().any(|steps| inside(&steps)) && self.program.drop_impl(&place.ty).is_none();
        if is_split && !is_box {
            return self
                .components(&place)
                .into_iter()
                .for_each(|part| self.split(part, moves, parts));
        } else if is_split {
            self.split(self.target_of(&place), moves, parts);
        }
        parts.push(Part {
            place,
            flag: self.local(Ty::bool(), LocalKind::Flag),
            is_shell: is_split,
        });
    }

    fn set_flags(&mut self, parts: &Parts, local: Local, within: &[Step], value: bool) {
        for part in parts
            .get(&local)
            .into_iter()
            .flatten()
            .filter(|part| part.place.steps.starts_with(within))
        {
            let flag = self.whole(part.flag);
            self.emit(if value {
                Statement::Assign(flag, Rvalue::Constant(Constant::Bool(true)))
            } else {
                Statement::Dead(part.flag)
            });
        }
    }

    fn rewrite(&mut self, statements: Vec<Statement>, parts: &Parts) -> Vec<Statement> {
        self.nested(|this| {
            this.out.reserve(statements.len());
            statements.into_iter().for_each(|statement| this.rewrite_one(statement, parts))
        })
    }

    fn rewrite_one(&mut self, mut statement: Statement, parts: &Parts) {
        for block in statement.blocks() {
            *block = self.rewrite(std::mem::take(block), parts);
        }
        match statement {
            Statement::Moved(place) => self.set_flags(parts, place.local, &place.steps, false),
            Statement::Drop(place) => self.drop_parts(&place, parts),
            Statement::Assign(place, value) if parts.contains_key(&place.local) => {
                let (local, steps) = (place.local, place.steps.clone());
                self.emit(Statement::Assign(place, value));
                self.set_flags(parts, local, &steps, true);
            }
            Statement::Switch(sum, left, right) if parts.contains_key(&sum.local) => {
                // On one side, nothing of the other is there to be dropped.
                let mut knowing = |side: bool, branch: Vec<Statement>| {
                    let other = sum.then(Step::Side(!side), Ty::unit());
                    let mut all =
                        self.nested(|this| this.set_flags(parts, sum.local, &other.steps, false));
                    all.extend(branch);
                    all
                };
                let (left, right) = (knowing(false, left), knowing(true, right));
                self.emit(Statement::Switch(sum, left, right));
            }
            Statement::Mark(mark) => {
                self.site = mark.site;
                self.emit(Statement::Mark(mark));
            }
            other => self.emit(other),
        }
    }

    fn drop_parts(&mut self, place: &Place, parts: &Parts) {
        let inside: Vec<&Part> = parts
            .get(&place.local)
            .into_iter()
            .flatten()
            .filter(|part| part.place.steps.starts_with(&place.steps))
            .collect();
        if inside.is_empty() {
            let glue = self.nested(|this| this.scoped(true, |this| this.glue(place)));
            let glue = self.elaborate(glue);
            return self.out.extend(glue);
        }
        for (position, part) in inside.iter().enumerate() {
            let drop = self.nested(|this| {
                inside[position + 1..].iter().for_each(|later| this.require_order(part, later));
                this.scoped(true, |this| {
                    this.if_present(&part.place, place.steps.len(), |this| {
                        if part.is_shell { this.free(&part.place) } else { this.glue(&part.place) }
                    });
                });
            });
            let (test, drop) = (self.copy(&self.whole(part.flag)), self.elaborate(drop));
            self.emit(Statement::If(test, drop, Vec::new()));
            self.emit(Statement::Dead(part.flag));
        }
    }

    /// The order in which rustc drops what is left of an array depends on its analysis of the
    /// whole function, so two elements must not both be left.
    fn require_order(&mut self, part: &Part, later: &Part) {
        let mut steps = part.place.steps.iter().zip(&later.place.steps);
        if let Some((Step::Element { .. }, _)) = steps.find(|(a, b)| a != b) {
            let problem = Diagnostic::unsupported(
                self.site,
                "the drop of several elements of an array that a pattern moves elements out of",
                "take the array apart where it is made, and name every element",
            );
            let is_left = self.copy(&self.whole(later.flag));
            let refusal = Statement::Note(Note::Refuses(Box::new(problem)));
            self.emit(Statement::If(is_left, vec![refusal], Vec::new()));
        }
    }

    /// Runs `build` if the enums on the way to `place`, from step `from` on, are the right variants.
    fn if_present(&mut self, place: &Place, from: usize, build: impl FnOnce(&mut Self)) {
        self.block(|this, absent| {
            for (position, step) in place.steps.iter().enumerate().skip(from) {
                if let Step::Side(side) = step {
                    let owner = place.steps[position..].iter().find_map(|step| {
                        if let Step::Field { owner, .. } = step {
                            Some(owner.clone())
                        } else {
                            None
                        }
                    });
                    let sum = Place {
                        local: place.local,
                        steps: place.steps[..position].to_vec(),
                        ty: owner.unwrap_or_else(Ty::unit),
                    };
                    this.require_side(&sum, *side, absent);
                }
            }
            build(this);
        });
    }

    fn free(&mut self, boxed: &Place) {
        let pointer = self.copy(boxed);
        self.emit(Statement::Note(Note::Frees));
        let (target, mut operands) = (self.target_of(boxed), vec![pointer]);
        let callee = match target.ty.head {
            Head::Slice => {
                self.locals[pointer.0].ty = target.ty.clone().pointer();
                operands = vec![self.half(pointer, 0), self.length(&target)];
                Callee::library(Support::BufferFree, [Static::Layout(target.ty.args[0].clone())])
            }
            _ if self.program.is_unsized(&target.ty) => {
                self.refuse("a box of a struct that ends in a slice", "box the slice");
                return;
            }
            _ => Callee::library(Support::Free, [Static::Layout(target.ty)]),
        };
        let done = self.invoke(Ty::unit(), callee, operands);
        self.hold(done);
    }

    /// Drops the value in a place that is fully initialised.
    pub fn glue(&mut self, place: &Place) {
        let (program, ty) = (self.program, &place.ty);
        if !self.needs_drop(ty) {
            return;
        }
        let is_far = |adt| {
            program.drop_impl(ty).is_some()
                || self.destroying.contains(&adt)
                || self.destroying.len() >= INLINE_DEPTH
        };
        let done = match ty.head {
            Head::Adt(adt) if adt == program.known.boxed => {
                self.glue(&self.target_of(place));
                return self.free(place);
            }
            Head::Adt(adt) if program.is_written_out(adt, &ty.args) => {
                if self.destroying.contains(&adt) {
                    self.refuse("a recursive type with a slice for a parameter", "box the slice");
                    return;
                }
                return self.destroy(place);
            }
            Head::Foreign(_) => {
                let name = program.show(ty, self.owner);
                let name = name.split('<').next().unwrap_or_default();
                return self.emit(Statement::Note(Note::Assumes(format!("trusted {name}::drop"))));
            }
            Head::Slice => {
                let address = self.address(place);
                self.call(program.known.drop_slice, ty.args.clone(), vec![address])
            }
            Head::Adt(adt) if is_far(adt) => {
                let address = self.address(place);
                self.invoke(
                    Ty::unit(),
                    Callee::Direct(Target::Destructor(adt), ty.args.clone()),
                    vec![address],
                )
            }
            Head::Array => {
                let address = self.address(place);
                self.call(program.known.drop_elements, ty.args.clone(), vec![address])
            }
            _ if ty.is_abstract() => {
                let address = self.address(place);
                self.invoke(Ty::unit(), Callee::Need(Need::Drop(ty.clone())), vec![address])
            }
            _ => return self.destroy(place),
        };
        self.hold(done);
    }

    /// Runs the type's own `Drop`, and then those of its fields.
    pub fn destroy(&mut self, place: &Place) {
        let program = self.program;
        if let Some(block) = program.drop_impl(&place.ty) {
            let method = program.member(block, "drop");
            if let Some(method) =
                method.filter(|method| program.is_trusted(block) || program.is_trusted(*method))
            {
                return self.emit(Statement::Note(Note::Assumes(format!(
                    "trusted {}",
                    program.title(method)
                ))));
            }
            let address = self.address(place);
            let done =
                self.call(program.known.drop_method, [place.ty.clone()].into(), vec![address]);
            self.hold(done);
        }
        let outer = self.destroying.len();
        self.destroying.extend(place.ty.adt().filter(|adt| !program.is_model(*adt)));
        for part in self.components(place) {
            if self.needs_drop(&part.ty) {
                self.if_present(&part, place.steps.len(), |this| {
                    this.scoped(true, |this| this.glue(&part))
                });
            }
        }
        self.destroying.truncate(outer);
    }
}
