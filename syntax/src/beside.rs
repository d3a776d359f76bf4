//! `hocap::beside! { .. }`: annotations for the items of another crate.

use syn::parse::{Parse, ParseStream};
use syn::{Attribute, Error, Path, Signature, Token, braced};

/// What may stand on an item without `hocap::` before it. Anything else could change the program.
const BARE: [&str; 6] = ["creates", "atomically", "waits", "takes", "gives", "doc"];

pub struct Beside {
    pub items: Vec<Item>,
}

pub struct Item {
    pub attributes: Vec<Attribute>,
    /// The struct or the trait.
    pub subject: Path,
    pub kind: Kind,
    pub methods: Vec<Method>,
}

pub enum Kind {
    /// `struct Type;`
    Struct,
    /// `trait Trait { .. }`
    Trait,
    /// `impl Type { .. }`, or `impl Trait for Type { .. }`.
    Impl(Option<Path>),
}

pub struct Method {
    pub attributes: Vec<Attribute>,
    pub signature: Signature,
}

fn annotations(input: ParseStream) -> syn::Result<Vec<Attribute>> {
    let attributes = Attribute::parse_outer(input)?;
    let is_annotation = |attribute: &&Attribute| {
        let path = attribute.path();
        BARE.iter().any(|name| path.is_ident(name))
            || (path.segments.len() == 2 && path.segments[0].ident == "hocap")
    };
    match attributes.iter().find(|it| !is_annotation(it)) {
        Some(other) => Err(Error::new_spanned(other, "expected `#[hocap::..]`")),
        None => Ok(attributes),
    }
}

fn path(input: ParseStream) -> syn::Result<Path> {
    let no_parameters =
        "leave out the type parameters; they have the names that the crate gives them";
    if input.peek(Token![<]) {
        return Err(input.error(no_parameters));
    }
    let path = Path::parse_mod_style(input)?;
    if input.peek(Token![<]) { Err(input.error(no_parameters)) } else { Ok(path) }
}

fn methods(input: ParseStream) -> syn::Result<Vec<Method>> {
    let content;
    braced!(content in input);
    let mut all = Vec::new();
    while !content.is_empty() {
        let attributes = annotations(&content)?;
        content.parse::<syn::Visibility>()?;
        all.push(Method { attributes, signature: content.parse()? });
        content.parse::<Token![;]>()?;
    }
    Ok(all)
}

impl Parse for Item {
    fn parse(input: ParseStream) -> syn::Result<Self> {
        let attributes = annotations(input)?;
        let (kind, subject) = if input.parse::<Option<Token![struct]>>()?.is_some() {
            let subject = path(input)?;
            input.parse::<Token![;]>()?;
            return Ok(Self { attributes, subject, kind: Kind::Struct, methods: Vec::new() });
        } else if input.parse::<Option<Token![trait]>>()?.is_some() {
            (Kind::Trait, path(input)?)
        } else if input.parse::<Option<Token![impl]>>()?.is_some() {
            let first = path(input)?;
            match input.parse::<Option<Token![for]>>()? {
                Some(_) => (Kind::Impl(Some(first)), path(input)?),
                None => (Kind::Impl(None), first),
            }
        } else {
            return Err(input.error("expected `struct`, `impl` or `trait`"));
        };
        Ok(Self { attributes, subject, kind, methods: methods(input)? })
    }
}

impl Parse for Beside {
    fn parse(input: ParseStream) -> syn::Result<Self> {
        let mut items = Vec::new();
        while !input.is_empty() {
            items.push(input.parse()?);
        }
        Ok(Self { items })
    }
}
