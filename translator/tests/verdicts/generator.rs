//! The names and the random choices of one claim.

use crate::random::Random;
use crate::types::Int;

/// Each has an atomic, and `i128` has room for sums and small multiples of any.
const INTS: [&str; 9] = ["u8", "i8", "u16", "i16", "u32", "i32", "u64", "i64", "usize"];

pub struct Generator {
    pub random: Random,
    pub module: String,
    /// The function whose contract is the claim.
    pub function: String,
    seed: u64,
}

impl Generator {
    pub fn new(seed: u64) -> Self {
        let (module, function) = (format!("case{seed}"), format!("claim{seed}"));
        Self { random: Random(seed), module, function, seed }
    }

    /// A name that no other claim has, so that no other's assumption can cover this one.
    pub fn name(&self, stem: &str) -> String {
        format!("{stem}{}", self.seed)
    }

    pub fn int(&mut self) -> Int {
        Int(self.random.pick(&INTS))
    }

    /// From 1 to 40, so that the sum of three fits every type.
    pub fn small(&mut self) -> i128 {
        1 + self.random.below(40) as i128
    }

    pub fn either<T>(&mut self, first: T, second: T) -> T {
        if self.random.chance(50) { first } else { second }
    }

    pub fn one_of<T, const N: usize>(&mut self, choices: [T; N]) -> T {
        choices.into_iter().nth(self.random.below(N)).unwrap()
    }
}

/// Coq starts three times for each type and for each free function, so claims share this type.
pub fn shared(functions: &str) -> String {
    format!("impl Claims {{\n{functions}\n}}\n")
}
