//! What the verdicts on some obligations mean for those that rest on them.

use std::collections::{BTreeMap, BTreeSet};

use crate::check::{Checker, Finding, Item, Status, Verdict};
use crate::output::{Generated, Obligation};

/// The verdicts on each style of each obligation, by its position.
pub type Verdicts = BTreeMap<usize, Vec<Verdict>>;

pub fn items(obligation: &Obligation) -> impl Iterator<Item = Item<'_>> {
    obligation.statements.iter().map(move |statement| Item { obligation, statement })
}

pub fn refuted(obligation: &Obligation) -> Option<Vec<Verdict>> {
    let verdict = Verdict { status: Status::Refuted, findings: Vec::new() };
    (!obligation.refutations.is_empty()).then(|| vec![verdict; obligation.statements.len()])
}

/// The verdicts that are known of the files as they are now.
pub fn recorded(generated: &Generated, checker: &Checker) -> Verdicts {
    let known = |obligation| {
        refuted(obligation).or_else(|| items(obligation).map(|it| checker.recorded(&it)).collect())
    };
    let all = generated.obligations.iter().enumerate();
    all.filter_map(|(index, obligation)| Some((index, known(obligation)?))).collect()
}

/// Those of these obligations that are not known to be proved as they are now.
pub fn unproved(generated: &Generated, checker: &Checker, positions: &[usize]) -> Vec<usize> {
    let is_known = |index: &usize| {
        let mut recorded = items(&generated.obligations[*index]).map(|it| checker.recorded(&it));
        recorded.any(|verdict| verdict.is_some_and(|it| it.status == Status::Proved))
    };
    positions.iter().copied().filter(|index| !is_known(index)).collect()
}

fn is_proved(verdicts: &Verdicts, index: usize) -> bool {
    verdicts.get(&index).is_some_and(|all| all.iter().any(|it| it.status == Status::Proved))
}

/// An invariant that nothing establishes may be false, and then an operation's proof says nothing.
pub fn await_constructors(generated: &Generated, verdicts: &mut Verdicts) {
    for (index, obligation) in generated.obligations.iter().enumerate() {
        let constructors = &obligation.basis.constructors;
        let Some(first) = constructors.first() else { continue };
        if constructors.iter().any(|constructor| is_proved(verdicts, *constructor)) {
            continue;
        }
        let message = format!(
            "its proof is accepted, but `{}`, which establishes the invariant, is not proved",
            generated.obligations[*first].name
        );
        let findings = vec![Finding { message, ..Finding::default() }];
        let own = verdicts.get_mut(&index).into_iter().flatten();
        for verdict in own.filter(|verdict| verdict.status == Status::Proved) {
            *verdict = Verdict { status: Status::Open, findings: findings.clone() };
        }
    }
}

/// Beside a proved result, a function that could break its invariant is listed until it is proved.
pub fn assumptions(generated: &Generated, index: usize, verdicts: &Verdicts) -> BTreeSet<String> {
    let basis = &generated.obligations[index].basis;
    let is_awaited = |keeper: &&usize| is_proved(verdicts, index) && !is_proved(verdicts, **keeper);
    let awaited = basis.keepers.iter().filter(is_awaited);
    let unproved =
        awaited.map(|keeper| format!("unproved {}", generated.obligations[*keeper].name));
    basis.listed.iter().cloned().chain(unproved).collect()
}
