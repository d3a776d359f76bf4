//! The attributes of a view outline. rustc checks names and arities; the arithmetic is
//! mathematical, so it is left to the translator.

use hocap_syntax::hidden;
use hocap_syntax::outline::{Atom, Constraint, Part, View, Views, is_view_attribute};
use proc_macro2::TokenStream;
use quote::{ToTokens, quote, quote_spanned};
use syn::visit::{self, Visit};
use syn::{Error, Expr, ImplItem, ItemImpl, ItemStruct, Member};

use crate::check;

pub fn views(arguments: TokenStream, item: TokenStream) -> syn::Result<TokenStream> {
    let Views(views) = hocap_syntax::parse(arguments)?;
    let methods = views.iter().map(|view| {
        let name = hidden("view", &view.name);
        let types = view.parameters.iter().map(|parameter| &parameter.ty);
        quote!(pub fn #name(#(_: #types),*) {})
    });
    let methods = check::methods(&check::structure(&item, "views")?, methods.collect());
    Ok(quote!(#item #methods))
}

fn declared(atom: &Atom) -> TokenStream {
    let name = hidden("view", &atom.name);
    let arguments = atom.arguments.iter().map(|_| quote!(::hocap::__logic::exists()));
    quote_spanned!(atom.name.span()=> Self::#name(#(#arguments),*);)
}

/// Finds the first `self.field` that the struct does not have.
struct Fields<'a>(&'a ItemStruct, Option<Error>);

impl Visit<'_> for Fields<'_> {
    fn visit_expr_field(&mut self, access: &syn::ExprField) {
        let on_self = matches!(&*access.base, Expr::Path(base) if base.path.is_ident("self"));
        if on_self && !self.0.fields.members().any(|member: Member| member == access.member) {
            let (field, name) = (access.member.to_token_stream(), &self.0.ident);
            self.1.get_or_insert(Error::new_spanned(
                &field,
                format!("no field `{field}` on `{name}`"),
            ));
        }
        visit::visit_expr_field(self, access);
    }
}

pub fn constraint(arguments: TokenStream, item: TokenStream) -> syn::Result<TokenStream> {
    let constraint: Constraint = hocap_syntax::parse(arguments)?;
    let structure = check::structure(&item, "constraint")?;
    let mut fields = Fields(&structure, None);
    constraint.condition.iter().for_each(|condition| fields.visit_expr(condition));
    if let Some(error) = fields.1 {
        return Err(error);
    }
    let atoms = constraint.pattern.iter().map(declared);
    let (name, quiet) = (&structure.ident, check::quiet());
    let (generics, parameters, bounds) = structure.generics.split_for_impl();
    Ok(quote! {
        #item
        #quiet
        const _: () = {
            trait Constraint { fn check(); }
            impl #generics Constraint for #name #parameters #bounds { fn check() { #(#atoms)* } }
        };
    })
}

/// Mentions every variable, so that a misspelt one is an error and a used one is not unused.
#[derive(Default)]
struct Variables(TokenStream);

impl Visit<'_> for Variables {
    fn visit_expr_path(&mut self, path: &syn::ExprPath) {
        if path
            .path
            .segments
            .last()
            .is_some_and(|last| last.ident != "None" && last.ident != "Some")
        {
            self.0.extend(quote!(let _ = &#path;));
        }
    }
}

fn checked(view: &View) -> TokenStream {
    let mut code = Variables::default();
    for part in &view.0 {
        match part {
            Part::Atom(atom) => {
                code.0.extend(declared(atom));
                atom.arguments.iter().chain(&atom.count).for_each(|expr| code.visit_expr(expr));
            }
            Part::Local(fact) => code.visit_expr(fact),
            Part::If(condition, then, otherwise) => {
                let (then, otherwise) = (checked(then), checked(otherwise));
                if let Expr::Let(_) = **condition {
                    code.0.extend(quote!(if #condition { #then } else { #otherwise }));
                } else {
                    code.visit_expr(condition);
                    code.0.extend([then, otherwise]);
                }
            }
        }
    }
    code.0
}

pub fn view(arguments: TokenStream) -> syn::Result<TokenStream> {
    let code = check::unreachable(checked(&hocap_syntax::parse(arguments)?));
    Ok(quote!({ #code }))
}

pub fn expand(arguments: TokenStream, item: TokenStream) -> syn::Result<TokenStream> {
    let block = syn::parse2::<ItemImpl>(item).ok().filter(|block| block.trait_.is_none());
    let mut block = block.ok_or_else(|| check::misplaced("outline", "an inherent `impl`"))?;
    let mut errors: Vec<Error> =
        check::no_arguments(arguments, "outline").err().into_iter().collect();
    for member in &mut block.items {
        let ImplItem::Fn(method) = member else { continue };
        let mut find = |name| match View::find(&method.attrs, name) {
            Ok(view) => view.as_ref().map(checked),
            Err(error) => {
                errors.push(error);
                None
            }
        };
        let (takes, gives) = (find("takes"), find("gives"));
        method.attrs.retain(|attribute| !is_view_attribute(attribute));
        if takes.is_some() || gives.is_some() {
            let result = check::result(&method.sig);
            method.block.stmts.insert(0, check::unreachable(quote!(#takes #result #gives)));
        }
    }
    let errors = errors.iter().map(Error::to_compile_error);
    Ok(quote!(#block #(#errors)*))
}
