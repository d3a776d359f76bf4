//! The state of generation, and whole programs.

use crate::random::Random;
use crate::scope::{Access, Place, Variable};
use crate::types::Ty;

/// About how many compound expressions and statements a function has.
const SIZE: usize = 12;

/// Somewhere to jump to.
#[derive(Clone)]
pub enum Exit {
    Return(Ty),
    Block(String, Ty),
    Loop(String),
}

#[derive(Clone)]
pub struct Function {
    pub name: String,
    pub inputs: Vec<Ty>,
    pub output: Ty,
}

pub struct Generator {
    pub random: Random,
    pub edition: u32,
    pub functions: Vec<Function>,
    pub variables: Vec<Variable>,
    /// What may have no value now.
    pub moved: Vec<Place>,
    /// Every move, even if the place has been assigned since.
    pub history: Vec<Place>,
    /// Every use of a variable: a closure captures those in its body.
    pub mentions: Vec<usize>,
    /// The first is the innermost function or closure.
    pub exits: Vec<Exit>,
    fuel: usize,
    names: usize,
}

/// A module whose `run` returns the digest of a result and the log.
pub fn program(seed: u64, edition: u32) -> String {
    let (functions, variables, moved, history, mentions, exits) = Default::default();
    let mut generator = Generator {
        random: Random(seed),
        edition,
        functions,
        variables,
        moved,
        history,
        mentions,
        exits,
        fuel: 0,
        names: 0,
    };
    // In the edition 2015 a `use` starts at the crate's root.
    let root = if edition == 2015 { "" } else { "crate::" };
    let mut text = format!("use {root}prelude::*;\n") + &generator.statics();
    if generator.random.chance(30) {
        let inputs = vec![generator.ty(), generator.ty()];
        text += &generator.function("helper", inputs, SIZE / 3);
    }
    text += &generator.function("body", Vec::new(), SIZE);
    text + "pub fn run() -> (u64, u64) {\n\
            let log = Log::new();\nlet result = body(&log).digest();\n(result, log.get())\n}\n"
}

impl Generator {
    fn statics(&mut self) -> String {
        let [first, a, b, c] = [(); 4].map(|()| self.random.below(256));
        format!(
            "static COUNT: AtomicU8 = AtomicU8::new({first});\n\
             static TABLE: [u8; 3] = [{a}, {b}, {c}];\n"
        )
    }

    /// Changes a static by an entry of another.
    pub fn static_update(&mut self) -> String {
        let method = self.random.pick(&["fetch_add", "fetch_xor", "swap"]);
        let index = self.expr(&Ty::Bool);
        format!("l.see(&COUNT.{method}(TABLE[1..][{index} as usize], SeqCst));\n")
    }

    fn function(&mut self, name: &str, inputs: Vec<Ty>, size: usize) -> String {
        let output = if self.random.chance(25) { self.ty().optional() } else { self.ty() };
        (self.fuel, self.exits) = (size, vec![Exit::Return(output.clone())]);
        let text = self.scoped(|this| {
            let parameters: String =
                inputs.iter().map(|ty| format!(", {}: {ty}", this.irrefutable(ty))).collect();
            let mut body = String::new();
            for _ in 0..2 {
                let ty = this.ty();
                let value = this.construct(&ty);
                body += &format!("let mut {} = {value};\n", this.declare(&ty, Access::Move));
            }
            while this.fuel > size / 6 {
                body += &this.statement();
            }
            body += &this.observation();
            body += &this.expr(&output);
            format!("fn {name}<'a>(l: &'a Log{parameters}) -> {output} {{\n{body}\n}}\n")
        });
        self.functions.push(Function { name: name.into(), inputs, output });
        text
    }

    /// Whether there is room for one more compound construct.
    pub fn spend(&mut self) -> bool {
        let has_fuel = self.fuel > 0;
        self.fuel -= usize::from(has_fuel);
        has_fuel
    }

    pub fn event(&mut self) -> usize {
        self.names += 1;
        self.names % 250
    }

    pub fn name(&mut self, prefix: &str) -> String {
        self.names += 1;
        format!("{prefix}{}", self.names)
    }

    /// Often the type of something that is there, so that it gets used.
    pub fn ty(&mut self) -> Ty {
        let known = self.random.chance(50).then(|| self.place(Access::Read, |_| true)).flatten();
        known.map_or_else(|| Ty::any(&mut self.random, 2), |place| place.ty)
    }

    pub fn with_exit<T>(&mut self, exit: Exit, build: impl FnOnce(&mut Self) -> T) -> T {
        self.exits.push(exit);
        let result = build(self);
        self.exits.pop();
        result
    }
}
