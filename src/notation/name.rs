//! The notations that can be read, and the words by which files and code blocks name them.

/// The way that a grammar is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Notation {
    /// EBNF in the styles of W3C, ISO and Wirth, plain BNF, GBNF and ungrammar.
    Ebnf,
    /// RFC 5234 and 7405.
    Abnf,
    /// pest. It needs the feature `pest`.
    Pest,
    /// ANTLR 4.
    Antlr,
    /// A parsing expression grammar with `<-`.
    Peg,
    /// LALRPOP.
    Lalrpop,
    /// A Markdown document whose code blocks hold a grammar in one of the other notations.
    Markdown,
}

impl Notation {
    /// The notation that a file's extension or the tag of a code block stands for, in lower case.
    ///
    /// `bnf` is not among them, since people also say that of ABNF.
    pub(super) fn named(word: &str) -> Option<Notation> {
        Some(match word {
            "ebnf" | "gbnf" | "ungram" | "ungrammar" => Notation::Ebnf,
            "abnf" => Notation::Abnf,
            "pest" => Notation::Pest,
            "g4" | "antlr" | "antlr4" => Notation::Antlr,
            "peg" | "leg" | "pegjs" | "peggy" => Notation::Peg,
            "lalrpop" => Notation::Lalrpop,
            "md" | "markdown" | "mdx" => Notation::Markdown,
            _ => return None,
        })
    }

    /// What messages call it.
    pub(super) fn title(self) -> &'static str {
        match self {
            Notation::Ebnf => "EBNF",
            Notation::Abnf => "ABNF",
            Notation::Pest => "pest",
            Notation::Antlr => "ANTLR",
            Notation::Peg => "PEG",
            Notation::Lalrpop => "LALRPOP",
            Notation::Markdown => "Markdown",
        }
    }

    /// How to choose it, in code and on the command line.
    pub(super) fn choice(self) -> String {
        format!("`Notation::{self:?}` or `--notation {}`", self.title().to_lowercase())
    }
}
