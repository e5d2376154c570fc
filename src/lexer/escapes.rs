//! Texts that put a token's special characters where the token takes almost any, as after a backslash.
//!
//! A DFA treats them like all others there, so covering its edges does not try them. A hand-written lexer often errs.

use crate::automaton::{CharAutomaton, CharSet};

/// An edge with this many characters is wide. That is more than an ASCII name has, and fewer than printable ASCII.
const WIDE: u32 = 64;

/// Characters are special if a state singles out at most this many, such as two quotes, a backslash and a line end.
const FEW: u32 = 4;

/// The most texts for one token. Names that must avoid many keywords would otherwise give thousands.
const TEXTS: usize = 32;

/// For each wide edge of a token's DFA and each special character on it, a shortest text that has it there.
pub(crate) fn special_characters_on_wide_edges(dfa: &CharAutomaton) -> Vec<String> {
    let special = special_characters(dfa);
    let mut texts = Vec::new();
    for state in dfa.automaton.states() {
        for (target, symbols) in dfa.automaton.branches(state) {
            let chars = dfa.alphabet.chars_of(symbols);
            if chars.len() < WIDE {
                continue;
            }
            for c in chars.intersection(&special).chars() {
                if texts.len() == TEXTS {
                    return texts;
                }
                texts.push(
                    dfa.access(state)
                        .into_iter()
                        .chain([c])
                        .chain(dfa.completion(target))
                        .collect(),
                );
            }
        }
    }
    texts
}

/// The characters that some state gives an edge of their own, or is alone in refusing.
fn special_characters(dfa: &CharAutomaton) -> CharSet {
    let mut sets = Vec::new();
    for state in dfa.automaton.states() {
        let branches = dfa.automaton.branches(state).into_iter();
        let taken = branches.map(|(_, symbols)| dfa.alphabet.chars_of(symbols));
        let refused = dfa
            .readable(&[state])
            .complement()
            .intersection(dfa.alphabet.universe());
        sets.extend(taken.chain([refused]).filter(|set| set.len() <= FEW));
    }
    CharSet::union_of(&sets)
}
