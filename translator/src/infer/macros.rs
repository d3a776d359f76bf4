//! Calls of macros: those that are expanded, the standard ones that are supported, and hocap's ghost code.

use hocap_syntax::assertion::{Reader, Rewriter};
use hocap_syntax::ghost::Linearize;
use hocap_syntax::outline::View;
use syn::Token;
use syn::parse::{Parse, ParseStream};
use syn::punctuated::Punctuated;
use syn::visit_mut::VisitMut;

use super::{
    Arm, BinaryOp, Expr, ExprKind, Ghost, GhostKind, Inference, Pattern, PatternKind, Variable,
    unit,
};
use crate::diagnostic::{Diagnostic, Result};
use crate::expand::Ungroup;
use crate::resolve::builtin::Macro;
use crate::resolve::models::Meaning;
use crate::resolve::{Expanded, Namespace, Resolution, name};
use crate::source::{lead, oversized, words};
use crate::text::Site;
use crate::types::{Args, Head, Ty};

impl Inference<'_> {
    /// `None` unless it is a `macro_rules!`.
    pub(super) fn expansion(&self, call: &syn::Macro) -> Option<Result<Expanded>> {
        self.program.expansion(self.at(lead::macro_name(call)))
    }

    /// The expression, or what it expands to if it is a macro's call.
    pub(super) fn expanded<'s>(&self, syntax: &'s syn::Expr) -> &'s syn::Expr {
        match syntax {
            syn::Expr::Group(it) => self.expanded(&it.expr),
            syn::Expr::Macro(it)
                if let Some(Ok(Expanded::Expr(inner))) = self.expansion(&it.mac) =>
            {
                self.expanded(inner)
            }
            _ => syntax,
        }
    }

    /// One of the library's, or of hocap's.
    pub(super) fn called_macro(&self, call: &syn::Macro) -> Result<Macro> {
        let (program, path) = (self.program, &call.path);
        if let Some(reason) = oversized::reason(call) {
            return Err(Diagnostic::at(self.at(lead::path(path)), reason).help(oversized::HELP));
        }
        let written = path.segments.last().map(|last| name(&last.ident)).unwrap_or_default();
        // The macros in an annotation are not expanded.
        let is_own = self.expansion(call).transpose()?.is_some()
            || (self.logic && program.defines_macro(program[self.owner].krate, &written));
        match program.resolve(self.scope, path, path.segments.len(), Namespace::Macro) {
            Some((Resolution::Def(id), _))
                if !is_own && let Meaning::Macro(called) = program[id].model.meaning =>
            {
                Ok(called)
            }
            _ => Err(self.unsupported(
                path,
                format_args!("the macro `{written}!`"),
                "write out what it expands to, or call a function",
            )),
        }
    }

    fn parse_macro<T>(
        &self,
        call: &syn::Macro,
        parser: impl FnOnce(ParseStream) -> syn::Result<T>,
    ) -> Result<T> {
        let site = self.at(lead::path(&call.path));
        call.parse_body_with(parser).map_err(|error| Diagnostic::from_syn(site, &error))
    }

    /// The first `count` arguments, and those of the message that follows.
    fn leading(&mut self, call: &syn::Macro, count: usize) -> Result<[Vec<syn::Expr>; 2]> {
        let mut all =
            self.parse_macro(call, Punctuated::<syn::Expr, Token![,]>::parse_terminated)?;
        all.iter_mut().for_each(|argument| Ungroup.visit_expr_mut(argument));
        self.check_attributes_in(|checker| {
            all.iter().take(count).for_each(|it| syn::visit::visit_expr(checker, it))
        });
        let mut arguments = Vec::from_iter(all);
        if arguments.len() < count {
            return Err(self.unsupported(
                call,
                "a macro with so few arguments",
                "run `cargo check`",
            ));
        }
        let message = arguments.split_off(count);
        Ok([arguments, message])
    }

    pub(super) fn macro_call(&mut self, call: &syn::Macro, expected: Option<&Ty>) -> Result<Expr> {
        let site = self.at(lead::path(&call.path));
        if let Some(Expanded::Expr(syntax)) = self.expansion(call).transpose()? {
            return Ok(self.expr(syntax, expected));
        }
        let called = self.called_macro(call)?;
        let (kind, ty) = match called {
            Macro::Panic | Macro::Unreachable | Macro::Todo | Macro::Unimplemented => {
                let [_, message] = self.leading(call, 0)?;
                return self.panic(&message, site);
            }
            Macro::Assert => (self.assertion(call, site)?, Ty::unit()),
            Macro::AssertEq => (self.comparison(call, true, site)?, Ty::unit()),
            Macro::AssertNe => (self.comparison(call, false, site)?, Ty::unit()),
            Macro::DebugAssert => (debug(self.assertion(call, site)?, site), Ty::unit()),
            Macro::DebugAssertEq => (debug(self.comparison(call, true, site)?, site), Ty::unit()),
            Macro::DebugAssertNe => (debug(self.comparison(call, false, site)?, site), Ty::unit()),
            Macro::Matches => (self.matches(call, site)?, Ty::bool()),
            Macro::Cfg => (ExprKind::Bool(self.configured(call)?), Ty::bool()),
            Macro::AddrOf | Macro::AddrOfMut => {
                let [place, _] = self.leading(call, 1)?;
                self.borrow(&place[0], None, Head::Ptr { mutable: called == Macro::AddrOfMut })
            }
            Macro::Linearize => return self.linearize(call, expected, site),
            Macro::Beside => {
                return Err(Diagnostic::at(site, "`hocap::beside!` goes among a module's items"));
            }
            Macro::View => return self.view(call, site),
            Macro::LoopInvariant => {
                let message = format!("`{called}!` goes first in the body of a loop");
                return Err(Diagnostic::at(site, message));
            }
        };
        Ok(Expr { kind, ty, site })
    }

    fn assertion(&mut self, call: &syn::Macro, site: Site) -> Result<ExprKind> {
        let [test, message] = self.leading(call, 1)?;
        let test = Box::new(self.coerced(&test[0], &Ty::bool()));
        let panic = Box::new(self.panic(&message, site)?);
        Ok(ExprKind::If(test, Box::new(unit(site)), panic))
    }

    /// `assert_eq!` if the sides must be `equal`, and `assert_ne!` otherwise.
    fn comparison(&mut self, call: &syn::Macro, equal: bool, site: Site) -> Result<ExprKind> {
        let [sides, message] = self.leading(call, 2)?;
        let left = self.expr(&sides[0], None);
        let outcome = self.operate(BinaryOp::Eq, false, left, &sides[1], site);
        let panic = self.panic(&message, site)?;
        let wanted = Expr { kind: ExprKind::Bool(equal), ty: Ty::bool(), site };
        let kind = PatternKind::Compare(vec![(BinaryOp::Eq, wanted)]);
        let pattern = Pattern { kind, ty: Ty::bool(), site };
        Ok(either(outcome, Arm { pattern, guard: None, body: unit(site) }, panic))
    }

    fn configured(&self, call: &syn::Macro) -> Result<bool> {
        let configuration = &self.program.krate(self.program[self.owner].krate).configuration;
        self.parse_macro(call, |input| configuration.evaluate(input))?.ok_or_else(|| {
            self.unsupported(call, "this condition", "use only `all`, `any` and `not` in it")
        })
    }

    fn matches(&mut self, call: &syn::Macro, site: Site) -> Result<ExprKind> {
        let (subject, pattern, guard) = self.parse_macro(call, |input| {
            let subject: syn::Expr = input.parse()?;
            input.parse::<Token![,]>()?;
            let pattern = syn::Pat::parse_multi_with_leading_vert(input)?;
            let guard = input
                .parse::<Option<Token![if]>>()?
                .map(|_| input.parse::<syn::Expr>())
                .transpose()?;
            input.parse::<Option<Token![,]>>()?;
            Ok((subject, pattern, guard))
        })?;
        self.check_attributes_in(|checker| {
            guard.iter().chain([&subject]).for_each(|it| syn::visit::visit_expr(checker, it))
        });
        let mut subject = self.expr(&subject, None);
        let (pattern, guard) = self.scoped(|this| {
            (this.arm_head(&pattern, &mut subject).0, guard.map(|guard| this.condition(&guard)))
        });
        let answer = |value| Expr { kind: ExprKind::Bool(value), ty: Ty::bool(), site };
        Ok(either(subject, Arm { pattern, guard, body: answer(true) }, answer(false)))
    }

    fn annotation<T: Parse>(&self, call: &syn::Macro) -> Result<T> {
        hocap_syntax::parse(call.tokens.clone())
            .map_err(|error| Diagnostic::from_syn(self.site, &error))
    }

    fn ghost(&mut self, kind: GhostKind, mut variables: Vec<Variable>, site: Site) -> Expr {
        variables.sort();
        variables.dedup();
        self.ghosts.push(Ghost { kind, variables, counter: None, site });
        Expr { kind: ExprKind::Ghost(self.ghosts.len() - 1), ty: Ty::unit(), site }
    }

    pub(super) fn loop_invariant(&mut self, call: &syn::Macro) -> Result<Expr> {
        let site = self.at(lead::path(&call.path));
        let assertion = Rewriter::new(Reader::Translator, &[]).rewrite(&self.annotation(call)?);
        let assertion = assertion.map_err(|error| Diagnostic::from_syn(site, &error))?;
        let (outer, logic, mentions) =
            (self.variables.len(), std::mem::replace(&mut self.logic, true), self.mentions.len());
        let assertion = self.coerced(&assertion, &Ty::bool());
        self.logic = logic;
        self.mentions.truncate(mentions);
        let mut variables = Vec::new();
        assertion.each(|part| {
            variables.extend(if let ExprKind::Variable(it) = part.kind {
                (it.0 < outer).then_some(it)
            } else {
                None
            })
        });
        Ok(self.ghost(GhostKind::Invariant(assertion), variables, site))
    }

    fn view(&mut self, call: &syn::Macro, site: Site) -> Result<Expr> {
        let view: View = self.annotation(call)?;
        let variables = words(call.tokens.clone())
            .iter()
            .filter(|word| *word != "self")
            .filter_map(|word| self.variables_named(word).next())
            .collect();
        Ok(self.ghost(GhostKind::View(view), variables, site))
    }

    /// Not a block: the temporaries of the step live as long as they do without the mark. Without
    /// a condition the macro expands to the step itself, so a place stays a place.
    fn linearize(&mut self, call: &syn::Macro, expected: Option<&Ty>, site: Site) -> Result<Expr> {
        let Linearize { step, condition } = self.annotation(call)?;
        self.check_attributes_in(|checker| syn::visit::visit_expr(checker, &step));
        let (mut step, known) = (self.expr(&step, expected), &self.program.known);
        if condition.is_some() && step.is_place() {
            step = self.implied_call(known.identity, vec![step], site);
        }
        let condition = match condition {
            None => Expr { kind: ExprKind::Bool(true), ty: Ty::bool(), site },
            Some(test) => {
                let args: Args = [step.ty.clone(), Ty::bool(), self.fresh()].into();
                self.solver.require(known.lambda, &args);
                let (inputs, ty) = self.instantiated(known.lambda, &args);
                let test = self.coerced(&syn::Expr::Closure(test), &inputs[0]);
                Expr { kind: ExprKind::Call(known.lambda, args, vec![test]), ty, site }
            }
        };
        let mark = self.implied_call(known.linearize, vec![condition], site);
        Ok(Expr {
            ty: step.ty.clone(),
            kind: ExprKind::After(Box::new(mark), Box::new(step)),
            site,
        })
    }
}

fn debug(assertion: ExprKind, site: Site) -> ExprKind {
    ExprKind::Debug(Box::new(Expr { kind: assertion, ty: Ty::unit(), site }))
}

/// `match subject { first, _ => otherwise }`
fn either(subject: Expr, first: Arm, otherwise: Expr) -> ExprKind {
    let pattern = Pattern { kind: PatternKind::Wild, ty: subject.ty.clone(), site: subject.site };
    ExprKind::Match(Box::new(subject), vec![first, Arm { pattern, guard: None, body: otherwise }])
}
