//! Accepted strings of a grammar.
//!
//! A derivation by the context-free rules is only a proposal. It counts once the lexer, if there is one, reads it back
//! as the same tokens, and the recogniser has accepted it wherever the rules are not exact.

use std::sync::Arc;

use super::graph::Leaf;
use super::lengths::may_have_length;
use super::plan::{Plan, Purpose};
use super::sink::{CharSink, Sink};
use super::style::Style;
use super::table::{DerivationTable, ENDLESS};
use super::token_sink::{TokenSink, WrittenTokens};
use super::tuning;
use crate::error::Result;
use crate::grammar::cfg::NodeId;
use crate::grammar::{CompiledGrammar, NO_WORD};
use crate::lexer::{CompiledLexer, ModeId};
use crate::limits::Limit;
use crate::request::{LengthRange, Request};
use crate::sample::{Draft, Generator, Rng};

#[derive(Clone)]
pub(crate) struct Sentences {
    pub(super) grammar: Arc<CompiledGrammar>,
    pub(super) table: Arc<DerivationTable>,
}

impl Sentences {
    /// The lengths of the request do not count here, so requests with the same alphabet can share the result.
    pub(crate) fn new(grammar: &Arc<CompiledGrammar>, request: &Request) -> Sentences {
        let table = Arc::new(DerivationTable::new(grammar, request));
        let mut sentences = Sentences {
            grammar: grammar.clone(),
            table,
        };
        let tail = sentences.affordable_tail();
        // The table is not shared yet.
        if let Some(table) = Arc::get_mut(&mut sentences.table) {
            table.tail = tail;
        }
        sentences
    }

    /// Parsing an ambiguous grammar can take cubic time, and each near miss and shrink step is parsed. So sentences
    /// stay short, unless asked for, where a few trials find parsing costly.
    fn affordable_tail(&self) -> usize {
        let shortest = self.shortest();
        if shortest > LengthRange::TAIL {
            return self.table.tail;
        }
        let mut rng = Rng::new(0);
        let mut draft = Draft::default();
        for tail in tuning::COSTLY_TAILS {
            let lengths = LengthRange {
                min: shortest + tuning::TRIAL_MIN_TAILS * tail,
                max: shortest + tuning::TRIAL_MAX_TAILS * tail,
                closed: true,
            };
            for _ in 0..tuning::TRIALS {
                if self.derive::<false>(&mut rng, lengths, None, &mut draft)
                    && self.grammar.accepts_cheaply(&draft.text).is_none()
                {
                    return tail;
                }
            }
        }
        self.table.tail
    }

    /// Fails if a trial sentence of the least length that was asked for passes the `ambiguity` limit. Every near miss of
    /// that length would be parsed, and take as long.
    pub(super) fn check_ambiguity(&self, length_range: LengthRange) -> Result<()> {
        let mut draft = Draft::default();
        if length_range.min > 0
            && self.grammar.derives_exactly()
            && self.grammar.ll1_graph().is_none()
            && self.derive::<false>(&mut Rng::new(0), length_range, None, &mut draft)
        {
            self.grammar.recognizer().try_check(&draft.text).map(drop)?;
        }
        Ok(())
    }

    /// Fails with the reason if no accepted string meets the request.
    pub(crate) fn for_request(self, request: &Request) -> Result<Sentences> {
        if self.shortest() == ENDLESS && request.alphabet.is_some() {
            return Err(request.none());
        }
        if !self.can_be_written() {
            return Err(request.gave_up());
        }
        if !request.length_range.closed {
            request.limits.check(Limit::StringLength, self.shortest())?;
        }
        if !self.may_have_length(request.length_range) {
            return Err(request.none());
        }
        Ok(self)
    }

    /// Whether some sentence has only tokens that a text is known for. A token that nests deeply may have none.
    pub(super) fn can_be_written(&self) -> bool {
        self.grammar.shortest_words().finish(self.grammar.node_network.start()) != NO_WORD
    }

    /// The length of the shortest sentence, or [`ENDLESS`] if the alphabet allows none.
    pub(super) fn shortest(&self) -> usize {
        self.table.node(self.table.root).min
    }

    fn longest(&self) -> usize {
        self.table.node(self.table.root).max
    }

    /// It says no only if that is certain.
    fn may_have_length(&self, length_range: LengthRange) -> bool {
        // A dedent and the last line end count as a character each, but need none. Blank lines can pad any sentence.
        if self.grammar.terminals.lexer_with_layout().is_some() {
            return true;
        }
        if self.shortest() > length_range.max {
            return false;
        }
        let is_long_enough = self.longest() >= length_range.min;
        match &self.table.lexer {
            // Skipped text can pad any sentence.
            Some(lexer) => is_long_enough || !lexer.silent(ModeId::default()).is_empty(),
            None if length_range.min <= self.shortest() => is_long_enough,
            None => is_long_enough && may_have_length(&self.grammar, length_range),
        }
    }

    /// Derives a sentence through `aim`, if it can, and leaves it with its spans in `draft.sentence`. It is accepted if
    /// this succeeds, but may miss the length range.
    pub(super) fn derive_spanned(
        &self,
        rng: &mut Rng,
        length_range: LengthRange,
        aim: Option<NodeId>,
        draft: &mut Draft,
    ) -> bool {
        if !self.derive::<true>(rng, length_range, aim, draft) {
            return false;
        }
        std::mem::swap(&mut draft.text, &mut draft.sentence.text);
        true
    }

    /// Derives an accepted text into `draft.text`. With `RECORD`, its spans go to `draft.sentence`.
    fn derive<const RECORD: bool>(
        &self,
        rng: &mut Rng,
        length_range: LengthRange,
        aim: Option<NodeId>,
        draft: &mut Draft,
    ) -> bool {
        if !self.outline::<RECORD>(rng, length_range, aim, draft) {
            return false;
        }
        self.grammar.derives_exactly() || self.verdict(&draft.text, length_range) == Some(true)
    }

    /// The same without asking the recogniser. For a PEG the rules derive a superset, so it may reject the text.
    pub(super) fn outline<const RECORD: bool>(
        &self,
        rng: &mut Rng,
        length_range: LengthRange,
        aim: Option<NodeId>,
        draft: &mut Draft,
    ) -> bool {
        let purpose = if RECORD { Purpose::Base } else { Purpose::Sample };
        let reachable = self.reachable(length_range);
        let Some(plan) = Plan::choose(
            &self.table,
            rng,
            reachable,
            purpose,
            aim,
            &mut draft.derivation.aim_path,
        ) else {
            return false;
        };
        if !self.grammar.has_back_references() {
            return self.propose::<RECORD>(rng, length_range, plan, draft);
        }
        // The spans tell where the back references go.
        self.propose::<true>(rng, length_range, plan, draft)
            && self
                .grammar
                .fill_back_references(&mut draft.text, &mut draft.sentence.spans)
    }

    /// Whether a text is accepted. It is `None` for a text to pass over: one that is disputed, or one that is costly to
    /// parse and longer than was asked for.
    pub(super) fn verdict(&self, text: &str, length_range: LengthRange) -> Option<bool> {
        let is_asked_for = length_range.min > 0 && text.chars().count() <= tuning::ASKED_FOR_FACTOR * length_range.min;
        self.grammar.verdict_for_sampling(text, is_asked_for)
    }

    /// The lengths that a derivation should have, for a text in `length_range`.
    #[inline(always)]
    fn reachable(&self, length_range: LengthRange) -> LengthRange {
        let Some(lexer) = &self.table.lexer else {
            return length_range;
        };
        // Where the tokens cannot reach the least length, they get as near as they can and skipped text does the rest.
        let mut reachable = LengthRange {
            min: length_range.min.min(self.longest()),
            ..length_range
        };
        // The tokens of the off-side rule may take fewer characters than they count for.
        if lexer.layout.is_some() {
            reachable.max = reachable.max.max(self.shortest());
        }
        reachable
    }

    /// Derives by the context-free rules alone.
    fn propose<const RECORD: bool>(
        &self,
        rng: &mut Rng,
        length_range: LengthRange,
        plan: Plan,
        draft: &mut Draft,
    ) -> bool {
        draft.sentence.token_starts.clear();
        if let Some(lexer) = &self.table.lexer {
            return self.propose_tokens::<RECORD>(lexer, rng, length_range, plan, draft);
        }
        let Draft {
            text,
            trail,
            sentence,
            derivation,
            ..
        } = draft;
        let mut sink = CharSink::new(rng, plan.style, text, trail);
        self.table
            .derive::<_, RECORD>(rng, plan, length_range.max, &mut sink, &mut sentence.spans, derivation)
    }

    fn propose_tokens<const RECORD: bool>(
        &self,
        lexer: &CompiledLexer,
        rng: &mut Rng,
        length_range: LengthRange,
        plan: Plan,
        draft: &mut Draft,
    ) -> bool {
        let Draft {
            text,
            trail,
            sentence,
            derivation,
            ..
        } = draft;
        let mut sink = TokenSink::new(
            &self.table,
            lexer,
            rng,
            plan.style,
            std::mem::take(text),
            trail,
            &mut sentence.token_starts,
        );
        let max_length = self.reachable(length_range).max;
        let is_derived =
            self.table
                .derive::<_, RECORD>(rng, plan, max_length, &mut sink, &mut sentence.spans, derivation);
        let written = sink.finish(rng, length_range.max);
        // Recorded spans would reach beyond a text that is cut short.
        self.finish_text(lexer, rng, written, !RECORD, length_range, text) && is_derived
    }

    /// Writes the terminals of the draft's walk. Says whether the text is as much a sentence as they are.
    pub(super) fn write_word(
        &self,
        rng: &mut Rng,
        style: Style,
        leaves: &[Leaf],
        length_range: LengthRange,
        draft: &mut Draft,
    ) -> bool {
        let Draft {
            text,
            trail,
            sentence,
            walk,
            ..
        } = draft;
        let word = walk.word.iter().map(|symbol| &leaves[symbol.index()]);
        let write_to = |sink: &mut dyn Sink, rng: &mut Rng| {
            let mut reserved: usize = word.clone().map(|leaf| leaf.min).sum();
            word.clone().all(|leaf| {
                reserved -= leaf.min;
                let budget = leaf.min + usize::from(*rng.pick(&tuning::ALLOWANCES));
                sink.write(
                    rng,
                    &leaf.op,
                    leaf.min,
                    budget,
                    length_range.max.saturating_sub(reserved),
                )
            })
        };
        let Some(lexer) = &self.table.lexer else {
            return write_to(&mut CharSink::new(rng, style, text, trail), rng);
        };
        sentence.token_starts.clear();
        let buffer = std::mem::take(text);
        let mut sink = TokenSink::new(
            &self.table,
            lexer,
            rng,
            style,
            buffer,
            trail,
            &mut sentence.token_starts,
        );
        let is_written = write_to(&mut sink, rng);
        let written = sink.finish(rng, length_range.max);
        // A walk is short, and skipped text is no way to make it long.
        let unpadded = LengthRange { min: 0, ..length_range };
        self.finish_text(lexer, rng, written, true, unpadded, text) && is_written
    }

    /// Moves the written text to `text`, and says whether it reads back as a sentence.
    #[inline(always)]
    fn finish_text(
        &self,
        lexer: &CompiledLexer,
        rng: &mut Rng,
        written: WrittenTokens,
        may_cut: bool,
        length_range: LengthRange,
        text: &mut String,
    ) -> bool {
        *text = written.text;
        if may_cut
            && lexer.layout.as_ref().is_some_and(|layout| layout.ends_last_line)
            && rng.percent(tuning::OPEN_LAST_LINE_PERCENT)
        {
            text.truncate(text.trim_end_matches(['\r', '\n']).len());
        }
        if length_range.min > 0 {
            let missing = length_range.min.saturating_sub(text.chars().count());
            text.extend(lexer.separator().chars().cycle().take(missing));
        }
        lexer.gives(text, &written.word) && (written.is_complete || self.grammar.accepts_word(&written.word))
    }
}

impl Generator for Sentences {
    fn attempt(&self, rng: &mut Rng, length_range: LengthRange, draft: &mut Draft) -> bool {
        self.derive::<false>(rng, length_range, None, draft) && length_range.holds(&draft.text)
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;
    use crate::sample::testing::{LISTS, accepted, ebnf, statements, texts_up_to};

    #[test]
    fn derivations_give_exactly_the_short_texts_that_the_recogniser_accepts() {
        let lengths = LengthRange {
            min: 0,
            max: 5,
            closed: true,
        };
        for rules in [
            "s ::= ('a' s 'b')*",
            "s ::= s s | 'a' | 'bb'",
            "s ::= t 'b' t\nt ::= 'a'? 'b'?",
        ] {
            let grammar = ebnf(rules);
            let sentences = Sentences::new(&grammar, &accepted());
            let mut rng = Rng::new(1);
            let mut draft = Draft::default();
            let mut drawn = BTreeSet::new();
            for _ in 0..3000 {
                assert!(sentences.derive::<false>(&mut rng, lengths, None, &mut draft));
                drawn.insert(draft.text.clone());
            }
            let expected: BTreeSet<String> = texts_up_to("ab", 5)
                .into_iter()
                .filter(|text| grammar.accepts(text))
                .collect();
            assert_eq!(drawn, expected, "{rules}");
        }
    }

    #[test]
    fn a_derivation_ends_though_its_loops_can_write_nothing() {
        let request = accepted();
        let grammar = ebnf("s ::= t* 'b'\nt ::= t t t | 'a'? t?");
        let table = Arc::new(DerivationTable::new(&grammar, &request));
        let sentences = Sentences { grammar, table };
        let mut rng = Rng::new(5);
        let mut draft = Draft::default();
        for _ in 0..100 {
            assert!(sentences.derive::<false>(&mut rng, request.length_range.capped(30), None, &mut draft));
            assert_eq!(draft.text.trim_start_matches('a'), "b");
        }
    }

    #[test]
    fn a_derivation_passes_through_its_aim() {
        let request = accepted();
        for grammar in [ebnf(LISTS), statements()] {
            let sentences = Sentences::new(&grammar, &request);
            let mut rng = Rng::new(2);
            let mut draft = Draft::default();
            assert!(!sentences.table.aims.is_empty());
            for &aim in &sentences.table.aims {
                assert!(sentences.derive_spanned(&mut rng, request.length_range, Some(aim), &mut draft));
                assert!(grammar.accepts(&draft.sentence.text));
                assert!(draft.sentence.spans.iter().any(|(node, _)| *node == aim), "{aim:?}");
            }
        }
    }
}
