//! A grammar laid out for deriving: each node with its lengths, how much it can grow, and how to write it.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::pool::Pool;
use super::walker::Walker;
use super::{Request, Window};
use crate::automaton::{CharSet, Machine, Symbol, UNREACHABLE};
use crate::grammar::cfg::{Form, NodeId, components};
use crate::grammar::{NO_WAY, Parser, Terminals, Ways, owner};
use crate::lexer::Lexicon;

/// The longest length where there is no bound.
pub(super) const ENDLESS: usize = usize::MAX / 4;

pub(super) enum Op {
    /// Cannot be written in the alphabet asked for.
    Never,
    Text(Box<str>),
    Char(Arc<Pool>),
    Words(Box<Walker>),
    Token(Box<[Symbol]>),
    Call(NodeId),
    Sequence(Box<[Item]>),
    /// With whether the alternatives are all alike in size and weight.
    Choice(Box<[NodeId]>, bool),
    Repeat {
        item: NodeId,
        min: u32,
        max: u32,
    },
}

#[derive(Clone, Copy)]
pub(super) struct Item {
    pub(super) node: NodeId,
    /// The least and the most that the items after it take.
    pub(super) rest_min: usize,
    pub(super) rest_max: usize,
    /// How many items from this one on are of the sequence's own level, and so share its budget.
    pub(super) mains: u32,
}

pub(super) struct Node {
    pub(super) op: Op,
    pub(super) min: usize,
    pub(super) max: usize,
    /// How many loops and recursions lie within each other from here down. Budget goes to the highest levels.
    pub(super) level: u32,
    /// The user's weight, in 256ths.
    pub(super) weight: u32,
    /// The node above it and the choice there, in the shortest sentence through it, and that sentence's length.
    pub(super) parent: Option<NodeId>,
    pub(super) shortest_choice: NodeId,
    pub(super) through: usize,
}

pub(super) struct Program {
    pub(super) nodes: Box<[Node]>,
    pub(super) root: NodeId,
    /// How far beyond the shortest a string may aim when no length is asked for.
    pub(super) tail: usize,
    /// The nodes worth heading for.
    pub(super) aims: Vec<NodeId>,
    /// For a grammar with a lexer: that lexer in the alphabet asked for, and a walker for each of its labels.
    pub(super) lexicon: Option<Arc<Lexicon>>,
    pub(super) walkers: Vec<Option<Walker>>,
}

impl Program {
    pub(super) fn new(parser: &Parser, request: &Request) -> Program {
        let (cfg, all) = (&parser.cfg, CharSet::all());
        let chars = request.alphabet.as_ref().unwrap_or(&all);
        let lexicon = parser.terminals.lexicon().map(|lexicon| {
            request.alphabet.as_ref().map_or_else(|| lexicon.clone(), |chars| Arc::new(lexicon.restrict(chars)))
        });
        let restricted = request.alphabet.as_ref().map(|chars| parser.ways_within(chars));
        let ways = restricted.as_ref().unwrap_or_else(|| parser.ways());
        let mut walkers: Vec<Option<Walker>> =
            lexicon.iter().flat_map(|lexicon| lexicon.effects.iter().map(|_| None)).collect();
        for mode in lexicon.iter().flat_map(|lexicon| &lexicon.modes) {
            mode.labels().for_each(|label| walkers[label.index()] = mode.language(label).cloned().map(Walker::new));
        }
        let mut pools = FxHashMap::default();
        let mut leaf = |id: NodeId| match (cfg.form(id), &parser.terminals, &lexicon) {
            (Form::Terminal(symbols), _, Some(lexicon)) => {
                let symbols: Box<[Symbol]> =
                    symbols.iter().copied().filter(|&symbol| lexicon.can_give(symbol)).collect();
                let sources = symbols.iter().flat_map(|&symbol| lexicon.sources(symbol));
                let max = sources.filter_map(|(_, label)| Some(walkers[label.index()].as_ref()?.span().1)).max();
                Some((Op::Token(symbols), max.unwrap_or(0)))
            }
            (Form::Terminal(symbols), Terminals::Chars(alphabet), _) => {
                let classes: Vec<CharSet> = symbols
                    .iter()
                    .map(|&symbol| alphabet.class(symbol).intersection(chars))
                    .filter(|set| !set.is_empty())
                    .collect();
                Some(match &classes[..] {
                    [set] if set.len() == 1 => (Op::Text(set.chars().collect::<String>().into()), 1),
                    _ => (
                        Op::Char(
                            pools
                                .entry(symbols)
                                .or_insert_with(|| Arc::new(Pool::new(&classes.iter().collect::<Vec<_>>())))
                                .clone(),
                        ),
                        1,
                    ),
                })
            }
            (Form::Words(words), Terminals::Chars(alphabet), _) => {
                let machine = Machine::new(alphabet.clone(), (**words).clone());
                let walker = Walker::new(
                    request.restrict(&Arc::new(machine.to_minimal(&request.limits.quick()).unwrap_or(machine))),
                );
                let max = walker.span().1;
                Some((Op::Words(Box::new(walker)), max))
            }
            _ => None,
        };
        let node = |id: NodeId| {
            let entry = parser.entry(id);
            let (op, max) = if ways.finish(entry) == NO_WAY { None } else { leaf(id) }.unwrap_or((Op::Never, 0));
            let max = if max >= (UNREACHABLE >> 1) as usize { ENDLESS } else { max };
            let shortest_choice = ways
                .onward(entry)
                .and_then(|edge| parser.written.callee(edge.symbol))
                .map_or(id, |callee| NodeId(callee.0));
            let (min, through) = (ways.finish(entry).min(ENDLESS), ways.through(entry).min(ENDLESS));
            Node { op, min, max, level: u32::from(max == ENDLESS), weight: 256, parent: None, shortest_choice, through }
        };
        let nodes = cfg.node_ids().map(node).collect();
        let mut program =
            Program { nodes, root: cfg.root(), tail: 2 * Window::TAIL, aims: Vec::new(), lexicon, walkers };
        program.measure(parser, ways);
        program.link(parser, ways);
        program
    }

    #[inline(always)]
    pub(super) fn node(&self, id: NodeId) -> &Node {
        &self.nodes[id.index()]
    }

    /// What draws the text of a leaf that is a set of words or a token.
    pub(super) fn walker(&self, id: NodeId) -> Option<&Walker> {
        match &self.node(id).op {
            Op::Words(walker) => Some(walker),
            Op::Token(symbols) => self.walkers[self.lexicon.as_ref()?.sources(symbols[0]).first()?.1.index()].as_ref(),
            _ => None,
        }
    }

    /// Finds the longest lengths, the levels and the weights, from the bottom up.
    fn measure(&mut self, parser: &Parser, ways: &Ways) {
        let cfg = &parser.cfg;
        let usable = |id: &NodeId| ways.finish(parser.entry(*id)) != NO_WAY;
        let below = |id: NodeId| cfg.children(id).iter().copied().filter(usable).filter(move |_| usable(&id));
        for (group, cyclic) in components(cfg.nodes.len(), |index| below(NodeId::new(index)).map(NodeId::index)) {
            let inner = group
                .iter()
                .flat_map(|&index| below(NodeId::new(index)))
                .map(|id| self.node(id).level)
                .max()
                .unwrap_or(0);
            for id in group
                .into_iter()
                .map(NodeId::new)
                .filter(|id| !matches!(cfg.form(*id), Form::Terminal(_) | Form::Words(_)))
            {
                let longest = below(id).map(|child| self.node(child).max);
                let (max, loops) = match *cfg.form(id) {
                    _ if cyclic => (ENDLESS, true),
                    Form::Choice(_) => (longest.max().unwrap_or(0), false),
                    Form::Repeat { max, .. } => (
                        longest.sum::<usize>().saturating_mul(max.map_or(ENDLESS, |max| max as usize)),
                        max.is_none_or(|max| max > 16),
                    ),
                    _ => (longest.fold(0, |sum, max| (sum + max).min(ENDLESS)), false),
                };
                (self.nodes[id.index()].max, self.nodes[id.index()].level) =
                    (max.min(ENDLESS), inner + u32::from(loops && max > 0));
            }
        }
        // Nodes are numbered after those below them, calls aside.
        let mut weights = Vec::<f64>::new();
        for id in cfg.node_ids() {
            let own = parser.origin(id).map_or(1.0, |origin| parser.syntax.node(origin).weight)
                * parser.name_of(id).map_or(1.0, |name| parser.syntax.rule(name).weight);
            weights.push(if let Form::Sequence(items) = cfg.form(id) {
                items.iter().fold(own, |all, item| all * weights[item.index()])
            } else {
                own
            });
            self.nodes[id.index()].weight = (weights[id.index()] * 256.0).ceil().min(f64::from(1 << 28)) as u32;
        }
    }

    /// Writes the operations of the inner nodes, and finds each node's place in its shortest sentence.
    fn link(&mut self, parser: &Parser, ways: &Ways) {
        let cfg = &parser.cfg;
        for id in cfg.node_ids().filter(|&id| ways.finish(parser.entry(id)) != NO_WAY) {
            let usable: Vec<NodeId> =
                cfg.children(id).iter().copied().filter(|&child| ways.finish(parser.entry(child)) != NO_WAY).collect();
            let text = |child: &NodeId| match &self.node(*child).op {
                Op::Text(text) if parser.origin(*child).is_none() => Some(&**text),
                _ => None,
            };
            self.nodes[id.index()].op = match *cfg.form(id) {
                Form::Terminal(_) | Form::Words(_) => continue,
                _ if usable.iter().all(|child| text(child).is_some())
                    && (usable.is_empty() || matches!(cfg.form(id), Form::Sequence(_))) =>
                {
                    Op::Text(usable.iter().filter_map(text).collect::<String>().into())
                }
                Form::Repeat { item, min, max } => Op::Repeat { item, min, max: max.unwrap_or(u32::MAX) },
                _ if usable.len() == 1 => Op::Call(usable[0]),
                Form::Sequence(_) => Op::Sequence(self.items(id, &usable)),
                _ => {
                    let build = |id: &NodeId| {
                        (self.node(*id).min, self.node(*id).max, self.node(*id).level, self.node(*id).weight)
                    };
                    let alike =
                        usable.iter().all(|id| build(id) == build(&usable[0]) && build(id).2 == 0 && build(id).0 > 0);
                    Op::Choice(usable.into(), alike)
                }
            };
        }
        for id in cfg.node_ids() {
            let caller = ways.arrival(parser.entry(id)).filter(|arrival| arrival.enters).map(|arrival| arrival.from);
            self.nodes[id.index()].parent = caller.map(|state| owner(&parser.written, state));
            if let Op::Choice(..) | Op::Repeat { .. } = self.node(id).op {
                self.aims.extend(cfg.children(id).iter().filter(|child| {
                    self.nodes[child.index()].through <= self.nodes[self.root.index()].min + Window::TAIL
                }));
            }
        }
    }

    fn items(&self, sequence: NodeId, nodes: &[NodeId]) -> Box<[Item]> {
        let top = nodes.iter().map(|&id| self.node(id).level).max().unwrap_or(self.node(sequence).level);
        let (mut items, mut rest_min, mut rest_max, mut mains) = (Vec::new(), 0, 0, 0);
        for &node in nodes.iter().rev() {
            let Node { min, max, level, .. } = *self.node(node);
            mains += u32::from(level == top && min < max);
            items.push(Item { node, rest_min, rest_max, mains });
            (rest_min, rest_max) = ((rest_min + min).min(ENDLESS), (rest_max + max).min(ENDLESS));
        }
        items.into_iter().rev().collect()
    }
}
