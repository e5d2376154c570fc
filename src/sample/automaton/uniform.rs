//! Draws evenly among the strings of one length, from a table of how many each state accepts.
//!
//! Each edge is taken with a chance in proportion to the strings that go through it, so all are equally likely.

use std::sync::Arc;

use crate::automaton::{Automaton, CharAutomaton, Edge, StateId};
use crate::error::Result;
use crate::limits::Limit;
use crate::request::{LengthRange, Request};
use crate::sample::{Draft, Generator, Rng};

/// Where no upper bound on length was asked for, the table stops growing at the `transitions` limit divided by this.
/// That gives up long strings of a large DFA to stay well clear of an error.
const OPEN_TABLE_DIVISOR: usize = 8;

/// `mantissa * 2^(64 * exponent)`. Counts outgrow `f64` within a hundred characters of Unicode. Only `+`, `*` and
/// `/` are used, which give the same bits on every platform.
#[derive(Clone, Copy, Debug)]
struct Big {
    mantissa: f64,
    exponent: i32,
}

const BASE: f64 = (1u128 << 64) as f64;
/// After this many divisions by [`BASE`] any mantissa is zero, since the least `f64` is 2^-1074.
const MOST_DIVISIONS: i32 = 20;

impl Big {
    const ZERO: Big = Big {
        mantissa: 0.0,
        exponent: 0,
    };
    const ONE: Big = Big {
        mantissa: 1.0,
        exponent: 0,
    };

    #[inline(always)]
    fn is_positive(self) -> bool {
        self.mantissa > 0.0
    }

    /// The value in units of `2^(64 * exponent)`, for an exponent that is not lower than its own.
    fn at(self, exponent: i32) -> f64 {
        let mut value = self.mantissa;
        for _ in 0..MOST_DIVISIONS.min(exponent - self.exponent) {
            value /= BASE;
        }
        value
    }

    /// `self + other * factor`.
    fn plus(self, other: Big, factor: u32) -> Big {
        let exponent = self.exponent.max(other.exponent);
        let mantissa = self.at(exponent) + other.at(exponent) * f64::from(factor);
        if mantissa >= BASE {
            Big {
                mantissa: mantissa / BASE,
                exponent: exponent + 1,
            }
        } else {
            Big { mantissa, exponent }
        }
    }
}

pub(crate) struct Uniform {
    dfa: Arc<CharAutomaton>,
    class_sizes: Vec<u32>,
    /// How many strings are accepted, by length and then by the state that they start from.
    counts: Vec<Vec<Big>>,
    /// The lengths asked for that have a string, rising. There is at least one.
    lengths: Vec<usize>,
}

/// The counts for the empty string.
fn first_counts(dfa: &Automaton) -> Vec<Big> {
    dfa.states()
        .map(|state| if dfa.is_accepting(state) { Big::ONE } else { Big::ZERO })
        .collect()
}

/// The counts for strings of one character more than those of `shorter`.
fn next_counts(dfa: &Automaton, class_sizes: &[u32], shorter: &[Big]) -> Vec<Big> {
    let mut counts = Vec::with_capacity(dfa.len());
    for state in dfa.states() {
        let mut sum = Big::ZERO;
        for edge in dfa.edges(state) {
            sum = sum.plus(shorter[edge.target.index()], class_sizes[edge.symbol.index()]);
        }
        counts.push(sum);
    }
    counts
}

impl Uniform {
    pub(crate) fn new(dfa: Arc<CharAutomaton>, request: &Request) -> Result<Uniform> {
        debug_assert!(dfa.is_deterministic());
        let automaton = &dfa.automaton;
        if automaton.is_empty() {
            return Err(request.none());
        }
        let limits = &request.limits;
        let shortest = dfa.shortest_paths().nearest[StateId::START.index()] as usize;
        let longest = dfa.shortest_paths().farthest[StateId::START.index()] as usize;
        let least = request.length_range.min.max(shortest);
        let most = request.length_range.max.min(longest);

        let class_sizes = dfa.alphabet.class_sizes();
        let mut counts = vec![first_counts(automaton)];
        let mut lengths = Vec::new();
        for length in 0..=most {
            if length >= least && counts[length][StateId::START.index()].is_positive() {
                lengths.push(length);
            }
            // With no upper bound asked for, the table ends where the tail does, or sooner if it is wide.
            let work = (length + 1).saturating_mul(automaton.edge_count());
            let is_enough = length >= least + LengthRange::TAIL || work > limits.transitions / OPEN_TABLE_DIVISOR;
            if length == most || (!request.length_range.closed && is_enough && !lengths.is_empty()) {
                break;
            }
            if let Err(error) = limits.check(Limit::Transitions, work) {
                return Err(error.help("`uniform` keeps a count for each state and length: narrow `length`"));
            }
            counts.push(next_counts(automaton, &class_sizes, &counts[length]));
        }
        if lengths.is_empty() {
            return Err(request.none_up_to(longest));
        }
        Ok(Uniform {
            dfa,
            class_sizes,
            counts,
            lengths,
        })
    }

    /// An edge out of `state`, after which exactly `left` more characters are to be accepted.
    #[inline(always)]
    fn choose_edge(&self, rng: &mut Rng, state: StateId, left: usize) -> Option<&Edge> {
        let total = self.counts[left + 1][state.index()];
        let mut rest = rng.fraction() * total.mantissa;
        // If rounding leaves a rest at the end, the last edge that has any strings takes it.
        let mut chosen = None;
        for edge in self.dfa.automaton.edges(state) {
            let count = self.counts[left][edge.target.index()];
            if count.is_positive() && rest >= 0.0 {
                chosen = Some(edge);
                rest -= count.at(total.exponent) * f64::from(self.class_sizes[edge.symbol.index()]);
            }
        }
        chosen
    }
}

impl Generator for Uniform {
    fn attempt(&self, rng: &mut Rng, length_range: LengthRange, draft: &mut Draft) -> bool {
        let shortest = self.lengths[0];
        let longest = self.lengths[self.lengths.len() - 1];
        let Some(goal) = length_range.choose(rng, shortest, longest) else {
            return false;
        };
        // No string may have the length of the goal, so the next length that has one is taken.
        let length = self.lengths[self.lengths.partition_point(|&length| length < goal)];
        let mut state = StateId::START;
        draft.text.clear();
        for left in (0..length).rev() {
            let Some(edge) = self.choose_edge(rng, state, left) else {
                return false;
            };
            let index = rng.below(self.class_sizes[edge.symbol.index()] as usize);
            if let Some(c) = self.dfa.alphabet.class(edge.symbol).nth(index as u32) {
                draft.text.push(c);
            }
            state = edge.target;
        }
        length <= length_range.max
    }
}
