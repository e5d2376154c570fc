//! Near misses that blind slips seldom hit: texts that only a look-ahead predicate, order or greed rules out.
//!
//! These exist where the context-free rules derive more than the recogniser accepts. Each text is only a proposal, and
//! the caller's `fits` gives the verdict.

use super::sentences::Sentences;
use crate::automaton::CharSet;
use crate::grammar::{Breaches, CompiledGrammar, Test};
use crate::request::LengthRange;
use crate::sample::{Draft, Rng};

/// How many attempts in a hundred take a derived text as it is, in case the recogniser rejects it, and how many break
/// a predicate. The rest are left to slips, which are what most parsers get wrong.
const UNEDITED_SHARE: usize = 8;
const BREACH_SHARE: usize = 20;
/// How many edits are tried on one derived text. Each takes a run of the recogniser.
const EDITS: usize = 6;
/// How many breaches in a hundred write a forbidden text, where the predicate has one. The others write what the
/// predicate guards.
const FORBIDDEN_SHARE: usize = 85;
/// How many edits in a hundred may be rejected for other reasons too. Predicates that overlap have no others.
const IMPURE_SHARE: usize = 5;

pub(crate) struct PredicateMisses {
    /// `None` if the grammar has no predicate.
    breaches: Option<Breaches>,
}

impl PredicateMisses {
    /// `None` for a grammar whose notation has no predicates, so that its rules derive just what it accepts.
    pub(crate) fn new(grammar: &CompiledGrammar, alphabet: &CharSet) -> Option<PredicateMisses> {
        let look_aheads = grammar.recognizer().look_aheads()?;
        let breaches = if look_aheads.is_empty() {
            None
        } else {
            Some(look_aheads.breaches(alphabet))
        };
        Some(PredicateMisses { breaches })
    }

    /// Now and then leaves a text in `draft.text` for which `fits` holds, and says whether it did. `base_lengths` is
    /// for the derived text to start from.
    pub(crate) fn attempt(
        &self,
        sentences: &Sentences,
        rng: &mut Rng,
        base_lengths: LengthRange,
        fits: impl Fn(&str) -> bool,
        draft: &mut Draft,
    ) -> bool {
        let roll = rng.below(100);
        if roll >= UNEDITED_SHARE + BREACH_SHARE {
            return false;
        }
        let mut derive = || sentences.outline::<false>(rng, base_lengths, None, draft);
        if roll < UNEDITED_SHARE {
            return derive() && fits(&draft.text);
        }
        let Some(breaches) = &self.breaches else {
            return false;
        };
        if !derive() {
            return false;
        }
        std::mem::swap(&mut draft.text, &mut draft.base);
        breach(breaches, &sentences.grammar, rng, fits, draft)
    }
}

/// Writes `draft.base` to `draft.text` with one predicate broken, and says whether that gave a text that fits.
fn breach(
    breaches: &Breaches,
    grammar: &CompiledGrammar,
    rng: &mut Rng,
    fits: impl Fn(&str) -> bool,
    draft: &mut Draft,
) -> bool {
    let Some(look_aheads) = grammar.recognizer().look_aheads() else {
        return false;
    };
    let Some(trace) = look_aheads.trace(&draft.base) else {
        return false;
    };
    let Some(test) = choose_test(rng, &trace.tests) else {
        return false;
    };
    let mut insertions = breaches.forbidden(test);
    if insertions.is_empty() || !rng.percent(FORBIDDEN_SHARE) {
        insertions = breaches.guarded(test);
    }
    let resumptions = Breaches::resumptions(&draft.base, test.site.at);
    for _ in 0..EDITS {
        let spacer = pick_early(rng, &Breaches::SPACERS);
        let resumption = pick_early(rng, &resumptions);
        let insertion = rng.pick(&insertions).as_str();
        draft.text.clear();
        draft.text.extend([
            &draft.base[..test.site.at],
            insertion,
            spacer,
            &draft.base[resumption..],
        ]);
        // An edit is pure if the text would be accepted but for this one test.
        let is_pure = || look_aheads.accepts_flipping(&draft.text, test.site) == Some(true);
        let may_be_impure = trace.accepted && rng.percent(IMPURE_SHARE);
        if (may_be_impure || is_pure()) && fits(&draft.text) {
            return true;
        }
    }
    false
}

/// One of some items that are listed likeliest first. The lesser of two draws favours the early ones.
fn pick_early<T: Copy>(rng: &mut Rng, items: &[T]) -> T {
    let first = rng.below(items.len());
    let second = rng.below(items.len());
    items[first.min(second)]
}

/// One of the tests, each predicate as often as any other however often it was tested. A salted hash puts the
/// predicates in a random order, and the places of each.
fn choose_test<'a>(rng: &mut Rng, tests: &'a [Test]) -> Option<&'a Test> {
    let salt = rng.next();
    let hash = |value: usize| Rng::new(salt ^ value as u64).next();
    tests
        .iter()
        .min_by_key(|test| (hash(test.site.predicate.index()), hash(test.site.at)))
}
