//! View outlines: counterexamples, inference, and the kernel's last word.

use crate::sandbox::{Run, Sandbox, files, from_repository, repository};

const LOCK: &str = include_str!("../fixtures/lock.rs");

#[test]
fn broken_outlines_are_refuted_at_the_marked_lines() {
    let all = files(&repository().join("translator/tests/fixtures/refuted"));
    assert_eq!(all.len(), 4);
    for source in all.into_values() {
        let source = String::from_utf8(source).unwrap();
        let marked = source.lines().zip(1..).filter(|(line, _)| line.ends_with("// refuted"));
        let sandbox = Sandbox::new(&source);
        let run = sandbox.json("verify").exits(1);
        let shown = sandbox.run("verify").stderr;
        assert_eq!(
            run.error_lines(),
            marked.map(|(_, line)| line).collect::<Vec<u64>>(),
            "{shown}"
        );
        let obligations = run.objects("obligation");
        let refuted: Vec<_> = obligations.iter().filter(|it| it["status"] == "refuted").collect();
        assert!(!refuted.is_empty() && refuted.iter().all(|it| it["counterexample"].is_object()));
        assert!(obligations.iter().all(|it| it["status"] != "failed"), "{shown}");
    }
}

#[test]
fn a_counterexample_is_told_in_the_users_names() {
    // Without the constraint, two threads may hold the lock, and one of them releases it.
    let source = LOCK.replace("#[hocap::constraint(Held * Held => false)]\n", "");
    let sandbox = Sandbox::new(&source.replace("Held", "Gehört").replace("locked", "r#assert"));
    let run = sandbox.run("verify Lock::unlock").exits(1);
    run.says("another thread").says("Gehört").says("self.r#assert").says("refuted Lock::unlock");
}

#[test]
fn contradictory_constraints_prove_nothing() {
    let sandbox = Sandbox::new(&LOCK.replace("Held => self.locked", "emp => false"));
    let run = sandbox.json("verify").exits(1).has("Lock::new", "refuted");
    run.has("Lock::lock", "open").has("Lock::unlock", "open");
}

#[test]
fn the_ticket_lock_is_proved_with_its_constraints_inferred() {
    let source = from_repository("examples/src/outlines/ticket_lock.rs");
    let blanked = source.lines().map(|line| match line.split_once("=>") {
        Some((pattern, _))
            if line.starts_with("#[hocap::constraint") && !line.contains("false") =>
        {
            format!("{pattern}=> _)]\n")
        }
        _ => format!("{line}\n"),
    });
    let blanked: String = blanked.collect();
    assert_eq!(blanked.matches("=> _").count(), 5);
    let sandbox = Sandbox::new(&blanked);
    let run = sandbox.run("verify").exits(0).says("proved TicketLock::lock");

    // What it prints can be pasted in.
    let lines =
        run.stderr.lines().filter_map(|line| Some(&line[line.find("#[hocap::constraint")?..]));
    let inferred: Vec<&str> = lines.filter(|line| !line.contains("=> _")).collect();
    assert_eq!(inferred.len(), 5, "{}", run.stderr);
    let mut inferred = inferred.into_iter();
    let pasted = blanked
        .lines()
        .map(|line| if line.contains("=> _") { inferred.next().unwrap() } else { line });
    sandbox.write("src/lib.rs", pasted.collect::<Vec<_>>().join("\n"));
    sandbox.run("verify").exits(0);
}

#[test]
fn without_z3_the_kernel_still_decides() {
    let sandbox =
        Sandbox::new(&LOCK.replace("store(false", "swap(false").replace("swap(true", "swap(false"));
    let mut command = sandbox.command("verify --message-format json");
    let run = Run::of(command.env("PATH", sandbox.path_without("z3")))
        .exits(1)
        .says("Z3 is not installed");
    run.has("Lock::lock", "failed").has("Lock::unlock", "proved");
}
