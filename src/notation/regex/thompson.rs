//! Compiles a parsed regex with regex-automata, over sets of characters rather than bytes of UTF-8.
//!
//! Each distinct set in the pattern gets a code, and the pattern is rewritten to match codes. So `\w` costs one
//! move, where its UTF-8 automaton has hundreds of states. The compiled NFA is then read back, code by code.

use regex_automata::nfa::thompson::{self, NFA, State, WhichCaptures};
use regex_automata::util::look::Look;
use regex_automata::util::primitives::StateID;
use regex_syntax::hir::{Class, Hir, HirKind, Repetition};

use crate::automaton::{Assertion, CharNfa, CharSet, Label, LeafId, Move, Side, StateId};
use crate::error::Result;
use crate::limits::{Limit, Limits};

/// A code is its number in base 128, lowest digit first, with the top bit set on all digits but the last.
const MORE: u8 = 0x80;

/// What regex-automata's size limit, in bytes, allows for each transition.
const BYTES_PER_TRANSITION: usize = 8;

/// Recurses as deep as the pattern nests.
pub(crate) fn compile(hir: &Hir, limits: &Limits) -> Result<CharNfa> {
    let mut chars = CharNfa::new();
    let coded = encode(hir, &mut chars);
    let config = thompson::Config::new()
        .utf8(false)
        .which_captures(WhichCaptures::None)
        .nfa_size_limit(Some(limits.transitions.saturating_mul(BYTES_PER_TRANSITION)));
    let nfa = thompson::Compiler::new()
        .configure(config)
        .build_from_hir(&coded)
        .map_err(|_| limits.exceeded(Limit::Transitions))?;
    decode(&nfa, &mut chars);
    Ok(chars)
}

/// A byte counts as the character of its number.
pub(super) fn chars_of(class: &Class) -> CharSet {
    match class {
        Class::Unicode(class) => CharSet::from_ranges(class.iter().map(|range| (range.start(), range.end()))),
        Class::Bytes(class) => {
            CharSet::from_ranges(class.iter().map(|range| (range.start().into(), range.end().into())))
        }
    }
}

fn encode(hir: &Hir, chars: &mut CharNfa) -> Hir {
    let mut code = |set: CharSet| {
        let (mut number, mut digits) = (chars.leaf(&set).0, Vec::new());
        while number >= u32::from(MORE) {
            digits.push(number as u8 | MORE);
            number >>= 7;
        }
        digits.push(number as u8);
        Hir::literal(digits)
    };
    match hir.kind() {
        HirKind::Empty | HirKind::Look(_) => hir.clone(),
        HirKind::Literal(literal) => Hir::concat(
            String::from_utf8_lossy(&literal.0)
                .chars()
                .map(CharSet::single)
                .map(code)
                .collect(),
        ),
        HirKind::Class(class) => code(chars_of(class)),
        HirKind::Capture(capture) => encode(&capture.sub, chars),
        HirKind::Concat(subs) => Hir::concat(subs.iter().map(|sub| encode(sub, chars)).collect()),
        HirKind::Alternation(subs) => Hir::alternation(subs.iter().map(|sub| encode(sub, chars)).collect()),
        HirKind::Repetition(outer) => {
            let (mut min, mut max, mut sub) = (outer.min, outer.max, encode(&outer.sub, chars));
            // `(x?){n}` is `x{0,n}`, whose automaton is linear in n and not quadratic.
            if let HirKind::Repetition(
                inner @ Repetition {
                    min: 0,
                    max: None | Some(1),
                    ..
                },
            ) = sub.kind()
                && max != Some(0)
            {
                (min, max, sub) = (0, inner.max.and(max), (*inner.sub).clone());
            }
            Hir::repetition(Repetition {
                min,
                max,
                greedy: true,
                sub: Box::new(sub),
            })
        }
    }
}

fn decode(nfa: &NFA, chars: &mut CharNfa) {
    let out = &mut chars.nfa;
    let mut numbers = vec![None; nfa.states().len()];
    numbers[nfa.start_anchored().as_usize()] = Some(StateId::START);
    // A state of ours, a state of theirs that it reaches, and the digits read on the way.
    let mut pending: Vec<(StateId, StateID, u32, u32)> = vec![(StateId::START, nfa.start_anchored(), 0, 0)];
    while let Some((from, state, code, shift)) = pending.pop() {
        let (mut moves, mut ranges) = (Vec::new(), &[][..]);
        match nfa.state(state) {
            State::ByteRange { trans } => ranges = std::slice::from_ref(trans),
            State::Sparse(sparse) => ranges = &sparse.transitions,
            State::Look { look, next } => moves.push((Move::Assert(assertion(nfa, *look)), *next)),
            State::Union { alternates } => moves.extend(alternates.iter().map(|&next| (Move::Empty, next))),
            State::BinaryUnion { alt1, alt2 } => moves.extend([(Move::Empty, *alt1), (Move::Empty, *alt2)]),
            State::Capture { next, .. } => moves.push((Move::Empty, *next)),
            State::Match { .. } => out.accept(from, Label::ACCEPT),
            State::Fail => {}
            State::Dense(_) => unreachable!("the Thompson compiler makes no dense states"),
        }
        if shift > 0 {
            pending.extend(moves.drain(..).map(|(_, next)| (from, next, code, shift)));
        }
        for range in ranges {
            for digit in range.start..=range.end {
                let code = code | u32::from(digit & !MORE) << shift;
                if digit & MORE == 0 {
                    moves.push((Move::Read(LeafId(code)), range.next));
                } else {
                    pending.push((from, range.next, code, shift + 7));
                }
            }
        }
        for (on, next) in moves {
            let to = *numbers[next.as_usize()].get_or_insert_with(|| {
                let to = out.add_state();
                pending.push((to, next, 0, 0));
                to
            });
            out.add_move(from, on, to);
        }
    }
}

/// Asks regex-automata about one example of each pair of sides.
fn assertion(nfa: &NFA, look: Look) -> Assertion {
    let mut assertion = Assertion::default();
    for (before, left) in Side::EXAMPLES {
        for (after, right) in Side::EXAMPLES {
            if nfa
                .look_matcher()
                .matches(look, [left, right].concat().as_bytes(), left.len())
            {
                assertion.allow(before, after);
            }
        }
    }
    assertion
}
