//! The numbers that W3C puts before rules, such as `[12]` and `[4a]`. Each could also be read as a class.

use super::Reader;
use crate::notation::cursor::{Cursor, is_inline_blank};
use crate::warning::{Warning, WarningKind};

/// Passes a rule's number and the blanks after it, and gives what stands in its brackets.
pub(super) fn number<'a>(cursor: &mut Cursor<'a>) -> Option<&'a str> {
    let mut ahead = cursor.clone();
    if !ahead.eat("[") {
        return None;
    }
    let inside = ahead.take_while(|c| c.is_ascii_alphanumeric());
    if !inside.starts_with(|c: char| c.is_ascii_digit()) || !ahead.eat("]") {
        return None;
    }
    ahead.take_while(is_inline_blank);
    *cursor = ahead;
    Some(inside)
}

/// Passes the number of an item in a list, `12.`, `12)` or `(12)`, and the blanks after it.
pub(super) fn list_number(cursor: &mut Cursor) {
    let mut ahead = cursor.clone();
    let closers: &[&str] = if ahead.eat("(") { &[")"] } else { &[")", "."] };
    let has_digits = !ahead.take_while(|c| c.is_ascii_digit()).is_empty();
    if has_digits && ahead.eat_any(closers) && !ahead.take_while(is_inline_blank).is_empty() {
        *cursor = ahead;
    }
}

impl Reader<'_> {
    /// Passes the number of the rule that starts here, if it has one.
    pub(super) fn pass_number(&mut self) {
        let start = self.cursor.at;
        let starts_line = self.cursor.starts_line();
        let Some(inside) = number(&mut self.cursor) else { return };
        let digits = inside.split(char::is_alphabetic).next().unwrap_or_default();
        let value = digits.parse().unwrap_or(u32::MAX);
        let has_letter = digits.len() < inside.len();
        let is_expected = match self.last_number.replace(value) {
            Some(last) => starts_line || value == last.saturating_add(1) || (value == last && has_letter),
            None => false,
        };
        if !is_expected && self.after_open_rule {
            let message = format!("`[{inside}]` is skipped as a rule's number, but could end the rule before it");
            let span = self.cursor.span(start..start + inside.len() + "[]".len());
            let remedy = "for a class, start the next rule on a new line; for a number, end the rule before with `;`";
            self.syntax
                .warnings
                .push(Warning::new(WarningKind::Ignored, message).at(&span, "").help(remedy));
        }
    }
}
