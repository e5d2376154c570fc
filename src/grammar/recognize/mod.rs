//! Decides whether a text is in a grammar's language, by the best of three methods.
//!
//! A grammar that comes with a PEG is judged by that. Any other is judged by its configuration graph if it is LL(1),
//! and by Earley's algorithm if not. [`Recognizer`] makes that choice, so that nothing above it needs to know.

pub(super) mod budget;
pub(super) mod configurations;
pub(super) mod derivation;
pub(super) mod earley;
pub(super) mod ll1;
pub(super) mod look_aheads;
pub(crate) mod peg;
pub(super) mod phrase;
pub(super) mod precedence;
pub(super) mod predict;
mod prefixes;
#[cfg(test)]
mod tests;
pub(super) mod tree;

use std::ops::Range;

use super::CompiledGrammar;
use super::cfg::NodeId;
use super::network::Network;
use super::terminals::Terminals;
use crate::automaton::Symbol;
use crate::error::Result;
use crate::limits::Limit;
use crate::rejection::{Expected, Rejection};
use budget::Budget;
use configurations::Configurations;
use earley::Chart;
use look_aheads::LookAheads;
use peg::{Calls, PegRecognizer, Reading};
use tree::RuleTree;

/// A byte costs a PEG about as much time and memory as so many items cost a chart. That counts the runs of the other
/// dialect, which show whether a text is disputed.
const PEG_WORK_PER_BYTE: usize = 160;

/// The exact recogniser of a grammar's texts. It is only a view, and costs nothing to make.
#[derive(Clone, Copy)]
pub(crate) struct Recognizer<'a> {
    grammar: &'a CompiledGrammar,
}

/// What gives the verdicts on texts.
enum Method<'a> {
    Peg(PegRecognizer<'a>),
    ContextFree(ContextFree<'a>),
}

/// What gives the verdicts on words of the context-free grammar.
enum ContextFree<'a> {
    Ll1(&'a Configurations),
    Earley(&'a Network),
}

impl<'a> Recognizer<'a> {
    #[inline(always)]
    pub(super) fn new(grammar: &'a CompiledGrammar) -> Recognizer<'a> {
        Recognizer { grammar }
    }

    /// This builds the tables of the method, so questions that need no verdict ask [`Self::peg`] instead.
    #[inline(always)]
    fn method(self) -> Method<'a> {
        match self.peg() {
            Some(peg) => Method::Peg(peg),
            None => Method::ContextFree(self.context_free()),
        }
    }

    #[inline(always)]
    fn peg(self) -> Option<PegRecognizer<'a>> {
        let Some(peg) = &self.grammar.syntax.peg else {
            return None;
        };
        Some(PegRecognizer {
            peg,
            start: self.grammar.start,
        })
    }

    #[inline(always)]
    fn context_free(self) -> ContextFree<'a> {
        match self.grammar.ll1_graph() {
            Some(graph) => ContextFree::Ll1(graph),
            None => ContextFree::Earley(self.grammar.rule_network()),
        }
    }

    pub(super) fn accepts(self, text: &str) -> bool {
        match self.method() {
            Method::Peg(peg) => peg.accepts(text),
            Method::ContextFree(method) => method.accepts(&self.grammar.terminals, text),
        }
    }

    pub(super) fn accepts_word(self, word: &[Symbol]) -> bool {
        self.context_free().accepts_word(word)
    }

    pub(super) fn accepts_cheaply(self, text: &str) -> Option<bool> {
        match self.method() {
            Method::Peg(peg) => peg.accepts_cheaply(text),
            Method::ContextFree(method) => method.accepts_cheaply(&self.grammar.terminals, text),
        }
    }

    /// The verdict on a text of any length if it is cheap and takes at most `budget`, and the work that was done.
    pub(crate) fn accepts_within(self, text: &str, budget: usize) -> (Option<bool>, usize) {
        let terminals = &self.grammar.terminals;
        match self.method() {
            Method::Peg(peg) => match text.len().saturating_mul(PEG_WORK_PER_BYTE) {
                work if work > budget => (None, 0),
                work => (peg.agreed_verdict(text), work),
            },
            Method::ContextFree(graph @ ContextFree::Ll1(_)) => (Some(graph.accepts(terminals, text)), 0),
            Method::ContextFree(ContextFree::Earley(network)) => {
                let input = terminals.read(text);
                let mut chart = Chart::new(network);
                let verdict = Budget::CHEAP_VERDICT.at_most(budget).accepts(&mut chart, &input.word);
                (
                    verdict.map(|accepts| accepts && input.broken_at.is_none()),
                    chart.work(),
                )
            }
        }
    }

    pub(super) fn verdict_for_sampling(self, text: &str, is_asked_for: bool) -> Option<bool> {
        let terminals = &self.grammar.terminals;
        match self.method() {
            Method::Peg(peg) => peg.agreed_verdict(text),
            Method::ContextFree(method) if is_asked_for => Some(method.accepts(terminals, text)),
            Method::ContextFree(method) => method.accepts_cheaply(terminals, text),
        }
    }

    pub(super) fn check(self, text: &str) -> Result<(), Rejection> {
        let outcome = self.check_within(text, Budget::UNLIMITED);
        outcome.expect("no work is more than an unlimited budget")
    }

    /// The outcome of `check`, unless finding it passes the `ambiguity` limit.
    pub(crate) fn try_check(self, text: &str) -> Result<Result<(), Rejection>> {
        let grammar = self.grammar;
        self.check_within(text, Budget::of_limits(&grammar.limits))
            .ok_or_else(|| {
                let error = grammar.limits.exceeded(Limit::Ambiguity);
                let label = format!("it reads a text of {} bytes in too many ways", text.len());
                error.at(&grammar.syntax.rule(grammar.start).span, label)
            })
    }

    fn check_within(self, text: &str, budget: Budget) -> Option<Result<(), Rejection>> {
        let terminals = &self.grammar.terminals;
        match self.method() {
            Method::Peg(peg) => Some(peg.check(text)),
            Method::ContextFree(graph @ ContextFree::Ll1(_)) if graph.accepts(terminals, text) => Some(Ok(())),
            // Only a chart can say all that was expected at an error.
            Method::ContextFree(_) => check_with_chart(self.grammar.rule_network(), terminals, text, budget),
        }
    }

    /// The user's rules that derive an accepted text.
    pub(crate) fn tree(self, text: &str) -> Option<RuleTree> {
        match self.peg() {
            Some(peg) => Some(RuleTree {
                matches: peg.peg.tree(peg.start, text, Calls::Shown)?,
                actions: Vec::new(),
            }),
            None => {
                let parse = self.grammar.parse(text)?;
                Some(RuleTree::new(self.grammar, &parse.derivation, &parse.spans))
            }
        }
    }

    /// How the PEG reads a text, if there is a PEG and it accepts the text cheaply, and the tasks that took.
    pub(crate) fn reading(self, text: &str) -> (Option<Reading>, usize) {
        self.peg().map_or((None, 0), |peg| peg.reading(text))
    }

    /// Whether a text that is known to be accepted is so beyond dispute.
    pub(crate) fn rivals_accept(self, text: &str) -> bool {
        self.peg().is_none_or(|peg| peg.rivals_accept(text))
    }

    /// Whether a PEG skips a text as one piece of white space.
    pub(crate) fn is_white_space(self, text: &str) -> bool {
        self.peg().is_some_and(|peg| peg.is_white_space(text))
    }

    /// What to tell a user for whom no accepted text was found, where the recogniser may be the reason.
    pub(crate) fn help_if_none_is_found(self) -> Option<&'static str> {
        self.peg().map(PegRecognizer::help_if_none_is_found)
    }

    /// The grammar's look-ahead predicates, or `None` if its notation has no such thing.
    pub(crate) fn look_aheads(self) -> Option<LookAheads<'a>> {
        let recognizer = self.peg()?;
        Some(LookAheads::new(&self.grammar.syntax, recognizer))
    }

    #[inline(always)]
    pub(super) fn derives_exactly(self) -> bool {
        self.peg().is_none()
    }

    pub(super) fn is_disputed(self, text: &str) -> bool {
        self.peg().is_some_and(|peg| peg.is_disputed(text))
    }

    #[inline(always)]
    pub(super) fn has_back_references(self) -> bool {
        self.peg().is_some_and(PegRecognizer::uses_stack)
    }

    pub(super) fn fill_back_references(self, text: &mut String, spans: &mut [(NodeId, Range<usize>)]) -> bool {
        match self.peg() {
            Some(recognizer) => peg::replay(self.grammar, recognizer.peg, text, spans),
            None => true,
        }
    }
}

impl ContextFree<'_> {
    #[inline(always)]
    fn accepts_word(&self, word: &[Symbol]) -> bool {
        match self {
            ContextFree::Ll1(graph) => graph.accepts(word),
            ContextFree::Earley(network) => Chart::new(network).accepts(word),
        }
    }

    #[inline(always)]
    fn accepts(&self, terminals: &Terminals, text: &str) -> bool {
        let input = terminals.read(text);
        input.broken_at.is_none() && self.accepts_word(&input.word)
    }

    fn accepts_cheaply(&self, terminals: &Terminals, text: &str) -> Option<bool> {
        let input = terminals.read(text);
        if input.broken_at.is_some() {
            return Some(false);
        }
        match self {
            ContextFree::Ll1(graph) => Some(graph.accepts(&input.word)),
            ContextFree::Earley(network) => {
                let budget = Budget::CHEAP_VERDICT.in_advance(input.word.len());
                budget.accepts(&mut Chart::new(network), &input.word)
            }
        }
    }
}

/// `None` if the budget runs out.
fn check_with_chart(
    network: &Network,
    terminals: &Terminals,
    text: &str,
    budget: Budget,
) -> Option<Result<(), Rejection>> {
    let input = terminals.read(text);
    let mut chart = Chart::new(network);
    let read = budget.read(&mut chart, &input.word)?;
    let may_end = chart.finish().is_some();
    if may_end && read == input.word.len() && input.broken_at.is_none() {
        return Some(Ok(()));
    }
    let mut expected = Expected {
        end: may_end,
        ..Expected::default()
    };
    let symbols = chart.expected();
    match terminals {
        Terminals::Chars(alphabet) => expected.chars = alphabet.chars_of(symbols),
        Terminals::Tokens(lexer) => {
            expected.tokens = symbols
                .iter()
                .map(|symbol| lexer.names[symbol.index()].clone())
                .collect();
        }
    }
    Some(Err(Rejection {
        offset: input.offset(text, read),
        expected,
    }))
}
