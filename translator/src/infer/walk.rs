//! Visits every node of a typed tree.

use super::{Body, Expr, ExprKind, Pattern, PatternKind, Selector, Statement, Variable};
use crate::types::Head;

pub trait Walker {
    /// Called after the parts.
    fn expr(&mut self, expr: &mut Expr);
    fn pattern(&mut self, _pattern: &mut Pattern) {}
}

impl Expr {
    pub fn walk(&mut self, walker: &mut impl Walker) {
        use ExprKind as Kind;
        let mut parts: Vec<&mut Expr> = Vec::new();
        let mut patterns: Vec<&mut Pattern> = Vec::new();
        match &mut self.kind {
            Kind::Int(_)
            | Kind::Bool(_)
            | Kind::Text(_)
            | Kind::Variable(_)
            | Kind::Const(..)
            | Kind::Static(_)
            | Kind::Parameter(_) => {}
            Kind::Item
            | Kind::Closure
            | Kind::Continue(_)
            | Kind::Panic
            | Kind::Ghost(_)
            | Kind::Error => {}
            Kind::Tuple(all) | Kind::Array(all) | Kind::Call(_, _, all) => parts.extend(all),
            Kind::Repeat(inner)
            | Kind::Field(inner, _)
            | Kind::Deref(inner)
            | Kind::Unary(_, inner)
            | Kind::Debug(inner)
            | Kind::Cast(inner) => parts.push(inner),
            Kind::Loop(_, inner)
            | Kind::Break(_, inner)
            | Kind::Return(inner)
            | Kind::Marked(_, inner) => parts.push(inner),
            Kind::Through { pointer: inner, .. } | Kind::Borrow { place: inner, .. } => {
                parts.push(inner)
            }
            Kind::Index(a, b)
            | Kind::Binary(_, a, b)
            | Kind::AndAlso(a, b)
            | Kind::OrElse(a, b) => parts.extend([&mut **a, b]),
            Kind::Assign(a, b) | Kind::Update(_, a, b) | Kind::After(a, b) => {
                parts.extend([&mut **a, b])
            }
            Kind::Part { whole, selector: Selector::Key(key), .. } => {
                parts.extend([&mut **whole, key])
            }
            Kind::Part { whole, selector: Selector::Member(_), .. } => parts.push(whole),
            Kind::If(a, b, c) => parts.extend([&mut **a, b, c]),
            Kind::Invoke(callee, arguments) => {
                parts.extend(std::iter::once(&mut **callee).chain(arguments))
            }
            Kind::Construct { fields, rest, .. } => {
                parts.extend(fields.iter_mut().map(|(_, field)| field).chain(rest.as_deref_mut()))
            }
            Kind::Let(pattern, value) => {
                patterns.push(pattern);
                parts.push(value);
            }
            Kind::Match(subject, arms) => {
                parts.push(subject);
                for arm in arms {
                    patterns.push(&mut arm.pattern);
                    parts.extend(arm.guard.iter_mut().chain([&mut arm.body]));
                }
            }
            Kind::Block(block) => {
                for statement in &mut block.statements {
                    match statement {
                        Statement::Expr(expr) => parts.push(expr),
                        Statement::Let(it) => {
                            patterns.push(&mut it.pattern);
                            parts.extend(it.value.iter_mut().chain(&mut it.otherwise));
                        }
                    }
                }
                parts.extend(&mut block.tail);
            }
        }
        parts.into_iter().for_each(|part| part.walk(walker));
        patterns.into_iter().for_each(|pattern| pattern.walk(walker));
        walker.expr(self);
    }

    /// Calls `visit` on every expression in this one.
    pub fn each(&self, visit: impl FnMut(&Expr)) {
        struct Each<F>(F);
        impl<F: FnMut(&Expr)> Walker for Each<F> {
            fn expr(&mut self, expr: &mut Expr) {
                self.0(expr);
            }
        }
        self.clone().walk(&mut Each(visit));
    }
}

impl Expr {
    /// The parts that it takes the values of, as against those that it uses in place.
    pub fn values(&self) -> Vec<&Expr> {
        use ExprKind as Kind;
        match &self.kind {
            Kind::Tuple(all) | Kind::Array(all) | Kind::Call(_, _, all) | Kind::Invoke(_, all) => {
                all.iter().collect()
            }
            Kind::Construct { fields, .. } => fields.iter().map(|(_, field)| field).collect(),
            Kind::Repeat(value)
            | Kind::Unary(_, value)
            | Kind::Cast(value)
            | Kind::Break(_, value)
            | Kind::Return(value)
            | Kind::Marked(_, value)
            | Kind::Index(_, value)
            | Kind::Part { selector: Selector::Key(value), .. }
            | Kind::Assign(_, value)
            | Kind::Update(_, _, value) => vec![value],
            Kind::Binary(_, a, b) | Kind::AndAlso(a, b) | Kind::OrElse(a, b) => vec![a, b],
            Kind::If(a, b, c) => vec![a, b, c],
            Kind::Match(_, arms) => arms.iter().map(|arm| &arm.body).collect(),
            Kind::Block(block) => {
                let bound = block.statements.iter().filter_map(|statement| match statement {
                    Statement::Let(it) => it.pattern.simple().and(it.value.as_ref()),
                    Statement::Expr(_) => None,
                });
                bound.chain(&block.tail).collect()
            }
            _ => Vec::new(),
        }
    }
}

impl Body {
    /// The variables from outside that a closure names, in the order in which rustc meets them.
    pub fn mentioned_by(&self, closure: usize) -> Vec<Variable> {
        struct RightFirst;
        impl Walker for RightFirst {
            fn expr(&mut self, expr: &mut Expr) {
                if let ExprKind::Assign(left, right) | ExprKind::Update(_, left, right) =
                    &mut expr.kind
                {
                    std::mem::swap(left, right);
                }
            }
        }
        let (closure, mut all) = (&self.closures[closure], Vec::new());
        let mut value = closure.value.clone();
        value.walk(&mut RightFirst);
        value.each(|part| match (&part.kind, &part.ty.head) {
            (ExprKind::Variable(variable), _) => all.push(*variable),
            (ExprKind::Closure, Head::Closure(inner)) => all.extend(self.mentioned_by(inner.index)),
            _ => {}
        });
        all.retain(|variable| *variable < closure.first_variable);
        all
    }

    /// Calls `visit` on every expression that runs, those of its closures included.
    pub fn each(&self, mut visit: impl FnMut(&Expr)) {
        self.value.each(&mut visit);
        self.closures.iter().for_each(|closure| closure.value.each(&mut visit));
    }

    pub fn each_pattern(&self, visit: impl FnMut(&Pattern)) {
        struct Each<F>(F);
        impl<F: FnMut(&Pattern)> Walker for Each<F> {
            fn expr(&mut self, _: &mut Expr) {}

            fn pattern(&mut self, pattern: &mut Pattern) {
                self.0(pattern);
            }
        }
        let mut walker = Each(visit);
        let closures = self.closures.iter().map(|closure| (&closure.parameters, &closure.value));
        for (parameters, value) in closures.chain([(&self.parameters, &self.value)]) {
            parameters.iter().for_each(|parameter| parameter.clone().walk(&mut walker));
            value.clone().walk(&mut walker);
        }
    }
}

impl Pattern {
    pub fn walk(&mut self, walker: &mut impl Walker) {
        match &mut self.kind {
            PatternKind::Wild | PatternKind::Bind { inner: None, .. } => {}
            PatternKind::Bind { inner: Some(inner), .. } | PatternKind::Deref(inner) => {
                inner.walk(walker)
            }
            PatternKind::Fields { fields, .. } | PatternKind::Elements(fields) => {
                fields.iter_mut().for_each(|(_, field)| field.walk(walker))
            }
            PatternKind::Compare(tests) => {
                tests.iter_mut().for_each(|(_, value)| value.walk(walker))
            }
            PatternKind::Or(parts) | PatternKind::Sequence { parts, .. } => {
                parts.iter_mut().for_each(|part| part.walk(walker))
            }
        }
        walker.pattern(self);
    }
}
