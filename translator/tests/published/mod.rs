//! Published concurrent structures, read from Cargo's copy and used on one thread.

use crate::differential::{Package, cases_in, published_file};

const CLIENT: &str = include_str!("../fixtures/published_client.rs");

/// The crates that the translator's own manifest lists for this test.
fn dependencies() -> &'static str {
    let heading = "[target.'cfg(any())'.dev-dependencies]";
    include_str!("../../Cargo.toml").split_once(heading).unwrap().1
}

#[test]
fn each_structure_gives_the_native_answers() {
    let settings = format!(
        "[package.metadata.hocap]\nassume = [\"seq_cst\"]\n[dependencies]{}",
        dependencies()
    );
    let package = Package::new(2021, &settings, "mod lock;\nmod queue;\npub mod client;\n");
    package.write("src/client.rs", CLIENT);
    // These two are private to their crate, and need nothing else of it.
    package.write("src/lock.rs", &published_file("futures-channel", "src/lock.rs"));
    let queue = published_file("futures-channel", "src/mpsc/queue.rs");
    package.write("src/queue.rs", &queue);

    let paths = cases_in("client", CLIENT);
    let (native, translated) = (package.native(&paths), package.eval(&paths));
    for path in &paths {
        assert_ne!(native.of(path), "panic", "{path}");
        assert_eq!(translated.of(path), native.of(path), "{path}\n{}", translated.diagnostics);
    }
}
