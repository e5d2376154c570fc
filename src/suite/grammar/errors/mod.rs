//! `Coverage::Errors` on the DFA of each rule: every state with an early end, and with every wrong terminal.
//!
//! Each state is set in the shortest sentence through it. A parser that lets a wrong terminal pass is caught only if
//! it goes on to accept the text, so the sentence is carried on in each way that such a parser might expect.

mod thin;

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::parts::Parts;
use super::words::{Frame, Word};
use super::writer::{Keep, Writer};
use crate::automaton::{Edge, StateId, Symbol};
use crate::error::Result;
use crate::grammar::cfg::Cfg;
use crate::grammar::{End, Next};
use crate::suite::{Collector, Criterion, Target, saturating_sum};
use crate::util::SharedSort;

/// How many pairs of a state and a wrong terminal `Standard` shares out among the states. More would catch more
/// lenient parsers, with a larger suite.
const BUDGET: usize = 500;
/// Each state gets at least this many wrong terminals, so that none goes untested in a large grammar.
const LEAST_SHARE: usize = 4;

pub(super) struct Errors<'a> {
    parts: Rc<Parts<'a>>,
    selection: Selection,
}

/// Which wrong terminals are tried at each state.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Selection {
    All,
    /// Its share of the budget, the likeliest first.
    Likeliest,
}

impl<'a> Errors<'a> {
    pub(super) fn all(parts: Rc<Parts<'a>>) -> Errors<'a> {
        let selection = Selection::All;
        Errors { parts, selection }
    }

    pub(super) fn likeliest(parts: Rc<Parts<'a>>) -> Errors<'a> {
        let selection = Selection::Likeliest;
        Errors { parts, selection }
    }

    fn target(&self, state: StateId, wrong: Next) -> Target {
        let parts = &self.parts;
        match wrong {
            Some(symbol) => parts.target_at(state, format_args!("wrong {}", parts.describe(symbol))),
            None => parts.target_at(state, "early end"),
        }
    }

    /// The states to try. The start of a root that calls the start rule would only repeat the errors of that rule.
    fn states(&self) -> Vec<StateId> {
        let parts = &self.parts;
        let is_repeat = |state| parts.automata.len() > 1 && state == parts.entry(Cfg::ROOT);
        let mut states = parts.wanted_states();
        states.retain(|&state| !is_repeat(state));
        states
    }

    /// The size of a suite in which half of the terminals are wrong at each state, and have one case each.
    fn estimated_size(&self, states: &[StateId]) -> usize {
        let terminals = self.parts.network.terminals;
        let size_at = |&state| self.parts.shortest.through(state).saturating_mul(terminals) / 2;
        saturating_sum(states.iter().map(size_at))
    }

    fn cover_early_end(&self, site: &Site, writer: &mut Writer) -> Result<()> {
        let prefix = &site.frame.before;
        if self.parts.shortest.finish(site.state) == 0 || self.parts.grammar.accepts_word(prefix) {
            return Ok(());
        }
        writer.reject([prefix.clone()], Keep::First, self.target(site.state, None))
    }

    /// The terminals that no sentence has after `prefix`, whichever rule might read them.
    fn wrong_after(&self, prefix: &[Symbol]) -> Vec<Symbol> {
        let viable = self.parts.grammar.expected_after(prefix);
        let mut wrong = self.parts.words().usable_terminals();
        wrong.retain(|symbol| viable.binary_search(symbol).is_err());
        wrong
    }
}

impl Criterion for Errors<'_> {
    fn cover(&self, out: &mut Collector) -> Result<()> {
        let parts = &*self.parts;
        let states = self.states();
        let budget = match self.selection {
            Selection::All => {
                out.check_room_for(self.estimated_size(&states))?;
                None
            }
            Selection::Likeliest => Some(Budget::new(parts, &states)),
        };
        let mut writer = parts.writer(out);
        // The states of rules that begin with each other have the same prefix, which need be parsed only once.
        let mut wrong_by_prefix = FxHashMap::default();
        for (turn, &state) in states.iter().enumerate() {
            let frame = parts.words().frame(state);
            let site = Site { parts, state, frame };
            let prefix = &site.frame.before;
            self.cover_early_end(&site, &mut writer)?;
            let mut wrong = wrong_by_prefix
                .entry(prefix.clone())
                .or_insert_with(|| self.wrong_after(prefix))
                .clone();
            if let Some(budget) = &budget {
                budget.select(&mut wrong, &site, turn);
            }
            for symbol in wrong {
                let keep = budget.as_ref().map_or(Keep::All, |budget| budget.keep(symbol));
                writer.reject(site.carried_on(symbol), keep, self.target(state, Some(symbol)))?;
            }
        }
        Ok(())
    }

    fn targets_of(&self, text: &str) -> Vec<Target> {
        let Some((states, wrong)) = self.parts.grammar.stuck_in(&self.parts.network, text) else {
            return Vec::new();
        };
        states.into_iter().map(|state| self.target(state, wrong)).collect()
    }
}

/// How many wrong terminals each of so many states gets.
fn share_of_each(states: usize) -> usize {
    (BUDGET / states.max(1)).max(LEAST_SHARE)
}

/// How `Standard` spends its cases.
struct Budget {
    /// How many wrong terminals each state gets.
    share: usize,
    /// The first and the last terminal of whatever the covered rules read, sorted. These are the ones that a lenient
    /// parser might take for right ones.
    likely: Vec<Symbol>,
}

impl Budget {
    fn new(parts: &Parts, states: &[StateId]) -> Budget {
        let mut likely = Vec::new();
        for &state in states {
            for edge in parts.network.graph.edges(state) {
                let mut word = Word::new();
                parts.shortest.push_symbol(&parts.network, edge.symbol, &mut word);
                likely.extend(word.first());
                likely.extend(word.last());
            }
        }
        likely.sort_unstable();
        likely.dedup();
        let share = share_of_each(states.len());
        Budget { share, likely }
    }

    fn is_likely(&self, symbol: Symbol) -> bool {
        self.likely.binary_search(&symbol).is_ok()
    }

    /// Cuts the wrong terminals of a site down to its share. Likely ones come first, and then those that would be
    /// right if something had been left out before them.
    fn select(&self, wrong: &mut Vec<Symbol>, site: &Site, turn: usize) {
        if wrong.len() <= self.share {
            return;
        }
        // The sort is stable, so the shift breaks its ties differently at each state, and together they try them all.
        let shift = turn * self.share % wrong.len();
        wrong.rotate_left(shift);
        wrong.order_by_key(|&symbol| (!self.is_likely(symbol), site.after_left_out(symbol).is_none()));
        wrong.truncate(self.share);
    }

    /// Only a likely terminal is carried on in every way, and only while the budget has room to spare.
    fn keep(&self, symbol: Symbol) -> Keep {
        if self.share > LEAST_SHARE && self.is_likely(symbol) {
            Keep::All
        } else {
            Keep::First
        }
    }
}

/// A state in the shortest sentence through it.
struct Site<'a> {
    parts: &'a Parts<'a>,
    state: StateId,
    frame: Frame,
}

impl Site<'_> {
    /// The edges of the state that some sentence can take.
    fn edges(&self) -> impl Iterator<Item = &Edge> {
        let edges = self.parts.network.graph.edges(self.state);
        edges.iter().filter(|edge| self.parts.words().is_reached(edge.target))
    }

    /// Words with `wrong` at the state, carried on in each way that a lenient parser might expect.
    fn carried_on(&self, wrong: Symbol) -> impl Iterator<Item = Word> {
        self.after_left_out(wrong).into_iter().chain(self.put_in(wrong))
    }

    /// Words with `wrong` in the place of something, and as an extra.
    fn put_in(&self, wrong: Symbol) -> impl Iterator<Item = Word> {
        let finish = self.parts.words().finish(self.state);
        let as_extra = self.frame.around(&[&[wrong], &finish]);
        let words = [
            self.in_place_of_edge(wrong),
            self.in_place_of_next_terminal(wrong, &finish),
            Some(as_extra),
        ];
        words.into_iter().flatten()
    }

    /// A sentence in which `wrong` follows the next terminal or phrase, with that one left out.
    fn after_left_out(&self, wrong: Symbol) -> Option<Word> {
        let parts = self.parts;
        let starting_with_wrong = parts.pinned(End::First, wrong);
        let left_out = self
            .edges()
            .min_by_key(|edge| starting_with_wrong.length(edge.target))?;
        if let Some(rest) = parts.pinned_word(End::First, wrong, left_out.target) {
            return Some(self.frame.around(&[&rest]));
        }
        self.without_end_of_rule(wrong)
    }

    /// What is left out may also be the last thing in the rule, and then the caller reads `wrong`.
    fn without_end_of_rule(&self, wrong: Symbol) -> Option<Word> {
        let parts = self.parts;
        let follows_rule = self.frame.after.first() == Some(&wrong);
        if follows_rule && self.edges().any(|edge| parts.shortest.finish(edge.target) == 0) {
            return Some(self.frame.around(&[]));
        }
        None
    }

    /// A sentence with `wrong` in the place of a terminal or a whole phrase.
    fn in_place_of_edge(&self, wrong: Symbol) -> Option<Word> {
        let replaced = self
            .edges()
            .min_by_key(|edge| self.parts.shortest.finish(edge.target))?;
        let rest = self.parts.words().finish(replaced.target);
        Some(self.frame.around(&[&[wrong], &rest]))
    }

    /// The shortest sentence with `wrong` in the place of its next terminal, to whichever rule that belongs.
    fn in_place_of_next_terminal(&self, wrong: Symbol, finish: &[Symbol]) -> Option<Word> {
        let mut word = self.frame.around(&[finish]);
        let next = word.get_mut(self.frame.before.len())?;
        *next = wrong;
        Some(word)
    }
}
