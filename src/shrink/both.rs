//! Steers by paths and by derivations at once, for a grammar that is also a DFA.

use std::sync::Arc;

use super::{Guide, Outline, Pass, PathGuide, Proposals, TreeGuide};

pub(crate) struct Both(pub(crate) PathGuide, pub(crate) TreeGuide);

struct Outlines {
    path: Arc<dyn Outline>,
    tree: Arc<dyn Outline>,
}

impl Guide for Both {
    fn accepts(&self, text: &str) -> bool {
        self.0.accepts(text)
    }

    fn outline(&self, text: &[char]) -> Arc<dyn Outline> {
        Arc::new(Outlines { path: self.0.outline(text), tree: self.1.outline(text) })
    }
}

impl Outline for Outlines {
    fn propose(&self, pass: Pass, text: &[char], place: usize) -> Proposals {
        if pass.is_structural() { &self.tree } else { &self.path }.propose(pass, text, place)
    }

    fn alternatives(&self, text: &[char], index: usize) -> Vec<char> {
        self.path.alternatives(text, index)
    }
}
