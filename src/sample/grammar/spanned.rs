//! A sentence with the spans of its nodes: all that a slip needs to know of the text that it starts from.
//!
//! A derivation records one as it writes, and a parse gives one for any accepted text.

use std::ops::Range;

#[cfg(test)]
use crate::grammar::CompiledGrammar;
use crate::grammar::cfg::NodeId;

/// One use of a node, and its bytes.
pub(super) type NodeSpan = (NodeId, Range<usize>);

#[derive(Clone, Debug, Default)]
pub(crate) struct SpannedSentence {
    pub(super) text: String,
    /// The nodes in postorder. A span may begin with the skipped text before its first token.
    pub(super) spans: Vec<NodeSpan>,
    /// The byte where each token starts, in order. It is empty for a grammar without a lexer.
    pub(super) token_starts: Vec<usize>,
}

impl SpannedSentence {
    /// One derivation of `text`, or `None` if it is rejected.
    #[cfg(test)]
    pub(super) fn parse(grammar: &CompiledGrammar, text: &str) -> Option<SpannedSentence> {
        // A PEG rejects some texts that its context-free rules derive.
        if !grammar.accepts(text) {
            return None;
        }
        let parse = grammar.parse(text)?;
        let branches = &parse.derivation.branches;
        // The branches are in preorder. Of those whose descendants end together, the innermost is complete first.
        let mut postorder: Vec<usize> = (0..branches.len()).collect();
        postorder.sort_by_key(|&index| (branches[index].end, std::cmp::Reverse(index)));
        let span_of = |index: usize| (NodeId(branches[index].entry.0), parse.spans[index].clone());
        let mut token_starts = Vec::new();
        if grammar.terminals.lexer().is_some() {
            let tokens = grammar.terminals.read(text).spans(text);
            token_starts.extend(tokens.iter().map(|token| token.start));
        }
        Some(SpannedSentence {
            text: text.to_owned(),
            spans: postorder.into_iter().map(span_of).collect(),
            token_starts,
        })
    }

    /// In a grammar with a lexer, a span without the skipped text before its first token.
    pub(super) fn without_leading_gap(&self, span: Range<usize>) -> Range<usize> {
        let first_token = self.token_starts.partition_point(|&start| start < span.start);
        match self.token_starts.get(first_token) {
            Some(&start) if start < span.end => start..span.end,
            _ => span.end..span.end,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sample::testing::{accepted, statements};
    use crate::sample::{Draft, Rng, Sentences};

    /// The nodes that have text, each with the bytes from its first token to its last.
    fn nodes_with_text(sentence: &SpannedSentence) -> Vec<NodeSpan> {
        let trimmed = sentence
            .spans
            .iter()
            .map(|(node, span)| (*node, sentence.without_leading_gap(span.clone())));
        trimmed.filter(|(_, span)| !span.is_empty()).collect()
    }

    #[test]
    fn parsing_a_sentence_of_an_unambiguous_grammar_finds_the_spans_that_deriving_it_recorded() {
        let grammar = statements();
        let request = accepted();
        let sentences = Sentences::new(&grammar, &request);
        let mut rng = Rng::new(3);
        let mut draft = Draft::default();
        for _ in 0..50 {
            assert!(sentences.derive_spanned(&mut rng, request.length_range.capped(60), None, &mut draft));
            let derived = &draft.sentence;
            let parsed = SpannedSentence::parse(&grammar, &derived.text).unwrap();
            assert_eq!(parsed.token_starts, derived.token_starts, "{:?}", derived.text);
            assert_eq!(nodes_with_text(&parsed), nodes_with_text(derived), "{:?}", derived.text);
        }
    }

    #[test]
    fn a_rejected_text_is_no_sentence() {
        assert!(SpannedSentence::parse(&statements(), "let x = ;").is_none());
    }
}
