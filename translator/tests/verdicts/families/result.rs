//! A parameter or a local named `result`. In `ensures` the name means what is returned, and only
//! `old(result)` can mean the parameter.

use crate::claim::Claim;
use crate::generator::Generator;
use crate::integers::Function;

pub fn generate(generator: &mut Generator) -> Claim {
    let (int, step, limit) = (generator.int(), generator.small(), generator.small());
    let (parameter, entry, body) = match generator.random.chance(60) {
        true => ("result", "old(result)", format!("result + {step}")),
        false => ("a", "a", format!("let result = a;\nresult + {step}")),
    };
    let ensures = generator.one_of([
        format!("result == {entry}"),
        format!("result <= {entry}"),
        format!("result <= {limit}"),
        format!("result >= {entry}"),
        format!("result == {entry} + {step}"),
        format!("result <= {}", limit + step),
    ]);
    let requires = format!("0 <= {parameter} && {parameter} <= {limit}");
    Function { int, parameters: vec![parameter], requires, ensures, body }.claim(generator)
}
