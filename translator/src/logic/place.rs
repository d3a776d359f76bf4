//! Places: what an expression names, without reading it.

use std::rc::Rc;

use super::coq::Form;
use super::operator::arithmetic;
use super::value::{Environment, Frame, Home, Spot, Then};
use super::{Coq, Logic, Value, refuse};
use crate::diagnostic::Result;
use crate::infer::{BinaryOp, Expr, ExprKind};
use crate::text::Site;
use crate::types::{Head, Ty};

impl Logic<'_> {
    pub fn place(
        &self,
        frame: &Frame,
        environment: Environment,
        expr: &Expr,
        then: Then<Rc<Spot>>,
    ) -> Result<Coq> {
        let (ty, site) = (self.type_in(frame, &expr.ty), frame.site(expr));
        match &expr.kind {
            ExprKind::Variable(variable) => {
                let on_entry = environment
                    .entry
                    .get(variable)
                    .filter(|_| environment.is_old && frame.depth == 0);
                match on_entry.or(environment.variables.get(&(frame.depth, *variable))).cloned() {
                    Some(spot) => then(environment, spot),
                    None => refuse(site, "this variable here", "`result` belongs in `ensures`"),
                }
            }
            ExprKind::Field(base, index) => {
                self.place(frame, environment, base, &|environment, base| {
                    then(environment, self.field_of(&base, *index))
                })
            }
            ExprKind::Deref(pointer) => {
                self.value(frame, environment, pointer, &|environment, value| {
                    self.follow(environment, &self.type_in(frame, &pointer.ty), value, site, then)
                })
            }
            ExprKind::Through { pointer, .. } => {
                self.place(frame, environment, pointer, &|environment, spot| {
                    let callee = (self.program.known.deref_method, &[pointer.ty.clone()].into());
                    self.call(
                        frame,
                        environment,
                        callee,
                        vec![Value::Reference(spot)],
                        site,
                        &|environment, target| then(environment, self.target(&target, &ty, site)?),
                    )
                })
            }
            ExprKind::Index(base, index) => {
                self.place(frame, environment, base, &|environment, base| {
                    self.value(frame, environment, index, &|environment, index| {
                        self.element(
                            environment,
                            &base,
                            self.term(&self.program.usize(), &index, site)?,
                            site,
                            then,
                        )
                    })
                })
            }
            ExprKind::Part { .. } => refuse(
                site,
                "a field of a union, or a call of `Index`",
                "call a method, or use an enum",
            ),
            _ => self.value(frame, environment, expr, &|mut environment, value| {
                let spot = environment.hold(ty.clone(), value);
                then(environment, spot)
            }),
        }
    }

    /// Following a raw pointer says that it is not null.
    pub fn follow(
        &self,
        mut environment: Environment,
        ty: &Ty,
        pointer: Value,
        site: Site,
        then: Then<Rc<Spot>>,
    ) -> Result<Coq> {
        let target = |value: &Value| self.target(value, &ty.args[0], site);
        match (&ty.head, environment.refine(pointer)) {
            (Head::Ptr { .. }, Value::Variant(_, fields)) => fields
                .first()
                .map_or_else(|| self.undefined(site), |inner| then(environment, target(inner)?)),
            (Head::Ptr { .. }, Value::Data(pointer)) if !self.is_step() => self.locally(|| {
                let name = self.name(&if let Form::Atom(name) = pointer.form() {
                    format!("{}'at", name.trim_end_matches('_'))
                } else {
                    "target".into()
                });
                let address = Value::Data(Coq::atom(&name));
                environment.known.push((pointer.clone(), Value::Variant(1, vec![address.clone()])));
                let is_there = pointer.infix("=", Coq::apply("Some", [Coq::atom(&name)])).pure();
                Ok(Coq::bind(
                    "∃",
                    vec![(name, "loc".into())],
                    is_there.star(then(environment, target(&address)?)?),
                ))
            }),
            (_, pointer) => then(environment, target(&pointer)?),
        }
    }

    pub(super) fn element(
        &self,
        environment: Environment,
        list: &Spot,
        index: Coq,
        site: Site,
        then: Then<Rc<Spot>>,
    ) -> Result<Coq> {
        let ty = list.ty.args[0].clone();
        let is_position = arithmetic(BinaryOp::Le, Coq::int(0), index.clone()).fact();
        if let (Home::Memory { address, lent: None }, Head::Array) = (&list.home, &list.ty.head) {
            let is_inside = is_position
                .and(arithmetic(BinaryOp::Lt, index.clone(), self.layout(&list.ty.args[1])).fact());
            let cells = if self.program.is_one_cell(&ty, self.owner) {
                index
            } else {
                index.numeric("*", Coq::apply("stride", [self.layout(&ty)]))
            };
            let spot = Spot {
                ty,
                home: Home::Memory { address: address.clone().infix("+ₗ", cells), lent: None },
            };
            return self.branch(
                is_inside,
                || then(environment, Rc::new(spot)),
                || self.undefined(site),
            );
        }
        let found = self
            .term(&list.ty, &self.read(&environment, list, site)?, site)?
            .infix("!!", Coq::apply("Z.to_nat", [index]));
        let lookup = || {
            self.optional(environment, &ty, found, &|environment, element| match element {
                Some(value) => {
                    then(environment, Rc::new(Spot { ty: ty.clone(), home: Home::Fixed(value) }))
                }
                None => self.undefined(site),
            })
        };
        self.branch(is_position, lookup, || self.undefined(site))
    }
}
