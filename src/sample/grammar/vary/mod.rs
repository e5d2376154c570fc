//! Variations of the texts of a grammar, by edits to their derivations, and near misses in them.
//!
//! ```text
//! text -> Tree -> a part, if it is long -> a few edits -> Collage -> Tree     tree, excerpt, edits, writer
//! ```
//!
//! An example is parsed once, into the [`Stock`]. From then on its tree is edited along with its text.

mod edits;
mod excerpt;
mod stock;
mod tree;
mod writer;

use std::sync::Arc;

use edits::Editor;
use excerpt::Excerpter;
pub(crate) use stock::Stock;
use tree::{Patience, Tree};

use super::{GrammarMisses, Sentences};
use crate::error::Result;
use crate::grammar::cfg::Form;
use crate::request::{LengthRange, Request, Verdict};
use crate::sample::examples::{GROWING_EDITS, TRIES_PER_EDIT, Varier, choose_edit_count, choose_excerpt_length};
use crate::sample::{Draft, Rng};

/// With back references, a text has two trees that suit different edits. Each is used as often as it is in the stock.
const RULE_TREE_PERCENT: usize = 50;

pub(crate) struct TreeVarier {
    sentences: Sentences,
    stock: Arc<Stock>,
    /// The indices of the examples to start from.
    bases: Vec<usize>,
    longest: usize,
    /// It is there if rejected strings are wanted.
    misses: Option<GrammarMisses>,
}

impl TreeVarier {
    pub(crate) fn new(sentences: Sentences, stock: Arc<Stock>, request: &Request) -> Result<TreeVarier> {
        let is_in_alphabet = |&index: &usize| {
            let mut chars = stock.trees[index].text.chars();
            (request.alphabet.as_ref()).is_none_or(|alphabet| chars.all(|c| alphabet.contains(c)))
        };
        let mut bases: Vec<usize> = (0..stock.trees.len()).filter(is_in_alphabet).collect();
        // An edit or an excerpt may yet remove the characters that are not wanted.
        if bases.is_empty() {
            bases.extend(0..stock.trees.len());
        }
        let misses = match request.verdict {
            Verdict::Accepted => None,
            Verdict::Rejected => Some(GrammarMisses::new(sentences.clone(), request)?),
        };
        Ok(TreeVarier {
            sentences,
            stock,
            bases,
            longest: request.length_range.max,
            misses,
        })
    }

    fn editor<'a>(&'a self, tree: &'a Tree) -> Editor<'a> {
        Editor {
            sentences: &self.sentences,
            stock: &self.stock,
            tree,
        }
    }

    /// A tree with another text, one edit away, of at most `longest` characters.
    fn edit(&self, rng: &mut Rng, tree: &Tree, longest: usize, draft: &mut Draft) -> Option<Tree> {
        let suits = |edited: &Tree| edited.text != tree.text && edited.text.chars().count() <= longest;
        (0..TRIES_PER_EDIT).find_map(|_| self.editor(tree).edit(rng, draft).filter(suits))
    }

    /// Leaves in `draft.text` the text of a tree, or for a request for rejected strings a near miss of it.
    fn finish(&self, rng: &mut Rng, tree: &Tree, length_range: LengthRange, draft: &mut Draft) -> bool {
        draft.derivation.deepest_call = self.call_depth(tree);
        let Some(misses) = &self.misses else {
            draft.text.clone_from(&tree.text);
            return true;
        };
        tree.write_spanned(&self.sentences.grammar, &mut draft.sentence);
        misses.slip_in(rng, length_range, draft)
    }

    /// How deep rules call each other in a tree.
    fn call_depth(&self, tree: &Tree) -> u32 {
        let mut ends = Vec::new();
        let mut deepest = 0;
        for (node, branch) in tree.branches() {
            if let Form::Call(_) = self.sentences.grammar.cfg.form(node) {
                while ends.pop_if(|end| *end <= branch.index).is_some() {}
                ends.push(branch.end());
                deepest = deepest.max(ends.len());
            }
        }
        deepest as u32
    }
}

impl Varier for TreeVarier {
    fn vary_example(&self, rng: &mut Rng, length_range: LengthRange, draft: &mut Draft) -> bool {
        let Some(&base) = self.bases.get(rng.below(self.bases.len())) else {
            return false;
        };
        let grammar = &self.sentences.grammar;
        let example = &self.stock.trees[base];
        let mut varied = None;
        if let Some(room) = choose_excerpt_length(rng, example.text.chars().count(), length_range) {
            let excerpter = Excerpter {
                cfg: &grammar.cfg,
                stock: &self.stock,
                room,
            };
            let focus = rng.below(example.events.len());
            varied = excerpter.around(example, focus).write(grammar);
            if varied.is_none() {
                return false;
            }
        }
        for _ in 0..choose_edit_count(rng, Verdict::of(self.misses.is_none())) {
            let tree = varied.as_ref().unwrap_or(example);
            varied = self.edit(rng, tree, length_range.max, draft).or(varied);
            // The example as it is has its own small share.
            if varied.is_none() {
                return false;
            }
        }
        for _ in 0..GROWING_EDITS {
            let tree = varied.as_ref().unwrap_or(example);
            let missing = length_range.min.saturating_sub(tree.text.chars().count());
            if missing == 0 {
                break;
            }
            varied = self.editor(tree).grow(rng, missing).or(varied);
        }
        self.finish(rng, varied.as_ref().unwrap_or(example), length_range, draft)
    }

    fn vary_text(&self, rng: &mut Rng, text: &str, draft: &mut Draft) -> bool {
        let grammar = &self.sentences.grammar;
        let mut tree = Tree::parse(grammar, text, Patience::Bounded);
        if tree.is_some() && grammar.has_back_references() && rng.percent(RULE_TREE_PERCENT) {
            tree = Tree::of_rules(grammar, text);
        }
        let length_range = LengthRange::for_step_from(text, self.longest);
        if self.misses.is_none() {
            tree = tree.and_then(|tree| self.edit(rng, &tree, length_range.max, draft));
        }
        tree.is_some_and(|tree| self.finish(rng, &tree, length_range, draft))
    }
}
