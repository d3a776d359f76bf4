//! What a name means in a scope.

use proc_macro2::Span;

use super::{
    DefId, DefKind, Dependency, Import, Items, MODELS, Namespace, Resolution, ScopeId, Visibility,
    name,
};
use crate::expand::crate_number;

#[derive(Clone)]
pub(super) struct Binding {
    target: Resolution,
    visibility: Visibility,
    /// A glob of a module that is not known in full may bring this name, or may not.
    guess: Option<Guess>,
}

/// What the names that were asked for mean in one scope and namespace.
pub(super) type Answers = rustc_hash::FxHashMap<String, Option<Binding>>;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Guess {
    /// From the standard library or another modelled crate.
    Library,
    Anything,
}

/// Begins the path of what may come through a glob of the library, however that is spelt.
const LIBRARY_GLOB: &str = "*::std";

/// Imports that lead through more imports than this are not followed.
const LONGEST_CHAIN: usize = 128;

impl Items {
    pub(super) fn module_of(&self, scope: ScopeId) -> ScopeId {
        self.enclosing(scope).find(|scope| !self.scopes[scope.0].is_block).unwrap_or(scope)
    }

    /// `crate`, `self`, `super` or a macro's `$crate`.
    pub(super) fn relative(&self, scope: ScopeId, word: &str) -> Option<ScopeId> {
        match word {
            "crate" => Some(self.crates[self.scopes[scope.0].krate].scope),
            "self" => Some(self.module_of(scope)),
            "super" => Some(self.module_of(self.scopes[self.module_of(scope).0].parent?)),
            _ => Some(self.crates.get(crate_number(word)?)?.scope),
        }
    }

    fn inner_scope(&self, id: DefId) -> Option<ScopeId> {
        match self[id].kind {
            DefKind::Module(scope) => Some(scope),
            DefKind::Adt { scope, .. } => scope,
            _ => None,
        }
    }

    fn binding(&self, scope: ScopeId, name: &str, namespace: Namespace) -> Option<Binding> {
        if let Some(known) =
            self.lookups.borrow().get(&(scope, namespace)).and_then(|all| all.get(name))
        {
            return known.clone();
        }
        let key = (scope, name.to_string(), namespace);
        if self.in_progress.borrow().contains(&key)
            || self.in_progress.borrow().len() > LONGEST_CHAIN
        {
            return None;
        }
        self.in_progress.borrow_mut().push(key.clone());
        let found = self.search(scope, name, namespace);
        self.in_progress.borrow_mut().pop();
        // An answer found inside a cycle of globs may be incomplete.
        let certain = found
            .as_ref()
            .is_some_and(|found| self.scopes[scope.0].globs.is_empty() && found.guess.is_none());
        if certain || self.in_progress.borrow().is_empty() {
            self.lookups
                .borrow_mut()
                .entry((scope, namespace))
                .or_default()
                .insert(key.1, found.clone());
        }
        found
    }

    fn search(&self, id: ScopeId, name: &str, namespace: Namespace) -> Option<Binding> {
        let scope = &self.scopes[id.0];
        let bound = |target, visibility| Some(Binding { target, visibility, guess: None });
        if let Some(item) = scope.items.get(&(name.to_string(), namespace)) {
            // A tuple struct's constructor is no more visible than its fields.
            let fields = self.variants(*item).iter().filter(|_| namespace == Namespace::Value);
            let visibility = (fields.flat_map(|variant| variant.fields))
                .map(|field| self.visibility(&field.vis, id))
                .fold(self[*item].visibility, |a, b| self.narrower(a, b));
            return bound(Resolution::Def(*item), visibility);
        }
        let imports = scope.imports.get(name).into_iter().flatten();
        let imported = imports
            .filter_map(|import| bound(self.follow(id, import, namespace)?, import.visibility));
        if let Some(found) =
            imported.min_by_key(|found| matches!(found.target, Resolution::Foreign(_)))
        {
            return Some(found);
        }
        if namespace != Namespace::Macro && scope.macro_names.contains(name) {
            return bound(Resolution::Foreign(format!("macro!::{name}")), None);
        }
        let globbed =
            scope.globs.iter().filter_map(|glob| self.through_glob(id, glob, name, namespace));
        globbed.min_by_key(|found| (found.guess.is_some(), std::cmp::Reverse(found.guess)))
    }

    fn narrower(&self, a: Visibility, b: Visibility) -> Visibility {
        if a.is_some_and(|within| self.is_visible(b, within)) { a } else { b }
    }

    fn through_glob(
        &self,
        from: ScopeId,
        glob: &Import,
        name: &str,
        namespace: Namespace,
    ) -> Option<Binding> {
        let guess = |guess| {
            let origin = match guess {
                Guess::Library => LIBRARY_GLOB.into(),
                Guess::Anything => format!("*::{}", glob.path.join("::")),
            };
            let target = Resolution::Foreign(format!("{origin}::{name}"));
            Some(Binding { target, visibility: glob.visibility, guess: Some(guess) })
        };
        // The glob's own path does not come through the glob.
        if namespace == Namespace::Type && glob.path.first().is_some_and(|first| first == name) {
            return None;
        }
        match self.follow(from, glob, Namespace::Type)? {
            // `Result` is the one name of the prelude that modules of the library define anew.
            Resolution::Foreign(path)
                if name == "Result" && ["std::fmt", "std::io"].contains(&path.as_str()) =>
            {
                guess(Guess::Anything)
            }
            Resolution::Foreign(path) if path.starts_with("std::") => guess(Guess::Library),
            Resolution::Foreign(_) => guess(Guess::Anything),
            Resolution::Def(module) => {
                let Some(inner) = self.inner_scope(module) else { return guess(Guess::Anything) };
                match self
                    .binding(inner, name, namespace)
                    .filter(|found| self.is_visible(found.visibility, from))
                {
                    Some(found) => {
                        let visibility = self.narrower(glob.visibility, found.visibility);
                        Some(Binding { visibility, ..found })
                    }
                    None if self.is_model(module)
                        && !self.is_enum(module)
                        && self.scopes[from.0].krate != MODELS.0 =>
                    {
                        guess(Guess::Library)
                    }
                    None => None,
                }
            }
        }
    }

    fn follow(&self, scope: ScopeId, import: &Import, namespace: Namespace) -> Option<Resolution> {
        if import.uncertain {
            return Some(Resolution::Foreign(import.path.join("::")));
        }
        if import.is_self && namespace != Namespace::Type {
            return None;
        }
        // Of the things that have the name, only those that can be seen are imported.
        let is_seen = |found: &Binding| self.is_visible(found.visibility, scope);
        let (found, used) = self.walk(scope, import.absolute, &import.path, namespace, &is_seen)?;
        Some(if used == import.path.len() {
            found
        } else {
            Resolution::Foreign(import.path.join("::"))
        })
    }

    fn external(&self, scope: ScopeId, name: &str) -> Option<Resolution> {
        let root = |scope: ScopeId| self.scopes[scope.0].owner.map(Resolution::Def);
        match self.crates[self.scopes[scope.0].krate].input.dependencies.get(name)? {
            Dependency::Source(krate) => root(self.crates[krate.0].scope),
            Dependency::Model(module) => {
                self.model_path(module, Namespace::Type).map(Resolution::Def)
            }
            Dependency::Unread(package) => {
                self.missed.borrow_mut().insert(package.clone());
                Some(Resolution::Foreign(name.into()))
            }
            Dependency::Foreign => Some(Resolution::Foreign(name.into())),
        }
    }

    pub fn model_path(&self, path: &str, namespace: Namespace) -> Option<DefId> {
        let words: Vec<String> =
            ["crate"].into_iter().chain(path.split("::")).map(String::from).collect();
        match self.resolve_words(self.crates[MODELS.0].scope, false, &words, namespace)? {
            (Resolution::Def(found), used) if used == words.len() => Some(found),
            (Resolution::Def(owner), _) => self.member(owner, words.last()?),
            _ => None,
        }
    }

    /// A name on its own, looked for outwards.
    pub fn lookup(&self, scope: ScopeId, name: &str, namespace: Namespace) -> Option<Resolution> {
        let mut doubt: Option<Binding> = None;
        let module = self.module_of(scope);
        for level in self.enclosing(scope) {
            match self.binding(level, name, namespace) {
                Some(found) if found.guess.is_none() => return Some(doubt.unwrap_or(found).target),
                Some(found) if doubt.as_ref().is_none_or(|doubt| doubt.guess < found.guess) => {
                    doubt = Some(found)
                }
                _ => {}
            }
            if level == module {
                break;
            }
        }
        if let Some(krate) = self.external(scope, name).filter(|_| namespace == Namespace::Type) {
            return Some(krate);
        }
        if let Some(found) = self.used_macro(scope, name).filter(|_| namespace == Namespace::Macro)
        {
            return Some(found);
        }
        let prelude = self.binding(self.prelude()?, name, namespace);
        match doubt {
            Some(doubt) if prelude.is_none() => Some(doubt.target),
            Some(doubt) if doubt.guess == Some(Guess::Anything) => Some(doubt.target),
            _ => prelude.map(|found| found.target),
        }
    }

    /// A macro of a crate under `#[macro_use]`.
    fn used_macro(&self, scope: ScopeId, name: &str) -> Option<Resolution> {
        self.crates[self.scopes[scope.0].krate].macro_use.iter().rev().find_map(|krate| {
            let Resolution::Def(root) = self.external(scope, krate)? else { return None };
            Some(self.binding(self.inner_scope(root)?, name, Namespace::Macro)?.target)
        })
    }

    fn prelude(&self) -> Option<ScopeId> {
        let root = &self.scopes[self.crates[MODELS.0].scope.0];
        self.inner_scope(*root.items.get(&("prelude".to_string(), Namespace::Type))?)
    }

    /// Follows a path through modules. Returns what it reaches, and after how many segments:
    /// the rest are members of a type or a trait.
    pub fn resolve(
        &self,
        scope: ScopeId,
        path: &syn::Path,
        length: usize,
        namespace: Namespace,
    ) -> Option<(Resolution, usize)> {
        let words: Vec<String> =
            path.segments.iter().take(length).map(|segment| name(&segment.ident)).collect();
        let absolute = path.leading_colon.is_some();
        if absolute && self.starts_at_root(scope, &words, path.segments[0].ident.span()) {
            let rooted = [&["crate".into()], &words[..]].concat();
            match self.resolve_words(scope, false, &rooted, namespace) {
                Some((found, used)) if used > 1 => return Some((found, used - 1)),
                _ => {}
            }
        }
        self.resolve_words(scope, absolute, &words, namespace)
    }

    /// In edition 2015 a `use` path, or a path with a leading `::`, starts at the crate's root. If
    /// a macro has brought it into a later crate, it may also start at a dependency.
    pub(super) fn starts_at_root(&self, scope: ScopeId, path: &[String], first: Span) -> bool {
        let is_relative = path.first().is_some_and(|word| {
            ["crate", "self", "super"].contains(&&**word) || crate_number(word).is_some()
        });
        let krate = &self.crates[self.scopes[scope.0].krate];
        let of_macro = krate.root.at(first).hygiene().map(|it| it.expansion.edition);
        of_macro.unwrap_or(krate.input.edition) < 2018 && !is_relative
    }

    pub fn resolve_words(
        &self,
        scope: ScopeId,
        absolute: bool,
        words: &[String],
        namespace: Namespace,
    ) -> Option<(Resolution, usize)> {
        self.walk(scope, absolute, words, namespace, &|_| true)
    }

    fn walk(
        &self,
        scope: ScopeId,
        absolute: bool,
        words: &[String],
        namespace: Namespace,
        accepts: &dyn Fn(&Binding) -> bool,
    ) -> Option<(Resolution, usize)> {
        let space =
            |index: usize| if index + 1 == words.len() { namespace } else { Namespace::Type };
        let module = |scope: ScopeId| self.scopes[scope.0].owner.map(Resolution::Def);
        let first = words.first()?;
        let mut found = match self.relative(scope, first) {
            Some(relative) => module(relative).filter(|_| space(0) == Namespace::Type)?,
            None if absolute => {
                self.external(scope, first).filter(|_| space(0) == Namespace::Type)?
            }
            None => self.lookup(scope, first, space(0))?,
        };
        for (index, word) in words.iter().enumerate().skip(1) {
            let owner = match found {
                Resolution::Foreign(path) => {
                    found = Resolution::Foreign(format!("{path}::{word}"));
                    continue;
                }
                Resolution::Def(owner) => owner,
            };
            let Some(inner) = self.inner_scope(owner) else { return Some((found, index)) };
            let next = match word.as_str() {
                "super" => self.relative(inner, word).and_then(module),
                _ => self.binding(inner, word, space(index)).filter(accepts).map(|it| it.target),
            };
            found = match next {
                Some(next) => next,
                None if self.is_enum(owner) && self.member(owner, word).is_none() => {
                    return Some((found, index));
                }
                None if self.is_model(owner) && !self.has_any(inner, word) => {
                    let path = [self.path_to(owner), vec![&self[owner].name, word]].concat();
                    Resolution::Foreign(path.join("::"))
                }
                None => return None,
            };
        }
        Some((found, words.len()))
    }

    fn has_any(&self, scope: ScopeId, name: &str) -> bool {
        [Namespace::Type, Namespace::Value, Namespace::Macro]
            .iter()
            .any(|space| self.binding(scope, name, *space).is_some())
    }

    pub fn sees_trait(&self, scope: ScopeId, interface: DefId) -> bool {
        let module = self.module_of(scope);
        let blocks = self.enclosing(scope).take_while(|level| *level != module);
        blocks
            .chain([module])
            .chain(self.prelude())
            .any(|level| self.brings(level, interface, scope, &mut Vec::new()))
    }

    fn brings(
        &self,
        id: ScopeId,
        interface: DefId,
        from: ScopeId,
        seen: &mut Vec<ScopeId>,
    ) -> bool {
        if seen.contains(&id) {
            return false;
        }
        seen.push(id);
        let scope = &self.scopes[id.0];
        let visible = |import: &&Import| self.is_visible(import.visibility, from);
        let target = |import: &Import| match self.follow(id, import, Namespace::Type) {
            Some(Resolution::Def(found)) => Some(found),
            _ => None,
        };
        (self[interface].scope == id && self.is_visible(self[interface].visibility, from))
            || scope
                .imports
                .values()
                .flatten()
                .filter(visible)
                .any(|import| target(import) == Some(interface))
            || (scope.globs.iter().filter(visible))
                .filter_map(|glob| self.inner_scope(target(glob)?))
                .any(|inner| self.brings(inner, interface, from, seen))
    }
}
