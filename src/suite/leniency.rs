//! The slips that people make when they write a parser, as edits to an accepted text.
//!
//! A hand-written parser leans on library routines, which take signs, trim white space and know digits beyond ASCII. It
//! also confuses separators and alternatives. The edits here know nothing of the language: each says which verdict would
//! make it worth a case, and the caller keeps those that have it.

use crate::automaton::CharSet;
use crate::request::Verdict;

/// What routines for numbers take before the digits.
const BEFORE_DIGITS: [char; 4] = ['+', '-', ' ', '_'];
/// What routines for numbers read beside decimal digits.
const OTHER_NUMERALS: [&str; 5] = ["NaN", "Infinity", "inf", "0x1", "1e1"];
/// Numerals that conversions refuse: both halves of a surrogate pair, and the first that fit no code point and no byte.
const AWKWARD_NUMERALS: [&str; 4] = ["d800", "dfff", "110000", "256"];
/// ARABIC-INDIC DIGIT ONE, which `\d` and `char::is_numeric` take.
const WIDE_DIGIT: char = '\u{661}';
/// What a class of letters takes by mistake: a letter beyond ASCII, the underscore of `\w`, and the long `s` that matches
/// `s` where case is ignored.
const NEAR_LETTERS: [char; 3] = ['é', '_', 'ſ'];

/// What follows a backslash in one language or another, and so in a routine that was copied from there.
const ESCAPES: [&str; 19] = [
    "a", "b", "e", "f", "n", "r", "t", "v", "0", "'", "\"", "/", "\\", "?", "$", "\n", "x41", "u0041", "u{41}",
];

const SEPARATORS: [char; 6] = [' ', ',', '.', ':', '-', '/'];
/// What C calls white space, and then the null, backspace, escape and delete.
const CONTROLS: [char; 9] = ['\t', '\n', '\r', '\x0b', '\x0c', '\0', '\x08', '\x1b', '\x7f'];
/// What routines trim from a text: white space in ASCII and beyond, a byte order mark, and the null that ends a C string.
const TRIMMED: [&str; 10] = [
    " ", "\t", "\n", "\r", "\r\n", "\x0b", "\x0c", "\u{a0}", "\u{feff}", "\0",
];
const WRAPPERS: [(char, char); 6] = [('"', '"'), ('\'', '\''), ('(', ')'), ('[', ']'), ('{', '}'), ('<', '>')];

/// A set with more characters than this is free text, and its author has chosen what to shut out.
const FREE_TEXT: u32 = 64;
/// A letter between digits separates them if it is one of at most so many characters, as the `T` of a timestamp is.
const FEW_CHARACTERS: u32 = 4;

/// An edited text.
pub(super) struct Variant {
    pub(super) text: String,
    /// The edit, in words.
    pub(super) what: String,
    /// The verdict with which it is worth a case.
    pub(super) wanted: Verdict,
}

impl Variant {
    fn near_miss(text: String, what: String) -> Variant {
        let wanted = Verdict::Rejected;
        Variant { text, what, wanted }
    }
}

/// One character of an accepted text.
pub(super) struct Place<'a> {
    pub(super) before: &'a str,
    pub(super) c: char,
    pub(super) after: &'a str,
    /// The characters that would do as well as `c`.
    pub(super) class: &'a CharSet,
}

impl Place<'_> {
    /// The edits that suit this character.
    pub(super) fn variants(&self) -> Vec<Variant> {
        let mut found = Vec::new();
        let is_free_text = self.class.len() > FREE_TEXT;
        if self.c.is_ascii_digit() {
            found.push(self.replaced(WIDE_DIGIT));
            if !is_free_text {
                self.edit_digit(&mut found);
            }
        }
        if self.before.ends_with('\\') {
            found.extend(ESCAPES.map(|escape| self.escaped_as(escape)));
        }
        if self.starts_run() {
            self.edit_within_run(&mut found);
        }
        if self.is_separator() {
            self.edit_separator(&mut found);
        } else if self.class.ascii_chars().any(|c| c.is_ascii_alphabetic()) {
            self.edit_letter(&mut found);
        }
        if is_free_text || [' ', '\t', '\n', '\r'].iter().any(|&blank| self.class.contains(blank)) {
            self.edit_with_controls(&mut found);
        }
        found
    }

    pub(super) fn starts_digits(&self) -> bool {
        self.c.is_ascii_digit() && !self.follows_digit()
    }

    /// Whether this is the first of some letters or digits that a class reads.
    fn starts_run(&self) -> bool {
        let follows_run = self.before.ends_with(|c: char| c.is_ascii_alphanumeric());
        self.c.is_ascii_alphanumeric() && self.class.len() > FEW_CHARACTERS && !follows_run
    }

    fn follows_digit(&self) -> bool {
        self.before.ends_with(|c: char| c.is_ascii_digit())
    }

    pub(super) fn is_separator(&self) -> bool {
        let is_between_digits = self.follows_digit() && self.after.starts_with(|c: char| c.is_ascii_digit());
        let separates = SEPARATORS.contains(&self.c) || ";_=|".contains(self.c);
        self.class.len() <= FEW_CHARACTERS && (separates || (is_between_digits && !self.c.is_ascii_digit()))
    }

    pub(super) fn replaced(&self, other: char) -> Variant {
        let text = format!("{}{other}{}", self.before, self.after);
        Variant::near_miss(text, format!("{other:?} for {:?}", self.c))
    }

    fn escaped_as(&self, escape: &str) -> Variant {
        let text = format!("{}{escape}{}", self.before, self.after);
        Variant::near_miss(text, format!("{escape:?} after a backslash"))
    }

    fn preceded(&self, extra: char) -> Variant {
        let text = format!("{}{extra}{}{}", self.before, self.c, self.after);
        Variant::near_miss(text, format!("{extra:?} before {:?}", self.c))
    }

    fn followed(&self, extra: char) -> Variant {
        let text = format!("{}{}{extra}{}", self.before, self.c, self.after);
        Variant::near_miss(text, format!("{extra:?} after {:?}", self.c))
    }

    fn edit_digit(&self, found: &mut Vec<Variant>) {
        found.push(self.replaced('a'));
        // Fields of a fixed width may touch, so any digit may be the first that a routine is given.
        found.push(self.replaced('+'));
        if !self.starts_digits() {
            found.push(self.preceded('_'));
            return;
        }
        for stray in BEFORE_DIGITS {
            found.push(self.preceded(stray));
            found.push(self.replaced(stray));
        }
        let before = self.before;
        let after_run = self.after.trim_start_matches(|c: char| c.is_ascii_digit());
        // Minus zero is the one negative number that passes a check of its range.
        let zeros = "0".repeat((self.after.len() - after_run.len()).max(1));
        let minus_zero = format!("-{zeros}");
        let with_run = |numeral: &str, wanted| Variant {
            text: format!("{before}{numeral}{after_run}"),
            what: format!("{numeral:?} for the digits"),
            wanted,
        };
        found.push(with_run(&minus_zero, Verdict::Rejected));
        found.push(with_run("", Verdict::Rejected));
        // The digits of a fraction or an exponent are not a number of their own.
        if !before.ends_with(|c: char| c == '.' || c.is_ascii_alphabetic()) {
            found.extend(OTHER_NUMERALS.map(|numeral| with_run(numeral, Verdict::Rejected)));
        }
        if self.class.contains('f') || self.class.contains('F') {
            for numeral in AWKWARD_NUMERALS {
                let numeral = match self.class.contains('f') {
                    true => numeral.to_owned(),
                    false => numeral.to_uppercase(),
                };
                found.push(with_run(&numeral, Verdict::Accepted));
            }
        }
    }

    /// The first character of a run is often checked apart, so strays are also tried at its end and in its middle.
    fn edit_within_run(&self, found: &mut Vec<Variant>) {
        let Place { before, c, after, .. } = self;
        let has_letters = self.class.ascii_chars().any(|c| c.is_ascii_alphabetic());
        let letters = if has_letters { &NEAR_LETTERS[..] } else { &['_'] };
        for &stray in letters.iter().chain(&[WIDE_DIGIT]) {
            found.push(self.followed(stray));
            let text = format!("{before}{c}{stray}{c}{after}");
            found.push(Variant::near_miss(text, format!("{stray:?} between two of {c:?}")));
        }
    }

    fn edit_letter(&self, found: &mut Vec<Variant>) {
        if self.class.len() > FEW_CHARACTERS {
            found.extend(NEAR_LETTERS.map(|near| self.replaced(near)));
        }
        if !self.c.is_ascii_alphabetic() || self.before.ends_with(|c: char| c.is_ascii_alphabetic()) {
            return;
        }
        let after_word = self.after.trim_start_matches(|c: char| c.is_ascii_alphabetic());
        let word = format!("{}{}", self.c, &self.after[..self.after.len() - after_word.len()]);
        for spelling in [word.to_ascii_uppercase(), word.to_ascii_lowercase()] {
            let text = format!("{}{spelling}{after_word}", self.before);
            found.push(Variant::near_miss(text, format!("{spelling:?} for {word:?}")));
        }
    }

    fn edit_separator(&self, found: &mut Vec<Variant>) {
        let c = self.c;
        let whole = format!("{}{c}{}", self.before, self.after);
        let is_first_of_several = !self.before.contains(c) && self.after.contains(c);
        for other in SEPARATORS.into_iter().filter(|&other| other != c) {
            found.push(self.replaced(other));
            if is_first_of_several {
                let text = whole.replace(c, &other.to_string());
                found.push(Variant::near_miss(text, format!("{other:?} for every {c:?}")));
            }
        }
        // A parser that splits at the separator may trim the pieces.
        found.push(self.preceded(' '));
        found.push(self.followed(' '));
        found.push(Variant::near_miss(whole.replace(c, ""), format!("every {c:?} dropped")));
        for (dropped, what) in [
            (&SEPARATORS[..], "all separators dropped"),
            (&[&SEPARATORS[..], &[c]].concat(), "all that separates dropped"),
        ] {
            found.push(Variant::near_miss(whole.replace(dropped, ""), what.to_owned()));
        }
    }

    fn edit_with_controls(&self, found: &mut Vec<Variant>) {
        for control in CONTROLS.into_iter().filter(|&control| !self.class.contains(control)) {
            found.push(self.replaced(control));
            if self.c.is_ascii_whitespace() {
                found.push(self.followed(control));
            }
        }
    }

    /// The edits for a class that is neither free text nor white space, but may be checked as "not a separator".
    pub(super) fn controls_in_class(&self) -> Vec<Variant> {
        let mut found = Vec::new();
        if self.class.len() > FEW_CHARACTERS {
            self.edit_with_controls(&mut found);
        }
        found
    }
}

/// A whole text with something around it that a parser may strip.
pub(super) fn surroundings(text: &str) -> Vec<Variant> {
    let mut found = Vec::new();
    for stray in TRIMMED.into_iter().chain(["+", "-"]) {
        found.push(Variant::near_miss(
            format!("{stray}{text}"),
            format!("a stray {stray:?} at the start"),
        ));
    }
    for stray in TRIMMED {
        found.push(Variant::near_miss(
            format!("{text}{stray}"),
            format!("a stray {stray:?} at the end"),
        ));
    }
    for (open, close) in WRAPPERS {
        let what = format!("the whole text between {open:?} and {close:?}");
        found.push(Variant::near_miss(format!("{open}{text}{close}"), what));
    }
    found
}

/// Texts that start as one alternative and go on as another: after its first character, before its last, and after all
/// of it.
pub(super) fn crossings(first: &str, second: &str) -> Vec<String> {
    let (Some(initial), Some((last_at, _))) = (first.chars().next(), first.char_indices().next_back()) else {
        return Vec::new();
    };
    let Some(last_of_second) = second.chars().next_back() else {
        return Vec::new();
    };
    let rest_of_second: String = second.chars().skip(1).collect();
    vec![
        format!("{initial}{rest_of_second}"),
        format!("{}{last_of_second}", &first[..last_at]),
        format!("{first}{second}"),
    ]
}

/// At most `most` of some items, evenly spread.
pub(super) fn spread<T>(items: Vec<T>, most: usize) -> impl Iterator<Item = T> {
    let step = items.len().div_ceil(most.max(1)).max(1);
    items.into_iter().step_by(step).take(most)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn variants(before: &str, c: char, after: &str, class: CharSet) -> Vec<String> {
        let class = &class;
        let place = Place {
            before,
            c,
            after,
            class,
        };
        place.variants().into_iter().map(|variant| variant.text).collect()
    }

    #[test]
    fn only_the_start_of_a_run_gets_every_sign() {
        let first = variants("x=", '1', "1;", CharSet::range('0', '9'));
        let second = variants("x=1", '1', ";", CharSet::range('0', '9'));
        for text in ["x=+11;", "x= 1;", "x=-0;", "x=NaN;"] {
            assert!(first.iter().any(|own| own == text), "{text}");
        }
        assert_eq!(second, ["x=1\u{661};", "x=1a;", "x=1+;", "x=1_1;"]);
    }

    #[test]
    fn a_letter_between_digits_is_a_separator() {
        let found = variants("1-1", 'T', "1:1", CharSet::single('T'));
        for text in ["1-1 1:1", "11T11", "1111"] {
            assert!(found.iter().any(|own| own == text), "{text}");
        }
    }

    #[test]
    fn a_spread_has_at_most_as_many_as_are_asked_for() {
        assert!(spread(Vec::from_iter(0..7), 3).eq([0, 3, 6]));
        assert_eq!(spread(vec![1], 0).count(), 0);
    }

    #[test]
    fn alternatives_cross_at_both_ends() {
        assert_eq!(crossings("[é]", "{}"), ["[}", "[é}", "[é]{}"]);
        assert!(crossings("", "a").is_empty());
    }
}
