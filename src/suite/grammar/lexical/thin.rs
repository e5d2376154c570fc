//! The suites of the lexical units within a quota: every unit in turn, and the keywords apart from the others, which
//! they would crowd out.

use super::{Lexical, last_class_of_keyword, suite_of};
use crate::automaton::StateId;
use crate::error::Result;
use crate::suite::grammar::budget::{Ranking, Thinnable, in_turns, scattered};
use crate::suite::grammar::units::Unit;
use crate::suite::plain::DfaFiller;
use crate::suite::{Collector, Target};
use crate::util::SharedSort;

/// About how many spellings a keyword or a sign has.
const SPELLINGS: usize = 8;
/// The keywords get one part in so many of the quota, and what the others leave.
const KEYWORD_DIVISOR: usize = 3;
/// The suite of a unit is built whole, and then thinned. All that are built may together have so many times the cases
/// of the grammar's budget. They are short and need no parse, so they cost far less than the cases that are kept.
const BUILT_FACTOR: usize = 4;

/// The texts of a unit's own suite, each with its targets.
type Pieces = Vec<(String, Vec<Target>)>;

/// About how many cases the suite of a unit has.
fn demand_of(unit: &Unit) -> usize {
    match last_class_of_keyword(&unit.dfa) {
        Some(_) => SPELLINGS,
        None => unit.cells(),
    }
}

impl Lexical<'_> {
    fn is_keyword(&self, unit: &Unit) -> bool {
        let text = || DfaFiller::simplest(&unit.dfa).completion(StateId::START);
        last_class_of_keyword(&unit.dfa).is_some() && Ranking::is_keyword(&text())
    }

    /// By unit, its suite. It is empty for a unit that there is no time for.
    fn suites(&self, out: &mut Collector) -> Result<Vec<Pieces>> {
        let units = &self.units.units;
        let mut suites = vec![Pieces::new(); units.len()];
        let mut left = BUILT_FACTOR * self.budget;
        // The smallest come first, so that no unit takes the time of many.
        let mut order = scattered(Vec::from_iter(0..units.len()));
        order.order_by_key(|&index| demand_of(&units[index]));
        let mut built = 0;
        for index in order {
            let unit = &units[index];
            let Some(rest) = left.checked_sub(demand_of(unit)) else {
                break;
            };
            left = rest;
            built += 1;
            if !self.reads_nothing(unit) {
                suites[index] = suite_of(unit, &self.filler.literals, out.limits)?.entries;
            }
        }
        out.left_out.note(built, units.len(), "suites of single tokens");
        Ok(suites)
    }

    /// At most `quota` pieces, each as the index of its unit and its own.
    fn choose(&self, suites: &[Pieces], quota: usize) -> Vec<(usize, usize)> {
        let units = &self.units.units;
        let (keywords, others): (Vec<usize>, Vec<usize>) =
            (0..units.len()).partition(|&unit| self.is_keyword(&units[unit]));
        // Keywords have the same kinds of spelling in the same order, so each begins with another.
        let of_keyword = |&unit: &usize| {
            let count = suites[unit].len();
            (0..count).map(move |piece| (unit, (piece + unit) % count))
        };
        let of_other = |&unit: &usize| {
            let pieces = scattered(Vec::from_iter(0..suites[unit].len()));
            pieces.into_iter().map(move |piece| (unit, piece))
        };
        let spellings: usize = keywords.iter().map(|&unit| suites[unit].len()).sum();
        let reserved = spellings.min(quota / KEYWORD_DIVISOR);
        let mut chosen: Vec<_> = in_turns(others.iter().map(of_other)).take(quota - reserved).collect();
        chosen.extend(in_turns(keywords.iter().map(of_keyword)).take(quota - chosen.len()));
        chosen
    }
}

impl Thinnable for Lexical<'_> {
    fn demand(&self) -> usize {
        self.units.units.iter().map(demand_of).sum()
    }

    fn cover_within(&self, quota: usize, out: &mut Collector) -> Result<()> {
        let units = &self.units.units;
        let suites = self.suites(out)?;
        let total = suites.iter().map(Vec::len).sum();
        let mut chosen = self.choose(&suites, quota);
        chosen.sort_unstable();
        for of_unit in chosen.chunk_by(|(first, _), (second, _)| first == second) {
            let (unit, _) = of_unit[0];
            let Some(template) = self.template(&units[unit], out) else {
                continue;
            };
            for &(_, piece) in of_unit {
                let (text, targets) = &suites[unit][piece];
                self.cover_piece(&units[unit], &template, text, targets, out)?;
            }
        }
        out.left_out.note(quota, total, "spellings of tokens");
        for unit in units {
            let states = unit.dfa.automaton.len();
            let kind = format!("states of {} (the beginnings of keywords)", unit.name);
            out.left_out.note(states, states + unit.merged_states, &kind);
        }
        Ok(())
    }
}
