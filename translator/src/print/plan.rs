//! A function's plan: the shape of its body, with a label for each Rust statement.

use std::collections::BTreeSet;

use super::{Doc, quoted, render};
use crate::heaplang::{Definition, Form, Term, Var};
use crate::link::naming;
use crate::link::naming::ascii;
use crate::text::Site;

pub struct Plan<'a> {
    definition: &'a Definition,
    /// By mark.
    labels: Vec<String>,
}

impl<'a> Plan<'a> {
    pub fn new(definition: &'a Definition) -> Self {
        let mut order: Vec<usize> = (0..definition.marks.len()).collect();
        order.sort_by_key(|mark| definition.marks[*mark].site.order());
        let (mut labels, mut taken) =
            (vec![String::new(); order.len()], BTreeSet::from(["start".to_string()]));
        for mark in order {
            labels[mark] =
                naming::unique(&ascii(&definition.marks[mark].name), &mut taken).replace('\'', "_");
        }
        Self { definition, labels }
    }

    /// The labels that the plan uses, in the order of the source.
    pub fn statements(&self) -> Vec<(String, Site)> {
        let mut used = BTreeSet::new();
        self.definition.body.each(&mut |term| {
            used.extend(if let Form::At(mark) = term.form { Some(mark) } else { None })
        });
        let mut all: Vec<(String, Site)> = used
            .into_iter()
            .map(|mark| (self.labels[mark].clone(), self.definition.marks[mark].site))
            .collect();
        all.sort_by_key(|(_, site)| site.order());
        all
    }

    pub fn define(&self, name: &str) -> String {
        render(
            &Doc::text(format!("Definition {name}'plan : plan :="))
                .append(Doc::line().append(self.of(&self.definition.body, "start")).nest(2))
                .append(".")
                .group(),
        )
    }

    fn name(&self, var: Var) -> String {
        quoted(self.definition.names[var.0].as_deref().unwrap_or("loop"))
    }

    fn of(&self, term: &Term, label: &str) -> Doc {
        let part =
            |index: usize| Doc::text("(").append(self.of(&term.parts[index], label)).append(")");
        let node = |head: String, parts: Vec<Doc>| {
            Doc::text(head)
                .append(Doc::concat(parts.into_iter().map(|part| Doc::line().append(part))))
                .group()
        };
        match &term.form {
            Form::At(mark) => self.of(&term.parts[0], &self.labels[*mark]),
            Form::Let(var) if matches!(term.parts[0].form, Form::Lambda(_)) => {
                let body =
                    Doc::text("(").append(self.of(&term.parts[0].parts[0], label)).append(")");
                node(format!("Pblock {}", self.name(*var)), vec![body, part(1)])
            }
            Form::Let(_) => {
                Doc::text("Plet ").append(part(0).nest(2)).append(Doc::line()).append(part(1))
            }
            Form::If | Form::Match { .. } => {
                node(format!("Pbranch {}", quoted(label)), vec![part(1).nest(1), part(2)])
            }
            Form::Loop(name, _) => {
                node(format!("Ploop {} {}", self.name(*name), quoted(label)), vec![part(0)])
            }
            Form::Jump(name) => Doc::text(format!("Pjump {} {}", self.name(*name), quoted(label))),
            _ => Doc::text(format!("Ptail {}", quoted(label))),
        }
    }
}
