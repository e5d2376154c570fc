//! The shrink driver: runs the passes in order, keeps its place after a success, and filters what they propose.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::{Guide, Outline, Pass, Text, text};
use crate::automaton::order;
use crate::sample::{Request, Verdict};

/// How many DFA steps, or their worth, may pass without a success. proptest drains the candidates when its own
/// budget is spent, so this must be bounded even for very long texts.
const PATIENCE: usize = 20_000_000;

/// The texts that shrinking may move among.
pub(crate) struct Space {
    pub(crate) guide: Arc<dyn Guide>,
    pub(crate) request: Request,
}

/// A round is the quick passes and, if those find nothing, the thorough ones up to the first that does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Stage {
    Quick,
    Thorough,
    Done,
}

#[derive(Clone)]
pub(crate) struct Shrinker {
    space: Arc<Space>,
    best: Text,
    outline: Option<Arc<dyn Outline>>,
    stage: Stage,
    /// The passes left in this stage, and the proposals left at this place. The next is last.
    passes: Vec<Pass>,
    place: usize,
    proposals: Option<Vec<Text>>,
    improved: bool,
    /// Hashes of the texts looked at. A collision only loses a candidate.
    seen: FxHashSet<u64>,
    spent: usize,
}

impl Shrinker {
    pub(crate) fn new(space: Arc<Space>, text: &str) -> Shrinker {
        let best: Text = text.chars().collect();
        let (passes, seen) = (quick_passes(best.len()), FxHashSet::default());
        Shrinker {
            space,
            best,
            outline: None,
            stage: Stage::Quick,
            passes,
            place: 0,
            proposals: None,
            improved: false,
            seen,
            spent: 0,
        }
    }

    /// The next text to try, which is simpler than the best so far and has not been offered before.
    pub(crate) fn next_candidate(&mut self) -> Option<String> {
        while self.stage != Stage::Done && self.spent < PATIENCE {
            match self.proposals.as_mut().map(Vec::pop) {
                Some(Some(proposal)) => {
                    if let Some(candidate) = self.admit(&proposal) {
                        return Some(candidate);
                    }
                }
                Some(None) => (self.place, self.proposals) = (self.place + 1, None),
                None => self.propose(),
            }
        }
        None
    }

    /// Makes a candidate that still fails the best so far.
    pub(crate) fn adopt(&mut self, candidate: &str) {
        self.best = candidate.chars().collect();
        (self.outline, self.proposals, self.improved, self.spent) = (None, None, true, 0);
    }

    /// Shrinks as far as it can, for a caller that can run the test itself.
    pub(crate) fn run(mut self, mut fails: impl FnMut(&str) -> bool) -> String {
        while let Some(candidate) = self.next_candidate() {
            if fails(&candidate) {
                self.adopt(&candidate);
            }
        }
        self.best.into_iter().collect()
    }

    fn admit(&mut self, proposal: &[char]) -> Option<String> {
        self.spent += proposal.len();
        if order::compare(proposal, &self.best).is_ge() {
            return None;
        }
        let candidate: String = proposal.iter().collect();
        let Space { guide, request } = &*self.space;
        if !self.seen.insert(BuildHasherDefault::<DefaultHasher>::default().hash_one(&candidate))
            || !request.fits(&candidate)
        {
            return None;
        }
        self.spent += proposal.len() * guide.cost();
        (Verdict::of(guide.accepts(&candidate)) == request.verdict && !guide.is_disputed(&candidate))
            .then_some(candidate)
    }

    /// Asks the current pass about the current place, or moves on to the next pass.
    fn propose(&mut self) {
        let outline = self.outline.get_or_insert_with(|| self.space.guide.outline(&self.best));
        if let Some(&pass) = self.passes.last() {
            self.spent += self.best.len();
            let plain = text::propose(pass, &**outline, &self.best, self.place);
            let informed = outline.propose(pass, &self.best, self.place);
            if plain.is_some() || informed.is_some() {
                self.proposals = Some(plain.into_iter().chain(informed).flatten().rev().collect());
                return;
            }
            self.passes.pop();
            self.place = 0;
            if !self.passes.is_empty() && (self.stage == Stage::Quick || !self.improved) {
                return;
            }
        }
        (self.stage, self.passes) = match self.stage {
            _ if self.improved => (Stage::Quick, quick_passes(self.best.len())),
            Stage::Quick => (Stage::Thorough, thorough_passes(self.best.len())),
            _ => (Stage::Done, Vec::new()),
        };
        self.improved = false;
    }
}

/// The powers of two below `length`, largest first, and 1 in any case.
fn halvings(length: usize) -> impl Iterator<Item = usize> {
    (0..usize::BITS).rev().map(|level| 1 << level).filter(move |&size| size < length.max(2))
}

fn quick_passes(length: usize) -> Vec<Pass> {
    let mut passes = Vec::from_iter(halvings(length).filter(|&size| size > 2).map(Pass::Drop));
    passes.extend([Pass::Hoist, Pass::Drop(2), Pass::Drop(1), Pass::Simplest]);
    passes.extend(halvings(length).filter(|&size| size >= 8).map(Pass::Cut));
    passes.push(Pass::Flatten(length.max(1)));
    passes.extend(halvings(length).filter(|&size| size < 8).map(Pass::Cut));
    passes.extend(halvings(length).filter(|&size| size > 1).map(Pass::Flatten));
    passes.push(Pass::Lower);
    passes.reverse();
    passes
}

fn thorough_passes(length: usize) -> Vec<Pass> {
    let mut passes = vec![Pass::Switch, Pass::Rejoin, Pass::LowerAll];
    passes.extend((1..=6).map(Pass::Transplant));
    passes.extend((2..=length.min(if length <= 32 { 16 } else { 6 })).map(Pass::Slide));
    passes.extend([
        Pass::Finish,
        Pass::Reorder,
        Pass::Bisect,
        Pass::Borrow,
        Pass::Divert,
        Pass::CutPair,
        Pass::Crop,
        Pass::Merge,
        Pass::Reenact,
        Pass::Exhaust,
        Pass::Probe,
        Pass::Scan,
    ]);
    passes.reverse();
    passes
}
