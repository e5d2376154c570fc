//! The beginnings of a text on which an operation surely matches. Behind `!`, those are what cannot come next.

use crate::automaton::CharSet;
use crate::grammar::literal_sets;
use crate::grammar::recognize::peg::{Atomicity, Op, OpId, Peg, Repetition};

/// One character from each set in turn.
pub(super) type Prefix = Vec<CharSet>;

#[derive(Default)]
pub(super) struct Prefixes {
    pub(super) sure: Vec<Prefix>,
    /// Whether the operation matches on no other text, and then takes just that prefix.
    exact: bool,
}

impl Prefixes {
    /// The set, if the operation reads one character of it and nothing else.
    pub(super) fn as_set(&self) -> Option<CharSet> {
        (self.exact && self.length() == Some(1)).then(|| CharSet::union_of(self.sure.iter().flatten()))
    }

    fn length(&self) -> Option<usize> {
        self.sure
            .first()
            .map(Vec::len)
            .filter(|&length| self.sure.iter().all(|prefix| prefix.len() == length))
    }
}

/// `spaced` says whether white space or comments are skipped around the operation.
pub(super) fn of(peg: &Peg, id: OpId, spaced: bool) -> Prefixes {
    Finder { peg, fuel: 400 }.find(id, spaced, 24)
}

struct Finder<'a> {
    peg: &'a Peg,
    fuel: usize,
}

impl Finder<'_> {
    fn find(&mut self, id: OpId, spaced: bool, depth: usize) -> Prefixes {
        const MOST: usize = 256;
        let (Some(fuel), Some(depth)) = (self.fuel.checked_sub(1), depth.checked_sub(1)) else {
            return Prefixes::default();
        };
        self.fuel = fuel;
        let only = |prefix: Prefix, exact| Prefixes {
            sure: vec![prefix],
            exact,
        };
        match self.peg.op(id) {
            Op::Text { text, any_case } => only(literal_sets(text, *any_case).collect(), true),
            Op::Chars(set) => only(vec![set.clone()], true),
            &Op::Repeat(item, Repetition::Plus) => Prefixes {
                exact: false,
                ..self.find(item, spaced, depth)
            },
            Op::Optional(_) | Op::Repeat(..) | Op::Until(_) => only(Vec::new(), false),
            Op::Call(name) => {
                let (rule, skips) = (
                    &self.peg.rules[name.index()],
                    self.peg.whitespace.or(self.peg.comment).is_some(),
                );
                self.find(
                    rule.body,
                    rule.inside
                        .map_or(spaced, |inside| skips && inside == Atomicity::Spaced),
                    depth,
                )
            }
            &Op::Ahead { item, wanted: false } => self
                .find(item, spaced, depth)
                .as_set()
                .map_or_else(Prefixes::default, |set| only(vec![set.complement()], false)),
            Op::Choice(items) => {
                let parts: Vec<Prefixes> = items.iter().map(|&item| self.find(item, spaced, depth)).collect();
                let exact = parts.iter().all(|part| part.exact);
                let all = Prefixes {
                    sure: parts.into_iter().flat_map(|part| part.sure).collect(),
                    exact,
                };
                match all.as_set() {
                    Some(set) => only(vec![set], true),
                    // Of two lengths, the order decides which is taken.
                    None => Prefixes {
                        exact: exact && all.length().is_some(),
                        ..all
                    },
                }
            }
            Op::Sequence(items) if !spaced => items.iter().fold(only(Vec::new(), true), |before, &item| {
                let next = self.find(item, spaced, depth);
                if !before.exact || before.sure.len() * next.sure.len() > MOST {
                    return Prefixes::default();
                }
                let joined = before
                    .sure
                    .iter()
                    .flat_map(|head| next.sure.iter().map(|tail| [&head[..], tail].concat()));
                Prefixes {
                    sure: joined.collect(),
                    exact: next.exact,
                }
            }),
            _ => Prefixes::default(),
        }
    }
}
