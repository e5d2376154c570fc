//! Steers by paths and by derivations at once, for a grammar that is also a DFA.

use std::sync::Arc;

use crate::shrink::{AutomatonDomain, GrammarDomain, Pass, Proposals, ShrinkDomain, Structure};

pub(crate) struct RegularGrammarDomain(pub(crate) AutomatonDomain, pub(crate) GrammarDomain);

struct Structures {
    path: Arc<dyn Structure>,
    tree: Arc<dyn Structure>,
}

impl ShrinkDomain for RegularGrammarDomain {
    fn accepts(&self, text: &str) -> bool {
        self.0.accepts(text)
    }

    fn structure(&self, text: &[char]) -> Arc<dyn Structure> {
        Arc::new(Structures {
            path: self.0.structure(text),
            tree: self.1.structure(text),
        })
    }
}

impl Structure for Structures {
    fn propose(&self, pass: Pass, text: &[char], place: usize) -> Proposals {
        if pass.is_structural() { &self.tree } else { &self.path }.propose(pass, text, place)
    }

    fn alternatives(&self, text: &[char], index: usize) -> Vec<char> {
        self.path.alternatives(text, index)
    }
}
