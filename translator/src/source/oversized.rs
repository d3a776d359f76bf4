//! A body or a value that is over the parser's limits is set aside, and refused only if it is
//! reached.

use hocap_syntax::limits;
use proc_macro2::{Delimiter, Group, Ident, Literal, Span, TokenStream, TokenTree};
use quote::quote_spanned;

/// The macro that stands in its place. It is given the message, and then all the words.
const MACRO: &str = "__hocap_over_limit";

pub const HELP: &str = "this is over hocap's limit; name some parts with `let`";

/// Why the code that this call stands for was set aside.
pub fn reason(call: &syn::Macro) -> Option<String> {
    let first = call.tokens.clone().into_iter().next().filter(|_| call.path.is_ident(MACRO))?;
    Some(syn::parse2::<syn::LitStr>(first.into()).ok()?.value())
}

pub(super) fn set_aside(mut tokens: TokenStream) -> syn::Result<TokenStream> {
    while let Err(error) = limits::SOURCE.check(&tokens) {
        tokens = without(tokens, &error, 0).ok_or(error)?;
    }
    Ok(tokens)
}

fn is_mark(token: &TokenTree, mark: char) -> bool {
    matches!(token, TokenTree::Punct(it) if it.as_char() == mark)
}

fn braces(token: &TokenTree) -> Option<&Group> {
    let TokenTree::Group(group) = token else { return None };
    (group.delimiter() == Delimiter::Brace).then_some(group)
}

/// These items, without the code that the error is in.
fn without(items: TokenStream, error: &syn::Error, depth: usize) -> Option<TokenStream> {
    let mut tokens = Vec::from_iter(items);
    let place = error.span().byte_range().start;
    let at = tokens.iter().position(|it| it.span().byte_range().contains(&place))?;
    let start = tokens[..at].iter().rposition(|it| is_mark(it, ';')).map_or(0, |end| end + 1);
    let last_word = |wanted: &[&str]| {
        let is_wanted = |it: &TokenTree| matches!(it, TokenTree::Ident(word) if wanted.iter().any(|it| word == it));
        (start..at).rev().find(|index| is_wanted(&tokens[*index]))
    };
    let keyword = last_word(&["const", "static", "fn", "impl", "mod", "trait"])?;
    let equals = (keyword..at).find(|index| is_mark(&tokens[*index], '='));
    match (tokens[keyword].to_string().as_str(), equals) {
        ("const" | "static", Some(equals)) => {
            let end = (at..tokens.len()).find(|index| is_mark(&tokens[*index], ';'))?;
            let value = stand_in(tokens[equals + 1..end].to_vec(), error)?;
            tokens.splice(equals + 1..end, value);
        }
        (keyword, _) if depth < limits::SOURCE.depth => {
            let (body, span) = (braces(&tokens[at])?.stream(), tokens[at].span());
            let body = match keyword {
                "fn" => stand_in(Vec::from_iter(body), error)?,
                _ => without(body, error, depth + 1)?,
            };
            tokens[at] = Group::new(Delimiter::Brace, body).into();
            tokens[at].set_span(span);
        }
        _ => return None,
    }
    Some(tokens.into_iter().collect())
}

/// `None` if the code is a stand-in already, so that the error has another cause.
fn stand_in(mut pending: Vec<TokenTree>, error: &syn::Error) -> Option<TokenStream> {
    let (span, mut words): (Span, Vec<Ident>) = (error.span(), Vec::new());
    while let Some(token) = pending.pop() {
        match token {
            TokenTree::Group(group) => pending.extend(group.stream()),
            TokenTree::Ident(word) if word == MACRO => return None,
            TokenTree::Ident(word) => words.push(word),
            _ => {}
        }
    }
    let (name, message) = (Ident::new(MACRO, span), Literal::string(&error.to_string()));
    Some(quote_spanned!(span=> #name!(#message; #(#words;)*)))
}
