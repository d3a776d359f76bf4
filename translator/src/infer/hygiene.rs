//! Which variable a name means. One that a macro writes sees the variables of that expansion, and
//! then those that were in scope where the macro was defined.

use super::{Inference, Variable};
use crate::text::Site;

impl Inference<'_> {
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
            let definition = inner.expansion.definition.identity();
            let defined_here = self.macros.iter().rfind(|(it, _)| *it == definition);
            visible = defined_here.map_or(0, |(_, seen)| visible.min(*seen));
            hygiene = inner.outer;
        }
    }
}

/// Whether a `break` with its label at `used` can mean the label at `declared`.
pub(super) fn sees_label(used: Site, declared: Site) -> bool {
    let mut chain = std::iter::successors(Some(used.hygiene()), |it| Some((*it)?.outer));
    chain.any(|hygiene| hygiene == declared.hygiene())
}
