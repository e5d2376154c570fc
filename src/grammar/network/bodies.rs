//! The body of one rule as an automaton over terminals and calls.

use crate::automaton::{Automaton, Label, Move, Nfa, StateId, Symbol};
use crate::error::Result;
use crate::grammar::cfg::{Cfg, Form, NodeId, RuleId};
use crate::limits::{Limit, Limits};

/// The symbol for a call. Calls are numbered after the terminals.
pub(crate) fn call_symbol(cfg: &Cfg, rule: RuleId) -> Symbol {
    Symbol::new(cfg.terminals + rule.index())
}

pub(crate) fn called_rule(cfg: &Cfg, symbol: Symbol) -> Option<RuleId> {
    symbol.index().checked_sub(cfg.terminals).map(RuleId::new)
}

/// Thompson's construction, from the top down. `leaf` adds the moves of a terminal, a set of words or a call, or
/// returns a node to put in its place. `x*` and `x+` hold `x` once, as a diagram would.
pub(crate) fn expand(
    cfg: &Cfg,
    root: NodeId,
    limits: &Limits,
    mut leaf: impl FnMut(&mut Nfa, NodeId, StateId, StateId) -> Option<NodeId>,
) -> Result<Automaton> {
    let mut nfa = Nfa::new();
    let end = nfa.add_state();
    nfa.accept(end, Label::ACCEPT);
    let (mut pending, mut work) = (vec![(root, StateId::START, end)], 0);
    while let Some((id, from, to)) = pending.pop() {
        work += 1;
        limits.check(Limit::Transitions, 4 * (work + pending.len()).max(nfa.len()))?;
        let mut chain = |nfa: &mut Nfa, at: StateId, item: NodeId| {
            let next = nfa.add_state();
            pending.push((item, at, next));
            next
        };
        match *cfg.form(id) {
            Form::Sequence(ref items) => {
                let last = items.iter().fold(from, |at, &item| chain(&mut nfa, at, item));
                nfa.add_move(last, Move::Empty, to);
            }
            Form::Choice(ref items) => pending.extend(items.iter().rev().map(|&item| (item, from, to))),
            Form::Repeat { item, min, max: None } => {
                let before = (1..min).fold(from, |at, _| chain(&mut nfa, at, item));
                let head = nfa.add_state();
                let tail = chain(&mut nfa, head, item);
                [(before, head), (tail, head), (if min == 0 { head } else { tail }, to)]
                    .into_iter()
                    .for_each(|(a, b)| nfa.add_move(a, Move::Empty, b));
            }
            Form::Repeat {
                item,
                min,
                max: Some(max),
            } => {
                let mut at = from;
                for done in 0..max {
                    if done >= min {
                        nfa.add_move(at, Move::Empty, to);
                    }
                    at = chain(&mut nfa, at, item);
                }
                nfa.add_move(at, Move::Empty, to);
            }
            _ => pending.extend(leaf(&mut nfa, id, from, to).map(|other| (other, from, to))),
        }
    }
    nfa.into_automaton(limits)
}

/// A rule's body, with the automaton that `inline` gives in the place of each call for which it gives one.
pub(crate) fn automaton<'a>(
    cfg: &Cfg,
    rule: RuleId,
    inline: impl Fn(RuleId) -> Option<&'a Automaton>,
    limits: &Limits,
) -> Result<Automaton> {
    expand(cfg, cfg.rule(rule).body, limits, |nfa, id, from, to| {
        let inlined = if let Form::Call(callee) = cfg.form(id) {
            inline(*callee)
        } else {
            None
        };
        inlined
            .map(|body| nfa.embed(body, from, to))
            .map_or_else(|| read(cfg, nfa, id, from, to), |()| None)
    })
}

/// The `leaf` of [`expand`] that reads each terminal and call as a symbol.
pub(crate) fn read(cfg: &Cfg, nfa: &mut Nfa, leaf: NodeId, from: StateId, to: StateId) -> Option<NodeId> {
    match cfg.form(leaf) {
        Form::Terminal(symbols) => symbols
            .iter()
            .for_each(|&symbol| nfa.add_move(from, Move::Symbol(symbol), to)),
        Form::Words(words) => nfa.embed(words, from, to),
        Form::Call(callee) => nfa.add_move(from, Move::Symbol(call_symbol(cfg, *callee)), to),
        _ => {}
    }
    None
}
