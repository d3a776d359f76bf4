//! Sets each verdict against the native run, and keeps the figures.

use std::collections::BTreeMap;
use std::fmt::{self, Display};

use crate::claim::Case;
use crate::verify::Verdict;

#[derive(Clone, Copy, Default)]
pub struct Figures {
    pub false_claims: u64,
    pub true_claims: u64,
    pub true_proved: u64,
    pub refused: u64,
    /// False, and proved under an assumption that the driver violates.
    pub covered: u64,
    pub false_proofs: u64,
}

#[derive(Default)]
pub struct Tally {
    families: BTreeMap<&'static str, Figures>,
    total: Figures,
}

impl Tally {
    /// A false proof is printed at once, since a long run may be stopped before its end.
    pub fn record(&mut self, case: &Case, breach: Option<&String>, verdict: &Verdict) {
        let mut is_false_proof = false;
        if let (Some(breach), Verdict::Proved { assumptions }) = (breach, verdict)
            && !assumptions.iter().any(|listed| case.claim.covers.iter().any(|it| it.is(listed)))
        {
            is_false_proof = true;
            report(case, breach, assumptions);
        }
        let (is_false, is_proved) = (breach.is_some(), matches!(verdict, Verdict::Proved { .. }));
        for figures in [self.families.entry(case.family).or_default(), &mut self.total] {
            figures.false_claims += u64::from(is_false);
            figures.true_claims += u64::from(!is_false);
            figures.true_proved += u64::from(!is_false && is_proved);
            figures.refused += u64::from(matches!(verdict, Verdict::Refused));
            figures.covered += u64::from(is_false && is_proved && !is_false_proof);
            figures.false_proofs += u64::from(is_false_proof);
        }
    }

    pub fn total(&self) -> Figures {
        self.total
    }
}

fn report(case: &Case, breach: &str, assumptions: &[String]) {
    let Case { seed, family, function, .. } = case;
    eprintln!("seed {seed}: `{function}` is proved assuming {assumptions:?}, but {breach}\n{case}");
    eprintln!(
        "To run it again: HOCAP_FUZZ_SEED={seed} HOCAP_VERDICT_FAMILY={family} HOCAP_VERDICTS=1 \
         cargo test --test verdicts\n"
    );
}

impl Display for Tally {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        const HEADINGS: [&str; 7] =
            ["claims", "false", "true", "true proved", "refused", "covered", "false proofs"];
        write!(out, "{:14}  {}", "family", HEADINGS.join("  "))?;
        for (family, figures) in self.families.iter().chain([(&"all", &self.total)]) {
            let row = [
                figures.false_claims + figures.true_claims,
                figures.false_claims,
                figures.true_claims,
                figures.true_proved,
                figures.refused,
                figures.covered,
                figures.false_proofs,
            ];
            write!(out, "\n{family:14}")?;
            for (heading, figure) in HEADINGS.iter().zip(row) {
                write!(out, "  {figure:width$}", width = heading.len())?;
            }
        }
        Ok(())
    }
}
