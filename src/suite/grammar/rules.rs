//! `Coverage::Rules`: every alternative, option and repetition, under every chain of calls up to a depth.

use once_cell::unsync::OnceCell;
use rustc_hash::{FxHashMap, FxHashSet};

use super::writer::{Word, Writer};
use crate::error::Result;
use crate::grammar::cfg::{Cfg, Form, NodeId, RuleId};
use crate::grammar::syntax::{Expr, ExprId};
use crate::grammar::{CompiledGrammar, NO_WORD, Network, ShortestWords, clip};
use crate::limits::{Limit, Limits};
use crate::suite::{Collector, Criterion, Target};

/// Refuses a grammar in which the shortest sentence through some state is too long to write out.
pub(super) fn check_sizes(network: &Network, ways: &ShortestWords, limits: &Limits) -> Result<()> {
    let longest = network
        .graph
        .states()
        .map(|state| ways.through(state))
        .filter(|&length| length != NO_WORD)
        .max();
    limits.check(Limit::StringLength, longest.unwrap_or(0))?;
    let total = network
        .entries
        .iter()
        .map(|&state| ways.around_length(state))
        .filter(|&length| length != NO_WORD)
        .fold(0, usize::saturating_add);
    limits.check(Limit::SuiteSize, total / 8)
}

/// Something to do in a rule.
#[derive(Clone, Copy)]
enum Feature {
    Alternative(NodeId),
    Turns(NodeId, u32),
}

/// What one of the user's rules holds, its hidden parts included.
#[derive(Default)]
struct Contents {
    features: Vec<Feature>,
    calls: Vec<(NodeId, RuleId)>,
    parents: FxHashMap<NodeId, NodeId>,
}

pub(super) struct Rules<'a> {
    grammar: &'a CompiledGrammar,
    depth: usize,
    /// By rule. Those of hidden rules are empty.
    contents: Vec<Contents>,
    /// By node of the syntax.
    names: Vec<OnceCell<String>>,
}

impl<'a> Rules<'a> {
    pub(super) fn new(grammar: &'a CompiledGrammar, depth: usize) -> Rules<'a> {
        let cfg = &grammar.cfg;
        let alternatives = alternatives(grammar);
        let contents = |rule: RuleId| {
            let (mut contents, mut queue, mut done) = (Contents::default(), vec![cfg.rule(rule).body], 0);
            while let Some(&node) = queue.get(done).filter(|_| !cfg.rule(rule).hidden || rule == Cfg::ROOT) {
                done += 1;
                contents.features.extend(
                    grammar
                        .origin(node)
                        .filter(|origin| alternatives.contains(origin))
                        .map(|_| Feature::Alternative(node)),
                );
                match *cfg.form(node) {
                    Form::Call(callee) if !cfg.rule(callee).hidden => {
                        contents.calls.push((node, callee));
                        continue;
                    }
                    Form::Repeat { min, max, .. } if grammar.origin(node).is_some() => contents
                        .features
                        .extend(counts(min, max).map(|count| Feature::Turns(node, count))),
                    _ => {}
                }
                for &child in cfg.children(node).iter().filter(|&&child| child != cfg.rule(rule).body) {
                    contents.parents.entry(child).or_insert_with(|| {
                        queue.push(child);
                        node
                    });
                }
            }
            contents
        };
        Rules {
            grammar,
            depth,
            contents: cfg.rule_ids().map(contents).collect(),
            names: vec![OnceCell::new(); grammar.syntax.nodes.len()],
        }
    }

    /// Depth 2 if that is few targets, and otherwise depth 1.
    pub(super) fn affordable(grammar: &'a CompiledGrammar) -> Rules<'a> {
        const FEW: usize = 2000;
        let rules = Rules::new(grammar, 2);
        if rules.count() <= FEW {
            rules
        } else {
            Rules { depth: 1, ..rules }
        }
    }

    /// The number of targets, weighted by the length of their chains. It saturates.
    fn count(&self) -> usize {
        let mut below: Vec<usize> = self.contents.iter().map(|contents| contents.features.len()).collect();
        let mut total = 0usize;
        for length in 1..self.depth {
            total = total.saturating_add(below[Cfg::ROOT.index()].saturating_mul(length));
            below = self
                .contents
                .iter()
                .map(|contents| {
                    contents
                        .calls
                        .iter()
                        .fold(0, |sum: usize, (_, callee)| sum.saturating_add(below[callee.index()]))
                })
                .collect();
            if below.iter().all(|&count| count == 0)
                || total.max(length.saturating_mul(below.len())) > self.grammar.limits.suite_size
            {
                return if below.iter().all(|&count| count == 0) {
                    total
                } else {
                    usize::MAX
                };
            }
        }
        total.saturating_add(
            below
                .iter()
                .fold(0, |sum: usize, &count| sum.saturating_add(count))
                .saturating_mul(self.depth.div_ceil(2)),
        )
    }

    fn written(&self, origin: ExprId) -> &str {
        let span = &self.grammar.syntax.node(origin).span;
        self.names[origin.index()].get_or_init(|| format!("`{}` at {}", clip(span.text(), 32), span.position()))
    }

    /// `chain` is the calls that lead to `rule`, outermost first.
    fn target(&self, chain: &[NodeId], rule: RuleId, feature: Feature) -> Target {
        let (grammar, written) = (self.grammar, |node: NodeId| {
            self.grammar.origin(node).map_or("", |origin| self.written(origin))
        });
        let what = match feature {
            Feature::Alternative(node) => format!("the alternative {}", written(node)),
            Feature::Turns(node, 1) => format!("{} once", written(node)),
            Feature::Turns(node, count) => format!("{} {count} times", written(node)),
        };
        let under: String = chain
            .iter()
            .rev()
            .map(|&call| format!(", under {}", written(call)))
            .collect();
        Target::new(format!(
            "`{}`: {what}{under}",
            grammar.syntax.rule(grammar.cfg.rule(rule).name).name
        ))
    }

    fn simplest(&self, node: NodeId) -> Word {
        let mut word = Word::new();
        self.grammar
            .shortest_words()
            .push_finish(&self.grammar.node_network, self.grammar.entry(node), &mut word);
        word
    }

    /// The shortest text of `rule` in which `node` has `word`.
    fn wrap(&self, rule: RuleId, mut node: NodeId, mut word: Word) -> Word {
        while let Some(&parent) = self.contents[rule.index()].parents.get(&node) {
            match *self.grammar.cfg.form(parent) {
                Form::Sequence(ref items) => {
                    let at = items.iter().position(|&item| item == node).unwrap_or(0);
                    let simplest =
                        |items: &[NodeId]| items.iter().flat_map(|&item| self.simplest(item)).collect::<Word>();
                    word = [simplest(&items[..at]), word, simplest(&items[at + 1..])].concat();
                }
                Form::Repeat { item, min, .. } => {
                    word.extend(self.simplest(item).repeat(min.saturating_sub(1) as usize))
                }
                _ => {}
            }
            node = parent;
        }
        word
    }

    /// `calls` is the chain, each call with the rule that it is in.
    fn cover_rule(&self, calls: &[(RuleId, NodeId)], rule: RuleId, out: &mut Collector) -> Result<()> {
        let (grammar, ways) = (self.grammar, self.grammar.shortest_words());
        let chain: Vec<NodeId> = calls.iter().map(|&(_, call)| call).collect();
        let outermost = grammar.entry(grammar.cfg.rule(calls.first().map_or(rule, |&(first, _)| first)).body);
        // What else a sentence covers is found by parsing it, which costs as much as the rule has alternatives.
        let is_narrow = self.contents[rule.index()].features.len() <= 500;
        for &feature in self.contents[rule.index()].features.iter().rev() {
            let (Feature::Alternative(node) | Feature::Turns(node, _)) = feature;
            let target = self.target(&chain, rule, feature);
            if out.is_covered(&target) {
                continue;
            }
            if ways.through(outermost) == NO_WORD
                || grammar
                    .cfg
                    .children(node)
                    .iter()
                    .chain([&node])
                    .all(|&node| ways.finish(grammar.entry(node)) == NO_WORD)
            {
                out.uncovered.push(target);
                continue;
            }
            let own = match (feature, grammar.cfg.form(node)) {
                (Feature::Turns(_, count), &Form::Repeat { item, .. }) => {
                    let turn = self.turn(item);
                    out.expect(turn.len().saturating_mul(count as usize))?;
                    turn.repeat(count as usize)
                }
                _ => self.simplest(node),
            };
            let inner = calls
                .iter()
                .rev()
                .fold(self.wrap(rule, node, own), |word, &(rule, call)| {
                    self.wrap(rule, call, word)
                });
            let (before, after) = ways.around(&grammar.node_network, outermost);
            match Writer(grammar).sentence(&[before, inner, after].concat()) {
                Some(text) => out.add_if_new(
                    text.clone(),
                    [target].into_iter().chain(if is_narrow && text.len() <= 200 {
                        self.targets_of(&text)
                    } else {
                        Vec::new()
                    }),
                )?,
                None => out.uncovered.push(target),
            }
        }
        Ok(())
    }

    /// One turn of a repetition, with some text if it can have any.
    fn turn(&self, item: NodeId) -> Word {
        let (grammar, ways) = (self.grammar, self.grammar.shortest_words());
        let (network, word) = (&grammar.node_network, self.simplest(item));
        if !word.is_empty() {
            return word;
        }
        let near: FxHashMap<_, _> = ways
            .search(network, grammar.entry(item), 64)
            .map(|(state, _, arrival)| (state, arrival))
            .collect();
        let filled = near
            .keys()
            .copied()
            .filter(|&state| ways.finish(state) > 0)
            .min_by_key(|&state| (ways.finish(state), state));
        filled.map_or(word, |state| {
            let (mut word, after) =
                ways.surround(network, std::iter::successors(near[&state], |step| near[&step.from]));
            ways.push_finish(network, state, &mut word);
            [word, after].concat()
        })
    }

    /// The alternatives that the start rule reaches in the syntax, but that lowering found to derive nothing.
    fn list_useless(&self, out: &mut Collector) {
        let (grammar, syntax) = (self.grammar, &self.grammar.syntax);
        let built: FxHashSet<ExprId> = grammar.cfg.nodes.iter().filter_map(|node| node.origin).collect();
        let names: std::collections::BTreeSet<_> = grammar
            .cfg
            .rules
            .iter()
            .filter(|rule| !rule.hidden)
            .map(|rule| rule.name)
            .collect();
        for name in names {
            let mut stack: Vec<ExprId> = syntax.rule(name).alternatives.iter().map(|own| own.body).collect();
            while let Some(id) = stack.pop() {
                match &syntax.node(id).expr {
                    _ if !built.contains(&id) => out.uncovered.push(Target::new(format!(
                        "`{}`: {}, which no string reaches",
                        syntax.rule(name).name,
                        self.written(id)
                    ))),
                    Expr::Except { item, .. } => stack.push(*item),
                    expr => stack.extend(expr.children()),
                }
            }
        }
    }
}

/// The nodes of the syntax that are alternatives of a rule or of a group.
fn alternatives(grammar: &CompiledGrammar) -> FxHashSet<ExprId> {
    let grouped = grammar
        .syntax
        .nodes
        .iter()
        .filter(|node| matches!(node.expr, Expr::Choice(_)))
        .flat_map(|node| node.expr.children());
    grammar
        .syntax
        .rules
        .iter()
        .flat_map(|rule| &rule.alternatives)
        .map(|own| own.body)
        .chain(grouped)
        .collect()
}

/// The least count, one and two more, and the most.
fn counts(min: u32, max: Option<u32>) -> impl Iterator<Item = u32> {
    (min..=min + 2)
        .filter(move |&count| max.is_none_or(|max| count < max))
        .chain(max)
}

impl Criterion for Rules<'_> {
    fn cover(&self, out: &mut Collector) -> Result<()> {
        let cfg = &self.grammar.cfg;
        check_sizes(&self.grammar.node_network, self.grammar.shortest_words(), &out.limits)?;
        out.expect(self.count())?;
        // A chain is as long as the depth allows, or else starts at the root. The latest rules go first: they lie
        // deepest, so their sentences cover much on the way.
        for first in (0..cfg.rules.len()).rev().map(RuleId::new) {
            let mut stack = vec![(Vec::new(), first)];
            while let Some((calls, rule)) = stack.pop() {
                if calls.len() + 1 == self.depth || first == Cfg::ROOT {
                    self.cover_rule(&calls, rule, out)?;
                }
                let deeper = self.contents[rule.index()]
                    .calls
                    .iter()
                    .filter(|_| calls.len() + 1 < self.depth);
                stack.extend(deeper.map(|&(call, callee)| ([&calls[..], &[(rule, call)]].concat(), callee)));
            }
        }
        self.list_useless(out);
        Ok(())
    }

    fn targets_of(&self, text: &str) -> Vec<Target> {
        let Some(parse) = self.grammar.parse(text) else {
            return Vec::new();
        };
        let (cfg, branches) = (&self.grammar.cfg, &parse.derivation.branches);
        // For each branch, the nearest call of one of the user's rules above it.
        let (mut callers, mut found, mut seen) = (Vec::<Option<usize>>::new(), Vec::new(), FxHashSet::default());
        let callee = |branch: usize| {
            if let Form::Call(rule) = *cfg.form(NodeId(branches[branch].entry.0)) {
                Some(rule).filter(|&rule| !cfg.rule(rule).hidden)
            } else {
                None
            }
        };
        for (index, branch) in branches.iter().enumerate() {
            callers.push(branch.parent.and_then(|parent| {
                if callee(parent).is_some() {
                    Some(parent)
                } else {
                    callers[parent]
                }
            }));
            let Some(rule) = callers[index].and_then(callee) else {
                continue;
            };
            let calls = std::iter::successors(callers[index], |&call| callers[call]).take(self.depth - 1);
            let mut chain: Vec<NodeId> = calls.map(|call| NodeId(branches[call].entry.0)).collect();
            chain.reverse();
            let (node, turns) = (NodeId(branch.entry.0), parse.derivation.children(index).count() as u32);
            if seen.insert((chain.clone(), node, turns)) {
                let done = |feature: &&Feature| {
                    matches!(**feature, Feature::Alternative(own) if own == node)
                        || matches!(**feature, Feature::Turns(own, count) if (own, count) == (node, turns))
                };
                found.extend(
                    self.contents[rule.index()]
                        .features
                        .iter()
                        .filter(done)
                        .map(|&feature| self.target(&chain, rule, feature)),
                );
            }
        }
        found
    }
}
