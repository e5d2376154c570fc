//! Finds the rules of a grammar without knowing its notation, by the heads that start lines.
//!
//! The result is approximate, and serves only to choose a reader. It takes linear time.

use std::ops::Range;

use crate::notation::cursor::is_blank;

/// What stands between the name of a rule and its body.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::notation) enum Sign {
    /// `::=` or `:=`.
    Bnf,
    LeftArrow,
    RightArrow,
    Equals,
    Colon,
}

/// The signs that are seldom anything else come first, and so do those that start with another.
const SPELLINGS: [(&str, Sign); 8] = [
    ("::=", Sign::Bnf),
    (":=", Sign::Bnf),
    ("<-", Sign::LeftArrow),
    ("\u{2190}", Sign::LeftArrow),
    ("->", Sign::RightArrow),
    ("\u{2192}", Sign::RightArrow),
    ("=", Sign::Equals),
    (":", Sign::Colon),
];

/// ISO and BNF allow names of several words. More words than these are a sentence.
const MOST_WORDS_IN_NAME: usize = 6;

impl Sign {
    /// Whether programs and prose have lines of this form too.
    pub(in crate::notation) fn is_common(self) -> bool {
        matches!(self, Sign::Equals | Sign::Colon | Sign::RightArrow)
    }
}

struct Head {
    /// From the start of its line to the sign.
    name: Range<usize>,
    sign: Sign,
    /// Where the body starts.
    end: usize,
}

pub(in crate::notation) struct Outline {
    /// The text without its comments, and with every literal emptied.
    code: String,
    /// Those with the most frequent sign.
    heads: Vec<Head>,
}

impl Outline {
    pub(in crate::notation) fn of(text: &str) -> Outline {
        let code = code_of(&text.replace('\r', "\n"));
        let mut heads = heads(&code);
        let frequency = |&(_, sign): &(&str, Sign)| heads.iter().filter(|head| head.sign == sign).count();
        // Of several that are as frequent, this gives the last.
        let commonest = SPELLINGS.into_iter().rev().max_by_key(frequency);
        heads.retain(|head| commonest.is_some_and(|(_, sign)| head.sign == sign));
        Outline { code, heads }
    }

    pub(in crate::notation) fn sign(&self) -> Option<Sign> {
        self.heads.first().map(|head| head.sign)
    }

    pub(in crate::notation) fn code(&self) -> &str {
        &self.code
    }

    pub(in crate::notation) fn names(&self) -> impl Iterator<Item = &str> {
        self.heads.iter().map(|head| self.code[head.name.clone()].trim())
    }

    /// For each rule, all up to the next one.
    pub(in crate::notation) fn bodies(&self) -> impl Iterator<Item = &str> {
        let ends = self.heads.iter().skip(1).map(|next| next.name.start);
        let ends = ends.chain([self.code.len()]);
        self.heads.iter().zip(ends).map(|(head, end)| &self.code[head.end..end])
    }

    pub(in crate::notation) fn lines_before_rules(&self) -> impl Iterator<Item = &str> {
        let end = self.heads.first().map_or(self.code.len(), |head| head.name.start);
        self.code[..end].lines()
    }
}

fn heads(code: &str) -> Vec<Head> {
    let mut heads = Vec::new();
    let mut line_start = 0;
    // A name may stand alone, with its sign on the next line.
    let mut lone_name = None;
    for line in code.split_inclusive('\n') {
        match first_sign(line) {
            Some((at, sign)) => {
                let own_name = Some(line_start).filter(|_| is_name(&line[..at.start]));
                let name_start = if line[..at.start].trim().is_empty() {
                    lone_name
                } else {
                    own_name
                };
                heads.extend(name_start.map(|start| Head {
                    name: start..line_start + at.start,
                    sign,
                    end: line_start + at.end,
                }));
                lone_name = None;
            }
            None if line.trim().is_empty() => {}
            None => lone_name = Some(line_start).filter(|_| is_name(line)),
        }
        line_start += line.len();
    }
    heads
}

fn first_sign(line: &str) -> Option<(Range<usize>, Sign)> {
    let (at, sign) = line.char_indices().find_map(|(at, _)| {
        let (spelling, sign) = SPELLINGS
            .iter()
            .find(|(spelling, _)| line[at..].starts_with(spelling))?;
        Some((at..at + spelling.len(), *sign))
    })?;
    let is_path = sign == Sign::Colon && line[at.end..].starts_with(':');
    (!is_path).then_some((at, sign))
}

/// A name may have a number before it, as in `[4a] name`, and a title after it, as in `name "a name"`.
fn is_name(text: &str) -> bool {
    let is_part = |c: char| c.is_alphanumeric() || c.is_whitespace() || "_-.<>[]\"".contains(c);
    text.contains(char::is_alphabetic)
        && !text.trim_start().starts_with('"')
        && text.chars().all(is_part)
        && text.split_whitespace().count() <= MOST_WORDS_IN_NAME
}

/// Takes out the comments of EBNF, pest and PEG, and leaves `""` for each literal.
fn code_of(text: &str) -> String {
    let brackets = [("/*", "*/"), ("(*", "*)")].map(|(opener, closer)| (opener, closer, text.rfind(closer)));
    let mut code = String::with_capacity(text.len());
    let mut at = 0;
    let mut starts_line = true;
    while let Some(c) = text[at..].chars().next() {
        let rest = &text[at..];
        let stands_apart = code.is_empty() || code.ends_with([' ', '\n', ';', '.']);
        let mut comments = brackets
            .iter()
            .filter(|(opener, ..)| stands_apart && rest.starts_with(opener));
        if let Some((opener, closer, _)) = comments.find(|(opener, _, last)| *last >= Some(at + opener.len())) {
            let inside = rest[opener.len()..].find(closer).unwrap_or_default();
            at += opener.len() + inside + closer.len();
        } else if rest.starts_with("//") || (c == '#' && starts_line) {
            at += rest.find('\n').unwrap_or(rest.len());
        } else if let Some(length) = literal_length(rest) {
            code.push_str("\"\"");
            starts_line = false;
            at += length;
        } else {
            code.push(if c != '\n' && is_blank(c) { ' ' } else { c });
            starts_line = c == '\n' || (starts_line && is_blank(c));
            at += c.len_utf8();
        }
    }
    code
}

/// The length of the literal that a text starts with, if it is closed on its line.
fn literal_length(text: &str) -> Option<usize> {
    let quote = text.chars().next().filter(|c| "\"'".contains(*c))?;
    let inside = text[1..].find([quote, '\n'])?;
    text[1 + inside..].starts_with(quote).then_some(inside + 2)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rules_are_found_outside_comments_and_literals() {
        let outline = Outline::of("Title: x\n(* a = b *)\nfirst\n  = \"c = d\" // e\n[2] the second = f\r  | g");
        assert_eq!(outline.sign(), Some(Sign::Equals));
        assert_eq!(Vec::from_iter(outline.names()), ["first", "[2] the second"]);
        assert_eq!(Vec::from_iter(outline.bodies()), [" \"\" \n", " f\n  | g"]);
    }

    #[test]
    fn an_unclosed_comment_is_code() {
        assert_eq!(code_of("a = (*b) 'c"), "a = (*b) 'c");
    }
}
