//! One run of an agreement test, whatever is under test.

use std::mem;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::builder::Options;
use super::findings::{Failing, Findings, Origin};
use super::guard::Guard;
use super::harness::{Harness, Mismatch};
use super::report::Report;
use super::store::Store;
use super::tally::Tally;
use super::trial::{Outcome, Trial};
use super::unmask::{self, History};
use super::{extremes, nesting, sufficiency};
use crate::engine::{self, Engine, Plan};
use crate::error::{Error, ErrorKind, Result};
use crate::evidence::Evidence;
use crate::request::{LengthRange, Request, Verdict};
use crate::sample::{Draft, Rng};
use crate::suite::{Collector, Coverage, STANDARD_NESTING};

/// A string that nests too deep is drawn again at half its length, at most this often. After that the grammar or the
/// lengths that were asked for are taken to force the depth.
const REDRAWS: usize = 16;

/// An excuse that covers more of the accepted strings than this has all but turned off that half of the test.
const EXCUSED_PERCENT_FOR_NOTICE: usize = 90;

/// The `suite_size` limit for the slips that a default test adds, which also bounds the time to find them. It is enough for
/// all slips of a grammar like JSON.
const SIZE_OF_ADDED_SLIPS: usize = 100_000;
/// The same for a grammar whose `Standard` was thinned. Either is enough for only its likeliest slips.
const SIZE_OF_THINNED_SLIPS: usize = 30_000;

/// What too little evidence leads to.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Rigour {
    Notice,
    Error,
}

struct Session<'a> {
    trial: Trial<'a>,
    options: Options<'a>,
    findings: Findings,
    report: Report,
    tally: Tally,
    evidence: Evidence,
    history: History,
    cases_tried: FxHashSet<String>,
    /// Whether the suite was thinned to its budget.
    is_thinned: bool,
}

pub(super) fn run<'a>(
    engine: &'a dyn Engine,
    harness: &'a mut dyn Harness,
    mut options: Options<'a>,
    rigour: Rigour,
) -> Result<Evidence> {
    let seed = options.seed()?;
    options.excuses.check(engine.structure())?;
    let guard = Guard::start(engine, harness, options.file.as_deref(), &options.guard)?;
    let trial = Trial {
        guard,
        engine,
        harness,
        excuses: mem::take(&mut options.excuses),
        length_range: options.length.map(|bounds| LengthRange::new(bounds, &engine.limits())),
    };
    let store = Store::new(options.file.clone(), engine.units());
    let mut session = Session {
        trial,
        findings: Findings::new(options.failures, store),
        report: Report::new(engine.title(), seed),
        options,
        tally: Tally::default(),
        evidence: Evidence::default(),
        history: History::default(),
        cases_tried: FxHashSet::default(),
        is_thinned: false,
    };
    session.replay()?;
    session.try_examples();
    session.run_suite()?;
    session.add_slips();
    session.draw(Verdict::Accepted, seed)?;
    session.draw(Verdict::Rejected, seed)?;
    session.unmask();
    session.finish(rigour)
}

impl Session<'_> {
    fn replay(&mut self) -> Result<()> {
        let recovered = self.trial.guard.recovered().to_vec();
        let mut others = self.findings.store.load()?;
        others.retain(|input| !recovered.contains(input));
        for input in recovered.into_iter().chain(others) {
            if let Some(text) = self.findings.store.decode(input) {
                self.try_text(text, Origin::Saved);
            }
        }
        Ok(())
    }

    fn try_examples(&mut self) {
        for text in self.trial.engine.examples() {
            self.try_text(text, Origin::Example);
        }
    }

    fn run_suite(&mut self) -> Result<()> {
        let Some(coverage) = self.options.coverage.filter(|_| !self.findings.is_full()) else {
            return Ok(());
        };
        match engine::suite(self.trial.engine, coverage) {
            Ok(suite) if coverage == Coverage::Extremes => self.run_extremes(suite),
            Ok(suite) => self.try_cases(suite, coverage),
            Err(error) if error.kind() == ErrorKind::Limit && coverage == Coverage::Standard => {
                self.report
                    .gap(format!("the `Standard` suite was passed over: {}", error.message()));
            }
            Err(error) => return Err(error),
        }
        Ok(())
    }

    fn add_slips(&mut self) {
        if !self.options.adds_slips || self.findings.is_full() {
            return;
        }
        let engine = self.trial.engine;
        let limits = engine.limits();
        let slips_within = |size: usize| {
            let criterion = engine.criterion(Coverage::Slips)?;
            engine::cover(engine, &*criterion, limits.suite_size(limits.suite_size.min(size)))
        };
        let slips = if self.is_thinned {
            // A limit that is too low even to list the slips is found out at once.
            slips_within(SIZE_OF_THINNED_SLIPS).or_else(|_| slips_within(SIZE_OF_ADDED_SLIPS))
        } else {
            slips_within(SIZE_OF_ADDED_SLIPS)
        };
        match slips {
            Ok(suite) => {
                if self.is_thinned && suite.is_cut_short {
                    let gap = "only the likeliest slips were tried; ask for `Coverage::Slips` to try more";
                    self.report.gap(gap.to_owned());
                }
                self.try_cases(suite, Coverage::Slips);
            }
            // A language that has no written form has no slips.
            Err(error) if error.kind() == ErrorKind::Unsupported => {}
            Err(error) => self
                .report
                .gap(format!("`Coverage::Slips` was passed over: {}", error.message())),
        }
    }

    fn try_cases(&mut self, suite: Collector, coverage: Coverage) {
        if let Some(remark) = suite.left_out.remark() {
            self.report.gap(format!("the `{coverage:?}` suite was {remark}"));
            self.is_thinned = true;
        }
        for (text, targets) in suite.entries {
            if self.cases_tried.insert(text.clone()) {
                self.findings.slips_at_hand = if coverage == Coverage::Slips {
                    targets
                } else {
                    Vec::new()
                };
                self.try_text(text, Origin::Suite(coverage));
            }
        }
        self.findings.slips_at_hand.clear();
    }

    fn run_extremes(&mut self, suite: Collector) {
        if !self.tests(Verdict::Accepted) {
            return;
        }
        if suite.entries.is_empty() {
            self.report.gap("the `Extremes` suite has no case".to_owned());
        }
        for (text, outcome) in extremes::run(&mut self.trial, suite, &mut self.evidence) {
            self.count(Verdict::Accepted, &outcome);
            if let Some(failing) = extremes::failing(text, outcome).filter(|_| !self.findings.is_full()) {
                self.findings.record(&mut self.trial, failing);
            }
        }
    }

    /// Whether a case of `Standard` nests deeper than the user allows. None does under the default bound.
    fn is_too_deep(&self, text: &str, verdict: Verdict, origin: Origin) -> bool {
        let limit = self.options.nesting;
        let may_be =
            origin == Origin::Suite(Coverage::Standard) && verdict == Verdict::Accepted && limit < STANDARD_NESTING;
        let structure = self.trial.engine.structure().filter(|_| may_be);
        structure.is_some_and(|structure| nesting::exceeds(structure, text, verdict, limit))
    }

    fn draw(&mut self, verdict: Verdict, seed: u64) -> Result<()> {
        if self.options.cases == 0 || self.findings.is_full() || !self.runs(verdict) {
            return Ok(());
        }
        let plan = match self.plan(verdict) {
            Ok(plan) => plan,
            Err(error) => {
                // A language may have no strings of one kind, and for a grammar that it rejects nothing cannot be
                // proved.
                match (error.kind(), verdict) {
                    (ErrorKind::Empty, _) => self.tally.has_none(verdict),
                    (ErrorKind::GaveUp, Verdict::Rejected) => self.tally.found_none(verdict),
                    _ => return Err(error),
                }
                return Ok(());
            }
        };
        let mut rng = Rng::seeded(seed);
        let mut draft = Draft::default();
        for _ in 0..self.options.cases {
            if self.findings.is_full() {
                break;
            }
            let text = self.draw_shallow(&plan, &mut rng, &mut draft);
            self.try_text(text, Origin::Random(verdict));
        }
        Ok(())
    }

    fn plan(&self, verdict: Verdict) -> Result<Arc<Plan>> {
        let engine = self.trial.engine;
        match self.trial.length_range {
            Some(length_range) => Plan::new(
                engine,
                Request {
                    length_range,
                    ..Request::new(verdict, engine.limits())
                },
                None,
            ),
            None => Plan::plain(engine, verdict),
        }
    }

    fn draw_shallow(&self, plan: &Plan, rng: &mut Rng, draft: &mut Draft) -> String {
        let mut text = plan.draw(rng, None, draft);
        let Some(structure) = self.trial.engine.structure() else {
            return text;
        };
        for _ in 0..REDRAWS {
            // Parsing is costly, and a slip at most doubles the depth of the derivation that it is made in.
            let may_be_deep = 2 * draft.take_call_depth() > self.options.nesting;
            if !may_be_deep || !nesting::exceeds(structure, &text, plan.verdict(), self.options.nesting) {
                break;
            }
            text = plan.draw(rng, Some(text.len() / 2), draft);
        }
        text
    }

    /// Whether a disagreement on this kind of string is a failure.
    fn tests(&self, verdict: Verdict) -> bool {
        self.options.only.is_none_or(|only| only == verdict)
    }

    /// Accepted strings are run even where they are not under test, since they tell which near misses are masked.
    fn runs(&self, verdict: Verdict) -> bool {
        self.tests(verdict) || (verdict == Verdict::Accepted && self.trial.engine.structure().is_some())
    }

    fn try_text(&mut self, text: String, origin: Origin) {
        if self.findings.is_full() || !self.trial.has_allowed_length(&text) {
            return;
        }
        let verdict = match origin {
            Origin::Random(verdict) => verdict,
            _ => self.trial.verdict(&text),
        };
        if !self.runs(verdict) || self.is_too_deep(&text, verdict, origin) {
            return;
        }
        let outcome = match origin {
            Origin::Suite(_) | Origin::Random(_) => self.trial.run_steered(&text, verdict),
            _ => self.trial.run(&text, verdict),
        };
        let is_tested = self.tests(verdict);
        if is_tested {
            self.count(verdict, &outcome);
        }
        match (outcome, verdict) {
            (Outcome::Agrees, Verdict::Accepted) if origin == Origin::Example => self.history.examples.push(text),
            (Outcome::Agrees, Verdict::Accepted) => self.history.carriers.push(text),
            (Outcome::Agrees, Verdict::Rejected) => self.history.near_misses.push(text),
            (Outcome::Ignored, Verdict::Accepted) | (Outcome::KnowinglyRefused, _) => self.history.refused.push(text),
            (Outcome::Ignored, Verdict::Rejected) => self.history.ignored_near_misses.push(text),
            (Outcome::Differs(mismatch), _) => {
                if matches!(mismatch, Mismatch::Refuses { .. }) {
                    self.history.refused.push(text.clone());
                }
                if is_tested {
                    self.findings
                        .record(&mut self.trial, Failing { text, mismatch, origin });
                }
            }
        }
    }

    fn count(&mut self, verdict: Verdict, outcome: &Outcome) {
        let is_excused = matches!(outcome, Outcome::Ignored | Outcome::KnowinglyRefused);
        if matches!(outcome, Outcome::KnowinglyRefused) {
            self.tally.refused();
        }
        self.tally.count(verdict, is_excused);
        match verdict {
            _ if is_excused => self.evidence.ignored += 1,
            Verdict::Accepted => self.evidence.accepted += 1,
            Verdict::Rejected => self.evidence.rejected += 1,
        }
    }

    fn unmask(&mut self) {
        if self.findings.is_full() {
            return;
        }
        let history = mem::take(&mut self.history);
        let refused = history.refused.len();
        let tried = refused + history.carriers.len() + history.examples.len();
        if self.trial.excuses.has_excused_a_refusal() && refused * 100 > tried * EXCUSED_PERCENT_FOR_NOTICE {
            self.report.gap(format!(
                "{refused} of {tried} accepted strings were excused, so a wrong refusal can pass among them; `narrow` and \
                 `rewrite` give strings that the parser should take"
            ));
        }
        let tests_accepted = self.tests(Verdict::Accepted);
        unmask::run(
            &mut self.trial,
            &mut self.findings,
            &mut self.evidence,
            history,
            tests_accepted,
        );
        for (verdict, count) in [
            (Verdict::Accepted, self.evidence.accepted),
            (Verdict::Rejected, self.evidence.rejected),
        ] {
            if count > 0 {
                self.tally.count(verdict, false);
            }
        }
    }

    fn finish(mut self, rigour: Rigour) -> Result<Evidence> {
        self.findings.finish(&mut self.trial);
        self.evidence.ignored += self.findings.excused;
        if self.tally.tried_nothing() {
            let error = Error::new(ErrorKind::Empty, "the test tried no string at all");
            return Err(error.help("ignore less, or ask for more cases"));
        }
        if !self.findings.is_full() {
            for unused in self.trial.excuses.unused() {
                self.report.gap(unused);
            }
        }
        if !self.findings.entries.is_empty() {
            let error = self.report.into_error(&self.trial, &self.findings, self.evidence);
            return self.trial.guard.finish().and(Err(error));
        }
        self.trial.guard.finish()?;
        let gaps = sufficiency::gaps(&self.tally, self.options.only, &self.evidence, self.findings.untraced);
        if rigour == Rigour::Error {
            sufficiency::demand(self.trial.engine, &gaps, &self.evidence)?;
        }
        for gap in gaps {
            self.report.gap(gap.words);
        }
        self.report.print_gaps();
        self.report.print_reach(&self.evidence);
        Ok(self.evidence)
    }
}
