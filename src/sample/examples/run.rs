//! An accepted text with the states that an automaton passes on it.
//!
//! Between two positions with one state, any path from that state to itself may stand. All that is built here is
//! therefore accepted by construction, in an NFA as in a DFA.

use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::automaton::{CharAutomaton, StateId};

/// A character, and the state that it leads to.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Step {
    pub(super) read: char,
    pub(super) target: StateId,
}

/// A path from the start to an accepting state. Position `n` lies after `n` steps.
#[derive(Clone, Debug)]
pub(super) struct Run {
    pub(super) steps: Vec<Step>,
}

impl Run {
    /// `None` if the text is rejected.
    pub(super) fn of(machine: &CharAutomaton, text: &str) -> Option<Run> {
        if !machine.accepts(text) {
            return None;
        }
        let chars: Vec<char> = text.chars().collect();
        // Aligning is linear, but may give up on an NFA. The search for a path does not.
        let targets = match machine.align(&chars) {
            Some(alignment) if alignment.repaired == chars => alignment.states[1..].to_vec(),
            _ => {
                let reads = |&c: &char, symbol| machine.alphabet.symbol(c) == Some(symbol);
                let path = machine.automaton.path(&chars, reads)?;
                path.iter().map(|edge| edge.target).collect()
            }
        };
        let steps = chars.into_iter().zip(targets);
        Some(Run {
            steps: steps.map(|(read, target)| Step { read, target }).collect(),
        })
    }

    pub(super) fn len(&self) -> usize {
        self.steps.len()
    }

    pub(super) fn state(&self, position: usize) -> StateId {
        match position {
            0 => StateId::START,
            _ => self.steps[position - 1].target,
        }
    }

    pub(super) fn text(&self) -> String {
        self.steps.iter().map(|step| step.read).collect()
    }

    /// The run with `steps` in the place of a stretch. They must lead from its first state to its last, or to any
    /// accepting one if it reaches the end.
    pub(super) fn replace(&self, stretch: Range<usize>, steps: &[Step]) -> Run {
        Run {
            steps: [&self.steps[..stretch.start], steps, &self.steps[stretch.end..]].concat(),
        }
    }
}

/// A run that is kept, with the first and the last position of each of its states.
pub(super) struct Example {
    pub(super) run: Run,
    visits: FxHashMap<StateId, Range<usize>>,
}

impl Example {
    pub(super) fn new(run: Run) -> Example {
        let mut visits = FxHashMap::default();
        for position in 0..=run.len() {
            visits.entry(run.state(position)).or_insert(position..position).end = position;
        }
        Example { run, visits }
    }

    /// The steps of a window, and around them the rest of the run without its loops.
    pub(super) fn excerpt(&self, window: Range<usize>) -> Run {
        let run = &self.run;
        let mut steps = Vec::new();
        let mut position = self.visits[&run.state(window.start)].start;
        while position > 0 {
            steps.push(run.steps[position - 1]);
            position = self.visits[&run.state(position - 1)].start;
        }
        steps.reverse();
        steps.extend(&run.steps[window.clone()]);
        position = self.visits[&run.state(window.end)].end;
        while position < run.len() {
            steps.push(run.steps[position]);
            position = self.visits[&run.state(position + 1)].end;
        }
        Run { steps }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sample::testing::dfa;

    #[test]
    fn an_excerpt_keeps_its_window_and_drops_the_loops_around_it() {
        let machine = dfa("<[a-z]+(,[0-9]+)*>");
        let example = Example::new(Run::of(&machine, "<abc,12,345,67>").unwrap());
        assert_eq!(example.excerpt(8..11).text(), "<a,345>");
        for start in 0..=example.run.len() {
            for end in start..=example.run.len() {
                assert!(machine.accepts(&example.excerpt(start..end).text()));
            }
        }
    }
}
