//! Reads the rules of a logos enum from Rust source, as logos 0.16 does.
//!
//! `search` finds the enum among the file's `tokens`, and `attributes` reads what it declares. `pattern` compiles each
//! definition and gives its priority, with `assertions` for those that look ahead. `callback` tells which callbacks
//! only skip, and `ties` finds the rules that logos would refuse to choose between.

mod assertions;
mod attributes;
mod callback;
mod pattern;
mod search;
mod ties;
mod tokens;

use std::sync::Arc;

use self::assertions::Piece;
use self::attributes::{Declaration, Definition, Form};
use self::callback::{Callback, Skips};
use self::pattern::Compiler;
use crate::automaton::CharAutomaton;
use crate::error::{Error, ErrorKind, Result};
use crate::lexer::Polarity;
use crate::limits::{Limit, Limits};
use crate::request::Units;
use crate::source::{Source, Span};
use crate::warning::{Warning, WarningKind};

/// A rule for a token list. A pattern with an assertion may give several, which share their origin.
pub(crate) struct LogosRule {
    /// The name that `without` knows it by. A plain `skip` has none.
    pub(crate) kind: Option<String>,
    pub(crate) is_skipped: bool,
    pub(crate) texts: Arc<CharAutomaton>,
    /// The pattern that those texts are a piece of.
    pub(crate) regex: Span,
    pub(crate) look_ahead: Option<(Polarity, String)>,
    pub(crate) priority: i32,
    pub(crate) origin: Span,
    pub(crate) warnings: Vec<Warning>,
}

/// One `token`, `regex` or `skip`, compiled.
struct Leaf {
    /// The variant, or `skip 1` for the first `skip`.
    name: String,
    form: Form,
    is_skipped: bool,
    pieces: Vec<Piece>,
    regex: Span,
    priority: u64,
    origin: Span,
    warnings: Vec<Warning>,
}

impl Leaf {
    /// Says that labels may be wrong, and how to put other rules in the place of this one.
    fn doubt(&self, message: String, span: &Span, label: &str) -> Warning {
        let name = &self.name;
        let remedy = format!(
            "to describe it yourself, call `.without(&{name:?}.to_owned())` before `build`, and add rules in its place"
        );
        Warning::new(WarningKind::UncertainLabels, message)
            .at(span, label)
            .help(remedy)
    }
}

/// The rules of the enum `name`, in the order in which logos numbers them.
pub(crate) fn read(source: &Arc<Source>, name: &str, units: Units, limits: &Limits) -> Result<Vec<LogosRule>> {
    limits.check(Limit::DescriptionSize, source.text.len())?;
    // Priorities are computed by recursion. A thread of its own also frees the copy of the source that the
    // tokenizer keeps for each thread.
    limits.with_stack(source.text.len(), || {
        let file = search::File::new(source, limits)?;
        let declaration = Declaration::read(file.find(name)?)?;
        if let (Units::Chars, Some(span)) = (units, &declaration.over_bytes) {
            return Err(not_utf8(format!("`{name}` lexes bytes, and not text"), span));
        }
        let skips = Skips::new(&file, &declaration);
        let mut leaves = compile(&declaration, &skips, units, limits)?;
        ties::warn(&mut leaves, units, limits);
        Ok(into_rules(leaves))
    })
}

fn not_utf8(message: String, span: &Span) -> Error {
    Error::new(ErrorKind::Unsupported, message)
        .at(span, "")
        .help("read the enum with `bytes::Lexer::logos`")
}

fn compile(declaration: &Declaration, skips: &Skips, units: Units, limits: &Limits) -> Result<Vec<Leaf>> {
    let mut compiler = Compiler::new(units, limits);
    for (name, literal) in &declaration.subpatterns {
        compiler.define(name, literal)?;
    }
    let mut leaves = Vec::new();
    for definition in &declaration.definitions {
        let compiled = compiler.compile(definition)?;
        let mut leaf = Leaf {
            name: definition.name.clone(),
            form: definition.form,
            is_skipped: definition.form == Form::Skip,
            pieces: compiled.pieces,
            regex: compiled.regex,
            priority: definition.priority.unwrap_or(compiled.priority),
            origin: definition.literal.span.clone(),
            warnings: compiled.warnings,
        };
        apply_callback(&mut leaf, definition, skips);
        if let Some(condition) = &definition.condition {
            let message = format!("a rule of `{}` is compiled only under a condition", leaf.name);
            let warning = leaf.doubt(message, condition, "this is taken to hold");
            leaf.warnings.push(warning);
        }
        leaves.push(leaf);
    }
    if let (Some(span), Some(first)) = (&declaration.error_variant, leaves.first_mut()) {
        let message = "this enum is for logos 0.12 or older, whose priorities differ";
        let warning = Warning::new(WarningKind::UncertainLabels, message)
            .at(span, "logos 0.13 dropped this attribute")
            .help("give a `priority` to the patterns that overlap, and turn this variant into an `Err` in the test");
        first.warnings.push(warning);
    }
    Ok(leaves)
}

fn apply_callback(leaf: &mut Leaf, definition: &Definition, skips: &Skips) {
    let Some(tokens) = &definition.callback else {
        return;
    };
    let callback = skips.classify(tokens, definition);
    leaf.is_skipped |= callback != Callback::Unknown;
    if callback == Callback::OnlySkips {
        return;
    }
    let message = format!("`{}` has a callback, which may take more text or refuse", leaf.name);
    let label = if leaf.is_skipped {
        "this is taken to skip just the match"
    } else {
        "this is taken to accept just the match"
    };
    let warning = leaf.doubt(message, &tokens::span_of(tokens), label);
    leaf.warnings.push(warning);
}

fn into_rules(leaves: Vec<Leaf>) -> Vec<LogosRule> {
    let mut priorities: Vec<u64> = leaves.iter().map(|leaf| leaf.priority).collect();
    priorities.sort_unstable();
    priorities.dedup();

    let mut rules = Vec::new();
    for mut leaf in leaves {
        let is_named = leaf.form != Form::Skip || !leaf.warnings.is_empty();
        for piece in leaf.pieces {
            rules.push(LogosRule {
                kind: is_named.then(|| leaf.name.clone()),
                is_skipped: leaf.is_skipped,
                texts: piece.texts,
                regex: leaf.regex.clone(),
                look_ahead: piece.look_ahead,
                priority: narrow(leaf.priority, &priorities),
                origin: leaf.origin.clone(),
                warnings: std::mem::take(&mut leaf.warnings),
            });
        }
    }
    rules
}

/// A priority in the builder's type. Those that are too large keep their order among `all`, which are sorted.
fn narrow(priority: u64, all: &[u64]) -> i32 {
    let higher = all.len() - all.partition_point(|&other| other <= priority);
    let ceiling = i32::MAX - higher as i32;
    i32::try_from(priority).map_or(ceiling, |priority| priority.min(ceiling))
}

#[cfg(test)]
mod tests {
    use super::narrow;

    #[test]
    fn narrowing_keeps_small_priorities_and_the_order_of_large_ones() {
        let all = [0, 7, i32::MAX as u64, 1 << 40, u64::MAX];
        let narrowed = all.map(|priority| narrow(priority, &all));
        assert_eq!(narrowed, [0, 7, i32::MAX - 2, i32::MAX - 1, i32::MAX]);
    }
}
