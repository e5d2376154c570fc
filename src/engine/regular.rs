//! A regular language that builds its DFA only when it is cheap or needed.

use std::sync::Arc;

use once_cell::sync::OnceCell;

use crate::automaton::{CharAutomaton, SetOp};
use crate::error::Result;
use crate::limits::Limits;
use crate::rejection::{Expected, Rejection};

#[derive(Clone)]
pub(crate) struct Regular {
    /// The minimal DFA if a quick attempt reached it, and otherwise an NFA. The choice depends on work counted,
    /// never on time or on what was asked before, so a seed always gives the same strings.
    machine: Arc<CharAutomaton>,
    dfa: OnceCell<Result<Arc<CharAutomaton>>>,
    limits: Limits,
}

impl Regular {
    pub(crate) fn new(machine: CharAutomaton, limits: Limits) -> Regular {
        match machine.to_minimal(&limits.quick()).map(Arc::new) {
            Ok(dfa) => Regular {
                machine: dfa.clone(),
                dfa: OnceCell::with_value(Ok(dfa)),
                limits,
            },
            Err(_) => Regular {
                machine: Arc::new(machine),
                dfa: OnceCell::new(),
                limits,
            },
        }
    }

    pub(crate) fn machine(&self) -> &Arc<CharAutomaton> {
        &self.machine
    }

    /// By the DFA if something has needed that, since it is much quicker than an NFA.
    pub(crate) fn accepts(&self, text: &str) -> bool {
        self.dfa
            .get()
            .and_then(|dfa| dfa.as_ref().ok())
            .unwrap_or(&self.machine)
            .accepts(text)
    }

    /// The minimal DFA. `purpose` names what needs it, for the error.
    pub(crate) fn dfa(&self, purpose: &str) -> Result<&Arc<CharAutomaton>> {
        let dfa = self
            .dfa
            .get_or_init(|| self.machine.to_minimal(&self.limits).map(Arc::new));
        dfa.as_ref().map_err(|error| {
            error.clone().help(format!(
                "{purpose} needs the full DFA; `check`, sampling and shrinking work without it"
            ))
        })
    }

    pub(crate) fn combine(&self, op: SetOp, other: &Regular, purpose: &str) -> Result<CharAutomaton> {
        let right = if op == SetOp::Difference {
            other.dfa(purpose)?
        } else {
            &other.machine
        };
        self.machine.combine(op, right, &self.limits)
    }
}

pub(crate) fn check(machine: &CharAutomaton, text: &str) -> Result<(), Rejection> {
    machine.run(text).map_err(|stop| {
        let end = stop.states.iter().any(|&state| machine.automaton.is_accepting(state));
        Rejection {
            offset: stop.offset,
            expected: Expected {
                chars: machine.readable(&stop.states),
                end,
                ..Expected::default()
            },
        }
    })
}
