//! The features of the rules within a quota: alternatives before the counts of repetitions, and every rule in turn.

use super::Rules;
use super::contents::Feature;
use crate::error::Result;
use crate::grammar::cfg::RuleId;
use crate::suite::grammar::budget::{Thinnable, in_turns};
use crate::suite::grammar::writer::Writer;
use crate::suite::{Collector, Criterion};
use crate::util::SharedSort;

impl Rules<'_> {
    /// The features of a rule, with those first that lead to a part of it.
    fn likeliest_features(&self, rule: RuleId) -> impl Iterator<Item = (RuleId, Feature)> {
        let mut features = self.contents[rule.index()].features.clone();
        features.order_by_key(|feature| !matches!(feature, Feature::Alternative(_) | Feature::Turns(_, 1)));
        features.into_iter().map(move |feature| (rule, feature))
    }
}

impl Thinnable for Rules<'_> {
    fn demand(&self) -> usize {
        self.estimated_size()
    }

    fn cover_within(&self, quota: usize, out: &mut Collector) -> Result<()> {
        // A depth above 1 was chosen only because it has few targets.
        if self.depth > 1 || self.demand() <= quota {
            return self.cover(out);
        }
        self.words().check_sizes(&out.limits)?;
        let rules = self.grammar.cfg.rule_ids();
        let chosen = in_turns(rules.map(|rule| self.likeliest_features(rule))).take(quota);
        if let Some(retries) = self.retries() {
            let mut goals = Vec::new();
            for (rule, feature) in chosen {
                goals.extend(self.goal(retries, &[], rule, feature, out)?);
            }
            retries.cover(goals, &|parse| self.targets_in(parse), out)?;
        } else {
            let mut writer = Writer::new(self.grammar, out).filling(self.filler.as_deref());
            for (rule, feature) in chosen {
                self.cover_feature(&[], rule, feature, &mut writer)?;
            }
        }
        self.list_useless(out);
        out.left_out.note(quota, self.demand(), "alternatives and repetitions");
        Ok(())
    }
}
