//! Makes the cases of a test count where the parser checks more than its description says.
//!
//! A near miss proves something only if the parser accepts its repair. Otherwise it is masked, and its slip is moved
//! onto a carrier: a string that the parser accepts, with the same context at the place of the slip. Where there is no
//! carrier yet, the repair is healed into one. Refused accepted strings are healed in the same way.
//!
//! The search has a seed of its own, so it is deterministic for a deterministic parser.

mod carriers;
mod heal;

use std::collections::BTreeSet;
use std::ops::Range;

use rustc_hash::FxHashMap;

use self::carriers::{Carriers, Context, Sentence};
use super::findings::{Failing, Findings, Origin};
use super::harness::Mismatch;
use super::trial::{Outcome, Trial};
use crate::engine::Structure;
use crate::evidence::Evidence;
use crate::request::Verdict;
use crate::sample::Rng;
use crate::util::{Edit, SharedSort};

/// Each text costs a parse or two, so of a larger suite an even sample of this size is examined.
const MOST_EXAMINED: usize = 4000;

/// How many variants the whole search may try for each text that it examines, and at least.
const VARIANTS_PER_TEXT: usize = 10;
const FEWEST_VARIANTS: usize = 20_000;

/// How many random variants of one text are tried. That meets a checksum modulo 97 nine times in ten.
const MUTANTS: usize = 250;

/// After so many texts with a context could not be healed, the parser is taken to refuse the context itself.
const ATTEMPTS_PER_CONTEXT: usize = 2;

/// The texts of a run, by what came of them.
#[derive(Default)]
pub(super) struct History {
    /// The user's examples that the parser accepted. Each becomes a carrier, however many others there are.
    pub(super) examples: Vec<String>,
    /// The other accepted strings that the parser accepted.
    pub(super) carriers: Vec<String>,
    /// Accepted strings that were ignored or refused.
    pub(super) refused: Vec<String>,
    /// Near misses that the parser refused.
    pub(super) near_misses: Vec<String>,
    pub(super) ignored_near_misses: Vec<String>,
}

/// The slip of a near miss in its repair.
struct Slip {
    repair: Sentence,
    edit: Edit,
}

pub(super) struct Unmasker<'t, 'a> {
    trial: &'t mut Trial<'a>,
    findings: &'t mut Findings,
    evidence: &'t mut Evidence,
    structure: Structure<'a>,
    /// Whether accepted strings are under test, and not only a means to judge near misses.
    tests_accepted: bool,
    carriers: Carriers,
    /// Whether the parser accepts each of the accepted strings that it was asked about.
    answers: FxHashMap<String, bool>,
    failed_attempts: FxHashMap<Context, usize>,
    variants_left: usize,
    rng: Rng,
}

/// Tries what it takes to unmask the texts of a run, and adds the result to the evidence.
pub(super) fn run(
    trial: &mut Trial,
    findings: &mut Findings,
    evidence: &mut Evidence,
    history: History,
    tests_accepted: bool,
) {
    // A parser that accepted all of many strings is trusted to accept the repairs too.
    let Some(structure) = trial.engine.structure().filter(|_| !history.refused.is_empty()) else {
        return;
    };
    let texts = history.refused.len().min(MOST_EXAMINED) + history.near_misses.len().min(MOST_EXAMINED);
    let mut unmasker = Unmasker {
        trial,
        findings,
        evidence,
        structure,
        tests_accepted,
        carriers: Carriers::default(),
        answers: FxHashMap::default(),
        failed_attempts: FxHashMap::default(),
        variants_left: FEWEST_VARIANTS.max(VARIANTS_PER_TEXT * texts),
        rng: Rng::new(0),
    };
    unmasker.run(history);
}

impl Unmasker<'_, '_> {
    fn run(&mut self, mut history: History) {
        history.carriers.order_by_key(String::len);
        history.refused.order_by_key(String::len);
        let mut carriers: Vec<&String> = history.examples.iter().chain(sample(&history.carriers)).collect();
        // A context keeps its first few carriers, and short ones are the quickest to try.
        carriers.order_by_key(|text| text.len());
        for text in carriers {
            if self.answers.insert(text.clone(), true).is_none() {
                self.carriers.add(self.sentence(text));
            }
        }
        let refused: Vec<Sentence> = sample(&history.refused).map(|text| self.sentence(text)).collect();
        for sentence in &refused {
            self.heal_target(sentence);
        }
        self.examine(&history.near_misses);
        for text in sample(&history.ignored_near_misses) {
            let is_moved = self
                .slip(text)
                .is_some_and(|slip| !self.is_accepted(&slip.repair.text) && self.relocate(&slip));
            self.evidence.rejected += usize::from(is_moved);
        }
        self.name_unreached(&refused);
    }

    fn sentence(&self, text: &str) -> Sentence {
        Sentence::new(self.structure, text.chars().collect())
    }

    /// Heals a refused text if it reaches a context or a rule that no carrier does.
    fn heal_target(&mut self, sentence: &Sentence) {
        let is_new = |&context: &Context| self.carriers.with(context).next().is_none() && !self.has_given_up(context);
        let context = sentence.contexts.iter().copied().find(is_new);
        let has_new_rule = sentence.rules.iter().any(|&rule| !self.carriers.has_rule(rule));
        if context.is_none() && !has_new_rule && !self.carriers.is_empty() {
            return;
        }
        match (
            self.heal(sentence, &(0..0), context.is_some() || self.carriers.is_empty()),
            context,
        ) {
            (Some(_), _) => self.evidence.accepted += usize::from(self.tests_accepted),
            (None, Some(context)) => *self.failed_attempts.entry(context).or_default() += 1,
            (None, None) => {}
        }
    }

    fn examine(&mut self, near_misses: &[String]) {
        self.evidence.unexamined = near_misses.len();
        for text in sample(near_misses) {
            let Some(slip) = self.slip(text) else { continue };
            let is_masked = !self.is_accepted(&slip.repair.text) && !self.relocate(&slip);
            self.evidence.masked += usize::from(is_masked);
            self.evidence.unexamined -= 1;
        }
    }

    /// `None` if the text has no repair that may be tried, or the run is over.
    fn slip(&self, near_miss: &str) -> Option<Slip> {
        if self.findings.is_full() {
            return None;
        }
        let text: Vec<char> = near_miss.chars().collect();
        let repair = self.structure.repair(&text)?;
        if !self.trial.has_allowed_length(&String::from_iter(&repair)) {
            return None;
        }
        Some(Slip {
            edit: Edit::between(&repair, &text),
            repair: Sentence::new(self.structure, repair),
        })
    }

    /// Makes the same slip in a string that the parser accepts, and tries that. It says whether it could.
    fn relocate(&mut self, slip: &Slip) -> bool {
        let Range { start, end } = slip.edit.removed;
        let contexts = &slip.repair.contexts;
        let fitting = self
            .carriers
            .with(contexts[start])
            .filter(|(carrier, at)| carrier.contexts.get(at + end - start) == Some(&contexts[end]));
        let moved: Vec<Vec<char>> = fitting
            .map(|(carrier, at)| slip.edit.apply_at(&carrier.text, at))
            .collect();
        if moved.iter().any(|text| self.try_near_miss(text)) {
            return true;
        }
        let searches = !self.has_given_up(contexts[start]);
        match self.heal(&slip.repair, &(0..0), searches) {
            Some(healed) if self.try_near_miss(&slip.edit.apply_at(&healed, start)) => true,
            // The slip may depend on its neighbours, as a second digit does on a leading zero.
            Some(_) => {
                let around = start.saturating_sub(1)..slip.repair.text.len().min(end + 1);
                let healed = self.heal(&slip.repair, &around, false);
                healed.is_some_and(|healed| self.try_near_miss(&slip.edit.apply_at(&healed, start)))
            }
            None => {
                *self.failed_attempts.entry(contexts[start]).or_default() += 1;
                false
            }
        }
    }

    fn has_given_up(&self, context: Context) -> bool {
        self.failed_attempts
            .get(&context)
            .is_some_and(|&count| count >= ATTEMPTS_PER_CONTEXT)
    }

    /// A variant of a text that the parser accepts, which becomes a carrier. Random ones are tried only if it `searches`.
    fn heal(&mut self, sentence: &Sentence, kept: &Range<usize>, searches: bool) -> Option<Vec<char>> {
        let guesses = heal::guesses(sentence, kept, &self.carriers);
        let mut healed = guesses.iter().find(|guess| self.try_variant(guess)).cloned();
        if healed.is_none() && searches {
            // Every other mutant starts from a guess, which has probably put the plain ranges right.
            let bases = [&sentence.text, &guesses[0], &guesses[guesses.len().min(2) - 1]];
            for base in bases.into_iter().cycle().take(MUTANTS) {
                let mutant = heal::mutate(base, kept, &mut self.rng)?;
                if self.try_variant(&mutant) {
                    healed = Some(mutant);
                    break;
                }
            }
        }
        self.carriers.add(Sentence::new(self.structure, healed.clone()?));
        healed
    }

    /// Whether both the description and the parser accept a variant, as long as the budget lasts.
    fn try_variant(&mut self, variant: &[char]) -> bool {
        let text = String::from_iter(variant);
        if let Some(&answer) = self.answers.get(&text) {
            return answer;
        }
        if self.variants_left == 0 || self.findings.is_full() {
            return false;
        }
        self.variants_left -= 1;
        self.trial.engine.accepts(&text) && self.is_accepted(variant)
    }

    /// Whether the parser accepts a string of the language.
    fn is_accepted(&mut self, text: &[char]) -> bool {
        let text = String::from_iter(text);
        if let Some(&answer) = self.answers.get(&text) {
            return answer;
        }
        if self.trial.engine.is_disputed(&text) {
            return false;
        }
        let outcome = self.trial.run(&text, Verdict::Accepted);
        let answer = matches!(outcome, Outcome::Agrees);
        self.answers.insert(text.clone(), answer);
        // Once the test has failed, the refusals that this search provokes would only swell the counts.
        if let Outcome::Differs(mismatch) = outcome
            && self.tests_accepted
            && (self.findings.entries.is_empty() || !matches!(mismatch, Mismatch::Refuses { .. }))
        {
            self.record(text, mismatch);
        }
        answer
    }

    /// Runs a moved near miss. It says whether that is still rejected, and was not ignored.
    fn try_near_miss(&mut self, text: &[char]) -> bool {
        let text = String::from_iter(text);
        if self.trial.engine.accepts(&text) || self.trial.engine.is_disputed(&text) {
            return false;
        }
        match self.trial.run(&text, Verdict::Rejected) {
            Outcome::Agrees => true,
            Outcome::Ignored | Outcome::KnowinglyRefused => false,
            Outcome::Differs(mismatch) => {
                self.record(text, mismatch);
                true
            }
        }
    }

    fn record(&mut self, text: String, mismatch: Mismatch) {
        if !self.findings.is_full() {
            self.findings.record(
                self.trial,
                Failing {
                    text,
                    mismatch,
                    origin: Origin::Unmasking,
                },
            );
        }
    }

    fn name_unreached(&mut self, refused: &[Sentence]) {
        let Some(syntax) = self.structure.syntax() else { return };
        let rules = refused.iter().flat_map(|sentence| &sentence.rules);
        let unreached = rules
            .filter(|&&rule| !self.carriers.has_rule(rule))
            .map(|&rule| syntax.rule(rule));
        let names: BTreeSet<&String> = unreached.filter(|rule| rule.own).map(|rule| &rule.name).collect();
        self.evidence.unreached = names.into_iter().cloned().collect();
    }
}

/// At most [`MOST_EXAMINED`] of the texts, evenly spread.
fn sample(texts: &[String]) -> impl Iterator<Item = &String> {
    texts.iter().step_by(texts.len().div_ceil(MOST_EXAMINED).max(1))
}
