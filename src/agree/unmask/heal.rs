//! Variants of a refused text that a parser which checks meaning may accept.
//!
//! They have the length and the shape of the text, with other digits and letters, so that a slip in the text can be
//! made at the same position in them.

use std::ops::Range;

use super::carriers::{Carriers, Sentence};
use crate::sample::Rng;

/// Ones are in most ranges, whatever their width. Twos and zeros follow.
const FILLERS: [char; 3] = ['1', '2', '0'];

/// Check digits stand at one end of a text or of a run. So many such places are tried with every digit.
const CHECK_PLACES: usize = 4;

const DIGITS: &[u8] = b"0123456789";
const HEX_LOWER: &[u8] = b"0123456789abcdef";
const HEX_UPPER: &[u8] = b"0123456789ABCDEF";
const LOWER: &[u8] = b"abcdefghijklmnopqrstuvwxyz";
const UPPER: &[u8] = b"ABCDEFGHIJKLMNOPQRSTUVWXYZ";

/// The likeliest variants: with the numbers that carriers have in the same contexts, with fillers, and with each check
/// digit. The characters in `kept` stay.
pub(super) fn guesses(sentence: &Sentence, kept: &Range<usize>, carriers: &Carriers) -> Vec<Vec<char>> {
    let runs = digit_runs(&sentence.text);
    let mut learnt = sentence.text.clone();
    for run in &runs {
        let mut others = carriers
            .with(sentence.contexts[run.start])
            .filter_map(|(carrier, start)| carrier.text.get(start..start + run.len()));
        if let Some(digits) = others.find(|other| other.iter().all(char::is_ascii_digit)) {
            learnt[run.clone()].copy_from_slice(digits);
        }
    }
    let mut guesses = vec![learnt.clone()];
    for filler in FILLERS {
        guesses.push(
            sentence
                .text
                .iter()
                .map(|&c| if c.is_ascii_digit() { filler } else { c })
                .collect(),
        );
    }
    let ends = runs.iter().rev().flat_map(|run| [run.end - 1, run.start]);
    for position in ends.filter(|position| !kept.contains(position)).take(CHECK_PLACES) {
        for &digit in DIGITS {
            let mut guess = learnt.clone();
            guess[position] = char::from(digit);
            guesses.push(guess);
        }
    }
    for guess in &mut guesses {
        guess[kept.clone()].copy_from_slice(&sentence.text[kept.clone()]);
    }
    guesses.dedup();
    guesses
}

/// The text with a few neighbouring digits or letters drawn anew, or with all its digits. `None` if it has none to spare.
pub(super) fn mutate(text: &[char], kept: &Range<usize>, rng: &mut Rng) -> Option<Vec<char>> {
    /// Most fields with a range are no wider.
    const WIDEST_FIELD: usize = 5;
    /// How many mutations in a hundred draw all digits anew, which escapes from two wrong fields at once.
    const WHOLE_SHARE: usize = 25;

    let free: Vec<usize> = (0..text.len())
        .filter(|at| text[*at].is_ascii_alphanumeric() && !kept.contains(at))
        .collect();
    if free.is_empty() {
        return None;
    }
    let mut mutant = text.to_vec();
    if rng.percent(WHOLE_SHARE) {
        for &position in free.iter().filter(|&&position| text[position].is_ascii_digit()) {
            mutant[position] = char::from(*rng.pick(DIGITS));
        }
        return Some(mutant);
    }
    let first = rng.below(free.len());
    for &position in free[first..].iter().take(rng.between(1, WIDEST_FIELD)) {
        let sets: &[&[u8]] = match text[position] {
            '0'..='9' => &[DIGITS, DIGITS, DIGITS, DIGITS, HEX_LOWER, HEX_UPPER],
            'a'..='f' => &[HEX_LOWER, LOWER],
            'A'..='F' => &[HEX_UPPER, UPPER],
            'g'..='z' => &[LOWER],
            _ => &[UPPER],
        };
        let set = *rng.pick(sets);
        mutant[position] = char::from(*rng.pick(set));
    }
    Some(mutant)
}

fn digit_runs(text: &[char]) -> Vec<Range<usize>> {
    let mut runs = Vec::new();
    let mut start = 0;
    for chunk in text.chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit()) {
        if chunk[0].is_ascii_digit() {
            runs.push(start..start + chunk.len());
        }
        start += chunk.len();
    }
    runs
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_mutant_keeps_its_marks_and_the_kept_characters() {
        let text = Vec::from_iter("12-ab:34".chars());
        let mut rng = Rng::new(0);
        let mutants: Vec<_> = (0..200).map(|_| mutate(&text, &(6..7), &mut rng).unwrap()).collect();
        assert!(
            mutants
                .iter()
                .all(|mutant| mutant.len() == 8 && mutant[2] == '-' && mutant[5..7] == [':', '3'])
        );
        assert!(mutants.iter().any(|mutant| mutant[7] != '4'));
        assert_eq!(mutate(&['-', '1'], &(1..2), &mut rng), None);
    }
}
