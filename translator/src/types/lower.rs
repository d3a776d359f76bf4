//! From the syntax of a type or a bound to a [`Ty`] or a [`Predicate`].
//!
//! This never fails. What is outside the subset becomes an unknown type, refused where it is used.

use quote::ToTokens;
use syn::{GenericArgument, PathArguments, PathSegment, ReturnType, Type, TypeParamBound};

use super::table::Table;
use super::{Args, DeclaredProgram, Head, IntTy, Predicate, Ty};
use crate::resolve::{DefId, DefKind, Expanded, Namespace, Resolution, ScopeId, name};
use crate::source::lead;

pub struct TypeScope<'a> {
    program: &'a DeclaredProgram,
    /// The item whose parameters are in scope.
    owner: DefId,
    pub scope: ScopeId,
    pub self_ty: Option<Ty>,
    /// Inside a body, where types may be left out.
    pub table: Option<&'a mut Table>,
    /// In an expression, arguments that are left out are inferred even if they have defaults.
    pub infers_defaults: bool,
    depth: usize,
}

/// How far bounds may refer to bounds.
const DEEPEST: usize = 24;

impl DeclaredProgram {
    /// The trait that a path names, or else its name.
    pub fn trait_named(&self, scope: ScopeId, path: &syn::Path) -> Result<DefId, String> {
        match self.resolve(scope, path, path.segments.len(), Namespace::Type) {
            Some((Resolution::Def(id), _)) if self.is_trait(id) => Ok(id),
            Some((Resolution::Foreign(name), _)) => Err(name),
            _ => Err(path.segments.last().map(|last| name(&last.ident)).unwrap_or_default()),
        }
    }
}

/// The types of the prelude that have no model.
const FOREIGN: [&str; 4] = ["String", "char", "f32", "f64"];

fn written(syntax: &impl ToTokens) -> Ty {
    Ty::unknown(spelling(syntax))
}

fn spelling(syntax: &impl ToTokens) -> String {
    let text = syntax.to_token_stream().to_string();
    [(" <", "<"), ("< ", "<"), (" >", ">"), (" ::", "::"), (":: ", "::"), (" ,", ",")]
        .iter()
        .fold(text, |text, (from, to)| text.replace(from, to))
}

impl<'a> TypeScope<'a> {
    pub fn of(program: &'a DeclaredProgram, owner: DefId) -> Self {
        Self {
            program,
            owner,
            scope: program[owner].scope,
            self_ty: None,
            table: None,
            infers_defaults: false,
            depth: 0,
        }
    }

    fn container(&self) -> DefId {
        self.program[self.owner].parent.unwrap_or(self.owner)
    }

    pub fn self_type(&self) -> Ty {
        let (program, container) = (self.program, self.container());
        self.self_ty.clone().unwrap_or_else(|| match program[container].kind {
            DefKind::Trait(_) => Head::Param(0).into(),
            DefKind::Adt { .. } => Ty::applied(Head::Adt(container), program.identity(container)),
            _ => program.header(container).self_ty.clone(),
        })
    }

    fn omitted(&mut self) -> Ty {
        self.table.as_mut().map_or_else(|| Ty::unknown("_"), |table| table.fresh())
    }

    pub fn lower(&mut self, ty: &Type) -> Ty {
        match ty {
            Type::Paren(it) => self.lower(&it.elem),
            Type::Group(it) => self.lower(&it.elem),
            Type::Macro(it) => {
                let call = self.program[self.owner].site.with(lead::macro_name(&it.mac));
                match self.program.expansion(call) {
                    Some(Ok(Expanded::Type(inner))) => self.lower(inner),
                    _ => written(ty),
                }
            }
            Type::Never(_) => Head::Never.into(),
            Type::Infer(_) => self.omitted(),
            Type::Tuple(it) => {
                Ty::new(Head::Tuple, it.elems.iter().map(|element| self.lower(element)))
            }
            Type::Array(it) => Ty::new(Head::Array, [self.lower(&it.elem), self.length(&it.len)]),
            Type::Slice(it) => self.lower(&it.elem).slice(),
            Type::FnPtr(it) if it.abi.is_none() => {
                let inputs =
                    Ty::new(Head::Tuple, it.inputs.iter().map(|input| self.lower(&input.ty)));
                Ty::new(Head::Adt(self.program.known.function), [inputs, self.output(&it.output)])
            }
            Type::TraitObject(_) => Head::Foreign(spelling(ty).replace("::", ".").into()).into(),
            Type::Reference(it) => self.lower(&it.elem).reference(it.mutability.is_some()),
            Type::Ptr(it) => Ty::new(
                Head::Ptr { mutable: matches!(it.mutability, syn::PointerMutability::Mut(_)) },
                [self.lower(&it.elem)],
            ),
            Type::Path(it) => self
                .path(it.qself.as_ref(), &it.path, it.path.segments.len())
                .unwrap_or_else(|| written(ty)),
            Type::ImplTrait(it) => {
                let generics = self.program.generics(self.owner);
                let index = generics.parameters.iter().position(|parameter| {
                    parameter.anonymous.is_some_and(|known| std::ptr::eq(known, it))
                });
                index.map_or_else(|| written(ty), |index| Head::Param(index).into())
            }
            _ => written(ty),
        }
    }

    fn output(&mut self, output: &ReturnType) -> Ty {
        match output {
            ReturnType::Default => Ty::unit(),
            ReturnType::Type(_, ty) => self.lower(ty),
        }
    }

    pub fn parameter(&self, wanted: &str) -> Option<usize> {
        self.program
            .generics(self.owner)
            .parameters
            .iter()
            .rposition(|parameter| parameter.name == wanted)
    }

    pub fn length(&mut self, expr: &syn::Expr) -> Ty {
        self.constant(expr, self.program.usize())
    }

    fn constant(&mut self, expr: &syn::Expr, ty: Ty) -> Ty {
        match expr {
            syn::Expr::Infer(_) => return self.omitted(),
            syn::Expr::Path(it) => {
                if let Some(index) =
                    it.path.get_ident().and_then(|ident| self.parameter(&name(ident)))
                {
                    return Head::Param(index).into();
                }
            }
            _ => {}
        }
        self.program
            .ask()
            .constant(self.owner, self.scope, expr, ty)
            .map_or_else(|| written(expr), |value| Head::Const(value).into())
    }

    /// The type that the first `length` segments name.
    pub fn path(
        &mut self,
        qself: Option<&syn::QSelf>,
        path: &syn::Path,
        length: usize,
    ) -> Option<Ty> {
        // `<Type>` is a type, and not a path in an expression.
        self.infers_defaults &= qself.is_none();
        let (base, used) = match qself {
            Some(qself) if qself.position == 0 => (self.lower(&qself.ty), 0),
            Some(qself) => {
                let self_ty = self.lower(&qself.ty);
                let (interface, args) = self.qualified_trait(&self_ty, path, qself.position)?;
                let segment = path.segments.get(qself.position)?;
                let member = self.program.member(interface, &name(&segment.ident))?;
                let args = self.arguments(member, &args, segment);
                (Ty::applied(Head::Projection(member), args), qself.position + 1)
            }
            None => self.start(path, length)?,
        };
        let is_self = path.segments.first().is_some_and(|first| first.ident == "Self");
        path.segments.iter().take(length).skip(used).try_fold(base, |base, segment| {
            let projection = self.associated(&base, &name(&segment.ident), is_self)?;
            let Head::Projection(member) = projection.head else { return None };
            Some(Ty::applied(
                projection.head.clone(),
                self.arguments(member, &projection.args, segment),
            ))
        })
    }

    pub fn qualified_trait(
        &mut self,
        self_ty: &Ty,
        path: &syn::Path,
        length: usize,
    ) -> Option<(DefId, Args)> {
        let prefix = syn::Path {
            leading_colon: path.leading_colon,
            segments: path.segments.iter().take(length).cloned().collect(),
        };
        self.trait_reference(self_ty, &prefix, &mut Vec::new()).ok()
    }

    fn start(&mut self, path: &syn::Path, length: usize) -> Option<(Ty, usize)> {
        let program = self.program;
        let first = name(&path.segments.first()?.ident);
        if path.leading_colon.is_none() {
            if first == "Self" {
                return Some((self.self_type(), 1));
            } else if let Some(index) = self.parameter(&first) {
                return Some((Head::Param(index).into(), 1));
            }
        }
        let found = program.resolve(self.scope, path, length, Namespace::Type);
        if let Some((Resolution::Def(id), used)) = found {
            let segment = &path.segments[used - 1];
            match program[id].kind {
                DefKind::Adt { .. } => {
                    return Some((
                        Ty::applied(Head::Adt(id), self.arguments(id, &[], segment)),
                        used,
                    ));
                }
                DefKind::Alias(..) => {
                    return Some((
                        program.alias(id).substitute(&self.arguments(id, &[], segment)),
                        used,
                    ));
                }
                DefKind::Module(_) => {}
                _ => return None,
            }
        }
        let primitive = match (first.as_str(), found) {
            ("bool", _) => Head::Bool,
            ("str", _) => Head::Str,
            _ if let Some(int) = IntTy::named(&first, program.pointer_bits) => Head::Int(int),
            (_, Some((Resolution::Foreign(full), _))) if !full.starts_with("macro!") => {
                return Some((self.foreign(&full, &path.segments[length - 1]), length));
            }
            (first, None) if FOREIGN.contains(&first) => Head::Foreign(first.into()),
            _ => return None,
        };
        Some((primitive.into(), 1))
    }

    fn foreign(&mut self, path: &str, segment: &PathSegment) -> Ty {
        let mut args = Vec::new();
        if let PathArguments::AngleBracketed(it) = &segment.arguments {
            for argument in &it.args {
                match argument {
                    GenericArgument::Type(ty) => args.push(self.lower(ty)),
                    GenericArgument::Const(value) => args.push(self.length(value)),
                    _ => {}
                }
            }
        }
        Ty::new(Head::Foreign(path.into()), args)
    }

    /// All arguments of `id`: the `given` ones, those that the segment writes, and defaults.
    pub fn arguments(&mut self, id: DefId, given: &[Ty], segment: &PathSegment) -> Args {
        let generics = self.program.generics(id);
        let mut args = given.to_vec();
        let infers_defaults = std::mem::take(&mut self.infers_defaults);
        match &segment.arguments {
            PathArguments::None => {}
            PathArguments::Parenthesized(it) => {
                args.push(Ty::new(Head::Tuple, it.inputs.iter().map(|input| self.lower(&input.ty))))
            }
            PathArguments::AngleBracketed(it) => {
                for argument in &it.args {
                    let declared = generics.parameters.get(args.len()).and_then(|it| it.constant);
                    let declared = declared.map(|ty| TypeScope::of(self.program, id).lower(ty));
                    args.push(match argument {
                        GenericArgument::Const(value) => {
                            self.constant(value, declared.unwrap_or_else(|| self.program.usize()))
                        }
                        GenericArgument::Type(Type::Path(it)) if let Some(ty) = declared => {
                            let (qself, path) = (it.qself.clone(), it.path.clone());
                            let path = syn::ExprPath { attrs: Vec::new(), qself, path };
                            self.constant(&syn::Expr::Path(path), ty)
                        }
                        GenericArgument::Type(ty) => self.lower(ty),
                        _ => continue,
                    });
                }
            }
        }
        let is_inferred = infers_defaults && args.len() == given.len();
        for parameter in generics.parameters.iter().skip(args.len()) {
            let mut inside = TypeScope::of(self.program, id);
            args.push(match (parameter.default, parameter.default_value.zip(parameter.constant)) {
                _ if is_inferred => self.omitted(),
                (Some(default), _) => inside.lower(default).substitute(&args),
                (_, Some((value, ty))) => {
                    let ty = inside.lower(ty);
                    inside.constant(value, ty).substitute(&args)
                }
                _ => self.omitted(),
            });
        }
        // An allocator, say: the model has no such parameter.
        if args.len() > generics.parameters.len() {
            args = vec![written(segment); generics.parameters.len()];
        }
        args.into()
    }

    /// Adds the constraints on associated types to `predicates`.
    pub fn trait_reference(
        &mut self,
        self_ty: &Ty,
        path: &syn::Path,
        predicates: &mut Vec<Predicate>,
    ) -> Result<(DefId, Args), String> {
        let interface = self.program.trait_named(self.scope, path)?;
        let segment = path.segments.last().ok_or_else(String::new)?;
        let args = self.arguments(interface, std::slice::from_ref(self_ty), segment);
        let mut constraints: Vec<(String, Ty)> = Vec::new();
        match &segment.arguments {
            PathArguments::None => {}
            PathArguments::Parenthesized(it) => {
                constraints.push(("Output".into(), self.output(&it.output)))
            }
            PathArguments::AngleBracketed(it) => {
                for argument in &it.args {
                    if let GenericArgument::AssocType(it) = argument {
                        constraints.push((name(&it.ident), self.lower(&it.ty)));
                    } else if let GenericArgument::Constraint(it) = argument
                        && let Some(projection) = self.in_trait(interface, &args, &name(&it.ident))
                    {
                        it.bounds
                            .iter()
                            .for_each(|bound| self.bound(&projection, bound, predicates));
                    }
                }
            }
        }
        for (name, ty) in constraints {
            predicates.extend(
                self.in_trait(interface, &args, &name)
                    .map(|projection| Predicate::Equal(projection, ty)),
            );
        }
        Ok((interface, args))
    }

    pub fn bound(&mut self, self_ty: &Ty, bound: &TypeParamBound, predicates: &mut Vec<Predicate>) {
        let TypeParamBound::Trait(bound) = bound else { return };
        if bound.maybe.is_none() {
            let mut constraints = Vec::new();
            predicates.push(match self.trait_reference(self_ty, &bound.path, &mut constraints) {
                Ok((interface, args)) => Predicate::Trait(interface, args),
                Err(name) => Predicate::Foreign(self_ty.clone(), name.into()),
            });
            predicates.extend(constraints);
        }
    }

    /// The associated type of this trait or of a supertrait.
    fn in_trait(&self, interface: DefId, args: &Args, wanted: &str) -> Option<Ty> {
        let program = self.program;
        let is_type = |member: &&DefId| {
            program[**member].name == wanted && matches!(program[**member].kind, DefKind::Alias(..))
        };
        if let Some(member) = program[interface].members.iter().find(is_type) {
            return Some(Ty::applied(Head::Projection(*member), args.clone()));
        }
        let mut inside = TypeScope { depth: self.depth + 1, ..TypeScope::of(program, interface) };
        let supertraits = program.generics(interface).parameters[0].bounds.clone();
        Some(inside.in_bounds(&Head::Param(0).into(), &supertraits, wanted)?.substitute(args))
    }

    fn in_bounds(&mut self, base: &Ty, bounds: &[&TypeParamBound], wanted: &str) -> Option<Ty> {
        if self.depth > DEEPEST {
            return None;
        }
        self.depth += 1;
        let found = bounds.iter().find_map(|bound| {
            let TypeParamBound::Trait(bound) = bound else { return None };
            let interface = self.program.trait_named(self.scope, &bound.path).ok()?;
            // Only a bound that has the type is lowered: another may mention it.
            let projection = self.in_trait(interface, &self.program.identity(interface), wanted)?;
            Some(projection.substitute(&self.arguments(
                interface,
                std::slice::from_ref(base),
                bound.path.segments.last()?,
            )))
        });
        self.depth -= 1;
        found
    }

    /// `base::wanted`. In `impl<T: A> B for T`, only `Self::wanted` is `B`'s.
    fn associated(&mut self, base: &Ty, wanted: &str, is_self: bool) -> Option<Ty> {
        let (program, container) = (self.program, self.container());
        let own_trait = match program[container].kind {
            DefKind::Trait(_) => Some((container, program.identity(container))),
            DefKind::Impl(_) => program.header(container).interface.clone(),
            _ => None,
        };
        let own = own_trait
            .filter(|(_, args)| {
                args[0] == *base && (is_self || !matches!(base.head, Head::Param(_)))
            })
            .and_then(|(interface, args)| self.in_trait(interface, &args, wanted));
        own.or_else(|| match base.head {
            Head::Param(index) => self.in_bounds(
                base,
                &program.generics(self.owner).parameters.get(index)?.bounds.clone(),
                wanted,
            ),
            Head::Projection(member) => {
                let DefKind::Alias(_, bounds) = &program[member].kind else { return None };
                let own = Ty::applied(base.head.clone(), program.identity(member));
                let mut inside =
                    TypeScope { depth: self.depth + 1, ..TypeScope::of(program, member) };
                Some(inside.in_bounds(&own, bounds, wanted)?.substitute(&base.args))
            }
            _ => None,
        })
    }
}
