//! The places that a call or a change of representation leads to: `Index`, and fields of unions.

use super::builder::Builder;
use super::{Note, Place, Statement};
use crate::infer::{Expr, Selector};
use crate::types::Ty;

impl Builder<'_> {
    pub fn part(&mut self, whole: &Place, selector: &Selector, mutable: bool) -> Place {
        match selector {
            Selector::Key(key) => self.indexed(whole, key, mutable),
            Selector::Member(index) => self.member(whole, *index, mutable),
        }
    }

    fn indexed(&mut self, whole: &Place, key: &Expr, mutable: bool) -> Place {
        let known = &self.program.known;
        let method = if mutable { known.index_mut_method } else { known.index_method };
        let (args, address) = ([whole.ty.clone(), self.ty(&key.ty)].into(), self.address(whole));
        let key = self.value(key);
        let reference = self.call(method, args, vec![address, key]);
        let held = self.hold(reference);
        self.target_of(&held)
    }

    /// A field that may be changed leaves the others uninitialised, so no value is read as another type.
    fn member(&mut self, union: &Place, index: usize, mutable: bool) -> Place {
        let (program, owner) = (self.program, self.owner);
        let others = self.overlapping(&union.ty, index);
        if !others.is_empty() {
            self.emit(Statement::Note(Note::Stricter(
                "it may read a union's field after writing another",
            )));
            if program.contains(&union.ty, owner, &|part| program.is_interior(part)) {
                self.refuse(
                    "a union of several fields with a cell or an atomic among them",
                    "use an enum",
                );
            }
        }
        for other in others.into_iter().filter(|_| mutable) {
            let other = self.field(union, 0, other);
            let nothing = self.call(program.known.maybe_nothing, other.ty.args.clone(), Vec::new());
            self.store(other, nothing);
        }
        let cells = self.field(union, 0, index);
        self.viewed_as(&cells, cells.ty.args[0].clone())
    }

    /// The other fields of a union that share memory with this one.
    pub fn overlapping(&self, union: &Ty, index: usize) -> Vec<usize> {
        let fields = self.program.field_types(union, 0, self.owner);
        let has_cells = |field: &usize| !self.program.is_empty_type(&fields[*field], self.owner);
        (0..fields.len())
            .filter(|other| *other != index && has_cells(other) && has_cells(&index))
            .collect()
    }

    /// The same cells as another type.
    pub fn viewed_as(&mut self, place: &Place, ty: Ty) -> Place {
        let address = self.address(place);
        let address = self.reinterpreted(address, ty.pointer());
        let held = self.hold(address);
        self.target_of(&held)
    }
}
