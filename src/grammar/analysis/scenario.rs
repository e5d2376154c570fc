//! Questions about the runs of a grammar, each answered with a run that shows a "no".
//!
//! A run is a leftmost derivation. It ends in a sentence, gets stuck at a rule with no alternative that applies, or
//! goes on for ever. A rule occurs in it when one of its alternatives is applied.

use std::collections::BTreeSet;

use petgraph::visit::{Dfs, Walker};

use super::runs::{Finished, Runs};
use crate::automaton::{Automaton, CharSet, SetOp, StateId, Symbol};
use crate::error::{Error, ErrorKind, Result};
use crate::grammar::lower;
use crate::grammar::lower::ends::ExitStates;
use crate::grammar::lower::leaves::Leaf;
use crate::grammar::lower::tracker::Tracker;
use crate::grammar::lower::{Unit, split};
use crate::grammar::network::shortest::ShortestWords;
use crate::grammar::network::{EntryId, Network};
use crate::grammar::syntax::{Expr, ExprId, NameId, Syntax};
use crate::grammar::terminals::Terminals;
use crate::limits::{Limit, Limits};

/// A run, by its text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Counterexample {
    Sentence(String),
    Stuck(String, NameId),
    /// A beginning, and what can then repeat for ever.
    Endless(String, String),
    /// A text after which a rule has two ways on.
    Forks(String, NameId),
}

#[derive(Clone)]
pub(crate) struct Scenario {
    pub(crate) syntax: Syntax,
    pub(crate) start: NameId,
    root: ExprId,
    limits: Limits,
}

/// The runs in which none of some rules occurs, with their pasts marked once one of some others has.
struct Study<'a> {
    scenario: &'a Scenario,
    terminals: &'a Terminals,
    ends: ExitStates<'a>,
    /// How the runs that finish can end.
    sentences: crate::grammar::lower::ends::ContextStates,
    runs: Runs,
}

impl Scenario {
    pub(crate) fn new(syntax: &Syntax, start: NameId, limits: Limits) -> Result<Scenario> {
        let mut syntax = syntax.clone();
        let root = syntax.add(Expr::Name(start), syntax.rule(start).span.clone());
        let scenario = Scenario {
            syntax,
            start,
            root,
            limits,
        };
        scenario.prepare(|_, _| Ok(()))?;
        Ok(scenario)
    }

    fn prepare<T: Send>(&self, work: impl FnOnce(&Terminals, &mut Unit) -> Result<T> + Send) -> Result<T> {
        self.limits.with_stack(self.syntax.depth(), || {
            let (terminals, mut unit) =
                lower::prepare(&self.syntax, self.start, self.root, &CharSet::all(), &self.limits)?;
            work(&terminals, &mut unit)
        })
    }

    fn study<T: Send>(
        &self,
        marked: &[NameId],
        banned: &[NameId],
        work: impl FnOnce(&mut Study) -> Result<T> + Send,
    ) -> Result<T> {
        self.prepare(|terminals, unit| {
            let is_token = |name: &&NameId| {
                unit.leaves
                    .keys()
                    .any(|&id| matches!(self.syntax.node(id).expr, Expr::Name(own) if own == **name))
            };
            if let Some(rule) = marked
                .iter()
                .chain(banned)
                .find(is_token)
                .map(|&name| self.syntax.rule(name))
            {
                return Err(Error::new(
                    ErrorKind::Unsupported,
                    format!("`{}` is a token, and so an outcome and no step", rule.name),
                )
                .at(&rule.span, "")
                .help("wrap it in a parser rule"));
            }
            let mut ends = unit.ends(self.root)?;
            (ends.marked, ends.banned) = (marked.to_vec(), banned.to_vec());
            let sentences = ends.settle(self.root)?;
            let runs = Runs::new(&mut ends, self.root)?;
            work(&mut Study {
                scenario: self,
                terminals,
                ends,
                sentences,
                runs,
            })
        })
    }

    /// A run in which one of `these` occurs and none of `those`: a finished one, or if `any_run`, any.
    pub(crate) fn escape(&self, these: &[NameId], those: &[NameId], any_run: bool) -> Result<Option<Counterexample>> {
        self.study(these, those, |study| {
            let finished = study
                .sentences
                .iter()
                .filter(|&&past| study.ends.tracker.is_marked(past))
                .map(|&past| vec![(self.root, Tracker::START, past)]);
            let sentence = study
                .texts(&finished.collect::<Vec<_>>(), false)?
                .into_iter()
                .min_by_key(|text| crate::automaton::order::key(text));
            if sentence.is_some() || !any_run {
                return Ok(sentence.map(Counterexample::Sentence));
            }
            study
                .stuck(true)?
                .into_iter()
                .next()
                .map_or_else(|| study.endless(true), |run| Ok(Some(run)))
        })
    }

    /// One stuck run for each rule at which there is one.
    pub(crate) fn dead_ends(&self) -> Result<Vec<Counterexample>> {
        self.study(&[], &[], |study| study.stuck(false))
    }

    pub(crate) fn endless(&self) -> Result<Option<Counterexample>> {
        self.study(&[], &[], |study| study.endless(false))
    }

    /// The rules that can occur while `outer` runs.
    pub(crate) fn within(&self, outer: NameId) -> Result<BTreeSet<NameId>> {
        self.study(&[], &[], |Study { ends, runs, .. }| {
            let calls = runs
                .steps(ends)
                .filter(|&(_, name, _)| name == outer)
                .flat_map(|(node, ..)| runs.graph.neighbors(node));
            let search = Dfs::from_parts(calls.collect(), petgraph::visit::Visitable::visit_map(&runs.graph));
            let inside: BTreeSet<_> = search.iter(&runs.graph).collect();
            Ok(runs
                .steps(ends)
                .filter(|&(node, name, past)| inside.contains(&node) && !ends.bodies(name, past).is_empty())
                .map(|(_, name, _)| name)
                .collect())
        })
    }

    /// A rule that is not context-unambiguous: two of its contexts can hold at once, unless it has none and its
    /// alternatives start with different terminals. A group or a repetition counts as a rule without contexts.
    pub(crate) fn fork(&self) -> Result<Option<Counterexample>> {
        self.study(&[], &[], |study| {
            let syntax = &self.syntax;
            let reached = syntax
                .reach(&[self.root], |_| true)
                .into_iter()
                .filter(|id| !study.ends.leaves.contains_key(id));
            let names: BTreeSet<NameId> = reached.filter_map(|id| syntax.named(id)).collect();
            for name in names.into_iter().filter(|&name| {
                syntax.rule(name).role == crate::grammar::syntax::Role::Parser || study.terminals.lexer().is_none()
            }) {
                if let Some(context) = study.overlap(name)? {
                    let forks = |&(_, own, past): &(_, NameId, _)| {
                        own == name && (context.is_empty() || study.ends.bodies(name, past).len() > 1)
                    };
                    let way = study
                        .runs
                        .steps(&study.ends)
                        .find(forks)
                        .map(|(node, ..)| study.runs.way_to(node));
                    let text = study
                        .texts(&Vec::from_iter(way), false)?
                        .pop()
                        .unwrap_or_else(|| study.spell(&context, false));
                    return Ok(Some(Counterexample::Forks(text, name)));
                }
            }
            Ok(None)
        })
    }
}

impl Study<'_> {
    /// With `open`, the text is one that more can follow as it is.
    fn spell(&self, word: &[Symbol], open: bool) -> String {
        let gap = self
            .terminals
            .lexer()
            .filter(|_| open && !word.is_empty())
            .map_or("", |lexer| lexer.separator());
        let apart = self
            .terminals
            .spell_apart(word)
            .filter(|text| self.terminals.read(text).word == word);
        apart
            .or_else(|| self.terminals.spell(word))
            .or_else(|| self.terminals.spell_apart(word))
            .unwrap_or_default()
            + gap
    }

    /// The shortest text of each list of finished parts.
    fn texts(&mut self, ways: &[Vec<Finished>], open: bool) -> Result<Vec<String>> {
        let (parts, limits) = (ways.concat(), &self.scenario.limits);
        if parts.is_empty() {
            return Ok(vec![String::new(); ways.len()]);
        }
        let (cfg, nodes) = split::parts(&mut self.ends, &parts, self.scenario.start, self.terminals.len())?;
        let network = Network::as_written(&cfg, limits)?;
        let (shortest, mut entries) = (
            ShortestWords::new(&network, &self.terminals.examples()),
            nodes.into_iter().map(|node| network.entry(EntryId(node.0))),
        );
        let mut text = |way: &Vec<Finished>| {
            let mut word = Vec::new();
            for entry in entries.by_ref().take(way.len()) {
                limits.check(Limit::StringLength, shortest.finish(entry).saturating_add(word.len()))?;
                shortest.push_finish(&network, entry, &mut word);
            }
            Ok(self.spell(&word, open))
        };
        ways.iter().map(&mut text).collect()
    }

    fn stuck(&mut self, only_marked: bool) -> Result<Vec<Counterexample>> {
        let (ends, mut named) = (&self.ends, BTreeSet::new());
        let steps = self.runs.steps(ends).filter(|&(_, name, past)| {
            ends.applicable(name, past).next().is_none() && (!only_marked || ends.tracker.is_marked(past))
        });
        let (names, ways): (Vec<_>, Vec<_>) = steps
            .filter(|&(_, name, _)| named.insert(name))
            .map(|(node, name, _)| (name, self.runs.way_to(node)))
            .unzip();
        Ok(self
            .texts(&ways, false)?
            .into_iter()
            .zip(names)
            .map(|(text, name)| Counterexample::Stuck(text, name))
            .collect())
    }

    fn endless(&mut self, only_marked: bool) -> Result<Option<Counterexample>> {
        let Some((head, lap)) = self
            .runs
            .cycle(|past| !only_marked || self.ends.tracker.is_marked(past))
        else {
            return Ok(None);
        };
        let mut texts = self.texts(&[self.runs.way_to(head), lap], true)?.into_iter();
        Ok(texts
            .next()
            .zip(texts.next())
            .map(|(prefix, lap)| Counterexample::Endless(prefix, lap)))
    }

    /// The terminals that a body starts with, if it starts with a terminal.
    fn first_terminals(&self, mut id: ExprId) -> Option<Vec<Symbol>> {
        loop {
            id = match (self.ends.leaves.get(&id), &self.scenario.syntax.node(id).expr) {
                (Some(Leaf::Word(sets)), _) => return sets.first().cloned(),
                (Some(Leaf::Words(words)), _) => {
                    return (!words.is_accepting(StateId::START))
                        .then(|| words.edges(StateId::START).iter().map(|edge| edge.symbol).collect());
                }
                (_, Expr::Sequence(items)) => *items
                    .iter()
                    .find(|&&item| !matches!(self.scenario.syntax.node(item).expr, Expr::Action(_)))?,
                _ => return None,
            };
        }
    }

    fn start_apart(&self, bodies: &[ExprId]) -> bool {
        let mut seen = BTreeSet::new();
        bodies.len() < 2
            || bodies.iter().all(|&body| {
                self.first_terminals(body)
                    .is_some_and(|firsts| BTreeSet::from_iter(firsts).into_iter().all(|first| seen.insert(first)))
            })
    }

    /// The end of a text after which two ways through a rule are open, if there is one.
    fn overlap(&self, name: NameId) -> Result<Option<Vec<Symbol>>> {
        let (syntax, alternatives) = (&self.scenario.syntax, &self.scenario.syntax.rule(name).alternatives);
        let bodies: Vec<ExprId> = alternatives.iter().map(|own| own.body).collect();
        let forks_inside = syntax
            .reach(&bodies, |_| false)
            .into_iter()
            .any(|id| match &syntax.node(id).expr {
                Expr::Choice(items) => !self.start_apart(items),
                Expr::Repeat { min, max, .. } => Some(*min) != *max,
                _ => false,
            });
        if forks_inside || alternatives.iter().all(|own| own.after.is_none()) {
            return Ok((forks_inside || !self.start_apart(&bodies)).then(Vec::new));
        }
        let endings: Vec<Option<&Automaton>> = alternatives
            .iter()
            .map(|own| own.after.and_then(|context| self.ends.tracker.ending_in(context)))
            .collect();
        for (index, first) in endings.iter().enumerate() {
            for second in &endings[..index] {
                let (Some(first), Some(second)) = (first.or(*second), second.or(*first)) else {
                    return Ok(Some(Vec::new()));
                };
                let both = first.combine(SetOp::Intersection, second, &self.scenario.limits)?;
                if !both.is_empty() {
                    return Ok(Some(both.shortest_word()));
                }
            }
        }
        Ok(None)
    }
}
