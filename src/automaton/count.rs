//! Counts the texts of one length that a DFA accepts.
//!
//! The count goes forward one character at a time, and keeps for each state how many texts lead there.

use std::fmt;

use super::{Automaton, CharAutomaton, StateId};
use crate::error::Result;
use crate::limits::{Limit, Limits};

/// How many additions a count may make for each transition that the limit allows. They take time but no memory.
const ADDITIONS_PER_TRANSITION: usize = 8;

/// A number of strings. It saturates at `u128::MAX`, and says when it did.
///
/// ```
/// let digits = nearmiss::Language::regex("[0-9]*")?;
/// assert_eq!(digits.count(3)?.exact(), Some(1000));
/// assert!(digits.count(50)?.is_saturated());
/// # Ok::<(), nearmiss::Error>(())
/// ```
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Count(Option<u128>);

impl Count {
    const ZERO: Count = Count(Some(0));
    const ONE: Count = Count(Some(1));
    const SATURATED: Count = Count(None);

    /// The number, or `u128::MAX` if it is larger.
    pub fn get(self) -> u128 {
        self.0.unwrap_or(u128::MAX)
    }

    /// The number, or `None` if it is above `u128::MAX`.
    pub fn exact(self) -> Option<u128> {
        self.0
    }

    /// Whether the number is above `u128::MAX`.
    pub fn is_saturated(self) -> bool {
        self.0.is_none()
    }

    /// `self + other * factor`, for a factor above zero.
    fn plus(self, other: Count, factor: u32) -> Count {
        let (Some(own), Some(other)) = (self.0, other.0) else {
            return Count::SATURATED;
        };
        match other.checked_mul(factor.into()) {
            Some(product) => Count(product.checked_add(own)),
            None => Count::SATURATED,
        }
    }
}

impl PartialEq<u128> for Count {
    fn eq(&self, other: &u128) -> bool {
        self.0 == Some(*other)
    }
}

impl fmt::Display for Count {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.is_saturated() {
            f.write_str("more than ")?;
        }
        write!(f, "{}", self.get())
    }
}

impl fmt::Debug for Count {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// The states that the texts of one length lead to, in order, each with how many texts do.
type Layer = Vec<(StateId, Count)>;

struct Counter<'a> {
    automaton: &'a Automaton,
    class_sizes: Vec<u32>,
    /// By state. All are zero between two layers.
    sums: Vec<Count>,
    additions: usize,
}

impl Counter<'_> {
    fn next_layer(&mut self, layer: &Layer) -> Layer {
        let mut reached = Vec::new();
        for &(state, count) in layer {
            for edge in self.automaton.edges(state) {
                let sum = &mut self.sums[edge.target.index()];
                if *sum == Count::ZERO {
                    reached.push(edge.target);
                }
                *sum = sum.plus(count, self.class_sizes[edge.symbol.index()]);
                self.additions += 1;
            }
        }
        reached.sort_unstable();
        let take_sum = |state: StateId| (state, std::mem::replace(&mut self.sums[state.index()], Count::ZERO));
        reached.into_iter().map(take_sum).collect()
    }
}

impl CharAutomaton {
    /// How many texts of `length` characters a DFA accepts.
    pub(crate) fn count(&self, length: usize, limits: &Limits) -> Result<Count> {
        debug_assert!(self.is_deterministic());
        let mut counter = Counter {
            automaton: &self.automaton,
            class_sizes: self.alphabet.class_sizes(),
            sums: vec![Count::ZERO; self.automaton.len()],
            additions: 0,
        };
        let mut layer = vec![(StateId::START, Count::ONE)];
        // Brent's cycle search: counts that die out, stay put or saturate come round again, and the rest is skipped.
        let mut checkpoint = layer.clone();
        let mut checkpoint_at = 0;
        let mut done = 0;
        let mut goal = length;
        while done < goal {
            layer = counter.next_layer(&layer);
            limits.check(Limit::Transitions, counter.additions / ADDITIONS_PER_TRANSITION)?;
            done += 1;
            if layer == checkpoint {
                let period = done - checkpoint_at;
                goal = done + (goal - done) % period;
            } else if done.is_power_of_two() {
                checkpoint = layer.clone();
                checkpoint_at = done;
            }
        }
        let mut total = Count::ZERO;
        for (state, count) in layer {
            if self.automaton.is_accepting(state) {
                total = total.plus(count, 1);
            }
        }
        Ok(total)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::automaton::testing::{random_char_dfa, texts};
    use crate::sample::Rng;

    #[test]
    fn counts_agree_with_trying_every_text() {
        let mut rng = Rng::new(1);
        let texts = texts(5);
        for _ in 0..60 {
            let dfa = random_char_dfa(&mut rng);
            let mut expected = [0; 6];
            for text in texts.iter().filter(|text| dfa.accepts(text)) {
                expected[text.chars().count()] += 1;
            }
            for (length, count) in expected.into_iter().enumerate() {
                assert_eq!(dfa.count(length, &Limits::new()).unwrap(), count);
            }
        }
    }
}
