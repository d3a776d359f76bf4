//! The representation of types.

use std::rc::Rc;

use num_bigint::BigInt;

use super::DeclaredProgram;
use crate::resolve::DefId;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct IntTy {
    pub signed: bool,
    pub bits: u32,
    /// `usize` or `isize`.
    pub is_size: bool,
}

impl IntTy {
    pub const I32: Self = Self { signed: true, bits: 32, is_size: false };

    pub fn named(name: &str, pointer_bits: u32) -> Option<Self> {
        let (signed, width) = name
            .strip_prefix('i')
            .map(|rest| (true, rest))
            .or(name.strip_prefix('u').map(|rest| (false, rest)))?;
        let bits = match width {
            "size" => pointer_bits,
            "8" | "16" | "32" | "64" | "128" => width.parse().ok()?,
            _ => return None,
        };
        Some(Self { signed, bits, is_size: width == "size" })
    }

    pub fn min(self) -> BigInt {
        if self.signed { -(BigInt::from(1) << (self.bits - 1)) } else { BigInt::ZERO }
    }

    pub fn max(self) -> BigInt {
        (BigInt::from(1) << (self.bits - u32::from(self.signed))) - 1
    }

    pub fn contains(self, value: &BigInt) -> bool {
        (self.min()..=self.max()).contains(value)
    }

    pub fn wrap(self, value: &BigInt) -> BigInt {
        ((value - self.min()) & ((BigInt::from(1) << self.bits) - 1)) + self.min()
    }

    /// Its name in Coq, where `usize` is the type of the same width.
    pub fn name(self) -> String {
        format!("{}{}", if self.signed { 'i' } else { 'u' }, self.bits)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct ClosureId {
    pub owner: DefId,
    pub index: usize,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Head {
    Bool,
    Int(IntTy),
    Never,
    /// Text occurs only as a message, and has no content in the model.
    Str,
    Tuple,
    /// Element and length.
    Array,
    Slice,
    Ref {
        mutable: bool,
    },
    Ptr {
        mutable: bool,
    },
    Adt(DefId),
    /// A function or a constructor, as a value.
    Item(DefId),
    /// The owner's type arguments, then the tuple of parameters, then the result.
    Closure(ClosureId),
    Param(usize),
    /// An associated type with its trait's arguments.
    Projection(DefId),
    /// The `impl Fn` that a function returns.
    Opaque(DefId),
    /// The value of a const parameter or an array's length.
    Const(BigInt),
    Var(usize),
    /// A type without a model. Its values are only passed around.
    Foreign(Rc<str>),
    /// Outside the subset, and refused if it is used.
    Unknown(Rc<str>),
    /// Already reported.
    Error,
}

pub type Args = Rc<[Ty]>;

#[derive(Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Parts {
    pub head: Head,
    pub args: Args,
}

/// One pointer wide, since every expression, local and place has one.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Ty(Rc<Parts>);

impl std::ops::Deref for Ty {
    type Target = Parts;

    fn deref(&self) -> &Parts {
        &self.0
    }
}

impl From<Head> for Ty {
    fn from(head: Head) -> Self {
        thread_local!(static NONE: Args = Rc::new([]));
        Self::applied(head, NONE.with(Rc::clone))
    }
}

impl Ty {
    pub fn new(head: Head, args: impl IntoIterator<Item = Ty>) -> Self {
        Self::applied(head, args.into_iter().collect())
    }

    pub fn applied(head: Head, args: Args) -> Self {
        Self(Rc::new(Parts { head, args }))
    }

    pub fn unit() -> Self {
        thread_local!(static UNIT: Ty = Head::Tuple.into());
        UNIT.with(Self::clone)
    }

    pub fn bool() -> Self {
        Head::Bool.into()
    }

    pub fn unknown(what: impl AsRef<str>) -> Self {
        Head::Unknown(what.as_ref().into()).into()
    }

    pub fn reference(self, mutable: bool) -> Self {
        Self::new(Head::Ref { mutable }, [self])
    }

    pub fn pointer(self) -> Self {
        Self::new(Head::Ptr { mutable: true }, [self])
    }

    pub fn adt(&self) -> Option<DefId> {
        if let Head::Adt(id) = self.head { Some(id) } else { None }
    }

    pub fn int(&self) -> Option<IntTy> {
        if let Head::Int(int) = self.head { Some(int) } else { None }
    }

    /// The value of a const argument, if it is known.
    pub fn constant(&self) -> Option<&BigInt> {
        if let Head::Const(value) = &self.head { Some(value) } else { None }
    }

    pub fn is_unit(&self) -> bool {
        self.head == Head::Tuple && self.args.is_empty()
    }

    pub fn is_ref(&self) -> bool {
        matches!(self.head, Head::Ref { .. })
    }

    pub fn is_pointer(&self) -> bool {
        matches!(self.head, Head::Ref { .. } | Head::Ptr { .. })
    }

    pub fn is_foreign(&self) -> bool {
        matches!(self.head, Head::Foreign(_))
    }

    pub fn slice(self) -> Self {
        Self::new(Head::Slice, [self])
    }

    /// Without the references around it.
    pub fn peeled(&self) -> &Self {
        if self.is_ref() { self.args[0].peeled() } else { self }
    }

    /// A type that the caller chooses.
    pub fn is_abstract(&self) -> bool {
        matches!(self.head, Head::Param(_) | Head::Projection(_))
    }

    pub fn map(&self, change: impl FnMut(&Ty) -> Ty) -> Self {
        if self.args.is_empty() {
            self.clone()
        } else {
            Self::new(self.head.clone(), self.args.iter().map(change))
        }
    }

    pub fn substitute(&self, args: &[Ty]) -> Self {
        match self.head {
            Head::Param(index) => args.get(index).cloned().unwrap_or_else(|| Head::Error.into()),
            _ if !self.any(&|part| matches!(part.head, Head::Param(_))) => self.clone(),
            _ => self.map(|arg| arg.substitute(args)),
        }
    }

    pub fn any(&self, test: &impl Fn(&Ty) -> bool) -> bool {
        test(self) || self.args.iter().any(|arg| arg.any(test))
    }

    /// Whether it has more than `limit` parts. Stops counting there.
    pub fn exceeds(&self, limit: usize) -> bool {
        let seen = std::cell::Cell::new(0);
        self.any(&|_| seen.replace(seen.get() + 1) >= limit)
    }

    /// A closure's type arguments, parameters and result.
    pub fn closure_parts(&self) -> (&[Ty], &Ty, &Ty) {
        let own = self.args.len() - 2;
        (&self.args[..own], &self.args[own], &self.args[own + 1])
    }
}

impl DeclaredProgram {
    pub fn usize(&self) -> Ty {
        Head::Int(IntTy { signed: false, bits: self.pointer_bits, is_size: true }).into()
    }

    /// As Rust writes it, with the parameters of `owner`.
    pub fn show(&self, ty: &Ty, owner: DefId) -> String {
        let args: Vec<String> = ty.args.iter().map(|arg| self.show(arg, owner)).collect();
        match &ty.head {
            Head::Bool => "bool".into(),
            Head::Int(int) if int.is_size => format!("{}size", &int.name()[..1]),
            Head::Int(int) => int.name(),
            Head::Never => "!".into(),
            Head::Str => "str".into(),
            Head::Tuple => {
                format!("({}{})", args.join(", "), if args.len() == 1 { "," } else { "" })
            }
            Head::Array | Head::Slice => format!("[{}]", args.join("; ")),
            Head::Ref { mutable } => format!("&{}{}", if *mutable { "mut " } else { "" }, args[0]),
            Head::Ptr { mutable } => {
                format!("*{} {}", if *mutable { "mut" } else { "const" }, args[0])
            }
            Head::Adt(id) if *id == self.known.function => {
                format!("fn{} -> {}", args[0].replace(",)", ")"), args[1])
            }
            Head::Foreign(path) => {
                let name = path.rsplit("::").next().unwrap_or_default();
                if args.is_empty() { name.into() } else { format!("{name}<{}>", args.join(", ")) }
            }
            Head::Adt(id) if args.is_empty() => self[*id].name.clone(),
            Head::Adt(id) => format!("{}<{}>", self[*id].name, args.join(", ")),
            Head::Item(id) => format!("fn {}", self[*id].name),
            Head::Closure(_) | Head::Opaque(_) => "closure".into(),
            Head::Param(index) => {
                self.generics(owner).parameters.get(*index).map_or("_".into(), |it| it.name.clone())
            }
            Head::Projection(id) => format!("{}::{}", args[0], self[*id].name),
            Head::Const(value) => value.to_string(),
            Head::Unknown(what) => what.to_string(),
            Head::Var(_) | Head::Error => "_".into(),
        }
    }
}
