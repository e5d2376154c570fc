//! A first pass over a loose text, which lists its rules and its habits without parsing them.
//!
//! It passes over comments, literals and regexes, so that what stands in them starts no rule. After text that cannot
//! be read, the reader goes on at the next place that is listed here.

use super::declared::Declared;
use super::directives::at_directive;
use super::heads::{self, Head, Sign, Words};
use super::lexical;
use super::skipped::{Comments, skip_comments};
use crate::error::Result;
use crate::notation::cursor::{Cursor, is_blank};

/// How far a closing quote is looked for, in bytes, so that a long line of open ones is not searched again and again.
const LONGEST_QUOTED: usize = 200;

/// What one rule looks like from outside.
pub(super) struct Sketch {
    /// Where it starts, with its number.
    pub(super) start: usize,
    pub(super) head: Head,
    /// The first character of its last token.
    pub(super) last: Option<char>,
    pub(super) has_literal: bool,
}

#[derive(Default)]
pub(super) struct Survey {
    pub(super) rules: Vec<Sketch>,
    /// Where directives start.
    pub(super) directives: Vec<usize>,
    /// Where a `[` stands in a rule whose sign is not `=`.
    pub(super) brackets: Vec<usize>,
    pub(super) brackets_after_equals: Vec<usize>,
    pub(super) has_bars: bool,
    /// Whether a comma is in quotes or stands next to a literal, so that it is hardly a bare terminal.
    pub(super) has_comma_by_quote: bool,
    /// Whether dots repeat an item, as in `[ <a>... ]`.
    pub(super) has_repeating_dots: bool,
    /// Whether the survey stopped at a comment with no end.
    pub(super) is_cut_short: bool,
}

impl Survey {
    /// Adds the `%dialect` lines to `declared`.
    pub(super) fn of(mut cursor: Cursor, declared: &mut Declared) -> Result<Survey> {
        let mut survey = Survey::default();
        loop {
            let comments = Comments::of(declared.flavour().unwrap_or_default());
            let token_end = cursor.at;
            survey.is_cut_short = skip_comments(&mut cursor, comments).is_err();
            if survey.is_cut_short || cursor.peek().is_none() {
                return Ok(survey);
            }
            let starts_line = token_end == 0 || cursor.slice(token_end..cursor.at).contains('\n');
            let follows_semicolon = cursor.slice(0..token_end).ends_with(';');
            if starts_line && at_directive(&cursor) {
                survey.directive(&mut cursor, declared)?;
            } else if (starts_line || follows_semicolon)
                && let Some(head) = heads::find(&cursor, comments, Words::Several)
            {
                let start = std::mem::replace(&mut cursor.at, head.end);
                survey.rules.push(Sketch {
                    start,
                    head,
                    last: None,
                    has_literal: false,
                });
            } else {
                survey.token(&mut cursor, token_end);
            }
        }
    }

    fn directive(&mut self, cursor: &mut Cursor, declared: &mut Declared) -> Result<()> {
        self.directives.push(cursor.at);
        if cursor.rest().starts_with("%dialect") && self.rules.is_empty() {
            return declared.read(cursor);
        }
        cursor.take_while(|c| c != '\n');
        Ok(())
    }

    /// Passes one token. The one before it ended at `token_end`.
    fn token(&mut self, cursor: &mut Cursor, token_end: usize) {
        let start = cursor.at;
        let first = cursor.peek();
        let is_literal = pass_token(cursor);
        let Some(rule) = self.rules.last_mut() else { return };
        let before = cursor.slice(0..token_end);
        match first {
            Some('[') if rule.head.sign != Some(Sign::Equals) => self.brackets.push(start),
            Some('[') => self.brackets_after_equals.push(start),
            Some('|') => self.has_bars = true,
            Some(',') => self.has_comma_by_quote |= before.ends_with(lexical::is_quote),
            _ if is_literal => {
                let text = cursor.slice(start..cursor.at).trim_matches(lexical::is_quote);
                self.has_comma_by_quote |= text == "," || before.ends_with(',');
            }
            _ if cursor.slice(start..cursor.at) == "..." && before.ends_with(['>', '}']) => {
                let next = cursor.rest().trim_start_matches([' ', '\t']);
                self.has_repeating_dots |= before.ends_with('}') || next.is_empty() || next.starts_with([']', '\n']);
            }
            _ => {}
        }
        rule.last = first;
        rule.has_literal |= is_literal;
    }

    /// Whether more than half of the rules end in one of these signs.
    pub(super) fn mostly_ends_with(&self, signs: &[char]) -> bool {
        let ends_so = |rule: &&Sketch| rule.last.is_some_and(|last| signs.contains(&last));
        2 * self.rules.iter().filter(ends_so).count() > self.rules.len()
    }
}

/// Passes at least one character, and says whether it passed a literal.
fn pass_token(cursor: &mut Cursor) -> bool {
    if lexical::angled(cursor).is_some() || lexical::word(cursor).is_some() || cursor.eat("...") {
        return false;
    }
    match cursor.next() {
        Some('/') => drop(pass_quoted(cursor, &['/'])),
        Some('[') => pass_tight_class(cursor),
        Some(quote) => return lexical::closers(quote).is_some_and(|closers| pass_quoted(cursor, closers)),
        None => {}
    }
    false
}

/// Passes the rest of what closes on this line. It is not known yet what a backslash means, so one before the closer
/// is taken for an escape unless a gap follows, as in `'\' x`.
fn pass_quoted(cursor: &mut Cursor, closers: &[char]) -> bool {
    let ends_token = |text: &str| text.is_empty() || text.starts_with(|c| is_blank(c) || ",;|)]".contains(c));
    let mut ahead = cursor.clone();
    while ahead.at - cursor.at < LONGEST_QUOTED
        && let Some(c) = ahead.next().filter(|&c| c != '\n')
    {
        if closers.contains(&c) {
            *cursor = ahead;
            return true;
        }
        let escapes_closer = ahead
            .rest()
            .strip_prefix(closers)
            .is_some_and(|after| !ends_token(after));
        if c == '\\' && (escapes_closer || ahead.peek() == Some('\\')) {
            ahead.next();
        }
    }
    false
}

/// Passes the rest of a bracket such as `[^/*]`, whose members open no comment and no literal.
fn pass_tight_class(cursor: &mut Cursor) {
    let mut ahead = cursor.clone();
    let inside = ahead.take_while(|c| c != ']' && c != '[' && !is_blank(c));
    let may_be_option = inside.starts_with(lexical::is_quote) || inside.ends_with("...");
    if !may_be_option && ahead.eat("]") {
        *cursor = ahead;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::limits::Limits;
    use crate::source::Source;

    #[test]
    fn what_stands_in_comments_and_terminals_starts_no_rule() {
        let text = "a -> \"\\\"\" '/*' [(*] /\\/*/ ; b: c\n(*\nold = 'x'\n*)\n%skip ' '\nd = '\\' \"//\" .";
        let source = Source::new("test", text);
        let limits = Limits::new();
        let cursor = Cursor::new(&source, text, &limits).unwrap();
        let survey = Survey::of(cursor, &mut Declared::default()).unwrap();
        let rules = Vec::from_iter(survey.rules.iter().map(|rule| (&*rule.head.name, rule.last)));
        assert_eq!(rules, [("a", Some(';')), ("b", Some('c')), ("d", Some('.'))]);
        assert_eq!(survey.directives, [text.find('%').unwrap()]);
    }
}
