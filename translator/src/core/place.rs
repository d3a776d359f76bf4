//! Place expressions, and how long the temporaries in them live.

use super::builder::Builder;
use super::{Callee, Constant, LocalKind, Place, Statement, Step, sides};
use crate::infer::{BinaryOp, Expr, ExprKind, Pattern, PatternKind};
use crate::resolve::DefKind;
use crate::types::{Head, Ty};

/// The scope of the `let` that extends a temporary's life, if one does.
pub(super) type Extension = Option<usize>;

/// Whether `let pattern = value` keeps `value` alive.
pub(super) fn extends(pattern: &Pattern) -> bool {
    match pattern.kind {
        PatternKind::Bind { by_ref, .. } => by_ref,
        PatternKind::Deref(_) => false,
        _ => pattern.children().into_iter().any(extends),
    }
}

impl Builder<'_> {
    /// A field of a struct, a tuple or a closure, or of an enum that is known to be this variant.
    pub fn field(&self, base: &Place, variant: usize, index: usize) -> Place {
        let types = self.program.field_types(&base.ty, variant, self.owner);
        let variants = base.ty.adt().map_or(1, |adt| self.program.variants(adt).len());
        let step = Step::Field { owner: base.ty.clone(), variant, index, count: types.len() };
        let steps = base
            .steps
            .iter()
            .cloned()
            .chain(sides(variant, variants).map(Step::Side))
            .chain([step])
            .collect();
        Place {
            local: base.local,
            steps,
            ty: types.get(index).cloned().unwrap_or_else(|| Head::Error.into()),
        }
    }

    pub fn length(&mut self, array: &Ty) -> super::Local {
        let length = match &array.args[1].head {
            Head::Const(length) => Constant::Int(length.clone()),
            _ => Constant::Parameter(array.args[1].clone()),
        };
        self.constant(self.program.usize(), length)
    }

    /// The target of the pointer in `pointer`, which is read now.
    pub fn follow(&mut self, pointer: &Place) -> Place {
        if pointer.ty.adt().is_some() {
            return self.target_of(pointer);
        }
        let value = self.copy(pointer);
        let held = self.hold(value);
        self.target_of(&held)
    }

    pub fn place(&mut self, expr: &Expr) -> Place {
        self.place_within(expr, None, None)
    }

    /// `lives` extends the temporary at the root of the place, and `inner` the borrows inside it.
    pub fn place_within(&mut self, expr: &Expr, lives: Extension, inner: Extension) -> Place {
        match &expr.kind {
            ExprKind::Variable(variable) => self.variable_place(*variable),
            ExprKind::Field(base, index) => {
                let base = self.place_within(base, lives, None);
                self.field(&base, 0, *index)
            }
            ExprKind::Deref(pointer) => {
                let pointer = self.place_within(pointer, lives, lives.or(inner));
                self.follow(&pointer)
            }
            ExprKind::Through { pointer, mutable } => {
                let (pointer, known) =
                    (self.place_within(pointer, lives, inner), &self.program.known);
                let (method, address) = (
                    if *mutable { known.deref_mut_method } else { known.deref_method },
                    self.address(&pointer),
                );
                let reference = self.call(method, [pointer.ty].into(), vec![address]);
                let held = self.hold(reference);
                self.target_of(&held)
            }
            ExprKind::Index(base, index) => {
                let base = self.place_within(base, lives, None);
                let index = self.value(index);
                let length = self.length(&base.ty);
                let position = self.invoke(
                    self.program.usize(),
                    Callee::library("below", []),
                    vec![length, index],
                );
                let (position, element) = (self.hold(position).local, self.ty(&expr.ty));
                base.then(Step::Index { position, element: element.clone() }, element)
            }
            _ => {
                let value = self.value_within(expr, inner);
                self.hold_in(lives.unwrap_or_else(|| self.temporary_scope()), value)
            }
        }
    }

    /// The place that a `&` borrows.
    pub fn borrowed(
        &mut self,
        place: &Expr,
        is_shared: bool,
        written: bool,
        extension: Extension,
    ) -> Place {
        let mut root = place;
        while let ExprKind::Field(base, _) | ExprKind::Index(base, _) = &root.kind {
            root = base;
        }
        let in_constant = matches!(self.program[self.frame().def].kind, DefKind::Const(..));
        if !root.is_place() && (in_constant || (is_shared && self.is_promoted(root))) {
            // It is `'static`: neither dropped nor freed.
            let place = self.place(place);
            self.locals[place.local.0].kind = LocalKind::Static;
            if self.needs_drop(&self.type_of(place.local)) {
                self.emit(Statement::Moved(self.whole(place.local)));
            }
            return place;
        }
        // A coercion's own borrow extends nothing, but lets the one that is written do so.
        self.place_within(place, extension.filter(|_| written), extension)
    }

    /// Whether rustc makes a constant of `&expr`.
    fn is_promoted(&self, expr: &Expr) -> bool {
        let (program, owner, ty) = (self.program, self.owner, self.ty(&expr.ty));
        let all = |parts: &[Expr]| parts.iter().all(|part| self.is_promoted(part));
        match &expr.kind {
            ExprKind::Int(_) | ExprKind::Bool(_) | ExprKind::Parameter(_) | ExprKind::Item => true,
            ExprKind::Const(..) => {
                !self.needs_drop(&ty)
                    && !program.contains(&ty, owner, &|part| program.is_interior(part))
            }
            ExprKind::Tuple(parts) | ExprKind::Array(parts) => all(parts),
            ExprKind::Construct { fields, rest: None, .. } => {
                program.drop_impl(&ty).is_none()
                    && fields.iter().all(|(_, field)| self.is_promoted(field))
            }
            ExprKind::Repeat(inner) | ExprKind::Unary(_, inner) | ExprKind::Cast(inner) => {
                self.is_promoted(inner)
            }
            ExprKind::Borrow { place, .. } => {
                ty.head == Head::Ref { mutable: false } && self.is_promoted(place)
            }
            ExprKind::Binary(BinaryOp::Div | BinaryOp::Rem, _, right)
                if !matches!(right.kind, ExprKind::Int(_)) =>
            {
                false
            }
            ExprKind::Binary(_, left, right) => {
                left.ty.int().is_some() && self.is_promoted(left) && self.is_promoted(right)
            }
            _ => false,
        }
    }
}
