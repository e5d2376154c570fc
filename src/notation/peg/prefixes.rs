//! The beginnings of a text on which an operation surely matches. Behind `!`, those are what cannot come next.
//!
//! The result may leave out beginnings but never has a wrong one. So wherever the search gives up, it finds none, and
//! the only loss is that the outline derives more strings which the PEG then rejects.

use super::spacing::Spacing;
use crate::automaton::CharSet;
use crate::grammar::syntax::literal_sets;
use crate::grammar::syntax::peg::{Op, OpId, Peg, Repetition};

/// The most operations that one search visits. It follows calls, so it would not end on a recursive rule.
const MOST_VISITS: usize = 400;

/// The deepest that a search recurses, which keeps its stack small.
const MOST_DEPTH: usize = 24;

/// The most prefixes of a sequence, whose items multiply their numbers.
const MOST_PREFIXES: usize = 256;

/// One character from each set in turn.
pub(super) type Prefix = Vec<CharSet>;

/// The default claims nothing.
#[derive(Default)]
pub(super) struct Prefixes {
    /// The operation matches on every text that begins with one of these.
    pub(super) sure: Vec<Prefix>,
    /// Whether the operation matches on no other text, and then takes just that prefix.
    exact: bool,
}

impl Prefixes {
    fn exactly(prefix: Prefix) -> Prefixes {
        Prefixes {
            sure: vec![prefix],
            exact: true,
        }
    }

    fn at_least(prefix: Prefix) -> Prefixes {
        Prefixes {
            sure: vec![prefix],
            exact: false,
        }
    }

    /// The set, if the operation reads one character of it and nothing else.
    pub(super) fn as_set(&self) -> Option<CharSet> {
        if self.exact && self.common_length() == Some(1) {
            Some(CharSet::union_of(self.sure.iter().flatten()))
        } else {
            None
        }
    }

    fn common_length(&self) -> Option<usize> {
        let length = self.sure.first()?.len();
        if self.sure.iter().all(|prefix| prefix.len() == length) {
            Some(length)
        } else {
            None
        }
    }

    /// The prefixes of a sequence of two operations. Unless the first is exact, it is unknown where the second starts.
    fn followed_by(&self, next: &Prefixes) -> Prefixes {
        if !self.exact || self.sure.len() * next.sure.len() > MOST_PREFIXES {
            return Prefixes::default();
        }
        let mut sure = Vec::new();
        for head in &self.sure {
            for tail in &next.sure {
                sure.push([head.as_slice(), tail].concat());
            }
        }
        Prefixes {
            sure,
            exact: next.exact,
        }
    }
}

/// `spacing` is what holds around the operation.
pub(super) fn of(peg: &Peg, id: OpId, spacing: Spacing) -> Prefixes {
    let mut search = Search {
        peg,
        visits: 0,
        depth: 0,
    };
    search.visit(id, spacing)
}

struct Search<'a> {
    peg: &'a Peg,
    visits: usize,
    depth: usize,
}

impl Search<'_> {
    fn visit(&mut self, id: OpId, spacing: Spacing) -> Prefixes {
        if self.visits == MOST_VISITS || self.depth == MOST_DEPTH {
            return Prefixes::default();
        }
        self.visits += 1;
        self.depth += 1;
        let found = self.operation(id, spacing);
        self.depth -= 1;
        found
    }

    fn operation(&mut self, id: OpId, spacing: Spacing) -> Prefixes {
        match self.peg.op(id) {
            Op::Text { text, any_case } => Prefixes::exactly(literal_sets(text, *any_case).collect()),
            Op::Chars(set) => Prefixes::exactly(vec![set.clone()]),
            &Op::Repeat(item, Repetition::Plus) => Prefixes {
                sure: self.visit(item, spacing).sure,
                exact: false,
            },
            // These never fail.
            Op::Optional(_) | Op::Repeat(..) | Op::Until(_) => Prefixes::at_least(Vec::new()),
            &Op::Call(name) => {
                let body = self.peg.rules[name.index()].body;
                self.visit(body, spacing.inside(self.peg, name))
            }
            &Op::Ahead { item, wanted: false } => match self.visit(item, spacing).as_set() {
                Some(set) => Prefixes::at_least(vec![set.complement()]),
                None => Prefixes::default(),
            },
            Op::Choice(items) => self.choice(items, spacing),
            Op::Sequence(items) if spacing == Spacing::Tight => self.tight_sequence(items),
            _ => Prefixes::default(),
        }
    }

    fn choice(&mut self, items: &[OpId], spacing: Spacing) -> Prefixes {
        let mut all = Prefixes {
            sure: Vec::new(),
            exact: true,
        };
        for &item in items {
            let found = self.visit(item, spacing);
            all.sure.extend(found.sure);
            all.exact &= found.exact;
        }
        if let Some(set) = all.as_set() {
            return Prefixes::exactly(vec![set]);
        }
        // Of two lengths, the order decides which is taken.
        all.exact &= all.common_length().is_some();
        all
    }

    fn tight_sequence(&mut self, items: &[OpId]) -> Prefixes {
        let mut so_far = Prefixes::exactly(Vec::new());
        for &item in items {
            let next = self.visit(item, Spacing::Tight);
            so_far = so_far.followed_by(&next);
        }
        so_far
    }
}

#[cfg(all(test, feature = "pest"))]
mod tests {
    use super::*;
    use crate::notation::pest::random::{grammars, peg_verdict, short_texts};

    fn begins_with(text: &str, prefix: &Prefix) -> bool {
        text.len() >= prefix.len() && text.chars().zip(prefix).all(|(c, set)| set.contains(c))
    }

    #[test]
    fn the_peg_matches_on_every_sure_prefix_and_if_they_are_exact_on_no_other() {
        let texts = short_texts();
        let mut claims = 0;
        for (grammar, syntax) in grammars() {
            let peg = syntax.peg.as_ref().unwrap();
            let item = syntax.find("item").unwrap();
            let begins = peg_verdict(&syntax, "begins");
            let found = of(peg, peg.rules[item.index()].body, Spacing::of_grammar(peg));
            for text in &texts {
                let is_sure = found.sure.iter().any(|prefix| begins_with(text, prefix));
                if is_sure || found.exact {
                    assert_eq!(begins(text), is_sure, "{text:?} in {grammar}");
                    claims += 1;
                }
            }
        }
        assert!(claims > 1000, "only {claims} claims were checked");
    }
}
