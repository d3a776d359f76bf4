//! Claims about a function of integers, whose driver evaluates the text of the contract.

use crate::claim::Claim;
use crate::generator::{Generator, shared};
use crate::types::Int;

impl Int {
    pub fn max(self) -> i128 {
        (1 << (self.bits() - u32::from(self.is_signed()))) - 1
    }

    pub fn min(self) -> i128 {
        if self.is_signed() { -self.max() - 1 } else { 0 }
    }

    pub fn atomic(self) -> String {
        format!("Atomic{}{}", self.0[..1].to_uppercase(), &self.0[1..])
    }
}

/// The parameters and the result have one type.
pub struct Function {
    pub int: Int,
    pub parameters: Vec<&'static str>,
    pub requires: String,
    pub ensures: String,
    pub body: String,
}

impl Function {
    pub fn claim(self, generator: &Generator) -> Claim {
        let Self { int, parameters, requires, ensures, body } = &self;
        let typed: Vec<String> = parameters.iter().map(|name| format!("{name}: {int}")).collect();
        let source = shared(&format!(
            "#[hocap::requires({requires})]
            #[hocap::ensures({ensures})]
            pub fn {}({}) -> {int} {{
                {body}
            }}",
            generator.function,
            typed.join(", ")
        ));
        Claim { source, driver: self.driver(&generator.function), ..Claim::default() }
    }

    fn driver(&self, function: &str) -> String {
        let Self { int, parameters, requires, ensures, body } = self;
        let numbers = numbers_in(&format!("{requires} {ensures} {body}"));
        let samples = format!("samples({int}::MIN as i128, {int}::MAX as i128, &{numbers:?})");
        let arguments: Vec<String> = parameters.iter().map(|it| format!("{it} as {int}")).collect();
        let arguments = arguments.join(", ");
        let entry = if parameters.contains(&"result") { "let entry = result;" } else { "" };
        let ensures = ensures.replace("old(result)", "entry");
        let (requires, ensures) = (self.mathematical(requires), self.mathematical(&ensures));
        let trial = format!(
            "if {requires} {{
                {entry}
                let result = call(|| Claims::{function}({arguments}))? as i128;
                ensure({ensures})?;
            }}"
        );
        let each = |inner, name| format!("for {name} in {samples} {{\n{inner}\n}}");
        parameters.iter().rfold(trial, each)
    }

    /// The driver computes in `i128`, so what a cast has narrowed is widened again.
    fn mathematical(&self, assertion: &str) -> String {
        let cast = format!(" as {}", self.int);
        assertion.replace(&cast, &format!("{cast} as i128"))
    }
}

/// A contract is likeliest to break next to a number that it or the code mentions.
fn numbers_in(text: &str) -> Vec<i128> {
    let words = text.split(|c: char| !c.is_alphanumeric());
    let mut numbers: Vec<i128> = words.filter_map(|word| word.parse().ok()).collect();
    numbers.sort();
    numbers.dedup();
    numbers
}

/// A function of nothing, whose contract gives its result.
pub fn constant(generator: &Generator, int: Int, claimed: i128, body: &str) -> Claim {
    let (requires, ensures) = ("true".into(), format!("result == {claimed}"));
    Function { int, parameters: Vec::new(), requires, ensures, body: body.into() }.claim(generator)
}
