//! Patterns. `access` says how they bind: by value for `Move`, and otherwise by reference.

use crate::generator::Generator;
use crate::scope::Access;
use crate::types::{Int, Ty};

impl Generator {
    fn binding(&mut self, ty: &Ty, access: Access) -> String {
        let name = self.declare(ty, access);
        if access == Access::Move { format!("mut {name}") } else { name }
    }

    pub fn irrefutable(&mut self, ty: &Ty) -> String {
        match self.random.pick_any(&ty.patterns()) {
            Some(form) if !ty.is_enum() && self.random.chance(60) => {
                form.fill(form.fields.iter().map(|field| self.irrefutable(field)))
            }
            _ if self.random.chance(20) => "_".into(),
            _ if self.random.chance(12) => format!("ref {}", self.declare(ty, Access::Read)),
            _ => self.binding(ty, Access::Move),
        }
    }

    fn range(&mut self, int: Int) -> String {
        let low = self.random.below(4);
        match self.random.below(5) {
            0 => format!("{low}..={}", low + self.random.below(3)),
            1 => format!("{low}.."),
            2 => format!("{int}::MIN..{}", low + 1),
            3 => format!("({low} | {})", int.literal(&mut self.random)),
            _ => int.literal(&mut self.random),
        }
    }

    /// One that may fail.
    pub fn pattern(&mut self, ty: &Ty, access: Access) -> String {
        match (ty, self.random.pick_any(&ty.patterns())) {
            (Ty::Int(int), _) if self.random.chance(25) => {
                format!("{} @ ({})", self.binding(ty, access), self.range(*int))
            }
            (Ty::Int(int), _) if self.random.chance(50) => format!("({})", self.range(*int)),
            (_, Some(_)) if self.random.chance(20) => self.alternatives(ty, access),
            (_, Some(form)) if self.random.chance(85) => {
                form.fill(form.fields.iter().map(|field| self.pattern(field, access)))
            }
            _ if self.random.chance(30) => "_".into(),
            _ => self.binding(ty, access),
        }
    }

    /// Two patterns that bind the same variable, perhaps at different places.
    fn alternatives(&mut self, ty: &Ty, access: Access) -> String {
        let mut all = holes(ty);
        let (first, part) = self.random.pick(&all);
        all.retain(|(_, other)| *other == part);
        let (second, name) = (self.random.pick(&all).0, self.binding(&part, access));
        format!("({first} | {second})").replace('$', &name)
    }

    /// A pattern, perhaps with a guard.
    pub fn arm(&mut self, ty: &Ty, access: Access) -> String {
        let pattern = self.pattern(ty, access);
        if self.random.chance(60) {
            return pattern;
        }
        let guard = self.limited(0..self.variables.len(), Access::Read, |it| it.expr(&Ty::Bool));
        format!("{pattern} if {guard}")
    }
}

/// For each part of a value: a pattern with `$` there and `_` elsewhere, and the part's type.
fn holes(ty: &Ty) -> Vec<(String, Ty)> {
    let mut all = vec![("$".to_string(), ty.clone())];
    for form in ty.patterns() {
        for (position, field) in form.fields.iter().enumerate() {
            for (inner, part) in holes(field) {
                let each = |index| if index == position { inner.clone() } else { "_".into() };
                all.push((form.fill((0..form.fields.len()).map(each)), part));
            }
        }
    }
    all
}
