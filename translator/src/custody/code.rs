//! All the code of some crates, whether or not hocap can read it.

use std::collections::BTreeSet;
use std::rc::Rc;

use proc_macro2::TokenStream;
use quote::ToTokens;
use rustc_hash::FxHashMap;

use crate::core::Program;
use crate::infer::Body;
use crate::resolve::{CrateId, DefId, DefKind, ScopeId};
use crate::source::{called_macros, words};

/// A function, a constant, a static, or a call of a macro among items.
pub struct Code {
    /// `None` for a static or a macro.
    pub item: Option<DefId>,
    name: String,
    pub scope: ScopeId,
    /// Its own, and those of the crate's macros that it calls.
    pub words: Vec<String>,
    /// A macro can put any word anywhere.
    pub has_own_macro: bool,
    /// Another crate's macro can also add words.
    pub has_unknown_macro: bool,
}

impl Code {
    /// The typed tree, if it has no holes.
    pub fn body(&self, program: &Program) -> Option<Rc<Body>> {
        program.body(self.item?).filter(|body| body.errors.is_empty())
    }

    pub fn has(&self, word: &str) -> bool {
        self.words.iter().any(|own| own == word)
    }

    /// Whether it brings in a file that was not read.
    pub fn has_unread_file(&self) -> bool {
        let is_module = |words: &[String]| words[0] == "mod" && words[2] == ";";
        self.words.windows(2).any(|pair| pair == ["include", "!"])
            || ((self.item.is_none() || self.has_own_macro) && self.words.windows(3).any(is_module))
    }

    /// Whether it may write an `impl`, whose methods can be called though the code itself is not.
    pub fn may_define_methods(&self) -> bool {
        self.has_unknown_macro || self.has_unread_file() || (self.has_own_macro && self.has("impl"))
    }

    pub fn assumption(&self, program: &Program) -> String {
        match self.item {
            Some(item) => super::without_proof(program, item),
            None => format!("unproved {}", self.name),
        }
    }
}

pub struct CrateCode {
    all: Vec<Code>,
    by_word: FxHashMap<String, Vec<usize>>,
    /// Those that bring in a file that was not read.
    incomplete: Vec<usize>,
}

impl CrateCode {
    pub fn of(program: &Program, crates: &BTreeSet<CrateId>) -> Self {
        let code = |krate, item, name, scope, tokens: TokenStream| {
            let own = words(tokens.clone());
            let of_macros = program.words_of_macros(krate, &own);
            let has_own_macro = !of_macros.is_empty();
            let has_unknown_macro =
                called_macros(tokens).iter().any(|name| program.is_unknown_macro(krate, name));
            let words = [own, of_macros].concat();
            Code { item, name, scope, words, has_own_macro, has_unknown_macro }
        };
        let mut all = Vec::new();
        for id in program.all().filter(|id| crates.contains(&program[*id].krate)) {
            let def = &program[id];
            let tokens = match def.kind {
                _ if def.name.starts_with(hocap_syntax::HIDDEN) => continue,
                // Without the body's braces, which would look like those of a struct.
                DefKind::Function(signature, Some(syn::Block { stmts, .. })) => {
                    quote::quote!(#signature; #(#stmts)*)
                }
                DefKind::Const(_, Some(value)) => value.to_token_stream(),
                DefKind::Static(it) => it.expr.to_token_stream(),
                _ => continue,
            };
            let item = Some(id).filter(|_| !matches!(def.kind, DefKind::Static(_)));
            let expansions = &def.expansions;
            all.push(code(
                def.krate,
                item,
                def.name.clone(),
                def.scope,
                quote::quote!(#tokens #(; #expansions)*),
            ));
        }
        for krate in crates {
            for it in &program.crates[krate.0].unread {
                all.push(code(*krate, None, it.name.clone(), it.scope, it.tokens.clone()));
            }
        }
        let mut by_word: FxHashMap<String, Vec<usize>> = FxHashMap::default();
        for (index, code) in all.iter().enumerate() {
            for word in &code.words {
                let users = by_word.entry(word.clone()).or_default();
                users.extend((users.last() != Some(&index)).then_some(index));
            }
        }
        let incomplete = (0..all.len()).filter(|index| all[*index].has_unread_file()).collect();
        Self { all, by_word, incomplete }
    }

    pub fn all(&self) -> impl Iterator<Item = &Code> {
        self.all.iter()
    }

    /// The code that has one of the words, or may.
    pub fn with_any(&self, words: &[String]) -> Vec<&Code> {
        let having = words.iter().filter_map(|word| self.by_word.get(word)).flatten();
        let indices: BTreeSet<&usize> = having.chain(&self.incomplete).collect();
        indices.into_iter().map(|index| &self.all[*index]).collect()
    }

    /// The code that may use a private item.
    pub fn callers_of<'a>(
        &'a self,
        program: &'a Program,
        item: DefId,
    ) -> impl Iterator<Item = &'a Code> {
        let names = program.names_of(item);
        self.with_any(&names).into_iter().filter(move |code| {
            let mentions = |body: Rc<Body>| {
                body.mentions.iter().any(|(id, _)| *id == item)
                    || body.unread.iter().any(|word| names.contains(word))
            };
            program.is_visible(program[item].visibility, code.scope)
                && code.body(program).is_none_or(mentions)
        })
    }
}
