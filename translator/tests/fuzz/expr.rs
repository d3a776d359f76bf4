//! Expressions of any type. Each has its type without help from its context, and can stand as an
//! operand or a receiver.

use crate::generator::{Exit, Generator};
use crate::scope::Access;
use crate::types::Ty;

impl Generator {
    pub fn expr(&mut self, ty: &Ty) -> String {
        let access = if ty.is_copy() { Access::Read } else { Access::Move };
        if self.random.chance(50)
            && let Some(place) = self.place(access, |it| it == ty)
        {
            self.consume(&place);
            return place.text;
        }
        self.value(ty)
    }

    /// Not a variable's place, so borrowing it or matching on it makes a temporary.
    pub fn value(&mut self, ty: &Ty) -> String {
        if self.random.chance(35) || !self.spend() {
            return self.construct(ty);
        }
        let special = match (self.random.below(10), ty) {
            (0..6, Ty::Int(int)) => Some(self.integer(*int)),
            (0..7, Ty::Bool) => Some(self.boolean()),
            (0..4, Ty::Option(inner)) => Some(self.option(inner)),
            (9, _) => Some(self.macro_call(ty)),
            (_, _) if self.random.chance(45) => Some(self.control(ty)),
            _ => self.call(ty),
        };
        special.unwrap_or_else(|| self.projection(ty))
    }

    pub fn construct(&mut self, ty: &Ty) -> String {
        match ty {
            Ty::Int(int) if self.random.chance(50) => {
                format!("({}{int})", int.literal(&mut self.random))
            }
            Ty::Int(int) => {
                format!("l.at::<{int}>({}, {})", self.event(), int.literal(&mut self.random))
            }
            Ty::Bool => format!("l.at({}, {})", self.event(), self.random.chance(50)),
            Ty::Mark => format!("l.mark({})", self.event()),
            Ty::Atomic(int) | Ty::Cell(int) => format!("<{ty}>::new({})", self.inferred(*int)),
            Ty::Box(inner) => format!("Box::new({})", self.expr(inner)),
            Ty::Guard(inner) => format!("Guard({}, {})", self.expr(inner), self.expr(&Ty::Mark)),
            Ty::Array(inner, length) if inner.is_copy() && self.random.chance(30) => {
                format!("[{}; {length}]", self.expr(inner))
            }
            Ty::Pair(both) if self.random.chance(25) && self.spend() => {
                let second = self.expr(&both[1]);
                format!("(Pair {{ second: {second}, ..{} }})", self.value(ty))
            }
            _ => {
                let form = self.random.pick(&ty.forms());
                let text = form.fill(form.fields.iter().map(|field| self.expr(field)));
                match ty {
                    Ty::Option(_) if !form.fields.is_empty() => text,
                    _ if ty.is_enum() => format!("l.at::<{ty}>({}, {text})", self.event()),
                    _ => format!("({text})"),
                }
            }
        }
    }

    /// A part of a temporary, the rest of which is dropped later.
    fn projection(&mut self, ty: &Ty) -> String {
        let (boxed, other) = (Box::new(ty.clone()), Ty::any(&mut self.random, 0));
        match self.random.below(if ty.is_copy() { 5 } else { 3 }) {
            0 => format!("{}.0", self.value(&Ty::Tuple(Box::new([*boxed, other])))),
            1 => format!("{}.second", self.value(&Ty::Pair(Box::new([other, *boxed])))),
            2 => format!("(*{})", self.value(&Ty::Box(boxed))),
            3 => format!("(*{})", self.value(&Ty::Guard(boxed))),
            _ => format!("{}[{} as usize]", self.value(&Ty::Array(boxed, 2)), self.expr(&Ty::Bool)),
        }
    }

    fn call(&mut self, ty: &Ty) -> Option<String> {
        Some(match self.random.below(10) {
            0 => format!("l.at({}, {})", self.event(), self.expr(ty)),
            1 => format!("choose({}, {}, {})", self.expr(&Ty::Bool), self.expr(ty), self.expr(ty)),
            2 | 3 => {
                let place = self.place(Access::Write, |it| it == ty)?;
                let value = self.borrowing(&place, Access::Write, |this| this.expr(ty));
                format!("mem::replace(&mut {}, {value})", place.text)
            }
            4 if ty.is_comparable() => {
                format!("Clone::clone(&{})", self.place(Access::Read, |it| it == ty)?.text)
            }
            5 => format!("{}.unwrap_or({})", self.expr(&ty.optional()), self.expr(ty)),
            6 => {
                let input = self.ty();
                let (subject, default) = (self.expr(&input.optional()), self.expr(ty));
                format!("{subject}.map_or({default}, {})", self.closure(&input, ty).text)
            }
            7 => {
                let input = self.ty();
                format!("once({}, {})", self.expr(&input), self.closure(&input, ty).text)
            }
            _ if matches!(self.exits[0], Exit::Return(Ty::Option(_))) => {
                format!("{}?", self.expr(&ty.optional()))
            }
            _ => return None,
        })
    }

    fn option(&mut self, inner: &Ty) -> String {
        let ty = inner.optional();
        match self.random.below(7) {
            0 | 1 if let Some(place) = self.place(Access::Write, |it| *it == ty) => {
                format!("Option::take(&mut {})", place.text)
            }
            2 => {
                let method = self.random.pick(&["or", "xor", "and"]);
                format!("{}.{method}({})", self.expr(&ty), self.expr(&ty))
            }
            3 => format!("{}.then_some({})", self.expr(&Ty::Bool), self.expr(inner)),
            4 => {
                let result = Ty::Result(Box::new([inner.clone(), Ty::Mark]));
                format!("{}.ok()", self.expr(&result))
            }
            _ => {
                let (input, (method, output)) =
                    (self.ty(), self.random.pick(&[("map", inner), ("and_then", &ty)]));
                let subject = self.expr(&input.optional());
                format!("{subject}.{method}({})", self.closure(&input, output).text)
            }
        }
    }
}
