//! Types in the terms of `templates/confirmation.rs.tera`. A description needs no path to a type
//! of the user's, which may be private or local.

use std::collections::BTreeSet;

use serde_json::{Value, json};

use super::VOCABULARY;
use crate::core::Program;
use crate::resolve::models::LONGEST_TUPLE;
use crate::resolve::{DefId, Namespace};
use crate::types::{Head, Ty};

/// Deeper parts would run into rustc's limit on recursion.
const DEEPEST: usize = 5;

const SCALARS: [&str; 13] = [
    "bool", "u8", "u16", "u32", "u64", "u128", "usize", "i8", "i16", "i32", "i64", "i128", "isize",
];

/// The library's types that are told apart: the crate, the path, and the real type's parameters.
const LIBRARY: [(&str, &str, &str); 17] = [
    ("alloc", "boxed::Box", "T0: ?Sized"),
    ("alloc", "collections::VecDeque", "T0"),
    ("alloc", "sync::Arc", "T0: ?Sized"),
    ("alloc", "vec::Vec", "T0"),
    ("core", "cell::Cell", "T0: ?Sized"),
    ("core", "cell::UnsafeCell", "T0: ?Sized"),
    ("core", "cmp::Ordering", ""),
    ("core", "mem::ManuallyDrop", "T0: ?Sized"),
    ("core", "mem::MaybeUninit", "T0"),
    ("core", "ops::Range", "T0"),
    ("core", "ops::RangeInclusive", "T0"),
    ("core", "option::Option", "T0"),
    ("core", "ptr::NonNull", "T0: ?Sized"),
    ("core", "result::Result", "T0, T1"),
    ("core", "sync::atomic::Ordering", ""),
    ("std", "sync::Mutex", "T0: ?Sized"),
    ("std", "sync::MutexGuard", "'a, T0: ?Sized"),
];

pub struct Describer<'a> {
    program: &'a Program,
    /// The crate's own structs and enums that have a `Shape`.
    own: &'a BTreeSet<DefId>,
    /// The rows of [`LIBRARY`] that are used, each with its model.
    used: BTreeSet<(usize, DefId)>,
}

/// `(A, (B, ()))`, or the same with other brackets.
fn list(open: &str, parts: impl DoubleEndedIterator<Item = String>, close: &str) -> String {
    parts.rfold("()".into(), |rest, part| format!("{open}{part}, {rest}{close}"))
}

/// The members of an `impl Shape`.
pub fn shape(head: &str, parts: impl DoubleEndedIterator<Item = String>) -> String {
    format!(
        "type Head = {head}; type Parts = {};",
        list(&format!("{VOCABULARY}::And<"), parts, ">")
    )
}

pub fn head_of(adt: DefId) -> String {
    format!("{VOCABULARY}::Named<{}>", adt.number())
}

impl<'a> Describer<'a> {
    pub fn new(program: &'a Program, own: &'a BTreeSet<DefId>) -> Self {
        Self { program, own, used: BTreeSet::new() }
    }

    /// The function that takes a value only if it has this type, unless nothing can be said of it.
    pub fn test(&mut self, ty: &Ty, owner: DefId) -> Option<String> {
        let description = self.describe(ty, owner, 0)?;
        Some(format!("{VOCABULARY}::is::<{description}, _>"))
    }

    pub fn describe(&mut self, ty: &Ty, owner: DefId, depth: usize) -> Option<String> {
        let (program, mut parts) = (self.program, &ty.args[..]);
        let head = match &ty.head {
            _ if depth > DEEPEST => return None,
            Head::Bool | Head::Int(_) => {
                format!("{VOCABULARY}::core::primitive::{}", program.show(ty, owner))
            }
            Head::Tuple if parts.len() <= LONGEST_TUPLE => "()".into(),
            Head::Ref { mutable } => format!("&'static {}()", if *mutable { "mut " } else { "" }),
            Head::Ptr { mutable } => format!("*{} ()", if *mutable { "mut" } else { "const" }),
            Head::Array => {
                parts = &parts[..1];
                format!("[(); {}]", ty.args[1].constant()?)
            }
            Head::Slice => "&'static [()]".into(),
            Head::Param(index) => {
                let generics = program.generics(owner);
                let parameter = &generics.parameters[*index];
                let has_name = parameter.constant.is_none() && parameter.anonymous.is_none();
                let escape = if parameter.name == "Self" { "" } else { "r#" };
                return has_name
                    .then(|| format!("{VOCABULARY}::Exactly<{escape}{}>", parameter.name));
            }
            Head::Adt(adt) if *adt == program.known.atomic => return self.atomic(&parts[0], owner),
            Head::Adt(adt) if self.own.contains(adt) || self.is_of_library(*adt) => head_of(*adt),
            _ => return None,
        };
        let any = || format!("{VOCABULARY}::Any");
        let parts: Vec<String> = parts
            .iter()
            .map(|it| self.describe(it, owner, depth + 1).unwrap_or_else(any))
            .collect();
        Some(format!("{VOCABULARY}::Node<{head}, {}>", list("(", parts.into_iter(), ")")))
    }

    fn atomic(&self, content: &Ty, owner: DefId) -> Option<String> {
        let shown = self.program.show(content, owner);
        let name =
            SCALARS.contains(&shown.as_str()).then(|| shown[..1].to_uppercase() + &shown[1..])?;
        Some(format!("{VOCABULARY}::Exactly<{VOCABULARY}::core::sync::atomic::Atomic{name}>"))
    }

    fn is_of_library(&mut self, adt: DefId) -> bool {
        let model = |path: &str| self.program.model_path(&format!("std::{path}"), Namespace::Type);
        let is_known = self.used.iter().any(|(_, used)| *used == adt);
        if !is_known && self.program.is_model(adt) {
            let row = LIBRARY.iter().position(|(_, path, _)| model(path) == Some(adt));
            self.used.extend(row.map(|row| (row, adt)));
            return row.is_some();
        }
        is_known
    }

    /// For the template. A crate without `std` names nothing of it, so only what is used is there.
    pub fn vocabulary(&self) -> Value {
        let names = |count: usize| (0..count).map(|index| format!("T{index}"));
        let joined = |count: usize| names(count).map(|name| name + ", ").collect::<String>();
        let tuples = (0..=LONGEST_TUPLE).map(|count| {
            format!("impl<{0}> Shape for ({0}) {{ {1} }}", joined(count), shape("()", names(count)))
        });
        let library = self.used.iter().map(|(row, adt)| {
            let (krate, path, parameters) = LIBRARY[*row];
            let arguments = parameters.trim_end_matches(": ?Sized");
            let members = shape(&head_of(*adt), names(self.program.identity(*adt).len()));
            format!(
                "impl<{parameters}> Shape for self::{krate}::{path}<{arguments}> {{ {members} }}"
            )
        });
        let crates: BTreeSet<&str> =
            self.used.iter().map(|(row, _)| LIBRARY[*row].0).filter(|it| *it != "core").collect();
        json!({ "scalars": SCALARS, "shapes": tuples.chain(library).collect::<Vec<_>>(), "crates": crates })
    }
}
