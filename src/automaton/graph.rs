//! The automaton type: states, and edges that each read one symbol.
//!
//! State 0 is the start. A state's edges are sorted by symbol. There is no dead state: a missing edge rejects.

use crate::util::id;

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
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Edge {
    pub(crate) symbol: Symbol,
    pub(crate) target: StateId,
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

    /// Adds the next state, and leaves `edges` empty for reuse.
    pub(crate) fn push_state(&mut self, label: Option<Label>, edges: &mut Vec<Edge>) {
        let (slice, mut i) = (edges.as_slice(), 1);
        while i < slice.len() && slice[i - 1].symbol.0 < slice[i].symbol.0 {
            i += 1;
        }
        if i < slice.len() {
            edges.sort_unstable_by_key(|edge| (edge.symbol.0 as u64) << 32 | edge.target.0 as u64);
            edges.dedup();
        }
        self.edges.append(edges);
        self.bounds.push(self.edges.len() as u32);
        self.labels.push(label);
    }

    /// Adds a copy of another automaton's states, which nothing leads to yet.
    pub(crate) fn append(&mut self, other: &Automaton) {
        let (states, edges) = (self.len() as u32, self.edges.len() as u32);
        self.edges.extend(other.edges.iter().map(|edge| Edge {
            symbol: edge.symbol,
            target: StateId(edge.target.0 + states),
        }));
        self.bounds.extend(other.bounds[1..].iter().map(|bound| bound + edges));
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
        let (mut from, mut to) = (0, edges.len());
        while from < to {
            let middle = (from + to) / 2;
            if edges[middle].symbol.0 < symbol.0 {
                from = middle + 1
            } else {
                to = middle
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

    /// An accepting path whose symbols match `items`, one each.
    pub(crate) fn path<T>(&self, items: &[T], matches: impl Fn(&T, Symbol) -> bool) -> Option<Vec<Edge>> {
        // Layer by layer: each edge taken, with the index of the one before it.
        let (mut taken, mut layer) = (
            vec![(
                Edge {
                    symbol: Symbol(0),
                    target: StateId::START,
                },
                0,
            )],
            0..1,
        );
        for item in items {
            for before in layer.clone() {
                for edge in self
                    .edges(taken[before].0.target)
                    .iter()
                    .filter(|edge| matches(item, edge.symbol))
                {
                    if !taken[layer.end..].iter().any(|(other, _)| other.target == edge.target) {
                        taken.push((*edge, before));
                    }
                }
            }
            layer = layer.end..taken.len();
        }
        let last = layer.find(|&index| self.is_accepting(taken[index].0.target))?;
        let back: Vec<Edge> = std::iter::successors(Some(last), |&index| Some(taken[index].1))
            .take(items.len())
            .map(|index| taken[index].0)
            .collect();
        Some(back.into_iter().rev().collect())
    }

    /// Whether a trimmed automaton accepts nothing.
    pub(crate) fn is_empty(&self) -> bool {
        self.edges.is_empty() && !self.is_accepting(StateId::START)
    }

    pub(crate) fn is_deterministic(&self) -> bool {
        self.states().all(|state| {
            self.edges(state)
                .windows(2)
                .all(|pair| pair[0].symbol.0 != pair[1].symbol.0)
        })
    }

    /// One more than the highest symbol on any edge.
    pub(crate) fn symbol_bound(&self) -> usize {
        self.states()
            .filter_map(|state| self.edges(state).last())
            .map(|edge| edge.symbol.index() + 1)
            .max()
            .unwrap_or(0)
    }

    /// The edges turned round. Those of one state are sorted by source, not by symbol.
    pub(crate) fn reversed(&self) -> Reversed {
        let mut bounds = vec![0u32; self.len() + 2];
        let mut edges = self.edges.clone();
        let (next, turned) = (bounds.as_mut_slice(), edges.as_mut_slice());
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

    /// Keeps the states that lie on an accepting path, and the start, numbered breadth first.
    pub(crate) fn trim(&self) -> Automaton {
        let distances = self.distances_to_accept(&self.reversed());
        self.quotient(self.len(), |state| {
            (distances[state.index()] != super::UNREACHABLE).then_some(state.index())
        })
    }

    /// Merges the states of each block, drops those without one, and numbers the result breadth first.
    ///
    /// The states of a block must be equivalent. In a DFA, this numbering is by simplest access string.
    pub(crate) fn quotient(&self, blocks: usize, block: impl Fn(StateId) -> Option<usize>) -> Automaton {
        let mut numbers: Vec<Option<StateId>> = vec![None; blocks];
        let numbers = numbers.as_mut_slice();
        if let Some(start) = block(StateId::START) {
            numbers[start] = Some(StateId::START);
        }
        let (mut result, mut members, mut edges) = (Automaton::new(), vec![StateId::START], Vec::new());
        while let Some(&state) = members.get(result.len()) {
            for edge in self.edges(state) {
                let Some(to) = block(edge.target) else { continue };
                let target = *numbers[to].get_or_insert_with(|| {
                    members.push(edge.target);
                    StateId::new(members.len() - 1)
                });
                edges.push(Edge {
                    symbol: edge.symbol,
                    target,
                });
            }
            result.push_state(self.label(state), &mut edges);
        }
        result
    }

    /// Replaces each label. Where that drops some, the result needs trimming.
    pub(crate) fn relabel(&self, image: impl Fn(Label) -> Option<Label>) -> Automaton {
        Automaton {
            labels: self.labels.iter().map(|label| label.and_then(&image)).collect(),
            bounds: self.bounds.clone(),
            edges: self.edges.clone(),
        }
    }

    /// The same automaton over the symbols `0..n`, and the symbol that each of those stands for.
    pub(crate) fn compact_symbols(&self) -> (Automaton, Vec<Vec<Symbol>>) {
        let mut used: Vec<Symbol> = self.edges.iter().map(|edge| edge.symbol).collect();
        used.sort_unstable();
        used.dedup();
        let mut compact = self.clone();
        compact
            .edges
            .iter_mut()
            .for_each(|edge| edge.symbol = Symbol::new(used.partition_point(|symbol| symbol.0 < edge.symbol.0)));
        (compact, used.into_iter().map(|symbol| vec![symbol]).collect())
    }

    /// Replaces each symbol by a list of others.
    pub(crate) fn map_symbols(&self, images: &[Vec<Symbol>]) -> Automaton {
        let (mut result, mut edges) = (Automaton::new(), Vec::new());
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
