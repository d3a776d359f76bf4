//! Coq's names for Rust's items. Each has a `'`, so it collides with nothing in a library.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;
use std::sync::LazyLock;

use crate::core::{Need, Program, Target};
use crate::resolve::{DefId, DefKind};
use crate::types::Ty;

/// Coq's keywords, and the names that generated files use and a variable would hide.
const RESERVED: &str = "_ as at by cofix else end exists exists2 fix for forall fun if in is let match mod of return then \
    using where with ref Prop SProp Set Type Axiom CoFixpoint Definition Fixpoint Hypothesis Parameter Theorem Variable RET WP \
    N Z True False true false tt None Some inl inr nil cons unit bool list option loc val gname layout namespace dfrac iProp \
    structure names head tail last length removelast negb xorb id fst snd inv token stored uninit fits null undef busy read \
    write load store alloc free reserve panic ghost wrap wrapped within checked below nonzero stride views cell element \
    exclusive container creates emp bool_decide in_range from_option option_list ptr_val option_val sum_val array_val \
    initialized ghost_cell state_auth state_frag state_name is_valid is_mutex is_inert is_destructor is_protocol is_lock \
    locked Forall Lunit Lcell Lmaybe Lmutex Lstruct Lsum Larray Pair Fst Snd InjL InjR InjLV InjRV NONE SOME NONEV SOMEV \
    CAS FAA Xchg CmpXchg BinOp AndOp OrOp XorOp One Many Split Hold Read Write Compare Loop With Head Again Return Create \
    Absurd Pattern nowhere either no_drop locals ones_in zeros_after width_of count_ones_in count_zeros_after \
    count_width_of call_pointer out_of_memory move_cells buffer_reserve buffer_free buffer_new \
    buffer_push_back buffer_push_front buffer_pop_back buffer_pop_front buffer_each u8 u16 u32 u64 u128 i8 i16 i32 i64 i128";

/// Plain ASCII, which every Coq and every file system takes.
pub fn ascii(name: &str) -> String {
    name.chars().fold(String::new(), |mut text, c| {
        if c.is_ascii_alphanumeric() || c == '_' || c == '\'' {
            text.push(c);
        } else {
            let _ = write!(text, "_u{:x}", u32::from(c));
        }
        text
    })
}

/// A Rust name as a variable of Coq.
pub fn variable(name: &str) -> String {
    static WORDS: LazyLock<BTreeSet<&str>> = LazyLock::new(|| RESERVED.split(' ').collect());
    let name = ascii(name);
    // One that already ends in `_` gets another, so that no two names meet.
    let is_reserved = name.chars().all(|c| c == '_') || WORDS.contains(name.trim_end_matches('_'));
    if is_reserved { name + "_" } else { name }
}

/// Appends `'2`, `'3`, .. until the name is not taken.
pub fn unique(base: &str, taken: &mut BTreeSet<String>) -> String {
    let mut candidates =
        (1..).map(|count| if count == 1 { base.to_string() } else { format!("{base}'{count}") });
    candidates.find(|name| taken.insert(name.clone())).unwrap_or_default()
}

pub struct Naming<'a> {
    program: &'a Program,
    /// The words of each item's name.
    words: BTreeMap<DefId, Vec<String>>,
    adapters: BTreeMap<Target, usize>,
}

/// Suffixes that the generated names of a type end in.
const OF_TYPES: [&str; 11] = [
    "type",
    "at",
    "names",
    "ghost",
    "shared",
    "protects",
    "always",
    "valid",
    "structure",
    "protocol",
    "rep",
];

impl<'a> Naming<'a> {
    /// `items` are the functions, types and traits that need a name.
    pub fn new<'t>(
        program: &'a Program,
        items: impl IntoIterator<Item = DefId>,
        targets: impl Iterator<Item = &'t Target>,
    ) -> Self {
        let mut items: BTreeSet<DefId> = items.into_iter().collect();
        let containers: Vec<DefId> = items
            .iter()
            .filter_map(|id| program.owner_type(*id).or(program.trait_of(*id)))
            .collect();
        items.extend(containers);
        let mut naming = Self { program, words: BTreeMap::new(), adapters: BTreeMap::new() };
        let (types, functions) = items
            .into_iter()
            .partition(|id| matches!(program[*id].kind, DefKind::Adt { .. } | DefKind::Trait(_)));
        naming.assign(types);
        naming.assign(functions);
        let mut counts: BTreeMap<DefId, usize> = BTreeMap::new();
        for target in targets.filter(|target| matches!(target, Target::Adapter(..))) {
            let count = counts.entry(target.owner()).or_default();
            *count += 1;
            naming.adapters.insert(target.clone(), *count);
        }
        naming
    }

    fn short(&self, id: DefId) -> Vec<String> {
        let (program, def) = (self.program, &self.program[id]);
        let container = program
            .owner_type(id)
            .or(program.trait_of(id))
            .and_then(|container| self.words.get(&container));
        let is_taken = container.is_some() && OF_TYPES.contains(&def.name.trim_end_matches('_'));
        let own = ascii(&def.name) + if is_taken { "_" } else { "" };
        let prefix = match (container, &def.kind, def.parent) {
            (Some(words), ..) => words.clone(),
            (None, DefKind::Adt { .. } | DefKind::Trait(_), _) => Vec::new(),
            (None, _, Some(block)) => vec![self.type_word(&program.header(block).self_ty, block)],
            (None, _, None) => self.modules(id),
        };
        [prefix, vec![own]].concat()
    }

    fn modules(&self, id: DefId) -> Vec<String> {
        let path: Vec<String> = self.program.path_to(id).into_iter().map(ascii).collect();
        if path.is_empty() { vec!["crate".into()] } else { path }
    }

    fn type_word(&self, ty: &Ty, owner: DefId) -> String {
        let text = self.program.show(ty, owner).replace('&', "ref ").replace('*', "ptr ");
        let words: Vec<String> = text
            .split(|c: char| !c.is_alphanumeric() && c != '_')
            .filter(|word| !word.is_empty())
            .map(ascii)
            .collect();
        if words.is_empty() { "unit".into() } else { words.join("_") }
    }

    /// With the trait of its `impl`, or the modules around it.
    fn long(&self, id: DefId) -> Vec<String> {
        let (program, mut words) = (self.program, self.short(id));
        match program[id].parent.and_then(|block| program.header(block).interface.clone()) {
            Some((interface, _)) => words.insert(words.len() - 1, ascii(&program[interface].name)),
            None if words.len() == 1 => words = [self.modules(id), words].concat(),
            None => {}
        }
        words
    }

    /// Of those that want one name, an annotated or inherent one of the earliest crate keeps it.
    fn assign(&mut self, items: Vec<DefId>) {
        let program = self.program;
        let mut wanted: BTreeMap<Vec<String>, Vec<DefId>> = BTreeMap::new();
        items.into_iter().for_each(|id| wanted.entry(self.short(id)).or_default().push(id));
        let mut taken: BTreeSet<String> = self
            .words
            .values()
            .chain(wanted.keys())
            .map(|words| words.join("'").to_lowercase())
            .collect();
        for (short, mut rivals) in wanted {
            let is_marked = |id: DefId| {
                program[id].annotations.any
                    || program.specified_impls(id).len()
                        + usize::from(
                            program[id].parent.is_some_and(|it| program[it].annotations.any),
                        )
                        > 0
            };
            let is_of_trait = |id: DefId| {
                program[id].parent.is_some_and(|block| program.header(block).interface.is_some())
            };
            rivals.sort_by_key(|id| (!is_marked(*id), is_of_trait(*id), *id));
            self.words.insert(rivals[0], short);
            for id in rivals.into_iter().skip(1) {
                let mut words = self.long(id);
                let (base, last) = (words.join("'").to_lowercase(), words.len() - 1);
                words[last] += &unique(&base, &mut taken)[base.len()..].replace('\'', "_");
                self.words.insert(id, words);
            }
        }
    }

    pub fn words(&self, id: DefId) -> Vec<String> {
        self.words.get(&id).cloned().unwrap_or_else(|| self.short(id))
    }

    /// A function's name, or the stem of the names about a type or a trait.
    pub fn item(&self, id: DefId) -> String {
        self.words(id).join("'")
    }

    pub fn target(&self, target: &Target) -> String {
        let owner = self.item(target.owner());
        match target {
            Target::Function(_) => owner,
            Target::Closure(id) => format!("{owner}'closure{}", id.index + 1),
            Target::Destructor(_) => format!("{owner}'drop'glue"),
            Target::Adapter(..) => {
                format!("{owner}'with'{}", self.adapters.get(target).unwrap_or(&0))
            }
        }
    }

    pub fn field(&self, adt: DefId, index: usize) -> String {
        format!("{}'at'{}", self.item(adt), ascii(&self.program.fields(adt)[0][index].name))
    }

    pub fn parameters(&self, owner: DefId) -> Vec<String> {
        self.program
            .generics(owner)
            .parameters
            .iter()
            .map(|parameter| variable(&parameter.name))
            .collect()
    }

    pub fn projection(&self, ty: &Ty, owner: DefId) -> String {
        let crate::types::Head::Projection(member) = ty.head else {
            return self.type_word(ty, owner);
        };
        let parts: Vec<String> = ty.args.iter().map(|arg| self.projection(arg, owner)).collect();
        format!("{}'{}", parts.join("_"), ascii(&self.program[member].name))
    }

    /// In the order in which the function takes them.
    pub fn needs<'n>(&self, needs: &'n BTreeSet<Need>, owner: DefId) -> Vec<(&'n Need, String)> {
        let base = |need: &Need| match need {
            Need::Drop(ty) => format!("{}'drop", self.projection(ty, owner)),
            Need::Static(id) => self.item(*id),
            Need::Call(id, _) if self.program.is_trusted(*id) => self.item(*id),
            Need::Call(id, args) => {
                format!("{}'{}", self.projection(&args[0], owner), ascii(&self.program[*id].name))
            }
        };
        let mut all: Vec<(&Need, String)> = needs.iter().map(|need| (need, base(need))).collect();
        all.sort_by(|a, b| a.1.cmp(&b.1));
        let mut taken = BTreeSet::new();
        all.into_iter().map(|(need, base)| (need, unique(&base, &mut taken))).collect()
    }
}
