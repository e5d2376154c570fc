//! Lexers whose rules are read from the source of a logos enum.

use std::path::Path;
use std::sync::Arc;

use super::Lexer;
use super::builder::LexerBuilder;
use crate::api::bytes;
use crate::error::Result;
use crate::lexer::Output;
use crate::limits::Limits;
use crate::notation::token_list::Pattern;
use crate::notation::{file, logos};
use crate::request::Units;
use crate::source::Source;

/// What messages call a source that is not read from a file.
const SOURCE_NAME: &str = "source";

impl Lexer<String> {
    /// Reads the rules of the enum `name` from Rust source, as logos 0.16 does. Kinds are the names of variants.
    ///
    /// The enum may be inside a module or a function. If several have the name, give a path such as `inner::Token`.
    /// Callbacks are not run: each that does more than skip gets a [warning](Lexer::warnings), and
    /// [`without`](LexerBuilder::without) makes room for rules of your own. It needs the feature `logos`. See
    /// [the manual](crate::manual::logos).
    ///
    /// ```
    /// let source = r#"
    ///     #[derive(Logos, Debug)]
    ///     #[logos(skip " +")]
    ///     enum Token {
    ///         #[regex("[a-z]+")] Name,
    ///         #[token("if")] If,
    ///     }
    /// "#;
    /// let spec = nearmiss::Lexer::logos(source, "Token")?.build()?;
    /// assert_eq!(spec.tokenize("if iffy").tokens(), [("If".to_owned(), 0..2), ("Name".to_owned(), 3..7)]);
    /// # Ok::<(), nearmiss::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// - [`Undefined`](crate::ErrorKind::Undefined) if the source has no such enum.
    /// - [`Syntax`](crate::ErrorKind::Syntax) if the source is not Rust, has several enums of that name, or has a
    ///   malformed attribute or pattern.
    /// - [`Unsupported`](crate::ErrorKind::Unsupported) if the enum uses what logos 0.16 does not have, or lexes bytes.
    ///   For the latter there is [`bytes::Lexer::logos`].
    /// - [`Limit`](crate::ErrorKind::Limit) if the source or a pattern passes one of the default [`Limits`].
    pub fn logos(source: &str, name: &str) -> Result<LexerBuilder<String>> {
        read(&Source::new(SOURCE_NAME, source), name, Units::Chars, Limits::new())
    }

    /// Reads the rules of a logos enum from a file, which messages then name. The limits hold for reading it, and for
    /// the lexer.
    ///
    /// # Errors
    ///
    /// [`Io`](crate::ErrorKind::Io) if the file cannot be read. Otherwise it fails as [`Lexer::logos`] does.
    pub fn logos_file(path: impl AsRef<Path>, name: &str, limits: Limits) -> Result<LexerBuilder<String>> {
        read(&file::read(path.as_ref(), &limits)?, name, Units::Chars, limits)
    }
}

impl bytes::Lexer<String> {
    /// Reads an enum that lexes `&[u8]`, as [`Lexer::logos`] does one that lexes text. It needs the feature `logos`.
    ///
    /// ```
    /// let source = r#"#[logos(utf8 = false)] enum Frame { #[token(b"\xFF\xFE")] Sync }"#;
    /// let spec = nearmiss::bytes::Lexer::logos(source, "Frame")?.build()?;
    /// assert_eq!(spec.tokenize(b"\xFF\xFE").tokens(), [("Sync".to_owned(), 0..2)]);
    /// # Ok::<(), nearmiss::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// It fails as [`Lexer::logos`] does, with [`Undefined`](crate::ErrorKind::Undefined),
    /// [`Syntax`](crate::ErrorKind::Syntax), [`Unsupported`](crate::ErrorKind::Unsupported) or
    /// [`Limit`](crate::ErrorKind::Limit), except that it takes an enum that lexes bytes.
    pub fn logos(source: &str, name: &str) -> Result<bytes::LexerBuilder<String>> {
        read(&Source::new(SOURCE_NAME, source), name, Units::Bytes, Limits::new()).map(bytes::LexerBuilder)
    }

    /// Reads the rules of a logos enum that lexes `&[u8]` from a file, which messages then name. The limits hold for
    /// reading it, and for the lexer.
    ///
    /// # Errors
    ///
    /// [`Io`](crate::ErrorKind::Io) if the file cannot be read. Otherwise it fails as [`bytes::Lexer::logos`] does.
    pub fn logos_file(path: impl AsRef<Path>, name: &str, limits: Limits) -> Result<bytes::LexerBuilder<String>> {
        read(&file::read(path.as_ref(), &limits)?, name, Units::Bytes, limits).map(bytes::LexerBuilder)
    }
}

fn read(source: &Arc<Source>, name: &str, units: Units, limits: Limits) -> Result<LexerBuilder<String>> {
    let mut builder = LexerBuilder::new(units).limits(limits);
    builder.list.is_logos = true;
    for rule in logos::read(source, name, units, &limits)? {
        let pattern = Pattern::Language {
            name: rule.origin.text().to_owned(),
            machine: Ok(rule.texts),
            regex: Some(rule.regex),
        };
        match rule.kind {
            Some(kind) => builder.add_token(kind, pattern),
            None => builder.list.add(pattern, Output::Skip),
        }
        builder.list.change_last("logos", |listed| {
            if rule.is_skipped {
                listed.output = Output::Skip;
            }
            listed.priority = rule.priority;
            listed.look_aheads.extend(rule.look_ahead);
            listed.origin = Some(rule.origin);
            listed.warnings = rule.warnings;
        });
    }
    Ok(builder)
}
