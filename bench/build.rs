//! Writes the queues' source without its annotations, for the benchmark to compare with.

use std::error::Error;
use std::path::Path;

use quote::{ToTokens, format_ident, quote};
use syn::visit_mut::{self, VisitMut};
use syn::{Attribute, Block, Expr, Item, Stmt, parse_quote};

const MODULES: [&str; 8] =
    ["queue", "link", "node", "teardown", "two_lock", "lock_free", "cc_free", "segmented"];

struct Strip;

impl VisitMut for Strip {
    fn visit_attributes_mut(&mut self, attributes: &mut Vec<Attribute>) {
        let is_ours = |it: &Attribute| {
            ["hocap", "creates", "atomically"]
                .iter()
                .any(|name| it.path().segments[0].ident == name)
        };
        attributes.retain(|it| !is_ours(it) && !it.path().is_ident("doc"));
    }

    fn visit_block_mut(&mut self, block: &mut Block) {
        let makes_prophecy = |it: &Stmt| {
            matches!(it, Stmt::Local(_)) && it.to_token_stream().to_string().contains("Prophecy")
        };
        block.stmts.retain(|it| !makes_prophecy(it));
        visit_mut::visit_block_mut(self, block);
    }

    fn visit_expr_mut(&mut self, expr: &mut Expr) {
        visit_mut::visit_expr_mut(self, expr);
        if let Expr::MethodCall(call) = expr
            && call.method == "resolve"
        {
            let value = &call.args;
            *expr = parse_quote!((#value));
        } else if let Expr::Macro(call) = expr
            && call.mac.path.segments[0].ident == "hocap"
        {
            let arguments = syn::punctuated::Punctuated::<Expr, syn::Token![,]>::parse_terminated;
            *expr =
                call.mac.parse_body_with(arguments).expect("`linearize!` takes a step")[0].clone();
        }
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=queues");
    let mut text = String::new();
    for module in MODULES {
        // A benchmark is built with `cfg(test)`, which would give it the unit tests' small blocks.
        let source = std::fs::read_to_string(format!("queues/{module}.rs"))?
            .replace("#[test]", "#[cfg(test)]")
            .replace("(test)", "(any())");
        let mut file = syn::parse_file(&source)?;
        Strip.visit_file_mut(&mut file);
        let (name, items): (_, &[Item]) = (format_ident!("{module}"), &file.items);
        text += &quote!(#[allow(unused, clippy::all)] mod #name { #(#items)* }).to_string();
    }
    Ok(std::fs::write(Path::new(&std::env::var("OUT_DIR")?).join("plain.rs"), text)?)
}
