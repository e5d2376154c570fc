//! The slips that turn an accepted text into a candidate near miss. The caller checks that it is rejected.
//!
//! The weights here are tuned, not derived: each shifts the draws between the kinds of bug that a slip can show.

use super::pool::LOOK_ALIKES;
use crate::sample::rng::{Rng, weighted};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Slip {
    Insert,
    Replace,
    Delete,
    /// Exchanges a character with the next.
    Swap,
    /// Says a character twice.
    Double,
    /// Says a stretch twice, as when a loop runs once too often.
    Repeat,
    /// Leaves out a stretch, as when a loop runs once too seldom.
    Omit,
    /// Ends the text early.
    Stop,
}

/// Where any of several characters is right, the likely bug is a class that is too wide, so most slips replace.
static AT_CHOICE: [Slip; 32] = weighted(&[
    (Slip::Insert, 5),
    (Slip::Replace, 14),
    (Slip::Delete, 2),
    (Slip::Swap, 1),
    (Slip::Double, 2),
    (Slip::Repeat, 3),
    (Slip::Omit, 4),
    (Slip::Stop, 1),
]);
/// A fixed character is as likely to have been made optional or repeatable.
static AT_FIXED: [Slip; 32] = weighted(&[
    (Slip::Insert, 7),
    (Slip::Replace, 8),
    (Slip::Delete, 6),
    (Slip::Swap, 1),
    (Slip::Double, 2),
    (Slip::Repeat, 5),
    (Slip::Omit, 2),
    (Slip::Stop, 1),
]);

/// What library routines for numbers and lists let through.
const TOLERATED: [char; 8] = ['+', '+', '-', '_', '.', ',', ' ', '0'];

/// How often [`add_slips`] gives junk. Junk reaches code that no near miss does, but says little about the language.
const JUNK_PERCENT: usize = 20;
const LONGEST_JUNK: usize = 7;
/// With more slips than this, a text would hardly be near any more.
const MOST_SLIPS: usize = 3;

impl Slip {
    /// A slip for a place that holds a fixed character.
    pub(crate) fn at_fixed(rng: &mut Rng) -> Slip {
        *rng.pick(&AT_FIXED)
    }

    /// Whether the slip brings in a character of its own.
    #[inline]
    pub(crate) fn takes_char(self) -> bool {
        matches!(self, Slip::Insert | Slip::Replace)
    }

    /// Writes `text` with this slip at byte `at` to `out`. The first `at` bytes stay as they are.
    pub(crate) fn apply(self, rng: &mut Rng, text: &str, at: usize, wrong: char, out: &mut String) {
        let after = |at: usize| at + text[at..].chars().next().map_or(0, char::len_utf8);
        let next = after(at);
        let mut buffer = [0; 4];
        let swapped;
        // Each slip writes something at `at`, and then takes the text up again from some byte.
        let (middle, rest) = match self {
            Slip::Insert => (&*wrong.encode_utf8(&mut buffer), at),
            Slip::Replace => (&*wrong.encode_utf8(&mut buffer), next),
            Slip::Delete => ("", next),
            Slip::Double => (&text[at..next], at),
            Slip::Repeat if at < next => (stretch(rng, &text[at..]), at),
            Slip::Omit if at < next => ("", at + stretch(rng, &text[at..]).len()),
            Slip::Swap => {
                swapped = [&text[next..after(next)], &text[at..next]].concat();
                (&*swapped, after(next))
            }
            Slip::Repeat | Slip::Omit | Slip::Stop => ("", text.len()),
        };
        out.clear();
        out.extend([&text[..at], middle, &text[rest..]]);
    }
}

/// A guess at where one turn of a loop ends, for a text whose structure is not known.
#[derive(Clone, Copy)]
enum StretchEnd {
    /// Where its first byte comes again, as a separator does.
    Recurrence,
    /// After a number of bytes in this range.
    Bytes { least: u8, most: u8 },
    /// After so many words or signs.
    Tokens(u8),
}

/// Two tokens are the most likely, since a turn of a list is an item and a separator.
static STRETCH_ENDS: [StretchEnd; 8] = weighted(&[
    (StretchEnd::Recurrence, 2),
    (StretchEnd::Bytes { least: 2, most: 5 }, 1),
    (StretchEnd::Tokens(1), 2),
    (StretchEnd::Tokens(2), 3),
]);

/// A beginning of `text` that may be one turn of a loop. Neither is empty.
fn stretch<'a>(rng: &mut Rng, text: &'a str) -> &'a str {
    let bytes = text.as_bytes();
    let mut end = match *rng.pick(&STRETCH_ENDS) {
        StretchEnd::Recurrence => match bytes[1..].iter().position(|&byte| byte == bytes[0]) {
            Some(between) => between + 1,
            None => bytes.len(),
        },
        StretchEnd::Bytes { least, most } => rng.between(least as usize, most as usize).min(bytes.len()),
        StretchEnd::Tokens(count) => end_of_tokens(bytes, count),
    };
    while !text.is_char_boundary(end) {
        end += 1;
    }
    &text[..end]
}

/// Where the first `count` words or signs end. All that is beyond ASCII counts as letters.
#[inline(always)]
fn end_of_tokens(bytes: &[u8], mut count: u8) -> usize {
    let in_word = |at: usize| bytes[at].is_ascii_alphanumeric() || bytes[at] > 0x7f;
    let mut end = 1;
    while end < bytes.len() {
        count -= u8::from(!in_word(end) || !in_word(end - 1));
        if count == 0 {
            break;
        }
        end += 1;
    }
    end
}

/// The signs that are easily taken for `c`.
#[inline]
pub(crate) fn confusable(c: u8) -> &'static [u8] {
    match c {
        b')' => b"]}",
        b']' => b")}",
        b'}' => b")]",
        b'(' => b"[{",
        b'[' => b"({",
        b'{' => b"([",
        b'+' => b"-",
        b'-' => b"+",
        b',' => b";",
        b';' | b'.' => b",",
        b':' => b"=",
        b'=' => b":",
        b'"' => b"'",
        b'\'' => b"\"",
        b'/' => b"\\",
        b'\\' => b"/",
        b'<' => b">",
        b'>' => b"<",
        _ => b"",
    }
}

/// An ASCII letter in its other case.
pub(crate) fn other_case(letter: char) -> char {
    if letter.is_ascii_lowercase() {
        letter.to_ascii_uppercase()
    } else {
        letter.to_ascii_lowercase()
    }
}

/// Where a stray character comes from.
#[derive(Clone, Copy)]
enum Stray {
    /// The right character in its other case, or a look-alike if it has none.
    OtherCase,
    LookAlike,
    Tolerated,
    Printable,
    Latin1,
    Any,
}

static STRAYS: [Stray; 100] = weighted(&[
    (Stray::OtherCase, 25),
    (Stray::LookAlike, 20),
    (Stray::Tolerated, 23),
    (Stray::Printable, 24),
    (Stray::Latin1, 5),
    (Stray::Any, 3),
]);

/// A wrong character that owes nothing to the language: the other case of the right one, a look-alike, or any.
pub(crate) fn stray(rng: &mut Rng, right: Option<char>) -> char {
    match *rng.pick(&STRAYS) {
        Stray::OtherCase => match right {
            Some(c) if c.is_lowercase() => c.to_uppercase().next().unwrap_or(c),
            Some(c) if c.is_uppercase() => c.to_lowercase().next().unwrap_or(c),
            _ => *rng.pick(&LOOK_ALIKES),
        },
        Stray::LookAlike => *rng.pick(&LOOK_ALIKES),
        Stray::Tolerated => *rng.pick(&TOLERATED),
        Stray::Printable => rng.between(' ' as usize, '~' as usize) as u8 as char,
        Stray::Latin1 => rng.between(0, 0xff) as u8 as char,
        Stray::Any => char::from_u32(rng.between(0, char::MAX as usize) as u32).unwrap_or(char::MAX),
    }
}

/// Makes a few slips anywhere in `text`, or now and then replaces it with junk. `wrong` supplies the characters.
pub(crate) fn add_slips(rng: &mut Rng, text: &mut String, mut wrong: impl FnMut(&mut Rng) -> char) {
    if rng.percent(JUNK_PERCENT) {
        let length = rng.between(0, LONGEST_JUNK);
        *text = (0..length).map(|_| wrong(rng)).collect();
        return;
    }
    for _ in 0..rng.between(1, MOST_SLIPS) {
        let before = std::mem::take(text);
        let wrong_char = wrong(rng);
        let at = any_boundary(rng, &before);
        let slip = *rng.pick(&AT_CHOICE);
        slip.apply(rng, &before, at, wrong_char, text);
    }
}

/// The start of one of the characters of `text`, or its end.
pub(crate) fn any_boundary(rng: &mut Rng, text: &str) -> usize {
    boundary_at(text, rng.below(text.len() + 1))
}

/// The start of the character that holds byte `at`.
pub(crate) fn boundary_at(text: &str, mut at: usize) -> usize {
    while !text.is_char_boundary(at) {
        at -= 1;
    }
    at
}

#[cfg(test)]
mod tests {
    use super::*;

    fn applied(slip: Slip, rng: &mut Rng, text: &str, at: usize) -> String {
        let mut out = String::new();
        slip.apply(rng, text, at, '!', &mut out);
        out
    }

    #[test]
    fn slips_work_on_whole_characters() {
        let cases = [
            (Slip::Insert, "a!éßb"),
            (Slip::Replace, "a!ßb"),
            (Slip::Delete, "aßb"),
            (Slip::Swap, "aßéb"),
            (Slip::Double, "aééßb"),
            (Slip::Stop, "a"),
        ];
        for (slip, expected) in cases {
            assert_eq!(applied(slip, &mut Rng::new(1), "aéßb", 1), expected);
        }
    }

    #[test]
    fn a_stretch_is_repeated_or_left_out_at_its_place() {
        let mut rng = Rng::new(1);
        let text = "é1, ßb, 😀";
        for _ in 0..300 {
            let at = any_boundary(&mut rng, text);
            let (head, tail) = text.split_at(at);
            let repeated = applied(Slip::Repeat, &mut rng.clone(), text, at);
            let omitted = applied(Slip::Omit, &mut rng.clone(), text, at);
            let (stretch, rest) = tail.split_at(repeated.len() - text.len());
            assert_eq!(stretch.is_empty(), tail.is_empty());
            assert_eq!(repeated, [head, stretch, tail].concat());
            assert_eq!(omitted, [head, rest].concat());
        }
    }
}
