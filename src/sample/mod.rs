//! Random strings: accepted ones by walking or deriving, and rejected ones by slipping once on the way.

mod automaton;
mod chars;
mod goal;
mod grammar;
mod lexer;
mod rng;
mod sampler;

use std::sync::Arc;

use crate::request::{Request, Verdict};
pub(crate) use grammar::near_miss::GrammarMisses;
pub(crate) use grammar::sentences::Sentences;
pub(crate) use lexer::TokenTexts;
pub(crate) use rng::Rng;
pub(crate) use sampler::{Draft, Generator, Mixture, Sampler, succeeds_often};

use crate::automaton::CharAutomaton;
use crate::error::Result;

/// Draws from a regular language. `dfa` is asked for the minimal DFA only where nothing else will do.
pub(crate) fn regular(
    machine: &Arc<CharAutomaton>,
    dfa: impl Fn() -> Result<Arc<CharAutomaton>>,
    request: &Request,
) -> Result<Box<dyn Generator>> {
    let exact = || {
        let dfa = request.restrict(&dfa()?);
        Ok(if request.verdict == Verdict::Accepted {
            dfa
        } else {
            Arc::new(dfa.complement(&request.limits)?)
        })
    };
    Ok(match request.verdict {
        _ if request.uniform => Box::new(automaton::uniform::Uniform::new(exact()?, request)?),
        Verdict::Accepted => Box::new(automaton::walker::Walker::for_request(
            request.restrict(machine),
            request,
        )?),
        Verdict::Rejected => {
            automaton::near_miss::NearMisses::or_complement(request.restrict(machine), exact, request)?
        }
    })
}
