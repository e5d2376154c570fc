//! Where the failures of a test are kept unless it says otherwise. The place is the same in every run.

use std::path::{Component, Path, PathBuf};

/// `proptest-regressions/<the source file, less src/>.nearmiss`, in the folder of the crate under test.
pub(crate) fn default_path(source: &str) -> PathBuf {
    let manifest = std::env::var_os("CARGO_MANIFEST_DIR").map(PathBuf::from);
    let root = manifest.or_else(|| std::env::current_dir().ok()).unwrap_or_default();
    path_in(&root, Path::new(source))
}

fn path_in(root: &Path, source: &Path) -> PathBuf {
    let file = |name: &Path| root.join("proptest-regressions").join(name).with_extension("nearmiss");
    let own = file(&name_in_crate(root, source));
    match lasting_name(source) {
        // A file that is already there may hold failures.
        Some(name) if !own.exists() => file(&name),
        _ => own,
    }
}

fn name_in_crate(root: &Path, source: &Path) -> PathBuf {
    // The compiler names a source from the root of the workspace, which is the crate's folder or one above it.
    let full = root
        .ancestors()
        .map(|folder| folder.join(source))
        .find(|path| path.is_file());
    let relative = full
        .as_deref()
        .and_then(|path| path.strip_prefix(root).ok())
        .unwrap_or(source);
    let within_src = relative.strip_prefix("src").unwrap_or(relative);
    within_src
        .components()
        .filter(|part| matches!(part, Component::Normal(_)))
        .collect()
}

/// A name for a source that a tool writes to a folder whose own name changes.
fn lasting_name(source: &Path) -> Option<PathBuf> {
    let parts: Vec<_> = source.iter().map(|part| part.to_string_lossy()).collect();
    // rustdoc joins the doctests of a crate into one file, in a new temporary folder each time.
    let is_bundle = parts.last()?.starts_with("doctest_bundle_");
    if is_bundle || parts.iter().any(|part| part.starts_with("rustdoctest")) {
        return Some(PathBuf::from("doctests"));
    }
    // A build script writes to `build/<package>-<hash>/out`.
    let is_hashed = |folder: &str| {
        folder
            .rsplit_once('-')
            .is_some_and(|(_, hash)| hash.len() == 16 && hash.chars().all(|c| c.is_ascii_hexdigit()))
    };
    let build = parts
        .windows(3)
        .position(|three| three[0] == "build" && is_hashed(&three[1]) && three[2] == "out")?;
    Some(Path::new("generated").join(source.iter().skip(build + 3).collect::<PathBuf>()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_source_in_a_folder_of_changing_name_gets_a_lasting_file() {
        for (source, name) in [
            ("/tmp/rustdoctestAbC123/doctest_bundle_2024.rs", "doctests"),
            ("/tmp/rustdoctestXyZ789/doctest_2024.rs", "doctests"),
            (
                "/my/crate/target/debug/build/my-crate-0123456789abcdef/out/cases/json.rs",
                "generated/cases/json",
            ),
            ("src/build/my-lexer/out/json.rs", "build/my-lexer/out/json"),
            ("tests/json.rs", "tests/json"),
        ] {
            let expected = PathBuf::from(format!("/my/crate/proptest-regressions/{name}.nearmiss"));
            assert_eq!(path_in(Path::new("/my/crate"), Path::new(source)), expected);
        }
    }
}
