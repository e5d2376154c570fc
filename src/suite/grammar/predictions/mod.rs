//! `Coverage::Predictions`: every rule with every terminal that can start it, and with every one that cannot.
//!
//! Lowering may have made several copies of one of the user's rules. A terminal can start the rule if it can start
//! any copy, so all that can are known before the first that cannot is tried.

mod thin;

use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::Cases;
use super::parts::{Parts, rule_name};
use super::retry::{Goal, Piece, Retries, Sketch};
use super::words::{Word, without_first};
use super::writer::{Keep, Writer};
use crate::automaton::{StateId, Symbol};
use crate::error::Result;
use crate::grammar::cfg::{Form, NodeId, RuleId};
use crate::grammar::syntax::NameId;
use crate::grammar::{End, Parse};
use crate::sample::Rng;
use crate::suite::{Collector, Criterion, Target};

pub(super) struct Predictions<'a> {
    parts: Rc<Parts<'a>>,
    cases: Cases,
}

/// Each of the user's rules with each terminal that can start it.
type Starts = FxHashSet<(NameId, Symbol)>;

impl<'a> Predictions<'a> {
    pub(super) fn new(parts: Rc<Parts<'a>>, cases: Cases) -> Predictions<'a> {
        Predictions { parts, cases }
    }

    fn starts_with(&self, rule: RuleId, symbol: Symbol) -> Target {
        self.target(rule, "starts with", symbol)
    }

    fn cannot_start_with(&self, rule: RuleId, symbol: Symbol) -> Target {
        self.target(rule, "cannot start with", symbol)
    }

    fn target(&self, rule: RuleId, relation: &str, symbol: Symbol) -> Target {
        let rule = rule_name(self.parts.grammar, rule);
        let terminal = self.parts.describe(symbol);
        Target::new(format!("`{rule}` {relation} {terminal}"))
    }

    /// The user's rules that are to be covered.
    fn rules(&self) -> Vec<RuleId> {
        let parts = &*self.parts;
        let cfg = &parts.grammar.cfg;
        let is_wanted = |&rule: &RuleId| !cfg.rule(rule).hidden && parts.wants_state(parts.entry(rule));
        cfg.rule_ids().filter(is_wanted).collect()
    }

    /// `phrases` are rules, each with a terminal and a word of the rule that starts with it.
    fn cover_starts(
        &self,
        phrases: &mut dyn Iterator<Item = (RuleId, Symbol, Word)>,
        writer: &mut Writer,
    ) -> Result<Starts> {
        let parts = &*self.parts;
        let mut starts = Starts::default();
        let mut goals = Vec::new();
        for (rule, symbol, phrase) in phrases {
            starts.insert((parts.grammar.cfg.rule(rule).name, symbol));
            let sentence = parts.words().frame(parts.entry(rule)).around(&[&phrase]);
            match parts.retries() {
                Some(retries) => goals.extend(self.goal(retries, rule, symbol, sentence)),
                None => writer.accept(&sentence, vec![self.starts_with(rule, symbol)])?,
            }
        }
        if let Some(retries) = parts.retries() {
            retries.cover(goals, &|parse| self.targets_in(parse), writer.out)?;
        }
        Ok(starts)
    }

    /// `None` if the rule could start with the terminal only by skipping where nothing is left to skip.
    fn goal<'g>(&'g self, retries: Retries<'g>, rule: RuleId, symbol: Symbol, shortest: Word) -> Option<Goal<'g>> {
        let grammar = self.parts.grammar;
        let body = grammar.cfg.rule(rule).body;
        let sketch = move |rng: &mut Rng| {
            let is_empty = |node| retries.skips().reads_nothing_at_start_of(node, body);
            let mut sketch = Sketch::beginning_with(grammar, body, symbol, &is_empty, rng)?;
            sketch.expect(Piece::expecting_rule(grammar, rule));
            Some(sketch)
        };
        if retries.skips().may_begin_blank(symbol) && sketch(&mut Rng::seeded(0)).is_none() {
            return None;
        }
        Some(Goal {
            target: self.starts_with(rule, symbol),
            shortest: Some(Rc::new(shortest)),
            sketch: Box::new(sketch),
        })
    }

    fn cover_non_starts(&self, rule: RuleId, terminals: &[Symbol], starts: &Starts, writer: &mut Writer) -> Result<()> {
        let parts = &*self.parts;
        let name = parts.grammar.cfg.rule(rule).name;
        let frame = parts.words().frame(parts.entry(rule));
        let phrase = parts.words().finish(parts.entry(rule));
        for &symbol in terminals {
            if starts.contains(&(name, symbol)) {
                continue;
            }
            let in_place_of_first = frame.around(&[&[symbol], without_first(&phrase)]);
            let as_extra = frame.around(&[&[symbol], &phrase]);
            let in_place_of_phrase = frame.around(&[&[symbol]]);
            let cut_off = [&frame.before[..], &[symbol]].concat();
            let words = [in_place_of_first, as_extra, in_place_of_phrase, cut_off];
            writer.reject(words, Keep::First, self.cannot_start_with(rule, symbol))?;
        }
        Ok(())
    }

    /// The targets of a text that is stuck at some states before a wrong terminal.
    fn targets_of_error(&self, states: &[StateId], wrong: Symbol) -> Vec<Target> {
        let mut found = Vec::new();
        for &state in states {
            let rule = self.parts.rule_of(state);
            if state == self.parts.entry(rule) {
                found.push(self.cannot_start_with(rule, wrong));
            }
        }
        found
    }

    fn targets_in(&self, parse: &Parse) -> Vec<Target> {
        let grammar = self.parts.grammar;
        let mut found = Vec::new();
        for branch in &parse.derivation.branches {
            if let Form::Call(rule) = *grammar.cfg.form(NodeId(branch.entry.0))
                && !grammar.cfg.rule(rule).hidden
                && !branch.span.is_empty()
            {
                found.push(self.starts_with(rule, parse.word[branch.span.start]));
            }
        }
        found
    }
}

impl Criterion for Predictions<'_> {
    fn cover(&self, out: &mut Collector) -> Result<()> {
        let parts = &*self.parts;
        let rules = self.rules();
        let terminals = parts.words().usable_terminals();
        let mut writer = parts.writer(out);
        let phrases_of = |&rule: &RuleId| {
            let with_phrase =
                move |&symbol| Some((rule, symbol, parts.pinned_word(End::First, symbol, parts.entry(rule))?));
            terminals.iter().filter_map(with_phrase)
        };
        let starts = self.cover_starts(&mut rules.iter().rev().flat_map(phrases_of), &mut writer)?;
        if self.cases == Cases::All {
            for &rule in &rules {
                self.cover_non_starts(rule, &terminals, &starts, &mut writer)?;
            }
        }
        Ok(())
    }

    fn targets_of(&self, text: &str) -> Vec<Target> {
        match self.parts.grammar.stuck_in(&self.parts.network, text) {
            Some((states, Some(wrong))) => self.targets_of_error(&states, wrong),
            // An early end has no terminal that a rule fails to start with.
            Some((_, None)) => Vec::new(),
            None => {
                let parse = self.parts.grammar.own_parse(text);
                parse.map_or_else(Vec::new, |parse| self.targets_in(&parse))
            }
        }
    }
}
