//! The criteria for a grammar, and the choice among them for each [`Coverage`].
//!
//! Criteria build words of terminals from the grammar's context-free rules, and `writer` turns those into texts. The
//! rules may derive more than the grammar accepts, so whether a text is accepted is always asked of the compiled
//! grammar. Where they do, `retry` looks for sentences that the grammar reads as they were meant.

mod blocks;
mod budget;
mod configurations;
mod diagrams;
mod errors;
mod filler;
mod gaps;
mod leniencies;
mod lexical;
mod order;
mod pairs;
mod parts;
mod phrases;
mod predicates;
mod predictions;
mod retry;
mod rules;
mod sizes;
mod tours;
mod units;
mod walk;
mod words;
mod writer;

use std::rc::Rc;
use std::sync::Arc;

use super::dfa::{OnDfa, Role};
use super::plain::Literals;
use super::{Collector, Coverage, Criterion, Target};
use crate::automaton::CharAutomaton;
use crate::error::{Error, ErrorKind, Result};
use crate::grammar::CompiledGrammar;
use blocks::Blocks;
use budget::{Budgeted, Claim, Thinnable};
use configurations::ConfigurationEdges;
use errors::Errors;
pub(crate) use filler::Filler;
use leniencies::Leniencies;
use lexical::Lexical;
use order::RuledOut;
use pairs::Pairs;
use parts::Parts;
use predictions::Predictions;
use rules::Rules;
use sizes::Sizes;
use tours::Tours;
use units::Units;

/// `Standard` covers a regular grammar with more states than this rule by rule, which repeats far less.
const SMALL_DFA: usize = 300;
/// With more terminals than this, `Standard` leaves out the rejected cases of pairs and predictions. The impossible
/// pairs alone grow with the square of the number.
const FEW_TERMINALS: usize = 20;
/// A token whose suite would take more than one part in so many of the budget is covered as if it had no keywords.
const LARGE_TOKEN_DIVISOR: usize = 2;

/// Which of its cases a criterion gives.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Cases {
    All,
    Accepted,
}

/// Several criteria, each of which adds what those before it left.
struct Union<'a>(Vec<Box<dyn Criterion + 'a>>);

impl Criterion for Union<'_> {
    fn cover(&self, out: &mut Collector) -> Result<()> {
        for criterion in &self.0 {
            criterion.cover(out)?;
        }
        Ok(())
    }

    fn targets_of(&self, text: &str) -> Vec<Target> {
        self.0.iter().flat_map(|criterion| criterion.targets_of(text)).collect()
    }
}

/// The criterion that meets `coverage`. `dfa` is the grammar's minimal DFA, if it is read by character and has one.
pub(crate) fn criterion<'a>(
    grammar: &'a CompiledGrammar,
    dfa: Option<&'a Arc<CharAutomaton>>,
    coverage: Coverage,
) -> Result<Box<dyn Criterion + 'a>> {
    let by_rule = || {
        Parts::by_rule(grammar, Filler::if_retried(grammar))?
            .with_tables()
            .map(Rc::new)
    };
    let whole_if_regular = || Parts::whole_if_regular(grammar)?.with_tables().map(Rc::new);
    Ok(match (coverage, dfa) {
        (Coverage::Transitions { .. } | Coverage::Errors | Coverage::Conformance { .. }, Some(dfa)) => {
            Box::new(OnDfa::new(dfa, Role::WholeTexts, coverage))
        }
        (Coverage::Conformance { .. }, None) => {
            return Err(coverage.does_not_apply("it needs a regular language", "Transitions { degree }"));
        }
        (Coverage::Transitions { degree }, None) => Box::new(Tours::of_rules(whole_if_regular()?, degree)),
        (Coverage::Errors, None) => Box::new(Errors::all(whole_if_regular()?)),
        (Coverage::Diagram { degree }, _) => Box::new(Tours::of_diagrams(grammar, degree)?),
        (Coverage::Configurations, _) => Box::new(ConfigurationEdges::new(grammar)?),
        (Coverage::Rules { depth: 0 }, _) => {
            let message = "`Coverage::Rules` needs a depth of at least 1";
            return Err(Error::new(ErrorKind::Unsupported, message));
        }
        (Coverage::Rules { depth }, _) => Box::new(Rules::new(grammar, depth)),
        (Coverage::Predictions, _) => Box::new(Predictions::new(by_rule()?, Cases::All)),
        (Coverage::Slips, _) => Box::new(super::Slips::Grammar(grammar)),
        (Coverage::Pairs, _) => Box::new(Pairs::new(by_rule()?, Cases::All)),
        (Coverage::Standard, Some(dfa)) if dfa.automaton.len() <= SMALL_DFA => {
            let filler = Rc::new(Filler::new(grammar));
            Box::new(Union(vec![
                Box::new(OnDfa::with_literals(dfa, Role::WholeTexts, coverage, &filler.literals)),
                Box::new(Rules::affordable(filler)),
            ]))
        }
        (Coverage::Extremes, Some(dfa)) => {
            let literals = Literals::of(&grammar.syntax);
            Box::new(OnDfa::with_literals(dfa, Role::WholeTexts, coverage, &literals))
        }
        (Coverage::Extremes, None) => {
            let filler = Rc::new(Filler::new(grammar));
            Box::new(Sizes::new(filler, Rc::new(Units::of(grammar)), coverage))
        }
        (Coverage::Standard, _) => Box::new(standard(grammar)?),
    })
}

/// `Coverage::Standard` rule by rule: tokens and the rules that serve as tokens are covered by character, and the
/// other rules by terminal. The criteria that grow with the grammar keep to a budget, and the others bound themselves.
fn standard<'a>(grammar: &'a CompiledGrammar) -> Result<Union<'a>> {
    let filler = Rc::new(Filler::new(grammar));
    let mut parts = Parts::by_rule(grammar, Some(filler.clone()))?;
    let mut units = Units::of(grammar);
    // That a pair is impossible is known only where every rule is looked at.
    let covers_every_rule = !units.is_structural.contains(&false);
    let cases = if covers_every_rule && grammar.terminals.len() <= FEW_TERMINALS {
        Cases::All
    } else {
        Cases::Accepted
    };
    parts.want_only(units.is_structural.clone());
    let parts = Rc::new(parts);
    let budget = budget::cases_for(&parts);
    units.merge_keywords_into_names(budget / LARGE_TOKEN_DIVISOR);
    let units = Rc::new(units);
    // Errors and spellings weigh most, since they have nearly all the near misses. The rules have most of what the
    // accepted cases of the others would show.
    let claim = |weight, criterion: Box<dyn Thinnable + 'a>| Claim { criterion, weight };
    let mut criteria: Vec<Box<dyn Criterion>> = vec![Box::new(Budgeted {
        cases: budget,
        rules: Box::new(Rules::affordable(filler.clone())),
        others: vec![
            claim(2, Box::new(Tours::of_rules(parts.clone(), 0).also_spaced())),
            claim(4, Box::new(Errors::likeliest(parts.clone()))),
            claim(2, Box::new(Pairs::new(parts.clone(), cases))),
            claim(1, Box::new(Predictions::new(parts, cases))),
            claim(4, Box::new(Lexical::new(filler.clone(), units.clone(), budget))),
        ],
    })];
    if let Some(blocks) = Blocks::new(grammar) {
        criteria.push(Box::new(blocks));
    }
    if !grammar.derives_exactly() {
        criteria.push(Box::new(RuledOut::new(grammar)));
    }
    // It edits the texts of the others, so it comes after them.
    if let Some(predicates) = predicates::Predicates::new(grammar) {
        criteria.push(Box::new(predicates));
    }
    criteria.push(Box::new(Leniencies::new(filler.clone(), units.clone())));
    criteria.push(Box::new(Sizes::new(filler, units, Coverage::Standard)));
    Ok(Union(criteria))
}
