//! `hocap::beside!`: its annotations go onto a dependency's items, as if they were written there.

use std::cell::Cell;
use std::collections::BTreeSet;

use hocap_syntax::beside::{Beside, Item, Kind, Method};
use proc_macro2::{Group, TokenStream, TokenTree};
use quote::{ToTokens, quote};
use syn::Attribute;
use syn::spanned::Spanned;

use super::{
    CrateId, DefId, DefKind, Dependency, Items, Namespace, Resolution, ScopeId, leak, name,
};
use crate::diagnostic::{Diagnostic, Result};
use crate::source::words;
use crate::text::{Expansion, Origin, Site};

/// The tokens with their origins, so that a message about one points into the file that it is in,
/// and not into the dependency's.
fn with_origins(tokens: TokenStream, call: &'static Expansion) -> TokenStream {
    let each = |mut token: TokenTree| {
        let written = call.call.with(token.span()).written();
        if let TokenTree::Group(group) = &token {
            token = Group::new(group.delimiter(), with_origins(group.stream(), call)).into();
        }
        token
            .set_span(Origin { written, made_by: call, hygiene: None, fragment: None }.into_span());
        token
    };
    tokens.into_iter().map(each).collect()
}

/// The parameters and the result, which are what annotations speak of.
fn parameters_and_result(signature: &syn::Signature) -> Vec<String> {
    let (inputs, output) = (signature.inputs.iter(), &signature.output);
    words(quote!(#(#inputs,)* #output))
}

fn last_name(path: &syn::Path) -> String {
    path.segments.last().map(|last| name(&last.ident)).unwrap_or_default()
}

impl Items {
    pub(super) fn annotate_dependencies(&mut self, krate: CrateId) -> Vec<Diagnostic> {
        let (mut errors, mut changed) = (Vec::new(), BTreeSet::new());
        for (scope, call, site) in std::mem::take(&mut self.crates[krate.0].beside) {
            let expansion = leak(Expansion {
                name: "beside".into(),
                call: site,
                definition: site,
                edition: self.krate(krate).edition,
                is_foreign: false,
                depth: 0,
                budget: leak(Cell::new(0)),
            });
            match hocap_syntax::parse::<Beside>(with_origins(call.tokens.clone(), expansion)) {
                Ok(beside) => errors.extend(
                    (beside.items.iter())
                        .filter_map(|item| self.attach(item, scope, site, &mut changed).err()),
                ),
                Err(error) => errors.push(Diagnostic::from_syn(site, &error)),
            }
        }
        let changed = Vec::from_iter(changed);
        for dependency in changed.iter().map(|id| self[*id].krate).collect::<BTreeSet<_>>() {
            self.crates[krate.0].annotated.insert(dependency);
            let known = &mut self.crates[dependency.0].input.dependencies;
            known.insert("hocap".into(), Dependency::Model("hocap"));
        }
        errors.extend(self.note_annotations(&changed));
        errors.extend(changed.into_iter().filter_map(|id| self.add_hidden_methods(id).err()));
        // The crates are about to be read again, with those that are missing.
        if self.missed.borrow().is_empty() { errors } else { Vec::new() }
    }

    fn attach(
        &mut self,
        item: &Item,
        scope: ScopeId,
        call: Site,
        changed: &mut BTreeSet<DefId>,
    ) -> Result<()> {
        let site = call.with(item.subject.span());
        let subject = self.subject(item, scope, site)?;
        let mut owners = match &item.kind {
            Kind::Struct | Kind::Trait => vec![subject],
            Kind::Impl(interface) => self.blocks_of(subject, interface.as_ref()),
        };
        let mut additions = Vec::new();
        for method in &item.methods {
            additions.push((self.method(&owners, method, call)?, &method.attributes));
        }
        if !additions.is_empty() {
            owners.retain(|owner| additions.iter().any(|(id, _)| self[*id].parent == Some(*owner)));
        } else if owners.is_empty() {
            return Err(Diagnostic::at(
                site,
                format!("`{}` has no such `impl`", self[subject].name),
            ));
        }
        additions.extend(owners.into_iter().map(|owner| (owner, &item.attributes)));
        for (id, attributes) in additions {
            if self[id].annotations.any {
                return Err(Diagnostic::at(site, "this is already annotated in another crate"));
            }
            let all: Vec<Attribute> = [self[id].attributes, attributes].concat();
            self.defs[id.0].attributes = all.leak();
            changed.insert(id);
        }
        Ok(())
    }

    /// The struct or the trait that the item names.
    fn subject(&self, item: &Item, scope: ScopeId, site: Site) -> Result<DefId> {
        let (path, shown) = (&item.subject, last_name(&item.subject));
        let found = match self.resolve(scope, path, path.segments.len(), Namespace::Type) {
            Some((Resolution::Def(id), used)) if used == path.segments.len() => Some(id),
            _ => None,
        };
        let is_trait = matches!(item.kind, Kind::Trait);
        let is_of_kind = |id: &DefId| match self[*id].kind {
            DefKind::Trait(_) => is_trait,
            DefKind::Adt { scope: None, is_union: false, .. } => !is_trait,
            _ => false,
        };
        let kind = if is_trait { "trait" } else { "struct" };
        match found.filter(|id| is_of_kind(id) && !self.is_model(*id)) {
            Some(id) if self[id].krate.0 == self.scopes[scope.0].krate => {
                Err(Diagnostic::at(site, format!("`{shown}` is in this crate"))
                    .help("annotate it where it is defined"))
            }
            Some(id) => Ok(id),
            None => Err(Diagnostic::at(site, format!("`{shown}` is no {kind} of a dependency"))
                .note("hocap has models of the standard library and of a few crates, and does not read those")),
        }
    }

    /// The `impl`s of a struct in its own crate: the inherent ones, or those of a trait of this name.
    fn blocks_of(&self, adt: DefId, interface: Option<&syn::Path>) -> Vec<DefId> {
        let is_wanted = |id: &DefId| {
            let (def, DefKind::Impl(block)) = (&self[*id], &self[*id].kind) else { return false };
            let syn::Type::Path(ty) = &*block.self_ty else { return false };
            let resolved =
                || self.resolve(def.scope, &ty.path, ty.path.segments.len(), Namespace::Type);
            def.krate == self[adt].krate
                && def.derived_from.is_none()
                && block.trait_.as_ref().map(|(path, _)| last_name(path))
                    == interface.map(last_name)
                && resolved().is_some_and(|(found, _)| found == Resolution::Def(adt))
        };
        self.all().filter(is_wanted).collect()
    }

    /// The one member that has this name and this signature.
    fn method(&self, owners: &[DefId], method: &Method, call: Site) -> Result<DefId> {
        let (wanted, site) =
            (name(&method.signature.ident), call.with(method.signature.ident.span()));
        let signature = |id: DefId| match self[id].kind {
            DefKind::Function(signature, _) => Some((id, signature)),
            _ => None,
        };
        let named: Vec<_> =
            owners.iter().filter_map(|owner| signature(self.member(*owner, &wanted)?)).collect();
        let written = parameters_and_result(&method.signature);
        let same: Vec<_> =
            named.iter().filter(|it| parameters_and_result(it.1) == written).collect();
        match (&same[..], named.first()) {
            ([(id, _)], _) => Ok(*id),
            (_, None) => {
                Err(Diagnostic::at(site, format!("the dependency has no `{wanted}` here")))
            }
            ([], Some((id, signature))) => Err(Diagnostic::at(
                site,
                format!("the dependency's `{wanted}` has another signature"),
            )
            .note(format!(
                "at {} it is `{}`",
                self[*id].site.location(),
                signature.to_token_stream()
            ))),
            _ => Err(Diagnostic::at(site, format!("several `impl`s have this `{wanted}`"))),
        }
    }
}
