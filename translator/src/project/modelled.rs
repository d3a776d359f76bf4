//! Which crates of a build are the ones that the models describe. A name is not enough: a fork or
//! another major version may behave otherwise.

use super::build::{Build, Unit};
use crate::resolve::Dependency;

/// The package, its versions `0.MINOR.*`, and its module in `models/`.
const PUBLISHED: [(&str, u64, &str); 4] = [
    ("crossbeam", 8, "crossbeam"),
    ("crossbeam-epoch", 9, "crossbeam_epoch"),
    ("crossbeam-utils", 8, "crossbeam_utils"),
    ("parking_lot", 12, "parking_lot"),
];

pub fn is_hocap(unit: &Unit) -> bool {
    unit.package_name() == "hocap" && unit.invocation.externs().any(|it| it.0 == "hocap_macros")
}

pub fn model_of(build: &Build, unit: &Unit) -> Option<Dependency> {
    if is_hocap(unit) {
        return Some(Dependency::Model("hocap"));
    }
    let (_, minor, module) = PUBLISHED.iter().find(|(name, ..)| *name == unit.package_name())?;
    let version = unit.version()?;
    let has_patched_part = published_parts(build, unit).any(|part| model_of(build, part).is_none());
    let is_described = unit.is_from_crates_io()
        && (version.major, version.minor) == (0, *minor)
        && !has_patched_part;
    is_described.then_some(Dependency::Model(module))
}

/// The dependencies of a modelled crate that have the name of a model themselves.
pub fn published_parts(build: &Build, unit: &Unit) -> impl Iterator<Item = &'static Unit> {
    let units = build.dependencies(unit).filter_map(|(_, dependency)| dependency);
    units.filter(|part| PUBLISHED.iter().any(|(name, ..)| *name == part.package_name()))
}
