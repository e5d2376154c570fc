//! Near misses of a PEG that blind slips seldom hit: texts that only a predicate, order or greed rules out.

use super::sentences::Sentences;
use crate::automaton::CharSet;
use crate::grammar::CompiledGrammar;
use crate::grammar::recognize::peg::{Breaches, Test};
use crate::request::LengthRange;
use crate::sample::{Draft, Rng};

/// How many attempts in a hundred break a predicate, and how many take a sentence of the outline as it is. The rest
/// are left to slips, which are what most parsers get wrong.
const BREACH_SHARE: usize = 20;
const OUTLINE_SHARE: usize = 8;
/// The edits that are tried on one sentence.
const EDITS: usize = 6;
/// How many edits in a hundred write a forbidden text, where the predicate has one.
const FORBIDDEN_SHARE: usize = 85;
/// How many edits in a hundred may be rejected for other reasons too. Predicates that overlap have no others.
const IMPURE_SHARE: usize = 5;

pub(crate) struct PredicateMisses {
    /// `None` if the grammar has no predicate.
    breaches: Option<Breaches>,
}

impl PredicateMisses {
    pub(crate) fn new(grammar: &CompiledGrammar, alphabet: &CharSet) -> Option<PredicateMisses> {
        let peg = grammar.syntax.peg.as_ref()?;
        Some(PredicateMisses {
            breaches: peg
                .ops
                .iter()
                .any(|op| op.is_predicate())
                .then(|| Breaches::new(peg, alphabet)),
        })
    }

    /// Now and then leaves a text in `draft.text` for which `fits` holds. `bases` is for the sentence to start from.
    pub(crate) fn attempt(
        &self,
        sentences: &Sentences,
        rng: &mut Rng,
        bases: LengthRange,
        fits: impl Fn(&str) -> bool,
        draft: &mut Draft,
    ) -> bool {
        let roll = rng.below(100);
        if roll < OUTLINE_SHARE {
            return sentences.outline::<false>(rng, bases, None, draft) && fits(&draft.text);
        }
        let Some(breaches) = self.breaches.as_ref().filter(|_| roll < OUTLINE_SHARE + BREACH_SHARE) else {
            return false;
        };
        if !sentences.outline::<false>(rng, bases, None, draft) {
            return false;
        }
        std::mem::swap(&mut draft.text, &mut draft.base);
        breach(breaches, sentences, rng, fits, draft).is_some()
    }
}

/// Writes `draft.base` to `draft.text` with one predicate broken.
fn breach(
    breaches: &Breaches,
    sentences: &Sentences,
    rng: &mut Rng,
    fits: impl Fn(&str) -> bool,
    draft: &mut Draft,
) -> Option<()> {
    let peg = sentences.grammar.syntax.peg.as_ref()?;
    let start = sentences.grammar.start;
    let trace = peg.trace(start, &draft.base)?;
    let test = choose(rng, &trace.tests)?;
    let mut texts = breaches.forbidden(peg, test);
    if texts.is_empty() || !rng.percent(FORBIDDEN_SHARE) {
        texts = breaches.guarded(peg, test);
    }
    let resumptions = Breaches::resumptions(&draft.base, test.site.at);
    for _ in 0..EDITS {
        // The lesser of two draws favours the likelier spacers and cuts.
        let mut early = |count: usize| rng.below(count).min(rng.below(count));
        let spacer = Breaches::SPACERS[early(Breaches::SPACERS.len())];
        let resumption = resumptions[early(resumptions.len())];
        let middle = rng.pick(&texts).as_str();
        draft.text.clear();
        draft
            .text
            .extend([&draft.base[..test.site.at], middle, spacer, &draft.base[resumption..]]);
        let may_be_impure = trace.accepted && rng.percent(IMPURE_SHARE);
        if (may_be_impure || peg.accepts_flipping(start, &draft.text, test.site) == Some(true)) && fits(&draft.text) {
            return Some(());
        }
    }
    None
}

/// One of the tests, each predicate as often as any other however often it was tested.
fn choose<'a>(rng: &mut Rng, tests: &'a [Test]) -> Option<&'a Test> {
    let salt = rng.next();
    let hash = |value: usize| Rng::new(salt ^ value as u64).next();
    tests
        .iter()
        .min_by_key(|test| (hash(test.site.predicate.index()), hash(test.site.at)))
}
