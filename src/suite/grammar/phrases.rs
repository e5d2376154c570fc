//! Flattens a derivation into what each use of a rule reads, so that it can be traced through that rule's graph.

use crate::automaton::Symbol;
use crate::grammar::Derivation;
use crate::grammar::cfg::{Cfg, Form, NodeId, RuleId};
use crate::grammar::network::bodies;

/// One use of a rule.
pub(super) struct Phrase {
    pub(super) rule: RuleId,
    pub(super) children: Vec<Child>,
}

/// A terminal or a call in a phrase, with the node of the grammar that reads it.
#[derive(Clone, Copy)]
pub(super) struct Child {
    pub(super) symbol: Symbol,
    pub(super) node: NodeId,
    /// Whether this is a further terminal of a node that reads several.
    pub(super) continues_node: bool,
}

/// The phrase of the root, and one for each use of a rule that `has_graph` picks. Other rules are looked through.
pub(super) fn phrases(
    cfg: &Cfg,
    derivation: &Derivation,
    word: &[Symbol],
    has_graph: impl Fn(RuleId) -> bool,
) -> Vec<Phrase> {
    let mut phrases = vec![Phrase {
        rule: Cfg::ROOT,
        children: Vec::new(),
    }];
    // By branch, the index of the phrase that gets its children. Branches are in preorder, so parents come first.
    let mut owners = Vec::new();
    for branch in &derivation.branches {
        let node = NodeId(branch.entry.0);
        let mut owner = branch.parent.map_or(0, |parent| owners[parent]);
        match *cfg.form(node) {
            Form::Call(rule) if has_graph(rule) => {
                phrases[owner].children.push(Child {
                    symbol: bodies::call_symbol(cfg, rule),
                    node,
                    continues_node: false,
                });
                owner = phrases.len();
                phrases.push(Phrase {
                    rule,
                    children: Vec::new(),
                });
            }
            Form::Terminal(_) | Form::Words(_) => {
                for at in branch.span.clone() {
                    phrases[owner].children.push(Child {
                        symbol: word[at],
                        node,
                        continues_node: at > branch.span.start,
                    });
                }
            }
            _ => {}
        }
        owners.push(owner);
    }
    phrases
}
