//! The criteria for a grammar. They work on words of terminals, and `writer` turns those into texts.

mod configurations;
mod errors;
mod lexical;
mod order;
mod pairs;
mod parts;
mod predicates;
mod predictions;
mod rules;
mod tours;
mod walk;
mod writer;

use std::rc::Rc;
use std::sync::Arc;

use super::dfa::{OnDfa, Role};
use super::{Collector, Coverage, Criterion, Target};
use crate::automaton::CharAutomaton;
use crate::error::{Error, ErrorKind, Result};
use crate::grammar::CompiledGrammar;
use parts::Parts;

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
        self.0.iter().try_for_each(|criterion| criterion.cover(out))
    }

    fn targets_of(&self, text: &str) -> Vec<Target> {
        self.0.iter().flat_map(|criterion| criterion.targets_of(text)).collect()
    }
}

/// `dfa` is the grammar's minimal DFA, if it is read by character and has one.
pub(crate) fn criterion<'a>(
    grammar: &'a CompiledGrammar,
    dfa: Option<&'a Arc<CharAutomaton>>,
    coverage: Coverage,
) -> Result<Box<dyn Criterion + 'a>> {
    let parts = || Parts::new(grammar).map(Rc::new);
    Ok(match (coverage, dfa) {
        (Coverage::Transitions { .. } | Coverage::Errors | Coverage::Conformance { .. }, Some(dfa)) => {
            Box::new(OnDfa::new(dfa, Role::WholeTexts, coverage))
        }
        (Coverage::Conformance { .. }, None) => {
            return Err(coverage.does_not_apply("it needs a regular language", "Transitions { degree }"));
        }
        (Coverage::Transitions { degree }, None) => {
            Box::new(tours::Tours::of_rules(Parts::whole_if_regular(grammar)?.into(), degree))
        }
        (Coverage::Errors, None) => Box::new(errors::Errors::all(Parts::whole_if_regular(grammar)?.into())),
        (Coverage::Diagram { degree }, _) => Box::new(tours::Tours::of_diagrams(grammar, degree)?),
        (Coverage::Configurations, _) => Box::new(configurations::Edges::new(grammar)?),
        (Coverage::Rules { depth: 0 }, _) => {
            return Err(Error::new(
                ErrorKind::Unsupported,
                "`Coverage::Rules` needs a depth of at least 1",
            ));
        }
        (Coverage::Rules { depth }, _) => Box::new(rules::Rules::new(grammar, depth)),
        (Coverage::Predictions, _) => Box::new(predictions::Predictions::new(parts()?, Cases::All)),
        (Coverage::Pairs, _) => Box::new(pairs::Pairs::new(parts()?, Cases::All)),
        (Coverage::Standard, Some(dfa)) if dfa.automaton.len() <= SMALL_DFA => Box::new(Union(vec![
            Box::new(OnDfa::new(dfa, Role::WholeTexts, coverage)),
            Box::new(rules::Rules::affordable(grammar)),
        ])),
        (Coverage::Standard, _) => standard(grammar)?,
    })
}

/// A regular grammar with more states than this is covered rule by rule, which repeats far less.
const SMALL_DFA: usize = 300;

fn standard(grammar: &CompiledGrammar) -> Result<Box<dyn Criterion + '_>> {
    const FEW_TERMINALS: usize = 20;
    let (mut parts, lexical) = (Parts::new(grammar)?, lexical::Lexical::new(grammar));
    parts.wanted = lexical.structural_rules();
    // That a pair is impossible is known only where every rule is looked at.
    let is_whole = parts.wanted.iter().all(|&wanted| wanted);
    let cases = if is_whole && grammar.terminals.len() <= FEW_TERMINALS {
        Cases::All
    } else {
        Cases::Accepted
    };
    let parts = Rc::new(parts);
    let mut criteria: Vec<Box<dyn Criterion>> = vec![
        Box::new(rules::Rules::affordable(grammar)),
        Box::new(tours::Tours::of_rules(parts.clone(), 0).also_spaced()),
        Box::new(errors::Errors::likeliest(parts.clone())),
        Box::new(pairs::Pairs::new(parts.clone(), cases)),
        Box::new(predictions::Predictions::new(parts, cases)),
        Box::new(lexical),
    ];
    if !grammar.derives_exactly() {
        criteria.push(Box::new(order::Order(grammar)));
    }
    // It edits the texts of the others, so it comes last.
    if let Some(predicates) = predicates::Predicates::new(grammar) {
        criteria.push(Box::new(predicates));
    }
    Ok(Box::new(Union(criteria)))
}
