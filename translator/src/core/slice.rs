//! Wide pointers, and the patterns that look at slices.

use super::builder::{Builder, Exit};
use super::{Constant, Local, Operation, Place, Rvalue, Step};
use crate::infer::BinaryOp;
use crate::types::{Head, Ty};

impl Builder<'_> {
    /// Of an array, or of the slice that the place is or ends in.
    pub fn length(&mut self, place: &Place) -> Local {
        if !self.program.is_unsized(&place.ty) {
            return self.array_length(&place.ty);
        }
        // Only a pointer leads to such a place, and it has the length.
        let last = place.steps.iter().rposition(|step| matches!(step, Step::Deref { .. }));
        let steps = place.steps[..last.unwrap_or(0)].to_vec();
        let pointer =
            self.copy(&Place { local: place.local, steps, ty: place.ty.clone().pointer() });
        self.half(pointer, 1)
    }

    pub fn array_length(&mut self, array: &Ty) -> Local {
        let length = match &array.args[1].head {
            Head::Const(length) => Constant::Int(length.clone()),
            _ => Constant::Parameter(array.args[1].clone()),
        };
        self.constant(self.program.usize(), length)
    }

    /// The address or the length in a wide pointer.
    pub fn half(&mut self, wide: Local, index: usize) -> Local {
        let held = self.hold(wide);
        self.copy(&self.field(&held, 0, index))
    }

    /// A reference or a raw pointer of type `ty`.
    pub fn pointer_to(&mut self, place: &Place, ty: Ty) -> Local {
        if !self.program.is_unsized(&place.ty) {
            return self.compute(ty, Rvalue::Address(place.clone()));
        }
        let address = self.compute(Ty::unit().pointer(), Rvalue::Address(place.clone()));
        let length = self.length(place);
        self.apply(ty, Operation::Tuple, vec![address, length])
    }

    /// Pairs a pointer to an array, or to a struct that ends in one, with the array's length.
    pub fn unsize(&mut self, pointer: Local, target: Ty) -> Local {
        let array = self.program.tail(&self.type_of(pointer).args[0]);
        if target.adt() == Some(self.program.known.arc) {
            return self.refuse("an `Arc` of a slice", "use an `Arc` of a boxed slice");
        }
        let (address, length) =
            (self.reinterpreted(pointer, Ty::unit().pointer()), self.array_length(&array));
        self.apply(target, Operation::Tuple, vec![address, length])
    }

    /// The places of a pattern's `count` parts, of which the one at `rest` has its type with it.
    pub fn sequence_parts(
        &mut self,
        subject: &Place,
        count: usize,
        rest: Option<(usize, Ty)>,
        failed: Option<Exit>,
    ) -> Vec<Place> {
        let (length, usize) = (self.length(subject), self.program.usize());
        let length = self.hold(length);
        let less = |this: &mut Self, amount: usize, op: BinaryOp, ty: Ty| {
            let operands = vec![
                this.copy(&length),
                this.constant(usize.clone(), Constant::Int(amount.into())),
            ];
            this.apply(ty, Operation::Binary(op), operands)
        };
        let single = count - usize::from(rest.is_some());
        if let Some(failed) = failed {
            let fits = less(
                self,
                single,
                if rest.is_some() { BinaryOp::Ge } else { BinaryOp::Eq },
                Ty::bool(),
            );
            self.branch(fits, |_| {}, |this| this.jump(failed));
        }
        let each = |index: usize| {
            let position = match rest {
                Some((at, _)) if index > at => {
                    less(self, count - index, BinaryOp::Sub, usize.clone())
                }
                _ => self.constant(usize.clone(), Constant::Int(index.into())),
            };
            let (position, element) = (self.hold(position).local, subject.ty.args[0].clone());
            let first = subject.then(Step::Index { position, element: element.clone() }, element);
            match &rest {
                Some((at, ty)) if *at == index && ty.head == Head::Slice => {
                    let operands = vec![
                        self.address(&first),
                        less(self, single, BinaryOp::Sub, usize.clone()),
                    ];
                    let wide = self.apply(ty.clone().pointer(), Operation::Tuple, operands);
                    let held = self.hold(wide);
                    self.target_of(&held)
                }
                Some((at, ty)) if *at == index => self.viewed_as(&first, ty.clone()),
                _ => first,
            }
        };
        (0..count).map(each).collect()
    }
}
