//! What lowering must know of the text so far: whether it has ended, how it ends, and how far it matches each
//! exception that is open. All of it is finite, so the grammar can be split by it.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::leaves::Leaf;
use crate::automaton::{Automaton, Edge, Label, StateId, Symbol};
use crate::error::Result;
use crate::grammar::syntax::ExprId;
use crate::limits::{Limit, Limits};
use crate::util::{Interner, id};

id! {
    /// All that is known of the text so far.
    ContextState
}

/// The minimal DFA of each exception, and of all texts that end in each context.
pub(crate) type Watched = FxHashMap<ExprId, Arc<Automaton>>;

const DEAD: u32 = u32::MAX;
const OPEN: u32 = 0;
const ENDED: u32 = 1;
/// An analysis has seen one of the rules that it looks for.
const MARKED: u32 = 2;

/// A past is its flags, and then pairs of a watched node and the state of its DFA. The contexts come first.
pub(crate) struct Tracker<'a> {
    watched: &'a Watched,
    contexts: Vec<ExprId>,
    pasts: Interner,
    steps: FxHashMap<(ContextState, Symbol), ContextState>,
}

/// An exception that has just been opened.
pub(crate) struct Opened {
    pub(crate) inside: ContextState,
    /// Where each pair of the outer past lies in the inner one, and last the exception's own.
    places: Vec<usize>,
}

impl<'a> Tracker<'a> {
    pub(crate) const START: ContextState = ContextState(0);

    pub(crate) fn new(watched: &'a Watched, contexts: Vec<ExprId>) -> Tracker<'a> {
        let mut pasts = Interner::new();
        pasts.intern(
            &[OPEN]
                .into_iter()
                .chain(contexts.iter().flat_map(|id| [id.0, StateId::START.0]))
                .collect::<Vec<_>>(),
        );
        Tracker {
            watched,
            contexts,
            pasts,
            steps: FxHashMap::default(),
        }
    }

    fn matches(&self, pair: &[u32]) -> bool {
        pair[1] != DEAD && self.watched[&ExprId(pair[0])].is_accepting(StateId(pair[1]))
    }

    /// Whether the text so far ends in a context.
    pub(crate) fn holds(&self, past: ContextState, context: ExprId) -> bool {
        let pairs = self.pasts.get(past.index())[1..].chunks(2);
        pairs
            .take(self.contexts.len())
            .any(|pair| pair[0] == context.0 && self.matches(pair))
    }

    /// The DFA of all texts that end in a context.
    pub(crate) fn ending_in(&self, context: ExprId) -> Option<&Automaton> {
        self.watched.get(&context).map(|dfa| &**dfa)
    }

    fn flagged(&mut self, past: ContextState, flag: u32) -> ContextState {
        let mut key = self.pasts.get(past.index()).to_vec();
        key[0] |= flag;
        ContextState::new(self.pasts.intern(&key))
    }

    pub(crate) fn ended(&mut self, past: ContextState) -> ContextState {
        self.flagged(past, ENDED)
    }

    pub(crate) fn marked(&mut self, past: ContextState) -> ContextState {
        self.flagged(past, MARKED)
    }

    pub(crate) fn is_marked(&self, past: ContextState) -> bool {
        self.pasts.get(past.index())[0] & MARKED != 0
    }

    pub(crate) fn step(&mut self, past: ContextState, symbol: Symbol) -> Option<ContextState> {
        match self.pasts.get(past.index()) {
            [flags, ..] if flags & ENDED != 0 => None,
            [_] => Some(past),
            _ => Some(*self.steps.entry((past, symbol)).or_insert_with(|| {
                let mut key = self.pasts.get(past.index()).to_vec();
                for pair in key[1..].chunks_mut(2).filter(|pair| pair[1] != DEAD) {
                    pair[1] = self.watched[&ExprId(pair[0])]
                        .step(StateId(pair[1]), symbol)
                        .map_or(DEAD, |state| state.0);
                }
                ContextState::new(self.pasts.intern(&key))
            })),
        }
    }

    /// Starts to watch an exception. Equal pairs are kept once, so that exceptions can nest without bound.
    pub(crate) fn open(&mut self, past: ContextState, exception: ExprId) -> Opened {
        let outer = [self.pasts.get(past.index()), &[exception.0, StateId::START.0]].concat();
        let (fixed, rest) = outer.split_at(1 + 2 * self.contexts.len());
        let mut pairs: Vec<&[u32]> = rest.chunks(2).collect();
        pairs.sort_unstable();
        pairs.dedup();
        let moved = rest
            .chunks(2)
            .map(|pair| self.contexts.len() + pairs.partition_point(|other| *other < pair));
        let places = (0..self.contexts.len()).chain(moved).collect();
        Opened {
            inside: ContextState::new(self.pasts.intern(&[fixed, &pairs.concat()].concat())),
            places,
        }
    }

    /// The outer past after an exception's item, unless the exception matched it.
    pub(crate) fn close(&mut self, opened: &Opened, inner: ContextState) -> Option<ContextState> {
        let inner = self.pasts.get(inner.index());
        let pair = |place: &usize| &inner[1 + 2 * place..][..2];
        let (own, others) = opened.places.split_last()?;
        let key: Vec<u32> = inner[..1].iter().chain(others.iter().flat_map(pair)).copied().collect();
        (!self.matches(pair(own))).then(|| ContextState::new(self.pasts.intern(&key)))
    }

    /// Whether reading changes nothing, as in a grammar without contexts, exceptions or an end.
    pub(crate) fn is_blind(&self, past: ContextState) -> bool {
        self.pasts.get(past.index()) == [OPEN]
    }

    /// The words of a leaf read from `past`. Each accepting state has the past after it as its label.
    pub(crate) fn read(&mut self, past: ContextState, leaf: &Leaf, limits: &Limits) -> Result<Automaton> {
        let (mut pairs, mut result, mut edges) = (Interner::new(), Automaton::new(), Vec::new());
        pairs.intern(&[StateId::START.0, past.0]);
        while result.len() < pairs.len() {
            let (at, past) = (
                StateId(pairs.get(result.len())[0]),
                ContextState(pairs.get(result.len())[1]),
            );
            let (moves, done) = match leaf {
                Leaf::Word(sets) => {
                    let symbols = sets.get(at.index()).into_iter().flatten();
                    (
                        symbols
                            .map(|&symbol| Edge {
                                symbol,
                                target: StateId(at.0 + 1),
                            })
                            .collect(),
                        at.index() == sets.len(),
                    )
                }
                Leaf::Words(words) => (words.edges(at).to_vec(), words.is_accepting(at)),
            };
            for Edge { symbol, target } in moves {
                edges.extend(self.step(past, symbol).map(|next| Edge {
                    symbol,
                    target: StateId::new(pairs.intern(&[target.0, next.0])),
                }));
            }
            result.push_state(done.then_some(Label(past.0)), &mut edges);
            limits.check(Limit::Transitions, result.edge_count())?;
        }
        Ok(result)
    }
}
