//! Where the tokens that macros make come from.
//!
//! A span has room for nothing but a position. So each such token gets a position of its own in
//! a text without content, and that is its number in a table.

use std::cell::{Cell, RefCell};

use proc_macro2::{Literal, Span};

use super::Site;

/// One call of a `macro_rules!` macro.
#[derive(Debug)]
pub struct Expansion {
    pub name: String,
    pub call: Site,
    /// The macro's name in its definition.
    pub definition: Site,
    pub edition: u32,
    /// Whether the definition is in another crate, where a message should not point.
    pub is_foreign: bool,
    /// How many expansions the call is inside.
    pub depth: usize,
    /// The tokens that the outermost call may still make.
    pub budget: &'static Cell<usize>,
}

/// What tells a variable or a label of a macro's own from one of its caller's.
#[derive(Debug)]
pub struct Hygiene {
    pub expansion: &'static Expansion,
    /// That of the token in the definition, which a macro may have made too.
    pub outer: Option<&'static Hygiene>,
}

impl PartialEq for Hygiene {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.expansion, other.expansion) && self.outer == other.outer
    }
}

/// What a macro's variable stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::EnumString)]
#[strum(serialize_all = "snake_case")]
pub enum Fragment {
    Block,
    Expr,
    #[strum(serialize = "expr_2021")]
    Expr2021,
    Ident,
    Item,
    Lifetime,
    Literal,
    Meta,
    Pat,
    PatParam,
    Path,
    Stmt,
    Tt,
    Ty,
    Vis,
}

#[derive(Clone, Copy)]
pub struct Origin {
    /// The token in a file that this is a copy of, or else the call of another crate's macro.
    pub written: Site,
    pub made_by: &'static Expansion,
    pub hygiene: Option<&'static Hygiene>,
    /// For a group without delimiters: what it was matched as.
    pub fragment: Option<Fragment>,
}

/// Each is twice as long as the one before, so there are few.
struct Page {
    text: Literal,
    length: usize,
    origins: Vec<Origin>,
}

const FIRST_PAGE: usize = 1 << 14;

thread_local!(static PAGES: RefCell<Vec<Page>> = RefCell::default());

impl Origin {
    /// A span that no other token has.
    pub fn into_span(self) -> Span {
        PAGES.with_borrow_mut(|pages| {
            if pages.last().is_none_or(|page| page.origins.len() == page.length) {
                let length = FIRST_PAGE << pages.len();
                let text = format!("\"{}\"", " ".repeat(length)).parse().expect("it is a string");
                pages.push(Page { text, length, origins: Vec::new() });
            }
            let page = pages.last_mut().expect("one was just added");
            page.origins.push(self);
            let position = page.origins.len() - 1;
            page.text.subspan(position..=position).expect("the page has room")
        })
    }
}

/// The token's number among all that macros have made, and its origin.
pub(super) fn find(span: Span) -> Option<(usize, Origin)> {
    PAGES.with_borrow(|pages| {
        let page = pages.iter().find(|page| page.text.span().join(span).is_some())?;
        let position = span.byte_range().start;
        Some((page.length + position, *page.origins.get(position)?))
    })
}

impl Site {
    /// `None` for a token that is read from a file.
    pub fn origin(self) -> Option<Origin> {
        find(self.span).map(|(_, origin)| origin)
    }

    pub fn is_expanded(self) -> bool {
        self.origin().is_some()
    }

    pub fn hygiene(self) -> Option<&'static Hygiene> {
        self.origin()?.hygiene
    }

    pub fn written(self) -> Self {
        self.origin().map_or(self, |origin| origin.written)
    }

    /// The call in a file that the token comes of.
    pub fn outermost_expansion(self) -> Option<&'static Expansion> {
        let around = |site: Self| Some(site.origin()?.made_by);
        std::iter::successors(around(self), |inner| around(inner.call)).last()
    }
}
