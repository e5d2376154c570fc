//! The sets of characters in ANTLR's lexer rules, with its Unicode properties and its way of ignoring case.
//!
//! Whether `caseInsensitive` applies is known only once the grammars are linked, so each set is kept in both forms.

use regex_syntax::hir::{Class, HirKind};
use rustc_hash::FxHashMap;

use super::lexical::{at_line_end, code_point};
use crate::automaton::CharSet;
use crate::error::Result;
use crate::grammar::syntax::{Expr, Syntax};
use crate::limits::Limit;
use crate::notation::cursor::Cursor;
use crate::source::Span;

/// What each range of a property counts for against the limit on ranges. A use is kept as written and case-folded, and
/// is then sorted, which costs more than a class in a regex.
const COST_PER_RANGE: usize = 8;

/// A code point that no version of Unicode has assigned.
const UNASSIGNED: char = '\u{378}';

/// Inclusive ranges of code points, in no order.
#[derive(Default)]
pub(super) struct Set {
    /// The set as it is written.
    pub(super) exact: Vec<(u32, u32)>,
    /// The set as `caseInsensitive` reads it.
    pub(super) any_case: Vec<(u32, u32)>,
}

impl Set {
    /// ANTLR maps only the two ends of a range to the other case, and only if they stay as far apart.
    pub(super) fn add(&mut self, first: u32, last: u32) {
        self.exact.push((first, last));
        let first_cases = Cases::of(first);
        let last_cases = Cases::of(last);
        let ends_match_in_case = (first_cases.lower == first) == (last_cases.lower == last);
        let lower_width = last_cases.lower.checked_sub(first_cases.lower);
        let upper_width = last_cases.upper.checked_sub(first_cases.upper);
        if ends_match_in_case && lower_width.is_some() && lower_width == upper_width {
            self.any_case.push((first_cases.lower, last_cases.lower));
            self.any_case.push((first_cases.upper, last_cases.upper));
        } else {
            self.any_case.push((first, last));
        }
    }

    /// Adds the set in square brackets that starts here.
    pub(super) fn read(&mut self, cursor: &mut Cursor, properties: &mut Properties) -> Result<()> {
        let start = cursor.at;
        cursor.next();
        if cursor.eat("]") {
            return Err(cursor.error_from(start, "a set cannot be empty"));
        }
        while !cursor.eat("]") {
            if at_line_end(cursor) {
                return Err(cursor.error_at(start, "this set is not closed on its line"));
            }
            let item_start = cursor.at;
            if cursor.eat_any(&[r"\p{", r"\P{"]) {
                cursor.take_until("}", item_start, "property")?;
                self.add_property(properties.look_up(cursor, item_start)?);
            } else {
                self.read_range(cursor)?;
            }
        }
        Ok(())
    }

    /// Adds the character or the range that starts here.
    fn read_range(&mut self, cursor: &mut Cursor) -> Result<()> {
        let start = cursor.at;
        let first = code_point(cursor)?;
        let last = if cursor.eat_range_dash() {
            code_point(cursor)?
        } else {
            first
        };
        if last < first {
            return Err(cursor
                .error_from(start, "this range is empty")
                .help("put the lower end first"));
        }
        self.add(first, last);
        Ok(())
    }

    /// `caseInsensitive` leaves a property as it is.
    fn add_property(&mut self, property: &CharSet) {
        for &(first, last) in property.ranges() {
            let range = (u32::from(first), u32::from(last));
            self.exact.push(range);
            self.any_case.push(range);
        }
    }
}

/// A code point in lower and in upper case. It stays as it is where its mapping has several characters.
struct Cases {
    lower: u32,
    upper: u32,
}

impl Cases {
    fn of(code: u32) -> Cases {
        let Some(c) = char::from_u32(code) else {
            return Cases {
                lower: code,
                upper: code,
            };
        };
        Cases {
            lower: only_character(c.to_lowercase()).unwrap_or(c).into(),
            upper: only_character(c.to_uppercase()).unwrap_or(c).into(),
        }
    }
}

fn only_character(mut chars: impl ExactSizeIterator<Item = char>) -> Option<char> {
    if chars.len() == 1 { chars.next() } else { None }
}

/// A literal under `caseInsensitive`.
pub(super) fn in_any_case(syntax: &mut Syntax, text: &str, span: &Span) -> Expr {
    // A literal node can ignore the case of ASCII letters only, so any other text is spelled out in sets.
    if text.is_ascii() {
        return Expr::Literal {
            text: text.to_owned(),
            any_case: true,
        };
    }
    let mut letters = Vec::new();
    for c in text.chars() {
        let mut set = Set::default();
        set.add(c.into(), c.into());
        letters.push(syntax.add(Expr::Chars(CharSet::from_codes(set.any_case)), span.clone()));
    }
    Expr::Sequence(letters)
}

/// The Unicode properties that the grammars of one text use. Each use spells out hundreds of ranges, so those are counted.
#[derive(Default)]
pub(super) struct Properties {
    /// By its text, each property that was looked up. `None` if it is not supported.
    known: FxHashMap<String, Option<CharSet>>,
    cost: usize,
}

impl Properties {
    /// The property that is written from `start` up to the cursor.
    fn look_up(&mut self, cursor: &Cursor, start: usize) -> Result<&CharSet> {
        let text = cursor.slice(start..cursor.at);
        let Some(set) = self.known.entry(text.to_owned()).or_insert_with(|| property(text)) else {
            let error = cursor.error_from(start, "this Unicode property is not supported");
            return Err(error.help("write its characters as ranges"));
        };
        self.cost += COST_PER_RANGE * set.ranges().len();
        cursor.check_limit(Limit::Ranges, self.cost, start)?;
        Ok(set)
    }
}

/// ANTLR 4.13 has the tables of Unicode 15.0, so a later character has the properties of an unassigned one.
fn property(text: &str) -> Option<CharSet> {
    let set = regex_class(text)?;
    let known_to_antlr = regex_class(r"\p{Age=15.0}")?;
    if set.contains(UNASSIGNED) {
        Some(CharSet::union_of([&set, &known_to_antlr.complement()]))
    } else {
        Some(set.intersection(&known_to_antlr))
    }
}

fn regex_class(text: &str) -> Option<CharSet> {
    let hir = regex_syntax::parse(text).ok()?;
    match hir.into_kind() {
        HirKind::Class(Class::Unicode(class)) => Some(CharSet::from_ranges(
            class.iter().map(|range| (range.start(), range.end())),
        )),
        // regex-syntax turns a class of one character into a literal.
        HirKind::Literal(bytes) => {
            let text = std::str::from_utf8(&bytes.0).ok()?;
            text.chars().next().map(CharSet::single)
        }
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn ignoring_case(first: char, last: char) -> Vec<(char, char)> {
        let mut set = Set::default();
        set.add(first.into(), last.into());
        CharSet::from_codes(set.any_case).ranges().to_vec()
    }

    #[test]
    fn a_range_within_one_case_gains_the_other() {
        assert_eq!(ignoring_case('a', 'f'), [('A', 'F'), ('a', 'f')]);
        assert_eq!(ignoring_case('Б', 'Я'), [('Б', 'Я'), ('б', 'я')]);
    }

    #[test]
    fn any_other_range_stays_as_it_is() {
        for (first, last) in [('A', 'z'), ('0', '9'), ('0', 'z'), ('ß', 'ß')] {
            assert_eq!(ignoring_case(first, last), [(first, last)]);
        }
    }
}
