//! A first pass over an EBNF text, which finds out which dialect it is in and which names it defines.
//!
//! The names are found without parsing, so they include every defined name and perhaps some words that are none.

use rustc_hash::FxHashSet;

use super::lexical;
use super::skipped::skip_comments;
use crate::error::Result;
use crate::notation::cursor::{Cursor, is_blank, is_inline_blank};

/// The most words of a name that are recognised where it is used. Each use looks that far ahead, so without a bound one
/// long line before a `=` would make reading slow.
const MOST_WORDS_IN_NAME: usize = 16;

/// What a backslash means in a literal or a class.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Backslash {
    Plain,
    Escapes,
}

/// What `[` opens.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Bracket {
    Class,
    Option,
    /// Whichever its content shows.
    Either,
}

pub(super) struct Dialect {
    /// Whether rules are defined with `=` and closed with `;` or `.`, as against `::=`.
    pub(super) terminated: bool,
    pub(super) bracket: Bracket,
    /// `None` unless a `%dialect` line settles it.
    pub(super) backslash: Option<Backslash>,
    /// Whether rules are defined as `<name>` and nothing says that signs are operators.
    pub(super) classic: bool,
    /// What stands before each definition sign on its line, which includes every defined name.
    pub(super) names: FxHashSet<String>,
    /// The most words in one of those.
    pub(super) most_words: usize,
    /// The offsets of the `%dialect` directives that were heeded.
    pub(super) declarations: FxHashSet<usize>,
}

impl Dialect {
    pub(super) fn detect(start: &Cursor) -> Result<Dialect> {
        let preamble = Preamble::read(start.clone())?;
        let heads = preamble.find_heads(start.rest());
        let bracket = match preamble.declared {
            Some(declared) => declared.bracket,
            None if preamble.terminated => Bracket::Option,
            None => Bracket::Either,
        };
        let word_counts = heads.names.iter().map(|name| name.split(' ').count());
        let most_words = word_counts.max().unwrap_or(1).min(MOST_WORDS_IN_NAME);
        Ok(Dialect {
            terminated: preamble.terminated,
            bracket,
            backslash: preamble.declared.map(|declared| declared.backslash),
            classic: heads.has_angled && preamble.declared.is_none(),
            names: heads.names,
            most_words,
            declarations: preamble.declarations,
        })
    }
}

/// What a `%dialect` line settles.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Declared {
    bracket: Bracket,
    backslash: Backslash,
}

impl Declared {
    fn by_name(name: &str) -> Option<Declared> {
        match name.to_lowercase().as_str() {
            "w3c" => Some(Declared {
                bracket: Bracket::Class,
                backslash: Backslash::Plain,
            }),
            "bnf" | "iso" => Some(Declared {
                bracket: Bracket::Option,
                backslash: Backslash::Plain,
            }),
            "wirth" | "go" => Some(Declared {
                bracket: Bracket::Option,
                backslash: Backslash::Escapes,
            }),
            _ => None,
        }
    }
}

/// What the text shows up to its first definition sign. There are only comments, directives and the first name.
#[derive(Default)]
struct Preamble {
    terminated: bool,
    declared: Option<Declared>,
    declarations: FxHashSet<usize>,
}

/// What stands before the definition signs.
#[derive(Default)]
struct Heads {
    names: FxHashSet<String>,
    /// Whether some name is in angle brackets.
    has_angled: bool,
}

impl Preamble {
    fn read(mut cursor: Cursor) -> Result<Preamble> {
        let mut preamble = Preamble::default();
        loop {
            skip_comments(&mut cursor)?;
            let start = cursor.at;
            if cursor.eat("%dialect") {
                preamble.read_declaration(&mut cursor)?;
                preamble.declarations.insert(start);
            } else if cursor.eat_any(&["%skip", "%token", "@pass"]) {
                cursor.take_while(|c| c != '\n');
            } else if let Some(quote @ ('"' | '\'')) = cursor.peek() {
                // A sign within a literal defines nothing.
                cursor.next();
                cursor.take_while(|c| c != quote && c != '\n');
                cursor.next();
            } else if cursor.eat_any(&["::=", ":="]) || cursor.peek().is_none() {
                return Ok(preamble);
            } else if cursor.eat("=") {
                preamble.terminated = true;
                return Ok(preamble);
            } else {
                cursor.next();
            }
        }
    }

    /// Reads the name after `%dialect`.
    fn read_declaration(&mut self, cursor: &mut Cursor) -> Result<()> {
        cursor.take_while(is_inline_blank);
        let start = cursor.at;
        let name = cursor.take_while(char::is_alphanumeric);
        let Some(declared) = Declared::by_name(name) else {
            let error = cursor.error_from(start, "unknown dialect");
            return Err(error.help("the dialects are `w3c`, `bnf`, `iso` and `wirth`"));
        };
        if self.declared.is_some_and(|earlier| earlier != declared) {
            let error = cursor.error_from(start, "an earlier `%dialect` says otherwise");
            return Err(error.help("remove one"));
        }
        self.declared = Some(declared);
        Ok(())
    }

    fn find_heads(&self, text: &str) -> Heads {
        let sign = if self.terminated { "=" } else { ":=" };
        let in_bare_name = |c: char| lexical::in_name(c) || c == '-' || (self.terminated && is_blank(c));
        let mut heads = Heads::default();
        let mut rest = text;
        while let Some((before, after)) = rest.split_once(sign) {
            let head = head_line(before);
            if let Some(unclosed) = head.strip_suffix('>')
                && let Some((_, name)) = unclosed.rsplit_once('<')
            {
                heads.has_angled = true;
                heads.names.insert(lexical::tidy(name));
            } else {
                let name_start = head.trim_end_matches(in_bare_name).len();
                heads.names.insert(lexical::tidy(&head[name_start..]));
            }
            rest = after;
        }
        heads
    }
}

/// Of the text before a definition sign, the last line up to the end of the rule's name.
fn head_line(before_sign: &str) -> &str {
    let trimmed = before_sign.trim_end_matches(|c| c == ':' || is_blank(c));
    let line = trimmed.rsplit('\n').next().unwrap_or_default();
    let before_context = line.split("%after").next().unwrap_or_default();
    before_context.trim_end_matches(is_blank)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::limits::Limits;
    use crate::source::Source;

    fn detect(text: &str) -> Dialect {
        let source = Source::new("test", text);
        Dialect::detect(&Cursor::new(&source, text, &Limits::new()).unwrap()).unwrap()
    }

    #[test]
    fn the_first_sign_outside_comments_and_directives_decides() {
        assert!(detect("(* a ::= b *) a = b;").terminated);
        assert!(!detect("/* a = b */\n%skip '='\na ::= b").terminated);
    }

    #[test]
    fn names_are_found_in_every_form() {
        let iso = detect("whole  number = digit; digit = '0';");
        assert_eq!(
            iso.names,
            ["whole number", "digit"].map(String::from).into_iter().collect()
        );
        assert_eq!(iso.most_words, 2);

        let bnf = detect("<a b> ::= c\n[2] c %after 'x' ::= 'y'");
        assert_eq!(bnf.names, ["a b", "c"].map(String::from).into_iter().collect());
        assert!(bnf.classic);
    }
}
