//! The warnings that the real parser may give other verdicts than the rules do. Each cause gets one, however often the
//! grammar has it.

use std::collections::BTreeMap;

use super::attributes::FeatureTest;
use crate::source::Span;
use crate::warning::{Warning, WarningKind};

/// The most excerpts in one warning. Every command prints it, so it must stay short.
const EXCERPTS: usize = 3;

fn doubt(cause: &str, places: &[&Span]) -> Option<Warning> {
    let count = match places.len() {
        0 => return None,
        1..=EXCERPTS => String::new(),
        count => format!(", in {count} places"),
    };
    let message = format!("labels may be wrong: {cause}{count}");
    let mut warning = Warning::new(WarningKind::UncertainLabels, message);
    for place in places.iter().take(EXCERPTS) {
        warning = warning.at(place, "");
    }
    Some(warning)
}

pub(super) fn of_features(tested: &[FeatureTest]) -> Option<Warning> {
    let first = &tested.first()?.name;
    let names: Vec<&str> = tested.iter().map(|test| test.name.as_str()).collect();
    let places: Vec<&Span> = tested.iter().take(EXCERPTS).map(|test| &test.span).collect();
    let cause = format!("these features are taken to be off: `{}`", names.join("`, `"));
    let library = format!("say which are on, as in `grammar.features(&[{first:?}])`, or `features(&[])` for none");
    let command_line = format!("on the command line that is `--features '{first}'`, or `--features ''`");
    Some(doubt(&cause, &places)?.help(library).help(command_line))
}

pub(super) fn of_fallible_actions(arrows: &BTreeMap<usize, Span>) -> Option<Warning> {
    let cause = "a fallible action may refuse what the rules derive";
    let help = "actions are not run; excuse their errors with `known_refusal`, or `narrow` the rules to what they take";
    Some(doubt(cause, &Vec::from_iter(arrows.values()))?.help(help))
}

pub(super) fn of_recovery(marks: &BTreeMap<usize, Span>) -> Option<Warning> {
    let cause = "the parser may recover from an error with `!`, and return `Ok` for a rejected string";
    let help = "in your test, count a parse that has recovered from an error as a refusal";
    Some(doubt(cause, &Vec::from_iter(marks.values()))?.help(help))
}
