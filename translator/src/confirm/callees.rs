//! Questions about which function a name means.

use std::collections::BTreeSet;
use std::rc::Rc;

use super::VOCABULARY;
use super::copy::Copy;
use super::describe::Describer;
use super::expressions::other_type;
use crate::core::Program;
use crate::digest::digest;
use crate::infer::{Body, Choice};
use crate::resolve::models::library_has_any;
use crate::resolve::{CrateId, DefId, DefKind};
use crate::text::{Location, Site};
use crate::types::Ty;

/// Begins the note of each mark, and is followed by the item's number.
pub const MARK: &str = "hocap-item-";

/// A name, and what hocap takes it for.
pub struct Call {
    pub name: Location,
    /// Of its type arguments, if it has any.
    pub end: usize,
    pub item: DefId,
    /// If not, rustc must report no mark here.
    pub is_marked: bool,
    /// One name in a macro stands for the calls of all its expansions.
    pub is_in_macro: bool,
}

pub fn fingerprint(calls: &[Call]) -> String {
    digest(
        calls
            .iter()
            .map(|it| format!("{} {:?} {:?} {}", it.name, it.name.bytes, it.item, it.is_marked)),
    )
}

/// Only one mark fits on an item.
fn can_be_marked(program: &Program, id: DefId) -> bool {
    let def = &program[id];
    let is_derived = def.parent.is_some_and(|block| program[block].derived_from.is_some());
    matches!(def.kind, DefKind::Function(..) | DefKind::Const(..))
        && !is_derived
        && !def.site.is_expanded()
        && !def.attributes.iter().any(|attribute| attribute.path().is_ident("deprecated"))
}

/// Marks each item that a question is in or about. Whatever else the crate has, seen or not,
/// inherits a mark from its root, of which rustc warns only inside an item with another.
fn mark(
    program: &Program,
    krate: CrateId,
    items: BTreeSet<DefId>,
    copy: &mut Copy,
) -> BTreeSet<DefId> {
    if !program.crates[krate.0].root.0.text.contains("#![deprecated") {
        copy.add_attribute_of_crate(format!("#![deprecated(note = \"{MARK}\")] "));
    }
    let own =
        items.into_iter().filter(|id| program[*id].krate == krate && can_be_marked(program, *id));
    let marked = own.filter_map(|id| {
        let attribute = format!("#[deprecated(note = \"{MARK}{}\")] ", id.number());
        copy.insert_before(program[id].start()?, attribute, None);
        Some(id)
    });
    marked.collect()
}

/// rustc does not warn of a deprecated function inside that function.
fn is_inside(program: &Program, name: &Location, item: DefId) -> bool {
    let DefKind::Function(_, Some(block)) = program[item].kind else { return false };
    let body = program[item].site.with(block.brace_token.span.join()).location();
    body.file.path == name.file.path && body.bytes.contains(&name.bytes.start)
}

pub fn ask(
    program: &Program,
    krate: CrateId,
    bodies: &[(DefId, Rc<Body>)],
    copy: &mut Copy,
    describer: &mut Describer,
) -> Vec<Call> {
    let choices =
        || bodies.iter().flat_map(|(id, body)| body.choices.iter().map(move |it| (*id, it)));
    let mut items: BTreeSet<DefId> = bodies.iter().map(|(id, _)| *id).collect();
    for (_, choice) in choices() {
        if let Choice::Item { item, .. } = choice {
            items.insert(*item);
        }
    }
    let (marked, mut calls) = (mark(program, krate, items, copy), Vec::new());
    for (owner, choice) in choices() {
        let at = |span| program[owner].site.with(span);
        match choice {
            Choice::Item { name, last, item } => {
                let (is_in_macro, is_marked) = (at(*name).is_expanded(), marked.contains(item));
                let last = if is_in_macro { name } else { last };
                let (name, end) = (at(*name).location(), at(*last).location().bytes.end);
                if !is_inside(program, &name, *item) {
                    calls.push(Call { name, end, item: *item, is_marked, is_in_macro });
                }
            }
            Choice::Receiver { dot, method, self_ty } if marked.contains(method) => {
                ask_receiver(program, (owner, at(*dot)), *method, self_ty, copy, describer);
            }
            _ => {}
        }
    }
    calls
}

/// The mark does not say which `impl` is called. A method with the same kind of `self` finds the
/// same one, so the trait gets one that tests its `Self` and hands the receiver on. That would
/// hide a rival of the same name, so it is only for a name that has none.
fn ask_receiver(
    program: &Program,
    (owner, dot): (DefId, Site),
    method: DefId,
    self_ty: &Ty,
    copy: &mut Copy,
    describer: &mut Describer,
) {
    let Some(interface) = program.trait_of(method) else { return };
    let DefKind::Trait(syntax) = program[interface].kind else { return };
    let receiver = program.show(&program.signature(method).inputs[0], method);
    let has_choice = program.impls_of(interface).len() > 1 && !self_ty.is_abstract();
    let is_plain = syntax.generics.params.is_empty()
        && ["Self", "&Self", "&mut Self"].contains(&receiver.as_str());
    let is_in_macro = dot.is_expanded() || program[interface].site.is_expanded();
    if !has_choice || !is_plain || is_in_macro || may_have_rival(program, method) {
        return;
    }
    let Some(description) = describer.describe(self_ty, owner, 0) else { return };
    let twin = format!("{}{}", hocap_syntax::HIDDEN, method.number());
    let definition = format!(
        "fn {twin}<D: {VOCABULARY}::Describes<Self>>(self: {receiver}) -> {receiver} \
         where Self: {VOCABULARY}::core::marker::Sized {{ self }} "
    );
    copy.insert_before(
        program[interface].site.with(syntax.brace_token.span.close()),
        definition,
        None,
    );
    let doubt = other_type(program, dot, "the `Self` of this call", self_ty, owner)
        .help("write `<Type as Trait>::method(..)`");
    copy.insert_before(dot, format!(".{twin}::<{description}>()"), Some(doubt));
}

fn may_have_rival(program: &Program, method: DefId) -> bool {
    let (name, krate) = (&program[method].name, &program.crates[program[method].krate.0]);
    !krate.unread.is_empty()
        || library_has_any(name)
        || program.has_inherent_member(name)
        || program.trait_members_named(name).count() > 1
}
