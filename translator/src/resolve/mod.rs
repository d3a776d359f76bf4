//! Name resolution: the items of every crate, and what each path refers to.
//!
//! Every item is recorded, but nothing is looked into until it is reached, so the rest of a
//! crate may use any Rust at all.

pub mod annotation;
mod beside;
pub mod builtin;
mod collect;
mod derive;
mod implied;
mod lookup;
mod macros;
pub mod models;

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;

use hocap_syntax::assumption::Assumptions;
use hocap_syntax::invariant::Role;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::diagnostic::Result;
use crate::expand::Rules;
use crate::source::cfg::Configuration;
use crate::text::{Identity, Site, Source};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct DefId(usize);

impl DefId {
    pub fn number(self) -> usize {
        self.0
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct CrateId(pub usize);

/// A module, a block that holds items, or the variants of an enum.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ScopeId(usize);

/// The crate that holds the library models.
pub const MODELS: CrateId = CrateId(0);

#[derive(Clone, Debug)]
pub enum Dependency {
    Source(CrateId),
    /// A module of the models.
    Model(&'static str),
    /// It counts as foreign until the crates are read again, with it among them.
    Unread(cargo_metadata::PackageId),
    Foreign,
}

#[derive(Clone, Debug, Default)]
pub struct CrateInput {
    pub name: String,
    pub root: PathBuf,
    pub edition: u32,
    pub configuration: Configuration,
    pub dependencies: BTreeMap<String, Dependency>,
    pub assumptions: Assumptions,
    /// It comes from a registry or from git, and knows nothing of hocap.
    pub is_published: bool,
}

pub struct Crate {
    pub input: CrateInput,
    pub root: Source,
    pub scope: ScopeId,
    /// The literals of the `#[path]`s that are absolute.
    pub absolute_paths: Vec<Site>,
    /// Some body or value was over the limits, and has been set aside.
    pub has_oversized_code: bool,
    /// `macro_rules!` definitions, with the words in them.
    macros: FxHashMap<String, Vec<String>>,
    /// Calls of macros that are not expanded, and may define items.
    invocations: Vec<(ScopeId, &'static syn::Macro, Site)>,
    impl_macros: Vec<macros::ImplMacro>,
    pub unread: Vec<Unread>,
    /// The crates under `#[macro_use]`.
    macro_use: Vec<String>,
    /// The calls of `hocap::beside!`, until they are read.
    beside: Vec<(ScopeId, &'static syn::Macro, Site)>,
    /// The dependencies that those annotate.
    pub annotated: BTreeSet<CrateId>,
}

/// An item with code in it that is never read as Rust: a call of a macro that is not expanded.
pub struct Unread {
    pub name: String,
    pub scope: ScopeId,
    pub tokens: proc_macro2::TokenStream,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Namespace {
    Type,
    Value,
    Macro,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Resolution {
    Def(DefId),
    /// Something that exists, or may, and that the translator knows nothing about.
    Foreign(String),
}

/// The scope that an item is visible within; `None` for everywhere.
pub type Visibility = Option<ScopeId>;

struct Import {
    path: Vec<String>,
    absolute: bool,
    /// `use path::{self}` brings no function or macro of that name.
    is_self: bool,
    visibility: Visibility,
    /// Under a `cfg` that is not known.
    uncertain: bool,
}

#[derive(Default)]
struct Scope {
    krate: usize,
    parent: Option<ScopeId>,
    /// The module, enum or function that this belongs to.
    owner: Option<DefId>,
    is_block: bool,
    items: FxHashMap<(String, Namespace), DefId>,
    imports: FxHashMap<String, Vec<Import>>,
    globs: Vec<Import>,
    /// Names that a macro called here may define.
    macro_names: FxHashSet<String>,
    /// Its file begins with `#![macro_use]`.
    lends_macros: bool,
}

/// What a call of a macro stands for.
#[derive(Clone, Copy)]
pub enum Expanded {
    /// They are collected in this scope. The site is where the call begins.
    Items(ScopeId, Site),
    Statements(&'static [syn::Stmt], ScopeId, Site),
    Expr(&'static syn::Expr),
    Pattern(&'static syn::Pat),
    Type(&'static syn::Type),
}

pub struct Variant {
    pub name: String,
    pub fields: &'static syn::Fields,
    pub discriminant: Option<&'static syn::Expr>,
    pub attributes: &'static [syn::Attribute],
}

pub enum DefKind {
    Module(ScopeId),
    /// A struct or a union has one variant and no scope.
    Adt {
        variants: Vec<Variant>,
        scope: Option<ScopeId>,
        is_union: bool,
    },
    Variant(usize),
    Trait(&'static syn::ItemTrait),
    Impl(&'static syn::ItemImpl),
    Function(&'static syn::Signature, Option<&'static syn::Block>),
    Const(&'static syn::Type, Option<&'static syn::Expr>),
    Static(&'static syn::ItemStatic),
    Alias(Option<&'static syn::Type>, Vec<&'static syn::TypeParamBound>),
    Macro(&'static Rules),
    /// What it is, with an article.
    Unsupported(&'static str),
}

pub struct Def {
    pub name: String,
    pub kind: DefKind,
    pub site: Site,
    pub krate: CrateId,
    /// Where its paths are resolved.
    pub scope: ScopeId,
    /// The trait, `impl` or enum that it is a member of.
    pub parent: Option<DefId>,
    pub members: Vec<DefId>,
    pub visibility: Visibility,
    pub generics: Option<&'static syn::Generics>,
    pub attributes: &'static [syn::Attribute],
    pub annotations: annotation::Annotations,
    pub model: models::Model,
    /// Set on the hidden methods of an invariant.
    pub role: Option<Role>,
    /// For an `impl` that an annotation or a `derive` stands for: the type that carries it.
    pub derived_from: Option<DefId>,
    /// The whole item, if it is in the source.
    pub syntax: Option<&'static dyn quote::ToTokens>,
    /// What the macros inside it expand to.
    pub expansions: Vec<proc_macro2::TokenStream>,
}

impl Def {
    /// Its first token, which may be that of an attribute.
    pub fn start(&self) -> Option<Site> {
        Some(self.site.with(self.syntax?.to_token_stream().into_iter().next()?.span()))
    }
}

#[derive(Default)]
pub struct Items {
    pub crates: Vec<Crate>,
    /// The version that the build has of each modelled package.
    pub modelled_versions: BTreeMap<String, cargo_metadata::semver::Version>,
    /// The unread dependencies that a name has led to.
    pub missed: RefCell<BTreeSet<cargo_metadata::PackageId>>,
    /// The names that imports and aliases give to whatever has a name, in any scope.
    synonyms: FxHashMap<String, BTreeSet<String>>,
    /// Files that were parsed before they were asked for, by path and edition.
    parsed: FxHashMap<(PathBuf, u32), (Source, syn::File)>,
    defs: Vec<Def>,
    scopes: Vec<Scope>,
    blocks: FxHashMap<*const syn::Block, ScopeId>,
    /// By the macro's name in the call.
    expansions: FxHashMap<Identity, Result<Expanded>>,
    /// The `impl`s and traits that have an unexpanded macro among their members.
    incomplete: FxHashMap<DefId, Site>,
    lookups: RefCell<FxHashMap<(ScopeId, Namespace), lookup::Answers>>,
    in_progress: RefCell<Vec<(ScopeId, String, Namespace)>>,
}

impl std::ops::Index<DefId> for Items {
    type Output = Def;

    fn index(&self, id: DefId) -> &Def {
        &self.defs[id.0]
    }
}

pub fn name(ident: &syn::Ident) -> String {
    let text = ident.to_string();
    text.strip_prefix("r#").map(String::from).unwrap_or(text)
}

/// `bool`, or an integer type.
fn is_primitive(name: &str) -> bool {
    let is_width = |rest: &str| ["8", "16", "32", "64", "128", "size"].contains(&rest);
    name == "bool" || name.strip_prefix(['i', 'u']).is_some_and(is_width)
}

/// One run is one process, which ends sooner than it would free a large tree.
pub fn leak<'a, T>(value: T) -> &'a T {
    Box::leak(Box::new(value))
}

impl Items {
    pub fn all(&self) -> impl Iterator<Item = DefId> + use<> {
        (0..self.defs.len()).map(DefId)
    }

    pub fn krate(&self, id: CrateId) -> &CrateInput {
        &self.crates[id.0].input
    }

    pub fn is_model(&self, id: DefId) -> bool {
        self[id].krate == MODELS
    }

    pub fn member(&self, owner: DefId, name: &str) -> Option<DefId> {
        self[owner].members.iter().copied().find(|member| self[*member].name == name)
    }

    pub fn variants(&self, adt: DefId) -> &[Variant] {
        match &self[adt].kind {
            DefKind::Adt { variants, .. } => variants,
            _ => &[],
        }
    }

    pub fn is_enum(&self, adt: DefId) -> bool {
        matches!(self[adt].kind, DefKind::Adt { scope: Some(_), .. })
    }

    pub fn is_union(&self, adt: DefId) -> bool {
        matches!(self[adt].kind, DefKind::Adt { is_union: true, .. })
    }

    pub fn is_published(&self, id: DefId) -> bool {
        self.krate(self[id].krate).is_published
    }

    pub fn block_scope(&self, block: &syn::Block) -> Option<ScopeId> {
        self.blocks.get(&std::ptr::from_ref(block)).copied()
    }

    fn enclosing(&self, scope: ScopeId) -> impl Iterator<Item = ScopeId> {
        std::iter::successors(Some(scope), |scope| self.scopes[scope.0].parent)
    }

    pub fn is_visible(&self, visibility: Visibility, from: ScopeId) -> bool {
        visibility.is_none_or(|within| self.enclosing(from).any(|scope| scope == within))
    }

    /// The modules and functions around an item, outermost first.
    pub fn path_to(&self, id: DefId) -> Vec<&str> {
        let scopes = self.enclosing(self[id].scope).map(|scope| &self.scopes[scope.0]);
        let mut owners: Vec<DefId> =
            scopes.filter(|s| s.parent.is_some()).filter_map(|s| s.owner).collect();
        owners.dedup();
        owners.iter().rev().map(|owner| self[*owner].name.as_str()).collect()
    }

    /// Its own name, and each that an import or an alias may give it.
    pub fn names_of(&self, id: DefId) -> Vec<String> {
        let (mut names, mut next) = (vec![self[id].name.clone()], 0);
        while let Some(name) = names.get(next) {
            let new =
                self.synonyms.get(name).into_iter().flatten().filter(|it| !names.contains(it));
            names.extend(new.cloned().collect::<Vec<_>>());
            next += 1;
        }
        names
    }

    /// `None` unless the macro whose name is at `call` is a `macro_rules!`.
    pub fn expansion(&self, call: Site) -> Option<Result<Expanded>> {
        self.expansions.get(&call.identity()).cloned()
    }

    /// A token that a macro has written keeps the edition of that macro.
    pub fn edition_at(&self, site: Site, owner: DefId) -> u32 {
        let innermost = std::iter::successors(site.hygiene(), |hygiene| hygiene.outer).last();
        innermost.map_or(self.krate(self[owner].krate).edition, |it| it.expansion.edition)
    }

    pub fn defines_macro(&self, krate: CrateId, name: &str) -> bool {
        self.crates[krate.0].macros.contains_key(name)
    }
}
