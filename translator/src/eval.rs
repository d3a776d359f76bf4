//! Runs translated functions in Iris's verified interpreter, all in one `coqc`.

use std::fmt::Write;

use num_bigint::BigInt;

use crate::assets::Assets;
use crate::assumption::Footprint;
use crate::core::{Certainty, Need, Program, Target};
use crate::diagnostic::{Diagnostic, Result};
use crate::link::Linked;
use crate::link::naming::Naming;
use crate::output::programs::with_parts;
use crate::print::{Printer, applied};
use crate::project::Project;
use crate::resolve::{DefId, DefKind};
use crate::toolchain::{self, Coq, Tool};
use crate::types::{Head, Ty};

/// The interpreter's depth of recursion. A round of a loop takes about ten.
const FUEL: u32 = 2_000_000;
const SECONDS_EACH: u64 = 20;

pub enum Answer {
    Value(String),
    Panic,
    Unsupported(Vec<Diagnostic>),
}

/// Why the interpreter cannot run the function, or its result cannot be printed.
fn obstacles(linked: &Linked, id: DefId) -> Vec<Diagnostic> {
    let (program, root) = (linked.program, Target::Function(id));
    let mut reached = linked.reach(&root, |_| true);
    statics(linked, &root).for_each(|maker| reached.extend(linked.reach(&maker, |_| true)));
    let mut all: Vec<Diagnostic> =
        reached.iter().flat_map(|target| linked.errors_of(target)).collect();
    let cannot = |why: String| {
        Diagnostic::at(
            program[id].site,
            format!("`eval` cannot run `{}`: {why}", program.title(id)),
        )
    };
    let (output, footprint) =
        (&program.signature(id).output, Footprint::of(linked, id, Target::Function(id)));
    if reached.iter().any(|target| {
        linked.entries[*target].definition.as_ref().is_some_and(|it| it.effects.forks)
    }) {
        all.push(
            cannot("the interpreter has only one thread, and makes no choices".into())
                .help("prove a contract about it"),
        );
    } else if !linked.entries[&root].needs.iter().all(|need| matches!(need, Need::Static(_))) {
        all.push(cannot("it calls a trusted function, which has no translation".into()));
    } else if let Some(problem) = statics_problem(linked, &root, footprint.compares_pointers) {
        all.push(cannot(problem));
    } else if let Some(destructor) = footprint.skipped_destructors.first() {
        let why =
            format!("nothing says when `{}` runs on what it retires", program.title(*destructor));
        all.push(cannot(why));
    } else if reached.iter().any(|target| compares_empty_argument(linked, target)) {
        all.push(cannot("it may compare pointers to a zero-sized type".into()));
    } else if all.is_empty() && !is_printable(program, output, id) {
        let why = format!("it cannot print a `{}`", program.show(output, id));
        all.push(cannot(why).help("return integers, `bool`, tuples, arrays, `Option`, `Result`, or types that derive `Debug`"));
    }
    all
}

/// Whether it gives a zero-sized type to generic code that may compare pointers to it.
fn compares_empty_argument(linked: &Linked, target: &Target) -> bool {
    let is_empty = |ty| linked.program.has_bytes(ty, target.owner()) == Certainty::No;
    let compares = |target: &Target| {
        let definition = linked.entries[target].definition.as_ref();
        definition.is_some_and(|it| it.effects.assumptions.contains("nonzero_size"))
    };
    linked.entries[target].uses.iter().any(|(used, arguments)| {
        arguments.iter().any(is_empty) && linked.reach(used, |_| true).into_iter().any(compares)
    })
}

/// What makes each static whose address the function takes.
fn statics<'a>(linked: &'a Linked, root: &Target) -> impl Iterator<Item = Target> + use<'a> {
    linked.entries[root].needs.iter().filter_map(Need::maker)
}

fn statics_problem(linked: &Linked, root: &Target, compares_pointers: bool) -> Option<String> {
    let program = linked.program;
    let bodies =
        linked.reach(root, |_| true).into_iter().filter_map(|it| program.reached_body(it.owner()));
    let mut mentioned = bodies.flat_map(|body| body.mentions.clone());
    if let Some((id, _)) =
        mentioned.find(|(id, _)| compares_pointers && program.is_constant_static(*id))
    {
        return Some(format!("it may compare the address of `{}`", program[id].name));
    }
    let dependent = statics(linked, root).find(|maker| !linked.entries[maker].needs.is_empty())?;
    Some(format!("the static `{}` is made from another", program[dependent.owner()].name))
}

fn is_printable(program: &Program, ty: &Ty, owner: DefId) -> bool {
    let all = |types: &[Ty]| types.iter().all(|ty| is_printable(program, ty, owner));
    match ty.head {
        Head::Bool | Head::Int(_) | Head::Never | Head::Const(_) => true,
        Head::Tuple | Head::Array => all(&ty.args),
        Head::Adt(adt) => {
            let derives = [program.known.option, program.known.result].contains(&adt)
                || program.derives(adt).iter().any(|(name, ..)| name == "Debug");
            derives
                && (0..program.variants(adt).len())
                    .all(|variant| all(&program.field_types(ty, variant, owner)))
        }
        _ => false,
    }
}

/// The functions to run, each with the reasons why it cannot be.
pub struct Translation<'a> {
    /// Of those that can.
    linked: Linked<'a>,
    functions: Vec<(DefId, Vec<Diagnostic>)>,
}

fn runnable(functions: &[(DefId, Vec<Diagnostic>)]) -> Vec<DefId> {
    functions.iter().filter(|(_, problems)| problems.is_empty()).map(|(id, _)| *id).collect()
}

impl<'a> Translation<'a> {
    pub fn new(project: &'a Project, ids: &[DefId]) -> Result<Self> {
        let program = &project.program;
        for id in ids {
            let takes_nothing =
                program.signature(*id).inputs.is_empty() && program.identity(*id).is_empty();
            if !takes_nothing || !matches!(program[*id].kind, DefKind::Function(..)) {
                let message = "`eval` runs functions that have no parameters";
                return Err(Diagnostic::at(program[*id].site, message)
                    .help("call it from one that has none"));
            }
        }
        let link = |ids: &[DefId]| {
            let mut roots: Vec<Target> = ids.iter().map(|id| Target::Function(*id)).collect();
            let linked = Linked::new(program, roots.clone());
            let makers: Vec<Target> =
                roots.iter().flat_map(|root| statics(&linked, root)).collect();
            if makers.is_empty() {
                return linked;
            }
            roots.extend(makers);
            Linked::new(program, roots)
        };
        let all = link(ids);
        let functions: Vec<_> = ids.iter().map(|id| (*id, obstacles(&all, *id))).collect();
        let runnable = runnable(&functions);
        let linked = if runnable.len() < ids.len() { link(&runnable) } else { all };
        Ok(Self { linked, functions })
    }

    pub fn run(self, assets: &Assets) -> Result<Vec<Answer>> {
        let runnable = runnable(&self.functions);
        let outcomes = if runnable.is_empty() {
            Vec::new()
        } else {
            interpret(&self.linked, assets, &runnable)?
        };
        let mut outcomes = outcomes.into_iter();
        let each = |(id, problems): (DefId, Vec<Diagnostic>)| match problems.is_empty() {
            true => answer(&self.linked, id, outcomes.next().unwrap_or_default()),
            false => Answer::Unsupported(problems),
        };
        Ok(self.functions.into_iter().map(each).collect())
    }
}

fn answer(linked: &Linked, id: DefId, outcome: Vec<BigInt>) -> Answer {
    let (program, reached) = (linked.program, linked.reach(&Target::Function(id), |_| true));
    let stricter =
        reached.iter().find_map(|it| linked.entries[*it].definition.as_ref()?.effects.stricter);
    let mut reader = Reader { program, owner: id, numbers: outcome.into_iter() };
    let problem = |message: String| Diagnostic::at(program[id].site, message);
    match reader.tag() {
        Some(0) if let Some(value) = reader.value(&program.signature(id).output) => {
            Answer::Value(value)
        }
        Some(0) => Answer::Unsupported(vec![problem(
            "the result is not a value of the function's type".into(),
        )]),
        Some(1) if let Some(reason) = stricter => {
            let message =
                format!("`{}` is stuck, which need not be a panic: {reason}", program.title(id));
            Answer::Unsupported(vec![problem(message)])
        }
        Some(1) => Answer::Panic,
        _ => {
            let message =
                format!("`{}` did not finish within the interpreter's limits", program.title(id));
            let note = "it may loop for ever, or wait for a lock that it holds";
            Answer::Unsupported(vec![problem(message).note(note)])
        }
    }
}

/// Each function's outcome, as the numbers that the template's `outcome` gives.
fn interpret(linked: &Linked, assets: &Assets, functions: &[DefId]) -> Result<Vec<Vec<BigInt>>> {
    let program = linked.program;
    let types = with_parts(
        program,
        linked.groups.iter().flat_map(|group| Printer::named_types(linked, group)),
    );
    let naming = Naming::new(
        program,
        linked.entries.keys().map(Target::owner).chain(types.iter().copied()),
        linked.entries.keys(),
    );
    let printer = Printer { linked, naming: &naming };
    let layouts = types.iter().map(|adt| printer.layouts(*adt).definitions().0);
    let definitions: Vec<String> =
        layouts.chain(linked.groups.iter().map(|group| printer.group(group))).collect();
    let call = |id: &DefId| {
        let needs = naming.needs(&linked.entries[&Target::Function(*id)].needs, *id);
        let makers = needs.iter().filter_map(|(need, _)| need.maker());
        let made =
            makers.map(|it| format!("(let: \"l\" := {} #() in λ: <>, \"l\")", naming.target(&it)));
        applied(&naming.item(*id), &made.chain(["#()".into()]).collect::<Vec<_>>())
    };
    let calls: Vec<String> = functions.iter().map(call).collect();
    // The semantics go into the same file, so that nothing has to be built first.
    let source = |name: &str| {
        assets
            .support(&format!("lang/{name}.v"))
            .lines()
            .filter(|line| !line.starts_with("From "))
            .collect::<Vec<_>>()
            .join("\n")
    };
    let semantics = ["layout", "prelude"].map(source);
    let context = serde_json::json!({ "semantics": semantics, "definitions": definitions, "calls": calls, "fuel": FUEL, "seconds": SECONDS_EACH });
    let text = assets.render("eval.v", &context)?;

    let coq = Coq::find(120 + SECONDS_EACH * functions.len() as u64)?;
    let scratch = tempfile::tempdir()
        .map_err(|error| Diagnostic::io("write to", &std::env::temp_dir(), &error))?;
    let file = scratch.path().join("run.v");
    std::fs::write(&file, text).map_err(|error| Diagnostic::io("write", &file, &error))?;
    let output = coq
        .command(Tool::Compiler)
        .args(["-q", "-noglob", "-w", "-all", "run.v"])
        .current_dir(scratch.path())
        .output();
    let output = output.map_err(|error| Diagnostic::io("run", &coq.program, &error))?;
    if !output.status.success() {
        if !coq.has("iris.unstable.heap_lang.interpreter") {
            return Err(toolchain::missing("Iris with its HeapLang interpreter"));
        }
        return Err(Diagnostic::error("Coq did not accept the translation")
            .note(String::from_utf8_lossy(&output.stderr).trim()));
    }
    let printed = String::from_utf8_lossy(&output.stdout);
    let numbers = |text: &str| {
        text.split(|c: char| !c.is_ascii_digit() && c != '-')
            .filter_map(|word| word.parse().ok())
            .collect::<Vec<BigInt>>()
    };
    Ok(printed.split("hocap-outcome").skip(1).map(numbers).collect())
}

/// Reads a value back, and prints it as `{:?}` does.
struct Reader<'a> {
    program: &'a Program,
    owner: DefId,
    numbers: std::vec::IntoIter<BigInt>,
}

impl Reader<'_> {
    fn tag(&mut self) -> Option<u8> {
        self.numbers.next()?.try_into().ok()
    }

    /// A leaf has its tag before it: 0 for an integer, 1 for a boolean, 2 and 3 for the injections.
    fn scalar(&mut self, tag: u8) -> Option<BigInt> {
        (self.tag()? == tag).then(|| self.numbers.next())?
    }

    fn all(&mut self, types: &[Ty]) -> Option<Vec<String>> {
        types.iter().map(|ty| self.value(ty)).collect()
    }

    fn value(&mut self, ty: &Ty) -> Option<String> {
        Some(match &ty.head {
            Head::Int(_) => self.scalar(0)?.to_string(),
            Head::Bool => (self.scalar(1)? != BigInt::ZERO).to_string(),
            Head::Tuple => format!(
                "({}{})",
                self.all(&ty.args)?.join(", "),
                if ty.args.len() == 1 { "," } else { "" }
            ),
            Head::Array => {
                let Head::Const(length) = &ty.args[1].head else { return None };
                format!(
                    "[{}]",
                    self.all(&vec![ty.args[0].clone(); length.try_into().ok()?])?.join(", ")
                )
            }
            _ => return self.variant(ty, ty.adt()?),
        })
    }

    fn variant(&mut self, ty: &Ty, adt: DefId) -> Option<String> {
        let (program, variants, mut index) = (self.program, self.program.variants(adt), 0);
        if program.is_plain_enum(ty) {
            let discriminant = self.scalar(0);
            index = (0..variants.len())
                .find(|variant| program.discriminant(adt, *variant) == discriminant)?;
        } else {
            while index + 1 < variants.len() && self.tag()? == 3 {
                index += 1;
            }
        }
        let (mut text, fields) =
            (variants[index].name.clone(), self.all(&program.field_types(ty, index, self.owner))?);
        let named: Vec<String> = program.fields(adt)[index]
            .iter()
            .zip(&fields)
            .map(|(field, value)| format!("{}: {value}", field.name))
            .collect();
        match variants[index].fields {
            _ if fields.is_empty() => Ok(()),
            syn::Fields::Named(_) => write!(text, " {{ {} }}", named.join(", ")),
            _ => write!(text, "({})", fields.join(", ")),
        }
        .ok()?;
        Some(text)
    }
}
