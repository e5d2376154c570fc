//! The errors at the states of the rules within a quota: every state gets its likeliest error before any gets a second.

use super::{Errors, LEAST_SHARE, Site, share_of_each};
use crate::automaton::Symbol;
use crate::error::Result;
use crate::grammar::End;
use crate::suite::grammar::budget::{Thinnable, in_turns, rotated};
use crate::suite::grammar::words::Word;
use crate::suite::grammar::writer::{Keep, Writer};
use crate::suite::{Collector, Criterion};
use crate::util::SharedSort;

/// How many terminals are tried for one error, since some other rule may read one there. Each costs a parse.
const CANDIDATES: usize = 3;
/// More keywords than this would crowd the signs out of a state's few wrong terminals. Such a grammar gets the probes
/// below even if its quota is enough for all.
const MANY_KEYWORDS: usize = 20;

/// An error to make at a state.
#[derive(Clone, Copy)]
enum Probe {
    /// The terminal that would be right if something had been left out before it.
    LeftOut,
    EarlyEnd,
    /// A sign, a name or a literal.
    Likely,
    Keyword,
}

/// The errors of each state, the likeliest first.
const PROBES: [Probe; LEAST_SHARE + 1] = [
    Probe::LeftOut,
    Probe::EarlyEnd,
    Probe::Likely,
    Probe::Likely,
    Probe::Keyword,
];

impl Site<'_> {
    /// The first terminal of what follows each edge in its shortest sentence. The edges nearest to the end of the rule
    /// come first, since a closing sign is the likeliest thing for a parser to do without.
    fn terminals_after_edges(&self) -> impl Iterator<Item = Symbol> {
        let mut edges = Vec::from_iter(self.edges());
        edges.order_by_key(|edge| self.parts.shortest.finish(edge.target));
        edges.into_iter().filter_map(|edge| {
            let rest = self.parts.words().finish(edge.target);
            rest.first().or(self.frame.after.first()).copied()
        })
    }

    /// The first of a few `candidates` that no sentence has at this site.
    fn first_wrong(&self, candidates: &mut dyn Iterator<Item = Symbol>) -> Option<Symbol> {
        let firsts = self.parts.borders(End::First);
        let prefix = &self.frame.before;
        let is_wrong = |&terminal: &Symbol| {
            let word = [&prefix[..], &[terminal]].concat();
            self.parts.grammar.viable_length(&word) == prefix.len()
        };
        let unread = candidates.filter(|&terminal| !firsts.has(self.state, terminal));
        unread.take(CANDIDATES).find(is_wrong)
    }

    /// As `after_left_out`, without the tables of pinned words.
    fn search_after_left_out(&self, wrong: Symbol) -> Option<Word> {
        let firsts = self.parts.borders(End::First);
        let Some(left_out) = self.edges().find(|edge| firsts.has(edge.target, wrong)) else {
            return self.without_end_of_rule(wrong);
        };
        let rest = self.parts.search_pinned(End::First, wrong, left_out.target)?;
        Some(self.frame.around(&[&rest]))
    }
}

impl Errors<'_> {
    /// `turn` picks the terminal, so that the states together try them all.
    fn probe(&self, site: &Site, probe: Probe, turn: usize, writer: &mut Writer) -> Result<()> {
        let ranking = self.parts.ranking();
        let likely = || rotated(&ranking.likely, turn);
        let wrong = match probe {
            Probe::EarlyEnd => return self.cover_early_end(site, writer),
            Probe::LeftOut => site.first_wrong(&mut site.terminals_after_edges().chain(likely())),
            Probe::Likely => site.first_wrong(&mut likely()),
            Probe::Keyword => site.first_wrong(&mut rotated(&ranking.keywords, turn).chain(likely())),
        };
        let Some(wrong) = wrong else {
            return Ok(());
        };
        let words = site.search_after_left_out(wrong).into_iter().chain(site.put_in(wrong));
        writer.reject(words, Keep::First, self.target(site.state, Some(wrong)))
    }
}

impl Thinnable for Errors<'_> {
    fn demand(&self) -> usize {
        let states = self.states().len();
        states * (share_of_each(states).min(self.parts.network.terminals) + 1)
    }

    fn cover_within(&self, quota: usize, out: &mut Collector) -> Result<()> {
        let parts = &*self.parts;
        let states = self.states();
        let is_crowded = share_of_each(states.len()) == LEAST_SHARE && parts.ranking().keywords.len() > MANY_KEYWORDS;
        if self.demand() <= quota && parts.has_small_tables() && !is_crowded {
            return self.cover(out);
        }
        let total = states.len() * PROBES.len();
        let probes = states
            .into_iter()
            .map(|state| PROBES.into_iter().map(move |probe| (state, probe)));
        let mut writer = parts.writer(out);
        for (turn, (state, probe)) in in_turns(probes).take(quota).enumerate() {
            let frame = parts.words().frame(state);
            self.probe(&Site { parts, state, frame }, probe, turn, &mut writer)?;
        }
        out.left_out.note(quota, total, "errors in rules");
        Ok(())
    }
}
