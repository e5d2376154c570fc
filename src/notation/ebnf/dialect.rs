//! Finds out, before reading, which EBNF a text is in and which names it defines.

use rustc_hash::FxHashSet;

use super::lexical;
use super::skipped::skip_comments;
use crate::error::Result;
use crate::notation::cursor::{Cursor, is_blank};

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
    /// `None` until the text shows it.
    pub(super) backslash: Option<Backslash>,
    /// Whether rules are defined as `<name>` and nothing says that signs are operators.
    pub(super) classic: bool,
    /// What stands before each definition sign on its line, which includes every defined name.
    pub(super) names: FxHashSet<String>,
    /// The most words in one of those.
    pub(super) longest_name: usize,
    /// The offsets of the `%dialect` directives that were heeded.
    pub(super) declarations: FxHashSet<usize>,
}

impl Dialect {
    pub(super) fn of(start: &Cursor) -> Result<Dialect> {
        let mut cursor = start.clone();
        let mut declared = None;
        let mut declarations = FxHashSet::default();
        // Up to the first definition sign there are only comments, directives and the first name.
        let terminated = loop {
            skip_comments(&mut cursor)?;
            let directive = cursor.at;
            if cursor.eat("%dialect") {
                cursor.take_while(|c| c != '\n' && is_blank(c));
                let (at, name) = (cursor.at, cursor.take_while(char::is_alphanumeric).to_lowercase());
                let meaning = match name.as_str() {
                    "w3c" => (Bracket::Class, Backslash::Plain),
                    "bnf" | "iso" => (Bracket::Option, Backslash::Plain),
                    "wirth" | "go" => (Bracket::Option, Backslash::Escapes),
                    _ => {
                        return Err(cursor
                            .error(at..cursor.at, "unknown dialect")
                            .help("the dialects are `w3c`, `bnf`, `iso` and `wirth`"));
                    }
                };
                if declared.replace(meaning).is_some_and(|earlier| earlier != meaning) {
                    return Err(cursor
                        .error(at..cursor.at, "an earlier `%dialect` says otherwise")
                        .help("remove one"));
                }
                declarations.insert(directive);
            } else if ["%skip", "%token", "@pass"]
                .iter()
                .any(|directive| cursor.eat(directive))
            {
                cursor.take_while(|c| c != '\n');
            } else if let Some(quote @ ('"' | '\'')) = cursor.peek() {
                cursor.next();
                cursor.take_while(|c| c != quote && c != '\n');
                cursor.next();
            } else if cursor.eat("::=") || cursor.eat(":=") || cursor.peek().is_none() {
                break false;
            } else if cursor.next() == Some('=') {
                break true;
            }
        };
        let (mut names, mut classic) = (FxHashSet::default(), false);
        let pieces: Vec<&str> = start.rest().split(if terminated { "=" } else { ":=" }).collect();
        for head in &pieces[..pieces.len() - 1] {
            let head = head.trim_end_matches(|c| c == ':' || is_blank(c));
            let head = head
                .rsplit('\n')
                .next()
                .and_then(|line| line.split("%after").next())
                .unwrap_or_default()
                .trim_end_matches(is_blank);
            if let Some((_, name)) = head.strip_suffix('>').and_then(|head| head.rsplit_once('<')) {
                classic = true;
                names.insert(lexical::tidy(name));
            } else {
                let words = head
                    .rsplit(|c: char| !(lexical::in_name(c) || c == '-' || (terminated && is_blank(c))))
                    .next()
                    .unwrap_or_default();
                names.insert(lexical::tidy(words));
            }
        }
        let bracket = declared.map_or(
            if terminated { Bracket::Option } else { Bracket::Either },
            |(bracket, _)| bracket,
        );
        let longest_name = names
            .iter()
            .map(|name| name.split(' ').count())
            .max()
            .unwrap_or(1)
            .min(16);
        Ok(Dialect {
            terminated,
            bracket,
            backslash: declared.map(|(_, backslash)| backslash),
            classic: classic && declared.is_none(),
            names,
            longest_name,
            declarations,
        })
    }
}
