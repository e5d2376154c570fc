//! `Coverage::Conformance`: the Wp-method, on the DFA with its dead state.
//!
//! Every state, followed by every short word, is tried with all of a set of suffixes that tells the states apart.
//! Every other transition, followed by every short word, is tried with those that single out where it should lead.

use rustc_hash::{FxHashMap, FxHashSet};

use super::errors;
use super::names::Names;
use crate::automaton::{Automaton, Label, StateId, Symbol};
use crate::error::Result;
use crate::suite::{Collector, Target};

/// `None` is the dead state.
type State = Option<StateId>;
type Word = Vec<Symbol>;

fn run(dfa: &Automaton, state: State, word: &[Symbol]) -> State {
    word.iter().try_fold(state?, |state, &symbol| dfa.step(state, symbol))
}

fn label(dfa: &Automaton, state: State) -> Option<Label> {
    dfa.label(state?)
}

pub(super) fn cover(names: &Names, extra_states: usize, out: &mut Collector) -> Result<()> {
    let (machine, dfa) = (names.dfa, &names.dfa.automaton);
    let symbols: Vec<Symbol> = machine.alphabet.symbols().collect();
    let words = symbols
        .len()
        .saturating_pow(extra_states.saturating_add(1).try_into().unwrap_or(u32::MAX));
    let depths = machine.shortest_paths().depth.iter().fold(0usize, |sum, &depth| {
        sum.saturating_add(depth as usize + 2).saturating_add(extra_states)
    });
    out.expect(
        depths
            .saturating_mul(words)
            .max(extra_states.saturating_mul(extra_states) / 2),
    )?;

    let mut cover: Vec<(State, Word)> = dfa
        .states()
        .map(|state| (Some(state), machine.shortest_paths().access(state)))
        .collect();
    let way_to_dead = dfa.states().find_map(|state| {
        Some(
            [
                machine.shortest_paths().access(state),
                vec![errors::refused(machine, state).next()?],
            ]
            .concat(),
        )
    });
    cover.extend(way_to_dead.filter(|_| !dfa.is_empty()).map(|word| (None, word)));
    let states: Vec<State> = cover.iter().map(|&(state, _)| state).collect();
    let (suffixes, identifiers) = separate(dfa, &states, &symbols, out)?;

    let mut middles = vec![Word::new()];
    for done in 0.. {
        let Some(shorter) = middles.get(done).filter(|word| word.len() < extra_states).cloned() else {
            break;
        };
        middles.extend(symbols.iter().map(|&symbol| [&shorter[..], &[symbol]].concat()));
    }
    let all: Vec<usize> = (0..suffixes.len()).collect();
    for (state, access) in &cover {
        for step in [None].into_iter().chain(symbols.iter().map(Some)) {
            let what = step.map_or("is a state of its own".to_owned(), |&symbol| {
                format!("where {} leads", machine.alphabet.class(symbol))
            });
            let target = state.map_or_else(
                || Target::new(format!("the dead state: {what}")),
                |state| names.at(state, &what),
            );
            for middle in &middles {
                let way: Word = step.into_iter().chain(middle).copied().collect();
                let reached = run(dfa, *state, &way).map_or(states.len() - 1, StateId::index);
                for &suffix in if step.is_none() { &all } else { &identifiers[reached] } {
                    out.add(
                        machine
                            .alphabet
                            .spell(&[&access[..], &way, &suffixes[suffix]].concat())
                            .into_iter()
                            .collect(),
                        [target.clone()],
                    )?;
                }
            }
        }
    }
    Ok(())
}

/// Suffixes that tell all states apart, and for each state the indices of those that tell it from the others.
fn separate(
    dfa: &Automaton,
    states: &[State],
    symbols: &[Symbol],
    out: &Collector,
) -> Result<(Vec<Word>, Vec<Vec<usize>>)> {
    let (mut suffixes, mut identifiers) = (Vec::new(), vec![Vec::new(); states.len()]);
    let (mut blocks, mut suffix, mut size) = (vec![Vec::from_iter(0..states.len())], Word::new(), 0usize);
    loop {
        size = size.saturating_add(states.len() * (suffix.len() + 1));
        out.expect(size)?;
        for mut block in std::mem::take(&mut blocks) {
            let outcome: FxHashMap<usize, _> = block
                .iter()
                .map(|&index| (index, label(dfa, run(dfa, states[index], &suffix))))
                .collect();
            block.sort_by_key(|index| outcome[index]);
            for part in block.chunk_by(|a, b| outcome[a] == outcome[b]) {
                if part.len() < block.len() || suffix.is_empty() {
                    part.iter().for_each(|&index| identifiers[index].push(suffixes.len()));
                }
                blocks.extend((part.len() > 1).then(|| part.to_vec()));
            }
        }
        suffixes.push(suffix);
        match blocks
            .first()
            .and_then(|block| separator(dfa, (states[block[0]], states[block[1]]), symbols))
        {
            Some(next) => suffix = next,
            None => return Ok((suffixes, identifiers)),
        }
    }
}

/// The simplest word on which two states differ.
fn separator(dfa: &Automaton, pair: (State, State), symbols: &[Symbol]) -> Option<Word> {
    let (mut queue, mut seen, mut done) = (vec![(pair, 0, Symbol(0))], FxHashSet::from_iter([pair]), 0);
    loop {
        let ((left, right), ..) = *queue.get(done)?;
        if label(dfa, left) != label(dfa, right) {
            let way = std::iter::successors(Some(done), |&index| Some(queue[index].1)).take_while(|&index| index > 0);
            return Some(
                way.map(|index| queue[index].2)
                    .collect::<Word>()
                    .into_iter()
                    .rev()
                    .collect(),
            );
        }
        for &symbol in symbols {
            let next = (run(dfa, left, &[symbol]), run(dfa, right, &[symbol]));
            if next.0 != next.1 && seen.insert(next) {
                queue.push((next, done, symbol));
            }
        }
        done += 1;
    }
}
