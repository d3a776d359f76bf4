//! Which variable or label a name means. One that a macro writes sees those of that expansion, and
//! then those that were in scope where the macro was defined.

use proc_macro2::Span;

use super::{Inference, Variable};
use crate::diagnostic::Diagnostic;
use crate::text::{Hygiene, Identity, Site};

/// A macro that the body defines, and how many names were in scope there.
pub(super) struct LocalMacro {
    name: Identity,
    variables: usize,
    labels: usize,
}

impl Inference<'_> {
    pub(super) fn note_macro(&mut self, name: Site) {
        let (variables, labels) = (self.in_scope.len(), self.labels);
        self.macros.push(LocalMacro { name: name.identity(), variables, labels });
    }

    fn local_macro(&self, hygiene: &Hygiene) -> Option<&LocalMacro> {
        let definition = hygiene.expansion.definition.identity();
        self.macros.iter().rfind(|it| it.name == definition)
    }

    /// Where a macro has put one construct together from two editions, it is not said which counts.
    pub(super) fn check_one_edition(&mut self, first: Span, second: Span) {
        let [one, other] =
            [first, second].map(|it| self.program.edition_at(self.at(it), self.owner));
        if one != other {
            let what = format!("an expression with keywords of the editions {one} and {other}");
            self.errors.push(Diagnostic::unsupported(
                self.at(first),
                what,
                "write out what the macro expands to",
            ));
        }
    }

    /// Those of this name, whoever wrote it, innermost first.
    pub(super) fn variables_named(&self, wanted: &str) -> impl Iterator<Item = Variable> {
        let named = self.in_scope.iter().rev().filter(move |(name, _)| **name == *wanted);
        named.map_while(|(_, variable)| *variable)
    }

    pub(super) fn variable_at(&self, wanted: &str, site: Site) -> Option<Variable> {
        let innermost = self.variables_named(wanted).next()?;
        let (mut hygiene, mut visible) = (site.hygiene(), self.in_scope.len());
        loop {
            let named = self.in_scope[..visible].iter().rev().filter(|(name, _)| **name == *wanted);
            let mut variables = named.map_while(|(_, variable)| *variable);
            if let Some(found) = variables.find(|it| self.variables[it.0].site.hygiene() == hygiene)
            {
                return Some(found);
            }
            // Annotations also have names, such as `result`, that no pattern binds.
            let Some(inner) = hygiene else { return self.logic.then_some(innermost) };
            visible = self.local_macro(inner).map_or(0, |it| visible.min(it.variables));
            hygiene = inner.outer;
        }
    }

    /// The position in `targets` of the loop or the block with this label.
    pub(super) fn label_at(&self, wanted: &str, site: Site) -> Option<usize> {
        let (mut hygiene, mut last_visible) = (site.hygiene(), self.labels);
        loop {
            let found = self.targets.iter().rposition(|target| {
                let is_meant =
                    |(name, at): &(String, Site)| name == wanted && at.hygiene() == hygiene;
                target.label.0 <= last_visible && target.name.as_ref().is_some_and(is_meant)
            });
            if found.is_some() {
                return found;
            }
            let inner = hygiene?;
            last_visible = self.local_macro(inner).map_or(0, |it| last_visible.min(it.labels));
            hygiene = inner.outer;
        }
    }
}
