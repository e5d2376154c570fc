//! Joins the patterns of a lexer into one minimal DFA, and finds the patterns that are of no effect.

use crate::automaton::{Alphabet, Automaton, CharSet, Label, Machine, StateId};
use crate::error::Result;
use crate::limits::{Limit, Limits};
use crate::source::Span;
use crate::warning::{Warning, WarningKind};

pub(crate) struct Pattern {
    pub(crate) machine: Machine,
    /// What a match counts as. Several patterns may share one.
    pub(crate) token: Label,
    /// For messages.
    pub(crate) name: String,
    pub(crate) span: Span,
}

impl Pattern {
    /// One of the shortest texts that it matches, other than the empty one.
    pub(crate) fn example(&self) -> Option<String> {
        let machine = &self.machine;
        let first = machine
            .automaton
            .edges(StateId::START)
            .iter()
            .min_by_key(|edge| machine.routes().nearest[edge.target.index()])?;
        Some([machine.alphabet.simplest(first.symbol)].into_iter().chain(machine.completion(first.target)).collect())
    }
}

/// Of two patterns that match one text, the earlier wins. No pattern matches the empty text.
pub(crate) fn compile(patterns: &[Pattern], universe: &CharSet, limits: &Limits) -> Result<(Machine, Vec<Warning>)> {
    compile_with_empty(patterns, None, universe, limits)
}

/// The same, but the pattern at the index `empty` also matches the empty text.
pub(crate) fn compile_with_empty(
    patterns: &[Pattern],
    empty: Option<usize>,
    universe: &CharSet,
    limits: &Limits,
) -> Result<(Machine, Vec<Warning>)> {
    let classes: rustc_hash::FxHashSet<&CharSet> =
        patterns.iter().flat_map(|pattern| pattern.machine.alphabet.classes()).collect();
    // The order of the sets has no effect on a partition.
    let alphabet = Alphabet::partition(universe, classes);
    let (mut parts, mut size) = (Vec::new(), 0);
    for (rank, pattern) in patterns.iter().enumerate() {
        parts.push(pattern.machine.over(&alphabet).relabel(|_| Some(Label::new(rank))));
        size += parts[rank].edge_count();
        limits.check(Limit::Transitions, size)?;
    }
    let ranked = Machine::new(alphabet, Automaton::side_by_side(&parts, empty.map(Label::new)).to_minimal(limits)?);
    let warnings = warnings(patterns, &ranked);
    let by_token = ranked.automaton.relabel(|rank| Some(patterns[rank.index()].token));
    Ok((Machine::new(ranked.alphabet, by_token).to_minimal(limits)?, warnings))
}

fn warnings(patterns: &[Pattern], ranked: &Machine) -> Vec<Warning> {
    let mut wins = vec![false; patterns.len()];
    ranked
        .automaton
        .states()
        .filter_map(|state| ranked.automaton.label(state))
        .for_each(|rank| wins[rank.index()] = true);
    let mut warnings = Vec::new();
    for (pattern @ Pattern { machine, name, span, .. }, wins) in patterns.iter().zip(wins) {
        if machine.automaton.is_accepting(StateId::START) {
            let warning = Warning::new(
                WarningKind::EmptyToken,
                format!("{name} matches the empty string, which never counts as a token"),
            );
            warnings.push(warning.at(span, "").help("make it need at least one character, as with `+` for `*`"));
        }
        if wins {
            continue;
        }
        let example = pattern.example();
        let winner = example.as_ref().and_then(|text| {
            ranked.automaton.label(text.chars().try_fold(StateId::START, |state, c| ranked.step(state, c))?)
        });
        let warning = Warning::new(WarningKind::ShadowedToken, format!("{name} can never win"));
        warnings.push(match example.zip(winner) {
            Some((text, rank)) => warning
                .at(span, format!("{text:?}, for one, goes to {}", patterns[rank.index()].name))
                .help("put it first, or give it a higher priority"),
            None => warning.at(span, "it matches no text of one character or more"),
        });
    }
    warnings
}
