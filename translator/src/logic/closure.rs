//! Closures in an annotation, such as the one that `Option::map` is given. A call evaluates the body
//! in place.

use std::rc::Rc;

use super::value::{Closure, Environment, Frame, Then};
use super::{Coq, Logic, Value, refuse};
use crate::diagnostic::Result;
use crate::infer::{Expr, ExprKind, Variable};
use crate::types::Head;

impl Logic<'_> {
    pub(super) fn closure(
        &self,
        frame: &Frame,
        environment: Environment,
        expr: &Expr,
        then: Then<Value>,
    ) -> Result<Coq> {
        let Head::Closure(id) = &expr.ty.head else {
            return refuse(frame.site(expr), "this closure", "write a `match`");
        };
        // If nothing changes a capture, it does not matter whether it is a copy.
        let (written, mut is_changed) = (&frame.body.closures[id.index], false);
        let bodies = frame.body.closures.iter().map(|it| &it.value).chain([&frame.body.value]);
        let changed: Vec<Variable> = bodies.flat_map(Expr::changed_variables).collect();
        for inside in
            frame.body.closures.iter().filter(|it| it.first_variable >= written.first_variable)
        {
            inside.value.each(|part| {
                is_changed |= matches!(part.kind, ExprKind::Variable(variable)
                    if variable < written.first_variable && changed.contains(&variable));
            });
        }
        if is_changed {
            let what = "a closure that captures a variable that changes";
            return refuse(frame.site(expr), what, "copy its value with `let` first");
        }
        let variables = environment.variables.clone();
        let (def, args, body) = (frame.def, frame.args.clone(), frame.body.clone());
        let closure = Closure { index: id.index, def, args, body, depth: frame.depth, variables };
        then(environment, Value::Closure(Rc::new(closure)))
    }

    /// `expr` is an `Invoke`.
    pub(super) fn invoke(
        &self,
        frame: &Frame,
        environment: Environment,
        expr: &Expr,
        then: Then<Value>,
    ) -> Result<Coq> {
        let site = frame.site(expr);
        let ExprKind::Invoke(callee, operands) = &expr.kind else { return self.undefined(site) };
        let all: Vec<&Expr> = [&**callee].into_iter().chain(operands).collect();
        self.values(frame, environment, &all, &|environment, values| {
            let ty = self.type_in(frame, &callee.ty);
            let Value::Closure(closure) = self.peel(&environment, &ty, values[0].clone(), site)?
            else {
                return refuse(site, "a function as a value", "write a closure that calls it");
            };
            let callers = environment.variables.clone();
            let returns = |environment, value| {
                then(Environment { variables: callers.clone(), ..environment }, value)
            };
            let inner = Frame {
                depth: closure.depth,
                returns: Some(&returns),
                call: frame.call.filter(|_| closure.depth > 0),
                ..Frame::outermost(closure.def, closure.args.clone(), &closure.body)
            };
            let written = &closure.body.closures[closure.index];
            let inside = Environment { variables: closure.variables.clone(), ..environment };
            self.bind_all(&inner, inside, &written.parameters, &values[1..], &|environment, ()| {
                self.value(&inner, environment, &written.value, &returns)
            })
        })
    }
}
