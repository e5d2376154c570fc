//! `Coverage::Rules`: every alternative, option and repetition, under every chain of calls up to a depth.
//!
//! A target is a feature of a rule with the last `depth - 1` calls that lead to the rule. A chain is shorter than
//! that only if it starts at the root.

mod contents;
mod sentence;
mod thin;

use std::collections::BTreeSet;
use std::rc::Rc;

use once_cell::unsync::OnceCell;
use rustc_hash::FxHashSet;

use super::Filler;
use super::parts::rule_name;
use super::retry::{Goal, Retries};
use super::words::Words;
use super::writer::Writer;
use crate::error::Result;
use crate::grammar::cfg::{Cfg, NodeId, RuleId};
use crate::grammar::syntax::{Expr, ExprId};
use crate::grammar::{CompiledGrammar, Parse, clip};
use crate::suite::{Collector, Criterion, Target, saturating_sum};
use contents::{Call, Contents, Feature, visible_callee};

/// `Standard` covers each feature at every place of use only if that makes at most this many targets.
const AFFORDABLE_TARGETS: usize = 2000;
/// What else a sentence covers is found by parsing it, which saves later cases but costs more the more alternatives a
/// rule has and the longer the text is. So it is done only up to these numbers of features and bytes.
const MOST_FEATURES_PARSED: usize = 500;
const MOST_BYTES_PARSED: usize = 200;
/// In a grammar with more features than this, the parses of `Standard` would cost more than the cases that they save.
const MOST_FEATURES_IN_PARSED_GRAMMAR: usize = 2500;
/// How many characters of a part of the grammar a target shows, so that it fits on a line.
const SHOWN_CHARS: usize = 32;

pub(super) struct Rules<'a> {
    grammar: &'a CompiledGrammar,
    /// `None` where the simplest words are wanted.
    filler: Option<Rc<Filler<'a>>>,
    depth: usize,
    /// Whether sentences are parsed to find what else they cover.
    parses: bool,
    /// By rule.
    contents: Vec<Contents>,
    /// By node of the syntax.
    names: Vec<OnceCell<String>>,
}

impl<'a> Rules<'a> {
    pub(super) fn new(grammar: &'a CompiledGrammar, depth: usize) -> Rules<'a> {
        debug_assert!(depth >= 1);
        Rules {
            grammar,
            filler: Filler::if_retried(grammar),
            depth,
            parses: true,
            contents: contents::by_rule(grammar),
            names: vec![OnceCell::new(); grammar.syntax.nodes.len()],
        }
    }

    /// The criterion with plain filler: at depth 2 if that has few targets, and otherwise at depth 1.
    pub(super) fn affordable(filler: Rc<Filler<'a>>) -> Rules<'a> {
        let mut rules = Rules::new(filler.grammar, 2);
        rules.filler = Some(filler);
        if rules.estimated_size() > AFFORDABLE_TARGETS {
            rules.depth = 1;
            rules.parses = rules.estimated_size() <= MOST_FEATURES_IN_PARSED_GRAMMAR;
        }
        rules
    }

    fn words(&self) -> Words<'_> {
        match &self.filler {
            Some(filler) => filler.words(),
            None => Words::of_nodes(self.grammar),
        }
    }

    /// The number of targets, weighted by the length of their chains. It saturates.
    fn estimated_size(&self) -> usize {
        // By rule, this counts the features at the ends of the chains of `length` rules that start with it.
        let mut targets: Vec<usize> = self.contents.iter().map(|contents| contents.features.len()).collect();
        let mut size = 0usize;
        for length in 1..self.depth {
            size = size.saturating_add(targets[Cfg::ROOT.index()].saturating_mul(length));
            targets = self.count_under_one_more_call(&targets);
            if targets.iter().all(|&count| count == 0) {
                return size;
            }
            // The counting itself is bounded too, since the depth may be huge.
            let work = length.saturating_mul(targets.len());
            if size.max(work) > self.grammar.limits.suite_size {
                return usize::MAX;
            }
        }
        let of_full_chains = saturating_sum(targets).saturating_mul(self.depth.div_ceil(2));
        size.saturating_add(of_full_chains)
    }

    /// Given a count for each rule, adds up for each rule the counts of the rules that it calls.
    fn count_under_one_more_call(&self, counts: &[usize]) -> Vec<usize> {
        let count_of_callee = |call: &Call| counts[call.callee.index()];
        let sum = |contents: &Contents| saturating_sum(contents.calls.iter().map(count_of_callee));
        self.contents.iter().map(sum).collect()
    }

    /// A part of the syntax as it is written, and where.
    fn describe_expr(&self, expr: ExprId) -> &str {
        self.names[expr.index()].get_or_init(|| {
            let span = &self.grammar.syntax.node(expr).span;
            format!("`{}` at {}", clip(span.text(), SHOWN_CHARS), span.written_position())
        })
    }

    fn describe_node(&self, node: NodeId) -> &str {
        match self.grammar.origin(node) {
            Some(origin) => self.describe_expr(origin),
            None => "",
        }
    }

    /// `chain` is the nodes of the calls that lead to `rule`, outermost first.
    fn target(&self, chain: &[NodeId], rule: RuleId, feature: Feature) -> Target {
        let name = rule_name(self.grammar, rule);
        let written = self.describe_node(feature.node());
        let mut description = match feature {
            Feature::Alternative(_) => format!("`{name}`: the alternative {written}"),
            Feature::Turns(_, 1) => format!("`{name}`: {written} once"),
            Feature::Turns(_, turns) => format!("`{name}`: {written} {turns} times"),
        };
        for &call in chain.iter().rev() {
            description.push_str(", under ");
            description.push_str(self.describe_node(call));
        }
        Target::new(description)
    }

    /// Visits each chain of calls with the rule at its end. The chains from the latest rules go first: those lie
    /// deepest, so their sentences cover much on the way.
    fn for_each_chain(&self, visit: &mut dyn FnMut(&[Call], RuleId) -> Result<()>) -> Result<()> {
        let mut pending = Vec::from_iter(self.grammar.cfg.rule_ids().map(|first| (first, Vec::<Call>::new())));
        while let Some((first, chain)) = pending.pop() {
            let rule = chain.last().map_or(first, |call| call.callee);
            let is_full = chain.len() + 1 == self.depth;
            if is_full || first == Cfg::ROOT {
                visit(&chain, rule)?;
            }
            if !is_full {
                for &call in &self.contents[rule.index()].calls {
                    pending.push((first, [&chain[..], &[call]].concat()));
                }
            }
        }
        Ok(())
    }

    fn cover_rule(&self, chain: &[Call], rule: RuleId, writer: &mut Writer) -> Result<()> {
        // The last features lie deepest in the rule, so their sentences cover earlier ones on the way.
        for &feature in self.contents[rule.index()].features.iter().rev() {
            self.cover_feature(chain, rule, feature, writer)?;
        }
        Ok(())
    }

    fn cover_feature(&self, chain: &[Call], rule: RuleId, feature: Feature, writer: &mut Writer) -> Result<()> {
        let call_nodes: Vec<NodeId> = chain.iter().map(|call| call.node).collect();
        let target = self.target(&call_nodes, rule, feature);
        if writer.out.is_covered(&target) {
            return Ok(());
        }
        let sentence = self.sentence(chain, rule, feature, writer.out)?;
        let Some(text) = sentence.and_then(|word| writer.accepted_text(&word)) else {
            writer.out.uncovered.push(target);
            return Ok(());
        };
        let text = writer.as_written(text);
        let mut targets = vec![target];
        let features = self.contents[rule.index()].features.len();
        if self.parses && features <= MOST_FEATURES_PARSED && text.len() <= MOST_BYTES_PARSED {
            targets.extend(self.targets_of(&text));
        }
        writer.out.add_if_new(text, targets)
    }

    fn retries(&self) -> Option<Retries<'_>> {
        self.filler.as_ref()?.retries()
    }

    fn goals(&self, retries: Retries, out: &Collector) -> Result<Vec<Goal<'_>>> {
        let mut goals = Vec::new();
        self.for_each_chain(&mut |chain, rule| {
            for &feature in self.contents[rule.index()].features.iter().rev() {
                goals.extend(self.goal(retries, chain, rule, feature, out)?);
            }
            Ok(())
        })?;
        Ok(goals)
    }

    /// A target as a goal, unless no parse can have it.
    fn goal(
        &self,
        retries: Retries,
        chain: &[Call],
        rule: RuleId,
        feature: Feature,
        out: &Collector,
    ) -> Result<Option<Goal<'_>>> {
        let call_nodes: Vec<NodeId> = chain.iter().map(|call| call.node).collect();
        let reads_nothing = |&node: &NodeId| retries.skips().reads_nothing(node);
        if self.must_read(feature) && call_nodes.iter().chain([&feature.node()]).any(reads_nothing) {
            return Ok(None);
        }
        let own_chain = chain.to_vec();
        Ok(Some(Goal {
            target: self.target(&call_nodes, rule, feature),
            shortest: self.sentence(chain, rule, feature, out)?.map(Rc::new),
            sketch: Box::new(move |rng| Some(self.sketch(&own_chain, rule, feature, rng))),
        }))
    }

    fn targets_in(&self, parse: &Parse) -> Vec<Target> {
        let branches = &parse.derivation.branches;
        let node_of = |branch: usize| NodeId(branches[branch].entry.0);
        let callee_of = |branch: usize| visible_callee(&self.grammar.cfg, node_of(branch));
        // By branch, the nearest branch above it that calls one of the user's rules.
        let mut callers: Vec<Option<usize>> = Vec::new();
        let mut seen = FxHashSet::default();
        let mut found = Vec::new();
        for (index, branch) in branches.iter().enumerate() {
            let caller = match branch.parent {
                Some(parent) if callee_of(parent).is_some() => Some(parent),
                Some(parent) => callers[parent],
                None => None,
            };
            callers.push(caller);
            let Some(rule) = caller.and_then(callee_of) else {
                continue;
            };
            let calls_outwards = std::iter::successors(caller, |&call| callers[call]);
            let mut chain: Vec<NodeId> = calls_outwards.take(self.depth - 1).map(node_of).collect();
            chain.reverse();
            let node = node_of(index);
            let children = parse.derivation.children(index).count() as u32;
            if !seen.insert((chain.clone(), node, children)) {
                continue;
            }
            for &feature in &self.contents[rule.index()].features {
                if feature.is_met_by(node, children) {
                    found.push(self.target(&chain, rule, feature));
                }
            }
        }
        found
    }

    /// Lists as uncovered the parts of the used rules that lowering dropped because they derive nothing.
    fn list_useless(&self, out: &mut Collector) {
        let cfg = &self.grammar.cfg;
        let syntax = &self.grammar.syntax;
        let lowered: FxHashSet<ExprId> = cfg.nodes.iter().filter_map(|node| node.origin).collect();
        let visible_rules = cfg.rules.iter().filter(|rule| !rule.hidden);
        let used_names: BTreeSet<_> = visible_rules.map(|rule| rule.name).collect();
        for name in used_names {
            let rule = syntax.rule(name);
            let mut pending: Vec<ExprId> = rule.alternatives.iter().map(|alternative| alternative.body).collect();
            while let Some(id) = pending.pop() {
                if !lowered.contains(&id) {
                    let description = format!("`{}`: {}, which no string reaches", rule.name, self.describe_expr(id));
                    out.uncovered.push(Target::new(description));
                    continue;
                }
                match &syntax.node(id).expr {
                    // What an exception takes away is not meant to be derived.
                    Expr::Except { item, .. } => pending.push(*item),
                    expr => pending.extend(expr.children()),
                }
            }
        }
    }
}

impl Criterion for Rules<'_> {
    fn cover(&self, out: &mut Collector) -> Result<()> {
        self.words().check_sizes(&out.limits)?;
        out.check_room_for(self.estimated_size())?;
        if let Some(retries) = self.retries() {
            retries.cover(self.goals(retries, out)?, &|parse| self.targets_in(parse), out)?;
        } else {
            let mut writer = Writer::new(self.grammar, out).filling(self.filler.as_deref());
            self.for_each_chain(&mut |chain, rule| self.cover_rule(chain, rule, &mut writer))?;
        }
        self.list_useless(out);
        Ok(())
    }

    fn targets_of(&self, text: &str) -> Vec<Target> {
        let parse = self.grammar.own_parse(text);
        parse.map_or_else(Vec::new, |parse| self.targets_in(&parse))
    }
}
