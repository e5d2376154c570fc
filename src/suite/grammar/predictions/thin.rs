//! The terminals that start each rule, within a quota: keywords after the others, and every rule in turn.

use super::{Cases, Predictions};
use crate::automaton::Symbol;
use crate::error::Result;
use crate::grammar::End;
use crate::grammar::cfg::RuleId;
use crate::suite::grammar::budget::{Thinnable, in_turns, rotated};
use crate::suite::{Collector, Criterion};

impl Predictions<'_> {
    /// Each rule in turn with those of `terminals` that can start it, or else with those that cannot.
    fn in_turns<'s>(&'s self, terminals: &'s [Symbol], can_start: bool) -> impl Iterator<Item = (RuleId, Symbol)> + 's {
        let firsts = self.parts.borders(End::First);
        in_turns(self.rules().into_iter().enumerate().map(move |(turn, rule)| {
            let entry = self.parts.entry(rule);
            let chosen = rotated(terminals, turn).filter(move |&terminal| firsts.has(entry, terminal) == can_start);
            chosen.map(move |terminal| (rule, terminal))
        }))
    }
}

impl Thinnable for Predictions<'_> {
    fn demand(&self) -> usize {
        let parts = &*self.parts;
        let rules = self.rules().into_iter();
        match self.cases {
            Cases::All => rules.len() * parts.words().usable_terminals().len(),
            Cases::Accepted => rules
                .map(|rule| parts.borders(End::First).count(parts.entry(rule)))
                .sum(),
        }
    }

    fn cover_within(&self, quota: usize, out: &mut Collector) -> Result<()> {
        let parts = &*self.parts;
        let demand = self.demand();
        if demand <= quota && parts.has_small_tables() {
            return self.cover(out);
        }
        let ranking = parts.ranking();
        let chosen = self
            .in_turns(&ranking.likely, true)
            .chain(self.in_turns(&ranking.keywords, true));
        let with_phrase = |(rule, terminal)| {
            let phrase = parts.search_pinned(End::First, terminal, parts.entry(rule))?;
            Some((rule, terminal, phrase))
        };
        let phrases: Vec<_> = chosen.take(quota).filter_map(with_phrase).collect();
        let left = quota - phrases.len();
        let mut writer = parts.writer(out);
        let starts = self.cover_starts(&mut phrases.into_iter(), &mut writer)?;
        // If any of the quota is left, then `starts` has all that there are.
        if self.cases == Cases::All {
            let terminals = parts.words().usable_terminals();
            for (rule, terminal) in self.in_turns(&terminals, false).take(left) {
                self.cover_non_starts(rule, &[terminal], &starts, &mut writer)?;
            }
        }
        out.left_out.note(quota, demand, "starts of rules");
        Ok(())
    }
}
