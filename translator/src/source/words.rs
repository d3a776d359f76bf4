//! Code that is not understood can still be searched for names.

use proc_macro2::{Delimiter, TokenStream, TokenTree};

/// The identifiers, the literals, the opening `(` and `{`, and the marks `; ? . ! >`, in order.
pub fn words(tokens: TokenStream) -> Vec<String> {
    let each = tokens.into_iter().flat_map(|token| match token {
        TokenTree::Ident(word) => vec![word.to_string().trim_start_matches("r#").into()],
        TokenTree::Literal(literal) => vec![literal.to_string()],
        TokenTree::Group(group) => {
            let opening = match group.delimiter() {
                Delimiter::Parenthesis => Some("(".into()),
                Delimiter::Brace => Some("{".into()),
                Delimiter::Bracket | Delimiter::None => None,
            };
            opening.into_iter().chain(words(group.stream())).collect()
        }
        TokenTree::Punct(mark) if ";?.!>".contains(mark.as_char()) => vec![mark.to_string()],
        TokenTree::Punct(_) => Vec::new(),
    });
    each.collect()
}

/// The names of the macros that are called, at any depth.
pub fn called_macros(tokens: TokenStream) -> Vec<String> {
    let (tokens, mut names) = (Vec::from_iter(tokens), Vec::new());
    for (position, token) in tokens.iter().enumerate() {
        let TokenTree::Group(group) = token else { continue };
        // A keyword, as in `if !(..)`, is no identifier to the parser.
        if let [.., name @ TokenTree::Ident(_), TokenTree::Punct(mark)] = &tokens[..position]
            && mark.as_char() == '!'
            && let Ok(name) = syn::parse2::<syn::Ident>(name.clone().into())
        {
            names.push(name.to_string());
        }
        names.extend(called_macros(group.stream()));
    }
    names
}
