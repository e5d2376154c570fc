//! `Coverage::Transitions` on the DFA of each rule, and `Coverage::Diagram` on syntax diagrams: the postman's tour of
//! each graph, set in the shortest sentence that uses its rule.

use std::rc::Rc;

use super::parts::{Child, Parts, phrases};
use super::writer::{Word, Writer};
use crate::automaton::{Automaton, Edge, Move, StateId, Symbol};
use crate::error::Result;
use crate::grammar::cfg::{Cfg, Form, NodeId, RuleId};
use crate::grammar::network::bodies;
use crate::grammar::{CompiledGrammar, NO_WORD, clip};
use crate::suite::{Collector, Criterion, Target, postman};

pub(super) struct Tours<'a> {
    grammar: &'a CompiledGrammar,
    graphs: Graphs<'a>,
    degree: usize,
    spaced: bool,
}

enum Graphs<'a> {
    Rules(Rc<Parts<'a>>),
    /// By rule, for the root and the recursive rules; the others are inlined. A symbol is one occurrence of a node.
    Diagrams {
        diagrams: Vec<Option<Automaton>>,
        occurrences: Vec<(NodeId, String)>,
    },
}

impl<'a> Tours<'a> {
    pub(super) fn of_rules(parts: Rc<Parts<'a>>, degree: usize) -> Tours<'a> {
        Tours {
            grammar: parts.grammar,
            graphs: Graphs::Rules(parts),
            degree,
            spaced: false,
        }
    }

    /// Also gives each sentence with skipped text around every token.
    pub(super) fn also_spaced(self) -> Tours<'a> {
        Tours { spaced: true, ..self }
    }

    pub(super) fn of_diagrams(grammar: &'a CompiledGrammar, degree: usize) -> Result<Tours<'a>> {
        let (cfg, mut is_part) = (&grammar.cfg, vec![false; grammar.cfg.rules.len()]);
        super::rules::check_sizes(&grammar.node_network, grammar.shortest_words(), &grammar.limits)?;
        cfg.rule_groups()
            .into_iter()
            .for_each(|(group, recursive)| group.iter().for_each(|rule| is_part[rule.index()] = recursive));
        let (mut occurrences, mut counts) = (Vec::new(), rustc_hash::FxHashMap::default());
        let mut diagram = |rule: RuleId| {
            bodies::expand(
                cfg,
                cfg.rule(rule).body,
                &grammar.limits,
                |nfa, node, from, to| match *cfg.form(node) {
                    Form::Call(callee) if !is_part[callee.index()] => Some(cfg.rule(callee).body),
                    _ => {
                        let (own, glue) = (
                            nfa.add_state(),
                            matches!(cfg.form(node), Form::Terminal(_)) && grammar.origin(node).is_none(),
                        );
                        nfa.add_move(from, Move::Symbol(Symbol::new(occurrences.len())), own);
                        nfa.add_move(own, Move::Empty, to);
                        let text = match cfg.form(node) {
                            Form::Terminal(symbols) if glue => grammar.describe(Some(symbols[0])),
                            _ => clip(grammar.span_of(node).text(), 24),
                        };
                        let count = counts.entry(text.clone()).and_modify(|count| *count += 1).or_insert(1);
                        occurrences.push((node, format!("{text}#{count}")));
                        None
                    }
                },
            )
        };
        let diagrams = cfg
            .rule_ids()
            .map(|rule| {
                (rule == Cfg::ROOT || is_part[rule.index()])
                    .then(|| diagram(rule))
                    .transpose()
            })
            .collect::<Result<_>>()?;
        Ok(Tours {
            grammar,
            graphs: Graphs::Diagrams { diagrams, occurrences },
            degree,
            spaced: false,
        })
    }

    fn graph(&self, rule: RuleId) -> Option<&Automaton> {
        match &self.graphs {
            Graphs::Rules(parts) => parts.automata.get(rule.index()),
            Graphs::Diagrams { diagrams, .. } => diagrams[rule.index()].as_ref(),
        }
    }

    /// The shortest sentence in which a rule takes a path.
    fn sentence(&self, rule: RuleId, path: &[Edge]) -> Option<Word> {
        let grammar = self.grammar;
        let (network, ways, entry) = match &self.graphs {
            Graphs::Rules(parts) => (&parts.network, &parts.ways, parts.entry(rule)),
            Graphs::Diagrams { .. } => (
                &grammar.node_network,
                grammar.shortest_words(),
                grammar.entry(grammar.cfg.rule(rule).body),
            ),
        };
        let (mut word, after) = (ways.through(entry) != NO_WORD).then(|| ways.around(network, entry))?;
        for edge in path {
            match &self.graphs {
                Graphs::Rules(_) => ways.push_symbol(network, edge.symbol, &mut word),
                Graphs::Diagrams { occurrences, .. } => {
                    ways.push_finish(network, grammar.entry(occurrences[edge.symbol.index()].0), &mut word)
                }
            }
        }
        Some([word, after].concat())
    }

    fn runs(&self, rule: RuleId, path: &[Edge]) -> Vec<Target> {
        let name = |(state, edges, ends): (StateId, &[Edge], bool)| {
            let list = |describe: &dyn Fn(Symbol) -> String| {
                edges
                    .iter()
                    .map(|edge| describe(edge.symbol))
                    .chain(ends.then(|| "the end".to_owned()))
                    .collect::<Vec<_>>()
                    .join(", ")
            };
            match &self.graphs {
                Graphs::Rules(parts) => parts.at(
                    StateId(parts.entry(rule).0 + state.0),
                    list(&|symbol| parts.describe(symbol)),
                ),
                Graphs::Diagrams { occurrences, .. } => {
                    let from = path
                        .iter()
                        .find(|edge| edge.target == state)
                        .map_or("the start", |edge| &occurrences[edge.symbol.index()].1);
                    let rule = &self.grammar.syntax.rule(self.grammar.cfg.rule(rule).name).name;
                    Target::new(format!(
                        "`{rule}` from {from}: {}",
                        list(&|symbol| occurrences[symbol.index()].1.clone())
                    ))
                }
            }
        };
        postman::runs(path, self.degree).map(name).collect()
    }
}

impl Criterion for Tours<'_> {
    fn cover(&self, out: &mut Collector) -> Result<()> {
        let (writer, gap) = (
            Writer(self.grammar),
            self.grammar.terminals.lexer().map_or("", |lexer| lexer.separator()),
        );
        let graphs: Vec<_> = self
            .grammar
            .cfg
            .rule_ids()
            .filter_map(|rule| Some((rule, self.graph(rule)?)))
            .collect();
        // A root that only calls the start rule has nothing of its own.
        let wanted = |rule: RuleId| !matches!(&self.graphs, Graphs::Rules(parts) if !parts.wanted[rule.index()]);
        for &(rule, graph) in graphs
            .iter()
            .filter(|(rule, _)| wanted(*rule))
            .filter(|(rule, graph)| *rule != Cfg::ROOT || graphs.len() == 1 || graph.edge_count() > 1)
        {
            for path in postman::tour(graph, self.degree, &out.limits)? {
                let Some(word) = self.sentence(rule, &path) else {
                    out.uncovered.extend(self.runs(rule, &path));
                    continue;
                };
                writer.accept(&word, self.runs(rule, &path), out)?;
                if let Some(text) = self
                    .grammar
                    .terminals
                    .spell_apart(&word)
                    .filter(|_| self.spaced && !gap.is_empty())
                {
                    let name = &self.grammar.syntax.rule(self.grammar.cfg.rule(rule).name).name;
                    out.add(
                        [gap, &text, gap].concat(),
                        [Target::new(format!("`{name}`: skipped text around each token"))],
                    )?;
                }
            }
        }
        Ok(())
    }

    fn targets_of(&self, text: &str) -> Vec<Target> {
        let Some(parse) = self.grammar.parse(text) else {
            return Vec::new();
        };
        let mut found = Vec::new();
        for (rule, mut children) in phrases(&self.grammar.cfg, &parse.derivation, &parse.word, |rule| {
            self.graph(rule).is_some()
        }) {
            let matches = |child: &Child, symbol: Symbol| match &self.graphs {
                Graphs::Rules(_) => child.symbol == symbol,
                Graphs::Diagrams { occurrences, .. } => occurrences[symbol.index()].0 == child.node,
            };
            children.retain(|child| !child.continues || matches!(self.graphs, Graphs::Rules(_)));
            found.extend(
                self.graph(rule)
                    .and_then(|graph| graph.path(&children, matches))
                    .iter()
                    .flat_map(|path| self.runs(rule, path)),
            );
        }
        found
    }
}
