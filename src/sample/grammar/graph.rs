//! Walks on the configuration graph of an LL(1) grammar, which meet its edges and its error edges evenly.
//!
//! A derivation follows the shape of the rules, and so seldom shows a parser each terminal in each of its states. A
//! walk is dealt one edge, or one node with a terminal that it refuses. It takes a shortest way there, with random
//! phrases for the calls that it passes, and then goes on at random to the end of a sentence.
//!
//! Lengths count the characters of each terminal's simplest text, within the alphabet asked for.

use std::sync::Arc;

use super::sentences::Sentences;
use super::style::Style;
use super::table::Op;
use super::tuning;
use crate::automaton::{CharSet, Edge, StateId, Symbol};
use crate::grammar::{Arrival, NO_WORD, Network, ShortestWords, Terminals};
use crate::request::{LengthRange, Request, Verdict};
use crate::sample::chars::pool::Pool;
use crate::sample::deck::Deck;
use crate::sample::{Draft, Generator, Rng};

/// What a walk is to do at one node.
#[derive(Clone, Copy)]
struct Target {
    node: StateId,
    event: Event,
}

#[derive(Clone, Copy)]
enum Event {
    Reads(Edge),
    Refuses(Symbol),
    EndsEarly,
}

/// A terminal to write.
pub(super) struct Leaf {
    pub(super) op: Op,
    /// The length of its shortest text.
    pub(super) min: usize,
}

pub(crate) struct GraphWalks {
    sentences: Sentences,
    verdict: Verdict,
    shortest: ShortestWords,
    /// By terminal. One that cannot be written is [`Op::Never`].
    leaves: Box<[Leaf]>,
    targets: Deck<Target>,
}

/// The buffers of a walk.
#[derive(Clone, Debug, Default)]
pub(crate) struct WalkBuffers {
    pub(super) word: Vec<Symbol>,
    /// The nodes that the open calls return to.
    returns: Vec<StateId>,
    /// The way to the target, last step first.
    way: Vec<Arrival>,
}

fn leaf(terminals: &Terminals, symbol: Symbol, allowed: &CharSet) -> (Op, Option<String>) {
    match terminals {
        Terminals::Tokens(lexer) if lexer.can_give(symbol) => (Op::Token([symbol].into()), lexer.example(symbol)),
        Terminals::Tokens(_) => (Op::Never, None),
        Terminals::Chars(alphabet) => {
            let class = alphabet.class(symbol).intersection(allowed);
            match class.simplest() {
                Some(simplest) => (Op::Char(Arc::new(Pool::new(&[&class]))), Some(simplest.into())),
                None => (Op::Never, None),
            }
        }
    }
}

impl GraphWalks {
    /// `None` if the grammar is not LL(1), or if walks would not respect it: they know nothing of weights, and a PEG
    /// accepts less than its graph.
    pub(crate) fn new(sentences: &Sentences, request: &Request) -> Option<GraphWalks> {
        let grammar = &sentences.grammar;
        if !grammar.derives_exactly() || grammar.syntax.has_weights() {
            return None;
        }
        let network = &grammar.ll1_graph()?.network;
        let terminals = match &sentences.table.lexer {
            Some(restricted) => &Terminals::Tokens(restricted.clone()),
            None => &grammar.terminals,
        };
        let all = CharSet::all();
        let allowed = request.alphabet.as_ref().unwrap_or(&all);
        let mut leaves = Vec::new();
        let mut examples = Vec::new();
        for symbol in terminals.symbols() {
            let (op, example) = leaf(terminals, symbol, allowed);
            let min = example.as_ref().map_or(0, |text| text.chars().count());
            leaves.push(Leaf { op, min });
            examples.push(example);
        }
        let shortest = ShortestWords::new(network, &examples);
        if shortest.finish(network.start()) > LengthRange::TAIL {
            return None;
        }
        let targets = match request.verdict {
            Verdict::Accepted => edges(network, &shortest),
            Verdict::Rejected => error_edges(network, &shortest),
        };
        (!targets.is_empty()).then(|| GraphWalks {
            sentences: sentences.clone(),
            verdict: request.verdict,
            shortest,
            leaves: leaves.into(),
            targets: Deck::new(targets),
        })
    }

    /// How many strings in a hundred should be walks.
    pub(crate) fn share(&self) -> usize {
        match self.verdict {
            // Tours show a large grammar better, and walks would crowd them out.
            Verdict::Accepted if self.sentences.table.tour_percent > 0 => tuning::LEAST_GRAPH_PERCENT,
            Verdict::Accepted => (self.targets.len() / tuning::EDGES_PER_GRAPH_PERCENT)
                .clamp(tuning::LEAST_GRAPH_PERCENT, tuning::MOST_GRAPH_PERCENT),
            Verdict::Rejected => tuning::ERROR_EDGE_PERCENT,
        }
    }

    /// Leaves the terminals of one walk in `buffers.word`, or fails if the target needs more than `longest` characters.
    fn walk(&self, rng: &mut Rng, target: Target, longest: usize, buffers: &mut WalkBuffers) -> Option<()> {
        let network = &self.sentences.grammar.ll1_graph()?.network;
        let shortest = &self.shortest;
        let needed = match target.event {
            Event::Reads(edge) => shortest.around_length(target.node) + cost(network, shortest, edge),
            Event::Refuses(_) | Event::EndsEarly => shortest.through(target.node),
        };
        let room = longest.checked_sub(needed)?;
        let WalkBuffers { word, returns, way } = buffers;
        word.clear();
        returns.clear();
        way.clear();
        way.extend(std::iter::successors(shortest.arrival(target.node), |step| {
            shortest.arrival(step.from)
        }));
        let mut walk = Walk {
            network,
            shortest,
            spare: room.min(usize::from(*rng.pick(&tuning::GRAPH_SPARES))),
            fuel: tuning::BASE_FUEL,
            rng,
            word,
            returns,
        };
        for step in way.iter().rev() {
            match network.callee(step.edge.symbol) {
                Some(_) if step.enters => walk.returns.push(step.edge.target),
                Some(callee) => walk.finish(network.entry(callee), walk.returns.len()),
                None => walk.word.push(step.edge.symbol),
            }
        }
        let at = walk.word.len();
        match target.event {
            Event::Reads(edge) => {
                walk.word.push(edge.symbol);
                walk.finish(edge.target, 0);
            }
            Event::Refuses(wrong) => {
                walk.finish(target.node, 0);
                put_wrong_terminal(rng, word, at, wrong);
            }
            Event::EndsEarly => {}
        }
        Some(())
    }
}

/// Puts a terminal in as an extra one, for the right one, or as if all before its next use had been left out.
fn put_wrong_terminal(rng: &mut Rng, word: &mut Vec<Symbol>, at: usize, wrong: Symbol) {
    if let Some(distance) = word[at..].iter().position(|&symbol| symbol == wrong)
        && rng.percent(tuning::ERROR_EDGE_SKIP_PERCENT)
    {
        word.drain(at..at + distance);
    } else if at == word.len() || rng.percent(tuning::ERROR_EDGE_INSERT_PERCENT) {
        word.insert(at, wrong);
    } else {
        word[at] = wrong;
    }
}

/// The fewest characters from the source of an edge to the end of its call, by that edge.
#[inline(always)]
fn cost(network: &Network, shortest: &ShortestWords, edge: Edge) -> usize {
    let first = shortest.length(network, edge.symbol);
    first.saturating_add(shortest.finish(edge.target))
}

/// The nodes that read terminals, and that some sentence of an ordinary length passes.
fn reading_nodes(network: &Network, shortest: &ShortestWords) -> Vec<StateId> {
    let longest = shortest.finish(network.start()) + LengthRange::TAIL;
    let calls = |node| {
        network
            .graph
            .edges(node)
            .iter()
            .any(|edge| network.callee(edge.symbol).is_some())
    };
    let nodes = network.graph.states();
    nodes
        .filter(|&node| shortest.through(node) <= longest && !calls(node))
        .collect()
}

fn edges(network: &Network, shortest: &ShortestWords) -> Vec<Target> {
    let mut targets = Vec::new();
    for node in reading_nodes(network, shortest) {
        for &edge in network.graph.edges(node) {
            if cost(network, shortest, edge) <= shortest.finish(node) + LengthRange::TAIL {
                let event = Event::Reads(edge);
                targets.push(Target { node, event });
            }
        }
    }
    targets
}

/// At a final node, a caller may read the terminal, so some of these are no errors. A large graph gets a selection.
fn error_edges(network: &Network, shortest: &ShortestWords) -> Vec<Target> {
    let nodes = reading_nodes(network, shortest);
    let stride = (nodes.len() * network.terminals)
        .div_ceil(tuning::MOST_ERROR_EDGES)
        .max(1);
    let mut targets = Vec::new();
    for (index, &node) in nodes.iter().enumerate() {
        for symbol in (index % stride..network.terminals).step_by(stride).map(Symbol::new) {
            if network.graph.step(node, symbol).is_none() && shortest.length(network, symbol) != NO_WORD {
                let event = Event::Refuses(symbol);
                targets.push(Target { node, event });
            }
        }
        let event = Event::EndsEarly;
        targets.push(Target { node, event });
    }
    targets
}

/// One walk under way.
struct Walk<'a> {
    network: &'a Network,
    shortest: &'a ShortestWords,
    rng: &'a mut Rng,
    word: &'a mut Vec<Symbol>,
    returns: &'a mut Vec<StateId>,
    /// How many characters it may still write beyond those that it must.
    spare: usize,
    /// How many steps may still be random. It stops loops of tokens that take no characters.
    fuel: usize,
}

impl Walk<'_> {
    /// Goes on from `node` until only `open_calls` calls are left open, and the innermost other one has ended.
    fn finish(&mut self, mut node: StateId, open_calls: usize) {
        loop {
            match self.choose_edge(node) {
                Some(edge) => {
                    node = edge.target;
                    match self.network.callee(edge.symbol) {
                        Some(callee) => {
                            self.returns.push(node);
                            node = self.network.entry(callee);
                        }
                        None => self.word.push(edge.symbol),
                    }
                }
                None if self.returns.len() == open_calls => return,
                None => node = self.returns.pop().expect("a call is open"),
            }
        }
    }

    /// Any edge if it fits, and otherwise that of the shortest finish. It is `None` to end the call.
    #[inline(always)]
    fn choose_edge(&mut self, node: StateId) -> Option<Edge> {
        let edges = self.network.graph.edges(node);
        if self.fuel > 0 && !edges.is_empty() {
            self.fuel -= 1;
            let edge = *self.rng.pick(edges);
            let extra = cost(self.network, self.shortest, edge) - self.shortest.finish(node);
            if extra <= self.spare {
                self.spare -= extra;
                return Some(edge);
            }
        }
        self.shortest.onward(node)
    }
}

impl Generator for GraphWalks {
    fn attempt(&self, rng: &mut Rng, length_range: LengthRange, draft: &mut Draft) -> bool {
        let Some(&target) = self.targets.deal(rng, &mut draft.dealer) else {
            return false;
        };
        if self.walk(rng, target, length_range.max, &mut draft.walk).is_none() {
            return false;
        }
        // The graph has no rules to count, but each level of nesting takes a terminal.
        let deepest_call = &mut draft.derivation.deepest_call;
        *deepest_call = (*deepest_call).max(draft.walk.word.len() as u32);

        let sentences = &self.sentences;
        let plain_percent = if sentences.table.has_plain_sentences {
            tuning::PLAIN_PERCENT
        } else {
            0
        };
        let style = Style::choose(rng, plain_percent, false);
        let is_read_back = sentences.write_word(rng, style, &self.leaves, length_range, draft);
        length_range.holds(&draft.text)
            && match self.verdict {
                Verdict::Accepted => is_read_back,
                Verdict::Rejected => sentences.verdict(&draft.text, length_range) == Some(false),
            }
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;
    use crate::sample::testing::{LISTS, accepted, ebnf, statements};

    #[test]
    fn one_pass_of_walks_takes_every_edge_and_gives_only_sentences() {
        for grammar in [ebnf(LISTS), statements()] {
            let request = accepted();
            let walks = GraphWalks::new(&Sentences::new(&grammar, &request), &request).unwrap();
            let graph = grammar.ll1_graph().unwrap();
            let mut rng = Rng::new(1);
            let mut draft = Draft::default();
            let mut taken = BTreeSet::new();
            for _ in 0..walks.targets.len() {
                assert!(walks.attempt(&mut rng, request.length_range, &mut draft));
                let word = grammar.terminals.read(&draft.text).word;
                assert!(draft.take_call_depth() >= word.len());
                assert!(graph.trace(&word, |node, _, at| {
                    let symbol = word
                        .get(at)
                        .filter(|&&symbol| graph.network.graph.step(node, symbol).is_some());
                    taken.extend(symbol.map(|symbol| (node.0, symbol.0)));
                }));
            }
            assert_eq!(taken.len(), walks.targets.len());
        }
    }

    #[test]
    fn walks_keep_to_the_verdict_the_length_and_the_alphabet() {
        let grammar = ebnf(LISTS);
        for verdict in [Verdict::Accepted, Verdict::Rejected] {
            let alphabet = CharSet::from_ranges([('[', ']'), (',', ','), ('3', '4')]);
            let request = Request {
                verdict,
                alphabet: Some(alphabet.clone()),
                ..accepted()
            };
            let walks = GraphWalks::new(&Sentences::new(&grammar, &request), &request).unwrap();
            let mut rng = Rng::new(2);
            let mut draft = Draft::default();
            let mut found = 0;
            for _ in 0..200 {
                if walks.attempt(&mut rng, request.length_range.capped(7), &mut draft) {
                    assert_eq!(Verdict::of(grammar.accepts(&draft.text)), verdict);
                    assert!(draft.text.len() <= 7 && draft.text.chars().all(|c| alphabet.contains(c)));
                    found += 1;
                }
            }
            assert!(found > 100, "{found}");
        }
    }
}
