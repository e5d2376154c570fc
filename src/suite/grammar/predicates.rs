//! For a PEG, cases in which a predicate fails, and in which that alone decides the verdict.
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
use crate::grammar::recognize::peg::{Breaches, OpId, Peg, Site, Test};
use crate::grammar::{CompiledGrammar, clip};
use crate::suite::{Collector, Criterion, Target};

/// How many places are kept for a predicate, and at how many of those it is edited in one turn.
const PLACES_KEPT: usize = 48;
const PLACES_EDITED: usize = 6;
/// A predicate gets another turn when the cases of the others, or its own, bring new places. That is how one inside
/// another is reached.
const TURNS: usize = 3;
/// The bytes that may be parsed in one turn, and in all. A predicate that rules nothing out would take every edit.
const TURN_BUDGET: usize = 150_000;
const TOTAL_BUDGET: usize = 20_000_000;
/// What starting a run costs, in bytes.
const RUN_COST: usize = 16;
/// How many of the last failures in a user's input are checked for being decisive. Each takes a run.
const FAILURES_CHECKED: usize = 32;

pub(super) struct Predicates<'a> {
    grammar: &'a CompiledGrammar,
    peg: &'a Peg,
    /// The predicates that the start rule reaches, as they are written.
    targets: Vec<(OpId, Target)>,
}

impl<'a> Predicates<'a> {
    pub(super) fn new(grammar: &'a CompiledGrammar) -> Option<Predicates<'a>> {
        let peg = grammar.syntax.peg.as_deref()?;
        let reached = peg.reach(grammar.start);
        let mut targets = Vec::new();
        for name in grammar.syntax.names().filter(|name| reached.contains(name)) {
            let rule = &grammar.syntax.rule(name).name;
            let mut counts: FxHashMap<String, usize> = FxHashMap::default();
            for predicate in peg.ops_of(name).into_iter().filter(|&id| peg.op(id).is_predicate()) {
                let written = clip(peg.spans[predicate.index()].text(), SHOWN);
                let count = counts.entry(written.clone()).or_default();
                *count += 1;
                let which = if *count > 1 {
                    format!(" (number {count})")
                } else {
                    String::new()
                };
                targets.push((
                    predicate,
                    Target::new(format!("`{rule}`: the predicate `{written}`{which} fails")),
                ));
            }
        }
        Some(Predicates { grammar, peg, targets })
    }
}

impl Criterion for Predicates<'_> {
    fn cover(&self, out: &mut Collector) -> Result<()> {
        if self.targets.is_empty() {
            return Ok(());
        }
        let mut search = Search {
            grammar: self.grammar,
            peg: self.peg,
            breaches: Breaches::new(self.peg, &CharSet::all()),
            places: FxHashMap::default(),
            spent: 0,
        };
        let mut texts: Vec<&str> = out.entries.iter().map(|(text, _)| text.as_str()).collect();
        texts.sort_by_key(|text| text.len());
        texts.into_iter().for_each(|text| search.note_places(text));

        let mut open: VecDeque<_> = self
            .targets
            .iter()
            .map(|target| (target, Found::default(), 1))
            .collect();
        while let Some((entry @ (predicate, target), mut found, turn)) = open.pop_front() {
            search.take_turn(*predicate, &mut found);
            if found.rejected.is_empty() && turn < TURNS {
                open.push_back((entry, found, turn + 1));
                continue;
            }
            let texts = found.into_best();
            out.uncovered.extend(texts.is_empty().then(|| target.clone()));
            texts.into_iter().try_for_each(|text| out.add(text, [target.clone()]))?;
        }
        Ok(())
    }

    fn targets_of(&self, text: &str) -> Vec<Target> {
        let start = self.grammar.start;
        let Some(trace) = self.peg.trace(start, text).filter(|trace| !trace.accepted) else {
            return Vec::new();
        };
        let failures = trace
            .tests
            .iter()
            .rev()
            .filter(|test| !test.passed)
            .take(FAILURES_CHECKED);
        let decisive = failures.filter(|test| self.peg.accepts_flipping(start, text, test.site) == Some(true));
        let broken: FxHashSet<OpId> = decisive.map(|test| test.site.predicate).collect();
        self.targets
            .iter()
            .filter(|(id, _)| broken.contains(id))
            .map(|(_, target)| target.clone())
            .collect()
    }
}

/// A test of a predicate in a text.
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

/// Texts in which one predicate fails.
#[derive(Default)]
struct Found {
    /// Rejected for that alone.
    rejected: Vec<String>,
    /// Accepted for that alone, as where the predicate steers a choice or stands inside another.
    accepted: Option<String>,
    /// Rejected for other reasons too.
    impure: Option<String>,
}

impl Found {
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
    peg: &'a Peg,
    breaches: Breaches,
    places: FxHashMap<OpId, Places>,
    /// The bytes parsed for edits so far.
    spent: usize,
}

impl Search<'_> {
    fn note_places(&mut self, text: &str) {
        let Some(mut trace) = self.peg.trace(self.grammar.start, text) else {
            return;
        };
        trace.tests.sort_by_key(|test| test.site);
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
    fn take_places(&mut self, predicate: OpId) -> Vec<TestSite> {
        let Places { accepted, rejected } = self.places.remove(&predicate).unwrap_or_default();
        let mut ranked = Vec::new();
        for (places, verdict) in [(accepted, true), (rejected, false)] {
            for place in places {
                self.spent += place.text.len() + RUN_COST;
                let flipped = self
                    .peg
                    .accepts_flipping(self.grammar.start, &place.text, place.test.site);
                ranked.push((flipped != Some(!verdict), place));
            }
        }
        ranked.sort_by_key(|&(is_idle, _)| is_idle);
        ranked.into_iter().map(|(_, place)| place).take(PLACES_EDITED).collect()
    }

    /// Looks for a decisive rejected text with each text that the predicate forbids, or else with any other.
    fn take_turn(&mut self, predicate: OpId, found: &mut Found) {
        if self.spent > TOTAL_BUDGET {
            return;
        }
        let places = self.take_places(predicate);
        // Each place has its share, since one that is no use would take all.
        let share = TURN_BUDGET / PLACES_EDITED;
        let mut shown = FxHashSet::default();
        for place in &places {
            let mut limit = self.spent + share;
            for text in self.breaches.forbidden(self.peg, &place.test) {
                if !shown.contains(&text) && self.write(place, &text, limit, found) {
                    shown.insert(text);
                    // A place that yields is worth going on with, however many keywords there are.
                    limit = self.spent + share;
                }
            }
        }
        for place in &places {
            if !found.rejected.is_empty() {
                break;
            }
            let limit = self.spent + share;
            if !self.judge(&place.text, place.test.site, found) {
                self.breaches
                    .guarded(self.peg, &place.test)
                    .iter()
                    .any(|text| self.write(place, text, limit, found));
            }
        }
    }

    /// Tries `middle` at a place in each way, until one is a decisive rejection or `limit` bytes are spent.
    fn write(&mut self, place: &TestSite, middle: &str, limit: usize, found: &mut Found) -> bool {
        let site = place.test.site;
        let resumptions = Breaches::resumptions(&place.text, site.at);
        for spacer in Breaches::SPACERS {
            for &resumption in &resumptions {
                if self.spent > limit {
                    return false;
                }
                let text = [&place.text[..site.at], middle, spacer, &place.text[resumption..]].concat();
                if self.judge(&text, site, found) {
                    return true;
                }
            }
        }
        false
    }

    /// Keeps a text if it is of a kind that is wanted, and says whether it is a decisive rejection.
    fn judge(&mut self, text: &str, site: Site, found: &mut Found) -> bool {
        let start = self.grammar.start;
        self.spent += text.len() + RUN_COST;
        let Some(trace) = self.peg.trace(start, text).filter(|trace| trace.fails_at(site)) else {
            return false;
        };
        let is_decisive = self.peg.accepts_flipping(start, text, site) == Some(!trace.accepted);
        let is_best = is_decisive && !trace.accepted;
        let is_wanted = match (trace.accepted, is_decisive) {
            (false, true) => true,
            (false, false) => found.impure.is_none(),
            (true, true) => found.accepted.is_none(),
            (true, false) => false,
        };
        if !is_wanted || self.grammar.is_disputed(text) {
            return false;
        }
        if is_best {
            found.rejected.push(text.to_owned());
        } else if trace.accepted {
            found.accepted = Some(text.to_owned());
        } else {
            found.impure = Some(text.to_owned());
        }
        self.note_places(text);
        is_best
    }
}
