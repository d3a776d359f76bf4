//! What tells a linearizability test how to call each method of a `spec`, and its model.

use hocap_syntax::hidden;
use hocap_syntax::spec::{Operation, Spec};
use proc_macro2::{TokenStream, TokenTree};
use quote::{ToTokens, quote};
use syn::visit_mut::{self, VisitMut};
use syn::{BinOp, Expr, Lifetime, ReceiverKind, ReturnType, Signature, Type, parse_quote};

use crate::exact::Exact;

pub struct Method {
    pub operation: Operation,
    pub requires: Vec<Expr>,
    pub cfg: TokenStream,
    pub signature: Signature,
}

/// A `requires` with one of these is about more than the arguments' values.
const BEYOND_VALUES: [&str; 11] = [
    "self",
    "result",
    "old",
    "given",
    "exists",
    "forall",
    "points_to",
    "uninit",
    "valid",
    "coq",
    "split_first",
];

fn has_word(tokens: TokenStream, words: &[&str]) -> bool {
    tokens.into_iter().any(|token| match token {
        TokenTree::Group(group) => has_word(group.stream(), words),
        TokenTree::Ident(word) => words.iter().any(|it| word == it),
        _ => false,
    })
}

/// Gives one lifetime to each reference that has none, or one of the method's own.
struct WithLifetime<'a>(Lifetime, &'a Signature);

impl VisitMut for WithLifetime<'_> {
    fn visit_lifetime_mut(&mut self, lifetime: &mut Lifetime) {
        if lifetime.ident == "_" || self.1.generics.lifetimes().any(|it| it.lifetime == *lifetime) {
            *lifetime = self.0.clone();
        }
    }

    fn visit_type_reference_mut(&mut self, reference: &mut syn::TypeReference) {
        reference.lifetime.get_or_insert_with(|| self.0.clone());
        visit_mut::visit_type_reference_mut(self, reference);
    }
}

/// In an assertion `==` needs no `PartialEq`, so a test has to ask whether there is one.
struct Structural;

impl VisitMut for Structural {
    fn visit_expr_mut(&mut self, expr: &mut Expr) {
        visit_mut::visit_expr_mut(self, expr);
        if let Expr::Binary(syn::ExprBinary {
            left,
            op: op @ (BinOp::Eq(_) | BinOp::Ne(_)),
            right,
            ..
        }) = expr
        {
            let not = matches!(op, BinOp::Ne(_)).then(|| quote!(!));
            *expr =
                parse_quote!((#not (&::hocap::testing::probe::Both(&#left, &#right)).are_equal()));
        }
    }
}

impl Method {
    fn with_lifetime(&self, ty: &Type, lifetime: Lifetime) -> Type {
        let mut ty = ty.clone();
        WithLifetime(lifetime, &self.signature).visit_type_mut(&mut ty);
        ty
    }

    fn inputs(&self) -> Vec<Type> {
        let types = self.operation.parameters.iter().map(|(_, ty)| ty);
        types.map(|ty| self.with_lifetime(ty, parse_quote!('static))).collect()
    }

    fn output(&self, lifetime: Lifetime) -> Type {
        match &self.signature.output {
            ReturnType::Type(_, ty) if !self.operation.creates => self.with_lifetime(ty, lifetime),
            _ => parse_quote!(()),
        }
    }

    fn is_exclusive(&self) -> bool {
        let kind = self.signature.receiver().map(|receiver| &receiver.kind);
        matches!(kind, Some(ReceiverKind::Reference(_, _, Some(_))))
    }

    fn is_unsafe(&self) -> bool {
        !matches!(self.signature.safety, syn::Safety::Default)
    }

    /// Why no test can call it, whatever its types are.
    fn obstacle(&self) -> Option<&'static str> {
        let (generics, receiver) = (&self.signature.generics, self.signature.receiver());
        if generics.params.len() > generics.lifetimes().count() {
            Some("it has type parameters of its own")
        } else if receiver.is_some_and(|it| !matches!(it.kind, ReceiverKind::Reference(..))) {
            Some("it takes neither `&self` nor `&mut self`")
        } else if self.requires.iter().any(|it| has_word(it.to_token_stream(), &BEYOND_VALUES)) {
            Some("its `requires` is about more than its arguments")
        } else {
            None
        }
    }

    /// A test does not compile unless the types of such a method suit it. Any other is left out.
    fn is_ordinary(&self) -> bool {
        self.signature.generics.params.is_empty() && !self.is_unsafe() && !self.is_exclusive()
    }

    /// `for<'hocap>` delays a bound on a concrete type until a test asks for it.
    fn bounds(&self) -> TokenStream {
        let (inputs, output) = (self.inputs(), self.output(parse_quote!('hocap)));
        let own = self.signature.generics.where_clause.iter().flat_map(|clause| &clause.predicates);
        let own = own.filter(|_| self.signature.generics.params.is_empty());
        quote! {
            #(for<'hocap> #inputs: ::hocap::testing::Sample,)*
            for<'hocap> #output: ::core::fmt::Debug,
            #(#own,)*
        }
    }

    fn exact_model(&self, spec: &Spec) -> TokenStream {
        let mut model = self.operation.model(spec, &self.signature);
        model.sig.ident = hidden("exact", &self.signature.ident);
        model.sig.generics.make_where_clause().predicates.push(parse_quote!(Self: Sized));
        Exact.visit_block_mut(&mut model.block);
        model.into_token_stream()
    }

    /// Whether the arguments that `source` gives meet the `requires`.
    fn is_allowed(&self, arguments: &[TokenStream]) -> TokenStream {
        let names = self.operation.parameters.iter().map(|(name, _)| name);
        let bindings = quote!(let mut source = source; #(let #names = #arguments;)*);
        // An assertion may use a value up more than once, so each part gets its own.
        let parts = self.requires.iter().flat_map(conjuncts).map(|mut part| {
            Exact.visit_expr_mut(&mut part);
            Structural.visit_expr_mut(&mut part);
            quote!(({ #bindings #part }))
        });
        quote!(|source| unsafe { true #(&& #parts)* })
    }

    /// The statement that adds it to `subject`.
    fn entry(&self) -> TokenStream {
        let (name, testing) = (&self.signature.ident, quote!(::hocap::testing));
        let (label, model) = (name.to_string(), hidden("exact", name));
        if let Some(why) = self.obstacle() {
            return quote!(subject.leave_out(#label, #why););
        }
        let probe = |ty: &Type| quote!((&#testing::probe::Probe::<#ty>::default()));
        let inputs: Vec<TokenStream> = self.inputs().iter().map(probe).collect();
        let output = probe(&self.output(parse_quote!('_)));
        let arguments: Vec<_> = inputs.iter().map(|it| quote!(#it.sample(&mut source))).collect();
        let text = |value: TokenStream| quote!((&#testing::probe::Shown(&#value)).text());
        let texts = arguments.iter().cloned().map(text);
        let is_allowed = self.is_allowed(&arguments);
        let call = quote!(#testing::Signature {
            name: #label,
            arguments: |mut source| ::std::vec![#(#texts),*],
            is_allowed: #is_allowed,
        });
        let addition = if self.operation.creates {
            quote!(subject.constructor(
                #call,
                |mut source| unsafe { Self::#name(#(#arguments),*) },
                |mut source| Self::#model(#(#arguments),*),
            ))
        } else {
            let access = if self.is_exclusive() { quote!(Exclusive) } else { quote!(Shared) };
            let real = text(quote!(unsafe { Self::#name(this, #(#arguments),*) }));
            let model = text(quote!(Self::#model(state, #(#arguments),*)));
            quote!(subject.operation(
                #call,
                #testing::Real::#access(|this, mut source| #real),
                |state, mut source| #model,
            ))
        };
        quote! {
            if #(#inputs.can_sample() &&)* #output.can_show() {
                #addition;
            } else {
                subject.leave_out(#label, "a parameter has no `Sample`, or its result no `Debug`");
            }
        }
    }
}

fn conjuncts(assertion: &Expr) -> Vec<Expr> {
    match assertion {
        Expr::Binary(it) if matches!(it.op, BinOp::And(_)) => {
            [conjuncts(&it.left), conjuncts(&it.right)].concat()
        }
        _ => vec![assertion.clone()],
    }
}

/// The models with exact arithmetic, and the function that hands them to a test, each after its `cfg`.
pub fn functions(spec: &Spec, methods: &[Method]) -> Vec<(TokenStream, TokenStream)> {
    let (testing, state) = (quote!(::hocap::testing), &spec.state);
    let callable = || methods.iter().filter(|method| method.obstacle().is_none());
    let has_ordinary = callable().any(|it| it.is_ordinary() && !it.operation.creates);
    let is_bound = |method: &&Method| {
        method.is_ordinary() || !has_ordinary || method.signature.generics.where_clause.is_some()
    };
    let bounds = callable().filter(is_bound).map(Method::bounds);
    let entries = methods.iter().map(|method| {
        let (cfg, entry) = (&method.cfg, method.entry());
        quote!(#cfg { #entry })
    });
    let subject = quote! {
        fn __hocap_subject() -> #testing::Subject<Self, #state> where Self: Sized, #(#bounds)* {
            use #testing::probe::prelude::*;
            let mut subject = #testing::Subject::<Self, #state>::default();
            #(#entries)*
            subject
        }
    };
    let models = callable().map(|method| (method.cfg.clone(), method.exact_model(spec)));
    models.chain([(TokenStream::new(), subject)]).collect()
}
