//! Compiles a grammar's own tokens as a lexer that stands alone, with no start rule to say what is needed.

use super::tokens;
use crate::error::{Error, ErrorKind, Result};
use crate::grammar::syntax::Syntax;
use crate::lexer::Compilation;
use crate::limits::Limits;
use crate::warning::{Warning, WarningKind};

pub(crate) struct OwnLexer {
    pub(crate) compilation: Compilation,
    /// By token, its name, or the literal or the pattern as it is written.
    pub(crate) kinds: Vec<String>,
    pub(crate) warnings: Vec<Warning>,
}

pub(crate) fn own_lexer(syntax: &Syntax, limits: &Limits) -> Result<OwnLexer> {
    let refuse = |message: &str, help: &str| Err(Error::new(ErrorKind::Unsupported, message).help(help));
    if syntax.shared_lexer.is_some() {
        return refuse(
            "the grammar has no lexer of its own, since `with_lexer` has replaced it",
            "call `lexer` first, or use the lexer that was given",
        );
    }
    let mut own = match &syntax.lexer_rules {
        Some(lexer_rules) => limits.with_stack(syntax.depth(), || lexer_rules.own_lexer(syntax, limits))?,
        None if syntax.skips.is_some() => limits.with_stack(syntax.depth(), || tokens::own_lexer(syntax, limits))?,
        None => {
            return refuse(
                "the grammar has no lexer: its rules read characters",
                "give an EBNF or ABNF grammar one with `skip` or `tokens`, or make one with `Lexer::builder`",
            );
        }
    };
    let of_code = syntax.warnings.iter();
    let uncertain = of_code.filter(|warning| warning.kind() == WarningKind::UncertainLabels);
    own.warnings.splice(0..0, uncertain.cloned());
    let assumptions = syntax.lalrpop.as_ref().and_then(|file| file.lexer.assumptions(syntax));
    own.warnings.splice(0..0, assumptions);
    Ok(own)
}
