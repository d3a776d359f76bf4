//! HeapLang as Coq text.

mod layout;
mod plan;
mod term;

use std::collections::BTreeSet;

use pretty::RcDoc;

pub use layout::{Layouts, bare, number};
pub use plan::Plan;

use crate::core::Target;
use crate::link::naming::Naming;
use crate::link::{self, Linked};
use crate::resolve::DefId;
use crate::types::Ty;

pub type Doc = RcDoc<'static>;

const WIDTH: usize = 100;

pub fn render(doc: &Doc) -> String {
    doc.pretty(WIDTH).to_string()
}

/// A Coq string. Its content stays text whatever it is.
pub fn quoted(text: &str) -> String {
    format!("\"{}\"", text.replace('"', "\"\""))
}

/// A Coq comment. Coq reads quotes and comment brackets inside one.
pub fn comment(text: &str) -> String {
    let text = text
        .replace("(*", "( *")
        .replace("*)", "* )")
        .replace('"', "''")
        .replace(char::is_control, " ");
    format!("(* {text} *)")
}

/// `name arguments`, in brackets if there are any.
pub fn applied(name: &str, arguments: &[String]) -> String {
    if arguments.is_empty() { name.into() } else { format!("({name} {})", arguments.join(" ")) }
}

pub struct Printer<'a> {
    pub linked: &'a Linked<'a>,
    pub naming: &'a Naming<'a>,
}

impl<'a> Printer<'a> {
    pub fn layouts(&self, owner: DefId) -> Layouts<'a> {
        Layouts::new(self.linked.program, self.naming, owner)
    }

    /// ` (T : layout) ..`: what the function takes from Coq.
    pub fn binders(&self, target: &Target) -> String {
        let associated = self.linked.entries[target]
            .layouts
            .iter()
            .map(|ty| format!(" ({} : layout)", self.naming.projection(ty, target.owner())));
        self.layouts(target.owner()).binders() + &associated.collect::<String>()
    }

    /// What a recursive function calls itself. None of its variables may hide that.
    fn own_name(&self, target: &Target) -> String {
        let name = self.naming.target(target);
        let definition = self.linked.entries[target].definition.as_ref();
        let is_taken = definition.is_some_and(|it| it.names.contains(&Some(name.clone())));
        quoted(&if is_taken { format!("{name}'self") } else { name })
    }

    /// The definitions of a function, or of functions that call each other.
    pub fn group(&self, group: &[Target]) -> String {
        let define = |name: &str, binders: &str, head: Doc, body: Doc| {
            let start = Doc::text(format!("Definition {name}{binders} : val :="))
                .append(Doc::line().append(head).nest(2))
                .group();
            render(&start.append(Doc::hardline().append(body).nest(2)).append("."))
        };
        let widest = group
            .iter()
            .max_by_key(|target| self.naming.parameters(target.owner()).len())
            .unwrap_or(&group[0]);
        let printer = |target| {
            term::TermPrinter::new(self, target, group, self.naming.parameters(widest.owner()))
        };
        if let [only] = group {
            let (name, printer) = (self.naming.target(only), printer(only));
            let head = match self.linked.is_recursive(group) {
                true => format!("rec: {} {} :=", self.own_name(only), printer.parameters()),
                false => format!("λ: {},", printer.parameters()),
            };
            return define(&name, &self.binders(only), Doc::text(head), printer.body());
        }
        let member = |(index, target): (usize, _)| {
            let printer = printer(target);
            let function = Doc::text(format!("λ: {},", printer.parameters()))
                .append(Doc::hardline().append(printer.body()).nest(2));
            match index + 1 == group.len() {
                true => function,
                false => Doc::text(format!("if: \"which'\" = #{index} then "))
                    .append(function)
                    .append(Doc::hardline())
                    .append("else "),
            }
        };
        let name = format!("{}'group", self.naming.target(&group[0]));
        let mut all = vec![define(
            &name,
            &self.binders(widest),
            Doc::text("rec: \"group'\" \"which'\" :="),
            Doc::concat(group.iter().enumerate().map(member)),
        )];
        for (index, target) in group.iter().enumerate() {
            let mut statics = self.naming.parameters(target.owner());
            let unused =
                self.linked.program.generics(widest.owner()).parameters[statics.len()..].to_vec();
            statics.extend(unused.iter().map(|parameter| {
                if parameter.constant.is_some() { "0" } else { "Lunit" }.to_string()
            }));
            let count = printer(target).arity();
            let parameters: String =
                (1..=count).map(|position| format!(" \"x{position}\"")).collect();
            let call = format!("{} #{index}{parameters}", applied(&name, &statics));
            all.push(define(
                &self.naming.target(target),
                &self.binders(target),
                Doc::text(format!("λ:{parameters},")),
                Doc::text(call),
            ));
        }
        all.join("\n\n")
    }

    /// The types whose names the group's text has.
    pub fn named_types(linked: &Linked, group: &[Target]) -> BTreeSet<DefId> {
        let (program, mut found) = (linked.program, BTreeSet::new());
        for target in group {
            let (entry, owner) = (&linked.entries[target], target.owner());
            let mut note = |ty: &Ty| found.extend(ty.adt().filter(|_| program.is_named(ty)));
            entry.each_layout(program, owner, &mut note);
            for (callee, args) in &entry.uses {
                linked.entries[callee].layouts.iter().for_each(|ty| {
                    link::layout_parts(
                        program,
                        &program.instantiate(ty, args, owner),
                        owner,
                        &mut note,
                    )
                });
            }
        }
        found
    }
}
