//! What follows from a type: its shape, whether it has a destructor, whether it is supported.

use num_bigint::BigInt;
use syn::punctuated::Punctuated;

use super::{Head, Predicate, Program, Ty};
use crate::diagnostic::Diagnostic;
use crate::resolve::DefId;
use crate::source::Site;

/// A type as a HeapLang value, one level deep.
pub enum Shape {
    /// One cell.
    Scalar,
    /// A struct, a tuple, a closure, or nothing at all.
    Product(Vec<Ty>),
    /// The fields of each variant of an enum with data.
    Sum(Vec<Vec<Ty>>),
    Array(Ty, Ty),
    /// The cells of this type, initialised or not.
    Cells(Ty),
    Abstract,
}

/// Derives that write an `impl` of a trait with no bearing on the model.
const HARMLESS_DERIVES: [&str; 3] = ["Serialize", "Deserialize", "Error"];

impl Program {
    /// `owner` gives the bounds that decide associated types.
    pub fn field_types(&self, ty: &Ty, variant: usize, owner: DefId) -> Vec<Ty> {
        let instantiate = |field: &Ty| self.instantiate(field, &ty.args, owner);
        match ty.head {
            Head::Tuple => ty.args.to_vec(),
            Head::Adt(adt) => self
                .fields(adt)
                .get(variant)
                .into_iter()
                .flatten()
                .map(|field| instantiate(&field.ty))
                .collect(),
            Head::Closure(id) => {
                self.captures_of(id).list.iter().map(|capture| instantiate(&capture.ty)).collect()
            }
            _ => Vec::new(),
        }
    }

    /// An enum without data, which is an integer.
    pub fn is_plain_enum(&self, ty: &Ty) -> bool {
        ty.adt().is_some_and(|adt| {
            self.is_enum(adt) && self.variants(adt).iter().all(|variant| variant.fields.is_empty())
        })
    }

    pub fn shape(&self, ty: &Ty, owner: DefId) -> Shape {
        match ty.head {
            Head::Bool | Head::Int(_) | Head::Ref { .. } | Head::Ptr { .. } => Shape::Scalar,
            Head::Adt(_) if self.is_plain_enum(ty) => Shape::Scalar,
            Head::Adt(adt) if adt == self.known.maybe_uninit => Shape::Cells(ty.args[0].clone()),
            Head::Adt(adt) if self.variants(adt).len() > 1 => Shape::Sum(
                (0..self.variants(adt).len())
                    .map(|variant| self.field_types(ty, variant, owner))
                    .collect(),
            ),
            Head::Array => Shape::Array(ty.args[0].clone(), ty.args[1].clone()),
            Head::Param(_) | Head::Projection(_) => Shape::Abstract,
            _ => Shape::Product(self.field_types(ty, 0, owner)),
        }
    }

    /// The number of cells, unless it depends on a parameter.
    pub fn size(&self, ty: &Ty, owner: DefId) -> Option<BigInt> {
        let total = |fields: &[Ty]| {
            fields.iter().map(|field| self.size(field, owner)).sum::<Option<BigInt>>()
        };
        match self.shape(ty, owner) {
            Shape::Scalar => Some(1.into()),
            Shape::Product(fields) => total(&fields),
            Shape::Cells(inner) => self.size(&inner, owner),
            Shape::Abstract => None,
            Shape::Array(element, length) => Some(self.size(&element, owner)? * length.constant()?),
            Shape::Sum(variants) => {
                let sizes: Option<Vec<BigInt>> =
                    variants.iter().rev().map(|fields| total(fields)).collect();
                sizes?.into_iter().reduce(|rest, first| first.max(rest) + 1)
            }
        }
    }

    pub fn is_empty_type(&self, ty: &Ty, owner: DefId) -> bool {
        self.size(ty, owner) == Some(BigInt::ZERO)
    }

    /// The `impl Drop` of a struct or an enum.
    pub fn drop_impl(&self, ty: &Ty) -> Option<DefId> {
        let adt = ty.adt()?;
        self.impls_for(self.known.drop, ty)
            .into_iter()
            .find(|block| self.header(*block).self_ty.adt() == Some(adt))
    }

    pub fn needs_drop(&self, ty: &Ty, owner: DefId) -> bool {
        let any = |fields: &[Ty]| fields.iter().any(|field| self.needs_drop(field, owner));
        if let Some(adt) = ty.adt() {
            if adt == self.known.boxed || self.drop_impl(ty).is_some() {
                return true;
            } else if self.model_attribute(adt, "leaks").is_some() {
                return false;
            }
        }
        match self.shape(ty, owner) {
            Shape::Scalar | Shape::Cells(_) => false,
            Shape::Product(fields) => any(&fields),
            Shape::Sum(variants) => variants.iter().any(|fields| any(fields)),
            Shape::Array(element, _) => self.needs_drop(&element, owner),
            Shape::Abstract => !self
                .environment(owner)
                .contains(&Predicate::Trait(self.known.copy, [ty.clone()].into())),
        }
    }

    /// Whether `test` holds of the type or of a part that is stored inside it.
    pub fn contains(&self, ty: &Ty, owner: DefId, test: &impl Fn(&Ty) -> bool) -> bool {
        let any = |fields: &[Ty]| fields.iter().any(|field| self.contains(field, owner, test));
        test(ty)
            || match self.shape(ty, owner) {
                Shape::Scalar | Shape::Abstract => false,
                Shape::Product(fields) => any(&fields),
                Shape::Sum(variants) => variants.iter().any(|fields| any(fields)),
                Shape::Array(inner, _) | Shape::Cells(inner) => self.contains(&inner, owner, test),
            }
    }

    pub fn is_interior(&self, ty: &Ty) -> bool {
        ty.adt().is_some_and(|adt| self.model_attribute(adt, "interior").is_some())
    }

    /// What an atomic or a cell holds; any other type is its own content.
    pub fn content(&self, ty: &Ty, owner: DefId) -> Ty {
        let wraps = |adt: DefId| {
            self.is_interior(ty)
                || ["CachePadded", "ManuallyDrop"].contains(&self[adt].name.as_str())
        };
        match (ty.adt(), self.shape(ty, owner)) {
            (Some(adt), Shape::Product(fields))
                if self.is_model(adt) && wraps(adt) && fields.len() == 1 =>
            {
                self.content(&fields[0], owner)
            }
            _ => ty.clone(),
        }
    }

    /// The traits with a `spec` that bound this parameter.
    pub fn specified_bounds(&self, ty: &Ty, owner: DefId) -> Vec<(DefId, super::Args)> {
        let specified = |predicate: &Predicate| match predicate {
            Predicate::Trait(id, args) if args[0] == *ty && self.has(*id, "spec") => {
                Some((*id, args.clone()))
            }
            _ => None,
        };
        self.environment(owner).iter().filter_map(specified).collect()
    }

    /// The `impl`s of this type that carry `spec` or `verify`.
    pub fn specified_impls(&self, adt: DefId) -> Vec<DefId> {
        self.specified.get(&adt).cloned().unwrap_or_default()
    }

    /// Whether a value of this type, once it is shared, lives in an invariant for ever.
    pub fn is_specified(&self, ty: &Ty, owner: DefId) -> bool {
        match ty.head {
            Head::Adt(adt) => self.is_specified_type(adt),
            _ => ty.is_abstract() && !self.specified_bounds(ty, owner).is_empty(),
        }
    }

    pub fn is_specified_type(&self, adt: DefId) -> bool {
        self.has(adt, "invariant") || self.has(adt, "views") || self.specified.contains_key(&adt)
    }

    /// Data that nobody else can change while it is borrowed.
    pub fn is_plain(&self, ty: &Ty, owner: DefId) -> bool {
        !self.is_empty_type(ty, owner)
            && !self.contains(ty, owner, &|part| {
                self.is_interior(part) || (part.is_abstract() && self.is_specified(part, owner))
            })
    }

    /// The fields of a type that only groups values, and has no rules of its own about them.
    pub fn open_parts(&self, ty: &Ty, owner: DefId) -> Option<Vec<Ty>> {
        let variants = match ty.head {
            Head::Tuple => 1,
            Head::Adt(adt) if [self.known.option, self.known.result].contains(&adt) => 2,
            Head::Adt(adt) if !self.is_model(adt) && !self.is_specified_type(adt) => {
                self.variants(adt).len()
            }
            _ => return None,
        };
        Some((0..variants).flat_map(|variant| self.field_types(ty, variant, owner)).collect())
    }

    /// Why this type cannot be translated. `logic` allows the types of specifications.
    pub fn problem(&self, ty: &Ty, site: Site, logic: bool) -> Option<Diagnostic> {
        const INSTEAD: &str = "the manual's page on supported Rust lists the types that it takes";
        match &ty.head {
            Head::Unknown(what) => {
                return Some(Diagnostic::unsupported(
                    site,
                    format_args!("the type `{what}`"),
                    INSTEAD,
                ));
            }
            Head::Adt(adt) if *adt == self.known.phantom => return None,
            Head::Adt(adt) if !logic && self.model_attribute(*adt, "logic").is_some() => {
                let what = format_args!("`{}` outside a specification", self[*adt].name);
                return Some(Diagnostic::unsupported(
                    site,
                    what,
                    "use an array, or a list of boxes",
                ));
            }
            Head::Adt(adt) if !self.is_model(*adt) => {
                if let Some(Some(problem)) =
                    self.problems.get(adt, || self.definition_problem(*adt))
                {
                    return Some(problem);
                }
            }
            _ => {}
        }
        ty.args.iter().find_map(|arg| self.problem(arg, site, logic))
    }

    fn definition_problem(&self, adt: DefId) -> Option<Diagnostic> {
        let def = &self[adt];
        if let Err(problem) = self.check_attributes(adt) {
            return Some(problem);
        }
        if let Some(call) =
            self.macro_that_writes(adt, "Drop").or_else(|| self.macro_that_writes(adt, "Deref"))
        {
            let what = format_args!(
                "`{}`, for which this macro may write a `Drop` or a `Deref`",
                def.name
            );
            return Some(Diagnostic::unsupported(
                call,
                what,
                "write out what the macro expands to",
            ));
        }
        let standard =
            ["Clone", "Copy", "Debug", "Default", "Eq", "Hash", "Ord", "PartialEq", "PartialOrd"];
        let known = |name: &str, is_standard: bool| {
            (is_standard && standard.contains(&name)) || HARMLESS_DERIVES.contains(&name)
        };
        if let Some((name, _, span)) =
            self.derives(adt).into_iter().find(|(name, is_standard, _)| !known(name, *is_standard))
        {
            return Some(Diagnostic::unsupported(
                def.site.with(span),
                format_args!("`derive({name})`"),
                "write the `impl` out",
            ));
        }
        let is_packed = |attribute: &syn::Attribute| {
            let options = attribute
                .parse_args_with(Punctuated::<syn::Meta, syn::Token![,]>::parse_terminated);
            attribute.path().is_ident("repr")
                && options.is_ok_and(|all| all.iter().any(|it| it.path().is_ident("packed")))
        };
        if def.attributes.iter().any(is_packed) {
            return Some(Diagnostic::unsupported(
                def.site,
                "a packed struct",
                "remove `repr(packed)`",
            ));
        }
        // An `impl Drop` whose trait comes through an import that is not understood would be missed.
        let doubtful = self.foreign_impls.iter().find(|(name, id)| {
            name.ends_with("::Drop") && self.header(*id).self_ty.adt() == Some(adt)
        });
        if let Some((name, block)) = doubtful {
            return Some(Diagnostic::unsupported(
                self[*block].site,
                format_args!("an `impl` of what may be `{name}`"),
                "write `std::ops::Drop`",
            ));
        }
        if self.holds_itself(adt, adt, &mut Vec::new()) {
            return Some(Diagnostic::at(
                def.site,
                format!("recursive type `{}` has infinite size", def.name),
            ));
        }
        let syntax = self.variants(adt).iter().flat_map(|variant| variant.fields.iter());
        let site = |field: &syn::Field| def.site.with(syn::spanned::Spanned::span(&field.ty));
        self.fields(adt)
            .iter()
            .flatten()
            .zip(syntax)
            .find_map(|(field, syntax)| self.problem(&field.ty, site(syntax), false))
    }

    /// rustc refuses such a type, but `generate` does not wait for rustc.
    fn holds_itself(&self, adt: DefId, within: DefId, seen: &mut Vec<DefId>) -> bool {
        seen.push(within);
        let mut parts: Vec<Ty> =
            self.fields(within).iter().flatten().map(|field| field.ty.clone()).collect();
        while let Some(part) = parts.pop() {
            match part.head {
                Head::Adt(inner) if inner == adt => return true,
                Head::Adt(inner)
                    if !seen.contains(&inner) && self.holds_itself(adt, inner, seen) =>
                {
                    return true;
                }
                Head::Adt(inner) => {
                    let held = |index: &usize| self.holds_parameter(inner, *index, 0);
                    parts.extend(
                        (0..part.args.len()).filter(held).map(|index| part.args[index].clone()),
                    );
                }
                Head::Tuple | Head::Array => parts.extend(part.args.iter().cloned()),
                _ => {}
            }
        }
        false
    }

    pub fn holds_parameter(&self, adt: DefId, index: usize, depth: usize) -> bool {
        fn holds(program: &Program, ty: &Ty, index: usize, depth: usize) -> bool {
            let mut args =
                ty.args.iter().enumerate().filter(|(_, arg)| holds(program, arg, index, depth));
            match ty.head {
                Head::Param(found) => found == index,
                Head::Adt(inner) => {
                    args.any(|(position, _)| program.holds_parameter(inner, position, depth + 1))
                }
                Head::Tuple | Head::Array => args.next().is_some(),
                _ => false,
            }
        }
        depth < 16
            && self.fields(adt).iter().flatten().any(|field| holds(self, &field.ty, index, depth))
    }
}
