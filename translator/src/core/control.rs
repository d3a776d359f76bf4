//! Blocks, branches, loops and jumps, with the scopes that rustc gives their temporaries.

use super::builder::{Builder, Destination, Exit};
use super::place::{Extension, extends};
use super::{Constant, Local, Statement};
use crate::infer::{self, Expr, ExprKind, Let};
use crate::text::Site;
use crate::types::Ty;

fn binds(condition: &Expr) -> bool {
    match &condition.kind {
        ExprKind::Let(..) => true,
        ExprKind::AndAlso(left, right) => binds(left) || binds(right),
        _ => false,
    }
}

impl Builder<'_> {
    pub fn control(&mut self, expr: &Expr, ty: Ty, extension: Extension) -> Local {
        if let ExprKind::Block(block) = &expr.kind
            && block.label.is_none()
        {
            let outer = self.frame().is_constant;
            self.frame_mut().is_constant |= block.is_const;
            let value = self.statements(block, expr.site, extension);
            self.frame_mut().is_constant = outer;
            return value;
        }
        let result = self.operand(ty);
        let finish = |this: &mut Self, branch: &Expr| {
            let value = this.complete_value(branch, extension);
            this.store_in(result, value);
        };
        let answer = |this: &mut Self, value: bool| {
            let value = this.constant(Ty::bool(), Constant::Bool(value));
            this.store_in(result, value);
        };
        match &expr.kind {
            ExprKind::Block(block) => self.block(|this, exit| {
                this.frame_mut()
                    .destinations
                    .insert(block.label, Destination { exit, result, again: None });
                let value = this.statements(block, expr.site, extension);
                this.store_in(result, value);
            }),
            ExprKind::AndAlso(left, right) => {
                let left = self.complete_value(left, None);
                self.branch(left, |this| finish(this, right), |this| answer(this, false));
            }
            ExprKind::OrElse(left, right) => {
                let left = self.complete_value(left, None);
                self.branch(left, |this| answer(this, true), |this| finish(this, right));
            }
            ExprKind::If(test, then, otherwise) if binds(test) => self.block(|this, done| {
                this.block(|this, failed| {
                    // Since edition 2024 the temporaries of an `if let` end before the `else`.
                    this.scoped(this.edition(expr.site) >= 2024, |this| {
                        this.condition(test, failed);
                        finish(this, then);
                    });
                    this.jump(done);
                });
                finish(this, otherwise);
            }),
            ExprKind::If(test, then, otherwise) => {
                let test = self.complete_value(test, None);
                self.branch(test, |this| finish(this, then), |this| finish(this, otherwise));
            }
            ExprKind::Match(subject, arms) => {
                let subject = self.place(subject);
                self.arms(&subject, arms, finish);
            }
            ExprKind::Loop(label, body) => self.block(|this, exit| {
                let name = this.new_exit().label;
                let round = this.nested(|this| {
                    this.block(|this, again| {
                        this.frame_mut()
                            .destinations
                            .insert(Some(*label), Destination { exit, result, again: Some(again) });
                        this.discard(body);
                    });
                });
                this.emit(Statement::Loop(name, round));
            }),
            ExprKind::Break(label, value) => self.leave(Some(*label), value),
            ExprKind::Return(value) => self.leave(None, value),
            ExprKind::Continue(label) => {
                match self.frame().destinations.get(&Some(*label)).and_then(|it| it.again) {
                    Some(again) => self.jump(again),
                    None => return self.refuse("this `continue`", "run `cargo check`"),
                }
            }
            ExprKind::Panic => self.emit(Statement::Panic),
            _ => return self.refuse("a `let` here", "use it in the condition of an `if`"),
        }
        result
    }

    fn leave(&mut self, label: Option<infer::Label>, value: &Expr) {
        let value = self.value(value);
        if let Some(Destination { exit, result, .. }) = self.frame().destinations.get(&label) {
            let exit = *exit;
            self.store_in(*result, value);
            self.jump(exit);
        } else {
            self.refuse("this jump", "run `cargo check`");
        }
    }

    /// Goes on, with the condition's variables bound in the innermost scope, or jumps to `failed`.
    pub fn condition(&mut self, test: &Expr, failed: Exit) {
        match &test.kind {
            ExprKind::Let(pattern, subject) => {
                let subject = self.place(subject);
                // Unlike a `match`, this makes a closure capture all of the subject.
                if self.finds_captures {
                    self.copy(&subject);
                }
                self.declare(pattern, self.scopes.len() - 1);
                self.matches(&subject, pattern, None, Some(failed));
            }
            ExprKind::AndAlso(left, right) if binds(test) => {
                self.condition(left, failed);
                self.condition(right, failed);
            }
            _ => {
                let holds = self.complete_value(test, None);
                self.branch(holds, |_| {}, |this| this.jump(failed));
            }
        }
    }

    fn discard(&mut self, expr: &Expr) {
        self.scoped(true, |this| {
            let value = this.value(expr);
            this.hold(value);
        });
    }

    fn statements(&mut self, block: &infer::Block, site: Site, extension: Extension) -> Local {
        self.scoped(false, |this| {
            for statement in &block.statements {
                match statement {
                    infer::Statement::Let(it) => match &it.mark {
                        Some(name) => this.marked(name, it.pattern.site, |this| this.define(it)),
                        None => this.define(it),
                    },
                    infer::Statement::Expr(expr) => match &expr.kind {
                        ExprKind::Marked(name, inner) => {
                            this.marked(name, expr.site, |this| this.discard(inner))
                        }
                        _ => this.discard(expr),
                    },
                }
            }
            match &block.tail {
                // Since edition 2024 the temporaries of the last expression end before the block's variables.
                Some(tail) => this
                    .scoped(this.edition(site) >= 2024, |this| this.value_within(tail, extension)),
                None => this.unit(),
            }
        })
    }

    fn define(&mut self, statement: &Let) {
        let (block, pattern) = (self.scopes.len() - 1, &statement.pattern);
        let Some(value) = &statement.value else { return self.declare(pattern, block) };
        let initialise = |this: &mut Self, failed: Option<Exit>| {
            this.scoped(true, |this| {
                if let Some(variable) = pattern.simple() {
                    let value = this.value_within(value, Some(block));
                    this.declare(pattern, block);
                    let place = this.variable_place(variable);
                    return this.store(place, value);
                }
                let [lives, inner] =
                    [extends(pattern), !value.is_place()].map(|holds| holds.then_some(block));
                let subject = this.place_within(value, lives, inner);
                this.declare(pattern, block);
                this.matches(&subject, pattern, None, failed);
            });
        };
        let Some(otherwise) = &statement.otherwise else { return initialise(self, None) };
        self.block(|this, done| {
            let before = this.scopes[block].locals.len();
            this.block(|this, failed| {
                initialise(this, Some(failed));
                this.jump(done);
            });
            // Even the extended temporaries end before the `else`.
            let added = this.scopes[block].locals.split_off(before);
            added.iter().rev().for_each(|local| this.end(*local));
            this.discard(otherwise);
            this.emit(Statement::Panic);
            this.scopes[block].locals.extend(added);
        });
    }
}
