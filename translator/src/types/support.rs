//! Whether a type is supported, and why not.

use super::{DeclaredProgram, Head, Ty};
use crate::diagnostic::Diagnostic;
use crate::resolve::DefId;
use crate::text::Site;

/// Derives that write an `impl` of a trait with no bearing on the model.
const HARMLESS_DERIVES: [&str; 3] = ["Serialize", "Deserialize", "Error"];

impl DeclaredProgram {
    /// For code that looks into a value of a type without a model.
    pub fn opaque(&self, ty: &Ty, site: Site, owner: DefId) -> Diagnostic {
        let what =
            format_args!("this use of `{}`, a type that it has no model of", self.show(ty, owner));
        let instead = "such a value can be stored and passed on; use it in a `#[hocap::trusted]` function with a contract";
        Diagnostic::unsupported(site, what, instead)
    }

    /// Why this type cannot be translated.
    pub fn problem(&self, ty: &Ty, site: Site) -> Option<Diagnostic> {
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
            Head::Adt(adt) if !self.is_model(*adt) => {
                if let Some(Some(problem)) =
                    self.problems.get(adt, || self.definition_problem(*adt))
                {
                    return Some(problem);
                }
            }
            _ => {}
        }
        ty.args.iter().find_map(|arg| self.problem(arg, site))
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
        if self.has_representation(adt, "packed") {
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
            .find_map(|(field, syntax)| self.problem(&field.ty, site(syntax)))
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
        fn holds(program: &DeclaredProgram, ty: &Ty, index: usize, depth: usize) -> bool {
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
