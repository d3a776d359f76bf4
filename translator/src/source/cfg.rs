//! `cfg` and `cfg_attr`.
//!
//! A node under a condition that cannot be evaluated keeps its attribute, and is refused if it is
//! reached.

use std::collections::BTreeSet;

use syn::ext::IdentExt;
use syn::parse::ParseStream;
use syn::punctuated::Punctuated;
use syn::visit_mut::{self, VisitMut};
use syn::{
    Attribute, Expr, FnArg, Ident, ImplItem, Item, LitBool, LitStr, Meta, Stmt, Token, TraitItem,
};

#[derive(Clone, Debug, Default)]
pub struct Configuration {
    /// As rustc prints them: `unix`, `feature="std"`.
    pub options: BTreeSet<String>,
}

impl Configuration {
    pub fn pointer_width(&self) -> Option<u32> {
        let value = self.options.iter().find_map(|it| it.strip_prefix("target_pointer_width="))?;
        value.trim_matches('"').parse().ok()
    }

    pub fn evaluate(&self, input: ParseStream) -> syn::Result<Option<bool>> {
        if input.peek(LitBool) {
            return Ok(Some(input.parse::<LitBool>()?.value));
        }
        let name = input.parse::<Ident>()?.unraw().to_string();
        if !input.peek(syn::token::Paren) {
            let option = match input.parse::<Option<Token![=]>>()? {
                Some(_) => format!("{name}=\"{}\"", input.parse::<LitStr>()?.value()),
                None => name.clone(),
            };
            return Ok(Some(self.options.contains(&option)));
        }
        let (list, mut values);
        syn::parenthesized!(list in input);
        values = Vec::new();
        while !list.is_empty() {
            values.push(self.evaluate(&list)?);
            list.parse::<Option<Token![,]>>()?;
        }
        let decided_by = |decisive: bool| match values.contains(&Some(decisive)) {
            true => Some(decisive),
            false => (!values.contains(&None)).then_some(!decisive),
        };
        Ok(match (name.as_str(), &values[..]) {
            ("all", _) => decided_by(false),
            ("any", _) => decided_by(true),
            ("not", [value]) => value.map(|value| !value),
            _ => None,
        })
    }

    /// Expands `cfg_attr`, and tells whether the node is compiled.
    pub fn keeps(&self, attributes: &mut Vec<Attribute>) -> bool {
        let mut index = 0;
        while let Some(attribute) = attributes.get(index) {
            let is_cfg = attribute.path().is_ident("cfg");
            let parsed = (is_cfg || attribute.path().is_ident("cfg_attr")).then(|| {
                attribute.parse_args_with(|input: ParseStream| {
                    let value = self.evaluate(input)?;
                    input.parse::<Option<Token![,]>>()?;
                    Ok((value, Punctuated::<Meta, Token![,]>::parse_terminated(input)?))
                })
            });
            match parsed {
                Some(Ok((Some(false), _))) if is_cfg => return false,
                Some(Ok((Some(value), metas))) => {
                    let template = attribute.clone();
                    let metas = metas.into_iter().filter(|_| value);
                    attributes.splice(
                        index..=index,
                        metas.map(|meta| Attribute { meta, ..template.clone() }),
                    );
                }
                // Whatever the condition is, these change nothing.
                Some(Ok((None, metas)))
                    if !is_cfg && metas.iter().all(|meta| is_inert(meta.path())) =>
                {
                    attributes.remove(index);
                }
                _ => index += 1,
            }
        }
        true
    }

    fn keeps_any(&self, attributes: Option<&mut Vec<Attribute>>) -> bool {
        attributes.is_none_or(|attributes| self.keeps(attributes))
    }

    fn filter<T, P: Default>(
        &self,
        list: &mut Punctuated<T, P>,
        of: fn(&mut T) -> Option<&mut Vec<Attribute>>,
    ) {
        let has_attributes = list.iter_mut().any(|it| of(it).is_some_and(|all| !all.is_empty()));
        if has_attributes {
            let all = std::mem::take(list).into_iter();
            *list = all.filter_map(|mut it| self.keeps_any(of(&mut it)).then_some(it)).collect();
        }
    }
}

/// Attributes that do not change what code means.
pub fn is_inert(path: &syn::Path) -> bool {
    const NAMES: [&str; 20] = [
        "doc",
        "allow",
        "warn",
        "deny",
        "forbid",
        "expect",
        "inline",
        "cold",
        "must_use",
        "deprecated",
        "track_caller",
        "non_exhaustive",
        "automatically_derived",
        "no_mangle",
        "export_name",
        "unsafe",
        "rustfmt",
        "clippy",
        "diagnostic",
        "serde",
    ];
    path.segments.first().is_some_and(|first| NAMES.iter().any(|name| first.ident == name))
}

macro_rules! attributes {
    ($node:expr, $kind:ident: $($variant:ident)*) => {
        match $node {
            $($kind::$variant(it) => Some(&mut it.attrs),)*
            _ => None,
        }
    };
}

fn of_item(item: &mut Item) -> Option<&mut Vec<Attribute>> {
    attributes!(item, Item: Const Enum ExternCrate Fn ForeignMod Impl Macro Mod Static Struct Trait Type Union Use)
}

fn of_expr(expr: &mut Expr) -> Option<&mut Vec<Attribute>> {
    attributes!(expr, Expr: Array Assign Binary Block Break Call Cast Closure Continue Field ForLoop If Index
        Lit Loop Macro Match MethodCall Paren Path Reference Return Struct Try Tuple Unary Unsafe While)
}

impl VisitMut for &Configuration {
    fn visit_file_mut(&mut self, file: &mut syn::File) {
        if !self.keeps(&mut file.attrs) {
            file.items.clear();
        }
        file.items.retain_mut(|item| self.keeps_any(of_item(item)));
        visit_mut::visit_file_mut(self, file);
    }

    fn visit_item_mut(&mut self, item: &mut Item) {
        match item {
            Item::Mod(syn::ItemMod { content: Some((_, items)), .. }) => {
                items.retain_mut(|item| self.keeps_any(of_item(item)));
            }
            Item::Impl(it) => it
                .items
                .retain_mut(|it| self.keeps_any(attributes!(it, ImplItem: Const Fn Type Macro))),
            Item::Trait(it) => it
                .items
                .retain_mut(|it| self.keeps_any(attributes!(it, TraitItem: Const Fn Type Macro))),
            Item::Enum(it) => self.filter(&mut it.variants, |it| Some(&mut it.attrs)),
            _ => {}
        }
        visit_mut::visit_item_mut(self, item);
    }

    fn visit_fields_mut(&mut self, fields: &mut syn::Fields) {
        match fields {
            syn::Fields::Named(it) => self.filter(&mut it.named, |it| Some(&mut it.attrs)),
            syn::Fields::Unnamed(it) => self.filter(&mut it.unnamed, |it| Some(&mut it.attrs)),
            syn::Fields::Unit => {}
        }
    }

    fn visit_signature_mut(&mut self, signature: &mut syn::Signature) {
        self.filter(&mut signature.inputs, |input| match input {
            FnArg::Receiver(it) => Some(&mut it.attrs),
            FnArg::Typed(it) => Some(&mut it.attrs),
        });
    }

    fn visit_block_mut(&mut self, block: &mut syn::Block) {
        block.stmts.retain_mut(|statement| {
            self.keeps_any(match statement {
                Stmt::Local(it) => Some(&mut it.attrs),
                Stmt::Macro(it) => Some(&mut it.attrs),
                Stmt::Item(it) => of_item(it),
                Stmt::Expr(it, _) => of_expr(it),
            })
        });
        visit_mut::visit_block_mut(self, block);
    }

    fn visit_expr_mut(&mut self, expr: &mut Expr) {
        match expr {
            Expr::Array(it) => self.filter(&mut it.elems, of_expr),
            Expr::Tuple(it) => self.filter(&mut it.elems, of_expr),
            Expr::Call(it) => self.filter(&mut it.args, of_expr),
            Expr::MethodCall(it) => self.filter(&mut it.args, of_expr),
            Expr::Struct(it) => self.filter(&mut it.fields, |it| Some(&mut it.attrs)),
            Expr::Match(it) => it.arms.retain_mut(|arm| self.keeps(&mut arm.attrs)),
            _ => {}
        }
        visit_mut::visit_expr_mut(self, expr);
    }

    fn visit_pat_struct_mut(&mut self, pattern: &mut syn::PatStruct) {
        self.filter(&mut pattern.fields, |it| Some(&mut it.attrs));
        visit_mut::visit_pat_struct_mut(self, pattern);
    }
}
