//! What a generic function takes from its caller, and which functions call each other.

use std::collections::BTreeSet;

use petgraph::graph::DiGraph;

use super::{Entry, Linked};
use crate::core::{Callee, Constant, Need, Program, Shape, Static, Target};
use crate::diagnostic::Diagnostic;
use crate::heaplang::Form;
use crate::resolve::DefId;
use crate::types::solve::Dispatch;
use crate::types::{Args, Head, Ty};

/// A recursion that builds ever larger types is stopped here.
const LARGEST_TYPE: usize = 256;

/// How a function provides code that a callee needs.
pub enum Supply {
    /// It needs it too.
    Own(Need),
    /// The destructor of a type that has none.
    Nothing,
    Function(Target, Args),
}

/// `need` is the callee's, and `args` are the callee's type arguments in `owner`.
pub fn supply(program: &Program, need: &Need, args: &[Ty], owner: DefId) -> Supply {
    let instantiate = |ty: &Ty| program.instantiate(ty, args, owner);
    let adapter = |need| Supply::Function(Target::Adapter(owner, need), program.identity(owner));
    match need {
        Need::Static(_) => Supply::Own(need.clone()),
        Need::Drop(ty) => match instantiate(ty) {
            ty if !program.needs_drop(&ty, owner) => Supply::Nothing,
            ty if ty.is_abstract() => Supply::Own(Need::Drop(ty)),
            ty if let Some(adt) =
                ty.adt().filter(|adt| !program.is_written_out(*adt, &ty.args)) =>
            {
                let args = ty.args.clone();
                Supply::Function(Target::Destructor(adt), args)
            }
            ty => adapter(Need::Drop(ty)),
        },
        Need::Call(id, own) => {
            let own: Args = own.iter().map(instantiate).collect();
            match program.dispatch(*id, &own, owner) {
                Some(Dispatch::Abstract) => Supply::Own(Need::Call(*id, own)),
                Some(Dispatch::Item(id, own))
                    if program.is_trusted(id) || program.asks_caller(id, &own, owner) =>
                {
                    Supply::Own(Need::Call(id, own))
                }
                Some(Dispatch::Item(id, own))
                    if !program.is_inlined(id) && !program.is_written_out(id, &own) =>
                {
                    Supply::Function(Target::Function(id), own)
                }
                _ => adapter(Need::Call(*id, own)),
            }
        }
    }
}

/// Visits the types that the layout of `ty` is written with, `ty` included.
pub fn layout_parts(program: &Program, ty: &Ty, owner: DefId, visit: &mut impl FnMut(&Ty)) {
    visit(ty);
    let parts = match program.shape(ty, owner) {
        _ if program.is_named(ty) => ty.args.to_vec(),
        Shape::Scalar | Shape::Abstract | Shape::Slice(_) => Vec::new(),
        Shape::Product(fields) => fields,
        Shape::Sum(variants) => variants.concat(),
        Shape::Array(inner, _) | Shape::Cells(inner) => vec![inner],
    };
    parts.iter().for_each(|part| super::layout_parts(program, part, owner, visit));
}

impl Entry {
    /// Visits the types whose layouts its own code mentions.
    pub fn each_layout(&self, program: &Program, owner: DefId, visit: &mut impl FnMut(&Ty)) {
        let mut types: BTreeSet<Ty> =
            self.uses.iter().flat_map(|(_, args)| args.iter().cloned()).collect();
        self.definition.iter().for_each(|definition| {
            definition.body.each(&mut |term| match &term.form {
                Form::Constant(Constant::Stride(ty) | Constant::Offset { owner: ty, .. }) => {
                    _ = types.insert(ty.clone())
                }
                Form::Call(Callee::Library(_, statics)) => {
                    types.extend(statics.iter().filter_map(|it| {
                        if let Static::Layout(ty) = it { Some(ty.clone()) } else { None }
                    }));
                }
                _ => {}
            });
        });
        types.iter().for_each(|ty| super::layout_parts(program, ty, owner, visit));
    }
}

impl Linked<'_> {
    /// Takes on what the callees need. Tells whether this one now needs more.
    pub(super) fn propagate(&mut self, target: &Target) -> bool {
        let (program, owner) = (self.program, target.owner());
        let entry = &self.entries[target];
        let Some(definition) = &entry.definition else { return false };
        let (mut uses, mut needs, mut layouts) =
            (entry.uses.clone(), entry.needs.clone(), entry.layouts.clone());
        definition.body.each(&mut |term| {
            if let Form::Call(Callee::Need(need)) = &term.form {
                needs.insert(need.clone());
            }
        });
        let mut note_layout =
            |ty: &Ty| layouts.extend(matches!(ty.head, Head::Projection(_)).then(|| ty.clone()));
        entry.each_layout(program, owner, &mut note_layout);
        let (mut next, mut is_endless) = (0, false);
        while let Some((callee, args)) = uses.get_index(next).cloned() {
            next += 1;
            let Some(callee) = self.entries.get(&callee) else { continue };
            callee.layouts.iter().for_each(|ty| {
                super::layout_parts(
                    program,
                    &program.instantiate(ty, &args, owner),
                    owner,
                    &mut note_layout,
                )
            });
            for need in &callee.needs {
                match super::supply(program, need, &args, owner) {
                    Supply::Own(need) | Supply::Function(Target::Adapter(_, need), _)
                        if is_too_large(&need) =>
                    {
                        is_endless = true
                    }
                    Supply::Function(_, args) if args.iter().any(|ty| ty.exceeds(LARGEST_TYPE)) => {
                        is_endless = true
                    }
                    Supply::Own(need) => _ = needs.insert(need),
                    Supply::Function(target, args) => _ = uses.insert((target, args)),
                    Supply::Nothing => {}
                }
            }
        }
        let grew = needs.len() > entry.needs.len() || layouts.len() > entry.layouts.len();
        let Some(entry) = self.entries.get_mut(target) else { return false };
        if is_endless || layouts.iter().any(|ty| ty.exceeds(LARGEST_TYPE)) {
            *entry = Entry {
                caller: entry.caller.take(),
                errors: vec![changing_recursion(program, owner)],
                ..Entry::default()
            };
            return false;
        }
        (entry.uses, entry.needs, entry.layouts) = (uses, needs, layouts);
        grew
    }

    pub(super) fn group(&mut self) {
        let targets: Vec<Target> = self.entries.keys().cloned().collect();
        let mut graph: DiGraph<(), (), usize> = DiGraph::default();
        let nodes: Vec<_> = targets.iter().map(|_| graph.add_node(())).collect();
        for (index, entry) in self.entries.values().enumerate() {
            let used = entry.uses.iter().filter_map(|(used, _)| targets.binary_search(used).ok());
            graph.extend_with_edges(used.map(|used| (nodes[index], nodes[used])));
        }
        for component in petgraph::algo::tarjan_scc(&graph) {
            let mut group: Vec<Target> =
                component.into_iter().map(|node| targets[node.index()].clone()).collect();
            group.sort();
            self.check_recursion(&group);
            self.groups.push(group);
        }
    }

    /// Layouts are Coq's arguments, outside `rec:`, so a recursion has to keep them as they are.
    fn check_recursion(&mut self, group: &[Target]) {
        let program = self.program;
        let kinds = |target: &Target| {
            program
                .generics(target.owner())
                .parameters
                .iter()
                .map(|it| it.constant.is_some())
                .collect::<Vec<_>>()
        };
        let widest = group.iter().map(kinds).max_by_key(Vec::len).unwrap_or_default();
        for target in group {
            let entry = &self.entries[target];
            let changes = |(used, args): &(Target, Args)| {
                group.contains(used) && *args != program.identity(used.owner())
            };
            let has_layouts = group.len() > 1 && !entry.layouts.is_empty();
            if (has_layouts
                || !widest.starts_with(&kinds(target))
                || entry.uses.iter().any(changes))
                && entry.definition.is_some()
            {
                self.entries
                    .entry(target.clone())
                    .or_default()
                    .errors
                    .push(changing_recursion(program, target.owner()));
            }
        }
    }

    pub fn is_recursive(&self, group: &[Target]) -> bool {
        self.entries[&group[0]].uses.iter().any(|(used, _)| group.contains(used))
    }
}

fn is_too_large(need: &Need) -> bool {
    match need {
        Need::Call(_, args) => args.iter().any(|ty| ty.exceeds(LARGEST_TYPE)),
        Need::Drop(ty) => ty.exceeds(LARGEST_TYPE),
        Need::Static(_) => false,
    }
}

fn changing_recursion(program: &Program, owner: DefId) -> Diagnostic {
    let instead = "give the functions that call each other the same type parameters, and pass them on unchanged";
    Diagnostic::unsupported(
        program[owner].site,
        "a recursion that changes its type arguments",
        instead,
    )
}
