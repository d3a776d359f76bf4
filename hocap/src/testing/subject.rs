//! A type's methods beside their models, as `#[hocap::spec]` hands them over.

use std::fmt::Debug;

use super::Source;

pub fn describe(name: &str, arguments: &[&dyn Debug]) -> String {
    format!(
        "{name}({})",
        arguments.iter().map(|argument| show(argument)).collect::<Vec<_>>().join(", ")
    )
}

pub fn show(value: &dyn Debug) -> String {
    format!("{value:?}")
}

type Describe = fn(Source) -> String;
type Constructor<T, State> = (Describe, fn(Source) -> T, fn(Source) -> State);
type Operation<T, State> = (Describe, fn(&T, Source) -> String, fn(&mut State, Source) -> String);

pub struct Subject<T, State> {
    pub(super) constructors: Vec<Constructor<T, State>>,
    pub(super) operations: Vec<Operation<T, State>>,
}

impl<T, State> Default for Subject<T, State> {
    fn default() -> Self {
        Self { constructors: Vec::new(), operations: Vec::new() }
    }
}

impl<T, State> Clone for Subject<T, State> {
    fn clone(&self) -> Self {
        Self { constructors: self.constructors.clone(), operations: self.operations.clone() }
    }
}

impl<T, State> Subject<T, State> {
    pub fn constructor(
        &mut self,
        describe: Describe,
        real: fn(Source) -> T,
        model: fn(Source) -> State,
    ) {
        self.constructors.push((describe, real, model));
    }

    pub fn operation(
        &mut self,
        describe: Describe,
        real: fn(&T, Source) -> String,
        model: fn(&mut State, Source) -> String,
    ) {
        self.operations.push((describe, real, model));
    }

    pub(super) fn can_be_tested(&self) -> bool {
        !self.constructors.is_empty() && !self.operations.is_empty()
    }
}
