//! The derivation of a text, laid out for the passes that follow it.
//!
//! A rejected text borrows the derivation of its repair, with the spans moved to fit, so it shrinks around its error.
//! If it has no repair, its tree has no branches. A branch is named by its index in the derivation's preorder, and all
//! spans count characters of the text.

use std::ops::Range;
use std::sync::Arc;

use once_cell::sync::OnceCell;

use super::lines::Lines;
use super::loops::loops;
use super::phrases::Phrases;
use super::reenact::reenact;
use crate::automaton::CharSet;
use crate::grammar::cfg::{Form, NodeId};
use crate::grammar::{CompiledGrammar, Derivation, Terminals};
use crate::shrink::automaton::leaves::Leaves;
use crate::shrink::{Pass, Proposals, ShrinkDomain, Structure, Text, shared_ends};

/// What parsing costs for each character, in steps of a DFA. It is a rough figure, which scales the driver's budget.
const PARSING_COST: usize = 40;

/// The longest text whose slip is made again elsewhere. Other passes first bring a text down to it.
const LONGEST_REENACTED: usize = 64;

/// How many of the simplest classes offer a character for one position. Each may cost a parse.
const ALTERNATIVE_CLASSES: usize = 16;

/// Steers by derivations, and asks the grammar's recogniser for the verdict.
#[derive(Clone)]
pub(crate) struct GrammarDomain {
    phrases: Arc<Phrases>,
}

impl GrammarDomain {
    pub(crate) fn new(grammar: &Arc<CompiledGrammar>, alphabet: Option<CharSet>) -> GrammarDomain {
        GrammarDomain {
            phrases: Arc::new(Phrases::new(grammar, alphabet)),
        }
    }
}

impl ShrinkDomain for GrammarDomain {
    fn accepts(&self, text: &str) -> bool {
        self.phrases.grammar.accepts(text)
    }

    fn is_disputed(&self, text: &str) -> bool {
        self.phrases.grammar.is_disputed(text)
    }

    fn structure(&self, text: &[char]) -> Arc<dyn Structure> {
        Arc::new(Tree::new(&self.phrases, text))
    }

    fn cost(&self) -> usize {
        PARSING_COST
    }
}

/// The sentence that stands for a text: the text itself, or else its repair.
#[derive(Default)]
struct NearestSentence {
    text: String,
    derivation: Derivation,
    /// By branch, in bytes.
    spans: Vec<Range<usize>>,
}

impl NearestSentence {
    fn find(grammar: &CompiledGrammar, mut text: String) -> Option<NearestSentence> {
        let parse = match grammar.parse(&text) {
            Some(parse) => parse,
            None => {
                text = grammar.repair(&text)?;
                grammar.parse(&text)?
            }
        };
        Some(NearestSentence {
            text,
            derivation: parse.derivation,
            spans: parse.spans,
        })
    }
}

/// Moves spans from bytes of the nearest sentence to characters of the text.
struct SpanMap {
    /// The byte where each character of the sentence starts.
    char_starts: Vec<usize>,
    text_length: usize,
    /// The part of the text that the sentence does not share.
    error: Range<usize>,
}

impl SpanMap {
    fn span(&self, bytes: &Range<usize>) -> Range<usize> {
        self.position(bytes.start)..self.position(bytes.end)
    }

    /// All that differs goes to the branch in which the difference starts.
    fn position(&self, byte: usize) -> usize {
        let index = self.char_starts.partition_point(|&start| start < byte);
        if index <= self.error.start {
            return index;
        }
        let from_end = self.char_starts.len() - index;
        self.text_length.saturating_sub(from_end).max(self.error.end)
    }
}

/// The tree of one text. Its methods must be given that same text.
pub(super) struct Tree {
    pub(super) phrases: Arc<Phrases>,
    pub(super) derivation: Derivation,
    /// By branch.
    pub(super) spans: Vec<Range<usize>>,
    /// By branch, the next one with another span. A chain of rules that only call the next is passed at once.
    next_with_other_span: Vec<usize>,
    /// The branches that a pass may replace, in preorder: the calls, choices, repetitions, tokens and sets of words
    /// that have text.
    joints: Vec<usize>,
    /// The turns of each repetition that has text.
    pub(super) lists: Vec<Vec<usize>>,
    pub(super) leaves: Leaves,
    /// The tokens of an accepted text, under the off-side rule.
    pub(super) lines: Option<Lines>,
    loops: OnceCell<Vec<Range<usize>>>,
    /// The text if it is accepted, and otherwise its repair.
    repaired: Text,
    /// The part of the text that the repair changes.
    pub(super) error: Range<usize>,
}

impl Tree {
    fn new(phrases: &Arc<Phrases>, text: &[char]) -> Tree {
        let sentence = NearestSentence::find(&phrases.grammar, String::from_iter(text)).unwrap_or_default();
        let (char_starts, repaired): (Vec<usize>, Text) = sentence.text.char_indices().unzip();
        let (head, tail) = shared_ends(text, &repaired);
        let map = SpanMap {
            char_starts,
            text_length: text.len(),
            error: head..text.len() - tail,
        };
        let mut spans: Vec<Range<usize>> = sentence.spans.iter().map(|bytes| map.span(bytes)).collect();
        // The root also takes the skipped text, or the error, at either end.
        if let Some(root) = spans.first_mut() {
            *root = 0..text.len();
        }
        let mut tree = Tree {
            phrases: phrases.clone(),
            derivation: sentence.derivation,
            next_with_other_span: next_with_other_span(&spans),
            spans,
            joints: Vec::new(),
            lists: Vec::new(),
            leaves: Leaves::default(),
            lines: Lines::of(&phrases.grammar.terminals, &sentence.text).filter(|_| repaired == text),
            loops: OnceCell::new(),
            repaired,
            error: map.error.clone(),
        };
        tree.index_branches(phrases);
        tree.add_token_leaves(&sentence.text, &map);
        tree
    }

    /// Finds the joints, the lists, and the leaves of a grammar over characters.
    fn index_branches(&mut self, phrases: &Phrases) {
        let grammar = &phrases.grammar;
        for (branch, span) in self.spans.iter().enumerate() {
            if span.is_empty() {
                continue;
            }
            let node = self.node(branch);
            match (grammar.cfg.form(node), &grammar.terminals) {
                (Form::Repeat { .. }, _) => self.lists.push(self.derivation.children(branch).collect()),
                (Form::Words(words), Terminals::Chars(classes)) => {
                    self.leaves.push(span.clone(), phrases.machine(node, classes, words));
                }
                (Form::Choice(_) | Form::Call(_), _) | (Form::Terminal(_), Terminals::Tokens(_)) => {}
                _ => continue,
            }
            self.joints.push(branch);
        }
    }

    /// In a grammar with a lexer, each match is a leaf, whether it is a token or skipped.
    fn add_token_leaves(&mut self, sentence: &str, map: &SpanMap) {
        let Some(lexer) = self.phrases.grammar.terminals.lexer() else {
            return;
        };
        lexer.scan(sentence, |piece| {
            let span = map.span(&piece.range);
            if !span.is_empty()
                && let Some(machine) = lexer.language(piece.mode, piece.label)
            {
                self.leaves.push(span, machine);
            }
        });
    }

    pub(super) fn node(&self, branch: usize) -> NodeId {
        NodeId(self.derivation.branches[branch].entry.0)
    }

    /// The range of a branch in the word of the sentence.
    pub(super) fn terminals(&self, branch: usize) -> &Range<usize> {
        &self.derivation.branches[branch].span
    }

    pub(super) fn form(&self, branch: usize) -> &Form {
        self.phrases.grammar.cfg.form(self.node(branch))
    }

    /// What a branch is an instance of: its rule's body, wherever that is called from, or else its own node. Branches
    /// of one kind can stand in for each other.
    pub(super) fn kind(&self, branch: usize) -> NodeId {
        match self.form(branch) {
            Form::Call(rule) => self.phrases.grammar.cfg.rule(*rule).body,
            _ => self.node(branch),
        }
    }

    /// The descendants that have less text than the branch, in preorder.
    pub(super) fn shorter_descendants(&self, branch: usize) -> impl Iterator<Item = usize> + '_ {
        let descendants = self.next_with_other_span[branch]..self.derivation.branches[branch].end;
        descendants.filter(move |&inner| self.spans[inner].len() < self.spans[branch].len())
    }
}

fn next_with_other_span(spans: &[Range<usize>]) -> Vec<usize> {
    let mut next: Vec<usize> = (1..=spans.len()).collect();
    for branch in (1..spans.len()).rev() {
        if spans[branch - 1] == spans[branch] {
            next[branch - 1] = next[branch];
        }
    }
    next
}

impl Structure for Tree {
    fn propose(&self, pass: Pass, text: &[char], place: usize) -> Proposals {
        let grammar = &self.phrases.grammar;
        match pass {
            Pass::Hoist => Some(self.hoist(text, *self.joints.get(place)?)),
            Pass::OtherAlternative => Some(self.switch(text, *self.joints.get(place)?)),
            Pass::Drop(size) => self.drop_turns(text, size, place),
            Pass::Rejoin => {
                let stretch = self.loops.get_or_init(|| loops(grammar, text)).get(place)?;
                Some(self.replace(text, stretch, &[]))
            }
            Pass::Reenact if place == 0 && self.repaired != text && text.len() <= LONGEST_REENACTED => {
                let sentences = self.phrases.short_sentences(self.repaired.len());
                Some(reenact(text, &self.repaired, &sentences))
            }
            Pass::Flatten(size) if matches!(grammar.terminals, Terminals::Chars(_)) => self.flatten(text, size, place),
            _ => self.leaves.propose(pass, text, place),
        }
    }

    fn alternatives(&self, text: &[char], index: usize) -> Vec<char> {
        let mut chars = self.leaves.alternatives(text, index);
        if let Terminals::Chars(classes) = &self.phrases.grammar.terminals {
            let simplest = classes.symbols().take(ALTERNATIVE_CLASSES);
            let own = classes.symbol(text[index]);
            chars.extend(simplest.chain(own).map(|symbol| classes.simplest(symbol)));
        }
        chars
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sample::testing::{LISTS, ebnf, statements};

    /// All that a pass proposes, at any place.
    fn proposed(grammar: &Arc<CompiledGrammar>, pass: Pass, text: &str) -> Vec<String> {
        let text: Text = text.chars().collect();
        let tree = GrammarDomain::new(grammar, None).structure(&text);
        let by_place = (0..).map_while(|place| tree.propose(pass, &text, place));
        by_place.flatten().map(String::from_iter).collect()
    }

    #[test]
    fn what_switching_and_flattening_make_of_a_sentence_is_a_sentence() {
        for (grammar, text) in [
            (ebnf(LISTS), "[12,[null,[]],7,8,9]"),
            (statements(), "let x = ((y)); let ab = 45;"),
        ] {
            for pass in [Pass::OtherAlternative, Pass::Flatten(4)] {
                let proposals = proposed(&grammar, pass, text);
                assert!(!proposals.is_empty(), "{pass:?}");
                for proposal in proposals {
                    assert!(grammar.accepts(&proposal), "{pass:?} made {proposal} of {text}");
                }
            }
        }
    }

    #[test]
    fn a_rejected_text_shrinks_around_its_error() {
        let grammar = ebnf(LISTS);
        assert!(proposed(&grammar, Pass::Hoist, "[1,[nXll],2]").contains(&"nXll".to_owned()));
        assert!(proposed(&grammar, Pass::Drop(1), "[1,[nXll],2]").contains(&"[1,[nXll]]".to_owned()));
    }
}
