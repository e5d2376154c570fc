//! `Coverage::Slips`: for each one-slip variant of a description, a text that tells it from the original.
//!
//! ```text
//! Written ─► variants ─► Letters ─► Nfa, patched for one variant ─► product search ─► a word ─► a checked text
//! ```
//!
//! A regex is one automaton, and so is each mode of a lexer. A grammar has one for each rule that recurses or is large,
//! with the small rules copied into it. A variant that is the same in all of them needs no text, and one for which no text
//! holds up is listed as uncovered.

mod budget;
mod evaluate;
mod letters;
mod lexer;
mod nfa;
mod product;
mod regex;
mod rules;
mod slip;
mod tokens;
mod variants;

use rustc_hash::FxHashMap;

use self::budget::Budget;
use self::variants::Variant;
use super::grammar::Filler;
use super::{Collector, Coverage, Criterion, Target};
use crate::error::{Error, Result};
use crate::grammar::CompiledGrammar;
use crate::grammar::syntax::{Expr, Node, Syntax};
use crate::lexer::{CompiledLexer, WordedRule, Wording};
use crate::limits::Limit;
use crate::notation::written::{PartId, Written};
use crate::request::Units;
use crate::source::Span;

/// All variants are listed before any is settled, and a part has a dozen or more. So it counts for so many transitions,
/// which bounds the memory, and for so many characters of the suite, which keeps the listing within the budget.
const TRANSITIONS_PER_PART: usize = 32;
const CHARACTERS_PER_PART: usize = 5;

/// The description whose slips are to be covered.
pub(crate) enum Slips<'a> {
    Regex(&'a Span, Units),
    /// With the syntax that its rules are written in, if they come from a grammar.
    Lexer(&'a CompiledLexer, Option<&'a Syntax>),
    Grammar(&'a CompiledGrammar),
}

impl Slips<'_> {
    /// About how many parts the description has, without reading it.
    fn size(&self) -> usize {
        let of_syntax = |syntax: &Syntax| {
            let of_node = |node: &Node| match &node.expr {
                Expr::Literal { text, .. } => text.len(),
                _ => 1,
            };
            let patterns = syntax.patterns.iter().map(|(_, pattern)| pattern.range.len());
            syntax.nodes.iter().map(of_node).chain(patterns).sum()
        };
        let of_lexer = |lexer: &CompiledLexer| {
            let of_rule = |rule: &WordedRule| match &rule.wording {
                Wording::Literal(text) | Wording::Regex(text, _) => text.range.len(),
                Wording::Computed(_) | Wording::Rule(_) | Wording::Node(_) => 1,
            };
            lexer.worded_rules.iter().map(of_rule).sum::<usize>()
        };
        match *self {
            Slips::Regex(pattern, _) => pattern.range.len(),
            Slips::Lexer(lexer, syntax) => of_lexer(lexer) + syntax.map_or(0, of_syntax),
            Slips::Grammar(grammar) => {
                of_syntax(&grammar.syntax) + grammar.terminals.lexer().map_or(0, |lexer| of_lexer(lexer))
            }
        }
    }

    /// The error for a language that has no written form.
    pub(crate) fn does_not_apply() -> Error {
        let reason = "a language that was computed has no written form to make slips in";
        Coverage::Slips.does_not_apply(reason, "Conformance { extra_states }")
    }
}

impl Criterion for Slips<'_> {
    fn cover(&self, out: &mut Collector) -> Result<()> {
        out.limits
            .check(Limit::Transitions, TRANSITIONS_PER_PART * self.size())?;
        out.check_room_for(CHARACTERS_PER_PART * self.size())?;
        let budget = Budget::new(&out.limits);
        match *self {
            Slips::Regex(pattern, units) => regex::cover(pattern, units, &budget, out),
            Slips::Lexer(lexer, syntax) => lexer::cover(lexer, syntax, &budget, out),
            Slips::Grammar(grammar) => {
                let filler = Filler::new(grammar);
                if grammar.terminals.lexer().is_none() {
                    return rules::cover(&filler, &budget, out);
                }
                budget.with_two_thirds(|| rules::cover(&filler, &budget, out))?;
                tokens::cover(&filler, &budget, out)
            }
        }
    }

    /// Finding the variants that a text tells would take as long as building the suite.
    fn targets_of(&self, _text: &str) -> Vec<Target> {
        Vec::new()
    }
}

/// What has come of the search for one variant.
enum Outcome {
    ToldBy(String),
    /// It is shown to be the same language.
    Same,
    Unsettled,
}

impl Outcome {
    /// Settles a variant in each automaton that has one of its parts, until it is told. `hosts` has their indices by part.
    fn in_any(
        hosts: &FxHashMap<PartId, Vec<usize>>,
        variant: &Variant,
        settle: &mut dyn FnMut(usize) -> Outcome,
    ) -> Outcome {
        let (first_part, _) = variant.patches[0];
        let mut outcome = Outcome::Same;
        for &host in hosts.get(&first_part).into_iter().flatten() {
            match settle(host) {
                told @ Outcome::ToldBy(_) => return told,
                Outcome::Unsettled => outcome = Outcome::Unsettled,
                Outcome::Same => {}
            }
        }
        outcome
    }
}

/// Settles each variant in turn for as long as the budget lasts.
fn cover_variants(
    written: &Written,
    variants: &[Variant],
    budget: &Budget,
    out: &mut Collector,
    settle: &mut dyn FnMut(&Variant) -> Outcome,
) -> Result<()> {
    for (done, variant) in variants.iter().enumerate() {
        if budget.is_spent() {
            let left = variants.len() - done;
            let first = variant.target(written);
            let summary = format!("{left} slips that the `suite_size` limit left no time for, such as: {first}");
            out.uncovered.push(Target::new(summary));
            out.is_cut_short = true;
            break;
        }
        match budget.for_one_variant(|| settle(variant)) {
            Outcome::ToldBy(text) => {
                budget.spend_on_text(text.len());
                out.add(text, [variant.target(written)])?;
            }
            Outcome::Same => {}
            Outcome::Unsettled => out.uncovered.push(variant.target(written)),
        }
    }
    Ok(())
}
