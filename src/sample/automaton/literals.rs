//! The stretches of an automaton that leave a walk no choice, which it can write with one copy.

use super::table::Transition;
use crate::automaton::StateId;
use crate::sample::chars::pool::Pool;

/// A shorter literal is quicker to walk than to copy.
const SHORTEST: u32 = 3;

/// The text that must follow a state.
#[derive(Clone, Copy, Default)]
pub(super) struct Literal {
    /// Where it begins in [`Literals::texts`].
    start: u32,
    /// In bytes and in steps, since it is ASCII. It is zero if there is no literal.
    pub(super) length: u32,
    /// The index of the transition that reads its last character.
    pub(super) last: u32,
}

pub(super) struct Literals {
    /// This is empty if no state has a literal.
    pub(super) by_state: Box<[Literal]>,
    /// The states of one stretch share its text.
    texts: String,
}

impl Literals {
    /// `entries` has a transition into each state.
    pub(super) fn new(entries: &[Transition], transitions: &[Transition], pools: &[Pool]) -> Literals {
        let forced_step = |state: usize| {
            let entry = &entries[state];
            if entry.nearest == 0 || entry.onward.count != 1 {
                return None;
            }
            let step = &transitions[entry.onward.first as usize];
            Some((pools[step.pool.index()].single()?, step.target.index()))
        };
        let mut by_state = vec![Literal::default(); entries.len()];
        let mut is_seen = vec![false; entries.len()];
        let mut texts = String::new();
        let mut stretch = Vec::new();
        let mut has_any = false;
        for first in (0..entries.len()).map(StateId::new) {
            let mut state = first.index();
            // A stretch ends where it joins an earlier one, which keeps the work linear.
            while !is_seen[state]
                && let Some((c, next)) = forced_step(state)
            {
                is_seen[state] = true;
                stretch.push(state);
                texts.push(c);
                state = next;
            }
            let Some(&last_source) = stretch.last() else { continue };
            let last = entries[last_source].onward.first;
            for length in SHORTEST..=stretch.len() as u32 {
                let start = texts.len() as u32 - length;
                by_state[stretch[stretch.len() - length as usize]] = Literal { start, length, last };
                has_any = true;
            }
            stretch.clear();
        }
        if !has_any {
            by_state.clear();
        }
        Literals {
            by_state: by_state.into(),
            texts,
        }
    }

    #[inline(always)]
    pub(super) fn text(&self, literal: &Literal) -> &str {
        &self.texts[literal.start as usize..(literal.start + literal.length) as usize]
    }

    /// How many states start a literal.
    pub(super) fn count(&self) -> usize {
        self.by_state.iter().filter(|literal| literal.length > 0).count()
    }
}
