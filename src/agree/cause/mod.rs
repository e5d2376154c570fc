//! What the failures of one group share.

mod acceptance;
mod core;
mod message;
mod refusal;

pub(super) use acceptance::{guess_acceptance, is_after_the_end, is_any_rest, of_acceptance};
pub(super) use core::core_of;
pub(super) use message::masked;
pub(super) use refusal::of_refusal;

use crate::engine::{RuleUse, Structure};
use crate::grammar::syntax::NameId;

#[derive(Clone)]
pub(super) struct Cause {
    /// What the code under test does, such as "accepts `,` before `]` in `array`". Equal words mean one cause.
    pub(super) words: String,
    /// The rule at fault with its place in the grammar.
    pub(super) rule: Option<String>,
    /// The option to paste if the difference is intended.
    pub(super) excuse: Option<String>,
}

impl Cause {
    /// A cause that is never intended, such as a panic.
    pub(super) fn inexcusable(words: &str) -> Cause {
        Cause {
            words: words.to_owned(),
            rule: None,
            excuse: None,
        }
    }

    /// A cause that `known_cause` excuses.
    pub(super) fn new(words: String) -> Cause {
        Cause {
            excuse: Some(format!(".known_cause({words:?})")),
            words,
            rule: None,
        }
    }

    fn in_rule(structure: Structure, words: String, rule: Option<NameId>) -> Cause {
        let Some((syntax, rule)) = structure.syntax().zip(rule) else {
            return Cause::new(words);
        };
        let rule = syntax.rule(rule);
        let place = format!("`{}` at {}:{}", rule.name, rule.span.source.name, rule.span.position());
        Cause {
            rule: Some(place),
            ..Cause::new(format!("{words} in `{}`", rule.name))
        }
    }
}

/// The innermost use of a rule that holds the character at `position` and says something about it. A rule for one
/// mark, or for one class of characters, is passed over for the rule that uses it.
fn use_at<'a>(structure: Structure, outline: &'a [RuleUse], text: &[char], position: usize) -> Option<&'a RuleUse> {
    let syntax = structure.syntax()?;
    let says_little = |used: &RuleUse| {
        let rule = syntax.rule(used.rule);
        let mut visible = text[used.span.clone()].iter().filter(|c| !c.is_whitespace());
        let is_one_mark = visible.next().is_some_and(char::is_ascii_punctuation) && visible.next().is_none();
        let is_class = rule
            .alternatives
            .iter()
            .all(|alternative| syntax.one_character(alternative.body).is_some());
        !rule.own || is_one_mark || is_class
    };
    let mut used = outline.iter().rfind(|used| used.span.contains(&position))?;
    while let Some(parent) = used.parent.filter(|_| says_little(used)) {
        used = &outline[parent];
    }
    Some(used)
}

/// Characters in back quotes, with escapes for those that cannot be seen.
fn quoted(text: &[char]) -> String {
    let shown = text.iter().map(|&c| {
        if c.is_ascii_graphic() {
            c.to_string()
        } else {
            c.escape_debug().to_string()
        }
    });
    format!("`{}`", String::from_iter(shown))
}
