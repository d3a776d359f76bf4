//! What each kind of item defines.

use syn::visit::Visit;
use syn::{ImplItem, Item, TraitItem, visit};

use super::Collector;
use super::macros::Position;
use crate::resolve::models::Meaning;
use crate::resolve::{DefId, DefKind, Namespace, Unread, Variant, leak, name};
use crate::source::lead;

fn namespaces(item: &Item, meaning: &Meaning) -> &'static [Namespace] {
    match item {
        _ if matches!(meaning, Meaning::Macro(_) | Meaning::Annotation(_)) => &[Namespace::Macro],
        Item::Fn(_) | Item::Const(_) | Item::Static(_) => &[Namespace::Value],
        Item::Struct(it) if !matches!(it.fields, syn::Fields::Named(_)) => {
            &[Namespace::Type, Namespace::Value]
        }
        _ => &[Namespace::Type],
    }
}

fn with_fields(ident: &syn::Ident, fields: &'static syn::Fields, is_union: bool) -> DefKind {
    let variant = Variant { name: name(ident), fields, discriminant: None, attributes: &[] };
    DefKind::Adt { variants: vec![variant], scope: None, is_union }
}

impl Collector<'_> {
    pub fn item(&mut self, item: &'static Item) {
        match item {
            Item::Enum(it) => self.enumeration(it),
            Item::Impl(it) => _ = self.implementation(it),
            Item::Mod(it) => self.module(it),
            Item::Use(it) => self.imports(it, &it.tree, Vec::new()),
            Item::ExternCrate(it) => self.extern_crate(it),
            Item::ForeignMod(it) => self.foreign(it),
            Item::Macro(it) => match &it.ident {
                Some(ident) => self.define_macro(ident, it),
                None => self.call(&it.mac, Position::Items),
            },
            _ => self.declaration(item),
        }
    }

    /// An item that binds one name.
    fn declaration(&mut self, item: &'static Item) {
        let (ident, kind, attributes, visibility, generics) = match item {
            Item::Fn(it) => {
                let kind = DefKind::Function(&it.sig, Some(&it.block));
                (&it.sig.ident, kind, &it.attrs, &it.vis, Some(&it.sig.generics))
            }
            Item::Const(it) => {
                (&it.ident, DefKind::Const(&it.ty, Some(&it.expr)), &it.attrs, &it.vis, None)
            }
            Item::Static(it) => (&it.ident, DefKind::Static(it), &it.attrs, &it.vis, None),
            Item::Union(it) => {
                let kind =
                    with_fields(&it.ident, leak(syn::Fields::Named(it.fields.clone())), true);
                (&it.ident, kind, &it.attrs, &it.vis, Some(&it.generics))
            }
            Item::Type(it) => {
                if let syn::Type::Path(ty) = &*it.ty
                    && let Some(last) = ty.path.segments.last()
                {
                    let synonyms = self.items.synonyms.entry(name(&last.ident)).or_default();
                    synonyms.insert(name(&it.ident));
                }
                let kind = DefKind::Alias(Some(&it.ty), Vec::new());
                (&it.ident, kind, &it.attrs, &it.vis, Some(&it.generics))
            }
            Item::Trait(it) => {
                (&it.ident, DefKind::Trait(it), &it.attrs, &it.vis, Some(&it.generics))
            }
            Item::Struct(it) => {
                let kind = with_fields(&it.ident, &it.fields, false);
                (&it.ident, kind, &it.attrs, &it.vis, Some(&it.generics))
            }
            _ => return,
        };
        let id = self.named(ident, kind, attributes);
        self.items.defs[id.0].generics = generics;
        self.items.defs[id.0].syntax = Some(item);
        self.bind(id, visibility, namespaces(item, &self.items[id].model.meaning));
        if let Item::Trait(it) = item {
            self.trait_members(id, &it.items);
        } else {
            self.search(id, |collector| visit::visit_item(collector, item));
        }
    }

    /// Among the members of an `impl`, a macro has the `impl`'s type without naming it.
    pub(super) fn leave_macro_unread(&mut self, call: &syn::Macro, owner: Option<DefId>) {
        let self_ty = owner.and_then(|owner| match self.items[owner].kind {
            DefKind::Impl(block) => Some(&block.self_ty),
            _ => None,
        });
        let site = self.source.at(lead::macro_name(call));
        self.items.incomplete.extend(owner.map(|owner| (owner, site)));
        let called = call.path.segments.last().map(|last| name(&last.ident)).unwrap_or_default();
        let (krate, tokens) = (self.krate(), quote::quote!(#self_ty; #call));
        let unread = Unread { name: called + "!", scope: self.scope, tokens };
        self.items.crates[krate.0].unread.push(unread);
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
        self.items.defs[id.0].kind = DefKind::Adt { variants, scope: Some(scope), is_union: false };
        self.items.defs[id.0].generics = Some(&item.generics);
        self.items.defs[id.0].syntax = Some(item);
        self.search(id, |collector| visit::visit_item_enum(collector, item));
    }

    pub(super) fn trait_members(&mut self, owner: DefId, members: &'static [TraitItem]) {
        members.iter().for_each(|member| self.trait_member(owner, member));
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
            TraitItem::Macro(it) => return self.call(&it.mac, Position::Members(owner)),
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
        self.search(owner, |collector| {
            collector.visit_generics(&item.generics);
            item.trait_.iter().for_each(|(path, _)| collector.visit_path(path));
            collector.visit_type(&item.self_ty);
        });
        self.impl_members(owner, &item.items);
        owner
    }

    pub(super) fn impl_members(&mut self, owner: DefId, members: &'static [ImplItem]) {
        let is_inherent =
            matches!(self.items[owner].kind, DefKind::Impl(it) if it.trait_.is_none());
        for member in members {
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
                    self.call(&it.mac, Position::Members(owner));
                    continue;
                }
                _ => continue,
            };
            let id = self.named(ident, kind, attributes);
            self.adopt(owner, id, generics);
            self.items.defs[id.0].syntax = Some(member);
            if is_inherent {
                self.bind(id, visibility, &[]);
            }
            self.search(id, |collector| visit::visit_impl_item(collector, member));
        }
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
