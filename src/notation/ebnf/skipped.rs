//! What EBNF skips between tokens: blanks, comments and W3C's notes. What could as well be grammar text is an error.

use std::ops::Range;

use super::dialect::Flavour;
use super::heads::{self, Sign, Words};
use super::{Reader, lexical};
use crate::error::{Error, Result};
use crate::notation::cursor::{Cursor, is_blank, is_inline_blank};

/// Where the blanks between two tokens may reach.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Reach {
    Line,
    Text,
}

/// Which comments a text has.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Comments {
    Standard,
    /// Those, `-- `, and `;` at the margin if text follows it.
    Loose,
    /// `#` anywhere, as in GBNF.
    Hash,
    /// The loose ones at the margin only, since their signs are terminals anywhere else.
    AtMargin,
}

impl Comments {
    /// Those of a loose text.
    pub(super) fn of(flavour: Flavour) -> Comments {
        match flavour {
            Flavour::Common | Flavour::Ungrammar => Comments::Loose,
            Flavour::Gbnf => Comments::Hash,
            Flavour::Sql | Flavour::Bare => Comments::AtMargin,
        }
    }
}

struct Comment<'a> {
    /// Where the sign that opens it stands.
    sign: Range<usize>,
    body: &'a str,
}

/// What the body of a comment holds if it is read as an expression.
#[derive(Default)]
struct Content {
    /// Defined names.
    names: usize,
    /// Literals, classes and numbers.
    terminals: usize,
    /// Whether there is something that no expression holds, such as an unknown word or a definition sign.
    has_prose: bool,
}

/// Passes blanks and comments, for a look ahead.
pub(super) fn skip_comments(cursor: &mut Cursor, comments: Comments) -> Result<()> {
    while next_comment(cursor, Reach::Text, comments)?.is_some() {}
    Ok(())
}

/// Passes blanks, and then a comment if one stands there.
fn next_comment<'a>(cursor: &mut Cursor<'a>, reach: Reach, comments: Comments) -> Result<Option<Comment<'a>>> {
    cursor.take_while(|c| is_blank(c) && (reach == Reach::Text || c != '\n'));
    let start = cursor.at;
    let Some(sign) = comment_sign(cursor, comments) else {
        return Ok(None);
    };
    cursor.eat(sign);
    let inside = cursor.at;
    let body = match sign {
        "/*" => cursor.take_until("*/", start, "comment")?,
        "(*" => {
            // These nest.
            let mut open = 1;
            while open > 0 {
                open += cursor.take_until("*)", start, "comment")?.matches("(*").count();
                open -= 1;
            }
            cursor.slice(inside..cursor.at - "*)".len())
        }
        _ => cursor.take_line_comment()?,
    };
    Ok(Some(Comment {
        sign: start..inside,
        body,
    }))
}

/// The sign that opens a comment here. A `#` must stand apart or start its line, and `#x` starts a code.
fn comment_sign(cursor: &Cursor, comments: Comments) -> Option<&'static str> {
    let rest = cursor.rest();
    if comments == Comments::Hash && rest.starts_with('#') {
        return Some("#");
    }
    let is_at_margin = cursor.at == 0 || cursor.before().ends_with(['\n', '\u{feff}']);
    if comments == Comments::AtMargin && !is_at_margin {
        return None;
    }
    if comments != Comments::Standard
        && is_at_margin
        && let Some(after) = rest.strip_prefix(';')
    {
        // A `;` that closes a rule may have a comment after it.
        let text = after.trim_start_matches(is_inline_blank);
        let is_closing = text.is_empty() || ["\n", "/*", "(*", "//", "#"].iter().any(|sign| text.starts_with(sign));
        return (!is_closing).then_some(";");
    }
    if comments != Comments::Standard && rest.starts_with("--") {
        let after = rest.trim_start_matches('-');
        return (after.is_empty() || after.starts_with(is_blank)).then_some("--");
    }
    if let Some(after) = rest.strip_prefix('#')
        && !after.starts_with(['x', 'X'])
        && (after.starts_with(is_blank) || cursor.starts_line())
    {
        return Some("#");
    }
    ["/*", "(*", "//"].into_iter().find(|sign| rest.starts_with(sign))
}

/// What follows `[wfc: ` or `[vc: `, if a text starts with one of those.
fn after_note_head(text: &str) -> Option<&str> {
    let inside = text.strip_prefix('[')?.trim_start_matches(is_blank);
    let head = ["wfc:", "vc:"].into_iter().find(|head| {
        inside
            .get(..head.len())
            .is_some_and(|own| own.eq_ignore_ascii_case(head))
    })?;
    inside[head.len()..].strip_prefix(is_blank)
}

/// Whether what stands in the place of a note's title is the rest of a class, as in `[vc: ]` and `[vc: 0-9]`.
fn is_rest_of_class(title: &str) -> bool {
    lexical::is_ranges(title) || title.starts_with("#x")
}

impl Reader<'_> {
    /// Passes all that stands between the token that has just ended and the next.
    pub(super) fn skip(&mut self) -> Result<()> {
        let mut last_note = None;
        loop {
            if let Some(comment) = next_comment(&mut self.cursor, self.reach, self.dialect.comments())? {
                self.check_comment(&comment)?;
            } else if let Some(note) = self.note()? {
                last_note = Some(note);
            } else {
                break;
            }
        }
        match last_note {
            Some(note) => self.check_after_note(note),
            None => Ok(()),
        }
    }

    /// Whether the last token was a sign that an operand may follow.
    pub(super) fn awaits_operand(&self) -> bool {
        self.end == self.rule.sign_end || self.text_so_far().ends_with(['=', '|', '(', '[', '{', '-'])
    }

    /// Passes a note such as `[wfc: Element Type Match]`, and gives its place.
    fn note(&mut self) -> Result<Option<Range<usize>>> {
        let start = self.cursor.at;
        if self.rule.sign == Sign::Equals || self.dialect.flavour != Flavour::Common {
            return Ok(None);
        }
        let Some(rest) = after_note_head(self.cursor.rest()) else {
            return Ok(None);
        };
        let title = rest.split(']').next().unwrap_or_default();
        if is_rest_of_class(title.trim_matches(is_blank)) {
            return Ok(None);
        }
        let head = start..start + self.cursor.rest().len() - rest.len();
        if title.len() == rest.len() || title.contains(['[', '=']) {
            return Err(self
                .cursor
                .error(head, "this note is never closed")
                .help("close it with `]`"));
        }
        let note = start..head.end + title.len() + "]".len();
        if title.contains(['|', '"']) || self.awaits_operand() {
            return Err(self.doubtful_note(note));
        }
        self.cursor.at = note.end;
        Ok(Some(note))
    }

    /// A note ends its line or its alternative. An operator after it would fall to the item before it.
    fn check_after_note(&self, note: Range<usize>) -> Result<()> {
        let Some(next) = self.cursor.peek() else { return Ok(()) };
        let ends_line = self.cursor.slice(note.end..self.cursor.at).contains('\n');
        let is_operator = "?*+-".contains(next);
        if !is_operator && (ends_line || "|);\n".contains(next) || self.at_rule_end()) {
            Ok(())
        } else {
            Err(self.doubtful_note(note))
        }
    }

    fn doubtful_note(&self, note: Range<usize>) -> Error {
        self.cursor
            .error(note, "this bracket could be a note, which is skipped, or grammar text")
            .help("write a note as a comment, `/* ... */`, and a class as a regex, `/[...]/`")
    }

    fn check_comment(&self, comment: &Comment) -> Result<()> {
        let sign = self.cursor.slice(comment.sign.clone());
        let remedy = if self.dialect.flavour != Flavour::Common {
            return Ok(());
        } else if sign == ";" && self.holds_head(comment) {
            "write a comment as `/* ... */`, and start a rule on a line of its own"
        } else if sign == "--" && self.could_be_difference(comment) {
            "write a comment as `/* ... */`, a difference as `a - b`, and a terminal in quotes"
        } else if self.could_be_bare_terminal(comment) {
            "put a terminal in quotes; for a comment, start the grammar with `%dialect bnf`"
        } else if self.could_be_prefix(comment) {
            "for a comment, put a space after the `#`; write a character's code as `#x41`, and a regex as `/.../`"
        } else {
            return Ok(());
        };
        let message = format!("this `{sign}` could start a comment or be grammar text");
        Err(self.cursor.error(comment.sign.clone(), message).help(remedy))
    }

    /// A `;` before the head of a rule may close the rule before it.
    fn holds_head(&self, comment: &Comment) -> bool {
        let mut body = self
            .cursor
            .within(comment.sign.end..comment.sign.end + comment.body.len());
        body.take_while(is_blank);
        let head = heads::find(&body, Comments::Standard, Words::One);
        self.end > 0 && head.is_some_and(|head| self.dialect.is_rule(&head, &body))
    }

    /// Unicode's notation writes a difference of sets as `a -- b`.
    fn could_be_difference(&self, comment: &Comment) -> bool {
        let content = self.content_of(comment);
        let is_within_rule = self.end > 0 && !self.text_so_far().ends_with([';', '.']);
        let follows_token = !self.cursor.slice(self.end..comment.sign.start).contains('\n');
        is_within_rule && follows_token && !content.has_prose && content.names + content.terminals > 0
    }

    /// Classic BNF writes terminals bare, as in `<directive> ::= # <name>` and `<comment> ::= /* <text> */`.
    fn could_be_bare_terminal(&self, comment: &Comment) -> bool {
        if !self.dialect.classic || self.end == 0 {
            return false;
        }
        let gap = self.cursor.slice(self.end..comment.sign.start);
        let follows_token = gap.chars().all(is_inline_blank);
        if !follows_token || self.text_so_far().ends_with(';') {
            return false;
        }
        let content = self.content_of(comment);
        let body = comment.body.trim_matches(is_blank);
        if self.awaits_operand() {
            body.is_empty() || body.starts_with('|') || (content.names > 0 && body.contains('<'))
        } else {
            // An alternative that was commented out starts with its bar.
            content.names > 0 && !content.has_prose && body.contains('<') && !body.starts_with('|')
        }
    }

    /// Other notations write `#13` for a character, `#"a+"` for a regex and `#item` for a list. Within a line these
    /// are errors, and so they must be where a rule goes on in a new line.
    fn could_be_prefix(&self, comment: &Comment) -> bool {
        let is_hash = self.cursor.slice(comment.sign.clone()) == "#";
        let touches_operand = comment
            .body
            .starts_with(|c: char| lexical::in_name(c) || "\"'([<".contains(c));
        let is_after_rule = self.end == 0 || self.text_so_far().ends_with([';', '.']);
        if !is_hash || !touches_operand || is_after_rule {
            return false;
        }
        let is_indented = !self.cursor.slice(0..comment.sign.start).ends_with('\n');
        let is_heading = !is_indented && !self.awaits_operand() && comment.body.starts_with(char::is_alphabetic);
        let content = self.content_of(comment);
        !is_heading && !content.has_prose && content.names + content.terminals > 0
    }

    fn content_of(&self, comment: &Comment) -> Content {
        let mut cursor = self
            .cursor
            .within(comment.sign.end..comment.sign.end + comment.body.len());
        let mut content = Content::default();
        while cursor.peek().is_some() {
            let name = lexical::angled(&mut cursor).or_else(|| lexical::word(&mut cursor).map(str::to_owned));
            if let Some(name) = name {
                let is_defined = self.dialect.names.contains(&name);
                content.names += usize::from(is_defined);
                content.has_prose |= !is_defined;
                continue;
            }
            if lexical::code(&mut cursor).is_some() {
                content.terminals += 1;
                continue;
            }
            match cursor.next() {
                Some(opener @ ('"' | '\'' | '[')) => {
                    let closer = if opener == '[' { ']' } else { opener };
                    cursor.take_while(|c| c != closer);
                    content.has_prose |= cursor.next().is_none();
                    content.terminals += 1;
                }
                Some('0'..='9') => content.terminals += 1,
                Some(c) if is_blank(c) || "|(){}?*+-,;#".contains(c) => {}
                _ => content.has_prose = true,
            }
        }
        content
    }
}
