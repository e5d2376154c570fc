//! The rules that are run beside the DFA of their mode, because no DFA finds just their matches.

use std::sync::Arc;

use super::condition::LookAheadTest;
use super::delimited::DelimitedMatch;
use super::nested::NestedMatch;
use super::priority::Reach;
use super::{Anchor, Delimited, LongestMatch, LookAhead, ModeId, Nested, PriorityMatcher};
use crate::automaton::{CharAutomaton, CharSet, Label};

#[derive(Clone)]
pub(super) struct SpecialRule {
    pub(super) name: String,
    pub(super) mode: ModeId,
    pub(super) label: Label,
    pub(super) matcher: SpecialMatcher,
    pub(super) anchor: Anchor,
    pub(super) look_aheads: Vec<LookAhead>,
}

#[derive(Clone)]
pub(super) enum SpecialMatcher {
    /// The DFA of a rule with conditions.
    Regular(Arc<CharAutomaton>),
    Nested(Nested),
    Delimited(Delimited),
    Program(ProgramRule),
}

/// A program with matches that the DFA of its mode lacks: empty ones, deeply nested ones, or ones that read the end of
/// input. The DFA has its other matches.
#[derive(Clone)]
pub(super) struct ProgramRule {
    pub(super) matcher: PriorityMatcher,
    /// What the nested matches and those that reach the end can start with.
    pub(super) firsts: CharSet,
    /// The texts that it leaves to other rules, though it matches them.
    pub(super) except: Option<Arc<CharAutomaton>>,
}

impl ProgramRule {
    /// Its match at the start of `rest`, unless it can have none that beats the DFA's.
    fn longest(&self, rest: &str, dfa_matches: bool) -> Option<Reach> {
        if dfa_matches && !rest.starts_with(|c| self.firsts.contains(c)) {
            return None;
        }
        let reach = self.matcher.longest(rest)?;
        match &self.except {
            Some(texts) if texts.accepts(&rest[..reach.length]) => None,
            _ => Some(reach),
        }
    }
}

/// A special rule at work on one text, with what it has learnt of that text.
pub(super) struct SpecialMatch<'a> {
    pub(super) rule: &'a SpecialRule,
    text: &'a str,
    finder: Finder<'a>,
    look_aheads: Vec<LookAheadTest<'a>>,
}

enum Finder<'a> {
    Regular(LongestMatch<'a>),
    Nested(NestedMatch<'a>),
    Delimited(DelimitedMatch<'a>),
    Program(&'a ProgramRule),
}

impl<'a> SpecialMatch<'a> {
    pub(super) fn new(rule: &'a SpecialRule, text: &'a str) -> SpecialMatch<'a> {
        let finder = match &rule.matcher {
            SpecialMatcher::Regular(dfa) => Finder::Regular(LongestMatch::new(dfa, text)),
            SpecialMatcher::Nested(nested) => Finder::Nested(NestedMatch::new(nested, text)),
            SpecialMatcher::Delimited(delimited) => Finder::Delimited(DelimitedMatch::new(delimited, text)),
            SpecialMatcher::Program(program) => Finder::Program(program),
        };
        let look_aheads = rule
            .look_aheads
            .iter()
            .map(|look_ahead| LookAheadTest::new(look_ahead, text))
            .collect();
        SpecialMatch {
            rule,
            text,
            finder,
            look_aheads,
        }
    }

    /// The longest match at `start` that meets the rule's conditions. `dfa_matches` says whether the mode's DFA has one.
    pub(super) fn longest(&mut self, start: usize, dfa_matches: bool) -> Option<Reach> {
        if !self.rule.anchor.holds(self.text, start) {
            return None;
        }
        let mut may_end = |end: usize| self.look_aheads.iter_mut().all(|test| test.holds(end));
        let end = match &mut self.finder {
            Finder::Regular(matcher) => matcher.longest_where(start, Some(&mut may_end))?.1,
            Finder::Nested(matcher) => matcher.end(start).filter(|&end| may_end(end))?,
            Finder::Delimited(matcher) => matcher.end(start).filter(|&end| may_end(end))?,
            Finder::Program(program) => return program.longest(&self.text[start..], dfa_matches),
        };
        Some(Reach::within(end - start))
    }
}
