//! `verify --watch`.

use std::fs::File;
use std::process::Child;

use crate::sandbox::{INCREMENT, INCREMENT_PROOF, Sandbox, wait_until};

struct Watcher(Child);

impl Drop for Watcher {
    fn drop(&mut self) {
        self.0.kill().unwrap();
        self.0.wait().unwrap();
    }
}

#[test]
fn saving_the_rust_or_a_proof_checks_again() {
    let sandbox = Sandbox::new(INCREMENT);
    let log = File::create(sandbox.root.join("log")).unwrap();
    let mut command = sandbox.command("verify --watch");
    let _watcher = Watcher(command.stdout(log.try_clone().unwrap()).stderr(log).spawn().unwrap());
    let sees = |verdict: &str| {
        let is_idle_after = |(_, rest): (&str, &str)| rest.contains("Watching");
        wait_until(verdict, || sandbox.read("log").split_once(verdict).is_some_and(is_idle_after));
    };
    sees("proved increment");
    sandbox.replace("src/lib.rs", "    n + 1", "    n + 2");
    sees("refuted increment");
    sandbox.replace("src/lib.rs", "    n + 2", "    n + 1");
    sandbox.write(INCREMENT_PROOF, "");
    sees("failed increment");
}
