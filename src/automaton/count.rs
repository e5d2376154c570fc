//! Counts the texts of one length that a DFA accepts.

use std::fmt;

use super::{CharAutomaton, StateId};
use crate::error::Result;
use crate::limits::{Limit, Limits};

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

    /// The number, or `u128::MAX` if it is larger.
    pub fn get(self) -> u128 {
        self.0.unwrap_or(u128::MAX)
    }

    /// The number, if it fits.
    pub fn exact(self) -> Option<u128> {
        self.0
    }

    /// Whether the number is above `u128::MAX`.
    pub fn is_saturated(self) -> bool {
        self.0.is_none()
    }

    /// `self + other * factor`, for a factor above zero.
    fn plus(self, other: Count, factor: u32) -> Count {
        Count(
            other
                .0
                .and_then(|other| other.checked_mul(factor.into())?.checked_add(self.0?)),
        )
    }
}

impl PartialEq<u128> for Count {
    fn eq(&self, other: &u128) -> bool {
        self.0 == Some(*other)
    }
}

impl fmt::Display for Count {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "{}{}",
            if self.is_saturated() { "more than " } else { "" },
            self.get()
        )
    }
}

impl fmt::Debug for Count {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl CharAutomaton {
    /// For a DFA only.
    pub(crate) fn count(&self, length: usize, limits: &Limits) -> Result<Count> {
        let sizes: Vec<u32> = self.alphabet.classes().iter().map(|class| class.len()).collect();
        let mut sums = vec![Count::ZERO; self.automaton.len()];
        let mut layer = vec![(StateId::START, Count(Some(1)))];
        // Brent's cycle search: counts that die out, stay put or saturate come round again, and the rest is skipped.
        let (mut mark, mut marked_at) = (layer.clone(), 0);
        let (mut done, mut goal, mut work) = (0, length, 0);
        while done < goal {
            let mut reached = Vec::new();
            for &(state, count) in &layer {
                for edge in self.automaton.edges(state) {
                    let sum = &mut sums[edge.target.index()];
                    if *sum == Count::ZERO {
                        reached.push(edge.target);
                    }
                    *sum = sum.plus(count, sizes[edge.symbol.index()]);
                    work += 1;
                }
            }
            limits.check(Limit::Transitions, work / 8)?;
            reached.sort_unstable();
            layer = reached
                .into_iter()
                .map(|state| (state, std::mem::replace(&mut sums[state.index()], Count::ZERO)))
                .collect();
            done += 1;
            if layer == mark {
                goal = done + (goal - done) % (done - marked_at);
            } else if done.is_power_of_two() {
                (mark, marked_at) = (layer.clone(), done);
            }
        }
        let accepted = layer
            .into_iter()
            .filter(|&(state, _)| self.automaton.is_accepting(state));
        Ok(accepted.fold(Count::ZERO, |total, (_, count)| total.plus(count, 1)))
    }
}
