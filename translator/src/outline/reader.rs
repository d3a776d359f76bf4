//! The expressions in constraints and views. Their arithmetic is mathematical and mixes
//! integer types, so they are read by sort and not by Rust's types.

use syn::spanned::Spanned;
use syn::{BinOp, Expr, Lit, Member, UnOp};

use super::formula::Formula;
use super::protocol::Protocol;
use super::symbol::Symbol;
use crate::core::Program;
use crate::diagnostic::{Diagnostic, Result};
use crate::infer::BinaryOp;
use crate::resolve::{DefId, name};
use crate::text::Site;

#[derive(Clone)]
pub struct Reader<'a> {
    pub program: &'a Program,
    pub protocol: &'a Protocol,
    /// Where constants are looked up.
    pub owner: DefId,
    pub site: Site,
    pub names: Vec<(String, Symbol)>,
    /// In a constraint, and not in a view.
    pub sees_state: bool,
}

impl Reader<'_> {
    pub fn wrong(&self, syntax: &impl Spanned, message: &str) -> Diagnostic {
        Diagnostic::at(self.site.with(syntax.span()), message)
    }

    pub fn fact(&self, expr: &Expr) -> Result<Formula> {
        if let Symbol::Bool(fact) = self.symbol(expr)? {
            Ok(fact)
        } else {
            Err(self.wrong(expr, "expected a condition"))
        }
    }

    pub fn integer(&self, expr: &Expr) -> Result<Formula> {
        if let Symbol::Int(number) = self.symbol(expr)? {
            Ok(number)
        } else {
            Err(self.wrong(expr, "expected an integer"))
        }
    }

    pub fn same(&self, left: &Symbol, right: &Symbol, syntax: &Expr) -> Result<Formula> {
        if let Some(Symbol::Bool(fact)) = left.operate(BinaryOp::Eq, right) {
            Ok(fact)
        } else {
            Err(self.wrong(syntax, "this argument is of the wrong kind"))
        }
    }

    /// `a.b` for `self.a.b`.
    fn field_path(expr: &Expr) -> Option<String> {
        let Expr::Field(access) = expr else { return None };
        let own = match &access.member {
            Member::Named(word) => name(word),
            Member::Unnamed(index) => index.index.to_string(),
        };
        if matches!(&*access.base, Expr::Path(base) if base.path.is_ident("self")) {
            Some(own)
        } else {
            Some(format!("{}.{own}", Self::field_path(&access.base)?))
        }
    }

    fn cell(&self, place: &Expr, path: &str, index: Option<&Expr>) -> Result<Symbol> {
        if !self.sees_state {
            return Err(self
                .wrong(place, "a view speaks of locals, and not of fields")
                .help("give the view a parameter, and relate it to the field in a constraint"));
        }
        let field = self
            .protocol
            .fields
            .iter()
            .position(|field| field.name == path && field.length.is_some() == index.is_some());
        let field = field.ok_or_else(|| {
            self.wrong(
                place,
                &format!(
                    "`self.{path}` is not {}",
                    if index.is_some() { "an array" } else { "an integer or a boolean field" }
                ),
            )
        })?;
        let index = index.map_or(Ok(Formula::int(0)), |index| self.integer(index))?;
        Ok(self.protocol.fields[field].kind.symbol(self.protocol.cell(0, field, &index)))
    }

    pub fn symbol(&self, expr: &Expr) -> Result<Symbol> {
        let unknown = || {
            self.wrong(expr, "an outline cannot use this expression").help(
                "use comparisons, `&&`, `||`, `!`, `+`, `-`, and `*`, `/` or `%` by a constant",
            )
        };
        match expr {
            Expr::Paren(it) => self.symbol(&it.expr),
            Expr::Group(it) => self.symbol(&it.expr),
            Expr::Block(it) if let [syn::Stmt::Expr(only, None)] = &it.block.stmts[..] => {
                self.symbol(only)
            }
            Expr::Lit(syn::ExprLit { lit: Lit::Bool(it), .. }) => {
                Ok(Symbol::Bool(Formula::truth(it.value)))
            }
            Expr::Path(it)
                if let Some((_, symbol)) = self.names.iter().rfind(|(word, _)| {
                    it.path.get_ident().is_some_and(|ident| name(ident) == *word)
                }) =>
            {
                Ok(symbol.clone())
            }
            Expr::Lit(_) | Expr::Path(_) => {
                let value = self.program.constant_expression(
                    self.owner,
                    self.program[self.owner].scope,
                    expr,
                    self.program.usize(),
                );
                value.map(|value| Symbol::Int(Formula::int(value))).ok_or_else(|| {
                    self.wrong(expr, "expected an integer, a constant, or a name that is in scope")
                })
            }
            Expr::Field(_) if let Some(path) = Self::field_path(expr) => {
                self.cell(expr, &path, None)
            }
            Expr::Index(it) if let Some(path) = Self::field_path(&it.expr) => {
                self.cell(expr, &path, Some(&it.index))
            }
            Expr::Field(syn::ExprField { base, member: Member::Unnamed(index), .. }) => {
                // Only a pair is told from a longer tuple without its type.
                let pair = self.symbol(base)?;
                pair.project(index.index == 1)
                    .filter(|_| {
                        index.index < 2 && !matches!(pair.project(false), Some(Symbol::Pair(_)))
                    })
                    .ok_or_else(unknown)
            }
            Expr::Cast(it) => self.symbol(&it.expr)?.number().map(Symbol::Int).ok_or_else(unknown),
            Expr::Unary(it) if matches!(it.op, UnOp::Not(_)) => {
                Ok(Symbol::Bool(self.fact(&it.expr)?.not()))
            }
            Expr::Unary(it) if matches!(it.op, UnOp::Neg(_)) => {
                Ok(Symbol::Int(Formula::int(0).with(BinaryOp::Sub, &self.integer(&it.expr)?)))
            }
            Expr::Binary(it) if matches!(it.op, BinOp::And(_)) => {
                Ok(Symbol::Bool(self.fact(&it.left)?.and(&self.fact(&it.right)?)))
            }
            Expr::Binary(it) if matches!(it.op, BinOp::Or(_)) => {
                Ok(Symbol::Bool(self.fact(&it.left)?.or(&self.fact(&it.right)?)))
            }
            Expr::Binary(it) if let Some(op) = BinaryOp::from_syntax(&it.op) => {
                self.symbol(&it.left)?.operate(op, &self.symbol(&it.right)?).ok_or_else(unknown)
            }
            Expr::If(syn::ExprIf {
                cond, then_branch, else_branch: Some((_, otherwise)), ..
            }) if let [syn::Stmt::Expr(then, None)] = &then_branch.stmts[..] => {
                Symbol::choose(&self.fact(cond)?, &self.symbol(then)?, &self.symbol(otherwise)?)
                    .ok_or_else(unknown)
            }
            _ => Err(unknown()),
        }
    }
}
