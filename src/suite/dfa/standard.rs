//! `Coverage::Standard` on a DFA: every transition and error, and a closer look at the states of rare kinds.

use rustc_hash::{FxHashMap, FxHashSet};

use super::names::Names;
use super::{Role, boundaries, errors};
use crate::automaton::{Automaton, CharAutomaton, CharSet, Edge, StateId, Symbol};
use crate::error::Result;
use crate::suite::{Collector, Target, postman};

pub(super) fn cover(names: &Names, role: Role, out: &mut Collector) -> Result<()> {
    // Each way to end needs a case of its own.
    let (automaton, depth) = (&names.dfa.automaton, &names.dfa.shortest_paths().depth);
    let endings = automaton
        .states()
        .filter(|&state| automaton.is_accepting(state))
        .map(|state| depth[state.index()] as usize);
    out.expect(endings.fold(errors::least_size(names.dfa), usize::saturating_add))?;
    let focus = focus(names.dfa);
    characters(names, &focus, out)?;
    turns(names, &focus, out)?;
    for state in names.dfa.automaton.states() {
        errors::early_end(names, state, out)?;
        wrong_classes(names, state, focus[state.index()], out)?;
    }
    boundaries::cover(names, role, &focus, out)?;
    if matches!(role, Role::WholeTexts) {
        framing(names.dfa, out)
    } else {
        Ok(())
    }
}

/// What library routines let through around a text: a sign before a number, and white space that they trim.
fn framing(dfa: &CharAutomaton, out: &mut Collector) -> Result<()> {
    let Some(text) = dfa.simplest() else { return Ok(()) };
    let before = ['+', '-', ' '].map(|c| (format!("{c}{text}"), format!("a stray {c:?} at the start")));
    let after = [' ', '\n'].map(|c| (format!("{text}{c}"), format!("a stray {c:?} at the end")));
    let mut rejected = before.into_iter().chain(after).filter(|(text, _)| !dfa.accepts(text));
    rejected.try_for_each(|(text, target)| out.add(text, [Target::new(target)]))
}

/// The states that get the closer look: all of a rare kind, and the first and last of a common one.
pub(super) fn focus(dfa: &CharAutomaton) -> Vec<bool> {
    const RARE: usize = 6;
    let mut focus = vec![false; dfa.automaton.len()];
    for kind in dfa.kinds() {
        for (index, state) in kind.iter().enumerate() {
            focus[state.index()] = kind.len() <= RARE || index == 0 || index + 1 == kind.len();
        }
    }
    focus
}

/// Both ends of the first and the last ranges: of all, unless the set is one like `\w`.
pub(in crate::suite) fn edge_ranges(set: &CharSet) -> CharSet {
    const WIDE_RANGES: usize = 3;
    let (ascii, wide) = set
        .ranges()
        .split_at(set.ranges().partition_point(|range| range.0.is_ascii()));
    let few = wide.len() <= 8 * WIDE_RANGES;
    let kept = wide
        .iter()
        .enumerate()
        .filter(|&(index, _)| few || index < WIDE_RANGES || index + WIDE_RANGES >= wide.len());
    CharSet::from_ranges(ascii.iter().chain(kept.map(|(_, range)| range)).copied())
}

/// One tour through every transition, both ends of each range, every ASCII member of each set, and each length
/// in UTF-8.
pub(super) fn characters(names: &Names, focus: &[bool], out: &mut Collector) -> Result<()> {
    let (dfa, alphabet) = (names.dfa, &names.dfa.alphabet);
    let mut wanted: Vec<Vec<char>> = vec![Vec::new(); dfa.automaton.len()];
    let (mut sets, mut index) = (Vec::<(CharSet, Vec<(StateId, bool)>)>::new(), FxHashMap::default());
    for state in dfa.automaton.states() {
        for (target, symbols) in dfa.automaton.branches(state) {
            let set = *index.entry(symbols).or_insert_with_key(|symbols| {
                sets.push((alphabet.chars_of(symbols.iter().copied()), Vec::new()));
                sets.len() - 1
            });
            sets[set].1.push((state, target == state));
        }
    }
    let mut listed = FxHashSet::default();
    for (set, users) in &sets {
        let ends: Vec<char> = edge_ranges(set).ends().collect();
        users
            .iter()
            .filter(|(state, _)| focus[state.index()])
            .for_each(|(state, _)| wanted[state.index()].extend(&ends));
        // A loop takes all members in one case. Letters and digits are tried once, and signs once for each set.
        let looping = users.iter().find(|&&(_, loops)| loops);
        let widths = ['\u{80}', '\u{800}', '\u{10000}']
            .into_iter()
            .filter_map(|from| set.first_from(from));
        let members = set
            .chars()
            .take_while(char::is_ascii)
            .chain(widths)
            .filter(|c| !ends.contains(c));
        for (turn, c) in members
            .filter(|&c| listed.insert(c) || looping.is_some() || c.is_ascii_punctuation())
            .enumerate()
        {
            wanted[looping.unwrap_or(&users[turn % users.len()]).0.index()].push(c);
        }
    }
    // An automaton whose symbols are the characters themselves.
    let mut graph = Automaton::new();
    for (state, chars) in dfa.automaton.states().zip(&mut wanted) {
        let met: FxHashSet<_> = chars.iter().filter_map(|&c| alphabet.symbol(c)).collect();
        chars.extend(
            dfa.automaton
                .edges(state)
                .iter()
                .filter(|edge| !met.contains(&edge.symbol))
                .map(|edge| alphabet.simplest(edge.symbol)),
        );
        let mut edges = chars
            .iter()
            .filter_map(|&c| {
                Some(Edge {
                    symbol: Symbol(c as u32),
                    target: dfa.step(state, c)?,
                })
            })
            .collect();
        graph.push_state(dfa.automaton.label(state), &mut edges);
    }
    // Most steps come up many times, and naming one costs far more than remembering it.
    let mut named = vec![Vec::new(); graph.len()];
    for sentence in postman::tour(&graph, 0, &out.limits)? {
        let (mut text, mut targets, mut state) = (String::new(), Vec::new(), StateId::START);
        for edge in sentence {
            let c = char::from_u32(edge.symbol.0).unwrap_or_default();
            if !named[state.index()].contains(&c) {
                named[state.index()].push(c);
                targets.push(names.character(state, c));
            }
            text.push(c);
            state = edge.target;
        }
        targets.push(names.run(state, &[], true));
        out.add_if_new(text, targets)?;
    }
    Ok(())
}

/// The DFA with one edge for each state and target.
pub(super) fn skeleton(dfa: &CharAutomaton) -> Automaton {
    let mut graph = Automaton::new();
    for state in dfa.automaton.states() {
        let mut edges = dfa
            .automaton
            .branches(state)
            .into_iter()
            .map(|(target, symbols)| Edge {
                symbol: symbols[0],
                target,
            })
            .collect();
        graph.push_state(dfa.automaton.label(state), &mut edges);
    }
    graph
}

/// Every two branches in a row, which enters, repeats and skips each loop.
pub(super) fn turns(names: &Names, focus: &[bool], out: &mut Collector) -> Result<()> {
    const TOURED: usize = 200;
    let (dfa, graph) = (names.dfa, skeleton(names.dfa));
    let sentences = if graph.edge_count() <= TOURED {
        postman::tour(&graph, 1, &out.limits)?
    } else {
        let path = |word: Vec<Symbol>| {
            word.into_iter().scan(StateId::START, |state, symbol| {
                *state = dfa.automaton.step(*state, symbol)?;
                Some(Edge { symbol, target: *state })
            })
        };
        let loops = |state: StateId| {
            graph
                .edges(state)
                .iter()
                .find(|edge| edge.target == state)
                .map(|edge| [edge.symbol; 2].to_vec())
        };
        let states = dfa
            .automaton
            .states()
            .filter(|state| focus[state.index()] && !dfa.automaton.is_empty());
        let middles = states.flat_map(|state| {
            [Some(Vec::new()), loops(state)]
                .into_iter()
                .flatten()
                .map(move |middle| (state, middle))
        });
        middles
            .map(|(state, middle)| {
                path(
                    [
                        dfa.shortest_paths().access(state),
                        middle,
                        dfa.shortest_paths().completion(state),
                    ]
                    .concat(),
                )
                .collect()
            })
            .collect()
    };
    for sentence in sentences {
        let text = sentence.iter().map(|edge| dfa.alphabet.simplest(edge.symbol)).collect();
        out.add_if_new(
            text,
            postman::runs(&sentence, 1).map(|(state, edges, ends)| names.run(state, edges, ends)),
        )?;
    }
    Ok(())
}

fn wrong_classes(names: &Names, state: StateId, closely: bool, out: &mut Collector) -> Result<()> {
    let dfa = names.dfa;
    for symbol in errors::refused(dfa, state) {
        let mut next = errors::lenient_states(dfa, state, symbol);
        if closely {
            // As if a loop went round again: the symbol does what it last did on some way here.
            next.extend(last_use(dfa, state, symbol));
            next.extend(
                dfa.automaton
                    .branches(state)
                    .iter()
                    .take(4)
                    .filter_map(|&(left_out, _)| dfa.automaton.step(left_out, symbol)),
            );
        } else {
            next.truncate(1);
        }
        for next in next {
            out.add(
                errors::spell(dfa, state, &[dfa.alphabet.simplest(symbol)], next),
                [names.wrong_class(state, symbol)],
            )?;
        }
    }
    Ok(())
}

/// Where `symbol` leads from the nearest state before `state` that reads it.
fn last_use(dfa: &CharAutomaton, state: StateId, symbol: Symbol) -> Option<StateId> {
    let parent = &dfa.shortest_paths().parent;
    std::iter::successors(parent[state.index()], |edge| parent[edge.target.index()])
        .find_map(|edge| dfa.automaton.step(edge.target, symbol))
}
