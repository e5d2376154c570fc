//! Compiles a parsed regex with regex-automata, over sets of characters rather than bytes of UTF-8.
//!
//! Each distinct set in the pattern gets a code, and the pattern is rewritten to match codes. So `\w` costs one
//! move, where its UTF-8 automaton has hundreds of states. The compiled NFA is then read back, code by code.

use regex_automata::nfa::thompson::{self, NFA, State, Transition, WhichCaptures};
use regex_automata::util::look::{Look, LookMatcher};
use regex_automata::util::primitives::StateID;
use regex_syntax::hir::{Class, Hir, HirKind, Repetition};

use crate::automaton::{Assertion, CharNfa, CharSet, Label, LeafId, Move, Side, StateId};
use crate::error::Result;
use crate::limits::{Limit, Limits};

/// A code is its number in base 128, lowest digit first, with the top bit set on all digits but the last.
const MORE: u8 = 0x80;
const BITS_PER_DIGIT: u32 = 7;

/// What regex-automata's size limit, in bytes, allows for each transition.
const BYTES_PER_TRANSITION: usize = 8;

/// Recurses as deep as the pattern nests.
pub(super) fn compile(hir: &Hir, limits: &Limits) -> Result<CharNfa> {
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
    Decoder::run(&nfa, &mut chars);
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

/// Rewrites a pattern to match codes, and registers their sets in `chars`.
fn encode(hir: &Hir, chars: &mut CharNfa) -> Hir {
    match hir.kind() {
        HirKind::Empty | HirKind::Look(_) => hir.clone(),
        HirKind::Literal(literal) => {
            let text = String::from_utf8_lossy(&literal.0);
            Hir::concat(text.chars().map(|c| code_of(&CharSet::single(c), chars)).collect())
        }
        HirKind::Class(class) => code_of(&chars_of(class), chars),
        HirKind::Capture(capture) => encode(&capture.sub, chars),
        HirKind::Concat(subs) => Hir::concat(subs.iter().map(|sub| encode(sub, chars)).collect()),
        HirKind::Alternation(subs) => Hir::alternation(subs.iter().map(|sub| encode(sub, chars)).collect()),
        HirKind::Repetition(outer) => repetition(encode(&outer.sub, chars), outer.min, outer.max),
    }
}

fn code_of(set: &CharSet, chars: &mut CharNfa) -> Hir {
    let LeafId(mut number) = chars.leaf(set);
    let mut digits = Vec::new();
    while number >= u32::from(MORE) {
        digits.push(number as u8 | MORE);
        number >>= BITS_PER_DIGIT;
    }
    digits.push(number as u8);
    Hir::literal(digits)
}

/// Greed does not change which texts match as a whole, so every repetition is made greedy.
fn repetition(sub: Hir, min: u32, max: Option<u32>) -> Hir {
    // `(x?){n}` is `x{0,n}`, whose automaton is linear in n and not quadratic. Likewise `(x*){n}` is `x*`.
    if let HirKind::Repetition(inner) = sub.kind()
        && inner.min == 0
        && matches!(inner.max, None | Some(1))
        && max != Some(0)
    {
        let max = if inner.max.is_none() { None } else { max };
        return Hir::repetition(Repetition {
            min: 0,
            max,
            greedy: true,
            sub: inner.sub.clone(),
        });
    }
    Hir::repetition(Repetition {
        min,
        max,
        greedy: true,
        sub: Box::new(sub),
    })
}

/// Reads an NFA over digits back as one over sets. Only its states between two codes become states of the result.
struct Decoder<'a> {
    coded: &'a NFA,
    chars: &'a mut CharNfa,
    /// By state of the coded NFA, its state in the result.
    decoded: Vec<Option<StateId>>,
    pending: Vec<Path>,
}

/// A path through the coded NFA that has read part of a code, or nothing yet.
#[derive(Clone, Copy)]
struct Path {
    /// The state of the result at which it began.
    from: StateId,
    /// The state of the coded NFA that it has reached.
    at: StateID,
    /// The value of the digits so far, and how many bits they make.
    code: u32,
    bits: u32,
}

impl Path {
    fn empty(from: StateId, at: StateID) -> Path {
        Path {
            from,
            at,
            code: 0,
            bits: 0,
        }
    }
}

impl Decoder<'_> {
    fn run(coded: &NFA, chars: &mut CharNfa) {
        let start = coded.start_anchored();
        let mut decoded = vec![None; coded.states().len()];
        decoded[start.as_usize()] = Some(StateId::START);
        let mut decoder = Decoder {
            coded,
            chars,
            decoded,
            pending: vec![Path::empty(StateId::START, start)],
        };
        while let Some(path) = decoder.pending.pop() {
            decoder.extend(path);
        }
    }

    /// Follows each transition out of the state that a path has reached.
    fn extend(&mut self, path: Path) {
        match self.coded.state(path.at) {
            State::ByteRange { trans } => self.read_digits(path, std::slice::from_ref(trans)),
            State::Sparse(sparse) => self.read_digits(path, &sparse.transitions),
            State::Look { look, next } => {
                self.pass(path, Move::Assert(assertion(self.coded.look_matcher(), *look)), *next)
            }
            State::Union { alternates } => {
                for &next in alternates {
                    self.pass(path, Move::Empty, next);
                }
            }
            State::BinaryUnion { alt1, alt2 } => {
                self.pass(path, Move::Empty, *alt1);
                self.pass(path, Move::Empty, *alt2);
            }
            State::Capture { next, .. } => self.pass(path, Move::Empty, *next),
            State::Match { .. } => self.chars.nfa.accept(path.from, Label::ACCEPT),
            State::Fail => {}
            State::Dense(_) => unreachable!("the Thompson compiler makes no dense states"),
        }
    }

    /// Follows a transition that reads nothing. There can be one within a code, where alternatives share first digits.
    fn pass(&mut self, path: Path, on: Move, next: StateID) {
        if path.bits > 0 {
            self.pending.push(Path { at: next, ..path });
        } else {
            self.add_move(path.from, on, next);
        }
    }

    fn read_digits(&mut self, path: Path, transitions: &[Transition]) {
        // The moves are added last, which sets the order in which the states of the result are numbered.
        let mut complete = Vec::new();
        for transition in transitions {
            for digit in transition.start..=transition.end {
                let code = path.code | (u32::from(digit & !MORE) << path.bits);
                if digit & MORE == 0 {
                    complete.push((LeafId(code), transition.next));
                } else {
                    let bits = path.bits + BITS_PER_DIGIT;
                    self.pending.push(Path {
                        from: path.from,
                        at: transition.next,
                        code,
                        bits,
                    });
                }
            }
        }
        for (leaf, next) in complete {
            self.add_move(path.from, Move::Read(leaf), next);
        }
    }

    fn add_move(&mut self, from: StateId, on: Move, next: StateID) {
        let to = match self.decoded[next.as_usize()] {
            Some(known) => known,
            None => {
                let new = self.chars.nfa.add_state();
                self.decoded[next.as_usize()] = Some(new);
                self.pending.push(Path::empty(new, next));
                new
            }
        };
        self.chars.nfa.add_move(from, on, to);
    }
}

/// Asks regex-automata about one example of each pair of sides.
pub(super) fn assertion(matcher: &LookMatcher, look: Look) -> Assertion {
    let mut assertion = Assertion::default();
    for (before, left) in Side::EXAMPLES {
        for (after, right) in Side::EXAMPLES {
            let text = [left, right].concat();
            if matcher.matches(look, text.as_bytes(), left.len()) {
                assertion.allow(before, after);
            }
        }
    }
    assertion
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sample::Rng;

    fn assert_agrees_with_the_regex_crate(pattern: &str, texts: &[String]) {
        let limits = Limits::new();
        let nfa = compile(&regex_syntax::parse(pattern).unwrap(), &limits).unwrap();
        let machine = nfa.into_machine(&CharSet::all(), &limits).unwrap();
        let oracle = regex::Regex::new(&format!("^(?:{pattern})$")).unwrap();
        for text in texts {
            assert_eq!(machine.accepts(text), oracle.is_match(text), "{text:?} in {pattern}");
        }
    }

    #[test]
    fn repetitions_of_repetitions_keep_their_language() {
        const OPERATORS: [&str; 8] = ["?", "*", "+", "*?", "{0}", "{2}", "{2,}", "{0,2}"];
        let texts: Vec<String> = (0..7).map(|count| "a".repeat(count)).collect();
        for inner in OPERATORS {
            for outer in OPERATORS {
                assert_agrees_with_the_regex_crate(&format!("(a{inner}){outer}"), &texts);
            }
        }
    }

    #[test]
    fn codes_of_several_digits_are_read_back() {
        // With 300 distinct characters, many codes have two digits, and some share their first.
        let letters: Vec<char> = ('\u{4e00}'..).take(300).collect();
        let mut rng = Rng::new(1);
        let mut words = Vec::new();
        let mut texts = Vec::new();
        for &first in &letters {
            words.push(format!("{first}{}", letters[rng.below(letters.len())]));
            texts.push(format!("{first}{}", letters[rng.below(letters.len())]));
        }
        texts.extend(words.iter().cloned());
        assert_agrees_with_the_regex_crate(&words.join("|"), &texts);
    }
}
