//! The characters at and just outside the ends of ranges.
//!
//! A minimal DFA has one state where a pattern or a hand-written lexer has several places, each of which can have
//! its own mistake. So a state is tried by each way into it, and with a short and a longer way on.

use rustc_hash::FxHashSet;

use super::names::Names;
use super::standard::edge_ranges;
use super::{Role, errors};
use crate::automaton::{CharAutomaton, CharSet, StateId, order};
use crate::error::Result;
use crate::suite::Collector;

/// How many ways into states, beside the simplest ones, are tried at most.
const DETOURS: usize = 400;

/// A text that leads to a state: the simplest way to `origin`, and then `steps`.
struct Approach {
    origin: StateId,
    steps: Vec<char>,
    state: StateId,
}

pub(super) fn cover(names: &Names, role: Role, focus: &[bool], out: &mut Collector) -> Result<()> {
    let (dfa, mut narrow) = (names.dfa, FxHashSet::default());
    for Approach { origin, steps, state } in approaches(dfa, focus)
        .into_iter()
        .filter(|way| role != Role::Part || way.steps.is_empty())
    {
        let mut add = |middle: &[char], next: StateId| {
            let target = match (&steps[..], middle.first()) {
                ([], Some(&c)) => names.character(state, c),
                ([], None) => names.at(state, "a character left out"),
                (_, Some(&c)) => names.character_after(origin, &steps, c),
                (_, None) => names.at(
                    origin,
                    format_args!("{:?}, then a character left out", String::from_iter(&steps)),
                ),
            };
            let known = middle.iter().all(|&c| dfa.alphabet.symbol(c).is_some());
            if known {
                out.add(errors::spell(dfa, origin, &[&steps, middle].concat(), next), [target])
            } else {
                Ok(())
            }
        };
        for (target, symbols) in dfa.automaton.branches(state) {
            let set = dfa.alphabet.chars_of(symbols);
            add(&[], target)?;
            let longer = ways_on(dfa, target)
                .next()
                .filter(|&(_, next)| next != target || target != state);
            let mut tries: Vec<char> = edge_ranges(&set).ends().collect();
            tries.extend(
                near_outside(&set)
                    .into_iter()
                    .filter(|&c| steps.is_empty() || (dfa.step(state, c).is_none() && set.len() > 1)),
            );
            for c in tries {
                add(&[c], target)?;
                // In a loop, and where the way on is as it was, the tour of transitions has done the rest.
                if let Some((onward, next)) =
                    longer.filter(|&(_, next)| set.len() > 1 && (next != target || !set.contains(c)))
                {
                    add(&[c, onward], next)?;
                }
            }
            // Anything at all in the place of a fixed character.
            if let Some(c) = errors::refused(dfa, state)
                .next()
                .filter(|_| set.len() == 1 && steps.is_empty())
                .map(|symbol| dfa.alphabet.simplest(symbol))
            {
                for (first, next) in ways_on(dfa, target).take(4) {
                    add(&[c, first], next)?;
                    ways_on(dfa, next)
                        .take(2)
                        .try_for_each(|(second, last)| add(&[c, first, second], last))?;
                }
            }
        }
        if let (Some(parent), Some(onward), true) = (
            dfa.shortest_paths().parent[state.index()],
            dfa.shortest_paths().onward[state.index()],
            steps.is_empty(),
        ) {
            let allowed = dfa.readable(&[state]);
            let strays = strays(
                &allowed,
                &dfa.readable(&[parent.target]),
                dfa.alphabet.class(parent.symbol),
            );
            if !strays.is_empty() && narrow.insert(allowed) {
                strays.into_iter().try_for_each(|c| add(&[c], onward.target))?;
            }
        }
    }
    if role == Role::Part {
        Ok(())
    } else {
        second_laps(names, focus, out)
    }
}

/// Each state in focus again, after a loop around it has restarted: patterns often spell out the first lap apart.
fn second_laps(names: &Names, focus: &[bool], out: &mut Collector) -> Result<()> {
    const LOOPS: usize = 8;
    let (dfa, shortest_paths, mut heads) = (names.dfa, names.dfa.shortest_paths(), FxHashSet::default());
    let edges = dfa
        .automaton
        .states()
        .flat_map(|state| dfa.automaton.edges(state).iter().map(move |edge| (state, edge)));
    let back = edges.filter(|(origin, edge)| {
        shortest_paths.depth[edge.target.index()] < shortest_paths.depth[origin.index()] && heads.insert(edge.target)
    });
    for (origin, edge) in back.take(LOOPS) {
        let head = dfa.access(edge.target);
        for state in dfa.automaton.states().filter(|state| focus[state.index()]) {
            let access = dfa.access(state);
            let Some(way) = access.strip_prefix(&head[..]) else {
                continue;
            };
            let lap = [&[dfa.alphabet.simplest(edge.symbol)], way].concat();
            let target = names.at(state, format_args!("again from state {}", origin.0));
            out.add(dfa.access(origin).iter().chain(&lap).collect(), [target.clone()])?;
            let twice = dfa
                .automaton
                .edges(state)
                .iter()
                .find(|edge| edge.target == state)
                .map(|edge| vec![edge.symbol; 2]);
            for extra in [Vec::new()]
                .into_iter()
                .chain(twice)
                .chain(errors::refused(dfa, state).take(1).map(|symbol| vec![symbol]))
            {
                out.add(
                    errors::spell(dfa, origin, &[&lap[..], &dfa.alphabet.spell(&extra)].concat(), state),
                    [target.clone()],
                )?;
            }
        }
    }
    Ok(())
}

/// The branches of a state other than its simplest way to acceptance.
fn ways_on(dfa: &CharAutomaton, state: StateId) -> impl Iterator<Item = (char, StateId)> + '_ {
    let others = dfa
        .automaton
        .branches(state)
        .into_iter()
        .filter(move |&(to, _)| dfa.shortest_paths().onward[state.index()].is_none_or(|edge| edge.target != to));
    others.map(|(to, symbols)| (dfa.alphabet.simplest(symbols[0]), to))
}

/// The simplest way to each state in focus; each other branch into one; and each step on from where a loop restarts.
fn approaches(dfa: &CharAutomaton, focus: &[bool]) -> Vec<Approach> {
    let shortest_paths = dfa.shortest_paths();
    let close = || dfa.automaton.states().filter(|state| focus[state.index()]);
    let steps = |state: StateId| {
        dfa.automaton
            .branches(state)
            .into_iter()
            .map(|(to, symbols)| (dfa.alphabet.simplest(symbols[0]), to))
    };
    let (mut merges, mut restarts, mut restarted) = (Vec::new(), Vec::new(), FxHashSet::default());
    for origin in close() {
        for (c, state) in
            steps(origin).filter(|(_, to)| shortest_paths.parent[to.index()].is_none_or(|edge| edge.target != origin))
        {
            merges.push(Approach {
                origin,
                steps: vec![c],
                state,
            });
            if shortest_paths.depth[state.index()] < shortest_paths.depth[origin.index()] {
                let edges = dfa
                    .automaton
                    .edges(state)
                    .iter()
                    .filter(|edge| restarted.insert((state, edge.symbol)));
                restarts.extend(edges.map(|edge| Approach {
                    origin,
                    steps: vec![c, dfa.alphabet.simplest(edge.symbol)],
                    state: edge.target,
                }));
            }
        }
    }
    // In a long counted repeat, one way back to each state stands for all.
    let mut seen = FxHashSet::default();
    let small = dfa.automaton.len() <= 64;
    let detours = merges
        .into_iter()
        .chain(restarts)
        .filter(|way| small || seen.insert((way.steps.clone(), way.state)));
    close()
        .map(|state| Approach {
            origin: state,
            steps: Vec::new(),
            state,
        })
        .chain(detours.take(DETOURS))
        .collect()
}

/// The characters that code for `set` is most likely to take as well: those just outside, and the other case.
pub(in crate::suite) fn near_outside(set: &CharSet) -> Vec<char> {
    let ranges = edge_ranges(set);
    let other_case = ranges
        .ranges()
        .iter()
        .filter_map(|&(lo, hi)| ('A'..='Z').chain('a'..='z').find(|c| (lo..=hi).contains(c)));
    let mut chars: Vec<char> = ranges
        .neighbours()
        .chain(other_case.map(|c| (c as u8 ^ 0x20) as char))
        .filter(|&c| !set.contains(c))
        .collect();
    chars.sort_by_key(|&c| order::rank(c));
    chars.dedup();
    chars
}

/// The signs to try at a state that allows only a few characters after a sign, and at an escape the letters too.
/// `before` is what the previous state allows, and `entry` the class that led from there.
pub(super) fn strays(allowed: &CharSet, before: &CharSet, entry: &CharSet) -> Vec<char> {
    const FEW: u32 = 24;
    let after_sign = entry.len() == 1 && entry.chars().all(|c| c.is_ascii_punctuation());
    let escape = before.len() > 2 * FEW && entry.contains('\\');
    let tried = |c: &char| {
        after_sign
            && (2..=FEW).contains(&allowed.len())
            && (escape || c.is_ascii_punctuation())
            && !allowed.contains(*c)
    };
    (' '..='~').filter(tried).collect()
}
