//! A recursive transition network: one graph whose edges read a terminal or call an entry of the same graph.
//!
//! A grammar gives several networks (see `layout`), and recognition, shortest words and covering each work on any of
//! them. In all of them every state can finish, which means that it can get to an accepting state of its entry.

pub(crate) mod bodies;
pub(super) mod borders;
pub(super) mod flatten;
pub(super) mod followed;
mod layout;
pub(super) mod pinned;
pub(super) mod sets;
pub(super) mod shortest;

use once_cell::sync::OnceCell;

use crate::automaton::{Automaton, Edge, StateId, Symbol};
use crate::util::{Lists, id};
use sets::Firsts;

id! {
    /// What a network can call: a rule, a node or a configuration, by the kind of network.
    EntryId
}

/// What comes next: a terminal, or `None` for the end of input.
pub(crate) type Next = Option<Symbol>;

/// An edge that depends on some state. Searches that run backwards follow these.
#[derive(Clone, Copy)]
struct Use {
    source: StateId,
    edge: Edge,
    role: Role,
}

/// What a state is to an edge that uses it.
#[derive(Clone, Copy)]
enum Role {
    Target,
    /// The state is the start of the entry that the edge calls.
    Callee,
}

pub(crate) struct Network {
    /// Calls are the symbols after the terminals, so they come last among a state's edges.
    pub(crate) graph: Automaton,
    /// The number of terminals.
    pub(crate) terminals: usize,
    /// The first state of each entry.
    pub(crate) entries: Vec<StateId>,
    pub(crate) root: EntryId,
    firsts: OnceCell<Firsts>,
    /// By state.
    uses: OnceCell<Lists<Use>>,
}

impl Network {
    pub(super) fn new(graph: Automaton, terminals: usize, entries: Vec<StateId>, root: EntryId) -> Network {
        debug_assert!(root.index() < entries.len());
        Network {
            graph,
            terminals,
            entries,
            root,
            firsts: OnceCell::new(),
            uses: OnceCell::new(),
        }
    }

    /// The entry that a symbol calls, or `None` for a terminal.
    #[inline(always)]
    pub(crate) fn callee(&self, symbol: Symbol) -> Option<EntryId> {
        if symbol.index() >= self.terminals {
            Some(EntryId::new(symbol.index() - self.terminals))
        } else {
            None
        }
    }

    /// The first state of the entry that a symbol calls, or `None` for a terminal.
    #[inline(always)]
    pub(super) fn called_state(&self, symbol: Symbol) -> Option<StateId> {
        let callee = self.callee(symbol)?;
        Some(self.entry(callee))
    }

    pub(crate) fn entry(&self, entry: EntryId) -> StateId {
        self.entries[entry.index()]
    }

    pub(crate) fn start(&self) -> StateId {
        self.entry(self.root)
    }

    pub(crate) fn firsts(&self) -> &Firsts {
        self.firsts.get_or_init(|| Firsts::new(self))
    }

    fn uses(&self) -> &Lists<Use> {
        self.uses.get_or_init(|| {
            let mut uses = Vec::with_capacity(2 * self.graph.edge_count());
            for source in self.graph.states() {
                for &edge in self.graph.edges(source) {
                    uses.push((
                        edge.target.0,
                        Use {
                            source,
                            edge,
                            role: Role::Target,
                        },
                    ));
                    if let Some(called) = self.called_state(edge.symbol) {
                        uses.push((
                            called.0,
                            Use {
                                source,
                                edge,
                                role: Role::Callee,
                            },
                        ));
                    }
                }
            }
            Lists::new(self.graph.len(), &uses)
        })
    }
}
