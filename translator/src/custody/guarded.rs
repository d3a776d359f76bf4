//! The parts of a type that its invariant is about, and what counts as touching them.

use std::collections::BTreeSet;

use super::code::Code;
use crate::infer::{Body, Expr, ExprKind, PatternKind};
use crate::resolve::{DefId, Namespace, name};
use crate::types::{Head, Program, Shape, Ty};

pub struct Guarded<'a> {
    program: &'a Program,
    pub adt: DefId,
    ty: Ty,
    /// The positions of the fields that proofs rely on.
    fields: BTreeSet<usize>,
    /// What its raw pointers lead to.
    targets: Vec<Ty>,
}

/// The fields that the invariant speaks of, unless it speaks of the whole value or is not in Rust.
fn named_fields(program: &Program, adt: DefId) -> Option<BTreeSet<usize>> {
    if !program.has(adt, "invariant") || program.has(adt, "views") {
        return None;
    }
    let mut fields = BTreeSet::new();
    for clause in program.members_of(adt).filter(|member| program[*member].role.is_some()) {
        let body = program.body(clause)?;
        let this = body.parameters.first()?.simple()?;
        let is_self = |expr: &Expr| matches!(root(expr).kind, ExprKind::Variable(it) if it == this);
        // Each mention of `self` has to be that of a field, or of something that is declared.
        let mut unexplained = 0;
        body.each(|expr| match &expr.kind {
            ExprKind::Variable(variable) if *variable == this => unexplained += 1,
            ExprKind::Field(base, index) if is_self(base) => {
                fields.insert(*index);
                unexplained -= 1;
            }
            ExprKind::Call(id, _, operands) if program[*id].role.is_some() => {
                unexplained -= i32::from(is_self(&operands[0]))
            }
            _ => {}
        });
        if unexplained != 0 {
            return None;
        }
    }
    Some(fields)
}

/// Without the borrows and dereferences around it.
fn root(expr: &Expr) -> &Expr {
    match &expr.kind {
        ExprKind::Deref(inner) | ExprKind::Borrow { place: inner, .. } => root(inner),
        _ => expr,
    }
}

impl<'a> Guarded<'a> {
    pub fn new(program: &'a Program, adt: DefId) -> Self {
        let ty = Ty::applied(Head::Adt(adt), program.identity(adt));
        let (types, named) = (program.field_types(&ty, 0, adt), named_fields(program, adt));
        // Whoever can lock a mutex can poison it.
        let is_guarded = |index: &usize| {
            named.as_ref().is_none_or(|named| named.contains(index))
                || program.leads_to(&types[*index], program.known.mutex, adt)
        };
        let fields: BTreeSet<usize> = (0..types.len()).filter(is_guarded).collect();
        let guarded: Vec<Ty> = fields.iter().map(|index| types[*index].clone()).collect();
        let reachable = program.reachable(&guarded, adt, |_| true);
        let targets = reachable.iter().filter_map(|ty| program.raw_target(ty)).cloned().collect();
        Self { program, adt, ty, fields, targets }
    }

    /// The ways to break the invariant that are open to any code at all.
    pub fn open_doors(&self) -> BTreeSet<String> {
        let (program, adt) = (self.program, self.adt);
        let (name, fields) = (&program[adt].name, &program.fields(adt)[0]);
        // Of a type that has no name elsewhere, a value with such a field can still get there.
        let public = self.fields.iter().filter(|index| fields[**index].visibility.is_none());
        let mut doors: BTreeSet<String> =
            public.map(|index| format!("unproved {name}.{}", fields[*index].name)).collect();
        let is_public = |visibility: Option<_>| visibility.is_none();
        if doors.is_empty()
            && is_public(program[adt].visibility)
            && fields.iter().all(|it| is_public(it.visibility))
        {
            doors.insert(format!("unproved {name} {{ .. }}"));
        }
        if program.derives(adt).iter().any(|(derive, ..)| derive == "Deserialize") {
            doors.insert(format!("unproved {name}::deserialize"));
        }
        if self.targets.iter().any(|target| self.may_be_inside(target)) {
            doors.insert(format!("unproved moves of {name}"));
        }
        doors
    }

    /// An invariant that can point into its own value does not survive a move.
    fn may_be_inside(&self, target: &Ty) -> bool {
        let (program, adt) = (self.program, self.adt);
        let target = program.content(target, adt);
        match program.shape(&target, adt) {
            Shape::Cells(inner) => self.may_be_inside(&inner),
            _ => program.contains(&self.ty, adt, &|part| {
                *part == target || (part.adt() == Some(adt) && target.adt() == Some(adt))
            }),
        }
    }

    /// Only code that has one of these can touch a field. A tuple struct has none.
    pub fn field_names(&self) -> Option<Vec<String>> {
        let fields = self.program.variants(self.adt)[0].fields.iter();
        let names: Option<Vec<String>> =
            fields.map(|field| field.ident.as_ref().map(name)).collect();
        names.filter(|names| !names.is_empty())
    }

    /// Whether the code makes a value, or does more with a guarded field than read a number.
    pub fn has_field_touched_by(&self, code: &Code) -> bool {
        let (program, fields) = (self.program, &self.program.fields(self.adt)[0]);
        let sees = |index: usize| program.is_visible(fields[index].visibility, code.scope);
        if !self.fields.iter().copied().any(sees) && !(0..fields.len()).all(sees) {
            return false;
        }
        if code.has_unread_file() {
            return true;
        }
        let has_names = self.field_names().is_some();
        match code.body(program) {
            Some(body) => self.is_touched_in(&body) || self.is_accessed_in(&body.unread),
            None if has_names && code.has_own_macro => true,
            None => self.is_accessed_in(&code.words) || self.may_be_written_out_in(code, has_names),
        }
    }

    fn is_touched_in(&self, body: &Body) -> bool {
        let is_own = |ty: &Ty| ty.adt() == Some(self.adt);
        let (mut accesses, mut reads, mut makes) = (0, 0, false);
        let is_guarded = |expr: &Expr| match &expr.kind {
            ExprKind::Field(base, index) => is_own(&base.ty) && self.fields.contains(index),
            _ => false,
        };
        let is_in_guarded = |place: &Expr| {
            std::iter::successors(Some(place), |it| it.base()).filter(|it| is_guarded(it)).count()
        };
        body.each(|expr| {
            accesses += usize::from(is_guarded(expr));
            makes |= expr.ty.head == Head::Item(self.adt)
                || (is_own(&expr.ty) && matches!(expr.kind, ExprKind::Construct { .. }));
            reads += self.read_places(expr).into_iter().map(is_in_guarded).sum::<usize>();
        });
        let mut binds = false;
        body.each_pattern(|pattern| {
            if let PatternKind::Fields { fields, .. } = &pattern.kind {
                binds |= is_own(&pattern.ty)
                    && fields.iter().any(|(index, it)| {
                        self.fields.contains(index) && !it.variables().is_empty()
                    });
            }
        });
        makes || binds || accesses > reads
    }

    /// The places among the parts of an expression from which it only takes a number.
    fn read_places<'e>(&self, expr: &'e Expr) -> Vec<&'e Expr> {
        let program = self.program;
        let is_number =
            |ty: &Ty| matches!(ty.head, Head::Bool | Head::Int(_)) || program.is_plain_enum(ty);
        match &expr.kind {
            ExprKind::Call(id, _, operands)
                if program.is_model(*id) && program[*id].name == "load" && is_number(&expr.ty) =>
            {
                match &operands[0].kind {
                    ExprKind::Borrow { place, .. } => vec![place],
                    _ => Vec::new(),
                }
            }
            ExprKind::Borrow { place, .. }
                if expr.ty.head == (Head::Ref { mutable: false }) && is_number(&place.ty) =>
            {
                vec![place]
            }
            _ => expr
                .values()
                .into_iter()
                .filter(|part| part.is_place() && is_number(&part.ty))
                .collect(),
        }
    }

    /// `.field`, and not `.method(`. Positions may run together, as in `.0.1`.
    fn is_accessed_in(&self, words: &[String]) -> bool {
        let fields = &self.program.fields(self.adt)[0];
        (1..words.len()).any(|at| {
            let is_field = |word: &str| self.fields.iter().any(|index| fields[*index].name == word);
            words[at - 1] == "."
                && words[at].split('.').any(is_field)
                && words.get(at + 1).is_none_or(|next| next != "(")
        })
    }

    /// Whether it may have an expression or a pattern that names the type.
    fn may_be_written_out_in(&self, code: &Code, has_names: bool) -> bool {
        let program = self.program;
        let is_type = |word: &String| program.lookup(code.scope, word, Namespace::Type).is_some();
        if has_names {
            let ends_path = |word: &String| {
                word == ">" || word.starts_with(char::is_uppercase) || is_type(word)
            };
            // The first brace of a function opens its body.
            let start = code.item.and_then(|_| code.words.iter().position(|word| word == "{"));
            let words = &code.words[start.unwrap_or(0)..];
            return words.windows(2).any(|pair| pair[1] == "{" && ends_path(&pair[0]));
        }
        self.is_named_in(code, self.adt)
    }

    fn is_named_in(&self, code: &Code, adt: DefId) -> bool {
        let is_member = code.item.is_some_and(|item| self.program.owner_type(item) == Some(adt));
        is_member || self.program.names_of(adt).iter().any(|name| code.has(name))
    }

    /// Whether it is a method of another structure, and is given no value of this one. The two may
    /// share a type of node and its functions, but not the nodes.
    pub fn is_foreign_to(&self, code: &Code) -> bool {
        let (program, Some(item)) = (self.program, code.item) else { return false };
        let signature = program.signature(item);
        let mut types = signature.inputs.iter().chain([&signature.output]);
        program.owner_type(item).is_some_and(|it| it != self.adt && program.is_specified_type(it))
            && !self.is_named_in(code, self.adt)
            && !types.any(|ty| program.leads_to(ty, self.adt, item))
    }

    /// Whether it is `unsafe` code with a pointer to the type, or to what the type points to.
    pub fn has_heap_touched_by(&self, code: &Code) -> bool {
        let program = self.program;
        if !code.has("unsafe") || self.is_foreign_to(code) {
            return false;
        }
        let own = self.targets.iter().filter_map(Ty::adt).filter(|adt| !program.is_model(*adt));
        let types: Vec<DefId> = own.chain([self.adt]).collect();
        let Some(body) = code.body(program) else {
            return types.iter().any(|adt| self.is_named_in(code, *adt));
        };
        let mut found = false;
        body.each(|expr| {
            let target = program.raw_target(&expr.ty).and_then(Ty::adt);
            found |= target.is_some_and(|adt| types.contains(&adt));
        });
        found
    }
}
