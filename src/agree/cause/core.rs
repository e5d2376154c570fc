//! Cuts a wrongly accepted text down to its fault, where shrinking has kept more so as to keep the words of its cause.
//!
//! One fault shows in many ways: a parser that takes `00` also takes `000`, which no single fix mends. A cut may
//! change the words, but it must leave the error where it was, so that it cannot slide to another fault.

use std::ops::Range;

use crate::agree::harness::Mismatch;
use crate::agree::trial::{Outcome, Trial};
use crate::request::Verdict;
use crate::util::SharedSort;

/// The cuts of a text are quadratic in its length, and a longer one has not shrunk well anyway.
const LONGEST: usize = 32;

/// The shortest text that is one cut away, is wrongly accepted too, and has its error at the same character.
pub(crate) fn core_of(trial: &mut Trial, text: &str) -> Option<String> {
    let structure = trial.engine.structure()?;
    let text: Vec<char> = text.chars().collect();
    let (error, _) = structure.error(&text).filter(|_| text.len() <= LONGEST)?;
    let mut cuts = cuts(&text, error);
    cuts.order_by_key(|cut| cut.text.len());
    cuts.into_iter().find_map(|cut| {
        let (own_error, expected) = structure.error(&cut.text)?;
        // A parser that ignores the rest of a text accepts any cut that makes the error a part of that rest.
        let is_same =
            own_error == cut.error && !(expected.allows_end() && takes_any_rest(trial, &cut.text[..own_error]));
        let cut = String::from_iter(cut.text);
        (is_same && is_wrongly_accepted(trial, &cut)).then_some(cut)
    })
}

struct Cut {
    text: Vec<char>,
    /// Where the original's error has come to stand.
    error: usize,
}

/// The text without one stretch, or without both its ends. The last character before the error is never cut together
/// with the one at the error.
fn cuts(text: &[char], error: usize) -> Vec<Cut> {
    let before = text[..error]
        .iter()
        .rposition(|c| !c.is_ascii_whitespace())
        .unwrap_or(0);
    let mut cuts = Vec::new();
    for start in 0..text.len() {
        for end in start + 1..=text.len() {
            let stretch: Range<usize> = start..end;
            if !(stretch.contains(&before) && stretch.contains(&error)) {
                let cut_before_error = error.min(end).saturating_sub(start);
                cuts.push(Cut {
                    text: [&text[..start], &text[end..]].concat(),
                    error: error - cut_before_error,
                });
            }
            if start <= before && error <= end && stretch.len() < text.len() {
                cuts.push(Cut {
                    text: text[stretch].to_vec(),
                    error: error - start,
                });
            }
        }
    }
    cuts
}

fn takes_any_rest(trial: &mut Trial, sentence: &[char]) -> bool {
    is_wrongly_accepted(trial, &format!("{}~?", String::from_iter(sentence)))
}

pub(super) fn is_wrongly_accepted(trial: &mut Trial, text: &str) -> bool {
    !trial.engine.accepts(text) && matches!(trial.run(text, Verdict::Rejected), Outcome::Differs(Mismatch::Accepts))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_cut_follows_the_error() {
        let cuts = cuts(&Vec::from_iter("[1.x]".chars()), 3);
        let has = |text: &str, error| {
            cuts.iter()
                .any(|cut| String::from_iter(&cut.text) == text && cut.error == error)
        };
        assert!(has("1.", 2) && has("[1.]", 3) && has("[.x]", 2));
        assert!(!has("[1]", 2));
    }
}
