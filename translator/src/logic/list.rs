//! `Vec`, `VecDeque` and slices as lists of Coq. The front of the list is the front of the queue.

use super::coq::Form;
use super::operator::arithmetic;
use super::sort::Sort;
use super::value::{Environment, Home, Spot, Then};
use super::{Coq, Logic, Value, refuse};
use crate::diagnostic::Result;
use crate::infer::BinaryOp;
use crate::obligation::ListMethod;
use crate::text::Site;
use crate::types::{Head, Ty};

pub(super) fn length_of(list: &Coq) -> Coq {
    Coq::apply("Z.of_nat", [Coq::apply("length", [list.clone()])])
}

/// The HeapLang value of a `Vec`, or of a reference to a slice.
pub(super) fn with_length(address: &Coq, list: &Coq) -> Coq {
    Coq::tuple(vec![address.clone().literal(), length_of(list).literal()], true)
}

impl Logic<'_> {
    /// A list whose elements hold such a list again has no sort of its own.
    pub(super) fn is_recursive_list(&self, ty: &Ty) -> bool {
        let program = self.program;
        ty.adt().is_some_and(|adt| program[adt].model.is_list)
            && program.reachable(&ty.args, self.owner, |_| true).contains(ty)
    }

    /// Whether a value of this type has a `Vec` or a `VecDeque` in it, or in one of its fields.
    pub(super) fn has_buffer(&self, ty: &Ty) -> bool {
        match self.classify(ty) {
            Sort::List(..) => ty.adt().is_some(),
            Sort::Product(fields) => fields.iter().any(|field| self.has_buffer(field)),
            _ => false,
        }
    }

    /// Whether the abstract state of a specification can have this type.
    pub(super) fn is_data(&self, ty: &Ty) -> bool {
        let program = self.program;
        let all = |types: &[Ty]| types.iter().all(|it| self.is_data(it));
        match self.classify(ty) {
            // Nothing can be read of its target, so it is no more than an address.
            _ if ty.is_ref() && ty.args[0].is_abstract() => true,
            _ if ty.is_ref() || program.is_interior(ty) || self.is_recursive_list(ty) => false,
            _ if matches!(ty.head, Head::Projection(_)) => false,
            Sort::List(content, _) | Sort::Optional(content) => self.is_data(&content),
            Sort::Product(fields) => all(&fields),
            Sort::Sum(variants) => all(&variants.concat()),
            _ if ty.adt() == Some(program.known.maybe_uninit) => all(&ty.args),
            _ => true,
        }
    }

    pub(super) fn wide_pointer(&self, spot: &Spot, site: Site) -> Result<Coq> {
        match &spot.home {
            Home::Memory { address, lent: Some([_, Value::Data(items)]) }
                if spot.ty.head == Head::Slice =>
            {
                Ok(with_length(address, items))
            }
            _ => refuse(site, "this slice as a value", "speak of its length and its elements"),
        }
    }

    pub(super) fn list_method(
        &self,
        mut environment: Environment,
        method: ListMethod,
        element: &Ty,
        operands: &[Value],
        site: Site,
        then: Then<Value>,
    ) -> Result<Coq> {
        let empty = Coq::new(Form::List, []);
        if self.is_recursive_list(&Ty::new(Head::Adt(self.program.known.vec), [element.clone()])) {
            return refuse(
                site,
                "a list whose elements hold such a list",
                "keep its length in a field",
            );
        }
        let Some(receiver) = operands.first() else { return then(environment, Value::Data(empty)) };
        let spot = self.target(receiver, &element.clone().slice(), site)?;
        let list = self.term(&spot.ty, &self.read(&environment, &spot, site)?, site)?;
        let of = |head: &str| Coq::apply(head, [list.clone()]);
        let item = || self.term(element, &operands[1], site);
        let (after, result) = match method {
            ListMethod::New => (None, Value::Data(empty)),
            ListMethod::Len => (None, Value::Data(length_of(&list))),
            ListMethod::Clone => (None, Value::Data(list)),
            ListMethod::Deref => {
                (None, Value::at(element.clone().slice(), Home::Fixed(Value::Data(list))))
            }
            ListMethod::IsEmpty => (None, Value::Fact(list.infix("=", empty))),
            ListMethod::Contains => {
                let reference = element.clone().reference(false);
                let wanted = self.peel(&environment, &reference, operands[1].clone(), site)?;
                (None, Value::Fact(self.term(element, &wanted, site)?.infix("∈", list)))
            }
            ListMethod::Clear => (Some(empty), Value::unit()),
            ListMethod::PushBack => {
                (Some(list.infix("++", Coq::new(Form::List, [item()?]))), Value::unit())
            }
            ListMethod::PushFront => (Some(item()?.infix("::", list)), Value::unit()),
            ListMethod::PopBack => (Some(of("removelast")), Value::Data(of("last"))),
            ListMethod::PopFront => (Some(of("tail")), Value::Data(of("head"))),
            ListMethod::Front => return self.peek(environment, element, of("head"), then),
            ListMethod::Back => return self.peek(environment, element, of("last"), then),
            ListMethod::Get => {
                let found = list.infix("!!", Coq::apply("Z.to_nat", [item()?]));
                return self.branch(
                    arithmetic(BinaryOp::Le, Coq::int(0), item()?).fact(),
                    || self.peek(environment.clone(), element, found, then),
                    || then(environment.clone(), Value::Variant(0, Vec::new())),
                );
            }
        };
        if let Some(list) = after {
            self.write(&mut environment, &spot, Value::Data(list), site)?;
        }
        then(environment, result)
    }

    /// Goes on with the `Option<&T>` for a term of type `option T`.
    fn peek(
        &self,
        environment: Environment,
        element: &Ty,
        found: Coq,
        then: Then<Value>,
    ) -> Result<Coq> {
        self.optional(environment, element, found, &|environment, found| {
            let option = match found {
                Some(it) => Value::Variant(1, vec![Value::at(element.clone(), Home::Fixed(it))]),
                None => Value::Variant(0, Vec::new()),
            };
            then(environment, option)
        })
    }

    /// `match list with [] => None | first :: rest => Some (first, rest) end`, so that Coq sees the recursion.
    pub fn split_first(
        &self,
        environment: Environment,
        list: Coq,
        then: Then<Value>,
    ) -> Result<Coq> {
        self.locally(|| {
            let [first, rest] = match &environment.names[..] {
                [first, rest] => [&**first, rest],
                _ => ["first", "rest"],
            }
            .map(|name| self.name(name));
            let mut inside = environment.clone();
            inside.tails.push((Coq::atom(&rest), list.clone()));
            let pair =
                Value::Product([&first, &rest].map(|name| Value::Data(Coq::atom(name))).into());
            let arms = vec![
                (
                    Coq::new(Form::List, []).text(),
                    then(environment, Value::Variant(0, Vec::new()))?,
                ),
                (format!("{first} :: {rest}"), then(inside, Value::Variant(1, vec![pair]))?),
            ];
            Ok(self.cases(list, arms))
        })
    }
}
