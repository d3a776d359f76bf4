//! Writing out the right side of a rule. Each token gets a span that leads back to its origin.

use proc_macro2::{Delimiter, Group, Ident, Punct, Spacing, Span, TokenStream, TokenTree};

use super::matcher::{Binding, Bindings};
use super::rules::{Element, Home, Repetition};
use super::token::Token;
use crate::text::{Expansion, Fragment, Hygiene, Origin};

/// `$crate` becomes a name that begins so, and ends in the crate's number.
const CRATE: &str = "__hocap_crate_";

pub fn crate_number(word: &str) -> Option<usize> {
    word.strip_prefix(CRATE)?.parse().ok()
}

/// It stops early if the expansion's budget runs out.
pub fn transcribe(
    body: &[Element],
    bindings: &Bindings,
    expansion: &'static Expansion,
    home: Home,
) -> Result<TokenStream, String> {
    let mut writer = Writer { bindings, expansion, home, rounds: Vec::new() };
    Ok(writer.elements(body)?.into_iter().collect())
}

#[derive(Clone, Copy)]
enum From {
    Definition,
    Call,
}

struct Writer<'a> {
    bindings: &'a Bindings,
    expansion: &'static Expansion,
    home: Home,
    /// Of the repetitions around, outermost first.
    rounds: Vec<usize>,
}

impl<'a> Writer<'a> {
    fn origin(&self, span: Span, from: From) -> Origin {
        let expansion = self.expansion;
        expansion.budget.set(expansion.budget.get().saturating_sub(1));
        let site = match from {
            From::Definition => expansion.definition.with(span),
            From::Call => expansion.call.with(span),
        };
        let as_read = Origin { written: site, made_by: expansion, hygiene: None, fragment: None };
        let mut origin = Origin { made_by: expansion, ..site.origin().unwrap_or(as_read) };
        if let From::Definition = from {
            origin.hygiene =
                Some(Box::leak(Box::new(Hygiene { expansion, outer: origin.hygiene })));
            if expansion.is_foreign {
                origin.written = expansion.call.written();
            }
        }
        origin
    }

    fn copy(&self, tokens: impl IntoIterator<Item = TokenTree>, from: From) -> Vec<TokenTree> {
        let each = |mut tree: TokenTree| {
            let span = self.origin(tree.span(), from).into_span();
            if let TokenTree::Group(group) = &tree {
                let inside = self.copy(group.stream(), from).into_iter().collect();
                tree = Group::new(group.delimiter(), inside).into();
            }
            tree.set_span(span);
            tree
        };
        tokens.into_iter().take_while(|_| self.expansion.budget.get() > 0).map(each).collect()
    }

    fn binding(&self, name: &str) -> Option<&'a Binding> {
        self.rounds.iter().try_fold(self.bindings.get(name)?, |binding, round| match binding {
            Binding::Many(all) => all.get(*round),
            Binding::One(..) => Some(binding),
        })
    }

    fn elements(&mut self, elements: &[Element]) -> Result<Vec<TokenTree>, String> {
        let mut out = Vec::new();
        for (position, element) in elements.iter().enumerate() {
            match element {
                Element::Token(token) => {
                    if self.home.has_inner_macros && is_bare_call(elements, position) {
                        let colons = [Spacing::Joint, Spacing::Alone].map(|it| Punct::new(':', it));
                        out.extend(self.home_crate(token.trees()[0].span()));
                        out.extend(self.copy(colons.map(TokenTree::from), From::Definition));
                    }
                    out.extend(self.copy(token.trees(), From::Definition));
                }
                Element::Group(written, body) => {
                    let span = self.origin(written.span(), From::Definition).into_span();
                    out.push(group(written.delimiter(), self.elements(body)?, span));
                }
                Element::Variable(name, _) if name == "crate" => {
                    out.extend(self.home_crate(name.span()))
                }
                Element::Variable(name, _) => out.extend(self.variable(name)?),
                Element::Repetition(repetition) => out.extend(self.repetition(repetition)?),
            }
        }
        Ok(out)
    }

    fn home_crate(&self, span: Span) -> Vec<TokenTree> {
        let name = Ident::new(&format!("{CRATE}{}", self.home.krate), span);
        self.copy([name.into()], From::Definition)
    }

    fn variable(&self, name: &Ident) -> Result<Vec<TokenTree>, String> {
        Ok(match self.binding(&name.to_string()) {
            // It belongs to a macro that this one defines.
            None => {
                let dollar = Punct::new('$', Spacing::Alone);
                self.copy([dollar.into(), name.clone().into()], From::Definition)
            }
            Some(Binding::Many(_)) => return Err(format!("`${name}` still repeats here")),
            Some(Binding::One(Fragment::Tt | Fragment::Ident | Fragment::Lifetime, tokens)) => {
                self.copy(tokens.iter().cloned(), From::Call)
            }
            Some(Binding::One(fragment, tokens)) => {
                let origin = match tokens.first() {
                    Some(first) => self.origin(first.span(), From::Call),
                    None => self.origin(name.span(), From::Definition),
                };
                let span = Origin { fragment: Some(*fragment), ..origin }.into_span();
                vec![group(Delimiter::None, self.copy(unwrapped(tokens), From::Call), span)]
            }
        })
    }

    fn repetition(&mut self, repetition: &Repetition) -> Result<Vec<TokenTree>, String> {
        let names = Element::variables(&repetition.body);
        let mut counts = names.iter().filter_map(|name| match self.binding(name)? {
            Binding::Many(all) => Some(all.len()),
            Binding::One(..) => None,
        });
        let count = counts.next().filter(|first| counts.all(|other| other == *first));
        let mut out = Vec::new();
        for round in 0..count.ok_or("its variables do not say how often to repeat")? {
            if self.expansion.budget.get() == 0 {
                break;
            }
            let separator = repetition.separator.iter().filter(|_| round > 0);
            out.extend(self.copy(separator.flat_map(Token::trees), From::Definition));
            self.rounds.push(round);
            out.extend(self.elements(&repetition.body)?);
            self.rounds.pop();
        }
        Ok(out)
    }
}

fn group(delimiter: Delimiter, inside: Vec<TokenTree>, span: Span) -> TokenTree {
    let mut group = Group::new(delimiter, inside.into_iter().collect());
    group.set_span(span);
    group.into()
}

/// A fragment that is passed on and on does not gather brackets.
fn unwrapped(tokens: &[TokenTree]) -> Vec<TokenTree> {
    match tokens {
        [TokenTree::Group(only)] if only.delimiter() == Delimiter::None => {
            only.stream().into_iter().collect()
        }
        _ => tokens.to_vec(),
    }
}

/// Whether `name!(..)` begins here, with no path before it.
fn is_bare_call(elements: &[Element], position: usize) -> bool {
    let is = |element: &Element, text| matches!(element, Element::Token(it) if it.is(text));
    let is_name = |word: &Ident| syn::parse2::<Ident>(TokenTree::from(word.clone()).into()).is_ok();
    !elements[..position].last().is_some_and(|before| is(before, "::"))
        && matches!(&elements[position..], [Element::Token(Token::Word(word)), mark, Element::Group(..), ..]
            if is(mark, "!") && is_name(word))
}
