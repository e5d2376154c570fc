//! Random strings: accepted ones by walking an automaton or deriving in a grammar, and rejected ones by making one slip
//! in an accepted one.
//!
//! Each kind of language has its [`Generator`]s, whose attempts may fail but never give a wrong label. A [`Sampler`]
//! turns one into a source that never fails. What is drawn depends on the seed alone. A share of the draws aims at
//! coverage targets, which [`deck`] deals so that one stream of strings meets them all.

mod automaton;
mod chars;
mod deck;
mod examples;
mod goal;
mod grammar;
mod lexer;
mod rng;
mod sampler;
#[cfg(test)]
pub(crate) mod testing;

use std::sync::Arc;

use automaton::near_miss::NearMisses;
use automaton::uniform::Uniform;
use automaton::walker::Walker;
pub(crate) use examples::{RunVarier, Varier, with_variations};
pub(crate) use grammar::{GrammarMisses, GraphWalks, Sentences, Stock, TreeVarier};
pub(crate) use lexer::TokenTexts;
pub(crate) use rng::Rng;
pub(crate) use sampler::{Draft, Generator, Mixture, Sampler, succeeds_often};

use crate::automaton::CharAutomaton;
use crate::error::Result;
use crate::request::{Request, Verdict};

/// The generator for a regular language. `dfa` is asked for the minimal DFA only where nothing else will do, since
/// that can be far larger than `machine`.
pub(crate) fn regular(
    machine: &Arc<CharAutomaton>,
    dfa: impl Fn() -> Result<Arc<CharAutomaton>>,
    request: &Request,
) -> Result<Box<dyn Generator>> {
    // The DFA of exactly the strings that have the verdict and the alphabet asked for.
    let dfa_of_wanted = || {
        let accepted = request.restrict(&dfa()?);
        match request.verdict {
            Verdict::Accepted => Ok(accepted),
            Verdict::Rejected => Ok(Arc::new(accepted.complement(&request.limits)?)),
        }
    };
    if request.uniform {
        return Ok(Box::new(Uniform::new(dfa_of_wanted()?, request)?));
    }
    let machine = request.restrict(machine);
    match request.verdict {
        Verdict::Accepted => Ok(Box::new(Walker::for_request(machine, request)?)),
        Verdict::Rejected => NearMisses::or_complement(machine, dfa_of_wanted, request),
    }
}
