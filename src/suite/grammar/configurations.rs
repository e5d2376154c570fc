//! `Coverage::Configurations`: every edge and final node of the configuration graph, and every error edge.
//!
//! Whether a terminal is wrong at a final node depends on the caller. So each such node is tried with all that can
//! follow it, and with each wrong terminal under each let-node that it can return to.

use once_cell::unsync::OnceCell;
use rustc_hash::{FxHashMap, FxHashSet};

use super::walk;
use super::writer::{Word, Writer};
use crate::automaton::StateId;
use crate::error::Result;
use crate::grammar::{Arrival, CompiledGrammar, Configurations, End, Followed, NO_WORD, Next, Pinned, ShortestWords};
use crate::suite::{Collector, Criterion, Target};

pub(super) struct Edges<'a> {
    grammar: &'a CompiledGrammar,
    graph: &'a Configurations,
    ways: ShortestWords,
    names: Vec<OnceCell<String>>,
}

impl<'a> Edges<'a> {
    pub(super) fn new(grammar: &'a CompiledGrammar) -> Result<Edges<'a>> {
        let graph = grammar
            .configurations()
            .map_err(|error| error.help("use `Coverage::Standard`, which works on any grammar"))?;
        let ways = ShortestWords::new(&graph.network, &grammar.terminals.examples());
        super::rules::check_sizes(&graph.network, &ways, &grammar.limits)?;
        Ok(Edges {
            grammar,
            graph,
            ways,
            names: vec![OnceCell::new(); graph.stacks.len()],
        })
    }

    fn name(&self, node: StateId) -> &str {
        self.names[node.index()].get_or_init(|| {
            format!(
                "configuration {} [{}]",
                node.0,
                self.grammar.describe_stack(&self.graph.stacks[node.index()])
            )
        })
    }

    fn target(&self, node: StateId, what: &str, next: Next) -> Target {
        Target::new(format!("{}: {what} {}", self.name(node), self.grammar.describe(next)))
    }

    fn wrong(&self, node: StateId, returning_to: Option<StateId>, next: Next) -> Target {
        let target = if next.is_some() {
            self.target(node, "wrong", next)
        } else {
            Target::new(format!("{}: early end", self.name(node)))
        };
        returning_to.map_or(target.clone(), |lower| {
            Target::new(format!("{target}, on the way back to {}", self.name(lower)))
        })
    }

    fn is_let(&self, node: StateId) -> bool {
        self.graph
            .network
            .graph
            .edges(node)
            .first()
            .is_some_and(|edge| self.graph.network.callee(edge.symbol).is_some())
    }

    /// Whether a node can end with something still on its stack.
    fn may_end(&self, node: StateId) -> bool {
        self.graph.network.graph.is_accepting(node) && !self.graph.stacks[node.index()].is_empty()
    }

    fn targets_in(&self, word: &Word) -> Vec<Target> {
        let (graph, mut found, mut last) = (&self.graph.network.graph, Vec::new(), Vec::new());
        let accepted = self.graph.trace(word, |node, returns, at| {
            let next = word.get(at).copied();
            if last.first().is_some_and(|&(_, _, before)| before < at) {
                last.clear();
            }
            last.push((node, returns.last().copied(), at));
            match next.and_then(|symbol| graph.step(node, symbol)) {
                Some(_) => found.push(self.target(node, "reads", next)),
                None if self.may_end(node) || (returns.is_empty() && next.is_none()) => {
                    found.push(self.target(node, "ends before", next))
                }
                None => {}
            }
        });
        let wrong = |&(node, lower, at): &(StateId, Option<StateId>, usize)| {
            [None, lower].map(|lower| self.wrong(node, lower, word.get(at).copied()))
        };
        if accepted {
            found
        } else {
            last.iter().flat_map(wrong).collect()
        }
    }

    /// The sentence along a way that ends at a final node and goes on with `next`.
    fn ending(&self, way: &[Arrival], next: Next, firsts: &[Pinned]) -> Word {
        let (network, mut wanted) = (&self.graph.network, next);
        let (mut word, _) = self.ways.surround(network, way.iter().copied());
        for state in way.iter().filter(|step| step.enters).map(|step| step.edge.target) {
            match wanted.take_if(|symbol| firsts[symbol.index()].length(state) != NO_WORD) {
                Some(symbol) => word.extend(firsts[symbol.index()].word(network, &self.ways, state)),
                None => self.ways.push_finish(network, state, &mut word),
            }
        }
        word
    }

    /// An error at the end of a way: cut off there, and carried on as if the terminal were extra, a stand-in, or
    /// came after something left out.
    fn refuse(&self, way: &[Arrival], node: StateId, next: Next, target: Target, out: &mut Collector) -> Result<()> {
        let ((before, after), mut rest) = (
            self.ways.surround(&self.graph.network, way.iter().copied()),
            Word::new(),
        );
        self.ways.push_finish(&self.graph.network, node, &mut rest);
        rest.extend(after);
        let later = rest
            .iter()
            .position(|&symbol| Some(symbol) == next)
            .map(|at| &rest[at + 1..]);
        let rests = [Some(&[][..]), Some(&rest[..]), rest.get(1..), later]
            .into_iter()
            .flatten()
            .take(if next.is_some() { 4 } else { 1 });
        Writer(self.grammar).reject(
            rests.map(|rest| [&before, next.as_slice(), rest].concat()),
            usize::MAX,
            target,
            out,
        )
    }

    /// The nodes where the upper part of a let-node can end, each with the way there from its last step back.
    fn exits(&self, upper: StateId) -> Vec<(StateId, Vec<Arrival>)> {
        let (graph, mut arrivals, mut queue, mut done) = (
            &self.graph.network.graph,
            FxHashMap::from_iter([(upper, None)]),
            vec![upper],
            0,
        );
        while let Some(&from) = queue.get(done) {
            for &edge in graph.edges(from) {
                arrivals.entry(edge.target).or_insert_with(|| {
                    queue.push(edge.target);
                    Some(Arrival {
                        from,
                        edge,
                        enters: false,
                    })
                });
            }
            done += 1;
        }
        let way =
            |node: StateId| std::iter::successors(arrivals[&node], |step: &Arrival| arrivals[&step.from]).collect();
        queue
            .into_iter()
            .filter(|&node| graph.is_accepting(node))
            .map(|node| (node, way(node)))
            .collect()
    }

    /// The errors of the node below a let-node, by each exit of the part above it.
    fn refuse_on_return(
        &self,
        node: StateId,
        next: Next,
        followed: &Followed,
        seen: &mut FxHashSet<Target>,
        out: &mut Collector,
    ) -> Result<()> {
        let (network, edge) = (&self.graph.network, self.graph.network.graph.edges(node)[0]);
        let (Some(callee), firsts) = (network.callee(edge.symbol), network.firsts()) else {
            return Ok(());
        };
        let reads = |node: StateId| next.is_some_and(|symbol| firsts.sets.contains(node.index(), symbol));
        let outer = followed.way(node, false).or_else(|| {
            followed
                .way(node, true)
                .filter(|_| !firsts.nullable[edge.target.index()])
        });
        let Some(outer) = outer.filter(|_| !reads(edge.target)) else {
            return Ok(());
        };
        for (exit, inner) in self
            .exits(network.entry(callee))
            .into_iter()
            .filter(|&(exit, _)| !reads(exit))
        {
            let target = if !self.may_end(exit) {
                self.wrong(edge.target, None, next)
            } else {
                self.wrong(exit, Some(edge.target), next)
            };
            if seen.insert(target.clone()) {
                self.refuse(
                    &[
                        &inner[..],
                        &[Arrival {
                            from: node,
                            edge,
                            enters: true,
                        }],
                        &outer,
                    ]
                    .concat(),
                    exit,
                    next,
                    target,
                    out,
                )?;
            }
        }
        Ok(())
    }
}

impl Criterion for Edges<'_> {
    fn cover(&self, out: &mut Collector) -> Result<()> {
        let (network, writer) = (&self.graph.network, Writer(self.grammar));
        let nodes: Vec<StateId> = network
            .graph
            .states()
            .filter(|&node| self.ways.through(node) != NO_WORD)
            .collect();
        out.expect(nodes.iter().fold(0, |size: usize, &node| {
            size.saturating_add(self.ways.through(node).saturating_mul(network.terminals))
        }))?;
        for word in walk::sentences(network, &self.ways) {
            writer.accept(&word, self.targets_in(&word), out)?;
        }
        let symbols = self
            .grammar
            .terminals
            .symbols()
            .filter(|&symbol| self.ways.length(network, symbol) != NO_WORD);
        let nexts: Vec<(Next, Followed)> = [None]
            .into_iter()
            .chain(symbols.map(Some))
            .map(|next| (next, Followed::new(network, &self.ways, next)))
            .collect();
        let firsts = Pinned::all(network, &self.ways, End::First);
        for &node in nodes.iter().filter(|&&node| network.graph.is_accepting(node)) {
            for (next, followed) in nexts
                .iter()
                .filter(|(next, _)| self.may_end(node) || (next.is_none() && node == network.start()))
            {
                if let Some(way) = followed
                    .way(node, true)
                    .filter(|_| !out.is_covered(&self.target(node, "ends before", *next)))
                {
                    let word = self.ending(&way, *next, &firsts);
                    writer.accept(&word, self.targets_in(&word), out)?;
                }
            }
        }
        let mut seen = FxHashSet::default();
        for &node in &nodes {
            for (next, followed) in &nexts {
                if self.is_let(node) {
                    self.refuse_on_return(node, *next, followed, &mut seen, out)?;
                } else if next.is_none_or(|symbol| network.graph.step(node, symbol).is_none()) {
                    let shortest = || {
                        std::iter::successors(self.ways.arrival(node), |step| self.ways.arrival(step.from)).collect()
                    };
                    let way = if network.graph.is_accepting(node) {
                        followed.way(node, false)
                    } else {
                        Some(shortest())
                    };
                    way.map_or(Ok(()), |way| {
                        self.refuse(&way, node, *next, self.wrong(node, None, *next), out)
                    })?;
                }
            }
        }
        Ok(())
    }

    fn targets_of(&self, text: &str) -> Vec<Target> {
        let input = self.grammar.terminals.read(text);
        if input.broken_at.is_some() {
            Vec::new()
        } else {
            self.targets_in(&input.word)
        }
    }
}
