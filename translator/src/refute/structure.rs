//! A value with an invariant, which only its own functions can make.

use super::assertion::{Glossary, Judge, Truth};
use super::machine::Machine;
use super::meaning::{Meaning, Variables};
use super::memory::Types;
use super::search::{Halt, Run};
use super::value::Value;
use crate::core::Shape;
use crate::logic::{Abstraction, Logic};
use crate::print::Printer;
use crate::types::Ty;

pub struct Structure {
    pub ty: Ty,
    clauses: Vec<Abstraction>,
    glossary: Glossary,
}

impl Structure {
    pub fn new(printer: &Printer, types: &Types, ty: &Ty) -> Option<Self> {
        let adt = ty.adt().filter(|adt| types.program.is_specified_type(*adt))?;
        let is_in_rust = types.program[adt].annotations.invariant.is_some();
        let clauses =
            is_in_rust.then(|| Logic::new(printer, adt).open_invariant(ty).ok()).flatten();
        let glossary =
            Glossary::new(types, &printer.layouts(adt), types.reachable(std::slice::from_ref(ty)));
        Some(Self { ty: ty.clone(), clauses: clauses.unwrap_or_default(), glossary })
    }

    /// The value inside a result of type `ty`, and a pattern that binds it as `mut this`.
    pub fn inside<'a>(
        &self,
        types: &Types,
        ty: &Ty,
        result: &Value<'a>,
    ) -> Run<(Value<'a>, String)> {
        if *ty == self.ty {
            return Ok((result.clone(), "mut this".into()));
        }
        let program = types.program;
        let (name, fields, value) = match (types.shape(ty), ty.adt()) {
            (Shape::Product(fields), None) => ("", fields, result),
            (Shape::Sum(mut variants), Some(adt)) if program.is_model(adt) => {
                let (index, value) = result.which(variants.len())?;
                (program.variants(adt)[index].name.as_str(), variants.swap_remove(index), value)
            }
            _ => return Err(Halt::Abandoned),
        };
        let index =
            fields.iter().position(|it| it.any(&|part| *part == self.ty)).ok_or(Halt::Abandoned)?;
        let (found, own) =
            self.inside(types, &fields[index], &value.fields(fields.len())?[index])?;
        let patterns = (0..fields.len()).map(|it| if it == index { own.as_str() } else { "_" });
        Ok((found, format!("{name}({})", patterns.collect::<Vec<_>>().join(", "))))
    }

    /// Whether the invariant holds at this address while no call is under way: of this abstract
    /// state, or else of some.
    pub fn is_valid<'a>(
        &self,
        machine: &mut Machine<'a, '_>,
        at: &Value<'a>,
        state: Option<&Value<'a>>,
    ) -> Truth {
        let each = |clause: &Abstraction| {
            let mut variables = Variables::from_iter([("self".into(), at.clone())]);
            variables.extend(clause.state.clone().zip(state.cloned()));
            let mut judge = Judge::new(Meaning { machine, variables }, &self.glossary);
            let is_unlocked = clause.lock.iter().all(|lock| {
                let flag = judge
                    .meaning
                    .value(lock)
                    .and_then(|it| judge.meaning.machine.load(&Ty::bool(), it.address()?));
                flag.is_ok_and(|flag| flag.number().is_ok_and(|it| !it.is_true()))
            });
            if is_unlocked { judge.judge(&clause.term) } else { Truth::Unknown }
        };
        self.clauses.iter().map(each).min().unwrap_or(Truth::Unknown)
    }
}
