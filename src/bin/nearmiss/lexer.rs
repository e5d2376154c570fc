//! A logos enum as the description, with one form for what lexers of text and of bytes find.

use std::ops::Range;
use std::path::Path;
use std::str::Utf8Error;

use nearmiss::{Error, ErrorKind, Target, Warning, bytes};

use crate::arguments::Source;
use crate::output::{Stop, one_line};
use crate::values::Assignment;

pub enum Lexer {
    Text(nearmiss::Lexer<String>),
    Bytes(bytes::Lexer<String>),
}

impl Lexer {
    pub fn load(source: &Source, path: &Path) -> Result<Lexer, Stop> {
        if source.predicates.is_some() || !source.predicate.is_empty() || source.pest_dialect.is_some() {
            return Err(Stop::mistake(
                "`--predicates`, `--predicate` and `--pest-dialect` are for grammars, and not for a logos enum",
            ));
        }
        if !source.features.is_empty() {
            return Err(Stop::mistake(
                "`--features` is for a LALRPOP grammar, and not for a logos enum",
            ));
        }
        let limits = source.limits()?;
        let name = source.rule.as_deref().unwrap_or_default();
        match nearmiss::Lexer::logos_file(path, name, limits) {
            Ok(mut rules) => {
                for Assignment { name, value } in &source.define {
                    rules = rules.without(name).regex(name.clone(), value);
                }
                Ok(Lexer::Text(rules.build()?))
            }
            // If the cause is not that the enum lexes bytes, it comes up again.
            Err(error) if error.kind() == ErrorKind::Unsupported => {
                let mut rules = bytes::Lexer::logos_file(path, name, limits)?;
                for Assignment { name, value } in &source.define {
                    rules = rules.without(name).regex(name.clone(), value);
                }
                Ok(Lexer::Bytes(rules.build()?))
            }
            Err(error) if error.kind() == ErrorKind::Undefined && source.rule.is_none() => Err(ask_for_name(&error)),
            Err(error) => Err(error.into()),
        }
    }

    pub fn warnings(&self) -> &[Warning] {
        match self {
            Lexer::Text(lexer) => lexer.warnings(),
            Lexer::Bytes(lexer) => lexer.warnings(),
        }
    }

    pub fn tokenize(&self, input: &[u8]) -> Result<Lexed, Utf8Error> {
        Ok(match self {
            Lexer::Text(lexer) => lexer.tokenize(std::str::from_utf8(input)?).into(),
            Lexer::Bytes(lexer) => lexer.tokenize(input).into(),
        })
    }
}

/// The error that no enum has the empty name lists those that there are. Only its first line is of no use.
fn ask_for_name(error: &Error) -> Stop {
    let message = error.to_string();
    let (_, enums) = message.split_once('\n').unwrap_or_default();
    Stop::mistake(format_args!("name the file's logos enum with `--rule ENUM`\n{enums}"))
}

#[derive(Clone)]
pub enum Input {
    Text(String),
    Bytes(Vec<u8>),
}

impl Input {
    pub fn bytes(&self) -> &[u8] {
        match self {
            Input::Text(text) => text.as_bytes(),
            Input::Bytes(bytes) => bytes,
        }
    }

    pub fn one_line(&self) -> String {
        match self {
            Input::Text(text) => one_line(text),
            Input::Bytes(bytes) => bytes.escape_ascii().to_string(),
        }
    }

    /// As it is written in Rust.
    pub fn literal(&self) -> String {
        match self {
            Input::Text(text) => format!("{text:?}"),
            Input::Bytes(bytes) => format!("b\"{}\"", bytes.escape_ascii()),
        }
    }

    /// The lines of a report that set the right outcome beside the parser's.
    pub fn disagreement(&self, expected: &str, seen: &str) -> String {
        format!("   input: {}\nexpected: {expected}\n    seen: {seen}", self.literal())
    }
}

/// An input with its tokens, up to the first error.
pub struct Lexed {
    pub input: Input,
    pub tokens: Vec<(String, Range<usize>)>,
    pub error: Option<usize>,
    pub covers: Vec<Target>,
}

impl Lexed {
    /// The verdict in words, with its reason.
    pub fn outcome(&self) -> String {
        if let Some(offset) = self.error {
            return format!("rejected, since no token matches at byte {offset}");
        }
        let tokens: Vec<String> = self
            .tokens
            .iter()
            .map(|(kind, span)| format!("{kind} {span:?}"))
            .collect();
        format!("accepted, as [{}]", tokens.join(", "))
    }
}

impl From<nearmiss::Lexed<String>> for Lexed {
    fn from(lexed: nearmiss::Lexed<String>) -> Lexed {
        Lexed {
            input: Input::Text(lexed.text().to_owned()),
            tokens: lexed.tokens().to_vec(),
            error: lexed.error(),
            covers: lexed.covers().to_vec(),
        }
    }
}

impl From<bytes::Lexed<String>> for Lexed {
    fn from(lexed: bytes::Lexed<String>) -> Lexed {
        Lexed {
            input: Input::Bytes(lexed.bytes().to_vec()),
            tokens: lexed.tokens().to_vec(),
            error: lexed.error(),
            covers: lexed.covers().to_vec(),
        }
    }
}
