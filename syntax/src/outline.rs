//! `views`, `constraint`, `takes`, `gives` and `view!`.

use syn::parse::{Parse, ParseStream};
use syn::{Attribute, BinOp, Block, Error, Expr, Ident, Stmt, Token};

use crate::assertion::name_of;
use crate::invariant::Header;

#[derive(Clone)]
pub struct Views(pub Vec<Header>);

impl Parse for Views {
    fn parse(input: ParseStream) -> syn::Result<Self> {
        let views: Vec<Header> =
            input.parse_terminated(Header::parse, Token![,])?.into_iter().collect();
        for (index, Header { name, .. }) in views.iter().enumerate() {
            if name == "emp" || name == "local" || views[..index].iter().any(|v| v.name == *name) {
                return Err(Error::new(name.span(), format!("the name `{name}` is already taken")));
            }
        }
        Ok(Self(views))
    }
}

/// `Name`, `Name(arguments)`, or either with `[count]`.
#[derive(Clone)]
pub struct Atom {
    pub name: Ident,
    pub arguments: Vec<Expr>,
    pub count: Option<Expr>,
}

#[derive(Clone)]
pub enum Part {
    Atom(Box<Atom>),
    Local(Box<Expr>),
    /// The condition may be a `let`.
    If(Box<Expr>, View, View),
}

/// Parts joined by `*`; `emp` has none.
#[derive(Clone, Default)]
pub struct View(pub Vec<Part>);

impl Parse for View {
    fn parse(input: ParseStream) -> syn::Result<Self> {
        Self::of(&input.parse()?)
    }
}

impl View {
    fn of(expr: &Expr) -> syn::Result<Self> {
        let part = match expr {
            Expr::Paren(inner) => return Self::of(&inner.expr),
            Expr::Group(inner) => return Self::of(&inner.expr),
            Expr::Block(inner) => return Self::of_block(&inner.block),
            _ if name_of(expr).is_some_and(|name| name == "emp") => return Ok(Self::default()),
            Expr::Binary(both) if matches!(both.op, BinOp::Mul(_)) => {
                return Ok(Self([Self::of(&both.left)?.0, Self::of(&both.right)?.0].concat()));
            }
            Expr::If(choice) => {
                let otherwise = match &choice.else_branch {
                    Some((_, otherwise)) => Self::of(otherwise)?,
                    None => Self::default(),
                };
                Part::If(choice.cond.clone(), Self::of_block(&choice.then_branch)?, otherwise)
            }
            Expr::Call(call) if name_of(&call.func).is_some_and(|name| name == "local") => {
                match call.args.len() {
                    1 => Part::Local(Box::new(call.args[0].clone())),
                    _ => return Err(Error::new_spanned(call, "expected `local(condition)`")),
                }
            }
            Expr::Index(counted) => {
                let count = Some((*counted.index).clone());
                Part::Atom(Box::new(Atom { count, ..atom(&counted.expr)? }))
            }
            _ => Part::Atom(Box::new(atom(expr)?)),
        };
        Ok(Self(vec![part]))
    }

    fn of_block(block: &Block) -> syn::Result<Self> {
        match &block.stmts[..] {
            [] => Ok(Self::default()),
            [Stmt::Expr(expr, None)] => Self::of(expr),
            _ => Err(Error::new_spanned(block, "expected one view between the braces")),
        }
    }

    /// The view in the attribute `name` of a method, if it has one.
    pub fn find(attributes: &[Attribute], name: &str) -> syn::Result<Option<Self>> {
        let mut found = attributes.iter().filter(|attribute| attribute.path().is_ident(name));
        let Some(attribute) = found.next() else { return Ok(None) };
        if let Some(second) = found.next() {
            return Err(Error::new_spanned(
                second,
                format!("`{name}` is given twice; join views with `*`"),
            ));
        }
        crate::parse(attribute.meta.require_list()?.tokens.clone()).map(Some)
    }
}

fn atom(expr: &Expr) -> syn::Result<Atom> {
    let (name, arguments) = match expr {
        Expr::Call(call) => (name_of(&call.func), call.args.iter().cloned().collect()),
        _ => (name_of(expr), Vec::new()),
    };
    let message = "expected a view: `emp`, `Name(..)`, `Name[n]`, `local(..)`, `A * B` or an `if`";
    let name = name.ok_or_else(|| Error::new_spanned(expr, message))?;
    Ok(Atom { name: name.clone(), arguments, count: None })
}

pub fn is_view_attribute(attribute: &Attribute) -> bool {
    attribute.path().is_ident("takes") || attribute.path().is_ident("gives")
}

/// `pattern => condition`.
#[derive(Clone)]
pub struct Constraint {
    pub pattern: Vec<Atom>,
    /// `None` for `_`, which asks for inference.
    pub condition: Option<Expr>,
}

impl Parse for Constraint {
    fn parse(input: ParseStream) -> syn::Result<Self> {
        let source: Expr = input.parse()?;
        let mut pattern = Vec::new();
        for part in View::of(&source)?.0 {
            let Part::Atom(atom) = part else {
                return Err(Error::new_spanned(
                    source,
                    "a pattern is `emp`, or views joined by `*`",
                ));
            };
            if let Some(count) = atom.count.as_ref().filter(|count| name_of(count).is_none()) {
                return Err(Error::new_spanned(count, "expected a name for the count"));
            }
            pattern.push(*atom);
        }
        if pattern.len() > 1 && pattern.iter().any(|atom| atom.count.is_some()) {
            return Err(Error::new_spanned(source, "a counted view stands alone in its pattern"));
        }
        input.parse::<Token![=>]>()?;
        let condition = match input.parse()? {
            Expr::Infer(_) => None,
            condition => Some(condition),
        };
        Ok(Self { pattern, condition })
    }
}
