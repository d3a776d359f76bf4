//! What comes with a guard or another handle: in a parameter, in a result, and in its own methods.

use std::rc::Rc;

use hocap_syntax::invariant::Role;

use super::assertion::{Share, borrowed};
use super::lend::{Holdings, Loan};
use super::value::{Environment, Frame, Home, Instance, Spot};
use super::{Coq, Logic, Value, refuse};
use crate::diagnostic::{Diagnostic, Result};
use crate::obligation::Duty;
use crate::obligation::handle::{clause, parents, target_parts};
use crate::text::Site;
use crate::types::{Head, Ty};

/// One value of a handle's type, and the structures that its clauses may speak of.
pub(super) struct Held<'h> {
    pub ty: &'h Ty,
    pub value: &'h Value,
    pub instances: &'h [Instance],
}

impl Logic<'_> {
    /// Evaluates a clause, which is true if there is none. `read` gets its parameter, if it has one.
    fn handle_clause(
        &self,
        held: &Held,
        role: Role,
        holdings: &mut Holdings,
        read: impl FnOnce(&Frame, Environment, Option<(Ty, Value)>) -> Result<Coq>,
    ) -> Result<Coq> {
        let program = self.program;
        let Some(method) = held.ty.adt().and_then(|adt| clause(program, adt, role)) else {
            return Ok(Coq::truth(true));
        };
        let site = program[method].site;
        let body =
            program.body(method).ok_or_else(|| Diagnostic::at(site, "this depends on itself"))?;
        body.errors.first().cloned().map_or(Ok(()), Err)?;
        let frame = Frame::outermost(method, held.ty.args.clone(), &body);
        let mut environment =
            Environment { instances: held.instances.to_vec(), ..Environment::default() };
        let mut parameter = None;
        for (position, variable) in body.parameters.iter().filter_map(|it| it.simple()).enumerate()
        {
            let info = &body.variables[variable.0];
            let ty = self.type_in(&frame, &info.ty);
            let mut value = Value::at(held.ty.clone(), Home::Fixed(held.value.clone()));
            if position > 0 {
                let binder;
                (binder, value) = self.variable(info.name.as_deref().unwrap_or("value"), &ty);
                holdings.binders.push(binder);
                holdings.typing.push(self.typing(&ty, &value, false, site)?);
                parameter = Some((ty.clone(), value.clone()));
            }
            environment.define(0, variable, ty, value);
        }
        read(&frame, environment, parameter)
    }

    /// `claim` of the target's place, and of its type and any value of that.
    fn about_target(
        &self,
        held: &Held,
        holdings: &mut Holdings,
        claim: impl Fn(&Spot, &(Ty, Value)) -> Result<Coq>,
    ) -> Result<Coq> {
        self.handle_clause(held, Role::Target, holdings, |frame, environment, parameter| {
            let site = self.program[frame.def].site;
            let parts = target_parts(&frame.body.value).zip(parameter);
            let ((place, _), value) =
                parts.ok_or_else(|| Diagnostic::at(site, "expected a place"))?;
            self.place(frame, environment, borrowed(place), &|_, spot: Rc<Spot>| {
                // A narrower type would be a condition that a write through the handle can break.
                let content = self.program.content(&spot.ty, self.owner);
                if content != value.0 && spot.ty != value.0 {
                    let message = format!("the target holds a `{}`", self.show(&content));
                    return Err(Diagnostic::at(site, message));
                }
                claim(&spot, &value)
            })
        })
    }

    /// All that the handle owns.
    pub(super) fn owned_by(&self, held: &Held) -> Result<Coq> {
        self.locally(|| {
            self.about_target(held, &mut Holdings::default(), |_, _| Ok(Coq::truth(true)))
        })?;
        let each = |role| {
            self.locally(|| {
                let mut holdings = Holdings::default();
                holdings.owned =
                    self.handle_clause(held, role, &mut holdings, |frame, inside, _| {
                        self.assertion(frame, inside, &frame.body.value)
                    })?;
                Ok::<_, Diagnostic>(holdings.around(Coq::truth(true)))
            })
        };
        Ok(each(Role::Owns)?.star(each(Role::Target)?))
    }

    /// The fields of a handle that is borrowed. Those in `known` are given, and the rest are any.
    fn handle_fields(
        &self,
        name: &str,
        ty: &Ty,
        known: &[(usize, Value)],
        holdings: &mut Holdings,
        is_shared: bool,
    ) -> Result<Value> {
        let site = self.program[self.owner].site;
        let each = |(index, field): (usize, &Ty)| match known.iter().find(|it| it.0 == index) {
            Some((_, value)) => Ok(value.clone()),
            None => {
                let name = format!("{name}'{}", self.field_word(ty, index));
                self.any_part(&name, field, holdings, is_shared, site)
            }
        };
        Ok(Value::Product(self.fields(ty, 0).iter().enumerate().map(each).collect::<Result<_>>()?))
    }

    /// A reference to a handle, as a parameter: the handle's value now and on entry. Its one structure
    /// is `parent`, if the caller has an invariant for that already.
    pub(super) fn lend_handle(
        &self,
        (name, reference): (&str, &Ty),
        address: &Coq,
        parent: Option<&Instance>,
        loan: &mut Loan,
    ) -> Result<[Value; 2]> {
        let (ty, site, duty) =
            (&reference.args[0], self.program[self.owner].site, loan.duty.take());
        let is_shared = reference.head == Head::Ref { mutable: false } || duty == Some(Duty::Deref);
        // The fields come first, since they tell the tactics which structures are meant.
        let earlier = std::mem::replace(&mut loan.before.owned, Coq::truth(true));
        let mut known = Vec::new();
        for (index, structure) in parents(self.program, ty, self.owner) {
            let name = format!("{name}'{}", self.field_word(ty, index));
            known.push((
                index,
                match parent {
                    Some(instance) => instance.reference(),
                    None => self.lend(&name, &structure.reference(false), loan, site)?,
                },
            ));
        }
        let instances: Vec<Instance> = loan.instances.iter().chain(parent).cloned().collect();
        let old = self.handle_fields(name, ty, &known, &mut loan.before, is_shared)?;
        let share = if is_shared { self.any_share(name, &mut loan.before) } else { Share::Whole };
        let fields = |value: &Value| {
            Ok::<_, Diagnostic>(self.stored(
                ty,
                address.clone(),
                &share,
                self.encode(ty, value, site)?,
            ))
        };
        loan.before.owned = earlier.star(fields(&old)?).star(loan.before.owned.clone());
        let held = Held { ty, value: &old, instances: &instances };
        if is_shared {
            loan.after.own(fields(&old)?);
            if duty == Some(Duty::Deref) {
                loan.target = Some((ty.clone(), old.clone()));
            } else {
                let target = self.target_to_read(&held, &mut loan.before)?;
                loan.before.own(target.clone());
                loan.after.own(target);
            }
            return Ok([old.clone(), old]);
        }
        loan.before.own(self.owned_by(&held)?);
        let now = self.handle_fields(&format!("{name}'new"), ty, &known, &mut loan.after, false)?;
        loan.after.own(fields(&now)?);
        if duty != Some(Duty::Drop) {
            loan.after.own(self.owned_by(&Held { value: &now, ..held })?);
        }
        Ok([now, old])
    }

    /// Many threads may have a `&` to one handle, so each gets only a fraction of its target.
    fn target_to_read(&self, held: &Held, holdings: &mut Holdings) -> Result<Coq> {
        if held.ty.adt().and_then(|adt| clause(self.program, adt, Role::Target)).is_none() {
            return Ok(Coq::truth(true));
        }
        let (share, site) = (self.any_share("target", holdings), self.program[self.owner].site);
        self.about_target(held, holdings, |spot, (ty, value)| {
            if !self.is_plain(ty) {
                return Ok(Coq::truth(true));
            }
            Ok(self.stored(ty, self.address(spot, site)?, &share, self.encode(ty, value, site)?))
        })
    }

    /// That the result of `deref` or `deref_mut` is the handle's target.
    pub(super) fn is_target(&self, held: &Held, output: &Ty, result: &Value) -> Result<Coq> {
        let site = self.program[self.owner].site;
        self.locally(|| {
            self.about_target(held, &mut Holdings::default(), |spot, (ty, _)| {
                if output.args[0] != *ty {
                    let message = format!("the handle's target is a `{}`", self.show(ty));
                    return Err(Diagnostic::at(site, message));
                }
                Ok(self.term(output, result, site)?.infix("=", self.address(spot, site)?).pure())
            })
        })
    }

    /// What the handles in a result own. Each borrows the parameter that has its structure's type.
    pub(super) fn returned_handles(
        &self,
        ty: &Ty,
        value: &Value,
        instances: &[Instance],
        site: Site,
    ) -> Result<Coq> {
        let (program, owner) = (self.program, self.owner);
        self.check_returned(ty, site)?;
        self.of_parts(ty, value, &|ty| program.is_handle(ty), &|ty, value| {
            let count = self.fields(ty, 0).len();
            let mut fields: Vec<Value> =
                (0..count).map(|index| value.field(index, count)).collect();
            let mut is_borrowed = Coq::truth(true);
            for (index, parent) in parents(program, ty, owner) {
                let [instance] = Vec::from_iter(instances.iter().filter(|it| it.ty == parent))[..]
                else {
                    let what = format_args!("a `{}` in this result", self.show(ty));
                    let instead =
                        format!("take exactly one `&{}` for it to borrow", self.show(&parent));
                    return refuse(site, what, &instead);
                };
                let address = self.term(&parent.reference(false), &fields[index], site)?;
                is_borrowed = is_borrowed.and(address.infix("=", instance.address.clone()));
                fields[index] = instance.reference();
            }
            let value = &Value::Product(fields);
            Ok(is_borrowed.pure().star(self.owned_by(&Held { ty, value, instances })?))
        })
    }

    /// Refuses a handle that a result hides from its statement.
    pub(super) fn check_returned(&self, ty: &Ty, site: Site) -> Result<()> {
        let (program, owner) = (self.program, self.owner);
        let inside = || program.reachable(std::slice::from_ref(ty), owner, |_| true);
        if program.is_handle(ty) || ty.is_ref() || !inside().iter().any(|it| program.is_handle(it))
        {
            return Ok(());
        }
        match program.open_parts(ty, owner) {
            Some(parts) => parts.iter().try_for_each(|part| self.check_returned(part, site)),
            None => refuse(
                site,
                format_args!("a handle inside a `{}`", self.show(ty)),
                "return it alone, or in an `Option`, a `Result`, a tuple or a plain struct",
            ),
        }
    }
}
