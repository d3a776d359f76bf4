//! A destructor runs however it was written, and can break an invariant like any other method.

use crate::assumption::Assumption;
use crate::claim::Claim;
use crate::gauge::Gauge;
use crate::generator::Generator;
use crate::integers::constant;

pub fn generate(generator: &mut Generator) -> Claim {
    match generator.random.below(5) {
        0 | 1 => counting(generator),
        2 | 3 => asserting(generator),
        _ => of_a_gauge(generator),
    }
}

/// The destructor leaves a mark, and the contract says whether it has.
fn counting(generator: &mut Generator) -> Claim {
    let (name, int, mark) = (generator.name("Mark"), generator.int(), generator.small());
    let end = ending(generator);
    let body = format!(
        "let seen = Cell::new(0);
        {{
            let value = {name}(&seen);
            {end}
        }}
        seen.get()"
    );
    let claimed = generator.either(0, mark);
    let mut claim = constant(generator, int, claimed, &body);
    claim.source += &format!("pub struct {name}<'a>(&'a Cell<{int}>);\n");
    add_destructor(generator, &mut claim, &name, "<'a>", &format!("self.0.set({mark});"));
    claim
}

/// The destructor panics unless the value is the one that it expects.
fn asserting(generator: &mut Generator) -> Claim {
    let (name, int, expected) = (generator.name("Armed"), generator.int(), generator.small());
    let content = expected + generator.one_of([0, 1, 1]);
    let body = format!("let value = {name}({content});\n{}\n{content}", ending(generator));
    let mut claim = constant(generator, int, content, &body);
    claim.source += &format!("pub struct {name}({int});\n");
    add_destructor(generator, &mut claim, &name, "", &format!("assert!(self.0 == {expected});"));
    claim
}

/// The destructor changes the level, and then relies on the claim.
fn of_a_gauge(generator: &mut Generator) -> Claim {
    let gauge = Gauge::new(generator);
    let name = &gauge.name;
    let change = gauge.write("self", &generator.either(gauge.good, gauge.bad).to_string());
    let mut claim = Claim {
        source: gauge.definition("", "") + &gauge.constructor(),
        driver: format!("let gauge = {name}::new();\ncall(|| drop(gauge))?;"),
        covers: vec![Assumption::about("unproved", &format!("{name}::drop"))],
        ..Claim::default()
    };
    let body = format!("{change} assert!({});", gauge.fact(&gauge.call("self")));
    add_destructor(generator, &mut claim, name, "", &body);
    claim
}

/// What becomes of `value` before its scope ends.
fn ending(generator: &mut Generator) -> &'static str {
    generator.one_of(["", "drop(value);", "let _pair = (value, true);", "std::mem::forget(value);"])
}

fn add_destructor(
    generator: &mut Generator,
    claim: &mut Claim,
    name: &str,
    generics: &str,
    body: &str,
) {
    let destructor = |ty: &str| {
        format!("impl{generics} Drop for {ty}{generics} {{\nfn drop(&mut self) {{ {body} }}\n}}\n")
    };
    let (alias, writer) = (generator.name("Alias"), generator.name("write"));
    let aliased = format!("pub type {alias}{generics} = {name}{generics};\n");
    let by_macro = |ty: &str| {
        let rule = format!("($ty:ident) => {{\n{}}};", destructor("$ty"));
        format!("macro_rules! {writer} {{\n{rule}\n}}\n{writer}!({ty});\n")
    };
    let mut elsewhere = |imports: &str| {
        let path = format!("src/{}/destructor.rs", generator.module);
        claim.files.push((path, format!("{imports}{}", destructor(name))));
    };
    claim.source += &match generator.random.below(10) {
        0..4 => destructor(name),
        4 => aliased + &destructor(&alias),
        5 => by_macro(name),
        6 | 7 => aliased + &by_macro(&alias),
        8 => {
            elsewhere("");
            "include!(\"destructor.rs\");\n".into()
        }
        _ => {
            elsewhere("use super::*;\n");
            format!(
                "macro_rules! {writer} {{ ($item:item) => {{ $item }}; }}
                {writer}! {{ mod destructor; }}"
            )
        }
    };
}
