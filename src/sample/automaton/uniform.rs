//! Draws evenly among the strings of one length, from a table of how many each state accepts.

use std::sync::Arc;

use crate::automaton::{CharAutomaton, StateId};
use crate::error::Result;
use crate::limits::Limit;
use crate::request::{LengthRange, Request};
use crate::sample::{Draft, Generator, Rng};

/// `mantissa * 2^(64 * exponent)`. Counts outgrow `f64` within a hundred characters of Unicode. Only `+`, `*` and
/// `/` are used, which give the same bits on every platform.
#[derive(Clone, Copy, Debug, Default)]
struct Big {
    mantissa: f64,
    exponent: i32,
}

const BASE: f64 = (1u128 << 64) as f64;

impl Big {
    /// The value in units of `2^(64 * exponent)`, for an exponent that is not lower than its own.
    fn at(self, exponent: i32) -> f64 {
        (0..(exponent - self.exponent).min(20)).fold(self.mantissa, |value, _| value / BASE)
    }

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
    machine: Arc<CharAutomaton>,
    sizes: Vec<u32>,
    /// By length, then state.
    counts: Vec<Vec<Big>>,
    /// The lengths that have a string, rising.
    lengths: Vec<usize>,
}

impl Uniform {
    /// `machine` must be a DFA.
    pub(crate) fn new(machine: Arc<CharAutomaton>, request: &Request) -> Result<Uniform> {
        let (automaton, shortest_paths, length_range) =
            (&machine.automaton, machine.shortest_paths(), request.length_range);
        if automaton.is_empty() {
            return Err(request.none());
        }
        let least = length_range.min.max(shortest_paths.nearest[0] as usize);
        let most = length_range.max.min(shortest_paths.farthest[0] as usize);
        let sizes: Vec<u32> = machine.alphabet.classes().iter().map(|class| class.len()).collect();
        let accepting = |state| Big {
            mantissa: f64::from(u8::from(automaton.is_accepting(state))),
            exponent: 0,
        };
        let (mut counts, mut lengths) = (vec![automaton.states().map(accepting).collect::<Vec<_>>()], Vec::new());
        for length in 0..=most {
            if length >= least && counts[length][0].mantissa > 0.0 {
                lengths.push(length);
            }
            // With no upper bound asked for, the table ends where the tail does, or sooner if it is wide.
            let entries = (length + 1).saturating_mul(automaton.edge_count());
            let enough = length >= least + LengthRange::TAIL || entries > request.limits.transitions / 8;
            if length == most || (!length_range.closed && enough && !lengths.is_empty()) {
                break;
            }
            request
                .limits
                .check(Limit::Transitions, entries)
                .map_err(|error| error.help("`uniform` keeps a count for each state and length: narrow `length`"))?;
            let shorter = &counts[length];
            let sum = |state| {
                automaton.edges(state).iter().fold(Big::default(), |sum, edge| {
                    sum.plus(shorter[edge.target.index()], sizes[edge.symbol.index()])
                })
            };
            counts.push(automaton.states().map(sum).collect());
        }
        if lengths.is_empty() {
            Err(request.none_up_to(shortest_paths.farthest[0] as usize))
        } else {
            Ok(Uniform {
                machine,
                sizes,
                counts,
                lengths,
            })
        }
    }
}

impl Generator for Uniform {
    fn attempt(&self, rng: &mut Rng, length_range: LengthRange, draft: &mut Draft) -> bool {
        let Some(goal) = length_range.choose(rng, self.lengths[0], self.lengths[self.lengths.len() - 1]) else {
            return false;
        };
        let length = self.lengths[self.lengths.partition_point(|&length| length < goal)];
        let mut state = StateId::START;
        draft.text.clear();
        for left in (0..length).rev() {
            let total = self.counts[left + 1][state.index()];
            let (mut rest, mut chosen) = (rng.fraction() * total.mantissa, None);
            for edge in self.machine.automaton.edges(state) {
                let count = self.counts[left][edge.target.index()];
                if count.mantissa > 0.0 && rest >= 0.0 {
                    chosen = Some(edge);
                    rest -= count.at(total.exponent) * f64::from(self.sizes[edge.symbol.index()]);
                }
            }
            let Some(edge) = chosen else { return false };
            let index = rng.below(self.sizes[edge.symbol.index()] as usize);
            draft
                .text
                .extend(self.machine.alphabet.class(edge.symbol).nth(index as u32));
            state = edge.target;
        }
        length <= length_range.max
    }
}
