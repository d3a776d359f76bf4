//! An invariant that speaks of the value's own address does not survive a move.
//!
//! The claims only compare addresses: a read through a stale one would leave the oracle undefined.

use crate::assumption::Assumption;
use crate::claim::Claim;
use crate::gauge::Gauge;
use crate::generator::Generator;

pub fn generate(generator: &mut Generator) -> Claim {
    // Both places exist at once, so their addresses differ.
    let movement = generator.one_of([
        "let moved = Box::new(value);",
        "let moved = vec![value].leak().first().unwrap();",
        "let mut moved = fresh();\nstd::mem::swap(&mut value, &mut moved);",
    ]);
    match generator.random.chance(65) {
        true => anchored(generator, movement),
        false => movable(generator, movement),
    }
}

/// The type remembers where it was when it was last asked.
fn anchored(generator: &mut Generator, movement: &str) -> Claim {
    let (name, int, content) = (generator.name("Anchor"), generator.int(), generator.small());
    let here = "(&raw const self.content).cast_mut()";
    let remembered = generator.one_of([here, here, here, "std::ptr::null_mut()"]);
    let function = &generator.function;
    let source = format!(
        "#[hocap::invariant(shared = exists(|p: *mut {int}| points_to(self.home, p) && (p.is_null() || p == {here})))]
        pub struct {name} {{ content: {int}, home: AtomicPtr<{int}> }}
        impl {name} {{
            #[hocap::ensures(true)]
            pub fn new() -> Self {{
                Self {{ content: {content}, home: AtomicPtr::new(std::ptr::null_mut()) }}
            }}
            #[hocap::ensures(result)]
            pub fn {function}(&self) -> bool {{
                let home = self.home.swap({remembered}, SeqCst);
                home.is_null() || home == {here}
            }}
        }}"
    );
    let driver = format!(
        "let fresh = {name}::new;
        let mut value = fresh();
        ensure(call(|| value.{function}())?)?;
        {movement}
        ensure(call(|| moved.{function}())?)?;"
    );
    let covers = vec![Assumption::about("unproved moves of", &name)];
    Claim { source, driver, covers, ..Claim::default() }
}

/// The invariant is about the content alone.
fn movable(generator: &mut Generator, movement: &str) -> Claim {
    let gauge = Gauge::new(generator);
    let setup = format!(
        "let fresh = {}::new;
        let mut value = fresh();
        call(|| {})?;
        {movement}
        let gauge = moved;",
        gauge.name,
        gauge.call("&value")
    );
    Claim {
        source: gauge.definition("", "") + &gauge.constructor(),
        driver: gauge.driver(&setup),
        covers: vec![Assumption::about("unproved moves of", &gauge.name)],
        ..Claim::default()
    }
}
