//! A grammar laid out for deriving: each node with its lengths, how much it can grow, and how to write it.
//!
//! The nodes are those of the grammar's `Cfg`, under the same ids. Lengths are in characters, leave out skipped text,
//! and hold within the alphabet asked for. An operation never leads to a node that cannot be written in that alphabet.

mod appeal;
mod build;
mod leanings;
mod odd;
mod stock;

use std::sync::Arc;

pub(super) use self::stock::Stock;
use super::lexemes::WordClass;
use crate::automaton::Symbol;
use crate::grammar::cfg::NodeId;
use crate::lexer::CompiledLexer;
use crate::request::LengthRange;
use crate::sample::automaton::walker::Walker;
use crate::sample::chars::pool::Pool;

/// The length that stands for no bound. It is a number, and small enough to add a few of, so that the arithmetic of
/// budgets needs no special case.
pub(super) const ENDLESS: usize = usize::MAX / 4;

/// Weights are fixed-point numbers, and this is a weight of 1.
pub(super) const NEUTRAL_WEIGHT: u32 = 256;

/// The chances that weights apply to are fractions of this.
pub(super) const CERTAIN: usize = 256;

/// How a node is derived.
pub(super) enum Op {
    /// It cannot be written in the alphabet asked for.
    Never,
    Text(Box<str>),
    /// One character of a class.
    Char(Arc<Pool>),
    /// One text of a regular set.
    Words(Box<Words>),
    /// One of these tokens.
    Token(Box<[Symbol]>),
    /// A rule's body, or the only child that can be written.
    Call(NodeId),
    Sequence(Box<[Item]>),
    Choice {
        alternatives: Box<[NodeId]>,
        /// Whether they all have the same lengths and weight and none can grow, so that no budget favours any.
        alike: bool,
    },
    Repeat(Repetition),
}

impl Op {
    pub(super) fn is_leaf(&self) -> bool {
        matches!(self, Op::Text(_) | Op::Char(_) | Op::Words(_) | Op::Token(_))
    }
}

pub(super) struct Words {
    pub(super) walker: Walker,
    pub(super) class: WordClass,
}

pub(super) struct Repetition {
    pub(super) item: NodeId,
    pub(super) min: u32,
    /// It is `u32::MAX` if there is no bound, which no derivation reaches.
    pub(super) max: u32,
}

/// An item of a sequence.
pub(super) struct Item {
    pub(super) node: NodeId,
    /// The least and the most that the items after it take.
    pub(super) rest_min: usize,
    pub(super) rest_max: usize,
    /// Whether it varies in length and no item has a higher level. The main items share the sequence's budget.
    pub(super) is_main: bool,
    /// How many main items there are from this one on.
    pub(super) mains_left: u32,
}

pub(super) struct Node {
    pub(super) op: Op,
    /// The lengths of its shortest and its longest text.
    pub(super) min: usize,
    pub(super) max: usize,
    /// How many loops and recursions lie within each other from here down. It is 0 for a keyword, 1 for a name, and 2
    /// for a list of names. The nodes of one recursion have the same level.
    pub(super) level: u32,
    /// The user's weight, in fixed point, where [`NEUTRAL_WEIGHT`] is 1.
    pub(super) weight: u32,
    /// For a choice, the alternative that gives its shortest text.
    pub(super) shortest_alternative: NodeId,
    /// The length of the shortest sentence through the node, and the node above it there.
    pub(super) through: usize,
    pub(super) parent: Option<NodeId>,
    /// Whether it is one of some calls without which no rule can stand inside itself.
    pub(super) nests: bool,
    /// Whether a plain sentence shuns it.
    pub(super) is_odd: bool,
    /// Whether it is only white space and comments, of which a plain sentence has little.
    pub(super) is_gap: bool,
    /// Whether it is one character, which may be any letter. A plain sentence prefers it to a sign or an escape.
    pub(super) is_letter: bool,
    pub(super) stock: Stock,
    /// How much a tour wants to stop at the node, and to pass through it or stop there. Both are 0 without tours.
    pub(super) interest: f32,
    pub(super) appeal: f32,
    /// Its odds as an alternative between the features of a tour, which grow with its appeal.
    pub(super) filler_odds: u8,
}

pub(super) struct DerivationTable {
    nodes: Box<[Node]>,
    pub(super) root: NodeId,
    /// How far beyond the shortest a sentence may aim when no length is asked for.
    pub(super) tail: usize,
    /// The alternatives and repeated items, which are the nodes that a derivation can miss.
    pub(super) aims: Vec<NodeId>,
    /// The grammar's lexer, within the alphabet asked for.
    pub(super) lexer: Option<Arc<CompiledLexer>>,
    /// A walker for each label of that lexer whose texts are known.
    pub(super) walkers: Vec<Option<Walker>>,
    /// What the texts of each label are.
    pub(super) classes: Vec<WordClass>,
    /// A binary format has none, since it is best served by all bytes alike.
    pub(super) has_plain_sentences: bool,
    /// How many sentences in a hundred are tours.
    pub(super) tour_percent: usize,
}

impl DerivationTable {
    #[inline(always)]
    pub(super) fn node(&self, id: NodeId) -> &Node {
        &self.nodes[id.index()]
    }

    /// The nodes that a derivation can go to from this one.
    fn children(&self, id: NodeId) -> Vec<NodeId> {
        match &self.node(id).op {
            Op::Call(body) => vec![*body],
            Op::Sequence(items) => items.iter().map(|item| item.node).collect(),
            Op::Choice { alternatives, .. } => alternatives.to_vec(),
            Op::Repeat(repetition) => vec![repetition.item],
            _ => Vec::new(),
        }
    }

    /// What draws the text of a leaf that is a set of words or a token. Of several tokens, it serves the first.
    pub(super) fn walker(&self, id: NodeId) -> Option<&Walker> {
        match &self.node(id).op {
            Op::Words(words) => Some(&words.walker),
            Op::Token(tokens) => {
                let lexer = self.lexer.as_ref()?;
                let (_, label) = lexer.sources(tokens[0]).first()?;
                self.walkers[label.index()].as_ref()
            }
            _ => None,
        }
    }

    /// Whether some sentence of an ordinary length passes through the node.
    pub(super) fn is_within_reach(&self, id: NodeId) -> bool {
        self.node(id).through <= self.node(self.root).min + LengthRange::TAIL
    }
}
