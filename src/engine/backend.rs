//! What a language of text is compiled to, and which of those forms serves it.

use std::sync::Arc;

use once_cell::sync::OnceCell;

use super::regular::Regular;
use crate::automaton::CharAutomaton;
use crate::error::Result;
use crate::grammar::{CompiledGrammar, Terminals};
use crate::request::Request;
use crate::sample::Sentences;

/// What serves a language. It never depends on earlier calls, so a seed always gives the same strings.
#[derive(Clone, Copy)]
pub(super) enum Backend<'a> {
    /// A regex, or the result of a set operation.
    Automaton(&'a Arc<CharAutomaton>),
    /// A grammar without a lexer whose minimal DFA came within the quick budget.
    RegularGrammar(&'a Arc<CharAutomaton>, &'a Arc<CompiledGrammar>),
    Grammar(&'a Arc<CompiledGrammar>),
}

impl<'a> Backend<'a> {
    pub(super) fn automaton(self) -> Option<&'a Arc<CharAutomaton>> {
        match self {
            Backend::Automaton(machine) | Backend::RegularGrammar(machine, _) => Some(machine),
            Backend::Grammar(_) => None,
        }
    }
}

/// A grammar with the tables that are built from it on first use.
#[derive(Clone)]
pub(super) struct GrammarForms {
    pub(super) grammar: Arc<CompiledGrammar>,
    /// The minimal DFA, if the grammar is read by character and a quick attempt reaches it.
    quick_dfa: OnceCell<Option<Arc<CharAutomaton>>>,
    /// The outcome of the full attempt.
    regular: OnceCell<Result<Regular>>,
    /// What all requests without an alphabet derive with.
    sentences: OnceCell<Sentences>,
}

impl GrammarForms {
    pub(super) fn new(grammar: Arc<CompiledGrammar>) -> GrammarForms {
        GrammarForms {
            grammar,
            quick_dfa: OnceCell::new(),
            regular: OnceCell::new(),
            sentences: OnceCell::new(),
        }
    }

    pub(super) fn backend(&self) -> Backend<'_> {
        let attempt = || match self.grammar.terminals {
            Terminals::Chars(_) => self.grammar.machine(&self.grammar.limits.quick()).ok().map(Arc::new),
            Terminals::Tokens(_) => None,
        };
        match self.quick_dfa.get_or_init(attempt) {
            Some(dfa) => Backend::RegularGrammar(dfa, &self.grammar),
            None => Backend::Grammar(&self.grammar),
        }
    }

    /// The grammar as a regular language, or why it is none.
    pub(super) fn regular(&self) -> &Result<Regular> {
        self.regular.get_or_init(|| {
            let machine = match self.backend().automaton() {
                Some(dfa) => CharAutomaton::clone(dfa),
                None => self.grammar.machine(&self.grammar.limits)?,
            };
            Ok(Regular::new(machine, self.grammar.limits))
        })
    }

    pub(super) fn sentences(&self, request: &Request) -> Sentences {
        let build = || Sentences::new(&self.grammar, request);
        if request.alphabet.is_some() {
            build()
        } else {
            self.sentences.get_or_init(build).clone()
        }
    }
}
