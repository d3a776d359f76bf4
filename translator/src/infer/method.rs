//! Which method or associated item a name means, in rustc's order.

use syn::Ident;

use super::TypedProgram;
use super::finish::OF_ALL_INTEGERS;
use super::{Choice, Expr, ExprKind, Inference};
use crate::diagnostic::{Diagnostic, Result};
use crate::resolve::models::library_has;
use crate::resolve::{DefId, DefKind, name};
use crate::types::solve::Solver;
use crate::types::{Args, Head, Predicate, Ty};

#[derive(Clone)]
struct Candidate {
    member: DefId,
    /// For a method that a parameter has by a bound: the bound's arguments.
    bound: Option<Args>,
}

/// Bounds that say nothing about which `impl` applies to a reference and which to its target.
const NEUTRAL: [&str; 3] = ["Send", "Sync", "Unpin"];

/// The traits whose methods `methods.txt` lists.
const LISTED_TRAITS: [&str; 10] = [
    "Iterator",
    "DoubleEndedIterator",
    "ExactSizeIterator",
    "IntoIterator",
    "Ord",
    "PartialOrd",
    "Display",
    "Clone",
    "AsRef",
    "AsMut",
];

/// Types, each with the name of a trait that it must have.
type Doubts = Vec<(Ty, String)>;

/// All that a name may mean: any of the candidates, for any of the subjects.
struct Rivals {
    candidates: Vec<Candidate>,
    subjects: Vec<Ty>,
    is_receiver: bool,
}

impl Rivals {
    fn pairs(&self) -> impl Iterator<Item = (&Candidate, &Ty)> {
        let at_each = |candidate| self.subjects.iter().map(move |form| (candidate, form));
        self.candidates.iter().flat_map(at_each)
    }
}

/// The types that a receiver of this type is tried at, each with the borrow that makes it.
fn forms(ty: &Ty) -> Vec<(Ty, Option<bool>)> {
    let mut all = vec![(ty.clone(), None)];
    all.extend([false, true].map(|mutable| (ty.clone().reference(mutable), Some(mutable))));
    if ty.head == (Head::Ptr { mutable: true }) {
        all.push((Ty::new(Head::Ptr { mutable: false }, [ty.args[0].clone()]), None));
    }
    all
}

impl Candidate {
    /// The arguments of the member's `impl` or trait, if it fits. `receiver` is the type of `self`,
    /// or else `subject` is the type that the item is asked of.
    fn fit(&self, solver: &mut Solver, subject: &Ty, is_receiver: bool) -> Option<Args> {
        let program = solver.program;
        let parent = program[self.member].parent?;
        let inherited = self.bound.clone().unwrap_or_else(|| solver.fresh_args(parent));
        let declared = match program[parent].kind {
            _ if is_receiver => {
                program.signature(self.member).inputs.first()?.substitute(&inherited)
            }
            DefKind::Trait(_) => inherited[0].clone(),
            _ => program.header(parent).self_ty.substitute(&inherited),
        };
        let declared = solver.normalize(&declared);
        solver.table.unify(&declared, subject).then(|| {
            solver.require(parent, &inherited);
            inherited
        })
    }
}

/// The name under which `methods.txt` has the real type's methods.
fn library_name<'a>(program: &'a TypedProgram, solver: &Solver, ty: &Ty) -> Option<&'a str> {
    match ty.head {
        Head::Bool => Some("bool"),
        Head::Ptr { .. } => Some("pointer"),
        Head::Array | Head::Slice => Some("array"),
        Head::Adt(adt) if program.is_model(adt) => Some(&program[adt].name),
        _ => solver.table.is_int(ty).then_some("int"),
    }
}

impl Inference<'_> {
    /// Inherent members, and those that a parameter has by its bounds: they come before other traits'.
    fn inherent(&mut self, ty: &Ty, wanted: &str) -> Vec<Candidate> {
        let program = self.program;
        let members = program.inherent_members(wanted, ty).into_iter();
        let visible =
            members.filter(|member| program.is_visible(program[*member].visibility, self.scope));
        let mut all: Vec<Candidate> =
            visible.map(|member| Candidate { member, bound: None }).collect();
        let ty = self.solver.table.resolve(ty);
        for predicate in
            program.environment_for(&ty, self.owner).iter().filter(|_| ty.is_abstract())
        {
            if let Predicate::Trait(interface, args) = predicate
                && args[0] == ty
                && let Some(member) = program.member(*interface, wanted)
            {
                all.push(Candidate {
                    member,
                    bound: Some(args.iter().map(|arg| self.solver.normalize(arg)).collect()),
                });
            }
        }
        all
    }

    fn of_traits(&self, wanted: &str) -> Vec<Candidate> {
        let program = self.program;
        let own = program[self.owner]
            .parent
            .and_then(|parent| program.header(parent).interface.as_ref().map(|(id, _)| *id));
        let in_scope = |interface: DefId| {
            own == Some(interface) || program.trait_in_scope(self.scope, interface)
        };
        let members = program
            .trait_members_named(wanted)
            .filter(|member| program.trait_of(*member).is_some_and(in_scope));
        members.map(|member| Candidate { member, bound: None }).collect()
    }

    /// `None` if the candidate does not fit; else the bounds that it needs and only rustc can decide.
    fn doubts(&mut self, candidate: &Candidate, subject: &Ty, is_receiver: bool) -> Option<Doubts> {
        let (program, member) = (self.program, candidate.member);
        if matches!(program[member].kind, DefKind::Alias(..))
            || (is_receiver && !program.signature(member).has_self)
        {
            return None;
        }
        let environment = program.environment(self.owner);
        self.solver.probe(|solver| {
            solver.unsure = None;
            candidate.fit(solver, subject, is_receiver)?;
            let holds = solver.solve();
            if let Some((ty, interface)) = solver.unsure.take() {
                return Some(vec![(solver.table.resolve(&ty), program[interface].name.clone())]);
            } else if !holds {
                return None;
            }
            let pending = solver.pending.iter().map(|it| solver.table.resolve_predicate(it));
            let doubt = |predicate| match predicate {
                Predicate::Foreign(ty, name) if !solver.table.is_open(&ty) => {
                    let name = name.rsplit("::").next()?.to_string();
                    let is_known = name == "Sized"
                        || (solver.table.is_int(&ty) && OF_ALL_INTEGERS.contains(&name.as_str()));
                    (!is_known).then_some((ty, name))
                }
                _ => None,
            };
            Some(pending.filter(|it| !environment.contains(it)).filter_map(doubt).collect())
        })
    }

    /// A bound that decides between this fit and another, and that only rustc can decide.
    fn decisive(&mut self, doubts: Doubts, rivals: &Rivals) -> Option<String> {
        fn target(ty: &Ty) -> &Ty {
            if ty.is_ref() { target(&ty.args[0]) } else { ty }
        }
        let decides = |(ty, name): &(Ty, String)| {
            let mut others = rivals
                .pairs()
                .filter_map(|(candidate, form)| self.doubts(candidate, form, rivals.is_receiver));
            let is_same = |other: &(Ty, String)| target(&other.0) == target(ty) && other.1 == *name;
            // A blanket `impl` may apply to a reference, or only to its target.
            (ty.is_ref() && !NEUTRAL.contains(&name.as_str()))
                || others.any(|other| !other.iter().any(is_same))
        };
        doubts.into_iter().find(decides).map(|(_, name)| name)
    }

    /// Whether rustc may prefer a trait of the user's to this model, which claims too much.
    fn may_yield(&mut self, member: DefId, rivals: &Rivals) -> bool {
        let program = self.program;
        let is_own =
            |it: &Candidate| program.trait_of(it.member).is_some_and(|id| !program.is_model(id));
        [member].into_iter().chain(program[member].parent).any(|id| program[id].model.is_loose)
            && rivals.pairs().any(|(candidate, form)| {
                is_own(candidate) && self.doubts(candidate, form, rivals.is_receiver).is_some()
            })
    }

    fn pick(
        &mut self,
        candidates: &[Candidate],
        subject: &Ty,
        rivals: &Rivals,
        ident: &Ident,
    ) -> Result<Option<(DefId, Args)>> {
        let (mut fitting, is_receiver) = (Vec::new(), rivals.is_receiver);
        for candidate in candidates {
            let Some(doubts) = self.doubts(candidate, subject, is_receiver) else { continue };
            if let Some(bound) = self.decisive(doubts, rivals) {
                let what = format_args!("`{ident}`, whose meaning depends on a bound by `{bound}`");
                return Err(self.unsupported(ident, what, "write `<Type as Trait>::method(..)`"));
            }
            fitting.push(candidate.clone());
        }
        let chosen = match &fitting[..] {
            [] => return Ok(None),
            [only] => only.clone(),
            [first, rest @ ..] if rest.iter().all(|other| other.member == first.member) => {
                Candidate { member: first.member, bound: None }
            }
            _ => {
                return Err(self.unsupported(
                    ident,
                    format_args!("`{ident}`, which has several meanings here"),
                    "write `<Type as Trait>::method(..)`",
                ));
            }
        };
        if self.may_yield(chosen.member, rivals) {
            let what =
                format_args!("`{ident}`, which may mean the library's method or your trait's");
            return Err(self.unsupported(
                ident,
                what,
                "write `<Type as Trait>::method(..)`, or rename the method",
            ));
        }
        Ok(chosen.fit(&mut self.solver, subject, is_receiver).map(|args| (chosen.member, args)))
    }

    pub(super) fn associated_item(&mut self, ty: &Ty, ident: &Ident) -> Result<(DefId, Args)> {
        let wanted = name(ident);
        let (inherent, of_traits) = (self.inherent(ty, &wanted), self.of_traits(&wanted));
        let candidates = [&inherent[..], &of_traits].concat();
        let rivals = Rivals { candidates, subjects: vec![ty.clone()], is_receiver: false };
        if let Some(found) = self.pick(&inherent, ty, &rivals, ident)? {
            return Ok(found);
        }
        self.check_no_macro_writes(ty, ident)?;
        let is_real = library_name(self.program, &self.solver, ty)
            .is_some_and(|owner| library_has(owner, &wanted));
        let found = self.pick(&of_traits, ty, &rivals, ident)?;
        found
            .filter(|(member, _)| !is_real || self.program.is_model(*member))
            .ok_or_else(|| self.no_member(ty, ident))
    }

    /// What a macro writes is not seen, and rustc may prefer it to what is.
    fn check_no_macro_writes(&self, ty: &Ty, ident: &Ident) -> Result<()> {
        let (program, wanted) = (self.program, name(ident));
        let traits =
            program.trait_members_named(&wanted).filter_map(|member| program.trait_of(member));
        let call = match ty.adt() {
            Some(adt) => (traits.map(|interface| program[interface].name.as_str()))
                .chain([wanted.as_str()])
                .find_map(|name| program.macro_that_writes(adt, name)),
            None if ty.is_abstract() || ty.is_ref() => None,
            None => (traits.filter(|interface| !program.is_model(*interface)))
                .find_map(|interface| program.macro_that_implements(interface)),
        };
        let Some(call) = call else { return Ok(()) };
        let what = format!("`{ident}` of `{}`, which a macro may write", self.show(ty));
        Err(self
            .unsupported(ident, what, "write out what the macro expands to")
            .note(format!("the macro is called at {}", call.location())))
    }

    fn no_member(&self, ty: &Ty, ident: &Ident) -> Diagnostic {
        let instead = "the manual's page on supported Rust lists the methods that it takes";
        let ty = self.solver.table.resolve(ty);
        let unknown = self.program.problem(&ty, self.at(ident.span()));
        unknown.unwrap_or_else(|| {
            self.unsupported(ident, format_args!("`{ident}` of `{}`", self.show(&ty)), instead)
        })
    }

    /// Whether rustc may find a method of the real library at this type, before or beside ours.
    fn may_mean_library(&self, ty: &Ty, wanted: &str) -> bool {
        let program = self.program;
        let by_trait = |interface: &str| {
            let bounded = || {
                program.environment(self.owner).iter().any(|predicate| match predicate {
                    Predicate::Foreign(bounded, name) => bounded == ty && name.ends_with(interface),
                    Predicate::Trait(id, args) => args[0] == *ty && program[*id].name == interface,
                    Predicate::Equal(..) => false,
                })
            };
            library_has(&format!("trait {interface}"), wanted)
                && ty.adt().map_or_else(bounded, |adt| program.implements_named(adt, interface))
        };
        library_name(program, &self.solver, ty).is_some_and(|owner| library_has(owner, wanted))
            || library_has("trait any", wanted)
            || LISTED_TRAITS.into_iter().any(by_trait)
            || ty.adt().is_some_and(|adt| program.has_foreign_member(adt, wanted))
    }

    /// Refuses a method that was found at `depth` if rustc may have found another by then.
    fn check_no_rival(
        &self,
        steps: &[Ty],
        depth: usize,
        member: DefId,
        ident: &Ident,
    ) -> Result<()> {
        let (program, wanted) = (self.program, name(ident));
        let reached = &steps[..steps.len().min(depth + 1 + usize::from(steps[depth].is_ref()))];
        // A model is the library's method, but a type of the user's may have come first.
        let may_come_first = |(step, ty): &(usize, &Ty)| {
            let is_library = library_name(program, &self.solver, ty).is_some();
            (!program.is_model(member) || (*step < depth && !is_library && !ty.is_ref()))
                && self.may_mean_library(ty, &wanted)
        };
        let Some((_, ty)) = reached.iter().enumerate().find(may_come_first) else { return Ok(()) };
        let what = format_args!(
            "`{ident}` of `{}`, which may be `{}` or a method that it has no model of",
            self.show(ty),
            program.title(member)
        );
        Err(self.unsupported(ident, what, &format!("write `{}(..)`", program.title(member))))
    }

    /// In older editions, `into_iter` on an array or a boxed slice borrows it.
    fn hides_into_iter(&self, ty: &Ty, ident: &Ident) -> bool {
        let edition = || self.program.edition_at(self.at(ident.span()), self.owner);
        let is_boxed_slice = ty.adt() == Some(self.program.known.boxed)
            && self.solver.table.shallow(&ty.args[0]).head == Head::Slice;
        ident == "into_iter"
            && ((ty.head == Head::Array && edition() < 2021)
                || (is_boxed_slice && edition() < 2024))
    }

    /// The place that the last of the steps leads to. It may be an array as a slice.
    fn receiver_at(&mut self, receiver: Expr, steps: &[Ty], mutable: bool) -> Expr {
        match steps {
            [.., array, slice] if array.head == Head::Array => {
                let array =
                    self.dereference(receiver, &steps[1..steps.len() - 1]).borrowed(mutable);
                let wide = self.widened(array, slice.clone().reference(mutable));
                self.dereference(wide, std::slice::from_ref(slice))
            }
            _ => self.dereference(receiver, &steps[1..]),
        }
    }

    /// The receiver as the method takes it, the method, and the arguments of its `impl` or trait.
    fn find_method(&mut self, receiver: Expr, ident: &Ident) -> Result<(Expr, DefId, Args)> {
        let (program, wanted) = (self.program, name(ident));
        let mut steps = vec![self.definite(&receiver.ty, receiver.site)?];
        while steps.len() < super::coerce::MOST_DEREFS
            && let Some(next) = self.pointee(&steps[steps.len() - 1].clone())
        {
            steps.push(self.known(&next));
        }
        let last = &steps[steps.len() - 1];
        let as_slice = (last.head == Head::Array).then(|| last.args[0].clone().slice());
        steps.extend(as_slice);
        let mut inherent: Vec<Candidate> = Vec::new();
        for ty in &steps {
            let new: Vec<Candidate> = self
                .inherent(ty, &wanted)
                .into_iter()
                .filter(|new| {
                    !inherent.iter().any(|old| old.member == new.member && old.bound == new.bound)
                })
                .collect();
            inherent.extend(new);
        }
        let of_traits = self.of_traits(&wanted);
        let rivals = Rivals {
            candidates: [&inherent[..], &of_traits].concat(),
            subjects: steps.iter().flat_map(forms).map(|(form, _)| form).collect(),
            is_receiver: true,
        };
        for (depth, ty) in steps.iter().enumerate() {
            let ty = self.definite(ty, receiver.site)?;
            // rustc tries no inherent method for a literal of open type, and it may know the type.
            let is_own = |it: &Candidate| !program.is_model(it.member);
            if self.solver.table.is_open_int(&ty)
                && library_has("int", &wanted)
                && of_traits.iter().any(is_own)
            {
                let what = format_args!("`{ident}` of an integer whose type is not known yet");
                return Err(self.unsupported(ident, what, "give the literal a suffix"));
            }
            if program
                .inherent_members(&wanted, &ty)
                .iter()
                .all(|member| program.owner_type(*member) != ty.adt())
            {
                self.check_no_macro_writes(&ty, ident)?;
            }
            for (form, borrow) in forms(&ty) {
                if borrow.is_none() && self.hides_into_iter(&ty, ident) {
                    continue;
                }
                let own = self.pick(&inherent, &form, &rivals, ident)?;
                let is_first = own.is_some() && depth == 0 && borrow.is_none();
                let Some((member, args)) = (if own.is_some() {
                    own
                } else {
                    self.pick(&of_traits, &form, &rivals, ident)?
                }) else {
                    continue;
                };
                if !is_first {
                    self.check_no_rival(&steps, depth, member, ident)?;
                }
                if let Some(foreign) = steps.get(depth + 1).filter(|it| it.is_foreign()) {
                    return Err(program.opaque(foreign, self.at(ident.span()), self.owner));
                }
                let place = self.receiver_at(receiver, &steps[..=depth], borrow == Some(true));
                let receiver = match borrow {
                    Some(mutable) => place.borrowed(mutable),
                    None => self.coerce(place, &form),
                };
                return Ok((receiver, member, args));
            }
            // A model of an inner type must not stand in for a method of this one that has none.
            let is_of_slice = ty.head == Head::Array
                && (wanted == "into_iter" || inherent.iter().any(|it| program.is_model(it.member)));
            if library_name(program, &self.solver, &ty)
                .is_some_and(|owner| library_has(owner, &wanted))
                && !is_of_slice
            {
                return Err(self.no_member(&ty, ident));
            }
        }
        Err(self.no_member(steps.iter().find(|ty| !ty.is_ref()).unwrap_or(&steps[0]), ident))
    }

    pub(super) fn method_call(
        &mut self,
        syntax: &syn::ExprMethodCall,
        expected: Option<&Ty>,
    ) -> Result<Expr> {
        let site = self.at(syntax.method.span());
        let receiver = self.expr(&syntax.receiver, None);
        let (receiver, member, inherited) = self
            .find_method(receiver, &syntax.method)
            .inspect_err(|_| self.salvage(&syntax.args))?;
        let arguments = syntax
            .turbofish
            .clone()
            .map_or(syn::PathArguments::None, syn::PathArguments::AngleBracketed);
        let args = self.types().arguments(
            member,
            &inherited,
            &syn::PathSegment { ident: syntax.method.clone(), arguments },
        );
        let args: Args = args.iter().map(|arg| self.solver.normalize(arg)).collect();
        self.mention(member, &args, site)?;
        self.choose(Choice::Item { name: site.span, last: site.span, item: member });
        if self.program.trait_of(member).is_some() {
            let (dot, self_ty) = (syntax.dot_token.span, args[0].clone());
            self.choose(Choice::Receiver { dot, method: member, self_ty });
        }
        let (inputs, ty) = self.instantiated(member, &args);
        let rest =
            self.arguments(syntax.args.iter().collect(), &inputs[1..], &ty, expected, site)?;
        Ok(Expr { kind: ExprKind::Call(member, args, [vec![receiver], rest].concat()), ty, site })
    }
}
