//! Assertions: the connectives, ownership, and what an invariant declares.

use hocap_syntax::invariant::Role;

use super::value::{Environment, Frame, Home, Instance, Spot};
use super::{Coq, Logic, Value, refuse};
use crate::diagnostic::{Diagnostic, Result};
use crate::infer::{Expr, ExprKind};
use crate::link::naming::ascii;
use crate::resolve::DefId;
use crate::source::Site;
use crate::types::{Shape, Ty};

#[derive(Clone)]
pub enum Share {
    Whole,
    Forever,
    /// A term of type `dfrac`.
    Other(Coq),
}

impl Share {
    fn term(&self) -> Coq {
        match self {
            Self::Whole => Coq::atom("(DfracOwn 1)"),
            Self::Forever => Coq::atom("DfracDiscarded"),
            Self::Other(share) => share.clone(),
        }
    }
}

/// The name that the user gave to what a hidden method stands for.
pub fn declared_name(program: &crate::types::Program, method: DefId) -> &str {
    program[method]
        .name
        .strip_prefix(hocap_syntax::HIDDEN)
        .and_then(|name| name.strip_prefix("ghost_"))
        .unwrap_or_default()
}

/// The place in `&(place)`.
fn borrowed(mut argument: &Expr) -> &Expr {
    while let ExprKind::Borrow { place, written } = &argument.kind {
        match &place.kind {
            ExprKind::Deref(inner) if !written => argument = inner,
            _ => return place,
        }
    }
    argument
}

impl Logic<'_> {
    pub fn assertion(&self, frame: &Frame, environment: Environment, expr: &Expr) -> Result<Coq> {
        let part = |part: &Expr| self.assertion(frame, environment.clone(), part);
        match &expr.kind {
            ExprKind::AndAlso(left, right) => Ok(part(left)?.star(part(right)?)),
            ExprKind::OrElse(left, right) => Ok(part(left)?.either(part(right)?)),
            ExprKind::Block(_) | ExprKind::If(..) | ExprKind::Match(..) | ExprKind::Marked(..) => {
                self.control(frame, environment, expr, true, &|environment, tail| {
                    tail.map_or(Ok(Coq::truth(true)), |tail| {
                        self.assertion(frame, environment, tail)
                    })
                })
            }
            ExprKind::Call(id, _, operands) if let Some(role) = self.program[*id].role => {
                let all: Vec<&Expr> = operands.iter().collect();
                self.values(frame, environment, &all, &|environment, values| {
                    let arguments = operands.iter().zip(&values).skip(1).map(|(expr, value)| {
                        self.term(&self.type_in(frame, &expr.ty), value, expr.site)
                    });
                    self.declared(
                        frame,
                        &environment,
                        (*id, role),
                        &values[0],
                        arguments.collect::<Result<_>>()?,
                        expr.site,
                    )
                })
            }
            ExprKind::Call(id, _, operands)
                if let Some(form @ ("points_to" | "uninit" | "valid" | "coq")) =
                    self.logic_name(*id) =>
            {
                match form {
                    "points_to" => self.points_to(frame, environment, operands, expr.site),
                    "coq" => self.defined_in_coq(frame, environment, operands, expr.site),
                    "uninit" => {
                        self.place(frame, environment, borrowed(&operands[0]), &|_, spot| {
                            let content = self.program.content(&spot.ty, self.owner);
                            let ty = if let Shape::Cells(inner) =
                                self.program.shape(&content, self.owner)
                            {
                                inner
                            } else {
                                content
                            };
                            Ok(Coq::apply(
                                "uninit",
                                [self.layout(&ty), self.owned_address(&spot, expr.site)?],
                            ))
                        })
                    }
                    _ => self.place(
                        frame,
                        environment,
                        borrowed(&operands[0]),
                        &|environment, spot| {
                            self.arguments(
                                frame,
                                environment,
                                &operands[1],
                                &|environment, resources| {
                                    self.nested(&environment, &spot, resources, expr.site)
                                },
                            )
                        },
                    ),
                }
            }
            _ => self.value(frame, environment, expr, &|_, value| Ok(value.fact().pure())),
        }
    }

    pub fn stored(&self, ty: &Ty, address: Coq, share: &Share, value: Coq) -> Coq {
        match share {
            _ if !self.program.is_one_cell(ty, self.owner) => {
                Coq::apply("stored", [self.layout(ty), address, share.term(), value])
            }
            Share::Whole => address.infix("↦", value),
            Share::Forever => address.infix("↦□", value),
            Share::Other(share) => Coq::atom(format!(
                "({} ↦{{{}}} {})",
                address.text(),
                crate::heaplang::print::bare(&share.text()),
                value.text()
            )),
        }
    }

    /// Owning a lent place a second time would make the assertion false, and a contract empty.
    fn owned_address(&self, spot: &Spot, site: Site) -> Result<Coq> {
        match spot.home {
            Home::Memory { lent: Some(_), .. } => refuse(
                site,
                "ownership of a place that a reference already lends",
                "speak of its value: `*x == ..`",
            ),
            _ => self.address(spot, site),
        }
    }

    fn points_to(
        &self,
        frame: &Frame,
        environment: Environment,
        operands: &[Expr],
        site: Site,
    ) -> Result<Coq> {
        let (place, value) = (borrowed(&operands[0]), &operands[1]);
        let share = match (&operands[2].kind, &operands[3].kind) {
            (ExprKind::Int(above), _) if *above == 0.into() => Share::Forever,
            (ExprKind::Int(above), ExprKind::Int(below)) if above != below => {
                Share::Other(Coq::atom(format!("(DfracOwn ({above} / {below}))")))
            }
            _ => Share::Whole,
        };
        let given = self.type_in(frame, &value.ty);
        let mismatch = |held: &Ty| {
            Err(Diagnostic::at(
                value.site,
                format!("this place holds a `{}`, not a `{}`", self.show(held), self.show(&given)),
            ))
        };
        if let ExprKind::Call(id, _, owner) = &place.kind
            && let Some(role @ (Role::Variable | Role::State)) = self.program[*id].role
        {
            let held = self.type_in(frame, &place.ty);
            return self.values(frame, environment, &[&owner[0], value], &|environment, values| {
                let (name, term) = (
                    self.field_name(&self.instance(&environment, &values[0], site)?, *id),
                    self.term(&given, &values[1], site)?,
                );
                match (role, &share) {
                    _ if self.sort(&held) != self.sort(&given) => mismatch(&held),
                    (Role::Variable, _) => Ok(Coq::apply(
                        "ghost_cell",
                        [name, share.term(), term.of_sort(&self.sort(&held))],
                    )),
                    (_, Share::Whole) => Ok(Coq::apply(
                        "state_frag",
                        [
                            name,
                            self.abstract_state(
                                self.program.owner_type(*id),
                                &held,
                                &Value::Data(term.of_sort(&self.sort(&held))),
                                site,
                            )?,
                        ],
                    )),
                    _ => refuse(site, "a part of the abstract state", "it is owned whole"),
                }
            });
        }
        self.place(frame, environment, place, &|environment, spot| {
            self.value(frame, environment, value, &|_, value| {
                let mut held = self.program.content(&spot.ty, self.owner);
                if let (Shape::Cells(inner), false) =
                    (self.program.shape(&held, self.owner), held == given)
                {
                    held = inner;
                }
                // A reference, a `NonNull` or a `Shared` may stand for a raw pointer.
                let is_pointer = |ty: &Ty| ["loc", "option loc"].contains(&self.sort(ty).as_str());
                if held != given
                    && !(is_pointer(&held) && is_pointer(&given))
                    && !(held.int().is_some() && given.int().is_some())
                {
                    return mismatch(&held);
                }
                Ok(self.stored(
                    &held,
                    self.owned_address(&spot, site)?,
                    &share,
                    self.encode(&given, &value, site)?,
                ))
            })
        })
    }

    /// The parts of a tuple as terms; a predicate among them becomes a function.
    fn arguments(
        &self,
        frame: &Frame,
        environment: Environment,
        tuple: &Expr,
        then: super::value::Then<Vec<Coq>>,
    ) -> Result<Coq> {
        let ExprKind::Tuple(all) = &tuple.kind else { return then(environment, Vec::new()) };
        let predicate = |expr: &'_ Expr| match &expr.kind {
            ExprKind::Call(id, _, body)
                if self.logic_name(*id) == Some("predicate")
                    && let ExprKind::Block(block) = &body[0].kind =>
            {
                Some(block.clone())
            }
            _ => None,
        };
        let plain: Vec<&Expr> = all.iter().filter(|expr| predicate(expr).is_none()).collect();
        self.values(frame, environment, &plain, &|environment, values| {
            let mut values = values.into_iter();
            let each = |expr: &Expr| match predicate(expr) {
                None => self.term(
                    &self.type_in(frame, &expr.ty),
                    &values.next().unwrap_or_else(Value::unit),
                    expr.site,
                ),
                Some(block) => self.locally(|| {
                    let mut inside = environment.clone();
                    let (binders, _) =
                        self.introduce(frame, &mut inside, &block.statements, "parameter")?;
                    let body = block
                        .tail
                        .as_ref()
                        .map_or(Ok(Coq::truth(true)), |tail| self.assertion(frame, inside, tail))?;
                    Ok(Coq::bind("λ", binders, Coq::new(super::coq::Form::Assertion, [body])))
                }),
            };
            let terms = all.iter().map(each).collect::<Result<_>>()?;
            then(environment, terms)
        })
    }

    /// It takes the layouts of the annotated item first.
    fn defined_in_coq(
        &self,
        frame: &Frame,
        environment: Environment,
        operands: &[Expr],
        site: Site,
    ) -> Result<Coq> {
        let text = |index: usize| {
            if let ExprKind::Text(text) = &operands[index].kind {
                text.split('.').map(ascii).collect::<Vec<_>>().join(".")
            } else {
                String::new()
            }
        };
        let module = format!(
            "hocap.proofs.{}.{}",
            self.program.crate_name(self.program[frame.def].krate),
            text(0)
        );
        self.mentions.borrow_mut().modules.push((module, site));
        self.arguments(frame, environment, &operands[2], &|_, arguments| {
            Ok(Coq::apply(
                format!("{}.{}", text(0), text(1)),
                [self.layouts(&frame.args), arguments].concat(),
            ))
        })
    }

    /// The invariant that is known of the value that `owner` points to.
    fn instance(&self, environment: &Environment, owner: &Value, site: Site) -> Result<Instance> {
        let unknown = || {
            refuse(
                site,
                "the ghost state of a value whose invariant is not known",
                "take it as a parameter by reference, or make it a field under `valid`",
            )
        };
        let Value::Reference(spot) = owner else { return unknown() };
        let address = self.address(spot, site)?;
        let found =
            environment.instances.iter().find(|it| it.ty == spot.ty && it.address == address);
        found.cloned().or_else(|| self.part(environment, spot)).map_or_else(unknown, Ok)
    }

    pub fn field_name(&self, instance: &Instance, method: DefId) -> Coq {
        Coq::apply(self.ghost_field(method), [instance.names.clone()])
    }

    pub fn ghost_name(
        &self,
        environment: &Environment,
        method: DefId,
        owner: &Value,
        site: Site,
    ) -> Result<Coq> {
        match self.program[method].role {
            Some(Role::Name) => {
                Ok(self.field_name(&self.instance(environment, owner, site)?, method))
            }
            Some(Role::Variable | Role::State) => {
                refuse(site, "a ghost variable as a value", "own it: `points_to(name, value)`")
            }
            _ => refuse(
                site,
                "a token or a predicate inside an expression",
                "it is an assertion: join it with `&&` and `||`, or put it in a branch",
            ),
        }
    }

    fn declared(
        &self,
        frame: &Frame,
        environment: &Environment,
        (method, role): (DefId, Role),
        owner: &Value,
        arguments: Vec<Coq>,
        site: Site,
    ) -> Result<Coq> {
        let (program, instance) = (self.program, self.instance(environment, owner, site)?);
        let resources = self.resources(&instance.ty);
        if role == Role::Token {
            return Ok(Coq::apply("token", [self.field_name(&instance, method)]));
        } else if instance.resources.len() != resources.len()
            || !matches!(role, Role::Resource | Role::Predicate)
        {
            return refuse(
                site,
                format_args!("`{}` as an assertion here", declared_name(program, method)),
                "use a token, a resource or a predicate of `self` or of a parameter",
            );
        } else if let Some(position) = resources.iter().position(|resource| *resource == method) {
            return Ok(Coq::apply(instance.resources[position].text(), arguments));
        }
        if program[frame.def].role == Some(Role::Predicate)
            && program[frame.def].parent == program[method].parent
            && method >= frame.def
        {
            let is_smaller = arguments
                .iter()
                .any(|argument| environment.tails.iter().any(|(rest, _)| rest == argument));
            if method > frame.def || !is_smaller {
                return refuse(
                    site,
                    "this call of a predicate",
                    "a predicate may call earlier ones, and itself on the `rest` of a `split_first`",
                );
            }
        }
        let context = match self.is_detached(method) {
            true => [self.layouts(&instance.ty.args), instance.resources].concat(),
            false => self.context(&instance),
        };
        Ok(Coq::apply(self.ghost_field(method), [context, arguments].concat()))
    }
}
