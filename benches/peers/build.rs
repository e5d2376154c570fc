//! What a user's first `cargo build` costs with this crate, beside the same with proptest alone.

use std::fs;
use std::path::Path;
use std::process::Command;
use std::time::Instant;

pub fn run() {
    let own = format!("nearmiss = {{ path = {:?} }}", env!("CARGO_MANIFEST_DIR"));
    let peer = cold_build("proptest = \"1\"");
    let ours = cold_build(&own);
    println!("| Dependency | Seconds | × proptest |\n|---|--:|--:|");
    println!("| proptest | {peer:.1} | |");
    println!("| nearmiss | {ours:.1} | {:.1} |", ours / peer);
}

/// The seconds that an empty crate with one dependency takes to build, without the download.
fn cold_build(dependency: &str) -> f64 {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("cold-build");
    _ = fs::remove_dir_all(&folder);
    fs::create_dir_all(folder.join("src")).unwrap();
    let package = "[workspace]\n[package]\nname = \"user\"\nedition = \"2024\"";
    fs::write(
        folder.join("Cargo.toml"),
        format!("{package}\n[dependencies]\n{dependency}\n"),
    )
    .unwrap();
    fs::write(folder.join("src/lib.rs"), "").unwrap();
    let cargo = |action: &str| {
        let mut command = Command::new(env!("CARGO"));
        command.args([action, "--quiet"]).current_dir(&folder);
        // A dependency from a registry is never built incrementally.
        command
            .env("CARGO_INCREMENTAL", "0")
            .env("CARGO_TARGET_DIR", folder.join("target"));
        assert!(command.status().unwrap().success());
    };
    cargo("fetch");
    let start = Instant::now();
    cargo("build");
    start.elapsed().as_secs_f64()
}
