//! What lowering must know of the text so far: whether it has ended, which left contexts it ends in, and how far it
//! matches each exception that is open. All of that is finite, so the grammar can be split by it.
//!
//! A [`ContextState`] numbers a key, which is kept flat for the [`Interner`]: a word of flags, and then watches. A
//! watch is two words, a condition's node and the state of its DFA. The watches of all contexts come first, in a fixed
//! order. Those of the open exceptions follow.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::leaves::Leaf;
use crate::automaton::{Automaton, Edge, Label, StateId, Symbol};
use crate::error::Result;
use crate::grammar::syntax::ExprId;
use crate::limits::{Limit, Limits};
use crate::util::{Interner, SharedSort, id};

id! {
    /// All that is known of the text so far.
    ContextState
}

/// The minimal DFA of each exception, and of all texts that end in each context.
pub(super) type Watched = FxHashMap<ExprId, Arc<Automaton>>;

/// Where the flags and the first watch lie in a key.
const FLAGS: usize = 0;
const FIRST_WATCH: usize = 1;

const NO_FLAGS: u32 = 0;
/// The end of input has been passed, so nothing more can be read.
const ENDED: u32 = 1;
/// An analysis has seen one of the rules that it looks for.
const MARKED: u32 = 2;

/// Where the condition and the state of its DFA lie in a watch, and the length of one.
const CONDITION: usize = 0;
const DFA_STATE: usize = 1;
const WATCH_LENGTH: usize = 2;

/// The state of a DFA that had no edge for what was read.
const DEAD: u32 = u32::MAX;

/// Numbers the context states as they are met, and moves between them.
pub(crate) struct Tracker<'a> {
    watched: &'a Watched,
    contexts: Vec<ExprId>,
    keys: Interner,
    steps: FxHashMap<(ContextState, Symbol), ContextState>,
}

/// An exception that has just been opened.
pub(crate) struct Opened {
    /// The state in which the exception's item starts.
    pub(crate) inside: ContextState,
    /// For each watch of the outer state, its position among those of the inner one.
    outer_watches: Vec<usize>,
    /// The position of the exception's own watch.
    own_watch: usize,
}

impl<'a> Tracker<'a> {
    /// The state before any text.
    pub(crate) const START: ContextState = ContextState(0);

    pub(super) fn new(watched: &'a Watched, contexts: Vec<ExprId>) -> Tracker<'a> {
        let mut key = vec![NO_FLAGS];
        for context in &contexts {
            key.extend([context.0, StateId::START.0]);
        }
        let mut keys = Interner::new();
        let start = keys.intern(&key);
        debug_assert_eq!(start, Tracker::START.index());
        Tracker {
            watched,
            contexts,
            keys,
            steps: FxHashMap::default(),
        }
    }

    #[inline(always)]
    fn key(&self, state: ContextState) -> &[u32] {
        self.keys.get(state.index())
    }

    #[inline(always)]
    fn intern(&mut self, key: &[u32]) -> ContextState {
        ContextState::new(self.keys.intern(key))
    }

    fn is_matched(&self, watch: &[u32]) -> bool {
        watch[DFA_STATE] != DEAD && self.watched[&ExprId(watch[CONDITION])].is_accepting(StateId(watch[DFA_STATE]))
    }

    /// Whether the text so far ends in a context.
    pub(super) fn holds(&self, state: ContextState, context: ExprId) -> bool {
        let watches = self.key(state)[FIRST_WATCH..].chunks(WATCH_LENGTH);
        watches
            .take(self.contexts.len())
            .any(|watch| watch[CONDITION] == context.0 && self.is_matched(watch))
    }

    /// The DFA of all texts that end in a context.
    pub(crate) fn ending_in(&self, context: ExprId) -> Option<&Automaton> {
        self.watched.get(&context).map(Arc::as_ref)
    }

    fn with_flag(&mut self, state: ContextState, flag: u32) -> ContextState {
        let mut key = self.key(state).to_vec();
        key[FLAGS] |= flag;
        self.intern(&key)
    }

    pub(super) fn ended(&mut self, state: ContextState) -> ContextState {
        self.with_flag(state, ENDED)
    }

    pub(super) fn marked(&mut self, state: ContextState) -> ContextState {
        self.with_flag(state, MARKED)
    }

    pub(crate) fn is_marked(&self, state: ContextState) -> bool {
        self.key(state)[FLAGS] & MARKED != 0
    }

    /// Whether there is nothing to track, as in a grammar without contexts, exceptions or an end of input.
    pub(super) fn is_trivial(&self, state: ContextState) -> bool {
        self.key(state) == [NO_FLAGS]
    }

    /// The state after one more terminal. There is none after the end of input.
    pub(super) fn step(&mut self, state: ContextState, symbol: Symbol) -> Option<ContextState> {
        let key = self.key(state);
        if key[FLAGS] & ENDED != 0 {
            return None;
        }
        if key.len() == FIRST_WATCH {
            return Some(state);
        }
        if let Some(&next) = self.steps.get(&(state, symbol)) {
            return Some(next);
        }
        let mut key = key.to_vec();
        for watch in key[FIRST_WATCH..].chunks_mut(WATCH_LENGTH) {
            if watch[DFA_STATE] != DEAD {
                let dfa = &self.watched[&ExprId(watch[CONDITION])];
                let target = dfa.step(StateId(watch[DFA_STATE]), symbol);
                watch[DFA_STATE] = target.map_or(DEAD, |target| target.0);
            }
        }
        let next = self.intern(&key);
        self.steps.insert((state, symbol), next);
        Some(next)
    }

    /// Starts to watch an exception. Equal watches stay equal whatever is read, so they are kept once. That keeps the
    /// states finite even where a recursive rule nests exceptions without bound.
    pub(crate) fn open(&mut self, state: ContextState, exception: ExprId) -> Opened {
        let context_count = self.contexts.len();
        let (fixed, outer) = self.key(state).split_at(FIRST_WATCH + WATCH_LENGTH * context_count);
        let own = [exception.0, StateId::START.0];
        let mut distinct: Vec<&[u32]> = outer.chunks(WATCH_LENGTH).collect();
        distinct.push(&own);
        distinct.order_by(Ord::cmp);
        distinct.dedup();

        let position = |watch: &[u32]| context_count + distinct.partition_point(|other| *other < watch);
        let mut outer_watches: Vec<usize> = (0..context_count).collect();
        outer_watches.extend(outer.chunks(WATCH_LENGTH).map(position));
        let own_watch = position(&own);
        let key = [fixed, &distinct.concat()].concat();
        Opened {
            inside: self.intern(&key),
            outer_watches,
            own_watch,
        }
    }

    /// The outer state once an exception's item has ended in `inner`. There is none if the exception matched the item.
    pub(super) fn close(&mut self, opened: &Opened, inner: ContextState) -> Option<ContextState> {
        let inner = self.key(inner);
        let watch_at = |position: usize| &inner[FIRST_WATCH + WATCH_LENGTH * position..][..WATCH_LENGTH];
        if self.is_matched(watch_at(opened.own_watch)) {
            return None;
        }
        let mut key = Vec::with_capacity(FIRST_WATCH + WATCH_LENGTH * opened.outer_watches.len());
        key.push(inner[FLAGS]);
        for &position in &opened.outer_watches {
            key.extend_from_slice(watch_at(position));
        }
        Some(self.intern(&key))
    }

    /// The words of a leaf read from `before`, as the product of the leaf and this tracker. The label of each accepting
    /// state is the number of the context state after the word.
    pub(super) fn read(&mut self, before: ContextState, leaf: &Leaf, limits: &Limits) -> Result<Automaton> {
        let mut pairs = Interner::new();
        pairs.intern(&[StateId::START.0, before.0]);
        let mut product = Automaton::new();
        let mut edges = Vec::new();
        while product.len() < pairs.len() {
            let pair = pairs.get(product.len());
            let leaf_state = StateId(pair[0]);
            let state = ContextState(pair[1]);
            for Edge { symbol, target } in leaf_edges(leaf, leaf_state) {
                if let Some(next) = self.step(state, symbol) {
                    let target = StateId::new(pairs.intern(&[target.0, next.0]));
                    edges.push(Edge { symbol, target });
                }
            }
            let is_accepting = match leaf {
                Leaf::Word(sets) => leaf_state.index() == sets.len(),
                Leaf::Words(words) => words.is_accepting(leaf_state),
            };
            product.push_state(is_accepting.then_some(Label(state.0)), &mut edges);
            limits.check(Limit::Transitions, product.edge_count())?;
        }
        Ok(product)
    }
}

/// The edges of a leaf as an automaton. In a word, a state is the number of terminals that have been read.
fn leaf_edges(leaf: &Leaf, state: StateId) -> Vec<Edge> {
    match leaf {
        Leaf::Words(words) => words.edges(state).to_vec(),
        Leaf::Word(sets) => {
            let Some(set) = sets.get(state.index()) else {
                return Vec::new();
            };
            let target = StateId(state.0 + 1);
            set.iter().map(|&symbol| Edge { symbol, target }).collect()
        }
    }
}
