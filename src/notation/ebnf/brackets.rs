//! Tells `[a-z]`, a class, from `[ <sign> ]`, an option, in a grammar whose dialect has both.

use std::collections::BTreeSet;

use super::dialect::Bracket;
use super::{Reader, lexical};
use crate::error::Result;
use crate::notation::cursor::is_blank;

/// What the inside of a bracket holds if it is read as an expression.
#[derive(Default)]
struct Content {
    literals: usize,
    /// A literal that holds a quote, as in `['"']`, which is how a class of quotes may be written too.
    quoted_quote: bool,
    angled: usize,
    defined: usize,
    unknown: usize,
}

impl Content {
    /// Whether a bracket with this content is an option or a class. `None` if it could be either.
    fn is_option(&self, inside: &str) -> Option<bool> {
        let is_ranges = !inside.is_empty() && inside.as_bytes().chunks(3).all(|range| matches!(range, [_, b'-', _]));
        let padded = inside.starts_with(is_blank) && inside.ends_with(is_blank) && inside.len() > 2;
        let spread = padded || inside.is_empty() || inside.matches(is_blank).count() > 1;
        match *self {
            Content {
                literals: 0,
                angled: 0,
                defined: 0,
                unknown: 0,
                ..
            } => Some(false),
            Content { quoted_quote: true, .. } => padded.then_some(true),
            Content {
                literals: 0, angled: 0, ..
            } if inside.contains("#x") || is_ranges => Some(false),
            Content {
                literals: 0,
                angled: 0,
                defined: 0,
                ..
            } if !spread => Some(false),
            Content {
                literals: 0,
                angled: 0,
                unknown,
                ..
            } => (unknown == 0 && spread).then_some(true),
            _ => Some(true),
        }
    }
}

/// Whether some letters are more like a word than like a list: one comes twice, or they mix vowels and consonants in no
/// order and not in pairs of both cases.
fn reads_as_a_word(text: &str) -> bool {
    let letters: Vec<u8> = text.bytes().filter(|&byte| byte != b'_').collect();
    if letters.len() < 3 || !letters.iter().all(u8::is_ascii_alphabetic) {
        return false;
    }
    let vowels = letters
        .iter()
        .filter(|letter| b"aeiou".contains(&letter.to_ascii_lowercase()))
        .count();
    let repeats = letters.len() > BTreeSet::from_iter(&letters).len();
    let is_list = letters.is_sorted_by_key(u8::to_ascii_lowercase)
        || letters.iter().all(|letter| letters.contains(&(letter ^ 0x20)));
    repeats || (!is_list && (1..letters.len()).contains(&vowels))
}

impl Reader<'_> {
    /// Whether the `[` at the cursor opens an option.
    pub(super) fn is_option(&self) -> Result<bool> {
        if self.dialect.bracket != Bracket::Either {
            return Ok(self.dialect.bracket == Bracket::Option);
        }
        let inside = self.cursor.rest()[1..].split([']', '\n']).next().unwrap_or_default();
        match self.content().map_or(Some(false), |content| content.is_option(inside)) {
            Some(true) => Ok(true),
            Some(false) if !self.has_names(inside) => Ok(false),
            _ => Err(self
                .cursor
                .error(
                    self.cursor.at..self.cursor.at + inside.len() + 2,
                    "this bracket could be a class of characters or an option",
                )
                .help("write a class as a regex, `/[...]/`, and an option as `(...)?` with its terminals in quotes")
                .help("or start the grammar with `%dialect w3c` for classes, or `%dialect bnf` for options")),
        }
    }

    /// Whether a bracket that is no sound option still holds what was hardly meant as members of a class.
    fn has_names(&self, inside: &str) -> bool {
        let in_angles = |part: &str| {
            part.split_once('>')
                .is_some_and(|(name, _)| name.starts_with(lexical::in_name))
        };
        let is_name = |word: &str| (word.len() > 1 && self.dialect.names.contains(word)) || reads_as_a_word(word);
        // Ranges, codes and escapes are glued to their letters, and so make no word.
        let mut words = inside.split(|c: char| !(lexical::in_name(c) || "-#\\".contains(c)));
        !inside.starts_with('^')
            && !inside.contains("[:")
            && (inside.split('<').skip(1).any(in_angles) || words.any(is_name))
    }

    /// `None` if the text up to the matching `]` is no expression.
    fn content(&self) -> Option<Content> {
        const LOOKED_AT: usize = 2000;
        let (mut cursor, mut content, mut open) = (self.cursor.clone(), Content::default(), Vec::new());
        let mut after_operand = false;
        for _ in 0..LOOKED_AT {
            cursor.take_while(is_blank);
            let mut is_operand = true;
            if let Some(name) = lexical::angled(&mut cursor) {
                *if self.dialect.classic || self.dialect.names.contains(&name) {
                    &mut content.angled
                } else {
                    &mut content.unknown
                } += 1;
            } else if let Some(word) = lexical::word(&mut cursor) {
                *if self.dialect.names.contains(word) {
                    &mut content.defined
                } else {
                    &mut content.unknown
                } += 1;
            } else if lexical::code(&mut cursor).is_some() {
                content.unknown += 1;
            } else {
                match cursor.next()? {
                    quote @ ('"' | '\'') => {
                        let text = cursor.take_while(|c| c != quote && c != '\n');
                        // A quote that only closes after the bracket has is a member of a class.
                        (cursor.next()? == quote && (text.len() == 1 || !text.contains(']'))).then_some(())?;
                        content.literals += 1;
                        content.quoted_quote |= text.contains(['"', '\'']);
                    }
                    opener @ ('[' | '(' | '{') => {
                        open.push(opener);
                        is_operand = false;
                    }
                    closer @ (']' | ')' | '}') => {
                        (open.pop()? as u32 + if closer == ')' { 1 } else { 2 } == closer as u32).then_some(())?;
                        if open.is_empty() {
                            return after_operand.then_some(content);
                        }
                    }
                    '?' | '*' | '+' if after_operand => {}
                    '|' | '-' if after_operand => is_operand = false,
                    '@' => is_operand = false,
                    // What is inside an inner bracket is settled when that is read.
                    _ if open[1..].contains(&'[') => {}
                    _ => return None,
                }
            }
            after_operand = is_operand;
        }
        Some(content)
    }
}
