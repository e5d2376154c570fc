//! The errors for steering that cannot be met. Each names its rule and points at it.

use super::directive::{Fault, Method};
use super::mend::Setback;
use crate::error::{Error, ErrorKind};
use crate::grammar::syntax::{NameId, Syntax};
use crate::grammar::{CompiledGrammar, clip};

/// How much of a text a message quotes.
const QUOTED_CHARACTERS: usize = 60;

pub(super) const NEEDS_REGULAR_RULE: &str =
    "the parts of a token or of skipped text can be steered only where it does not nest; steer it as a whole";

pub(super) fn narrowed_to_nothing(syntax: &Syntax, rule: NameId) -> Error {
    let rule = syntax.rule(rule);
    let message = format!(
        "`narrow` leaves `{}` no text: it derives none that every `narrow` on it allows",
        rule.name
    );
    Error::new(ErrorKind::Empty, message)
        .at(&rule.span, "")
        .help("narrow it to texts that it has, or give it others with `define`, which changes the labels")
}

pub(super) fn cannot_avoid(grammar: &CompiledGrammar, rules: &[NameId]) -> Error {
    let names: Vec<&str> = rules.iter().map(|&rule| &*grammar.syntax.rule(rule).name).collect();
    let message = format!(
        "`avoid` cannot be met: every string of `{}` uses `{}`",
        grammar.name(),
        names.join("` or `")
    );
    let first = rules.first().copied().unwrap_or(grammar.start);
    Error::new(ErrorKind::Empty, message)
        .at(&grammar.syntax.rule(first).span, "")
        .help("`narrow` it to a harmless text instead")
}

pub(super) fn no_sentence(grammar: &CompiledGrammar, directives: &str) -> Error {
    let message = format!("found no string of `{}` that meets {directives}", grammar.name());
    Error::new(ErrorKind::GaveUp, message)
        .at(&grammar.syntax.rule(grammar.start).span, "")
        .help("look for a text that the grammar reads as another rule, or for steering that excludes other steering")
}

/// `token` is what the rule is a part of, unless that is skipped text.
pub(super) fn has_no_tree(syntax: &Syntax, method: Method, rule: NameId, token: Option<NameId>) -> Error {
    let rule = syntax.rule(rule);
    let (place, help) = match token.map(|token| &syntax.rule(token).name) {
        Some(token) => (
            format!("inside the token `{token}`"),
            format!("use `{method}` on `{token}`, or `narrow` on `{}`", rule.name),
        ),
        None => (
            "in text that the parser does not see".to_owned(),
            "use `narrow` or `avoid`".to_owned(),
        ),
    };
    let message = format!("`{method}` needs a tree, but `{}` is {place}", rule.name);
    Error::new(ErrorKind::Unsupported, message)
        .at(&rule.span, "")
        .help(help)
}

pub(super) fn needs_regular_bound(syntax: &Syntax, rule: NameId) -> Error {
    let rule = syntax.rule(rule);
    let message = format!(
        "`{}` is part of a token or of skipped text, so it can be narrowed only to a language with a DFA",
        rule.name
    );
    Error::new(ErrorKind::Unsupported, message)
        .at(&rule.span, "")
        .help("narrow it to a regex")
}

/// For a search that found no text, and was last held up by `setback`.
pub(super) fn gave_up(syntax: &Syntax, setback: &Setback) -> Error {
    let quoted = |text: &str| format!("{:?}", clip(text, QUOTED_CHARACTERS));
    let name = |rule: &NameId| &syntax.rule(*rule).name;
    let (kind, message, help) = match setback {
        Setback::Underivable { rule, from, to } => (
            ErrorKind::Unsupported,
            format!(
                "`rewrite` turns {} into {}, which `{}` does not derive",
                quoted(from),
                quoted(to),
                name(rule)
            ),
            "return the whole text of the rule, and not only the part that changes",
        ),
        Setback::Unstable { rule, from, to } => (
            ErrorKind::Unsupported,
            format!(
                "`rewrite` on `{}` never comes to rest: it turns its own result {} into {}",
                name(rule),
                quoted(from),
                quoted(to)
            ),
            "return a text that is right already unchanged, since that is how shrink steps and suites are checked",
        ),
        Setback::Unmet(fault) => (
            ErrorKind::GaveUp,
            format!("found no text that meets {}", fault.describe(syntax)),
            help_for(*fault),
        ),
    };
    Error::new(kind, message)
        .at(&syntax.rule(setback.rule()).span, "")
        .help(help)
}

fn help_for(fault: Fault) -> &'static str {
    match fault.method {
        Method::Require => {
            "the condition must hold for one random text in a few thousand; use `narrow` or `rewrite` to get near"
        }
        Method::MaxDepth => "raise the depth",
        _ => "look for other steering, on this rule or one below it, that excludes this",
    }
}
