//! The automaton type: states, and edges that each read one symbol.
//!
//! State 0 is the start. A state's edges are sorted by symbol. There is no dead state: a missing edge rejects.
//!
//! Users compile their patterns in unoptimised builds. For those, the inner loops of this folder are `while` loops over
//! slices, since iterators and indexing a `Vec` each cost several calls there.

use rustc_hash::FxHashMap;

use crate::util::id;

/// Among at most this many edges, a search is quicker than a map.
const FEW_EDGES: usize = 64;

id! {
    /// A state of an automaton.
    StateId
}
id! {
    /// What an edge reads: a class of characters, a token or a call of a rule.
    Symbol
}
id! {
    /// What a state accepts as. In a lexer this is the rule, and the lowest wins.
    Label
}

impl StateId {
    pub(crate) const START: StateId = StateId(0);
}

impl Label {
    /// The label of automata that only accept or reject.
    pub(crate) const ACCEPT: Label = Label(0);

    /// What a set of states accepts as, given the labels of two parts of it.
    #[inline(always)]
    pub(crate) fn winner(a: Option<Label>, b: Option<Label>) -> Option<Label> {
        match (a, b) {
            (Some(a), Some(b)) if b.0 < a.0 => Some(b),
            (Some(_), _) => a,
            (None, _) => b,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Edge {
    pub(crate) symbol: Symbol,
    pub(crate) target: StateId,
}

impl Edge {
    /// The same edge in a copy of its automaton whose states are numbered from `first_state`.
    #[inline(always)]
    pub(super) fn shifted(&self, first_state: u32) -> Edge {
        Edge {
            symbol: self.symbol,
            target: StateId(self.target.0 + first_state),
        }
    }
}

/// Whether the edges are sorted, and no two read the same symbol.
#[inline(always)]
fn symbols_rise(edges: &[Edge]) -> bool {
    let mut i = 1;
    while i < edges.len() && edges[i - 1].symbol.0 < edges[i].symbol.0 {
        i += 1;
    }
    i >= edges.len()
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Automaton {
    /// State `s` has `edges[bounds[s]..bounds[s + 1]]`.
    bounds: Vec<u32>,
    edges: Vec<Edge>,
    labels: Vec<Option<Label>>,
}

/// The edges of an automaton by target. The `target` of each is the state that it comes from.
pub(crate) type Reversed = Automaton;

impl Automaton {
    /// An automaton that is yet to get its start state.
    pub(crate) fn new() -> Automaton {
        Automaton {
            bounds: vec![0],
            edges: Vec::new(),
            labels: Vec::new(),
        }
    }

    /// Adds the next state with its edges in any order, and leaves `edges` empty for reuse.
    pub(crate) fn push_state(&mut self, label: Option<Label>, edges: &mut Vec<Edge>) {
        if !symbols_rise(edges) {
            // This is the derived order of edges, as one comparison.
            edges.sort_unstable_by_key(|edge| (edge.symbol.0 as u64) << 32 | edge.target.0 as u64);
            edges.dedup();
        }
        self.edges.append(edges);
        self.bounds.push(self.edges.len() as u32);
        self.labels.push(label);
    }

    /// Adds a copy of another automaton's states, which nothing leads to yet.
    pub(crate) fn append(&mut self, other: &Automaton) {
        let first_state = self.len() as u32;
        let first_edge = self.edges.len() as u32;
        self.edges
            .extend(other.edges.iter().map(|edge| edge.shifted(first_state)));
        self.bounds
            .extend(other.bounds[1..].iter().map(|bound| bound + first_edge));
        self.labels.extend(&other.labels);
    }

    pub(crate) fn len(&self) -> usize {
        self.labels.len()
    }

    pub(crate) fn edge_count(&self) -> usize {
        self.edges.len()
    }

    pub(crate) fn states(&self) -> impl DoubleEndedIterator<Item = StateId> + use<> {
        (0..self.len()).map(StateId::new)
    }

    #[inline]
    pub(crate) fn edges(&self, state: StateId) -> &[Edge] {
        let bounds = self.bounds.as_slice();
        &self.edges[bounds[state.index()] as usize..bounds[state.index() + 1] as usize]
    }

    /// The edges of `state` that read `symbol`.
    pub(crate) fn edges_on(&self, state: StateId, symbol: Symbol) -> &[Edge] {
        let edges = self.edges(state);
        // A binary search finds the first, and the others follow it.
        let mut from = 0;
        let mut to = edges.len();
        while from < to {
            let middle = (from + to) / 2;
            if edges[middle].symbol.0 < symbol.0 {
                from = middle + 1;
            } else {
                to = middle;
            }
        }
        while to < edges.len() && edges[to].symbol.0 == symbol.0 {
            to += 1;
        }
        &edges[from..to]
    }

    /// The symbols of `state` by target, in order of each target's first symbol.
    pub(crate) fn branches(&self, state: StateId) -> Vec<(StateId, Vec<Symbol>)> {
        let mut branches: Vec<(StateId, Vec<_>)> = Vec::new();
        if self.edges(state).len() > FEW_EDGES {
            let mut positions = FxHashMap::default();
            for edge in self.edges(state) {
                let position = *positions.entry(edge.target).or_insert(branches.len());
                if position == branches.len() {
                    branches.push((edge.target, Vec::new()));
                }
                branches[position].1.push(edge.symbol);
            }
            return branches;
        }
        for edge in self.edges(state) {
            match branches.iter_mut().rev().find(|(target, _)| target.0 == edge.target.0) {
                Some((_, symbols)) => symbols.push(edge.symbol),
                None => branches.push((edge.target, vec![edge.symbol])),
            }
        }
        branches
    }

    /// The target of the first edge that reads `symbol`.
    pub(crate) fn step(&self, state: StateId, symbol: Symbol) -> Option<StateId> {
        self.edges_on(state, symbol).first().map(|edge| edge.target)
    }

    #[inline]
    pub(crate) fn label(&self, state: StateId) -> Option<Label> {
        self.labels.as_slice()[state.index()]
    }

    #[inline]
    pub(crate) fn is_accepting(&self, state: StateId) -> bool {
        self.label(state).is_some()
    }

    /// Whether a trimmed automaton accepts nothing.
    pub(crate) fn is_empty(&self) -> bool {
        self.edges.is_empty() && !self.is_accepting(StateId::START)
    }

    pub(crate) fn is_deterministic(&self) -> bool {
        self.states().all(|state| symbols_rise(self.edges(state)))
    }

    /// One more than the highest symbol on any edge.
    pub(crate) fn symbol_bound(&self) -> usize {
        let last_edges = self.states().filter_map(|state| self.edges(state).last());
        last_edges.map(|edge| edge.symbol.index() + 1).max().unwrap_or(0)
    }

    /// The edges turned round. Those of one state are sorted by source, not by symbol.
    pub(super) fn reversed(&self) -> Reversed {
        // This is the counting sort of `Lists::new`, without the list of pairs that it would need.
        let mut bounds = vec![0u32; self.len() + 2];
        let mut edges = self.edges.clone();
        let next = bounds.as_mut_slice();
        let turned = edges.as_mut_slice();
        for edge in &self.edges {
            next[edge.target.index() + 2] += 1;
        }
        for i in 2..next.len() {
            next[i] += next[i - 1];
        }
        for source in self.states() {
            for edge in self.edges(source) {
                let slot = &mut next[edge.target.index() + 1];
                turned[*slot as usize] = Edge {
                    symbol: edge.symbol,
                    target: source,
                };
                *slot += 1;
            }
        }
        bounds.pop();
        Automaton {
            bounds,
            edges,
            labels: self.labels.clone(),
        }
    }

    /// Replaces each label. Where that drops some, the result needs trimming.
    pub(crate) fn relabel(&self, image: impl Fn(Label) -> Option<Label>) -> Automaton {
        Automaton {
            labels: self.labels.iter().map(|label| label.and_then(&image)).collect(),
            bounds: self.bounds.clone(),
            edges: self.edges.clone(),
        }
    }

    /// The same automaton over the symbols `0..n`, and the images with which `map_symbols` undoes that.
    pub(super) fn compact_symbols(&self) -> (Automaton, Vec<Vec<Symbol>>) {
        let mut used: Vec<Symbol> = self.edges.iter().map(|edge| edge.symbol).collect();
        used.sort_unstable();
        used.dedup();
        let mut compact = self.clone();
        for edge in &mut compact.edges {
            edge.symbol = Symbol::new(used.partition_point(|symbol| symbol.0 < edge.symbol.0));
        }
        (compact, used.into_iter().map(|symbol| vec![symbol]).collect())
    }

    /// Replaces each symbol by a list of others.
    pub(crate) fn map_symbols(&self, images: &[Vec<Symbol>]) -> Automaton {
        let mut result = Automaton::new();
        let mut edges = Vec::new();
        for state in self.states() {
            for edge in self.edges(state) {
                for &symbol in &images[edge.symbol.index()] {
                    edges.push(Edge {
                        symbol,
                        target: edge.target,
                    });
                }
            }
            result.push_state(self.label(state), &mut edges);
        }
        result
    }
}
