//! The strings that the parser is known to accept, indexed by the contexts in them.

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use crate::engine::Structure;
use crate::grammar::syntax::NameId;

/// A slip is tried on at most this many carriers, so no more are kept for one context.
const PLACES_PER_CONTEXT: usize = 8;

/// What surrounds a position in an accepted text. Two positions with one context take the same slips.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Context(u64);

/// An accepted text.
pub(super) struct Sentence {
    pub(super) text: Vec<char>,
    /// The context before each character and after the last.
    pub(super) contexts: Vec<Context>,
    pub(super) rules: Vec<NameId>,
}

impl Sentence {
    /// With a DFA the context is the state. Otherwise it is the kinds and the rules of the characters on both sides.
    pub(super) fn new(structure: Structure, text: Vec<char>) -> Sentence {
        let outline = structure.outline(&text);
        let contexts = match structure.states(&text) {
            Some(states) => states
                .into_iter()
                .map(|state| Context(FxBuildHasher.hash_one(state)))
                .collect(),
            None => {
                let mut rules = vec![None; text.len()];
                for used in &outline {
                    let parent = used.parent.map(|index| outline[index].rule);
                    rules[used.span.clone()].fill(Some((used.rule, parent)));
                }
                let side = |position: usize| text.get(position).map(|&c| (kind(c), rules[position]));
                let context = |position: usize| (position.checked_sub(1).and_then(side), side(position));
                (0..=text.len())
                    .map(|position| Context(FxBuildHasher.hash_one(context(position))))
                    .collect()
            }
        };
        Sentence {
            text,
            contexts,
            rules: outline.iter().map(|used| used.rule).collect(),
        }
    }
}

/// One character for all digits, one for all letters and one for all beyond ASCII. A mark stands for itself.
fn kind(c: char) -> char {
    match c {
        '0'..='9' => '0',
        'a'..='z' | 'A'..='Z' => 'a',
        _ if !c.is_ascii() => char::REPLACEMENT_CHARACTER,
        _ => c,
    }
}

#[derive(Clone, Copy)]
struct Place {
    carrier: usize,
    position: usize,
}

#[derive(Default)]
pub(super) struct Carriers {
    sentences: Vec<Sentence>,
    places: FxHashMap<Context, Vec<Place>>,
    rules: FxHashSet<NameId>,
}

impl Carriers {
    pub(super) fn add(&mut self, sentence: Sentence) {
        let carrier = self.sentences.len();
        for (position, &context) in sentence.contexts.iter().enumerate() {
            let places = self.places.entry(context).or_default();
            if places.len() < PLACES_PER_CONTEXT && places.last().is_none_or(|last| last.carrier != carrier) {
                places.push(Place { carrier, position });
            }
        }
        self.rules.extend(&sentence.rules);
        self.sentences.push(sentence);
    }

    pub(super) fn is_empty(&self) -> bool {
        self.sentences.is_empty()
    }

    pub(super) fn has_rule(&self, rule: NameId) -> bool {
        self.rules.contains(&rule)
    }

    /// The carriers that have a context, each with its position in them.
    pub(super) fn with(&self, context: Context) -> impl Iterator<Item = (&Sentence, usize)> {
        let places = self.places.get(&context).into_iter().flatten();
        places.map(|place| (&self.sentences[place.carrier], place.position))
    }
}
