//! What an item's bounds ask of its type arguments, and what follows from that.

use std::rc::Rc;

use super::signature::where_bounds;
use super::{DeclaredProgram, Head, Predicate, Ty, TypeScope};
use crate::resolve::{DefId, DefKind};

/// Bounds on associated types can go on for ever, and multiply at each level.
const DEEPEST: usize = 3;
const LARGEST: usize = 12;

fn depth(ty: &Ty) -> usize {
    if let Head::Projection(_) = ty.head { 1 + depth(&ty.args[0]) } else { 0 }
}

impl DeclaredProgram {
    /// What must hold of the type arguments, those of the parent included.
    pub fn predicates(&self, id: DefId) -> Rc<[Predicate]> {
        let find = || {
            let mut all =
                self[id].parent.map(|parent| self.predicates(parent).to_vec()).unwrap_or_default();
            if self.is_trait(id) {
                all.push(Predicate::Trait(id, self.identity(id)));
            }
            let (generics, mut scope) = (self.generics(id), TypeScope::of(self, id));
            for (index, parameter) in
                generics.parameters.iter().enumerate().skip(generics.inherited)
            {
                parameter
                    .bounds
                    .iter()
                    .for_each(|bound| scope.bound(&Head::Param(index).into(), bound, &mut all));
            }
            for predicate in where_bounds(self[id].generics) {
                let bounded = scope.lower(&predicate.bounded_ty);
                if !matches!(bounded.head, Head::Param(index) if index >= generics.inherited) {
                    predicate
                        .bounds
                        .iter()
                        .for_each(|bound| scope.bound(&bounded, bound, &mut all));
                }
            }
            all.into()
        };
        self.predicates.get(&id, find).unwrap_or_default()
    }

    /// What the body of `id` may assume: its predicates with all that they imply.
    pub fn environment(&self, id: DefId) -> Rc<[Predicate]> {
        self.environments.get(&id, || self.elaborated(&self.predicates(id))).unwrap_or_default()
    }

    /// The environment, with what is declared of `ty` if that is a generic associated type.
    pub fn environment_for(&self, ty: &Ty, owner: DefId) -> Rc<[Predicate]> {
        match ty.head {
            Head::Projection(member) if self.is_generic_member(member) => {
                let declared = self.declared_bounds(member).into_iter();
                let own: Vec<Predicate> = declared.map(|it| it.substitute(&ty.args)).collect();
                [self.environment(owner), self.elaborated(&own)].concat().into()
            }
            _ => self.environment(owner),
        }
    }

    fn elaborated(&self, predicates: &[Predicate]) -> Rc<[Predicate]> {
        let mut all: Vec<Predicate> = Vec::new();
        let mut pending: Vec<Predicate> = predicates.iter().rev().cloned().collect();
        while let Some(predicate) = pending.pop() {
            if all.contains(&predicate) {
                continue;
            }
            if let Predicate::Trait(interface, args) = &predicate
                && !args[0].exceeds(LARGEST)
                && depth(&args[0]) <= DEEPEST
            {
                pending.extend(self.implied(*interface).iter().map(|it| it.substitute(args)));
            }
            all.push(predicate);
        }
        all.into()
    }

    /// The supertraits, and the bounds of the associated types.
    fn implied(&self, interface: DefId) -> Vec<Predicate> {
        let about_self = |predicate: &&Predicate| match predicate {
            Predicate::Trait(_, args) => args[0].head == Head::Param(0),
            Predicate::Foreign(ty, _) => ty.head == Head::Param(0),
            Predicate::Equal(projection, _) => projection.args[0].head == Head::Param(0),
        };
        let members = self[interface].members.iter().filter(|it| !self.is_generic_member(**it));
        let of_members = members.flat_map(|member| self.declared_bounds(*member));
        self.predicates(interface).iter().filter(about_self).cloned().chain(of_members).collect()
    }

    fn is_generic_member(&self, member: DefId) -> bool {
        let generics = self.generics(member);
        generics.parameters.len() > generics.inherited
    }

    fn declared_bounds(&self, member: DefId) -> Vec<Predicate> {
        let DefKind::Alias(_, bounds) = &self[member].kind else { return Vec::new() };
        let (projection, mut all) =
            (Ty::applied(Head::Projection(member), self.identity(member)), Vec::new());
        bounds
            .iter()
            .for_each(|bound| TypeScope::of(self, member).bound(&projection, bound, &mut all));
        all
    }
}
