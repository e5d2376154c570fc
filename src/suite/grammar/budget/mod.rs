//! Keeps `Coverage::Standard` for a grammar within a budget of cases.
//!
//! The alternatives and repetitions of the rules come first, and have a budget of their own. The other criteria share
//! one. Each says how many cases it would like, without building any, and gets a *quota*. One whose demand fits in its
//! quota gives all its cases. Any other takes its likeliest targets from all over the grammar, in the order of `turns`,
//! builds only those, and notes what it has left out.

mod ranking;
mod turns;

pub(super) use ranking::Ranking;
pub(super) use turns::{in_turns, rotated, scattered};

use super::parts::Parts;
use crate::error::Result;
use crate::suite::{Collector, Criterion, Target, saturating_sum};
use crate::util::SharedSort;

/// The budget is one case for so many characters of the `suite_size` limit. By default that makes 10,000 cases, which
/// take under a second to build and to judge unoptimised.
const CHARACTERS_PER_CASE: usize = 1000;
/// A case that has to be spelt and lexed costs so many times as much. So a grammar with a lexer gets that much less of
/// the budget, unless that would leave it fewer than `CASES_PER_STATE` for each state of its rules.
const LEXER_DIVISOR: usize = 2;
const CASES_PER_STATE: usize = 3;
/// A lower limit leaves this many, which are enough for all of a grammar like JSON.
const LEAST_CASES: usize = 2500;
/// Where sentences are long, the budget is so many times as small as what the limit has room for. That leaves room for
/// the budget of the rules, and for cases that are longer than the mean.
const ROOM_DIVISOR: usize = 10;
/// The budget of the rules is so many times that of the others, which is enough for all of PL/SQL's.
const RULES_FACTOR: usize = 2;

/// A criterion that can do with fewer cases than it would like.
pub(super) trait Thinnable: Criterion {
    /// About how many cases `cover` would try.
    fn demand(&self) -> usize;

    /// Covers all targets if `quota` cases are enough for that, and otherwise the likeliest.
    fn cover_within(&self, quota: usize, out: &mut Collector) -> Result<()>;
}

/// A criterion with its weight, which sets its part of a budget that is too small for all.
pub(super) struct Claim<'a> {
    pub(super) criterion: Box<dyn Thinnable + 'a>,
    pub(super) weight: usize,
}

/// Several criteria within one budget, each of which adds what those before it left.
pub(super) struct Budgeted<'a> {
    pub(super) cases: usize,
    pub(super) rules: Box<dyn Thinnable + 'a>,
    pub(super) others: Vec<Claim<'a>>,
}

/// The number of cases in the budget of a grammar.
pub(super) fn cases_for(parts: &Parts) -> usize {
    let limit = parts.grammar.limits.suite_size;
    let states = parts.wanted_states();
    let lengths = states.iter().map(|&state| parts.shortest.through(state));
    let mean_length = saturating_sum(lengths) / states.len().max(1);
    let room = limit / ROOM_DIVISOR / mean_length.max(1);
    let mut cases = limit / CHARACTERS_PER_CASE;
    if parts.grammar.terminals.lexer().is_some() {
        cases = (CASES_PER_STATE * states.len()).clamp(cases / LEXER_DIVISOR, cases);
    }
    cases.max(LEAST_CASES).min(room).max(1)
}

impl Criterion for Budgeted<'_> {
    fn cover(&self, out: &mut Collector) -> Result<()> {
        self.rules.cover_within(RULES_FACTOR * self.cases, out)?;
        let first_case = out.entries.len();
        let share_of = |claim: &Claim| Share {
            demand: claim.criterion.demand(),
            weight: claim.weight,
        };
        let shares: Vec<Share> = self.others.iter().map(share_of).collect();
        for (index, claim) in self.others.iter().enumerate() {
            // What one criterion does not use goes to those after it.
            let left = self.cases.saturating_sub(out.entries.len() - first_case);
            let quota = quota(left, claim.weight, &shares[index + 1..]);
            claim.criterion.cover_within(quota, out)?;
        }
        Ok(())
    }

    fn targets_of(&self, text: &str) -> Vec<Target> {
        let mut targets = self.rules.targets_of(text);
        for claim in &self.others {
            targets.extend(claim.criterion.targets_of(text));
        }
        targets
    }
}

#[derive(Clone, Copy)]
struct Share {
    demand: usize,
    weight: usize,
}

/// The most of `cases` that one criterion may take, by weighted max-min fairness: the others that ask for less than
/// their part get all that they ask for, and the rest is divided by weight.
fn quota(mut cases: usize, weight: usize, others: &[Share]) -> usize {
    let mut others = others.to_vec();
    others.order_by_key(|share| share.demand / share.weight);
    let mut weights = weight + others.iter().map(|share| share.weight).sum::<usize>();
    for share in others {
        if share.demand > cases * share.weight / weights {
            break;
        }
        cases -= share.demand;
        weights -= share.weight;
    }
    cases * weight / weights
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_the_modest_leave_is_divided_by_weight() {
        let share = |demand, weight| Share { demand, weight };
        assert_eq!(quota(100, 1, &[]), 100);
        assert_eq!(quota(100, 1, &[share(500, 3)]), 25);
        assert_eq!(quota(100, 1, &[share(500, 2), share(10, 1)]), 30);
        assert_eq!(quota(100, 1, &[share(20, 5), share(10, 5)]), 70);
    }
}
