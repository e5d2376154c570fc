//! `Coverage::Conformance`: the Wp-method, on the DFA with its dead state.
//!
//! Each text is the access of a state, at most one step, a middle of up to `extra_states` symbols, and a suffix.
//! Without the step, it is tried with all of a set of suffixes that tells the states apart. With the step, it is tried
//! only with the suffixes that single out the state where it should lead.

use rustc_hash::FxHashSet;

use super::names::Names;
use super::paths;
use crate::automaton::{Automaton, CharAutomaton, Label, StateId, Symbol};
use crate::error::Result;
use crate::suite::{Collector, Target};
use crate::util::SharedSort;

/// A state of the complete DFA. `None` is the dead state, to which every missing edge leads.
type State = Option<StateId>;
type Word = Vec<Symbol>;

/// A state with a word that leads to it.
struct Access {
    state: State,
    word: Word,
}

/// Suffixes that tell all states apart.
struct Characterization {
    suffixes: Vec<Word>,
    /// For each state, the indices of the suffixes that tell it from all the others.
    identifiers: Vec<Vec<usize>>,
}

pub(super) fn cover(names: &Names, extra_states: usize, out: &mut Collector) -> Result<()> {
    let dfa = names.dfa;
    out.check_room_for(estimated_size(dfa, extra_states))?;
    let symbols: Vec<Symbol> = dfa.alphabet.symbols().collect();
    let state_cover = state_cover(dfa);
    let states: Vec<State> = state_cover.iter().map(|access| access.state).collect();
    let Characterization { suffixes, identifiers } = characterize(&dfa.automaton, &states, &symbols, out)?;
    let middles = words_up_to(extra_states, &symbols);
    let spell = |parts: &[&[Symbol]]| String::from_iter(dfa.alphabet.spell(&parts.concat()));
    for access in &state_cover {
        let target = target_at(names, access.state, "is a state of its own");
        for middle in &middles {
            for suffix in &suffixes {
                out.add(spell(&[&access.word, middle, suffix]), [target.clone()])?;
            }
        }
        for &symbol in &symbols {
            let what = format!("where {} leads", dfa.alphabet.class(symbol));
            let target = target_at(names, access.state, &what);
            let next = run(&dfa.automaton, access.state, &[symbol]);
            for middle in &middles {
                let reached = match run(&dfa.automaton, next, middle) {
                    Some(state) => state.index(),
                    None => states.len() - 1,
                };
                for &suffix in &identifiers[reached] {
                    let text = spell(&[&access.word, &[symbol], middle, &suffixes[suffix]]);
                    out.add(text, [target.clone()])?;
                }
            }
        }
    }
    Ok(())
}

fn run(dfa: &Automaton, from: State, word: &[Symbol]) -> State {
    let mut state = from?;
    for &symbol in word {
        state = dfa.step(state, symbol)?;
    }
    Some(state)
}

fn label(dfa: &Automaton, state: State) -> Option<Label> {
    dfa.label(state?)
}

fn target_at(names: &Names, state: State, what: &str) -> Target {
    match state {
        Some(state) => names.at(state, what),
        None => Target::new(format!("the dead state: {what}")),
    }
}

/// The size of one case for each state, step and longest middle.
fn estimated_size(dfa: &CharAutomaton, extra_states: usize) -> usize {
    let symbols_after_access = u32::try_from(extra_states.saturating_add(1)).unwrap_or(u32::MAX);
    let cases_per_state = dfa.alphabet.len().saturating_pow(symbols_after_access);
    let mut lengths = 0usize;
    for &depth in &dfa.shortest_paths().depth {
        // The step counts one, and so does the case itself.
        lengths = lengths.saturating_add(depth as usize + 2).saturating_add(extra_states);
    }
    // With a single class there is only one longest middle, but the shorter ones add up.
    let shorter_middles = extra_states.saturating_mul(extra_states) / 2;
    lengths.saturating_mul(cases_per_state).max(shorter_middles)
}

/// The states in order of their numbers, and last the dead state if some word leads to it. In the DFA of the empty
/// language, the start is itself the dead state.
fn state_cover(dfa: &CharAutomaton) -> Vec<Access> {
    let mut cover = Vec::new();
    for state in dfa.automaton.states() {
        cover.push(Access {
            state: Some(state),
            word: dfa.shortest_paths().access(state),
        });
    }
    if dfa.automaton.is_empty() {
        return cover;
    }
    for state in dfa.automaton.states() {
        if let Some(symbol) = paths::refused(dfa, state).next() {
            let mut word = dfa.shortest_paths().access(state);
            word.push(symbol);
            cover.push(Access { state: None, word });
            break;
        }
    }
    cover
}

/// All words of at most `longest` symbols, shortest first.
fn words_up_to(longest: usize, symbols: &[Symbol]) -> Vec<Word> {
    let mut words = vec![Word::new()];
    let mut done = 0;
    while done < words.len() && words[done].len() < longest {
        for &symbol in symbols {
            words.push([&words[done][..], &[symbol]].concat());
        }
        done += 1;
    }
    words
}

/// Refines a partition of the states until each is alone. Each round splits every block by the verdict on one more
/// suffix, which is chosen to split the first block. `out` is there to bound the work.
fn characterize(dfa: &Automaton, states: &[State], symbols: &[Symbol], out: &Collector) -> Result<Characterization> {
    let mut suffixes = Vec::new();
    let mut identifiers = vec![Vec::new(); states.len()];
    // A block holds the indices of states that no suffix has told apart yet.
    let mut blocks = vec![Vec::from_iter(0..states.len())];
    let mut next_suffix = Some(Word::new());
    let mut size = 0usize;
    while let Some(suffix) = next_suffix {
        size = size.saturating_add(states.len() * (suffix.len() + 1));
        out.check_room_for(size)?;
        for block in std::mem::take(&mut blocks) {
            let parts = split_by(&block, |index| label(dfa, run(dfa, states[index], &suffix)));
            // Every state gets the empty suffix, so that each transition has a case even if there is only one state.
            if parts.len() > 1 || suffix.is_empty() {
                for index in block {
                    identifiers[index].push(suffixes.len());
                }
            }
            blocks.extend(parts.into_iter().filter(|part| part.len() > 1));
        }
        suffixes.push(suffix);
        next_suffix = match blocks.first() {
            Some(block) => separating_word(dfa, [states[block[0]], states[block[1]]], symbols),
            None => None,
        };
    }
    Ok(Characterization { suffixes, identifiers })
}

/// Groups the members of a block by their verdicts, in order of the verdicts.
fn split_by(block: &[usize], verdict: impl Fn(usize) -> Option<Label>) -> Vec<Vec<usize>> {
    let mut judged: Vec<_> = block.iter().map(|&index| (verdict(index), index)).collect();
    judged.order_by_key(|&(verdict, _)| verdict);
    let mut parts = Vec::new();
    for part in judged.chunk_by(|(a, _), (b, _)| a == b) {
        parts.push(part.iter().map(|&(_, index)| index).collect());
    }
    parts
}

/// The simplest word on which two states differ, by breadth-first search over pairs of states.
fn separating_word(dfa: &Automaton, pair: [State; 2], symbols: &[Symbol]) -> Option<Word> {
    struct Visit {
        pair: [State; 2],
        /// The index of the visit before this one, and the symbol that led from there.
        came_from: Option<(usize, Symbol)>,
    }
    let mut queue = vec![Visit { pair, came_from: None }];
    let mut seen = FxHashSet::from_iter([pair]);
    let mut current = 0;
    loop {
        let [left, right] = queue.get(current)?.pair;
        if label(dfa, left) != label(dfa, right) {
            break;
        }
        for &symbol in symbols {
            let pair = [run(dfa, left, &[symbol]), run(dfa, right, &[symbol])];
            if pair[0] != pair[1] && seen.insert(pair) {
                let came_from = Some((current, symbol));
                queue.push(Visit { pair, came_from });
            }
        }
        current += 1;
    }
    let mut word = Word::new();
    while let Some((before, symbol)) = queue[current].came_from {
        word.push(symbol);
        current = before;
    }
    word.reverse();
    Some(word)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::limits::Limits;
    use crate::sample::Rng;
    use crate::suite::random_dfa::{SYMBOLS, random_dfa};

    const MOST_STATES: usize = 6;

    fn with_dead_state(dfa: &Automaton) -> Vec<State> {
        dfa.states().map(Some).chain([None]).collect()
    }

    fn differ(dfa: &Automaton, [left, right]: [State; 2], word: &[Symbol]) -> bool {
        label(dfa, run(dfa, left, word)) != label(dfa, run(dfa, right, word))
    }

    #[test]
    fn the_separating_word_is_the_first_of_all_words_that_separates() {
        // States that differ at all do so on a word that is shorter than the number of states, the dead one included.
        let words = words_up_to(MOST_STATES, &SYMBOLS);
        assert_eq!(words.len(), (2 << MOST_STATES) - 1);
        for seed in 0..100 {
            let dfa = random_dfa(&mut Rng::seeded(seed), MOST_STATES);
            for left in with_dead_state(&dfa) {
                for right in with_dead_state(&dfa) {
                    let pair = [left, right];
                    let first = words.iter().find(|word| differ(&dfa, pair, word));
                    assert_eq!(separating_word(&dfa, pair, &SYMBOLS).as_ref(), first, "seed {seed}");
                }
            }
        }
    }

    #[test]
    fn the_identifiers_of_a_state_tell_it_from_every_other() -> Result<()> {
        let limits = Limits::new();
        for seed in 0..200 {
            let dfa = random_dfa(&mut Rng::seeded(seed), MOST_STATES).to_minimal(&limits)?;
            if dfa.is_empty() {
                continue;
            }
            let states = with_dead_state(&dfa);
            let found = characterize(&dfa, &states, &SYMBOLS, &Collector::new(limits))?;
            for (&state, own) in states.iter().zip(&found.identifiers) {
                for &other in states.iter().filter(|&&other| other != state) {
                    let separates = |&suffix: &usize| differ(&dfa, [state, other], &found.suffixes[suffix]);
                    assert!(own.iter().any(separates), "seed {seed}");
                }
            }
        }
        Ok(())
    }
}
