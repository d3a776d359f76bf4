//! A Rust type in Coq: its sort, its HeapLang value, and what is known of every value of it.

use super::coq::{Binder, Form};
use super::list::{length_of, with_length};
use super::{Coq, Logic, Value, refuse};
use crate::core::{Shape, sides};
use crate::diagnostic::Result;
use crate::print;
use crate::text::Site;
use crate::types::{Head, Ty};

pub enum Sort {
    Integer,
    Boolean,
    Location,
    /// An `option loc`.
    Pointer,
    /// A HeapLang value.
    Opaque,
    Name,
    Optional(Ty),
    Product(Vec<Ty>),
    Sum(Vec<Vec<Ty>>),
    /// With the length of an array.
    List(Ty, Option<Ty>),
}

impl Logic<'_> {
    pub fn classify(&self, ty: &Ty) -> Sort {
        let program = self.program;
        match (&ty.head, program.shape(ty, self.owner)) {
            (Head::Adt(adt), _) if program[*adt].model.is_logic => Sort::Name,
            _ if self.is_recursive_list(ty) => Sort::Opaque,
            (Head::Adt(adt), _) if program[*adt].model.is_list => {
                Sort::List(ty.args[0].clone(), None)
            }
            _ if program.is_wide(ty) => Sort::Opaque,
            (Head::Adt(adt), _) if *adt == program.known.option => {
                Sort::Optional(ty.args[0].clone())
            }
            (Head::Bool, _) => Sort::Boolean,
            (Head::Ref { .. }, _) => Sort::Location,
            (Head::Ptr { .. }, _) => Sort::Pointer,
            (_, Shape::Scalar) => Sort::Integer,
            (_, Shape::Abstract | Shape::Cells(_)) => Sort::Opaque,
            (_, Shape::Product(fields)) => Sort::Product(fields),
            (_, Shape::Sum(variants)) => Sort::Sum(variants),
            (_, Shape::Array(element, length)) => Sort::List(element, Some(length)),
            (_, Shape::Slice(element)) => Sort::List(element, None),
        }
    }

    pub fn sort(&self, ty: &Ty) -> String {
        let inner = |ty: &Ty| {
            Some(self.sort(ty))
                .map(|sort| if sort.contains(' ') { format!("({sort})") } else { sort })
                .unwrap_or_default()
        };
        let product = |fields: &[Ty]| match fields {
            [] => "unit".into(),
            [only] => self.sort(only),
            _ => fields.iter().map(inner).collect::<Vec<_>>().join(" * "),
        };
        match self.classify(ty) {
            Sort::Integer => "Z".into(),
            Sort::Boolean => "bool".into(),
            Sort::Location => "loc".into(),
            Sort::Pointer => "option loc".into(),
            Sort::Opaque => "val".into(),
            Sort::Name => "gname".into(),
            Sort::Optional(content) => format!("option {}", inner(&content)),
            Sort::List(element, _) => format!("list {}", inner(&element)),
            Sort::Product(fields) => product(&fields),
            Sort::Sum(variants) => variants
                .iter()
                .rev()
                .map(|fields| product(fields))
                .reduce(|rest, first| format!("({first}) + ({rest})"))
                .unwrap_or_default(),
        }
    }

    pub fn variable(&self, name: &str, ty: &Ty) -> (Binder, Value) {
        let name = self.name(name);
        ((name.clone(), self.sort(ty)), Value::Data(Coq::atom(name)))
    }

    /// `λ x, body x`.
    pub fn function(&self, ty: &Ty, body: impl FnOnce(&Value) -> Result<Coq>) -> Result<Coq> {
        self.locally(|| {
            let (binder, value) = self.variable("x", ty);
            Ok(Coq::bind("λ", vec![binder], body(&value)?))
        })
    }

    fn each(
        &self,
        types: &[Ty],
        value: &Value,
        mut visit: impl FnMut(&Ty, &Value) -> Result<Coq>,
    ) -> Result<Vec<Coq>> {
        types
            .iter()
            .enumerate()
            .map(|(index, ty)| visit(ty, &value.field(index, types.len())))
            .collect()
    }

    /// The value as one term of its sort.
    pub fn term(&self, ty: &Ty, value: &Value, site: Site) -> Result<Coq> {
        let all = |types: &[Ty], fields: &[Value]| {
            self.each(types, &Value::Product(fields.to_vec()), |ty, field| {
                self.term(ty, field, site)
            })
        };
        Ok(match (value, self.classify(ty)) {
            (Value::Data(term), _) => term.clone(),
            (Value::Fact(fact), _) => fact.clone().decided(),
            (Value::Buffer { items, .. }, _) => items.clone(),
            (Value::Reference(spot), Sort::Opaque) => self.wide_pointer(spot, site)?,
            (Value::Reference(spot), _) => self.address(spot, site)?,
            (Value::Product(fields), Sort::Product(types)) => {
                Coq::tuple(all(&types, fields)?, false)
            }
            (Value::Variant(0, _), Sort::Optional(_) | Sort::Pointer) => Coq::atom("None"),
            (Value::Variant(_, fields), Sort::Optional(content)) => {
                Coq::apply("Some", all(&[content], fields)?)
            }
            (Value::Variant(_, fields), Sort::Pointer) => {
                Coq::apply("Some", all(&[ty.args[0].clone().reference(false)], fields)?)
            }
            (Value::Variant(index, fields), Sort::Sum(variants)) => sides(*index, variants.len())
                .rfold(Coq::tuple(all(&variants[*index], fields)?, false), |inner, right| {
                    Coq::apply(if right { "inr" } else { "inl" }, [inner])
                }),
            _ => {
                return refuse(
                    site,
                    format_args!("this value of type `{}`", self.show(ty)),
                    "use integers, `bool`, tuples, `Option` and lists",
                );
            }
        })
    }

    /// As a HeapLang value.
    pub fn encode(&self, ty: &Ty, value: &Value, site: Site) -> Result<Coq> {
        let all = |types: &[Ty], value: &Value| {
            Ok(Coq::tuple(self.each(types, value, |ty, field| self.encode(ty, field, site))?, true))
        };
        let encoder = |ty: &Ty| self.function(ty, |value| self.encode(ty, value, site));
        Ok(match (self.classify(ty), value) {
            (Sort::Integer | Sort::Boolean | Sort::Location, _) => {
                self.term(ty, value, site)?.literal()
            }
            (Sort::Opaque, _) => self.term(ty, value, site)?,
            (Sort::Product(types), _) => all(&types, value)?,
            (Sort::Pointer, Value::Variant(0, _)) => Coq::atom("null"),
            (Sort::Pointer, Value::Variant(_, fields)) => {
                self.encode(&ty.args[0].clone().reference(false), &fields[0], site)?
            }
            (Sort::Pointer, _) => Coq::apply("ptr_val", [self.term(ty, value, site)?]),
            (Sort::Optional(_), Value::Variant(0, _)) => Coq::atom("NONEV"),
            (Sort::Optional(content), Value::Variant(_, fields)) => {
                Coq::apply("SOMEV", [self.encode(&content, &fields[0], site)?])
            }
            (Sort::Optional(content), _) => {
                Coq::apply("option_val", [encoder(&content)?, self.term(ty, value, site)?])
            }
            (Sort::Sum(variants), Value::Variant(index, fields)) => sides(*index, variants.len())
                .rfold(all(&variants[*index], &Value::Product(fields.clone()))?, |inner, right| {
                    Coq::apply(if right { "InjRV" } else { "InjLV" }, [inner])
                }),
            (Sort::Sum(variants), _) => {
                let payloads = variants
                    .iter()
                    .rev()
                    .map(|fields| encoder(&Ty::new(Head::Tuple, fields.clone())));
                let nest = payloads
                    .collect::<Result<Vec<_>>>()?
                    .into_iter()
                    .reduce(|rest, first| Coq::apply("sum_val", [first, rest]));
                Coq::apply(
                    "sum_val",
                    [nest.as_ref().map_or(&[][..], Coq::parts), &[self.term(ty, value, site)?]]
                        .concat(),
                )
            }
            (_, Value::Buffer { address, items }) => with_length(address, items),
            (Sort::List(element, length), _) if length.is_some() || ty.head == Head::Slice => {
                Coq::apply("array_val", [encoder(&element)?, self.term(ty, value, site)?])
            }
            _ => {
                return refuse(
                    site,
                    format_args!("a `{}` as a value of the program", self.show(ty)),
                    "a list can be a parameter, a result, a variable or a field of one",
                );
            }
        })
    }

    /// What the type says of a value. `fit` adds that a value of a type parameter fits its layout.
    pub fn typing(&self, ty: &Ty, value: &Value, fit: bool, site: Site) -> Result<Coq> {
        let term = || self.term(ty, value, site);
        let over = |content: &Ty, apply: &dyn Fn(Coq) -> Result<Coq>| {
            let predicate =
                self.function(content, |value| self.typing(content, value, fit, site))?;
            if predicate.parts()[0].is("True") { Ok(Coq::truth(true)) } else { apply(predicate) }
        };
        Ok(match (self.classify(ty), ty.int(), ty.adt()) {
            (Sort::Integer, Some(int), _) if !self.unbounded => {
                Coq::apply("in_range", [Coq::atom(int.name()), term()?])
            }
            (Sort::Integer, None, Some(adt)) => {
                let (term, all) = (
                    term()?,
                    (0..self.program.variants(adt).len())
                        .filter_map(|variant| self.program.discriminant(adt, variant)),
                );
                all.fold(Coq::truth(false), |rest, value| {
                    rest.or(term.clone().numeric("=", Coq::int(value)))
                })
            }
            (Sort::Opaque, ..) if fit => Coq::apply("fits", [self.layout(ty), term()?]),
            (Sort::Product(types), ..) => {
                Coq::all(self.each(&types, value, |ty, field| self.typing(ty, field, fit, site))?)
            }
            (Sort::Optional(content), ..) => over(&content, &|predicate| {
                Ok(Coq::apply("from_option", [predicate, Coq::truth(true), term()?]))
            })?,
            (Sort::List(element, length), ..) if length.is_some() || ty.head == Head::Slice => {
                let length = match length {
                    Some(length) => length_of(&term()?).numeric("=", self.layout(&length)),
                    None => self.typing(
                        &self.program.usize(),
                        &Value::Data(length_of(&term()?)),
                        fit,
                        site,
                    )?,
                };
                length.and(over(&element, &|predicate| {
                    Ok(Coq::apply("Forall", [predicate, term()?]))
                })?)
            }
            (Sort::Sum(variants), ..) => {
                let arms = self.variant_arms(ty, |index, fields| {
                    self.typing(
                        &Ty::new(Head::Tuple, variants[index].clone()),
                        &Value::Product(fields),
                        fit,
                        site,
                    )
                })?;
                if arms.iter().all(|(_, fact)| fact.is("True")) {
                    Coq::truth(true)
                } else {
                    Coq::cases(term()?, arms)
                }
            }
            _ => Coq::truth(true),
        })
    }

    /// The arms of a `match` on an enum with data.
    pub fn variant_arms(
        &self,
        ty: &Ty,
        body: impl Fn(usize, Vec<Value>) -> Result<Coq>,
    ) -> Result<Vec<(String, Coq)>> {
        let count = ty.adt().map_or(0, |adt| self.program.variants(adt).len());
        let arm = |index: usize| {
            let fields: Vec<Value> =
                self.fields(ty, index).iter().map(|field| self.variable("x", field).1).collect();
            let pattern = self.term(
                ty,
                &Value::Variant(index, fields.clone()),
                self.program[self.owner].site,
            )?;
            Ok((print::bare(&pattern.text()).replace(" tt", " _"), body(index, fields)?))
        };
        (0..count).map(|index| self.locally(|| arm(index))).collect()
    }

    /// A value of type `actual` as one of the more general type `declared`, whose parameters are HeapLang values.
    pub fn generalise(&self, declared: &Ty, actual: &Ty, value: &Value, site: Site) -> Result<Coq> {
        if declared.is_abstract() {
            return self.encode(actual, value, site);
        } else if self.sort(declared) == self.sort(actual) {
            return self.term(actual, value, site);
        }
        match self.classify(actual) {
            _ if declared.head != actual.head => {}
            Sort::Optional(content) | Sort::List(content, _) => {
                let each = self.function(&content, |value| {
                    self.generalise(&declared.args[0], &content, value, site)
                })?;
                return Ok(each.infix("<$>", self.term(actual, value, site)?));
            }
            Sort::Product(types) if actual.head == Head::Tuple => {
                let parts = (0..types.len()).map(|index| {
                    self.generalise(
                        &declared.args[index],
                        &types[index],
                        &value.field(index, types.len()),
                        site,
                    )
                });
                return Ok(Coq::new(Form::Tuple(false), parts.collect::<Result<Vec<_>>>()?));
            }
            _ => {}
        }
        refuse(
            site,
            format_args!("`{}` here", self.show(actual)),
            "keep the specification's type parameters as parameters",
        )
    }
}
