//! A cast in a contract wraps the mathematical value, even if its operands have that type already.

use crate::claim::Claim;
use crate::generator::Generator;
use crate::integers::Function;

pub fn generate(generator: &mut Generator) -> Claim {
    let (int, step) = (generator.int(), generator.small());
    let (min, max) = (int.min(), int.max());
    let (exact, wrapping, overflows, in_range) = generator.one_of([
        (
            format!("a + {step}"),
            format!("a.wrapping_add({step})"),
            "<",
            format!("a <= {}", max - step),
        ),
        (
            format!("a - {step}"),
            format!("a.wrapping_sub({step})"),
            ">",
            format!("a >= {}", min + step),
        ),
    ]);
    let cast = format!("(({exact}) as {int})");
    let (requires, ensures, body) = match generator.random.below(3) {
        // Only a value that wraps meets the `requires`.
        0 => (
            format!("{cast} {overflows} a"),
            format!("result == {cast}"),
            generator.one_of([exact, "a".into(), wrapping]),
        ),
        // Only a value that does not wrap meets the `ensures`.
        1 => (
            generator.either("true".into(), in_range),
            format!("!({cast} {overflows} result)"),
            "a".into(),
        ),
        _ => (
            generator.either("true".into(), in_range),
            format!("result == {}", generator.either(&cast, &exact)),
            generator.either(exact.clone(), wrapping),
        ),
    };
    Function { int, parameters: vec!["a"], requires, ensures, body }.claim(generator)
}
