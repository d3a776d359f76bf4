//! Type inference, from the syntax of a body to the typed tree.
//!
//! It relies on rustc having accepted the crate, and follows rustc wherever the order of
//! inference decides a type. Whatever it cannot decide, it refuses.

mod assignment;
mod block;
mod branch;
mod call;
mod choice;
mod closure;
mod coerce;
mod consts;
mod contract;
mod evaluation;
mod expr;
mod finish;
mod hygiene;
mod indexing;
mod iteration;
mod jump;
mod loops;
mod macros;
mod message;
mod method;
mod operator;
mod path;
mod pattern;
mod program;
mod tree;
mod unsize;
mod walk;

use std::rc::Rc;

use proc_macro2::Span;
use syn::FnArg;
use syn::spanned::Spanned;
use syn::visit::Visit;

pub use choice::Choice;
pub use program::TypedProgram;
pub use tree::*;

use crate::diagnostic::{Diagnostic, Result};
use crate::resolve::{DefId, DefKind, Expanded, ScopeId, annotation};
use crate::source::lead;
use crate::text::Site;
use crate::types::solve::Solver;
use crate::types::{Head, Predicate, Ty, TypeScope};

/// A loop or a labelled block that can be left.
struct Target {
    name: Option<(String, Site)>,
    label: Label,
    is_loop: bool,
    ty: Ty,
    is_left: bool,
}

struct Inference<'a> {
    program: &'a TypedProgram,
    solver: Solver<'a>,
    owner: DefId,
    scope: ScopeId,
    site: Site,
    /// Inside a specification.
    logic: bool,
    variables: Vec<VariableInfo>,
    /// Innermost last. `None` is an item that hides the variables before it.
    in_scope: Vec<(Rc<str>, Option<Variable>)>,
    macros: Vec<hygiene::LocalMacro>,
    /// Variables before this one are outside the innermost closure.
    first_own: Variable,
    targets: Vec<Target>,
    labels: usize,
    returns: Ty,
    /// Whether the code read last cannot finish.
    diverges: bool,
    /// Variables that `!` was coerced to. They are `()` if nothing else decides.
    diverging: Vec<Ty>,
    deferred: Vec<operator::Deferred>,
    closures: Vec<Option<Closure>>,
    ghosts: Vec<Ghost>,
    weak_orderings: Vec<Site>,
    mentions: Vec<(DefId, Site)>,
    choices: Vec<Choice>,
    unread: Vec<String>,
    is_unsafe: bool,
    errors: Vec<Diagnostic>,
}

/// An expression in a type. It is a `ty` unless it says otherwise.
fn constant(
    program: &TypedProgram,
    owner: DefId,
    scope: ScopeId,
    expr: &syn::Expr,
    ty: Ty,
) -> Body {
    let mut inference = Inference::new(program, owner);
    inference.scope = scope;
    let value = inference.expr(expr, None);
    inference.solver.table.unify(&value.ty, &ty);
    inference.finish(Vec::new(), value)
}

impl<'a> Inference<'a> {
    fn new(program: &'a TypedProgram, owner: DefId) -> Self {
        let def = &program[owner];
        Self {
            program,
            solver: Solver::new(program, owner),
            owner,
            scope: def.scope,
            site: def.site,
            logic: def.name.starts_with(hocap_syntax::HIDDEN) || program.is_model(owner),
            variables: Vec::new(),
            in_scope: Vec::new(),
            macros: Vec::new(),
            first_own: Variable(0),
            targets: Vec::new(),
            labels: 0,
            returns: Ty::unit(),
            diverges: false,
            diverging: Vec::new(),
            deferred: Vec::new(),
            closures: Vec::new(),
            ghosts: Vec::new(),
            weak_orderings: Vec::new(),
            mentions: Vec::new(),
            choices: Vec::new(),
            unread: Vec::new(),
            is_unsafe: false,
            errors: Vec::new(),
        }
    }

    fn item(mut self) -> Body {
        let (program, owner) = (self.program, self.owner);
        self.errors.extend(program.check_attributes(owner).err());
        for predicate in program.environment(owner).iter() {
            if let Predicate::Trait(interface, args) = predicate
                && *interface == program.known.int
            {
                self.solver.table.integers.push(args[0].clone());
            }
        }
        self.returns = self.declared_result();
        let (parameters, returns) = (self.parameters(), self.returns.clone());
        let mut value = match program[owner].kind {
            DefKind::Const(_, Some(value)) => self.coerced(value, &returns),
            DefKind::Static(it) => self.coerced(&it.expr, &returns),
            DefKind::Function(signature, Some(block)) => {
                if let Some(word) = signature.asyncness {
                    self.errors.push(self.unsupported(&word, "an `async` function", "use threads"));
                }
                self.is_unsafe = matches!(signature.safety, syn::Safety::Unsafe(_));
                self.check_attributes_in(|checker| syn::visit::visit_block(checker, block));
                let value = self.block(block, None, Some(&returns));
                self.coerce(value, &returns)
            }
            _ => self.refuse(Diagnostic::unsupported(
                self.site,
                "an item without a body",
                "give it one",
            )),
        };
        value.ty = returns;
        self.finish(parameters, value)
    }

    fn declared_result(&mut self) -> Ty {
        let Some(opaque) = self.program.returned_closure(self.owner) else {
            return self.solver.normalize(&self.program.signature(self.owner).output);
        };
        let (hidden, mut bounds) = (self.fresh(), Vec::new());
        opaque.bounds.iter().for_each(|bound| self.types().bound(&hidden, bound, &mut bounds));
        self.solver.pending.extend(bounds);
        hidden
    }

    fn parameters(&mut self) -> Vec<Pattern> {
        let DefKind::Function(syntax, _) = self.program[self.owner].kind else { return Vec::new() };
        let signature = self.program.signature(self.owner);
        let each = |(input, ty): (&FnArg, &Ty)| {
            let ty = self.solver.normalize(ty);
            match input {
                FnArg::Receiver(it) => self.bind("self", ty, self.at(it.self_token.span)),
                FnArg::Typed(it) => self.pattern(&it.pat, &ty).0,
            }
        };
        syntax.inputs.iter().zip(&signature.inputs).map(each).collect()
    }

    /// An attribute that is left in a body is a `cfg` that was not decided, or a macro.
    fn check_attributes_in(&mut self, walk: impl FnOnce(&mut Attributes)) {
        let mut found = Attributes { program: self.program, site: self.site, errors: Vec::new() };
        walk(&mut found);
        self.errors.extend(found.errors);
    }

    fn at(&self, span: Span) -> Site {
        self.site.with(span)
    }

    fn types(&mut self) -> TypeScope<'_> {
        let mut types = TypeScope::of(self.program, self.owner);
        (types.scope, types.table) = (self.scope, Some(&mut self.solver.table));
        types
    }

    fn lower_type(&mut self, ty: &syn::Type) -> Ty {
        let ty = self.types().lower(ty);
        self.solver.normalize(&ty)
    }

    fn fresh(&mut self) -> Ty {
        self.solver.table.fresh()
    }

    fn show(&self, ty: &Ty) -> String {
        self.program.show(&self.solver.table.resolve(ty), self.owner)
    }

    fn declare(&mut self, name: Option<&str>, ty: Ty, site: Site) -> Variable {
        let (variable, name) = (Variable(self.variables.len()), name.map(Rc::<str>::from));
        self.in_scope.extend(name.clone().map(|name| (name, Some(variable))));
        self.variables.push(VariableInfo { name, ty, site });
        variable
    }

    fn bind(&mut self, name: &str, ty: Ty, site: Site) -> Pattern {
        let variable = self.declare(Some(name), ty, site);
        self.pattern_of(variable)
    }

    fn pattern_of(&self, variable: Variable) -> Pattern {
        let VariableInfo { ty, site, .. } = &self.variables[variable.0];
        Pattern {
            kind: PatternKind::Bind { variable, by_ref: false, inner: None },
            ty: ty.clone(),
            site: *site,
        }
    }

    fn value_of(&self, variable: Variable) -> Expr {
        let VariableInfo { ty, site, .. } = &self.variables[variable.0];
        Expr { kind: ExprKind::Variable(variable), ty: ty.clone(), site: *site }
    }

    /// Runs `read`, and takes the variables that it declares out of scope again.
    fn scoped<T>(&mut self, read: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.in_scope.len();
        let result = read(self);
        self.in_scope.truncate(outer);
        result
    }

    fn unsupported(
        &self,
        syntax: &impl Spanned,
        what: impl std::fmt::Display,
        instead: &str,
    ) -> Diagnostic {
        Diagnostic::unsupported(self.at(syntax.span()), what, instead)
    }

    /// Records the problem, and goes on to find the others.
    fn refuse(&mut self, problem: Diagnostic) -> Expr {
        // An empty message stands for the consequence of an error that is already recorded.
        if !problem.message.is_empty() {
            self.errors.push(problem);
        }
        Expr { kind: ExprKind::Error, ty: Head::Error.into(), site: self.site }
    }

    /// The type with all that is known by now, for a decision that cannot wait.
    fn known(&mut self, ty: &Ty) -> Ty {
        if matches!(self.solver.table.shallow(ty).head, Head::Var(_)) {
            self.settle();
        }
        self.solver.table.shallow(ty)
    }

    /// Like [`Self::known`], but the type must be one that is understood.
    fn definite(&mut self, ty: &Ty, site: Site) -> Result<Ty> {
        let ty = self.known(ty);
        match ty.head {
            Head::Error => Err(Diagnostic::error("")),
            Head::Var(_) if self.solver.table.is_open(&ty) => Err(self.undecided(site)),
            Head::Foreign(_) => {
                Err(self.program.opaque(&self.solver.table.resolve(&ty), site, self.owner))
            }
            Head::Unknown(_) => {
                Err(self.program.problem(&ty, site).unwrap_or_else(|| self.undecided(site)))
            }
            _ => Ok(ty),
        }
    }

    fn undecided(&self, site: Site) -> Diagnostic {
        match self.errors.is_empty() {
            true => Diagnostic::at(site, "hocap cannot infer this type").help("write the type out"),
            false => Diagnostic::error(""),
        }
    }
}

struct Attributes<'a> {
    program: &'a TypedProgram,
    site: Site,
    errors: Vec<Diagnostic>,
}

impl Visit<'_> for Attributes<'_> {
    fn visit_attribute(&mut self, attribute: &syn::Attribute) {
        self.errors.extend(annotation::check_attribute(attribute, self.site).err());
    }

    fn visit_macro(&mut self, call: &syn::Macro) {
        match self.program.expansion(self.site.with(lead::macro_name(call))) {
            Some(Ok(Expanded::Statements(all, ..))) => {
                all.iter().for_each(|it| self.visit_stmt(it))
            }
            Some(Ok(Expanded::Expr(expr))) => self.visit_expr(expr),
            Some(Ok(Expanded::Pattern(pattern))) => self.visit_pat(pattern),
            _ => {}
        }
    }

    fn visit_item(&mut self, _: &syn::Item) {}
}

fn unit(site: Site) -> Expr {
    Expr { kind: ExprKind::Tuple(Vec::new()), ty: Ty::unit(), site }
}

fn sequence(statements: Vec<Statement>, tail: Expr) -> Expr {
    let (ty, site) = (tail.ty.clone(), tail.site);
    Expr {
        kind: ExprKind::Block(Box::new(Block {
            label: None,
            is_const: false,
            statements,
            tail: Some(tail),
        })),
        ty,
        site,
    }
}

fn binding(pattern: Pattern, value: Expr) -> Statement {
    Statement::Let(Box::new(Let { pattern, value: Some(value), otherwise: None, mark: None }))
}

fn effect(expr: Expr) -> Statement {
    Statement::Expr(Box::new(expr))
}
