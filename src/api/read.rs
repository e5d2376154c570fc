//! The ways to read a grammar: from a text in a known notation, or from files.

use std::path::Path;

use super::grammar::Grammar;
use crate::error::Result;
use crate::limits::Limits;
use crate::notation::{Notation, load};

impl Grammar {
    /// Reads EBNF: W3C or BNF style with `::=`, ISO or Wirth style with `=`, and their looser relatives. See
    /// [the manual](crate::manual::ebnf).
    ///
    /// # Errors
    ///
    /// - [`Syntax`](crate::ErrorKind::Syntax) if the text is malformed or has no rules.
    /// - [`Unsupported`](crate::ErrorKind::Unsupported) if it is written for a tool such as yacc, or a pattern in it
    ///   has look-around or a back-reference.
    /// - [`Limit`](crate::ErrorKind::Limit) if it passes one of the default [`Limits`].
    ///
    /// A rule that is used but not defined is an error of [`language`](Grammar::language), and not of this call.
    pub fn ebnf(text: &str) -> Result<Grammar> {
        Grammar::with_limits(Notation::Ebnf, text, Limits::new())
    }

    /// Reads ABNF, with the core rules, `=/`, `%s` strings and HTTP's `#` lists. See [the manual](crate::manual::abnf).
    ///
    /// # Errors
    ///
    /// - [`Syntax`](crate::ErrorKind::Syntax) if the text is malformed or has no rules.
    /// - [`Unsupported`](crate::ErrorKind::Unsupported) if it is written for a tool such as yacc.
    /// - [`Limit`](crate::ErrorKind::Limit) if it passes one of the default [`Limits`].
    ///
    /// A rule that is used but not defined is an error of [`language`](Grammar::language), and not of this call.
    pub fn abnf(text: &str) -> Result<Grammar> {
        Grammar::with_limits(Notation::Abnf, text, Limits::new())
    }

    /// Reads a pest grammar. A string is accepted if the start rule consumes all of it. It needs the `pest` feature.
    /// See [the manual](crate::manual::pest).
    ///
    /// ```
    /// let word = nearmiss::Grammar::pest(r#"word = { ("a" | "ab") ~ EOI }"#)?.language("word")?;
    /// assert!(word.contains("a") && !word.contains("ab"));
    /// # Ok::<(), nearmiss::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// - [`Syntax`](crate::ErrorKind::Syntax) if pest refuses the text, or it has no rules.
    /// - [`Undefined`](crate::ErrorKind::Undefined) if it uses a rule that it does not define.
    /// - [`Unsupported`](crate::ErrorKind::Unsupported) if it uses a part of pest's notation that is not supported.
    /// - [`Limit`](crate::ErrorKind::Limit) if it passes one of the default [`Limits`].
    #[cfg(feature = "pest")]
    pub fn pest(text: &str) -> Result<Grammar> {
        Grammar::with_limits(Notation::Pest, text, Limits::new())
    }

    /// Reads a parsing expression grammar with `<-`. A string is accepted if the start rule consumes all of it. See
    /// [the manual](crate::manual::peg).
    ///
    /// ```
    /// let word = nearmiss::Grammar::peg("Word <- !'if' [a-z]+")?.language("Word")?;
    /// assert!(word.contains("fit") && !word.contains("iffy"));
    /// # Ok::<(), nearmiss::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// - [`Syntax`](crate::ErrorKind::Syntax) if the text is malformed, has no rules, defines a rule twice, or has a
    ///   repetition that would never end.
    /// - [`Undefined`](crate::ErrorKind::Undefined) if it uses a rule that it does not define.
    /// - [`Unsupported`](crate::ErrorKind::Unsupported) if it is left-recursive, or uses a part of a PEG dialect that
    ///   is not supported.
    /// - [`Limit`](crate::ErrorKind::Limit) if it passes one of the default [`Limits`].
    pub fn peg(text: &str) -> Result<Grammar> {
        Grammar::with_limits(Notation::Peg, text, Limits::new())
    }

    /// Reads an ANTLR 4 grammar. For a split grammar or one with imports, join the texts in any order, or use
    /// [`from_file`](Grammar::from_file). See [the manual](crate::manual::antlr).
    ///
    /// ```
    /// let sums = nearmiss::Grammar::antlr("grammar Sum; sum: N ('+' N)* EOF; N: [0-9]+; WS: ' ' -> skip;")?;
    /// assert!(sums.language("sum")?.contains("1 + 23"));
    /// # Ok::<(), nearmiss::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// - [`Syntax`](crate::ErrorKind::Syntax) if the text is malformed or has no rules.
    /// - [`Undefined`](crate::ErrorKind::Undefined) if it needs another grammar that is not in the text.
    /// - [`Limit`](crate::ErrorKind::Limit) if it passes one of the default [`Limits`].
    ///
    /// A rule that is used but not defined is an error of [`language`](Grammar::language), and not of this call.
    pub fn antlr(text: &str) -> Result<Grammar> {
        Grammar::with_limits(Notation::Antlr, text, Limits::new())
    }

    /// Reads the grammar in the code blocks of a Markdown document. Positions are those of the document.
    ///
    /// ```
    /// let spec = "# Bits\n\nA word has at least one.\n\n~~~abnf\nword = 1*BIT\n~~~\n";
    /// assert!(nearmiss::Grammar::markdown(spec)?.language("word")?.contains("0110"));
    /// # Ok::<(), nearmiss::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Syntax`](crate::ErrorKind::Syntax) if the document has no code block with a grammar, or its blocks are tagged
    /// with two notations. Otherwise it fails as the reader of the blocks' notation does, such as
    /// [`ebnf`](Grammar::ebnf).
    pub fn markdown(text: &str) -> Result<Grammar> {
        Grammar::with_limits(Notation::Markdown, text, Limits::new())
    }

    /// Reads a grammar in any notation under your own limits. They also hold for all that is built from the grammar.
    ///
    /// # Errors
    ///
    /// It fails as the reader of that notation does, such as [`ebnf`](Grammar::ebnf), with
    /// [`Syntax`](crate::ErrorKind::Syntax), [`Undefined`](crate::ErrorKind::Undefined) or
    /// [`Unsupported`](crate::ErrorKind::Unsupported). The kind is [`Limit`](crate::ErrorKind::Limit) if the text
    /// passes one of `limits`.
    pub fn with_limits(notation: Notation, text: &str, limits: Limits) -> Result<Grammar> {
        Ok(Grammar::new(load::read_text(text, notation, &limits)?, limits))
    }

    /// Reads a grammar from a file. The file's extension gives the notation, or else its text does. The lexer and the
    /// imports of an ANTLR grammar are found beside it. See [the manual](crate::manual::files).
    ///
    /// # Errors
    ///
    /// - [`Io`](crate::ErrorKind::Io) if the file cannot be read.
    /// - [`Unsupported`](crate::ErrorKind::Unsupported) if it is written for a tool such as yacc, or is a pest grammar
    ///   and the `pest` feature is off.
    /// - Any error of the reader of its notation, such as [`ebnf`](Grammar::ebnf).
    pub fn from_file(path: impl AsRef<Path>) -> Result<Grammar> {
        Grammar::from_files([path])
    }

    /// Reads a grammar from a file as [`from_file`](Grammar::from_file) does, under your own limits.
    ///
    /// # Errors
    ///
    /// It fails as [`from_file`](Grammar::from_file) does. The kind is [`Limit`](crate::ErrorKind::Limit) if the file
    /// passes one of `limits`.
    pub fn from_file_with_limits(path: impl AsRef<Path>, limits: Limits) -> Result<Grammar> {
        Grammar::from_files_with([path], None, limits)
    }

    /// Reads several files of pest, PEG, ABNF or ANTLR as one grammar.
    ///
    /// # Errors
    ///
    /// - [`Io`](crate::ErrorKind::Io) if no path is given, or a file cannot be read.
    /// - [`Unsupported`](crate::ErrorKind::Unsupported) if the files are in different notations, or in one that is read
    ///   from a single file.
    /// - Any other error of [`from_file`](Grammar::from_file).
    pub fn from_files(paths: impl IntoIterator<Item = impl AsRef<Path>>) -> Result<Grammar> {
        Grammar::from_files_with(paths, None, Limits::new())
    }

    /// Reads one file or several under your own limits, and in `notation` if you give one. Of a Markdown file, the code
    /// blocks are read in that notation.
    ///
    /// # Errors
    ///
    /// It fails as [`from_files`](Grammar::from_files) does. The kind is [`Limit`](crate::ErrorKind::Limit) if a file
    /// passes one of `limits`.
    pub fn from_files_with(
        paths: impl IntoIterator<Item = impl AsRef<Path>>,
        notation: Option<Notation>,
        limits: Limits,
    ) -> Result<Grammar> {
        let given: Vec<_> = paths.into_iter().collect();
        let paths: Vec<&Path> = given.iter().map(AsRef::as_ref).collect();
        Ok(Grammar::new(load::read_files(&paths, notation, &limits)?, limits))
    }
}
