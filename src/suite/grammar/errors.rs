//! `Coverage::Errors` on the DFA of each rule: wrong terminals, carried on as a lenient parser might.

use std::rc::Rc;

use super::parts::Parts;
use super::writer::{Word, Writer};
use crate::automaton::{Edge, StateId, Symbol};
use crate::error::Result;
use crate::grammar::End;
use crate::grammar::cfg::Cfg;
use crate::suite::{Collector, Criterion, Target};

/// How many pairs of a state and a wrong terminal `Standard` has, unless that leaves a state fewer than `LEAST`.
const BUDGET: usize = 500;
const LEAST: usize = 4;

pub(super) struct Errors<'a> {
    parts: Rc<Parts<'a>>,
    /// For `Standard`: whether to keep within the budget.
    thrifty: bool,
}

/// A state in the shortest sentence through it.
struct Spot<'a> {
    parts: &'a Parts<'a>,
    state: StateId,
    before: Word,
    after: Word,
}

impl Spot<'_> {
    fn sentence(&self, middle: &[Symbol], rest: &[Symbol]) -> Word {
        [&self.before, middle, rest, &self.after].concat()
    }

    fn edges(&self) -> impl Iterator<Item = &Edge> {
        self.parts
            .network
            .graph
            .edges(self.state)
            .iter()
            .filter(|edge| self.parts.is_reached(edge.target))
    }

    /// As if the terminal or phrase before `wrong` had been left out.
    fn left_out(&self, wrong: Symbol) -> Option<Word> {
        let parts = self.parts;
        let nearest = self
            .edges()
            .min_by_key(|edge| parts.pinned(End::First, wrong).length(edge.target))?;
        let inside = parts
            .pinned_word(End::First, wrong, nearest.target)
            .map(|rest| self.sentence(&[], &rest));
        let outside = || {
            (self.after.first() == Some(&wrong) && self.edges().any(|edge| parts.ways.finish(edge.target) == 0))
                .then(|| self.sentence(&[], &[]))
        };
        inside.or_else(outside)
    }

    /// As a stand-in for a terminal or a whole phrase, and for the first terminal of the shortest way on.
    fn stand_ins(&self, wrong: Symbol) -> impl Iterator<Item = Word> {
        let nearest = self.edges().min_by_key(|edge| self.parts.ways.finish(edge.target));
        let rest = [self.parts.finish(self.state), self.after.clone()].concat();
        let first = rest.get(1..).map(|rest| [&self.before, &[wrong][..], rest].concat());
        nearest
            .map(|edge| self.sentence(&[wrong], &self.parts.finish(edge.target)))
            .into_iter()
            .chain(first)
    }

    fn extra(&self, wrong: Symbol) -> Word {
        self.sentence(&[wrong], &self.parts.finish(self.state))
    }
}

impl<'a> Errors<'a> {
    pub(super) fn all(parts: Rc<Parts<'a>>) -> Errors<'a> {
        Errors { parts, thrifty: false }
    }

    pub(super) fn likeliest(parts: Rc<Parts<'a>>) -> Errors<'a> {
        Errors { parts, thrifty: true }
    }

    fn target(&self, state: StateId, wrong: Option<Symbol>) -> Target {
        self.parts.at(
            state,
            wrong.map_or("early end".to_owned(), |symbol| {
                format!("wrong {}", self.parts.describe(symbol))
            }),
        )
    }

    /// The terminals that neither the rule nor, in this sentence, any other can read there.
    fn wrong(&self, before: &[Symbol]) -> Vec<Symbol> {
        let (mut wrong, viable) = (self.parts.usable_terminals(), self.parts.grammar.expected_after(before));
        wrong.retain(|symbol| viable.binary_search(symbol).is_err());
        wrong
    }

    /// The terminals of the rules that are covered, which are the ones that a lenient parser might take for right ones.
    fn signs(&self, states: &[StateId]) -> Vec<Symbol> {
        let (parts, mut signs) = (&*self.parts, Vec::new());
        for edge in states.iter().flat_map(|&state| parts.network.graph.edges(state)) {
            let mut word = Word::new();
            parts.ways.push_symbol(&parts.network, edge.symbol, &mut word);
            signs.extend(word.first().into_iter().chain(word.last()));
        }
        signs.sort_unstable();
        signs.dedup();
        signs
    }
}

impl Criterion for Errors<'_> {
    fn cover(&self, out: &mut Collector) -> Result<()> {
        let (parts, writer) = (&*self.parts, Writer(self.parts.grammar));
        let wanted = |&state: &StateId| {
            let rule = parts.rule_of(state);
            parts.is_wanted(state) && (rule != Cfg::ROOT || parts.automata.len() == 1 || state != parts.entry(rule))
        };
        let states: Vec<StateId> = parts.network.graph.states().filter(wanted).collect();
        let (share, signs) = ((BUDGET / states.len().max(1)).max(LEAST), self.signs(&states));
        if !self.thrifty {
            out.expect(states.iter().fold(0, |size: usize, &state| {
                size.saturating_add(parts.ways.through(state).saturating_mul(parts.network.terminals) / 2)
            }))?;
        }
        // The states of rules that begin with each other have one text before them.
        let mut wrong_after = rustc_hash::FxHashMap::default();
        for (turn, &state) in states.iter().enumerate() {
            let (before, after) = parts.around(state);
            let spot = Spot {
                parts,
                state,
                before,
                after,
            };
            if parts.ways.finish(state) > 0 && !writer.0.accepts_word(&spot.before) {
                writer.reject([spot.before.clone()], 1, self.target(state, None), out)?;
            }
            let mut wrong = wrong_after
                .entry(spot.before.clone())
                .or_insert_with(|| self.wrong(&spot.before))
                .clone();
            if self.thrifty && wrong.len() > share {
                // Each state takes its turn at the rest, so that together they try them all.
                let shift = turn * share % wrong.len();
                wrong.rotate_left(shift);
                wrong.sort_by_cached_key(|symbol| {
                    (signs.binary_search(symbol).is_err(), spot.left_out(*symbol).is_none())
                });
                wrong.truncate(share);
            }
            for symbol in wrong {
                let words = spot
                    .left_out(symbol)
                    .into_iter()
                    .chain(spot.stand_ins(symbol))
                    .chain([spot.extra(symbol)]);
                let most = if self.thrifty && (share <= LEAST || signs.binary_search(&symbol).is_err()) {
                    1
                } else {
                    usize::MAX
                };
                writer.reject(words, most, self.target(state, Some(symbol)), out)?;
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
