//! An NFA over sets of characters, and the choice of the alphabet that turns it into a [`CharAutomaton`].
//!
//! No class of that alphabet holds two characters that a leaf or an assertion tells apart.

use once_cell::sync::Lazy;
use regex_syntax::hir::{Class, Hir, HirKind};
use rustc_hash::FxHashMap;

use super::closure::remove_empty_moves;
use super::{Alphabet, Assertion, CharAutomaton, CharSet, LeafId, Move, Nfa, Side, Symbol};
use crate::error::Result;
use crate::limits::{Limit, Limits};

/// The characters of `\w`.
static WORD: Lazy<CharSet> = Lazy::new(|| match regex_syntax::parse(r"\w").map(Hir::into_kind) {
    Ok(HirKind::Class(Class::Unicode(class))) => {
        CharSet::from_ranges(class.iter().map(|range| (range.start(), range.end())))
    }
    _ => unreachable!(r"\w is a Unicode class"),
});

/// An [`Nfa`] whose leaves are sets of characters.
#[derive(Clone, Debug)]
pub(crate) struct CharNfa {
    pub(crate) nfa: Nfa,
    /// By leaf.
    sets: Vec<CharSet>,
    leaves: FxHashMap<CharSet, LeafId>,
}

/// For each side, the one that stands in for it. Sides that no assertion tells apart share one, so that `^` and `$`
/// cost no states.
pub(crate) struct StandIns([Side; Side::COUNT]);

impl StandIns {
    pub(crate) fn new(assertions: &[&Assertion]) -> StandIns {
        let are_alike = |a, b| !assertions.iter().any(|assertion| assertion.tells_apart(a, b));
        StandIns(Side::EXAMPLES.map(|(side, _)| {
            if are_alike(side, Side::Other) {
                Side::Other
            } else if are_alike(side, Side::AsciiWord) {
                Side::AsciiWord
            } else {
                side
            }
        }))
    }

    pub(crate) fn get(&self, side: Side) -> Side {
        self.0[side as usize]
    }

    /// The sets that an alphabet must respect, so that the characters of a class all have the same stand-in.
    pub(crate) fn sets(&self) -> Vec<CharSet> {
        let matters = |side| self.get(side) != Side::Other;
        let mut sets = Vec::new();
        if matters(Side::LineFeed) {
            sets.push(CharSet::single('\n'));
        }
        if matters(Side::Return) {
            sets.push(CharSet::single('\r'));
        }
        if matters(Side::AsciiWord) {
            sets.push(WORD.intersection(&CharSet::range('\0', '\x7f')));
        }
        if matters(Side::OtherWord) {
            sets.push(WORD.clone());
        }
        sets
    }
}

impl CharNfa {
    pub(crate) fn new() -> CharNfa {
        CharNfa {
            nfa: Nfa::new(),
            sets: Vec::new(),
            leaves: FxHashMap::default(),
        }
    }

    /// The leaf that reads `set`. Equal sets share one.
    pub(crate) fn leaf(&mut self, set: &CharSet) -> LeafId {
        if let Some(&leaf) = self.leaves.get(set) {
            return leaf;
        }
        let leaf = LeafId::new(self.sets.len());
        self.sets.push(set.clone());
        self.leaves.insert(set.clone(), leaf);
        leaf
    }

    /// The language as an automaton over `universe`. It is not deterministic as a rule.
    pub(crate) fn into_machine(self, universe: &CharSet, limits: &Limits) -> Result<CharAutomaton> {
        let mut assertions = Vec::new();
        for (on, _) in self.nfa.moves.iter().flatten() {
            if let Move::Assert(assertion) = on {
                assertions.push(assertion);
            }
        }
        let stand_ins = StandIns::new(&assertions);
        let side_sets = stand_ins.sets();
        let sets: Vec<&CharSet> = self.sets.iter().chain(&side_sets).collect();
        limits.check(Limit::Ranges, Alphabet::count_pieces(&sets, []))?;
        let alphabet = Alphabet::partition(universe, sets);

        let side_of_class = |symbol| stand_ins.get(Side::of(alphabet.simplest(symbol)));
        let sides: Vec<Side> = alphabet.symbols().map(side_of_class).collect();
        let leaves: Vec<_> = self.sets.iter().map(|set| alphabet.symbols_in(set)).collect();
        let side_of = |symbol: Symbol| sides[symbol.index()];
        let automaton = remove_empty_moves(self.nfa, &leaves, side_of, stand_ins.get(Side::Boundary), limits)?;
        Ok(CharAutomaton::new(alphabet, automaton))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::automaton::testing::{LETTERS, texts};
    use crate::automaton::{Label, StateId};
    use crate::sample::Rng;

    fn random_move(rng: &mut Rng, nfa: &mut CharNfa) -> Move {
        match rng.below(4) {
            0 => Move::Empty,
            1 => {
                let mut assertion = Assertion::default();
                for _ in 0..30 {
                    assertion.allow(rng.pick(&Side::EXAMPLES).0, rng.pick(&Side::EXAMPLES).0);
                }
                Move::Assert(assertion)
            }
            _ => Move::Read(nfa.leaf(&CharSet::range(*rng.pick(&['\0', 'a']), *rng.pick(&LETTERS)))),
        }
    }

    /// Searches all pairs of a state and a position in the text.
    fn accepts(nfa: &CharNfa, text: &str) -> bool {
        let side = |c: Option<char>| c.map_or(Side::Boundary, Side::of);
        let mut seen = std::collections::HashSet::new();
        let mut pending = vec![(StateId::START, 0)];
        while let Some((state, at)) = pending.pop() {
            if !seen.insert((state, at)) {
                continue;
            }
            let before = side(text[..at].chars().next_back());
            let next = text[at..].chars().next();
            if next.is_none() && nfa.nfa.labels[state.index()].is_some() {
                return true;
            }
            for &(on, to) in &nfa.nfa.moves[state.index()] {
                match (on, next) {
                    (Move::Empty, _) => pending.push((to, at)),
                    (Move::Assert(test), _) if side(next).is_in(test.allowed_after(before)) => pending.push((to, at)),
                    (Move::Read(leaf), Some(c)) if nfa.sets[leaf.index()].contains(c) => {
                        pending.push((to, at + c.len_utf8()))
                    }
                    _ => {}
                }
            }
        }
        false
    }

    #[test]
    fn removing_empty_moves_and_assertions_keeps_the_language() {
        let mut rng = Rng::new(1);
        let texts: Vec<String> = texts(3)
            .iter()
            .map(|text| text.replace('b', "\n").replace('c', "~"))
            .collect();
        for _ in 0..60 {
            let mut nfa = CharNfa::new();
            let states = [
                StateId::START,
                nfa.nfa.add_state(),
                nfa.nfa.add_state(),
                nfa.nfa.add_state(),
            ];
            nfa.nfa.accept(states[3], Label::ACCEPT);
            for _ in 0..9 {
                let on = random_move(&mut rng, &mut nfa);
                nfa.nfa.add_move(*rng.pick(&states), on, *rng.pick(&states));
            }
            let automaton = nfa.clone().into_machine(&CharSet::all(), &Limits::new()).unwrap();
            for text in &texts {
                assert_eq!(automaton.accepts(text), accepts(&nfa, text), "{text:?} in {nfa:?}");
            }
        }
    }
}
