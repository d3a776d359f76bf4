//! Which method or associated item a name means, in rustc's order.

use syn::Ident;

use super::{Expr, ExprKind, Inference};
use crate::diagnostic::{Diagnostic, Result};
use crate::resolve::models::library_has;
use crate::resolve::{DefId, DefKind, name};
use crate::types::solve::Solver;
use crate::types::{Args, Head, Predicate, Program, Ty};

#[derive(Clone)]
struct Candidate {
    member: DefId,
    /// For a method that a parameter has by a bound: the bound's arguments.
    bound: Option<Args>,
}

/// Bounds that say nothing about which `impl` applies to a reference and which to its target.
const NEUTRAL: [&str; 4] = ["Send", "Sync", "Sized", "Unpin"];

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
fn library_name<'a>(program: &'a Program, solver: &Solver, ty: &Ty) -> Option<&'a str> {
    match ty.head {
        Head::Bool => Some("bool"),
        Head::Ptr { .. } => Some("pointer"),
        Head::Array => Some("array"),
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
        for predicate in program.environment(self.owner).iter().filter(|_| ty.is_abstract()) {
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

    fn pick(
        &mut self,
        candidates: &[Candidate],
        subject: &Ty,
        is_receiver: bool,
        ident: &Ident,
    ) -> Result<Option<(DefId, Args)>> {
        let program = self.program;
        let mut fitting: Vec<Candidate> = Vec::new();
        for candidate in candidates {
            let usable = !matches!(program[candidate.member].kind, DefKind::Alias(..))
                && (!is_receiver || program.signature(candidate.member).has_self);
            let doubts = usable.then(|| {
                self.solver.probe(|solver| {
                    candidate.fit(solver, subject, is_receiver).filter(|_| solver.solve())?;
                    Some(solver.pending.iter().find_map(|pending| match pending {
                        // A blanket `impl` under such a bound may or may not apply.
                        Predicate::Foreign(ty, name)
                            if !NEUTRAL.contains(&&**name) && solver.table.shallow(ty).is_ref() =>
                        {
                            Some(name.clone())
                        }
                        _ => None,
                    }))
                })
            });
            match doubts.flatten() {
                None => {}
                Some(None) => fitting.push(candidate.clone()),
                Some(Some(bound)) => {
                    let what = format_args!(
                        "a call of `{ident}` whose meaning depends on a bound by `{bound}`"
                    );
                    return Err(self.unsupported(
                        ident,
                        what,
                        "write `<Type as Trait>::method(..)`",
                    ));
                }
            }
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
        Ok(chosen.fit(&mut self.solver, subject, is_receiver).map(|args| (chosen.member, args)))
    }

    pub(super) fn associated_item(&mut self, ty: &Ty, ident: &Ident) -> Result<(DefId, Args)> {
        let wanted = name(ident);
        let inherent = self.inherent(ty, &wanted);
        if let Some(found) = self.pick(&inherent, ty, false, ident)? {
            return Ok(found);
        }
        self.check_no_macro_writes(ty, ident)?;
        let is_real = library_name(self.program, &self.solver, ty)
            .is_some_and(|owner| library_has(owner, &wanted));
        let found = self.pick(&self.of_traits(&wanted), ty, false, ident)?;
        found
            .filter(|(member, _)| !is_real || self.program.is_model(*member))
            .ok_or_else(|| self.no_member(ty, ident))
    }

    /// What a macro writes is not seen, and rustc may prefer it to what is.
    fn check_no_macro_writes(&self, ty: &Ty, ident: &Ident) -> Result<()> {
        let (program, wanted) = (self.program, name(ident));
        let traits =
            program.trait_members_named(&wanted).filter_map(|member| program.trait_of(member));
        let mut names =
            traits.map(|interface| program[interface].name.as_str()).chain([wanted.as_str()]);
        let Some(call) =
            ty.adt().and_then(|adt| names.find_map(|name| program.macro_that_writes(adt, name)))
        else {
            return Ok(());
        };
        let what = format!("`{ident}` of `{}`, which a macro may write", self.show(ty));
        Err(self
            .unsupported(ident, what, "write out what the macro expands to")
            .note(format!("the macro is called at {}", call.location())))
    }

    fn no_member(&self, ty: &Ty, ident: &Ident) -> Diagnostic {
        let instead = "the manual's page on supported Rust lists the methods that it takes";
        let ty = self.solver.table.resolve(ty);
        let unknown = self.program.problem(&ty, self.at(ident.span()), self.logic);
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
            || ["Iterator", "IntoIterator", "Ord", "PartialOrd", "Display", "Clone"]
                .into_iter()
                .any(by_trait)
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
        for (depth, ty) in steps.iter().enumerate() {
            let ty = self.definite(ty, receiver.site)?;
            let mut forms = vec![
                (ty.clone(), None),
                (ty.clone().reference(false), Some(false)),
                (ty.clone().reference(true), Some(true)),
            ];
            if ty.head == (Head::Ptr { mutable: true }) {
                forms.push((Ty::new(Head::Ptr { mutable: false }, [ty.args[0].clone()]), None));
            }
            if program
                .inherent_members(&wanted, &ty)
                .iter()
                .all(|member| program.owner_type(*member) != ty.adt())
            {
                self.check_no_macro_writes(&ty, ident)?;
            }
            for (form, borrow) in forms {
                let own = self.pick(&inherent, &form, true, ident)?;
                let is_first = own.is_some() && depth == 0 && borrow.is_none();
                let Some((member, args)) =
                    (if own.is_some() { own } else { self.pick(&of_traits, &form, true, ident)? })
                else {
                    continue;
                };
                let reached = &steps[..steps.len().min(depth + 1 + usize::from(ty.is_ref()))];
                if !program.is_model(member)
                    && !is_first
                    && reached.iter().any(|ty| self.may_mean_library(ty, &wanted))
                {
                    let what = format_args!(
                        "`{ident}`, which may mean a method of the standard library here"
                    );
                    return Err(self.unsupported(
                        ident,
                        what,
                        "write `Type::method(..)`, or rename the method",
                    ));
                }
                let place = self.dereference(receiver, &steps[1..=depth]);
                let receiver = match borrow {
                    Some(mutable) => place.borrowed(mutable),
                    None => self.coerce(place, &form),
                };
                return Ok((receiver, member, args));
            }
            // A model of an inner type must not stand in for a method of this one that has none.
            if library_name(program, &self.solver, &ty)
                .is_some_and(|owner| library_has(owner, &wanted))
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
        let (inputs, ty) = self.instantiated(member, &args);
        let rest =
            self.arguments(syntax.args.iter().collect(), &inputs[1..], &ty, expected, site)?;
        Ok(Expr { kind: ExprKind::Call(member, args, [vec![receiver], rest].concat()), ty, site })
    }
}
