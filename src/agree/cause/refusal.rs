//! Why a parser refuses a text that it must accept.

use rustc_hash::FxHashSet;

use super::message::{masked, stable_part};
use super::{Cause, quoted, use_at};
use crate::engine::{RuleUse, Structure};
use crate::request::Units;
use crate::util::{Edit, SharedSort};

/// Only so many of the texts that the parser accepts are parsed, the nearest first.
const COMPARED: usize = 40;

/// A shorter part of a message would excuse too much.
const SHORTEST_EXCUSE: usize = 4;

/// The cause of a shrunk text, found by comparing it with `passing` ones, which the parser accepts.
pub(crate) fn of_refusal(structure: Structure, units: Units, text: &str, message: &str, passing: &[String]) -> Cause {
    let text: Vec<char> = text.chars().collect();
    let outline = structure.outline(&text);
    let culprit = culprit(structure, &outline, &text, passing);
    let part = culprit.map_or(&text[..], |used| &text[used.span.clone()]);
    let mut cause = Cause::in_rule(
        structure,
        format!("refuses {}", quoted(part)),
        culprit.map(|used| used.rule),
    );

    let message = masked(message);
    if !message.is_empty() {
        cause.words += &format!(", saying \"{message}\"");
    }
    let part = String::from_iter(part);
    let literal = match units {
        Units::Chars => format!("{part:?}"),
        Units::Bytes => crate::engine::octets::literal(&crate::engine::octets::narrow(&part)),
    };
    let rule = structure
        .syntax()
        .zip(culprit)
        .map(|(syntax, used)| &syntax.rule(used.rule).name);
    cause.excuse = Some(match (stable_part(&message), rule) {
        (stable, _) if stable.len() >= SHORTEST_EXCUSE => format!(".known_refusal({stable:?})"),
        (_, Some(rule)) => format!(".ignore_rule({rule:?}, |text| text == {literal}), or a wider condition"),
        (_, None) => format!(".ignore(|text| text == {literal}), or a wider condition"),
    });
    cause
}

/// The outermost rule that no passing text has, or else the rule at the place where the nearest one differs.
fn culprit<'a>(structure: Structure, outline: &'a [RuleUse], text: &[char], passing: &[String]) -> Option<&'a RuleUse> {
    let syntax = structure.syntax()?;
    let mut passing: Vec<Vec<char>> = passing.iter().map(|other| other.chars().collect()).collect();
    passing.order_by_key(|other| Edit::between(text, other).size());
    passing.truncate(COMPARED);
    let passed: FxHashSet<_> = passing
        .iter()
        .flat_map(|other| structure.outline(other))
        .map(|used| used.rule)
        .collect();
    let is_new = |used: &&RuleUse| !used.span.is_empty() && syntax.rule(used.rule).own && !passed.contains(&used.rule);
    if let Some(new) = outline.iter().find(is_new) {
        return Some(new);
    }
    let differs_at = passing
        .first()
        .map(|nearest| Edit::between(text, nearest).removed.start);
    let last = text.len().saturating_sub(1);
    differs_at
        .and_then(|position| use_at(structure, outline, text, position.min(last)))
        .or(outline.first())
}
