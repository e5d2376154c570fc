//! Union, intersection, difference and complement of automata. Every result is trimmed.
//!
//! A union sets the two side by side. The others run both at once, by the product construction.

use std::borrow::Borrow;

use super::{Alphabet, Automaton, CharAutomaton, CharSet, Edge, Joint, Label, StateId};
use crate::error::Result;
use crate::limits::{Limit, Limits};
use crate::util::Interner;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum SetOp {
    /// Neither side need be deterministic.
    Union,
    /// Neither side need be deterministic.
    Intersection,
    /// The right side must be deterministic.
    Difference,
}

/// A state of a product.
struct Pair {
    left: StateId,
    /// `None` once the right automaton has rejected. Only a difference goes on from there.
    right: Option<StateId>,
}

/// Numbers the pairs as they are found.
struct Pairs(Interner);

impl Pairs {
    /// Stands for `None` in the interner's keys, which hold only numbers.
    const DEAD: u32 = u32::MAX;

    #[inline(always)]
    fn number(&mut self, left: StateId, right: Option<StateId>) -> StateId {
        let right = match right {
            Some(state) => state.0,
            None => Pairs::DEAD,
        };
        StateId::new(self.0.intern(&[left.0, right]))
    }

    #[inline(always)]
    fn get(&self, index: usize) -> Pair {
        let key = self.0.get(index);
        let right = if key[1] == Pairs::DEAD {
            None
        } else {
            Some(StateId(key[1]))
        };
        Pair {
            left: StateId(key[0]),
            right,
        }
    }
}

impl Automaton {
    /// The result of `op`, for two automata over one alphabet.
    pub(crate) fn combine(&self, op: SetOp, other: &Automaton, limits: &Limits) -> Result<Automaton> {
        match op {
            SetOp::Union => self.union(other, limits),
            SetOp::Intersection | SetOp::Difference => self.product(op, other, limits),
        }
    }

    fn union(&self, other: &Automaton, limits: &Limits) -> Result<Automaton> {
        limits.check(Limit::Transitions, self.edge_count() + other.edge_count())?;
        let start_label = self.label(StateId::START).or(other.label(StateId::START));
        Ok(Automaton::side_by_side(&[self, other], start_label))
    }

    /// An intersection or a difference, with the labels of `self`.
    fn product(&self, op: SetOp, other: &Automaton, limits: &Limits) -> Result<Automaton> {
        let is_difference = op == SetOp::Difference;
        let mut pairs = Pairs(Interner::new());
        pairs.number(StateId::START, Some(StateId::START));
        let mut result = Automaton::new();
        let mut edges = Vec::new();
        while result.len() < pairs.0.len() {
            let Pair { left, right } = pairs.get(result.len());
            for edge in self.edges(left) {
                let symbol = edge.symbol;
                let partners = match right {
                    Some(right) => other.edges_on(right, symbol),
                    None => &[],
                };
                for partner in partners {
                    let target = pairs.number(edge.target, Some(partner.target));
                    edges.push(Edge { symbol, target });
                }
                if is_difference && partners.is_empty() {
                    let target = pairs.number(edge.target, None);
                    edges.push(Edge { symbol, target });
                }
            }
            let right_accepts = right.is_some_and(|right| other.is_accepting(right));
            let is_kept = if is_difference { !right_accepts } else { right_accepts };
            let label = if is_kept { self.label(left) } else { None };
            result.push_state(label, &mut edges);
            limits.check(Limit::Transitions, result.edge_count())?;
        }
        Ok(result.trim())
    }

    /// Some automata under a new start state, which has the given label and the edges of all their starts.
    pub(crate) fn side_by_side<A: Borrow<Automaton>>(parts: &[A], label: Option<Label>) -> Automaton {
        let mut start_edges = Vec::new();
        let mut first_state = 1;
        for part in parts {
            let part: &Automaton = part.borrow();
            start_edges.extend(part.edges(StateId::START).iter().map(|edge| edge.shifted(first_state)));
            first_state += part.len() as u32;
        }
        let mut result = Automaton::new();
        result.push_state(label, &mut start_edges);
        for part in parts {
            result.append(part.borrow());
        }
        result.trim()
    }
}

impl CharAutomaton {
    /// Accepts every text over `universe`.
    pub(crate) fn everything(universe: &CharSet) -> CharAutomaton {
        let alphabet = Alphabet::from_classes([universe.clone()]);
        let target = StateId::START;
        let mut loops = alphabet.symbols().map(|symbol| Edge { symbol, target }).collect();
        let mut automaton = Automaton::new();
        automaton.push_state(Some(Label::ACCEPT), &mut loops);
        CharAutomaton::new(alphabet, automaton)
    }

    /// The minimal DFA of no string at all.
    pub(crate) fn nothing() -> CharAutomaton {
        let alphabet = CharAutomaton::everything(&CharSet::all()).alphabet;
        let mut automaton = Automaton::new();
        automaton.push_state(None, &mut Vec::new());
        CharAutomaton::new(alphabet, automaton)
    }

    /// The result of `op`, over an alphabet that refines those of both.
    pub(crate) fn combine(&self, op: SetOp, other: &CharAutomaton, limits: &Limits) -> Result<CharAutomaton> {
        let joint = Joint {
            machines: vec![self, other],
            ..Joint::default()
        };
        joint.check(limits)?;
        let universe = CharSet::union_of([self.alphabet.universe(), other.alphabet.universe()]);
        let classes = self.alphabet.classes().iter().chain(other.alphabet.classes());
        let alphabet = Alphabet::partition(&universe, classes);
        let automaton = self.over(&alphabet).combine(op, &other.over(&alphabet), limits)?;
        Ok(CharAutomaton::new(alphabet, automaton))
    }

    /// The texts over its universe that a DFA rejects.
    pub(crate) fn complement(&self, limits: &Limits) -> Result<CharAutomaton> {
        debug_assert!(self.is_deterministic());
        CharAutomaton::everything(self.alphabet.universe()).combine(SetOp::Difference, self, limits)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::automaton::testing::{label_of, random_char_nfa, random_nfa, texts, words};
    use crate::sample::Rng;

    #[test]
    fn set_operations_agree_with_membership_across_alphabets() {
        let mut rng = Rng::new(1);
        let limits = Limits::new();
        let texts = texts(4);
        for _ in 0..100 {
            let left = random_char_nfa(&mut rng);
            let right = random_char_nfa(&mut rng);
            let right_dfa = right.to_minimal(&limits).unwrap();
            let union = left.combine(SetOp::Union, &right, &limits).unwrap();
            let intersection = left.combine(SetOp::Intersection, &right, &limits).unwrap();
            let difference = left.combine(SetOp::Difference, &right_dfa, &limits).unwrap();
            let complement = right_dfa.complement(&limits).unwrap();
            for text in &texts {
                let in_left = left.accepts(text);
                let in_right = right.accepts(text);
                assert_eq!(union.accepts(text), in_left || in_right);
                assert_eq!(intersection.accepts(text), in_left && in_right);
                assert_eq!(difference.accepts(text), in_left && !in_right);
                assert_eq!(complement.accepts(text), !in_right);
            }
        }
    }

    #[test]
    fn a_product_has_the_labels_of_its_left_side_and_is_trimmed() {
        let mut rng = Rng::new(2);
        let limits = Limits::new();
        let words = words(4);
        for _ in 0..100 {
            let left = random_nfa(&mut rng, 3);
            let right = random_nfa(&mut rng, 3);
            let both = left.combine(SetOp::Intersection, &right, &limits).unwrap();
            for word in &words {
                assert_eq!(label_of(&both, word), label_of(&right, word).and(label_of(&left, word)));
            }
            let same = left.to_minimal(&limits).unwrap();
            assert!(left.combine(SetOp::Difference, &same, &limits).unwrap().is_empty());
        }
    }
}
