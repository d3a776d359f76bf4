//! Types, signatures and traits: what is known of an item without reading its body.

mod bounds;
mod facts;
mod lower;
mod signature;
pub mod solve;
mod support;
pub mod table;
mod tail;
mod ty;

use std::cell::{OnceCell, RefCell};
use std::rc::{Rc, Weak};

use num_bigint::BigInt;
use rustc_hash::FxHashMap;

pub use lower::TypeScope;
pub use signature::{Field, Generics, Header, Predicate, Signature};
pub use ty::{Args, ClosureId, Head, IntTy, Ty};

use crate::diagnostic::{Diagnostic, Result};
use crate::resolve::{DefId, DefKind, Items, Namespace, ScopeId};

/// A memo table. A query that asks for itself gets `None`.
pub struct Memo<K, V>(RefCell<FxHashMap<K, Option<V>>>);

impl<K, V> Default for Memo<K, V> {
    fn default() -> Self {
        Self(RefCell::default())
    }
}

impl<K: std::hash::Hash + Eq + Clone, V: Clone> Memo<K, V> {
    /// The answer, if the question has been asked.
    pub fn known(&self, key: &K) -> Option<V> {
        self.0.borrow().get(key)?.clone()
    }

    pub fn get(&self, key: &K, compute: impl FnOnce() -> V) -> Option<V> {
        if let Some(known) = self.0.borrow().get(key) {
            return known.clone();
        }
        self.0.borrow_mut().insert(key.clone(), None);
        let value = compute();
        self.0.borrow_mut().insert(key.clone(), Some(value.clone()));
        Some(value)
    }
}

macro_rules! known {
    ($($field:ident = $namespace:ident $path:literal,)*) => {
        /// The models that the language itself refers to.
        pub struct Known { $(pub $field: DefId,)* }

        impl Known {
            pub fn find(items: &Items) -> Result<Self> {
                let missing = |path: &str| Diagnostic::error(format!("internal error: no model of `{path}`"));
                Ok(Self { $($field: items.model_path($path, Namespace::$namespace).ok_or_else(|| missing($path))?,)* })
            }
        }
    };
}

known! {
    boxed = Type "std::boxed::Box",
    option = Type "std::option::Option",
    result = Type "std::result::Result",
    phantom = Type "std::marker::PhantomData",
    maybe_uninit = Type "std::mem::MaybeUninit",
    atomic = Type "std::sync::atomic::Atomic",
    arc = Type "std::sync::Arc",
    mutex = Type "std::sync::Mutex",
    mutex_guard = Type "std::sync::MutexGuard",
    ordering = Type "std::sync::atomic::Ordering",
    seq_cst = Value "std::sync::atomic::Ordering::SeqCst",
    range = Type "std::ops::Range",
    range_inclusive = Type "std::ops::RangeInclusive",
    range_to = Type "std::ops::RangeTo",
    range_to_inclusive = Type "std::ops::RangeToInclusive",
    range_full = Type "std::ops::RangeFull",
    non_zero = Type "std::num::NonZero",
    non_null = Type "std::ptr::NonNull",
    vec = Type "std::vec::Vec",
    function = Type "std::ops::Function",
    pointer_to = Value "std::ops::pointer_to",
    index = Type "std::ops::Index",
    indexed = Type "std::ops::Index::Output",
    index_method = Value "std::ops::Index::index",
    index_mut_method = Value "std::ops::IndexMut::index_mut",
    partial_ord = Type "std::cmp::PartialOrd",
    iterator = Type "std::iter::Iterator",
    double_ended = Type "std::iter::DoubleEndedIterator",
    into_iter = Value "std::iter::IntoIterator::into_iter",
    drop_slice = Value "std::slice::drop_elements",
    slice_length = Value "std::slice::length",
    address = Value "tags::address",
    from_address = Value "tags::from_address",
    address_and = Value "tags::and",
    address_or = Value "tags::or",
    address_xor = Value "tags::xor",
    address_equal = Value "tags::equal",
    address_unequal = Value "tags::unequal",
    maybe_new = Value "std::mem::filled",
    maybe_nothing = Value "std::mem::unfilled",
    write_zeros = Value "primitive::write_zeros",
    zero_elements = Value "std::mem::zero_elements",
    allocate_elements = Value "std::alloc::allocate_elements",
    allocate_zeros = Value "std::alloc::allocate_zeros",
    free_elements = Value "std::alloc::free_elements",
    unprotected = Value "crossbeam_epoch::unprotected",
    range_from = Type "std::ops::RangeFrom",
    int = Type "primitive::Int",
    copy = Type "std::marker::Copy",
    clone = Type "std::clone::Clone",
    drop = Type "std::ops::Drop",
    drop_method = Value "std::ops::Drop::drop",
    deref = Type "std::ops::Deref",
    target = Type "std::ops::Deref::Target",
    deref_method = Value "std::ops::Deref::deref",
    deref_mut_method = Value "std::ops::DerefMut::deref_mut",
    partial_eq = Type "std::cmp::PartialEq",
    from = Value "std::convert::From::from",
    identity = Value "std::convert::identity",
    next = Value "std::iter::Iterator::next",
    opaque = Type "std::ops::Opaque",
    fn_once = Type "std::ops::FnOnce",
    fn_mut = Type "std::ops::FnMut",
    fn_shared = Type "std::ops::Fn",
    output = Type "std::ops::FnOnce::Output",
    call_once = Value "std::ops::FnOnce::call_once",
    call_mut = Value "std::ops::FnMut::call_mut",
    call = Value "std::ops::Fn::call",
    drop_elements = Value "std::array::drop_elements",
    length = Value "std::array::length",
    owning = Value "std::array::owning",
    add = Value "primitive::add",
    lambda = Value "primitive::lambda",
    linearize = Value "primitive::linearize",
    points_to = Value "hocap::__logic::points_to",
}

/// The two places where Rust lets a type depend on a body. Whoever can read bodies answers.
pub trait BodyQuestions {
    /// The value of an array's length or of a const argument. It is a `ty`.
    fn constant(&self, owner: DefId, scope: ScopeId, expr: &syn::Expr, ty: Ty) -> Option<BigInt>;

    /// The type behind the `impl Fn` that a function returns.
    fn revealed(&self, function: DefId) -> Ty;
}

/// The items of all crates, with their types as declared.
pub struct DeclaredProgram {
    items: Items,
    questions: Weak<dyn BodyQuestions>,
    pub known: Known,
    pub pointer_bits: u32,
    /// Members of inherent `impl`s, by name.
    members: FxHashMap<String, Vec<DefId>>,
    trait_members: FxHashMap<String, Vec<DefId>>,
    traits_in_scope: Memo<(ScopeId, DefId), bool>,
    /// By the name that the `impl` gives its trait, if that is not one that is known.
    foreign_impls: Vec<(String, DefId)>,
    impls: FxHashMap<DefId, Vec<DefId>>,
    /// The `impl`s of a trait, or the inherent members of a name, by the type that they are for.
    by_type: Memo<signature::Family, Rc<signature::Index>>,
    marked: OnceCell<facts::Marked>,
    generics: Memo<DefId, Rc<Generics>>,
    predicates: Memo<DefId, Rc<[Predicate]>>,
    environments: Memo<DefId, Rc<[Predicate]>>,
    headers: Memo<DefId, Rc<Header>>,
    signatures: Memo<DefId, Rc<Signature>>,
    aliases: Memo<DefId, Ty>,
    fields: Memo<DefId, Rc<[Vec<Field>]>>,
    problems: Memo<DefId, Option<Diagnostic>>,
}

impl std::ops::Deref for DeclaredProgram {
    type Target = Items;

    fn deref(&self) -> &Items {
        &self.items
    }
}

impl DeclaredProgram {
    pub fn new(
        items: Items,
        known: Known,
        pointer_bits: u32,
        questions: Weak<dyn BodyQuestions>,
    ) -> Self {
        let mut program = Self {
            known,
            questions,
            items,
            pointer_bits,
            members: FxHashMap::default(),
            trait_members: FxHashMap::default(),
            traits_in_scope: Memo::default(),
            foreign_impls: Vec::new(),
            impls: FxHashMap::default(),
            marked: OnceCell::new(),
            by_type: Memo::default(),
            generics: Memo::default(),
            predicates: Memo::default(),
            environments: Memo::default(),
            headers: Memo::default(),
            signatures: Memo::default(),
            aliases: Memo::default(),
            fields: Memo::default(),
            problems: Memo::default(),
        };
        for id in program.all() {
            program.index(id);
        }
        program
    }

    fn ask(&self) -> Rc<dyn BodyQuestions> {
        self.questions.upgrade().expect("what answers the questions owns the declarations")
    }

    fn index(&mut self, id: DefId) {
        match self.items[id].kind {
            DefKind::Impl(syn::ItemImpl { trait_: Some((path, _)), .. }) => {
                match self.trait_named(self.items[id].scope, path) {
                    Ok(interface) => self.impls.entry(interface).or_default().push(id),
                    Err(name) => self.foreign_impls.push((name, id)),
                }
            }
            DefKind::Impl(_) | DefKind::Trait(_) => {
                let index =
                    if self.is_trait(id) { &mut self.trait_members } else { &mut self.members };
                for member in &self.items[id].members {
                    index.entry(self.items[*member].name.clone()).or_default().push(*member);
                }
            }
            _ => {}
        }
    }

    pub fn is_trait(&self, id: DefId) -> bool {
        matches!(self[id].kind, DefKind::Trait(_))
    }

    pub fn impls_of(&self, interface: DefId) -> &[DefId] {
        self.impls.get(&interface).map_or(&[], |all| all)
    }

    pub fn is_unsafe_impl(&self, id: DefId) -> bool {
        matches!(self[id].kind, DefKind::Impl(block) if block.unsafety.is_some())
    }

    /// Whether code outside the crate can run it. A destructor or a `main` is run unasked.
    pub fn is_public(&self, item: DefId) -> bool {
        let def = &self[item];
        let is_inherent = def.parent.is_some_and(
            |block| matches!(self[block].kind, DefKind::Impl(it) if it.trait_.is_none()),
        );
        let is_hidden =
            is_inherent && self.owner_type(item).is_some_and(|adt| self[adt].visibility.is_some());
        let is_exported = |it: &syn::Attribute| {
            ["no_mangle", "export_name", "unsafe"].iter().any(|name| it.path().is_ident(name))
        };
        (def.visibility.is_none() && !is_hidden)
            || def.name == "main"
            || def.attributes.iter().any(is_exported)
    }

    /// An `impl` of a trait that has no model, such as `Debug`.
    pub fn is_foreign_impl(&self, block: DefId) -> bool {
        self.foreign_impls.iter().any(|(_, id)| *id == block)
    }

    /// Whether the type's `impl` of a trait without a model has a function of this name.
    pub fn has_foreign_member(&self, adt: DefId, name: &str) -> bool {
        let has = |block| self.member(block, name).is_some();
        (self.foreign_impls.iter())
            .any(|(_, block)| has(*block) && self.header(*block).self_ty.adt() == Some(adt))
    }

    /// The trait that declares this member.
    pub fn trait_of(&self, member: DefId) -> Option<DefId> {
        self[member].parent.filter(|parent| self.is_trait(*parent))
    }

    pub fn has_inherent_member(&self, name: &str) -> bool {
        self.members.contains_key(name)
    }

    pub fn trait_members_named(&self, name: &str) -> impl Iterator<Item = DefId> {
        self.trait_members.get(name).into_iter().flatten().copied()
    }

    /// Whether the methods of this trait can be called from `scope`.
    pub fn trait_in_scope(&self, scope: ScopeId, interface: DefId) -> bool {
        let find = || self.items.sees_trait(scope, interface);
        self.traits_in_scope.get(&(scope, interface), find).unwrap_or(false)
    }

    /// The type whose `impl` this is a member of, if it is a struct or an enum.
    pub fn owner_type(&self, member: DefId) -> Option<DefId> {
        let parent =
            self[member].parent.filter(|parent| matches!(self[*parent].kind, DefKind::Impl(_)))?;
        self.header(parent).self_ty.adt()
    }

    /// The members of all `impl`s of a struct or an enum.
    pub fn members_of(&self, adt: DefId) -> impl Iterator<Item = DefId> {
        let build = || {
            let mut index = signature::Index::default();
            for block in self
                .all()
                .filter(|id| matches!(self[*id].kind, DefKind::Impl(_)) && !self.is_model(*id))
            {
                index
                    .entry(self.header(block).self_ty.adt())
                    .or_default()
                    .extend(&self[block].members);
            }
            Rc::new(index)
        };
        let index = self.by_type.get(&signature::Family::Members, build).unwrap_or_default();
        index.get(&Some(adt)).cloned().unwrap_or_default().into_iter()
    }

    /// An item as a Rust programmer would name it: `TwoLockQueue::enqueue`, `order::digits`.
    pub fn title(&self, id: DefId) -> String {
        let owner = match (self.owner_type(id), self[id].parent) {
            (Some(adt), _) => vec![self[adt].name.clone()],
            (None, Some(parent)) if matches!(self[parent].kind, DefKind::Impl(_)) => {
                vec![self.show(&self.header(parent).self_ty, parent)]
            }
            (None, Some(parent)) => vec![self[parent].name.clone()],
            (None, None) => self.path_to(id).into_iter().map(String::from).collect(),
        };
        [owner, vec![self[id].name.clone()]].concat().join("::")
    }
}
