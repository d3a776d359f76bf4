//! Blocks, branches, loops and jumps.

use crate::generator::{Exit, Generator};
use crate::scope::Access;
use crate::types::{Int, Ty};

impl Generator {
    /// Without a type it has no last expression.
    pub fn block(&mut self, ty: Option<&Ty>) -> String {
        self.scoped(|this| {
            let count = this.random.below(2) + usize::from(ty.is_none());
            let statements: String = (0..count).map(|_| this.statement()).collect();
            format!("{{\n{statements}{}}}", ty.map(|ty| this.expr(ty)).unwrap_or_default())
        })
    }

    pub fn control(&mut self, ty: &Ty) -> String {
        let label = self.name("'l");
        let text = match self.random.below(9) {
            0 | 1 => self.block(Some(ty)),
            2 => {
                let exit = Exit::Block(label.clone(), ty.clone());
                format!("{label}: {}", self.with_exit(exit, |this| this.block(Some(ty))))
            }
            3 => {
                let (test, jump) = (self.expr(&Ty::Bool), self.jump());
                format!("if {test} {{ {jump} }} else {}", self.block(Some(ty)))
            }
            4 => self.with_exit(Exit::Block(label.clone(), ty.clone()), |this| {
                let body = this.scoped(|this| this.statement());
                format!("{label}: loop {{\n{{ {body} }} break {}; }}", this.expr(ty))
            }),
            _ => self.branches(Some(ty)),
        };
        format!("({text})")
    }

    pub fn jump(&mut self) -> String {
        // The inner of two, because a `return` skips so much.
        let count = self.exits.len();
        let exit = self.exits[self.random.below(count).max(self.random.below(count))].clone();
        self.scoped(|this| match exit {
            Exit::Return(ty) => format!("return {}", this.expr(&ty)),
            Exit::Block(label, ty) => format!("break {label} {}", this.expr(&ty)),
            Exit::Loop(label) => format!("{} {label}", this.random.pick(&["break", "continue"])),
        })
    }

    /// Gives `build` something to match on, its type, and how patterns bind.
    pub fn subject<T>(&mut self, build: impl FnOnce(&mut Self, String, &Ty, Access) -> T) -> T {
        let access = self.random.pick(&[Access::Read, Access::Write, Access::Move, Access::Move]);
        let prefix = match access {
            Access::Read => "&",
            Access::Write => "&mut ",
            _ => "",
        };
        if self.random.chance(65)
            && let Some(place) = self.place(access, |it| !it.patterns().is_empty())
        {
            let text = format!("{prefix}{}", place.text);
            if access == Access::Move {
                self.consume(&place);
                return build(self, text, &place.ty, access);
            }
            return self.borrowing(&place, access, |this| build(this, text, &place.ty, access));
        }
        let ty = if self.random.chance(30) { self.ty().optional() } else { self.ty() };
        let text = format!("{prefix}{}", self.value(&ty));
        build(self, text, &ty, access)
    }

    pub fn branches(&mut self, ty: Option<&Ty>) -> String {
        match self.random.below(5) {
            0 => format!("if {} {} else {}", self.expr(&Ty::Bool), self.block(ty), self.block(ty)),
            1 | 2 => {
                let then = self.scoped(|this| this.if_let(ty));
                format!("if {then} else {}", self.block(ty))
            }
            _ => self.subject(|this, subject, subject_ty, access| {
                let arm = |this: &mut Self| {
                    let (head, seen) = (this.arm(subject_ty, access), this.observation());
                    match ty {
                        Some(ty) if this.random.chance(50) => {
                            format!("{head} => {},\n", this.expr(ty))
                        }
                        _ => format!("{head} => {{ {seen} {} }}\n", this.block(ty)),
                    }
                };
                let arms: String = (0..=this.random.below(2)).map(|_| this.scoped(arm)).collect();
                format!("match {subject} {{\n{arms}_ => {} }}", this.block(ty))
            }),
        }
    }

    /// What follows the `if`, up to the `else`.
    fn if_let(&mut self, ty: Option<&Ty>) -> String {
        self.subject(|this, subject, subject_ty, access| {
            let test = format!("let {} = {subject}", this.pattern(subject_ty, access));
            match this.random.below(if this.edition >= 2024 { 5 } else { 1 }) {
                1 => format!("{test} && {}", this.if_let(ty)),
                2 => format!("{test} && {} {}", this.expr(&Ty::Bool), this.block(ty)),
                _ => format!("{test} {}", this.block(ty)),
            }
        })
    }

    /// At most three rounds. Nothing from outside is moved in it.
    pub fn repetition(&mut self) -> String {
        let (label, rounds) = (self.name("'l"), self.name("rounds"));
        let body = |this: &mut Self| {
            this.with_exit(Exit::Loop(label.clone()), |this| {
                format!("{{ {}{} }}\n", this.observation(), this.block(None))
            })
        };
        let (start, count) = (format!("let mut {rounds} = 0;\n{label}:"), format!("{rounds} += 1"));
        self.limited(0..self.variables.len(), Access::Write, |this| {
            this.scoped(|this| match this.random.below(6) {
                0 => {
                    let test = this.expr(&Ty::Bool);
                    format!("{start} while ({{ {count}; {rounds} < 3 }}) && {test} {}", body(this))
                }
                1 => {
                    let body = body(this);
                    format!("{start} loop {{ {count}; if {rounds} > 2 {{ break; }} {body} }}\n")
                }
                2 => {
                    let ty = this.ty();
                    let (value, pattern) = (this.expr(&ty), this.pattern(&ty, Access::Move));
                    let test =
                        format!("let ({pattern}, 0..3) = ({value}, {{ {count}; {rounds} }})");
                    format!("{start} while {test} {}", body(this))
                }
                3 => {
                    let (element, length) = (this.ty(), 1 + this.random.below(3));
                    let array = this.value(&Ty::Array(Box::new(element.clone()), length));
                    let (head, access) = this.random.pick(&[
                        ("mut # in @", Access::Move),
                        ("mut # in @", Access::Move),
                        ("# in &@", Access::Read),
                        ("# in (@).iter().rev()", Access::Read),
                        ("(_, #) in (@).iter_mut().enumerate()", Access::Write),
                    ]);
                    let head = head.replace('#', &this.declare(&element, access));
                    format!("{label}: for {} {}", head.replace('@', &array), body(this))
                }
                _ => {
                    let int = Int::any(&mut this.random);
                    let range = this.random.pick(&[
                        "0..(# & 3)".into(),
                        format!("({int}::MAX - (# & 1))..={int}::MAX"),
                        "(1..=(# & 3)).rev()".into(),
                        "((# & 3)..5).step_by(2)".into(),
                    ]);
                    let range = range.replace('#', &this.expr(&Ty::Int(int)));
                    let item = this.declare(&Ty::Int(int), Access::Move);
                    format!("{label}: for mut {item} in {range} {}", body(this))
                }
            })
        })
    }
}
