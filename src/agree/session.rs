//! One run of an agreement test, whatever is under test.

use std::path::Path;

use super::builder::Options;
use super::guard::Guard;
use super::harness::{Harness, Mismatch};
use super::report::Report;
use super::saved;
use super::tally::Tally;
use crate::engine::{self, Engine, Plan, octets};
use crate::error::{Error, ErrorKind, Failure, Result};
use crate::request::{Units, Verdict};
use crate::sample::{Draft, Rng};
use crate::suite::Coverage;
use crate::warning::{Warning, WarningKind};

/// How many failing inputs are shrunk for each distinct failure that is asked for.
const SHRINKS_PER_FAILURE: usize = 25;

/// More warnings would bury the failure. Those that put labels in doubt are shown besides.
const SHOWN_WARNINGS: usize = 5;

/// Where an input came from.
#[derive(Clone, Copy, PartialEq)]
enum Origin {
    Saved,
    Suite(Coverage),
    Random(Verdict),
}

impl Origin {
    fn describe(self) -> String {
        match self {
            Origin::Saved => "a saved failure".to_owned(),
            Origin::Suite(coverage) => format!("the `{coverage:?}` suite"),
            Origin::Random(verdict) => format!("a random {} string", verdict.word()),
        }
    }
}

struct Session<'a, 'b> {
    engine: &'a dyn Engine,
    harness: &'a mut dyn Harness,
    guard: Guard,
    options: Options<'b>,
    report: Report,
    tally: Tally,
    shrunk: usize,
}

pub(super) fn run(engine: &dyn Engine, harness: &mut dyn Harness, options: Options) -> Result<()> {
    let seed = options.seed()?;
    let report = Report::new(engine.title(), seed);
    let guard = Guard::start(engine, harness, options.file.as_deref(), &options.guard)?;
    let mut session = Session {
        engine,
        harness,
        guard,
        options,
        report,
        tally: Tally::default(),
        shrunk: 0,
    };
    session.replay()?;
    session.run_suite()?;
    session.draw(Verdict::Accepted, seed)?;
    session.draw(Verdict::Rejected, seed)?;
    session.finish()
}

impl Session<'_, '_> {
    fn replay(&mut self) -> Result<()> {
        let Some(file) = &self.options.file else { return Ok(()) };
        let recovered = self.guard.recovered();
        let mut others = saved::load(file)?;
        others.retain(|input| !recovered.contains(input));
        let texts: Vec<String> = recovered
            .iter()
            .cloned()
            .chain(others)
            .filter_map(|input| self.decode(input))
            .collect();
        self.try_all(texts, Origin::Saved);
        Ok(())
    }

    fn run_suite(&mut self) -> Result<()> {
        let Some(coverage) = self.options.coverage.filter(|_| !self.is_done()) else {
            return Ok(());
        };
        match engine::suite(self.engine, coverage) {
            Ok(suite) => self.try_all(suite.into_texts(), Origin::Suite(coverage)),
            Err(error) if error.kind() == ErrorKind::Limit && coverage == Coverage::Standard => {
                self.report
                    .gap(format!("the `Standard` suite was passed over: {}", error.message()));
            }
            Err(error) => return Err(error),
        }
        Ok(())
    }

    fn draw(&mut self, verdict: Verdict, seed: u64) -> Result<()> {
        if self.options.cases == 0 || self.is_done() {
            return Ok(());
        }
        let plan = match Plan::plain(self.engine, verdict) {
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
        let texts = (0..self.options.cases).map(|_| plan.draw(&mut rng, None, &mut draft));
        self.try_all(texts, Origin::Random(verdict));
        Ok(())
    }

    fn finish(mut self) -> Result<()> {
        if self.tally.tried_nothing() {
            let error = Error::new(ErrorKind::Empty, "the test tried no string at all");
            return Err(error.help("ignore less, or ask for more cases"));
        }
        if self.report.failures.is_empty() {
            for gap in self.tally.gaps() {
                self.report.gap(gap);
            }
        } else {
            self.report_warnings();
        }
        self.guard.finish()?;
        self.report.into_result()
    }

    fn report_warnings(&mut self) {
        let (doubts, others): (Vec<Warning>, Vec<Warning>) = self
            .engine
            .warnings()
            .into_iter()
            .partition(|warning| warning.kind() == WarningKind::UncertainLabels);
        self.report.doubts = doubts;
        for warning in others.iter().take(SHOWN_WARNINGS) {
            self.report
                .note(&format!("the description has a warning: {}", warning.message()));
        }
    }

    fn is_done(&self) -> bool {
        self.report.failures.len() >= self.options.failures
            || self.shrunk >= self.options.failures.saturating_mul(SHRINKS_PER_FAILURE)
    }

    fn is_ignored(&mut self, text: &str) -> bool {
        self.options.ignored.iter_mut().any(|ignores| ignores(text))
    }

    fn run_parser(&mut self, text: &str) -> Option<Mismatch> {
        let expected = Verdict::of(self.engine.accepts(text));
        self.guard.run(self.harness, text, expected)
    }

    fn try_all(&mut self, texts: impl IntoIterator<Item = String>, origin: Origin) {
        for text in texts {
            if self.is_done() {
                return;
            }
            let is_ignored = self.is_ignored(&text);
            // Once both kinds have been tried, a second verdict for each text would buy nothing.
            if self.tally.lacks_a_kind() {
                self.tally.count(Verdict::of(self.engine.accepts(&text)), is_ignored);
            }
            if !is_ignored && let Some(mismatch) = self.run_parser(&text) {
                self.record(&text, mismatch, origin);
            }
        }
    }

    /// The input is saved before it is shrunk, in case a later one takes the process down.
    fn record(&mut self, text: &str, mut mismatch: Mismatch, origin: Origin) {
        let original = self.encode(text);
        let hold = match origin {
            // Another test of the file may fail on it too, so it stays.
            Origin::Saved => self.save(|file| saved::keep(file, &original, None)).and(None),
            _ => self.save(|file| saved::hold(file, &original)),
        };
        let simplest = self.shrink(text, &mut mismatch);
        let input = self.encode(&simplest);
        self.save(|file| saved::keep(file, &input, hold));
        self.shrunk += 1;
        if self.report.failures.iter().all(|known| known.bytes() != input) {
            let finding = self.harness.explain(&simplest);
            self.report.failures.push(Failure::new(
                input,
                finding.describe(&mismatch.seen(), &origin.describe()),
            ));
            self.report.assertions.push(finding.assertion);
        }
    }

    /// The simplest text found that fails for the same cause. `mismatch` becomes that text's.
    fn shrink(&mut self, text: &str, mismatch: &mut Mismatch) -> String {
        let mut shrinker = engine::shrinker(self.engine, text);
        let simplest = shrinker.run(|candidate| {
            if self.is_ignored(candidate) {
                return false;
            }
            let again = self.run_parser(candidate).filter(|again| match (again, &*mismatch) {
                (Mismatch::Breaks { cause, .. }, Mismatch::Breaks { cause: own, .. }) => cause == own,
                (again, own) => std::mem::discriminant(again) == std::mem::discriminant(own),
            });
            again.map(|again| *mismatch = again).is_some()
        });
        if let Some(shortfall) = shrinker.shortfall() {
            self.report.note(&shortfall);
        }
        simplest
    }

    /// A text as it is saved.
    fn encode(&self, text: &str) -> Vec<u8> {
        match self.engine.units() {
            Units::Chars => text.as_bytes().to_vec(),
            Units::Bytes => octets::narrow(text),
        }
    }

    /// `None` for saved bytes that are no text. They belong to another test of the same file.
    fn decode(&self, saved: Vec<u8>) -> Option<String> {
        match self.engine.units() {
            Units::Chars => String::from_utf8(saved).ok(),
            Units::Bytes => Some(octets::widen(&saved)),
        }
    }

    /// A file that cannot be written must not hide the failure, so that becomes a note.
    fn save<T>(&mut self, write: impl FnOnce(&Path) -> Result<T>) -> Option<T> {
        let file = self.options.file.as_deref()?;
        let outcome = write(file);
        let note = match &outcome {
            Ok(_) => format!("saved in {}", file.display()),
            Err(error) => format!("not saved; {}", error.message()),
        };
        self.report.note(&note);
        outcome.ok()
    }
}
