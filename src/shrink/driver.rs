//! The shrink driver: runs the passes in order, keeps its place after a success, and filters what they propose.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::budget::Budget;
use super::coarse::Pieces;
use super::{Pass, Proposals, ShrinkDomain, Structure, Text, text};
use crate::automaton::order;
use crate::request::{Gate, Verdict};

/// A text of more characters is first cut without being parsed. Up to here, parsing after every step is cheap.
const LONG: usize = 1000;

/// A failure that needs a long text, such as a limit on length, allows endless small successes, each of which renews the
/// budget. So a long text is left as it is once so many calls, and calls on so many characters, have not taken one part in
/// so many off it.
const PATIENT_CALLS: usize = 100;
const MOST_CHARACTERS_WITHOUT_PROGRESS: usize = 1_000_000;
const PROGRESS_DIVISOR: usize = 20;

/// The smallest window that is cut from a long text. Anything smaller is better left to the passes that parse.
const SMALLEST_CHOP: usize = 32;

/// Cuts of at least this size come before the text is flattened as a whole, since they make that cheaper.
const LARGE_CUT: usize = 8;

/// The longest stretch that is moved to the simplest string that can hold it. What a failure needs is mostly shorter.
const LONGEST_TRANSPLANT: usize = 6;

/// The longest stretches that are cut at every offset. Each size costs a run of the user's test for each character, so
/// only a short text gets the larger ones.
const LONGEST_SLIDE: usize = 6;
const LONGEST_SLIDE_IF_SHORT: usize = 16;
const SHORT: usize = 32;

/// The texts that shrinking may move among.
pub(crate) struct Space {
    pub(crate) domain: Arc<dyn ShrinkDomain>,
    pub(crate) verdict: Verdict,
    pub(crate) gate: Gate,
}

/// A round is the coarse passes while the text is long, then the quick ones and, if those find nothing, the thorough
/// ones up to the first that does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Stage {
    Coarse,
    Quick,
    Thorough,
    Done,
}

#[derive(Clone)]
pub(crate) struct Shrinker {
    space: Arc<Space>,
    best: Text,
    structure: Option<Arc<dyn Structure>>,
    stage: Stage,
    /// The passes left in this stage, and the proposals left at this place. The next is last.
    passes: Vec<Pass>,
    place: usize,
    proposals: Option<Vec<Text>>,
    improved: bool,
    /// Hashes of the texts looked at. A collision only loses a candidate.
    seen: FxHashSet<u64>,
    budget: Budget,
    /// Whether the budget has cut a pass short since the last success.
    ran_out: bool,
    /// The length at which the text last got much shorter, and the candidates offered since.
    milestone: usize,
    calls_since_milestone: usize,
}

impl Shrinker {
    pub(crate) fn new(space: Arc<Space>, text: &str) -> Shrinker {
        let mut shrinker = Shrinker {
            space,
            best: text.chars().collect(),
            structure: None,
            stage: Stage::Done,
            passes: Vec::new(),
            place: 0,
            proposals: None,
            improved: false,
            seen: FxHashSet::default(),
            budget: Budget::new(0),
            ran_out: false,
            milestone: text.chars().count(),
            calls_since_milestone: 0,
        };
        shrinker.start_round();
        shrinker
    }

    /// The next text to try, which is simpler than the best so far and has not been offered before.
    pub(crate) fn next_candidate(&mut self) -> Option<String> {
        self.stop_without_progress();
        while self.stage != Stage::Done {
            if self.budget.is_spent() {
                self.ran_out = true;
                self.end_stage();
            } else if self.budget.pass_is_spent() {
                self.ran_out = true;
                self.end_pass();
            } else if let Some(candidate) = self.step() {
                return Some(candidate);
            }
        }
        None
    }

    /// The same, but a search that ends here for want of budget says so.
    #[cfg(any(feature = "proptest", feature = "quickcheck"))]
    pub(crate) fn next_candidate_or_note(&mut self) -> Option<String> {
        let had_ended = self.stage == Stage::Done;
        let candidate = self.next_candidate();
        if !had_ended {
            self.print_shortfall();
        }
        candidate
    }

    /// Makes a candidate that still fails the best so far.
    pub(crate) fn adopt(&mut self, candidate: &str) {
        self.best = candidate.chars().collect();
        self.structure = None;
        self.proposals = None;
        self.improved = true;
        self.budget = Budget::new(self.price(&self.best));
        self.ran_out = false;
        if self.stage == Stage::Coarse && self.best.len() <= LONG {
            self.start_round();
        }
    }

    /// Counts a call of the test, and ends the search if a long text has not got shorter for too many.
    fn stop_without_progress(&mut self) {
        let length = self.best.len();
        self.calls_since_milestone += 1;
        let calls = self.calls_since_milestone;
        if length <= LONG || length < self.milestone - self.milestone / PROGRESS_DIVISOR {
            self.milestone = length;
            self.calls_since_milestone = 0;
        } else if calls * length > MOST_CHARACTERS_WITHOUT_PROGRESS && calls > PATIENT_CALLS {
            self.ran_out = true;
            self.stage = Stage::Done;
        }
    }

    /// Shrinks as far as it can, for a caller that can run the test itself.
    pub(crate) fn run(&mut self, mut fails: impl FnMut(&str) -> bool) -> String {
        while let Some(candidate) = self.next_candidate() {
            if fails(&candidate) {
                self.adopt(&candidate);
            }
        }
        self.best.iter().collect()
    }

    /// What to tell the user, if the search has ended for want of budget and not for want of candidates.
    pub(crate) fn shortfall(&self) -> Option<String> {
        (self.stage == Stage::Done && self.ran_out).then(|| {
            format!(
                "shrinking ran out of its budget at {} characters, so a simpler input may fail too",
                self.best.len()
            )
        })
    }

    /// Says that on standard error, for a caller that has no report to put it in.
    pub(crate) fn print_shortfall(&self) {
        if let Some(shortfall) = self.shortfall() {
            eprintln!("nearmiss: {shortfall}");
        }
    }

    /// The work of building a text and finding its verdict.
    fn price(&self, text: &[char]) -> u64 {
        text.len() as u64 * (1 + self.space.domain.cost() as u64)
    }

    /// Looks at the next proposal, or else gets more of them.
    fn step(&mut self) -> Option<String> {
        match self.proposals.as_mut().map(Vec::pop) {
            Some(Some(proposal)) => return self.admit(&proposal),
            Some(None) => {
                self.place += 1;
                self.proposals = None;
            }
            None => match self.propose() {
                Some(proposals) => self.proposals = Some(proposals.into_iter().rev().collect()),
                None => self.end_pass(),
            },
        }
        None
    }

    /// The proposal as a candidate, if it is simpler and new, meets the options and has the right verdict.
    fn admit(&mut self, proposal: &[char]) -> Option<String> {
        let mut candidate = self.with_right_verdict(proposal)?;
        let price = self.price(proposal);
        if !self.space.gate.admits_structure(&candidate) {
            self.budget.waste(price);
            let mended = Text::from_iter(self.space.gate.mend(&candidate)?.chars());
            candidate = self.with_right_verdict(&mended)?;
            if !self.space.gate.admits_structure(&candidate) {
                return None;
            }
        }
        self.budget.spend_on_offer(price);
        Some(candidate)
    }

    /// The tests of [`admit`](Shrinker::admit) but for the steering.
    fn with_right_verdict(&mut self, proposal: &[char]) -> Option<String> {
        let Some(candidate) = self.screen(proposal) else {
            self.budget.waste(proposal.len() as u64);
            return None;
        };
        let Space { domain, verdict, .. } = &*self.space;
        if Verdict::of(domain.accepts(&candidate)) != *verdict || domain.is_disputed(&candidate) {
            self.budget.waste(self.price(proposal));
            return None;
        }
        Some(candidate)
    }

    /// The tests of [`admit`](Shrinker::admit) that need no recogniser.
    fn screen(&mut self, proposal: &[char]) -> Option<String> {
        if order::compare(proposal, &self.best).is_ge() {
            return None;
        }
        let candidate: String = proposal.iter().collect();
        let is_new = self
            .seen
            .insert(BuildHasherDefault::<DefaultHasher>::default().hash_one(&candidate));
        (is_new && self.space.gate.admits_characters(&candidate)).then_some(candidate)
    }

    /// Asks the current pass about the current place.
    fn propose(&mut self) -> Proposals {
        let &pass = self.passes.last()?;
        let structure = self.structure.get_or_insert_with(|| match self.stage {
            Stage::Coarse => Arc::new(Pieces::new(&self.best)),
            _ => self.space.domain.structure(&self.best),
        });
        self.budget.waste(self.best.len() as u64);
        let plain = text::propose(pass, &**structure, &self.best, self.place);
        let informed = structure.propose(pass, &self.best, self.place);
        if plain.is_none() && informed.is_none() {
            return None;
        }
        Some(plain.into_iter().chain(informed).flatten().collect())
    }

    fn end_pass(&mut self) {
        self.passes.pop();
        self.place = 0;
        self.proposals = None;
        self.budget.start_pass();
        if self.passes.is_empty() || (self.stage == Stage::Thorough && self.improved) {
            self.end_stage();
        }
    }

    fn end_stage(&mut self) {
        match self.stage {
            _ if self.improved => self.start_round(),
            Stage::Coarse => self.start_stage(Stage::Quick),
            Stage::Quick => self.start_stage(Stage::Thorough),
            Stage::Thorough | Stage::Done => self.start_stage(Stage::Done),
        }
    }

    fn start_round(&mut self) {
        self.ran_out = false;
        self.start_stage(if self.best.len() > LONG {
            Stage::Coarse
        } else {
            Stage::Quick
        });
    }

    fn start_stage(&mut self, stage: Stage) {
        if (stage == Stage::Coarse) != (self.stage == Stage::Coarse) {
            self.structure = None;
        }
        self.stage = stage;
        self.passes = match stage {
            Stage::Coarse => coarse_passes(self.best.len()),
            Stage::Quick => quick_passes(self.best.len()),
            Stage::Thorough => thorough_passes(self.best.len()),
            Stage::Done => Vec::new(),
        };
        self.place = 0;
        self.proposals = None;
        self.improved = false;
        self.budget = Budget::new(self.price(&self.best));
    }
}

/// The powers of two below `length`, largest first, and 1 in any case.
fn halvings(length: usize) -> impl Iterator<Item = usize> {
    (0..usize::BITS)
        .rev()
        .map(|level| 1 << level)
        .filter(move |&size| size < length.max(2))
}

fn coarse_passes(length: usize) -> Vec<Pass> {
    // A layer of brackets takes two characters, so each pair of passes cuts about as much.
    let sizes = halvings(length).filter(|&size| size >= SMALLEST_CHOP);
    let mut passes = Vec::from_iter(sizes.flat_map(|size| [Pass::Chop(size), Pass::Peel(size / 2)]));
    passes.reverse();
    passes
}

/// The passes that do most of the work in few calls. Like the other lists, it has the first pass last.
fn quick_passes(length: usize) -> Vec<Pass> {
    let mut passes = Vec::from_iter(halvings(length).filter(|&size| size > 2).map(Pass::Drop));
    passes.extend([Pass::Hoist, Pass::Drop(2), Pass::Drop(1), Pass::Simplest]);
    passes.extend(halvings(length).filter(|&size| size >= LARGE_CUT).map(Pass::Cut));
    passes.push(Pass::Flatten(length.max(1)));
    passes.extend(halvings(length).filter(|&size| size < LARGE_CUT).map(Pass::Cut));
    passes.extend(halvings(length).filter(|&size| size > 1).map(Pass::Flatten));
    passes.push(Pass::Lower);
    passes.reverse();
    passes
}

/// The passes that get out of a local minimum.
fn thorough_passes(length: usize) -> Vec<Pass> {
    let mut passes = vec![Pass::OtherAlternative, Pass::Rejoin, Pass::LowerAll];
    passes.extend((1..=LONGEST_TRANSPLANT).map(Pass::Transplant));
    let longest_slide = if length <= SHORT {
        LONGEST_SLIDE_IF_SHORT
    } else {
        LONGEST_SLIDE
    };
    passes.extend((2..=length.min(longest_slide)).map(Pass::Slide));
    passes.extend([
        Pass::Finish,
        Pass::MoveCharacter,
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
