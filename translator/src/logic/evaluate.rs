//! Expressions.

use std::rc::Rc;

use super::coq::Form;
use super::sort::Sort;
use super::value::{Environment, Frame, Home, Spot, Then};
use super::{Coq, Logic, Value, refuse};
use crate::diagnostic::Result;
use crate::infer::{BinaryOp, Expr, ExprKind, UnaryOp};
use crate::source::Site;
use crate::types::{Head, Ty};

impl Frame<'_> {
    pub fn site(&self, expr: &Expr) -> Site {
        self.call.unwrap_or(expr.site)
    }
}

/// An operator on integers, in mathematics.
pub fn arithmetic(op: BinaryOp, left: Coq, right: Coq) -> Value {
    if let Some(value) =
        left.as_int().zip(right.as_int()).and_then(|(left, right)| op.apply(&left, &right))
    {
        return if op.compares() {
            Value::Fact(Coq::truth(value == 1.into()))
        } else {
            Value::Data(Coq::int(value))
        };
    }
    let named = |name: &str| Value::Data(Coq::apply(name, [left.clone(), right.clone()]));
    let symbol = match op {
        BinaryOp::Add => "+",
        BinaryOp::Sub => "-",
        BinaryOp::Mul => "*",
        BinaryOp::Div => "`quot`",
        BinaryOp::Rem => "`rem`",
        BinaryOp::Eq => "=",
        BinaryOp::Lt => "<",
        BinaryOp::Le => "≤",
        BinaryOp::Ne => return Value::Fact(left.numeric("=", right).not()),
        BinaryOp::Gt => return arithmetic(BinaryOp::Lt, right, left),
        BinaryOp::Ge => return arithmetic(BinaryOp::Le, right, left),
        BinaryOp::And => return named("Z.land"),
        BinaryOp::Or => return named("Z.lor"),
        BinaryOp::Xor => return named("Z.lxor"),
        BinaryOp::Shl => return named("Z.shiftl"),
        BinaryOp::Shr => return named("Z.shiftr"),
    };
    let term = left.numeric(symbol, right);
    if op.compares() { Value::Fact(term) } else { Value::Data(term) }
}

impl Logic<'_> {
    pub fn type_in(&self, frame: &Frame, ty: &Ty) -> Ty {
        self.program.instantiate(ty, &frame.args, self.owner)
    }

    /// A panic makes an assertion false. A step function has to be total.
    pub fn undefined(&self, site: Site) -> Result<Coq> {
        if self.is_step {
            refuse(
                site,
                "something that may panic in `atomically` or `creates`",
                "say what happens in that case too",
            )
        } else {
            Ok(Coq::truth(false))
        }
    }

    pub fn branch(
        &self,
        fact: Coq,
        then: impl FnOnce() -> Result<Coq>,
        otherwise: impl FnOnce() -> Result<Coq>,
    ) -> Result<Coq> {
        match fact.as_truth() {
            Some(true) => then(),
            Some(false) => otherwise(),
            None => Ok(if self.is_step { Coq::choice } else { Coq::assertion_choice }(
                fact,
                then()?,
                otherwise()?,
            )),
        }
    }

    pub fn values(
        &self,
        frame: &Frame,
        environment: Environment,
        exprs: &[&Expr],
        then: Then<Vec<Value>>,
    ) -> Result<Coq> {
        let Some((last, earlier)) = exprs.split_last() else {
            return then(environment, Vec::new());
        };
        self.values(frame, environment, earlier, &|environment, values| {
            self.value(frame, environment, last, &|environment, value| {
                then(environment, [values.clone(), vec![value]].concat())
            })
        })
    }

    pub fn value(
        &self,
        frame: &Frame,
        environment: Environment,
        expr: &Expr,
        then: Then<Value>,
    ) -> Result<Coq> {
        let (ty, site) = (self.type_in(frame, &expr.ty), frame.site(expr));
        let all = |environment, parts: &[Expr], then: Then<Vec<Value>>| {
            self.values(frame, environment, &parts.iter().collect::<Vec<_>>(), then)
        };
        match &expr.kind {
            _ if expr.is_place() => self.place(frame, environment, expr, &|environment, spot| {
                let value = self.read(&environment, &spot, site)?;
                then(environment, value)
            }),
            ExprKind::Int(value) => then(environment, Value::Data(Coq::int(value.clone()))),
            ExprKind::Bool(value) => then(environment, Value::Fact(Coq::truth(*value))),
            ExprKind::Text(_) => then(environment, Value::unit()),
            ExprKind::Parameter(parameter) => {
                then(environment, Value::Data(self.layout(&self.type_in(frame, parameter))))
            }
            ExprKind::Tuple(parts) => all(environment, parts, &|environment, parts| {
                then(environment, Value::Product(parts))
            }),
            ExprKind::Array(parts) => all(environment, parts, &|environment, parts| {
                let terms = parts
                    .iter()
                    .map(|part| self.term(&ty.args[0], part, site))
                    .collect::<Result<Vec<_>>>()?;
                then(environment, Value::Data(Coq::new(Form::List, terms)))
            }),
            ExprKind::Construct { variant, fields, rest } => {
                let parts: Vec<&Expr> =
                    fields.iter().map(|(_, field)| field).chain(rest.as_deref()).collect();
                self.values(frame, environment, &parts, &|environment, values| {
                    let count = self.fields(&ty, *variant).len();
                    let written = |index| {
                        fields
                            .iter()
                            .position(|(field, _)| *field == index)
                            .map(|at| values[at].clone())
                    };
                    let parts = (0..count).map(|index| {
                        written(index)
                            .unwrap_or_else(|| values[values.len() - 1].field(index, count))
                    });
                    then(environment, self.construct(&ty, *variant, parts.collect()))
                })
            }
            ExprKind::Borrow { place, .. } => {
                self.place(frame, environment, place, &|environment, spot| {
                    then(
                        environment,
                        if ty.is_ref() {
                            Value::Reference(spot)
                        } else {
                            Value::Variant(1, vec![Value::Reference(spot)])
                        },
                    )
                })
            }
            ExprKind::Unary(op, operand) => {
                self.scalars(frame, environment, &[operand], &|environment, values| {
                    let term = || self.term(&ty, &values[0], site);
                    then(
                        environment,
                        match (op, ty.int()) {
                            (UnaryOp::Negate, _) => arithmetic(BinaryOp::Sub, Coq::int(0), term()?),
                            (UnaryOp::Not, Some(int)) => {
                                arithmetic(BinaryOp::Sub, Coq::int(int.min() + int.max()), term()?)
                            }
                            (UnaryOp::Not, None) => Value::Fact(values[0].fact().not()),
                        },
                    )
                })
            }
            ExprKind::Binary(op, left, right) => {
                self.scalars(frame, environment, &[left, right], &|environment, values| {
                    self.operate(
                        environment,
                        *op,
                        &peeled(self.type_in(frame, &left.ty)),
                        &values,
                        site,
                        then,
                    )
                })
            }
            ExprKind::Cast(operand) => {
                self.value(frame, environment, operand, &|environment, value| {
                    then(
                        environment,
                        self.cast(&self.type_in(frame, &operand.ty), &ty, value, site)?,
                    )
                })
            }
            ExprKind::Assign(target, value) => {
                self.value(frame, environment, value, &|environment, value| {
                    self.assign(frame, environment, target, value, then)
                })
            }
            ExprKind::Update(op, target, right) => {
                self.scalars(frame, environment, &[right, target], &|environment, values| {
                    let (ty, operands) =
                        (self.type_in(frame, &target.ty), [values[1].clone(), values[0].clone()]);
                    self.operate(environment, *op, &ty, &operands, site, &|environment, value| {
                        self.assign(frame, environment, target, value, then)
                    })
                })
            }
            ExprKind::AndAlso(..) | ExprKind::OrElse(..) => {
                let answer = |environment, holds| then(environment, Value::Fact(Coq::truth(holds)));
                self.condition(
                    frame,
                    environment,
                    expr,
                    &|environment, ()| answer(environment, true),
                    &|environment, ()| answer(environment, false),
                )
            }
            ExprKind::Const(id, args) => {
                self.call(frame, environment, (*id, args), Vec::new(), site, then)
            }
            ExprKind::Call(id, args, operands) if self.logic_name(*id) == Some("old") => {
                let is_old = environment.is_old;
                self.value(
                    frame,
                    Environment { is_old: true, ..environment },
                    &operands[0],
                    &|environment, value| then(Environment { is_old, ..environment }, value),
                )
            }
            ExprKind::Call(id, args, operands) => {
                all(environment, operands, &|environment, values| {
                    self.call(frame, environment, (*id, args), values, site, then)
                })
            }
            ExprKind::Return(value) if let Some(returns) = frame.returns => {
                self.value(frame, environment, value, returns)
            }
            ExprKind::Panic => self.undefined(site),
            ExprKind::Block(_) | ExprKind::If(..) | ExprKind::Match(..) | ExprKind::Marked(..) => {
                self.control(frame, environment, expr, false, &|environment, tail| match tail {
                    Some(tail) => self.value(frame, environment, tail, then),
                    None => then(environment, Value::unit()),
                })
            }
            ExprKind::Closure | ExprKind::Invoke(..) | ExprKind::Item => {
                refuse(site, "a closure or a function as a value", "write a `match`")
            }
            _ => refuse(
                site,
                "this kind of expression",
                "use operators, calls, `let`, `if` and `match`",
            ),
        }
    }

    pub fn construct(&self, ty: &Ty, variant: usize, fields: Vec<Value>) -> Value {
        match (self.classify(ty), ty.adt().and_then(|adt| self.program.discriminant(adt, variant)))
        {
            (Sort::Integer, Some(value)) => Value::Data(Coq::int(value)),
            (Sort::Product(_), _) => Value::Product(fields),
            _ => Value::Variant(variant, fields),
        }
    }

    fn assign(
        &self,
        frame: &Frame,
        environment: Environment,
        target: &Expr,
        value: Value,
        then: Then<Value>,
    ) -> Result<Coq> {
        self.place(frame, environment, target, &|mut environment, spot| {
            self.write(&mut environment, &spot, value.clone(), frame.site(target))?;
            then(environment, Value::unit())
        })
    }

    /// The value behind any references.
    pub fn peel(
        &self,
        environment: &Environment,
        ty: &Ty,
        value: Value,
        site: Site,
    ) -> Result<Value> {
        if !ty.is_ref() {
            return Ok(value);
        }
        let target = self.read(environment, &*self.target(&value, &ty.args[0], site)?, site)?;
        self.peel(environment, &ty.args[0], target, site)
    }

    fn scalars(
        &self,
        frame: &Frame,
        environment: Environment,
        exprs: &[&Expr],
        then: Then<Vec<Value>>,
    ) -> Result<Coq> {
        self.values(frame, environment, exprs, &|environment, values| {
            let each = exprs.iter().zip(values).map(|(expr, value)| {
                self.peel(&environment, &self.type_in(frame, &expr.ty), value, frame.site(expr))
            });
            let values = each.collect::<Result<_>>()?;
            then(environment, values)
        })
    }

    pub fn operate(
        &self,
        environment: Environment,
        op: BinaryOp,
        ty: &Ty,
        operands: &[Value],
        site: Site,
        then: Then<Value>,
    ) -> Result<Coq> {
        let [left, right] = [&operands[0], &operands[1]];
        let fact = match op {
            BinaryOp::Eq => self.equal(&environment, ty, left, right, site)?,
            BinaryOp::Ne => self.equal(&environment, ty, left, right, site)?.not(),
            BinaryOp::And if ty.head == Head::Bool => left.fact().and(right.fact()),
            BinaryOp::Or if ty.head == Head::Bool => left.fact().or(right.fact()),
            BinaryOp::Xor if ty.head == Head::Bool => {
                self.equal(&environment, ty, left, right, site)?.not()
            }
            _ if ty.head == Head::Bool => {
                return refuse(site, "an order on `bool`", "use `&&` and `!`");
            }
            _ => {
                let (left, right) = (self.term(ty, left, site)?, self.term(ty, right, site)?);
                let is_defined = match op {
                    BinaryOp::Div | BinaryOp::Rem => {
                        arithmetic(BinaryOp::Ne, right.clone(), Coq::int(0)).fact()
                    }
                    _ => Coq::truth(true),
                };
                return self.branch(
                    is_defined,
                    || then(environment, arithmetic(op, left, right)),
                    || self.undefined(site),
                );
            }
        };
        then(environment, Value::Fact(fact))
    }

    pub fn equal(
        &self,
        environment: &Environment,
        ty: &Ty,
        left: &Value,
        right: &Value,
        site: Site,
    ) -> Result<Coq> {
        let (program, left, right) =
            (self.program, environment.refine(left.clone()), environment.refine(right.clone()));
        let all = |types: &[Ty], left: &Value, right: &Value| {
            let each = |(index, ty)| {
                self.equal(
                    environment,
                    ty,
                    &left.field(index, types.len()),
                    &right.field(index, types.len()),
                    site,
                )
            };
            Ok(Coq::all(types.iter().enumerate().map(each).collect::<Result<Vec<_>>>()?))
        };
        let is_written = |ty: &Ty| {
            program.impls_for(program.known.partial_eq, ty).iter().any(|it| {
                !program.is_model(*it)
                    && program[*it].derived_from.is_none()
                    && program.header(*it).self_ty.adt() == ty.adt()
            })
        };
        if ty.any(&|part| part.adt().is_some() && is_written(part)) {
            return refuse(
                site,
                format_args!("`==` on `{}`, which has a `PartialEq` of its own", self.show(ty)),
                "compare the fields",
            );
        }
        let is_box = |ty: &Ty| ty.adt() == Some(program.known.boxed);
        match (self.classify(ty), &left, &right) {
            // Rust compares what references and boxes point to.
            _ if ty.is_ref() || is_box(ty) => {
                let [left, right] = [&left, &right].map(|side| {
                    self.read(environment, &*self.target(side, &ty.args[0], site)?, site)
                });
                self.equal(environment, &ty.args[0], &left?, &right?, site)
            }
            (Sort::Boolean, ..) => {
                Ok(match (left.fact(), right.fact()) {
                    (fact, known) | (known, fact) if let Some(holds) = known.as_truth() => {
                        if holds { fact } else { fact.not() }
                    }
                    (left, right) => left.decided().infix("=", right.decided()),
                })
            }
            (Sort::Integer, Value::Data(left), Value::Data(right)) => {
                Ok(arithmetic(BinaryOp::Eq, left.clone(), right.clone()).fact())
            }
            (_, Value::Variant(a, _), Value::Variant(b, _)) if a != b => Ok(Coq::truth(false)),
            (Sort::Optional(_) | Sort::Sum(_), Value::Variant(index, a), Value::Variant(_, b)) => {
                all(
                    &self.fields(ty, *index),
                    &Value::Product(a.clone()),
                    &Value::Product(b.clone()),
                )
            }
            (Sort::Product(types), ..) if ty.adt().is_none_or(|adt| !program.is_model(adt)) => {
                all(&types, &left, &right)
            }
            _ if program.contains(ty, self.owner, &|part| {
                is_box(part) || (part.is_ref() && ty.any(&|written| written == part))
            }) =>
            {
                refuse(
                    site,
                    format_args!("`==` on `{}`", self.show(ty)),
                    "take it apart with `match`, and compare what is inside",
                )
            }
            _ => Ok(self.term(ty, &left, site)?.infix("=", self.term(ty, &right, site)?)),
        }
    }

    pub fn cast(&self, source: &Ty, target: &Ty, value: Value, site: Site) -> Result<Value> {
        Ok(match (&source.head, &target.head) {
            (Head::Bool, Head::Int(_)) => {
                Value::Data(Coq::choice(value.fact(), Coq::int(1), Coq::int(0)))
            }
            (&Head::Int(from), &Head::Int(to))
                if !to.contains(&from.min()) || !to.contains(&from.max()) =>
            {
                self.wrapped(target, self.term(source, &value, site)?)
            }
            (Head::Int(_), Head::Int(_)) => value,
            (Head::Adt(_), Head::Int(_)) => self.wrapped(target, self.term(source, &value, site)?),
            (Head::Ref { .. }, Head::Ptr { .. }) if source.args == target.args => {
                Value::Variant(1, vec![value])
            }
            (Head::Ptr { .. }, Head::Ptr { .. }) if source.args == target.args => value,
            _ => return refuse(site, "this cast", "keep a pointer at its type"),
        })
    }

    pub fn wrapped(&self, ty: &Ty, term: Coq) -> Value {
        Value::Data(match (ty.int(), term.as_int()) {
            (Some(int), Some(value)) => Coq::int(int.wrap(&value)),
            (Some(int), None) => Coq::apply("wrapped", [Coq::atom(int.name()), term]),
            (None, _) => term,
        })
    }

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
            (Head::Ptr { .. }, Value::Data(pointer)) if !self.is_step => self.locally(|| {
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

    fn element(
        &self,
        environment: Environment,
        list: &Spot,
        index: Coq,
        site: Site,
        then: Then<Rc<Spot>>,
    ) -> Result<Coq> {
        let ty = list.ty.args[0].clone();
        let is_position = arithmetic(BinaryOp::Le, Coq::int(0), index.clone()).fact();
        if let Home::Memory { address, lent: None } = &list.home {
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

fn peeled(ty: Ty) -> Ty {
    if ty.is_ref() { peeled(ty.args[0].clone()) } else { ty }
}
