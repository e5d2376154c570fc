//! The lists and the nesting of a grammar as pumps, for `Coverage::Standard` and `Coverage::Extremes`.
//!
//! A list is a repetition without an upper bound. A *cycle* is a way in which a rule derives itself between two words.

use std::cmp::Reverse;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Filler;
use super::lexical::Template;
use super::parts::rule_name;
use super::units::Units;
use super::words::{Frame, Word};
use crate::automaton::Symbol;
use crate::error::Result;
use crate::grammar::cfg::{Form, NodeId, RuleId};
use crate::grammar::{Branch, CompiledGrammar, clip};
use crate::lexer::ModeId;
use crate::suite::dfa::{OnDfa, Role};
use crate::suite::leniency::spread;
use crate::suite::size::{self, Growth, Pump, STANDARD_NESTING};
use crate::suite::tokens::nested_tokens;
use crate::suite::{Collector, Coverage, Criterion, Target};
use crate::util::SharedSort;

/// How many lists, cycles and loops within tokens are taken. A large grammar has hundreds, which parsers mostly
/// handle by the same code.
const MOST_LISTS: usize = 16;
const MOST_CYCLES: usize = 16;
const MOST_TOKEN_LOOPS: usize = 12;
/// How many recursive rules are searched for cycles, and how many states each.
const SEARCHED_RULES: usize = 100;
const SEARCHED_STATES: usize = 2000;
/// `Standard` searches only so many rules of a grammar that has more states than one search sees. Each rule on a cycle
/// finds it, so few are missed.
const SEARCHED_RULES_OF_LARGE_GRAMMAR: usize = 12;
/// The work that the recogniser may do for all of `Extremes`, which takes a few seconds, and for one text, which
/// bounds its memory.
const WORK_OF_SUITE: usize = 100_000_000;
const WORK_OF_TEXT: usize = 40_000_000;
/// How many characters of a part of the grammar a target shows, so that it fits on a line.
const SHOWN_CHARS: usize = 32;

pub(super) struct Sizes<'a> {
    filler: Rc<Filler<'a>>,
    /// `Standard` or `Extremes`.
    coverage: Coverage,
    units: Rc<Units>,
}

struct Cycle {
    rule: RuleId,
    /// What one turn puts around the rule.
    turn: Frame,
    /// The rule's shortest word.
    core: Word,
}

impl<'a> Sizes<'a> {
    pub(super) fn new(filler: Rc<Filler<'a>>, units: Rc<Units>, coverage: Coverage) -> Sizes<'a> {
        Sizes {
            filler,
            coverage,
            units,
        }
    }

    fn grammar(&self) -> &'a CompiledGrammar {
        self.filler.grammar
    }

    /// The repetitions of the rules that are not covered as tokens.
    fn lists(&self) -> Vec<Pump<'_>> {
        let grammar = self.grammar();
        let words = self.filler.words();
        let mut seen = FxHashSet::default();
        let mut lists = Vec::new();
        for rule in grammar
            .cfg
            .rule_ids()
            .filter(|rule| self.units.is_structural[rule.index()])
        {
            for node in grammar.cfg.body_nodes(rule) {
                if let Form::Repeat { item, max: None, .. } = *grammar.cfg.form(node)
                    && words.is_reached(grammar.entry(node))
                    && seen.insert(node)
                {
                    lists.push((rule, node, item));
                }
            }
        }
        let pump = |(rule, node, item): (RuleId, NodeId, NodeId)| {
            let turn = Some(words.non_empty(grammar.entry(item))).filter(|turn| !turn.is_empty())?;
            let frame = words.frame(grammar.entry(node));
            let written = clip(grammar.span_of(node).text(), SHOWN_CHARS);
            let name = format!(
                "`{}`: `{written}` at {}",
                rule_name(grammar, rule),
                grammar.span_of(node).written_position()
            );
            let write = move |turns: usize| self.filler.spell(&frame.around(&[&turn.repeat(turns)]));
            Some(Pump::new(name, Growth::Run, write))
        };
        spread(lists, MOST_LISTS).filter_map(pump).collect()
    }

    /// The shortest cycle through each call of `rule` that lies near it.
    fn cycles_of(&self, rule: RuleId, calls: &[NodeId]) -> Vec<Cycle> {
        let grammar = self.grammar();
        let words = self.filler.words();
        let entry = grammar.entry(grammar.cfg.rule(rule).body);
        if !words.is_reached(entry) {
            return Vec::new();
        }
        let reached = words.shortest.search(words.network, entry, SEARCHED_STATES);
        let arrivals: FxHashMap<_, _> = reached.map(|(state, _, arrival)| (state, arrival)).collect();
        let cycle_through = |&call: &NodeId| {
            let way = std::iter::successors(*arrivals.get(&grammar.entry(call))?, |step| arrivals[&step.from]);
            let turn = words.frame_along(way);
            let core = words.finish(entry);
            (!turn.before.is_empty() || !turn.after.is_empty()).then_some(Cycle { rule, turn, core })
        };
        calls.iter().filter_map(cycle_through).collect()
    }

    /// Distinct cycles: the shortest of those that have a word on both sides, as brackets do, and of the others.
    fn cycles(&self) -> Vec<Cycle> {
        let cfg = &self.grammar().cfg;
        let mut calls = vec![Vec::new(); cfg.rules.len()];
        for node in cfg.node_ids() {
            if let Form::Call(callee) = cfg.form(node) {
                calls[callee.index()].push(node);
            }
        }
        let groups = cfg.rule_groups().into_iter().filter(|(_, is_recursive)| *is_recursive);
        let is_large = self.grammar().node_network.graph.len() > SEARCHED_STATES;
        let most_rules = match self.coverage {
            Coverage::Standard if is_large => SEARCHED_RULES_OF_LARGE_GRAMMAR,
            _ => SEARCHED_RULES,
        };
        let rules = spread(groups.flat_map(|(rules, _)| rules).collect(), most_rules);
        let mut cycles: Vec<Cycle> = rules
            .flat_map(|rule| self.cycles_of(rule, &calls[rule.index()]))
            .collect();
        // Each rule on a cycle finds it. The one with the longest core is taken, which is `array` and not `value`.
        cycles.order_by_key(|cycle| (cycle.turn.around(&[]).len(), Reverse(cycle.core.len())));
        let mut seen = FxHashSet::default();
        cycles.retain(|cycle| {
            let mut terminals = cycle.turn.around(&[]);
            terminals.sort_unstable();
            seen.insert((terminals, cycle.turn.before.is_empty()))
        });
        let is_two_sided = |cycle: &Cycle| !cycle.turn.before.is_empty() && !cycle.turn.after.is_empty();
        let (mut chosen, one_sided): (Vec<Cycle>, Vec<Cycle>) = cycles.into_iter().partition(is_two_sided);
        chosen.truncate(MOST_CYCLES - one_sided.len().min(MOST_CYCLES / 2));
        let room = MOST_CYCLES - chosen.len();
        chosen.extend(spread(one_sided, room));
        chosen
    }

    /// The size is how many uses of the cycle's rule stand inside each other.
    fn pump_of(&self, cycle: Cycle) -> Option<Pump<'_>> {
        let grammar = self.grammar();
        let Cycle { rule, turn, core } = cycle;
        let frame = self.filler.words().frame(grammar.entry(grammar.cfg.rule(rule).body));
        let shown = |word: &[Symbol]| clip(&grammar.terminals.spell_apart(word).unwrap_or_default(), SHOWN_CHARS);
        let name = format!(
            "`{}` inside itself between {:?} and {:?}",
            rule_name(grammar, rule),
            shown(&turn.before),
            shown(&turn.after)
        );
        // Parsers run left recursion as a loop.
        let growth = if turn.before.is_empty() {
            Growth::Run
        } else {
            Growth::Nesting
        };
        let word = move |size: usize| {
            let turns = size.saturating_sub(1);
            frame.around(&[&turn.before.repeat(turns), &core, &turn.after.repeat(turns)])
        };
        let most = match self.coverage {
            Coverage::Standard => most_within_nesting(grammar, &word)?,
            _ => usize::MAX,
        };
        let write = move |size: usize| self.filler.spell(&word(size));
        Some(Pump::new(name, growth, write).in_standard_at_most(most))
    }

    /// The loops of the tokens. `Standard` has them in the suite of each token.
    fn token_loops(&self) -> Vec<Pump<'_>> {
        let mut pumps = Vec::new();
        for unit in &self.units.units {
            let Some(template) = Template::new(&self.filler, unit.site) else {
                continue;
            };
            let criterion = OnDfa::new(&unit.dfa, Role::Part, Coverage::Extremes);
            let lexer = self.grammar().terminals.lexer();
            let nested = lexer.map_or_else(Vec::new, |lexer| nested_tokens(lexer, ModeId::DEFAULT, &unit.dfa));
            for pump in nested.into_iter().chain(criterion.pumps()) {
                pumps.push(pump.within(&unit.name, template.before().to_owned(), template.after().to_owned()));
            }
        }
        let (mut pumps, runs): (Vec<Pump>, Vec<Pump>) = pumps.into_iter().partition(Pump::nests);
        pumps.extend(spread(runs, MOST_TOKEN_LOOPS));
        pumps
    }
}

/// The greatest size at which no rule stands inside itself more often than `Standard` allows. Each turn adds the same
/// depth, so two small sizes tell.
fn most_within_nesting(grammar: &CompiledGrammar, word: &dyn Fn(usize) -> Word) -> Option<usize> {
    const SMALL: usize = 3;
    let depth = nesting_depth(grammar, &word(SMALL))?;
    let per_turn = nesting_depth(grammar, &word(SMALL + 1))?.saturating_sub(depth);
    let room = STANDARD_NESTING.checked_sub(depth)?;
    Some(room.checked_div(per_turn).map_or(usize::MAX, |turns| SMALL + turns))
}

/// The most uses of one rule that stand inside each other and begin at different places.
fn nesting_depth(grammar: &CompiledGrammar, word: &[Symbol]) -> Option<usize> {
    let derivation = grammar.derive_word(word, true)?;
    // By rule, the branches on the path to the present one.
    let mut paths: FxHashMap<_, Vec<&Branch>> = FxHashMap::default();
    let mut deepest = 0;
    for (index, branch) in derivation.branches.iter().enumerate() {
        let Some(rule) = grammar.name_of(NodeId(branch.entry.0)) else {
            continue;
        };
        let path = paths.entry(grammar.syntax.original(rule)).or_default();
        while path.pop_if(|outer| outer.end <= index).is_some() {}
        if path.last().is_none_or(|outer| outer.span.start < branch.span.start) {
            path.push(branch);
        }
        deepest = deepest.max(path.len());
    }
    Some(deepest)
}

impl Criterion for Sizes<'_> {
    fn cover(&self, out: &mut Collector) -> Result<()> {
        let grammar = self.grammar();
        self.filler.words().check_sizes(&out.limits)?;
        let mut pumps: Vec<Pump> = self
            .cycles()
            .into_iter()
            .filter_map(|cycle| self.pump_of(cycle))
            .collect();
        pumps.extend(self.lists());
        if self.coverage == Coverage::Standard {
            return size::cover_moderately(&pumps, &mut |text| grammar.verdict_for_sampling(text, false), out);
        }
        pumps.extend(self.token_loops());
        let mut work_left = WORK_OF_SUITE;
        let mut judge = |text: &str| {
            let (verdict, work) = grammar.recognizer().accepts_within(text, work_left.min(WORK_OF_TEXT));
            work_left = work_left.saturating_sub(work);
            verdict
        };
        size::cover_extremes(&pumps, &mut judge, out)
    }

    /// Each target is about one text, and an input that is the text of a case counts for what that case covers.
    fn targets_of(&self, _text: &str) -> Vec<Target> {
        Vec::new()
    }
}
