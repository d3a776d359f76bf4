//! The types of generated values. References are not among them, so none can outlive its target.

use std::fmt::{self, Display};

use crate::random::Random;

#[derive(Clone, Copy, PartialEq)]
pub struct Int(pub &'static str);

const INTS: [&str; 12] =
    ["u8", "i8", "u16", "i16", "u32", "i32", "u64", "i64", "u128", "i128", "usize", "isize"];
const ATOMICS: [&str; 4] = ["u8", "i16", "i32", "u64"];

impl Int {
    pub fn any(random: &mut Random) -> Self {
        Self(random.pick(&INTS))
    }

    pub fn is_signed(self) -> bool {
        self.0.starts_with('i')
    }

    pub fn bits(self) -> u32 {
        self.0[1..].parse().unwrap_or(usize::BITS)
    }

    /// Without a suffix. Small values and the ends of the range are the likeliest.
    pub fn literal(self, random: &mut Random) -> String {
        let max = u128::MAX >> (128 - self.bits() + u32::from(self.is_signed()));
        let size = match random.below(8) {
            0 => max - random.below(2) as u128,
            1 => (u128::from(random.next()) * u128::from(random.next())) & max,
            _ => random.below(6) as u128,
        };
        match self.is_signed() && random.chance(30) {
            true => format!("-{}", size + 1),
            false => size.to_string(),
        }
    }
}

#[derive(Clone, PartialEq)]
pub enum Ty {
    Int(Int),
    Bool,
    Level,
    Mark,
    Atomic(Int),
    Cell(Int),
    Box(Box<Ty>),
    Guard(Box<Ty>),
    Option(Box<Ty>),
    Array(Box<Ty>, usize),
    Tuple(Box<[Ty; 2]>),
    Pair(Box<[Ty; 2]>),
    Result(Box<[Ty; 2]>),
    Shape(Box<[Ty; 2]>),
}

/// One way to write a value or a pattern: `text` has a `#` for each field.
#[derive(Clone)]
pub struct Form {
    pub text: String,
    pub fields: Vec<Ty>,
}

impl Form {
    pub fn fill(&self, parts: impl IntoIterator<Item = String>) -> String {
        let parts = parts.into_iter().chain([String::new()]);
        self.text.split('#').zip(parts).flat_map(|(text, part)| [text.into(), part]).collect()
    }
}

impl Ty {
    pub fn any(random: &mut Random, depth: usize) -> Self {
        let one = |random: &mut Random| Box::new(Self::any(random, depth - 1));
        let two = |random: &mut Random| Box::new([*one(random), *one(random)]);
        match random.below(if depth == 0 { 13 } else { 25 }) {
            0..4 => Self::Int(Int::any(random)),
            4 => Self::Bool,
            5 => Self::Level,
            6 => Self::Atomic(Int(random.pick(&ATOMICS))),
            7 => Self::Cell(Int::any(random)),
            8..13 => Self::Mark,
            13 | 14 => Self::Box(one(random)),
            15 => Self::Guard(one(random)),
            16 | 17 => Self::Option(one(random)),
            18 => Self::Array(one(random), 1 + random.below(3)),
            19 | 20 => Self::Tuple(two(random)),
            21 => Self::Pair(two(random)),
            22 => Self::Result(two(random)),
            _ => Self::Shape(two(random)),
        }
    }

    pub fn optional(&self) -> Self {
        Self::Option(Box::new(self.clone()))
    }

    fn any_part(&self, test: &impl Fn(&Self) -> bool) -> bool {
        test(self)
            || match self {
                Self::Box(it) | Self::Guard(it) | Self::Option(it) | Self::Array(it, _) => {
                    it.any_part(test)
                }
                Self::Tuple(both) | Self::Pair(both) | Self::Result(both) | Self::Shape(both) => {
                    both.iter().any(|it| it.any_part(test))
                }
                _ => false,
            }
    }

    pub fn is_copy(&self) -> bool {
        use Ty::{Atomic, Box, Cell, Guard, Mark};
        !self.any_part(&|it| matches!(it, Mark | Atomic(_) | Cell(_) | Box(_) | Guard(_)))
    }

    /// Whether it is `Clone` and `PartialEq`.
    pub fn is_comparable(&self) -> bool {
        !self.any_part(&|it| matches!(it, Self::Atomic(_)))
    }

    /// The ways to take it apart. Moves out of an array of several elements may be refused.
    pub fn patterns(&self) -> Vec<Form> {
        match self {
            Self::Array(element, 2..) if !element.is_copy() => Vec::new(),
            _ => self.forms(),
        }
    }

    /// Its variants, unless a function builds it.
    pub fn forms(&self) -> Vec<Form> {
        let form = |text: &str, fields: &[&Ty]| Form {
            text: text.into(),
            fields: fields.iter().copied().cloned().collect(),
        };
        match self {
            Self::Bool => vec![form("false", &[]), form("true", &[])],
            Self::Level => {
                ["Level::Low", "Level::Middle", "Level::High"].map(|it| form(it, &[])).into()
            }
            Self::Option(it) => vec![form("None", &[]), form("Some(#)", &[it])],
            Self::Array(it, length) => {
                vec![form(&format!("[{}]", vec!["#"; *length].join(", ")), &vec![&**it; *length])]
            }
            Self::Tuple(it) => vec![form("(#, #)", &[&it[0], &it[1]])],
            Self::Pair(it) => vec![
                form("Pair { first: #, second: # }", &[&it[0], &it[1]]),
                form("Pair { second: #, first: # }", &[&it[1], &it[0]]),
            ],
            Self::Result(it) => vec![form("Ok(#)", &[&it[0]]), form("Err(#)", &[&it[1]])],
            Self::Shape(it) => vec![
                form("Shape::Empty", &[]),
                form("Shape::One(#)", &[&it[0]]),
                form("Shape::Two { right: #, left: # }", &[&it[1], &it[0]]),
            ],
            _ => Vec::new(),
        }
    }

    pub fn is_enum(&self) -> bool {
        matches!(
            self,
            Self::Bool | Self::Level | Self::Option(_) | Self::Result(_) | Self::Shape(_)
        )
    }
}

impl Display for Int {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(self.0)
    }
}

impl Display for Ty {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Int(int) => write!(out, "{int}"),
            Self::Bool => write!(out, "bool"),
            Self::Level => write!(out, "Level"),
            Self::Mark => write!(out, "Mark<'a>"),
            Self::Atomic(int) => write!(out, "Atomic{}", int.0.to_uppercase()),
            Self::Cell(int) => write!(out, "Cell<{int}>"),
            Self::Box(it) => write!(out, "Box<{it}>"),
            Self::Guard(it) => write!(out, "Guard<'a, {it}>"),
            Self::Option(it) => write!(out, "Option<{it}>"),
            Self::Array(it, length) => write!(out, "[{it}; {length}]"),
            Self::Tuple(it) => write!(out, "({}, {})", it[0], it[1]),
            Self::Pair(it) => write!(out, "Pair<{}, {}>", it[0], it[1]),
            Self::Result(it) => write!(out, "Result<{}, {}>", it[0], it[1]),
            Self::Shape(it) => write!(out, "Shape<{}, {}>", it[0], it[1]),
        }
    }
}
