//! The slips that turn an accepted text into a candidate near miss. The caller checks that it is rejected.

use super::pool::LOOK_ALIKES;
use crate::sample::rng::{Rng, weighted};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Slip {
    Insert,
    Replace,
    Delete,
    Swap,
    Double,
    /// Says a stretch twice, as when a loop runs once too often.
    Repeat,
    /// Leaves out a stretch, as when a loop runs once too seldom.
    Omit,
    Stop,
}

impl Slip {
    /// A slip for a place that holds a fixed character, or else one of several.
    pub(crate) fn choose(rng: &mut Rng, fixed: bool) -> Slip {
        use Slip::*;
        static AT_CHOICE: [Slip; 32] = weighted(&[
            (Insert, 5),
            (Replace, 14),
            (Delete, 2),
            (Swap, 1),
            (Double, 2),
            (Repeat, 3),
            (Omit, 4),
            (Stop, 1),
        ]);
        static AT_FIXED: [Slip; 32] = weighted(&[
            (Insert, 7),
            (Replace, 8),
            (Delete, 6),
            (Swap, 1),
            (Double, 2),
            (Repeat, 5),
            (Omit, 2),
            (Stop, 1),
        ]);
        (if fixed { &AT_FIXED } else { &AT_CHOICE })[rng.below(32)]
    }

    /// Whether the slip brings in a character of its own.
    #[inline]
    pub(crate) fn takes_char(self) -> bool {
        matches!(self, Slip::Insert | Slip::Replace)
    }

    /// Writes `text` with this slip at byte `at` to `out`. The first `at` bytes stay as they are.
    pub(crate) fn apply(self, rng: &mut Rng, text: &str, at: usize, wrong: char, out: &mut String) {
        let after = |at: usize| at + text[at..].chars().next().map_or(0, char::len_utf8);
        let (next, mut buffer) = (after(at), [0; 4]);
        let swapped;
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

/// A beginning of `text` that may be one turn of a loop: up to where its first character comes again, up to the
/// end of a word or a sign, or a few characters.
fn stretch<'a>(rng: &mut Rng, text: &'a str) -> &'a str {
    let (bytes, mut end) = (text.as_bytes(), 1);
    let in_word = |at: usize| bytes[at].is_ascii_alphanumeric() || bytes[at] > 0x7f;
    match rng.below(8) {
        0 | 1 => {
            end = bytes[1..]
                .iter()
                .position(|&byte| byte == bytes[0])
                .map_or(bytes.len(), |at| at + 1)
        }
        2 => end = rng.between(2, 5).min(bytes.len()),
        roll => {
            let mut words = if roll < 5 { 1 } else { 2 };
            while end < bytes.len() {
                words -= usize::from(!in_word(end) || !in_word(end - 1));
                if words == 0 {
                    break;
                }
                end += 1;
            }
        }
    }
    while !text.is_char_boundary(end) {
        end += 1;
    }
    &text[..end]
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

/// A wrong character that owes nothing to the language: the other case of the right one, a look-alike, or any.
pub(crate) fn stray(rng: &mut Rng, right: Option<char>) -> char {
    match (rng.below(100), right) {
        (0..25, Some(c)) if c.is_lowercase() => c.to_uppercase().next().unwrap_or(c),
        (0..25, Some(c)) if c.is_uppercase() => c.to_lowercase().next().unwrap_or(c),
        (0..45, _) => *rng.pick(&LOOK_ALIKES),
        // What library routines for numbers and lists let through.
        (45..68, _) => *rng.pick(&['+', '+', '-', '_', '.', ',', ' ', '0']),
        (68..92, _) => rng.between(0x20, 0x7e) as u8 as char,
        (92..97, _) => rng.below(0x100) as u8 as char,
        _ => char::from_u32(rng.below(0x11_0000) as u32).unwrap_or(char::MAX),
    }
}

/// Makes a few slips anywhere in `text`, or now and then replaces it with junk.
pub(crate) fn add_slips(rng: &mut Rng, text: &mut String, mut wrong: impl FnMut(&mut Rng) -> char) {
    if rng.percent(20) {
        return *text = (0..rng.below(8)).map(|_| wrong(rng)).collect();
    }
    for _ in 0..rng.between(1, 3) {
        let (before, wrong) = (std::mem::take(text), wrong(rng));
        let at = any_boundary(rng, &before);
        Slip::choose(rng, false).apply(rng, &before, at, wrong, text);
    }
}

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
