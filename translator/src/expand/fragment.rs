//! Which tokens can begin a fragment, and how far it goes.
//!
//! rustc commits to a fragment on its first token. So a rule is passed over only because of that
//! token, and never because syn cannot parse what follows.

use proc_macro2::{Delimiter, Group, Punct, Spacing, TokenStream, TokenTree};
use syn::parse::discouraged::Speculative;
use syn::parse::{ParseStream, Parser};
use syn::{Attribute, Pat, Result, Token as Mark};

use super::token::Token;
use crate::text::{Fragment, Site};

const OF_PATHS: &str = "self Self super crate :: < <<";
const OF_EXPRESSIONS: &str = "async do box break continue false for if loop match move return true \
    try unsafe while yield static ! - * | || & && .. ... ..= #";
const OF_TYPES: &str = "_ for impl fn unsafe extern typeof dyn ! * & && ?";
const OF_PATTERNS: &str = "& && - .. ... :: < <<";

/// What an earlier macro has matched this token as.
fn forwarded(token: &Token, call: Site) -> Option<Fragment> {
    let Token::Group(group) = token else { return None };
    call.with(group.span()).origin()?.fragment
}

pub fn may_begin(fragment: Fragment, token: &Token, call: Site) -> bool {
    if let Some(earlier) = forwarded(token, call) {
        return may_take(fragment, earlier, token);
    }
    let text = token.text().unwrap_or_default();
    let among = |all: &str| all.split(' ').any(|it| it == text);
    let is_word = matches!(token, Token::Word(_));
    let is_name = || is_word && syn::parse2::<syn::Ident>(stream(token)).is_ok();
    let (is_literal, is_lifetime) =
        (matches!(token, Token::Literal(_)), matches!(token, Token::Lifetime(..)));
    let is_bracket = matches!(token.delimiter(), Some(Delimiter::Parenthesis | Delimiter::Bracket));
    let begins_either = || is_bracket || is_lifetime || among(OF_PATHS) || is_name();
    match fragment {
        Fragment::Tt | Fragment::Item | Fragment::Stmt => true,
        Fragment::Ident => is_word && text != "_",
        Fragment::Lifetime => is_lifetime,
        Fragment::Literal => is_literal || among("- true false"),
        Fragment::Block => token.delimiter() == Some(Delimiter::Brace),
        Fragment::Path | Fragment::Meta => is_word || text == "::",
        Fragment::Expr => among("_ const") || may_begin(Fragment::Expr2021, token, call),
        Fragment::Expr2021 => {
            is_literal || token.delimiter().is_some() || among(OF_EXPRESSIONS) || begins_either()
        }
        Fragment::Ty => among(OF_TYPES) || begins_either(),
        Fragment::Vis => is_word || text == "," || may_begin(Fragment::Ty, token, call),
        Fragment::Pat => text == "|" || may_begin(Fragment::PatParam, token, call),
        Fragment::PatParam => is_word || is_literal || is_bracket || among(OF_PATTERNS),
    }
}

fn may_take(fragment: Fragment, earlier: Fragment, token: &Token) -> bool {
    use Fragment::{
        Block, Expr, Expr2021, Item, Literal, Meta, Pat, PatParam, Path, Stmt, Ty, Vis,
    };
    let is_expr = matches!(earlier, Expr | Expr2021);
    match fragment {
        Fragment::Tt | Item | Stmt | Vis => true,
        Fragment::Ident | Fragment::Lifetime => false,
        Literal => earlier == Literal || is_expr && syn::parse2::<syn::Lit>(stream(token)).is_ok(),
        Block => is_expr || matches!(earlier, Block | Stmt | Literal),
        Path | Meta => !matches!(earlier, Item | Block | Vis),
        Expr | Expr2021 => is_expr || matches!(earlier, Block | Literal | Path),
        Ty => matches!(earlier, Ty | Path),
        Pat | PatParam => !matches!(earlier, Item | Block | Vis | Stmt),
    }
}

fn stream(token: &Token) -> TokenStream {
    token.trees().into_iter().collect()
}

pub fn token(input: ParseStream) -> Result<Token> {
    input.step(|cursor| Token::next(*cursor).ok_or_else(|| cursor.error("expected a token")))
}

pub fn capture(fragment: Fragment, input: ParseStream, call: Site) -> Result<Vec<TokenTree>> {
    let begin = input.cursor();
    let earlier = Token::next(begin).and_then(|(first, _)| forwarded(&first, call));
    let is_whole = earlier == Some(fragment)
        && !matches!(fragment, Fragment::Expr | Fragment::Expr2021 | Fragment::Pat);
    let mut needs_semicolon = false;
    match fragment {
        Fragment::Tt | Fragment::Ident | Fragment::Lifetime => return Ok(token(input)?.trees()),
        _ if is_whole => _ = token(input)?,
        Fragment::Vis if earlier.is_some() => {}
        Fragment::Vis => _ = input.parse::<syn::Visibility>()?,
        Fragment::Block => _ = input.parse::<syn::Block>()?,
        Fragment::Expr | Fragment::Expr2021 => _ = input.parse::<syn::Expr>()?,
        Fragment::Item => _ = input.parse::<syn::Item>()?,
        Fragment::Literal => _ = input.parse::<syn::Lit>()?,
        Fragment::Meta => _ = input.parse::<syn::Meta>()?,
        Fragment::Pat => _ = Pat::parse_multi_with_leading_vert(input)?,
        Fragment::PatParam => _ = Pat::parse_single(input)?,
        Fragment::Path => _ = input.parse::<syn::TypePath>()?,
        Fragment::Ty => _ = input.parse::<syn::Type>()?,
        Fragment::Stmt => needs_semicolon = statement(input)?,
    }
    let (mut tokens, mut cursor) = (Vec::new(), begin);
    while cursor != input.cursor() {
        let (tree, rest) = (cursor.token_tree())
            .ok_or_else(|| input.error("a fragment ends inside one that was passed on"))?;
        tokens.push(tree);
        cursor = rest;
    }
    tokens.extend(needs_semicolon.then(|| Punct::new(';', Spacing::Alone).into()));
    Ok(if matches!(fragment, Fragment::Pat | Fragment::PatParam) { bound(tokens) } else { tokens })
}

/// syn looks through invisible brackets in a pattern, so `&$pattern` needs real ones.
fn bound(pattern: Vec<TokenTree>) -> Vec<TokenTree> {
    let tokens: TokenStream = pattern.iter().cloned().collect();
    if !matches!(Pat::parse_multi_with_leading_vert.parse2(tokens.clone()), Ok(Pat::Or(_))) {
        return pattern;
    }
    let mut group = Group::new(Delimiter::Parenthesis, tokens);
    group.set_span(pattern[0].span());
    vec![group.into()]
}

/// A statement without its `;`. Tells whether it is a `let`, which syn reads only with one.
fn statement(input: ParseStream) -> Result<bool> {
    let item = input.fork();
    if item.parse().is_ok_and(|it: syn::Item| !matches!(it, syn::Item::Macro(_))) {
        input.advance_to(&item);
        return Ok(false);
    }
    input.call(Attribute::parse_outer)?;
    if input.parse::<Option<Mark![let]>>()?.is_none() {
        return syn::Expr::parse_with_earlier_boundary_rule(input).map(|_| false);
    }
    Pat::parse_single(input)?;
    if input.parse::<Option<Mark![:]>>()?.is_some() {
        input.parse::<syn::Type>()?;
    }
    if input.parse::<Option<Mark![=]>>()?.is_some() {
        input.parse::<syn::Expr>()?;
    }
    if input.parse::<Option<Mark![else]>>()?.is_some() {
        input.parse::<syn::Block>()?;
    }
    Ok(true)
}
