//! Layouts and offsets as Coq terms.

use std::collections::BTreeSet;

use num_bigint::BigInt;

use super::applied;
use crate::core::{Constant, Program, Shape};
use crate::link;
use crate::link::naming::Naming;
use crate::resolve::DefId;
use crate::types::{Head, Ty};

pub struct Layouts<'a> {
    program: &'a Program,
    naming: &'a Naming<'a>,
    owner: DefId,
    /// The names of the type parameters.
    pub parameters: Vec<String>,
}

pub fn number(value: &BigInt) -> String {
    if *value < BigInt::ZERO { format!("({value})") } else { value.to_string() }
}

impl<'a> Layouts<'a> {
    pub fn new(program: &'a Program, naming: &'a Naming<'a>, owner: DefId) -> Self {
        Self { program, naming, owner, parameters: naming.parameters(owner) }
    }

    pub fn binders(&self) -> String {
        let generics = self.program.generics(self.owner);
        let sorts = generics
            .parameters
            .iter()
            .map(|parameter| if parameter.constant.is_some() { "Z" } else { "layout" });
        self.parameters
            .iter()
            .zip(sorts)
            .map(|(name, sort)| format!(" ({name} : {sort})"))
            .collect()
    }

    pub fn all(&self, types: &[Ty]) -> Vec<String> {
        types.iter().map(|ty| self.of(ty)).collect()
    }

    /// The layout of a type, or the value of a const argument.
    pub fn of(&self, ty: &Ty) -> String {
        match &ty.head {
            Head::Const(value) => number(value),
            Head::Param(index) => self.parameters.get(*index).cloned().unwrap_or_default(),
            Head::Projection(_) => self.naming.projection(ty, self.owner),
            Head::Adt(adt) if self.program.is_named(ty) => {
                applied(&format!("{}'type", self.naming.item(*adt)), &self.all(&ty.args))
            }
            Head::Adt(adt) if let Some(name) = &self.program[*adt].model.layout => {
                applied(name, &self.all(&ty.args))
            }
            _ => self.spelt_out(ty),
        }
    }

    fn fields(&self, fields: &[Ty]) -> String {
        format!(
            "[{}]",
            fields
                .iter()
                .map(|field| bare(&self.of(field)).to_string())
                .collect::<Vec<_>>()
                .join("; ")
        )
    }

    fn product(&self, fields: &[Ty]) -> String {
        match fields {
            [] => "Lunit".into(),
            [only] => self.of(only),
            _ => applied("Lstruct", &[self.fields(fields)]),
        }
    }

    fn spelt_out(&self, ty: &Ty) -> String {
        match self.program.shape(ty, self.owner) {
            Shape::Scalar | Shape::Abstract => "Lcell".into(),
            // It comes last, so no offset depends on it.
            Shape::Slice(_) => "Lunit".into(),
            Shape::Product(fields) => self.product(&fields),
            Shape::Cells(inner) => applied("Lmaybe", &[self.of(&inner)]),
            Shape::Array(element, length) => {
                applied("Larray", &[self.of(&length), self.of(&element)])
            }
            Shape::Sum(variants) => {
                let payloads = variants.iter().rev().map(|fields| self.product(fields));
                payloads.reduce(|rest, first| applied("Lsum", &[first, rest])).unwrap_or_default()
            }
        }
    }

    /// A constant that is an integer, as a term of type `Z`.
    pub fn amount(&self, constant: &Constant) -> String {
        match constant {
            Constant::Int(value) => number(value),
            Constant::Parameter(ty) => self.of(ty),
            Constant::Stride(ty) => applied("stride", &[self.of(ty)]),
            Constant::Offset { owner, variant, index } => match owner.adt() {
                Some(adt) if self.program.is_named(owner) && !self.program.is_enum(adt) => {
                    applied(&self.naming.field(adt, *index), &self.all(&owner.args))
                }
                _ => applied(
                    "field_offset",
                    &[
                        self.fields(&self.program.field_types(owner, *variant, self.owner)),
                        index.to_string(),
                    ],
                ),
            },
            _ => "0".into(),
        }
    }

    /// The definitions of the owner's layout and offsets, and the named types that they mention.
    pub fn definitions(&self) -> (String, BTreeSet<DefId>) {
        let (program, adt) = (self.program, self.owner);
        let variants = Self::stored_fields(program, adt);
        let whole = match &variants[..] {
            _ if program.is_plain_enum(&Head::Adt(adt).into()) => "Lcell".into(),
            _ => variants
                .iter()
                .rev()
                .map(|fields| self.product(fields))
                .reduce(|rest, first| applied("Lsum", &[first, rest]))
                .unwrap_or_default(),
        };
        let mut named =
            vec![(format!("{}'type", self.naming.item(adt)), "layout", bare(&whole).to_string())];
        if let [fields] = &variants[..]
            && fields.len() > 1
            && !program.is_enum(adt)
        {
            named.extend((0..fields.len()).map(|index| {
                (
                    self.naming.field(adt, index),
                    "Z",
                    format!("field_offset {} {index}", self.fields(fields)),
                )
            }));
        }
        let define = |(name, sort, value): &(String, &str, String)| {
            let head = format!("Definition {name}{} : {sort} :=", self.binders());
            format!("{head}{}{value}.\n", if head.len() + value.len() > 98 { "\n  " } else { " " })
        };
        let names: Vec<&str> = named.iter().map(|(name, ..)| name.as_str()).collect();
        let text = format!(
            "{}Global Hint Unfold {} : hocap_layout.",
            named.iter().map(define).collect::<String>(),
            names.join(" ")
        );
        (text, Self::mentioned(program, adt))
    }

    /// The fields, without the named types that only stand behind a pointer: they may be this one.
    fn stored_fields(program: &Program, adt: DefId) -> Vec<Vec<Ty>> {
        fn stored(program: &Program, ty: &Ty) -> Ty {
            let Some(inner) = ty.adt().filter(|_| program.is_named(ty)) else {
                return ty.map(|arg| stored(program, arg));
            };
            let arg = |(index, arg): (usize, &Ty)| match program.holds_parameter(inner, index, 0)
                || !arg.any(&|part| program.is_named(part))
            {
                true => stored(program, arg),
                false => Ty::unit(),
            };
            Ty::new(ty.head.clone(), ty.args.iter().enumerate().map(arg))
        }
        program
            .fields(adt)
            .iter()
            .map(|fields| fields.iter().map(|field| stored(program, &field.ty)).collect())
            .collect()
    }

    /// The named types in the definition of this one's layout.
    pub fn mentioned(program: &Program, adt: DefId) -> BTreeSet<DefId> {
        let mut found = BTreeSet::new();
        for field in Self::stored_fields(program, adt).concat() {
            link::layout_parts(program, &field, adt, &mut |ty| {
                found.extend(ty.adt().filter(|_| program.is_named(ty)))
            });
        }
        found
    }
}

/// Without the brackets of [`applied`].
pub fn bare(term: &str) -> &str {
    term.strip_prefix('(').and_then(|rest| rest.strip_suffix(')')).unwrap_or(term)
}
