//! `Coverage::Pairs`: for each terminal, all that can follow it in some sentence and all that cannot.
//!
//! Two terminals are neighbours exactly when some edge can end with the one and its target can start with the other.
//! In a pair, `None` is the start of input if it comes first, and the end of input if it comes second.

mod thin;

use std::rc::Rc;

use once_cell::unsync::OnceCell;
use rustc_hash::FxHashMap;

use super::Cases;
use super::parts::Parts;
use super::retry::PairGoal;
use super::words::{Frame, Word, without_first};
use super::writer::{Keep, Writer};
use crate::automaton::{Edge, StateId, Symbol};
use crate::error::Result;
use crate::grammar::{End, NO_WORD, Next};
use crate::suite::{Collector, Criterion, Target};

pub(super) struct Pairs<'a> {
    parts: Rc<Parts<'a>>,
    cases: Cases,
    /// By terminal.
    names: Vec<String>,
    survey: OnceCell<thin::Survey>,
}

/// Where two terminals meet in the shortest sentence that has them side by side: just after an edge.
#[derive(Clone, Copy)]
struct Seam {
    sentence_length: usize,
    from: StateId,
    edge: Edge,
}

/// The seams by first and then by second terminal.
type Seams = Vec<Vec<Option<Seam>>>;

/// A terminal that some words have at one end, with the length of the shortest of them.
struct Border {
    terminal: Symbol,
    length: usize,
}

/// Those of `terminals` for which `length_with` finds a word.
fn borders(terminals: &[Symbol], length_with: impl Fn(Symbol) -> usize) -> Vec<Border> {
    let mut borders = Vec::new();
    for &terminal in terminals {
        let length = length_with(terminal);
        if length != NO_WORD {
            borders.push(Border { terminal, length });
        }
    }
    borders
}

/// Every two neighbours in a word, with its start and its end.
fn pairs_of_word(word: &[Symbol]) -> impl Iterator<Item = (Next, Next)> {
    (0..=word.len()).map(|at| (word[..at].last().copied(), word.get(at).copied()))
}

impl<'a> Pairs<'a> {
    pub(super) fn new(parts: Rc<Parts<'a>>, cases: Cases) -> Pairs<'a> {
        let terminals = parts.grammar.terminals.symbols();
        let names = terminals.map(|symbol| parts.describe(symbol)).collect();
        Pairs {
            parts,
            cases,
            names,
            survey: OnceCell::new(),
        }
    }

    fn possible(&self, first: Next, second: Next) -> Target {
        self.target(first, "is followed by", second)
    }

    fn impossible(&self, first: Next, second: Next) -> Target {
        self.target(first, "is never followed by", second)
    }

    fn target(&self, first: Next, relation: &str, second: Next) -> Target {
        let first = first.map_or("the start", |symbol| &self.names[symbol.index()]);
        let second = second.map_or("the end", |symbol| &self.names[symbol.index()]);
        Target::new(format!("{first} {relation} {second}"))
    }

    fn pairs_in(&self, sentence: &[Symbol]) -> Vec<Target> {
        pairs_of_word(sentence)
            .map(|(first, second)| self.possible(first, second))
            .collect()
    }

    /// The fewest characters in a word of a terminal or a call that ends with `last`.
    fn length_ending_with(&self, symbol: Symbol, last: Symbol) -> usize {
        let parts = &*self.parts;
        match parts.network.callee(symbol) {
            Some(callee) => parts.pinned(End::Last, last).length(parts.network.entry(callee)),
            None if symbol == last => parts.shortest.length(&parts.network, symbol),
            None => NO_WORD,
        }
    }

    fn seams(&self, terminals: &[Symbol]) -> Seams {
        let parts = &*self.parts;
        let graph = &parts.network.graph;
        let firsts_by_state: Vec<Vec<Border>> = graph
            .states()
            .map(|state| borders(terminals, |first| parts.pinned(End::First, first).length(state)))
            .collect();
        let mut lasts_by_symbol: FxHashMap<Symbol, Vec<Border>> = FxHashMap::default();
        let mut seams: Seams = vec![vec![None; self.names.len()]; self.names.len()];
        for from in graph.states().filter(|&state| parts.wants_state(state)) {
            let frame_length = parts.shortest.around_length(from);
            for &edge in graph.edges(from) {
                let lasts = lasts_by_symbol
                    .entry(edge.symbol)
                    .or_insert_with(|| borders(terminals, |last| self.length_ending_with(edge.symbol, last)));
                for left in lasts {
                    for right in &firsts_by_state[edge.target.index()] {
                        let sentence_length = frame_length.saturating_add(left.length).saturating_add(right.length);
                        let best = &mut seams[left.terminal.index()][right.terminal.index()];
                        if best.is_none_or(|seam| sentence_length < seam.sentence_length) {
                            *best = Some(Seam {
                                sentence_length,
                                from,
                                edge,
                            });
                        }
                    }
                }
            }
        }
        seams
    }

    /// A sentence with a pair, if there is one, with the gap between the two. `seam_of` gives the edge after which
    /// two terminals meet, with its state.
    fn witness(
        &self,
        first: Next,
        second: Next,
        seam_of: &dyn Fn(Symbol, Symbol) -> Option<(StateId, Edge)>,
        pinned_word: &dyn Fn(End, Symbol, StateId) -> Option<Word>,
    ) -> Option<Frame> {
        let parts = &*self.parts;
        let start = parts.network.start();
        let mut frame = Frame::default();
        match (first, second) {
            (None, None) if parts.shortest.finish(start) == 0 => {}
            (None, None) => return None,
            (None, Some(second)) => frame.after = pinned_word(End::First, second, start)?,
            (Some(first), None) => frame.before = pinned_word(End::Last, first, start)?,
            (Some(first), Some(second)) => {
                let (from, edge) = seam_of(first, second)?;
                let left = match parts.network.callee(edge.symbol) {
                    Some(callee) => pinned_word(End::Last, first, parts.network.entry(callee))?,
                    None => vec![first],
                };
                let right = pinned_word(End::First, second, edge.target)?;
                let outer = parts.words().frame(from);
                frame.before = [outer.before, left].concat();
                frame.after = [right, outer.after].concat();
            }
        }
        Some(frame)
    }

    fn cover_possible(&self, first: Next, second: Next, witness: &Frame, writer: &mut Writer) -> Result<()> {
        let target = self.possible(first, second);
        if writer.out.is_covered(&target) {
            return Ok(());
        }
        let sentence = witness.around(&[]);
        match writer.accepted_text(&sentence) {
            Some(text) => writer.out.add_if_new(text, self.pairs_in(&sentence))?,
            None => writer.out.uncovered.push(target),
        }
        Ok(())
    }

    /// `frame` is a sentence with its gap just after `first`. The second terminal takes the place of the one that
    /// follows there, or else goes before it.
    fn cover_impossible(&self, first: Next, second: Next, frame: &Frame, writer: &mut Writer) -> Result<()> {
        let target = self.impossible(first, second);
        let Some(second) = second else {
            return writer.reject([frame.before.clone()], Keep::First, target);
        };
        let as_stand_in = [&frame.before[..], &[second], without_first(&frame.after)].concat();
        let as_extra = frame.around(&[&[second]]);
        writer.reject([as_stand_in, as_extra], Keep::First, target)
    }
}

impl Criterion for Pairs<'_> {
    fn cover(&self, out: &mut Collector) -> Result<()> {
        out.check_room_for(self.names.len().saturating_pow(2))?;
        let terminals = self.parts.words().usable_terminals();
        let seams = self.seams(&terminals);
        let seam_of =
            |first: Symbol, second: Symbol| seams[first.index()][second.index()].map(|seam| (seam.from, seam.edge));
        let pinned_word = |end, terminal, state| self.parts.pinned_word(end, terminal, state);
        let mut members: Vec<Next> = vec![None];
        members.extend(terminals.into_iter().map(Some));
        let mut writer = self.parts.writer(out);
        let retries = self.parts.retries();
        let mut goals = Vec::new();
        for &first in &members {
            let witnesses: Vec<Option<Frame>> = members
                .iter()
                .map(|&second| self.witness(first, second, &seam_of, &pinned_word))
                .collect();
            let length = |frame: &&Frame| frame.before.len() + frame.after.len();
            // A terminal that is in no sentence has no valid prefix to stand at the end of.
            let Some(shortest) = witnesses.iter().flatten().min_by_key(length) else {
                continue;
            };
            for (&second, witness) in members.iter().zip(&witnesses) {
                match witness {
                    Some(witness) if retries.is_some() => goals.push(PairGoal {
                        target: self.possible(first, second),
                        first,
                        second,
                        shortest: witness.clone(),
                    }),
                    Some(witness) => self.cover_possible(first, second, witness, &mut writer)?,
                    None if self.cases == Cases::All => self.cover_impossible(first, second, shortest, &mut writer)?,
                    None => {}
                }
            }
        }
        match retries {
            Some(retries) => retries.cover_pairs(goals, &|sentence| self.pairs_in(sentence), out),
            None => Ok(()),
        }
    }

    fn targets_of(&self, text: &str) -> Vec<Target> {
        let grammar = self.parts.grammar;
        let word = grammar.terminals.read(text).word;
        if grammar.accepts(text) {
            return self.pairs_in(&word);
        }
        let (viable, rest) = word.split_at(grammar.viable_length(&word));
        vec![self.impossible(viable.last().copied(), rest.first().copied())]
    }
}
