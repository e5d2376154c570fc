//! Makes the slip of a rejected text again in the shortest sentences.
//!
//! A parser that takes `False` or `{,"":0}` mostly takes `True` or `[,0]` too, and no small step leads from one to the
//! other.

use crate::automaton::order;
use crate::shrink::{Text, shared_ends, splice};

/// The most proposals. Each may cost a run of the user's test.
const TRIED: usize = 96;

/// What turns `repaired` into `text`, done at each place in `sentences` that allows it. The simplest come first.
pub(crate) fn reenact(text: &[char], repaired: &[char], sentences: &[Text]) -> Vec<Text> {
    let (head, tail) = shared_ends(text, repaired);
    let (wrong, right) = (&text[head..text.len() - tail], &repaired[head..repaired.len() - tail]);
    let other_case = |c: char| {
        if c.is_ascii_lowercase() {
            c.to_ascii_uppercase()
        } else {
            c.to_ascii_lowercase()
        }
    };
    let mut proposals = Vec::new();
    for sentence in sentences {
        for at in 0..=sentence.len() {
            match (wrong, right, sentence.get(at)) {
                (&[wrong], &[right], Some(&own)) if wrong == other_case(right) => {
                    proposals.push(splice(sentence, at..at + 1, &[other_case(own)]))
                }
                _ if sentence[at..].starts_with(right) => proposals.push(splice(sentence, at..at + right.len(), wrong)),
                _ => {}
            }
        }
    }
    proposals.sort_by(|a, b| order::compare(a, b));
    proposals.dedup();
    proposals.truncate(TRIED);
    proposals
}
