//! Patterns, with default binding modes written out.

use num_traits::ToPrimitive;
use syn::Pat;
use syn::punctuated::Punctuated;

use super::expr::member_name;
use super::{BinaryOp, Expr, ExprKind, Inference, Pattern, PatternKind, Variable};
use crate::diagnostic::{Diagnostic, Result};
use crate::resolve::{DefKind, Expanded, Namespace, Resolution, name};
use crate::source::lead;
use crate::text::Site;
use crate::types::{Head, Ty};

/// By value, or by a reference that may be mutable.
type Mode = Option<bool>;

#[derive(Default)]
struct Bindings {
    /// The alternatives of an or-pattern bind the same variables.
    variables: Vec<(String, Variable)>,
    borrows_mutably: bool,
}

impl Inference<'_> {
    /// Also tells whether it borrows its subject mutably.
    pub(super) fn pattern(&mut self, syntax: &Pat, ty: &Ty) -> (Pattern, bool) {
        let mut bindings = Bindings::default();
        (self.part(syntax, ty, None, &mut bindings), bindings.borrows_mutably)
    }

    fn part(&mut self, syntax: &Pat, ty: &Ty, mode: Mode, bindings: &mut Bindings) -> Pattern {
        let site = self.at(lead::pattern(syntax));
        let kind = self.part_kind(syntax, ty, mode, bindings, site).unwrap_or_else(|problem| {
            self.refuse(problem);
            // The variables still exist, or each use of them would be reported too.
            syn::visit::visit_pat(&mut Lost(self, site), syntax);
            PatternKind::Wild
        });
        Pattern { kind, ty: ty.clone(), site }
    }

    /// Whether a bare name is a constant or a unit variant, and not a new variable.
    fn names_constant(&self, ident: &syn::PatIdent) -> Result<bool> {
        let (program, word) = (self.program, name(&ident.ident));
        if ident.by_ref.is_some() || ident.mutability.is_some() || ident.subpat.is_some() {
            return Ok(false);
        }
        match program.lookup(self.scope, &word, Namespace::Value) {
            Some(Resolution::Def(id)) => Ok(matches!(
                program[id].kind,
                DefKind::Const(..) | DefKind::Variant(_) | DefKind::Adt { .. }
            )),
            Some(found) if word.starts_with(char::is_uppercase) => {
                Err(self.unknown_path(&ident.ident.clone().into(), Some(&found)))
            }
            _ => Ok(false),
        }
    }

    fn part_kind(
        &mut self,
        syntax: &Pat,
        ty: &Ty,
        mode: Mode,
        bindings: &mut Bindings,
        site: Site,
    ) -> Result<PatternKind> {
        match syntax {
            Pat::Wild(_) | Pat::Rest(_) => return Ok(PatternKind::Wild),
            Pat::Paren(it) => return Ok(self.part(&it.pat, ty, mode, bindings).kind),
            Pat::Macro(it)
                if let Some(Expanded::Pattern(inner)) = self.expansion(&it.mac).transpose()? =>
            {
                return Ok(self.part(inner, ty, mode, bindings).kind);
            }
            Pat::Or(it) => {
                return Ok(PatternKind::Or(
                    it.cases.iter().map(|case| self.part(case, ty, mode, bindings)).collect(),
                ));
            }
            Pat::Ident(it) if !self.names_constant(it)? => {
                return Ok(self.variable(it, ty, mode, bindings, site));
            }
            Pat::Type(it) => {
                let declared = self.lower_type(&it.ty);
                self.equate(ty, &declared, site);
                return Ok(self.part(&it.pat, ty, mode, bindings).kind);
            }
            Pat::Reference(it) => {
                let target = self.fresh();
                self.equate(ty, &target.clone().reference(it.mutability.is_some()), site);
                return Ok(PatternKind::Deref(Box::new(
                    self.part(&it.pat, &target, None, bindings),
                )));
            }
            _ => {}
        }
        let subject = self.known(ty);
        if subject.is_foreign() {
            return Err(self.program.opaque(&subject, site, self.owner));
        } else if let Head::Ref { mutable } = subject.head {
            let inner =
                self.part(syntax, &subject.args[0], Some(mutable && mode != Some(false)), bindings);
            return Ok(PatternKind::Deref(Box::new(inner)));
        } else if subject.head == Head::Error {
            return Err(Diagnostic::error(""));
        }
        self.test_of_value(syntax, ty, mode, bindings, site)
    }

    /// A pattern that looks at a value, which is not a reference.
    fn test_of_value(
        &mut self,
        syntax: &Pat,
        ty: &Ty,
        mode: Mode,
        bindings: &mut Bindings,
        site: Site,
    ) -> Result<PatternKind> {
        match syntax {
            Pat::Ident(it) => self.constant(None, &it.ident.clone().into(), ty, site),
            Pat::Path(it) => self.constant(it.qself.as_ref(), &it.path, ty, site),
            Pat::Lit(it) => Ok(PatternKind::Compare(vec![(
                BinaryOp::Eq,
                self.bound(&syn::Expr::Lit(it.clone()), ty)?,
            )])),
            Pat::Range(it) => {
                let upper = if matches!(it.limits, syn::RangeLimits::Closed(_)) {
                    BinaryOp::Le
                } else {
                    BinaryOp::Lt
                };
                let bounds = [(BinaryOp::Ge, &it.start), (upper, &it.end)]
                    .into_iter()
                    .filter_map(|(op, bound)| Some((op, bound.as_ref()?)));
                Ok(PatternKind::Compare(
                    bounds
                        .map(|(op, bound)| Ok((op, self.bound(bound, ty)?)))
                        .collect::<Result<_>>()?,
                ))
            }
            Pat::Tuple(it) => {
                let has_rest = it.elems.iter().any(|element| matches!(element, Pat::Rest(_)));
                let tuple = if has_rest {
                    self.definite(ty, site)?
                } else {
                    Ty::new(Head::Tuple, it.elems.iter().map(|_| self.fresh()))
                };
                self.equate(ty, &tuple, site);
                Ok(PatternKind::Fields {
                    variant: 0,
                    fields: self.positional(&it.elems, &tuple.args, mode, bindings, site)?,
                })
            }
            Pat::TupleStruct(it) => {
                let (id, args) = self.item_path(it.qself.as_ref(), &it.path, site)?;
                if matches!(self.program[id].kind, DefKind::Function(..) | DefKind::Const(..)) {
                    return Err(self.unknown_path(&it.path, None));
                }
                let (inputs, output) = self.instantiated(id, &args);
                self.equate(ty, &output, site);
                Ok(PatternKind::Fields {
                    variant: self.program.variant_of(id).1,
                    fields: self.positional(&it.elems, &inputs, mode, bindings, site)?,
                })
            }
            Pat::Struct(it) => {
                let (adt, variant) = self.struct_path(it.qself.as_ref(), &it.path, site)?;
                self.equate(ty, &adt, site);
                if self.is_union(&adt) {
                    return Err(self.unsupported(
                        syntax,
                        "a pattern for a union",
                        "read the field",
                    ));
                }
                let mut fields = Vec::new();
                for field in &it.fields {
                    let wanted = member_name(&field.member);
                    let (index, ty) = self
                        .field_of(&adt, variant, &wanted)
                        .ok_or_else(|| Diagnostic::at(site, format!("no field `{wanted}` here")))?;
                    fields.push((index, self.part(&field.pat, &ty, mode, bindings)));
                }
                Ok(PatternKind::Fields { variant, fields })
            }
            Pat::Slice(it) => self.sequence(it, ty, mode, bindings, site),
            _ => Err(self.unsupported(syntax, "this kind of pattern", "bind a name, and test it")),
        }
    }

    fn sequence(
        &mut self,
        syntax: &syn::PatSlice,
        ty: &Ty,
        mode: Mode,
        bindings: &mut Bindings,
        site: Site,
    ) -> Result<PatternKind> {
        let (subject, written) = (self.definite(ty, site)?, &syntax.elems);
        let is_named_rest = |part: &Pat| matches!(part, Pat::Ident(syn::PatIdent { subpat: Some((_, it)), .. }) if matches!(**it, Pat::Rest(_)));
        let length =
            subject.args.get(1).and_then(|it| self.solver.table.shallow(it).constant()?.to_u16());
        let of_rest = match (&subject.head, length.map(usize::from)) {
            (Head::Slice, _) => subject.clone(),
            (Head::Array, Some(length)) if !written.iter().any(is_named_rest) => {
                let types = vec![subject.args[0].clone(); length];
                return Ok(PatternKind::Elements(
                    self.positional(written, &types, mode, bindings, site)?,
                ));
            }
            (Head::Array, Some(length))
                if let Some(left) = (length + 1).checked_sub(written.len()) =>
            {
                Ty::new(Head::Array, [subject.args[0].clone(), Head::Const(left.into()).into()])
            }
            _ => {
                let instead = "match a slice, or an array of known length";
                return Err(self.unsupported(syntax, "this slice pattern", instead));
            }
        };
        let rest = written.iter().position(|it| matches!(it, Pat::Rest(_)) || is_named_rest(it));
        let each = |(index, part): (usize, &Pat)| {
            self.part(
                part,
                if Some(index) == rest { &of_rest } else { &subject.args[0] },
                mode,
                bindings,
            )
        };
        Ok(PatternKind::Sequence { parts: written.iter().enumerate().map(each).collect(), rest })
    }

    fn variable(
        &mut self,
        syntax: &syn::PatIdent,
        ty: &Ty,
        mode: Mode,
        bindings: &mut Bindings,
        site: Site,
    ) -> PatternKind {
        let mode = match (syntax.by_ref, syntax.mutability) {
            (Some(_), mutable) => Some(mutable.is_some()),
            (None, Some(_)) => None,
            (None, None) => mode,
        };
        bindings.borrows_mutably |= mode == Some(true);
        let (word, own) = (
            name(&syntax.ident),
            mode.map_or_else(|| ty.clone(), |mutable| ty.clone().reference(mutable)),
        );
        let is_same = |(name, it): &&(String, Variable)| {
            *name == word && self.variables[it.0].site.hygiene() == site.hygiene()
        };
        let variable = match bindings.variables.iter().find(is_same) {
            Some((_, variable)) => {
                self.equate(&own, &self.variables[variable.0].ty.clone(), site);
                *variable
            }
            None => self.declare(Some(&word), own, site),
        };
        bindings.variables.push((word, variable));
        let inner = syntax.subpat.as_ref().map(|(_, inner)| {
            Box::new(self.part(inner, ty, mode.filter(|_| syntax.by_ref.is_none()), bindings))
        });
        PatternKind::Bind { variable, by_ref: mode.is_some(), inner }
    }

    fn positional(
        &mut self,
        syntax: &Punctuated<Pat, syn::Token![,]>,
        types: &[Ty],
        mode: Mode,
        bindings: &mut Bindings,
        site: Site,
    ) -> Result<Vec<(usize, Pattern)>> {
        let rest = syntax.iter().position(|part| matches!(part, Pat::Rest(_)));
        if rest.map_or(syntax.len() != types.len(), |_| syntax.len() > types.len() + 1) {
            return Err(Diagnostic::unsupported(
                site,
                "a pattern with this many parts",
                "give one for each field or element, or `..`",
            ));
        }
        let parts = syntax.iter().enumerate().filter(|(index, _)| Some(*index) != rest);
        let each = |(index, part): (usize, &Pat)| {
            let index = if rest.is_some_and(|rest| index > rest) {
                types.len() + index - syntax.len()
            } else {
                index
            };
            (index, self.part(part, &types[index], mode, bindings))
        };
        Ok(parts.map(each).collect())
    }

    fn bound(&mut self, syntax: &syn::Expr, ty: &Ty) -> Result<Expr> {
        // A pattern has no room for a question to rustc.
        let chosen = self.choices.len();
        let value = self.coerced(syntax, ty);
        self.choices.truncate(chosen);
        match value.kind {
            ExprKind::Text(_) => Err(self.unsupported(syntax, "a match on text", "use integers")),
            _ => Ok(value),
        }
    }

    fn constant(
        &mut self,
        qself: Option<&syn::QSelf>,
        path: &syn::Path,
        ty: &Ty,
        site: Site,
    ) -> Result<PatternKind> {
        let weak_orderings = self.weak_orderings.len();
        let value = self.path_value(qself, path, site)?;
        self.weak_orderings.truncate(weak_orderings);
        self.equate(&value.ty, ty, site);
        Ok(match value.kind {
            ExprKind::Construct { variant, .. } => {
                PatternKind::Fields { variant, fields: Vec::new() }
            }
            _ => PatternKind::Compare(vec![(BinaryOp::Eq, value)]),
        })
    }
}

struct Lost<'i, 'a>(&'i mut Inference<'a>, Site);

impl syn::visit::Visit<'_> for Lost<'_, '_> {
    fn visit_pat_ident(&mut self, pattern: &syn::PatIdent) {
        self.0.declare(Some(&name(&pattern.ident)), Head::Error.into(), self.1);
        syn::visit::visit_pat_ident(self, pattern);
    }
}
