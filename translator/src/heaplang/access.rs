//! Reading and writing places, in variables and in memory.

use super::evaluate::{Evaluator, Key, Point};
use super::graph::NodeId;
use super::{Form, Term};
use crate::core::{Constant, Local, LocalKind, Place, Static, Step};
use crate::infer::BinaryOp;
use crate::resolve::builtin::Support;
use crate::types::Ty;

/// Where a place turns out to be.
enum Spot {
    /// Inside a local that is a HeapLang variable. There is no `Deref` among the steps.
    Variable(Local, Vec<Step>),
    Memory(Term),
}

/// An element further into an array is reached through memory.
const FURTHEST_ELEMENT: u8 = 8;

fn projections(step: &Step) -> Vec<bool> {
    match step {
        Step::Field { index, count, .. } => Term::field_path(*index, *count).collect(),
        Step::Element { position, .. } => {
            std::iter::repeat_n(true, *position).chain([false]).collect()
        }
        _ => Vec::new(),
    }
}

fn replaced(whole: &Term, path: &[bool], new: Term) -> Term {
    match path.split_first() {
        None => new,
        Some((false, rest)) => {
            Term::tuple([replaced(&whole.project(false), rest, new), whole.project(true)])
        }
        Some((true, rest)) => {
            Term::tuple([whole.project(false), replaced(&whole.project(true), rest, new)])
        }
    }
}

impl Evaluator<'_> {
    pub fn stride(&self, ty: &Ty) -> Term {
        self.program
            .size(ty, self.owner)
            .map_or_else(|| Constant::Stride(ty.clone()).into(), Term::int)
    }

    fn offset(&self, point: &Point, step: &Step) -> Term {
        match step {
            Step::Deref { .. } => Term::int(0),
            Step::Side(_) => Term::int(1),
            Step::Field { owner, variant, index, .. } => {
                self.program.offset(owner, *variant, *index, self.owner).into()
            }
            Step::Element { position, element } => {
                Term::binary(BinaryOp::Mul, Term::int(*position), self.stride(element))
            }
            Step::Index { position, element } => Term::binary(
                BinaryOp::Mul,
                self.value_or_default(&point.state, Key::Value(*position)),
                self.stride(element),
            ),
        }
    }

    fn locate(&mut self, point: &mut Point, place: &Place) -> Option<Spot> {
        let mut spot = match self.in_memory[place.local.0] {
            true => Spot::Memory(self.slot(point, place.local)?),
            false => Spot::Variable(place.local, Vec::new()),
        };
        for step in &place.steps {
            spot = match (spot, step) {
                (spot, Step::Deref { wide, .. }) => {
                    let is_pair = *wide && matches!(spot, Spot::Variable(..));
                    let pointer = self.load(point, spot, &Ty::unit().pointer())?;
                    self.pointed_at(point, &if is_pair { pointer.project(false) } else { pointer })
                }
                (Spot::Memory(address), _) => {
                    Spot::Memory(address.offset(self.offset(point, step)))
                }
                (Spot::Variable(local, steps), Step::Index { position, element }) => {
                    let known = self
                        .value_or_default(&point.state, Key::Value(*position))
                        .as_int()
                        .and_then(|it| u8::try_from(it).ok());
                    match known.filter(|position| *position < FURTHEST_ELEMENT) {
                        Some(position) => Spot::Variable(
                            local,
                            [
                                steps,
                                vec![Step::Element {
                                    position: position.into(),
                                    element: element.clone(),
                                }],
                            ]
                            .concat(),
                        ),
                        None => self.escape(local),
                    }
                }
                (Spot::Variable(local, steps), _) => {
                    Spot::Variable(local, [steps, vec![step.clone()]].concat())
                }
            };
        }
        Some(spot)
    }

    /// This evaluation is given up, so any address will do.
    fn escape(&mut self, local: Local) -> Spot {
        self.escaped.insert(local);
        Spot::Memory(Constant::Nowhere.into())
    }

    fn pointed_at(&mut self, point: &Point, pointer: &Term) -> Spot {
        let pointer = point.state.refine(pointer);
        match &pointer.form {
            Form::Address(place) if point.state.values.contains_key(&Key::Value(place.local)) => {
                Spot::Variable(place.local, place.steps.clone())
            }
            _ => Spot::Memory(self.concrete(&pointer)),
        }
    }

    /// The address of a local that is in memory, which is allocated if it is not yet.
    fn slot(&mut self, point: &mut Point, local: Local) -> Option<Term> {
        let layout = [Static::Layout(self.function.locals[local.0].ty.clone())];
        self.unless_allocated(
            point,
            local,
            &Term::library(Support::Reserve, layout, [Term::unit()]),
        )?;
        Some(self.value_or_default(&point.state, Key::Value(local)))
    }

    fn unless_allocated(
        &mut self,
        point: &mut Point,
        local: Local,
        allocation: &Term,
    ) -> Option<()> {
        let (top, allocated) =
            (point.hole, self.value_or_default(&point.state, Key::Allocated(local)));
        if allocated.as_bool() == Some(true) {
            return Some(());
        }
        let mut ends = Vec::new();
        for (is_allocated, mut way) in self.decide(point.clone(), &allocated) {
            if !is_allocated {
                let address = self.bind(
                    &mut way,
                    allocation,
                    self.function.locals[local.0].name.clone(),
                    false,
                );
                way.state.values.insert(Key::Value(local), address);
            }
            way.state.values.insert(Key::Allocated(local), Term::bool(true));
            ends.push(way);
        }
        *point = self.merge(top, ends)?;
        Some(())
    }

    pub fn release(&mut self, mut point: Point, local: Local) -> Option<Point> {
        let info = &self.function.locals[local.0];
        let address = point.state.values.remove(&Key::Value(local));
        let allocated = self.in_memory[local.0]
            .then(|| point.state.values.remove(&Key::Allocated(local)))
            .flatten();
        let (Some(address), Some(allocated), false) =
            (address, allocated, info.kind == LocalKind::Static)
        else {
            return Some(point);
        };
        let (top, free) = (
            point.hole,
            Term::library(Support::Free, [Static::Layout(info.ty.clone())], [address]),
        );
        let mut ways = self.decide(point, &allocated);
        for (_, way) in ways.iter_mut().filter(|(is_allocated, _)| *is_allocated) {
            self.bind(way, &free, None, true);
        }
        self.merge(top, ways.into_iter().map(|(_, way)| way).collect())
    }

    /// The payload of a sum that rustc knows to be on this side.
    fn payload(
        &mut self,
        point: &mut Point,
        sum: &Term,
        side: bool,
        is_option: bool,
    ) -> Option<Term> {
        let known = point.state.refine(sum);
        if let Form::Inject { right, .. } = known.form {
            return if right == side { Some(known.parts[0].clone()) } else { self.stuck(point) };
        }
        let sum = if known.form == Form::If && known.parts[1].form == known.parts[2].form {
            self.bind(point, &known, None, false)
        } else {
            known
        };
        let mut found = None;
        for (way_side, way) in self.distinguish(point.clone(), &sum, is_option) {
            if way_side == side {
                found = Some(way)
            } else {
                self.stuck::<()>(&way);
            }
        }
        *point = found?;
        point.state.refine(&sum).parts.first().cloned()
    }

    fn is_option(&self, steps: &[Step]) -> bool {
        matches!(steps.get(1), Some(Step::Field { owner, .. }) if owner.adt() == Some(self.program.known.option))
    }

    fn cell_access(&self, ty: &Ty, plain: Support, general: Support, parts: Vec<Term>) -> Term {
        match self.program.is_one_cell(ty, self.owner) {
            true => Term::library(plain, [], parts),
            false => Term::library(general, [Static::Layout(ty.clone())], parts),
        }
    }

    fn load(&mut self, point: &mut Point, spot: Spot, ty: &Ty) -> Option<Term> {
        match spot {
            Spot::Memory(_) if ty.is_unit() => Some(Term::unit()),
            Spot::Memory(address) => Some(self.bind(
                point,
                &self.cell_access(ty, Support::Read, Support::Load, vec![address]),
                None,
                false,
            )),
            Spot::Variable(local, steps) => {
                let mut value = self.value_or_default(&point.state, Key::Value(local));
                for (position, step) in steps.iter().enumerate() {
                    value = match step {
                        Step::Side(side) => {
                            self.payload(point, &value, *side, self.is_option(&steps[position..]))?
                        }
                        _ => projections(step)
                            .into_iter()
                            .fold(point.state.refine(&value), |value, second| {
                                value.project(second)
                            }),
                    };
                }
                Some(value)
            }
        }
    }

    pub fn read(&mut self, point: &mut Point, place: &Place) -> Option<Term> {
        let spot = self.locate(point, place)?;
        self.load(point, spot, &place.ty)
    }

    pub fn address(&mut self, point: &mut Point, place: &Place) -> Option<Term> {
        Some(match self.locate(point, place)? {
            Spot::Memory(address) => address,
            Spot::Variable(local, steps) => {
                Term::new(Form::Address(Place { local, steps, ty: place.ty.clone() }), [])
            }
        })
    }

    fn updated(
        &mut self,
        point: &mut Point,
        whole: &Term,
        steps: &[Step],
        new: Term,
    ) -> Option<Term> {
        let Some((step, rest)) = steps.split_first() else { return Some(new) };
        if let Step::Side(right) = step {
            let is_option = self.is_option(steps);
            let payload = self.payload(point, whole, *right, is_option)?;
            return Some(Term::new(
                Form::Inject { right: *right, is_option },
                [self.updated(point, &payload, rest, new)?],
            ));
        }
        let (whole, path) = (point.state.refine(whole), projections(step));
        let part = path.iter().fold(whole.clone(), |value, second| value.project(*second));
        Some(replaced(&whole, &path, self.updated(point, &part, rest, new)?))
    }

    pub fn write(&mut self, point: &mut Point, place: &Place, value: Term) -> Option<()> {
        if place.steps.is_empty() && !self.in_memory[place.local.0] {
            self.set(point, Key::Value(place.local), value);
            return Some(());
        }
        let is_new = !point.state.values.contains_key(&Key::Allocated(place.local));
        if self.in_memory[place.local.0] && place.steps.is_empty() && is_new {
            return self.unless_allocated(
                point,
                place.local,
                &Term::library(Support::Alloc, [Static::Layout(place.ty.clone())], [value]),
            );
        }
        match self.locate(point, place)? {
            Spot::Memory(_) if place.ty.is_unit() => {}
            Spot::Memory(address) => {
                _ = self.bind(
                    point,
                    &self.cell_access(
                        &place.ty,
                        Support::Write,
                        Support::Store,
                        vec![address, value],
                    ),
                    None,
                    true,
                )
            }
            Spot::Variable(local, steps) => {
                let whole = self.updated(
                    point,
                    &self.value_or_default(&point.state, Key::Value(local)),
                    &steps,
                    value,
                )?;
                self.set(point, Key::Value(local), whole);
            }
        }
        Some(())
    }

    /// Gives a variable a value. One that has a name in Rust gets a `let:` of that name.
    pub fn set(&mut self, point: &mut Point, key: Key, mut value: Term) {
        let (Key::Value(local) | Key::Allocated(local)) = key;
        let info = &self.function.locals[local.0];
        let is_symbolic = || value.any(&mut |part| matches!(part.form, Form::Address(_)));
        match (&info.name, value.as_var()) {
            (Some(_), _)
                if info.kind == LocalKind::Operand || is_symbolic() || self.is_flag(key) => {}
            (Some(_), _) if self.program.is_empty_type(&info.ty, self.owner) => {}
            (Some(name), Some(var))
                if self.hints[var.0].name.as_ref().is_none_or(|own| own == name) =>
            {
                self.hints[var.0].name = Some(name.clone())
            }
            (Some(name), _) => value = self.bind(point, &value, Some(name.clone()), false),
            (None, _) => {}
        }
        let value = self.small(point, value);
        point.state.values.insert(key, value);
    }

    /// The ways on from the sum in a place, and the node that they start from.
    pub fn switch(
        &mut self,
        mut point: Point,
        sum: &Place,
    ) -> Option<(NodeId, Vec<(bool, Point)>)> {
        let spot = self.locate(&mut point, sum)?;
        let in_memory = matches!(spot, Spot::Memory(_));
        let value = self.load(&mut point, spot, &Ty::bool())?;
        let (top, is_option) = (point.hole, sum.ty.adt() == Some(self.program.known.option));
        Some((
            top,
            if in_memory {
                self.decide(point, &value)
            } else {
                self.distinguish(point, &value, is_option)
            },
        ))
    }
}
