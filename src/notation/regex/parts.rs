//! The patterns of one lexer or grammar. Each stands for part of a text, and together they are held to the limits.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::compile_part;
use super::cost::{Copies, Meter};
use super::parse::{self, Assertions};
use crate::automaton::CharAutomaton;
use crate::error::Result;
use crate::limits::{Limit, Limits};
use crate::request::Units;
use crate::source::Span;

/// A compiled part lists the ranges within and between its classes, by class and in order, and so does its user.
const ALPHABET_COPIES: usize = 7;

/// An attempt at a DFA that failed leaves nothing behind, so it counts for a fraction of what it was allowed.
const ATTEMPT_DISCOUNT: usize = 20;

/// All patterns are announced before any is compiled, so that too many are refused before the work is done.
pub(crate) struct Parts<'a> {
    limits: &'a Limits,
    meter: Meter,
    /// The transitions of all machines so far, and a share for each of the attempts at a DFA that failed.
    size: usize,
    /// The automata that are compiled, by the text of their patterns.
    shared: FxHashMap<String, Arc<CharAutomaton>>,
}

impl Parts<'_> {
    pub(crate) fn new(limits: &Limits) -> Parts<'_> {
        let meter = Meter::new(Copies {
            of_each_use: 0,
            of_each_class: ALPHABET_COPIES,
        });
        Parts {
            limits,
            meter,
            size: 0,
            shared: FxHashMap::default(),
        }
    }

    /// Checks the syntax of a pattern, and counts what its classes will cost.
    pub(crate) fn announce(&mut self, pattern: &Span) -> Result<()> {
        parse::to_ast(pattern, Assertions::Refused, &mut self.meter, self.limits)?;
        Ok(())
    }

    /// The same for a pattern of a token list, whose rules have calls for what their patterns cannot hold.
    pub(crate) fn announce_rule(&mut self, pattern: &Span) -> Result<()> {
        parse::to_ast(pattern, Assertions::InRule, &mut self.meter, self.limits).map(drop)
    }

    /// Counts an automaton that is kept for a pattern.
    pub(crate) fn keep(&mut self, pattern: &Span, machine: &CharAutomaton) -> Result<()> {
        self.size += machine.automaton.edge_count();
        self.limits
            .check(Limit::Transitions, self.size)
            .map_err(|error| error.at(pattern, ""))
    }

    /// The minimal DFA of a pattern if a quick attempt reaches it, and otherwise an NFA.
    pub(crate) fn compile(&mut self, pattern: &Span) -> Result<Arc<CharAutomaton>> {
        let machine = match self.shared.get(pattern.text()) {
            Some(machine) => Arc::clone(machine),
            None => {
                let nfa = compile_part(pattern, Units::Chars, self.limits)?;
                let quick = self.limits.quick();
                let dfa = nfa.to_minimal(&quick);
                if dfa.is_err() {
                    self.size += quick.transitions / ATTEMPT_DISCOUNT;
                }
                let machine = Arc::new(dfa.unwrap_or(nfa));
                self.shared.insert(pattern.text().to_owned(), Arc::clone(&machine));
                machine
            }
        };
        self.keep(pattern, &machine)?;
        Ok(machine)
    }
}
