//! Reads a crate's files, and gives each item that is found a place in a scope.

mod items;
mod macros;
mod modules;

use std::path::{Path, PathBuf};

use proc_macro2::Span;
use syn::visit::{self, Visit};
use syn::visit_mut::VisitMut;
use syn::{Attribute, Ident, Item};

use macros::{Position, Textual, Waiting};

use super::models::Model;
use super::{
    Crate, CrateId, CrateInput, Def, DefId, DefKind, Items, MODELS, Namespace, Scope, ScopeId,
    Visibility, leak, name,
};
use crate::diagnostic::{Diagnostic, Result};
use crate::source;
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
    textual: Textual,
    waiting: Vec<Waiting>,
    pub errors: Vec<Diagnostic>,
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
            has_oversized_code: false,
            macros,
            invocations,
            impl_macros,
            unread,
            macro_use: Vec::new(),
            beside: Vec::new(),
            annotated: Default::default(),
        });
        scope
    }

    /// Parses a file that a crate may turn out to have. An error waits until it does.
    pub fn parse_ahead(&mut self, path: &Path, workspace: &Path, edition: u32) {
        let Ok(source) = source::read(path, workspace).map(Source::new) else { return };
        if let Ok(file) = source::parse(source, edition) {
            self.parsed.insert((path.into(), edition), (source, file));
        }
    }

    fn source(&self, path: &Path, workspace: &Path, edition: u32) -> Result<Source> {
        match self.parsed.get(&(path.into(), edition)) {
            Some((source, _)) => Ok(*source),
            None => source::read(path, workspace).map(Source::new),
        }
    }

    /// Dependencies come first.
    pub fn add_crate(
        &mut self,
        input: CrateInput,
        workspace: &Path,
    ) -> std::result::Result<CrateId, Vec<Diagnostic>> {
        let root = input.root.clone();
        let source = self.source(&root, workspace, input.edition).map_err(|error| vec![error])?;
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
        collector.expand_waiting();
        let mut errors = collector.errors;
        errors.extend(outcome.err());
        self.note_macro_effects(id);
        errors.extend(self.expand_annotations(first));
        errors.extend(self.annotate_dependencies(id));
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
            textual: None,
            waiting: Vec::new(),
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
        let edition = self.items.krate(self.krate()).edition;
        let mut file = match self.items.parsed.remove(&(source.0.path.clone(), edition)) {
            Some((_, file)) => file,
            None => source::parse(source, edition)?,
        };
        (&self.items.krate(self.krate()).configuration).visit_file_mut(&mut file);
        self.items.scopes[scope.0].lends_macros = modules::has_macro_use(&file.attrs);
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
        let (site, is_model) = (self.source.at(span), self.krate() == MODELS);
        let model = Model::parse(&name, if is_model { attributes } else { &[] });
        let model = model.unwrap_or_else(|error| {
            self.errors.push(Diagnostic::from_syn(site, &error));
            Model::default()
        });
        self.items.defs.push(Def {
            name,
            kind,
            site,
            krate: self.krate(),
            scope: self.scope,
            parent: None,
            members: Vec::new(),
            visibility: None,
            generics: None,
            attributes,
            annotations: Default::default(),
            model,
            role: None,
            derived_from: None,
            syntax: None,
            expansions: Vec::new(),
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

    /// Items inside bodies count too: an `impl Drop` may be anywhere.
    fn search(&mut self, owner: DefId, walk: impl FnOnce(&mut Self)) {
        let outer = self.current.replace(owner);
        walk(self);
        self.current = outer;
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
        self.call(&statement.mac, Position::Statements(statement.semi_token.is_some()));
    }

    fn visit_expr_macro(&mut self, expr: &'static syn::ExprMacro) {
        self.call(&expr.mac, Position::Expr);
    }

    fn visit_type_macro(&mut self, ty: &'static syn::TypeMacro) {
        self.call(&ty.mac, Position::Type);
    }

    fn visit_pat(&mut self, pattern: &'static syn::Pat) {
        match pattern {
            syn::Pat::Macro(it) => self.call(&it.mac, Position::Pattern),
            _ => visit::visit_pat(self, pattern),
        }
    }

    fn visit_attribute(&mut self, _: &'static Attribute) {}

    fn visit_block(&mut self, block: &'static syn::Block) {
        let outer = (self.scope, self.textual);
        if block.stmts.iter().any(|it| matches!(it, syn::Stmt::Item(_) | syn::Stmt::Macro(_))) {
            self.scope = self.new_scope(self.current, true);
            self.items.blocks.insert(block, self.scope);
        }
        visit::visit_block(self, block);
        (self.scope, self.textual) = outer;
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
        path.iter().try_fold(from, |scope, step| match step {
            _ if let Some(relative) = self.relative(scope, step) => Some(relative),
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
