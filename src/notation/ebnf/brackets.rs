//! Tells `[a-z]`, a class, from `[ <sign> ]`, an option, in a grammar whose dialect has both.
//!
//! The content is scanned as if it were an expression. A bracket that is plausible both ways is an error, unless the
//! other brackets of a loose text show which is meant.

use std::collections::BTreeSet;
use std::ops::Range;

use super::dialect::{Bracket, Dialect};
use super::heads::Sign;
use super::informal::are_of_one_kind;
use super::{Reader, lexical};
use crate::error::{Error, Result};
use crate::notation::cursor::{Cursor, is_blank};

/// The most tokens that are scanned for one bracket. Nested brackets are scanned again, so this bounds the work.
const MOST_TOKENS: usize = 2000;

/// So many brackets show the habits of a text, and scanning more would only take time.
const BRACKETS_SURVEYED: usize = 500;

/// Fewer letters than this, as in `[eE]` and `[ab]`, are never taken for a word.
const FEWEST_LETTERS_IN_WORD: usize = 3;

/// The bit in which the two cases of an ASCII letter differ.
const CASE_BIT: u8 = 0x20;

/// What the inside of a bracket holds if it is read as an expression.
#[derive(Default)]
struct Content {
    literals: usize,
    /// A literal that holds a quote, as in `['"']`, which is how a class of quotes may be written too.
    quoted_quote: bool,
    /// Names of rules in angle brackets.
    angled: usize,
    /// Bare names of rules.
    defined: usize,
    /// Codes such as `#x41`, and words that name no rule.
    unknown: usize,
}

impl Content {
    /// `None` if the text from the `[` at the cursor to the matching `]` is no expression.
    fn scan(mut cursor: Cursor, dialect: &Dialect) -> Option<Content> {
        debug_assert_eq!(cursor.peek(), Some('['));
        let mut content = Content::default();
        // The closers that the open brackets await, the outermost first.
        let mut closers = Vec::new();
        let mut after_operand = false;
        for _ in 0..MOST_TOKENS {
            cursor.take_while(is_blank);
            if content.count_name_or_code(&mut cursor, dialect) {
                after_operand = true;
                continue;
            }
            match cursor.next()? {
                quote @ ('"' | '\'') => {
                    let text = rest_of_literal(&mut cursor, quote)?;
                    content.literals += 1;
                    content.quoted_quote |= text.contains(['"', '\'']);
                    after_operand = true;
                }
                opener @ ('[' | '(' | '{') => {
                    closers.push(closer_of(opener));
                    after_operand = false;
                }
                closer @ (']' | ')' | '}') => {
                    if closers.pop() != Some(closer) {
                        return None;
                    }
                    if closers.is_empty() {
                        return if after_operand { Some(content) } else { None };
                    }
                    after_operand = true;
                }
                '?' | '*' | '+' if after_operand => {}
                '|' | '-' if after_operand => after_operand = false,
                '@' => after_operand = false,
                // What is inside an inner bracket is settled when that is read.
                _ if closers[1..].contains(&']') => after_operand = true,
                _ => return None,
            }
        }
        Some(content)
    }

    /// Passes and counts a name or a code, if one stands here.
    fn count_name_or_code(&mut self, cursor: &mut Cursor, dialect: &Dialect) -> bool {
        if let Some(name) = lexical::angled(cursor) {
            if dialect.classic || dialect.names.contains(&name) {
                self.angled += 1;
            } else {
                self.unknown += 1;
            }
        } else if let Some(word) = lexical::word(cursor) {
            if dialect.names.contains(word) {
                self.defined += 1;
            } else {
                self.unknown += 1;
            }
        } else if lexical::code(cursor).is_some() {
            self.unknown += 1;
        } else {
            return false;
        }
        true
    }

    /// What a bracket with this content is. `inside` is its text up to the first `]` or the end of the line.
    fn classify(&self, inside: &str) -> Bracket {
        // People put blanks around and between the items of an option, while a class lists a blank at most once.
        let is_padded = inside.starts_with(is_blank) && inside.ends_with(is_blank) && inside.len() > "  ".len();
        let is_spread = is_padded || inside.is_empty() || inside.matches(is_blank).count() > 1;
        if self.quoted_quote {
            return if is_padded { Bracket::Option } else { Bracket::Either };
        }
        if self.literals > 0 || self.angled > 0 {
            return Bracket::Option;
        }
        let has_no_words = self.defined == 0 && self.unknown == 0;
        let has_class_syntax = inside.contains("#x") || (!inside.is_empty() && lexical::is_ranges(inside));
        if has_no_words || has_class_syntax || (self.defined == 0 && !is_spread) {
            Bracket::Class
        } else if self.unknown == 0 && is_spread {
            Bracket::Option
        } else {
            Bracket::Either
        }
    }
}

fn closer_of(opener: char) -> char {
    match opener {
        '(' => ')',
        '[' => ']',
        _ => '}',
    }
}

/// Passes the text of a literal and its closing quote. `None` if the quote is more likely a member of a class, because
/// it closes only after the bracket has, or not at all.
fn rest_of_literal<'a>(cursor: &mut Cursor<'a>, quote: char) -> Option<&'a str> {
    let text = cursor.take_while(|c| c != quote && c != '\n');
    let is_closed = cursor.next() == Some(quote);
    let passes_bracket = text != "]" && text.contains(']');
    if is_closed && !passes_bracket { Some(text) } else { None }
}

/// Whether some letters are more like a word than like a list: one comes twice, or they mix vowels and consonants in no
/// order and not in pairs of both cases.
fn reads_as_a_word(text: &str) -> bool {
    let letters: Vec<u8> = text.bytes().filter(|&byte| byte != b'_').collect();
    if letters.len() < FEWEST_LETTERS_IN_WORD || !letters.iter().all(u8::is_ascii_alphabetic) {
        return false;
    }
    let has_repeat = letters.len() > BTreeSet::from_iter(&letters).len();
    let is_vowel = |letter: &u8| b"aeiou".contains(&letter.to_ascii_lowercase());
    let is_mixed = letters.iter().any(is_vowel) && !letters.iter().all(is_vowel);
    let is_sorted = letters.is_sorted_by_key(u8::to_ascii_lowercase);
    let has_both_cases = letters.iter().all(|letter| letters.contains(&(letter ^ CASE_BIT)));
    has_repeat || (is_mixed && !is_sorted && !has_both_cases)
}

/// Whether a bracket that is no sound option still holds what was hardly meant as members of a class.
fn has_names(inside: &str, dialect: &Dialect) -> bool {
    if inside.starts_with('^') || inside.contains("[:") {
        return false;
    }
    let mut after_angles = inside.split('<').skip(1);
    if after_angles.any(|part| part.starts_with(lexical::in_name) && part.contains('>')) {
        return true;
    }
    // Ranges, codes and escapes are glued to their letters, and so make no word.
    let mut words = inside.split(|c: char| !(lexical::in_name(c) || "-#\\".contains(c)));
    words.any(|word| (word.len() > 1 && dialect.names.contains(word)) || reads_as_a_word(word))
}

/// What the `[` at the cursor opens, going by its content. `inside` is as for [`Content::classify`].
fn classify(cursor: &Cursor, inside: &str, dialect: &Dialect) -> Bracket {
    let bracket = match Content::scan(cursor.clone(), dialect) {
        Some(content) => content.classify(inside),
        None => Bracket::Class,
    };
    if bracket == Bracket::Class && has_names(inside, dialect) {
        Bracket::Either
    } else {
        bracket
    }
}

/// The text after the `[` at the cursor, up to the first `]` or the end of the line.
fn inside<'a>(cursor: &Cursor<'a>) -> &'a str {
    cursor.rest()[1..].split([']', '\n']).next().unwrap_or_default()
}

/// Whether a text has ranges such as `a-z` and `0-9`, and otherwise only signs, as `a-zA-Z_` has.
fn is_ranges_and_signs(inside: &str) -> bool {
    let chars: Vec<char> = inside.chars().collect();
    let mut rest = &chars[..];
    let mut has_range = false;
    loop {
        rest = match rest {
            [] => return has_range,
            [low, '-', high, after @ ..] if low < high && are_of_one_kind(*low, *high) => {
                has_range = true;
                after
            }
            [sign, after @ ..] if sign.is_ascii_punctuation() && !lexical::is_quote(*sign) => after,
            _ => return false,
        };
    }
}

fn has_class_syntax(inside: &str) -> bool {
    inside.starts_with('^') || inside.starts_with("#x") || is_ranges_and_signs(inside)
}

/// Whether a text has two quotes that make a literal. A class has no reason to list a quote twice.
fn has_literal(inside: &str) -> bool {
    let chars: Vec<char> = inside.chars().take(MOST_TOKENS).collect();
    let mut is_escaped = false;
    for (index, &c) in chars.iter().enumerate() {
        if let Some(closers) = lexical::closers(c).filter(|_| !is_escaped)
            && let [first, rest @ ..] = &chars[index + 1..]
        {
            // `[“‘”’]` lists quotes.
            let starts_text = !closers.contains(first) && (c.is_ascii() || !lexical::is_quote(*first));
            if starts_text && rest.iter().any(|later| closers.contains(later)) {
                return true;
            }
        }
        is_escaped = c == '\\' && !is_escaped;
    }
    false
}

/// Whether any of the brackets at `offsets` is surely an option, and whether any is surely a class.
pub(super) fn kinds_at(text: &Cursor, offsets: &[usize], dialect: &Dialect) -> (bool, bool) {
    let brackets = offsets.iter().take(BRACKETS_SURVEYED).map(|&offset| {
        let mut cursor = text.clone();
        cursor.at = offset;
        let length: usize = cursor.rest().chars().take(MOST_TOKENS).map(char::len_utf8).sum();
        cursor.within(offset..offset + length)
    });
    let is_option = |cursor: Cursor| classify(&cursor, inside(&cursor), dialect) == Bracket::Option;
    let is_class = |cursor: Cursor| has_class_syntax(inside(&cursor));
    (brackets.clone().any(is_option), brackets.clone().any(is_class))
}

impl Reader<'_> {
    /// Whether the `[` at the cursor opens an option.
    pub(super) fn opens_option(&mut self) -> Result<bool> {
        let bracket = match self.dialect.declared.bracket() {
            Some(declared) => declared,
            None if self.backquoted_class().is_some() => Bracket::Class,
            None if self.rule.sign == Sign::Equals => self.bracket_after_equals(),
            None if self.dialect.is_loose => self.loose_bracket(),
            None => classify(&self.cursor, inside(&self.cursor), self.dialect),
        };
        match bracket {
            Bracket::Either => Err(self.doubtful_bracket()),
            Bracket::Option => Ok(true),
            Bracket::Class => {
                self.check_strict_class();
                Ok(false)
            }
        }
    }

    fn whole_bracket(&self) -> Range<usize> {
        self.cursor.at..self.cursor.at + inside(&self.cursor).len() + "[]".len()
    }

    /// With `=` a bracket is an option, but a loose text may have what can only be a class.
    fn bracket_after_equals(&mut self) -> Bracket {
        let inside = inside(&self.cursor);
        if !has_class_syntax(inside) || self.dialect.names.contains(inside) {
            return Bracket::Option;
        }
        match (self.dialect.is_loose, inside.starts_with('#')) {
            (true, false) => Bracket::Class,
            (true, true) | (false, false) => Bracket::Either,
            (false, true) => {
                self.warn_of_doubt(
                    self.whole_bracket(),
                    "this bracket is read as an option, but looks like a class",
                    "start the grammar with `%dialect options` if that is right, or else with `%dialect classes`",
                );
                Bracket::Option
            }
        }
    }

    /// Goes by the content first, and then by the other brackets of the text.
    fn loose_bracket(&self) -> Bracket {
        let inside = inside(&self.cursor);
        let habits = &self.dialect.habits;
        let by_content = classify(&self.cursor, inside, self.dialect);
        if inside.starts_with('^') || self.cursor.before().ends_with('~') {
            let lists_literals = has_literal(inside) && (inside.contains(is_blank) || by_content != Bracket::Class);
            return if lists_literals || by_content == Bracket::Either {
                Bracket::Either
            } else {
                Bracket::Class
            };
        }
        let has_only_options = habits.has_options && !habits.has_classes;
        let is_word = inside.len() > 1 && inside.chars().all(|c| c.is_alphabetic() || c == '_');
        match by_content {
            Bracket::Option => Bracket::Option,
            _ if has_literal(inside) => loose_bracket_with_literal(inside, has_only_options),
            Bracket::Either if has_only_options || (habits.has_options && self.dialect.names.contains(inside)) => {
                Bracket::Option
            }
            Bracket::Class if has_only_options && !inside.contains('\\') => {
                if is_word {
                    Bracket::Option
                } else {
                    Bracket::Either
                }
            }
            Bracket::Class if is_word && !habits.has_classes && self.rule.sign != Sign::Bnf => Bracket::Either,
            other => other,
        }
    }

    /// A strict text has no literals in a class and no `U+0041`, so their characters are members.
    fn check_strict_class(&mut self) {
        if self.dialect.is_loose {
            return;
        }
        let inside = inside(&self.cursor);
        let mut after_prefixes = inside.split("U+").skip(1);
        let has_code =
            after_prefixes.any(|rest| rest.bytes().take_while(u8::is_ascii_hexdigit).count() >= "0041".len());
        if has_code || (self.dialect.declared.bracket().is_none() && has_literal(inside)) {
            self.warn_of_doubt(
                self.whole_bracket(),
                "this bracket is read as a class, and every character in it as a member",
                "in a class, list each character once and write a code as `#x41`; write an option as `(...)?`",
            );
        }
    }

    fn doubtful_bracket(&self) -> Error {
        self.cursor
            .error(
                self.whole_bracket(),
                "this bracket could be a class of characters or an option",
            )
            .help("write a class as a regex, `/[...]/`, and an option as `(...)?` with its terminals in quotes")
            .help("or start the grammar with `%dialect classes` or `%dialect options`")
    }
}

/// For a bracket with a literal that is no strict option. It may still list characters, as `['a'..'z']` does.
fn loose_bracket_with_literal(inside: &str, has_only_options: bool) -> Bracket {
    let is_one_character = |item: &str| item.starts_with('`') && item.chars().count() == "`a`".len();
    let items: Vec<&str> = inside.split_whitespace().collect();
    let lists_characters = items.len() > 1 && items.iter().all(|item| is_one_character(item));
    let is_range = is_quoted_range(inside);
    let has_plain_quotes_only = items.len() == 1 && inside.contains(['"', '\'']);
    if lists_characters || is_range || (has_plain_quotes_only && !has_only_options) {
        Bracket::Either
    } else {
        Bracket::Option
    }
}

/// Whether a text starts as `'a'..'z'` does.
fn is_quoted_range(inside: &str) -> bool {
    let mut chars = inside.trim_start().chars();
    let starts_with_character =
        chars.next().is_some_and(lexical::is_quote) && chars.nth(1).is_some_and(lexical::is_quote);
    starts_with_character && chars.as_str().trim_start().starts_with(['.', '…', '-'])
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::limits::Limits;
    use crate::source::Source;

    fn assert_all_are(expected: Bracket, insides: &[&str]) {
        for inside in insides {
            let source = Source::new("test", format!("sign ::= [{inside}]"));
            let limits = Limits::new();
            let mut cursor = Cursor::new(&source, &source.text, &limits).unwrap();
            let dialect = Dialect::strict(&cursor, Default::default()).unwrap();
            cursor.take_while(|c| c != '[');
            assert_eq!(classify(&cursor, inside, &dialect), expected, "[{inside}]");
        }
    }

    #[test]
    fn ranges_codes_and_lists_of_letters_are_classes() {
        assert_all_are(
            Bracket::Class,
            &["a-z", "#x20#x9", "+-", "eE", "abc", "xXaA", "^sign", "'\""],
        );
    }

    #[test]
    fn literals_and_spaced_names_are_options() {
        assert_all_are(
            Bracket::Option,
            &["'-'", " sign ", "<sign>", "'+' | ('-' sign)", " '\"' "],
        );
    }

    #[test]
    fn what_is_plausible_both_ways_is_left_open() {
        assert_all_are(Bracket::Either, &["sign", "digit", " other ", "'\"'"]);
    }
}
