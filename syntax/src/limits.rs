//! Bounds on nesting, checked without recursion before a recursive parser sees the tokens.

use proc_macro2::{Delimiter, TokenStream, TokenTree, token_stream::IntoIter};

pub struct Limits {
    /// Brackets inside brackets.
    pub depth: usize,
    /// Tokens of one expression, type or pattern, with those of the ones around it.
    pub length: usize,
}

/// Annotations are parsed on rustc's stack, which is small.
pub const ANNOTATION: Limits = Limits { depth: 48, length: 600 };
pub const SOURCE: Limits = Limits { depth: 256, length: 8000 };

/// The tokens between one pair of brackets.
struct Level {
    tokens: IntoIter,
    /// The length of what encloses this level.
    outer: usize,
    /// Tokens since the last separator.
    run: usize,
    /// `<` and `|` can nest across commas, so they count until the statement ends.
    open: usize,
    after_block: bool,
}

impl Level {
    fn new(tokens: TokenStream, outer: usize) -> Self {
        Self { tokens: tokens.into_iter(), outer, run: 0, open: 0, after_block: false }
    }

    fn count(&mut self, token: &TokenTree) {
        let starts_item = match token {
            TokenTree::Ident(word) => word != "else" && word != "as" && word != "in",
            TokenTree::Punct(punct) => punct.as_char() == '#',
            TokenTree::Literal(_) => true,
            TokenTree::Group(_) => false,
        };
        if self.after_block && starts_item {
            (self.run, self.open) = (0, 0);
        }
        self.after_block =
            matches!(token, TokenTree::Group(g) if g.delimiter() == Delimiter::Brace);
        self.run += 1;
        if let TokenTree::Punct(punct) = token {
            match punct.as_char() {
                ';' => (self.run, self.open) = (0, 0),
                ',' if self.open == 0 => self.run = 0,
                ',' => self.run = self.run.min(self.open * 4),
                '<' | '|' => self.open += 1,
                // Attributes, doc comments among them, form a list and do not nest.
                '#' => self.run = self.run.saturating_sub(2),
                _ => {}
            }
        }
    }
}

impl Limits {
    pub fn check(&self, tokens: &TokenStream) -> syn::Result<()> {
        let mut levels = vec![Level::new(tokens.clone(), 0)];
        while let Some(level) = levels.last_mut() {
            let Some(token) = level.tokens.next() else {
                levels.pop();
                continue;
            };
            level.count(&token);
            let length = level.outer + level.run;
            if length > self.length {
                let message = format!("an expression is longer than {} tokens", self.length);
                return Err(syn::Error::new(token.span(), message));
            }
            if let TokenTree::Group(group) = token {
                if levels.len() > self.depth {
                    let message = format!("brackets are nested more than {} deep", self.depth);
                    return Err(syn::Error::new(group.span_open(), message));
                }
                levels.push(Level::new(group.stream(), length));
            }
        }
        Ok(())
    }
}
