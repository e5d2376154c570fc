//! One operator rule: its body as a language of leaves, and the precedence of its alternatives.
//!
//! A *leaf* is a terminal, a set of words or a call. Leaves that derive the same share one symbol, so that a chain need
//! not know which alternative it is in. That is settled afterwards, for one operator at a time.

use rustc_hash::FxHashMap;

use crate::automaton::{Automaton, Symbol};
use crate::grammar::CompiledGrammar;
use crate::grammar::cfg::{self, Cfg, Form, NodeId, RuleId};
use crate::grammar::network::flatten::OperatorBody;
use crate::grammar::network::{EntryId, Network, bodies};
use crate::grammar::recognize::budget::Budget;
use crate::grammar::recognize::derivation::Derivation;
use crate::grammar::recognize::earley::Chart;
use crate::grammar::syntax::Associativity;

/// How tightly an alternative binds. The last has 1 and the first the most, while 0 admits every operator.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Precedence(usize);

#[derive(Clone, Copy)]
pub(super) struct Alternative {
    /// In the network of the body.
    entry: EntryId,
    pub(super) precedence: Precedence,
    /// The loosest operator that its last operand takes in.
    pub(super) of_last_operand: Precedence,
}

/// How one operator or primary derives its leaves.
pub(super) struct Shape {
    pub(super) alternative: Alternative,
    /// From the alternative down, over the network of the body. Its spans count leaves.
    pub(super) derivation: Derivation,
}

pub(super) struct OperatorRule {
    pub(super) body: NodeId,
    pub(super) has_precedence: bool,
    /// The words of leaves that the body derives.
    pub(super) dfa: Automaton,
    /// The symbol of a call of the rule itself.
    pub(super) operand: Symbol,
    /// By symbol, one of its leaves, which a chain calls for all of them.
    pub(super) leaves: Vec<NodeId>,
    /// The symbol of each leaf.
    pub(super) symbols: FxHashMap<NodeId, Symbol>,
    /// The node network of the body alone, whose terminals are the symbols of the leaves.
    network: Network,
    /// By entry of `network`, the node of the grammar.
    pub(super) nodes: Vec<NodeId>,
    /// In the order in which ANTLR tries them.
    alternatives: Vec<Alternative>,
}

/// What the leaves of one symbol have in common.
#[derive(PartialEq, Eq, Hash)]
enum Likeness<'a> {
    Terminal(&'a [Symbol]),
    Call(RuleId),
    Words(NodeId),
}

impl Likeness<'_> {
    /// `None` if the node is no leaf.
    fn of(cfg: &Cfg, node: NodeId) -> Option<Likeness<'_>> {
        match cfg.form(node) {
            Form::Terminal(symbols) => Some(Likeness::Terminal(symbols)),
            Form::Call(rule) => Some(Likeness::Call(*rule)),
            Form::Words(_) if !is_blank(cfg, node) => Some(Likeness::Words(node)),
            _ => None,
        }
    }
}

impl OperatorRule {
    /// `None` if the rule does not both begin and end with itself, or has no small DFA.
    pub(super) fn new(grammar: &CompiledGrammar, rule: RuleId) -> Option<OperatorRule> {
        let cfg = &grammar.cfg;
        let nodes = cfg.body_nodes(rule);
        let mut leaves = Vec::new();
        let mut symbols = FxHashMap::default();
        let mut by_likeness = FxHashMap::default();
        for &node in &nodes {
            if let Some(likeness) = Likeness::of(cfg, node) {
                let symbol = by_likeness.entry(likeness).or_insert_with(|| {
                    leaves.push(node);
                    Symbol::new(leaves.len() - 1)
                });
                symbols.insert(node, *symbol);
            }
        }
        let operand = *by_likeness.get(&Likeness::Call(rule))?;

        let renumbered: FxHashMap<_, _> = nodes.iter().copied().zip((0..).map(NodeId::new)).collect();
        let body = cfg.rule(rule).body;
        let alone = Cfg {
            nodes: nodes
                .iter()
                .map(|&node| over_leaves(cfg, node, &symbols, &renumbered))
                .collect(),
            rules: vec![cfg::Rule {
                body: renumbered[&body],
                ..*cfg.rule(rule)
            }],
            terminals: leaves.len(),
        };
        let limits = &grammar.limits;
        let nfa = bodies::automaton(&alone, Cfg::ROOT, |_| None, limits).ok()?;
        let dfa = bodies::quick_dfa(&nfa, limits).ok()?;
        OperatorBody::new(&dfa, operand)?;

        let written = match cfg.form(body) {
            Form::Choice(items) => &items[..],
            _ => std::slice::from_ref(&body),
        };
        Some(OperatorRule {
            body,
            has_precedence: written.iter().any(|&node| associativity(grammar, node).is_some()),
            dfa,
            operand,
            leaves,
            symbols,
            network: Network::as_written(&alone, limits).ok()?,
            nodes,
            alternatives: alternatives(grammar, rule, written, &renumbered),
        })
    }

    /// The first alternative that derives a word of leaves. There is one for each operator and primary of a chain.
    pub(super) fn shape(&self, word: &[Symbol]) -> Option<Shape> {
        self.alternatives.iter().find_map(|&alternative| {
            let chart = Chart::tracing(&self.network, alternative.entry, None);
            Some(Shape {
                alternative,
                derivation: Derivation::by_chart(chart, word, Budget::UNLIMITED)?,
            })
        })
    }
}

/// A node of a body, with a terminal in the place of a leaf.
fn over_leaves(
    cfg: &Cfg,
    node: NodeId,
    symbols: &FxHashMap<NodeId, Symbol>,
    renumbered: &FxHashMap<NodeId, NodeId>,
) -> cfg::Node {
    let mut form = match symbols.get(&node) {
        Some(&symbol) => Form::Terminal(vec![symbol]),
        None => cfg.form(node).clone(),
    };
    match &mut form {
        Form::Sequence(items) | Form::Choice(items) => items.iter_mut().for_each(|item| *item = renumbered[item]),
        Form::Repeat { item, .. } => *item = renumbered[item],
        Form::Terminal(_) | Form::Words(_) | Form::Call(_) => {}
    }
    cfg::Node { form, origin: None }
}

/// Ranks the alternatives as ANTLR does. Only an operand that is itself the last item of its alternative is bound by
/// precedence, while one in a group or an optional part takes in every operator.
fn alternatives(
    grammar: &CompiledGrammar,
    rule: RuleId,
    written: &[NodeId],
    renumbered: &FxHashMap<NodeId, NodeId>,
) -> Vec<Alternative> {
    let cfg = &grammar.cfg;
    let is_operand = |item: &NodeId| matches!(cfg.form(*item), Form::Call(callee) if *callee == rule);
    let mut ranked = Vec::new();
    let mut suffixes = Vec::new();
    for (index, &node) in written.iter().enumerate() {
        let items = match cfg.form(node) {
            Form::Sequence(items) => &items[..],
            _ => &[],
        };
        let has_left = items.iter().find(|&&item| !is_blank(cfg, item)).is_some_and(is_operand);
        let has_right = items
            .iter()
            .rfind(|&&item| !is_blank(cfg, item))
            .is_some_and(is_operand);
        let rank = written.len() - index;
        let of_last_operand = if !has_right {
            0
        } else if has_left && associativity(grammar, node) != Some(Associativity::Right) {
            rank + 1
        } else {
            rank
        };
        let alternative = Alternative {
            entry: EntryId(renumbered[&node].0),
            precedence: Precedence(rank),
            of_last_operand: Precedence(of_last_operand),
        };
        if has_left && !has_right {
            suffixes.push(alternative);
        } else {
            ranked.push(alternative);
        }
    }
    ranked.extend(suffixes);
    ranked
}

fn associativity(grammar: &CompiledGrammar, alternative: NodeId) -> Option<Associativity> {
    grammar.syntax.node(grammar.origin(alternative)?).associativity
}

/// Whether a node plainly reads nothing, as a predicate does.
fn is_blank(cfg: &Cfg, node: NodeId) -> bool {
    match cfg.form(node) {
        Form::Sequence(items) => items.is_empty(),
        Form::Words(words) => words.edge_count() == 0,
        _ => false,
    }
}
