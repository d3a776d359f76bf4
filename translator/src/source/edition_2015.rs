//! syn reads only later editions, so the tokens of a file of 2015 are respelt.

use proc_macro2::{Delimiter, Group, Ident, Spacing, TokenStream, TokenTree};
use quote::quote_spanned;

/// In the edition 2015 these are names.
pub const LATER_KEYWORDS: [&str; 4] = ["async", "await", "dyn", "try"];

pub(super) fn modernised(tokens: TokenStream) -> TokenStream {
    respelt(tokens, false)
}

fn is_word(token: &TokenTree, word: &str) -> bool {
    matches!(token, TokenTree::Ident(it) if it == word)
}

fn is_mark(token: &TokenTree, mark: char) -> bool {
    matches!(token, TokenTree::Punct(it) if it.as_char() == mark)
}

fn respelt(tokens: TokenStream, is_in_trait: bool) -> TokenStream {
    let mut tokens = Vec::from_iter(tokens);
    let (mut awaits_members, mut awaits_parameters, mut angles) = (false, false, 0);
    for index in 0..tokens.len() {
        let before_name = matches!(tokens.get(index + 1), Some(TokenTree::Ident(it)) if it != "as");
        awaits_members |= is_word(&tokens[index], "trait") && before_name;
        if is_in_trait && is_word(&tokens[index], "fn") && before_name {
            (awaits_parameters, angles) = (true, 0);
        }
        angles += angle(&tokens, index);
        match &mut tokens[index] {
            TokenTree::Ident(word) if word == "dyn" && before_name => {}
            TokenTree::Ident(word) if LATER_KEYWORDS.iter().any(|it| word == it) => {
                *word = Ident::new_raw(&word.to_string(), word.span())
            }
            TokenTree::Group(group) => {
                let (delimiter, span) = (group.delimiter(), group.span());
                let is_body = delimiter == Delimiter::Brace && std::mem::take(&mut awaits_members);
                let mut inside = respelt(group.stream(), is_body);
                if angles == 0 && std::mem::take(&mut awaits_parameters) {
                    inside = with_names(inside);
                }
                *group = Group::new(delimiter, inside);
                group.set_span(span);
            }
            _ => {}
        }
    }
    tokens.into_iter().collect()
}

/// How the token changes the number of open `<`.
fn angle(tokens: &[TokenTree], index: usize) -> isize {
    let is_arrow = index > 0 && is_mark(&tokens[index - 1], '-');
    isize::from(is_mark(&tokens[index], '<'))
        - isize::from(is_mark(&tokens[index], '>') && !is_arrow)
}

/// A parameter of a trait's method may be a type alone.
fn with_names(parameters: TokenStream) -> TokenStream {
    let (tokens, mut all) = (Vec::from_iter(parameters), TokenStream::new());
    let (mut start, mut angles) = (0, 0);
    for index in 0..tokens.len() {
        angles += angle(&tokens, index);
        if index + 1 == tokens.len() || (angles == 0 && is_mark(&tokens[index], ',')) {
            let parameter = &tokens[start..=index];
            if is_bare_type(parameter) {
                all.extend(quote_spanned!(parameter[0].span()=> _:));
            }
            all.extend(parameter.iter().cloned());
            start = index + 1;
        }
    }
    all
}

fn is_bare_type(parameter: &[TokenTree]) -> bool {
    let is_joint =
        |it: &TokenTree| matches!(it, TokenTree::Punct(it) if it.spacing() == Spacing::Joint);
    let is_colon = |at: usize| {
        let is_in_path = |first: usize| matches!(&parameter[first..], [a, b, ..] if is_mark(a, ':') && is_joint(a) && is_mark(b, ':'));
        is_mark(&parameter[at], ':') && !is_in_path(at) && !(at > 0 && is_in_path(at - 1))
    };
    // What a macro's variable stands for is not known yet.
    let is_other = |it: &TokenTree| is_word(it, "self") || is_mark(it, '$');
    !parameter.iter().any(is_other) && !(0..parameter.len()).any(is_colon)
}
