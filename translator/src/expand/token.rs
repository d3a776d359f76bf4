//! Tokens as rustc counts them: `=>` is one, and so is `'a`.

use proc_macro2::{Delimiter, Group, Ident, Literal, Punct, Spacing, TokenStream, TokenTree};
use syn::buffer::{Cursor, TokenBuffer};
use syn::ext::IdentExt;

use crate::source::edition_2015::LATER_KEYWORDS;

const OPERATORS: [&str; 25] = [
    "==", "=>", "<=", "<<", "<<=", "<-", ">=", ">>", ">>=", "!=", "+=", "-=", "->", "*=", "/=",
    "%=", "^=", "&=", "&&", "|=", "||", "..", "...", "..=", "::",
];

#[derive(Clone)]
pub enum Token {
    Word(Ident),
    Literal(Literal),
    Operator(Vec<Punct>),
    Lifetime(Punct, Ident),
    Group(Group),
}

fn spelling(marks: &[Punct]) -> String {
    marks.iter().map(Punct::as_char).collect()
}

impl Token {
    pub fn next(cursor: Cursor) -> Option<(Self, Cursor)> {
        let (first, mut rest) = cursor.token_tree()?;
        let mut marks = match first {
            TokenTree::Ident(word) => return Some((Self::Word(word), rest)),
            TokenTree::Literal(literal) => return Some((Self::Literal(literal), rest)),
            TokenTree::Group(group) => return Some((Self::Group(group), rest)),
            TokenTree::Punct(quote) if quote.as_char() == '\'' => {
                let (name, rest) = rest.ident()?;
                return Some((Self::Lifetime(quote, name), rest));
            }
            TokenTree::Punct(mark) => vec![mark],
        };
        while marks.last().is_some_and(|last| last.spacing() == Spacing::Joint)
            && let Some((TokenTree::Punct(mark), after)) = rest.token_tree()
            && OPERATORS.contains(&format!("{}{mark}", spelling(&marks)).as_str())
        {
            marks.push(mark);
            rest = after;
        }
        Some((Self::Operator(marks), rest))
    }

    pub fn all(tokens: TokenStream) -> Vec<Self> {
        let buffer = TokenBuffer::new2(tokens);
        let steps =
            std::iter::successors(Self::next(buffer.begin()), |(_, rest)| Self::next(*rest));
        steps.map(|(token, _)| token).collect()
    }

    /// What a matcher compares. A group has none.
    pub fn text(&self) -> Option<String> {
        Some(match self {
            // These are made raw when a file of the edition 2015 is read.
            Self::Word(word) if LATER_KEYWORDS.iter().any(|it| word.unraw() == it) => {
                word.unraw().to_string()
            }
            Self::Word(word) => word.to_string(),
            Self::Literal(literal) => literal.to_string(),
            Self::Operator(marks) => spelling(marks),
            Self::Lifetime(_, name) => format!("'{name}"),
            Self::Group(_) => return None,
        })
    }

    pub fn is(&self, text: &str) -> bool {
        self.text().is_some_and(|own| own == text)
    }

    // Inlined into the matcher's loop, Rust 1.95 with LTO reads the group of a token that is none.
    #[inline(never)]
    pub fn delimiter(&self) -> Option<Delimiter> {
        if let Self::Group(group) = self { Some(group.delimiter()) } else { None }
    }

    /// An operator does not join with whatever comes to stand after it.
    pub fn trees(&self) -> Vec<TokenTree> {
        match self.clone() {
            Self::Word(word) => vec![word.into()],
            Self::Literal(literal) => vec![literal.into()],
            Self::Group(group) => vec![group.into()],
            Self::Lifetime(quote, name) => vec![quote.into(), name.into()],
            Self::Operator(mut marks) => {
                if let Some(last) = marks.last_mut() {
                    let span = last.span();
                    *last = Punct::new(last.as_char(), Spacing::Alone);
                    last.set_span(span);
                }
                marks.into_iter().map(TokenTree::from).collect()
            }
        }
    }
}
