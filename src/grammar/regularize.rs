//! Turns a grammar without self-embedding into one minimal DFA, from the callees up.
//!
//! A group of rules that call each other is regular if all those calls come last in their bodies, or all come first.
//! The test looks at the form of the rules only. It may refuse a grammar whose language happens to be regular, but a
//! DFA that is returned is always exact.

use super::cfg::{Cfg, Form, RuleId};
use super::network::bodies::{self, called_rule};
use crate::automaton::{Automaton, Label, Move, Nfa, StateId, Symbol};
use crate::error::Result;
use crate::limits::{Limit, Limits};

/// An automaton may be larger before it is minimised, so [`small_dfas`] allows this many states and transitions for
/// each state of the result. Larger figures find a few more small DFAs, and spend longer on the rules that have none.
const WORKING_STATES_PER_STATE: usize = 20;
const WORKING_TRANSITIONS_PER_STATE: usize = 500;

/// Whether a grammar is regular by its form.
pub(super) enum Regularity {
    /// The minimal DFA of its sentences.
    Dfa(Automaton),
    /// A rule of a group whose recursion is not all at one end.
    SelfEmbedding(RuleId),
}

/// Where the calls within a group stand in its bodies.
#[derive(Clone, Copy, PartialEq)]
enum Recursion {
    Left,
    Right,
}

/// The minimal DFA of the grammar, or a rule that embeds itself. It is an error only to pass a limit.
pub(super) fn to_dfa(cfg: &Cfg, limits: &Limits) -> Result<Regularity> {
    let groups = cfg.rule_groups();
    let mut known = KnownRules::new(cfg, &groups);

    // With no DFA built yet, calls stay symbols. That costs little, and settles most grammars that are not regular.
    for (rules, is_recursive) in &groups {
        if *is_recursive {
            let group = Group::new(cfg, rules, |callee| known.automaton(callee), limits)?;
            if group.recursion().is_none() {
                return Ok(Regularity::SelfEmbedding(rules[0]));
            }
        }
    }

    let is_entry = entry_rules(cfg, &groups);
    let mut total_size = 0;
    let mut minimize = |nfa: &Automaton| {
        total_size += nfa.edge_count() + nfa.len();
        limits.check(Limit::Transitions, total_size)?;
        nfa.to_minimal(limits)
    };
    for (rules, is_recursive) in &groups {
        let group = Group::new(cfg, rules, |callee| known.automaton(callee), limits)?;
        if !is_recursive {
            known.dfas[rules[0].index()] = Some(minimize(&group.bodies[0])?);
            continue;
        }
        let Some(recursion) = group.recursion() else {
            return Ok(Regularity::SelfEmbedding(rules[0]));
        };
        for (member, rule) in rules.iter().enumerate() {
            if is_entry[rule.index()] {
                let nfa = group.join(member, recursion, limits)?;
                known.dfas[rule.index()] = Some(minimize(&nfa)?);
            }
        }
    }
    let root = known.dfas.swap_remove(Cfg::ROOT.index());
    Ok(Regularity::Dfa(root.expect("the root is an entry of its group")))
}

/// The DFA of each rule that is regular, has at most `states` states, and calls only such rules.
pub(crate) fn small_dfas(cfg: &Cfg, states: usize, limits: &Limits) -> Vec<Option<Automaton>> {
    let limits = limits
        .states(WORKING_STATES_PER_STATE * states)
        .transitions(WORKING_TRANSITIONS_PER_STATE * states);
    let mut dfas: Vec<Option<Automaton>> = vec![None; cfg.rules.len()];
    for (rules, _) in cfg.rule_groups() {
        let is_ready = |callee: RuleId| dfas[callee.index()].is_some() || rules.binary_search(&callee).is_ok();
        let mut callees = rules.iter().flat_map(|&rule| cfg.callees(rule));
        if rules.len() > states || !callees.all(is_ready) {
            continue;
        }
        let Ok(group) = Group::new(cfg, &rules, |callee| dfas[callee.index()].as_ref(), &limits) else {
            continue;
        };
        let Some(recursion) = group.recursion() else {
            continue;
        };
        for (member, rule) in rules.iter().enumerate() {
            if let Ok(nfa) = group.join(member, recursion, &limits)
                && let Ok(dfa) = nfa.to_minimal(&limits)
                && dfa.len() <= states
            {
                dfas[rule.index()] = Some(dfa);
            }
        }
    }
    dfas
}

/// The automata that can stand in for calls.
struct KnownRules {
    dfas: Vec<Option<Automaton>>,
    /// Whether each rule derives more than the empty word. A call of one that does not is no recursion to reckon with.
    has_text: Vec<bool>,
    empty_word: Automaton,
}

impl KnownRules {
    fn new(cfg: &Cfg, groups: &[(Vec<RuleId>, bool)]) -> KnownRules {
        let mut has_text = vec![false; cfg.rules.len()];
        for (rules, _) in groups {
            // The rules of a group reach each other and no node is useless, so one has text exactly if all have.
            let mut nodes = rules.iter().flat_map(|&rule| cfg.body_nodes(rule));
            let group_has_text = nodes.any(|id| match cfg.form(id) {
                Form::Terminal(_) => true,
                Form::Words(words) => words.edge_count() > 0,
                Form::Call(callee) => has_text[callee.index()],
                _ => false,
            });
            for rule in rules {
                has_text[rule.index()] = group_has_text;
            }
        }
        let mut empty_word = Automaton::new();
        empty_word.push_state(Some(Label::ACCEPT), &mut Vec::new());
        KnownRules {
            dfas: vec![None; cfg.rules.len()],
            has_text,
            empty_word,
        }
    }

    fn automaton(&self, rule: RuleId) -> Option<&Automaton> {
        if self.has_text[rule.index()] {
            self.dfas[rule.index()].as_ref()
        } else {
            Some(&self.empty_word)
        }
    }
}

/// Whether each rule is the root or is called from outside its group. Only those need a DFA of their own.
fn entry_rules(cfg: &Cfg, groups: &[(Vec<RuleId>, bool)]) -> Vec<bool> {
    let mut is_entry = vec![false; cfg.rules.len()];
    is_entry[Cfg::ROOT.index()] = true;
    for (rules, _) in groups {
        for callee in rules.iter().flat_map(|&rule| cfg.callees(rule)) {
            if rules.binary_search(&callee).is_err() {
                is_entry[callee.index()] = true;
            }
        }
    }
    is_entry
}

/// Rules that call each other. A member is an index into both lists.
struct Group<'a> {
    cfg: &'a Cfg,
    /// Sorted.
    rules: &'a [RuleId],
    /// Automata over the terminals, and over symbols for the calls that were not inlined.
    bodies: Vec<Automaton>,
}

impl<'a> Group<'a> {
    fn new<'b>(
        cfg: &'a Cfg,
        rules: &'a [RuleId],
        inline: impl Fn(RuleId) -> Option<&'b Automaton>,
        limits: &Limits,
    ) -> Result<Group<'a>> {
        debug_assert!(rules.is_sorted());
        let mut bodies = Vec::with_capacity(rules.len());
        for &rule in rules {
            bodies.push(bodies::automaton(cfg, rule, &inline, limits)?);
        }
        Ok(Group { cfg, rules, bodies })
    }

    /// The member that a symbol calls, if it calls one.
    #[inline(always)]
    fn called_member(&self, symbol: Symbol) -> Option<usize> {
        let rule = called_rule(self.cfg, symbol)?;
        self.rules.binary_search(&rule).ok()
    }

    /// The end at which all calls within the group stand, if there is one. A group without such calls counts as
    /// `Right`.
    fn recursion(&self) -> Option<Recursion> {
        let mut all_first = true;
        let mut all_last = true;
        for body in &self.bodies {
            // A call from the start state is not first if a loop leads back there.
            let mut edges = body.states().flat_map(|state| body.edges(state));
            let start_is_reentered = edges.any(|edge| edge.target == StateId::START);
            for state in body.states() {
                for edge in body.edges(state) {
                    if self.called_member(edge.symbol).is_some() {
                        all_first &= state == StateId::START && !start_is_reentered;
                        all_last &= body.edges(edge.target).is_empty();
                    }
                }
            }
        }
        if all_last {
            Some(Recursion::Right)
        } else if all_first {
            Some(Recursion::Left)
        } else {
            None
        }
    }

    /// One automaton for the member `entry`, in which the calls within the group are empty moves.
    ///
    /// A call that comes last is a jump to the callee's start, so the word may end in any member. A call that comes
    /// first is a jump from the callee's exit, so the word may start in any member.
    fn join(&self, entry: usize, recursion: Recursion, limits: &Limits) -> Result<Automaton> {
        let mut nfa = Nfa::new();
        let mut copies: Vec<Vec<StateId>> = Vec::with_capacity(self.bodies.len());
        for body in &self.bodies {
            copies.push(body.states().map(|_| nfa.add_state()).collect());
        }
        let exits: Vec<StateId> = self.bodies.iter().map(|_| nfa.add_state()).collect();
        let start_of = |member: usize| copies[member][StateId::START.index()];

        for (member, body) in self.bodies.iter().enumerate() {
            if recursion == Recursion::Left || member == entry {
                nfa.add_move(StateId::START, Move::Empty, start_of(member));
            }
            if recursion == Recursion::Right || member == entry {
                nfa.accept(exits[member], Label::ACCEPT);
            }
            for state in body.states() {
                let from = copies[member][state.index()];
                if body.is_accepting(state) {
                    nfa.add_move(from, Move::Empty, exits[member]);
                }
                for edge in body.edges(state) {
                    let to = copies[member][edge.target.index()];
                    match (self.called_member(edge.symbol), recursion) {
                        (None, _) => nfa.add_move(from, Move::Symbol(edge.symbol), to),
                        (Some(callee), Recursion::Right) => nfa.add_move(from, Move::Empty, start_of(callee)),
                        (Some(callee), Recursion::Left) => nfa.add_move(exits[callee], Move::Empty, to),
                    }
                }
            }
        }
        nfa.into_automaton(limits)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::grammar::lower::brute_force::{self, Example, Features};

    fn regularity(ebnf: &str) -> Regularity {
        let (_, cfg) = Example::ebnf(ebnf).lower().unwrap();
        to_dfa(&cfg, &Limits::new()).unwrap()
    }

    #[test]
    fn a_dfa_accepts_what_the_syntax_derives() {
        let mut recursive_dfas = 0;
        for seed in 0..400 {
            let example = Example::random(seed, Features::PLAIN);
            let Ok((terminals, cfg)) = example.lower() else {
                continue;
            };
            let Regularity::Dfa(dfa) = to_dfa(&cfg, &Limits::new()).unwrap() else {
                continue;
            };
            assert!(dfa.is_deterministic(), "seed {seed}");
            for text in brute_force::short_texts() {
                let accepted = brute_force::accepts(&dfa, &terminals.read(&text).word);
                assert_eq!(accepted, example.derives(&text), "seed {seed}, {text:?}");
            }
            if cfg.rule_groups().iter().any(|(_, is_recursive)| *is_recursive) {
                recursive_dfas += 1;
            }
        }
        assert!(
            recursive_dfas >= 20,
            "only {recursive_dfas} of the grammars were regular and recursive"
        );
    }

    #[test]
    fn a_small_dfa_accepts_what_its_rule_derives() {
        const STATES: usize = 4;
        let mut checked = 0;
        for seed in 0..200 {
            let Ok((terminals, cfg)) = Example::random(seed, Features::PLAIN).lower() else {
                continue;
            };
            let dfas = small_dfas(&cfg, STATES, &Limits::new());
            checked += dfas.iter().flatten().count();
            for text in brute_force::short_texts() {
                let word = terminals.read(&text).word;
                let derives = brute_force::rules_deriving(&cfg, &word);
                for (dfa, derives) in dfas.iter().zip(derives) {
                    let Some(dfa) = dfa else { continue };
                    assert!(dfa.len() <= STATES);
                    assert_eq!(brute_force::accepts(dfa, &word), derives, "seed {seed}, {text:?}");
                }
            }
        }
        assert!(checked >= 100, "only {checked} rules had a small DFA");
    }

    #[test]
    fn recursion_at_one_end_is_regular() {
        for (ebnf, states) in [
            ("s ::= 'a' s | 'b'", 2),
            ("s ::= s 'a' | 'b'", 2),
            ("s ::= 'a' t | ''\nt ::= 'b' s", 2),
            ("s ::= t 'a' | 'b'\nt ::= s 'b'", 3),
            // What follows the call derives only the empty word.
            ("s ::= 'a' s e | 'b'\ne ::= e e | ''", 2),
        ] {
            assert!(
                matches!(regularity(ebnf), Regularity::Dfa(dfa) if dfa.len() == states),
                "{ebnf}"
            );
        }
    }

    #[test]
    fn any_other_recursion_is_self_embedding() {
        for ebnf in [
            "s ::= 'a' s 'b' | ''",
            "s ::= 'a' t | ''\nt ::= s 'b'",
            "s ::= 'a'* s 'b' | 'a'",
            "s ::= s s | 'a'",
        ] {
            assert!(matches!(regularity(ebnf), Regularity::SelfEmbedding(_)), "{ebnf}");
        }
    }
}
