//! Casts and `transmute`. The model has no bytes, so each keeps a value's cells as they are.

use num_bigint::BigInt;

use super::builder::Builder;
use super::erased::is_bytes;
use super::{Constant, Local, Operation, Shape, Statement};
use crate::infer::BinaryOp;
use crate::resolve::builtin::Support;
use crate::types::{Head, Ty};

impl Builder<'_> {
    /// The type whose cells and bytes this one is guaranteed to have.
    fn bare(&self, ty: &Ty) -> Ty {
        let (program, owner) = (self.program, self.owner);
        let ty = program.content(ty, owner);
        match (ty.adt(), program.shape(&ty, owner)) {
            (_, Shape::Cells(inner)) => self.bare(&inner),
            (Some(adt), Shape::Scalar) if let Some(int) = program.tag_type(adt) => {
                Head::Int(int).into()
            }
            (Some(adt), Shape::Product(mut fields))
                if program.has_representation(adt, "transparent")
                    && !program.is_specified_type(adt) =>
            {
                fields.retain(|field| !program.is_empty_type(field, owner));
                if let [only] = &fields[..] { self.bare(only) } else { ty }
            }
            _ => ty,
        }
    }

    /// Whether a pointer to one may be read as a pointer to the other.
    fn same_cells(&self, source: &Ty, target: &Ty) -> bool {
        let (source, target) = (self.bare(source), self.bare(target));
        let is_sequence = matches!(source.head, Head::Array | Head::Slice);
        let is_alike =
            is_sequence && source.head == target.head && source.args.get(1) == target.args.get(1);
        source == target
            || (is_alike && self.same_cells(&source.args[0], &target.args[0]))
            || (is_sequence
                && target.head != Head::Slice
                && self.same_cells(&source.args[0], &target))
    }

    /// A pointer to the same cells as another type. The two agree only in memory, and not as
    /// HeapLang values; an offset sees to it that the target is there.
    pub fn reinterpreted(&mut self, pointer: Local, ty: Ty) -> Local {
        let zero = self.constant(self.program.usize(), Constant::Int(0.into()));
        self.apply(ty, Operation::Offset, vec![pointer, zero])
    }

    /// Whether `wide` is `sized` with a slice for its last array.
    fn ends_alike(&self, sized: &Ty, wide: &Ty) -> bool {
        let program = self.program;
        let is_same =
            sized.head == wide.head || (sized.head == Head::Array && wide.head == Head::Slice);
        is_same && program.tail(sized).args[0] == program.tail(wide).args[0]
    }

    fn erases(&self, source: &Ty, target: &Ty) -> bool {
        let other = if is_bytes(source) { target } else { source };
        (is_bytes(source) || is_bytes(target)) && self.erased().as_ref() == Some(&other.args[0])
    }

    /// rustc has checked that the two have one size.
    pub fn transmute(&mut self, value: Local, target: Ty) -> Local {
        let (program, source) = (self.program, self.type_of(value));
        let tag = |ty: &Ty| {
            ty.int().or(ty
                .adt()
                .filter(|_| program.is_plain_enum(ty))
                .and_then(|it| program.tag_type(it)))
        };
        match (tag(&source), tag(&target)) {
            _ if source == target => value,
            (_, Some(_)) if source.head == Head::Bool && target.int().is_some() => {
                self.cast(value, target)
            }
            (Some(_), _) if target.head == Head::Bool => {
                let bit = self.one_of(value, [0.into(), 1.into()]);
                let one = self.constant(source, Constant::Int(1.into()));
                self.apply(target, Operation::Binary(BinaryOp::Eq), vec![bit, one])
            }
            (Some(_), Some(int)) => {
                let number = self.cast(value, Head::Int(int).into());
                let Some(adt) = target.adt() else { return number };
                let variants = 0..program.variants(adt).len();
                let valid =
                    self.one_of(number, variants.filter_map(|it| program.discriminant(adt, it)));
                self.apply(target, Operation::Identity, vec![valid])
            }
            _ if source.is_pointer()
                && target.is_pointer()
                && self.same_cells(&source.args[0], &target.args[0]) =>
            {
                self.exposes(&source.args[0], true);
                let raw = self.cast(value, target.args[0].clone().pointer());
                self.apply(target, Operation::Identity, vec![raw])
            }
            _ if self.same_cells(&source, &target)
                && [&source, &target].iter().all(|it| {
                    !program.contains(it, self.owner, &|part| {
                        program.is_plain_enum(part) || part.adt() == Some(program.known.non_zero)
                    })
                }) =>
            {
                let held = self.hold(value);
                let view = self.viewed_as(&held, target);
                self.emit(Statement::Moved(held));
                self.copy(&view)
            }
            _ => {
                let [source, target] = [source, target].map(|ty| program.show(&ty, self.owner));
                let instead = "the model has no bytes: transmute between integers, enums with a `repr`, and wrappers of one type";
                self.refuse(format_args!("a `transmute` from `{source}` to `{target}`"), instead)
            }
        }
    }

    /// The integer, if it is one of these. Any other is undefined behaviour.
    fn one_of(&mut self, value: Local, valid: impl IntoIterator<Item = BigInt>) -> Local {
        let held = self.hold(value);
        self.block(|this, is_valid| {
            for number in valid {
                let operands =
                    vec![this.copy(&held), this.constant(held.ty.clone(), Constant::Int(number))];
                let is_equal = this.apply(Ty::bool(), Operation::Binary(BinaryOp::Eq), operands);
                this.branch(is_equal, |this| this.jump(is_valid), |_| {});
            }
            this.emit(Statement::Panic);
        });
        self.copy(&held)
    }

    pub fn cast(&mut self, value: Local, target: Ty) -> Local {
        let (program, source) = (self.program, self.type_of(value));
        match (&source.head, &target.head) {
            (Head::Bool, Head::Int(_)) => {
                let result = self.operand(target.clone());
                let set = |this: &mut Self, number: u8| {
                    let number = this.constant(target.clone(), Constant::Int(number.into()));
                    this.store_in(result, number);
                };
                self.branch(value, |this| set(this, 1), |this| set(this, 0));
                result
            }
            (Head::Int(_) | Head::Adt(_), Head::Int(to))
                if source.int().is_some() || program.is_plain_enum(&source) =>
            {
                let variants = |adt| {
                    (0..program.variants(adt).len())
                        .map(move |variant| program.discriminant(adt, variant))
                };
                let fits = match source.adt() {
                    Some(adt) => {
                        variants(adt).all(|value| value.is_some_and(|value| to.contains(&value)))
                    }
                    None => source
                        .int()
                        .is_some_and(|from| to.contains(&from.min()) && to.contains(&from.max())),
                };
                let same = self.apply(target.clone(), Operation::Identity, vec![value]);
                if fits { same } else { self.ranged(Support::Wrap, target, same) }
            }
            _ if !target.args.is_empty()
                && !source.args.is_empty()
                && program.is_unsized(&target.args[0])
                && program.tail(&source.args[0]).head == Head::Array
                && self.ends_alike(&source.args[0], &target.args[0]) =>
            {
                if source.is_ref() && !target.is_ref() {
                    self.exposes(&source.args[0], true);
                }
                self.unsize(value, target)
            }
            (Head::Ref { .. } | Head::Ptr { .. }, Head::Ptr { .. })
                if self.same_cells(&source.args[0], &target.args[0])
                    || self.erases(&source, &target) =>
            {
                if source.is_ref() {
                    self.exposes(&source.args[0], true);
                }
                if program.is_wide(&source) {
                    let kept = if program.is_wide(&target) { value } else { self.half(value, 0) };
                    return self.apply(target, Operation::Identity, vec![kept]);
                }
                let content = |pointer: &Ty| program.content(&pointer.args[0], self.owner);
                match content(&source) == content(&target) {
                    true => self.apply(target, Operation::Identity, vec![value]),
                    false => self.reinterpreted(value, target),
                }
            }
            _ if source == target || source.head == Head::Never => value,
            _ if let Some((function, pointee)) = self.address_cast(&source, &target) => {
                let result = self.call(function, [pointee].into(), vec![value]);
                self.apply(target, Operation::Identity, vec![result])
            }
            _ => {
                let what = format!(
                    "a cast from `{}` to `{}`",
                    program.show(&source, self.owner),
                    program.show(&target, self.owner)
                );
                let instead = "the model has no bytes: keep a pointer at its type, or in a `usize`";
                let nothing = self.refuse(what, instead);
                self.apply(target, Operation::Identity, vec![nothing])
            }
        }
    }
}
