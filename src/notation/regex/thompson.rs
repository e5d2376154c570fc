//! Compiles a parsed regex with regex-automata, over sets of characters rather than bytes of UTF-8.
//!
//! Each distinct set in the pattern gets a code, and the pattern is rewritten to match codes. So `\w` costs one
//! move, where its UTF-8 automaton has hundreds of states. The compiled NFA is then read back, code by code.
//!
//! A repetition of many turns whose item varies in length gets a code too. Its item is compiled apart, and is left for
//! the automaton to unroll, which knows how to keep that small.

use once_cell::unsync::OnceCell;
use regex_automata::nfa::thompson::{self, NFA, State, Transition, WhichCaptures};
use regex_automata::util::look::{Look, LookMatcher};
use regex_automata::util::primitives::StateID;
use regex_syntax::hir::{Class, Hir, HirKind, Repetition};

use crate::automaton::{Assertion, CharNfa, CharSet, Ends, Label, LeafId, Move, Side, StateId, Turns};
use crate::error::Result;
use crate::limits::{Limit, Limits};

/// A code is its number in base 128, lowest digit first, with the top bit set on all digits but the last.
const MORE: u8 = 0x80;
const BITS_PER_DIGIT: u32 = 7;

/// What regex-automata's size limit, in bytes, allows for each transition.
const BYTES_PER_TRANSITION: usize = 8;

/// What a code stands for. Sets have the even numbers, and repetitions the odd ones.
#[derive(Clone, Copy)]
enum Code {
    Set(LeafId),
    /// An index into [`Encoder::counted`].
    Counted(usize),
}

impl Code {
    fn of_number(number: u32) -> Code {
        match number % 2 {
            0 => Code::Set(LeafId(number / 2)),
            _ => Code::Counted(number as usize / 2),
        }
    }

    fn to_hir(self) -> Hir {
        let mut number = match self {
            Code::Set(leaf) => 2 * leaf.index(),
            Code::Counted(index) => 2 * index + 1,
        };
        let mut digits = Vec::new();
        while number >= usize::from(MORE) {
            digits.push(number as u8 | MORE);
            number >>= BITS_PER_DIGIT;
        }
        digits.push(number as u8);
        Hir::literal(digits)
    }
}

/// A repetition that has a code.
struct Counted {
    turns: Turns,
    item: Hir,
    /// It is made on first use, so that the limit has seen the size of all that came before.
    compiled: OnceCell<NFA>,
}

/// Recurses as deep as the pattern nests.
pub(super) fn compile(hir: &Hir, limits: &Limits) -> Result<CharNfa> {
    let mut encoder = Encoder {
        chars: CharNfa::new(),
        counted: Vec::new(),
    };
    let whole = compile_coded(&encoder.encode(hir), limits)?;
    let Encoder { mut chars, counted } = encoder;
    let mut gaps = Decoder::run(&whole, StateId::START, None, &mut chars);
    while let Some(gap) = gaps.pop() {
        let Counted { turns, item, compiled } = &counted[gap.counted];
        let item = compiled.get_or_try_init(|| compile_coded(item, limits))?;
        chars.nfa.check_room_for(item.states().len(), limits)?;
        let Ends { entry, exit } = chars.nfa.add_counted(gap.from, *turns, gap.to);
        gaps.extend(Decoder::run(item, entry, Some(exit), &mut chars));
    }
    Ok(chars)
}

fn compile_coded(coded: &Hir, limits: &Limits) -> Result<NFA> {
    let config = thompson::Config::new()
        .utf8(false)
        .which_captures(WhichCaptures::None)
        .nfa_size_limit(Some(limits.transitions.saturating_mul(BYTES_PER_TRANSITION)));
    thompson::Compiler::new()
        .configure(config)
        .build_from_hir(coded)
        .map_err(|_| limits.exceeded(Limit::Transitions))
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

/// Rewrites a pattern to match codes, and keeps what they stand for.
struct Encoder {
    chars: CharNfa,
    counted: Vec<Counted>,
}

impl Encoder {
    fn encode(&mut self, hir: &Hir) -> Hir {
        match hir.kind() {
            HirKind::Empty | HirKind::Look(_) => hir.clone(),
            HirKind::Literal(literal) => {
                let text = String::from_utf8_lossy(&literal.0);
                Hir::concat(text.chars().map(|c| self.set(&CharSet::single(c))).collect())
            }
            HirKind::Class(class) => self.set(&chars_of(class)),
            HirKind::Capture(capture) => self.encode(&capture.sub),
            HirKind::Concat(subs) => Hir::concat(subs.iter().map(|sub| self.encode(sub)).collect()),
            HirKind::Alternation(subs) => Hir::alternation(subs.iter().map(|sub| self.encode(sub)).collect()),
            HirKind::Repetition(outer) => self.repetition(outer),
        }
    }

    fn set(&mut self, set: &CharSet) -> Hir {
        Code::Set(self.chars.leaf(set)).to_hir()
    }

    /// Greed does not change which texts match as a whole, so every repetition is made greedy.
    fn repetition(&mut self, outer: &Repetition) -> Hir {
        let mut turns = Turns {
            min: outer.min,
            max: outer.max,
        };
        let known = self.counted.len();
        let mut item = self.encode(&outer.sub);
        // `(x?){n}` is `x{0,n}`, and `(x*){n}` is `x*`.
        if let HirKind::Repetition(inner) = item.kind()
            && inner.min == 0
            && matches!(inner.max, None | Some(1))
            && turns.max != Some(0)
        {
            turns.min = 0;
            turns.max = inner.max.and(turns.max);
            item = Hir::clone(&inner.sub);
        }
        let holds_counted = self.counted.len() > known;
        let varies = holds_counted || item.properties().minimum_len() != item.properties().maximum_len();
        if varies && turns.are_many() {
            let compiled = OnceCell::new();
            self.counted.push(Counted { turns, item, compiled });
            return Code::Counted(self.counted.len() - 1).to_hir();
        }
        Hir::repetition(Repetition {
            min: turns.min,
            max: turns.max,
            greedy: true,
            sub: Box::new(item),
        })
    }
}

/// A repetition that is yet to be laid between two states.
struct Gap {
    /// An index into [`Encoder::counted`].
    counted: usize,
    from: StateId,
    to: StateId,
}

/// Reads an NFA over digits back as one over sets. Only its states between two codes become states of the result.
struct Decoder<'a> {
    coded: &'a NFA,
    chars: &'a mut CharNfa,
    /// By state of the coded NFA, its state in the result.
    decoded: Vec<Option<StateId>>,
    pending: Vec<Path>,
    /// Where a match leads, or `None` if it accepts.
    exit: Option<StateId>,
    gaps: Vec<Gap>,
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
    /// Lays `coded` from `entry` on, but for the repetitions that it returns.
    fn run(coded: &NFA, entry: StateId, exit: Option<StateId>, chars: &mut CharNfa) -> Vec<Gap> {
        let start = coded.start_anchored();
        let mut decoded = vec![None; coded.states().len()];
        decoded[start.as_usize()] = Some(entry);
        let mut decoder = Decoder {
            coded,
            chars,
            decoded,
            pending: vec![Path::empty(entry, start)],
            exit,
            gaps: Vec::new(),
        };
        while let Some(path) = decoder.pending.pop() {
            decoder.extend(path);
        }
        decoder.gaps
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
            State::Match { .. } => match self.exit {
                Some(exit) => self.chars.nfa.add_move(path.from, Move::Empty, exit),
                None => self.chars.nfa.accept(path.from, Label::ACCEPT),
            },
            State::Fail => {}
            State::Dense(_) => unreachable!("the Thompson compiler makes no dense states"),
        }
    }

    /// Follows a transition that reads nothing. There can be one within a code, where alternatives share first digits.
    fn pass(&mut self, path: Path, on: Move, next: StateID) {
        if path.bits > 0 {
            self.pending.push(Path { at: next, ..path });
        } else {
            let to = self.decode(next);
            self.chars.nfa.add_move(path.from, on, to);
        }
    }

    fn read_digits(&mut self, path: Path, transitions: &[Transition]) {
        // The moves are added last, which sets the order in which the states of the result are numbered.
        let mut complete = Vec::new();
        for transition in transitions {
            for digit in transition.start..=transition.end {
                let code = path.code | (u32::from(digit & !MORE) << path.bits);
                if digit & MORE == 0 {
                    complete.push((Code::of_number(code), transition.next));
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
        let from = path.from;
        for (code, next) in complete {
            let to = self.decode(next);
            match code {
                Code::Set(leaf) => self.chars.nfa.add_move(from, Move::Read(leaf), to),
                Code::Counted(counted) => self.gaps.push(Gap { counted, from, to }),
            }
        }
    }

    /// The state of the result for one between two codes.
    fn decode(&mut self, coded: StateID) -> StateId {
        if let Some(known) = self.decoded[coded.as_usize()] {
            return known;
        }
        let new = self.chars.nfa.add_state();
        self.decoded[coded.as_usize()] = Some(new);
        self.pending.push(Path::empty(new, coded));
        new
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
