//! The body of one rule as an automaton over terminals and calls, by Thompson's construction.
//!
//! The construction runs from the top down with a work list, so no depth of nesting can overflow the stack.

use crate::automaton::{Automaton, Label, Move, Nfa, StateId, Symbol};
use crate::error::Result;
use crate::grammar::cfg::{Cfg, Form, NodeId, RuleId};
use crate::limits::{Limit, Limits};

/// Each node that is expanded, or each state if there are more of those, counts as so many transitions.
const TRANSITIONS_PER_NODE: usize = 4;
/// How far a rule's DFA may outgrow its NFA. Determinising can be exponential, and the NFA serves as well.
const SPARE_DFA_STATES: usize = 1000;
const SPARE_DFA_EDGES: usize = 20_000;

/// The symbol for a call. Calls are numbered after the terminals.
pub(crate) fn call_symbol(cfg: &Cfg, rule: RuleId) -> Symbol {
    Symbol::new(cfg.terminals + rule.index())
}

/// The rule that a symbol calls, or `None` for a terminal.
pub(crate) fn called_rule(cfg: &Cfg, symbol: Symbol) -> Option<RuleId> {
    symbol.index().checked_sub(cfg.terminals).map(RuleId::new)
}

/// A node whose words are yet to be laid between two states.
struct Gap {
    node: NodeId,
    from: StateId,
    to: StateId,
}

struct Expansion {
    nfa: Nfa,
    gaps: Vec<Gap>,
}

impl Expansion {
    /// Lays `node` from a state to a new one, and returns that.
    fn append(&mut self, from: StateId, node: NodeId) -> StateId {
        let to = self.nfa.add_state();
        self.gaps.push(Gap { node, from, to });
        to
    }

    fn sequence(&mut self, items: &[NodeId], from: StateId, to: StateId) {
        let mut at = from;
        for &item in items {
            at = self.append(at, item);
        }
        self.nfa.add_move(at, Move::Empty, to);
    }

    /// The loop serves as the last turn that is required, so `x*` and `x+` hold `x` once, as a diagram would.
    fn unbounded_repeat(&mut self, item: NodeId, min: u32, from: StateId, to: StateId) {
        let mut at = from;
        for _ in 1..min {
            at = self.append(at, item);
        }
        let head = self.nfa.add_state();
        let tail = self.append(head, item);
        let exit = if min == 0 { head } else { tail };
        self.nfa.add_move(at, Move::Empty, head);
        self.nfa.add_move(tail, Move::Empty, head);
        self.nfa.add_move(exit, Move::Empty, to);
    }

    fn bounded_repeat(&mut self, item: NodeId, min: u32, max: u32, from: StateId, to: StateId) {
        let mut at = from;
        for turns in 0..max {
            if turns >= min {
                self.nfa.add_move(at, Move::Empty, to);
            }
            at = self.append(at, item);
        }
        self.nfa.add_move(at, Move::Empty, to);
    }
}

/// The automaton of the node `root`. `leaf` adds the moves of a terminal, a set of words or a call between two states,
/// or returns a node to put in its place.
pub(crate) fn expand(
    cfg: &Cfg,
    root: NodeId,
    limits: &Limits,
    mut leaf: impl FnMut(&mut Nfa, NodeId, StateId, StateId) -> Option<NodeId>,
) -> Result<Automaton> {
    let mut nfa = Nfa::new();
    let end = nfa.add_state();
    nfa.accept(end, Label::ACCEPT);
    let mut expansion = Expansion {
        nfa,
        gaps: vec![Gap {
            node: root,
            from: StateId::START,
            to: end,
        }],
    };
    let mut expanded = 0;
    while let Some(Gap { node, from, to }) = expansion.gaps.pop() {
        expanded += 1;
        let size = (expanded + expansion.gaps.len()).max(expansion.nfa.len());
        limits.check(Limit::Transitions, TRANSITIONS_PER_NODE * size)?;
        match *cfg.form(node) {
            Form::Sequence(ref items) => expansion.sequence(items, from, to),
            Form::Choice(ref items) => {
                for &node in items.iter().rev() {
                    expansion.gaps.push(Gap { node, from, to });
                }
            }
            Form::Repeat { item, min, max: None } => expansion.unbounded_repeat(item, min, from, to),
            Form::Repeat {
                item,
                min,
                max: Some(max),
            } => expansion.bounded_repeat(item, min, max, from, to),
            Form::Terminal(_) | Form::Words(_) | Form::Call(_) => {
                if let Some(node) = leaf(&mut expansion.nfa, node, from, to) {
                    expansion.gaps.push(Gap { node, from, to });
                }
            }
        }
    }
    expansion.nfa.into_automaton(limits)
}

/// A rule's body, with the automaton that `inline` gives in the place of each call for which it gives one.
pub(crate) fn automaton<'a>(
    cfg: &Cfg,
    rule: RuleId,
    inline: impl Fn(RuleId) -> Option<&'a Automaton>,
    limits: &Limits,
) -> Result<Automaton> {
    expand(cfg, cfg.rule(rule).body, limits, |nfa, leaf, from, to| {
        if let Form::Call(callee) = cfg.form(leaf)
            && let Some(body) = inline(*callee)
        {
            nfa.embed(body, from, to);
            return None;
        }
        read(cfg, nfa, leaf, from, to)
    })
}

/// The `leaf` of [`expand`] that reads each terminal and call as a symbol. It never puts a node in a leaf's place.
pub(crate) fn read(cfg: &Cfg, nfa: &mut Nfa, leaf: NodeId, from: StateId, to: StateId) -> Option<NodeId> {
    match cfg.form(leaf) {
        Form::Terminal(symbols) => {
            for &symbol in symbols {
                nfa.add_move(from, Move::Symbol(symbol), to);
            }
        }
        Form::Words(words) => nfa.embed(words, from, to),
        Form::Call(callee) => nfa.add_move(from, Move::Symbol(call_symbol(cfg, *callee)), to),
        Form::Sequence(_) | Form::Choice(_) | Form::Repeat { .. } => {}
    }
    None
}

/// The minimal DFA of a body, unless it is much larger than the NFA.
pub(in crate::grammar) fn quick_dfa(nfa: &Automaton, limits: &Limits) -> Result<Automaton> {
    let limits = limits
        .states(nfa.len() + SPARE_DFA_STATES)
        .transitions(nfa.edge_count() + SPARE_DFA_EDGES);
    nfa.to_minimal(&limits)
}
