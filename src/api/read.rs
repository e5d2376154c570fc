//! The ways to read a grammar: from a text in a known notation, or from files.

use std::path::Path;

use super::grammar::Grammar;
use crate::error::Result;
use crate::limits::Limits;
use crate::notation::{Notation, load};

impl Grammar {
    /// Reads EBNF: W3C or BNF style with `::=`, ISO or Wirth style with `=`, and their looser relatives.
    pub fn ebnf(text: &str) -> Result<Grammar> {
        Grammar::with_limits(Notation::Ebnf, text, Limits::new())
    }

    /// Reads ABNF, with the core rules, `=/`, `%s` strings and HTTP's `#` lists.
    pub fn abnf(text: &str) -> Result<Grammar> {
        Grammar::with_limits(Notation::Abnf, text, Limits::new())
    }

    /// Reads a pest grammar. A string is accepted if the start rule consumes all of it.
    ///
    /// ```
    /// let word = nearmiss::Grammar::pest(r#"word = { ("a" | "ab") ~ EOI }"#)?.language("word")?;
    /// assert!(word.contains("a") && !word.contains("ab"));
    /// # Ok::<(), nearmiss::Error>(())
    /// ```
    #[cfg(feature = "pest")]
    pub fn pest(text: &str) -> Result<Grammar> {
        Grammar::with_limits(Notation::Pest, text, Limits::new())
    }

    /// Reads a parsing expression grammar with `<-`. A string is accepted if the start rule consumes all of it.
    ///
    /// ```
    /// let word = nearmiss::Grammar::peg("Word <- !'if' [a-z]+")?.language("Word")?;
    /// assert!(word.contains("fit") && !word.contains("iffy"));
    /// # Ok::<(), nearmiss::Error>(())
    /// ```
    pub fn peg(text: &str) -> Result<Grammar> {
        Grammar::with_limits(Notation::Peg, text, Limits::new())
    }

    /// Reads ANTLR 4. A split grammar or one with imports is given as its texts joined, in any order, or through
    /// [`from_file`](Grammar::from_file).
    ///
    /// ```
    /// let sums = nearmiss::Grammar::antlr("grammar Sum; sum: N ('+' N)* EOF; N: [0-9]+; WS: ' ' -> skip;")?;
    /// assert!(sums.language("sum")?.contains("1 + 23"));
    /// # Ok::<(), nearmiss::Error>(())
    /// ```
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
    pub fn markdown(text: &str) -> Result<Grammar> {
        Grammar::with_limits(Notation::Markdown, text, Limits::new())
    }

    /// Reads any notation under other limits, which also hold for all that is built from the grammar.
    pub fn with_limits(notation: Notation, text: &str, limits: Limits) -> Result<Grammar> {
        Ok(Grammar::new(load::read_text(text, notation, &limits)?, limits))
    }

    /// Reads a file. Its extension gives the notation, or else its text does. The lexer and the imports of an ANTLR
    /// grammar are found beside it.
    pub fn from_file(path: impl AsRef<Path>) -> Result<Grammar> {
        Grammar::from_files([path])
    }

    /// [`from_file`](Grammar::from_file) under other limits.
    pub fn from_file_with_limits(path: impl AsRef<Path>, limits: Limits) -> Result<Grammar> {
        Grammar::from_files_with([path], None, limits)
    }

    /// Reads several files of pest, PEG, ABNF or ANTLR as one grammar.
    pub fn from_files(paths: impl IntoIterator<Item = impl AsRef<Path>>) -> Result<Grammar> {
        Grammar::from_files_with(paths, None, Limits::new())
    }

    /// Reads one file or several under other limits, and in `notation` if one is given. Of a Markdown file, the code
    /// blocks are read in that notation.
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
