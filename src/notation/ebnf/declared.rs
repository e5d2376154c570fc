//! What `%dialect` lines and the name of a file settle.
//!
//! A line has the name of a dialect, a word for brackets, a word for backslashes, or several of these. The two kinds
//! of word override the name.

use rustc_hash::FxHashSet;

use super::dialect::{Backslash, Bracket, Flavour};
use super::heads;
use super::lexical::in_name;
use super::skipped::Comments;
use crate::error::Result;
use crate::notation::cursor::{Cursor, is_inline_blank};

#[derive(Clone, Copy, PartialEq, Eq)]
struct Named {
    flavour: Flavour,
    bracket: Bracket,
    backslash: Backslash,
}

enum Word {
    Name(Named),
    Bracket(Bracket),
    Backslash(Backslash),
}

impl Word {
    fn parse(word: &str) -> Option<Word> {
        let name = |flavour, bracket, backslash| {
            Word::Name(Named {
                flavour,
                bracket,
                backslash,
            })
        };
        Some(match word.to_lowercase().as_str() {
            "w3c" => name(Flavour::Common, Bracket::Class, Backslash::Plain),
            "bnf" | "iso" => name(Flavour::Common, Bracket::Option, Backslash::Plain),
            "wirth" | "go" => name(Flavour::Common, Bracket::Option, Backslash::Escapes),
            "gbnf" => name(Flavour::Gbnf, Bracket::Class, Backslash::Escapes),
            "ungrammar" | "ungram" => name(Flavour::Ungrammar, Bracket::Option, Backslash::Escapes),
            "sql" => name(Flavour::Sql, Bracket::Option, Backslash::Plain),
            "bare" => name(Flavour::Bare, Bracket::Option, Backslash::Plain),
            "classes" => Word::Bracket(Bracket::Class),
            "options" => Word::Bracket(Bracket::Option),
            "escapes" => Word::Backslash(Backslash::Escapes),
            "no-escapes" => Word::Backslash(Backslash::Plain),
            _ => return None,
        })
    }
}

#[derive(Clone, Default)]
pub(super) struct Declared {
    by_file: Option<Named>,
    by_line: Option<Named>,
    bracket: Option<Bracket>,
    backslash: Option<Backslash>,
    /// The offsets of the `%dialect` directives that were heeded.
    pub(super) offsets: FxHashSet<usize>,
}

impl Declared {
    /// What a file's extension or the tag of a code block says. `gbnf` and `ungram` each belong to one tool, and `bnf`
    /// and the like say nothing.
    pub(super) fn by_label(label: &str) -> Declared {
        let by_file = match Word::parse(label) {
            Some(Word::Name(named)) if named.flavour.is_of_a_tool() => Some(named),
            _ => None,
        };
        Declared {
            by_file,
            ..Declared::default()
        }
    }

    fn named(&self) -> Option<Named> {
        self.by_line.or(self.by_file)
    }

    pub(super) fn flavour(&self) -> Option<Flavour> {
        self.named().map(|named| named.flavour)
    }

    pub(super) fn bracket(&self) -> Option<Bracket> {
        self.bracket.or(self.named().map(|named| named.bracket))
    }

    pub(super) fn backslash(&self) -> Option<Backslash> {
        self.backslash.or(self.named().map(|named| named.backslash))
    }

    /// Passes the `%dialect` directive that stands here.
    pub(super) fn read(&mut self, cursor: &mut Cursor) -> Result<()> {
        self.offsets.insert(cursor.at);
        cursor.eat("%dialect");
        self.read_word(cursor)?;
        while has_another_word(cursor.clone()) {
            self.read_word(cursor)?;
        }
        Ok(())
    }

    fn read_word(&mut self, cursor: &mut Cursor) -> Result<()> {
        cursor.take_while(is_inline_blank);
        let start = cursor.at;
        let Some(word) = Word::parse(take_word(cursor)) else {
            return Err(cursor
                .error_from(start, "unknown dialect")
                .help("the dialects are `w3c`, `bnf`, `iso`, `wirth`, `gbnf`, `ungrammar`, `sql` and `bare`")
                .help("`classes` or `options` settles only brackets, and `escapes` or `no-escapes` only backslashes"));
        };
        let conflicts = match word {
            Word::Name(named) => self.by_line.replace(named).is_some_and(|earlier| earlier != named),
            Word::Bracket(own) => self.bracket.replace(own).is_some_and(|earlier| earlier != own),
            Word::Backslash(own) => self.backslash.replace(own).is_some_and(|earlier| earlier != own),
        };
        if conflicts {
            let error = cursor.error_from(start, "an earlier `%dialect` says otherwise");
            return Err(error.help("remove one"));
        }
        Ok(())
    }
}

fn take_word<'a>(cursor: &mut Cursor<'a>) -> &'a str {
    cursor.take_while(|c| in_name(c) || c == '-')
}

/// The first rule may follow on the same line.
fn has_another_word(mut ahead: Cursor) -> bool {
    ahead.take_while(is_inline_blank);
    let starts_rule = heads::find(&ahead, Comments::Standard, heads::Words::One).is_some();
    let may_start_name = heads::find(&ahead, Comments::Standard, heads::Words::Several).is_some();
    let word = take_word(&mut ahead);
    !starts_rule && !word.is_empty() && (Word::parse(word).is_some() || !may_start_name)
}
