//! Measures nearmiss beside its peers in one run.
//!
//! `cargo bench` runs all groups, `cargo bench -- regexes` one of them, and `cargo bench --profile dev` runs them
//! unoptimised, as users' tests do.

mod agreement;
mod build;
mod grammars;
mod growth;
mod large;
mod large_patterns;
mod lexers;
#[path = "../../tests/it/support/long_texts.rs"]
mod long_texts;
mod measure;
#[path = "../../tests/it/support/patterns.rs"]
mod patterns;
#[cfg(feature = "pest")]
mod pest;
mod published;
mod regexes;
mod shrinking;
#[path = "../../tests/it/support/token_sets.rs"]
mod token_sets;

fn main() {
    if let Ok(job) = std::env::var(measure::JOB) {
        #[cfg(feature = "pest")]
        if let Some(job) = job.strip_prefix(pest::JOB) {
            return pest::run_alone(job);
        }
        return growth::run_alone(&job);
    }
    let wanted: Vec<String> = std::env::args().skip(1).filter(|arg| !arg.starts_with('-')).collect();
    let groups: &[(&str, fn())] = &[
        ("regexes", regexes::run),
        ("large-patterns", large_patterns::run),
        ("lexers", lexers::run),
        ("grammars", grammars::run),
        ("agreement", agreement::run),
        ("growth", growth::run),
        ("shrinking", shrinking::run),
        #[cfg(feature = "pest")]
        ("pest", pest::run),
        ("published", published::run),
        ("large", large::run),
        ("build", build::run),
    ];
    let build = if cfg!(debug_assertions) {
        "unoptimised"
    } else {
        "optimised"
    };
    for &(name, run) in groups {
        if !wanted.is_empty() && !wanted.iter().any(|arg| arg == name) {
            continue;
        }
        // The compiler needs more memory than the cap allows.
        if cfg!(target_os = "linux") && name != "build" && std::env::var_os(CAPPED).is_none() {
            run_capped(name);
        } else {
            println!("\n## {name} ({build})\n");
            run();
        }
    }
}

/// The variable that tells this program that its memory is capped already.
const CAPPED: &str = "NEARMISS_BENCH_CAPPED";

/// Runs a group in a process that has 2 GB of address space.
fn run_capped(group: &str) {
    let mut shell = std::process::Command::new("sh");
    shell.args(["-c", r#"ulimit -v 2000000 && exec "$0" "$1""#]);
    shell.arg(std::env::current_exe().unwrap()).arg(group).env(CAPPED, "1");
    assert!(shell.status().unwrap().success(), "the group `{group}` has failed");
}
