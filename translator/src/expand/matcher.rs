//! Matching a call against the left side of a rule. All ways to read it advance together, and a
//! fragment is parsed only where it is the one way on.

use proc_macro2::{Delimiter, TokenStream, TokenTree};
use rustc_hash::FxHashMap;
use syn::Result;
use syn::parse::discouraged::AnyDelimiter;
use syn::parse::{ParseStream, Parser};

use super::fragment;
use super::rules::{Element, Repetition};
use super::token::Token;
use crate::text::{Fragment, Site};

/// A repetition of nothing would go on for ever.
const MOST_WAYS: usize = 10_000;

pub enum Binding {
    One(Fragment, Vec<TokenTree>),
    Many(Vec<Binding>),
}

pub type Bindings = FxHashMap<String, Binding>;

enum Step {
    Token(Option<String>),
    Open(Delimiter),
    Close,
    Capture(Fragment),
    /// Goes on both here and there.
    Fork(usize),
    Jump(usize),
    Round,
    Leave,
}

/// What one way has passed.
enum Event {
    Round,
    Leave,
    Captured(Fragment, Vec<TokenTree>),
}

#[derive(Clone, Copy)]
struct Way {
    step: usize,
    /// Its latest event, in the log.
    latest: Option<usize>,
}

pub struct Matcher {
    elements: Vec<Element>,
    steps: Vec<Step>,
}

fn compile(elements: &[Element], steps: &mut Vec<Step>) {
    for element in elements {
        match element {
            Element::Token(token) => steps.push(Step::Token(token.text())),
            Element::Variable(_, Some(fragment)) => steps.push(Step::Capture(*fragment)),
            Element::Variable(_, None) => steps.push(Step::Token(None)),
            Element::Group(group, body) => {
                steps.push(Step::Open(group.delimiter()));
                compile(body, steps);
                steps.push(Step::Close);
            }
            Element::Repetition(repetition) => compile_repetition(repetition, steps),
        }
    }
}

fn compile_repetition(repetition: &Repetition, steps: &mut Vec<Step>) {
    let mut forks = Vec::new();
    if repetition.may_skip {
        forks.push(steps.len());
        steps.push(Step::Fork(0));
    }
    let start = steps.len();
    steps.push(Step::Round);
    compile(&repetition.body, steps);
    if repetition.may_repeat {
        forks.push(steps.len());
        steps.push(Step::Fork(0));
        steps.extend(repetition.separator.as_ref().map(|it| Step::Token(it.text())));
        steps.push(Step::Jump(start));
    }
    let end = steps.len();
    forks.into_iter().for_each(|fork| steps[fork] = Step::Fork(end));
    steps.push(Step::Leave);
}

impl Matcher {
    pub fn new(elements: Vec<Element>) -> Self {
        let mut steps = Vec::new();
        compile(&elements, &mut steps);
        steps.push(Step::Close);
        Self { elements, steps }
    }

    /// `None` if the rule does not apply. After an error no later rule may be tried.
    pub fn bindings(&self, arguments: &TokenStream, call: Site) -> Result<Option<Bindings>> {
        let mut run = Run { steps: &self.steps, call, log: Vec::new() };
        let whole = |input: ParseStream| run.read(input, vec![Way { step: 0, latest: None }]);
        let Some(way) = whole.parse2(arguments.clone())?.pop() else { return Ok(None) };
        let entries = std::iter::successors(way.latest, |entry| run.log[*entry].1);
        let mut events: Vec<&Event> = entries.map(|entry| &run.log[entry].0).collect();
        let mut bindings = Bindings::default();
        replay(&self.elements, &mut events, &mut bindings);
        Ok(Some(bindings))
    }
}

/// The next event is the last of `events`.
fn replay(elements: &[Element], events: &mut Vec<&Event>, bindings: &mut Bindings) {
    for element in elements {
        match element {
            Element::Token(_) => {}
            Element::Group(_, body) => replay(body, events, bindings),
            Element::Variable(name, _) => {
                if let Some(Event::Captured(fragment, tokens)) = events.pop() {
                    bindings.insert(name.to_string(), Binding::One(*fragment, tokens.clone()));
                }
            }
            Element::Repetition(Repetition { body, .. }) => {
                let mut rounds = Vec::new();
                while let Some(Event::Round) = events.pop() {
                    let mut round = Bindings::default();
                    replay(body, events, &mut round);
                    rounds.push(round);
                }
                for name in Element::variables(body) {
                    let each = rounds.iter_mut().filter_map(|round| round.remove(&name)).collect();
                    bindings.insert(name, Binding::Many(each));
                }
            }
        }
    }
}

struct Run<'a> {
    steps: &'a [Step],
    call: Site,
    /// Each event, with the one before it on its way.
    log: Vec<(Event, Option<usize>)>,
}

impl Run<'_> {
    fn passed(&mut self, way: Way, event: Event) -> Way {
        self.log.push((event, way.latest));
        Way { step: way.step + 1, latest: Some(self.log.len() - 1) }
    }

    /// Takes the steps that read nothing.
    fn settle(&mut self, mut pending: Vec<Way>) -> Option<Vec<Way>> {
        let mut waiting = Vec::new();
        for _ in 0..MOST_WAYS {
            let Some(way) = pending.pop() else { return Some(waiting) };
            match self.steps[way.step] {
                Step::Fork(step) => {
                    pending.extend([step, way.step + 1].map(|step| Way { step, ..way }))
                }
                Step::Jump(step) => pending.push(Way { step, ..way }),
                Step::Round => pending.push(self.passed(way, Event::Round)),
                Step::Leave => pending.push(self.passed(way, Event::Leave)),
                _ => waiting.push(way),
            }
        }
        None
    }

    /// The ways that read all of `input`, and then its closing bracket.
    fn read(&mut self, input: ParseStream, mut ways: Vec<Way>) -> Result<Vec<Way>> {
        let steps = self.steps;
        loop {
            let ambiguous = || input.error("it can be read in several ways");
            let waiting = self.settle(ways).ok_or_else(ambiguous)?;
            let advanced = |accepts: &dyn Fn(&Step) -> bool| -> Vec<Way> {
                let accepting = waiting.iter().filter(|way| accepts(&steps[way.step]));
                accepting.map(|way| Way { step: way.step + 1, ..*way }).collect()
            };
            let Some((token, _)) = Token::next(input.cursor()) else {
                return Ok(advanced(&|step| matches!(step, Step::Close)));
            };
            let text = token.text();
            let literally = advanced(&|step| match step {
                Step::Token(wanted) => wanted.is_some() && *wanted == text,
                Step::Open(wanted) => token.delimiter() == Some(*wanted),
                _ => false,
            });
            let mut capturing = waiting.iter().filter_map(|way| match steps[way.step] {
                Step::Capture(it) if fragment::may_begin(it, &token, self.call) => Some((*way, it)),
                _ => None,
            });
            ways = match (capturing.next(), capturing.next(), literally.is_empty()) {
                (None, _, true) => return input.parse::<TokenStream>().map(|_| Vec::new()),
                (None, _, false) if text.is_none() => {
                    self.read(&input.parse_any_delimiter()?.2, literally)?
                }
                (None, _, false) => fragment::token(input).map(|_| literally)?,
                (Some((way, kind)), None, true) => {
                    let tokens = fragment::capture(kind, input, self.call)?;
                    vec![self.passed(way, Event::Captured(kind, tokens))]
                }
                _ => return Err(ambiguous()),
            };
        }
    }
}
