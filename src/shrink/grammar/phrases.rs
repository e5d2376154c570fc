//! The simplest texts of a grammar's parts, within the alphabet asked for, for tree passes to put into a sentence.
//!
//! Nothing here depends on the text being shrunk, so it is built once and serves every step.

use std::sync::Arc;

use once_cell::sync::OnceCell;

use crate::automaton::{Alphabet, Automaton, CharAutomaton, CharSet, StateId, Symbol};
use crate::grammar::cfg::NodeId;
use crate::grammar::{CompiledGrammar, ShortestWords, Terminals};
use crate::shrink::Text;
use crate::util::SharedSort;

/// How many short sentences are listed. A slip is made again at every place of each.
const MOST_SENTENCES: usize = 32;

/// How many nodes are asked for theirs. Many nodes share one sentence, so a large grammar could be slow to give enough.
const MOST_NODES: usize = 2000;

pub(super) struct Phrases {
    pub(super) grammar: Arc<CompiledGrammar>,
    /// The alphabet asked for, if one was.
    alphabet: Option<CharSet>,
    shortest_within_alphabet: OnceCell<ShortestWords>,
    /// By node, for those that are sets of words.
    machines: Vec<OnceCell<Arc<CharAutomaton>>>,
}

impl Phrases {
    pub(super) fn new(grammar: &Arc<CompiledGrammar>, alphabet: Option<CharSet>) -> Phrases {
        Phrases {
            grammar: grammar.clone(),
            alphabet,
            shortest_within_alphabet: OnceCell::new(),
            machines: vec![OnceCell::new(); grammar.cfg.nodes.len()],
        }
    }

    /// The automaton of a node that is a set of `words` over `classes`.
    pub(super) fn machine(&self, node: NodeId, classes: &Alphabet, words: &Automaton) -> &Arc<CharAutomaton> {
        self.machines[node.index()].get_or_init(|| {
            let allowed = self.alphabet.as_ref().unwrap_or(classes.universe());
            Arc::new(CharAutomaton::new(classes.clone(), words.clone()).restrict(allowed))
        })
    }

    pub(super) fn shortest_words(&self) -> &ShortestWords {
        match &self.alphabet {
            Some(chars) => self
                .shortest_within_alphabet
                .get_or_init(|| self.grammar.shortest_words_within(chars)),
            None => self.grammar.shortest_words(),
        }
    }

    /// The simplest text of a word, which may be only a part of a sentence.
    fn spell(&self, word: &[Symbol]) -> Option<Text> {
        let terminals = &self.grammar.terminals;
        if let Terminals::Chars(classes) = terminals
            && let Some(allowed) = &self.alphabet
        {
            return word
                .iter()
                .map(|&symbol| classes.class(symbol).intersection(allowed).simplest())
                .collect();
        }
        let text = terminals.spell_unclosed(word).or_else(|| terminals.spell_apart(word))?;
        Some(text.chars().collect())
    }

    /// The simplest text of a node, if it is no longer than `longest`.
    pub(super) fn simplest(&self, node: NodeId, longest: usize) -> Option<Text> {
        self.spell(&self.simplest_word(node, longest)?)
    }

    /// The word of that text.
    pub(super) fn simplest_word(&self, node: NodeId, longest: usize) -> Option<Vec<Symbol>> {
        let entry = self.grammar.entry(node);
        if self.shortest_words().finish(entry) > longest {
            return None;
        }
        let mut word = Vec::new();
        self.shortest_words()
            .push_finish(&self.grammar.node_network, entry, &mut word);
        Some(word)
    }

    /// The shortest sentence through `entry`, with the simplest word of that entry there `times` over.
    fn word_through(&self, entry: StateId, times: usize) -> Vec<Symbol> {
        let network = &self.grammar.node_network;
        let (before, after) = self.shortest_words().around(network, entry);
        let mut own = Vec::new();
        self.shortest_words().push_finish(network, entry, &mut own);
        [before, own.repeat(times), after].concat()
    }

    /// The simplest sentence with `turns` of a loop's `item` in a row, if it is no longer than `longest`.
    pub(super) fn simplest_list(&self, item: NodeId, turns: usize, longest: usize) -> Option<Text> {
        let entry = self.grammar.entry(item);
        let more_turns = self.shortest_words().finish(entry).saturating_mul(turns - 1);
        if self.shortest_words().through(entry).saturating_add(more_turns) > longest {
            return None;
        }
        self.spell(&self.word_through(entry, turns))
    }

    /// The shortest sentences through the nodes, as far as they are few and no longer than `longest`.
    pub(super) fn short_sentences(&self, longest: usize) -> Vec<Text> {
        let shortest = self.shortest_words();
        let mut entries = self.grammar.node_network.entries.to_vec();
        entries.retain(|&entry| shortest.through(entry) <= longest);
        entries.order_by_key(|&entry| shortest.through(entry));
        let mut words = Vec::new();
        for entry in entries.into_iter().take(MOST_NODES) {
            let word = self.word_through(entry, 1);
            if !words.contains(&word) {
                words.push(word);
            }
            if words.len() == MOST_SENTENCES {
                break;
            }
        }
        words.iter().filter_map(|word| self.spell(word)).collect()
    }

    /// `middle` between the simplest texts of two words.
    pub(super) fn wrap(&self, before: &[Symbol], middle: &[char], after: &[Symbol]) -> Option<Text> {
        Some(self.join(&self.spell(before)?, middle, &self.spell(after)?))
    }

    /// `middle` between two texts, apart from them only where tokens would merge.
    pub(super) fn join(&self, before: &[char], middle: &[char], after: &[char]) -> Text {
        let terminals = &self.grammar.terminals;
        let gap: Text = terminals
            .lexer()
            .map_or("", |lexer| lexer.separator())
            .chars()
            .collect();
        if gap.is_empty() {
            return [before, middle, after].concat();
        }
        let with_gaps = |left: &[char], right: &[char]| [before, left, middle, right, after].concat();
        let tokens = |text: &Text| terminals.read(&String::from_iter(text)).word;
        let apart = with_gaps(&gap, &gap);
        let meant = tokens(&apart);
        let closer = [with_gaps(&[], &[]), with_gaps(&gap, &[]), with_gaps(&[], &gap)];
        closer.into_iter().find(|text| tokens(text) == meant).unwrap_or(apart)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sample::testing::{LISTS, ebnf, statements};

    #[test]
    fn a_gap_goes_only_where_tokens_would_merge() {
        let phrases = Phrases::new(&statements(), None);
        let joined = |parts: [&str; 3]| {
            let [before, middle, after] = parts.map(|part| Text::from_iter(part.chars()));
            String::from_iter(phrases.join(&before, &middle, &after))
        };
        assert_eq!(joined(["let", "x", "=0;"]), "let x=0;");
        assert_eq!(joined(["let a=", "x", ";"]), "let a=x;");
        assert_eq!(joined(["1", "2", "3"]), "1 2 3");
    }

    #[test]
    fn short_sentences_are_accepted_and_keep_to_the_alphabet() {
        let grammar = ebnf(LISTS);
        let phrases = Phrases::new(&grammar, Some(CharSet::range('5', 'm')));
        let sentences: Vec<String> = phrases.short_sentences(10).iter().map(String::from_iter).collect();
        assert_eq!(sentences, ["5", "[]", "[5]"]);
        assert!(sentences.iter().all(|text| grammar.accepts(text)));
    }
}
