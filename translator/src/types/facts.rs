//! What the declarations say of a type: its destructor, its content, its specifications.

use rustc_hash::{FxHashMap, FxHashSet};
use syn::Token;
use syn::punctuated::Punctuated;

use super::{DeclaredProgram, Head, IntTy, Predicate, Ty};
use crate::resolve::{DefId, DefKind};

/// The types that some `impl` singles out.
#[derive(Default)]
pub(super) struct Marked {
    /// The `impl`s that carry `spec` or `verify`, by type.
    specified: FxHashMap<DefId, Vec<DefId>>,
    /// The types that have an `unsafe impl`.
    vouched_for: FxHashSet<DefId>,
}

impl Marked {
    fn find(program: &DeclaredProgram) -> Self {
        let mut marked = Self::default();
        for id in program.all() {
            if (program[id].annotations.spec.is_some() || program[id].annotations.verify)
                && let Some(adt) = program.header(id).self_ty.adt()
                && program[adt].annotations.handle.is_none()
                && program.header(id).interface.as_ref().is_none_or(|it| it.0 != program.known.drop)
            {
                marked.specified.entry(adt).or_default().push(id);
            }
            if program.is_unsafe_impl(id) {
                marked.vouch_for(program, &program.header(id).self_ty);
            } else if matches!(program[id].kind, DefKind::Adt { .. })
                && !program.is_model(id)
                && program.macro_that_writes(id, "unsafe").is_some()
            {
                marked.vouched_for.insert(id);
            }
        }
        marked
    }

    fn vouch_for(&mut self, program: &DeclaredProgram, ty: &Ty) {
        if ty.adt() != Some(program.known.phantom) {
            self.vouched_for.extend(ty.adt().filter(|adt| !program.is_model(*adt)));
            ty.args.iter().for_each(|argument| self.vouch_for(program, argument));
        }
    }
}

impl DeclaredProgram {
    /// Found late, since the header of an `impl` may need a constant to be evaluated.
    fn marked(&self) -> &Marked {
        self.marked.get_or_init(|| Marked::find(self))
    }

    pub fn has_any_unsafe_impl(&self) -> bool {
        !self.marked().vouched_for.is_empty()
    }

    pub fn has_unsafe_impl(&self, adt: DefId) -> bool {
        self.marked().vouched_for.contains(&adt)
    }

    /// An enum without data, which is an integer.
    pub fn is_plain_enum(&self, ty: &Ty) -> bool {
        ty.adt().is_some_and(|adt| {
            self.is_enum(adt) && self.variants(adt).iter().all(|variant| variant.fields.is_empty())
        })
    }

    /// The options in a type's `#[repr(..)]`s.
    pub fn representation(&self, adt: DefId) -> Vec<syn::Meta> {
        let attributes = self[adt].attributes.iter().filter(|it| it.path().is_ident("repr"));
        let lists = attributes
            .flat_map(|it| it.parse_args_with(Punctuated::<_, Token![,]>::parse_terminated));
        lists.flatten().collect()
    }

    pub fn has_representation(&self, adt: DefId, option: &str) -> bool {
        self.representation(adt).iter().any(|it| it.path().is_ident(option))
    }

    /// The integer in an enum's `repr`.
    pub fn tag_type(&self, adt: DefId) -> Option<IntTy> {
        let named =
            |it: &syn::Meta| IntTy::named(&it.path().get_ident()?.to_string(), self.pointer_bits);
        self.representation(adt).iter().find_map(named)
    }

    /// The `impl Drop` of a struct or an enum.
    pub fn drop_impl(&self, ty: &Ty) -> Option<DefId> {
        let adt = ty.adt()?;
        self.impls_for(self.known.drop, ty)
            .into_iter()
            .find(|block| self.header(*block).self_ty.adt() == Some(adt))
    }

    pub fn is_interior(&self, ty: &Ty) -> bool {
        ty.adt().is_some_and(|adt| self[adt].model.is_interior)
    }

    /// What an atomic or a cell holds; any other type is its own content.
    pub fn content(&self, ty: &Ty, owner: DefId) -> Ty {
        let wrapper = ty.adt().filter(|adt| self.is_interior(ty) || self[*adt].model.is_wrapper);
        match wrapper.map(|adt| self.fields(adt)).as_deref() {
            Some([fields]) if fields.len() == 1 => {
                self.content(&self.instantiate(&fields[0].ty, &ty.args, owner), owner)
            }
            _ => ty.clone(),
        }
    }

    /// The traits with a `spec` that bound this parameter.
    pub fn specified_bounds(&self, ty: &Ty, owner: DefId) -> Vec<(DefId, super::Args)> {
        let specified = |predicate: &Predicate| match predicate {
            Predicate::Trait(id, args)
                if args[0] == *ty && self[*id].annotations.spec.is_some() =>
            {
                Some((*id, args.clone()))
            }
            _ => None,
        };
        self.environment(owner).iter().filter_map(specified).collect()
    }

    /// The `impl`s of this type that carry `spec` or `verify`.
    pub fn specified_impls(&self, adt: DefId) -> Vec<DefId> {
        self.marked().specified.get(&adt).cloned().unwrap_or_default()
    }

    /// Whether a value of this type, once it is shared, lives in an invariant for ever.
    pub fn is_specified(&self, ty: &Ty, owner: DefId) -> bool {
        match ty.head {
            Head::Adt(adt) => self.is_specified_type(adt),
            _ => ty.is_abstract() && !self.specified_bounds(ty, owner).is_empty(),
        }
    }

    /// Whether each value of this type owns a piece of another.
    pub fn is_handle(&self, ty: &Ty) -> bool {
        ty.adt().is_some_and(|adt| self[adt].annotations.handle.is_some())
    }

    /// Whether it is a trait's method without a body, whose contract each `impl` has to meet.
    pub fn is_promised(&self, method: DefId) -> bool {
        matches!(self[method].kind, DefKind::Function(_, None))
            && self[method].annotations.has_contract()
            && self.model_of(method).is_none()
    }

    pub fn is_specified_type(&self, adt: DefId) -> bool {
        self[adt].annotations.invariant.is_some()
            || self[adt].annotations.views.is_some()
            || self.marked().specified.contains_key(&adt)
    }
}
