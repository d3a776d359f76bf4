//! What a macro may define that is not expanded, as a procedural one is not. Whatever it may touch
//! is refused: otherwise an `impl Drop` that it writes would be left out in silence.

use quote::ToTokens;
use rustc_hash::FxHashSet;

use super::{CrateId, DefId, Items, ScopeId, is_primitive, name};
use crate::source::{lead, words};
use crate::text::{Site, Source};

/// Macros of well-known crates that write no `impl` for a type that they are given.
const HARMLESS: [&str; 8] = [
    "thread_local",
    "lazy_static",
    "linearizable",
    "proptest",
    "compile_error",
    "criterion_group",
    "assert_impl_all",
    "const_assert",
];
const DEFINING: [&str; 10] =
    ["fn", "struct", "enum", "const", "static", "type", "mod", "trait", "union", "as"];

/// A call of a macro that may write an `impl`.
pub(super) struct ImplMacro {
    site: Site,
    words: FxHashSet<String>,
    /// It is another crate's, so it may write anything.
    is_opaque: bool,
}

impl Items {
    /// The call of a macro that may give this type the trait or the member `name`.
    pub fn macro_that_writes(&self, adt: DefId, name: &str) -> Option<Site> {
        let may = |call: &&ImplMacro| {
            call.words.contains(&self[adt].name) && (call.is_opaque || call.words.contains(name))
        };
        self.crates[self[adt].krate.0..]
            .iter()
            .flat_map(|krate| &krate.impl_macros)
            .find(may)
            .map(|call| call.site)
    }

    /// The call of a macro that may write an `impl` of this trait, for a type of any name.
    pub fn macro_that_implements(&self, interface: DefId) -> Option<Site> {
        let mut calls = self.crates.iter().flat_map(|krate| &krate.impl_macros);
        calls.find(|call| call.words.contains(&self[interface].name)).map(|call| call.site)
    }

    /// The words in the definitions of the crate's macros that these words may call, at any depth.
    pub fn words_of_macros(&self, krate: CrateId, words: &[String]) -> Vec<String> {
        let macros = &self.crates[krate.0].macros;
        // A name that is passed to a macro may be called there.
        let has_call = words.windows(2).any(|pair| pair[1] == "!" && macros.contains_key(&pair[0]));
        let (mut pending, mut seen) =
            (Vec::from_iter(words.iter().filter(|_| has_call)), FxHashSet::default());
        let mut all = Vec::new();
        while let Some(word) = pending.pop() {
            if let Some(body) = macros.get(word).filter(|_| seen.insert(word)) {
                all.extend(body.iter().cloned());
                pending.extend(body);
            }
        }
        all
    }

    /// Whether the macro is another crate's, and nothing is known of what it writes.
    pub fn is_unknown_macro(&self, krate: CrateId, name: &str) -> bool {
        !self.defines_macro(krate, name) && !HARMLESS.contains(&name) && !is_expression(name)
    }

    pub(super) fn note_unexpanded(
        &mut self,
        scope: ScopeId,
        call: &'static syn::Macro,
        source: Source,
    ) {
        let krate = &mut self.crates[self.scopes[scope.0].krate];
        krate.invocations.push((scope, call, source.at(lead::path(&call.path))));
    }

    pub(super) fn note_macro_effects(&mut self, id: CrateId) {
        for (scope, call, site) in std::mem::take(&mut self.crates[id.0].invocations) {
            let called =
                call.path.segments.last().map(|last| name(&last.ident)).unwrap_or_default();
            let is_local = self.defines_macro(id, &called);
            if !is_local && !self.is_unknown_macro(id, &called) {
                continue;
            }
            let arguments = words(call.tokens.clone());
            let all = [
                arguments.clone(),
                self.words_of_macros(id, words(call.to_token_stream()).as_slice()),
            ]
            .concat();
            let mentions =
                |keywords: &[&str]| all.iter().any(|word| keywords.contains(&word.as_str()));
            if !is_local || mentions(&["impl"]) {
                self.crates[id.0].impl_macros.push(ImplMacro {
                    site,
                    words: all.iter().cloned().collect(),
                    is_opaque: !is_local,
                });
            }
            if !is_local || mentions(&DEFINING) || mentions(&["use"]) {
                let defined = all
                    .windows(2)
                    .filter(|pair| DEFINING.contains(&pair[0].as_str()))
                    .map(|pair| &pair[1]);
                let imported = all
                    .split(|word| word == ";")
                    .flat_map(|item| item.iter().skip_while(|word| *word != "use"));
                let names = defined.chain(imported).chain(&arguments).cloned();
                // A macro that is given `u32` is not about to define it.
                self.scopes[scope.0].macro_names.extend(names.filter(|name| !is_primitive(name)));
            }
        }
    }
}

/// The standard macros that are expressions, and ours.
fn is_expression(name: &str) -> bool {
    const NAMES: [&str; 21] = [
        "panic",
        "unreachable",
        "todo",
        "unimplemented",
        "matches",
        "print",
        "println",
        "eprint",
        "eprintln",
        "write",
        "writeln",
        "dbg",
        "vec",
        "format",
        "view",
        "loop_invariant",
        "linearize",
        "trace",
        "debug",
        "info",
        "warn",
    ];
    NAMES.contains(&name) || name.starts_with("assert") || name.starts_with("debug_assert")
}
