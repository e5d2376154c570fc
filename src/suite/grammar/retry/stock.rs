//! For each rule, a few texts that the PEG has really read with it, and a few surroundings in which it did.
//!
//! They are kept as pieces with the empty gaps and the uses of the stack marked, so that a draft can still fill those.

use std::ops::Range;
use std::rc::Rc;

use super::sketch::{Piece, is_gap, uses_stack};
use crate::automaton::Symbol;
use crate::grammar::cfg::{Cfg, Form, NodeId};
use crate::grammar::{CompiledGrammar, Next, Parse};

/// How many frames and how many phrases a rule keeps. More give more variety, and longer cases.
const KEPT: usize = 6;

/// One use of a rule in a sentence.
pub(super) struct Use {
    sentence: Rc<[Piece]>,
    inside: Range<usize>,
    /// The frames of a rule differ in their calls or in what follows, and its phrases in their first terminals.
    kind: Kind,
    /// In terminals.
    length: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    FrameOf(NodeId, Next),
    PhraseFrom(Next),
}

impl Use {
    pub(super) fn inside(&self) -> &[Piece] {
        &self.sentence[self.inside.clone()]
    }

    /// The sentence with other pieces inside.
    pub(super) fn around(&self, pieces: &[Piece]) -> Vec<Piece> {
        [
            &self.sentence[..self.inside.start],
            pieces,
            &self.sentence[self.inside.end..],
        ]
        .concat()
    }
}

/// Both tables are by node, and have entries only for the bodies of rules.
pub(super) struct Stock {
    frames: Vec<Vec<Use>>,
    phrases: Vec<Vec<Use>>,
}

impl Stock {
    pub(super) fn new(cfg: &Cfg) -> Stock {
        let table = || cfg.node_ids().map(|_| Vec::new()).collect();
        Stock {
            frames: table(),
            phrases: table(),
        }
    }

    pub(super) fn frames(&self, node: NodeId) -> &[Use] {
        &self.frames[node.index()]
    }

    pub(super) fn phrases(&self, node: NodeId) -> &[Use] {
        &self.phrases[node.index()]
    }

    /// The accepted sentences that the frames come from.
    pub(super) fn sentences(&self) -> impl Iterator<Item = Vec<Symbol>> {
        let terminal = |piece: &Piece| match *piece {
            Piece::Terminal(symbol) => Some(symbol),
            _ => None,
        };
        let frames = self.frames.iter().flatten();
        frames.map(move |frame| frame.sentence.iter().filter_map(terminal).collect())
    }

    /// Keeps the uses of rules in a parse that are of a new kind, or shorter than those of their kind.
    pub(super) fn learn(&mut self, grammar: &CompiledGrammar, parse: &Parse) {
        let branches = &parse.derivation.branches;
        let mut layout = None;
        for (index, branch) in branches.iter().enumerate() {
            let Some(parent) = branch.parent else { continue };
            let call = NodeId(branches[parent].entry.0);
            // Where a rule reads nothing, it may be unable to read anything.
            if !matches!(grammar.cfg.form(call), Form::Call(_)) || branch.span.is_empty() {
                continue;
            }
            let inside = &parse.word[branch.span.clone()];
            let next = parse.word.get(branch.span.end).copied();
            let offers = [
                (
                    &mut self.frames,
                    Kind::FrameOf(call, next),
                    parse.word.len() - inside.len(),
                ),
                (
                    &mut self.phrases,
                    Kind::PhraseFrom(inside.first().copied()),
                    inside.len(),
                ),
            ];
            for (table, kind, length) in offers {
                let kept = &mut table[branch.entry.index()];
                if make_room(kept, kind, length) {
                    let layout = layout.get_or_insert_with(|| Layout::of(grammar, parse));
                    kept.push(Use {
                        sentence: layout.sentence.clone(),
                        inside: layout.ranges[index].clone(),
                        kind,
                        length,
                    });
                }
            }
        }
    }
}

/// Whether a use is worth keeping. If so, the one that it beats is removed.
fn make_room(kept: &mut Vec<Use>, kind: Kind, length: usize) -> bool {
    let rival = match kept.iter().position(|other| other.kind == kind) {
        None if kept.len() < KEPT => return true,
        None => (0..kept.len()).max_by_key(|&index| kept[index].length),
        same_kind => same_kind,
    };
    let beaten = rival.filter(|&index| length < kept[index].length);
    beaten.map(|index| kept.remove(index)).is_some()
}

/// A parse as pieces, with the range of each branch among them.
struct Layout {
    sentence: Rc<[Piece]>,
    ranges: Vec<Range<usize>>,
}

impl Layout {
    fn of(grammar: &CompiledGrammar, parse: &Parse) -> Layout {
        let branches = &parse.derivation.branches;
        let mut pieces = Vec::new();
        let mut ranges = vec![0..0; branches.len()];
        let mut open: Vec<usize> = Vec::new();
        for (index, branch) in branches.iter().enumerate() {
            let node = NodeId(branch.entry.0);
            ranges[index].start = pieces.len();
            open.push(index);
            if uses_stack(grammar, node) {
                pieces.push(Piece::Open);
            }
            if branch.span.is_empty() && is_gap(grammar, node) {
                pieces.push(Piece::Node(node));
            } else if matches!(grammar.cfg.form(node), Form::Terminal(_) | Form::Words(_)) {
                pieces.extend(parse.word[branch.span.clone()].iter().copied().map(Piece::Terminal));
            }
            while let Some(ended) = open.pop_if(|&mut inner| branches[inner].end == index + 1) {
                let node = NodeId(branches[ended].entry.0);
                if uses_stack(grammar, node) {
                    pieces.push(Piece::Close(node));
                }
                ranges[ended].end = pieces.len();
            }
        }
        Layout {
            sentence: pieces.into(),
            ranges,
        }
    }
}
