//! The bytes with which each operation of a PEG can begin, so that a run need not try those that are sure to fail.
//!
//! An [`Opening`] may claim too little, but never too much. All start out claiming nothing, and each round derives a
//! claim from the claims of the parts. So the table is sound after any round, and left recursion stays unknown.

use super::NameId;
use super::peg::{Op, OpId, Peg, Repetition};

/// A round settles at least one more level of leading calls, and mostly all. Deeper ones only run more slowly.
const MOST_ROUNDS: usize = 16;

/// A set of bytes. Those beyond ASCII are not told from NUL.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Bytes(u128);

impl Bytes {
    const NONE: Bytes = Bytes(0);

    #[inline(always)]
    fn of(byte: u8) -> Bytes {
        Bytes(if byte < 0x80 { 1 << byte } else { 1 })
    }

    /// The byte at an offset, or none at the end.
    #[inline(always)]
    pub(crate) fn at(text: &[u8], at: usize) -> Bytes {
        if at < text.len() {
            Bytes::of(text[at])
        } else {
            Bytes::NONE
        }
    }

    fn union(self, other: Bytes) -> Bytes {
        Bytes(self.0 | other.0)
    }
}

/// What an operation does where the text does not go on with one of its bytes. Each claims less than the one before.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Otherwise {
    /// It fails, and leaves the stack alone.
    Fails,
    /// It may match or fail, but it ends, reads nothing and leaves the stack alone.
    Stays,
    Unknown,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Opening {
    bytes: Bytes,
    otherwise: Otherwise,
    /// Whether it may test a predicate before it has read anything.
    pub(crate) has_predicate: bool,
}

impl Opening {
    const FAILS: Opening = Opening::without_bytes(Otherwise::Fails);
    const STAYS: Opening = Opening::without_bytes(Otherwise::Stays);
    const UNKNOWN: Opening = Opening::without_bytes(Otherwise::Unknown);

    const fn without_bytes(otherwise: Otherwise) -> Opening {
        Opening {
            bytes: Bytes::NONE,
            otherwise,
            has_predicate: false,
        }
    }

    fn of_bytes(bytes: impl IntoIterator<Item = u8>) -> Opening {
        Opening {
            bytes: bytes.into_iter().map(Bytes::of).fold(Bytes::NONE, Bytes::union),
            ..Opening::FAILS
        }
    }

    /// The opening of a choice between two.
    fn or(self, other: Opening) -> Opening {
        Opening {
            bytes: self.bytes.union(other.bytes),
            otherwise: self.otherwise.max(other.otherwise),
            has_predicate: self.has_predicate || other.has_predicate,
        }
    }

    /// The opening of a sequence of two.
    fn then(self, next: Opening) -> Opening {
        if self.otherwise != Otherwise::Stays {
            return self;
        }
        Opening {
            otherwise: next.otherwise,
            ..self.or(next)
        }
    }

    /// This if it fails, and otherwise no claim.
    fn if_it_fails(self) -> Opening {
        match self.otherwise {
            Otherwise::Fails => self,
            Otherwise::Stays | Otherwise::Unknown => Opening::UNKNOWN,
        }
    }

    /// Whether the operation is sure to fail before some byte, with no effect.
    #[inline(always)]
    pub(crate) fn rules_out(&self, next: Bytes) -> bool {
        self.bytes.0 & next.0 == 0 && matches!(self.otherwise, Otherwise::Fails)
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Openings {
    pub(crate) by_op: Vec<Opening>,
    /// That of a choice between white space and a comment.
    pub(crate) filler: Opening,
}

impl Openings {
    pub(super) fn new(peg: &Peg) -> Openings {
        let mut openings = Openings {
            by_op: vec![Opening::UNKNOWN; peg.ops.len()],
            filler: Opening::UNKNOWN,
        };
        // Rules mostly call later ones, and an operation is written before its parts.
        let mut order = Vec::new();
        for rule in 0..peg.rules.len() {
            order.extend(peg.ops_of(NameId::new(rule)));
        }
        order.reverse();
        for _ in 0..MOST_ROUNDS {
            let fillers = peg.whitespace.into_iter().chain(peg.comment);
            let filler = fillers.fold(Opening::FAILS, |so_far, rule| so_far.or(openings.of_call(peg, rule)));
            let mut has_changed = filler != openings.filler;
            openings.filler = filler;
            for &id in &order {
                let opening = openings.derive(peg, id);
                has_changed |= opening != openings.by_op[id.index()];
                openings.by_op[id.index()] = opening;
            }
            if !has_changed {
                break;
            }
        }
        openings
    }

    fn of(&self, id: OpId) -> Opening {
        self.by_op[id.index()]
    }

    /// A rule that replaces a built-in is not always what runs.
    fn of_call(&self, peg: &Peg, rule: NameId) -> Opening {
        if peg.replaced.contains_key(&rule) {
            Opening::UNKNOWN
        } else {
            self.of(peg.body(rule))
        }
    }

    fn derive(&self, peg: &Peg, id: OpId) -> Opening {
        match *peg.op(id) {
            Op::Text { ref text, any_case } => match text.bytes().next() {
                Some(first) if any_case => Opening::of_bytes([first.to_ascii_lowercase(), first.to_ascii_uppercase()]),
                Some(first) => Opening::of_bytes([first]),
                None => Opening::STAYS,
            },
            Op::Chars(ref set) => {
                let beyond_ascii = set.first_from('\u{80}').map(|_| 0x80);
                Opening::of_bytes(set.ascii_chars().map(|c| c as u8).chain(beyond_ascii))
            }
            Op::Call(rule) => self.of_call(peg, rule),
            Op::Start | Op::End => Opening::STAYS,
            Op::Sequence(ref items) => {
                let Some((&first, rest)) = items.split_first() else {
                    return Opening::STAYS;
                };
                let skip = self.filler.if_it_fails().or(Opening::STAYS);
                let add_item = |so_far: Opening, &item: &OpId| so_far.then(skip).then(self.of(item));
                rest.iter().fold(self.of(first), add_item)
            }
            Op::Choice(ref items) => items
                .iter()
                .map(|&item| self.of(item))
                .fold(Opening::FAILS, Opening::or),
            Op::Optional(item) => self.of(item).or(Opening::STAYS),
            // A loop over what matches nothing never ends, and a push of nothing changes the stack.
            Op::Repeat(item, Repetition::Plus) | Op::Push(item) => self.of(item).if_it_fails(),
            Op::Repeat(item, _) => self.of(item).if_it_fails().or(Opening::STAYS),
            Op::Ahead { item, .. } => Opening {
                has_predicate: true,
                ..self.of(item).or(Opening::STAYS)
            },
            Op::Restoring(item) => self.of(item),
            Op::Until(_) | Op::PushLiteral(_) | Op::Stack(_) => Opening::UNKNOWN,
        }
    }
}
