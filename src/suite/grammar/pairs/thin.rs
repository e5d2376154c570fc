//! The pairs of neighbouring terminals within a quota: those without a keyword first, and every terminal in turn.
//!
//! The pairs are counted in sets of bits, and a sentence is searched for only if its pair is taken up.

use rustc_hash::FxHashSet;

use super::{Cases, Pairs, pairs_of_word};
use crate::automaton::{Edge, StateId, Symbol};
use crate::error::Result;
use crate::grammar::{End, Neighbours, Next};
use crate::suite::grammar::budget::{Thinnable, in_turns, rotated};
use crate::suite::grammar::parts::Parts;
use crate::suite::grammar::retry::PairGoal;
use crate::suite::grammar::words::Frame;
use crate::suite::{Collector, Criterion};
use crate::util::SharedSort;

type Pair = (Next, Next);

/// The pairs that a grammar has, and the edges at whose ends they meet.
pub(super) struct Survey {
    neighbours: Neighbours,
    /// By terminal, the edges that read it, each with its state. Those in the shortest sentences come first.
    reading: Vec<Vec<(StateId, Edge)>>,
    /// The same for the edges that call a rule.
    calling: Vec<(StateId, Edge)>,
}

impl Survey {
    fn new(parts: &Parts) -> Survey {
        let network = &parts.network;
        let mut states = parts.wanted_states();
        states.order_by_key(|&state| parts.shortest.through(state));
        let mut edges = Vec::new();
        let mut reading = vec![Vec::new(); network.terminals];
        let mut calling = Vec::new();
        for from in states {
            for &edge in network.graph.edges(from) {
                // Nothing follows within the rule, so no pair meets here.
                if network.graph.edges(edge.target).is_empty() {
                    continue;
                }
                edges.push(edge);
                match network.callee(edge.symbol) {
                    Some(_) => calling.push((from, edge)),
                    None => reading[edge.symbol.index()].push((from, edge)),
                }
            }
        }
        Survey {
            neighbours: Neighbours::new(network, &parts.shortest, parts.borders(End::First), &edges),
            reading,
            calling,
        }
    }
}

impl Pairs<'_> {
    fn survey(&self) -> &Survey {
        self.survey.get_or_init(|| Survey::new(&self.parts))
    }

    fn is_possible(&self, pair: Pair) -> bool {
        let parts = &*self.parts;
        let start = parts.network.start();
        match pair {
            (Some(first), Some(second)) => self.survey().neighbours.has(first, second),
            (None, Some(second)) => parts.borders(End::First).has(start, second),
            (Some(first), None) => parts.borders(End::Last).has(start, first),
            (None, None) => parts.shortest.finish(start) == 0,
        }
    }

    fn count_possible(&self) -> usize {
        let parts = &*self.parts;
        let start = parts.network.start();
        let terminals = parts.words().usable_terminals().into_iter();
        let inner: usize = terminals.map(|first| self.survey().neighbours.count(first)).sum();
        let at_ends = parts.borders(End::First).count(start) + parts.borders(End::Last).count(start);
        inner + at_ends + usize::from(self.is_possible((None, None)))
    }

    /// The possible pairs of one of `firsts` and one of `seconds`, with each of the former in turn.
    fn pairs_of<'s>(&'s self, firsts: &'s [Next], seconds: &'s [Next]) -> impl Iterator<Item = Pair> + 's {
        in_turns(firsts.iter().enumerate().map(move |(turn, &first)| {
            let pairs = rotated(seconds, turn).map(move |second| (first, second));
            pairs.filter(|&pair| self.is_possible(pair))
        }))
    }

    /// An edge that ends with `first` and has `second` after it. One that reads `first` itself is preferred, which
    /// takes a keyword as that and not as a name.
    fn search_seam(&self, first: Symbol, second: Symbol) -> Option<(StateId, Edge)> {
        let parts = &*self.parts;
        let survey = self.survey();
        let firsts = parts.borders(End::First);
        let lasts = parts.borders(End::Last);
        let ends_with_first = |edge: Edge| match parts.network.callee(edge.symbol) {
            Some(callee) => lasts.has(parts.network.entry(callee), first),
            None => true,
        };
        for edges in [&survey.reading[first.index()], &survey.calling] {
            for &(from, edge) in edges {
                if firsts.has(edge.target, second) && ends_with_first(edge) {
                    return Some((from, edge));
                }
            }
        }
        None
    }

    /// A short sentence with a possible pair, with the gap between the two.
    fn search_witness(&self, (first, second): Pair) -> Option<Frame> {
        let pinned_word = |end, terminal, state| self.parts.search_pinned(end, terminal, state);
        self.witness(
            first,
            second,
            &|first, second| self.search_seam(first, second),
            &pinned_word,
        )
    }
}

impl Thinnable for Pairs<'_> {
    fn demand(&self) -> usize {
        match self.cases {
            Cases::All => (self.names.len() + 1).pow(2),
            Cases::Accepted => self.count_possible(),
        }
    }

    fn cover_within(&self, quota: usize, out: &mut Collector) -> Result<()> {
        let parts = &*self.parts;
        let demand = self.demand();
        if demand <= quota && parts.has_small_tables() {
            return self.cover(out);
        }
        let ranking = parts.ranking();
        let mut likely = vec![None];
        likely.extend(ranking.likely.iter().copied().map(Some));
        let keywords: Vec<Next> = ranking.keywords.iter().copied().map(Some).collect();
        let with_one_keyword = [self.pairs_of(&keywords, &likely), self.pairs_of(&likely, &keywords)];
        let pairs = (self.pairs_of(&likely, &likely))
            .chain(in_turns(with_one_keyword.into_iter()))
            .chain(self.pairs_of(&keywords, &keywords));

        let retries = parts.retries();
        let writer = parts.writer(out);
        let mut goals = Vec::new();
        let mut taken_up: FxHashSet<Pair> = FxHashSet::default();
        let mut left = quota;
        for pair @ (first, second) in pairs {
            if left == 0 {
                break;
            }
            if !taken_up.insert(pair) {
                continue;
            }
            left -= 1;
            let target = self.possible(first, second);
            let Some(shortest) = self.search_witness(pair) else {
                writer.out.uncovered.push(target);
                continue;
            };
            if retries.is_some() {
                goals.push(PairGoal {
                    target,
                    first,
                    second,
                    shortest,
                });
                continue;
            }
            let sentence = shortest.around(&[]);
            let Some(text) = writer.accepted_text(&sentence) else {
                writer.out.uncovered.push(target);
                continue;
            };
            taken_up.extend(pairs_of_word(&sentence).filter(|&pair| self.is_possible(pair)));
            writer.out.add_if_new(text, self.pairs_in(&sentence))?;
        }
        if let Some(retries) = retries {
            retries.cover_pairs(goals, &|sentence| self.pairs_in(sentence), out)?;
        }
        out.left_out.note(taken_up.len(), demand, "pairs of neighbours");
        Ok(())
    }
}
