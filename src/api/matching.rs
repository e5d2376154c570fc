//! Strategies straight from a pattern, with the latest patterns kept compiled.

use std::sync::{Mutex, PoisonError};

use super::language::Language;
use super::strings::Strings;

/// Most recently used last. A strategy inside `prop_flat_map` or a loop is built again for every case.
static RECENT: Mutex<Vec<(String, Language)>> = Mutex::new(Vec::new());

/// More patterns than one test file is likely to have, and few enough to search in a list.
const KEPT: usize = 64;

/// A strategy for the strings that `pattern` matches as a whole. It stands in for proptest's `"regex"` strategy.
///
/// ```
/// for text in nearmiss::matching("[0-9]{1,4}").samples(0)?.take(100) {
///     assert!(text.parse::<u16>().is_ok());
/// }
/// # Ok::<(), nearmiss::Error>(())
/// ```
///
/// # Panics
///
/// Panics with the diagnostic if the pattern does not compile. [`Language::regex`] returns that error instead.
#[track_caller]
pub fn matching(pattern: &str) -> Strings {
    compiled(pattern).accepted()
}

/// A strategy for near misses. `pattern` does not match them as a whole, and most are one small edit from a string that
/// it does match.
///
/// ```
/// // The standard library also takes a sign, which the pattern does not allow.
/// let mut misses = nearmiss::not_matching("[0-9]+").samples(0)?.take(500);
/// assert!(misses.any(|text| text.parse::<u64>().is_ok()));
/// # Ok::<(), nearmiss::Error>(())
/// ```
///
/// # Panics
///
/// Panics with the diagnostic if the pattern does not compile. [`Language::regex`] returns that error instead.
#[track_caller]
pub fn not_matching(pattern: &str) -> Strings {
    compiled(pattern).rejected()
}

#[track_caller]
fn compiled(pattern: &str) -> Language {
    let recent = || RECENT.lock().unwrap_or_else(PoisonError::into_inner);
    let known = recent()
        .iter()
        .rev()
        .find(|(key, _)| key == pattern)
        .map(|(_, language)| language.clone());
    let language = match known.map_or_else(|| Language::regex(pattern), Ok) {
        Ok(language) => language,
        Err(error) => panic!("{error}"),
    };
    let mut recent = recent();
    recent.retain(|(key, _)| key != pattern);
    if recent.len() == KEPT {
        recent.remove(0);
    }
    recent.push((pattern.to_owned(), language.clone()));
    language
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_pattern_in_a_hot_test_is_compiled_once() {
        let first = matching(r"\PC*");
        let again = matching(r"\PC*");
        assert!(std::sync::Arc::ptr_eq(first.plan().unwrap(), again.plan().unwrap()));
    }
}
