//! Small random grammars for unit tests, each with its short sentences as found by brute force.
//!
//! The sentences come from the syntax alone, so they do not depend on lowering or on any recogniser.

use std::collections::BTreeSet;
use std::fmt;

use super::CompiledGrammar;
use super::syntax::{Expr, ExprId, NameId, Syntax};
use crate::automaton::{CharSet, Symbol};
use crate::limits::Limits;
use crate::sample::Rng;
use crate::source::{Source, Span};

/// Sentences are listed up to this length.
pub(super) const LONGEST: usize = 4;
const LETTERS: [char; 3] = ['a', 'b', 'c'];
const RULES: [&str; 3] = ["s", "t", "u"];
/// How many grammars are drawn for one test. Those that derive nothing are left out.
const GRAMMARS: usize = 200;
const NESTING: usize = 2;

type Texts = BTreeSet<String>;

pub(super) struct Example {
    pub(super) grammar: CompiledGrammar,
    /// All accepted texts of up to [`LONGEST`] letters.
    pub(super) sentences: Texts,
}

impl Example {
    /// A text of letters as terminals.
    pub(super) fn word(&self, text: &str) -> Vec<Symbol> {
        let input = self.grammar.terminals.read(text);
        assert_eq!(input.broken_at, None);
        input.word
    }
}

impl fmt::Display for Example {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let syntax = &self.grammar.syntax;
        for rule in &syntax.rules {
            let bodies: Vec<ExprId> = rule.parts().collect();
            write!(f, "\n{} = {}", rule.name, show_all(syntax, &bodies, " | "))?;
        }
        Ok(())
    }
}

fn show_all(syntax: &Syntax, items: &[ExprId], separator: &str) -> String {
    let show = |&item: &ExprId| match &syntax.node(item).expr {
        Expr::Literal { text, .. } => format!("{text:?}"),
        Expr::Name(name) => syntax.rule(*name).name.clone(),
        Expr::Sequence(items) => show_all(syntax, items, " "),
        Expr::Choice(items) => show_all(syntax, items, " | "),
        Expr::Repeat { item, min, max } => format!("{}{{{min},{max:?}}}", show_all(syntax, &[*item], "")),
        other => format!("{other:?}"),
    };
    let shown: Vec<String> = items.iter().map(show).collect();
    format!("({})", shown.join(separator))
}

/// All texts of up to `longest` letters.
pub(super) fn short_texts(longest: usize) -> Vec<String> {
    let mut texts = vec![String::new()];
    let mut next = 0;
    while texts[next].len() < longest {
        for letter in LETTERS {
            texts.push(format!("{}{letter}", texts[next]));
        }
        next += 1;
    }
    texts
}

/// Grammars with empty rules, ambiguity, and recursion on the left, on the right and in the middle.
pub(super) fn random_grammars(seed: u64) -> impl Iterator<Item = Example> {
    let mut rng = Rng::seeded(seed);
    let universe = CharSet::range(LETTERS[0], LETTERS[LETTERS.len() - 1]);
    let span = Source::new("random", "").span(0..0);
    let mut examples = Vec::new();
    for _ in 0..GRAMMARS {
        let mut syntax = Syntax::default();
        let start = syntax.name(RULES[0], &span);
        for rule in RULES {
            let body = if rng.percent(30) {
                random_bracket(&mut rng, &mut syntax, &span)
            } else {
                random_expr(&mut rng, &mut syntax, &span, NESTING)
            };
            syntax.define(rule, &span, None, body);
        }
        let sentences = sentences(&syntax, start);
        match CompiledGrammar::new(&syntax, start, &universe, Limits::new()) {
            Ok(grammar) => examples.push(Example { grammar, sentences }),
            Err(error) => assert!(sentences.is_empty(), "{error}"),
        }
    }
    assert!(examples.len() > GRAMMARS / 2);
    examples.into_iter()
}

/// A rule between a letter and a leaf, or else a leaf. Without these, hardly any grammar both nests and is LL(1).
fn random_bracket(rng: &mut Rng, syntax: &mut Syntax, span: &Span) -> ExprId {
    let opening = syntax.add(random_letter(rng), span.clone());
    let name = random_name(rng, syntax, span);
    let inner = syntax.add(name, span.clone());
    let closing = random_expr(rng, syntax, span, 0);
    let nested = syntax.add(Expr::Sequence(vec![opening, inner, closing]), span.clone());
    let innermost = random_expr(rng, syntax, span, 0);
    syntax.add(Expr::Choice(vec![nested, innermost]), span.clone())
}

fn random_letter(rng: &mut Rng) -> Expr {
    Expr::Literal {
        text: rng.pick(&LETTERS).to_string(),
        any_case: false,
    }
}

fn random_name(rng: &mut Rng, syntax: &mut Syntax, span: &Span) -> Expr {
    Expr::Name(syntax.name(RULES[rng.below(RULES.len())], span))
}

fn random_expr(rng: &mut Rng, syntax: &mut Syntax, span: &Span, nesting: usize) -> ExprId {
    let is_leaf = nesting == 0 || (nesting < NESTING && rng.percent(40));
    let expr = if is_leaf {
        match rng.below(10) {
            0 => Expr::EMPTY,
            1..=3 => random_name(rng, syntax, span),
            _ => random_letter(rng),
        }
    } else if rng.percent(20) {
        let item = random_expr(rng, syntax, span, nesting - 1);
        let &(min, max) = rng.pick(&[(0, None), (1, None), (0, Some(1)), (1, Some(2))]);
        Expr::Repeat { item, min, max }
    } else {
        let count = rng.between(2, 3);
        let items = (0..count)
            .map(|_| random_expr(rng, syntax, span, nesting - 1))
            .collect();
        if rng.percent(50) {
            Expr::Sequence(items)
        } else {
            Expr::Choice(items)
        }
    };
    syntax.add(expr, span.clone())
}

/// The least fixed point of the rules, over texts of up to [`LONGEST`] letters.
fn sentences(syntax: &Syntax, start: NameId) -> Texts {
    let mut by_rule = vec![Texts::new(); syntax.rules.len()];
    loop {
        let mut grown = vec![Texts::new(); syntax.rules.len()];
        for name in syntax.names() {
            for body in syntax.rule(name).parts() {
                grown[name.index()].extend(texts_of(syntax, body, &by_rule));
            }
        }
        if grown == by_rule {
            return grown.swap_remove(start.index());
        }
        by_rule = grown;
    }
}

fn texts_of(syntax: &Syntax, id: ExprId, by_rule: &[Texts]) -> Texts {
    match &syntax.node(id).expr {
        Expr::Literal { text, .. } => Texts::from([text.clone()]),
        Expr::Name(name) => by_rule[name.index()].clone(),
        Expr::Choice(items) => items.iter().flat_map(|&item| texts_of(syntax, item, by_rule)).collect(),
        Expr::Sequence(items) => {
            let mut texts = Texts::from([String::new()]);
            for &item in items {
                texts = concatenate(&texts, &texts_of(syntax, item, by_rule));
            }
            texts
        }
        &Expr::Repeat { item, min, max } => {
            let once = texts_of(syntax, item, by_rule);
            let mut repeated = Texts::from([String::new()]);
            let mut texts = Texts::new();
            for turns in 0..=max.unwrap_or(LONGEST as u32) {
                if turns >= min {
                    texts.extend(repeated.iter().cloned());
                }
                repeated = concatenate(&repeated, &once);
            }
            texts
        }
        other => unreachable!("{other:?} is never drawn"),
    }
}

fn concatenate(heads: &Texts, tails: &Texts) -> Texts {
    let mut texts = Texts::new();
    for head in heads {
        for tail in tails {
            if head.len() + tail.len() <= LONGEST {
                texts.insert(format!("{head}{tail}"));
            }
        }
    }
    texts
}
