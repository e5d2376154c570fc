//! Rewrites an operator rule, which both begins and ends with itself, as a flat chain with the same language.
//!
//! The rule `e: e '*' e | e '!' | '-' e | INT` gives a long sum more trees than a parser can look at. Its flat form
//! `e: '-'* INT ('!' | '*' '-'* INT)*` gives each text one. The rewrite works on the DFA of the rule's body, so it also
//! finds the operands that stand in groups and optional parts.
//!
//! An *inner* operand, which something follows in its alternative, stays a call. Two kinds would still be ambiguous, and
//! call a restricted copy of the chain, so that what follows them goes to the nearest operator that can take it:
//!
//! - The inner operand of `e 'like' e ('escape' e)?` holds no `like` without an `escape`, as with a dangling `else`.
//! - That of `e 'between' e 'and' e` holds no `and`, if the rule has `e 'and' e` too.
//!
//! No sentence is lost by that. A derivation that breaks a restriction can end the operand sooner or begin it later, and
//! leave the rest to the chain around it. That moves steps nearer to the root, which cannot go on for ever.

use crate::automaton::{Automaton, Edge, Label, Move, Nfa, StateId, Symbol};
use crate::error::Result;
use crate::limits::Limits;

/// Each restricted chain is as large as the rule. Further inner operands call the whole chain, which is only slower.
const MOST_RESTRICTED_CHAINS: usize = 16;

/// What a move of a chain stands for.
#[derive(Clone, Copy)]
pub(in crate::grammar) enum Step {
    /// A symbol of the body, other than the call of the rule itself.
    Read(Symbol),
    /// An inner operand, which is the chain of this index. The first chain is the whole rule.
    Inner(usize),
    /// The end of a prefix or an infix operator, where its last operand begins. It reads nothing.
    Open,
    /// The end of a primary or of a suffix operator. It reads nothing.
    Close,
}

/// The body of an operator rule.
pub(in crate::grammar) struct OperatorBody<'a> {
    dfa: &'a Automaton,
    /// The call of the rule itself.
    operand: Symbol,
    /// The state after a first operand.
    after_left: StateId,
    /// The states after those inner operands that call a restricted chain, in the order of their chains.
    restricted: Vec<StateId>,
}

impl<'a> OperatorBody<'a> {
    /// `None` unless `dfa` is deterministic, and `operand` begins some word of it and ends some longer word.
    pub(in crate::grammar) fn new(dfa: &'a Automaton, operand: Symbol) -> Option<OperatorBody<'a>> {
        if dfa.is_empty() {
            return None;
        }
        let after_left = dfa.step(StateId::START, operand)?;
        // These are the states that some symbol leads to, so an operand that is read in one is not the first.
        let mut later: Vec<StateId> = dfa
            .states()
            .flat_map(|state| dfa.edges(state))
            .map(|edge| edge.target)
            .collect();
        later.sort_unstable();
        later.dedup();
        let mut after_operands: Vec<StateId> = later.iter().filter_map(|&state| dfa.step(state, operand)).collect();
        after_operands.sort_unstable();
        after_operands.dedup();
        if !dfa.is_deterministic() || !after_operands.iter().any(|&state| dfa.is_accepting(state)) {
            return None;
        }
        let mut body = OperatorBody {
            dfa,
            operand,
            after_left,
            restricted: Vec::new(),
        };
        after_operands.retain(|&state| body.is_ambiguous_before(state));
        after_operands.truncate(MOST_RESTRICTED_CHAINS);
        body.restricted = after_operands;
        Some(body)
    }

    /// The whole chain and then the restricted ones. Each is trimmed, and has a word without inner operands.
    pub(in crate::grammar) fn chains(&self, spell: &dyn Fn(Step) -> Move, limits: &Limits) -> Result<Vec<Automaton>> {
        let mut chains = vec![self.chain(None, spell).into_automaton(limits)?];
        for &state in &self.restricted {
            chains.push(self.chain(Some(state), spell).into_automaton(limits)?);
        }
        Ok(chains)
    }

    /// Whether an edge can also begin an operator, and goes on alike.
    fn begins_operator(&self, edge: &Edge) -> bool {
        self.dfa.step(self.after_left, edge.symbol) == Some(edge.target)
    }

    /// The edges that can follow an inner operand, which has led to `state`. Where the operand may be the last, the
    /// chain itself reads all that begins an operator.
    fn sequels(&self, state: StateId) -> impl Iterator<Item = &Edge> {
        let may_be_last = self.dfa.is_accepting(state);
        let is_left_to_chain = move |edge: &Edge| may_be_last && self.begins_operator(edge);
        self.dfa.edges(state).iter().filter(move |edge| !is_left_to_chain(edge))
    }

    /// Whether an inner operand that leads to `state` is of a kind that needs a restricted chain.
    fn is_ambiguous_before(&self, state: StateId) -> bool {
        if self.dfa.is_accepting(state) {
            self.sequels(state).next().is_some()
        } else {
            self.sequels(state).all(|edge| self.begins_operator(edge))
        }
    }

    /// The chain for the inner operands that lead to `restriction`, or the whole chain.
    fn chain(&self, restriction: Option<StateId>, spell: &dyn Fn(Step) -> Move) -> Nfa {
        let mut nfa = Nfa::new();
        let before_operand = StateId::START;
        let after_operand = nfa.add_state();
        nfa.accept(after_operand, Label::ACCEPT);
        // Each state of the body is there twice, since no alternative can end just after an inner operand.
        let after_symbol: Vec<StateId> = self.dfa.states().map(|_| nfa.add_state()).collect();
        let after_inner: Vec<StateId> = self.dfa.states().map(|_| nfa.add_state()).collect();
        let copy = |nfa: &mut Nfa, from: StateId, edge: &Edge| {
            let target = edge.target;
            if edge.symbol != self.operand {
                nfa.add_move(from, spell(Step::Read(edge.symbol)), after_symbol[target.index()]);
                return;
            }
            if self.dfa.is_accepting(target) && restriction != Some(target) {
                nfa.add_move(from, spell(Step::Open), before_operand);
            }
            let restricted = self.restricted.iter().position(|&state| state == target);
            let chain = restricted.map_or(0, |index| index + 1);
            nfa.add_move(from, spell(Step::Inner(chain)), after_inner[target.index()]);
        };

        for edge in self.dfa.edges(StateId::START) {
            if edge.symbol != self.operand {
                copy(&mut nfa, before_operand, edge);
            }
        }
        if self.dfa.is_accepting(StateId::START) {
            nfa.add_move(before_operand, spell(Step::Close), after_operand);
        }
        let closers = match restriction {
            Some(state) if !self.dfa.is_accepting(state) => self.dfa.edges(state),
            _ => &[],
        };
        for edge in self.dfa.edges(self.after_left) {
            if !closers.contains(edge) {
                copy(&mut nfa, after_operand, edge);
            }
        }
        for state in self.dfa.states() {
            for edge in self.dfa.edges(state) {
                copy(&mut nfa, after_symbol[state.index()], edge);
            }
            for edge in self.sequels(state) {
                copy(&mut nfa, after_inner[state.index()], edge);
            }
            if self.dfa.is_accepting(state) {
                nfa.add_move(after_symbol[state.index()], spell(Step::Close), after_operand);
            }
        }
        nfa
    }
}
