//! An assumption is listed beside every result that rests on it, through a call or an invariant.

use crate::assumption::Assumption;
use crate::claim::Claim;
use crate::generator::{Generator, shared};
use crate::integers::{Function, constant};
use crate::types::Int;

pub fn generate(generator: &mut Generator) -> Claim {
    match generator.random.below(5) {
        0 => trusted_callee(generator),
        1 => unbounded_callee(generator),
        _ => unbounded_invariant(generator),
    }
}

fn trusted_callee(generator: &mut Generator) -> Claim {
    let (callee, int, promised) = (generator.name("promise"), generator.int(), generator.small());
    let given = promised + generator.either(0, 1);
    let mut claim = constant(generator, int, promised + 1, &format!("Self::{callee}() + 1"));
    claim.source += &shared(&format!(
        "#[hocap::trusted]
        #[hocap::ensures(result == {promised})]
        fn {callee}() -> {int} {{ {given} }}"
    ));
    claim.covers.push(Assumption::about("trusted", &callee));
    claim
}

fn unbounded_callee(generator: &mut Generator) -> Claim {
    let (callee, int, step) = (generator.name("next"), generator.int(), generator.small());
    let requires = generator.either("true".into(), format!("a <= {}", int.max() - step));
    let (ensures, body) = ("result > a".into(), format!("Self::{callee}(a)"));
    let mut claim =
        Function { int, parameters: vec!["a"], requires, ensures, body }.claim(generator);
    claim.source += &shared(&format!(
        "#[hocap::assume(no_overflow)]
        #[hocap::ensures(result > n)]
        fn {callee}(n: {int}) -> {int} {{ n + {step} }}"
    ));
    claim.covers.push(Assumption::named("no_overflow"));
    claim
}

/// Only `advance` assumes that the counter does not wrap, and the claim never calls it.
fn unbounded_invariant(generator: &mut Generator) -> Claim {
    // The driver counts all the way round.
    let int = Int(generator.one_of(["u8", "i8", "u16", "i16"]));
    let (name, atomic, start) = (generator.name("Serial"), int.atomic(), generator.small());
    let step = 1 + generator.random.below(3);
    let advance = generator.one_of([
        format!("self.next.fetch_add({step}, SeqCst);"),
        format!("self.next.fetch_add({step}, SeqCst);"),
        format!("self.next.store({start} + {step}, SeqCst);"),
    ]);
    let (owner, function) = (generator.one_of([&name, "Claims", "Claims"]), &generator.function);
    let source = format!(
        "#[hocap::invariant(shared = exists(|n: {int}| points_to(self.next, n) && n >= {start}))]
        pub struct {name} {{ next: {atomic} }}
        impl {name} {{
            #[hocap::ensures(true)]
            pub fn new() -> Self {{ Self {{ next: {atomic}::new({start}) }} }}
            #[hocap::assume(no_overflow)]
            #[hocap::ensures(true)]
            pub fn advance(&self) {{ {advance} }}
        }}
        impl {owner} {{
            #[hocap::ensures(result >= {start})]
            pub fn {function}(serial: &{name}) -> {int} {{ serial.next.load(SeqCst) }}
        }}"
    );
    let driver = format!(
        "let serial = {name}::new();
        for _ in 0..=u16::MAX {{
            serial.advance();
            ensure(call(|| {owner}::{function}(&serial))? >= {start})?;
        }}"
    );
    Claim { source, driver, covers: vec![Assumption::named("no_overflow")], ..Claim::default() }
}
