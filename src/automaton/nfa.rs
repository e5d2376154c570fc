//! Automata with empty moves and assertions, as notations build them, and the removal of both.

use once_cell::sync::Lazy;
use rustc_hash::FxHashMap;

use super::{Alphabet, Automaton, CharAutomaton, CharSet, Edge, Label, StateId, Symbol};
use crate::error::Result;
use crate::limits::{Limit, Limits};
use crate::util::id;

id! {
    /// A set of symbols that one move reads.
    LeafId
}

/// What an assertion can tell about the text on one side of a position.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Side {
    Boundary,
    LineFeed,
    Return,
    AsciiWord,
    OtherWord,
    Other,
}

impl Side {
    /// Each side with a text that has it.
    pub(crate) const EXAMPLES: [(Side, &str); 6] = [
        (Side::Boundary, ""),
        (Side::LineFeed, "\n"),
        (Side::Return, "\r"),
        (Side::AsciiWord, "a"),
        (Side::OtherWord, "é"),
        (Side::Other, " "),
    ];

    fn of(c: char) -> Side {
        match c {
            '\n' => Side::LineFeed,
            '\r' => Side::Return,
            _ if !regex_syntax::is_word_character(c) => Side::Other,
            _ if c.is_ascii() => Side::AsciiWord,
            _ => Side::OtherWord,
        }
    }
}

/// A test of a position: for each side before it, a bit for each side that may come after.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Assertion([u8; 6]);

impl Assertion {
    pub(crate) fn allow(&mut self, before: Side, after: Side) {
        self.0[before as usize] |= 1 << after as u8;
    }

    fn tells_apart(&self, a: Side, b: Side) -> bool {
        self.0[a as usize] != self.0[b as usize]
            || self.0.iter().any(|after| after >> a as u8 & 1 != after >> b as u8 & 1)
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Move {
    Empty,
    Read(LeafId),
    Symbol(Symbol),
    Assert(Assertion),
}

impl Move {
    fn symbols<'a>(&'a self, leaves: &'a [Vec<Symbol>]) -> &'a [Symbol] {
        match self {
            Move::Read(leaf) => &leaves[leaf.index()],
            Move::Symbol(symbol) => std::slice::from_ref(symbol),
            Move::Empty | Move::Assert(_) => &[],
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Nfa {
    moves: Vec<Vec<(Move, StateId)>>,
    labels: Vec<Option<Label>>,
}

impl Nfa {
    /// An automaton of the start state alone.
    pub(crate) fn new() -> Nfa {
        Nfa {
            moves: vec![Vec::new()],
            labels: vec![None],
        }
    }

    pub(crate) fn len(&self) -> usize {
        self.moves.len()
    }

    pub(crate) fn add_state(&mut self) -> StateId {
        self.moves.push(Vec::new());
        self.labels.push(None);
        StateId::new(self.len() - 1)
    }

    pub(crate) fn add_move(&mut self, from: StateId, on: Move, to: StateId) {
        self.moves[from.index()].push((on, to));
    }

    pub(crate) fn accept(&mut self, state: StateId, label: Label) {
        self.labels[state.index()] = Some(label);
    }

    /// Adds a copy of `part` between two states.
    pub(crate) fn embed(&mut self, part: &Automaton, from: StateId, to: StateId) {
        let first = self.len() as u32;
        self.add_move(from, Move::Empty, StateId(first));
        for state in part.states() {
            let own = self.add_state();
            let edges = part
                .edges(state)
                .iter()
                .map(|edge| (Move::Symbol(edge.symbol), StateId(first + edge.target.0)));
            self.moves[own.index()] = edges
                .chain(part.is_accepting(state).then_some((Move::Empty, to)))
                .collect();
        }
    }

    /// A trimmed automaton of the same language, for an NFA without leaves or assertions.
    pub(crate) fn into_automaton(self, limits: &Limits) -> Result<Automaton> {
        self.close(&[], |_| Side::Other, Side::Other, limits)
    }

    /// A trimmed automaton of the same language, in which every edge reads a symbol.
    ///
    /// Its states are pairs of a state and the side last read. `side` gives each symbol's.
    fn close(
        &self,
        leaves: &[Vec<Symbol>],
        side: impl Fn(Symbol) -> Side,
        first: Side,
        limits: &Limits,
    ) -> Result<Automaton> {
        const ANY_SIDE: u8 = 0b11_1111;
        let mut numbers: Vec<[Option<StateId>; 6]> = vec![[None; 6]; self.len()];
        numbers[0][first as usize] = Some(StateId::START);
        let mut pairs = vec![(StateId::START, first)];
        // For each state: the closure that last met it, and the following sides that it was met with.
        let mut met = vec![(usize::MAX, 0u8); self.len()];
        let (mut result, mut edges, mut stack, mut work) = (Automaton::new(), Vec::new(), Vec::new(), 0);
        while let Some(&(origin, before)) = pairs.get(result.len()) {
            let (round, mut label) = (result.len(), None);
            stack.push((origin, ANY_SIDE));
            while let Some((state, sides)) = stack.pop() {
                let known = if met[state.index()].0 == round {
                    met[state.index()].1
                } else {
                    0
                };
                let sides = sides & !known;
                if sides == 0 {
                    continue;
                }
                met[state.index()] = (round, known | sides);
                work += 1;
                if let Some(own) = self.labels[state.index()].filter(|_| sides & 1 << Side::Boundary as u8 != 0) {
                    label = Some(label.map_or(own, |other: Label| other.min(own)));
                }
                for &(on, to) in &self.moves[state.index()] {
                    match on {
                        Move::Empty => stack.push((to, sides)),
                        Move::Assert(test) => stack.push((to, sides & test.0[before as usize])),
                        Move::Read(_) | Move::Symbol(_) => {
                            for &symbol in on.symbols(leaves) {
                                let after = side(symbol);
                                if sides & 1 << after as u8 != 0 {
                                    let target = *numbers[to.index()][after as usize].get_or_insert_with(|| {
                                        pairs.push((to, after));
                                        StateId::new(pairs.len() - 1)
                                    });
                                    edges.push(Edge { symbol, target });
                                }
                            }
                            // One state alone can have many moves on wide classes.
                            limits.check(Limit::Transitions, edges.len())?;
                        }
                    }
                }
            }
            limits.check(Limit::Transitions, (result.edge_count() + edges.len()).max(work / 2))?;
            result.push_state(label, &mut edges);
        }
        Ok(result.trim())
    }
}

/// An [`Nfa`] whose leaves are sets of characters.
#[derive(Clone, Debug)]
pub(crate) struct CharNfa {
    pub(crate) nfa: Nfa,
    sets: Vec<CharSet>,
    leaves: FxHashMap<CharSet, LeafId>,
}

static WORD: Lazy<CharSet> = Lazy::new(|| match regex_syntax::parse(r"\w").map(|hir| hir.into_kind()) {
    Ok(regex_syntax::hir::HirKind::Class(regex_syntax::hir::Class::Unicode(class))) => {
        CharSet::from_ranges(class.iter().map(|range| (range.start(), range.end())))
    }
    _ => unreachable!(r"\w is a Unicode class"),
});

impl CharNfa {
    pub(crate) fn new() -> CharNfa {
        CharNfa {
            nfa: Nfa::new(),
            sets: Vec::new(),
            leaves: FxHashMap::default(),
        }
    }

    pub(crate) fn leaf(&mut self, set: &CharSet) -> LeafId {
        if let Some(&leaf) = self.leaves.get(set) {
            return leaf;
        }
        self.sets.push(set.clone());
        self.leaves.insert(set.clone(), LeafId::new(self.sets.len() - 1));
        LeafId::new(self.sets.len() - 1)
    }

    /// The language as a machine over `universe`. It is not deterministic as a rule.
    pub(crate) fn into_machine(self, universe: &CharSet, limits: &Limits) -> Result<CharAutomaton> {
        let moves = self.nfa.moves.iter().flatten();
        let tests: Vec<Assertion> = moves
            .filter_map(|(on, _)| if let Move::Assert(test) = on { Some(*test) } else { None })
            .collect();
        // Sides that no assertion tells apart are one, so that `^` and `$` cost no states.
        let stand_in = Side::EXAMPLES.map(|(side, _)| {
            let alike = |other: &Side| !tests.iter().any(|test| test.tells_apart(side, *other));
            [Side::Other, Side::AsciiWord].into_iter().find(alike).unwrap_or(side)
        });
        let mut borders = Vec::new();
        for (side, _) in &Side::EXAMPLES[1..] {
            match side {
                _ if stand_in[*side as usize] == Side::Other => {}
                Side::LineFeed => borders.push(CharSet::single('\n')),
                Side::Return => borders.push(CharSet::single('\r')),
                Side::AsciiWord => borders.push(WORD.intersection(&CharSet::range('\0', '\x7f'))),
                _ => borders.push(WORD.clone()),
            }
        }
        let sets: Vec<&CharSet> = self.sets.iter().chain(&borders).collect();
        limits.check(Limit::Ranges, Alphabet::count_pieces(&sets, []))?;
        let alphabet = Alphabet::partition(universe, sets);
        let sides: Vec<Side> = alphabet
            .symbols()
            .map(|symbol| stand_in[Side::of(alphabet.simplest(symbol)) as usize])
            .collect();
        let leaves: Vec<_> = self.sets.iter().map(|set| alphabet.symbols_in(set)).collect();
        let automaton = self.nfa.close(
            &leaves,
            |symbol| sides[symbol.index()],
            stand_in[Side::Boundary as usize],
            limits,
        )?;
        Ok(CharAutomaton::new(alphabet, automaton))
    }
}
