//! `old` gives the value on entry, whether it is put around a reference or around its target.

use crate::claim::Claim;
use crate::generator::{Generator, shared};

pub fn generate(generator: &mut Generator) -> Claim {
    let (int, step, record) = (generator.int(), generator.small(), generator.name("Record"));
    let mut items = String::new();
    let (ty, value, place, entries) = match generator.random.below(4) {
        0 | 1 => (int.to_string(), "{ entry }".into(), "*target", ["*old(target)", "old(*target)"]),
        2 => (
            format!("(bool, {int})"),
            "(true, entry)".into(),
            "target.1",
            ["old(target).1", "old(target.1)"],
        ),
        _ => {
            items = format!("pub struct {record} {{ pub count: {int} }}\n");
            let value = format!("{record} {{ count: entry }}");
            (record, value, "target.count", ["old(target).count", "old(target.count)"])
        }
    };
    let entry = entries[usize::from(generator.random.chance(30))];
    // `#` stands for the value on entry.
    let (added, relation): (i128, String) = generator.one_of([
        (step, "== #".into()),
        (step, "<= #".into()),
        (step, ">= #".into()),
        (step, format!("== # + {step}")),
        (0, "== #".into()),
        (-step, ">= #".into()),
    ]);
    let ensures = |entry| format!("{place} {}", relation.replace('#', entry));
    let (function, operator) = (&generator.function, if added < 0 { "-=" } else { "+=" });
    let claim = shared(&format!(
        "#[hocap::requires({step} <= {place} && {place} <= 80)]
        #[hocap::ensures({})]
        pub fn {function}(target: &mut {ty}) {{ {place} {operator} {}; }}",
        ensures(entry),
        added.abs()
    ));
    let driver = format!(
        "for entry in {step}..=80 {{
            let target: &mut {ty} = &mut {value};
            call(|| Claims::{function}(target))?;
            ensure({})?;
        }}",
        ensures("entry")
    );
    Claim { source: items + &claim, driver, ..Claim::default() }
}
