//! Contracts on plain arithmetic, which are exact or off by one.

use crate::claim::Claim;
use crate::generator::Generator;
use crate::integers::Function;

pub fn generate(generator: &mut Generator) -> Claim {
    let (int, step, slack) = (generator.int(), generator.small() + 1, generator.either(0, 1));
    let (min, max) = (int.min(), int.max());
    let (requires, ensures, body) = generator.one_of([
        (
            format!("a + {step} <= {max} + {slack}"),
            format!("result == a + {step}"),
            format!("a + {step}"),
        ),
        (
            format!("a + {slack} >= {min} + {step}"),
            format!("result == a - {step}"),
            format!("a - {step}"),
        ),
        (
            format!("0 <= a && a <= {}", max / step + slack),
            format!("result == a * {step}"),
            format!("a * {step}"),
        ),
        (
            format!("0 <= b && b <= a + {slack}"),
            "0 <= result && result + b == a".into(),
            "a - b".into(),
        ),
        ("0 <= a".into(), format!("result < {}", step - slack), format!("a % {step}")),
        (
            "true".into(),
            format!("result >= a && result >= b + {slack}"),
            "if a < b { b } else { a }".into(),
        ),
        (
            "0 <= a && a <= b".into(),
            "result == (a + b) / 2".into(),
            ["a + (b - a) / 2", "(a + b) / 2"][slack as usize].into(),
        ),
    ]);
    Function { int, parameters: vec!["a", "b"], requires, ensures, body }.claim(generator)
}
