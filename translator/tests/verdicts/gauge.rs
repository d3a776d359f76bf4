//! A type whose invariant is a fact about its one number, and a claim that relies on that fact.

use crate::generator::{Generator, shared};
use crate::types::Int;

#[derive(Clone, Copy, PartialEq)]
pub enum Storage {
    Atomic,
    Locked,
    /// A plain field, which the invariant says never changes.
    Frozen,
}

pub struct Gauge {
    pub name: String,
    pub int: Int,
    pub storage: Storage,
    /// A level that meets the fact.
    pub good: i128,
    /// A level that does not.
    pub bad: i128,
    /// What follows the level in the fact, such as `>= 3`.
    condition: String,
    function: String,
    is_method: bool,
}

impl Gauge {
    pub fn new(generator: &mut Generator) -> Self {
        let bound = generator.small();
        let (condition, good, bad) = generator.one_of([
            ("> 0".into(), bound, 0),
            (format!(">= {bound}"), bound, bound - 1),
            (format!("<= {bound}"), bound, bound + 1),
            (format!("!= {bound}"), bound + 1, bound),
        ]);
        Self {
            name: generator.name("Gauge"),
            int: generator.int(),
            storage: generator.one_of([Storage::Atomic, Storage::Locked, Storage::Frozen]),
            good,
            bad,
            condition,
            function: generator.function.clone(),
            is_method: generator.random.chance(60),
        }
    }

    pub fn fact(&self, level: &str) -> String {
        format!("{level} {}", self.condition)
    }

    /// What a function stores when it is given `level`: that, or that only if it meets the fact.
    pub fn admitted(&self, generator: &mut Generator) -> String {
        let checked = format!("if {} {{ level }} else {{ {} }}", self.fact("level"), self.good);
        generator.either("level".into(), checked)
    }

    /// The struct and the claim. `visibility` is that of the field `level`.
    pub fn definition(&self, derives: &str, visibility: &str) -> String {
        let (Self { name, int, .. }, fact) = (self, self.fact("n"));
        let owned = |share| format!("exists(|n: {int}| points_to(self.level, n{share}) && {fact})");
        let (invariant, ty) = match self.storage {
            Storage::Atomic => (format!("shared = {}", owned("")), int.atomic()),
            Storage::Locked => {
                (format!("protects(self.level, |n| {fact})"), format!("Mutex<{int}>"))
            }
            Storage::Frozen => (format!("always = {}", owned(", forever")), int.to_string()),
        };
        format!(
            "#[hocap::invariant({invariant})]
            {derives}
            pub struct {name} {{ {visibility}level: {ty} }}
            {}",
            self.claim()
        )
    }

    fn claim(&self) -> String {
        let Self { name, int, function, .. } = self;
        let (parameter, receiver) = match self.is_method {
            true => ("&self".into(), "self"),
            false => (format!("gauge: &{name}"), "gauge"),
        };
        let (ensures, level) = (self.fact("result"), self.read(receiver));
        let claim = format!(
            "#[hocap::ensures({ensures})]
            pub fn {function}({parameter}) -> {int} {{ {level} }}"
        );
        if self.is_method { self.methods(&claim) } else { shared(&claim) }
    }

    pub fn methods(&self, functions: &str) -> String {
        format!("impl {} {{\n{functions}\n}}\n", self.name)
    }

    /// A specified `new`, which establishes the invariant.
    pub fn constructor(&self) -> String {
        let value = self.holding(&self.good.to_string());
        self.methods(&format!("#[hocap::ensures(true)]\npub fn new() -> Self {{ {value} }}"))
    }

    pub fn holding(&self, level: &str) -> String {
        format!("{} {{ level: {} }}", self.name, self.field(level))
    }

    pub fn field(&self, level: &str) -> String {
        match self.storage {
            Storage::Atomic => format!("{}::new({level})", self.int.atomic()),
            Storage::Locked => format!("Mutex::new({level})"),
            Storage::Frozen => level.into(),
        }
    }

    pub fn read(&self, gauge: &str) -> String {
        match self.storage {
            Storage::Atomic => format!("{gauge}.level.load(SeqCst)"),
            Storage::Locked => format!("*{gauge}.level.lock().unwrap()"),
            Storage::Frozen => format!("{gauge}.level"),
        }
    }

    /// A frozen level needs a `&mut`; the others do not.
    pub fn write(&self, gauge: &str, level: &str) -> String {
        match self.storage {
            Storage::Atomic => format!("{gauge}.level.store({level}, SeqCst);"),
            Storage::Locked => format!("*{gauge}.level.lock().unwrap() = {level};"),
            Storage::Frozen => format!("{gauge}.level = {level};"),
        }
    }

    /// A call of the claim on a reference.
    pub fn call(&self, reference: &str) -> String {
        let owner = if self.is_method { &self.name } else { "Claims" };
        format!("{owner}::{}({reference})", self.function)
    }

    /// Tries the claim on the `gauge` that `setup` makes from a good `level`, then from a bad one.
    pub fn driver(&self, setup: &str) -> String {
        let Self { good, bad, .. } = self;
        let (call, ensures) = (self.call("&gauge"), self.fact("result"));
        format!(
            "for level in [{good}, {bad}] {{
                {setup}
                let result = call(|| {call})?;
                ensure({ensures})?;
            }}"
        )
    }
}
