//! Makes the slip of a rejected text again in the shortest sentences.
//!
//! A parser that takes `False` or `{,"":0}` mostly takes `True` or `[,0]` too, and no small step leads from one to the
//! other.

use crate::shrink::text::sort_simplest_first;
use crate::shrink::{Text, shared_ends, splice};

/// The most proposals. Each may cost a run of the user's test.
const MOST_PROPOSALS: usize = 96;

/// What turns `repaired` into `text`, done at each place in `sentences` that allows it. The simplest come first.
pub(super) fn reenact(text: &[char], repaired: &[char], sentences: &[Text]) -> Vec<Text> {
    let (head, tail) = shared_ends(text, repaired);
    let wrong = &text[head..text.len() - tail];
    let right = &repaired[head..repaired.len() - tail];
    // A letter in the wrong case is the same slip whichever letter it is.
    let is_wrong_case = matches!((wrong, right), (&[wrong], &[right]) if wrong == other_case(right));
    let mut proposals = Vec::new();
    for sentence in sentences {
        for at in 0..=sentence.len() {
            if is_wrong_case && at < sentence.len() {
                proposals.push(splice(sentence, at..at + 1, &[other_case(sentence[at])]));
            } else if sentence[at..].starts_with(right) {
                proposals.push(splice(sentence, at..at + right.len(), wrong));
            }
        }
    }
    sort_simplest_first(&mut proposals);
    proposals.dedup();
    proposals.truncate(MOST_PROPOSALS);
    proposals
}

fn other_case(c: char) -> char {
    if c.is_ascii_lowercase() {
        c.to_ascii_uppercase()
    } else {
        c.to_ascii_lowercase()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn reenacted(text: &str, repaired: &str, sentence: &str) -> Vec<String> {
        let chars = |text: &str| Text::from_iter(text.chars());
        reenact(&chars(text), &chars(repaired), &[chars(sentence)])
            .iter()
            .map(String::from_iter)
            .collect()
    }

    #[test]
    fn a_slip_is_made_wherever_the_sentence_allows() {
        assert_eq!(reenacted("{,a}", "{a}", "[]"), [",[]", "[,]", "[],"]);
        assert_eq!(reenacted("(12;3)", "(12,3)", "0,0"), ["0;0"]);
        assert_eq!(reenacted("False", "false", "no"), ["nO", "No"]);
    }
}
