//! The definition of a macro, read when it is first called.

use std::cell::OnceCell;

use proc_macro2::{Delimiter, Group, Ident, Span, TokenStream};
use syn::{Error, Result};

use super::matcher::Matcher;
use super::token::Token;
use crate::text::{Fragment, Site};

/// The crate that defines a macro.
#[derive(Clone, Copy)]
pub struct Home {
    /// What `$crate` stands for.
    pub krate: usize,
    pub edition: u32,
    /// `#[macro_export(local_inner_macros)]`: a bare `name!` means `$crate::name!`.
    pub has_inner_macros: bool,
}

pub struct Rules {
    pub(super) name: String,
    pub(super) site: Site,
    pub(super) home: Home,
    tokens: TokenStream,
    rules: OnceCell<Result<Vec<Rule>>>,
}

pub(super) struct Rule {
    pub matcher: Matcher,
    pub body: Vec<Element>,
}

/// A part of either side of a rule.
pub(super) enum Element {
    Token(Token),
    Group(Group, Vec<Element>),
    /// `$name`, with its `:fragment` in a matcher.
    Variable(Ident, Option<Fragment>),
    Repetition(Repetition),
}

pub(super) struct Repetition {
    pub body: Vec<Element>,
    pub separator: Option<Token>,
    pub may_skip: bool,
    pub may_repeat: bool,
}

impl Element {
    /// At any depth.
    pub fn variables(elements: &[Self]) -> Vec<String> {
        let each = |element: &Self| match element {
            Self::Token(_) => Vec::new(),
            Self::Variable(name, _) => vec![name.to_string()],
            Self::Group(_, body) | Self::Repetition(Repetition { body, .. }) => {
                Self::variables(body)
            }
        };
        elements.iter().flat_map(each).collect()
    }
}

impl Rules {
    /// `site` is the name in the definition.
    pub fn new(name: String, site: Site, tokens: TokenStream, mut home: Home) -> Self {
        home.edition = site.hygiene().map_or(home.edition, |it| it.expansion.edition);
        Self { name, site, home, tokens, rules: OnceCell::new() }
    }

    pub(super) fn rules(&self) -> Result<&[Rule]> {
        self.rules.get_or_init(|| self.read()).as_deref().map_err(Error::clone)
    }

    fn read(&self) -> Result<Vec<Rule>> {
        let rule = |tokens: &[Token]| match tokens {
            [Token::Group(matcher), arrow, Token::Group(body)] if arrow.is("=>") => Ok(Rule {
                matcher: Matcher::new(self.elements(matcher, true)?),
                body: self.elements(body, false)?,
            }),
            _ => Err(malformed()),
        };
        let tokens = Token::all(self.tokens.clone());
        tokens.split(|it| it.is(";")).filter(|it| !it.is_empty()).map(rule).collect()
    }

    fn elements(&self, group: &Group, is_matcher: bool) -> Result<Vec<Element>> {
        let (tokens, mut all) = (Token::all(group.stream()), Vec::new());
        // rustc ignores a doc comment here and keeps an attribute, and both look alike by now.
        if is_matcher
            && matches!(&tokens[..], [doc, is, Token::Literal(_)] if doc.is("doc") && is.is("="))
        {
            return Err(Error::new(Span::call_site(), "a rule has a doc comment in its matcher"));
        }
        let mut rest = &tokens[..];
        while let [first, after @ ..] = rest {
            let element;
            (element, rest) = match (first, after) {
                (_, [Token::Word(name), colon, Token::Word(kind), after @ ..])
                    if is_matcher && first.is("$") && colon.is(":") =>
                {
                    (Element::Variable(name.clone(), Some(self.fragment(kind)?)), after)
                }
                (_, [Token::Word(name), after @ ..]) if first.is("$") => {
                    (Element::Variable(name.clone(), None), after)
                }
                (_, [Token::Group(body), after @ ..]) if first.is("$") => {
                    repetition(self.elements(body, is_matcher)?, after)?
                }
                (Token::Group(inner), _) if inner.delimiter() != Delimiter::None => {
                    (Element::Group(inner.clone(), self.elements(inner, is_matcher)?), after)
                }
                _ => (Element::Token(first.clone()), after),
            };
            all.push(element);
        }
        Ok(all)
    }

    fn fragment(&self, name: &Ident) -> Result<Fragment> {
        let hygiene = self.site.with(name.span()).hygiene();
        let edition = hygiene.map_or(self.home.edition, |it| it.expansion.edition);
        Ok(match name.to_string().parse().map_err(|_| malformed())? {
            Fragment::Expr if edition < 2024 => Fragment::Expr2021,
            Fragment::Pat if edition < 2021 => Fragment::PatParam,
            other => other,
        })
    }
}

/// `after` is what follows the brackets.
fn repetition(body: Vec<Element>, after: &[Token]) -> Result<(Element, &[Token])> {
    let is_count = |token: &Token| ["*", "+", "?"].iter().any(|count| token.is(count));
    let (separator, count, rest) = match after {
        [count, rest @ ..] if is_count(count) => (None, count, rest),
        [separator, count, rest @ ..] if is_count(count) => (Some(separator.clone()), count, rest),
        _ => return Err(malformed()),
    };
    let (may_skip, may_repeat) = (!count.is("+"), !count.is("?"));
    Ok((Element::Repetition(Repetition { body, separator, may_skip, may_repeat }), rest))
}

fn malformed() -> Error {
    Error::new(Span::call_site(), "its definition cannot be read")
}
