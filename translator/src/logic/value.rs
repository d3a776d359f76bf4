//! Symbolic values, and the places that hold them.

use std::collections::BTreeMap;
use std::rc::Rc;

use super::coq::Form;
use super::{Coq, Logic, refuse};
use crate::core::Constant;
use crate::diagnostic::{Diagnostic, Result};
use crate::heaplang::Term;
use crate::infer::{Body, Variable};
use crate::resolve::DefId;
use crate::text::Site;
use crate::types::{Args, Ty};

#[derive(Clone)]
pub enum Value {
    /// A term of its type's sort.
    Data(Coq),
    /// A `bool`, as a proposition.
    Fact(Coq),
    Product(Vec<Value>),
    /// Also a raw pointer: null is the first variant, and the second holds a reference.
    Variant(usize, Vec<Value>),
    Reference(Rc<Spot>),
    /// A `Vec` or a `VecDeque` of the program: a list, and where its elements are.
    Buffer {
        address: Coq,
        items: Coq,
    },
    Closure(Rc<Closure>),
}

/// A closure, with the place where it was written.
pub struct Closure {
    pub index: usize,
    pub def: DefId,
    pub args: Args,
    pub body: Rc<Body>,
    pub depth: usize,
    /// The variables in scope there.
    pub variables: BTreeMap<(usize, Variable), Rc<Spot>>,
}

#[derive(Clone)]
pub struct Spot {
    pub ty: Ty,
    pub home: Home,
}

#[derive(Clone)]
pub enum Home {
    /// A variable or a temporary, and the fields that lead into it.
    Slot(usize, Vec<(Ty, usize)>),
    /// Something that can only be read.
    Fixed(Value),
    /// What is lent has a value, now and on entry.
    Memory { address: Coq, lent: Option<[Value; 2]> },
}

/// A value whose invariant is known.
#[derive(Clone)]
pub struct Instance {
    pub ty: Ty,
    pub address: Coq,
    pub resources: Vec<Coq>,
    pub namespace: Coq,
    pub names: Coq,
}

#[derive(Clone, Default)]
pub struct Environment {
    pub slots: Vec<Value>,
    /// By the depth of inlining.
    pub variables: BTreeMap<(usize, Variable), Rc<Spot>>,
    /// What a variable was on entry, where it may have changed since.
    pub entry: BTreeMap<Variable, Rc<Spot>>,
    /// What the `match`es around say of a term.
    pub known: Vec<(Coq, Value)>,
    /// Each tail that was split off, with its list.
    pub tails: Vec<(Coq, Coq)>,
    pub instances: Vec<Instance>,
    /// The names in the pattern of the `if let` being read.
    pub names: Vec<Rc<str>>,
    /// How many slots may not be written, since what follows would not see the change.
    pub frozen: usize,
    /// Inside `old`.
    pub is_old: bool,
}

pub type Then<'k, T> = &'k dyn Fn(Environment, T) -> Result<Coq>;

/// One body being evaluated: an annotation, or a function that it calls.
#[derive(Clone)]
pub struct Frame<'k> {
    pub def: DefId,
    pub args: Args,
    pub body: &'k Rc<Body>,
    pub depth: usize,
    pub returns: Option<Then<'k, Value>>,
    /// The annotation's call of the function, for errors from inside it.
    pub call: Option<Site>,
}

impl<'k> Frame<'k> {
    /// For an annotation itself.
    pub fn outermost(def: DefId, args: Args, body: &'k Rc<Body>) -> Self {
        Self { def, args, body, depth: 0, returns: None, call: None }
    }
}

impl Instance {
    pub fn reference(&self) -> Value {
        Value::at(self.ty.clone(), Home::Memory { address: self.address.clone(), lent: None })
    }
}

impl Value {
    pub fn unit() -> Self {
        Self::Product(Vec::new())
    }

    pub fn at(ty: Ty, home: Home) -> Self {
        Self::Reference(Rc::new(Spot { ty, home }))
    }

    /// The term or the proposition that an operator gives.
    pub fn into_coq(self) -> Coq {
        if let Self::Data(term) = self { term } else { self.fact() }
    }

    pub fn fact(&self) -> Coq {
        match self {
            Self::Fact(fact) => fact.clone(),
            Self::Data(term) => term.clone().holds(),
            _ => Coq::truth(false),
        }
    }

    pub fn field(&self, index: usize, count: usize) -> Self {
        match self {
            Self::Product(fields) => fields.get(index).cloned().unwrap_or_else(Self::unit),
            Self::Data(term) => Self::Data(
                Term::field_path(index, count)
                    .fold(term.clone(), |term, second| Coq::new(Form::Project(second), [term])),
            ),
            // A wrapper is what it wraps.
            other => other.clone(),
        }
    }
}

impl Environment {
    pub fn hold(&mut self, ty: Ty, value: Value) -> Rc<Spot> {
        self.slots.push(value);
        Rc::new(Spot { ty, home: Home::Slot(self.slots.len() - 1, Vec::new()) })
    }

    pub fn define(&mut self, depth: usize, variable: Variable, ty: Ty, value: Value) {
        let spot = self.hold(ty, value);
        self.variables.insert((depth, variable), spot);
    }

    pub fn refine(&self, value: Value) -> Value {
        let Value::Data(term) = &value else { return value };
        self.known
            .iter()
            .find(|(subject, _)| subject == term)
            .map_or(value, |(_, known)| known.clone())
    }
}

impl Logic<'_> {
    pub fn read(&self, environment: &Environment, spot: &Spot, site: Site) -> Result<Value> {
        match &spot.home {
            Home::Fixed(value) => Ok(value.clone()),
            Home::Slot(slot, path) => {
                Ok(path.iter().fold(environment.slots[*slot].clone(), |value, (owner, index)| {
                    value.field(*index, self.fields(owner, 0).len())
                }))
            }
            Home::Memory { lent: Some([now, old]), .. } => {
                Ok(if environment.is_old { old } else { now }.clone())
            }
            Home::Memory { .. } => refuse(
                site,
                "the value in this place, which it does not own",
                "name the value: `exists(|v: Type| points_to(place, v) && ..)`",
            ),
        }
    }

    /// The value with each reference in it bound to what can be read through it now, so that it
    /// keeps its meaning when it leaves an `old`.
    pub fn detached(&self, environment: &Environment, value: Value, site: Site) -> Result<Value> {
        let all = |parts: Vec<Value>| -> Result<Vec<Value>> {
            parts.into_iter().map(|part| self.detached(environment, part, site)).collect()
        };
        let spot = match value {
            Value::Product(fields) => return Ok(Value::Product(all(fields)?)),
            Value::Variant(index, fields) => return Ok(Value::Variant(index, all(fields)?)),
            Value::Reference(spot) if !matches!(spot.home, Home::Memory { lent: None, .. }) => spot,
            Value::Closure(_) => return refuse(site, "`old` of a closure", "put `old` inside it"),
            other => return Ok(other),
        };
        let target = self.detached(environment, self.read(environment, &spot, site)?, site)?;
        let home = match &spot.home {
            Home::Memory { address, .. } => {
                Home::Memory { address: address.clone(), lent: Some([target.clone(), target]) }
            }
            _ => Home::Fixed(target),
        };
        Ok(Value::at(spot.ty.clone(), home))
    }

    pub fn write(
        &self,
        environment: &mut Environment,
        spot: &Spot,
        value: Value,
        site: Site,
    ) -> Result<()> {
        let Home::Slot(slot, path) = &spot.home else {
            return refuse(
                site,
                "an assignment to this place",
                "assign to a variable or to one of its fields",
            );
        };
        if *slot < environment.frozen {
            let what = "a change to a variable on the left of an assertion's `&&` or `||`";
            return refuse(site, what, "make it in a statement before them");
        }
        environment.slots[*slot] = self.replaced(&environment.slots[*slot], path, value);
        Ok(())
    }

    fn replaced(&self, whole: &Value, path: &[(Ty, usize)], new: Value) -> Value {
        let Some(((owner, index), rest)) = path.split_first() else { return new };
        let count = self.fields(owner, 0).len();
        let mut fields: Vec<Value> = (0..count).map(|index| whole.field(index, count)).collect();
        fields[*index] = self.replaced(&fields[*index], rest, new);
        Value::Product(fields)
    }

    pub fn field_of(&self, spot: &Spot, index: usize) -> Rc<Spot> {
        let types = self.fields(&spot.ty, 0);
        let part = |value: &Value| value.field(index, types.len());
        let home = match &spot.home {
            Home::Fixed(value) => Home::Fixed(part(value)),
            Home::Slot(slot, path) => {
                Home::Slot(*slot, [path.clone(), vec![(spot.ty.clone(), index)]].concat())
            }
            Home::Memory { address, lent } => {
                self.layout(&spot.ty);
                let offset = self.program.offset(&spot.ty, 0, index, self.owner);
                let cells = Coq::atom(self.printer.layouts(self.owner).amount(&offset));
                let address = if offset == Constant::Int(0.into()) {
                    address.clone()
                } else {
                    address.clone().infix("+ₗ", cells)
                };
                Home::Memory { address, lent: lent.as_ref().map(|both| both.each_ref().map(part)) }
            }
        };
        Rc::new(Spot { ty: types[index].clone(), home })
    }

    /// Where a reference or a box points.
    pub fn target(&self, pointer: &Value, ty: &Ty, site: Site) -> Result<Rc<Spot>> {
        match pointer {
            Value::Reference(spot) => Ok(spot.clone()),
            Value::Product(wrapper) if wrapper.len() == 1 => self.target(&wrapper[0], ty, site),
            Value::Data(_) if self.program.is_unsized(ty) => refuse(
                site,
                "the elements behind this pointer",
                "take the slice as a parameter by reference, or use a `Vec`",
            ),
            Value::Data(address) => Ok(Rc::new(Spot {
                ty: ty.clone(),
                home: Home::Memory { address: address.clone(), lent: None },
            })),
            _ => Err(Diagnostic::at(site, "this is not a pointer")),
        }
    }

    pub fn address(&self, spot: &Spot, site: Site) -> Result<Coq> {
        match &spot.home {
            Home::Memory { address, .. } => Ok(address.clone()),
            _ => refuse(
                site,
                "the address of a value that is not in memory",
                "use a place behind a pointer, such as `self.field` or `(*node).next`",
            ),
        }
    }
}
