//! `Coverage::Configurations`: every edge and final node of the configuration graph, and every error edge.
//!
//! A node is a stack of an LL(1) parser. A *let-node* splits its stack in two: it calls the node of the upper part,
//! and when that ends at a final node, it returns to the node of the lower part.
//!
//! Whether a terminal is wrong at a final node depends on the caller. So each such node is tried with all that can
//! follow it, and with each wrong terminal under each let-node that it can return to.

use std::collections::hash_map::Entry;

use once_cell::unsync::OnceCell;
use rustc_hash::{FxHashMap, FxHashSet};

use super::walk;
use super::words::{Frame, Word, Words};
use super::writer::{Keep, Writer};
use crate::automaton::{StateId, Symbol};
use crate::error::Result;
use crate::grammar::{Arrival, CompiledGrammar, Configurations, End, Followed, NO_WORD, Next, Pinned, ShortestWords};
use crate::suite::{Collector, Criterion, Target, saturating_sum};

pub(super) struct ConfigurationEdges<'a> {
    grammar: &'a CompiledGrammar,
    graph: &'a Configurations,
    shortest: ShortestWords,
    /// By node.
    names: Vec<OnceCell<String>>,
}

/// A terminal or the end of input, with the shortest ways to each node by whether it can follow.
struct Lookahead {
    next: Next,
    followed: Followed,
}

impl Lookahead {
    /// The shortest way to a node under callers that can go on with the look-ahead.
    fn way_where_it_follows(&self, node: StateId) -> Option<Vec<Arrival>> {
        self.followed.way(node, true)
    }

    /// The shortest way to a node under callers that cannot go on with the look-ahead.
    fn way_where_it_cannot_follow(&self, node: StateId) -> Option<Vec<Arrival>> {
        self.followed.way(node, false)
    }
}

/// A node with a way to it, from the last step back.
struct Reached {
    node: StateId,
    way: Vec<Arrival>,
}

/// The call of a let-node.
struct Call {
    /// The step into the call. Its edge leads from the let-node to the node of the lower part.
    step: Arrival,
    upper: StateId,
}

/// A node that the parser offers a terminal or the end of input to.
struct Offer {
    node: StateId,
    returning_to: Option<StateId>,
}

impl<'a> ConfigurationEdges<'a> {
    pub(super) fn new(grammar: &'a CompiledGrammar) -> Result<ConfigurationEdges<'a>> {
        let graph = grammar
            .configurations()
            .map_err(|error| error.help("use `Coverage::Standard`, which works on any grammar"))?;
        let criterion = ConfigurationEdges {
            grammar,
            graph,
            shortest: ShortestWords::new(&graph.network, &grammar.terminals.examples()),
            names: vec![OnceCell::new(); graph.stacks.len()],
        };
        criterion.words().check_sizes(&grammar.limits)?;
        Ok(criterion)
    }

    fn words(&self) -> Words<'_> {
        Words {
            network: &self.graph.network,
            shortest: &self.shortest,
        }
    }

    fn is_final(&self, node: StateId) -> bool {
        self.graph.network.graph.is_accepting(node)
    }

    /// Whether a node can end with something still on its stack, which the parser must then decide to derive empty.
    fn may_end(&self, node: StateId) -> bool {
        self.is_final(node) && !self.graph.stacks[node.index()].is_empty()
    }

    fn reads(&self, node: StateId, next: Next) -> bool {
        next.is_some_and(|symbol| self.graph.network.graph.step(node, symbol).is_some())
    }

    /// Whether a node, or the nodes that it calls and returns to, can read a terminal first.
    fn can_start_with(&self, node: StateId, next: Next) -> bool {
        next.is_some_and(|symbol| self.graph.network.firsts().sets.contains(node.index(), symbol))
    }

    /// The call that a node makes, if it is a let-node.
    fn call_of(&self, node: StateId) -> Option<Call> {
        let network = &self.graph.network;
        let &edge = network.graph.edges(node).first()?;
        let callee = network.callee(edge.symbol)?;
        let upper = network.entry(callee);
        let step = Arrival {
            from: node,
            edge,
            enters: true,
        };
        Some(Call { step, upper })
    }

    fn name(&self, node: StateId) -> &str {
        self.names[node.index()].get_or_init(|| {
            let stack = self.grammar.describe_stack(&self.graph.stacks[node.index()]);
            format!("configuration {} [{stack}]", node.0)
        })
    }

    fn target(&self, node: StateId, what: &str, next: Next) -> Target {
        Target::new(format!("{}: {what} {}", self.name(node), self.grammar.describe(next)))
    }

    fn ending_target(&self, node: StateId, next: Next) -> Target {
        self.target(node, "ends before", next)
    }

    fn error_target(&self, node: StateId, returning_to: Option<StateId>, next: Next) -> Target {
        let target = match next {
            Some(_) => self.target(node, "wrong", next),
            None => Target::new(format!("{}: early end", self.name(node))),
        };
        match returning_to {
            Some(lower) => Target::new(format!("{target}, on the way back to {}", self.name(lower))),
            None => target,
        }
    }

    /// The edges and endings of a sentence, or else the errors at the first wrong terminal of a word.
    fn targets_in(&self, word: &[Symbol]) -> Vec<Target> {
        let mut steps = Vec::new();
        // If the word is rejected, all the nodes that were offered the last terminal have refused it.
        let mut last_at = 0;
        let mut last_offers = Vec::new();
        let is_accepted = self.graph.trace(word, |node, returns, at| {
            if at > last_at {
                last_at = at;
                last_offers.clear();
            }
            let returning_to = returns.last().copied();
            last_offers.push(Offer { node, returning_to });
            let next = word.get(at).copied();
            let ends_input = returns.is_empty() && next.is_none();
            if self.reads(node, next) {
                steps.push(self.target(node, "reads", next));
            } else if self.may_end(node) || ends_input {
                steps.push(self.ending_target(node, next));
            }
        });
        if is_accepted {
            return steps;
        }
        let wrong = word.get(last_at).copied();
        let mut errors = Vec::new();
        for offer in last_offers {
            errors.push(self.error_target(offer.node, None, wrong));
            errors.push(self.error_target(offer.node, offer.returning_to, wrong));
        }
        errors
    }

    fn lookaheads(&self) -> Vec<Lookahead> {
        let lookahead = |next| Lookahead {
            next,
            followed: Followed::new(&self.graph.network, &self.shortest, next),
        };
        let mut lookaheads = vec![lookahead(None)];
        for symbol in self.words().usable_terminals() {
            lookaheads.push(lookahead(Some(symbol)));
        }
        lookaheads
    }

    /// Ends each final node before each look-ahead that can follow it.
    fn cover_endings(&self, nodes: &[StateId], lookaheads: &[Lookahead], writer: &mut Writer) -> Result<()> {
        let network = &self.graph.network;
        let firsts = Pinned::all(network, &self.shortest, End::First);
        for &node in nodes.iter().filter(|&&node| self.is_final(node)) {
            for lookahead in lookaheads {
                let is_empty_input = node == network.start() && lookahead.next.is_none();
                if (self.may_end(node) || is_empty_input)
                    && let Some(way) = lookahead.way_where_it_follows(node)
                    && !writer.out.is_covered(&self.ending_target(node, lookahead.next))
                {
                    let sentence = self.sentence_ending_before(&way, lookahead.next, &firsts);
                    writer.accept(&sentence, self.targets_in(&sentence))?;
                }
            }
        }
        Ok(())
    }

    /// The sentence along a way to a final node, in which the innermost caller that can go on with `next` does so.
    fn sentence_ending_before(&self, way: &[Arrival], next: Next, firsts: &[Pinned]) -> Word {
        let network = &self.graph.network;
        let mut word = self.words().frame_along(way.iter().copied()).before;
        let mut pending = next;
        for step in way.iter().filter(|step| step.enters) {
            let lower = step.edge.target;
            match pending {
                Some(symbol) if firsts[symbol.index()].length(lower) != NO_WORD => {
                    word.extend(firsts[symbol.index()].word(network, &self.shortest, lower));
                    pending = None;
                }
                _ => self.shortest.push_finish(network, lower, &mut word),
            }
        }
        word
    }

    fn cover_errors(&self, nodes: &[StateId], lookaheads: &[Lookahead], writer: &mut Writer) -> Result<()> {
        // Several let-nodes can have the same exit and the same lower part.
        let mut tried = FxHashSet::default();
        for &node in nodes {
            for lookahead in lookaheads {
                match self.call_of(node) {
                    Some(call) => self.cover_errors_on_return(call, lookahead, &mut tried, writer)?,
                    None => self.cover_error_at(node, lookahead, writer)?,
                }
            }
        }
        Ok(())
    }

    /// The error of a look-ahead at a node that is no let-node, if there are callers under which it is one.
    fn cover_error_at(&self, node: StateId, lookahead: &Lookahead, writer: &mut Writer) -> Result<()> {
        let next = lookahead.next;
        if self.reads(node, next) {
            return Ok(());
        }
        let way = if self.is_final(node) {
            lookahead.way_where_it_cannot_follow(node)
        } else {
            Some(self.words().way_to(node).collect())
        };
        let Some(way) = way else { return Ok(()) };
        let words = self.carried_on(&Reached { node, way }, next);
        writer.reject(words, Keep::All, self.error_target(node, None, next))
    }

    /// The errors of a look-ahead at the lower part of a let-node, by each exit of the upper part.
    fn cover_errors_on_return(
        &self,
        call: Call,
        lookahead: &Lookahead,
        tried: &mut FxHashSet<Target>,
        writer: &mut Writer,
    ) -> Result<()> {
        let next = lookahead.next;
        let lower = call.step.edge.target;
        if self.can_start_with(lower, next) {
            return Ok(());
        }
        let mut outer_way = lookahead.way_where_it_cannot_follow(call.step.from);
        // What follows the let-node does not matter if its lower part must read something first.
        if outer_way.is_none() && !self.graph.network.firsts().nullable[lower.index()] {
            outer_way = lookahead.way_where_it_follows(call.step.from);
        }
        let Some(outer_way) = outer_way else { return Ok(()) };
        for mut exit in self.exits(call.upper) {
            if self.can_start_with(exit.node, next) {
                continue;
            }
            let target = if self.may_end(exit.node) {
                self.error_target(exit.node, Some(lower), next)
            } else {
                self.error_target(lower, None, next)
            };
            if tried.insert(target.clone()) {
                exit.way.push(call.step);
                exit.way.extend(&outer_way);
                writer.reject(self.carried_on(&exit, next), Keep::All, target)?;
            }
        }
        Ok(())
    }

    /// The final nodes at which the upper part of a let-node can end, each with the way there from `upper`.
    fn exits(&self, upper: StateId) -> Vec<Reached> {
        let mut arrivals: FxHashMap<StateId, Option<Arrival>> = FxHashMap::from_iter([(upper, None)]);
        let mut queue = vec![upper];
        let mut done = 0;
        while let Some(&from) = queue.get(done) {
            for &edge in self.graph.network.graph.edges(from) {
                if let Entry::Vacant(entry) = arrivals.entry(edge.target) {
                    entry.insert(Some(Arrival {
                        from,
                        edge,
                        enters: false,
                    }));
                    queue.push(edge.target);
                }
            }
            done += 1;
        }
        let mut exits = Vec::new();
        for node in queue {
            if self.is_final(node) {
                let way = std::iter::successors(arrivals[&node], |step| arrivals[&step.from]).collect();
                exits.push(Reached { node, way });
            }
        }
        exits
    }

    /// Words with an error at the end of a way: cut off there, and carried on as if the wrong terminal were an extra
    /// one, stood in for a right one, or came after something that was left out.
    fn carried_on(&self, reached: &Reached, wrong: Next) -> Vec<Word> {
        let Frame { before, after } = self.words().frame_along(reached.way.iter().copied());
        let Some(wrong) = wrong else {
            return vec![before];
        };
        let mut rest = self.words().finish(reached.node);
        rest.extend(after);
        let going_on_with = |rest: &[Symbol]| [&before[..], &[wrong], rest].concat();
        let mut words = vec![going_on_with(&[]), going_on_with(&rest)];
        if !rest.is_empty() {
            words.push(going_on_with(&rest[1..]));
        }
        if let Some(at) = rest.iter().position(|&symbol| symbol == wrong) {
            words.push(going_on_with(&rest[at + 1..]));
        }
        words
    }
}

impl Criterion for ConfigurationEdges<'_> {
    fn cover(&self, out: &mut Collector) -> Result<()> {
        let words = self.words();
        let network = words.network;
        let nodes: Vec<StateId> = network.graph.states().filter(|&node| words.is_reached(node)).collect();
        // Each node gets about one case for each terminal.
        let size_at = |&node| self.shortest.through(node).saturating_mul(network.terminals);
        out.check_room_for(saturating_sum(nodes.iter().map(size_at)))?;

        let mut writer = Writer::new(self.grammar, out);
        for sentence in walk::sentences(words) {
            writer.accept(&sentence, self.targets_in(&sentence))?;
        }
        let lookaheads = self.lookaheads();
        self.cover_endings(&nodes, &lookaheads, &mut writer)?;
        self.cover_errors(&nodes, &lookaheads, &mut writer)
    }

    fn targets_of(&self, text: &str) -> Vec<Target> {
        let input = self.grammar.terminals.read(text);
        if input.broken_at.is_some() {
            return Vec::new();
        }
        self.targets_in(&input.word)
    }
}
