//! Blocks and their statements, each with the mark by which a proof names it.

use std::rc::Rc;

use syn::Stmt;

use super::{Block, Choice, Expr, ExprKind, Inference, Let, Statement, effect};
use crate::resolve::{Expanded, Namespace, Resolution, ScopeId, name};
use crate::source::lead;
use crate::types::{Head, Ty};

/// A word for what a statement does.
fn summary(syntax: &syn::Expr) -> String {
    use syn::Expr as Syntax;
    let last =
        |path: &syn::Path| path.segments.last().map(|last| name(&last.ident)).unwrap_or_default();
    match syntax {
        Syntax::MethodCall(it) => name(&it.method),
        Syntax::Call(it) => summary(&it.func),
        Syntax::Path(it) => last(&it.path),
        Syntax::Macro(it) => last(&it.mac.path),
        Syntax::Field(it) => super::expr::member_name(&it.member),
        Syntax::Unary(it) => summary(&it.expr),
        Syntax::Index(it) => summary(&it.expr),
        Syntax::Try(it) => summary(&it.expr),
        Syntax::Assign(it) => format!("set_{}", summary(&it.left)),
        Syntax::Binary(it) if super::BinaryOp::from_syntax(&it.op).is_none() => {
            format!("update_{}", summary(&it.left))
        }
        Syntax::If(_) => "if".into(),
        Syntax::Match(_) => "match".into(),
        Syntax::Loop(_) => "loop".into(),
        Syntax::While(_) => "while".into(),
        Syntax::ForLoop(_) => "for".into(),
        Syntax::Return(_) => "return".into(),
        Syntax::Break(_) => "break".into(),
        Syntax::Continue(_) => "continue".into(),
        _ => "value".into(),
    }
}

impl Inference<'_> {
    pub(super) fn marked(&self, syntax: &syn::Expr, expr: Expr) -> Expr {
        if matches!(expr.kind, ExprKind::Block(_))
            && matches!(syntax, syn::Expr::Block(_) | syn::Expr::Unsafe(_))
        {
            return expr;
        }
        Expr {
            ty: expr.ty.clone(),
            site: self.at(lead::expr(syntax)),
            kind: ExprKind::Marked(summary(syntax).into(), Box::new(expr)),
        }
    }

    pub(super) fn block(
        &mut self,
        syntax: &syn::Block,
        label: Option<&syn::Label>,
        expected: Option<&Ty>,
    ) -> Expr {
        self.block_of(syntax, &syntax.stmts, label, expected)
    }

    pub(super) fn block_of(
        &mut self,
        syntax: &syn::Block,
        statements: &[Stmt],
        label: Option<&syn::Label>,
        expected: Option<&Ty>,
    ) -> Expr {
        let site = self.at(syntax.brace_token.span.open());
        let (outer_scope, diverged) = (self.scope, std::mem::take(&mut self.diverges));
        self.scope = self.program.block_scope(syntax).unwrap_or(outer_scope);
        let mut ty = self.meeting_type(expected);
        let label = label.map(|label| self.enter(Some(label), false, ty.clone()));
        let mut block = Block { label, is_const: false, statements: Vec::new(), tail: None };
        let statements = self.spliced(statements);
        self.scoped(|this| {
            this.hide_variables(&statements, outer_scope);
            for (index, statement) in statements.iter().enumerate() {
                let is_last = index + 1 == statements.len();
                let as_expression;
                let (expr, is_closed) = match statement {
                    Stmt::Item(syn::Item::Macro(syn::ItemMacro { ident: Some(it), .. })) => {
                        this.note_macro(this.at(it.span()));
                        continue;
                    }
                    Stmt::Item(_) => continue,
                    Stmt::Expr(syn::Expr::Verbatim(it), _) if it.is_empty() => continue,
                    Stmt::Local(local) => {
                        block.statements.push(this.local(local));
                        continue;
                    }
                    Stmt::Expr(expr, semicolon) => (expr, semicolon.is_some()),
                    Stmt::Macro(it) => {
                        as_expression = syn::Expr::Macro(syn::ExprMacro {
                            attrs: Vec::new(),
                            mac: it.mac.clone(),
                        });
                        (&as_expression, it.semi_token.is_some())
                    }
                };
                if is_last && !is_closed {
                    // A type that is still open may have bounds that a closure needs.
                    let tail = if expected.is_some_and(|ty| this.solver.table.is_open(ty)) {
                        let tail = this.expr(expr, expected);
                        this.coerce(tail, &ty)
                    } else {
                        this.argument(expr, expected, &ty)
                    };
                    block.tail = Some(this.marked(expr, tail));
                } else {
                    let value = if is_closed {
                        this.expr(expr, None)
                    } else {
                        this.coerced(expr, &Ty::unit())
                    };
                    block.statements.push(effect(this.marked(expr, value)));
                }
            }
        });
        let is_left = label.is_some() && self.exit();
        if block.tail.is_none() && !self.diverges {
            self.equate(&Ty::unit(), &ty, site);
        } else if !is_left
            && block
                .tail
                .as_ref()
                .is_none_or(|tail| self.solver.table.shallow(&tail.ty).head == Head::Never)
        {
            ty = Head::Never.into();
        }
        (self.scope, self.diverges) = (outer_scope, diverged || (self.diverges && !is_left));
        Expr { kind: ExprKind::Block(Box::new(block)), ty, site }
    }

    /// With what each macro among them expands to in its place.
    pub(super) fn spliced<'s>(&self, statements: &'s [Stmt]) -> Vec<&'s Stmt> {
        let each = |statement: &'s Stmt| match statement {
            Stmt::Macro(it)
                if let Some(Ok(Expanded::Statements(inner, ..))) = self.expansion(&it.mac) =>
            {
                self.spliced(inner)
            }
            _ => vec![statement],
        };
        statements.iter().flat_map(each).collect()
    }

    /// An item of a block hides an outer variable of its name.
    fn hide_variables(&mut self, statements: &[&Stmt], outer: ScopeId) {
        let Some(Stmt::Item(item)) =
            statements.iter().find(|statement| matches!(statement, Stmt::Item(_)))
        else {
            return;
        };
        if self.scope == outer {
            return self.errors.push(self.unsupported(
                item,
                "an item inside a macro's arguments",
                "move it out",
            ));
        }
        let value = |scope, name: &str| self.program.lookup(scope, name, Namespace::Value);
        let is_hidden = |name: &str| {
            matches!(value(self.scope, name), Some(Resolution::Def(_)))
                && value(self.scope, name) != value(outer, name)
        };
        let hidden: Vec<Rc<str>> = self
            .in_scope
            .iter()
            .map(|(name, _)| name.clone())
            .filter(|name| is_hidden(name))
            .collect();
        self.in_scope.extend(hidden.into_iter().map(|name| (name, None)));
    }

    fn local(&mut self, syntax: &syn::Local) -> Statement {
        let (written, declared) = match &syntax.pat {
            syn::Pat::Type(it) => (&*it.pat, Some(self.lower_type(&it.ty))),
            other => (other, None),
        };
        let mut value = syntax.init.as_ref().map(|init| match &declared {
            Some(ty) => self.coerced(&init.expr, ty),
            None => self.expr(&init.expr, None),
        });
        let ty = declared.or_else(|| value.as_ref().map(|value| value.ty.clone()));
        let ty = match ty.filter(|ty| self.solver.table.shallow(ty).head != Head::Never) {
            Some(ty) => ty,
            None => {
                let ty = self.fresh();
                self.diverging.extend(value.is_some().then(|| ty.clone()));
                ty
            }
        };
        let diverges = self.diverges;
        let otherwise = syntax
            .init
            .as_ref()
            .and_then(|init| init.diverge.as_ref())
            .map(|(_, otherwise)| self.expr(otherwise, None));
        self.diverges = diverges;
        let (mut pattern, mutates) = self.pattern(written, &ty);
        value.iter_mut().filter(|_| mutates).for_each(Expr::use_mutably);
        pattern.site = self.at(syntax.let_token.span);
        for variable in pattern.variables() {
            self.choose(Choice::Variable { semicolon: syntax.semi_token.span, variable });
        }
        let first = pattern
            .variables()
            .first()
            .and_then(|variable| self.variables[variable.0].name.clone());
        let mark = first.map_or("let".into(), |first| format!("let_{first}").into());
        Statement::Let(Box::new(Let { pattern, value, otherwise, mark: Some(mark) }))
    }
}
