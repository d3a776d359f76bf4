//! Questions about the types of literals, calls and variables.

use super::copy::Copy;
use super::describe::Describer;
use crate::core::Program;
use crate::diagnostic::Diagnostic;
use crate::infer::{Body, Choice};
use crate::resolve::DefId;
use crate::text::Site;
use crate::types::{Head, Ty};

pub fn other_type(program: &Program, site: Site, what: &str, ty: &Ty, owner: DefId) -> Diagnostic {
    let message =
        format!("hocap takes {what} for a `{}`, and rustc does not", program.show(ty, owner));
    Diagnostic::at(site, message).help("write the type out")
}

/// What is passed to a function may be coerced first, and a closure loses the bounds that give
/// its parameters their types.
fn changes_as_argument(ty: &Ty) -> bool {
    ty.is_pointer()
        || ty.any(&|part| matches!(part.head, Head::Closure(_) | Head::Never | Head::Item(_)))
        || (ty.adt().is_some() && ty.any(&|part| part.head == Head::Array))
}

pub fn ask(
    program: &Program,
    owner: DefId,
    body: &Body,
    copy: &mut Copy,
    describer: &mut Describer,
) {
    let at = |span| program[owner].site.with(span);
    for choice in &body.choices {
        match choice {
            // The copy has the calls of macros as they are, so that rustc expands them itself.
            Choice::Value { first, last, .. }
                if at(*first).is_expanded() || at(*last).is_expanded() => {}
            Choice::Variable { semicolon, variable }
                if at(*semicolon).is_expanded()
                    || body.variables[variable.0].site.hygiene().is_some() => {}
            Choice::Value { first, last, ty } if !ty.is_unit() && !changes_as_argument(ty) => {
                let Some(test) = describer.test(ty, owner) else { continue };
                let mut location = at(*first).location();
                location.bytes.end = at(*last).location().bytes.end;
                let doubt =
                    other_type(program, at(*first), "this", ty, owner).located(location.clone());
                copy.pass_to(&test, at(*first).source, location.bytes, doubt);
            }
            Choice::Variable { semicolon, variable } => {
                let variable = &body.variables[variable.0];
                let test = describer.test(&variable.ty.clone().reference(false), owner);
                let Some((name, test)) = variable.name.as_ref().zip(test) else { continue };
                let doubt =
                    other_type(program, variable.site, &format!("`{name}`"), &variable.ty, owner);
                // rustc checks no borrows after `loop {}`, so the variable need not have a value.
                copy.insert_after(
                    at(*semicolon),
                    format!(" if false {{ loop {{}} {test}(&r#{name}); }};"),
                    doubt,
                );
            }
            _ => {}
        }
    }
}
