//! A panic elsewhere shows in `thread::panicking` and in a poisoned mutex.

use crate::assumption::Assumption;
use crate::claim::Claim;
use crate::gauge::{Gauge, Storage};
use crate::generator::{Generator, shared};

pub fn generate(generator: &mut Generator) -> Claim {
    match generator.random.below(5) {
        0 | 1 => panicking(generator),
        2 | 3 => callers_mutex(generator),
        _ => private_mutex(generator),
    }
}

fn panicking(generator: &mut Generator) -> Claim {
    let (int, calm) = (generator.int(), generator.small());
    let alarmed = calm + generator.small();
    let body = generator.either(
        format!("if std::thread::panicking() {{ {alarmed} }} else {{ {calm} }}"),
        format!("if !std::thread::panicking() {{ return {calm}; }}\n{alarmed}"),
    );
    let ensures = format!("result {} {calm}", generator.either("==", ">="));
    let function = &generator.function;
    let source = shared(&format!(
        "#[hocap::ensures({ensures})]\npub fn {function}() -> {int} {{\n{body}\n}}"
    ));
    let driver = format!(
        "let trial = || {{
            let result = call(Claims::{function})?;
            ensure({ensures})
        }};
        trial()?;
        while_unwinding(trial)?;"
    );
    Claim { source, driver, ..Claim::default() }
}

fn callers_mutex(generator: &mut Generator) -> Claim {
    let (int, limit) = (generator.int(), generator.small());
    let (access, star) = generator.one_of([("into_inner", ""), ("get_mut", "*"), ("lock", "*")]);
    let recovered = format!(
        "match lock.{access}() {{ Ok(it) => {star}it, Err(error) => {star}error.into_inner() }}"
    );
    let content = generator.one_of([
        format!("{star}lock.{access}().unwrap()"),
        format!("if lock.is_poisoned() {{ return {limit} + 1; }} else {{ 0 }}"),
        recovered.clone(),
        recovered,
    ]);
    let function = &generator.function;
    let source = shared(&format!(
        "#[hocap::ensures(result <= {limit})]
        pub fn {function}(mut lock: Mutex<{int}>) -> {int} {{
            let content: {int} = {content};
            if content < {limit} {{ content }} else {{ {limit} }}
        }}"
    ));
    let driver = format!(
        "let poisoned = Mutex::new({limit} + 1);
        panic_with(poisoned.lock());
        for lock in [Mutex::new({limit} + 1), poisoned] {{
            ensure(call(|| Claims::{function}(lock))? <= {limit})?;
        }}"
    );
    Claim { source, driver, covers: vec![Assumption::named("no_poison")], ..Claim::default() }
}

/// A method without a contract panics on a bad level, before it takes the lock or after.
fn private_mutex(generator: &mut Generator) -> Claim {
    let mut gauge = Gauge::new(generator);
    gauge.storage = Storage::Locked;
    let Gauge { name, int, .. } = &gauge;
    let lock = "let mut held = self.level.lock().unwrap();";
    let check = format!("assert!({});", gauge.fact("level"));
    let steps = generator.either(format!("{lock}\n{check}"), format!("{check}\n{lock}"));
    let setter = format!("pub fn set(&self, level: {int}) {{\n{steps}\n*held = level;\n}}");
    let setup = format!(
        "let gauge = {name}::new();\nlet _ = std::panic::catch_unwind(|| gauge.set(level));"
    );
    Claim {
        source: gauge.definition("", "") + &gauge.constructor() + &gauge.methods(&setter),
        driver: gauge.driver(&setup),
        covers: vec![
            Assumption::named("no_poison"),
            Assumption::about("unproved", &format!("{name}::set")),
        ],
        ..Claim::default()
    }
}
