//! `Coverage::Pairs`: for each terminal, all that can follow it in some sentence and all that cannot.
//!
//! Two terminals are neighbours exactly when some edge can end with the one and its target start with the other.

use std::rc::Rc;

use super::Cases;
use super::parts::Parts;
use super::writer::{Word, Writer};
use crate::automaton::{Edge, StateId, Symbol};
use crate::error::Result;
use crate::grammar::{End, NO_WORD, Next};
use crate::suite::{Collector, Criterion, Target};

pub(super) struct Pairs<'a> {
    parts: Rc<Parts<'a>>,
    cases: Cases,
    /// By terminal.
    names: Vec<String>,
}

impl<'a> Pairs<'a> {
    pub(super) fn new(parts: Rc<Parts<'a>>, cases: Cases) -> Pairs<'a> {
        Pairs {
            names: parts
                .grammar
                .terminals
                .symbols()
                .map(|symbol| parts.describe(symbol))
                .collect(),
            parts,
            cases,
        }
    }

    /// `None` is the start before a pair, and the end after it.
    fn target(&self, first: Next, second: Next, possible: bool) -> Target {
        let name = |next: Next, edge| next.map_or(edge, |symbol| self.names[symbol.index()].as_str());
        Target::new(format!(
            "{} {} {}",
            name(first, "the start"),
            if possible {
                "is followed by"
            } else {
                "is never followed by"
            },
            name(second, "the end")
        ))
    }

    fn pairs_in(&self, word: &[Symbol]) -> Vec<Target> {
        let nexts = || word.iter().copied().map(Some);
        [None]
            .into_iter()
            .chain(nexts())
            .zip(nexts().chain([None]))
            .map(|(first, second)| self.target(first, second, true))
            .collect()
    }

    /// The fewest characters of an edge's symbol that end with `last`.
    fn ending(&self, symbol: Symbol, last: Symbol) -> usize {
        let parts = &*self.parts;
        let own = || {
            if symbol == last {
                parts.ways.length(&parts.network, symbol)
            } else {
                NO_WORD
            }
        };
        parts.network.callee(symbol).map_or_else(own, |callee| {
            parts.pinned(End::Last, last).length(parts.network.entry(callee))
        })
    }

    /// By first and second terminal: the length of the shortest sentence with that pair, and the edge between them.
    fn seams(&self, symbols: &[Symbol]) -> Vec<Vec<Option<(usize, StateId, Edge)>>> {
        let (parts, graph) = (&*self.parts, &self.parts.network.graph);
        let mut seams = vec![vec![None::<(usize, StateId, Edge)>; self.names.len()]; self.names.len()];
        let lengths = |length: &dyn Fn(Symbol) -> usize| {
            symbols
                .iter()
                .map(|&symbol| (symbol, length(symbol)))
                .filter(|&(_, length)| length != NO_WORD)
                .collect::<Vec<_>>()
        };
        let firsts: Vec<_> = graph
            .states()
            .map(|state| lengths(&|first| parts.pinned(End::First, first).length(state)))
            .collect();
        let mut lasts = rustc_hash::FxHashMap::default();
        for state in graph.states().filter(|&state| parts.is_wanted(state)) {
            for &edge in graph.edges(state) {
                for &(first, left) in lasts
                    .entry(edge.symbol)
                    .or_insert_with(|| lengths(&|last| self.ending(edge.symbol, last)))
                    .iter()
                {
                    for &(second, right) in &firsts[edge.target.index()] {
                        let (length, best) = (
                            parts
                                .ways
                                .around_length(state)
                                .saturating_add(left)
                                .saturating_add(right),
                            &mut seams[first.index()][second.index()],
                        );
                        if best.is_none_or(|(shortest, ..)| length < shortest) {
                            *best = Some((length, state, edge));
                        }
                    }
                }
            }
        }
        seams
    }

    /// A sentence with the pair, cut between the two.
    fn witness(&self, first: Next, second: Next, seam: Option<(usize, StateId, Edge)>) -> Option<(Word, Word)> {
        let (parts, start) = (&*self.parts, self.parts.network.start());
        Some(match (first, second) {
            (None, None) => (parts.ways.finish(start) == 0).then(Default::default)?,
            (None, Some(second)) => (Word::new(), parts.pinned_word(End::First, second, start)?),
            (Some(first), None) => (parts.pinned_word(End::Last, first, start)?, Word::new()),
            (Some(first), Some(second)) => {
                let (_, state, edge) = seam?;
                let (before, after) = parts.around(state);
                let left = parts.network.callee(edge.symbol).map_or(Some(vec![first]), |callee| {
                    parts.pinned_word(End::Last, first, parts.network.entry(callee))
                })?;
                (
                    [before, left].concat(),
                    [parts.pinned_word(End::First, second, edge.target)?, after].concat(),
                )
            }
        })
    }
}

impl Criterion for Pairs<'_> {
    fn cover(&self, out: &mut Collector) -> Result<()> {
        let (parts, writer) = (&*self.parts, Writer(self.parts.grammar));
        let symbols = parts.usable_terminals();
        out.expect(self.names.len().saturating_pow(2))?;
        let (seams, nexts) = (self.seams(&symbols), || {
            [None].into_iter().chain(symbols.iter().copied().map(Some))
        });
        for first in nexts() {
            let seam = |second: Next| {
                first
                    .zip(second)
                    .and_then(|(first, second)| seams[first.index()][second.index()])
            };
            let witnesses: Vec<(Next, Option<(Word, Word)>)> = nexts()
                .map(|second| (second, self.witness(first, second, seam(second))))
                .collect();
            // A terminal that is in no sentence has no valid prefix to stand at the end of.
            let Some((prefix, rest)) = witnesses
                .iter()
                .filter_map(|(_, witness)| witness.as_ref())
                .min_by_key(|(left, right)| left.len() + right.len())
            else {
                continue;
            };
            for (second, witness) in witnesses
                .iter()
                .filter(|(_, witness)| witness.is_some() || self.cases == Cases::All)
            {
                let target = self.target(first, *second, witness.is_some());
                match witness {
                    Some(_) if out.is_covered(&target) => {}
                    Some((left, right)) => match writer.sentence(&[&left[..], right].concat()) {
                        Some(text) => out.add_if_new(text, self.pairs_in(&[&left[..], right].concat()))?,
                        None => out.uncovered.push(target),
                    },
                    None => {
                        let rests = if second.is_some() {
                            [rest.get(1..).unwrap_or_default(), rest]
                        } else {
                            [&[][..]; 2]
                        };
                        writer.reject(
                            rests.map(|rest| [prefix, second.as_slice(), rest].concat()),
                            1,
                            target,
                            out,
                        )?;
                    }
                }
            }
        }
        Ok(())
    }

    fn targets_of(&self, text: &str) -> Vec<Target> {
        let (grammar, word) = (self.parts.grammar, self.parts.grammar.terminals.read(text).word);
        if grammar.accepts(text) {
            return self.pairs_in(&word);
        }
        let read = grammar.viable_length(&word);
        vec![self.target(
            read.checked_sub(1).map(|last| word[last]),
            word.get(read).copied(),
            false,
        )]
    }
}
