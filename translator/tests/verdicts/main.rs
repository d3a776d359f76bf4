//! Seeded claims, about half of them false, each run natively and put to `verify`.
//!
//! `HOCAP_VERDICTS` says how many, `HOCAP_FUZZ_SEED` gives the seed of the first, and
//! `HOCAP_VERDICT_FAMILY` keeps to one family. The seed and the family alone decide a claim, so a
//! failure can be run again on its own.

mod assumption;
mod claim;
mod families;
mod gauge;
mod generator;
mod integers;
mod native;
#[allow(dead_code)]
#[path = "../fuzz/random.rs"]
mod random;
#[allow(dead_code)]
#[path = "../command/sandbox.rs"]
mod sandbox;
#[path = "../fuzz/setting.rs"]
mod setting;
mod tally;
#[allow(dead_code)]
#[path = "../fuzz/types.rs"]
mod types;
mod verify;
mod workspace;

use claim::Case;
use setting::setting;
use tally::Tally;
use workspace::Workspace;

/// How many claims share a crate.
const BATCH: usize = 250;

#[test]
fn no_false_claim_is_proved() {
    let (first, count) = (setting("HOCAP_FUZZ_SEED", 0), setting("HOCAP_VERDICTS", 36));
    let families = families::selected();
    let cases: Vec<Case> = (first..first + count)
        .map(|seed| Case::new(seed, families[(seed % families.len() as u64) as usize]))
        .collect();
    let mut tally = Tally::default();
    for batch in cases.chunks(BATCH) {
        let workspace = Workspace::new(batch);
        let breaches = native::breaches(&workspace, batch);
        let verdicts = verify::verdicts(&workspace, batch);
        let refuted = verify::refuted(&workspace, batch);
        for case in batch {
            tally.record_search(case, breaches.get(&case.seed), refuted.contains(&case.seed));
            tally.record(case, breaches.get(&case.seed), &verdicts[&case.seed]);
        }
    }
    println!("{count} claims from seed {first}\n{tally}");
    let all = tally.total();
    assert!(all.false_proofs == 0, "{} false claims are proved, as shown above", all.false_proofs);
    assert!(all.true_refuted == 0, "{} true claims are refuted, as shown above", all.true_refuted);
    assert!(2 * all.refuted >= all.false_claims, "fewer than half of the false claims are refuted");
    // A verifier that proves nothing has no false proofs either.
    assert!(
        2 * all.true_proved >= all.true_claims,
        "fewer than half of the true claims are proved"
    );
}
