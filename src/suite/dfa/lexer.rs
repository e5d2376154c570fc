//! `Coverage::Standard` on a lexer's DFA: the places where a token ends, breaks off or touches the next.

use rustc_hash::FxHashSet;

use super::names::Names;
use super::{boundaries, errors, standard};
use crate::automaton::{CharAutomaton, StateId};
use crate::error::Result;
use crate::suite::{Collector, Target};

/// How many cases each of the exhaustive parts may have. They go as deep as that allows.
const EXHAUSTIVE: usize = 1000;

pub(super) fn cover(names: &Names, out: &mut Collector) -> Result<()> {
    let dfa = names.dfa;
    out.expect(errors::least_size(dfa))?;
    out.add(String::new(), [names.early_end(StateId::START)])?;
    let focus = standard::focus(dfa);
    standard::characters(names, &focus, out)?;
    standard::turns(names, &focus, out)?;
    for state in dfa.automaton.states() {
        token_ends(names, state, out)?;
    }
    for state in dfa.automaton.states().filter(|state| focus[state.index()]) {
        beside_spans(names, state, out)?;
    }
    short_detours(names, out)
}

/// The text to a state at the end of input, and before each class that the state refuses. That class starts a
/// whole token if it can, so the lexer must stop or back up and then go on.
fn token_ends(names: &Names, state: StateId, out: &mut Collector) -> Result<()> {
    let dfa = names.dfa;
    let end = if dfa.automaton.is_accepting(state) {
        names.run(state, &[], true)
    } else {
        names.early_end(state)
    };
    out.add(dfa.access(state).into_iter().collect(), [end])?;
    for symbol in errors::refused(dfa, state) {
        let next = dfa.automaton.step(StateId::START, symbol).unwrap_or(state);
        let stand_in = errors::lenient_states(dfa, state, symbol)[0];
        for next in [next]
            .into_iter()
            .chain((!dfa.automaton.is_accepting(state)).then_some(stand_in))
        {
            out.add(
                errors::spell(dfa, state, &[dfa.alphabet.simplest(symbol)], next),
                [names.wrong_class(state, symbol)],
            )?;
        }
    }
    Ok(())
}

/// Characters just outside each range, and characters of several bytes.
fn beside_spans(names: &Names, state: StateId, out: &mut Collector) -> Result<()> {
    let dfa = names.dfa;
    for (target, symbols) in dfa.automaton.branches(state) {
        // The letters of a keyword have no ranges to get wrong, and what else could stand there is a transition.
        let set = dfa.alphabet.chars_of(symbols);
        for c in boundaries::near_outside(&set)
            .into_iter()
            .filter(|&c| dfa.step(state, c).is_none() || set.len() == 1)
        {
            out.add(errors::spell(dfa, state, &[c], target), [names.character(state, c)])?;
        }
    }
    for c in ['é', '\u{20ac}', '\u{1f600}'] {
        out.add(
            errors::spell(dfa, state, &[c], dfa.step(state, c).unwrap_or(state)),
            [names.character(state, c)],
        )?;
    }
    Ok(())
}

/// Every state with every short text after it, broken off there. A lexer that is no minimal DFA, as most are not,
/// goes wrong a few characters after a loop or a fork.
fn short_detours(names: &Names, out: &mut Collector) -> Result<()> {
    const DEEPEST: usize = 4;
    let dfa = names.dfa;
    let mut layer: Vec<_> = dfa
        .automaton
        .states()
        .map(|state| (state, String::new(), Some(state)))
        .collect();
    let mut seen = FxHashSet::default();
    for _ in 0..DEEPEST {
        let mut next = Vec::new();
        for (origin, detour, state) in &layer {
            next.extend(
                choices(dfa, *state)
                    .into_iter()
                    .map(|(c, target)| (*origin, format!("{detour}{c}"), target)),
            );
        }
        next.retain(|(origin, detour, _)| {
            seen.insert(
                dfa.access(*origin)
                    .into_iter()
                    .chain(detour.chars())
                    .collect::<String>(),
            )
        });
        if next.len() > EXHAUSTIVE.max(4 * dfa.automaton.len()) {
            break;
        }
        for (origin, detour, _) in &next {
            let target: Target = names.at(*origin, format_args!("{detour:?} at the end of input"));
            out.add(
                dfa.access(*origin).into_iter().chain(detour.chars()).collect(),
                [target],
            )?;
        }
        layer = next;
    }
    Ok(())
}

/// One character for each thing that can happen at a state: each branch, each new token, and no token at all.
fn choices(dfa: &CharAutomaton, state: Option<StateId>) -> Vec<(char, Option<StateId>)> {
    let Some(state) = state else { return Vec::new() };
    let mut outcomes = FxHashSet::default();
    let step = |symbol| {
        (
            dfa.automaton.step(state, symbol),
            dfa.automaton.step(StateId::START, symbol),
        )
    };
    let distinct = dfa.alphabet.symbols().filter(|&symbol| outcomes.insert(step(symbol)));
    distinct
        .map(|symbol| (dfa.alphabet.simplest(symbol), step(symbol).0.or(step(symbol).1)))
        .collect()
}
