//! The owned statements, in which a structure is shared only while its lifetimes last.

use super::assertion::Share;
use super::contract::{application, for_all, triple};
use super::coq::Form;
use super::lend::{Holdings, Loan};
use super::value::{Home, Instance, Spot};
use super::{Coq, Logic};
use crate::core::Target;
use crate::custody::named_fields;
use crate::diagnostic::Result;
use crate::link::naming::unique;
use crate::obligation::{Interface, can_end_sharing};
use crate::resolve::DefId;
use crate::types::{Head, Ty};

/// Whether a statement shares its structures for ever.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Reading {
    Permanent,
    Owned,
}

impl Logic<'_> {
    pub fn in_reading(self, reading: Reading) -> Self {
        Self { reading, ..self }
    }

    pub(super) fn has_life(&self, ty: &Ty) -> bool {
        self.reading == Reading::Owned
            && ty.adt().is_some_and(|adt| can_end_sharing(self.program, adt))
    }

    fn life_part(&self, ty: &Ty, suffix: &str) -> String {
        format!("{}'{suffix}", self.stem_of(ty))
    }

    /// A variable for the lifetimes of a value of this type.
    pub(super) fn any_life(&self, ty: &Ty) -> (String, String) {
        (unique("κ", &mut self.taken.borrow_mut()), self.life_part(ty, "life"))
    }

    /// Like `valid`, for as long as `life` lasts.
    pub(super) fn lent(&self, instance: &Instance, life: &str) -> Coq {
        let Instance { namespace, address, names, .. } = instance.clone();
        self.about(instance, "lent", &[namespace, address, Coq::atom(life), names])
    }

    /// This fraction of each lifetime.
    pub(super) fn alive(&self, ty: &Ty, life: &str, fraction: &str) -> Coq {
        Coq::apply(self.life_part(ty, "alive"), [Coq::atom(life), Coq::atom(fraction)])
    }

    /// The invariant, and the right to end it.
    fn exclusive(&self, instance: &Instance, life: &str) -> Coq {
        self.lent(instance, life).star(self.alive(&instance.ty, life, "1"))
    }

    /// All that the owner of a value has.
    fn whole(&self, instance: &Instance, life: &str) -> Coq {
        let layouts = self.layouts(&instance.ty.args);
        let idle = Coq::apply(
            self.life_part(&instance.ty, "idle"),
            [layouts, vec![instance.address.clone()]].concat(),
        );
        self.exclusive(instance, life).star(idle)
    }

    /// `body` of lifetimes that the callee chooses.
    fn some_life(&self, ty: &Ty, body: impl FnOnce(&str) -> Coq) -> Coq {
        let life = self.any_life(ty);
        let body = Coq::new(Form::Assertion, [body(&life.0)]);
        Coq::apply("lifetime.some_life", [Coq::bind("λ", vec![life], body)])
    }

    /// `around` of the whole of a value that a constructor has made.
    pub(super) fn newly_whole(&self, instance: &Instance, around: impl Fn(Coq) -> Coq) -> Coq {
        self.some_life(&instance.ty, |life| around(self.whole(instance, life)))
    }

    /// A shared reference borrows a fraction of the lifetimes, and a mutable one all of them. The
    /// other fields are left to the contract, which would be empty if it asked for them again.
    pub(super) fn lend_life(&self, instance: &Instance, is_shared: bool, loan: &mut Loan) {
        let life = self.any_life(&instance.ty);
        if is_shared {
            let fraction = self.name("share");
            let alive = self.alive(&instance.ty, &life.0, &fraction);
            loan.before.own(self.lent(instance, &life.0).star(alive.clone()));
            loan.after.own(alive);
            loan.before.binders.extend([life, (fraction, "Qp".into())]);
        } else {
            loan.before.own(self.exclusive(instance, &life.0));
            loan.after.own(self.some_life(&instance.ty, |life| self.exclusive(instance, life)));
            loan.before.binders.push(life);
        }
    }

    /// That the whole of any value of `adt` can be dropped: by the owner, which is its `Drop::drop`,
    /// and then field by field.
    pub fn destructor_statement(&self, name: &str, adt: DefId) -> Result<String> {
        self.locally(|| {
            let callee = self.callee_of(Target::Destructor(adt))?;
            let ty = Ty::applied(Head::Adt(adt), self.program.identity(self.owner));
            let this = self.name("self");
            let (instance, resources, rest) = self.any_instance(&ty, Coq::atom(&this));
            let life = self.any_life(&ty);
            let mut holdings =
                Holdings { owned: self.whole(&instance, &life.0), ..Holdings::default() };
            holdings.binders =
                [vec![(this.clone(), "loc".into())], resources, rest.into(), vec![life]].concat();
            if let Some(interface) = Interface::of_type(self.program, adt)? {
                let (binder, _) = self.variable("state", &interface.state);
                holdings.own(self.state_view(&instance, Coq::atom(&binder.0)));
                holdings.binders.push(binder);
            }
            let call = application(&callee.head, vec![Coq::atom(this).literal()]);
            let (before, unit) = (holdings.owned.clone(), Coq::atom("#()"));
            let claim = triple(before, call, Vec::new(), unit, Coq::truth(true));
            Ok(callee.state(name, for_all(&holdings, claim)))
        })
    }

    /// The client's view of the abstract state.
    pub(super) fn state_view(&self, instance: &Instance, state: Coq) -> Coq {
        let name =
            Coq::apply(self.life_part(&instance.ty, "ghost'state"), [instance.names.clone()]);
        Coq::apply("state_frag", [name, state])
    }

    /// The fields that the invariant says nothing of, with any values. They stay with the owner.
    pub(super) fn idle_fields(&self, instance: &Instance) -> Result<Coq> {
        let (program, site) = (self.program, self.program[self.owner].site);
        let Some(named) = named_fields(program, self.owner) else { return Ok(Coq::truth(true)) };
        let home = Home::Memory { address: instance.address.clone(), lent: None };
        let whole = Spot { ty: instance.ty.clone(), home };
        let mut all = Vec::new();
        for index in (0..self.fields(&whole.ty, 0).len()).filter(|index| !named.contains(index)) {
            let field = self.field_of(&whole, index);
            if program.content(&field.ty, self.owner).adt() == Some(program.known.mutex) {
                continue;
            }
            let mut holdings = Holdings::default();
            let name = self.field_word(&whole.ty, index);
            let value = self.any_value(&name, &field.ty, &mut holdings, site)?;
            let (address, value) =
                (self.address(&field, site)?, self.encode(&field.ty, &value, site)?);
            holdings.owned =
                self.stored(&field.ty, address, &Share::Whole, value).star(holdings.owned);
            all.push(holdings.around(Coq::truth(true)));
        }
        Ok(Coq::stars(all))
    }
}
