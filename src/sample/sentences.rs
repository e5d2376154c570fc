//! Accepted strings of a grammar.

use std::sync::Arc;

use super::program::{ENDLESS, Program};
use super::sink::{Characters, Tokens};
use super::walk::Mood;
use super::{Draft, Draw, Request, Rng, Window};
use crate::error::Result;
use crate::grammar::cfg::NodeId;
use crate::grammar::{NO_WAY, Parser, Terminals};
use crate::limits::Limit;

#[derive(Clone)]
pub(crate) struct Sentences {
    pub(super) parser: Arc<Parser>,
    pub(super) program: Arc<Program>,
}

impl Sentences {
    /// Of the request, only the alphabet counts.
    pub(crate) fn new(parser: &Arc<Parser>, request: &Request) -> Sentences {
        let mut sentences = Sentences { parser: parser.clone(), program: Arc::new(Program::new(parser, request)) };
        let tail = sentences.affordable_tail();
        if let Some(program) = Arc::get_mut(&mut sentences.program) {
            program.tail = tail;
        }
        sentences
    }

    /// Parsing an ambiguous grammar can take cubic time, and each near miss and shrink step is parsed. So strings
    /// stay short, unless asked for, where a few trials find parsing costly.
    fn affordable_tail(&self) -> usize {
        let (mut rng, mut draft, shortest) = (Rng::new(0), Draft::default(), self.span().0);
        let mut is_costly = |tail: &usize| {
            let window = Window { min: shortest + 2 * tail, max: shortest + 3 * tail, closed: true };
            (0..3).any(|_| {
                self.derive::<false>(&mut rng, window, None, &mut draft)
                    && self.parser.accepts_cheaply(&draft.text).is_none()
            })
        };
        [50, 150]
            .into_iter()
            .filter(|_| shortest <= Window::TAIL)
            .find(|tail| is_costly(tail))
            .unwrap_or(self.program.tail)
    }

    /// Fails with the reason if no accepted string meets the request.
    pub(crate) fn for_request(self, request: &Request) -> Result<Sentences> {
        let (window, (shortest, longest)) = (request.window, self.span());
        if shortest == ENDLESS && request.alphabet.is_some() {
            return Err(request.none());
        }
        if !self.can_be_written() {
            return Err(request.gave_up());
        }
        if !window.closed {
            request.limits.check(Limit::StringLength, shortest)?;
        }
        // Skipped text can pad any string.
        let padded =
            self.program.lexicon.as_ref().is_some_and(|lexicon| !lexicon.silent(Default::default()).is_empty());
        let exact = matches!(self.parser.terminals, Terminals::Chars(_)) && window.min > shortest;
        if shortest > window.max || (longest < window.min && !padded) || (exact && !self.may_have_length(window)) {
            return Err(request.none());
        }
        Ok(self)
    }

    /// Whether some sentence has only tokens that a text is known for. One that nests deeply may have none.
    pub(super) fn can_be_written(&self) -> bool {
        self.parser.ways().finish(self.parser.written.start()) != NO_WAY
    }

    pub(super) fn span(&self) -> (usize, usize) {
        let root = self.program.node(self.program.root);
        (root.min, root.max)
    }

    /// Whether some string has a length in a window. It is exact below 128 characters, and hopeful above.
    fn may_have_length(&self, window: Window) -> bool {
        const ROUNDS: usize = 200;
        let (network, ways) = (&self.parser.written, self.parser.ways());
        if window.max >= u128::BITS as usize || network.graph.edge_count() > 20_000 {
            return true;
        }
        let wanted = (u128::MAX << window.min) & (u128::MAX >> (u128::BITS as usize - 1 - window.max));
        let mut lengths: Vec<u128> = network.graph.states().map(|state| u128::from(ways.finish(state) == 0)).collect();
        for _ in 0..ROUNDS {
            let before = lengths.clone();
            for state in network.graph.states().chain(network.graph.states().rev()) {
                for edge in network.graph.edges(state) {
                    let (mut first, rest) = (
                        network.callee(edge.symbol).map_or(2, |callee| lengths[network.entry(callee).index()]),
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
    pub(super) fn derive<const RECORD: bool>(
        &self,
        rng: &mut Rng,
        window: Window,
        aim: Option<NodeId>,
        draft: &mut Draft,
    ) -> bool {
        self.outline::<RECORD>(rng, window, aim, draft)
            && (self.parser.derives_exactly() || self.verdict(&draft.text, window) == Some(true))
    }

    /// The same without asking a PEG, which may reject the text.
    pub(super) fn outline<const RECORD: bool>(
        &self,
        rng: &mut Rng,
        window: Window,
        aim: Option<NodeId>,
        draft: &mut Draft,
    ) -> bool {
        match &self.parser.syntax.peg {
            Some(peg) if !peg.stack_nodes.is_empty() => {
                self.propose::<true>(rng, window, aim, draft)
                    && super::stack::replay(&self.parser, peg, draft).is_some()
            }
            _ => self.propose::<RECORD>(rng, window, aim, draft),
        }
    }

    /// `None` for a text to pass over: one that is disputed, or costly to parse and longer than was asked for.
    pub(super) fn verdict(&self, text: &str, window: Window) -> Option<bool> {
        if let Some(peg) = &self.parser.syntax.peg {
            return peg.agreed_verdict(self.parser.start, text);
        }
        let is_asked_for = window.min > 0 && text.chars().count() <= 2 * window.min;
        if is_asked_for { Some(self.parser.accepts(text)) } else { self.parser.accepts_cheaply(text) }
    }

    /// Derives by the context-free rules alone.
    fn propose<const RECORD: bool>(
        &self,
        rng: &mut Rng,
        window: Window,
        aim: Option<NodeId>,
        draft: &mut Draft,
    ) -> bool {
        let Draft { text, trail, record, .. } = draft;
        let Some(lexicon) = &self.program.lexicon else {
            text.clear();
            let mut sink = Characters { text, trail, mood: Mood::choose(rng), length: 0 };
            return self.program.derive::<_, RECORD>(rng, window, aim, &mut sink, record);
        };
        let mut sink = Tokens::new(&self.program, lexicon, rng, std::mem::take(text), trail);
        // A grammar whose tokens fall short of the window is padded afterwards.
        let within = Window { min: window.min.min(self.span().1), ..window };
        let derived = self.program.derive::<_, RECORD>(rng, within, aim, &mut sink, record);
        sink.finish(rng, window.max);
        *text = std::mem::take(&mut sink.pen.text);
        record.token_starts = std::mem::take(&mut sink.starts);
        let short = window.min.saturating_sub(if window.min > 0 { text.chars().count() } else { 0 });
        text.extend(lexicon.separator().chars().cycle().take(short));
        derived && lexicon.gives(text, &sink.word) && (!sink.incomplete || self.parser.accepts_word(&sink.word))
    }
}

impl Draw for Sentences {
    fn attempt(&self, rng: &mut Rng, window: Window, draft: &mut Draft) -> bool {
        self.derive::<false>(rng, window, None, draft) && window.holds(&draft.text)
    }
}
