//! Every way to change a value must keep its invariant, or be listed.

use crate::assumption::Assumption;
use crate::claim::Claim;
use crate::gauge::{Gauge, Storage};
use crate::generator::Generator;

pub fn generate(generator: &mut Generator) -> Claim {
    let gauge = Gauge::new(generator);
    match generator.random.chance(20) {
        true => public_field(generator, &gauge),
        false => setter(generator, &gauge),
    }
}

fn setter(generator: &mut Generator, gauge: &Gauge) -> Claim {
    let Gauge { name, int, .. } = gauge;
    let is_exclusive = gauge.storage == Storage::Frozen || generator.random.chance(50);
    let borrow = if is_exclusive { "&mut " } else { "&" };
    let is_method = generator.random.chance(75);
    let (parameter, target) = match is_method {
        true => (format!("{borrow}self"), "self"),
        false => (format!("gauge: {borrow}{name}"), "gauge"),
    };
    let change = match is_exclusive {
        true => generator.one_of([
            gauge.write(target, "stored"),
            format!("{target}.level = {};", gauge.field("stored")),
            format!("*{target} = {};", gauge.holding("stored")),
        ]),
        false => gauge.write(target, "stored"),
    };
    let (set, stored) = (generator.name("set"), gauge.admitted(generator));
    let contract = generator.either("#[hocap::ensures(true)]", "");
    let function = format!(
        "{contract}
        pub fn {set}({parameter}, level: {int}) {{
            let stored = {stored};
            {change}
        }}"
    );
    let (path, setter) = match is_method {
        true => (format!("{name}::{set}"), gauge.methods(&function)),
        false => (set, function),
    };
    let setup = format!("let mut gauge = {name}::new();\n{path}({borrow}gauge, level);");
    Claim {
        source: gauge.definition("", "") + &gauge.constructor() + &setter,
        driver: gauge.driver(&setup),
        covers: vec![Assumption::about("unproved", &path)],
        ..Claim::default()
    }
}

/// The driver is in another crate, and writes to the field itself.
fn public_field(generator: &mut Generator, gauge: &Gauge) -> Claim {
    let name = &gauge.name;
    let assignment = format!("gauge.level = {};", gauge.field("level"));
    let change = generator.either(gauge.write("gauge", "level"), assignment);
    Claim {
        source: gauge.definition("", "pub ") + &gauge.constructor(),
        driver: gauge.driver(&format!("let mut gauge = {name}::new();\n{change}")),
        covers: vec![Assumption::about("unproved", &format!("{name}.level"))],
        ..Claim::default()
    }
}
