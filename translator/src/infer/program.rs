//! What this stage makes: a typed body for each item that is asked about.

use std::rc::{Rc, Weak};

use num_bigint::BigInt;

use super::{Body, Inference};
use crate::diagnostic::Result;
use crate::resolve::{DefId, Items, ScopeId};
use crate::types::{BodyQuestions, DeclaredProgram, Head, Known, Memo, Ty};

pub struct TypedProgram {
    declared: DeclaredProgram,
    bodies: Memo<DefId, Rc<Body>>,
}

impl std::ops::Deref for TypedProgram {
    type Target = DeclaredProgram;

    fn deref(&self) -> &DeclaredProgram {
        &self.declared
    }
}

impl TypedProgram {
    pub fn new(items: Items, pointer_bits: u32) -> Result<Rc<Self>> {
        let known = Known::find(&items)?;
        Ok(Rc::new_cyclic(|this: &Weak<Self>| Self {
            declared: DeclaredProgram::new(items, known, pointer_bits, this.clone()),
            bodies: Memo::default(),
        }))
    }

    /// The body, if something has asked for it.
    pub fn reached_body(&self, id: DefId) -> Option<Rc<Body>> {
        self.bodies.known(&id)
    }

    /// `None` for a body that is needed to infer itself.
    pub fn body(&self, id: DefId) -> Option<Rc<Body>> {
        self.bodies.get(&id, || Rc::new(Inference::new(self, id).item()))
    }
}

impl BodyQuestions for TypedProgram {
    fn constant(&self, owner: DefId, scope: ScopeId, expr: &syn::Expr, ty: Ty) -> Option<BigInt> {
        self.constant_expression(owner, scope, expr, ty)
    }

    /// It has only the traits that the function names.
    fn revealed(&self, function: DefId) -> Ty {
        let (known, scope) = (&self.known, self[function].scope);
        let bounds = self.returned_closure(function).into_iter().flat_map(|it| &it.bounds);
        let traits: Vec<DefId> = (bounds.filter_map(|bound| match bound {
            syn::TypeParamBound::Trait(it) => self.trait_named(scope, &it.path).ok(),
            _ => None,
        }))
        .collect();
        let level = |ladder: [DefId; 2]| {
            let highest = ladder.iter().rposition(|id| traits.contains(id));
            Ty::from(Head::Const(highest.map_or(0, |index| index + 1).into()))
        };
        let (calls, copies) = ([known.fn_mut, known.fn_shared], [known.clone, known.copy]);
        let is_modelled =
            |id: &DefId| *id == known.fn_once || calls.contains(id) || copies.contains(id);
        match self.body(function) {
            Some(body) if body.errors.is_empty() && traits.iter().all(is_modelled) => Ty::new(
                Head::Adt(known.opaque),
                [body.value.ty.clone(), level(calls), level(copies)],
            ),
            _ => Ty::unknown(format!("impl Fn`, returned by `{}", self[function].name)),
        }
    }
}
