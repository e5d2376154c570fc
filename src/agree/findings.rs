//! The failures of a run, one entry for each cause. The first input of a cause is shrunk, and the others are counted.

use std::mem;

use rustc_hash::FxHashMap;

use super::cause::{self, Cause};
use super::harness::Mismatch;
use super::store::Store;
use super::trial::{Outcome, Trial};
use crate::engine;
use crate::request::Verdict;
use crate::suite::{Coverage, Target};
use crate::util::SharedSort;

/// How many failing inputs are shrunk for each cause that is asked for.
const SHRINKS_PER_CAUSE: usize = 25;

/// After so many refusals with one message have been shrunk to listed causes, the others with it wait.
const REPEATS_PER_MESSAGE: usize = 3;

/// Where an input came from.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Origin {
    Saved,
    Example,
    Suite(Coverage),
    Random(Verdict),
    /// It was made to unmask another.
    Unmasking,
}

impl Origin {
    pub(super) fn describe(self) -> String {
        match self {
            Origin::Saved => "a saved failure".to_owned(),
            Origin::Example => "an example".to_owned(),
            Origin::Suite(coverage) => format!("the `{coverage:?}` suite"),
            Origin::Random(verdict) => format!("a random {} string", verdict.word()),
            Origin::Unmasking => "a case that was moved onto a string that the parser accepts".to_owned(),
        }
    }
}

/// An input on which the code under test is wrong.
pub(super) struct Failing {
    pub(super) text: String,
    pub(super) mismatch: Mismatch,
    pub(super) origin: Origin,
}

pub(super) struct Entry {
    /// The simplest input found.
    pub(super) failing: Failing,
    pub(super) cause: Cause,
    pub(super) count: usize,
    /// The slips that its first input is a case for, if that was a case of `Slips`.
    pub(super) slips: Vec<Target>,
    /// How many further inputs were shrunk only to end up here.
    repeats: usize,
}

pub(super) struct Findings {
    pub(super) entries: Vec<Entry>,
    pub(super) store: Store,
    pub(super) notes: Vec<String>,
    /// How many failing inputs had a cause that the user knows of.
    pub(super) excused: usize,
    /// How many failing inputs were not traced to a cause, for want of budget.
    pub(super) untraced: usize,
    /// The slips that the input which is being tried is a case for.
    pub(super) slips_at_hand: Vec<Target>,
    wanted: usize,
    shrinks_left: usize,
    /// Inputs that probably show a listed cause again. They wait, so that the budget goes to new causes first.
    waiting: Vec<Failing>,
    /// The causes that have turned out to be other causes in disguise, by their words.
    aliases: FxHashMap<String, Cause>,
}

impl Findings {
    pub(super) fn new(wanted: usize, store: Store) -> Findings {
        Findings {
            entries: Vec::new(),
            store,
            notes: Vec::new(),
            excused: 0,
            untraced: 0,
            slips_at_hand: Vec::new(),
            wanted,
            shrinks_left: wanted.saturating_mul(SHRINKS_PER_CAUSE),
            waiting: Vec::new(),
            aliases: FxHashMap::default(),
        }
    }

    pub(super) fn is_full(&self) -> bool {
        self.entries.len() >= self.wanted
    }

    pub(super) fn record(&mut self, trial: &mut Trial, failing: Failing) {
        // A test that stops at its first failure has no causes to keep apart.
        if !self.keeps_causes_apart(trial) {
            return self.trace(trial, failing, None);
        }
        match evident_cause(trial, &failing.text, &failing.mismatch) {
            Some(cause) if self.count(trial, &cause) => {}
            Some(cause) => self.trace(trial, failing, Some(cause)),
            None if self.is_probably_listed(&failing) => self.waiting.push(failing),
            None => self.trace(trial, failing, None),
        }
    }

    /// Deals with the inputs that have waited, the shortest first, since those have the fewest faults at once.
    pub(super) fn finish(&mut self, trial: &mut Trial) {
        let mut waiting = mem::take(&mut self.waiting);
        waiting.order_by_key(|failing| failing.text.len());
        for failing in waiting {
            let is_out_of_budget = self.is_full() || self.shrinks_left == 0;
            let fits =
                |&index: &usize| is_out_of_budget || holds_in_order(&failing.text, &self.entries[index].failing.text);
            let listed = self.with_same_message(&failing).find(fits);
            match listed {
                Some(index) => self.entries[index].count += 1,
                None if is_out_of_budget => self.untraced += 1,
                None => self.trace(trial, failing, None),
            }
        }
    }

    /// For an input whose cause is not evident. A wrongly accepted one then has several slips.
    fn is_probably_listed(&self, failing: &Failing) -> bool {
        let alike: Vec<&Entry> = self
            .with_same_message(failing)
            .map(|index| &self.entries[index])
            .collect();
        failing.mismatch == Mismatch::Accepts
            || alike
                .iter()
                .any(|entry| holds_in_order(&failing.text, &entry.failing.text))
            || alike.iter().map(|entry| entry.repeats).sum::<usize>() >= REPEATS_PER_MESSAGE
    }

    fn keeps_causes_apart(&self, trial: &Trial) -> bool {
        self.wanted > 1 || !trial.excuses.causes.is_empty()
    }

    /// The indices of the entries for refusals with the message of this one.
    fn with_same_message(&self, failing: &Failing) -> impl Iterator<Item = usize> {
        let is_refusal = matches!(failing.mismatch, Mismatch::Refuses { .. });
        (0..self.entries.len())
            .filter(move |&index| is_refusal && is_alike(&self.entries[index].failing.mismatch, &failing.mismatch))
    }

    /// Counts one more input of a cause that is listed or excused. For a new cause it returns `false`.
    fn count(&mut self, trial: &mut Trial, cause: &Cause) -> bool {
        let is_known = trial.excuses.knows_cause(&cause.words);
        let cause = self.aliases.get(&cause.words).unwrap_or(cause);
        if is_known || trial.excuses.knows_cause(&cause.words) {
            self.excused += 1;
            return true;
        }
        let listed = self.entries.iter_mut().find(|entry| entry.cause.words == cause.words);
        listed.map(|entry| entry.count += 1).is_some()
    }

    /// Shrinks an input and lists its cause. It is saved first, in case a later input takes the process down.
    fn trace(&mut self, trial: &mut Trial, mut failing: Failing, mut cause: Option<Cause>) {
        self.shrinks_left = self.shrinks_left.saturating_sub(1);
        let hold = match failing.origin {
            // Another test of the file may fail on it too, so it stays.
            Origin::Saved => {
                self.store.keep(&failing.text, None);
                None
            }
            _ => self.store.hold(&failing.text),
        };
        let passing = self.shrink(trial, &mut failing, &mut cause);
        let mut cause = cause.unwrap_or_else(|| final_cause(trial, &failing, &passing));
        if failing.mismatch == Mismatch::Accepts && self.keeps_causes_apart(trial) {
            cause = self.cut_to_core(trial, &mut failing, cause);
        }
        let is_twin = |entry: &&mut Entry| entry.failing.text == failing.text || entry.cause.words == cause.words;
        if let Some(twin) = self.entries.iter_mut().find(is_twin) {
            twin.count += 1;
            twin.repeats += 1;
            self.store.release(hold);
        } else if self.count(trial, &cause) {
            self.store.release(hold);
        } else {
            self.store.keep(&failing.text, hold);
            self.entries.push(Entry {
                failing,
                cause,
                count: 1,
                slips: self.slips_at_hand.clone(),
                repeats: 0,
            });
        }
    }

    /// The cause of the core of a shrunk, wrongly accepted input, which `failing` becomes.
    fn cut_to_core(&mut self, trial: &mut Trial, failing: &mut Failing, mut cause: Cause) -> Cause {
        let mut disguises = Vec::new();
        while let Some(core) = cause::core_of(trial, &failing.text) {
            failing.text = core;
            let mut own = evident_cause(trial, &failing.text, &failing.mismatch);
            self.shrink(trial, failing, &mut own);
            let own = own.unwrap_or_else(|| final_cause(trial, failing, &[]));
            disguises.push(mem::replace(&mut cause, own).words);
        }
        let is_listed = |words: &String| self.entries.iter().any(|entry| entry.cause.words == *words);
        disguises.retain(|words| *words != cause.words && !is_listed(words));
        self.aliases
            .extend(disguises.into_iter().map(|words| (words, cause.clone())));
        cause
    }

    /// Shrinks within the cause, as soon as one is evident. It returns the candidates that did not fail.
    fn shrink(&mut self, trial: &mut Trial, failing: &mut Failing, cause: &mut Option<Cause>) -> Vec<String> {
        let keeps_causes_apart = self.keeps_causes_apart(trial);
        let mut passing = Vec::new();
        let was_in_rest = cause::is_after_the_end(trial, &failing.text);
        let mut shrinker = engine::shrinker(trial.engine, &failing.text);
        failing.text = shrinker.run(|candidate| {
            let mismatch = match trial.run(candidate, trial.verdict(candidate)) {
                Outcome::Differs(mismatch) if is_alike(&mismatch, &failing.mismatch) => mismatch,
                Outcome::Agrees => {
                    passing.push(candidate.to_owned());
                    return false;
                }
                _ => return false,
            };
            if keeps_causes_apart {
                let own = evident_cause(trial, candidate, &mismatch);
                if cause
                    .as_ref()
                    .is_some_and(|kept| own.as_ref().is_none_or(|own| own.words != kept.words))
                {
                    return false;
                }
                // A parser that ignores the rest of a text accepts every cut that makes the fault a part of that rest.
                if !was_in_rest && own.as_ref().is_some_and(cause::is_any_rest) {
                    return false;
                }
                *cause = own;
            }
            failing.mismatch = mismatch;
            true
        });
        self.notes.extend(shrinker.shortfall());
        passing
    }
}

/// Whether two mismatches go in the same direction, with the same message.
fn is_alike(one: &Mismatch, other: &Mismatch) -> bool {
    match (one, other) {
        (Mismatch::Refuses { message: one }, Mismatch::Refuses { message: other }) => {
            cause::masked(one) == cause::masked(other)
        }
        (Mismatch::Breaks { cause: one, .. }, Mismatch::Breaks { cause: other, .. }) => one == other,
        _ => mem::discriminant(one) == mem::discriminant(other),
    }
}

/// The cause, if it can be told without shrinking.
fn evident_cause(trial: &mut Trial, text: &str, mismatch: &Mismatch) -> Option<Cause> {
    match mismatch {
        Mismatch::Accepts => cause::of_acceptance(trial, text),
        Mismatch::Refuses { .. } => None,
        Mismatch::Tokens { difference, .. } => Some(Cause::new(difference.clone())),
        Mismatch::Breaks { cause, .. } => Some(Cause::inexcusable(cause)),
    }
}

/// The cause of a shrunk input.
fn final_cause(trial: &mut Trial, failing: &Failing, passing: &[String]) -> Cause {
    match (&failing.mismatch, trial.engine.structure()) {
        (Mismatch::Refuses { message }, Some(structure)) => {
            cause::of_refusal(structure, trial.engine.units(), &failing.text, message, passing)
        }
        (mismatch, _) => evident_cause(trial, &failing.text, mismatch)
            .unwrap_or_else(|| cause::guess_acceptance(trial, &failing.text)),
    }
}

/// Whether a text has the characters of a shrunk one in their order, and so probably its fault. Shrinking makes digits
/// zeros, so a zero stands for any digit.
fn holds_in_order(text: &str, shrunk: &str) -> bool {
    let mut rest = text.chars();
    shrunk
        .chars()
        .all(|wanted| rest.any(|c| c == wanted || (wanted == '0' && c.is_ascii_digit())))
}
