//! A type's methods beside their models, as `#[hocap::spec]` hands them over.

use super::Source;

/// What a constructor and an operation have in common.
#[derive(Clone, Copy)]
pub struct Signature {
    pub name: &'static str,
    pub arguments: fn(Source) -> Vec<String>,
    /// Whether the arguments meet its `requires`.
    pub is_allowed: fn(Source) -> bool,
}

impl Signature {
    pub(super) fn describe(&self, source: Source) -> String {
        format!("{}({})", self.name, (self.arguments)(source).join(", "))
    }
}

pub enum Real<T> {
    Shared(fn(&T, Source) -> String),
    Exclusive(fn(&mut T, Source) -> String),
}

pub(super) struct Constructor<T, State> {
    pub signature: Signature,
    pub real: fn(Source) -> T,
    pub model: fn(Source) -> State,
}

pub(super) struct Operation<T, State> {
    pub signature: Signature,
    pub real: Real<T>,
    pub model: fn(&mut State, Source) -> String,
}

pub struct Subject<T, State> {
    pub(super) constructors: Vec<Constructor<T, State>>,
    pub(super) operations: Vec<Operation<T, State>>,
    /// The methods that no test can call, each with the reason.
    pub(super) left_out: Vec<(&'static str, &'static str)>,
}

impl<T, State> Default for Subject<T, State> {
    fn default() -> Self {
        Self { constructors: Vec::new(), operations: Vec::new(), left_out: Vec::new() }
    }
}

impl<T, State> Subject<T, State> {
    pub fn constructor(
        &mut self,
        signature: Signature,
        real: fn(Source) -> T,
        model: fn(Source) -> State,
    ) {
        self.constructors.push(Constructor { signature, real, model });
    }

    pub fn operation(
        &mut self,
        signature: Signature,
        real: Real<T>,
        model: fn(&mut State, Source) -> String,
    ) {
        self.operations.push(Operation { signature, real, model });
    }

    pub fn leave_out(&mut self, name: &'static str, why: &'static str) {
        self.left_out.push((name, why));
    }
}
