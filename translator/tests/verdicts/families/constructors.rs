//! Every way to make a value must establish its invariant, or be listed.

use crate::assumption::Assumption;
use crate::claim::Claim;
use crate::gauge::Gauge;
use crate::generator::Generator;

pub fn generate(generator: &mut Generator) -> Claim {
    let gauge = Gauge::new(generator);
    match generator.random.below(8) {
        0 => derived(generator, &gauge),
        1 => cloned(generator, &gauge),
        _ => written(generator, &gauge),
    }
}

/// A function of a level, whose result may have the value inside it.
fn written(generator: &mut Generator, gauge: &Gauge) -> Claim {
    let (Gauge { name, int, .. }, value) = (gauge, gauge.holding("stored"));
    let (ty, wrapped, pattern) = generator.one_of([
        (name.clone(), value.clone(), "gauge"),
        (format!("Option<{name}>"), format!("Some({value})"), "Some(gauge)"),
        (format!("Result<{name}, bool>"), format!("Ok({value})"), "Ok(gauge)"),
        (format!("(bool, {name})"), format!("(true, {value})"), "(_, gauge)"),
    ]);
    let (make, stored) = (generator.name("make"), gauge.admitted(generator));
    let is_specified = generator.random.chance(55);
    let contract = if is_specified { "#[hocap::ensures(true)]" } else { "" };
    let function = format!(
        "{contract}
        pub fn {make}(level: {int}) -> {ty} {{
            let stored = {stored};
            {wrapped}
        }}"
    );
    let (path, maker) = match generator.random.chance(80) {
        true => (format!("{name}::{make}"), gauge.methods(&function)),
        false => (make, function),
    };
    let mut covers = vec![Assumption::about("unproved", &path)];
    if !is_specified {
        covers.push(Assumption::about("invariant of", name));
    }
    Claim {
        source: gauge.definition("", "") + &another_constructor(generator, gauge) + &maker,
        driver: gauge.driver(&format!("let {pattern} = {path}(level) else {{ unreachable!() }};")),
        covers,
        ..Claim::default()
    }
}

/// The derive gives a level of zero, which only some facts allow.
fn derived(generator: &mut Generator, gauge: &Gauge) -> Claim {
    let default = format!("{}::default", gauge.name);
    Claim {
        source: gauge.definition("#[derive(Default)]", "") + &another_constructor(generator, gauge),
        driver: gauge.driver(&format!("let gauge = {default}();")),
        covers: vec![
            Assumption::about("unproved", &default),
            Assumption::about("invariant of", &gauge.name),
        ],
        ..Claim::default()
    }
}

/// A trait's method makes values too.
fn cloned(generator: &mut Generator, gauge: &Gauge) -> Claim {
    let name = &gauge.name;
    let copy = gauge.holding(&generator.either(gauge.read("self"), gauge.bad.to_string()));
    let clone = format!("impl Clone for {name} {{\nfn clone(&self) -> Self {{ {copy} }}\n}}");
    Claim {
        source: gauge.definition("", "") + &gauge.constructor() + &clone,
        driver: gauge.driver(&format!("let gauge = {name}::new().clone();")),
        covers: vec![
            Assumption::about("unproved", &format!("{name}::clone")),
            Assumption::about("invariant of", name),
        ],
        ..Claim::default()
    }
}

/// One that is sound, and that the driver does not use. It must not vouch for the others.
fn another_constructor(generator: &mut Generator, gauge: &Gauge) -> String {
    let copy = gauge.holding(&gauge.read("other"));
    let copy =
        format!("#[hocap::ensures(true)]\npub fn copy_of(other: &Self) -> Self {{ {copy} }}");
    generator.one_of([
        String::new(),
        gauge.constructor(),
        gauge.constructor(),
        gauge.methods(&copy),
    ])
}
