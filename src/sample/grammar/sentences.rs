//! Accepted strings of a grammar.

use std::sync::Arc;

use super::sink::{Characters, Tokens};
use super::table::{DerivationTable, ENDLESS};
use crate::error::Result;
use crate::grammar::cfg::NodeId;
use crate::grammar::{CompiledGrammar, NO_WORD, Terminals};
use crate::limits::Limit;
use crate::request::{LengthRange, Request};
use crate::sample::automaton::walk::WalkBias;
use crate::sample::{Draft, Generator, Rng};

#[derive(Clone)]
pub(crate) struct Sentences {
    pub(crate) grammar: Arc<CompiledGrammar>,
    pub(crate) table: Arc<DerivationTable>,
}

impl Sentences {
    /// Of the request, only the alphabet counts.
    pub(crate) fn new(grammar: &Arc<CompiledGrammar>, request: &Request) -> Sentences {
        let mut sentences = Sentences {
            grammar: grammar.clone(),
            table: Arc::new(DerivationTable::new(grammar, request)),
        };
        let tail = sentences.affordable_tail();
        if let Some(table) = Arc::get_mut(&mut sentences.table) {
            table.tail = tail;
        }
        sentences
    }

    /// Parsing an ambiguous grammar can take cubic time, and each near miss and shrink step is parsed. So strings
    /// stay short, unless asked for, where a few trials find parsing costly.
    fn affordable_tail(&self) -> usize {
        let (mut rng, mut draft, shortest) = (Rng::new(0), Draft::default(), self.length_bounds().0);
        let mut is_costly = |tail: &usize| {
            let length_range = LengthRange {
                min: shortest + 2 * tail,
                max: shortest + 3 * tail,
                closed: true,
            };
            (0..3).any(|_| {
                self.derive::<false>(&mut rng, length_range, None, &mut draft)
                    && self.grammar.accepts_cheaply(&draft.text).is_none()
            })
        };
        [50, 150]
            .into_iter()
            .filter(|_| shortest <= LengthRange::TAIL)
            .find(|tail| is_costly(tail))
            .unwrap_or(self.table.tail)
    }

    /// Fails with the reason if no accepted string meets the request.
    pub(crate) fn for_request(self, request: &Request) -> Result<Sentences> {
        let (length_range, (shortest, longest)) = (request.length_range, self.length_bounds());
        if shortest == ENDLESS && request.alphabet.is_some() {
            return Err(request.none());
        }
        if !self.can_be_written() {
            return Err(request.gave_up());
        }
        if !length_range.closed {
            request.limits.check(Limit::StringLength, shortest)?;
        }
        // Skipped text can pad any string.
        let padded = self
            .table
            .lexer
            .as_ref()
            .is_some_and(|lexer| !lexer.silent(Default::default()).is_empty());
        let exact = matches!(self.grammar.terminals, Terminals::Chars(_)) && length_range.min > shortest;
        if shortest > length_range.max
            || (longest < length_range.min && !padded)
            || (exact && !self.may_have_length(length_range))
        {
            return Err(request.none());
        }
        Ok(self)
    }

    /// Whether some sentence has only tokens that a text is known for. One that nests deeply may have none.
    pub(crate) fn can_be_written(&self) -> bool {
        self.grammar.shortest_words().finish(self.grammar.node_network.start()) != NO_WORD
    }

    pub(crate) fn length_bounds(&self) -> (usize, usize) {
        let root = self.table.node(self.table.root);
        (root.min, root.max)
    }

    /// Whether some string has a length in a window. It is exact below 128 characters, and hopeful above.
    fn may_have_length(&self, length_range: LengthRange) -> bool {
        const ROUNDS: usize = 200;
        let (network, ways) = (&self.grammar.node_network, self.grammar.shortest_words());
        if length_range.max >= u128::BITS as usize || network.graph.edge_count() > 20_000 {
            return true;
        }
        let wanted = (u128::MAX << length_range.min) & (u128::MAX >> (u128::BITS as usize - 1 - length_range.max));
        let mut lengths: Vec<u128> = network
            .graph
            .states()
            .map(|state| u128::from(ways.finish(state) == 0))
            .collect();
        for _ in 0..ROUNDS {
            let before = lengths.clone();
            for state in network.graph.states().chain(network.graph.states().rev()) {
                for edge in network.graph.edges(state) {
                    let (mut first, rest) = (
                        network
                            .callee(edge.symbol)
                            .map_or(2, |callee| lengths[network.entry(callee).index()]),
                        lengths[edge.target.index()],
                    );
                    while first != 0 {
                        lengths[state.index()] |= rest << first.trailing_zeros();
                        first &= first - 1;
                    }
                }
            }
            if lengths[network.start().index()] & wanted != 0 || lengths == before {
                return lengths[network.start().index()] & wanted != 0;
            }
        }
        true
    }

    /// Derives into `draft.text`. It is accepted if this succeeds, but may miss the window.
    pub(crate) fn derive<const RECORD: bool>(
        &self,
        rng: &mut Rng,
        length_range: LengthRange,
        aim: Option<NodeId>,
        draft: &mut Draft,
    ) -> bool {
        self.outline::<RECORD>(rng, length_range, aim, draft)
            && (self.grammar.derives_exactly() || self.verdict(&draft.text, length_range) == Some(true))
    }

    /// The same without asking a PEG, which may reject the text.
    pub(crate) fn outline<const RECORD: bool>(
        &self,
        rng: &mut Rng,
        length_range: LengthRange,
        aim: Option<NodeId>,
        draft: &mut Draft,
    ) -> bool {
        if !self.grammar.has_back_references() {
            return self.propose::<RECORD>(rng, length_range, aim, draft);
        }
        self.propose::<true>(rng, length_range, aim, draft)
            && self
                .grammar
                .fill_back_references(&mut draft.text, &mut draft.record.spans)
    }

    /// `None` for a text to pass over: one that is disputed, or costly to parse and longer than was asked for.
    pub(crate) fn verdict(&self, text: &str, length_range: LengthRange) -> Option<bool> {
        let is_asked_for = length_range.min > 0 && text.chars().count() <= 2 * length_range.min;
        self.grammar.verdict_for_sampling(text, is_asked_for)
    }

    /// Derives by the context-free rules alone.
    fn propose<const RECORD: bool>(
        &self,
        rng: &mut Rng,
        length_range: LengthRange,
        aim: Option<NodeId>,
        draft: &mut Draft,
    ) -> bool {
        let Draft {
            text, trail, record, ..
        } = draft;
        let Some(lexer) = &self.table.lexer else {
            text.clear();
            let mut sink = Characters {
                text,
                trail,
                bias: WalkBias::choose(rng),
                length: 0,
            };
            return self
                .table
                .derive::<_, RECORD>(rng, length_range, aim, &mut sink, record);
        };
        let mut sink = Tokens::new(&self.table, lexer, rng, std::mem::take(text), trail);
        // A grammar whose tokens fall short of the window is padded afterwards.
        let within = LengthRange {
            min: length_range.min.min(self.length_bounds().1),
            ..length_range
        };
        let derived = self.table.derive::<_, RECORD>(rng, within, aim, &mut sink, record);
        sink.finish(rng, length_range.max);
        *text = std::mem::take(&mut sink.writer.text);
        record.token_starts = std::mem::take(&mut sink.starts);
        let short = length_range
            .min
            .saturating_sub(if length_range.min > 0 { text.chars().count() } else { 0 });
        text.extend(lexer.separator().chars().cycle().take(short));
        derived && lexer.gives(text, &sink.word) && (!sink.incomplete || self.grammar.accepts_word(&sink.word))
    }
}

impl Generator for Sentences {
    fn attempt(&self, rng: &mut Rng, length_range: LengthRange, draft: &mut Draft) -> bool {
        self.derive::<false>(rng, length_range, None, draft) && length_range.holds(&draft.text)
    }
}
