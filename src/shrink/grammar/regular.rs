//! Steers by paths and by derivations at once, for a grammar that is also a DFA.
//!
//! The DFA gives the verdict and serves the passes over characters. The derivation serves the passes over nodes.

use std::sync::Arc;

use crate::shrink::{AutomatonDomain, GrammarDomain, Pass, Proposals, ShrinkDomain, Structure};

pub(crate) struct RegularGrammarDomain(pub(crate) AutomatonDomain, pub(crate) GrammarDomain);

struct PathAndTree {
    path: Arc<dyn Structure>,
    tree: Arc<dyn Structure>,
}

impl ShrinkDomain for RegularGrammarDomain {
    fn accepts(&self, text: &str) -> bool {
        let RegularGrammarDomain(automaton, _) = self;
        automaton.accepts(text)
    }

    fn structure(&self, text: &[char]) -> Arc<dyn Structure> {
        let RegularGrammarDomain(automaton, grammar) = self;
        Arc::new(PathAndTree {
            path: automaton.structure(text),
            tree: grammar.structure(text),
        })
    }
}

impl Structure for PathAndTree {
    fn propose(&self, pass: Pass, text: &[char], place: usize) -> Proposals {
        let structure = if pass.is_structural() { &self.tree } else { &self.path };
        structure.propose(pass, text, place)
    }

    fn alternatives(&self, text: &[char], index: usize) -> Vec<char> {
        self.path.alternatives(text, index)
    }
}
