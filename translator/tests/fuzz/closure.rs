//! Closures, and what capturing does to the variables around them.

use crate::generator::{Exit, Generator};
use crate::scope::Access;
use crate::types::Ty;

pub struct Closure {
    pub text: String,
    captures: Vec<usize>,
    /// It may move out of a capture.
    is_once: bool,
}

impl Generator {
    pub fn closure(&mut self, input: &Ty, output: &Ty) -> Closure {
        let is_move = self.random.chance(40);
        let can_capture = |variable: &usize| {
            let place = self.whole(*variable);
            let is_owned = !place.text.starts_with('(');
            let can_own = place.access == Access::Move || (is_owned && place.ty.is_copy());
            self.is_intact(&place) && (can_own || !is_move)
        };
        let hidden: Vec<usize> = (0..self.variables.len()).filter(|it| !can_capture(it)).collect();
        let (mentions, moves) = (self.mentions.len(), self.history.len());
        let exits = std::mem::replace(&mut self.exits, vec![Exit::Return(output.clone())]);
        let text = self.limited(hidden, Access::None, |this| {
            this.scoped(|this| {
                let (parameter, seen) = (this.irrefutable(input), this.observation());
                let body = this.block(Some(output));
                format!("|{parameter}: {input}| -> {output} {{ {seen}{}", &body[1..])
            })
        });
        self.exits = exits;
        let captures = self.mentions[mentions..].to_vec();
        let moved: Vec<usize> = self.history[moves..].iter().map(|it| it.variable).collect();
        for variable in if is_move { &captures } else { &moved } {
            self.consume(&self.whole(*variable));
        }
        let text = if is_move { format!("move {text}") } else { text };
        Closure { text, captures, is_once: !moved.is_empty() }
    }

    /// A closure in a variable, with other statements before and after its calls.
    pub fn stored_closure(&mut self) -> String {
        let (name, input, output) = (self.name("f"), self.ty(), self.ty());
        let Closure { text, captures, is_once } = self.closure(&input, &output);
        let uses = self.limited(captures, Access::None, |this| {
            this.scoped(|this| {
                let (before, test) = (this.statement(), this.expr(&Ty::Bool));
                let argument = this.scoped(|this| this.expr(&input));
                let call = match this.random.below(4) {
                    0 => format!("once({argument}, {name})"),
                    1 if !is_once && input.is_comparable() => {
                        format!("twice({argument}, &mut {name})")
                    }
                    _ => format!("{name}({argument})"),
                };
                let test = this.random.pick(&["", "!"]).to_string() + &test;
                format!("{before}if {test} {{ l.see(&{call}); }}\n{}", this.statement())
            })
        });
        format!("{{\nlet mut {name} = {text};\n{uses}}}\n")
    }
}
