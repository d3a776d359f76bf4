//! Finds hocap's attributes on an item, however they were imported.

use hocap_syntax::assertion::Reader;
use hocap_syntax::assumption::Assumptions;
use hocap_syntax::invariant::Invariant;
use hocap_syntax::spec::{Operation, Spec};
use proc_macro2::TokenStream;
use quote::ToTokens;
use syn::parse::Parse;
use syn::spanned::Spanned;
use syn::{Attribute, Meta, parse_quote};

use super::collect::Collector;
use super::{DefId, DefKind, Items, Namespace, Resolution, leak};
use crate::diagnostic::{Diagnostic, Result};
use crate::source::cfg;
use crate::text::Site;

/// Attributes that only mean something inside another, or that other stages check.
const HELPERS: [&str; 8] =
    ["creates", "atomically", "takes", "gives", "derive", "repr", "default", "macro_export"];

impl Items {
    /// The name of the hocap attribute that this is.
    fn annotation_name(&self, id: DefId, attribute: &Attribute) -> Option<&str> {
        let path = attribute.path();
        if self.is_model(id) || path.is_ident("doc") {
            return None;
        }
        match self.resolve(self[id].scope, path, path.segments.len(), Namespace::Macro)? {
            (Resolution::Def(found), _)
                if self.path_to(found) == ["hocap"] && self.is_model(found) =>
            {
                Some(&self[found].name)
            }
            _ => None,
        }
    }

    pub fn annotations(&self, id: DefId, name: &str) -> impl Iterator<Item = &'static Attribute> {
        self[id]
            .attributes
            .iter()
            .filter(move |attribute| self.annotation_name(id, attribute) == Some(name))
    }

    pub fn has(&self, id: DefId, name: &str) -> bool {
        self.annotations(id, name).next().is_some()
    }

    pub fn is_annotated(&self, id: DefId) -> bool {
        self[id].attributes.iter().any(|attribute| self.annotation_name(id, attribute).is_some())
    }

    /// The arguments of each `name` annotation, with its place.
    pub fn arguments<T: Parse>(&self, id: DefId, name: &str) -> Result<Vec<(T, Site)>> {
        let parse = |attribute: &Attribute| {
            let site = self[id].site.with(attribute.span());
            let tokens = match &attribute.meta {
                Meta::List(list) => list.tokens.clone(),
                _ => TokenStream::new(),
            };
            match hocap_syntax::parse(tokens) {
                Ok(parsed) => Ok((parsed, site)),
                // An error at the end of the arguments has no place of its own.
                Err(error) if error.span().byte_range().is_empty() => {
                    Err(Diagnostic::at(site, error.to_string()))
                }
                Err(error) => Err(Diagnostic::from_syn(site, &error)),
            }
        };
        self.annotations(id, name).map(parse).collect()
    }

    pub fn argument<T: Parse>(&self, id: DefId, name: &str) -> Result<Option<T>> {
        let mut all = self.arguments(id, name)?.into_iter();
        let first = all.next();
        match all.next() {
            Some((_, site)) => {
                Err(Diagnostic::at(site, format!("`#[hocap::{name}]` is given twice")))
            }
            None => Ok(first.map(|(parsed, _)| parsed)),
        }
    }

    /// Those of the function, its `impl`, the functions around it, and its crate.
    pub fn assumptions(&self, id: DefId) -> Result<Assumptions> {
        let enclosing = Some(&self.scopes[self[id].scope.0])
            .filter(|scope| scope.is_block)
            .and_then(|scope| scope.owner);
        let inherited = match self[id].parent.or(enclosing) {
            Some(outer) => self.assumptions(outer)?,
            None => self.krate(self[id].krate).assumptions,
        };
        Ok(self
            .arguments(id, "assume")?
            .into_iter()
            .fold(inherited, |all, (one, _)| all.union(one)))
    }

    /// Refuses an item that a macro may rewrite, or that may not be compiled.
    pub fn check_attributes(&self, id: DefId) -> Result<()> {
        if self.is_model(id) {
            return Ok(());
        }
        let def = &self[id];
        let variants = self.variants(id).iter();
        let inner = variants.flat_map(|it| {
            it.attributes.iter().chain(it.fields.iter().flat_map(|field| &field.attrs))
        });
        for attribute in def.attributes.iter().chain(inner) {
            if !HELPERS.iter().any(|name| attribute.path().is_ident(name))
                && self.annotation_name(id, attribute).is_none()
            {
                check_attribute(attribute, def.site)?;
            }
        }
        if let DefKind::Impl(block) = def.kind
            && let Some(call) =
                block.items.iter().find(|member| matches!(member, syn::ImplItem::Macro(_)))
        {
            return Err(Diagnostic::unsupported(
                def.site.with(call.span()),
                "an `impl` with a macro among its members",
                "write the members out",
            ));
        }
        def.parent.map_or(Ok(()), |parent| self.check_attributes(parent))
    }

    /// Adds the items that `derive`, `invariant` and `spec` stand for.
    pub(super) fn expand_annotations(&mut self, first: usize) -> Vec<Diagnostic> {
        let ids: Vec<DefId> = self.all().skip(first).collect();
        ids.into_iter().filter_map(|id| self.expand(id).err()).collect()
    }

    fn expand(&mut self, id: DefId) -> Result<()> {
        let site = self[id].site;
        let located = |error: syn::Error| Diagnostic::from_syn(site, &error);
        if let DefKind::Adt { .. } = self[id].kind {
            for block in super::derive::implementations(self, id) {
                self.add_derived(id, block);
            }
            if let Some(invariant) = self.argument::<Invariant>(id, "invariant")? {
                let (roles, methods): (Vec<_>, Vec<_>) =
                    invariant.methods(Reader::Translator).map_err(located)?.into_iter().unzip();
                let header = super::derive::header(self, id, None);
                let block = self.add_derived(id, parse_quote!(#header { #(pub #methods)* }));
                for (member, role) in self[block].members.clone().into_iter().zip(roles) {
                    self.defs[member.0].role = Some(role);
                }
            }
        } else if let Some(spec) = self.argument::<Spec>(id, "spec")? {
            for member in self[id].members.clone() {
                let DefKind::Function(signature, _) = self[member].kind else { continue };
                if let Some(operation) =
                    Operation::find(self[member].attributes, signature).map_err(located)?
                {
                    self.add_member(member, leak(operation.model(&spec, signature)));
                }
            }
        }
        Ok(())
    }

    pub(super) fn add_derived(&mut self, adt: DefId, block: syn::ItemImpl) -> DefId {
        let (site, scope) = (self[adt].site, self[adt].scope);
        let id = Collector::new(self, site.source, scope).implementation(leak(block));
        self.defs[id.0].derived_from = Some(adt);
        id
    }

    fn add_member(&mut self, sibling: DefId, method: &'static syn::ImplItemFn) {
        let (id, like) = (DefId(self.defs.len()), &self[sibling]);
        let parent = like.parent;
        self.defs.push(super::Def {
            name: super::name(&method.sig.ident),
            kind: DefKind::Function(&method.sig, Some(&method.block)),
            members: Vec::new(),
            generics: Some(&method.sig.generics),
            attributes: &[],
            syntax: None,
            ..*like
        });
        parent.into_iter().for_each(|parent| self.defs[parent.0].members.push(id));
    }

    /// The function that says what this method of a `spec` does to the state.
    pub fn model_of(&self, method: DefId) -> Option<DefId> {
        self.member(
            self[method].parent?,
            &format!("{}model_{}", hocap_syntax::HIDDEN, self[method].name),
        )
    }
}

pub fn check_attribute(attribute: &Attribute, site: Site) -> Result<()> {
    let site = site.with(attribute.span());
    if attribute.path().is_ident("cfg") || attribute.path().is_ident("cfg_attr") {
        let instead = "put it on an item or a statement, and use only `all`, `any` and `not` in it";
        return Err(Diagnostic::unsupported(site, "code under this condition", instead));
    }
    if cfg::is_inert(attribute.path()) {
        return Ok(());
    }
    let name = attribute.path().to_token_stream().to_string().replace(' ', "");
    Err(Diagnostic::unsupported(
        site,
        format_args!("code under `#[{name}]`, which may rewrite it"),
        "remove the attribute, or move it to a wrapper",
    ))
}
