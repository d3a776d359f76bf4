//! An installed command needs nothing from the checkout that it came from.

use std::path::Path;

use crate::sandbox::{INCREMENT, Run, Sandbox, files, repository};

/// A Git repository with the files of this one as they are now, committed or not.
fn checkout() -> Sandbox {
    let copy = Sandbox::empty("checkout");
    let script = "set -e; git -C \"$0\" ls-files -z -co --exclude-standard \
        | tar -C \"$0\" --null --ignore-failed-read -T - -c | tar -x; git init -q; git add -A; \
        git -c user.name=test -c user.email=test@example.invalid commit -qm copy";
    Run::of(copy.program("sh").args(["-c", script]).arg(repository())).exits(0);
    copy
}

/// Cargo in the workspace's own target folder, where the dependencies are already built.
fn cargo(sandbox: &Sandbox, arguments: &str) -> std::process::Command {
    let mut command = sandbox.program(env!("CARGO"));
    let target = Path::new(env!("CARGO_TARGET_TMPDIR")).join("install");
    command
        .args(arguments.split(' '))
        .env("CARGO_TARGET_DIR", target)
        .env("CARGO_PROFILE_DEV_DEBUG", "0");
    command
}

fn proves_a_new_crate(user: &Sandbox, installed: &Path) {
    user.write("src/lib.rs", INCREMENT);
    let path = std::env::var_os("PATH").unwrap();
    let path = std::env::join_paths(
        [installed.join("bin")].into_iter().chain(std::env::split_paths(&path)),
    );
    let mut verify = user.program(installed.join("bin/cargo-hocap"));
    Run::of(verify.args(["hocap", "verify"]).env("PATH", path.unwrap()))
        .exits(0)
        .says("proved increment");
}

const MANIFEST: &str =
    "[package]\nname = \"demo\"\nedition = \"2024\"\n[workspace]\n[dependencies]\n";

#[test]
fn from_packages() {
    let (checkout, user) = (checkout(), Sandbox::empty("demo"));
    let packages = user.root.with_file_name("packages");
    let mut package = cargo(&checkout, "package --workspace --no-verify --target-dir");
    Run::of(package.arg(&packages)).exits(0);
    drop(checkout);
    let version = env!("CARGO_PKG_VERSION");
    let mut patches = String::from("[patch.crates-io]\n");
    for name in ["hocap", "hocap-macros", "hocap-syntax", "cargo-hocap"] {
        let archive = packages.join(format!("package/{name}-{version}.crate"));
        Run::of(user.program("tar").arg("-C").arg(&packages).arg("-xf").arg(archive)).exits(0);
        let folder = packages.join(format!("{name}-{version}"));
        assert!(files(&folder).contains_key("LICENSE-MIT"), "{name}");
        patches += &format!("{name} = {{ path = {folder:?} }}\n");
    }
    // The unpacked packages stand in for the registry.
    user.write(".cargo/config.toml", patches);
    let installed = user.root.with_file_name("installed");
    let mut install = cargo(&user, "install --debug --config .cargo/config.toml --path");
    Run::of(
        install.arg(packages.join(format!("cargo-hocap-{version}"))).arg("--root").arg(&installed),
    )
    .exits(0);
    std::fs::remove_dir_all(packages.join(format!("cargo-hocap-{version}"))).unwrap();
    let config = user.read(".cargo/config.toml");
    user.write(".cargo/config.toml", &config[..config.find("cargo-hocap =").unwrap()]);
    user.write("Cargo.toml", format!("{MANIFEST}hocap = \"{version}\"\n"));
    proves_a_new_crate(&user, &installed);
}

#[test]
fn from_git() {
    let (checkout, user) = (checkout(), Sandbox::empty("demo"));
    let (url, installed) =
        (format!("file://{}", checkout.root.display()), user.root.with_file_name("installed"));
    user.write("Cargo.toml", format!("{MANIFEST}hocap = {{ git = {url:?} }}\n"));
    user.write("src/lib.rs", "");
    // Cargo counts a local URL as the network.
    Run::of(cargo(&user, "fetch").env_remove("CARGO_NET_OFFLINE")).exits(0);
    let mut install = cargo(&user, "install --debug --locked cargo-hocap --git");
    Run::of(install.arg(url).arg("--root").arg(&installed).env_remove("CARGO_NET_OFFLINE"))
        .exits(0);
    drop(checkout);
    proves_a_new_crate(&user, &installed);
}
