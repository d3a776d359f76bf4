//! Modules, their files, and what they import.

use std::path::{Path, PathBuf};

use quote::ToTokens;
use syn::{Ident, UseTree};

use super::{Collector, Folders, is_uncertain};
use crate::diagnostic::{Diagnostic, Result};
use crate::resolve::{DefKind, Dependency, Import, Namespace, ScopeId, name};

pub(super) fn has_macro_use(attributes: &[syn::Attribute]) -> bool {
    attributes.iter().any(|attribute| attribute.path().is_ident("macro_use"))
}

impl Collector<'_> {
    pub fn open_module(&mut self, ident: &Ident, visibility: &syn::Visibility) -> ScopeId {
        let id = self.named(ident, DefKind::Module(self.scope), &[]);
        self.bind(id, visibility, &[Namespace::Type]);
        let scope = self.new_scope(Some(id), false);
        self.items.defs[id.0].kind = DefKind::Module(scope);
        scope
    }

    pub(super) fn module(&mut self, item: &'static syn::ItemMod) {
        if is_uncertain(&item.attrs) {
            let kind = DefKind::Unsupported("a module under a `cfg` that cannot be evaluated");
            let id = self.named(&item.ident, kind, &[]);
            return self.bind(id, &item.vis, &[Namespace::Type]);
        }
        let (scope, outer) = (self.open_module(&item.ident, &item.vis), self.textual);
        let explicit = item.attrs.iter().find_map(|attribute| match &attribute.meta {
            syn::Meta::NameValue(syn::MetaNameValue {
                path, value: syn::Expr::Lit(value), ..
            }) if path.is_ident("path") => match &value.lit {
                syn::Lit::Str(text) => Some(text),
                _ => None,
            },
            _ => None,
        });
        if let Some(literal) = explicit.filter(|text| Path::new(&text.value()).is_absolute()) {
            let krate = self.krate();
            self.items.crates[krate.0].absolute_paths.push(self.source.at(literal.span()));
        }
        let explicit = explicit.map(|text| self.folders.paths.join(text.value()));
        let folder = self.folders.modules.join(name(&item.ident));
        if let Some((_, items)) = &item.content {
            let folder = explicit.unwrap_or(folder);
            self.within(scope, Folders { modules: folder.clone(), paths: folder }, items);
        } else if let Err(error) = self.module_file(item, scope, explicit, folder) {
            self.errors.push(error);
        }
        if !has_macro_use(&item.attrs) && !self.items.scopes[scope.0].lends_macros {
            self.textual = outer;
        }
    }

    fn module_file(
        &mut self,
        item: &syn::ItemMod,
        scope: ScopeId,
        explicit: Option<PathBuf>,
        folder: PathBuf,
    ) -> Result<()> {
        let site = self.source.at(item.ident.span());
        let candidates = match &explicit {
            Some(path) => vec![path.clone()],
            None => vec![folder.with_extension("rs"), folder.join("mod.rs")],
        };
        let Some(path) = candidates.iter().find(|path| path.is_file()) else {
            let shown = candidates[0].strip_prefix(self.workspace).unwrap_or(&candidates[0]);
            return Err(Diagnostic::at(
                site,
                format!("file not found for module `{}`", item.ident),
            )
            .help(format!("create `{}`", shown.display())));
        };
        if path.canonicalize().is_ok_and(|path| self.open.contains(&path)) {
            return Err(Diagnostic::at(site, format!("module `{}` includes itself", item.ident)));
        }
        let source =
            self.items.source(path, self.workspace, self.items.krate(self.krate()).edition)?;
        let paths = path.parent().unwrap_or(self.workspace).to_path_buf();
        let modules = if explicit.is_some() { paths.clone() } else { folder };
        self.file(source, scope, Folders { modules, paths })
    }

    pub(super) fn imports(&mut self, item: &syn::ItemUse, tree: &UseTree, mut path: Vec<String>) {
        let (ident, rename) = match tree {
            UseTree::Path(it) => {
                path.push(name(&it.ident));
                return self.imports(item, &it.tree, path);
            }
            UseTree::Group(it) => {
                return it.items.iter().for_each(|tree| self.imports(item, tree, path.clone()));
            }
            UseTree::Name(it) => (Some(&it.ident), None),
            UseTree::Rename(it) => (Some(&it.ident), Some(name(&it.rename))),
            UseTree::Glob(_) => (None, None),
        };
        let only_module = !path.is_empty();
        path.extend(ident.filter(|ident| *ident != "self" || !only_module).map(name));
        let bound = ident.and(rename.or_else(|| path.last().cloned()));
        if let Some((old, new)) = path.last().zip(bound.as_ref()) {
            self.items.synonyms.entry(old.clone()).or_default().insert(new.clone());
        }
        let visibility = self.items.visibility(&item.vis, self.scope);
        if let ([only], Some(bound)) = (&path[..], &bound)
            && let Some(id) = self.textual_macro(only)
        {
            self.items.scopes[self.scope.0].items.insert((bound.clone(), Namespace::Macro), id);
        }
        let first = item.tree.to_token_stream().into_iter().next();
        let first = first.map_or(item.use_token.span, |token| token.span());
        let import = |path, absolute| Import {
            path,
            absolute,
            is_self: ident.is_some_and(|ident| ident == "self"),
            visibility,
            uncertain: is_uncertain(&item.attrs),
        };
        let is_old_crate = self.items.krate(self.krate()).edition < 2018;
        let rooted = || import([&["crate".into()], &path[..]].concat(), false);
        let imports = match self.items.starts_at_root(self.scope, &path, first) {
            true if is_old_crate => vec![rooted()],
            true => vec![rooted(), import(path.clone(), true)],
            false => vec![import(path.clone(), item.leading_colon.is_some())],
        };
        let scope = &mut self.items.scopes[self.scope.0];
        match bound {
            Some(bound) => scope.imports.entry(bound).or_default().extend(imports),
            None => scope.globs.extend(imports),
        }
    }

    pub(super) fn extern_crate(&mut self, item: &syn::ItemExternCrate) {
        let bound = name(item.rename.as_ref().map_or(&item.ident, |(_, rename)| rename));
        let krate = self.krate();
        let dependencies = &mut self.items.crates[krate.0].input.dependencies;
        let target = match dependencies.get(&name(&item.ident)) {
            _ if item.ident == "self" => Dependency::Source(krate),
            known => known.cloned().unwrap_or(Dependency::Foreign),
        };
        dependencies.insert(bound.clone(), target);
        if has_macro_use(&item.attrs) {
            self.items.crates[krate.0].macro_use.push(bound.clone());
        }
        let visibility = self.items.visibility(&item.vis, self.scope);
        let import = Import {
            path: vec![bound.clone()],
            absolute: true,
            is_self: false,
            visibility,
            uncertain: false,
        };
        self.items.scopes[self.scope.0].imports.entry(bound).or_default().push(import);
    }
}
