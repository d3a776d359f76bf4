//! Puts a temporary's computation where it is used, if that keeps the order of effects.

use rustc_hash::FxHashMap;

use super::evaluate::Hint;
use super::{Form, Term, Var};

/// A term that is larger reads better on a line of its own.
const LARGEST_NESTED: usize = 40;

pub fn tidy(term: &Term, hints: &[Hint]) -> Term {
    let mut uses: FxHashMap<Var, usize> = FxHashMap::default();
    term.each(&mut |part| {
        part.as_var().into_iter().for_each(|var| *uses.entry(var).or_default() += 1)
    });
    Tidier { hints, uses }.term(term)
}

struct Tidier<'a> {
    hints: &'a [Hint],
    uses: FxHashMap<Var, usize>,
}

/// Replaces `var` by `value`, if it is evaluated always, once, and before any effect.
/// HeapLang evaluates operands from right to left.
fn place_first(term: &Term, var: Var, value: &Term) -> Option<Term> {
    let order: Vec<usize> = match term.form {
        Form::Var(found) => return (found == var).then(|| value.clone()),
        Form::Lambda(_) => return None,
        Form::If | Form::Match { .. } | Form::Let(_) | Form::At(_) => vec![0],
        Form::Loop(..) => (1..term.parts.len()).rev().collect(),
        _ => (0..term.parts.len()).rev().collect(),
    };
    for index in order {
        if let Some(part) = place_first(&term.parts[index], var, value) {
            let mut parts = term.parts.clone();
            parts[index] = part;
            return Some(Term::new(term.form.clone(), parts));
        } else if !term.parts[index].is_pure() {
            return None;
        }
    }
    None
}

fn is_unit(term: &Term) -> bool {
    *term.bare() == Term::unit()
}

impl Tidier<'_> {
    fn term(&self, term: &Term) -> Term {
        let term = term.map(|part| self.term(part));
        let bare = |index: usize| term.parts[index].bare();
        match term.form {
            Form::Let(var) => self.binding(var, &term).unwrap_or(term),
            Form::If if bare(0).is_pure() && bare(1).is_pure() && bare(1) == bare(2) => {
                term.parts[1].clone()
            }
            Form::If if bare(1).as_bool() == Some(true) && bare(2).as_bool() == Some(false) => {
                term.parts[0].clone()
            }
            Form::Match { .. } if bare(0).is_pure() && is_unit(bare(1)) && is_unit(bare(2)) => {
                Term::unit()
            }
            _ => term,
        }
    }

    fn binding(&self, var: Var, term: &Term) -> Option<Term> {
        let (value, rest, hint) = (&term.parts[0], &term.parts[1], &self.hints[var.0]);
        let uses = self.uses.get(&var).copied().unwrap_or(0);
        if matches!(value.form, Form::Lambda(_)) {
            return None;
        } else if uses == 0 && value.is_pure() {
            return Some(rest.clone());
        } else if (hint.is_unit && is_unit(rest)) || rest.bare().as_var() == Some(var) {
            return Some(value.clone());
        }
        // A loop, or a branch with statements in it, stays on the spine where the tactics look for it.
        let is_nested = value.size <= LARGEST_NESTED
            && !value.any(&mut |part| matches!(part.form, Form::Loop(..) | Form::Let(_)));
        (uses == 1 && hint.name.is_none() && is_nested).then(|| place_first(rest, var, value))?
    }
}
