//! `#[hocap::invariant(..)]`.

use proc_macro2::Span;
use syn::parse::{Parse, ParseStream};
use syn::spanned::Spanned;
use syn::{Error, Expr, Ident, ImplItemFn, Token, Type, parenthesized, parse_quote_spanned};

use crate::assertion::{Reader, Rewriter};

const CLAUSES: [&str; 10] = [
    "state",
    "shared",
    "protects",
    "always",
    "ghost",
    "tokens",
    "names",
    "lifetime",
    "predicate",
    "resource",
];

#[derive(Clone)]
pub struct Parameter {
    pub name: Ident,
    pub ty: Type,
}

impl Parse for Parameter {
    fn parse(input: ParseStream) -> syn::Result<Self> {
        let name = input.parse()?;
        input.parse::<Token![:]>()?;
        Ok(Self { name, ty: input.parse()? })
    }
}

/// `name` or `name(x: T, ..)`.
#[derive(Clone)]
pub struct Header {
    pub name: Ident,
    pub parameters: Vec<Parameter>,
}

impl Parse for Header {
    fn parse(input: ParseStream) -> syn::Result<Self> {
        let name = input.parse()?;
        let parameters = if input.peek(syn::token::Paren) { list(input)? } else { Vec::new() };
        Ok(Self { name, parameters })
    }
}

fn list<T: Parse>(input: ParseStream) -> syn::Result<Vec<T>> {
    let content;
    parenthesized!(content in input);
    Ok(content.parse_terminated(T::parse, Token![,])?.into_iter().collect())
}

#[derive(Clone)]
enum Clause {
    Variable(Box<Parameter>),
    Token(Ident),
    Name(Ident),
    Lifetime(Ident),
    Resource(Header),
    Predicate(Header, Box<Expr>),
    Shared(Box<Expr>),
    Always(Box<Expr>),
    Protects(Box<Expr>, Box<syn::ExprClosure>),
}

/// What a hidden method of the invariant stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// `x.ghost.state`: the client's view of the abstract state.
    State,
    Variable,
    Token,
    Name,
    /// The name of the lifetime of `shared`.
    Lifetime,
    Resource,
    Predicate,
    Shared,
    Always,
    Protects,
    /// What a handle owns beside its target.
    Owns,
    /// That a handle's target holds the parameter, and what is to be true of that.
    Target,
}

#[derive(Clone)]
pub struct Invariant {
    state: Option<Type>,
    clauses: Vec<Clause>,
}

impl Parse for Invariant {
    fn parse(input: ParseStream) -> syn::Result<Self> {
        let mut invariant = Self { state: None, clauses: Vec::new() };
        while !input.is_empty() {
            invariant.parse_clause(input)?;
            if !input.is_empty() {
                input.parse::<Token![,]>()?;
            }
        }
        let declared = invariant.declared();
        for (index, name) in declared.iter().enumerate() {
            if declared[..index].contains(name) || name == "state" {
                return Err(Error::new(name.span(), format!("the name `{name}` is already taken")));
            }
        }
        Ok(invariant)
    }
}

pub(crate) fn assigned<T: Parse>(input: ParseStream) -> syn::Result<T> {
    input.parse::<Token![=]>()?;
    input.parse()
}

impl Invariant {
    fn parse_clause(&mut self, input: ParseStream) -> syn::Result<()> {
        let key: Ident = input.parse()?;
        let twice = || Err(Error::new(key.span(), format!("`{key}` is given twice")));
        let clauses = &mut self.clauses;
        let content;
        match key.to_string().as_str() {
            "state" if self.state.is_some() => return twice(),
            "state" => self.state = Some(assigned(input)?),
            "shared" if clauses.iter().any(|c| matches!(c, Clause::Shared(_))) => return twice(),
            "shared" => clauses.push(Clause::Shared(assigned(input)?)),
            "always" if clauses.iter().any(|c| matches!(c, Clause::Always(_))) => return twice(),
            "always" => clauses.push(Clause::Always(assigned(input)?)),
            "ghost" => clauses.extend(list(input)?.into_iter().map(Clause::Variable)),
            "tokens" => clauses.extend(list(input)?.into_iter().map(Clause::Token)),
            "names" => clauses.extend(list(input)?.into_iter().map(Clause::Name)),
            "lifetime" if clauses.iter().any(|c| matches!(c, Clause::Lifetime(_))) => {
                return twice();
            }
            "lifetime" => {
                parenthesized!(content in input);
                clauses.push(Clause::Lifetime(content.parse()?));
            }
            "resource" => clauses.extend(list(input)?.into_iter().map(Clause::Resource)),
            "predicate" => {
                parenthesized!(content in input);
                clauses.push(Clause::Predicate(content.parse()?, assigned(&content)?));
                content.parse::<Option<Token![,]>>()?;
            }
            "protects" => {
                parenthesized!(content in input);
                let lock = content.parse()?;
                content.parse::<Token![,]>()?;
                let closure: syn::ExprClosure = content.parse()?;
                content.parse::<Option<Token![,]>>()?;
                if closure.inputs.len() != 1 {
                    return Err(Error::new_spanned(closure, "expected `|value| assertion`"));
                }
                clauses.push(Clause::Protects(lock, Box::new(closure)));
            }
            _ => return Err(crate::unknown("clause", &key, &CLAUSES)),
        }
        Ok(())
    }

    fn declared(&self) -> Vec<Ident> {
        let name = |clause: &Clause| match clause {
            Clause::Variable(variable) => Some(variable.name.clone()),
            Clause::Token(name) | Clause::Name(name) | Clause::Lifetime(name) => Some(name.clone()),
            Clause::Resource(header) | Clause::Predicate(header, _) => Some(header.name.clone()),
            Clause::Shared(_) | Clause::Always(_) | Clause::Protects(..) => None,
        };
        self.clauses.iter().filter_map(name).collect()
    }

    /// One hidden method of the struct for each clause, in order.
    pub fn methods(&self, reader: Reader) -> syn::Result<Vec<(Role, ImplItemFn)>> {
        let declared = self.declared();
        let rewrite = |assertion: &Expr| Rewriter::new(reader, &declared).rewrite(assertion);
        let state = self
            .state
            .iter()
            .map(|ty| Parameter { name: Ident::new("state", ty.span()), ty: ty.clone() });
        let state: Vec<Parameter> = state.collect();
        let view =
            |it: &Parameter| method(crate::hidden("ghost", &it.name), &[], Some(&it.ty), None);
        let mut methods: Vec<_> = state.iter().map(|it| (Role::State, view(it))).collect();
        for (index, clause) in self.clauses.iter().enumerate() {
            let ghost = |name: &Ident| crate::hidden("ghost", name);
            let part = |span: Span| {
                crate::hidden("clause", &quote::format_ident!("n{index}", span = span))
            };
            methods.push(match clause {
                Clause::Variable(variable) => {
                    (Role::Variable, method(ghost(&variable.name), &[], Some(&variable.ty), None))
                }
                Clause::Token(name) => (Role::Token, method(ghost(name), &[], None, None)),
                Clause::Name(name) | Clause::Lifetime(name) => {
                    let role =
                        if matches!(clause, Clause::Name(_)) { Role::Name } else { Role::Lifetime };
                    let ty = parse_quote_spanned!(name.span()=> ::hocap::__logic::Name);
                    (role, method(ghost(name), &[], Some(&ty), None))
                }
                Clause::Resource(header) => {
                    (Role::Resource, method(ghost(&header.name), &header.parameters, None, None))
                }
                Clause::Predicate(header, body) => {
                    let body = Some(rewrite(body)?);
                    (Role::Predicate, method(ghost(&header.name), &header.parameters, None, body))
                }
                Clause::Shared(body) => {
                    (Role::Shared, method(part(body.span()), &state, None, Some(rewrite(body)?)))
                }
                Clause::Always(body) => {
                    (Role::Always, method(part(body.span()), &[], None, Some(rewrite(body)?)))
                }
                Clause::Protects(lock, closure) => {
                    let (value, body, span) =
                        (&closure.inputs[0], rewrite(&closure.body)?, lock.span());
                    let data: Expr = match reader {
                        Reader::Rustc => {
                            parse_quote_spanned!(span=> ::hocap::__logic::guarded(#lock.lock()))
                        }
                        Reader::Translator => {
                            parse_quote_spanned!(span=> ::hocap::__logic::protected(&#lock))
                        }
                    };
                    let body = parse_quote_spanned!(span=> { let #value = #data; #body });
                    (Role::Protects, method(part(span), &state, None, Some(body)))
                }
            });
        }
        Ok(methods)
    }
}

pub(crate) fn method(
    name: Ident,
    inputs: &[Parameter],
    output: Option<&Type>,
    body: Option<Expr>,
) -> ImplItemFn {
    let span = name.span();
    let names = inputs.iter().map(|input| &input.name);
    let types = inputs.iter().map(|input| &input.ty);
    let output = output.cloned().unwrap_or_else(|| parse_quote_spanned!(span=> bool));
    let body = body.unwrap_or_else(|| parse_quote_spanned!(span=> loop {}));
    // `self` is hygienic: it must be the one that the user's tokens see.
    parse_quote_spanned!(span=> fn #name(&self, #(#names: #types),*) -> #output { #body })
}
