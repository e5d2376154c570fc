//! Turns a grammar without self-embedding into one minimal DFA, from the callees up.
//!
//! Rules that call each other are regular if all those calls come last in their bodies, or all come first.

use super::cfg::{Cfg, Form, RuleId};
use super::network::bodies::{self, called_rule};
use crate::automaton::{Automaton, Label, Move, Nfa, StateId};
use crate::error::Result;
use crate::limits::{Limit, Limits};

#[derive(Clone, Copy, PartialEq)]
enum Recursion {
    Left,
    Right,
}

/// The minimal DFA, or a rule that embeds itself.
pub(super) fn to_dfa(cfg: &Cfg, limits: &Limits) -> Result<Result<Automaton, RuleId>> {
    let groups = cfg.rule_groups();
    let mut group_of = vec![0; cfg.rules.len()];
    for (index, (group, _)) in groups.iter().enumerate() {
        group.iter().for_each(|rule| group_of[rule.index()] = index);
    }
    // Looking at the shapes alone costs little, and settles most grammars that are not regular.
    let nonempty = rules_with_text(cfg, &groups);
    let (mut nothing, mut wanted) = (Automaton::new(), vec![false; cfg.rules.len()]);
    nothing.push_state(Some(Label::ACCEPT), &mut Vec::new());
    for (group, _) in groups.iter().filter(|(_, recursive)| *recursive) {
        let shapes = group.iter().map(|&rule| {
            bodies::automaton(
                cfg,
                rule,
                |callee| (!nonempty[callee.index()]).then_some(&nothing),
                limits,
            )
        });
        if recursion(cfg, group, &shapes.collect::<Result<Vec<_>>>()?).is_none() {
            return Ok(Err(group[0]));
        }
    }
    wanted[Cfg::ROOT.index()] = true;
    for rule in cfg.rule_ids() {
        cfg.callees(rule)
            .iter()
            .for_each(|callee| wanted[callee.index()] |= group_of[callee.index()] != group_of[rule.index()]);
    }
    let (mut dfas, mut size) = (vec![None; cfg.rules.len()], 0);
    let mut minimal = |nfa: Automaton| {
        size += nfa.edge_count() + nfa.len();
        limits
            .check(Limit::Transitions, size)
            .and_then(|()| nfa.to_minimal(limits))
    };
    for (group, recursive) in &groups {
        let inline = |callee: RuleId| {
            if nonempty[callee.index()] {
                dfas[callee.index()].as_ref()
            } else {
                Some(&nothing)
            }
        };
        let mut parts = group
            .iter()
            .map(|&rule| bodies::automaton(cfg, rule, inline, limits))
            .collect::<Result<Vec<_>>>()?;
        if !recursive {
            dfas[group[0].index()] = parts.pop().map(&mut minimal).transpose()?;
            continue;
        }
        let Some(side) = recursion(cfg, group, &parts) else {
            return Ok(Err(group[0]));
        };
        for (index, rule) in group.iter().enumerate().filter(|(_, rule)| wanted[rule.index()]) {
            dfas[rule.index()] = Some(minimal(join(cfg, group, &parts, index, side).into_automaton(limits)?)?);
        }
    }
    Ok(dfas.swap_remove(Cfg::ROOT.index()).ok_or(Cfg::ROOT))
}

/// The DFA of each rule that is regular, has at most `states` states, and calls only such rules.
pub(crate) fn small_dfas(cfg: &Cfg, states: usize, limits: &Limits) -> Vec<Option<Automaton>> {
    let (mut dfas, limits) = (
        vec![None; cfg.rules.len()],
        limits.states(20 * states).transitions(500 * states),
    );
    for (group, _) in cfg.rule_groups() {
        let is_ready = |callee: &RuleId| dfas[callee.index()].is_some() || group.binary_search(callee).is_ok();
        if group.len() > states
            || !group
                .iter()
                .flat_map(|&rule| cfg.callees(rule))
                .all(|callee| is_ready(&callee))
        {
            continue;
        }
        let parts = group
            .iter()
            .map(|&rule| bodies::automaton(cfg, rule, |callee| dfas[callee.index()].as_ref(), &limits))
            .collect::<Result<Vec<_>>>();
        let Some((side, parts)) = parts
            .ok()
            .and_then(|parts| Some((recursion(cfg, &group, &parts)?, parts)))
        else {
            continue;
        };
        for (index, rule) in group.iter().enumerate() {
            let dfa = join(cfg, &group, &parts, index, side)
                .into_automaton(&limits)
                .and_then(|nfa| nfa.to_minimal(&limits));
            dfas[rule.index()] = dfa.ok().filter(|dfa| dfa.len() <= states);
        }
    }
    dfas
}

/// Whether each rule can derive more than the empty text.
fn rules_with_text(cfg: &Cfg, groups: &[(Vec<RuleId>, bool)]) -> Vec<bool> {
    let mut nonempty = vec![false; cfg.rules.len()];
    for (group, _) in groups {
        let has_text = group
            .iter()
            .flat_map(|&rule| cfg.body_nodes(rule))
            .any(|id| match cfg.form(id) {
                Form::Terminal(_) => true,
                Form::Words(words) => words.edge_count() > 0,
                Form::Call(callee) => nonempty[callee.index()],
                _ => false,
            });
        group.iter().for_each(|rule| nonempty[rule.index()] = has_text);
    }
    nonempty
}

fn recursion(cfg: &Cfg, group: &[RuleId], parts: &[Automaton]) -> Option<Recursion> {
    let (mut left, mut right) = (true, true);
    for part in parts {
        let edges = || {
            part.states()
                .flat_map(|state| part.edges(state).iter().map(move |edge| (state, edge)))
        };
        let reentered = edges().any(|(_, edge)| edge.target == StateId::START);
        for (state, edge) in edges()
            .filter(|(_, edge)| called_rule(cfg, edge.symbol).is_some_and(|rule| group.binary_search(&rule).is_ok()))
        {
            left &= state == StateId::START && !reentered;
            right &= part.edges(edge.target).is_empty();
        }
    }
    if right {
        Some(Recursion::Right)
    } else {
        left.then_some(Recursion::Left)
    }
}

/// One automaton for the group's rule at `entry`, in which the calls within the group are empty moves.
fn join(cfg: &Cfg, group: &[RuleId], parts: &[Automaton], entry: usize, side: Recursion) -> Nfa {
    let mut nfa = Nfa::new();
    let states: Vec<Vec<StateId>> = parts
        .iter()
        .map(|part| part.states().map(|_| nfa.add_state()).collect())
        .collect();
    let exits: Vec<StateId> = parts.iter().map(|_| nfa.add_state()).collect();
    for (index, part) in parts.iter().enumerate() {
        if side == Recursion::Left || index == entry {
            nfa.add_move(StateId::START, Move::Empty, states[index][0]);
        }
        if side == Recursion::Right || index == entry {
            nfa.accept(exits[index], Label::ACCEPT);
        }
        for state in part.states() {
            let from = states[index][state.index()];
            if part.is_accepting(state) {
                nfa.add_move(from, Move::Empty, exits[index]);
            }
            for edge in part.edges(state) {
                let to = states[index][edge.target.index()];
                match (
                    called_rule(cfg, edge.symbol).and_then(|rule| group.binary_search(&rule).ok()),
                    side,
                ) {
                    (None, _) => nfa.add_move(from, Move::Symbol(edge.symbol), to),
                    (Some(callee), Recursion::Right) => nfa.add_move(from, Move::Empty, states[callee][0]),
                    (Some(callee), Recursion::Left) => nfa.add_move(exits[callee], Move::Empty, to),
                }
            }
        }
    }
    nfa
}
