//! The files of specifications: step functions, invariants and statements.

use std::collections::{BTreeMap, BTreeSet};

use hocap_syntax::spec::Style;
use serde_json::json;

use super::Writer;
use crate::core::Program;
use crate::diagnostic::{Diagnostic, Result};
use crate::link::units::{Layout, file_of};
use crate::logic::{self, Coq, Logic, LoopInvariant, Mentions, Piece};
use crate::obligation::{Claim, Interface, Kind, Specification};
use crate::outline::Outline;
use crate::print::comment;
use crate::resolve::{DefId, DefKind};

#[derive(Default)]
pub struct Specs {
    layout: Layout<Piece>,
    mentions: Mentions,
    started: BTreeSet<DefId>,
    modules: BTreeSet<String>,
    pub invariants: BTreeMap<DefId, Vec<LoopInvariant>>,
    pub contracts: Vec<(DefId, Coq)>,
    /// By struct.
    pub outlines: BTreeMap<DefId, Outline>,
}

impl Specs {
    /// The types without a layout, and the other items without a name, that the text mentions.
    pub fn unnamed(
        &self,
        program: &Program,
        types: &BTreeSet<DefId>,
        named: &BTreeSet<DefId>,
    ) -> (Vec<DefId>, Vec<DefId>) {
        let is_type = |id: &DefId| matches!(program[*id].kind, DefKind::Adt { .. });
        let traits = self.mentions.specs.iter().filter(|id| program.is_trait(**id));
        (
            self.mentions
                .programs
                .iter()
                .copied()
                .filter(|id| is_type(id) && !types.contains(id))
                .collect(),
            traits.copied().filter(|id| !named.contains(id)).collect(),
        )
    }
}

impl Writer<'_> {
    pub(super) fn specs(&mut self) -> Specs {
        let mut specs = Specs::default();
        for claim in self.claims {
            match self.statements(claim, &mut specs) {
                Ok(piece) => self.add(claim.function, piece, &mut specs),
                Err(problem) => self.errors.push(problem),
            }
        }
        for file in std::mem::take(&mut specs.layout).files() {
            let mentions = || file.definitions.iter().map(|piece| &piece.mentions);
            let programs: BTreeSet<String> = mentions()
                .flat_map(|it| &it.programs)
                .map(|id| self.unit(*id).module("program"))
                .collect();
            let outlines = mentions()
                .any(|it| it.outlines)
                .then(|| "hocap.support.outline.prelude".to_string());
            let imports: Vec<String> = outlines
                .into_iter()
                .chain(programs)
                .chain(file.imports.iter().map(|unit| unit.module("spec")))
                .collect();
            let requires: BTreeSet<&String> =
                mentions().flat_map(|it| &it.modules).map(|(module, _)| module).collect();
            let definitions: Vec<&String> = file
                .definitions
                .iter()
                .map(|piece| &piece.text)
                .filter(|text| !text.is_empty())
                .collect();
            self.file(
                file_of(&file.unit.module("spec")),
                "spec.v",
                json!({ "imports": imports, "requires": requires, "definitions": definitions }),
            );
        }
        specs
    }

    /// After all that it mentions.
    fn add(&mut self, id: DefId, piece: Piece, specs: &mut Specs) {
        for other in piece
            .mentions
            .specs
            .iter()
            .copied()
            .filter(|other| specs.started.insert(*other))
            .collect::<Vec<_>>()
        {
            match self.shared_part(other) {
                Ok(piece) => self.add(other, piece, specs),
                Err(problem) => self.errors.push(problem),
            }
        }
        for (module, site) in &piece.mentions.modules {
            let path = file_of(module);
            if specs.modules.insert(module.clone())
                && !self.generated.skeletons.contains_key(&path)
                && !self.project.folder.join(&path).exists()
            {
                let message = format!(
                    "this names a Coq predicate, but there is no `{path}` in the output folder"
                );
                self.generated.warnings.push(Diagnostic::at(*site, message).warning());
            }
        }
        specs.mentions.programs.extend(&piece.mentions.programs);
        specs.mentions.specs.extend(&piece.mentions.specs);
        let uses: Vec<_> = piece.mentions.specs.iter().map(|other| self.unit(*other)).collect();
        specs.layout.add(&self.unit(id), piece, uses);
    }

    /// A struct's invariant, or a `spec`'s step functions.
    fn shared_part(&mut self, id: DefId) -> Result<Piece> {
        let program = &self.project.program;
        if !matches!(program[id].kind, DefKind::Adt { .. }) {
            return logic::steps(self.printer, &Specification::of(program, id)?);
        }
        let logic = Logic::new(self.printer, id);
        if let Some(interface) =
            Interface::of_type(program, id)?.filter(|_| program[id].annotations.invariant.is_none())
        {
            if interface.base == Style::Concurrent {
                return Err(Diagnostic::at(
                    program[id].site,
                    "the concurrent style alone needs an `#[hocap::invariant]`",
                )
                .help("declare `resource(element(value: T))` in it"));
            }
            let title = comment(&format!(
                "The representation predicate of `{}`. This file is yours.",
                program[id].name
            ));
            let context = json!({ "title": title, "program": self.unit(id).module("program"), "binders": logic.representation_binders(&interface) });
            let text = self.render("representation.v", context);
            self.generated.skeletons.insert(file_of(&logic.representation_module()), text);
        }
        logic.invariant()
    }

    fn statements(&mut self, claim: &Claim, specs: &mut Specs) -> Result<Piece> {
        let (program, logic) = (&self.project.program, Logic::new(self.printer, claim.function));
        let name = |style: &str| format!("{}'{style}", self.printer.naming.item(claim.function));
        let statements = match &claim.kind {
            Kind::Contract => {
                let custodies = self.custodies.iter();
                let made =
                    custodies.filter(|(_, custody)| custody.makers.contains(&claim.function));
                let made: Vec<DefId> = made.map(|(adt, _)| *adt).collect();
                let (definition, triple) = logic.contract_statement(&name("contract"), &made)?;
                specs.contracts.push((claim.function, triple));
                vec![definition]
            }
            Kind::Operation { interface, declared } => {
                let styles: BTreeSet<Style> =
                    interface.styles.iter().copied().chain([interface.base]).collect();
                styles
                    .into_iter()
                    .map(|style| {
                        logic.operation_statement(&name(style.name()), interface, *declared, style)
                    })
                    .collect::<Result<_>>()?
            }
            Kind::Outline => {
                let unsuitable = || {
                    Diagnostic::at(
                        program[claim.function].site,
                        "an outline is for a struct that has `#[hocap::views]`",
                    )
                };
                let adt = program
                    .owner_type(claim.function)
                    .filter(|adt| program[*adt].annotations.views.is_some())
                    .ok_or_else(unsuitable)?;
                if specs.started.insert(adt) {
                    let methods = self.claims.iter().filter(|other| {
                        matches!(other.kind, Kind::Outline)
                            && program.owner_type(other.function) == Some(adt)
                    });
                    match Outline::new(
                        self.printer,
                        adt,
                        methods.map(|other| other.function).collect(),
                    ) {
                        Ok(outline) => _ = specs.outlines.entry(adt).or_insert(outline),
                        Err(problems) => self.errors.extend(problems),
                    }
                    return Ok(specs
                        .outlines
                        .get(&adt)
                        .map(Outline::specification)
                        .unwrap_or_default());
                }
                return Ok(Piece::default());
            }
        };
        let style = match &claim.kind {
            Kind::Operation { interface, .. } => Some(interface.base),
            _ => None,
        };
        let (definitions, invariants) = logic.loop_invariants(style)?;
        specs.invariants.insert(claim.function, invariants);
        Ok(logic.finish(
            statements
                .into_iter()
                .chain((!definitions.is_empty()).then_some(definitions))
                .collect::<Vec<_>>()
                .join("\n\n"),
        ))
    }
}
