//! What pest's feature `grammar-extras` adds: `x+` as an operation of its own, tags, and `PUSH_LITERAL`.
//!
//! Each passes through pest's optimiser in a disguise that exists in every build, made with a name that no rule can
//! have. `x+` and a tagged `x` become `&(name ~ x)`, and `PUSH_LITERAL` a bare name. The optimiser rewrites the inside
//! of these as it does that of the real nodes, and none of its patterns matches the disguise itself. Only its last
//! pass, which restores the stack, looks into a disguise but not into the real node. [`Restores`] makes up for that.

use pest::iterators::Pairs;
use pest_meta::ast::Expr;
use pest_meta::optimizer::{OptimizedExpr, OptimizedRule};
use pest_meta::parser::Rule;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{File, span_of};
use crate::error::{Error, ErrorKind, Result};
use crate::grammar::syntax::peg::Dialect;
use crate::source::Span;

const PLUS: &str = "+";
/// The literal follows it.
const PUSH_LITERAL: char = '"';

pub(super) fn plus(item: Expr) -> Expr {
    wrap(PLUS, item)
}

/// `tag` includes its `#`.
pub(super) fn tagged(tag: &str, item: Expr) -> Expr {
    wrap(tag, item)
}

pub(super) fn push_literal(text: &str) -> Expr {
    Expr::Ident(format!("{PUSH_LITERAL}{text}"))
}

fn wrap(name: &str, item: Expr) -> Expr {
    Expr::PosPred(Expr::Seq(Expr::Ident(name.to_owned()).into(), item.into()).into())
}

/// What a disguise stands for.
pub(super) enum Extra<'a> {
    Plus(&'a OptimizedExpr),
    Tagged(&'a OptimizedExpr),
    PushLiteral(&'a str),
}

impl Extra<'_> {
    pub(super) fn of(expr: &OptimizedExpr) -> Option<Extra<'_>> {
        match expr {
            OptimizedExpr::Ident(name) => name.strip_prefix(PUSH_LITERAL).map(Extra::PushLiteral),
            OptimizedExpr::PosPred(inner) => {
                let OptimizedExpr::Seq(first, item) = &**inner else {
                    return None;
                };
                match &**first {
                    OptimizedExpr::Ident(name) if name == PLUS => Some(Extra::Plus(item)),
                    OptimizedExpr::Ident(name) if name.starts_with('#') => Some(Extra::Tagged(item)),
                    _ => None,
                }
            }
            _ => None,
        }
    }
}

/// Which of the extras a grammar uses.
#[derive(Default)]
pub(super) struct Usage {
    plus: bool,
    tags: bool,
    push_literal: Option<Span>,
}

impl Usage {
    pub(super) fn of(files: &[File]) -> Usage {
        let mut usage = Usage::default();
        let pairs = files
            .iter()
            .flat_map(|file| file.pairs.clone().flatten().map(|pair| (file.source, pair)));
        for (source, pair) in pairs {
            match pair.as_rule() {
                Rule::repeat_once_operator => usage.plus = true,
                Rule::tag_id => usage.tags = true,
                Rule::_push_literal if usage.push_literal.is_none() => {
                    usage.push_literal = Some(span_of(source, &pair));
                }
                _ => {}
            }
        }
        usage
    }

    /// The dialect that gives the verdicts.
    pub(super) fn dialect(&self, named: Option<Dialect>) -> Result<Dialect> {
        match (named, &self.push_literal) {
            (Some(Dialect::Default), Some(span)) => Err(Error::new(
                ErrorKind::Unsupported,
                "`PUSH_LITERAL` needs pest's feature `grammar-extras`",
            )
            .at(span, "")
            .help("choose the dialect with `grammar-extras`, or none")),
            (Some(dialect), _) => Ok(dialect),
            (None, None) => Ok(Dialect::Default),
            (None, Some(_)) => Ok(Dialect::Extras),
        }
    }

    /// Whether both dialects take the grammar, and may differ on it. Without the feature, pest ignores tags.
    pub(super) fn leaves_dialect_open(&self) -> bool {
        self.push_literal.is_none() && (self.plus || self.tags)
    }
}

/// The grammar as pest's validator takes it in every build, with all offsets kept.
pub(super) fn plain_text(text: &str, pairs: Pairs<'_, Rule>) -> String {
    /// Like `PUSH_LITERAL`, it cannot fail, and may read nothing.
    const PUSH: &str = r#"PUSH(" "?)"#;
    let mut plain = text.to_owned();
    let mut overwrite = |span: pest::Span, with: &str| {
        let padding = " ".repeat(span.as_str().len() - with.len());
        plain.replace_range(span.start()..span.end(), &[with, &padding].concat());
    };
    let mut previous = Rule::EOI;
    for pair in pairs.flatten() {
        match (previous, pair.as_rule()) {
            (_, Rule::_push_literal) => overwrite(pair.as_span(), PUSH),
            (_, Rule::tag_id) | (Rule::tag_id, Rule::assignment_operator) => overwrite(pair.as_span(), ""),
            // A leading `|` means nothing, and inside parentheses `pest_meta` panics on it.
            (Rule::expression, Rule::choice_operator) => overwrite(pair.as_span(), ""),
            _ => {}
        }
        previous = pair.as_rule();
    }
    plain
}

/// Tells where pest restores the stack after a failure: around what it sees to push, pop or drop. It does not see
/// into `x+` or a tagged term.
#[derive(Default)]
pub(super) struct Restores<'a> {
    /// The rules and built-ins that it sees to change the stack.
    changing: FxHashSet<&'a str>,
}

/// Stands for `PUSH(…)` among the names that an expression uses. No rule can have this name.
const ANY_PUSH: &str = "PUSH";

impl<'a> Restores<'a> {
    pub(super) fn new(rules: &'a [OptimizedRule]) -> Restores<'a> {
        let mut callers: FxHashMap<&str, Vec<&str>> = FxHashMap::default();
        for rule in rules {
            for name in visible_names(&rule.expr, Restored::Enter) {
                callers.entry(name).or_default().push(&rule.name);
            }
        }
        let mut changing = FxHashSet::default();
        let mut pending = vec![ANY_PUSH, "POP", "DROP"];
        while let Some(name) = pending.pop() {
            if changing.insert(name) {
                pending.extend(callers.remove(name).unwrap_or_default());
            }
        }
        Restores { changing }
    }

    /// For an item outside all disguises that the optimiser has marked: whether it would mark the real one.
    pub(super) fn keeps(&self, item: &OptimizedExpr) -> bool {
        visible_names(item, Restored::Skip)
            .into_iter()
            .any(|name| self.changing.contains(name))
    }
}

/// What to do with a part that is restored on its own. pest skips those of the item at hand, and sees a called rule as
/// it was before any were marked.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Restored {
    Enter,
    Skip,
}

fn visible_names(expr: &OptimizedExpr, restored: Restored) -> Vec<&str> {
    use OptimizedExpr::{Choice, Ident, NegPred, Opt, PosPred, Push, Rep, RestoreOnErr, Seq};
    let mut names = Vec::new();
    let mut pending = vec![expr];
    while let Some(expr) = pending.pop() {
        match expr {
            _ if Extra::of(expr).is_some() => {}
            Ident(name) => names.push(name.as_str()),
            Push(_) => names.push(ANY_PUSH),
            Seq(left, right) | Choice(left, right) => pending.extend([&**left, &**right]),
            PosPred(item) | NegPred(item) | Opt(item) | Rep(item) => pending.push(item),
            RestoreOnErr(item) if restored == Restored::Enter => pending.push(item),
            _ => {}
        }
    }
    names
}
