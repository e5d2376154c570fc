//! Lays a context-free grammar out as a network: with an entry for each node, or with one for each rule.
//!
//! Both have the language of the grammar. The first keeps its structure, and the second is faster to parse with.

use super::bodies::{self, quick_dfa};
use super::flatten::{OperatorBody, Step};
use super::{EntryId, Network};
use crate::automaton::{Automaton, Edge, Label, Move, StateId, Symbol};
use crate::error::Result;
use crate::grammar::cfg::{Cfg, Form, NodeId, RuleId};
use crate::limits::{Limit, Limits};

/// The FIRST sets have a bit for each state and terminal. So many bits count as one transition against the limit.
const FIRST_BITS_PER_TRANSITION: usize = 512;

/// The largest rule that is copied into its callers. A copy saves the parser a call, but makes the network larger.
const MAX_INLINED_EDGES: usize = 200;
const MAX_INLINED_STATES: usize = 25;
/// Inlining stops once the network has used one part in so many of the limit, which leaves the rest for other rules.
const INLINING_LIMIT_DIVISOR: usize = 16;

impl Network {
    /// One entry for each automaton, in order.
    pub(crate) fn of_parts<'a>(
        parts: impl IntoIterator<Item = &'a Automaton>,
        terminals: usize,
        root: EntryId,
    ) -> Network {
        let mut graph = Automaton::new();
        let mut entries = Vec::new();
        for part in parts {
            entries.push(StateId::new(graph.len()));
            graph.append(part);
        }
        Network::new(graph, terminals, entries, root)
    }

    /// The node network. It has an entry for each node of the grammar, so that a parse shows every alternative and
    /// every turn of a loop. The states of one node are consecutive, and the nodes are in order.
    pub(crate) fn as_written(cfg: &Cfg, limits: &Limits) -> Result<Network> {
        let mut graph = Automaton::new();
        let mut entries = Vec::new();
        for node in cfg.node_ids() {
            entries.push(StateId::new(graph.len()));
            append_node(&mut graph, cfg, node);
            limits.check(Limit::Transitions, graph.edge_count())?;
        }
        let first_bits = graph.len().saturating_mul(cfg.terminals);
        limits.check(Limit::Transitions, first_bits / FIRST_BITS_PER_TRANSITION)?;
        Ok(Network::new(graph, cfg.terminals, entries, EntryId(cfg.root().0)))
    }

    /// The rule network. It has an entry for each rule, minimal where that is quick, and small rules are inlined.
    /// Operator rules are flat chains, and the entries after those of the rules are their restricted chains.
    pub(in crate::grammar) fn for_parsing(cfg: &Cfg, limits: &Limits) -> Result<Network> {
        let mut parts = vec![Automaton::new(); cfg.rules.len()];
        let mut is_inlined = vec![false; cfg.rules.len()];
        let mut edge_count = 0;
        // Callees come first, so their automata are ready to be copied.
        for (group, is_recursive) in cfg.rule_groups() {
            for rule in group {
                let has_room = edge_count < limits.transitions / INLINING_LIMIT_DIVISOR;
                let inline = |callee: RuleId| {
                    if has_room && is_inlined[callee.index()] {
                        Some(&parts[callee.index()])
                    } else {
                        None
                    }
                };
                let mut part = rule_automaton(cfg, rule, inline, limits)?;
                if is_recursive && let Some(mut chains) = flat_chains(cfg, rule, &part, parts.len(), limits) {
                    part = chains.remove(0);
                    edge_count += chains.iter().map(Automaton::edge_count).sum::<usize>();
                    parts.extend(chains);
                }
                edge_count += part.edge_count();
                limits.check(Limit::Transitions, edge_count)?;
                let is_small = part.edge_count() <= MAX_INLINED_EDGES && part.len() <= MAX_INLINED_STATES;
                is_inlined[rule.index()] = is_small && !is_recursive;
                parts[rule.index()] = part;
            }
        }
        Ok(Network::of_parts(&parts, cfg.terminals, EntryId(Cfg::ROOT.0)))
    }
}

/// Adds the states of one node of the node network.
fn append_node(graph: &mut Automaton, cfg: &Cfg, node: NodeId) {
    const ENDS: Option<Label> = Some(Label::ACCEPT);
    let first = graph.len();
    // Targets count from the node's first state.
    let edge = |symbol: Symbol, target: usize| Edge {
        symbol,
        target: StateId::new(first + target),
    };
    let call = |item: NodeId, target: usize| edge(Symbol::new(cfg.terminals + item.index()), target);
    match *cfg.form(node) {
        Form::Words(ref words) => graph.append(words),
        Form::Terminal(ref symbols) => {
            let mut edges = symbols.iter().map(|&symbol| edge(symbol, 1)).collect();
            graph.push_state(None, &mut edges);
            graph.push_state(ENDS, &mut Vec::new());
        }
        Form::Choice(_) | Form::Call(_) => {
            let mut edges = cfg.children(node).iter().map(|&item| call(item, 1)).collect();
            graph.push_state(None, &mut edges);
            graph.push_state(ENDS, &mut Vec::new());
        }
        Form::Sequence(ref items) => {
            for (index, &item) in items.iter().enumerate() {
                graph.push_state(None, &mut vec![call(item, index + 1)]);
            }
            graph.push_state(ENDS, &mut Vec::new());
        }
        Form::Repeat { item, min, max } => {
            // There is a state for each count of turns. Without a bound, the last one loops.
            let last = max.unwrap_or(min) as usize;
            for turns in 0..last {
                let label = if turns >= min as usize { ENDS } else { None };
                graph.push_state(label, &mut vec![call(item, turns + 1)]);
            }
            let mut edges = if max.is_none() {
                vec![call(item, last)]
            } else {
                Vec::new()
            };
            graph.push_state(ENDS, &mut edges);
        }
    }
}

/// The first of these that is quick to build: a rule's DFA with callees inlined, its DFA without, or its NFA.
fn rule_automaton<'a>(
    cfg: &Cfg,
    rule: RuleId,
    inline: impl Fn(RuleId) -> Option<&'a Automaton>,
    limits: &Limits,
) -> Result<Automaton> {
    if let Ok(nfa) = bodies::automaton(cfg, rule, inline, limits)
        && let Ok(dfa) = quick_dfa(&nfa, limits)
    {
        return Ok(dfa);
    }
    let nfa = bodies::automaton(cfg, rule, |_| None, limits)?;
    Ok(quick_dfa(&nfa, limits).unwrap_or(nfa))
}

/// The chains of a rule, if it is an operator rule. The restricted ones are to be the entries from `first_restricted` on.
fn flat_chains(
    cfg: &Cfg,
    rule: RuleId,
    body: &Automaton,
    first_restricted: usize,
    limits: &Limits,
) -> Option<Vec<Automaton>> {
    let operand = bodies::call_symbol(cfg, rule);
    let spell = |step: Step| match step {
        Step::Read(symbol) => Move::Symbol(symbol),
        Step::Inner(0) => Move::Symbol(operand),
        Step::Inner(chain) => Move::Symbol(Symbol::new(cfg.terminals + first_restricted + chain - 1)),
        Step::Open | Step::Close => Move::Empty,
    };
    let chains = OperatorBody::new(body, operand)?.chains(&spell, limits).ok()?;
    let minimal = |chain: Automaton| quick_dfa(&chain, limits).unwrap_or(chain);
    Some(chains.into_iter().map(minimal).collect())
}
