//! A grammar laid out for deriving: each node with its lengths, how much it can grow, and how to write it.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::automaton::{CharAutomaton, CharSet, Symbol, UNREACHABLE};
use crate::grammar::cfg::{Form, NodeId};
use crate::grammar::{CompiledGrammar, NO_WORD, ShortestWords, Terminals, owner};
use crate::lexer::CompiledLexer;
use crate::request::{LengthRange, Request};
use crate::sample::automaton::walker::Walker;
use crate::sample::chars::pool::Pool;
use crate::util::components;

/// The longest length where there is no bound.
pub(crate) const ENDLESS: usize = usize::MAX / 4;

pub(crate) enum Op {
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
pub(crate) struct Item {
    pub(crate) node: NodeId,
    /// The least and the most that the items after it take.
    pub(crate) rest_min: usize,
    pub(crate) rest_max: usize,
    /// How many items from this one on are of the sequence's own level, and so share its budget.
    pub(crate) mains: u32,
}

pub(crate) struct Node {
    pub(crate) op: Op,
    pub(crate) min: usize,
    pub(crate) max: usize,
    /// How many loops and recursions lie within each other from here down. Budget goes to the highest levels.
    pub(crate) level: u32,
    /// The user's weight, in 256ths.
    pub(crate) weight: u32,
    /// The node above it and the choice there, in the shortest sentence through it, and that sentence's length.
    pub(crate) parent: Option<NodeId>,
    pub(crate) shortest_choice: NodeId,
    pub(crate) through: usize,
}

pub(crate) struct DerivationTable {
    pub(crate) nodes: Box<[Node]>,
    pub(crate) root: NodeId,
    /// How far beyond the shortest a string may aim when no length is asked for.
    pub(crate) tail: usize,
    /// The nodes worth heading for.
    pub(crate) aims: Vec<NodeId>,
    /// For a grammar with a lexer: that lexer in the alphabet asked for, and a walker for each of its labels.
    pub(crate) lexer: Option<Arc<CompiledLexer>>,
    pub(crate) walkers: Vec<Option<Walker>>,
}

impl DerivationTable {
    pub(crate) fn new(grammar: &CompiledGrammar, request: &Request) -> DerivationTable {
        let (cfg, all) = (&grammar.cfg, CharSet::all());
        let chars = request.alphabet.as_ref().unwrap_or(&all);
        let lexer = grammar.terminals.lexer().map(|lexer| {
            request
                .alphabet
                .as_ref()
                .map_or_else(|| lexer.clone(), |chars| Arc::new(lexer.restrict(chars)))
        });
        let restricted = request
            .alphabet
            .as_ref()
            .map(|chars| grammar.shortest_words_within(chars));
        let ways = restricted.as_ref().unwrap_or_else(|| grammar.shortest_words());
        let mut walkers: Vec<Option<Walker>> = lexer
            .iter()
            .flat_map(|lexer| lexer.effects.iter().map(|_| None))
            .collect();
        for mode in lexer.iter().flat_map(|lexer| &lexer.modes) {
            mode.labels()
                .for_each(|label| walkers[label.index()] = mode.language(label).cloned().map(Walker::new));
        }
        let mut pools = FxHashMap::default();
        let mut leaf = |id: NodeId| match (cfg.form(id), &grammar.terminals, &lexer) {
            (Form::Terminal(symbols), _, Some(lexer)) => {
                let symbols: Box<[Symbol]> = symbols
                    .iter()
                    .copied()
                    .filter(|&symbol| lexer.can_give(symbol))
                    .collect();
                let sources = symbols.iter().flat_map(|&symbol| lexer.sources(symbol));
                let max = sources
                    .filter_map(|(_, label)| Some(walkers[label.index()].as_ref()?.length_bounds().1))
                    .max();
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
                let machine = CharAutomaton::new(alphabet.clone(), (**words).clone());
                let walker = Walker::new(request.restrict(&Arc::new(
                    machine.to_minimal(&request.limits.quick()).unwrap_or(machine),
                )));
                let max = walker.length_bounds().1;
                Some((Op::Words(Box::new(walker)), max))
            }
            _ => None,
        };
        let node = |id: NodeId| {
            let entry = grammar.entry(id);
            let (op, max) = if ways.finish(entry) == NO_WORD { None } else { leaf(id) }.unwrap_or((Op::Never, 0));
            let max = if max >= (UNREACHABLE >> 1) as usize {
                ENDLESS
            } else {
                max
            };
            let shortest_choice = ways
                .onward(entry)
                .and_then(|edge| grammar.node_network.callee(edge.symbol))
                .map_or(id, |callee| NodeId(callee.0));
            let (min, through) = (ways.finish(entry).min(ENDLESS), ways.through(entry).min(ENDLESS));
            Node {
                op,
                min,
                max,
                level: u32::from(max == ENDLESS),
                weight: 256,
                parent: None,
                shortest_choice,
                through,
            }
        };
        let nodes = cfg.node_ids().map(node).collect();
        let mut table = DerivationTable {
            nodes,
            root: cfg.root(),
            tail: 2 * LengthRange::TAIL,
            aims: Vec::new(),
            lexer,
            walkers,
        };
        table.measure(grammar, ways);
        table.link(grammar, ways);
        table
    }

    #[inline(always)]
    pub(crate) fn node(&self, id: NodeId) -> &Node {
        &self.nodes[id.index()]
    }

    /// What draws the text of a leaf that is a set of words or a token.
    pub(crate) fn walker(&self, id: NodeId) -> Option<&Walker> {
        match &self.node(id).op {
            Op::Words(walker) => Some(walker),
            Op::Token(symbols) => self.walkers[self.lexer.as_ref()?.sources(symbols[0]).first()?.1.index()].as_ref(),
            _ => None,
        }
    }

    /// Finds the longest lengths, the levels and the weights, from the bottom up.
    fn measure(&mut self, grammar: &CompiledGrammar, ways: &ShortestWords) {
        let cfg = &grammar.cfg;
        let usable = |id: &NodeId| ways.finish(grammar.entry(*id)) != NO_WORD;
        let below = |id: NodeId| {
            cfg.children(id)
                .iter()
                .copied()
                .filter(usable)
                .filter(move |_| usable(&id))
        };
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
                        longest
                            .sum::<usize>()
                            .saturating_mul(max.map_or(ENDLESS, |max| max as usize)),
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
            let own = grammar
                .origin(id)
                .map_or(1.0, |origin| grammar.syntax.node(origin).weight)
                * grammar.name_of(id).map_or(1.0, |name| grammar.syntax.rule(name).weight);
            weights.push(if let Form::Sequence(items) = cfg.form(id) {
                items.iter().fold(own, |all, item| all * weights[item.index()])
            } else {
                own
            });
            self.nodes[id.index()].weight = (weights[id.index()] * 256.0).ceil().min(f64::from(1 << 28)) as u32;
        }
    }

    /// Writes the operations of the inner nodes, and finds each node's place in its shortest sentence.
    fn link(&mut self, grammar: &CompiledGrammar, ways: &ShortestWords) {
        let cfg = &grammar.cfg;
        for id in cfg.node_ids().filter(|&id| ways.finish(grammar.entry(id)) != NO_WORD) {
            let usable: Vec<NodeId> = cfg
                .children(id)
                .iter()
                .copied()
                .filter(|&child| ways.finish(grammar.entry(child)) != NO_WORD)
                .collect();
            let text = |child: &NodeId| match &self.node(*child).op {
                Op::Text(text) if grammar.origin(*child).is_none() => Some(&**text),
                _ => None,
            };
            self.nodes[id.index()].op = match *cfg.form(id) {
                Form::Terminal(_) | Form::Words(_) => continue,
                _ if usable.iter().all(|child| text(child).is_some())
                    && (usable.is_empty() || matches!(cfg.form(id), Form::Sequence(_))) =>
                {
                    Op::Text(usable.iter().filter_map(text).collect::<String>().into())
                }
                Form::Repeat { item, min, max } => Op::Repeat {
                    item,
                    min,
                    max: max.unwrap_or(u32::MAX),
                },
                _ if usable.len() == 1 => Op::Call(usable[0]),
                Form::Sequence(_) => Op::Sequence(self.items(id, &usable)),
                _ => {
                    let build = |id: &NodeId| {
                        (
                            self.node(*id).min,
                            self.node(*id).max,
                            self.node(*id).level,
                            self.node(*id).weight,
                        )
                    };
                    let alike = usable
                        .iter()
                        .all(|id| build(id) == build(&usable[0]) && build(id).2 == 0 && build(id).0 > 0);
                    Op::Choice(usable.into(), alike)
                }
            };
        }
        for id in cfg.node_ids() {
            let caller = ways
                .arrival(grammar.entry(id))
                .filter(|arrival| arrival.enters)
                .map(|arrival| arrival.from);
            self.nodes[id.index()].parent = caller.map(|state| owner(&grammar.node_network, state));
            if let Op::Choice(..) | Op::Repeat { .. } = self.node(id).op {
                self.aims.extend(cfg.children(id).iter().filter(|child| {
                    self.nodes[child.index()].through <= self.nodes[self.root.index()].min + LengthRange::TAIL
                }));
            }
        }
    }

    fn items(&self, sequence: NodeId, nodes: &[NodeId]) -> Box<[Item]> {
        let top = nodes
            .iter()
            .map(|&id| self.node(id).level)
            .max()
            .unwrap_or(self.node(sequence).level);
        let (mut items, mut rest_min, mut rest_max, mut mains) = (Vec::new(), 0, 0, 0);
        for &node in nodes.iter().rev() {
            let Node { min, max, level, .. } = *self.node(node);
            mains += u32::from(level == top && min < max);
            items.push(Item {
                node,
                rest_min,
                rest_max,
                mains,
            });
            (rest_min, rest_max) = ((rest_min + min).min(ENDLESS), (rest_max + max).min(ENDLESS));
        }
        items.into_iter().rev().collect()
    }
}
