//! Random strings: accepted ones by walking or deriving, and rejected ones by slipping once on the way.

mod derive;
mod grammar_miss;
mod mutation;
mod near_miss;
mod peg_miss;
mod pool;
mod program;
mod request;
mod rng;
mod sampler;
mod sentences;
mod sink;
mod slip;
mod stack;
mod steps;
mod tokens;
mod trail;
mod uniform;
mod walk;
mod walker;
mod window;
mod wrong;

use std::sync::Arc;

pub(crate) use grammar_miss::GrammarMisses;
pub(crate) use request::{Request, Verdict};
pub(crate) use rng::Rng;
pub(crate) use sampler::{Draft, Draw, Mixture, Sampler, succeeds_often};
pub(crate) use sentences::Sentences;
pub(crate) use tokens::TokenTexts;
pub(crate) use window::Window;

use crate::automaton::Machine;
use crate::error::Result;

/// Draws from a regular language. `dfa` is asked for the minimal DFA only where nothing else will do.
pub(crate) fn regular(
    machine: &Arc<Machine>,
    dfa: impl Fn() -> Result<Arc<Machine>>,
    request: &Request,
) -> Result<Box<dyn Draw>> {
    let exact = || {
        let dfa = request.restrict(&dfa()?);
        Ok(if request.verdict == Verdict::Accepted { dfa } else { Arc::new(dfa.complement(&request.limits)?) })
    };
    Ok(match request.verdict {
        _ if request.uniform => Box::new(uniform::Uniform::new(exact()?, request)?),
        Verdict::Accepted => Box::new(walker::Walker::for_request(request.restrict(machine), request)?),
        Verdict::Rejected => near_miss::NearMisses::or_complement(request.restrict(machine), exact, request)?,
    })
}
