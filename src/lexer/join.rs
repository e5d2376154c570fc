//! Joins the patterns of a lexer into one minimal DFA, and finds the patterns that are of no effect.

use crate::automaton::{Alphabet, Automaton, CharAutomaton, CharSet, Label, StateId};
use crate::error::Result;
use crate::limits::{Limit, Limits};
use crate::source::Span;
use crate::warning::{Warning, WarningKind};

#[derive(Clone)]
pub(crate) struct Pattern {
    pub(crate) machine: CharAutomaton,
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
            .min_by_key(|edge| machine.shortest_paths().nearest[edge.target.index()])?;
        Some(
            [machine.alphabet.simplest(first.symbol)]
                .into_iter()
                .chain(machine.completion(first.target))
                .collect(),
        )
    }
}

/// A pattern that wins on no text. Patterns are given by their places in the list.
pub(crate) struct Loss {
    pub(crate) loser: usize,
    /// One of its texts and the pattern that takes it, unless it has no text.
    pub(crate) example: Option<(String, usize)>,
}

impl Loss {
    pub(crate) fn warning(&self, patterns: &[Pattern]) -> Warning {
        let Pattern { name, span, .. } = &patterns[self.loser];
        let warning = Warning::new(WarningKind::ShadowedToken, format!("{name} can never win"));
        match &self.example {
            Some((text, winner)) => warning
                .at(span, format!("{text:?}, for one, goes to {}", patterns[*winner].name))
                .help("put it first, or give it a higher priority"),
            None => warning.at(span, "it matches no text of one character or more"),
        }
    }
}

/// Of two patterns that match one text, the earlier wins. No pattern matches the empty text.
pub(crate) fn compile(
    patterns: &[Pattern],
    universe: &CharSet,
    limits: &Limits,
) -> Result<(CharAutomaton, Vec<Warning>)> {
    let (dfa, losses) = compile_with_empty(patterns, None, universe, limits)?;
    Ok((dfa, warnings(patterns, &losses)))
}

/// The same, but the pattern at the index `empty` also matches the empty text. The losses are in the patterns' order.
pub(crate) fn compile_with_empty(
    patterns: &[Pattern],
    empty: Option<usize>,
    universe: &CharSet,
    limits: &Limits,
) -> Result<(CharAutomaton, Vec<Loss>)> {
    let classes: rustc_hash::FxHashSet<&CharSet> = patterns
        .iter()
        .flat_map(|pattern| pattern.machine.alphabet.classes())
        .collect();
    // The order of the sets has no effect on a partition.
    let alphabet = Alphabet::partition(universe, classes);
    let (mut parts, mut size) = (Vec::new(), 0);
    for (rank, pattern) in patterns.iter().enumerate() {
        parts.push(pattern.machine.over(&alphabet).relabel(|_| Some(Label::new(rank))));
        size += parts[rank].edge_count();
        limits.check(Limit::Transitions, size)?;
    }
    let ranked = CharAutomaton::new(
        alphabet,
        Automaton::side_by_side(&parts, empty.map(Label::new)).to_minimal(limits)?,
    );
    let losses = losses(patterns, &ranked);
    let by_token = ranked.automaton.relabel(|rank| Some(patterns[rank.index()].token));
    Ok((
        CharAutomaton::new(ranked.alphabet, by_token).to_minimal(limits)?,
        losses,
    ))
}

fn losses(patterns: &[Pattern], ranked: &CharAutomaton) -> Vec<Loss> {
    let mut wins = vec![false; patterns.len()];
    ranked
        .automaton
        .states()
        .filter_map(|state| ranked.automaton.label(state))
        .for_each(|rank| wins[rank.index()] = true);
    let with_winner = |text: String| {
        let state = text
            .chars()
            .try_fold(StateId::START, |state, c| ranked.step(state, c))?;
        Some((text, ranked.automaton.label(state)?.index()))
    };
    let losers = (0..patterns.len()).filter(|&rank| !wins[rank]);
    losers
        .map(|loser| Loss {
            loser,
            example: patterns[loser].example().and_then(with_winner),
        })
        .collect()
}

fn warnings(patterns: &[Pattern], losses: &[Loss]) -> Vec<Warning> {
    let mut losses = losses.iter().peekable();
    let mut warnings = Vec::new();
    for (
        rank,
        Pattern {
            machine, name, span, ..
        },
    ) in patterns.iter().enumerate()
    {
        if machine.automaton.is_accepting(StateId::START) {
            let warning = Warning::new(
                WarningKind::EmptyToken,
                format!("{name} matches the empty string, which never counts as a token"),
            );
            warnings.push(
                warning
                    .at(span, "")
                    .help("make it need at least one character, as with `+` for `*`"),
            );
        }
        warnings.extend(
            losses
                .next_if(|loss| loss.loser == rank)
                .map(|loss| loss.warning(patterns)),
        );
    }
    warnings
}
