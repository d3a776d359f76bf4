//! What a value can lead to, and what is dropped with it.

use std::collections::{BTreeMap, BTreeSet};

use super::Shape;
use crate::core::Program;
use crate::infer::Body;
use crate::resolve::DefId;
use crate::types::{Head, Ty};

/// A type that holds itself at other arguments has instances without end.
const MOST_INSTANCES: usize = 16;

impl Program {
    /// The types that values of `roots` hold or point to, `roots` included. `opens` says whose
    /// fields to look at.
    pub fn reachable(&self, roots: &[Ty], owner: DefId, opens: impl Fn(DefId) -> bool) -> Vec<Ty> {
        let (mut found, mut pending) = (BTreeSet::new(), roots.to_vec());
        let mut instances: BTreeMap<DefId, usize> = BTreeMap::new();
        while let Some(ty) = pending.pop() {
            if ty.adt() == Some(self.known.phantom) || !found.insert(ty.clone()) {
                continue;
            }
            pending.extend(ty.args.iter().cloned());
            let variants = match ty.head {
                Head::Adt(adt) if !self.is_model(adt) && opens(adt) => {
                    let count = instances.entry(adt).or_default();
                    *count += 1;
                    if *count <= MOST_INSTANCES { self.variants(adt).len() } else { 0 }
                }
                Head::Closure(_) => 1,
                _ => 0,
            };
            pending.extend((0..variants).flat_map(|index| self.field_types(&ty, index, owner)));
        }
        found.into_iter().collect()
    }

    /// Whether a value of `ty` can lead to one of this struct or enum.
    pub fn leads_to(&self, ty: &Ty, adt: DefId, owner: DefId) -> bool {
        let all = self.reachable(std::slice::from_ref(ty), owner, |_| true);
        all.iter().any(|part| part.adt() == Some(adt))
    }

    /// The same without what a handle borrows, which its statements account for.
    pub fn leads_past_handles_to(&self, ty: &Ty, adt: DefId, owner: DefId) -> bool {
        let opens = |inner: DefId| self[inner].annotations.handle.is_none();
        self.reachable(std::slice::from_ref(ty), owner, opens)
            .iter()
            .any(|it| it.adt() == Some(adt))
    }

    /// The target of a pointer that the borrow checker does not follow.
    pub fn raw_target<'t>(&self, ty: &'t Ty) -> Option<&'t Ty> {
        let is_raw = |adt: DefId| self[adt].model.is_raw;
        (matches!(ty.head, Head::Ptr { .. }) || ty.adt().is_some_and(is_raw)).then(|| &ty.args[0])
    }

    /// The parts of a value that a drop of it runs the user's code for: types with an `impl Drop`,
    /// and type parameters.
    pub fn dropped_parts(&self, ty: &Ty, owner: DefId) -> Vec<Ty> {
        let (mut seen, mut pending, mut found) = (BTreeSet::new(), vec![ty.clone()], Vec::new());
        while let Some(ty) = pending.pop() {
            let is_new = seen.len() < MOST_INSTANCES.pow(3) && seen.insert(ty.clone());
            if !is_new || !self.needs_drop(&ty, owner) {
                continue;
            }
            let has_impl = self.drop_impl(&ty).is_some() || ty.adt() == Some(self.known.boxed);
            if ty.is_foreign() || (has_impl && ty.adt().is_some_and(|adt| self.is_model(adt))) {
                pending.extend(ty.args.iter().cloned());
            } else if has_impl || ty.is_abstract() {
                found.push(ty.clone());
            }
            pending.extend(match self.shape(&ty, owner) {
                Shape::Product(fields) => fields,
                Shape::Sum(variants) => variants.concat(),
                Shape::Array(element, _) | Shape::Slice(element) => vec![element],
                Shape::Scalar | Shape::Cells(_) | Shape::Abstract => Vec::new(),
            });
        }
        found
    }

    /// The `drop` methods of the user's that a drop of this type runs.
    pub fn destructors(&self, ty: &Ty, owner: DefId) -> Vec<DefId> {
        let parts = self.dropped_parts(ty, owner);
        parts.iter().filter_map(|part| self.member(self.drop_impl(part)?, "drop")).collect()
    }

    /// The types of a body's values, and all that they lead to.
    pub fn types_in(&self, body: &Body, owner: DefId) -> Vec<Ty> {
        let mut own: BTreeSet<Ty> = body.parameters.iter().map(|it| it.ty.clone()).collect();
        body.each(|expr| _ = own.insert(expr.ty.clone()));
        self.reachable(&Vec::from_iter(own), owner, |_| true)
    }
}
