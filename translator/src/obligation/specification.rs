//! A `#[hocap::spec]`, and a type's implementation of one.

use hocap_syntax::spec::Style;

use super::handle::parents;
use super::list::is_container;
use crate::core::Program;
use crate::diagnostic::{Diagnostic, Result};
use crate::resolve::DefId;
use crate::types::{Args, Head, Ty, TypeScope};

#[derive(Clone)]
pub struct Specification {
    pub state: Ty,
    pub styles: Vec<Style>,
    /// The style that is proved; the others follow from it.
    pub base: Style,
    /// Each method with its model.
    pub operations: Vec<(DefId, DefId)>,
}

#[derive(Clone)]
pub struct Interface {
    specification: Specification,
    pub block: DefId,
    /// The specification's type arguments, in the terms of the `impl`.
    pub args: Args,
}

impl std::ops::Deref for Interface {
    type Target = Specification;

    fn deref(&self) -> &Specification {
        &self.specification
    }
}

impl Specification {
    /// `owner` is the trait or the `impl` that carries it.
    pub fn of(program: &Program, owner: DefId) -> Result<Self> {
        let wrong = |id: DefId, message: &str| Diagnostic::at(program[id].site, message);
        let spec = (program[owner].annotations.spec.as_deref())
            .ok_or_else(|| wrong(owner, "this trait has no `#[hocap::spec]`"))?;
        let state = TypeScope::of(program, owner).lower(&spec.state);
        program.problem(&state, program[owner].site).map_or(Ok(()), Err)?;
        let operations: Vec<(DefId, DefId)> = program[owner]
            .members
            .iter()
            .filter_map(|method| Some((*method, program.model_of(*method)?)))
            .collect();
        let (self_ty, mut is_shared) = (TypeScope::of(program, owner).self_type(), true);
        let is_handle = program.is_handle(&self_ty);
        for (method, _) in &operations {
            let signature = program.signature(*method);
            if program.generics(*method).parameters.len() > program.generics(owner).parameters.len()
            {
                return Err(wrong(*method, "an operation cannot have type parameters of its own"));
            } else if !signature.has_self && signature.output != self_ty {
                return Err(wrong(*method, "`creates` goes on a function that returns `Self`"));
            } else if signature.has_self
                && !(signature.inputs[0].is_ref() && signature.inputs[0].args[0] == self_ty)
            {
                return Err(wrong(*method, "an operation takes `&self` or `&mut self`"));
            }
            if is_handle && (!signature.has_self || program[*method].annotations.has_contract()) {
                let message = "an operation of a handle takes `self`, and has no contract";
                return Err(wrong(*method, message).help("say what it needs in `#[hocap::handle]`"));
            }
            // A `&mut` to a handle leaves the structure shared.
            is_shared &= is_handle
                || !signature.has_self
                || signature.inputs[0].head == Head::Ref { mutable: false };
        }
        // Without a constructor, an invariant that is false would prove everything.
        if !is_handle && operations.iter().all(|(method, _)| program.signature(*method).has_self) {
            return Err(wrong(owner, "a specification needs a constructor")
                .help("put `#[creates(..)]` on a function that returns `Self`"));
        }
        let is_container = is_container(program, &state, &operations);
        let applies = |style: &Style| {
            *style == Style::Sequential
                || (is_shared && (*style != Style::Concurrent || is_container))
        };
        if let Some(style) = spec.styles.iter().find(|style| !applies(style)) {
            let why = if is_shared {
                "it is for lists whose elements are only moved in and out"
            } else {
                "an operation takes `&mut self`"
            };
            return Err(wrong(
                owner,
                &format!("the style `{}` does not apply: {why}", style.name()),
            ));
        }
        let styles = if spec.styles.is_empty() {
            Style::ALL.into_iter().filter(applies).collect()
        } else {
            spec.styles.clone()
        };
        let base = if let [only @ (Style::Sequential | Style::Concurrent)] = styles[..] {
            if is_handle { Style::Hocap } else { only }
        } else {
            Style::Hocap
        };
        Ok(Self { state, styles, base, operations })
    }
}

impl Interface {
    /// `block` carries `spec` or `verify`.
    pub fn of(program: &Program, block: DefId) -> Result<Self> {
        let (header, site) = (program.header(block), program[block].site);
        let (owner, args) = match &header.interface {
            Some((interface, args)) if program[*interface].annotations.spec.is_some() => {
                (*interface, args.clone())
            }
            None if program[block].annotations.spec.is_some() => (block, program.identity(block)),
            _ => {
                return Err(Diagnostic::at(
                    site,
                    "`#[hocap::verify]` goes on an `impl Drop`, on the `Deref` of a handle that has a `target`, or on the `impl` of a trait with a `#[hocap::spec]`",
                ));
            }
        };
        let Some(adt) =
            header.self_ty.adt().filter(|adt| !program.is_model(*adt) && !program.is_enum(*adt))
        else {
            return Err(Diagnostic::at(
                site,
                "a specification is implemented by a struct of your own",
            )
            .help("wrap the type in one"));
        };
        if program.specified_impls(adt).len() > 1 {
            return Err(Diagnostic::at(
                site,
                format!("`{}` implements more than one specification", program[adt].name),
            )
            .help("merge them into one"));
        }
        let interface = Self { specification: Specification::of(program, owner)?, block, args };
        if program.is_handle(&header.self_ty)
            && (owner != block || !interface.is_of_parent(program)?)
        {
            let message =
                "the operations of a handle work on the state of the one structure that it borrows";
            let instead = "give that structure a `#[hocap::spec]` in the `hocap` style, and repeat its `state` on an inherent `impl` here";
            return Err(Diagnostic::at(site, message).help(instead));
        }
        Ok(interface)
    }

    /// The type whose state the operations change.
    pub fn structure(&self, program: &Program) -> Ty {
        let own = &program.header(self.block).self_ty;
        let parents = program.is_handle(own).then(|| parents(program, own, self.block));
        parents.unwrap_or_default().pop().map_or_else(|| own.clone(), |(_, parent)| parent)
    }

    /// Whether it has the state of the structure that its handle borrows.
    fn is_of_parent(&self, program: &Program) -> Result<bool> {
        let own = &program.header(self.block).self_ty;
        let [(_, parent)] = &parents(program, own, self.block)[..] else { return Ok(false) };
        let Some(other) =
            parent.adt().map(|adt| Self::of_type(program, adt)).transpose()?.flatten()
        else {
            return Ok(false);
        };
        // The sorts agree only if each parameter of the structure stays one.
        let is_general = |ty: &Ty| ty.args.iter().all(|it| matches!(it.head, Head::Param(_)));
        let state = program.instantiate(&other.state, &other.args, other.block);
        let as_here = program.header(other.block).self_ty.args == program.identity(other.block)
            && program.instantiate(&state, &parent.args, self.block) == self.state;
        Ok(other.base == Style::Hocap && as_here && is_general(parent))
    }

    pub fn of_type(program: &Program, adt: DefId) -> Result<Option<Self>> {
        program.specified_impls(adt).first().map(|block| Self::of(program, *block)).transpose()
    }
}
