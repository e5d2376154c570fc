//! The suite of a steered language: that of the guide, and then the cases of the whole grammar that still add a target.
//!
//! A case that does not meet the steering is mended, and keeps the targets that the result still covers. A target of
//! the whole grammar that no case is left for is listed as uncovered, with the directive that was in its way.

use std::cell::LazyCell;

use rustc_hash::FxHashSet;

use super::Steering;
use super::mend::Taste;
use crate::error::Result;
use crate::request::{Steer, Verdict};
use crate::sample::Rng;
use crate::suite::{Collector, Coverage, Criterion, Target};

/// How many random mendings of a case are tried after the nearest. Their seeds are fixed.
const RANDOM_MENDINGS: u64 = 4;

/// A long or deep text still counts as that if mending leaves it so many parts in a hundred of its length.
const KEPT_LENGTH_PERCENT: usize = 90;

/// A text of more bytes than this is not mended, and no tree is built for it, which would take far more time and memory
/// than its verdict. Only `Coverage::Extremes` has such texts.
const LONGEST_PARSED: usize = 2500;

pub(super) struct SteeredCriterion<'a> {
    pub(super) steering: &'a Steering,
    pub(super) coverage: Coverage,
    pub(super) whole: Box<dyn Criterion + 'a>,
    /// It is `None` if the guide is the whole grammar, or if the criterion does not apply to it.
    pub(super) guided: Option<Box<dyn Criterion + 'a>>,
}

impl Criterion for SteeredCriterion<'_> {
    fn cover(&self, out: &mut Collector) -> Result<()> {
        let steering = self.steering;
        if let Some(guided) = &self.guided {
            let found = Collector::of(&**guided, out.limits)?;
            out.left_out = found.left_out;
            for (text, targets) in found.entries {
                let is_accepted = steering.plain.accepts(&text);
                // What only the guide rejects is no near miss.
                if steering.guide_grammar().accepts(&text) != is_accepted {
                    continue;
                }
                if !is_accepted && self.trusts_near_misses() {
                    out.add(text, targets)?;
                } else {
                    self.place(&**guided, text, targets, out)?;
                }
            }
        }
        let whole = Collector::of(&*self.whole, out.limits)?;
        out.uncovered.extend(whole.uncovered);
        out.is_cut_short = whole.is_cut_short;
        // The targets of the guide are among those of the whole grammar, so one account is enough.
        if !whole.left_out.phrases().is_empty() {
            out.left_out = whole.left_out;
        }
        let mut shut_out = Vec::new();
        for (text, mut targets) in whole.entries {
            targets.retain(|target| !out.is_covered(target));
            if !targets.is_empty() {
                self.place(&*self.whole, text.clone(), targets.clone(), out)?;
                targets.retain(|target| !out.is_covered(target));
                shut_out.extend(targets.into_iter().map(|target| (target, text.clone())));
            }
        }
        let mut listed = FxHashSet::default();
        for (target, text) in shut_out {
            if !out.is_covered(&target) && listed.insert(target.clone()) {
                let remark = match text.len() {
                    0..=LONGEST_PARSED => steering.reason_against(&text),
                    _ => "too long to be steered".to_owned(),
                };
                out.uncovered.push(target.with_remark(&remark));
            }
        }
        Ok(())
    }

    fn targets_of(&self, text: &str) -> Vec<Target> {
        self.whole.targets_of(text)
    }
}

impl SteeredCriterion<'_> {
    /// Whether the guide's near misses are made in its own sentences, which saves a costly repair of each. Slips are made
    /// in the rules as they are written, the avoided ones too.
    fn trusts_near_misses(&self) -> bool {
        self.coverage != Coverage::Slips && !self.steering.may_conflict()
    }

    /// Adds a case of `criterion`, or else mendings of it for as many of its targets as they keep.
    fn place(
        &self,
        criterion: &dyn Criterion,
        text: String,
        mut targets: Vec<Target>,
        out: &mut Collector,
    ) -> Result<()> {
        let steering = self.steering;
        let is_too_long = text.len() > LONGEST_PARSED;
        let verdict = Verdict::of(steering.plain.accepts(&text));
        if (!is_too_long || steering.guide_is_exact()) && steering.admits(&text) {
            // A character that is put in makes a length wrong, and so hides behind it. One that is replaced does not.
            if verdict == Verdict::Rejected
                && steering.directives.has_rewrites()
                && let Some(replacing) = steering.mend_with(&text, Taste::Nearest)
                && self.have_one_error(&text, &replacing)
                && steering.admits(&replacing)
            {
                out.add(replacing, targets.clone())?;
            }
            return out.add(text, targets);
        }
        if is_too_long {
            return Ok(());
        }
        let visible = LazyCell::new(|| criterion.targets_of(&text));
        let random = (0..RANDOM_MENDINGS).map(|seed| Taste::Random(Rng::seeded(seed)));
        let mut tried = Vec::new();
        for taste in std::iter::once(Taste::Nearest).chain(random) {
            targets.retain(|target| !out.is_covered(target));
            if targets.is_empty() {
                break;
            }
            let Some(mended) = steering.mend_with(&text, taste) else {
                continue;
            };
            // Where chance makes no difference, it will make none the next time either.
            if tried.contains(&mended) {
                break;
            }
            tried.push(mended.clone());
            if !steering.has_verdict(&mended, verdict) {
                continue;
            }
            let met = criterion.targets_of(&mended);
            let keeps_size = 100 * mended.len() >= KEPT_LENGTH_PERCENT * text.len();
            // A criterion cannot tell every target from a text. The same size or error is then the sign that it is kept.
            let is_kept = |target: &&Target| match target.size() {
                Some(_) => keeps_size,
                None => met.contains(target) || (self.have_one_error(&text, &mended) && !visible.contains(target)),
            };
            let mut kept: Vec<Target> = targets.iter().filter(is_kept).cloned().collect();
            // An accepted case of a slip mostly tells it still, but nothing shows that.
            if self.coverage == Coverage::Slips && verdict == Verdict::Accepted && tried.len() == 1 {
                kept.extend(
                    targets
                        .iter()
                        .map(|target| target.with_remark("as near as the steering allows")),
                );
            }
            if !kept.is_empty() && steering.admits(&mended) {
                out.add(mended, kept)?;
            }
        }
        Ok(())
    }

    /// Whether two texts go wrong at the same character, where the same was expected.
    fn have_one_error(&self, first: &str, second: &str) -> bool {
        let error = |text: &str| {
            let rejection = self.steering.plain.check(text).err()?;
            Some((text[rejection.offset..].chars().next(), rejection.expected.to_string()))
        };
        error(first).is_some_and(|own| error(second) == Some(own))
    }
}
