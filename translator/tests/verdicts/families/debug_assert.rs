//! The operands of `debug_assert!` are evaluated in some builds only, and a claim is about all.

use crate::claim::Claim;
use crate::generator::Generator;
use crate::integers::constant;

pub fn generate(generator: &mut Generator) -> Claim {
    let (int, before, step) = (generator.int(), generator.small(), generator.small());
    let after = before + step;
    // Each effect gives the value from before it.
    let (declaration, effect, read) = generator.one_of([
        (format!("let mut n: {int} = {before};"), format!("{{ n += {step}; n - {step} }}"), "n"),
        (
            format!("let mut n: {int} = {before};"),
            format!("std::mem::replace(&mut n, {after})"),
            "n",
        ),
        (
            format!("let n = Cell::<{int}>::new({before});"),
            format!("n.replace({after})"),
            "n.get()",
        ),
        (
            format!("let n = {}::new({before});", int.atomic()),
            format!("n.swap({after}, SeqCst)"),
            "n.load(SeqCst)",
        ),
    ]);
    let (family, operand, claimed) = match generator.random.below(8) {
        0..3 => ("debug_assert", effect.as_str(), after),
        3 => ("debug_assert", effect.as_str(), before),
        4 | 5 => ("debug_assert", read, before),
        _ => ("assert", effect.as_str(), after),
    };
    let assertion = generator.one_of([
        format!("{family}!(({operand}) == {before});"),
        format!("{family}_eq!({operand}, {before});"),
        format!("{family}_ne!({after}, {operand});"),
    ]);
    constant(generator, int, claimed, &format!("{declaration}\n{assertion}\n{read}"))
}
