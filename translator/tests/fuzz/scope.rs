//! Variables and places, with a cautious account of moves and borrows that rustc always accepts.
//!
//! Code is generated in the order in which it runs. A move counts from there on, whichever branch
//! it is in, and a borrow locks its whole variable until the construct that made it ends.

use crate::generator::Generator;
use crate::types::Ty;

/// Each allows those before it.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Access {
    None,
    Read,
    Write,
    Move,
}

pub struct Variable {
    /// The place that it stands for: `v`, or `(*v)` for a reference.
    pub text: String,
    pub ty: Ty,
    pub access: Access,
}

#[derive(Clone)]
pub struct Place {
    pub variable: usize,
    pub path: Vec<usize>,
    pub text: String,
    pub ty: Ty,
    pub access: Access,
}

impl Place {
    fn overlaps(&self, other: &Self) -> bool {
        self.variable == other.variable && self.path.iter().zip(&other.path).all(|(a, b)| a == b)
    }

    fn with_parts(self, all: &mut Vec<Self>) {
        let part = |index: usize, text: String, ty: &Ty, limit: Access| Self {
            variable: self.variable,
            path: [&self.path[..], &[index]].concat(),
            text,
            ty: ty.clone(),
            access: self.access.at_most(limit),
        };
        let field =
            |index, name: &str, ty| part(index, format!("{}.{name}", self.text), ty, Access::Move);
        let parts = match &self.ty {
            Ty::Tuple(it) => vec![field(0, "0", &it[0]), field(1, "1", &it[1])],
            Ty::Pair(it) => vec![field(0, "first", &it[0]), field(1, "second", &it[1])],
            Ty::Box(it) => vec![part(0, format!("(*{})", self.text), it, Access::Move)],
            Ty::Guard(it) => vec![part(0, format!("(*{})", self.text), it, Access::Write)],
            Ty::Array(it, _) => vec![part(0, format!("{}[#]", self.text), it, Access::Write)],
            _ => Vec::new(),
        };
        parts.into_iter().for_each(|part| part.with_parts(all));
        all.push(self);
    }
}

impl Access {
    pub fn at_most(self, limit: Self) -> Self {
        if limit < self { limit } else { self }
    }
}

impl Generator {
    /// A variable that owns its value if `access` is `Move`, and is a reference otherwise.
    pub fn declare(&mut self, ty: &Ty, access: Access) -> String {
        let name = self.name("v");
        let text = if access == Access::Move { name.clone() } else { format!("(*{name})") };
        self.variables.push(Variable { text, ty: ty.clone(), access });
        name
    }

    pub fn whole(&self, variable: usize) -> Place {
        let Variable { text, ty, access } = &self.variables[variable];
        Place { variable, path: Vec::new(), text: text.clone(), ty: ty.clone(), access: *access }
    }

    pub fn is_intact(&self, place: &Place) -> bool {
        !self.moved.iter().any(|moved| moved.overlaps(place))
    }

    /// Some place that holds a value and allows `access`.
    pub fn place(&mut self, access: Access, wanted: impl Fn(&Ty) -> bool) -> Option<Place> {
        let mut all = Vec::new();
        (0..self.variables.len()).for_each(|variable| self.whole(variable).with_parts(&mut all));
        all.retain(|it| it.access >= access && wanted(&it.ty) && self.is_intact(it));
        let mut place = self.random.pick_any(&all)?;
        self.mentions.push(place.variable);
        while place.text.contains('#') {
            let index = match self.random.below(40) {
                0 => format!("l.at({}, 1)", self.event()),
                1..20 => format!("l.at({}, 0)", self.event()),
                _ => "0".into(),
            };
            place.text = place.text.replacen('#', &index, 1);
        }
        Some(place)
    }

    pub fn consume(&mut self, place: &Place) {
        if !place.ty.is_copy() {
            self.moved.push(place.clone());
            self.history.push(place.clone());
        }
    }

    /// Runs `build` while these variables allow no more than `limit`.
    pub fn limited<T>(
        &mut self,
        variables: impl IntoIterator<Item = usize>,
        limit: Access,
        build: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let before: Vec<_> =
            variables.into_iter().map(|it| (it, self.variables[it].access)).collect();
        before.iter().for_each(|(it, access)| self.variables[*it].access = access.at_most(limit));
        let result = build(self);
        before.iter().for_each(|(it, access)| self.variables[*it].access = *access);
        result
    }

    /// Runs `build` while `place` is borrowed for `access`.
    pub fn borrowing<T>(
        &mut self,
        place: &Place,
        access: Access,
        build: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let limit = if access == Access::Read { Access::Read } else { Access::None };
        self.limited([place.variable], limit, build)
    }

    /// Variables that `build` declares end with it. It may be skipped or left early, so what it
    /// moves counts as moved, and what it initialises does not count as initialised.
    pub fn scoped<T>(&mut self, build: impl FnOnce(&mut Self) -> T) -> T {
        let (count, moved, start) = (self.variables.len(), self.moved.clone(), self.history.len());
        let result = build(self);
        self.variables.truncate(count);
        self.history.retain(|place| place.variable < count);
        self.mentions.retain(|variable| *variable < count);
        self.moved = [&moved[..], &self.history[start..]].concat();
        result
    }
}
