//! A recursive transition network: one graph whose edges read a terminal or call an entry of the same graph.
//!
//! A grammar gives several networks, and recognition, distances and covering each work on any of them.

pub(crate) mod bodies;
pub(super) mod pinned;
pub(super) mod sets;
pub(super) mod shortest;

use once_cell::sync::OnceCell;

use super::cfg::{Cfg, Form, NodeId, RuleId};
use crate::automaton::{Automaton, Edge, Label, StateId, Symbol};
use crate::error::Result;
use crate::limits::{Limit, Limits};
use crate::util::{Lists, id};
use sets::Firsts;

id! {
    /// What a network can call: a rule, a node or a configuration, by the kind of network.
    EntryId
}

/// What comes next: a terminal, or `None` for the end of input.
pub(crate) type Next = Option<Symbol>;

/// An edge that leads to a state, or else calls it.
#[derive(Clone, Copy)]
struct User {
    source: StateId,
    edge: Edge,
    calls: bool,
}

/// Every state can finish. Calls are the symbols after the terminals, so they come last among a state's edges.
pub(crate) struct Network {
    pub(crate) graph: Automaton,
    pub(crate) terminals: usize,
    pub(crate) entries: Vec<StateId>,
    pub(crate) root: EntryId,
    firsts: OnceCell<Firsts>,
    /// By state.
    users: OnceCell<Lists<User>>,
}

impl Network {
    pub(crate) fn new(graph: Automaton, terminals: usize, entries: Vec<StateId>, root: EntryId) -> Network {
        Network {
            graph,
            terminals,
            entries,
            root,
            firsts: OnceCell::new(),
            users: OnceCell::new(),
        }
    }

    #[inline(always)]
    pub(crate) fn callee(&self, symbol: Symbol) -> Option<EntryId> {
        if symbol.index() >= self.terminals {
            Some(EntryId::new(symbol.index() - self.terminals))
        } else {
            None
        }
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

    fn users(&self) -> &Lists<User> {
        self.users.get_or_init(|| {
            let mut users = Vec::with_capacity(2 * self.graph.edge_count());
            for source in self.graph.states() {
                for &edge in self.graph.edges(source) {
                    users.push((
                        edge.target.0,
                        User {
                            source,
                            edge,
                            calls: false,
                        },
                    ));
                    if let Some(callee) = self.callee(edge.symbol) {
                        users.push((
                            self.entry(callee).0,
                            User {
                                source,
                                edge,
                                calls: true,
                            },
                        ));
                    }
                }
            }
            Lists::new(self.graph.len(), &users)
        })
    }

    /// One entry for each automaton, in order.
    pub(crate) fn of_parts<'a>(
        parts: impl IntoIterator<Item = &'a Automaton>,
        terminals: usize,
        root: EntryId,
    ) -> Network {
        let (mut graph, mut entries) = (Automaton::new(), Vec::new());
        for part in parts {
            entries.push(StateId::new(graph.len()));
            graph.append(part);
        }
        Network::new(graph, terminals, entries, root)
    }

    /// An entry for each node of the grammar, so that a parse shows every alternative and every turn of a loop.
    pub(crate) fn as_written(cfg: &Cfg, limits: &Limits) -> Result<Network> {
        let (mut graph, mut entries) = (Automaton::new(), Vec::new());
        for id in cfg.node_ids() {
            let first = graph.len();
            entries.push(StateId::new(first));
            let call = |node: NodeId, to: usize| Edge {
                symbol: Symbol::new(cfg.terminals + node.index()),
                target: StateId::new(first + to),
            };
            let mut state =
                |ends: bool, mut edges: Vec<Edge>| graph.push_state(ends.then_some(Label::ACCEPT), &mut edges);
            match *cfg.form(id) {
                Form::Words(ref words) => graph.append(words),
                Form::Terminal(ref symbols) => {
                    state(
                        false,
                        symbols
                            .iter()
                            .map(|&symbol| Edge {
                                symbol,
                                target: StateId::new(first + 1),
                            })
                            .collect(),
                    );
                    state(true, Vec::new());
                }
                Form::Choice(_) | Form::Call(_) => {
                    state(false, cfg.children(id).iter().map(|&item| call(item, 1)).collect());
                    state(true, Vec::new());
                }
                Form::Sequence(ref items) => {
                    items
                        .iter()
                        .enumerate()
                        .for_each(|(index, &item)| state(false, vec![call(item, index + 1)]));
                    state(true, Vec::new());
                }
                Form::Repeat { item, min, max } => {
                    let last = max.unwrap_or(min);
                    (0..last).for_each(|done| state(done >= min, vec![call(item, done as usize + 1)]));
                    state(true, Vec::from_iter(max.is_none().then(|| call(item, last as usize))));
                }
            }
            limits.check(Limit::Transitions, graph.edge_count())?;
        }
        // The FIRST sets have a bit for each state and terminal.
        limits.check(Limit::Transitions, graph.len().saturating_mul(cfg.terminals) / 512)?;
        Ok(Network::new(graph, cfg.terminals, entries, EntryId(cfg.root().0)))
    }

    /// An entry for each rule, minimal where that is quick, with small rules inlined: the fastest to parse with.
    pub(crate) fn for_parsing(cfg: &Cfg, limits: &Limits) -> Result<Network> {
        const SMALL: usize = 200;
        let (mut parts, mut size) = (vec![Automaton::new(); cfg.rules.len()], 0);
        let mut inlined = vec![false; cfg.rules.len()];
        for (group, recursive) in cfg.rule_groups() {
            for rule in group {
                let build = |inline: bool| {
                    bodies::automaton(
                        cfg,
                        rule,
                        |callee: RuleId| (inline && inlined[callee.index()]).then(|| &parts[callee.index()]),
                        limits,
                    )
                };
                let minimal = |nfa: &Automaton| {
                    nfa.to_minimal(&limits.states(1000 + nfa.len()).transitions(20_000 + nfa.edge_count()))
                };
                let part = match build(size < limits.transitions / 16).and_then(|nfa| minimal(&nfa)) {
                    Ok(dfa) => dfa,
                    Err(_) => build(false).map(|nfa| minimal(&nfa).unwrap_or(nfa))?,
                };
                size += part.edge_count();
                limits.check(Limit::Transitions, size)?;
                inlined[rule.index()] = !recursive && part.edge_count() <= SMALL && part.len() <= SMALL / 8;
                parts[rule.index()] = part;
            }
        }
        Ok(Network::of_parts(&parts, cfg.terminals, EntryId(Cfg::ROOT.0)))
    }
}
