//! A function's `requires` and `ensures`, typed as one body.

use hocap_syntax::assertion::{Reader, Rewriter, split_given};
use quote::ToTokens;
use syn::parse_quote;

use super::TypedProgram;
use super::{Body, ExprKind, Inference, Statement, Variable};
use crate::diagnostic::{Diagnostic, Result};
use crate::resolve::DefId;
use crate::source::words;
use crate::types::{Head, Ty};

impl TypedProgram {
    /// A body whose value is `{ let given..; (requires, ensures) }`. Its last parameter is `result`.
    pub fn contract(&self, function: DefId) -> Result<Body> {
        let located = |error: syn::Error| Diagnostic::from_syn(self[function].site, &error);
        let rewrite = |assertion: &syn::Expr| {
            Rewriter::new(Reader::Translator, &[]).rewrite(assertion).map_err(located)
        };
        let (mut given, mut before, mut after) = (Vec::new(), Vec::new(), Vec::new());
        for assertion in &self[function].annotations.requires {
            let (names, assertion) = split_given(assertion).map_err(located)?;
            given.extend(names);
            before.push(rewrite(assertion)?);
        }
        for assertion in &self[function].annotations.ensures {
            after.push(rewrite(assertion)?);
        }
        let both: syn::Expr =
            parse_quote!({ #(#given)* (true #(&& (#before))*, true #(&& (#after))*) });
        let mut inference = Inference::new(self, function);
        inference.logic = true;
        let mut parameters = inference.parameters();
        let output = inference.solver.normalize(&self.signature(function).output);
        parameters.push(inference.bind("result", output, inference.site));
        let value = inference.coerced(&both, &Ty::new(Head::Tuple, [Ty::bool(), Ty::bool()]));
        let body = inference.finish(parameters, value);
        check_names(&body, &words(both.to_token_stream()))?;
        Ok(body)
    }
}

/// The parameters, `result` and what is `given` share one scope. Of two with one name the later
/// would silently take over each mention.
fn check_names(contract: &Body, mentioned: &[String]) -> Result<()> {
    let mut variables: Vec<Variable> =
        contract.parameters.iter().flat_map(|pattern| pattern.variables()).collect();
    if let ExprKind::Block(block) = &contract.value.kind {
        for statement in &block.statements {
            if let Statement::Let(given) = statement {
                variables.extend(given.pattern.variables());
            }
        }
    }
    let all: Vec<_> = variables.iter().map(|variable| &contract.variables[variable.0]).collect();
    for (position, earlier) in all.iter().enumerate() {
        let Some(name) = earlier.name.as_deref() else { continue };
        let is_hidden = all[position + 1..].iter().any(|later| later.name == earlier.name);
        if is_hidden && mentioned.iter().any(|word| word == name) {
            let other = if name == "result" { "what is returned" } else { "what is `given`" };
            let message = format!("in the contract, `{name}` could mean this or {other}");
            return Err(Diagnostic::at(earlier.site, message).help("rename one of them"));
        }
    }
    Ok(())
}
