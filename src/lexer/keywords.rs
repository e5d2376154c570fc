//! Keeps the tokens that `define` supplies from taking the texts of keywords.
//!
//! No order of the patterns could say that, as a keyword may itself lose some texts, so those texts are subtracted from
//! the supplied patterns.

use rustc_hash::FxHashSet;

use super::Standing;
use super::join::{self, Pattern};
use crate::automaton::{CharAutomaton, CharSet, Label, SetOp, StateId, UNREACHABLE};
use crate::error::Result;
use crate::limits::Limits;

/// The most characters that a keyword has to choose from at one place. That is room for both cases of a few letters,
/// and short of the ten digits, the smallest class that names and numbers are usually made of.
const KEYWORD_CHOICES: u32 = 8;

/// Takes the texts of keywords out of the supplied `patterns`. Returns those texts, unless every supplied pattern is
/// a keyword itself.
pub(super) fn reserve(
    patterns: &mut Vec<Pattern>,
    universe: &CharSet,
    limits: &Limits,
) -> Result<Option<CharAutomaton>> {
    let supplied = patterns.iter().filter(|pattern| pattern.standing == Standing::Supplied);
    let all: FxHashSet<Label> = supplied.clone().map(|pattern| pattern.label).collect();
    let open_ended: FxHashSet<Label> = supplied
        .filter(|pattern| !is_keyword(&pattern.machine))
        .map(|pattern| pattern.label)
        .collect();

    // Supplied keywords give way to the grammar's own. In the second round the rest gives way to both.
    if open_ended.len() < all.len() {
        let reserved = reserved_texts(patterns, &all, universe, limits)?;
        subtract(patterns, &all, &reserved, limits)?;
    }
    if open_ended.is_empty() {
        return Ok(None);
    }
    let reserved = reserved_texts(patterns, &open_ended, universe, limits)?;
    subtract(patterns, &open_ended, &reserved, limits)?;
    Ok(Some(reserved))
}

/// Whether a token is a few fixed words or signs, however its rule spells them.
fn is_keyword(machine: &CharAutomaton) -> bool {
    let automaton = &machine.automaton;
    let is_finite = machine.shortest_paths().farthest[StateId::START.index()] != UNREACHABLE;
    let mut branches = automaton.states().flat_map(|state| automaton.branches(state));
    is_finite && branches.all(|(_, symbols)| machine.alphabet.chars_of(symbols).len() <= KEYWORD_CHOICES)
}

/// The texts on which a keyword wins, in a lexer without those that are `yielding`.
fn reserved_texts(
    patterns: &[Pattern],
    yielding: &FxHashSet<Label>,
    universe: &CharSet,
    limits: &Limits,
) -> Result<CharAutomaton> {
    let others: Vec<Pattern> = patterns
        .iter()
        .filter(|pattern| !yielding.contains(&pattern.label))
        .cloned()
        .collect();
    let keywords: FxHashSet<Label> = others
        .iter()
        .filter(|own| own.standing != Standing::Other && is_keyword(&own.machine))
        .map(|own| own.label)
        .collect();
    let ranked = join::by_rank(&others, None, universe, limits)?;
    let dfa = join::by_label(ranked, &others, limits)?;
    let texts = dfa
        .automaton
        .relabel(|label| keywords.contains(&label).then_some(Label::ACCEPT));
    CharAutomaton::new(dfa.alphabet, texts.trim()).to_minimal(limits)
}

fn subtract(
    patterns: &mut Vec<Pattern>,
    from: &FxHashSet<Label>,
    reserved: &CharAutomaton,
    limits: &Limits,
) -> Result<()> {
    // A pattern that would have no text left goes last as it is, so that its warning can name the keyword.
    let mut beaten = Vec::new();
    for mut pattern in std::mem::take(patterns) {
        if from.contains(&pattern.label) {
            let rest = pattern
                .machine
                .combine(SetOp::Difference, reserved, limits)?
                .to_minimal(limits)?;
            if rest.automaton.is_empty() {
                beaten.push(pattern);
                continue;
            }
            pattern.machine = rest;
        }
        patterns.push(pattern);
    }
    patterns.append(&mut beaten);
    Ok(())
}
