//! Builds a [`DerivationTable`]: first the leaves, and then from the bottom up what the inner nodes make of them.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{DerivationTable, ENDLESS, Item, NEUTRAL_WEIGHT, Node, Op, Repetition, Stock, Words};
use crate::automaton::{Alphabet, Automaton, CharAutomaton, CharSet, Symbol, UNREACHABLE};
use crate::grammar::cfg::{Form, NodeId};
use crate::grammar::{CompiledGrammar, NO_WORD, ShortestWords, Terminals, owner};
use crate::lexer::CompiledLexer;
use crate::request::Request;
use crate::sample::automaton::walker::Walker;
use crate::sample::chars::pool::Pool;
use crate::sample::grammar::lexemes::{Spellings, WordClass};
use crate::sample::grammar::tuning;
use crate::util::components;

/// Weights are capped so that the odds of a choice, which multiply and add them, fit in 64 bits.
const MOST_WEIGHT: u32 = 1 << 28;

/// A walker's longest length is at least this if its automaton has a loop.
const WALKER_ENDLESS: usize = (UNREACHABLE >> 1) as usize;

impl DerivationTable {
    pub(in crate::sample::grammar) fn new(grammar: &CompiledGrammar, request: &Request) -> DerivationTable {
        let lexer = match (grammar.terminals.lexer(), &request.alphabet) {
            (Some(lexer), Some(chars)) => Some(Arc::new(lexer.restrict(chars))),
            (lexer, _) => lexer.cloned(),
        };
        let restricted = request
            .alphabet
            .as_ref()
            .map(|chars| grammar.shortest_words_within(chars));
        let spellings = Spellings::of(&grammar.syntax);
        let walkers = lexer.as_deref().map_or_else(Vec::new, walkers_by_label);
        let class_of = |walker: &Option<Walker>| match walker {
            Some(walker) => WordClass::of(walker, &spellings),
            None => WordClass::Other,
        };
        let classes = walkers.iter().map(class_of).collect();
        let mut builder = Builder {
            spellings,
            nesting_rules: nesting_rules(grammar),
            grammar,
            request,
            shortest: restricted.as_ref().unwrap_or_else(|| grammar.shortest_words()),
            pools: FxHashMap::default(),
            table: DerivationTable {
                nodes: Box::default(),
                root: grammar.cfg.root(),
                tail: tuning::TAIL,
                aims: Vec::new(),
                walkers,
                classes,
                has_plain_sentences: false,
                tour_percent: 0,
                lexer,
            },
        };
        builder.table.nodes = grammar.cfg.node_ids().map(|id| builder.start_node(id)).collect();
        let groups = components(grammar.cfg.nodes.len(), |index| {
            builder.children(NodeId::new(index)).map(NodeId::index)
        });
        builder.measure_inner_nodes(&groups);
        builder.weigh_nodes();
        builder.link_inner_nodes();
        let mut table = builder.table;
        table.list_aims(grammar);
        table.prepare_plain_sentences(grammar, &groups);
        table.prepare_tours(&groups);
        table
    }
}

/// By rule, whether it heads a cycle of calls, or is one of several copies that lowering has made of a rule.
fn nesting_rules(grammar: &CompiledGrammar) -> Vec<bool> {
    let mut nests = grammar.cfg.cycle_heads();
    let mut first_copies = FxHashMap::default();
    for (index, rule) in grammar.cfg.rules.iter().enumerate().filter(|(_, rule)| !rule.hidden) {
        let first = *first_copies.entry(grammar.syntax.original(rule.name)).or_insert(index);
        if first != index {
            nests[first] = true;
            nests[index] = true;
        }
    }
    nests
}

fn walkers_by_label(lexer: &CompiledLexer) -> Vec<Option<Walker>> {
    let mut walkers: Vec<Option<Walker>> = lexer.effects.iter().map(|_| None).collect();
    for mode in &lexer.modes {
        for label in mode.labels() {
            walkers[label.index()] = mode.language(label).cloned().map(Walker::new);
        }
    }
    walkers
}

struct Builder<'a> {
    grammar: &'a CompiledGrammar,
    request: &'a Request,
    /// The shortest words within the alphabet asked for.
    shortest: &'a ShortestWords,
    /// Nodes with the same terminals share a pool.
    pools: FxHashMap<&'a [Symbol], Arc<Pool>>,
    spellings: Spellings<'a>,
    /// By rule, whether its calls have [`Node::nests`].
    nesting_rules: Vec<bool>,
    table: DerivationTable,
}

impl<'a> Builder<'a> {
    fn can_be_written(&self, id: NodeId) -> bool {
        self.shortest.finish(self.grammar.entry(id)) != NO_WORD
    }

    /// The children that a derivation can go to.
    fn children(&self, id: NodeId) -> impl Iterator<Item = NodeId> {
        let children = if self.can_be_written(id) {
            self.grammar.cfg.children(id)
        } else {
            &[]
        };
        children.iter().copied().filter(|&child| self.can_be_written(child))
    }

    /// A node with all that its shortest words tell. A leaf lacks only its weight. Later steps fill in the rest.
    fn start_node(&mut self, id: NodeId) -> Node {
        let network = &self.grammar.node_network;
        let entry = self.grammar.entry(id);
        let op = self.leaf_op(id);
        let longest = self.longest_of_leaf(&op);
        let max = if longest >= WALKER_ENDLESS { ENDLESS } else { longest };
        let first_callee = self.shortest.onward(entry).and_then(|edge| network.callee(edge.symbol));
        let call = self.shortest.arrival(entry).filter(|arrival| arrival.enters);
        Node {
            op,
            min: self.shortest.finish(entry).min(ENDLESS),
            max,
            level: u32::from(max == ENDLESS),
            weight: NEUTRAL_WEIGHT,
            shortest_alternative: first_callee.map_or(id, |callee| NodeId(callee.0)),
            through: self.shortest.through(entry).min(ENDLESS),
            parent: call.map(|call| owner(network, call.from)),
            nests: matches!(self.grammar.cfg.form(id), Form::Call(rule) if self.nesting_rules[rule.index()]),
            is_odd: false,
            is_gap: false,
            is_letter: false,
            stock: Stock::None,
            interest: 0.0,
            appeal: 0.0,
            filler_odds: tuning::ODD_FILLER_ODDS,
        }
    }

    fn leaf_op(&mut self, id: NodeId) -> Op {
        let grammar = self.grammar;
        if !self.can_be_written(id) {
            return Op::Never;
        }
        match (grammar.cfg.form(id), &grammar.terminals, &self.table.lexer) {
            (Form::Terminal(tokens), _, Some(lexer)) => {
                Op::Token(tokens.iter().copied().filter(|&token| lexer.can_give(token)).collect())
            }
            (Form::Terminal(symbols), Terminals::Chars(alphabet), _) => self.class_op(alphabet, symbols),
            (Form::Words(words), Terminals::Chars(alphabet), _) => self.words_op(alphabet, words),
            _ => Op::Never,
        }
    }

    fn class_op(&mut self, alphabet: &Alphabet, symbols: &'a [Symbol]) -> Op {
        let all = CharSet::all();
        let allowed = self.request.alphabet.as_ref().unwrap_or(&all);
        let mut classes: Vec<CharSet> = symbols
            .iter()
            .map(|&symbol| alphabet.class(symbol).intersection(allowed))
            .collect();
        classes.retain(|class| !class.is_empty());
        if let [only] = &classes[..]
            && only.len() == 1
        {
            return Op::Text(String::from_iter(only.chars()).into());
        }
        let new_pool = || Arc::new(Pool::new(&Vec::from_iter(&classes)));
        Op::Char(self.pools.entry(symbols).or_insert_with(new_pool).clone())
    }

    fn words_op(&self, alphabet: &Alphabet, words: &Automaton) -> Op {
        let written = CharAutomaton::new(alphabet.clone(), words.clone());
        let machine = written.to_minimal(&self.request.limits.quick()).unwrap_or(written);
        let walker = Walker::new(self.request.restrict(&Arc::new(machine)));
        let class = WordClass::of(&walker, &self.spellings);
        Op::Words(Box::new(Words { walker, class }))
    }

    fn longest_of_leaf(&self, op: &Op) -> usize {
        match (op, &self.table.lexer) {
            // So far a text is a single character. Longer ones are joined later.
            (Op::Text(_) | Op::Char(_), _) => 1,
            (Op::Words(words), _) => words.walker.longest(),
            (Op::Token(tokens), Some(lexer)) => {
                let sources = tokens.iter().flat_map(|&token| lexer.sources(token));
                let walkers = sources.filter_map(|(_, label)| self.table.walkers[label.index()].as_ref());
                walkers.map(|walker| walker.longest()).max().unwrap_or(0)
            }
            _ => 0,
        }
    }

    /// Finds the longest lengths and the levels. The nodes of one recursion are done together, after all below them.
    fn measure_inner_nodes(&mut self, groups: &[(Vec<usize>, bool)]) {
        let cfg = &self.grammar.cfg;
        for &(ref group, is_recursive) in groups {
            let children = group.iter().flat_map(|&index| self.children(NodeId::new(index)));
            let level_below = children.map(|child| self.table.node(child).level).max().unwrap_or(0);
            for &index in group {
                let id = NodeId::new(index);
                let is_loop = match cfg.form(id) {
                    Form::Terminal(_) | Form::Words(_) => continue,
                    Form::Repeat { max, .. } => max.is_none_or(|max| max > tuning::SHORT_REPETITION),
                    _ => false,
                };
                let max = if is_recursive {
                    ENDLESS
                } else {
                    self.longest_of_inner(id)
                };
                let adds_level = (is_recursive || is_loop) && max > 0;
                self.table.nodes[index].max = max;
                self.table.nodes[index].level = level_below + u32::from(adds_level);
            }
        }
    }

    fn longest_of_inner(&self, id: NodeId) -> usize {
        let lengths = self.children(id).map(|child| self.table.node(child).max);
        match *self.grammar.cfg.form(id) {
            Form::Choice(_) => lengths.max().unwrap_or(0),
            Form::Repeat { max, .. } => {
                let turns = max.map_or(ENDLESS, |max| max as usize);
                lengths.sum::<usize>().saturating_mul(turns).min(ENDLESS)
            }
            _ => lengths.fold(0, add_lengths),
        }
    }

    /// A sequence takes on the weights of its items, since they can only be chosen by choosing it.
    fn weigh_nodes(&mut self) {
        let grammar = self.grammar;
        let mut weights = Vec::<f64>::new();
        for id in grammar.cfg.node_ids() {
            let of_expression = grammar
                .origin(id)
                .map_or(1.0, |origin| grammar.syntax.node(origin).weight);
            let of_rule = grammar.name_of(id).map_or(1.0, |name| grammar.syntax.rule(name).weight);
            let mut weight = of_expression * of_rule;
            if let Form::Sequence(items) = grammar.cfg.form(id) {
                // Items are numbered before their sequence.
                for item in items {
                    weight *= weights[item.index()];
                }
            }
            weights.push(weight);
            // Rounding up keeps a small weight from becoming none.
            let fixed_point = (weight * f64::from(NEUTRAL_WEIGHT)).ceil();
            self.table.nodes[id.index()].weight = fixed_point.min(f64::from(MOST_WEIGHT)) as u32;
        }
    }

    fn link_inner_nodes(&mut self) {
        let cfg = &self.grammar.cfg;
        for id in cfg.node_ids() {
            if self.can_be_written(id) && !matches!(cfg.form(id), Form::Terminal(_) | Form::Words(_)) {
                self.table.nodes[id.index()].op = self.inner_op(id);
            }
        }
    }

    fn inner_op(&self, id: NodeId) -> Op {
        let form = self.grammar.cfg.form(id);
        let children: Vec<NodeId> = self.children(id).collect();
        if (children.is_empty() || matches!(form, Form::Sequence(_)))
            && let Some(text) = self.literal_text(&children)
        {
            return Op::Text(text.into());
        }
        match *form {
            Form::Repeat { item, min, max } => Op::Repeat(Repetition {
                item,
                min,
                max: max.unwrap_or(u32::MAX),
            }),
            _ if children.len() == 1 => Op::Call(children[0]),
            Form::Sequence(_) => Op::Sequence(self.items(&children)),
            _ => Op::Choice {
                alike: self.are_alike(&children),
                alternatives: children.into(),
            },
        }
    }

    /// The text of nodes that are all fixed pieces of one literal. What the user wrote apart stays apart, since a slip
    /// may want its span.
    fn literal_text(&self, pieces: &[NodeId]) -> Option<String> {
        let mut literal = String::new();
        for &piece in pieces {
            match &self.table.node(piece).op {
                Op::Text(text) if self.grammar.origin(piece).is_none() => literal.push_str(text),
                _ => return None,
            }
        }
        Some(literal)
    }

    fn are_alike(&self, alternatives: &[NodeId]) -> bool {
        let first = self.table.node(alternatives[0]);
        alternatives.iter().all(|&id| {
            let node = self.table.node(id);
            node.level == 0
                && node.min > 0
                && node.min == first.min
                && node.max == first.max
                && node.weight == first.weight
        })
    }

    fn items(&self, children: &[NodeId]) -> Box<[Item]> {
        let top_level = children.iter().map(|&id| self.table.node(id).level).max().unwrap_or(0);
        let mut items = Vec::with_capacity(children.len());
        let mut rest_min = 0;
        let mut rest_max = 0;
        let mut mains_left = 0;
        for &id in children.iter().rev() {
            let node = self.table.node(id);
            let is_main = node.level == top_level && node.min < node.max;
            mains_left += u32::from(is_main);
            items.push(Item {
                node: id,
                rest_min,
                rest_max,
                is_main,
                mains_left,
            });
            rest_min = add_lengths(rest_min, node.min);
            rest_max = add_lengths(rest_max, node.max);
        }
        items.reverse();
        items.into()
    }
}

fn add_lengths(first: usize, second: usize) -> usize {
    (first + second).min(ENDLESS)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sample::testing::{accepted, ebnf, texts_up_to};

    #[test]
    fn the_lengths_of_a_finite_language_are_those_found_by_trying_every_text() {
        for rules in [
            "s ::= 'a' 'b'? ('a' | 'bb')",
            "s ::= t t?\nt ::= [ab] | 'aba'",
            "s ::= ('a' 'b'?)?",
        ] {
            let grammar = ebnf(rules);
            let table = DerivationTable::new(&grammar, &accepted());
            let sentences: Vec<String> = texts_up_to("ab", 7)
                .into_iter()
                .filter(|text| grammar.accepts(text))
                .collect();
            let root = table.node(table.root);
            assert_eq!(Some(root.min), sentences.first().map(String::len), "{rules}");
            assert_eq!(Some(root.max), sentences.last().map(String::len), "{rules}");
        }
    }

    #[test]
    fn a_level_counts_loops_and_recursions_within_each_other() {
        for (rules, level) in [
            ("s ::= 'if' 'x'?", 0),
            ("s ::= [a-z]+", 1),
            ("s ::= '(' s ')' | 'x'", 1),
            ("s ::= ([a-z]+ ',')*", 2),
            ("s ::= '(' s ')' | [a-z]+", 2),
        ] {
            let table = DerivationTable::new(&ebnf(rules), &accepted());
            assert_eq!(table.node(table.root).level, level, "{rules}");
        }
    }
}
