//! The little that is told from the code in a grammar, which is never run.

use crate::source::Span;
use crate::warning::{Warning, WarningKind};

/// What the actions of Go and JavaScript parsers refuse a text with.
const SIGNS_OF_FAILURE: [&str; 7] = [
    "errors.New(",
    "Errorf(",
    ", err\n",
    "panic(",
    "throw ",
    "error(",
    "expected(",
];

/// Only the first such block of a grammar gets a warning.
pub(super) fn warn_if_it_may_refuse(code: &Span, warnings: &mut Vec<Warning>) {
    let text = code.text();
    let message = if text[1..].split_whitespace().next() == Some("precedence") {
        "`precedence` is not applied, so the parser may refuse an operator that it does not list"
    } else if SIGNS_OF_FAILURE.iter().any(|sign| text.contains(sign)) {
        "code is not run, and this block may refuse a string that is labelled accepted"
    } else {
        return;
    };
    if warnings.iter().all(|known| known.message() != message) {
        warnings.push(Warning::new(WarningKind::UncertainLabels, message).at(code, ""));
    }
}

/// The value of a predicate's block, if it returns a constant at once. pigeon's grammars report their errors so.
pub(super) fn constant_value(code: &str) -> Option<bool> {
    let inside = code.strip_prefix('{')?.trim_start();
    let returned = inside.strip_prefix("return ")?.split([',', ';', '}']).next()?;
    returned.trim().parse().ok()
}
