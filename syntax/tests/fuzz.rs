//! Whatever is written in an annotation, the parsers answer with a value or an error.

use hocap_syntax::assertion::{Reader, Rewriter, split_given};
use hocap_syntax::assumption::Assumptions;
use hocap_syntax::ghost::Linearize;
use hocap_syntax::invariant::Invariant;
use hocap_syntax::outline::{Constraint, View, Views};
use hocap_syntax::parse;
use hocap_syntax::spec::Spec;
use proc_macro2::TokenStream;
use proptest::prelude::*;

const VALID: [&str; 10] = [
    "state = Vec < T > , styles ( sequential , hocap )",
    "state = u64 , ghost ( g : u8 ) , tokens ( t ) , names ( n ) , shared = points_to ( g , state , 1 / 2 ) && t",
    "predicate ( p ( x : u8 ) = exists ( | y : u8 | p ( y ) ) ) , protects ( self . m , | v | p ( v ) )",
    "resource ( r ( ) ) , always = valid ( self . lock , || r ( ) ) && coq :: file :: name ( 1 )",
    "given ( | n : u8 | uninit ( * p ) || x . ghost . name ( old ( n ) ) )",
    "Ticket ( t : u64 ) , Held",
    "Held * Ticket ( t ) => self . serving != t",
    "Permit [ n ] => n <= self . count",
    "if now == mine { Held } else { Ticket ( mine ) * local ( true ) }",
    "step ( ) , | seen | seen",
];

/// A valid annotation with some of its words removed, or replaced by words from the others.
fn damaged() -> impl Strategy<Value = String> {
    let mut words: Vec<&str> = VALID.iter().flat_map(|text| text.split(' ')).collect();
    words.extend([
        "_", "emp", "forever", "r#type", "'a", "\"text\"", "1e9", "-", "数", "Self", "( )",
    ]);
    let edit = (any::<prop::sample::Index>(), prop::option::of(prop::sample::select(words)));
    (prop::sample::select(&VALID[..]), prop::collection::vec(edit, 0..4)).prop_map(
        |(text, edits)| {
            let mut words: Vec<&str> = text.split(' ').collect();
            edits.into_iter().for_each(|(at, word)| *at.get_mut(&mut words) = word.unwrap_or(""));
            words.join(" ")
        },
    )
}

/// What each parser says.
fn outcomes(tokens: &TokenStream) -> Vec<syn::Result<()>> {
    let mut all = vec![
        parse::<Spec>(tokens.clone()).map(drop),
        parse::<Assumptions>(tokens.clone()).map(drop),
        parse::<Linearize>(tokens.clone()).map(drop),
        parse::<Views>(tokens.clone()).map(drop),
        parse::<View>(tokens.clone()).map(drop),
        parse::<Constraint>(tokens.clone()).map(drop),
    ];
    for reader in [Reader::Rustc, Reader::Translator] {
        all.push(parse::<Invariant>(tokens.clone()).and_then(|it| it.methods(reader)).map(drop));
        all.push(parse::<syn::Expr>(tokens.clone()).and_then(|assertion| {
            Rewriter::new(reader, &[]).rewrite(split_given(&assertion)?.1).map(drop)
        }));
    }
    all
}

#[test]
fn the_undamaged_annotations_parse() {
    for text in VALID {
        assert!(outcomes(&text.parse().unwrap()).iter().any(Result::is_ok), "{text}");
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 5000, failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn a_damaged_annotation_gives_a_message_and_no_panic(text in damaged()) {
        for error in text.parse().iter().flat_map(outcomes).filter_map(Result::err) {
            prop_assert!(!error.to_string().is_empty());
        }
    }
}

#[test]
fn deep_nesting_is_refused() {
    for text in
        [format!("{}x{}", "(".repeat(1000), ")".repeat(1000)), format!("{}x", "!".repeat(50_000))]
    {
        for outcome in outcomes(&text.parse().unwrap()) {
            assert!(outcome.unwrap_err().to_string().contains(" than "));
        }
    }
}
