//! Plain filler: unremarkable values for the parts of a case that are not its target.
//!
//! A parser may check more than its description says, such as that a month is not `00`. It reaches the target of a case
//! only if the rest gives it no cause to stop. So the plain digit is `1`, and a literal that ignores case is spelt as it
//! was written. A plain text is as short as the simplest one.

use rustc_hash::FxHashMap;

use crate::automaton::{CharAutomaton, CharSet, Edge, StateId, Symbol, order};
use crate::grammar::syntax::{Expr, Syntax};
use crate::util::SharedSort;

/// A branch with more characters than this reads a class, and not a letter of some literals.
const WIDEST_BRANCH_OF_LITERALS: u32 = 24;

/// The plainest member of a set: the simplest one, except that zero comes after the other digits.
pub(crate) fn plain_char(set: &CharSet) -> Option<char> {
    set.first_from('1')
        .filter(char::is_ascii_digit)
        .or_else(|| set.simplest())
}

/// A key that sorts characters plainest first.
pub(crate) fn plainness(c: char) -> (u32, bool) {
    match c {
        '0' => (order::rank('9'), true),
        _ => (order::rank(c), false),
    }
}

/// The literals of a grammar that ignore case, as they are written.
#[derive(Default)]
pub(crate) struct Literals {
    longest_first: Vec<String>,
    /// By first byte in lower case, positions in `longest_first`.
    by_initial: FxHashMap<u8, Vec<usize>>,
}

impl Literals {
    /// There are none if all are in lower case, which is how the simplest text spells them anyway.
    pub(crate) fn of(syntax: &Syntax) -> Literals {
        let mut texts = Vec::new();
        for node in &syntax.nodes {
            if let Expr::Literal { text, any_case: true } = &node.expr
                && text.contains(|c: char| c.is_ascii_alphabetic())
            {
                texts.push(text.clone());
            }
        }
        if !texts.iter().any(|text| text.contains(|c: char| c.is_ascii_uppercase())) {
            return Literals::default();
        }
        Literals::new(texts)
    }

    fn new(mut longest_first: Vec<String>) -> Literals {
        longest_first.order_by_key(|text| std::cmp::Reverse(text.len()));
        let mut by_initial: FxHashMap<u8, Vec<usize>> = FxHashMap::default();
        for (position, text) in longest_first.iter().enumerate() {
            let initial = text.as_bytes()[0].to_ascii_lowercase();
            by_initial.entry(initial).or_default().push(position);
        }
        Literals {
            longest_first,
            by_initial,
        }
    }

    /// The letters of a text that are in a literal but not in its case, each with its offset and as it is written.
    pub(super) fn corrections(&self, text: &str) -> Vec<(usize, char)> {
        let mut corrections = Vec::new();
        let mut at = 0;
        while at < text.len() && !self.longest_first.is_empty() {
            let rest = &text.as_bytes()[at..];
            let starts_rest = |literal: &&String| {
                let head = rest.get(..literal.len());
                head.is_some_and(|head| head.eq_ignore_ascii_case(literal.as_bytes()))
            };
            let positions = self.by_initial.get(&rest[0].to_ascii_lowercase()).into_iter().flatten();
            let Some(literal) = positions
                .map(|&position| &self.longest_first[position])
                .find(starts_rest)
            else {
                at += 1;
                continue;
            };
            for (offset, written) in literal.bytes().enumerate() {
                if rest[offset] != written {
                    corrections.push((at + offset, char::from(written)));
                }
            }
            at += literal.len();
        }
        corrections
    }
}

/// One character, and the state that it leads to.
#[derive(Clone, Copy)]
pub(crate) struct Step {
    pub(crate) c: char,
    pub(crate) to: StateId,
}

/// The characters with which the paths of a DFA are spelt.
pub(crate) struct DfaFiller<'a> {
    dfa: &'a CharAutomaton,
    /// By symbol.
    members: Vec<char>,
    /// By the two states of a branch, the letter that a literal has there.
    written: FxHashMap<(StateId, StateId), char>,
    /// By state, the last step of its access, turned round.
    back: Vec<Option<Step>>,
    /// By state, the first step of its completion.
    onward: Vec<Option<Step>>,
}

impl<'a> DfaFiller<'a> {
    /// Spells every path with its simplest characters.
    pub(crate) fn simplest(dfa: &'a CharAutomaton) -> DfaFiller<'a> {
        let members: Vec<char> = dfa
            .alphabet
            .symbols()
            .map(|symbol| dfa.alphabet.simplest(symbol))
            .collect();
        let step = |edge: &Option<Edge>| {
            edge.map(|edge| Step {
                c: members[edge.symbol.index()],
                to: edge.target,
            })
        };
        DfaFiller {
            dfa,
            written: FxHashMap::default(),
            back: dfa.shortest_paths().parent.iter().map(step).collect(),
            onward: dfa.shortest_paths().onward.iter().map(step).collect(),
            members,
        }
    }

    /// Spells every path with plain characters. Without literals, the result depends on the language alone.
    pub(crate) fn plain(dfa: &'a CharAutomaton, literals: &Literals) -> DfaFiller<'a> {
        let mut filler = DfaFiller::simplest(dfa);
        for (member, class) in filler.members.iter_mut().zip(dfa.alphabet.classes()) {
            *member = plain_char(class).unwrap_or(*member);
        }
        for literal in &literals.longest_first {
            for state in dfa.automaton.states() {
                filler.note_literal(state, literal);
            }
        }
        for state in dfa.automaton.states() {
            if let Some(Step { to: parent, .. }) = filler.back[state.index()] {
                let c = filler.between(parent, state);
                filler.back[state.index()] = Some(Step { c, to: parent });
            }
            filler.onward[state.index()] = filler.plainest_step_closer(state);
        }
        filler
    }

    /// If the DFA reads a literal from `state` on, notes its letters for the branches that have none yet.
    fn note_literal(&mut self, mut state: StateId, literal: &str) {
        let dfa = self.dfa;
        let mut letters = Vec::new();
        for c in literal.chars() {
            let Some(next) = dfa.step(state, c) else { return };
            if c.is_ascii_alphabetic() {
                if self.reads_class(state, next) {
                    return;
                }
                letters.push(((state, next), c));
            }
            state = next;
        }
        for (branch, c) in letters {
            self.written.entry(branch).or_insert(c);
        }
    }

    /// Whether a branch reads a class, such as that of names or of hexadecimal digits.
    fn reads_class(&self, from: StateId, to: StateId) -> bool {
        let mut width = 0;
        let is_too_wide = |symbol| {
            width += self.dfa.alphabet.class(symbol).len();
            width > WIDEST_BRANCH_OF_LITERALS
        };
        self.dfa.step(from, '1') == Some(to) || self.symbols_between(from, to).any(is_too_wide)
    }

    fn plainest_step_closer(&self, state: StateId) -> Option<Step> {
        let nearest = &self.dfa.shortest_paths().nearest;
        let edges = self.dfa.automaton.edges(state).iter();
        let closer = edges.filter(|edge| nearest[edge.target.index()] < nearest[state.index()]);
        let to = closer.min_by_key(|edge| plainness(self.member(edge.symbol)))?.target;
        let c = self.between(state, to);
        Some(Step { c, to })
    }

    fn symbols_between(&self, from: StateId, to: StateId) -> impl Iterator<Item = Symbol> + 'a {
        let edges = self.dfa.automaton.edges(from).iter();
        edges.filter(move |edge| edge.target == to).map(|edge| edge.symbol)
    }

    /// The character that stands for a class.
    pub(crate) fn member(&self, symbol: Symbol) -> char {
        self.members[symbol.index()]
    }

    /// The plain character of the branch from one state to another, which must exist.
    pub(crate) fn between(&self, from: StateId, to: StateId) -> char {
        if let Some(&written) = self.written.get(&(from, to)) {
            return written;
        }
        let members = self.symbols_between(from, to).map(|symbol| self.member(symbol));
        members.min_by_key(|&c| plainness(c)).unwrap_or_default()
    }

    /// The steps of the access of `state`, last first. Each is turned round, so it leads to the earlier state.
    pub(crate) fn steps_back(&self, state: StateId) -> impl Iterator<Item = Step> + '_ {
        std::iter::successors(self.back[state.index()], |step| self.back[step.to.index()])
    }

    /// The steps of the completion of `state`.
    pub(crate) fn steps_on(&self, state: StateId) -> impl Iterator<Item = Step> + '_ {
        std::iter::successors(self.onward[state.index()], |step| self.onward[step.to.index()])
    }

    /// A shortest text that leads to `state`.
    pub(crate) fn access(&self, state: StateId) -> String {
        let backwards: Vec<char> = self.steps_back(state).map(|step| step.c).collect();
        backwards.into_iter().rev().collect()
    }

    /// A shortest text that `state` accepts.
    pub(crate) fn completion(&self, state: StateId) -> String {
        self.steps_on(state).map(|step| step.c).collect()
    }

    /// The access of `from`, then `middle`, then the completion of `resume_at`.
    pub(crate) fn splice(&self, from: StateId, middle: &[char], resume_at: StateId) -> String {
        let mut text = self.access(from);
        text.extend(middle);
        text.extend(self.steps_on(resume_at).map(|step| step.c));
        text
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn zero_is_the_last_digit_to_be_plain() {
        let plain = |ranges: &[(char, char)]| plain_char(&CharSet::from_ranges(ranges.iter().copied()));
        assert_eq!(plain(&[('0', '9'), ('a', 'f')]), Some('1'));
        assert_eq!(plain(&[('0', '0'), ('7', '7')]), Some('7'));
        assert_eq!(plain(&[('0', '0'), ('a', 'z')]), Some('0'));
        assert_eq!(plain(&[('A', 'Z'), ('a', 'z')]), Some('a'));
        assert_eq!(plain(&[]), None);
    }

    #[test]
    fn the_longest_literal_decides_the_case() {
        let literals = Literals::new(vec!["http".to_owned(), "GET".to_owned(), "T".to_owned()]);
        assert_eq!(literals.corrections("gEt é http t"), [(0, 'G'), (2, 'T'), (12, 'T')]);
    }
}
