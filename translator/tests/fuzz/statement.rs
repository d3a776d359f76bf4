//! Statements.

use crate::generator::Generator;
use crate::scope::Access;
use crate::types::Ty;

impl Generator {
    pub fn statement(&mut self) -> String {
        if !self.spend() {
            return self.observation();
        }
        let special = match self.random.below(33) {
            0..4 => self.assignment(),
            4 => self.initialisation(),
            5 | 6 => self.update(),
            7 => self.place(Access::Move, |it| !it.is_copy()).map(|place| {
                self.consume(&place);
                format!(
                    "if l.at({}, {}) {{ drop({}); }}\n",
                    self.event(),
                    self.random.chance(50),
                    place.text
                )
            }),
            8 => {
                let ty = self.ty();
                Some(format!(
                    "{}{};\n",
                    self.random.pick(&["", "let _ = ", "_ = "]),
                    self.expr(&ty)
                ))
            }
            9..13 => Some(self.branches(None) + "\n"),
            13 | 14 => Some(self.repetition()),
            15 | 16 => Some(self.stored_closure()),
            17 | 18 => self.reference(),
            19 => Some(self.let_else()),
            23 | 24 => Some(self.collection()),
            25 => Some(self.slicing()),
            26 => Some(self.static_update()),
            27 => Some(self.macro_statement()),
            20..23 if self.exits.len() > 1 => {
                Some(format!("if {} {{ {}; }}\n", self.expr(&Ty::Bool), self.jump()))
            }
            20..23 => self.random.pick_any(&self.functions).map(|function| {
                let arguments: String =
                    function.inputs.iter().map(|ty| format!(", {}", self.expr(ty))).collect();
                let name = self.declare(&function.output, Access::Move);
                format!("let mut {name} = {}(l{arguments});\n", function.name)
            }),
            _ => None,
        };
        special.unwrap_or_else(|| self.definition())
    }

    /// Logs the value of something, if there is anything.
    pub fn observation(&mut self) -> String {
        let place = self.place(Access::Read, |_| true);
        place.map(|place| format!("l.see(&{});\n", place.text)).unwrap_or_default()
    }

    fn definition(&mut self) -> String {
        let ty = self.ty();
        match self.random.below(8) {
            0 => {
                let name = self.declare(&ty, Access::Move);
                self.moved.push(self.whole(self.variables.len() - 1));
                let rest = self
                    .scoped(|this| this.statement() + &this.initialisation().unwrap_or_default());
                format!(
                    "let mut {name}: {ty};\nif l.at({}, {}) {{ {rest} }}\n",
                    self.event(),
                    self.random.chance(70)
                )
            }
            1 => {
                let value = self.value(&ty);
                let (open, close) = self.random.pick(&[("&", ""), ("{ &", " }"), ("&*&", "")]);
                format!("let {} = {open}{value}{close};\n", self.declare(&ty, Access::Read))
            }
            2..5 => {
                let value = self.value(&ty);
                format!("let {} = {value};\n", self.irrefutable(&ty))
            }
            _ => {
                let value = self.expr(&ty);
                format!("let mut {}: {ty} = {value};\n", self.declare(&ty, Access::Move))
            }
        }
    }

    fn let_else(&mut self) -> String {
        let ty = self.ty().optional();
        let (value, jump) = (self.expr(&ty), self.jump());
        let Ty::Option(inner) = &ty else { unreachable!() };
        format!("let Some({}) = ({value}) else {{ {jump} }};\n", self.pattern(inner, Access::Move))
    }

    fn assignment(&mut self) -> Option<String> {
        let place = self.place(Access::Write, |_| true)?;
        let is_destructuring = self.random.chance(15);
        let ty = match is_destructuring {
            true => Ty::Tuple(Box::new([Ty::Mark, place.ty.clone()])),
            false => place.ty.clone(),
        };
        let value = self.limited([place.variable], Access::Write, |this| this.expr(&ty));
        Some(match is_destructuring {
            true => format!("(_, {}) = {value};\n", place.text),
            false => format!("{} = {value};\n", place.text),
        })
    }

    /// Gives a value to a place that may have none.
    fn initialisation(&mut self) -> Option<String> {
        let mut places = self.moved.clone();
        // Neither it nor anything around it is locked or gone.
        places.retain(|place| {
            let is_around = |other: &crate::scope::Place| {
                other.variable == place.variable && other.path.len() < place.path.len()
            };
            self.variables[place.variable].access >= Access::Write
                && !self.moved.iter().any(is_around)
        });
        let place = self.random.pick_any(&places)?;
        self.mentions.push(place.variable);
        let value = self.limited([place.variable], Access::Write, |this| this.expr(&place.ty));
        self.moved.retain(|it| it.variable != place.variable || !it.path.starts_with(&place.path));
        Some(format!("{} = {value};\n", place.text))
    }

    fn update(&mut self) -> Option<String> {
        let place =
            self.place(Access::Write, |it| matches!(it, Ty::Int(_) | Ty::Atomic(_) | Ty::Cell(_)))?;
        match place.ty {
            Ty::Atomic(int) | Ty::Cell(int) => {
                Some(format!("l.see(&{});\n", self.shared_update(int)?))
            }
            _ => {
                let (operator, mask) = self.random.pick(&[
                    ("^", ""),
                    ("|", ""),
                    ("&", ""),
                    ("+", " & 3"),
                    ("%", " | 1"),
                    ("<<", " & 7"),
                    (">>", " & 7"),
                ]);
                let value = self.limited([place.variable], Access::Write, |it| it.expr(&place.ty));
                Some(format!("{} {operator}= {value}{mask};\n", place.text))
            }
        }
    }

    fn reference(&mut self) -> Option<String> {
        let (access, prefix) = self.random.pick(&[(Access::Read, "&"), (Access::Write, "&mut ")]);
        let place = self.place(access, |_| true)?;
        let mut target = format!("{prefix}{}", place.text);
        let body = self.borrowing(&place, access, |this| {
            // Which place it is, is known only at run time.
            let other = this.place(access, |it| *it == place.ty).unwrap_or_else(|| place.clone());
            let test = format!("l.at({}, {})", this.event(), this.random.chance(50));
            if other.text != place.text {
                target = format!("if {test} {{ {target} }} else {{ {prefix}{} }}", other.text);
            }
            this.borrowing(&other, access, |this| {
                this.scoped(|this| {
                    let name = this.declare(&place.ty, access);
                    let first = this.assignment().unwrap_or_default();
                    format!("let {name} = {target};\n{first}{}l.see(&*{name});", this.statement())
                })
            })
        });
        Some(format!("{{\n{body}\n}}\n{}", self.observation()))
    }
}
