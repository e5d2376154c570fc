//! What a syntax keeps of a LALRPOP file beside its rules.

use std::sync::Arc;

use super::{NameId, Syntax};
use crate::source::{Source, Span};
use crate::warning::{Warning, WarningKind};

#[derive(Debug)]
pub(crate) struct Lalrpop {
    /// To read again with other features.
    pub(crate) source: Arc<Source>,
    /// The features that its `#[cfg]` attributes test.
    pub(crate) features: Vec<String>,
    pub(crate) lexer: Lexer,
    /// Why the parser may give other verdicts. Unlike the syntax's own warnings, these hold with any lexer.
    pub(crate) doubts: Vec<Warning>,
}

#[derive(Debug)]
pub(crate) struct Lexer {
    pub(crate) tokens: Vec<Token>,
    /// The rule for skipped text, if the grammar does not say what that is.
    pub(crate) white_space: Option<NameId>,
    /// The `enum` of the tokens, if the lexer is outside the grammar.
    pub(crate) external: Option<Span>,
}

#[derive(Debug)]
pub(crate) struct Token {
    pub(crate) rule: NameId,
    /// What a shared lexer may call it, best first.
    pub(crate) kinds: Vec<String>,
    /// Its one text. For an external token that is an assumption.
    pub(crate) spelling: Option<String>,
}

impl Lalrpop {
    pub(crate) fn warnings(&self, syntax: &Syntax) -> Vec<Warning> {
        let mut warnings = self.doubts.clone();
        warnings.extend(self.lexer.assumptions(syntax));
        warnings
    }
}

impl Lexer {
    /// The warning that lists what is assumed of an external lexer, and has not been supplied since.
    pub(crate) fn assumptions(&self, syntax: &Syntax) -> Option<Warning> {
        let block = self.external.as_ref().filter(|_| syntax.shared_lexer.is_none())?;
        let is_assumed = |rule: NameId| !syntax.supplied.has_rule(rule);
        let spelt = self.tokens.iter().filter(|token| token.spelling.is_some());
        let rules = spelt.map(|token| token.rule).filter(|&rule| is_assumed(rule));
        let names: Vec<&str> = rules.map(|rule| syntax.rule(rule).name.as_str()).collect();
        let white_space = self.white_space.filter(|&rule| is_assumed(rule));

        let mut assumed = Vec::new();
        let mut helps = vec!["give the lexer's rules with `with_lexer`".to_owned()];
        if let Some(first) = names.first() {
            assumed.push(format!("to spell these tokens as they are named: {}", names.join(" ")));
            helps.push(format!(
                "or give a token other texts, as in `grammar.define({first:?}, Language::regex(\"...\")?)`"
            ));
        }
        if let Some(rule) = white_space {
            assumed.insert(0, "to skip spaces, tabs and line ends".to_owned());
            let name = &syntax.rule(rule).name;
            helps.push(format!(
                "or say what is skipped with `grammar.define({name:?}, Language::regex(\"...\")?)`"
            ));
        }
        if assumed.is_empty() {
            return None;
        }
        helps.push("on the command line, `define` is `--define NAME=PATTERN`".to_owned());
        let message = format!(
            "labels may be wrong: the external lexer is taken {}",
            assumed.join(", and ")
        );
        let warning = Warning::new(WarningKind::UncertainLabels, message).at(block, "");
        Some(helps.into_iter().fold(warning, Warning::help))
    }

    /// The remedy for a token of the built-in lexer that loses all its texts to `winner`.
    pub(crate) fn help_against(&self, winner: NameId) -> &'static str {
        if self.white_space == Some(winner) {
            r#"say what is skipped, which replaces the default: `match { r" +" => { }, _ }`"#
        } else {
            "put it in an earlier part of the `match` than the other"
        }
    }
}
