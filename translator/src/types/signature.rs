//! Generics, bounds, signatures and fields, lowered when first asked for.

use std::rc::Rc;

use rustc_hash::FxHashMap;
use syn::visit::{self, Visit};
use syn::{FnArg, GenericParam, ReceiverKind, ReturnType, TypeParamBound, WherePredicate};

use super::{Args, DeclaredProgram, Head, Ty, TypeScope};
use crate::resolve::{DefId, DefKind, Visibility, name};

#[derive(Clone)]
pub struct Parameter {
    pub name: String,
    /// The type of a const parameter.
    pub constant: Option<&'static syn::Type>,
    pub default: Option<&'static syn::Type>,
    pub default_value: Option<&'static syn::Expr>,
    /// The `impl Trait` that stands for it.
    pub anonymous: Option<&'static syn::TypeImplTrait>,
    /// As written, with those of the `where` clauses.
    pub bounds: Vec<&'static TypeParamBound>,
}

/// The parent's parameters come first; a trait's first is `Self`.
#[derive(Default)]
pub struct Generics {
    pub parameters: Vec<Parameter>,
    pub inherited: usize,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Predicate {
    /// The first argument implements the trait.
    Trait(DefId, Args),
    /// A projection is this type.
    Equal(Ty, Ty),
    /// A bound by a trait that has no model.
    Foreign(Ty, Rc<str>),
}

impl Predicate {
    pub fn map(&self, mut change: impl FnMut(&Ty) -> Ty) -> Self {
        match self {
            Self::Trait(id, args) => Self::Trait(*id, args.iter().map(change).collect()),
            Self::Equal(left, right) => Self::Equal(left.map(&mut change), change(right)),
            Self::Foreign(ty, name) => Self::Foreign(change(ty), name.clone()),
        }
    }

    pub fn substitute(&self, args: &[Ty]) -> Self {
        self.map(|ty| ty.substitute(args))
    }
}

pub struct Header {
    pub self_ty: Ty,
    pub interface: Option<(DefId, Args)>,
}

pub struct Signature {
    pub inputs: Vec<Ty>,
    pub output: Ty,
    pub has_self: bool,
}

pub struct Field {
    pub name: String,
    pub ty: Ty,
    pub visibility: Visibility,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Family {
    Impls(DefId),
    Inherent(String),
    Members,
}

/// By struct or enum; `None` holds what is for any other type.
pub(super) type Index = FxHashMap<Option<DefId>, Vec<DefId>>;

struct Anonymous(Vec<&'static syn::TypeImplTrait>);

impl Visit<'static> for Anonymous {
    fn visit_type_impl_trait(&mut self, ty: &'static syn::TypeImplTrait) {
        self.0.push(ty);
        visit::visit_type_impl_trait(self, ty);
    }
}

pub(super) fn where_bounds(
    generics: Option<&'static syn::Generics>,
) -> impl Iterator<Item = &'static syn::PredicateType> {
    let predicates = generics
        .and_then(|generics| generics.where_clause.as_ref())
        .into_iter()
        .flat_map(|clause| &clause.predicates);
    predicates.filter_map(
        |predicate| if let WherePredicate::Type(it) = predicate { Some(it) } else { None },
    )
}

impl DeclaredProgram {
    pub fn generics(&self, id: DefId) -> Rc<Generics> {
        self.generics.get(&id, || Rc::new(self.find_generics(id))).unwrap_or_default()
    }

    fn find_generics(&self, id: DefId) -> Generics {
        let def = &self[id];
        let mut parameters =
            def.parent.map(|parent| self.generics(parent).parameters.clone()).unwrap_or_default();
        let inherited = parameters.len();
        let named = |name: String| Parameter {
            name,
            constant: None,
            default: None,
            default_value: None,
            anonymous: None,
            bounds: Vec::new(),
        };
        if let DefKind::Trait(item) = def.kind {
            parameters.push(Parameter {
                bounds: item.supertraits.iter().collect(),
                ..named("Self".into())
            });
        }
        for parameter in def.generics.into_iter().flat_map(|generics| &generics.params) {
            match parameter {
                GenericParam::Lifetime(_) => {}
                GenericParam::Const(it) => parameters.push(Parameter {
                    constant: Some(&it.ty),
                    default_value: it.default.as_ref().map(|(_, value)| value),
                    ..named(name(&it.ident))
                }),
                GenericParam::Type(it) => parameters.push(Parameter {
                    default: it.default.as_ref().map(|(_, ty)| ty),
                    bounds: it.bounds.iter().collect(),
                    ..named(name(&it.ident))
                }),
            }
        }
        if let DefKind::Function(signature, _) = def.kind {
            let mut found = Anonymous(Vec::new());
            signature.inputs.iter().for_each(|input| found.visit_fn_arg(input));
            for (index, ty) in found.0.into_iter().enumerate() {
                let bounds = ty.bounds.iter().collect();
                parameters.push(Parameter {
                    anonymous: Some(ty),
                    bounds,
                    ..named(format!("Impl'{}", index + 1))
                });
            }
        }
        for predicate in where_bounds(def.generics) {
            let syn::Type::Path(bounded) = &predicate.bounded_ty else { continue };
            let bounded = bounded.path.get_ident().map(name);
            if let Some(parameter) =
                parameters.iter_mut().find(|it| Some(&it.name) == bounded.as_ref())
            {
                parameter.bounds.extend(&predicate.bounds);
            }
        }
        Generics { parameters, inherited }
    }

    pub fn identity(&self, id: DefId) -> Args {
        (0..self.generics(id).parameters.len()).map(|index| Head::Param(index).into()).collect()
    }

    pub fn header(&self, id: DefId) -> Rc<Header> {
        let unknown = || Rc::new(Header { self_ty: Ty::unknown("Self"), interface: None });
        let DefKind::Impl(item) = self[id].kind else { return unknown() };
        let find = || {
            let mut scope = TypeScope::of(self, id);
            let self_ty = scope.lower(&item.self_ty);
            // An unknown name may be an alias, so the `impl` may be for any type.
            let self_ty = match &self_ty.head {
                Head::Foreign(name) => Ty::unknown(&**name),
                _ => self_ty,
            };
            scope.self_ty = Some(self_ty.clone());
            let interface = item
                .trait_
                .as_ref()
                .and_then(|(path, _)| scope.trait_reference(&self_ty, path, &mut Vec::new()).ok());
            Rc::new(Header { self_ty, interface })
        };
        self.headers.get(&id, find).unwrap_or_else(unknown)
    }

    /// Of a function, or of the constructor of a tuple struct or a variant. A constant has no inputs.
    pub fn signature(&self, id: DefId) -> Rc<Signature> {
        let plain = |inputs, output| Rc::new(Signature { inputs, output, has_self: false });
        let find = || {
            let mut scope = TypeScope::of(self, id);
            let signature = match self[id].kind {
                DefKind::Function(signature, _) => signature,
                DefKind::Static(it) => return plain(Vec::new(), scope.lower(&it.ty)),
                DefKind::Const(ty, _) => return plain(Vec::new(), scope.lower(ty)),
                _ => {
                    let (adt, variant) = self.variant_of(id);
                    let inputs = self
                        .fields(adt)
                        .get(variant)
                        .into_iter()
                        .flatten()
                        .map(|field| field.ty.clone())
                        .collect();
                    return plain(inputs, Ty::applied(Head::Adt(adt), self.identity(adt)));
                }
            };
            let inputs = signature.inputs.iter().map(|input| match input {
                FnArg::Typed(it) => scope.lower(&it.ty),
                FnArg::Receiver(it) => match &it.kind {
                    ReceiverKind::Reference(_, _, mutable) => {
                        scope.self_type().reference(mutable.is_some())
                    }
                    ReceiverKind::Typed(_, ty) => scope.lower(ty),
                    _ => scope.self_type(),
                },
            });
            let inputs = inputs.collect();
            let output = match &signature.output {
                ReturnType::Default => Ty::unit(),
                ReturnType::Type(_, _) if self.returned_closure(id).is_some() => {
                    Ty::applied(Head::Opaque(id), self.identity(id))
                }
                ReturnType::Type(_, ty) => scope.lower(ty),
            };
            Rc::new(Signature { inputs, output, has_self: signature.receiver().is_some() })
        };
        self.signatures
            .get(&id, find)
            .unwrap_or_else(|| plain(Vec::new(), Ty::unknown("a type that depends on itself")))
    }

    /// The `impl Fn` that the function returns. Any other opaque type would show methods that rustc hides.
    pub fn returned_closure(&self, id: DefId) -> Option<&'static syn::TypeImplTrait> {
        let DefKind::Function(syn::Signature { output: ReturnType::Type(_, ty), .. }, Some(_)) =
            self[id].kind
        else {
            return None;
        };
        let syn::Type::ImplTrait(opaque) = &**ty else { return None };
        let callable = |bound: &TypeParamBound| matches!(bound, TypeParamBound::Trait(it) if it.path.segments.iter().any(|it| matches!(it.arguments, syn::PathArguments::Parenthesized(_))));
        (self.trait_of(id).is_none() && opaque.bounds.iter().any(callable)).then_some(opaque)
    }

    /// The type and the index that a variant or a struct constructs.
    pub fn variant_of(&self, id: DefId) -> (DefId, usize) {
        match (&self[id].kind, self[id].parent) {
            (DefKind::Variant(index), Some(adt)) => (adt, *index),
            _ => (id, 0),
        }
    }

    pub fn alias(&self, id: DefId) -> Ty {
        let unknown = || Ty::unknown(&self[id].name);
        let DefKind::Alias(Some(ty), _) = self[id].kind else { return unknown() };
        let find = || {
            if self.check_attributes(id).is_ok() {
                TypeScope::of(self, id).lower(ty)
            } else {
                unknown()
            }
        };
        self.aliases.get(&id, find).unwrap_or_else(unknown)
    }

    pub fn fields(&self, adt: DefId) -> Rc<[Vec<Field>]> {
        // Each field of a union has cells of its own, and only one is initialised.
        let stored = |ty: Ty| match self.is_union(adt) {
            true => Ty::new(Head::Adt(self.known.maybe_uninit), [ty]),
            false => ty,
        };
        let lower = |(index, field): (usize, &syn::Field)| Field {
            name: field.ident.as_ref().map_or_else(|| index.to_string(), name),
            ty: stored(TypeScope::of(self, adt).lower(&field.ty)),
            visibility: self.visibility(&field.vis, self[adt].scope).filter(|_| !self.is_enum(adt)),
        };
        let find = || {
            self.variants(adt)
                .iter()
                .map(|variant| variant.fields.iter().enumerate().map(lower).collect())
                .collect()
        };
        self.fields.get(&adt, find).unwrap_or_default()
    }

    fn family(&self, family: &Family, ty: &Ty) -> Vec<DefId> {
        let build = || {
            let mut index = Index::default();
            let all = match family {
                Family::Impls(interface) => self.impls.get(interface),
                Family::Inherent(name) => self.members.get(name),
                Family::Members => None,
            };
            for id in all.into_iter().flatten() {
                index
                    .entry(self.header(self[*id].parent.unwrap_or(*id)).self_ty.adt())
                    .or_default()
                    .push(*id);
            }
            Rc::new(index)
        };
        let index = self.by_type.get(family, build).unwrap_or_default();
        let mut found: Vec<DefId> = match ty.head {
            Head::Adt(adt) => [Some(adt), None]
                .iter()
                .filter_map(|key| index.get(key))
                .flatten()
                .copied()
                .collect(),
            _ => index.get(&None).cloned().unwrap_or_default(),
        };
        found.sort();
        found
    }

    /// The `impl`s of a trait that may be for `ty`.
    pub fn impls_for(&self, interface: DefId, ty: &Ty) -> Vec<DefId> {
        self.family(&Family::Impls(interface), ty)
    }

    /// The members of inherent `impl`s that have this name and may be for `ty`.
    pub fn inherent_members(&self, name: &str, ty: &Ty) -> Vec<DefId> {
        self.family(&Family::Inherent(name.into()), ty)
    }

    /// The last names of the traits, modelled or not, that a struct or an enum has.
    pub fn implements_named(&self, adt: DefId, interface: &str) -> bool {
        let written = self
            .foreign_impls
            .iter()
            .filter(|(name, _)| name.rsplit("::").next() == Some(interface));
        let modelled = self
            .impls
            .iter()
            .filter(|(id, _)| self[**id].name == interface)
            .flat_map(|(_, impls)| impls);
        written
            .map(|(_, id)| id)
            .chain(modelled)
            .any(|id| self.header(*id).self_ty.adt() == Some(adt))
            || self.derives(adt).iter().any(|(name, ..)| name == interface)
    }
}
