//! Reads a crate's module tree and records its items.

mod modules;

use std::path::{Path, PathBuf};

use proc_macro2::Span;
use quote::ToTokens;
use syn::visit::{self, Visit};
use syn::visit_mut::VisitMut;
use syn::{Attribute, Ident, ImplItem, Item, TraitItem};

use super::{
    Crate, CrateId, CrateInput, Def, DefId, DefKind, Items, Namespace, Scope, ScopeId, Unread,
    Variant, Visibility, leak, name,
};
use crate::diagnostic::{Diagnostic, Result};
use crate::text::Source;

/// Where the files of submodules are looked for.
#[derive(Clone, Default)]
struct Folders {
    /// For `mod name;`.
    modules: PathBuf,
    /// For `#[path]`.
    paths: PathBuf,
}

pub(super) struct Collector<'a> {
    pub items: &'a mut Items,
    pub source: Source,
    pub scope: ScopeId,
    folders: Folders,
    /// The files being read, to notice one that includes itself.
    open: Vec<PathBuf>,
    workspace: &'a Path,
    /// The item whose body is being searched for more items.
    current: Option<DefId>,
    errors: Vec<Diagnostic>,
}

impl Items {
    pub(super) fn begin_crate(&mut self, input: CrateInput, root: Source) -> ScopeId {
        let scope = ScopeId(self.scopes.len());
        self.scopes.push(Scope { krate: self.crates.len(), ..Scope::default() });
        let (absolute_paths, macros, invocations, impl_macros, unread) = Default::default();
        self.crates.push(Crate {
            input,
            root,
            scope,
            absolute_paths,
            macros,
            invocations,
            impl_macros,
            unread,
        });
        scope
    }

    /// Dependencies come first.
    pub fn add_crate(
        &mut self,
        input: CrateInput,
        workspace: &Path,
    ) -> std::result::Result<CrateId, Vec<Diagnostic>> {
        let root = input.root.clone();
        let source =
            Source::new(crate::source::read(&root, workspace).map_err(|error| vec![error])?);
        let (id, first) = (CrateId(self.crates.len()), self.defs.len());
        let scope = self.begin_crate(input, source);
        let mut collector = Collector::new(self, source, scope);
        collector.workspace = workspace;
        collector.own_root();
        let folder = root.parent().unwrap_or(workspace).to_path_buf();
        let outcome =
            collector.file(source, scope, Folders { modules: folder.clone(), paths: folder });
        if collector.items.krate(id).edition < 2018 {
            // rustc puts one of these at the root, where such a crate's `use` paths start.
            collector.extern_crate(&syn::parse_quote! { extern crate std; });
            collector.extern_crate(&syn::parse_quote! { extern crate core; });
        }
        let mut errors = collector.errors;
        errors.extend(outcome.err());
        self.note_macro_effects(id);
        errors.extend(self.expand_annotations(first));
        if errors.is_empty() { Ok(id) } else { Err(errors) }
    }
}

impl<'a> Collector<'a> {
    pub fn new(items: &'a mut Items, source: Source, scope: ScopeId) -> Self {
        let (folders, open, errors) = Default::default();
        Self {
            items,
            source,
            scope,
            folders,
            open,
            workspace: Path::new(""),
            current: None,
            errors,
        }
    }

    fn krate(&self) -> CrateId {
        CrateId(self.items.scopes[self.scope.0].krate)
    }

    pub fn own_root(&mut self) {
        let root = self.define("crate".into(), Span::call_site(), DefKind::Module(self.scope), &[]);
        self.items.scopes[self.scope.0].owner = Some(root);
    }

    fn file(&mut self, source: Source, scope: ScopeId, folders: Folders) -> Result<()> {
        let mut file = crate::source::parse(source)?;
        (&self.items.krate(self.krate()).configuration).visit_file_mut(&mut file);
        self.open.push(source.0.path.canonicalize().unwrap_or_else(|_| source.0.path.clone()));
        let outer = std::mem::replace(&mut self.source, source);
        self.within(scope, folders, &leak(file).items);
        self.source = outer;
        self.open.pop();
        Ok(())
    }

    fn within(&mut self, scope: ScopeId, folders: Folders, items: &'static [Item]) {
        let scope = std::mem::replace(&mut self.scope, scope);
        let folders = std::mem::replace(&mut self.folders, folders);
        items.iter().for_each(|item| self.item(item));
        (self.scope, self.folders) = (scope, folders);
    }

    fn new_scope(&mut self, owner: Option<DefId>, is_block: bool) -> ScopeId {
        let scope = Scope {
            krate: self.krate().0,
            parent: Some(self.scope),
            owner,
            is_block,
            ..Scope::default()
        };
        self.items.scopes.push(scope);
        ScopeId(self.items.scopes.len() - 1)
    }

    fn define(
        &mut self,
        name: String,
        span: Span,
        kind: DefKind,
        attributes: &'static [Attribute],
    ) -> DefId {
        self.items.defs.push(Def {
            name,
            kind,
            site: self.source.at(span),
            krate: self.krate(),
            scope: self.scope,
            parent: None,
            members: Vec::new(),
            visibility: None,
            generics: None,
            attributes,
            role: None,
            derived_from: None,
            syntax: None,
        });
        DefId(self.items.defs.len() - 1)
    }

    fn named(&mut self, ident: &Ident, kind: DefKind, attributes: &'static [Attribute]) -> DefId {
        self.define(name(ident), ident.span(), kind, attributes)
    }

    fn bind(&mut self, id: DefId, visibility: &syn::Visibility, namespaces: &[Namespace]) {
        self.items.defs[id.0].visibility = self.items.visibility(visibility, self.scope);
        for namespace in namespaces {
            let key = (self.items[id].name.clone(), *namespace);
            self.items.scopes[self.scope.0].items.insert(key, id);
        }
    }

    fn adopt(&mut self, parent: DefId, member: DefId, generics: Option<&'static syn::Generics>) {
        self.items.defs[member.0].parent = Some(parent);
        self.items.defs[member.0].generics = generics;
        self.items.defs[parent.0].members.push(member);
    }

    pub fn item(&mut self, item: &'static Item) {
        use Namespace::{Macro, Type, Value};
        let unsupported = DefKind::Unsupported;
        let (ident, kind, attributes, visibility, generics, namespaces): (_, _, _, _, _, &[_]) =
            match item {
                Item::Fn(it) => {
                    let is_macro = self.krate() == super::MODELS
                        && it.attrs.iter().any(|a| a.path().is_ident("as_macro"));
                    let kind = DefKind::Function(&it.sig, Some(&it.block));
                    (
                        &it.sig.ident,
                        kind,
                        &it.attrs,
                        &it.vis,
                        Some(&it.sig.generics),
                        if is_macro { &[Macro] } else { &[Value] },
                    )
                }
                Item::Const(it) => (
                    &it.ident,
                    DefKind::Const(&it.ty, Some(&it.expr)),
                    &it.attrs,
                    &it.vis,
                    None,
                    &[Value],
                ),
                Item::Static(it) => {
                    self.leave_unread(name(&it.ident), &it.expr);
                    (&it.ident, unsupported("a static"), &it.attrs, &it.vis, None, &[Value])
                }
                Item::Union(it) => {
                    (&it.ident, unsupported("a union"), &it.attrs, &it.vis, None, &[Type])
                }
                Item::Type(it) => (
                    &it.ident,
                    DefKind::Alias(Some(&it.ty), Vec::new()),
                    &it.attrs,
                    &it.vis,
                    Some(&it.generics),
                    &[Type],
                ),
                Item::Trait(it) => {
                    (&it.ident, DefKind::Trait(it), &it.attrs, &it.vis, Some(&it.generics), &[Type])
                }
                Item::Struct(it) => {
                    let variant = Variant {
                        name: name(&it.ident),
                        fields: &it.fields,
                        discriminant: None,
                        attributes: &[],
                    };
                    let kind = DefKind::Adt { variants: vec![variant], scope: None };
                    let named = matches!(it.fields, syn::Fields::Named(_));
                    (
                        &it.ident,
                        kind,
                        &it.attrs,
                        &it.vis,
                        Some(&it.generics),
                        if named { &[Type] } else { &[Type, Value] },
                    )
                }
                Item::Enum(it) => return self.enumeration(it),
                Item::Impl(it) => {
                    self.implementation(it);
                    return;
                }
                Item::Mod(it) => return self.module(it),
                Item::Use(it) => return self.imports(it, &it.tree, Vec::new()),
                Item::ExternCrate(it) => return self.extern_crate(it),
                Item::ForeignMod(it) => return self.foreign(it),
                Item::Macro(it) => {
                    if it.ident.is_none() {
                        self.leave_macro_unread(&it.mac, None);
                    }
                    return self.items.note_macro(
                        self.scope,
                        it.ident.as_ref(),
                        &it.mac,
                        self.source,
                    );
                }
                _ => return,
            };
        let id = self.named(ident, kind, attributes);
        self.items.defs[id.0].generics = generics;
        self.items.defs[id.0].syntax = Some(item);
        if let DefKind::Alias(Some(syn::Type::Path(ty)), _) = self.items[id].kind
            && let Some(last) = ty.path.segments.last()
        {
            self.items.synonyms.entry(name(&last.ident)).or_default().insert(name(ident));
        }
        self.bind(id, visibility, namespaces);
        if let Item::Trait(it) = item {
            it.items.iter().for_each(|member| self.trait_member(id, member));
        } else {
            self.search(id, |collector| visit::visit_item(collector, item));
        }
    }

    fn leave_unread(&mut self, name: String, code: &impl ToTokens) {
        let (krate, tokens) = (self.krate(), code.to_token_stream());
        self.items.crates[krate.0].unread.push(Unread { name, scope: self.scope, tokens });
    }

    /// Among the members of an `impl`, a macro has the `impl`'s type without naming it.
    fn leave_macro_unread(&mut self, call: &syn::Macro, self_ty: Option<&syn::Type>) {
        let called = call.path.segments.last().map(|last| name(&last.ident)).unwrap_or_default();
        self.leave_unread(called + "!", &quote::quote!(#self_ty; #call));
    }

    /// Items inside bodies count too: an `impl Drop` may be anywhere.
    fn search(&mut self, owner: DefId, walk: impl FnOnce(&mut Self)) {
        let outer = self.current.replace(owner);
        walk(self);
        self.current = outer;
    }

    fn enumeration(&mut self, item: &'static syn::ItemEnum) {
        let id = self.named(&item.ident, DefKind::Unsupported("an enum"), &item.attrs);
        self.bind(id, &item.vis, &[Namespace::Type]);
        let scope = self.new_scope(Some(id), false);
        let mut variants = Vec::new();
        for (index, variant) in item.variants.iter().enumerate() {
            let member = self.named(&variant.ident, DefKind::Variant(index), &[]);
            self.adopt(id, member, None);
            let named = matches!(variant.fields, syn::Fields::Named(_));
            for namespace in
                [Namespace::Type, Namespace::Value].into_iter().take(if named { 1 } else { 2 })
            {
                self.items.scopes[scope.0].items.insert((name(&variant.ident), namespace), member);
            }
            let discriminant = variant.discriminant.as_ref().map(|(_, value)| value);
            variants.push(Variant {
                name: name(&variant.ident),
                fields: &variant.fields,
                discriminant,
                attributes: &variant.attrs,
            });
        }
        self.items.defs[id.0].kind = DefKind::Adt { variants, scope: Some(scope) };
        self.items.defs[id.0].generics = Some(&item.generics);
        self.items.defs[id.0].syntax = Some(item);
    }

    fn trait_member(&mut self, owner: DefId, member: &'static TraitItem) {
        let (ident, kind, attributes, generics) = match member {
            TraitItem::Fn(it) => (
                &it.sig.ident,
                DefKind::Function(&it.sig, it.default.as_ref()),
                &it.attrs,
                Some(&it.sig.generics),
            ),
            TraitItem::Const(it) => (
                &it.ident,
                DefKind::Const(&it.ty, it.default.as_ref().map(|(_, value)| value)),
                &it.attrs,
                None,
            ),
            TraitItem::Type(it) => (
                &it.ident,
                DefKind::Alias(None, it.bounds.iter().collect()),
                &it.attrs,
                Some(&it.generics),
            ),
            _ => return,
        };
        let id = self.named(ident, kind, attributes);
        self.adopt(owner, id, generics);
        self.items.defs[id.0].syntax = Some(member);
        self.search(id, |collector| visit::visit_trait_item(collector, member));
    }

    pub fn implementation(&mut self, item: &'static syn::ItemImpl) -> DefId {
        let owner =
            self.define(String::new(), item.impl_token.span, DefKind::Impl(item), &item.attrs);
        self.items.defs[owner.0].generics = Some(&item.generics);
        for member in &item.items {
            let (ident, kind, attributes, visibility, generics) = match member {
                ImplItem::Fn(it) => (
                    &it.sig.ident,
                    DefKind::Function(&it.sig, Some(&it.block)),
                    &it.attrs,
                    &it.vis,
                    Some(&it.sig.generics),
                ),
                ImplItem::Const(it) => {
                    (&it.ident, DefKind::Const(&it.ty, Some(&it.expr)), &it.attrs, &it.vis, None)
                }
                ImplItem::Type(it) => (
                    &it.ident,
                    DefKind::Alias(Some(&it.ty), Vec::new()),
                    &it.attrs,
                    &it.vis,
                    Some(&it.generics),
                ),
                ImplItem::Macro(it) => {
                    self.leave_macro_unread(&it.mac, Some(&item.self_ty));
                    continue;
                }
                _ => continue,
            };
            let id = self.named(ident, kind, attributes);
            self.adopt(owner, id, generics);
            self.items.defs[id.0].syntax = Some(member);
            if item.trait_.is_none() {
                self.bind(id, visibility, &[]);
            }
            self.search(id, |collector| visit::visit_impl_item(collector, member));
        }
        owner
    }

    fn foreign(&mut self, block: &syn::ItemForeignMod) {
        for item in &block.items {
            let (ident, visibility) = match item {
                syn::ForeignItem::Fn(it) => (&it.sig.ident, &it.vis),
                syn::ForeignItem::Static(it) => (&it.ident, &it.vis),
                _ => continue,
            };
            let id = self.named(ident, DefKind::Unsupported("a foreign item"), &[]);
            self.bind(id, visibility, &[Namespace::Value]);
        }
    }
}

fn is_uncertain(attributes: &[Attribute]) -> bool {
    attributes
        .iter()
        .any(|attribute| attribute.path().is_ident("cfg") || attribute.path().is_ident("cfg_attr"))
}

impl Visit<'static> for Collector<'_> {
    fn visit_item(&mut self, item: &'static Item) {
        self.item(item);
    }

    fn visit_stmt_macro(&mut self, statement: &'static syn::StmtMacro) {
        self.items.note_macro(self.scope, None, &statement.mac, self.source);
    }

    fn visit_block(&mut self, block: &'static syn::Block) {
        let outer = self.scope;
        if block.stmts.iter().any(|statement| matches!(statement, syn::Stmt::Item(_))) {
            self.scope = self.new_scope(self.current, true);
            self.items.blocks.insert(block, self.scope);
        }
        visit::visit_block(self, block);
        self.scope = outer;
    }
}

impl Items {
    pub fn visibility(&self, visibility: &syn::Visibility, scope: ScopeId) -> Visibility {
        let module = self.module_of(scope);
        match visibility {
            syn::Visibility::Public(_) => None,
            syn::Visibility::Inherited => Some(module),
            syn::Visibility::Restricted(within) => {
                let path: Vec<String> =
                    within.path.segments.iter().map(|segment| name(&segment.ident)).collect();
                Some(self.ancestor(module, &path).unwrap_or(module))
            }
        }
    }

    /// The module that `pub(in path)` names. Such a path goes through no import.
    fn ancestor(&self, from: ScopeId, path: &[String]) -> Option<ScopeId> {
        path.iter().try_fold(from, |scope, step| match step.as_str() {
            "crate" | "self" | "super" => self.relative(scope, step),
            _ => {
                match self[*self.scopes[scope.0].items.get(&(step.clone(), Namespace::Type))?].kind
                {
                    DefKind::Module(inner) => Some(inner),
                    _ => None,
                }
            }
        })
    }
}
