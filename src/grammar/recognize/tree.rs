//! The user's rules that derive an accepted text, whichever recogniser found them.
//!
//! A tree is a flat list in preorder, so that no depth can overflow the stack.

use std::ops::Range;

use super::derivation::Derivation;
use crate::grammar::CompiledGrammar;
use crate::grammar::cfg::NodeId;
use crate::grammar::syntax::{Expr, NameId};

/// A rule in the tree of an accepted text.
#[derive(Clone, Debug)]
pub(crate) struct Match {
    pub(crate) rule: NameId,
    /// In bytes.
    pub(crate) span: Range<usize>,
    /// The index just past its last descendant.
    pub(crate) end: usize,
    pub(crate) view: View,
}

/// What a tree tells of a match.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum View {
    Shown,
    /// The trees that users see leave it out, as pest does with a silent rule.
    Hidden,
    /// Its descendants are not known, since its text could not be parsed alone.
    Opaque,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct RuleTree {
    pub(crate) matches: Vec<Match>,
    /// The names of the actions that the derivation passes, in order.
    pub(crate) actions: Vec<String>,
}

/// A match whose descendants are still being listed.
struct Open {
    index: usize,
    /// The index just past its last descendant among the branches of the derivation.
    branches_end: usize,
}

impl RuleTree {
    /// Keeps those branches of a derivation that the user wrote as the name of a rule or token. `spans` has the
    /// bytes of each branch.
    pub(super) fn new(grammar: &CompiledGrammar, derivation: &Derivation, spans: &[Range<usize>]) -> RuleTree {
        let mut matches: Vec<Match> = Vec::new();
        let mut actions = Vec::new();
        let mut open: Vec<Open> = Vec::new();
        for (index, branch) in derivation.branches.iter().enumerate() {
            while let Some(closed) = open.pop_if(|open| open.branches_end <= index) {
                matches[closed.index].end = matches.len();
            }
            let Some(origin) = grammar.origin(NodeId(branch.entry.0)) else {
                continue;
            };
            match &grammar.syntax.node(origin).expr {
                Expr::Action(name) => actions.push(name.clone()),
                &Expr::Name(rule) => {
                    open.push(Open {
                        index: matches.len(),
                        branches_end: branch.end,
                    });
                    matches.push(Match {
                        rule,
                        span: spans[index].clone(),
                        end: 0,
                        view: View::Shown,
                    });
                }
                _ => {}
            }
        }
        for closed in open {
            matches[closed.index].end = matches.len();
        }
        RuleTree { matches, actions }
    }
}
