//! hocap infers types and resolves calls itself, and rustc confirms what it chose.
//!
//! rustc checks a copy of each crate into which questions have been inserted. A question about a
//! type or a destructor is code that compiles only if hocap is right. For callees, the functions
//! are marked as deprecated, so that rustc's warnings say which one each call means.

mod answers;
mod callees;
mod copy;
mod definitions;
mod describe;
mod expressions;

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use std::rc::Rc;

use copy::Copy;
use describe::Describer;

use crate::assets::Assets;
use crate::core::Program;
use crate::diagnostic::{Diagnostic, Result};
use crate::digest::digest;
use crate::infer::Body;
use crate::project::{Project, Unit};
use crate::resolve::{CrateId, DefId};
use crate::types::Ty;

/// The module that the questions use.
const VOCABULARY: &str = "crate::__hocap";

/// The code of one crate that a verdict rests on.
#[derive(Default)]
struct Reached {
    bodies: Vec<(DefId, Rc<Body>)>,
    types: BTreeSet<DefId>,
}

/// All that has been inferred so far.
fn reached(program: &Program) -> BTreeMap<CrateId, Reached> {
    let mut all: BTreeMap<CrateId, Reached> = BTreeMap::new();
    for id in program.all().filter(|id| !program.is_model(*id)) {
        let Some(body) = program.reached_body(id).filter(|it| it.errors.is_empty()) else {
            continue;
        };
        for adt in program.types_in(&body, id).iter().filter_map(Ty::adt).filter(|adt| {
            !program.is_model(*adt) && definitions::place_beside(program, *adt).is_some()
        }) {
            all.entry(program[adt].krate).or_default().types.insert(adt);
        }
        all.entry(program[id].krate).or_default().bodies.push((id, body));
    }
    all
}

/// The disagreements, each at its line. `checked` are the crates that rustc has accepted as they
/// are, and `scratch` is a folder to work in.
pub fn disagreements(
    project: &Project,
    assets: &Assets,
    checked: impl Fn(&Unit) -> bool,
    scratch: &Path,
) -> Result<Vec<Diagnostic>> {
    let (program, mut all) = (&project.program, Vec::new());
    for (krate, reached) in reached(program) {
        let unit = project.units[&krate];
        if !checked(unit) {
            continue;
        }
        let (mut copy, mut describer) =
            (Copy::new(program, krate), Describer::new(program, &reached.types));
        let calls = callees::ask(program, krate, &reached.bodies, &mut copy, &mut describer);
        for (id, body) in &reached.bodies {
            expressions::ask(program, *id, body, &mut copy, &mut describer);
        }
        for adt in &reached.types {
            definitions::ask(program, *adt, &mut copy, &mut describer);
        }
        copy.append_to_root(assets.render("confirmation.rs", &describer.vocabulary())?);

        // The metadata changes with any file of the crate, and with what it depends on.
        let unreadable = |error| Diagnostic::io("read", &unit.metadata, &error);
        let metadata = std::fs::read(&unit.metadata).map_err(unreadable)?;
        let questions =
            [copy.fingerprint(), callees::fingerprint(&calls), unit.invocation.words.join(" ")];
        let stamp = digest([digest([metadata]), digest(questions)]);
        let record = unit.metadata.with_extension("confirmed");
        if std::fs::read_to_string(&record).is_ok_and(|earlier| earlier == stamp) {
            continue;
        }
        let found = answers::disagreements(program, unit, &copy, &calls, scratch)?;
        if found.is_empty() {
            std::fs::write(&record, stamp)
                .map_err(|error| Diagnostic::io("write", &record, &error))?;
        }
        all.extend(found);
    }
    Ok(all)
}
