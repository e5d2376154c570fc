//! The slips that people make with whole words, numbers and texts, mostly by leaving the work to a library routine.
//!
//! They are told from the text alone, so regexes, lexers and grammars share them. The caller checks the verdict.

use std::ops::Range;

use super::lenience::{BEFORE_DIGITS, BLANKS, CONTROLS, FOREIGN_DIGITS, FOREIGN_LETTERS, SEPARATORS};
use crate::sample::rng::{Rng, weighted};

#[derive(Clone, Copy, Debug)]
pub(in crate::sample) enum Habit {
    /// A sign, a blank or an underscore at the start of a run of digits.
    BeforeDigits,
    ForeignDigit,
    ForeignLetter,
    /// What a routine for floats reads, in the place of a number.
    FloatWord,
    /// White space at either end, which `trim` takes away.
    Padding,
    /// A NUL at the end, where a C string stops.
    Terminator,
    /// One word or the whole text in another case.
    OtherCase,
    /// One separator, or all that are like it, taken for another.
    OtherSeparator,
    NoSeparators,
    /// The whole text in quotes or brackets.
    Wrapped,
    /// A control character next to white space, or in its place.
    ControlAtBlank,
    /// A keyword or a number that goes on as a name.
    RunOn,
}

/// Each as often as it should be tried. One with many variants or places has more turns.
pub(in crate::sample) static HABITS: [Habit; 24] = weighted(&[
    (Habit::BeforeDigits, 3),
    (Habit::ForeignDigit, 2),
    (Habit::ForeignLetter, 1),
    (Habit::FloatWord, 3),
    (Habit::Padding, 2),
    (Habit::Terminator, 2),
    (Habit::OtherCase, 2),
    (Habit::OtherSeparator, 3),
    (Habit::NoSeparators, 1),
    (Habit::Wrapped, 2),
    (Habit::ControlAtBlank, 2),
    (Habit::RunOn, 1),
]);

/// `strtod` and its like take all of these, and some routines only the spellings that they print.
const FLOAT_WORDS: [&str; 6] = ["NaN", "NaN", "Infinity", "-Infinity", "inf", "nan"];
const WRAPPERS: [(char, char); 6] = [('"', '"'), ('\'', '\''), ('(', ')'), ('[', ']'), ('{', '}'), ('<', '>')];
const NAME_ENDINGS: [&str; 4] = ["a", "x", "_", "z1"];

impl Habit {
    /// Edits `text`. The result is `None`, and the text as it was, if it has no place for this slip.
    pub(in crate::sample) fn apply(self, rng: &mut Rng, text: &mut String) -> Option<()> {
        let either = rng.percent(50);
        match self {
            Habit::BeforeDigits => {
                let start = any_run(rng, text, u8::is_ascii_digit)?.start;
                let c = if rng.percent(50) {
                    '+'
                } else {
                    *rng.pick(&BEFORE_DIGITS)
                };
                // A field of fixed width has room only in the place of a digit.
                put(text, start..start + usize::from(either), c);
            }
            Habit::ForeignDigit => replace_in_run(rng, text, u8::is_ascii_digit, &FOREIGN_DIGITS)?,
            Habit::ForeignLetter => replace_in_run(rng, text, u8::is_ascii_alphabetic, &FOREIGN_LETTERS)?,
            Habit::FloatWord => {
                let digits = any_run(rng, text, u8::is_ascii_digit)?;
                let is_in_number = |c: char| c.is_ascii_digit() || matches!(c, '.' | 'e' | 'E' | '+' | '-');
                let start = text[..digits.start].trim_end_matches(is_in_number).len();
                let end = text.len() - text[digits.end..].trim_start_matches(is_in_number).len();
                text.replace_range(start..end, rng.pick::<&str>(&FLOAT_WORDS));
            }
            Habit::Padding => text.insert(if either { 0 } else { text.len() }, *rng.pick(&BLANKS)),
            Habit::Terminator => text.push('\0'),
            Habit::OtherCase => {
                let word = any_run(rng, text, u8::is_ascii_alphabetic)?;
                let is_lower = text.as_bytes()[word.end - 1].is_ascii_lowercase();
                let part = if either { &mut text[word] } else { &mut text[..] };
                if is_lower {
                    part.make_ascii_uppercase();
                } else {
                    part.make_ascii_lowercase();
                }
            }
            Habit::OtherSeparator => {
                let at = any_run(rng, text, is_separator)?.start;
                let right = char::from(text.as_bytes()[at]);
                let wrong = *rng.pick(&SEPARATORS);
                if either {
                    put(text, at..at + 1, wrong);
                } else {
                    *text = text.replace(right, wrong.encode_utf8(&mut [0; 4]));
                }
            }
            Habit::NoSeparators => {
                let at = any_run(rng, text, is_separator)?.start;
                let chosen = char::from(text.as_bytes()[at]);
                text.retain(|c| if either { c != chosen } else { !SEPARATORS.contains(&c) });
            }
            Habit::Wrapped => {
                let (opener, closer) = *rng.pick(&WRAPPERS);
                text.insert(0, opener);
                text.push(closer);
            }
            Habit::ControlAtBlank => {
                let blanks = any_run(rng, text, u8::is_ascii_whitespace)?;
                let places = [blanks.start..blanks.start, blanks.end..blanks.end, blanks];
                put(text, rng.pick(&places).clone(), *rng.pick(&CONTROLS));
            }
            Habit::RunOn => {
                let word = any_run(rng, text, u8::is_ascii_alphanumeric)?;
                text.insert_str(word.end, rng.pick::<&str>(&NAME_ENDINGS));
            }
        }
        Some(())
    }
}

fn is_separator(byte: &u8) -> bool {
    SEPARATORS.contains(&char::from(*byte))
}

fn put(text: &mut String, bytes: Range<usize>, c: char) {
    text.replace_range(bytes, c.encode_utf8(&mut [0; 4]));
}

fn replace_in_run(rng: &mut Rng, text: &mut String, belongs: fn(&u8) -> bool, wrong: &[char]) -> Option<()> {
    let run = any_run(rng, text, belongs)?;
    let at = run.start + rng.below(run.len());
    put(text, at..at + 1, *rng.pick(wrong));
    Some(())
}

/// The longest run of ASCII bytes that belong, at or after a random place. The search goes round.
fn any_run(rng: &mut Rng, text: &str, belongs: fn(&u8) -> bool) -> Option<Range<usize>> {
    let bytes = text.as_bytes();
    let from = rng.below(bytes.len());
    let within = (from..bytes.len()).chain(0..from).find(|&at| belongs(&bytes[at]))?;
    let before = bytes[..within].iter().rev().take_while(|byte| belongs(byte)).count();
    let after = bytes[within..].iter().take_while(|byte| belongs(byte)).count();
    Some(within - before..within + after)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_habit_makes_its_slip() {
        for (habit, expected) in [
            (Habit::BeforeDigits, "é on 12:+34"),
            (Habit::BeforeDigits, "é on _2:34"),
            (Habit::ForeignDigit, "é on 1\u{663}:34"),
            (Habit::ForeignLetter, "é oß 12:34"),
            (Habit::FloatWord, "é on NaN:34"),
            (Habit::Padding, "é on 12:34\n"),
            (Habit::Terminator, "é on 12:34\0"),
            (Habit::OtherCase, "é ON 12:34"),
            (Habit::OtherSeparator, "é,on,12:34"),
            (Habit::NoSeparators, "éon1234"),
            (Habit::Wrapped, "{é on 12:34}"),
            (Habit::ControlAtBlank, "é on\x0c 12:34"),
            (Habit::RunOn, "é on 12x:34"),
        ] {
            let makes_it = |seed| {
                let mut text = "é on 12:34".to_owned();
                habit.apply(&mut Rng::seeded(seed), &mut text);
                text == expected
            };
            assert!((0..500).any(makes_it), "{habit:?}");
        }
    }

    #[test]
    fn a_text_without_a_place_stays_as_it_is() {
        for habit in HABITS {
            for original in ["", "é"] {
                let mut text = original.to_owned();
                let is_applied = habit.apply(&mut Rng::new(1), &mut text).is_some();
                assert_eq!(is_applied, text != original, "{habit:?}");
            }
        }
    }
}
