//! Connectives that leave out what is trivial, and keep pure facts together.

use super::coq::{Coq, Form};

impl Coq {
    pub fn truth(holds: bool) -> Self {
        Self::atom(if holds { "True" } else { "False" })
    }

    pub fn as_truth(&self) -> Option<bool> {
        (self.is("True") || self.is("False")).then(|| self.is("True"))
    }

    pub fn not(self) -> Self {
        match (self.as_truth(), self.form()) {
            (Some(holds), _) => Self::truth(!holds),
            (_, Form::Not) => self.parts()[0].clone(),
            _ => Self::new(Form::Not, [self]),
        }
    }

    /// Keeps a run of one connective nested to the right.
    fn joined(self, symbol: &'static str, other: Self) -> Self {
        match self.form() {
            Form::Infix(op) if op.symbol == symbol => {
                self.parts()[0].clone().infix(symbol, self.parts()[1].clone().joined(symbol, other))
            }
            _ => self.infix(symbol, other),
        }
    }

    fn junction(self, symbol: &'static str, neutral: bool, other: Self) -> Self {
        match (self.as_truth(), other.as_truth()) {
            (Some(holds), _) => {
                if holds == neutral {
                    other
                } else {
                    self
                }
            }
            (_, Some(holds)) => {
                if holds == neutral {
                    self
                } else {
                    other
                }
            }
            _ => self.joined(symbol, other),
        }
    }

    pub fn and(self, other: Self) -> Self {
        self.junction("∧", true, other)
    }

    pub fn or(self, other: Self) -> Self {
        self.junction("∨", false, other)
    }

    pub fn implies(self, other: Self) -> Self {
        match (self.as_truth(), other.as_truth()) {
            (Some(true), _) => other,
            (Some(false), _) | (_, Some(true)) => Self::truth(true),
            _ => self.infix("→", other),
        }
    }

    pub fn all(facts: impl IntoIterator<Item = Self>) -> Self {
        facts.into_iter().fold(Self::truth(true), Self::and)
    }

    /// A fact as a `bool`.
    pub fn decided(self) -> Self {
        match (self.as_truth(), self.form()) {
            (Some(holds), _) => Self::atom(holds.to_string()),
            (_, Form::Infix(op)) if op.symbol == "=" && self.parts()[1].is("true") => {
                self.parts()[0].clone()
            }
            _ => Self::apply("bool_decide", [self]),
        }
    }

    /// A `bool` as a fact.
    pub fn holds(self) -> Self {
        match self.form() {
            _ if self.is("true") || self.is("false") => Self::truth(self.is("true")),
            Form::Apply(head) if head == "bool_decide" => self.parts()[0].clone(),
            _ => self.infix("=", Self::atom("true")),
        }
    }

    pub fn choice(fact: Self, then: Self, otherwise: Self) -> Self {
        match (fact.as_truth(), fact.form()) {
            (Some(holds), _) => {
                if holds {
                    then
                } else {
                    otherwise
                }
            }
            (_, Form::Not) => Self::choice(fact.not(), otherwise, then),
            _ if then == otherwise => then,
            _ => Self::new(Form::If, [fact.decided(), then, otherwise]),
        }
    }

    /// A fact as an assertion.
    pub fn pure(self) -> Self {
        if self.as_truth().is_some() { self } else { Self::new(Form::Pure, [self]) }
    }

    /// The fact, if the assertion is no more than one.
    pub fn as_fact(&self) -> Option<Self> {
        match self.form() {
            Form::Pure => Some(self.parts()[0].clone()),
            _ => self.as_truth().map(Self::truth),
        }
    }

    pub fn star(self, other: Self) -> Self {
        match self.as_fact().zip(other.as_fact()) {
            Some((left, right)) => left.and(right).pure(),
            None => self.junction("∗", true, other),
        }
    }

    /// The parts of a separating conjunction.
    pub fn conjuncts(&self) -> Vec<Self> {
        match self.form() {
            Form::Infix(op) if op.symbol == "∗" => {
                self.parts().iter().flat_map(Self::conjuncts).collect()
            }
            _ => vec![self.clone()],
        }
    }

    pub fn stars(assertions: impl IntoIterator<Item = Self>) -> Self {
        assertions.into_iter().fold(Self::truth(true), Self::star)
    }

    pub fn either(self, other: Self) -> Self {
        match self.as_fact().zip(other.as_fact()) {
            Some((left, right)) => left.or(right).pure(),
            None => self.or(other),
        }
    }

    pub fn assertion_choice(fact: Self, then: Self, otherwise: Self) -> Self {
        match (then.as_fact(), otherwise.as_fact()) {
            _ if otherwise.is("False") => fact.pure().star(then),
            _ if then.is("False") => fact.not().pure().star(otherwise),
            (Some(then), Some(otherwise)) if then.is("True") => fact.or(otherwise).pure(),
            (Some(then), Some(otherwise)) => {
                fact.clone().implies(then).and(fact.not().implies(otherwise)).pure()
            }
            _ => Self::choice(fact, then, otherwise),
        }
    }

    pub fn cases(subject: Self, arms: Vec<(String, Self)>) -> Self {
        let (patterns, bodies): (Vec<String>, Vec<Self>) = arms.into_iter().unzip();
        Self::new(Form::Match(patterns), [vec![subject], bodies].concat())
    }

    pub fn assertion_cases(subject: Self, arms: Vec<(String, Self)>) -> Self {
        let facts: Option<Vec<(String, Self)>> =
            arms.iter().map(|(pattern, body)| Some((pattern.clone(), body.as_fact()?))).collect();
        facts.map_or_else(
            || Self::cases(subject.clone(), arms),
            |facts| Self::cases(subject.clone(), facts).pure(),
        )
    }
}
