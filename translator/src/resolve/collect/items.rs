//! What each kind of item defines.

use quote::ToTokens;
use syn::{ImplItem, Item, TraitItem, visit};

use super::Collector;
use crate::resolve::models::Meaning;
use crate::resolve::{DefId, DefKind, Namespace, Unread, Variant, name};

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

impl Collector<'_> {
    pub fn item(&mut self, item: &'static Item) {
        match item {
            Item::Enum(it) => self.enumeration(it),
            Item::Impl(it) => _ = self.implementation(it),
            Item::Mod(it) => self.module(it),
            Item::Use(it) => self.imports(it, &it.tree, Vec::new()),
            Item::ExternCrate(it) => self.extern_crate(it),
            Item::ForeignMod(it) => self.foreign(it),
            Item::Macro(it) => {
                if it.ident.is_none() {
                    self.leave_macro_unread(&it.mac, None);
                }
                self.items.note_macro(self.scope, it.ident.as_ref(), &it.mac, self.source);
            }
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
            Item::Static(it) => {
                self.leave_unread(name(&it.ident), &it.expr);
                (&it.ident, DefKind::Unsupported("a static"), &it.attrs, &it.vis, None)
            }
            Item::Union(it) => {
                (&it.ident, DefKind::Unsupported("a union"), &it.attrs, &it.vis, None)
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
                let variant = Variant {
                    name: name(&it.ident),
                    fields: &it.fields,
                    discriminant: None,
                    attributes: &[],
                };
                let kind = DefKind::Adt { variants: vec![variant], scope: None };
                (&it.ident, kind, &it.attrs, &it.vis, Some(&it.generics))
            }
            _ => return,
        };
        let id = self.named(ident, kind, attributes);
        self.items.defs[id.0].generics = generics;
        self.items.defs[id.0].syntax = Some(item);
        self.bind(id, visibility, namespaces(item, &self.items[id].model.meaning));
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
