//! Sentential forms: sentences in which some parts are still nodes of the grammar, and so can be filled in many ways.
//!
//! A [`Sketch`] starts as what one node must read for a target, and grows outwards through the node's parents.

use rustc_hash::FxHashMap;

use super::Retries;
use super::draft::Style;
use crate::automaton::Symbol;
use crate::grammar::cfg::{Cfg, Form, NodeId, RuleId};
use crate::grammar::syntax::peg::{StackNode, Step};
use crate::grammar::{CompiledGrammar, owner};
use crate::sample::Rng;

/// How often a sketch may leave the shortest way to the root. The rest of that way always ends.
const MOST_DETOURS: usize = 3;

#[derive(Clone, Copy)]
pub(in crate::suite::grammar) enum Piece {
    Terminal(Symbol),
    /// Any word of a node.
    Node(NodeId),
    /// A word of a node that is not empty, if it has one.
    Filled(NodeId),
    /// The PEG is meant to begin a step here.
    Expect(Step),
    /// The start of what a node that uses the stack reads.
    Open,
    Close(NodeId),
}

impl Piece {
    /// The mark for the step that a node stands for, if there is one.
    pub(in crate::suite::grammar) fn expecting(grammar: &CompiledGrammar, node: NodeId) -> Option<Piece> {
        grammar.step_of(node).map(Piece::Expect)
    }

    /// The same for the body of a rule, which lowering may have made anew.
    pub(in crate::suite::grammar) fn expecting_rule(grammar: &CompiledGrammar, rule: RuleId) -> Option<Piece> {
        let rule = grammar.cfg.rule(rule);
        let peg = grammar.syntax.peg.as_ref().filter(|_| !rule.hidden)?;
        // A copy for atomic callers has the name of its original.
        let original = grammar.syntax.find(&grammar.syntax.rule(rule.name).name)?;
        Some(Piece::Expect(Step::Op(peg.rules.get(original.index())?.body)))
    }
}

/// Whether a node stands for the skipping of white space and comments.
pub(super) fn is_gap(grammar: &CompiledGrammar, node: NodeId) -> bool {
    matches!(grammar.step_of(node), Some(Step::SkipBefore(_)))
}

/// What a node does with the stack.
pub(super) fn stack_use(grammar: &CompiledGrammar, node: NodeId) -> Option<&StackNode> {
    match (&grammar.syntax.peg, grammar.origin(node)) {
        (Some(peg), Some(origin)) if !peg.stack_nodes.is_empty() => peg.stack_nodes.get(&origin),
        _ => None,
    }
}

pub(super) fn uses_stack(grammar: &CompiledGrammar, node: NodeId) -> bool {
    stack_use(grammar, node).is_some()
}

/// One of the children of a node.
#[derive(Clone, Copy)]
pub(super) struct Place {
    pub(super) parent: NodeId,
    pub(super) index: usize,
}

/// The places at which each node stands.
pub(super) struct Places(Vec<Vec<Place>>);

impl Places {
    pub(super) fn new(cfg: &Cfg) -> Places {
        let mut places = vec![Vec::new(); cfg.nodes.len()];
        for parent in cfg.node_ids() {
            for (index, child) in cfg.children(parent).iter().enumerate() {
                places[child.index()].push(Place { parent, index });
            }
        }
        Places(places)
    }

    pub(super) fn of(&self, node: NodeId) -> &[Place] {
        &self.0[node.index()]
    }
}

/// What one node reads.
pub(in crate::suite::grammar) struct Sketch {
    node: NodeId,
    pieces: Vec<Piece>,
}

impl Sketch {
    pub(in crate::suite::grammar) fn of(grammar: &CompiledGrammar, node: NodeId, pieces: Vec<Piece>) -> Sketch {
        let mut sketch = Sketch { node, pieces };
        sketch.expect(Piece::expecting(grammar, node));
        sketch
    }

    /// Puts a mark before all that the sketch has so far.
    pub(in crate::suite::grammar) fn expect(&mut self, mark: Option<Piece>) {
        self.pieces.splice(0..0, mark);
    }

    /// Grows into a sketch of `parent`, which must have the sketch's node as a child.
    pub(in crate::suite::grammar) fn grow_into(&mut self, grammar: &CompiledGrammar, parent: NodeId) {
        let index = grammar
            .cfg
            .children(parent)
            .iter()
            .position(|&child| child == self.node);
        debug_assert!(index.is_some());
        let index = index.unwrap_or(0);
        self.grow(grammar, Place { parent, index });
    }

    fn grow(&mut self, grammar: &CompiledGrammar, Place { parent, index }: Place) {
        match *grammar.cfg.form(parent) {
            Form::Sequence(ref items) => {
                self.pieces
                    .splice(0..0, items[..index].iter().copied().map(Piece::Node));
                self.pieces.extend(items[index + 1..].iter().copied().map(Piece::Node));
            }
            Form::Repeat { item, min, .. } => self.pieces.extend((1..min).map(|_| Piece::Node(item))),
            _ => {}
        }
        if uses_stack(grammar, parent) {
            self.pieces.insert(0, Piece::Open);
            self.pieces.push(Piece::Close(parent));
        }
        // More may be skipped, such as the line feed that ends a comment.
        if is_gap(grammar, parent) {
            self.pieces.push(Piece::Node(parent));
        }
        self.node = parent;
    }

    /// A sketch of `top` that begins with a terminal. Nothing is read within the nodes that `is_empty` picks. It is `None`
    /// only if there is no such sketch.
    pub(in crate::suite::grammar) fn beginning_with(
        grammar: &CompiledGrammar,
        top: NodeId,
        first: Symbol,
        is_empty: &dyn Fn(NodeId) -> bool,
        rng: &mut Rng,
    ) -> Option<Sketch> {
        let must_read = |&node: &NodeId| grammar.shortest_words().finish(grammar.entry(node)) > 0;
        let first_sets = &grammar.node_network.firsts().sets;
        let may_come_first = |Place { parent, index }| {
            let children = grammar.cfg.children(parent);
            let is_sequence = matches!(grammar.cfg.form(parent), Form::Sequence(_));
            let may_begin = first_sets.contains(grammar.entry(children[index]).index(), first);
            may_begin && !is_empty(children[index]) && !(is_sequence && children[..index].iter().any(must_read))
        };
        let (mut sketch, way_up) = find_leaf(grammar, top, first, &may_come_first, rng)?;
        for place in way_up {
            sketch.grow_at_start(grammar, place);
        }
        Some(sketch)
    }

    /// A sketch of `top` that has a terminal somewhere.
    pub(super) fn containing(grammar: &CompiledGrammar, top: NodeId, wanted: Symbol, rng: &mut Rng) -> Option<Sketch> {
        let (mut sketch, way_up) = find_leaf(grammar, top, wanted, &|_| true, rng)?;
        for place in way_up {
            sketch.grow(grammar, place);
        }
        Some(sketch)
    }

    /// As `grow`, with nothing read before the sketch.
    fn grow_at_start(&mut self, grammar: &CompiledGrammar, place: Place) {
        self.grow(grammar, place);
        if matches!(grammar.cfg.form(place.parent), Form::Sequence(_)) {
            let first_item = usize::from(uses_stack(grammar, place.parent));
            self.pieces.drain(first_item..first_item + place.index);
        }
    }
}

/// A sketch of a leaf below `top` that begins with a terminal, and the places from there up to `top`. The search goes
/// in random order through the places that `may_enter` picks.
fn find_leaf(
    grammar: &CompiledGrammar,
    top: NodeId,
    first: Symbol,
    may_enter: &dyn Fn(Place) -> bool,
    rng: &mut Rng,
) -> Option<(Sketch, Vec<Place>)> {
    let mut arrivals: FxHashMap<NodeId, Place> = FxHashMap::default();
    let mut pending = vec![top];
    while !pending.is_empty() {
        let node = pending.swap_remove(rng.below(pending.len()));
        if let Some(word) = word_beginning_with(grammar, node, first) {
            let sketch = Sketch::of(grammar, node, word.into_iter().map(Piece::Terminal).collect());
            let way_up = std::iter::successors(arrivals.get(&node), |place| arrivals.get(&place.parent));
            return Some((sketch, way_up.copied().collect()));
        }
        for (index, &child) in grammar.cfg.children(node).iter().enumerate() {
            let place = Place { parent: node, index };
            if child != top && may_enter(place) && !arrivals.contains_key(&child) {
                arrivals.insert(child, place);
                pending.push(child);
            }
        }
    }
    None
}

/// The shortest word of a leaf that begins with a terminal.
fn word_beginning_with(grammar: &CompiledGrammar, node: NodeId, first: Symbol) -> Option<Vec<Symbol>> {
    if !matches!(grammar.cfg.form(node), Form::Terminal(_) | Form::Words(_)) {
        return None;
    }
    let network = &grammar.node_network;
    let edge = network.graph.edges_on(grammar.entry(node), first).first()?;
    let mut word = vec![first];
    grammar.shortest_words().push_finish(network, edge.target, &mut word);
    Some(word)
}

impl Retries<'_> {
    /// Grows a sketch into a whole sentence. It ends in surroundings from the stock, or at the root.
    pub(super) fn complete(self, mut sketch: Sketch, style: &Style, rng: &mut Rng) -> Option<Vec<Piece>> {
        let grammar = self.filler.grammar;
        let stock = self.experience.stock.borrow();
        let mut detours = 0;
        while sketch.node != grammar.cfg.root() {
            let frames = stock.frames(sketch.node);
            if !frames.is_empty() && rng.percent(style.stock_frames) {
                return Some(rng.pick(frames).around(&sketch.pieces));
            }
            let places = self.experience.places.of(sketch.node);
            let place = if places.len() > 1 && detours < MOST_DETOURS && rng.percent(style.detours) {
                detours += 1;
                *rng.pick(places)
            } else {
                self.nearest_place(sketch.node)?
            };
            sketch.grow(grammar, place);
        }
        Some(sketch.pieces)
    }

    /// Where a node stands in the shortest sentence that has it.
    fn nearest_place(self, node: NodeId) -> Option<Place> {
        let grammar = self.filler.grammar;
        let caller = self.filler.shortest_words().arrival(grammar.entry(node))?.from;
        let parent = owner(&grammar.node_network, caller);
        // A sequence has a state before each item, and the index of any other child does not matter.
        let index = caller.index() - grammar.entry(parent).index();
        Some(Place { parent, index })
    }
}
