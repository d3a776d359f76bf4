//! "Proved" is never false.

use crate::sandbox::{INCREMENT, INCREMENT_PROOF, Sandbox, from_repository, line_of, repository};

/// One copy of `increment` for each name.
fn increments(names: &[&str]) -> Sandbox {
    Sandbox::new(&names.iter().map(|name| INCREMENT.replace("increment", name)).collect::<String>())
}

#[test]
fn a_proof_counts_only_if_the_kernel_accepts_it_for_the_statement() {
    let spoiled = [
        ("admitted", "Lemma proof : @. Proof. Admitted.", "open"),
        (
            "axiom",
            "Axiom anything : False. Lemma proof : @. Proof. destruct anything. Qed.",
            "open",
        ),
        ("weaker", "Lemma proof : False -> @. Proof. intros []. Qed.", "failed"),
        ("shadowed", "Definition @ := True. Lemma proof : @. Proof. exact I. Qed.", "failed"),
        ("rejected", "Lemma proof : @. Proof. exact I. Qed.", "failed"),
        ("unreadable", "(* never closed", "failed"),
        (
            "unguarded",
            "Unset Guard Checking. Fixpoint spin (n : nat) : False := spin n.\n\
             Lemma proof : @. Proof. destruct (spin 0). Qed.",
            "open",
        ),
    ];
    let names = spoiled.map(|(name, ..)| name);
    let sandbox = increments(&[&names[..], &["emptied", "honest"]].concat());
    sandbox.run("generate").exits(0);
    for (name, proof, _) in spoiled {
        let proof = proof.replace('@', &format!("crate'{name}'contract"));
        let import = format!("Require Import hocap.generated.demo.spec.crate_{name}.");
        sandbox.write(&format!("coq/proofs/demo/{name}.v"), format!("{import}\n{proof}\n"));
    }
    sandbox.write("coq/proofs/demo/emptied.v", "");
    let run = sandbox.json("verify").exits(1).has("honest", "proved").has("emptied", "failed");
    spoiled.iter().fold(run, |run, (name, _, status)| run.has(name, status));
    sandbox.run("verify axiom").exits(1).says("`axiom` is open").says("anything");
    sandbox.run("verify honest").exits(0).says("proved honest (contract)");
}

#[test]
fn a_proof_that_uses_an_open_one_is_open() {
    let caller = "#[hocap::ensures(result == 2)]\npub fn two() -> u8 { increment(1) }\n";
    let sandbox = Sandbox::new(&format!("{INCREMENT}{caller}"));
    sandbox.json("verify").exits(0).has("two", "proved");
    sandbox.replace("src/lib.rs", "    n + 1", "    n + 2");
    sandbox.json("verify --no-search").exits(1).has("increment", "open").has("two", "open");
}

#[test]
fn false_contracts_and_code_that_can_panic_stay_open() {
    let source = "\
#[hocap::ensures(result == n + 1)]
pub fn overflows(n: u8) -> u8 {
    let next = n + 1;
    next
}
#[hocap::ensures(result > n)]
pub fn is_false(n: u8) -> u8 { n }
#[hocap::ensures(true)]
pub fn divides(a: u8, b: u8) -> u8 { a / b }
#[hocap::ensures(true)]
pub fn indexes(at: usize) -> u8 { [1, 2][at] }
#[hocap::ensures(true)]
pub fn unwraps(maybe: Option<u8>) -> u8 { maybe.unwrap() }
#[hocap::ensures(result == n)]
pub fn truncates(n: u16) -> u16 { n as u8 as u16 }
#[hocap::ensures(true)]
pub fn frees_twice() {
    let raw = Box::into_raw(Box::new(1u8));
    unsafe { drop(Box::from_raw(raw)); drop(Box::from_raw(raw)) }
}
";
    let sandbox = Sandbox::new(source);
    let run = sandbox.json("verify --no-search").exits(1);
    let all = run.objects("obligation");
    assert_eq!(all.len(), 7);
    assert!(all.iter().all(|it| it["status"] == "open"), "{}", run.all());
    sandbox
        .run("verify overflows --no-search --verbose")
        .exits(1)
        .says(&format!("src/lib.rs:{}:", line_of(source, "let next")))
        .says("in coq/proofs/demo/overflows.v:")
        .says("n : Z");
}

#[test]
fn their_true_twins_are_proved() {
    let source = "\
#[hocap::requires(n < 255)]
#[hocap::ensures(result == n + 1)]
pub fn adds(n: u8) -> u8 {
    let next = n + 1;
    next
}
#[hocap::ensures(result >= n)]
pub fn is_true(n: u8) -> u8 { n }
#[hocap::requires(b != 0)]
pub fn divides(a: u8, b: u8) -> u8 { a / b }
#[hocap::requires(at < 2)]
pub fn indexes(at: usize) -> u8 { [1, 2][at] }
#[hocap::requires(maybe.is_some())]
pub fn unwraps(maybe: Option<u8>) -> u8 { maybe.unwrap() }
#[hocap::requires(n < 256)]
#[hocap::ensures(result == n)]
pub fn truncates(n: u16) -> u16 { n as u8 as u16 }
#[hocap::ensures(true)]
pub fn frees_once() {
    let raw = Box::into_raw(Box::new(1u8));
    unsafe { drop(Box::from_raw(raw)) }
}
";
    assert_eq!(Sandbox::new(source).json("verify").exits(0).objects("obligation").len(), 7);
}

#[test]
fn a_proof_file_cannot_confuse_the_audit_with_its_settings() {
    let sandbox = Sandbox::new(INCREMENT);
    sandbox.run("generate").exits(0);
    sandbox.append(INCREMENT_PROOF, "Global Set Printing Width 20.\nGlobal Set Silent.\n");
    sandbox.json("verify").exits(0).has("increment", "proved");
}

#[test]
fn json_names_the_place_and_the_assumptions() {
    let source = "\
use std::sync::atomic::{AtomicU8, Ordering::Relaxed};
#[hocap::trusted]
#[hocap::ensures(result == 4)]
fn dice() -> u8 { std::process::id() as u8 }
#[hocap::assume(seq_cst)]
#[hocap::ensures(result == 4)]
pub fn roll() -> u8 { AtomicU8::new(dice()).load(Relaxed) }
";
    let expected = serde_json::json!({
        "reason": "obligation", "name": "roll", "style": "contract", "status": "proved",
        "file": "src/lib.rs", "line": 7, "assumptions": ["seq_cst", "trusted dice"],
    });
    assert_eq!(Sandbox::new(source).json("verify").exits(0).objects("obligation"), [expected]);
}

#[test]
fn comparing_pointers_to_a_type_parameter_assumes_that_it_has_a_size() {
    let source = "\
#[hocap::ensures(true)]
pub fn bare<T>(a: *const T, b: *const T) -> bool { a == b }
#[hocap::ensures(true)]
pub fn tagged<T>(a: *const (u8, T), b: *const (u8, T)) -> bool { a == b }
";
    let all = Sandbox::new(source).json("verify").objects("obligation");
    let assumed: Vec<String> = all.iter().map(|it| it["assumptions"].to_string()).collect();
    assert_eq!(assumed, ["[\"nonzero_size\"]", "[]"]);
}

#[test]
fn comparing_the_addresses_of_constants_assumes_that_they_differ() {
    let source = "\
use std::ptr::NonNull;
#[hocap::ensures(true)]
pub fn constants() -> bool { NonNull::from(&5u8) == NonNull::from(&5u8) }
";
    let all = Sandbox::new(source).json("verify").objects("obligation");
    assert_eq!(all[0]["assumptions"].to_string(), "[\"no_address_reuse\"]");
}

#[test]
fn a_comment_or_an_unrelated_item_builds_nothing() {
    let sandbox = Sandbox::new(INCREMENT);
    sandbox.run("verify").exits(0);
    let compiled = sandbox.root.join("coq/_build/default/proofs/demo/increment.vo");
    let built = || std::fs::metadata(&compiled).unwrap().modified().unwrap();
    let (before, output) = (built(), sandbox.output());
    sandbox.write("src/lib.rs", format!("// New.\npub fn other() -> f32 {{ 0.5 }}\n{INCREMENT}"));
    sandbox.run("verify").exits(0);
    assert_eq!(built(), before);
    assert!(sandbox.output() == output);

    sandbox.write(INCREMENT_PROOF, "");
    sandbox.json("verify").exits(1).has("increment", "failed");
}

#[test]
fn a_filter_builds_only_what_it_needs() {
    let sandbox = increments(&["first", "second"]);
    sandbox.run("verify first").exits(0);
    let is_built = |name: &str| {
        sandbox.root.join(format!("coq/_build/default/proofs/demo/{name}.vo")).exists()
    };
    assert!(is_built("first") && !is_built("second"));
    sandbox.run("verify third").exits(2).says("no obligation matches `third`");
}

#[test]
fn nothing_to_verify_is_not_success() {
    Sandbox::new("pub fn plain() {}").run("verify").exits(2).says("nothing to verify");
}

#[test]
fn the_queue_is_not_proved_against_a_wrong_specification_or_with_a_bug() {
    let sandbox = Sandbox::new("");
    sandbox.replace("Cargo.toml", "\"demo\"", "\"hocap-queues\"");
    sandbox.append("Cargo.toml", "crossbeam-epoch = \"0.9\"\ncrossbeam-utils = \"0.8\"\n");
    sandbox.copy(&repository().join("queues/src"), "src");
    sandbox.copy(&repository().join("coq/proofs/hocap_queues"), "coq/proofs/hocap_queues");
    let is_unproved = |name: &str, styles: usize| {
        let run = sandbox.json(&format!("verify --no-search {name}")).exits(1);
        assert!(!run.all().contains("CPU time"), "the time limit is no rejection:\n{}", run.all());
        let statuses = run.statuses(name);
        statuses.len() == styles && !statuses.contains(&"proved".into())
    };
    sandbox.json("verify TwoLockQueue").exits(0).has("TwoLockQueue::dequeue", "proved");

    sandbox.replace("src/inherent.rs", "Queue::enqueue(self, value)", "drop(value)");
    sandbox.run("generate --check").exits(2).says("callers get this `enqueue`");
    sandbox.write("src/inherent.rs", from_repository("queues/src/inherent.rs"));

    sandbox.replace("src/two_lock.rs", "*head = next;", "*head = sentinel;");
    assert!(is_unproved("TwoLockQueue::dequeue", 5));

    sandbox.write("src/two_lock.rs", from_repository("queues/src/two_lock.rs"));
    let (write, publish) = (
        "(*block).slots[slot_of(count)] = MaybeUninit::new(value);",
        "self.tail.unlock(count + 1);",
    );
    sandbox.replace("src/segmented.rs", publish, "");
    sandbox.replace("src/segmented.rs", write, &format!("{publish}{write}"));
    assert!(is_unproved("SegmentedQueue::enqueue", 4));

    sandbox.replace("src/queue.rs", "state.pop_front()", "state.pop_back()");
    assert!(is_unproved("TwoLockQueue::dequeue", 5));
}
