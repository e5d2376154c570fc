//! Cases in which a look-ahead predicate fails, and in which that alone decides the verdict.
//!
//! The texts that a suite already has reach every part of the grammar. A run on each shows where the predicates are
//! tested, and the text is then edited at such a place. An edit is decisive if the verdict changes when the predicate
//! is let pass at that one place, so a parser that lacks the predicate fails on it.

use std::collections::VecDeque;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::order::SHOWN;
use crate::automaton::CharSet;
use crate::error::Result;
use crate::grammar::{Breaches, CompiledGrammar, LookAheads, PredicateId, Site, Test, clip};
use crate::suite::leniency::spread;
use crate::suite::{Collector, Criterion, Target};
use crate::util::SharedSort;

/// How many of a suite's first texts are run to find places, and how many of the others. The first are those of the
/// rules, which reach every part.
const TEXTS_TRACED: usize = 2500;
/// How many places are kept for a predicate, in accepted and in rejected texts each. Ranking one takes a run.
const PLACES_KEPT: usize = 48;
/// At how many of those it is edited in one turn. More places leave less of the turn's budget for each.
const PLACES_EDITED: usize = 6;
/// A predicate gets another turn when the cases of the others, or its own, bring new places. That is how one inside
/// another is reached.
const TURNS: usize = 3;
/// The tasks of the interpreter that may be spent at one place, since a predicate that rules nothing out would take
/// every edit. It is less in a grammar with so many predicates that their first turns would not fit the total.
const PLACE_BUDGET: usize = 150_000;
const TOTAL_BUDGET: usize = 15_000_000;
/// How many of the last failures in a user's input are checked for being decisive. Each takes a run.
const FAILURES_CHECKED: usize = 32;

pub(super) struct Predicates<'a> {
    grammar: &'a CompiledGrammar,
    look_aheads: LookAheads<'a>,
    /// One for each predicate that the start rule reaches, as they are written.
    goals: Vec<Goal>,
}

/// The target that one predicate fails.
struct Goal {
    predicate: PredicateId,
    target: Target,
}

impl<'a> Predicates<'a> {
    /// `None` for a grammar whose notation has no predicates.
    pub(super) fn new(grammar: &'a CompiledGrammar) -> Option<Predicates<'a>> {
        let look_aheads = grammar.recognizer().look_aheads()?;
        let mut goals = Vec::new();
        // Predicates that look alike within one rule are numbered, so that their targets differ.
        let mut counts = FxHashMap::default();
        for predicate in look_aheads.reachable() {
            let rule = &grammar.syntax.rule(predicate.rule).name;
            let written = clip(predicate.written, SHOWN);
            let count = counts.entry((predicate.rule, written.clone())).or_insert(0usize);
            *count += 1;
            let which = if *count > 1 {
                format!(" (number {count})")
            } else {
                String::new()
            };
            let target = Target::new(format!("`{rule}`: the predicate `{written}`{which} fails"));
            goals.push(Goal {
                predicate: predicate.id,
                target,
            });
        }
        Some(Predicates {
            grammar,
            look_aheads,
            goals,
        })
    }
}

/// A goal that waits for its next turn.
struct Turn<'a> {
    goal: &'a Goal,
    /// It counts from one.
    number: usize,
    found: Found,
}

impl Criterion for Predicates<'_> {
    fn cover(&self, out: &mut Collector) -> Result<()> {
        if self.goals.is_empty() {
            return Ok(());
        }
        let mut search = Search {
            grammar: self.grammar,
            look_aheads: self.look_aheads,
            breaches: self.look_aheads.breaches(&CharSet::all()),
            places: FxHashMap::default(),
            spent: 0,
            place_budget: PLACE_BUDGET.min(TOTAL_BUDGET / (self.goals.len() * PLACES_EDITED)),
        };
        // Only the first places of a predicate are kept, so the short texts go first.
        let mut texts: Vec<&str> = out.entries.iter().map(|(text, _)| text.as_str()).collect();
        let later = texts.split_off(TEXTS_TRACED.min(texts.len()));
        texts.extend(spread(later, TEXTS_TRACED));
        texts.order_by_key(|text| text.len());
        for text in texts {
            search.note_places(text);
        }

        let first_turn = |goal| Turn {
            goal,
            number: 1,
            found: Found::default(),
        };
        let mut turns: VecDeque<Turn> = self.goals.iter().map(first_turn).collect();
        while let Some(mut turn) = turns.pop_front() {
            if turn.number == 1 || search.spent < TOTAL_BUDGET {
                search.take_turn(turn.goal.predicate, &mut turn.found);
            }
            if turn.found.rejected.is_empty() && turn.number < TURNS {
                turn.number += 1;
                turns.push_back(turn);
                continue;
            }
            let target = &turn.goal.target;
            let texts = turn.found.into_best();
            if texts.is_empty() {
                out.uncovered.push(target.clone());
            }
            for text in texts {
                out.add(text, [target.clone()])?;
            }
        }
        Ok(())
    }

    fn targets_of(&self, text: &str) -> Vec<Target> {
        let trace = match self.look_aheads.trace(text) {
            Some(trace) if !trace.accepted => trace,
            _ => return Vec::new(),
        };
        let latest_failures = trace.tests.iter().rev().filter(|test| !test.passed);
        let mut decisive = FxHashSet::default();
        for test in latest_failures.take(FAILURES_CHECKED) {
            if self.look_aheads.accepts_flipping(text, test.site) == Some(true) {
                decisive.insert(test.site.predicate);
            }
        }
        let reached = self.goals.iter().filter(|goal| decisive.contains(&goal.predicate));
        reached.map(|goal| goal.target.clone()).collect()
    }
}

/// A test of a predicate in a text, which is a place to edit.
struct TestSite {
    text: Rc<str>,
    test: Test,
}

/// The places of one predicate that have not had their turn, by the verdict on their text.
#[derive(Default)]
struct Places {
    accepted: Vec<TestSite>,
    rejected: Vec<TestSite>,
}

/// What the failure of a predicate means for a text.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Failure {
    /// The text is rejected for that alone. These are the cases that are looked for.
    Rejects,
    /// The text is accepted for that alone, as where the predicate steers a choice or stands inside another.
    Accepts,
    /// The text is rejected for other reasons too.
    Impure,
}

/// Texts in which one predicate fails, by their kind of [`Failure`].
#[derive(Default)]
struct Found {
    rejected: Vec<String>,
    accepted: Option<String>,
    impure: Option<String>,
}

impl Found {
    /// The lesser kinds only stand in for a decisive rejection, so one of each is enough.
    fn wants(&self, failure: Failure) -> bool {
        match failure {
            Failure::Rejects => true,
            Failure::Accepts => self.accepted.is_none(),
            Failure::Impure => self.impure.is_none(),
        }
    }

    fn keep(&mut self, failure: Failure, text: String) {
        match failure {
            Failure::Rejects => self.rejected.push(text),
            Failure::Accepts => self.accepted = Some(text),
            Failure::Impure => self.impure = Some(text),
        }
    }

    fn into_best(self) -> Vec<String> {
        if self.rejected.is_empty() {
            self.accepted.into_iter().chain(self.impure).collect()
        } else {
            self.rejected
        }
    }
}

struct Search<'a> {
    grammar: &'a CompiledGrammar,
    look_aheads: LookAheads<'a>,
    breaches: Breaches,
    places: FxHashMap<PredicateId, Places>,
    /// The tasks spent on edits so far.
    spent: usize,
    place_budget: usize,
}

impl Search<'_> {
    /// Keeps the places where a text tests predicates, for their next turns.
    fn note_places(&mut self, text: &str) {
        let Some(mut trace) = self.look_aheads.trace(text) else {
            return;
        };
        trace.tests.order_by_key(|test| test.site);
        trace.tests.dedup_by_key(|test| test.site);
        let text: Rc<str> = text.into();
        for test in trace.tests {
            let places = self.places.entry(test.site.predicate).or_default();
            let list = if trace.accepted {
                &mut places.accepted
            } else {
                &mut places.rejected
            };
            if list.len() < PLACES_KEPT {
                list.push(TestSite {
                    text: text.clone(),
                    test,
                });
            }
        }
    }

    /// The places most worth editing. Most tests are in alternatives that fail anyway, so those that decide go first.
    fn take_places(&mut self, predicate: PredicateId) -> Vec<TestSite> {
        let Places { accepted, rejected } = self.places.remove(&predicate).unwrap_or_default();
        let mut best = Vec::new();
        let mut idle = Vec::new();
        for (places, is_accepted) in [(accepted, true), (rejected, false)] {
            for place in places {
                if self.look_aheads.accepts_flipping(&place.text, place.test.site) == Some(!is_accepted) {
                    best.push(place);
                } else {
                    idle.push(place);
                }
            }
        }
        best.append(&mut idle);
        best.truncate(PLACES_EDITED);
        best
    }

    /// Looks for a decisive rejected text with each text that the predicate forbids, or else with any other.
    fn take_turn(&mut self, predicate: PredicateId, found: &mut Found) {
        let places = self.take_places(predicate);
        self.try_forbidden_texts(&places, found);
        for place in &places {
            if !found.rejected.is_empty() {
                break;
            }
            self.try_other_texts(place, found);
        }
    }

    /// Looks for one case for each forbidden text, at any of the places.
    fn try_forbidden_texts(&mut self, places: &[TestSite], found: &mut Found) {
        let mut shown = FxHashSet::default();
        for place in places {
            let mut limit = self.spent + self.place_budget;
            for text in self.breaches.forbidden(&place.test) {
                if !shown.contains(&text) && self.try_insertion(place, &text, limit, found) {
                    shown.insert(text);
                    // A place that yields is worth going on with, however many keywords there are.
                    limit = self.spent + self.place_budget;
                }
            }
        }
    }

    /// Looks for one case at a place: its text as it is, or with something that the predicate guards written there.
    fn try_other_texts(&mut self, place: &TestSite, found: &mut Found) {
        let limit = self.spent + self.place_budget;
        if self.judge(&place.text, place.test.site, found) {
            return;
        }
        for text in self.breaches.guarded(&place.test) {
            if self.try_insertion(place, &text, limit, found) {
                return;
            }
        }
    }

    /// Writes `insertion` at a place in each way, until one is a decisive rejection or `limit` tasks are spent. Says
    /// whether one was.
    fn try_insertion(&mut self, place: &TestSite, insertion: &str, limit: usize, found: &mut Found) -> bool {
        let site = place.test.site;
        let resumptions = Breaches::resumptions(&place.text, site.at);
        for spacer in Breaches::SPACERS {
            for &resumption in &resumptions {
                if self.spent > limit {
                    return false;
                }
                let text = [&place.text[..site.at], insertion, spacer, &place.text[resumption..]].concat();
                if self.judge(&text, site, found) {
                    return true;
                }
            }
        }
        false
    }

    /// Keeps a text if it is of a kind that is wanted, and says whether it is a decisive rejection.
    fn judge(&mut self, text: &str, site: Site, found: &mut Found) -> bool {
        let Some(failure) = self.failure_at(text, site) else {
            return false;
        };
        if !found.wants(failure) || self.grammar.is_disputed(text) {
            return false;
        }
        found.keep(failure, text.to_owned());
        self.note_places(text);
        failure == Failure::Rejects
    }

    /// `None` if the predicate does not fail there, or if the text is accepted either way.
    fn failure_at(&mut self, text: &str, site: Site) -> Option<Failure> {
        let Some(trace) = self.look_aheads.trace(text) else {
            // The run was given up as too costly, and the next at this place would be too.
            self.spent += self.place_budget;
            return None;
        };
        self.spent += trace.work;
        if !trace.fails_at(site) {
            return None;
        }
        self.spent += trace.work;
        let is_decisive = self.look_aheads.accepts_flipping(text, site) == Some(!trace.accepted);
        match (trace.accepted, is_decisive) {
            (false, true) => Some(Failure::Rejects),
            (false, false) => Some(Failure::Impure),
            (true, true) => Some(Failure::Accepts),
            (true, false) => None,
        }
    }
}
