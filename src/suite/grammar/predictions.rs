//! `Coverage::Predictions`: every rule with every terminal that can start it, and with every one that cannot.

use std::rc::Rc;

use super::Cases;
use super::parts::Parts;
use super::writer::Writer;
use crate::automaton::Symbol;
use crate::error::Result;
use crate::grammar::End;
use crate::grammar::cfg::{Form, NodeId, RuleId};
use crate::suite::{Collector, Criterion, Target};

pub(super) struct Predictions<'a> {
    parts: Rc<Parts<'a>>,
    cases: Cases,
}

impl<'a> Predictions<'a> {
    pub(super) fn new(parts: Rc<Parts<'a>>, cases: Cases) -> Predictions<'a> {
        Predictions { parts, cases }
    }

    fn target(&self, rule: RuleId, symbol: Symbol, can: bool) -> Target {
        Target::new(format!(
            "`{}` {} with {}",
            self.parts.rule_name(rule),
            if can { "starts" } else { "cannot start" },
            self.parts.describe(symbol)
        ))
    }
}

impl Criterion for Predictions<'_> {
    fn cover(&self, out: &mut Collector) -> Result<()> {
        let (parts, cfg, writer) = (&*self.parts, &self.parts.grammar.cfg, Writer(self.parts.grammar));
        let rules: Vec<RuleId> = cfg
            .rule_ids()
            .filter(|&rule| !cfg.rule(rule).hidden && parts.is_wanted(parts.entry(rule)))
            .collect();
        let symbols = parts.usable_terminals();
        // Lowering may have made several copies of a rule. A terminal can start it if it can start any.
        let mut starts = rustc_hash::FxHashSet::default();
        for &rule in rules.iter().rev() {
            let (before, after) = parts.around(parts.entry(rule));
            for (symbol, word) in symbols
                .iter()
                .filter_map(|&symbol| Some((symbol, parts.pinned_word(End::First, symbol, parts.entry(rule))?)))
            {
                starts.insert((cfg.rule(rule).name, symbol));
                writer.accept(
                    &[&before[..], &word, &after].concat(),
                    vec![self.target(rule, symbol, true)],
                    out,
                )?;
            }
        }
        for &rule in rules.iter().filter(|_| self.cases == Cases::All) {
            let ((before, after), own) = (parts.around(parts.entry(rule)), parts.finish(parts.entry(rule)));
            for &symbol in symbols
                .iter()
                .filter(|&&symbol| !starts.contains(&(cfg.rule(rule).name, symbol)))
            {
                let carried_on = [own.get(1..).unwrap_or_default(), &own, &[]]
                    .map(|rest| [&before[..], &[symbol], rest, &after].concat());
                writer.reject(
                    carried_on.into_iter().chain([[&before[..], &[symbol]].concat()]),
                    1,
                    self.target(rule, symbol, false),
                    out,
                )?;
            }
        }
        Ok(())
    }

    fn targets_of(&self, text: &str) -> Vec<Target> {
        let (parts, grammar) = (&*self.parts, self.parts.grammar);
        if let Some((states, wrong)) = grammar.stuck_in(&parts.network, text) {
            let rules = states
                .into_iter()
                .filter(|&state| state == parts.entry(parts.rule_of(state)))
                .map(|state| parts.rule_of(state));
            return rules
                .filter_map(|rule| Some(self.target(rule, wrong?, false)))
                .collect();
        }
        let Some(parse) = grammar.parse(text) else {
            return Vec::new();
        };
        let filled = parse
            .derivation
            .branches
            .iter()
            .filter(|branch| !branch.span.is_empty());
        let start = |branch: &crate::grammar::Branch| match *grammar.cfg.form(NodeId(branch.entry.0)) {
            Form::Call(rule) if !grammar.cfg.rule(rule).hidden => {
                Some(self.target(rule, parse.word[branch.span.start], true))
            }
            _ => None,
        };
        filled.filter_map(start).collect()
    }
}
