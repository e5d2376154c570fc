//! How a PEG reads an accepted text, as a derivation in its outline.
//!
//! The outline may derive a text in many ways, of which the PEG takes one. A run lists the steps that it keeps, and
//! Earley's algorithm then finds the derivation whose nodes have just the spans of their steps.

use std::ops::Range;

use crate::automaton::Symbol;
use crate::grammar::CompiledGrammar;
use crate::grammar::cfg::NodeId;
use crate::grammar::network::EntryId;
use crate::grammar::recognize::budget::Budget;
use crate::grammar::recognize::derivation::Derivation;
use crate::grammar::recognize::earley::{CallId, Chart, ItemId, Veto};
use crate::grammar::syntax::peg::Step;

/// The steps that make up the PEG's own parse of a text. Those in predicates and in failed attempts are left out.
pub(crate) struct Reading {
    /// By the number of characters before them, the steps that begin there, each with that number at its end.
    steps: Vec<Vec<(Step, usize)>>,
}

impl Reading {
    /// The spans of `steps` are in bytes.
    pub(super) fn new(text: &str, steps: Vec<(Step, Range<usize>)>) -> Reading {
        let length = text.chars().count();
        let mut chars_before = vec![length; text.len() + 1];
        for (count, (at, _)) in text.char_indices().enumerate() {
            chars_before[at] = count;
        }
        let mut by_start = vec![Vec::new(); length + 1];
        for (step, span) in steps {
            by_start[chars_before[span.start]].push((step, chars_before[span.end]));
        }
        Reading { steps: by_start }
    }

    /// Whether a step begins after so many characters.
    pub(crate) fn begins(&self, step: Step, start: usize) -> bool {
        self.has(step, start, None)
    }

    fn has(&self, step: Step, start: usize, end: Option<usize>) -> bool {
        let steps = self.steps[start].as_slice();
        // Users run this unoptimised for every item of a chart, where iterators and a derived `==` are slow.
        let mut left = steps.len();
        while left > 0 {
            left -= 1;
            let (own, own_end) = steps[left];
            let is_same = match (own, step) {
                (Step::Op(own), Step::Op(op)) | (Step::SkipBefore(own), Step::SkipBefore(op)) => own.0 == op.0,
                _ => false,
            };
            if is_same && end.is_none_or(|end| end == own_end) {
                return true;
            }
        }
        false
    }

    /// `word` is the text that was read, with a terminal for each character.
    pub(in crate::grammar) fn derivation(&self, grammar: &CompiledGrammar, word: &[Symbol]) -> Option<Derivation> {
        let network = &grammar.node_network;
        let veto = OwnSpans { grammar, reading: self };
        Derivation::by_chart(
            Chart::tracing(network, network.root, Some(&veto)),
            word,
            Budget::UNLIMITED,
        )
    }
}

/// Lets a node that stands for a step have only the spans of that step.
struct OwnSpans<'a> {
    grammar: &'a CompiledGrammar,
    reading: &'a Reading,
}

impl OwnSpans<'_> {
    #[inline(always)]
    fn step_of(&self, entry: EntryId) -> Option<Step> {
        self.grammar.step_of(NodeId(entry.0))
    }
}

impl Veto for OwnSpans<'_> {
    fn lets_begin(&self, entry: EntryId, position: usize) -> bool {
        match self.step_of(entry) {
            Some(step) => self.reading.begins(step, position),
            None => true,
        }
    }

    fn watches(&self, entry: EntryId) -> bool {
        self.step_of(entry).is_some()
    }

    fn allows(&self, chart: &Chart, call: CallId, _last: ItemId) -> bool {
        let call = chart.call(call);
        match self.step_of(call.entry) {
            Some(step) => self.reading.has(step, call.origin as usize, Some(chart.position())),
            None => true,
        }
    }
}
