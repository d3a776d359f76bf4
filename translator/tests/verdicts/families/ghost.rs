//! Ghost code does not run, so it must not change a type, a capture or a place.

use crate::claim::Claim;
use crate::generator::{Generator, shared};
use crate::integers::constant;
use crate::types::Int;

pub fn generate(generator: &mut Generator) -> Claim {
    let variant = generator.one_of([literal_type, capture, place]);
    variant(generator)
}

/// Unless its type is written, only the loop invariant suggests that a literal is no `i32`.
fn literal_type(generator: &mut Generator) -> Claim {
    let int = Int(generator.one_of(["u8", "i8", "u16", "u64", "i64"]));
    // The shift moves the unit out of the narrower of the two types.
    let (unit, width) = (generator.small(), int.bits().min(32));
    let claimed = if int.bits() > width { unit << width } else { 0 };
    let annotation = generator.either(String::new(), format!(": {int}"));
    let function = &generator.function;
    let source = shared(&format!(
        "#[hocap::requires(points_to(*cell, {unit}))]
        #[hocap::ensures(result == {claimed})]
        pub fn {function}(cell: *mut {int}) -> i64 {{
            let unit{annotation} = {unit};
            loop {{
                hocap::loop_invariant!(points_to(*cell, unit));
                break;
            }}
            (unit << {} << 1) as i64
        }}",
        width - 1
    ));
    let driver = format!("ensure(call(|| Claims::{function}(&mut {unit}))? == {claimed})?;");
    Claim { source, driver, ..Claim::default() }
}

/// A `move` closure drops what it has captured, and its loop invariant names more than its code.
fn capture(generator: &mut Generator) -> Claim {
    let (name, int) = (generator.name("Tagged"), generator.int());
    let (tag, mark) = (generator.small(), generator.small());
    let used = generator.one_of(["", "let _tag = value.tag;", "let _whole = &value;"]);
    let body = format!(
        "let seen = Cell::new(0);
        let value = {name} {{ seen: &seen, tag: {tag} }};
        {{
            let _work = move || loop {{
                hocap::loop_invariant!(value.tag == {tag});
                {used}
                break;
            }};
        }}
        seen.get()"
    );
    let claimed = generator.one_of([0, mark, mark]);
    let mut claim = constant(generator, int, claimed, &body);
    claim.source += &format!(
        "pub struct {name}<'a> {{ seen: &'a Cell<{int}>, tag: {int} }}
        impl Drop for {name}<'_> {{
            fn drop(&mut self) {{ self.seen.set({mark}); }}
        }}"
    );
    claim
}

/// A write goes through `linearize!`, to the place that it is put around or to a copy.
fn place(generator: &mut Generator) -> Claim {
    let (int, before) = (generator.int(), generator.small());
    let after = before + generator.small();
    let (declaration, place) = generator.one_of([
        (format!("let mut n: {int} = {before};"), "n"),
        (format!("let mut pair: (bool, {int}) = (true, {before});"), "pair.1"),
        (format!("let target: &mut {int} = &mut {before};"), "*target"),
    ]);
    let borrow = generator.one_of([
        format!("&mut hocap::linearize!({place})"),
        format!("&mut hocap::linearize!({place})"),
        format!("&mut {{ {place} }}"),
        format!("&mut {place}"),
    ]);
    let write = generator.either(
        format!("let borrowed = {borrow};\n*borrowed = {after};"),
        format!("let _ = std::mem::replace({borrow}, {after});"),
    );
    let claimed = generator.either(before, after);
    constant(generator, int, claimed, &format!("{declaration}\n{write}\n{place}"))
}
