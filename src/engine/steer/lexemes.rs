//! The texts that steering leaves to the labels of a lexer: the check of a text against them, and its mending.

use std::ops::Range;
use std::sync::Arc;

use super::directive::Fault;
use super::mend::Taste;
use super::slip_site::SlipSite;
use crate::automaton::{CharAutomaton, Label};
use crate::lexer::{CompiledLexer, ModeId, Output};

struct Bound {
    mode: ModeId,
    label: Label,
    /// A minimal DFA, which may be empty.
    texts: Arc<CharAutomaton>,
    /// What a match with another text fails to meet.
    fault: Fault,
}

/// Only few labels have a bound, so a list serves.
#[derive(Default)]
pub(super) struct LexemeBounds(Vec<Bound>);

impl LexemeBounds {
    pub(super) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    fn of(&self, label: Label) -> Option<&Bound> {
        self.0.iter().find(|bound| bound.label == label)
    }

    /// The texts that a label has left so far.
    pub(super) fn texts(&self, lexer: &CompiledLexer, mode: ModeId, label: Label) -> Arc<CharAutomaton> {
        let texts = self.of(label).map(|bound| &bound.texts);
        match texts.or_else(|| lexer.language(mode, label)) {
            Some(texts) => texts.clone(),
            None => Arc::new(CharAutomaton::nothing()),
        }
    }

    pub(super) fn set(&mut self, mode: ModeId, label: Label, texts: CharAutomaton, fault: Fault) {
        self.0.retain(|bound| bound.label != label);
        self.0.push(Bound {
            mode,
            label,
            texts: Arc::new(texts),
            fault,
        });
    }

    /// The lexer that writes only texts within the bounds.
    pub(super) fn apply(&self, lexer: &CompiledLexer) -> CompiledLexer {
        let texts = |bound: &Bound| (bound.mode, bound.label, CharAutomaton::clone(&bound.texts));
        lexer.narrow(self.0.iter().map(texts))
    }

    /// The matches that are out of bounds, in order.
    fn breaches(&self, lexer: Option<&Arc<CompiledLexer>>, text: &str) -> Vec<(Range<usize>, &Bound)> {
        let mut breaches = Vec::new();
        let Some(lexer) = lexer.filter(|_| !self.is_empty()) else {
            return breaches;
        };
        lexer.scan(text, |lexeme| {
            if let Some(bound) = self.of(lexeme.label)
                && !bound.texts.accepts(&text[lexeme.range.clone()])
            {
                breaches.push((lexeme.range, bound));
            }
        });
        breaches
    }

    pub(super) fn fault_in(&self, lexer: Option<&Arc<CompiledLexer>>, text: &str) -> Option<Fault> {
        self.breaches(lexer, text).first().map(|(_, bound)| bound.fault)
    }

    /// Gives each match that is out of bounds another text, where there is one. `lexer` has the bounds applied.
    pub(super) fn mend(&self, lexer: &Arc<CompiledLexer>, text: &mut String, taste: &Taste, site: &mut SlipSite) {
        for (range, bound) in self.breaches(Some(lexer), text).into_iter().rev() {
            let nearest = || {
                let alignment = bound.texts.align(&Vec::from_iter(text[range.clone()].chars()))?;
                Some(String::from_iter(alignment.repaired))
            };
            let within = match taste {
                _ if bound.texts.automaton.is_empty() => None,
                Taste::Simplest => bound.texts.simplest(),
                Taste::Nearest | Taste::Random(_) => nearest(),
            };
            let is_skipped = lexer.effects[bound.label.index()].output == Output::Skip;
            if let Some(new) = within.or_else(|| is_skipped.then(|| lexer.separator().to_owned())) {
                site.follow(text, range.clone(), &new);
                text.replace_range(range, &new);
            }
        }
    }
}
