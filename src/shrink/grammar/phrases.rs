//! The simplest texts of a grammar's parts, within the alphabet asked for, for tree passes to put into a sentence.

use std::sync::Arc;

use once_cell::sync::OnceCell;

use crate::automaton::{Alphabet, Automaton, CharAutomaton, CharSet, Symbol};
use crate::grammar::cfg::NodeId;
use crate::grammar::{CompiledGrammar, ShortestWords, Terminals};
use crate::shrink::Text;

pub(crate) struct Phrases {
    pub(crate) grammar: Arc<CompiledGrammar>,
    /// The alphabet asked for, and the ways within it.
    within: Option<(CharSet, OnceCell<ShortestWords>)>,
    /// By node, for those that are sets of words.
    machines: Vec<OnceCell<Arc<CharAutomaton>>>,
}

impl Phrases {
    pub(crate) fn new(grammar: &Arc<CompiledGrammar>, alphabet: Option<CharSet>) -> Phrases {
        let machines = vec![OnceCell::new(); grammar.cfg.nodes.len()];
        Phrases {
            grammar: grammar.clone(),
            within: alphabet.map(|chars| (chars, OnceCell::new())),
            machines,
        }
    }

    /// The machine of a node that is a set of words over `alphabet`.
    pub(crate) fn machine(&self, node: NodeId, alphabet: &Alphabet, words: &Automaton) -> &Arc<CharAutomaton> {
        let chars = self.within.as_ref().map_or(alphabet.universe(), |within| &within.0);
        self.machines[node.index()]
            .get_or_init(|| Arc::new(CharAutomaton::new(alphabet.clone(), words.clone()).restrict(chars)))
    }

    pub(crate) fn shortest_words(&self) -> &ShortestWords {
        self.within.as_ref().map_or_else(
            || self.grammar.shortest_words(),
            |(chars, ways)| ways.get_or_init(|| self.grammar.shortest_words_within(chars)),
        )
    }

    pub(crate) fn spell(&self, word: &[Symbol]) -> Option<Text> {
        match (&self.grammar.terminals, &self.within) {
            (Terminals::Chars(alphabet), Some((chars, _))) => word
                .iter()
                .map(|&symbol| alphabet.class(symbol).intersection(chars).simplest())
                .collect(),
            (terminals, _) => terminals
                .spell(word)
                .or_else(|| terminals.spell_apart(word))
                .map(|text| text.chars().collect()),
        }
    }

    /// The simplest text of a node, if it is no longer than `longest`.
    pub(crate) fn simplest(&self, node: NodeId, longest: usize) -> Option<Text> {
        let (entry, mut word) = (self.grammar.entry(node), Vec::new());
        (self.shortest_words().finish(entry) <= longest).then(|| {
            self.shortest_words()
                .push_finish(&self.grammar.node_network, entry, &mut word)
        })?;
        self.spell(&word)
    }

    /// The shortest sentences through the nodes, as far as they are few and no longer than `longest`.
    pub(crate) fn short_sentences(&self, longest: usize) -> Vec<Text> {
        const SENTENCES: usize = 32;
        const NODES: usize = 2000;
        let (grammar, ways, mut words) = (&*self.grammar, self.shortest_words(), Vec::new());
        let mut entries: Vec<_> = grammar
            .node_network
            .entries
            .iter()
            .copied()
            .filter(|&entry| ways.through(entry) <= longest)
            .collect();
        entries.sort_by_key(|&entry| ways.through(entry));
        for entry in entries.into_iter().take(NODES) {
            let (mut word, after) = ways.around(&grammar.node_network, entry);
            ways.push_finish(&grammar.node_network, entry, &mut word);
            word.extend(after);
            if !words.contains(&word) {
                words.push(word);
            }
            if words.len() == SENTENCES {
                break;
            }
        }
        words.iter().filter_map(|word| self.spell(word)).collect()
    }

    /// `middle` between two texts, apart from them only where tokens would merge.
    pub(crate) fn join(&self, before: &[char], middle: &[char], after: &[char]) -> Text {
        let Some(lexer) = self
            .grammar
            .terminals
            .lexer()
            .filter(|lexer| !lexer.separator().is_empty())
        else {
            return [before, middle, after].concat();
        };
        let gap: Text = lexer.separator().chars().collect();
        let with = |left: &[char], right: &[char]| [before, left, middle, right, after].concat();
        let word = |text: &Text| self.grammar.terminals.read(&String::from_iter(text)).word;
        let apart = with(&gap, &gap);
        let meant = word(&apart);
        [with(&[], &[]), with(&gap, &[]), with(&[], &gap)]
            .into_iter()
            .find(|text| word(text) == meant)
            .unwrap_or(apart)
    }
}
