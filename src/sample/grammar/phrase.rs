//! A derived sentence with the tree that it was derived by.
//!
//! That takes no parse, and in an ambiguous grammar it is the tree that was meant.

use super::sentences::Sentences;
use super::spanned::SpannedSentence;
use crate::grammar::cfg::NodeId;
use crate::grammar::{CompiledGrammar, Match, Phrase, View};
use crate::request::LengthRange;
use crate::sample::{Draft, Rng};

impl Sentences {
    /// An accepted sentence, which passes through `aim` if the lengths and the weights allow.
    pub(crate) fn derive_phrase(
        &self,
        rng: &mut Rng,
        length_range: LengthRange,
        aim: Option<NodeId>,
        draft: &mut Draft,
    ) -> Option<Phrase> {
        if !self.derive_spanned(rng, length_range, aim, draft) {
            return None;
        }
        let grammar = &self.grammar;
        let text = draft.sentence.text.clone();
        // A PEG may read a text in another way than it was derived.
        let matches = if grammar.derives_exactly() {
            matches_of(grammar, &draft.sentence)
        } else {
            grammar.sentence_tree(&text, None)?.matches
        };
        (!matches.is_empty()).then_some(Phrase { text, matches })
    }
}

/// For each span, how many of those right before it lie below it.
fn descendant_counts(grammar: &CompiledGrammar, sentence: &SpannedSentence) -> Vec<usize> {
    let mut counts: Vec<usize> = Vec::with_capacity(sentence.spans.len());
    for (index, (node, span)) in sentence.spans.iter().enumerate() {
        let mut first = index;
        while let Some(last) = first.checked_sub(1) {
            let (other, other_span) = &sentence.spans[last];
            // An empty span at the start may be that of an earlier sibling.
            let is_inside = other_span.start >= span.start;
            if !is_inside || (other_span.end == span.start && !grammar.cfg.children(*node).contains(other)) {
                break;
            }
            first = last - counts[last];
        }
        counts.push(index - first);
    }
    counts
}

/// The uses of rules in preorder, from the spans of all nodes in postorder.
fn matches_of(grammar: &CompiledGrammar, sentence: &SpannedSentence) -> Vec<Match> {
    enum Visit {
        Enter { span: usize, earliest: usize },
        Leave { found: usize },
    }
    let counts = descendant_counts(grammar, sentence);
    let root = counts.len().checked_sub(1);
    let mut pending = Vec::from_iter(root.map(|span| Visit::Enter { span, earliest: 0 }));
    let mut matches: Vec<Match> = Vec::new();
    while let Some(visit) = pending.pop() {
        let (index, earliest) = match visit {
            Visit::Leave { found } => {
                matches[found].end = matches.len();
                continue;
            }
            Visit::Enter { span, earliest } => (span, earliest),
        };
        let (node, mut span) = sentence.spans[index].clone();
        if grammar.terminals.lexer().is_some() {
            span = sentence.without_leading_gap(span);
        }
        // An empty node before its parent's first token would lie in the skipped text.
        span = span.start.max(earliest)..span.end.max(earliest);
        let earliest = span.start;
        if let Some(rule) = grammar.name_of(node) {
            pending.push(Visit::Leave { found: matches.len() });
            matches.push(Match {
                rule,
                span,
                end: 0,
                view: View::Shown,
            });
        }
        // The children come last first, so they are visited in order.
        let mut after_child = index;
        while after_child > index - counts[index] {
            let child = after_child - 1;
            pending.push(Visit::Enter { span: child, earliest });
            after_child = child - counts[child];
        }
    }
    matches
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sample::testing::{LISTS, accepted, ebnf, statements};

    #[test]
    fn the_tree_of_a_derivation_is_that_of_the_parse_in_an_unambiguous_grammar() {
        let with_empty_rules = ebnf("s ::= a b '(' s? ')' a\na ::= 'x'?\nb ::= c c\nc ::= ''");
        for grammar in [ebnf(LISTS), statements(), with_empty_rules] {
            let request = accepted();
            let sentences = Sentences::new(&grammar, &request);
            let mut rng = Rng::new(6);
            let mut draft = Draft::default();
            for _ in 0..50 {
                let derived = sentences.derive_phrase(&mut rng, request.length_range.capped(60), None, &mut draft);
                let Phrase { text, matches } = derived.unwrap();
                let parsed = grammar.sentence_tree(&text, None).unwrap();
                let outline = |found: &Match| (found.rule, found.end, &text[found.span.clone()]);
                assert!(
                    matches.iter().map(outline).eq(parsed.matches.iter().map(outline)),
                    "{text:?}"
                );
            }
        }
    }
}
