//! Knows the notations that cannot be read, so that an error can name them.

use std::sync::Arc;

use super::Outline;
use crate::error::{Error, ErrorKind};
use crate::source::Source;

/// A notation for which there is no reader.
pub(in crate::notation) struct Foreign {
    name: &'static str,
    extensions: &'static [&'static str],
    /// What lines start with in this notation, and in none that can be read.
    marks: &'static [&'static str],
    remedy: &'static str,
}

const AS_EBNF: &str =
    "copy the rules to an EBNF file, without code and declarations, and name the tokens with `%token`";
const AS_PEG: &str = "copy the rules to a `.peg` file without their code, with `<-` after each name and `/` between \
                      alternatives";

/// Where two share a mark, the one that has marks of its own too comes first.
const KNOWN: [Foreign; 14] = [
    Foreign {
        name: "tree-sitter",
        extensions: &["js"],
        marks: &["module.exports = grammar(", "export default grammar("],
        remedy: "write its rules as EBNF, in which `seq` is a sequence, `choice` is `|` and `extras` is `%skip`",
    },
    Foreign {
        name: "Lark",
        extensions: &["lark"],
        marks: &["%import ", "%ignore ", "%declare ", "?start:"],
        remedy: "copy the rules to an EBNF file without aliases and the marks before names; write `%skip` for \
                 `%ignore`, and list the names in capitals after `%token`",
    },
    Foreign {
        name: "Lemon",
        extensions: &["lemon"],
        marks: &["%token_type", "%extra_argument", "%syntax_error"],
        remedy: AS_EBNF,
    },
    Foreign {
        name: "lex or flex",
        extensions: &["l", "ll", "lex", "flex"],
        marks: &["%option "],
        remedy: "give its patterns to `Lexer::builder`",
    },
    Foreign {
        name: "yacc or Bison",
        extensions: &["y", "yy", "ypp", "mly", "jison"],
        marks: &["%%", "%union", "%left ", "%right ", "%nonassoc "],
        remedy: "copy the rules between the `%%` lines to an EBNF file, without actions and `%prec`, and supply the \
                 tokens with `define` or `with_lexer`",
    },
    Foreign {
        name: "nearley",
        extensions: &["ne"],
        marks: &["@{%", "@builtin ", "@lexer ", "@preprocessor "],
        remedy: AS_EBNF,
    },
    Foreign {
        name: "JavaCC",
        extensions: &["jj", "jjt"],
        marks: &["PARSER_BEGIN"],
        remedy: AS_EBNF,
    },
    Foreign {
        name: "Lezer",
        extensions: &[],
        marks: &["@top ", "@tokens {"],
        remedy: AS_EBNF,
    },
    Foreign {
        name: "Xtext or Langium",
        extensions: &["xtext", "langium"],
        marks: &["hidden terminal ", "terminal fragment "],
        remedy: AS_EBNF,
    },
    Foreign {
        name: "Coco/R",
        extensions: &["atg"],
        marks: &["PRODUCTIONS"],
        remedy: AS_EBNF,
    },
    Foreign {
        name: "TatSu",
        extensions: &["tatsu"],
        marks: &["@@grammar", "@@whitespace"],
        remedy: AS_PEG,
    },
    Foreign {
        name: "pegen",
        extensions: &["gram"],
        marks: &["@trailer ", "@subheader "],
        remedy: AS_PEG,
    },
    Foreign {
        name: "rust-peg",
        extensions: &[],
        marks: &["peg::parser!", "pub rule "],
        remedy: AS_PEG,
    },
    Foreign {
        name: "Ohm",
        extensions: &["ohm"],
        marks: &[],
        remedy: AS_PEG,
    },
];

impl Foreign {
    /// The notation whose mark starts a line.
    pub(in crate::notation) fn marked_in(outline: &Outline) -> Option<&'static Foreign> {
        let has_mark = |mark: &&str| outline.code().lines().any(|line| line.trim_start().starts_with(mark));
        KNOWN.iter().find(|foreign| foreign.marks.iter().any(has_mark))
    }

    pub(in crate::notation) fn with_extension(extension: &str) -> Option<&'static Foreign> {
        KNOWN.iter().find(|foreign| foreign.extensions.contains(&extension))
    }

    /// Whether its choices are ordered, so that its rules mean something else as EBNF or ABNF.
    pub(in crate::notation) fn is_ordered(&self) -> bool {
        self.remedy == AS_PEG
    }

    /// The error points at the first mark, or else at the start of the text.
    pub(in crate::notation) fn error(&self, source: &Arc<Source>) -> Error {
        let place_of = |mark: &&str| source.text.find(mark).map(|at| at..at + mark.trim_end().len());
        let place = self.marks.iter().filter_map(place_of).min_by_key(|place| place.start);
        let message = format!("this looks like a grammar for {}, which cannot be read", self.name);
        Error::new(ErrorKind::Unsupported, message)
            .at(&source.span(place.unwrap_or_default()), "")
            .help(self.remedy)
    }
}
