//! For each claim: its obligation, its plan, its skeleton, and the lemmas that derive its other styles.

use std::collections::{BTreeMap, BTreeSet};

use serde_json::{Value, json};

use super::specs::Specs;
use super::{Listings, Obligation, Reference, Statement, Writer};
use crate::assumption::Assumptions;
use crate::core::Target;
use crate::diagnostic::Diagnostic;
use crate::infer::GhostKind;
use crate::link;
use crate::link::units::{Unit, file_of, module_name};
use crate::lint::Vacuity;
use crate::obligation::{Claim, Kind};
use crate::outline::Outline;
use crate::print::{Plan, comment, quoted};
use crate::resolve::{DefId, DefKind};
use crate::text::Site;

/// A statement's first line is quoted up to this many characters.
const LONGEST_QUOTE: usize = 160;

/// The modules that a skeleton needs for what its function calls.
struct Imports {
    callees: BTreeSet<String>,
    /// With the lock specifications of outlines.
    locks: BTreeSet<String>,
}

/// What is worked out once for all claims.
struct Index<'a> {
    /// Of each function's claim.
    positions: BTreeMap<Target, usize>,
    /// The functions that each is mutually recursive with, itself among them.
    groups: BTreeMap<&'a Target, &'a [Target]>,
    assumptions: Assumptions<'a>,
}

/// The lemmas that derive the other styles from the one that is proved.
fn derivations(obligation: &Obligation) -> impl Iterator<Item = Value> {
    obligation.statements.iter().filter_map(|it| {
        let (name, premise) = (&it.derivation.as_ref()?.name, &obligation.base.name);
        Some(json!({ "name": name, "premise": premise, "conclusion": it.statement.name }))
    })
}

impl<'a> Writer<'a> {
    fn proof_module(&self, claim: &Claim) -> String {
        let (program, mut words) =
            (&self.project.program, self.printer.naming.words(claim.function));
        let krate = link::crate_name(program, program[claim.function].krate);
        if matches!(claim.kind, Kind::Outline) {
            return format!("hocap.generated.{krate}.certificate.{}", module_name(&words));
        }
        let name = words.pop().map(|name| if name == "invariant" { name + "_" } else { name });
        // On some file systems the folders of `stack` and `Stack` would be one.
        let apart = |word: String| {
            if self.type_folders.contains(&word.to_lowercase()) { word + "_mod" } else { word }
        };
        let folders = if program.owner_type(claim.function).is_some() {
            vec![module_name(&words)]
        } else {
            words.into_iter().map(apart).collect()
        };
        let path = folders
            .into_iter()
            .filter(|word| word != "crate")
            .chain(name)
            .map(|word| module_name(&[word]));
        format!("hocap.proofs.{krate}.{}", path.collect::<Vec<_>>().join("."))
    }

    pub(super) fn proofs(&mut self, mut specs: Specs, for_verdict: bool) {
        let (program, linked, index) = (&self.project.program, self.printer.linked, self.index());
        let mut plans: BTreeMap<Unit, Vec<String>> = BTreeMap::new();
        let mut derived: BTreeMap<Unit, Vec<Value>> = BTreeMap::new();
        for (position, claim) in self.claims.iter().enumerate() {
            let (target, unit) = (Target::Function(claim.function), self.unit(claim.function));
            let Some(definition) = &linked.entries[&target].definition else { continue };
            let plan = Plan::new(definition);
            let mut obligation = self.obligation(position, &plan, &index, for_verdict);
            for lemma in derivations(&obligation) {
                derived.entry(unit.clone()).or_default().push(lemma);
            }
            let outline =
                program.owner_type(claim.function).and_then(|adt| specs.outlines.get(&adt));
            if let (Kind::Outline, Some(outline)) = (&claim.kind, outline) {
                self.certificate(claim, &obligation, outline);
                if for_verdict && self.project.selected.contains(&obligation.krate) {
                    match outline.refute(claim.function) {
                        Ok(found) => obligation.refutations = found,
                        Err(warning) => self.generated.warnings.push(warning.warning()),
                    }
                }
            } else {
                let name = self.printer.naming.item(claim.function);
                plans.entry(unit).or_default().push(plan.define(&name));
                let imports = self.imports(&target, &index, &specs);
                let invariants = specs.invariants.remove(&claim.function).unwrap_or_default();
                self.skeleton(claim, &obligation, &plan, &imports, json!(invariants));
            }
            self.generated.obligations.push(obligation);
        }
        for (unit, definitions) in plans {
            let context = json!({ "definitions": definitions });
            self.file(file_of(&unit.module("plan")), "plan.v", context);
        }
        for (unit, lemmas) in derived {
            let context = json!({ "spec": unit.module("spec"), "lemmas": lemmas });
            self.file(file_of(&unit.module("derived")), "derived.v", context);
        }
        self.finish_outlines(&specs);
        self.warn_of_idle_annotations(&index.positions);
        if for_verdict {
            self.warn_of_vacuous_contracts(&specs);
        }
    }

    fn index(&self) -> Index<'a> {
        let (linked, claims) = (self.printer.linked, self.claims);
        let positions = claims
            .iter()
            .enumerate()
            .map(|(position, claim)| (Target::Function(claim.function), position));
        let groups = linked
            .groups
            .iter()
            .flat_map(|group| group.iter().map(move |target| (target, &group[..])));
        Index {
            positions: positions.collect(),
            groups: groups.collect(),
            assumptions: Assumptions::new(linked, claims, self.custodies),
        }
    }

    /// For the claim at this position.
    fn obligation(
        &self,
        position: usize,
        plan: &Plan,
        index: &Index,
        for_verdict: bool,
    ) -> Obligation {
        let (program, claim) = (&self.project.program, &self.claims[position]);
        let (unit, name) = (self.unit(claim.function), self.printer.naming.item(claim.function));
        let statement = |style: &str| Reference {
            module: unit.module("spec"),
            name: format!("{name}'{style}"),
        };
        let in_style = |style: &'static str| {
            let derivation = (style != claim.style()).then(|| Reference {
                module: unit.module("derived"),
                name: format!("{name}'to'{style}"),
            });
            Statement { style, statement: statement(style), derivation }
        };
        let labels = plan.statements().into_iter().map(|(label, site)| (label, site.location()));
        Obligation {
            name: program.title(claim.function),
            krate: program[claim.function].krate,
            location: program[claim.function].site.location(),
            proof: Reference { module: self.proof_module(claim), name: "proof".into() },
            base: statement(claim.style()),
            statements: claim.styles().into_iter().map(in_style).collect(),
            basis: index.assumptions.basis(position),
            labels: labels.collect(),
            listings: for_verdict.then(|| Listings {
                rust: self.source_of(claim.function),
                heaplang: self.printer.group(index.groups[&Target::Function(claim.function)]),
            }),
            refutations: Vec::new(),
        }
    }

    fn certificate(&mut self, claim: &Claim, obligation: &Obligation, outline: &Outline) {
        let context = json!({
            "spec": self.unit(claim.function).module("spec"),
            "definitions": [outline.certificate(claim.function)],
            "requires": [],
        });
        self.file(file_of(&obligation.proof.module), "certificate.v", context);
    }

    fn imports(&self, target: &Target, index: &Index, specs: &Specs) -> Imports {
        let reached =
            self.printer.linked.reach(target, |callee| !index.positions.contains_key(callee));
        // Two proofs cannot each use the other.
        let callees: Vec<&Claim> = reached
            .iter()
            .filter(|callee| !index.groups[target].contains(callee))
            .filter_map(|callee| Some(&self.claims[*index.positions.get(callee)?]))
            .collect();
        let is_lock = |adt: &DefId| specs.outlines.get(adt).is_some_and(|it| it.is_lock());
        let locks = callees
            .iter()
            .filter_map(|callee| self.project.program.owner_type(callee.function).filter(is_lock))
            .map(|adt| self.unit(adt).module("derived"));
        Imports {
            locks: locks.collect(),
            callees: callees.iter().map(|callee| self.proof_module(callee)).collect(),
        }
    }

    fn warn_of_vacuous_contracts(&mut self, specs: &Specs) {
        let (program, mut vacuity) = (&self.project.program, Vacuity::default());
        for (function, triple) in &specs.contracts {
            if self.project.selected.contains(&program[*function].krate) {
                self.generated.warnings.extend(vacuity.warning(program, *function, triple));
            }
        }
    }

    fn finish_outlines(&mut self, specs: &Specs) {
        for (adt, outline) in &specs.outlines {
            self.generated.warnings.extend(outline.notes.iter().cloned());
            let of_type = self
                .claims
                .iter()
                .filter(|claim| self.project.program.owner_type(claim.function) == Some(*adt));
            let modules: BTreeMap<DefId, String> =
                of_type.map(|claim| (claim.function, self.proof_module(claim))).collect();
            if let Some((definitions, used)) =
                outline.lock_lemmas(|method| modules[&method].clone())
            {
                let unit = self.unit(*adt);
                self.file(file_of(&unit.module("derived")), "certificate.v", json!({ "spec": unit.module("spec"), "definitions": definitions, "requires": used }));
            }
        }
    }

    fn warn_of_idle_annotations(&mut self, claimed: &BTreeMap<Target, usize>) {
        for (target, entry) in
            self.printer.linked.entries.iter().filter(|(target, _)| !claimed.contains_key(target))
        {
            let Some(body) = entry
                .definition
                .as_ref()
                .filter(|it| !it.annotations.is_empty())
                .and_then(|_| self.project.program.body(target.owner()))
            else {
                continue;
            };
            let ghosts = entry
                .definition
                .iter()
                .flat_map(|it| &it.annotations)
                .map(|annotation| &body.ghosts[annotation.index]);
            for ghost in ghosts.filter(|ghost| matches!(ghost.kind, GhostKind::Invariant(_))) {
                let problem = Diagnostic::at(ghost.site, "no proof uses this invariant")
                    .help("move the loop into a function that has a contract");
                self.generated.warnings.push(problem.warning());
            }
        }
    }

    fn source_of(&self, function: DefId) -> String {
        let def = &self.project.program[function];
        let DefKind::Function(_, Some(block)) = def.kind else { return String::new() };
        let (start, end) =
            (def.site.location(), def.site.with(block.brace_token.span.close()).location());
        let first = start.file.line(start.line());
        let indent = &first[..first.len() - first.trim_start().len()];
        (start.line()..=end.line())
            .map(|number| start.file.line(number))
            .map(|line| line.strip_prefix(indent).unwrap_or(line))
            .collect::<Vec<_>>()
            .join("\n")
    }

    fn skeleton(
        &mut self,
        claim: &Claim,
        obligation: &Obligation,
        plan: &Plan,
        imports: &Imports,
        invariants: Value,
    ) {
        let depth = |site: Site| {
            let at = site.location();
            at.file
                .line(at.line())
                .chars()
                .map_while(|c| [(' ', 1), ('\t', 4)].into_iter().find(|(blank, _)| *blank == c))
                .map(|(_, width)| width)
                .sum::<usize>()
        };
        let statements = plan.statements();
        let outermost = statements.iter().map(|(_, site)| depth(*site)).min().unwrap_or(0);
        let step = |(label, site): &(String, Site)| {
            let quote: String = site.quote().chars().take(LONGEST_QUOTE).collect();
            json!({ "label": quoted(label), "quote": comment(&quote), "indent": " ".repeat((depth(*site) - outermost) / 2) })
        };
        let unit = self.unit(claim.function);
        let context = json!({
            "title": comment(&format!("The proof of `{}` ({}).", obligation.name, claim.style())),
            "spec": unit.module("spec"),
            "plan": unit.module("plan"),
            "statement": obligation.base.name,
            "function": self.printer.naming.item(claim.function),
            "callees": imports.callees,
            "locks": imports.locks,
            "invariants": invariants,
            "steps": statements.iter().map(step).collect::<Vec<_>>(),
        });
        let text = self.render("skeleton.v", context);
        self.generated.skeletons.insert(file_of(&obligation.proof.module), text);
    }
}
