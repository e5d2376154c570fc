//! `Coverage::Transitions` on the DFA of each rule, and `Coverage::Diagram` on syntax diagrams.
//!
//! Each graph gets the postman's tour. Each path of that tour is set in the shortest sentence that uses the rule, and
//! each call on the path derives its simplest word.

mod thin;

use std::rc::Rc;

use super::Filler;
use super::diagrams::Diagrams;
use super::parts::{Parts, rule_name};
use super::phrases::{Phrase, phrases};
use super::retry::{Goal, Piece, Retries, Sketch};
use super::words::{Word, Words};
use super::writer::Writer;
use crate::automaton::{Automaton, Edge, StateId, Symbol};
use crate::error::Result;
use crate::grammar::cfg::{Cfg, RuleId};
use crate::grammar::{CompiledGrammar, Parse};
use crate::sample::Rng;
use crate::suite::postman::{self, Run};
use crate::suite::{Collector, Criterion, Target};

/// The chance in percent that a terminal is tried in a push, since the graph does not show whether it is read from the
/// stack.
const BY_PUSH: usize = 25;

pub(super) struct Tours<'a> {
    grammar: &'a CompiledGrammar,
    graphs: Graphs<'a>,
    degree: usize,
    /// If set, each sentence is given a second time with this skipped text around every token.
    spacing: Option<&'a str>,
}

enum Graphs<'a> {
    Rules(Rc<Parts<'a>>),
    /// With filler only for its retries.
    Diagrams(Diagrams, Option<Rc<Filler<'a>>>),
}

impl<'a> Tours<'a> {
    pub(super) fn of_rules(parts: Rc<Parts<'a>>, degree: usize) -> Tours<'a> {
        Tours {
            grammar: parts.grammar,
            graphs: Graphs::Rules(parts),
            degree,
            spacing: None,
        }
    }

    pub(super) fn of_diagrams(grammar: &'a CompiledGrammar, degree: usize) -> Result<Tours<'a>> {
        Ok(Tours {
            grammar,
            graphs: Graphs::Diagrams(Diagrams::new(grammar)?, Filler::if_retried(grammar)),
            degree,
            spacing: None,
        })
    }

    /// Also gives each sentence with skipped text around every token, if the grammar has a lexer that skips any.
    pub(super) fn also_spaced(mut self) -> Tours<'a> {
        if let Some(lexer) = self.grammar.terminals.lexer()
            && !lexer.separator().is_empty()
        {
            self.spacing = Some(lexer.separator());
        }
        self
    }

    fn graph(&self, rule: RuleId) -> Option<&Automaton> {
        match &self.graphs {
            Graphs::Rules(parts) => parts.automata.get(rule.index()),
            Graphs::Diagrams(diagrams, _) => diagrams.of_rule(rule),
        }
    }

    fn is_toured(&self, rule: RuleId, graph: &Automaton) -> bool {
        if let Graphs::Rules(parts) = &self.graphs
            && !parts.wants_rule(rule)
        {
            return false;
        }
        if rule != Cfg::ROOT || graph.edge_count() > 1 {
            return true;
        }
        // A root that only calls the start rule has nothing of its own, so it is toured only if no other rule is.
        let mut others = self.grammar.cfg.rule_ids().filter(|&other| other != Cfg::ROOT);
        others.all(|other| self.graph(other).is_none())
    }

    /// The shortest sentence in which a rule takes a path, if any sentence uses the rule.
    fn sentence(&self, rule: RuleId, path: &[Edge]) -> Option<Word> {
        let grammar = self.grammar;
        let (words, entry) = match &self.graphs {
            Graphs::Rules(parts) => (parts.words(), parts.entry(rule)),
            Graphs::Diagrams(..) => (Words::of_nodes(grammar), grammar.entry(grammar.cfg.rule(rule).body)),
        };
        if !words.is_reached(entry) {
            return None;
        }
        let mut phrase = Word::new();
        for edge in path {
            match &self.graphs {
                Graphs::Rules(_) => words.shortest.push_symbol(words.network, edge.symbol, &mut phrase),
                Graphs::Diagrams(diagrams, _) => {
                    let node = diagrams.occurrence(edge.symbol).node;
                    words
                        .shortest
                        .push_finish(words.network, grammar.entry(node), &mut phrase);
                }
            }
        }
        Some(words.frame(entry).around(&[&phrase]))
    }

    /// The path that a phrase of a parsed text takes through the graph of its rule.
    fn path_of(&self, mut phrase: Phrase) -> Option<Vec<Edge>> {
        let graph = self.graph(phrase.rule)?;
        match &self.graphs {
            Graphs::Rules(_) => graph.path(&phrase.children, |child, symbol| child.symbol == symbol),
            Graphs::Diagrams(diagrams, _) => {
                // A node is one box, however many terminals it reads.
                phrase.children.retain(|child| !child.continues_node);
                graph.path(&phrase.children, |child, symbol| {
                    diagrams.occurrence(symbol).node == child.node
                })
            }
        }
    }

    fn targets_on(&self, rule: RuleId, path: &[Edge]) -> Vec<Target> {
        let runs = postman::runs(path, self.degree);
        runs.map(|run| self.target(rule, path, run)).collect()
    }

    fn target(&self, rule: RuleId, path: &[Edge], run: Run) -> Target {
        let mut steps: Vec<String> = run.edges.iter().map(|edge| self.describe(edge.symbol)).collect();
        if run.ends_input {
            steps.push("the end".to_owned());
        }
        let steps = steps.join(", ");
        match &self.graphs {
            Graphs::Rules(parts) => {
                let state_in_network = StateId(parts.entry(rule).0 + run.from.0);
                parts.target_at(state_in_network, steps)
            }
            Graphs::Diagrams(diagrams, _) => {
                let from = match path.iter().find(|edge| edge.target == run.from) {
                    Some(edge) => &diagrams.occurrence(edge.symbol).name,
                    None => "the start",
                };
                Target::new(format!("`{}` from {from}: {steps}", rule_name(self.grammar, rule)))
            }
        }
    }

    fn describe(&self, symbol: Symbol) -> String {
        match &self.graphs {
            Graphs::Rules(parts) => parts.describe(symbol),
            Graphs::Diagrams(diagrams, _) => diagrams.occurrence(symbol).name.clone(),
        }
    }

    /// The rules to tour, each with its graph.
    fn toured(&self) -> Vec<(RuleId, &Automaton)> {
        let graphs = self
            .grammar
            .cfg
            .rule_ids()
            .filter_map(|rule| Some((rule, self.graph(rule)?)));
        graphs.filter(|&(rule, graph)| self.is_toured(rule, graph)).collect()
    }

    fn cover_paths(&self, paths: Vec<(RuleId, Vec<Edge>)>, out: &mut Collector) -> Result<()> {
        if let Some(retries) = self.retries() {
            let goals = paths.iter().flat_map(|(rule, path)| self.goals_on(*rule, path));
            return retries.cover(goals.collect(), &|parse| self.targets_in(parse), out);
        }
        let mut writer = match &self.graphs {
            Graphs::Rules(parts) => parts.writer(out),
            Graphs::Diagrams(..) => Writer::new(self.grammar, out),
        };
        for (rule, path) in paths {
            self.cover_path(rule, &path, &mut writer)?;
        }
        Ok(())
    }

    fn cover_path(&self, rule: RuleId, path: &[Edge], writer: &mut Writer) -> Result<()> {
        let targets = self.targets_on(rule, path);
        let Some(word) = self.sentence(rule, path) else {
            writer.out.uncovered.extend(targets);
            return Ok(());
        };
        writer.accept(&word, targets)?;
        if let Some(gap) = self.spacing
            && let Some(text) = self.spaced(&word, gap)
        {
            let name = rule_name(self.grammar, rule);
            let target = Target::new(format!("`{name}`: skipped text around each token"));
            writer.out.add(text, [target])?;
        }
        Ok(())
    }

    fn retries(&self) -> Option<Retries<'_>> {
        match &self.graphs {
            Graphs::Rules(parts) => parts.retries(),
            Graphs::Diagrams(_, filler) => filler.as_ref()?.retries(),
        }
    }

    /// A goal for each run of a path. Where the path's own sentence fails, each run is tried on other paths.
    fn goals_on(&self, rule: RuleId, path: &[Edge]) -> Vec<Goal<'_>> {
        let shortest = self.sentence(rule, path).map(Rc::new);
        let mut goals = Vec::new();
        for run in postman::runs(path, self.degree) {
            let edges = run.edges.to_vec();
            let Run { from, ends_input, .. } = run;
            goals.push(Goal {
                target: self.target(rule, path, run),
                shortest: shortest.clone(),
                sketch: Box::new(move |rng| {
                    let edges = &edges;
                    self.sketch(
                        rule,
                        Run {
                            from,
                            edges,
                            ends_input,
                        },
                        rng,
                    )
                }),
            });
        }
        goals
    }

    /// What a rule reads on some path that has a run.
    fn sketch(&self, rule: RuleId, run: Run, rng: &mut Rng) -> Option<Sketch> {
        let grammar = self.grammar;
        let graph = self.graph(rule)?;
        if let (Graphs::Rules(parts), [edge]) = (&self.graphs, run.edges)
            && grammar.has_back_references()
            && parts.network.callee(edge.symbol).is_none()
            && rng.percent(BY_PUSH)
        {
            return self.retries()?.push_with(edge.symbol, rng);
        }
        let mut path = some_path(graph, StateId::START, &|state| state == run.from, rng)?;
        path.extend(run.edges);
        if !run.ends_input {
            let reached = run.edges.last().map_or(run.from, |edge| edge.target);
            path.extend(some_path(graph, reached, &|state| graph.is_accepting(state), rng)?);
        }
        let mut pieces = Vec::from_iter(Piece::expecting_rule(grammar, rule));
        for edge in path {
            match &self.graphs {
                Graphs::Rules(parts) => match parts.network.callee(edge.symbol) {
                    Some(callee) => {
                        let callee = RuleId(callee.0);
                        pieces.extend(Piece::expecting_rule(grammar, callee));
                        pieces.push(Piece::Node(self.retries()?.call_of(callee)));
                    }
                    None => pieces.push(Piece::Terminal(edge.symbol)),
                },
                Graphs::Diagrams(diagrams, _) => pieces.push(Piece::Node(diagrams.occurrence(edge.symbol).node)),
            }
        }
        Some(Sketch::of(grammar, grammar.cfg.rule(rule).body, pieces))
    }

    fn targets_in(&self, parse: &Parse) -> Vec<Target> {
        let has_graph = |rule| self.graph(rule).is_some();
        let mut found = Vec::new();
        for phrase in phrases(&self.grammar.cfg, &parse.derivation, &parse.word, has_graph) {
            let rule = phrase.rule;
            if let Some(path) = self.path_of(phrase) {
                found.extend(self.targets_on(rule, &path));
            }
        }
        found
    }

    /// A sentence with `gap` around each token. Where that changes the tokens, as before the first one of a line under
    /// the off-side rule, only the gaps that do no harm are kept.
    fn spaced(&self, word: &[Symbol], gap: &str) -> Option<String> {
        let terminals = &self.grammar.terminals;
        let lexer = terminals.lexer()?;
        let everywhere = [gap, &terminals.spell_apart(word)?, gap].concat();
        if lexer.gives(&everywhere, word) {
            return Some(everywhere);
        }
        lexer.spell_spaced(word).or(Some(everywhere))
    }
}

impl Criterion for Tours<'_> {
    fn cover(&self, out: &mut Collector) -> Result<()> {
        let mut paths = Vec::new();
        for (rule, graph) in self.toured() {
            let tour = postman::tour(graph, self.degree, &out.limits)?;
            paths.extend(tour.into_iter().map(|path| (rule, path)));
            // Without retries no path waits for the others, and a suite that grows too large is refused early.
            if self.retries().is_none() {
                self.cover_paths(std::mem::take(&mut paths), out)?;
            }
        }
        self.cover_paths(paths, out)
    }

    fn targets_of(&self, text: &str) -> Vec<Target> {
        let parse = self.grammar.own_parse(text);
        parse.map_or_else(Vec::new, |parse| self.targets_in(&parse))
    }
}

/// A path to a state that `is_end` picks, found by a search in random order. It has no state twice.
fn some_path(graph: &Automaton, from: StateId, is_end: &dyn Fn(StateId) -> bool, rng: &mut Rng) -> Option<Vec<Edge>> {
    let mut arrivals: Vec<Option<(StateId, Edge)>> = vec![None; graph.len()];
    let mut frontier: Vec<(StateId, Edge)> = Vec::new();
    let mut state = from;
    while !is_end(state) {
        frontier.extend(graph.edges(state).iter().map(|&edge| (state, edge)));
        state = loop {
            if frontier.is_empty() {
                return None;
            }
            let (source, edge) = frontier.swap_remove(rng.below(frontier.len()));
            if edge.target != from && arrivals[edge.target.index()].is_none() {
                arrivals[edge.target.index()] = Some((source, edge));
                break edge.target;
            }
        };
    }
    let steps_back = std::iter::successors(arrivals[state.index()], |(source, _)| arrivals[source.index()]);
    let mut path: Vec<Edge> = steps_back.map(|(_, edge)| edge).collect();
    path.reverse();
    Some(path)
}
