//! Terms of Coq and assertions of Iris, and their printing.

use std::rc::Rc;

use num_bigint::BigInt;

use crate::print::{Doc, number, render};

/// A name and its type.
pub type Binder = (String, String);

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Form {
    /// Text that needs no brackets.
    Atom(String),
    Apply(String),
    Infix(Operator),
    Not,
    /// `#x`.
    Literal,
    Project(bool),
    Bind(&'static str, Vec<Binder>),
    /// Of HeapLang values if true.
    Tuple(bool),
    List,
    If,
    /// The patterns.
    Match(Vec<String>),
    Pure,
    /// Precondition, call, result and postcondition, with the variables of the last two.
    Triple(Vec<Binder>),
    /// An assertion where Coq does not expect one.
    Assertion,
    /// A HeapLang call where Coq does not expect one.
    Expression,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Operator {
    pub symbol: &'static str,
    level: u8,
    /// Whether it is read in the scope of integers.
    pub is_numeric: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Coq(Rc<(Form, Vec<Coq>)>);

/// The notation scope that the text is read in.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Scope {
    Plain,
    Integers,
    Values,
}

const ATOM: u8 = 9;
const ANY: u8 = 200;

fn operator(symbol: &'static str, is_numeric: bool) -> Operator {
    let level = match symbol {
        "↦" | "↦□" => 20,
        ".@" => 19,
        "`quot`" | "`rem`" | "`div`" | "`mod`" => 35,
        "*" => 40,
        "+" | "-" | "+ₗ" => 50,
        "++" | "::" | "!!" | "<$>" => 61,
        "∧" | "∗" => 80,
        "∨" => 85,
        "↔" => 95,
        "→" | "-∗" | "={⊤}=∗" => 99,
        _ => 70,
    };
    Operator { symbol, level, is_numeric }
}

/// One without a type is printed as it is.
fn binder_groups(all: &[Binder]) -> impl Iterator<Item = String> {
    all.chunk_by(|a, b| a.1 == b.1).map(|run| {
        let names = run.iter().map(|(name, _)| name.as_str()).collect::<Vec<_>>().join(" ");
        if run[0].1.is_empty() { names } else { format!("({names} : {})", run[0].1) }
    })
}

pub fn binders(all: &[Binder]) -> String {
    binder_groups(all).map(|group| format!(" {group}")).collect()
}

impl Coq {
    pub fn new(form: Form, parts: impl Into<Vec<Coq>>) -> Self {
        Self(Rc::new((form, parts.into())))
    }

    pub fn form(&self) -> &Form {
        &self.0.0
    }

    pub fn parts(&self) -> &[Coq] {
        &self.0.1
    }

    pub fn atom(text: impl Into<String>) -> Self {
        Self::new(Form::Atom(text.into()), [])
    }

    pub fn int(value: impl Into<BigInt>) -> Self {
        Self::atom(number(&value.into()))
    }

    pub fn as_int(&self) -> Option<BigInt> {
        if let Form::Atom(text) = self.form() {
            text.trim_matches(['(', ')']).parse().ok()
        } else {
            None
        }
    }

    pub fn is(&self, text: &str) -> bool {
        matches!(self.form(), Form::Atom(own) if own == text)
    }

    pub fn apply(head: impl Into<String>, arguments: impl Into<Vec<Coq>>) -> Self {
        let arguments: Vec<Coq> = arguments.into();
        if arguments.is_empty() {
            Self::atom(head)
        } else {
            Self::new(Form::Apply(head.into()), arguments)
        }
    }

    pub fn infix(self, symbol: &'static str, right: Coq) -> Self {
        Self::new(Form::Infix(operator(symbol, false)), [self, right])
    }

    pub fn numeric(self, symbol: &'static str, right: Coq) -> Self {
        Self::new(Form::Infix(operator(symbol, true)), [self, right])
    }

    /// With its type, where Coq could not infer it.
    pub fn of_sort(self, sort: &str) -> Self {
        Self::atom(format!("({} : {sort})", self.text()))
    }

    pub fn literal(self) -> Self {
        Self::new(Form::Literal, [self])
    }

    pub fn bind(symbol: &'static str, mut names: Vec<Binder>, body: Coq) -> Self {
        match body.form() {
            _ if names.is_empty() => body,
            Form::Bind(inner, more) if *inner == symbol => {
                names.extend(more.iter().cloned());
                Self::new(Form::Bind(symbol, names), body.parts())
            }
            _ => Self::new(Form::Bind(symbol, names), [body]),
        }
    }

    pub fn tuple(mut parts: Vec<Coq>, of_values: bool) -> Self {
        match parts.len() {
            0 => Self::atom(if of_values { "#()" } else { "tt" }),
            1 => parts.remove(0),
            _ => Self::new(Form::Tuple(of_values), parts),
        }
    }

    pub fn mentions(&self, name: &str) -> bool {
        self.text()
            .split(|c: char| !c.is_alphanumeric() && c != '_' && c != '\'')
            .any(|word| word == name)
    }

    pub fn doc(&self) -> Doc {
        self.at(ANY, Scope::Plain)
    }

    /// As an argument.
    pub fn text(&self) -> String {
        self.at(ATOM, Scope::Plain).pretty(usize::MAX / 2).to_string()
    }

    /// `keyword name binders : sort := self.`
    pub fn define(&self, keyword: &str, name: &str, parameters: &str, sort: &str) -> String {
        let head = Doc::text(format!("{keyword} {name}")).append(Doc::softline()).append(
            Doc::intersperse(
                parameters
                    .trim_start()
                    .split_inclusive(") ")
                    .map(|group| group.trim_end().to_string()),
                Doc::softline(),
            ),
        );
        let head = head
            .append(if parameters.is_empty() { Doc::nil() } else { Doc::softline() })
            .append(format!(": {sort} :="))
            .nest(4);
        render(&head.append(Doc::line().append(self.doc()).nest(2).group()).append("."))
    }

    fn at(&self, level: u8, scope: Scope) -> Doc {
        let enclosed =
            |doc: Doc, close: &'static str| Doc::text("(").append(doc.nest(1)).append(close);
        match self.form() {
            Form::Infix(op) if op.is_numeric && scope != Scope::Integers => {
                enclosed(self.bare(Scope::Integers).0, ")%Z")
            }
            _ => match self.bare(scope) {
                (doc, own) if own > level => enclosed(doc, ")"),
                (doc, _) => doc,
            },
        }
    }

    /// Without brackets, and the level at which it needs none.
    fn bare(&self, scope: Scope) -> (Doc, u8) {
        let parts = self.parts();
        // An argument may be read in a scope of its own.
        let inner = if scope == Scope::Integers { Scope::Plain } else { scope };
        let list = |open: &'static str, separator: &'static str, close: &'static str, scope| {
            let all = Doc::intersperse(
                parts.iter().map(|part| part.at(99, scope)),
                Doc::text(separator).append(Doc::line()),
            );
            (Doc::text(open).append(all.nest(1)).append(close).group(), ATOM)
        };
        match self.form() {
            Form::Atom(text) => (Doc::text(text.clone()), 0),
            Form::Apply(head) => {
                let arguments =
                    parts.iter().map(|part| Doc::line().append(part.at(ATOM, inner)).group());
                (Doc::text(head.clone()).append(Doc::concat(arguments).nest(2)).group(), 10)
            }
            Form::Infix(op) => (self.chain(*op, scope).group(), op.level),
            Form::Not => (Doc::text("¬ ").append(parts[0].at(10, scope)), 75),
            Form::Literal => (
                Doc::text("#").append(
                    parts[0].at(if parts[0].parts().is_empty() { ATOM } else { 0 }, Scope::Values),
                ),
                ATOM,
            ),
            Form::Project(second) => {
                (parts[0].at(2, inner).append(if *second { ".2" } else { ".1" }), 2)
            }
            Form::Bind(symbol, names) => {
                let names =
                    Doc::concat(binder_groups(names).map(|group| Doc::softline().append(group)));
                (parts[0].below(Doc::text(*symbol).append(names.nest(4)).append(","), inner), ANY)
            }
            Form::Tuple(true) => list("(", ",", ")%V", Scope::Values),
            Form::Tuple(false) => {
                list("(", ",", if scope == Scope::Values { ")%core" } else { ")" }, inner)
            }
            Form::List => list(
                if parts.first().is_some_and(|it| it.text().starts_with('#')) { "[ " } else { "[" },
                ";",
                "]",
                inner,
            ),
            Form::If => (self.if_doc(inner), ANY),
            Form::Match(patterns) => (self.match_doc(patterns, inner), 10),
            Form::Assertion => {
                (Doc::text("(").append(parts[0].at(ANY, Scope::Plain).nest(1)).append(")%I"), ATOM)
            }
            Form::Triple(results) => (self.triple_doc(results), 20),
            Form::Expression => parts[0].bare(Scope::Values),
            Form::Pure => {
                (Doc::text("⌜").append(parts[0].at(ANY, Scope::Plain).nest(1)).append("⌝"), ATOM)
            }
        }
    }

    /// After `head`, or indented below it.
    fn below(&self, head: Doc, scope: Scope) -> Doc {
        head.append(Doc::line().append(self.at(ANY, scope)).nest(2)).group()
    }

    fn if_doc(&self, scope: Scope) -> Doc {
        let parts = self.parts();
        let test = Doc::text("if ").append(parts[0].at(99, scope)).append(" then");
        let (then, otherwise) =
            (parts[1].below(test, scope), parts[2].below(Doc::text("else"), scope));
        then.append(Doc::line()).append(otherwise).group()
    }

    fn match_doc(&self, patterns: &[String], scope: Scope) -> Doc {
        let parts = self.parts();
        let arms = patterns.iter().zip(&parts[1..]).map(|(pattern, body)| {
            Doc::line().append(body.below(Doc::text(format!("| {pattern} =>")), scope))
        });
        Doc::text("match ")
            .append(parts[0].at(99, scope))
            .append(" with")
            .append(Doc::concat(arms))
            .append(Doc::line())
            .append("end")
            .group()
    }

    fn triple_doc(&self, results: &[Binder]) -> Doc {
        let parts = self.parts();
        let braces = |doc: Doc| Doc::text("{{{ ").append(doc.nest(4)).append(" }}}").group();
        let names = if results.is_empty() {
            String::new()
        } else {
            format!("{}, ", binders(results).trim_start())
        };
        let result =
            Doc::text(format!("{names}RET ")).append(parts[2].at(10, Scope::Values)).append(";");
        let call = Doc::line().append(parts[1].at(ANY, Scope::Values)).nest(2).append(Doc::line());
        braces(parts[0].doc())
            .append(call)
            .append(braces(result.append(Doc::line()).append(parts[3].doc())))
            .group()
    }

    /// The connectives nest to the right, and a run of one is laid out as a list.
    fn chain(&self, op: Operator, scope: Scope) -> Doc {
        let [left, right] = self.parts() else { return Doc::nil() };
        let tight = if op.level < 70 { 10 } else { op.level.min(81) - 1 };
        let rest = match right.form() {
            Form::Infix(next) if *next == op && op.level >= 80 && op.symbol != "↔" => {
                right.chain(op, scope)
            }
            Form::Bind(..) if op.level == 99 => right.at(ANY, scope),
            _ => right.at(tight, if op.level == 20 { Scope::Values } else { scope }),
        };
        let is_sum = op.level == 50
            && matches!(left.form(), Form::Infix(inner) if inner.level == 50 && inner.is_numeric == op.is_numeric);
        let left =
            left.at(if is_sum { 50 } else { tight }, scope).append(format!(" {}", op.symbol));
        if op.level >= 80 {
            left.append(Doc::line()).append(rest)
        } else {
            left.append(Doc::line().append(rest).nest(2))
        }
    }
}
