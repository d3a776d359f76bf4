//! The HTML page, as a browser shows it.

use crate::sandbox::{INCREMENT, Run, Sandbox, from_repository};

const MARKUP: &str = r#"
#[hocap::ensures(result > n)]
pub fn stays_open(n: u8) -> u8 {
    n // </pre><script>document.title = "injected"</script>
}
"#;

#[test]
fn the_page_shows_every_verdict_and_keeps_text_as_text() {
    let sandbox =
        Sandbox::new(&format!("pub mod lock;\npub fn unannotated() {{}}\n{INCREMENT}{MARKUP}"));
    sandbox.write(
        "src/lock.rs",
        from_repository("translator/tests/fixtures/refuted/check_then_raise.rs"),
    );
    sandbox.run("report").exits(2).says("run `cargo hocap verify` first");
    sandbox.run("verify").exits(1);
    sandbox.run("report").exits(0).says("coq/report.html");
    let page = sandbox.read("coq/report.html");
    assert!(["<script", "<link", "src=", "url("].iter().all(|it| !page.contains(it)));

    let mut browser = sandbox.program("timeout");
    browser
        .args(["300", "chromium", "--headless", "--no-sandbox", "--disable-gpu", "--dump-dom"])
        .args(["--disable-background-networking", "--host-resolver-rules=MAP * ~NOTFOUND"])
        .arg(format!("--user-data-dir={}", sandbox.root.join("profile").display()))
        .arg(sandbox.root.join("coq/report.html"));
    Run::of(&mut browser)
        .exits(0)
        .says("<title>hocap: demo</title>")
        .says("contract: proved")
        .says("contract: refuted")
        .says("Public functions that nobody checked</dt>\n  <dd><code>unannotated</code>")
        .says("<h2>Specification</h2><pre>#[hocap::")
        .says("outline: refuted")
        .says("pub fn increment(n: u8)")
        .says("Definition crate'increment")
        .says("this test fails")
        .says("&lt;script&gt;");

    sandbox.replace("src/lib.rs", "    n + 1", "    n + 2");
    sandbox.run("report").exits(2).says("no verdict on the code as it is now");
}
