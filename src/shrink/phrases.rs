//! The simplest texts of a grammar's parts, within the alphabet asked for, for tree passes to put into a sentence.

use std::sync::Arc;

use once_cell::sync::OnceCell;

use super::Text;
use crate::automaton::{Alphabet, Automaton, CharSet, Machine, Symbol};
use crate::grammar::cfg::NodeId;
use crate::grammar::{Parser, Terminals, Ways};

pub(super) struct Phrases {
    pub(super) parser: Arc<Parser>,
    /// The alphabet asked for, and the ways within it.
    within: Option<(CharSet, OnceCell<Ways>)>,
    /// By node, for those that are sets of words.
    machines: Vec<OnceCell<Arc<Machine>>>,
}

impl Phrases {
    pub(super) fn new(parser: &Arc<Parser>, alphabet: Option<CharSet>) -> Phrases {
        let machines = vec![OnceCell::new(); parser.cfg.nodes.len()];
        Phrases { parser: parser.clone(), within: alphabet.map(|chars| (chars, OnceCell::new())), machines }
    }

    /// The machine of a node that is a set of words over `alphabet`.
    pub(super) fn machine(&self, node: NodeId, alphabet: &Alphabet, words: &Automaton) -> &Arc<Machine> {
        let chars = self.within.as_ref().map_or(alphabet.universe(), |within| &within.0);
        self.machines[node.index()]
            .get_or_init(|| Arc::new(Machine::new(alphabet.clone(), words.clone()).restrict(chars)))
    }

    pub(super) fn ways(&self) -> &Ways {
        self.within
            .as_ref()
            .map_or_else(|| self.parser.ways(), |(chars, ways)| ways.get_or_init(|| self.parser.ways_within(chars)))
    }

    pub(super) fn spell(&self, word: &[Symbol]) -> Option<Text> {
        match (&self.parser.terminals, &self.within) {
            (Terminals::Chars(alphabet), Some((chars, _))) => {
                word.iter().map(|&symbol| alphabet.class(symbol).intersection(chars).simplest()).collect()
            }
            (terminals, _) => {
                terminals.spell(word).or_else(|| terminals.spell_apart(word)).map(|text| text.chars().collect())
            }
        }
    }

    /// The simplest text of a node, if it is no longer than `longest`.
    pub(super) fn simplest(&self, node: NodeId, longest: usize) -> Option<Text> {
        let (entry, mut word) = (self.parser.entry(node), Vec::new());
        (self.ways().finish(entry) <= longest)
            .then(|| self.ways().push_finish(&self.parser.written, entry, &mut word))?;
        self.spell(&word)
    }

    /// The shortest sentences through the nodes, as far as they are few and no longer than `longest`.
    pub(super) fn short_sentences(&self, longest: usize) -> Vec<Text> {
        const SENTENCES: usize = 32;
        const NODES: usize = 2000;
        let (parser, ways, mut words) = (&*self.parser, self.ways(), Vec::new());
        let mut entries: Vec<_> =
            parser.written.entries.iter().copied().filter(|&entry| ways.through(entry) <= longest).collect();
        entries.sort_by_key(|&entry| ways.through(entry));
        for entry in entries.into_iter().take(NODES) {
            let (mut word, after) = ways.around(&parser.written, entry);
            ways.push_finish(&parser.written, entry, &mut word);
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
    pub(super) fn join(&self, before: &[char], middle: &[char], after: &[char]) -> Text {
        let Some(lexicon) = self.parser.terminals.lexicon().filter(|lexicon| !lexicon.separator().is_empty()) else {
            return [before, middle, after].concat();
        };
        let gap: Text = lexicon.separator().chars().collect();
        let with = |left: &[char], right: &[char]| [before, left, middle, right, after].concat();
        let word = |text: &Text| self.parser.terminals.read(&String::from_iter(text)).word;
        let apart = with(&gap, &gap);
        let meant = word(&apart);
        [with(&[], &[]), with(&gap, &[]), with(&[], &gap)].into_iter().find(|text| word(text) == meant).unwrap_or(apart)
    }
}
