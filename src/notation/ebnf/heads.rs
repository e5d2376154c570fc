//! Recognises the head of a rule by looking ahead: a number perhaps, a name, and a definition sign.

use std::ops::Range;

use super::lexical;
use super::numbers::{list_number, number};
use super::skipped::{Comments, skip_comments};
use crate::notation::cursor::{Cursor, is_blank, is_inline_blank};

/// The kinds of definition sign. Each rule is read in the way that is usual with its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Sign {
    /// `::=` and `:=`.
    Bnf,
    Equals,
    Arrow,
    Colon,
}

pub(super) const ARROWS: [&str; 8] = ["->", "-->", "=>", "==>", "→", "⟶", "⇒", "⟹"];

impl Sign {
    /// Passes the sign that stands here.
    pub(super) fn eat(cursor: &mut Cursor) -> Option<Sign> {
        if cursor.eat_any(&["::=", ":=", "⩴", "≔"]) {
            Some(Sign::Bnf)
        } else if cursor.eat_any(&ARROWS) {
            Some(Sign::Arrow)
        } else if !cursor.rest().starts_with("==") && cursor.eat("=") {
            Some(Sign::Equals)
        } else if !cursor.rest().starts_with("::") && !cursor.rest().starts_with("://") && cursor.eat(":") {
            Some(Sign::Colon)
        } else {
            None
        }
    }
}

/// How many words a name before `=` may have.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Words {
    One,
    Several,
}

pub(super) struct Head {
    pub(super) name: String,
    /// Where the name is written.
    pub(super) place: Range<usize>,
    pub(super) is_angled: bool,
    /// `None` if `%after` comes first.
    pub(super) sign: Option<Sign>,
    /// Where the sign ends.
    pub(super) end: usize,
}

/// The head that starts at the cursor.
pub(super) fn find(cursor: &Cursor, comments: Comments, words: Words) -> Option<Head> {
    let mut ahead = cursor.clone();
    if words == Words::Several && number(&mut ahead).is_none() {
        list_number(&mut ahead);
    }
    let start = ahead.at;
    let is_angled = lexical::angled(&mut ahead).is_some();
    if comments == Comments::Hash {
        lexical::dashed_word(&mut ahead)?;
    } else if !is_angled {
        lexical::dotted_word(&mut ahead)?;
    }
    let first_word_end = ahead.at;
    if words == Words::Several && !is_angled {
        let mut longer = ahead.clone();
        longer.take_while(|c| lexical::in_name(c) || c == '-' || is_inline_blank(c));
        let end = longer.before().trim_end_matches(is_blank).len();
        if skip_comments(&mut longer, comments).is_ok() && Sign::eat(&mut longer) == Some(Sign::Equals) {
            ahead.at = end.max(first_word_end);
        }
    }
    let place = start..ahead.at;
    skip_comments(&mut ahead, comments).ok()?;
    let sign = Sign::eat(&mut ahead);
    if sign.is_none() && !ahead.eat("%after") {
        return None;
    }
    let is_label = sign == Some(Sign::Colon) && ahead.at == place.end + 1 && !ahead.rest().starts_with(is_blank);
    if is_label && indentation(cursor) > 0 {
        return None;
    }
    Some(Head {
        name: lexical::tidy(cursor.slice(place.clone()).trim_matches(['<', '>'])),
        place,
        is_angled,
        sign,
        end: ahead.at,
    })
}

/// How many blanks stand just before the cursor on its line.
pub(super) fn indentation(cursor: &Cursor) -> usize {
    let blanks = cursor.before().chars().rev().take_while(|&c| is_inline_blank(c));
    blanks.filter(|&c| c != '\u{feff}').count()
}

/// Whether the cursor starts a line that follows an empty one, or starts the text.
pub(super) fn starts_paragraph(cursor: &Cursor) -> bool {
    let text_end = cursor.before().trim_end_matches(is_blank).len();
    text_end == 0 || cursor.slice(text_end..cursor.at).matches('\n').count() > 1
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::limits::Limits;
    use crate::source::Source;

    fn head(text: &str) -> Option<(String, Option<Sign>)> {
        let source = Source::new("test", text);
        let limits = Limits::new();
        let mut cursor = Cursor::new(&source, text, &limits).unwrap();
        cursor.take_while(is_blank);
        find(&cursor, Comments::Loose, Words::Several).map(|head| (head.name, head.sign))
    }

    #[test]
    fn heads_are_found_in_every_form() {
        for (text, name, sign) in [
            ("[4a] <a  b> ::= c", "a b", Sign::Bnf),
            ("whole number (* c *)\n = d", "whole number", Sign::Equals),
            ("12. a.b->c", "a.b", Sign::Arrow),
            ("a:b", "a", Sign::Colon),
        ] {
            assert_eq!(head(text), Some((name.to_owned(), Some(sign))), "{text}");
        }
    }

    #[test]
    fn titles_labels_and_addresses_are_no_heads() {
        for text in ["Title\n=====", "  label:Rule", "https://example.org", "two words: x"] {
            assert_eq!(head(text), None, "{text}");
        }
    }
}
