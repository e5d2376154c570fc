//! Why a parser accepts a text that it must reject.
//!
//! A repair is no guide: `[1,]` may become `[1]` or `[1,0]`, and so one fault would get two names. Instead a fixed list
//! of small fixes is tried at the place of the error, in order. The first that makes the text accepted names the cause,
//! in words that leave out whatever the fault does not depend on.

use std::ops::Range;

use super::core::is_wrongly_accepted;
use super::{Cause, quoted, use_at};
use crate::agree::trial::Trial;
use crate::engine::Structure;
use crate::grammar::syntax::NameId;
use crate::rejection::Expected;
use crate::util::replaced;

/// A parser that takes two of these in some place is taken to take anything there. They have nothing in common, and
/// few languages give them a meaning.
const STRANGERS: [char; 4] = ['~', 'Q', '?', '!'];
const STRANGERS_NEEDED: usize = 2;

const ANY_REST: &str = "accepts any text after the end";

const SEPARATORS: &str = ",;:";

/// The marks that a lenient parser lets people leave out.
const OMITTED_MARKS: &str = ",;:=)]}\"'";

/// A longer list of what was expected is not spelt out in a cause.
const LONGEST_EXPECTED: usize = 24;

/// `None` if no single fix helps, as in a text with two slips.
pub(crate) fn of_acceptance(trial: &mut Trial, text: &str) -> Option<Cause> {
    let mut site = Site::of(trial, text)?;
    site.any_character()
        .or_else(|| site.odd_character())
        .or_else(|| site.other_case())
        .or_else(|| site.wrong_letter())
        .or_else(|| site.missing_mark())
        .or_else(|| site.surplus_before())
        .or_else(|| site.surplus_found())
        .or_else(|| site.single_slip())
}

/// The best name for a shrunk text that [`of_acceptance`] has none for.
pub(crate) fn guess_acceptance(trial: &mut Trial, text: &str) -> Cause {
    match Site::of(trial, text) {
        Some(site) => site.unexpected(),
        None => Cause::new("accepts broken UTF-8".to_owned()),
    }
}

pub(crate) fn is_any_rest(cause: &Cause) -> bool {
    cause.words == ANY_REST
}

/// Whether the error of a text comes after a whole sentence.
pub(crate) fn is_after_the_end(trial: &mut Trial, text: &str) -> bool {
    Site::of(trial, text).is_some_and(|site| site.expected.allows_end())
}

/// A wrongly accepted text, around its error.
struct Site<'t, 'a> {
    trial: &'t mut Trial<'a>,
    structure: Structure<'a>,
    text: Vec<char>,
    expected: Expected,
    /// The word or the character at the error. It is empty at the end of the text.
    found: Range<usize>,
    /// The word or the character before that, past any white space.
    before: Range<usize>,
}

impl<'t, 'a> Site<'t, 'a> {
    fn of(trial: &'t mut Trial<'a>, text: &str) -> Option<Site<'t, 'a>> {
        let structure = trial.engine.structure()?;
        let text: Vec<char> = text.chars().collect();
        let (at, expected) = structure.error(&text)?;
        let letters = text[at..].iter().take_while(|c| c.is_ascii_alphabetic()).count();
        let found = at..text.len().min(at + letters.max(1));
        let end = at - text[..at].iter().rev().take_while(|c| c.is_ascii_whitespace()).count();
        let letters = text[..end].iter().rev().take_while(|c| c.is_ascii_alphabetic()).count();
        let before = end.saturating_sub(letters.max(1))..end;
        Some(Site {
            trial,
            structure,
            text,
            expected,
            found,
            before,
        })
    }

    fn any_character(&mut self) -> Option<Cause> {
        self.found_char()?;
        let at = self.found.start;
        let strangers = STRANGERS.into_iter().filter(|&c| !self.expected.allows(c));
        let variants = strangers.map(|c| String::from_iter(replaced(&self.text, at..at + 1, &[c])));
        let variants: Vec<String> = variants
            .filter(|variant| !self.trial.engine.accepts(variant))
            .take(STRANGERS_NEEDED)
            .collect();
        let mut is_taken = |variant: &String| is_wrongly_accepted(self.trial, variant);
        if variants.len() < STRANGERS_NEEDED || !variants.iter().all(&mut is_taken) {
            return None;
        }
        if self.expected.allows_end() {
            return Some(Cause::new(ANY_REST.to_owned()));
        }
        Some(self.in_place_of_expected("any character"))
    }

    /// A letter or a digit in a word that needs another one there.
    fn wrong_letter(&self) -> Option<Cause> {
        let at = self.found.start;
        if !self.is_inside_word() {
            return None;
        }
        let right = self.expected.chars.simplest().filter(char::is_ascii_alphanumeric)?;
        self.fix(at..at + 1, &[right])?;
        Some(self.in_place_of_expected("another letter or digit"))
    }

    fn in_place_of_expected(&self, what: &str) -> Cause {
        let expected = self.expected.to_string();
        let words = if expected.len() <= LONGEST_EXPECTED {
            format!("accepts {what} for {expected}")
        } else {
            format!("accepts {what}")
        };
        self.cause(words, self.rule_in_completion(self.found.start))
    }

    /// A character that people cannot see or type, where a blank or a letter would do.
    fn odd_character(&self) -> Option<Cause> {
        let found = self.found_char().filter(|&c| c != ' ' && !c.is_ascii_graphic())?;
        let at = self.found.start;
        let fixed = [' ', '0', 'a']
            .into_iter()
            .find_map(|plain| self.fix(at..at + 1, &[plain]))?;
        Some(self.cause(format!("accepts {}", kind_of(found)), self.rule_at(&fixed, at)))
    }

    fn other_case(&self) -> Option<Cause> {
        let start = if self.before.end == self.found.start && self.is_word(&self.before) {
            self.before.start
        } else {
            self.found.start
        };
        let word = &self.text[start..self.found.end];
        let lower: Vec<char> = word.iter().map(char::to_ascii_lowercase).collect();
        let upper: Vec<char> = word.iter().map(char::to_ascii_uppercase).collect();
        [lower, upper]
            .iter()
            .find_map(|other| self.fix(start..self.found.end, other))?;
        Some(Cause::new("accepts letters in the wrong case".to_owned()))
    }

    fn missing_mark(&self) -> Option<Cause> {
        // `01` is a number with a leading zero, and not two without a comma.
        let at = self.found.start;
        let digits = self.text.get(at.saturating_sub(1)..=at).filter(|_| at > 0);
        if digits.is_some_and(|pair| pair.iter().all(char::is_ascii_digit)) {
            return None;
        }
        let (mark, fixed) = OMITTED_MARKS
            .chars()
            .find_map(|mark| Some((mark, self.fix(at..at, &[mark])?)))?;
        Some(self.cause(
            format!("accepts a missing {}", quoted(&[mark])),
            self.rule_at(&fixed, at),
        ))
    }

    fn surplus_before(&self) -> Option<Cause> {
        let before = &self.text[self.before.clone()];
        let &last = before.last()?;
        // In `[+1]` or `[,1]` the bracket is not at fault, even if the text happens to do without it.
        if "([{".contains(last) {
            return None;
        }
        self.fix(self.before.clone(), &[])?;
        let words = if SEPARATORS.contains(last) || self.is_inside_word() {
            format!("accepts {} before {}", quoted(before), self.found_kind())
        } else {
            format!(
                "accepts {} without what must follow",
                quoted(&Vec::from_iter(before.iter().map(char::to_ascii_lowercase)))
            )
        };
        Some(self.cause(words, self.rule_in_completion(self.before.start)))
    }

    fn surplus_found(&self) -> Option<Cause> {
        let found = self.found_char()?;
        self.fix(self.found.clone(), &[])?;
        let words = format!("accepts {} too many", self.found_kind().replacen("a ", "one ", 1));
        // A sign or a point goes with the word after it, in whatever rule that stands.
        let leads_a_word = found.is_ascii_punctuation()
            && !SEPARATORS.contains(found)
            && self.text.get(self.found.end).is_some_and(char::is_ascii_alphanumeric);
        if leads_a_word {
            return Some(Cause::new(format!("accepts a leading {}", self.found_kind())));
        }
        Some(self.cause(words, self.rule_in_completion(self.before.start)))
    }

    /// Any other text that is one small edit away from an accepted one.
    fn single_slip(&self) -> Option<Cause> {
        let repair = self.structure.repair(&self.text)?;
        let rest = &self.text[self.found.end..];
        (repair.starts_with(&self.text[..self.found.start]) && repair.ends_with(rest)).then(|| self.unexpected())
    }

    fn unexpected(&self) -> Cause {
        let words = match self.found_char() {
            Some(_) => format!("accepts {} out of place", self.found_kind()),
            None if self.text.iter().all(char::is_ascii_whitespace) => {
                return Cause::new("accepts a blank text".to_owned());
            }
            None => "accepts a text that ends early".to_owned(),
        };
        self.cause(words, self.rule_across_error())
    }

    fn cause(&self, words: String, rule: Option<NameId>) -> Cause {
        Cause::in_rule(self.structure, words, rule)
    }

    /// The text with a replacement, if that is accepted.
    fn fix(&self, span: Range<usize>, with: &[char]) -> Option<Vec<char>> {
        let fixed = replaced(&self.text, span, with);
        self.trial.engine.accepts(&String::from_iter(&fixed)).then_some(fixed)
    }

    fn rule_at(&self, sentence: &[char], position: usize) -> Option<NameId> {
        let outline = self.structure.outline(sentence);
        let position = position.min(sentence.len().saturating_sub(1));
        use_at(self.structure, &outline, sentence, position).map(|used| used.rule)
    }

    /// The innermost rule that has begun before the error and goes on after it.
    fn rule_across_error(&self) -> Option<NameId> {
        let at = self.found.start;
        let outline = self.structure.outline(&self.completion()?);
        let across = outline.iter().rfind(|used| used.span.start < at && at < used.span.end);
        across.or(outline.first()).map(|used| used.rule)
    }

    fn rule_in_completion(&self, position: usize) -> Option<NameId> {
        self.rule_at(&self.completion()?, position)
    }

    /// The text cut at its error and completed, so that nothing after the error can sway which rule is named.
    fn completion(&self) -> Option<Vec<char>> {
        self.structure.complete(&self.text[..self.found.start])
    }

    fn found_char(&self) -> Option<char> {
        self.text.get(self.found.start).copied()
    }

    fn found_kind(&self) -> String {
        self.found_char().map_or("the end".to_owned(), kind_of)
    }

    fn is_word(&self, span: &Range<usize>) -> bool {
        !span.is_empty() && self.text[span.start].is_ascii_alphanumeric()
    }

    fn is_inside_word(&self) -> bool {
        self.before.end == self.found.start && self.is_word(&self.before) && self.is_word(&self.found)
    }
}

fn kind_of(c: char) -> String {
    match c {
        '0'..='9' => "a digit".to_owned(),
        'a'..='z' | 'A'..='Z' => "a word".to_owned(),
        ' ' => "a blank".to_owned(),
        _ if !c.is_ascii_graphic() => "a control or non-ASCII character".to_owned(),
        _ => quoted(&[c]),
    }
}
