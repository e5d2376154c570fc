//! One run of an agreement test, whatever is under test.

use std::fmt::Display;

use super::builder::Options;
use super::catch::catch;
use super::report::{Finding, Report};
use super::saved;
use crate::api::plan::{self, Engine, Plan};
use crate::error::{Error, ErrorKind, Failure, Result};
use crate::sample::{Draft, Rng, Verdict};
use crate::suite::Coverage;
use crate::warning::Warning;

/// A description with the parser that is set against it.
pub(crate) trait Contest {
    fn engine(&self) -> &dyn Engine;

    fn name(&self) -> String;

    fn suite(&self, coverage: Coverage) -> Result<Vec<String>>;

    /// What is odd about the description, and so may be the cause of a failure.
    fn warnings(&self) -> Vec<Warning>;

    /// Runs the parser, and says what it gave if that is wrong.
    fn run(&mut self, text: &str) -> Option<Mismatch>;

    /// What is right for a text, for the report.
    fn explain(&self, text: &str) -> Finding;

    /// A text as it is saved.
    fn encode(&self, text: &str) -> Vec<u8> {
        text.as_bytes().to_vec()
    }

    /// `None` for saved bytes that are no text. They belong to another test of the same file.
    fn decode(&self, saved: Vec<u8>) -> Option<String> {
        String::from_utf8(saved).ok()
    }
}

pub(crate) struct Mismatch {
    /// Shrinking keeps this the same, so that it does not slide from one bug to another.
    pub(crate) cause: String,
    pub(crate) seen: String,
}

impl Mismatch {
    /// For a parser that gives a verdict, or the reason why it has none.
    pub(crate) fn of_verdicts(seen: Result<bool, impl Display>, expected: bool) -> Option<Mismatch> {
        let seen = match seen {
            Ok(accepted) if accepted == expected => return None,
            Ok(accepted) => Verdict::of(accepted).word().to_owned(),
            Err(problem) => problem.to_string(),
        };
        Some(Mismatch { cause: seen.clone(), seen })
    }
}

/// How many failing inputs are shrunk for each distinct failure that is asked for.
const SHRINKS_PER_FAILURE: usize = 25;
const SHOWN_WARNINGS: usize = 5;

struct Session<'a, 'b> {
    contest: &'a mut dyn Contest,
    options: Options<'b>,
    report: Report,
    tried: usize,
    shrunk: usize,
}

pub(super) fn run(contest: &mut dyn Contest, options: Options) -> Result<()> {
    let seed = options.seed()?;
    let saved = options.file.as_deref().map(saved::load).transpose()?.unwrap_or_default();
    let mut session = Session { report: Report::new(contest.name(), seed), contest, options, tried: 0, shrunk: 0 };
    let texts: Vec<String> = saved.into_iter().filter_map(|input| session.contest.decode(input)).collect();
    session.try_all(texts, "a saved failure");
    if let Some(coverage) = session.options.coverage.filter(|_| !session.is_done()) {
        match session.contest.suite(coverage) {
            Err(error) if error.kind() == ErrorKind::Limit && coverage == Coverage::Standard => {
                session.report.note("the `Standard` suite was passed over: it is beyond the limits")
            }
            suite => session.try_all(suite?, &format!("the `{coverage:?}` suite")),
        }
    }
    for verdict in [Verdict::Accepted, Verdict::Rejected] {
        match (session.options.cases > 0 && !session.is_done()).then(|| Plan::plain(session.contest.engine(), verdict))
        {
            Some(Ok(plan)) => {
                let (mut rng, mut draft) = (Rng::seeded(seed), Draft::default());
                session.try_all(
                    (0..session.options.cases).map(|_| plan.draw(&mut rng, None, &mut draft)),
                    &format!("a random {} string", verdict.word()),
                );
            }
            // A language may have no strings of one kind, and for a grammar that it rejects nothing cannot be proved.
            Some(Err(error))
                if error.kind() != ErrorKind::Empty
                    && (error.kind(), verdict) != (ErrorKind::GaveUp, Verdict::Rejected) =>
            {
                return Err(error);
            }
            _ => {}
        }
    }
    if session.tried == 0 {
        return Err(
            Error::new(ErrorKind::Empty, "the test tried no string at all").help("ignore less, or ask for more cases")
        );
    }
    if !session.report.failures.is_empty() {
        for warning in session.contest.warnings().iter().take(SHOWN_WARNINGS) {
            session.report.note(&format!("the description has a warning: {}", warning.message()));
        }
    }
    session.report.into_result()
}

impl Session<'_, '_> {
    fn is_done(&self) -> bool {
        self.report.failures.len() >= self.options.failures
            || self.shrunk >= self.options.failures.saturating_mul(SHRINKS_PER_FAILURE)
    }

    fn try_one(&mut self, text: &str) -> Option<Mismatch> {
        if self.options.ignored.iter_mut().any(|ignores| ignores(text)) {
            return None;
        }
        self.tried += 1;
        catch(|| self.contest.run(text)).unwrap_or_else(|panic| {
            let place = if panic.place.is_empty() { String::new() } else { format!(" at {}", panic.place) };
            Some(Mismatch { cause: format!("a panic{place}"), seen: format!("a panic{place}: {}", panic.message) })
        })
    }

    fn try_all(&mut self, texts: impl IntoIterator<Item = String>, origin: &str) {
        for text in texts {
            if self.is_done() {
                return;
            }
            if let Some(mismatch) = self.try_one(&text) {
                self.record(&text, mismatch, origin);
            }
        }
    }

    /// The input is saved before it is shrunk, in case a later one takes the process down.
    fn record(&mut self, text: &str, mut mismatch: Mismatch, origin: &str) {
        let original = self.contest.encode(text);
        let was_new = self.save(&original, None);
        let simplest = plan::shrinker(self.contest.engine(), text).run(|candidate| {
            let again = self.try_one(candidate).filter(|again| again.cause == mismatch.cause);
            again.map(|again| mismatch = again).is_some()
        });
        let input = self.contest.encode(&simplest);
        self.save(&input, Some(&original[..]).filter(|_| was_new));
        self.shrunk += 1;
        if self.report.failures.iter().all(|known| known.bytes() != input) {
            let finding = self.contest.explain(&simplest);
            self.report.failures.push(Failure::new(input, finding.describe(&mismatch.seen, origin)));
            self.report.assertions.push(finding.assertion);
        }
    }

    /// A file that cannot be written must not hide the failure, so that becomes a note.
    fn save(&mut self, input: &[u8], outdated: Option<&[u8]>) -> bool {
        let Some(file) = &self.options.file else { return false };
        let saved = saved::save(file, input, outdated);
        self.report.note(&saved.as_ref().map_or_else(
            |error| format!("not saved; {}", error.message()),
            |_| format!("saved in {}", file.display()),
        ));
        saved.unwrap_or(false)
    }
}
