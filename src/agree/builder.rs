//! The options of an agreement test.

use std::hash::{BuildHasher, RandomState};
use std::ops::{Bound, RangeBounds};
use std::panic::Location;
use std::path::PathBuf;

use super::excuses::{Excuse, Excuses};
use super::harness::Harness;
use super::session::{self, Rigour};
use super::{guard, saved};
use crate::api::subject::Subject;
use crate::error::{Error, ErrorKind, Result};
use crate::evidence::Evidence;
use crate::request::Verdict;
use crate::suite::{Coverage, STANDARD_NESTING};

/// As many random strings of each kind as proptest tries by default.
const DEFAULT_CASES: usize = 256;

const SEED_VARIABLE: &str = "NEARMISS_SEED";

/// Tests a parser or a lexer against its description. Made by `agreement()`; `assert_agrees` runs it with the defaults.
///
/// It replays the saved failures, runs a suite, and then tries random accepted and rejected strings. A failure is
/// shrunk, saved and reported. A panic in the parser is a failure too. See [the manual](crate::manual::failures).
///
/// ```
/// let digits = nearmiss::Language::regex("[0-9]{1,4}")?;
/// let error = digits.agreement().no_saving().check(|text| text.len() < 5 && text.parse::<u16>().is_ok()).unwrap_err();
/// assert_eq!(error.failures()[0].input(), "+0");
///
/// let signs = |text: &str| text.starts_with('+');
/// digits.agreement().no_saving().ignore(signs).check(|text| text.len() < 5 && text.parse::<u16>().is_ok())?;
/// # Ok::<(), nearmiss::Error>(())
/// ```
#[must_use = "call `check` to run the test"]
pub struct Agreement<'a, S> {
    subject: &'a S,
    options: Options<'a>,
}

pub(super) struct Options<'a> {
    pub(super) cases: usize,
    seed: Option<u64>,
    pub(super) coverage: Option<Coverage>,
    /// Whether `Slips` follows that suite, as it does unless the user has chosen one.
    pub(super) adds_slips: bool,
    pub(super) failures: usize,
    pub(super) excuses: Excuses<'a>,
    /// The one kind of string that is under test, if not both are.
    pub(super) only: Option<Verdict>,
    pub(super) length: Option<(Bound<usize>, Bound<usize>)>,
    pub(super) nesting: usize,
    pub(super) file: Option<PathBuf>,
    pub(super) guard: guard::Settings,
    goes_past_errors: bool,
}

impl<'a, S> Agreement<'a, S> {
    #[track_caller]
    pub(crate) fn new(subject: &'a S) -> Self {
        let file = Some(saved::default_path(Location::caller().file()));
        Agreement {
            subject,
            options: Options {
                cases: DEFAULT_CASES,
                seed: None,
                coverage: Some(Coverage::Standard),
                adds_slips: true,
                failures: 1,
                excuses: Excuses::default(),
                only: None,
                length: None,
                nesting: STANDARD_NESTING,
                file,
                guard: guard::Settings::default(),
                goes_past_errors: false,
            },
        }
    }

    pub(super) fn with(mut self, change: impl FnOnce(&mut Options<'a>)) -> Self {
        change(&mut self.options);
        self
    }

    pub(crate) fn ignoring(self, is_ignored: impl FnMut(&str) -> bool + 'a) -> Self {
        self.with(|options| options.excuses.texts.push(Box::new(is_ignored)))
    }

    pub(super) fn ignoring_rule(self, rule: &str, is_ignored: impl FnMut(&str) -> bool + 'a) -> Self {
        self.with(|options| options.excuses.rules.push((Excuse::new(rule), Box::new(is_ignored))))
    }

    pub(super) fn knowing_refusal(self, message: &str) -> Self {
        self.with(|options| options.excuses.refusals.push(Excuse::new(message)))
    }

    pub(super) fn subject(&self) -> &'a S {
        self.subject
    }

    pub(super) fn going_past_errors(self) -> Self {
        self.with(|options| options.goes_past_errors = true)
    }

    pub(super) fn goes_past_errors(&self) -> bool {
        self.options.goes_past_errors
    }

    pub(super) fn run<H: Harness>(self, harness: impl FnOnce(&'a S) -> H) -> Result<()>
    where
        S: Subject,
    {
        session::run(
            self.subject.engine(),
            &mut harness(self.subject),
            self.options,
            Rigour::Notice,
        )
        .map(drop)
    }

    /// The same, but too little evidence is an error.
    pub(super) fn prove<H: Harness>(self, harness: impl FnOnce(&'a S) -> H) -> Result<Evidence>
    where
        S: Subject,
    {
        session::run(
            self.subject.engine(),
            &mut harness(self.subject),
            self.options,
            Rigour::Error,
        )
    }

    /// Excuses the failures of one cause, in the words of [`Failure::cause`](crate::Failure::cause). A report ends each
    /// entry with this call, where it is the best fit. It may be called several times.
    pub fn known_cause(self, cause: &str) -> Self {
        self.with(|options| options.excuses.causes.push(Excuse::new(cause)))
    }

    /// Tests only that accepted strings are accepted.
    pub fn accepted_only(self) -> Self {
        self.with(|options| options.only = Some(Verdict::Accepted))
    }

    /// Tests only that near misses are rejected. A parser still gets accepted strings, but it cannot fail on them. They
    /// show which near misses are [masked](crate::Evidence::masked).
    pub fn rejected_only(self) -> Self {
        self.with(|options| options.only = Some(Verdict::Rejected))
    }

    /// Keeps to these lengths, in characters, or in bytes for a description of bytes.
    pub fn length(self, range: impl RangeBounds<usize>) -> Self {
        let bounds = (range.start_bound().cloned(), range.end_bound().cloned());
        self.with(|options| options.length = Some(bounds))
    }

    /// How many times a rule of a grammar may stand inside itself in a random string or in the `Standard` suite. The
    /// default is 32.
    pub fn nesting(self, deepest: usize) -> Self {
        self.with(|options| options.nesting = deepest)
    }

    /// How many random strings of each kind to try. The default is 256.
    pub fn cases(self, count: usize) -> Self {
        self.with(|options| options.cases = count)
    }

    /// The seed of the random strings. The default is `NEARMISS_SEED` if that is set, and otherwise a fresh one.
    pub fn seed(self, seed: u64) -> Self {
        self.with(|options| options.seed = Some(seed))
    }

    /// The suite to run before the random strings, or `None`. The default is `Coverage::Standard`, which is passed
    /// over if it would be larger than a limit allows, and then as much of `Coverage::Slips` as is quick to build.
    pub fn coverage(self, coverage: impl Into<Option<Coverage>>) -> Self {
        self.with(|options| {
            options.coverage = coverage.into();
            options.adds_slips = false;
        })
    }

    /// Goes on after a failure, until it has this many different causes. The default is 1.
    pub fn failures(self, most: usize) -> Self {
        self.with(|options| options.failures = most.max(1))
    }

    /// Keeps failures in this file, and not in the one under `proptest-regressions` that is named after the test's.
    pub fn save_to(self, file: impl Into<PathBuf>) -> Self {
        self.with(|options| options.file = Some(file.into()))
    }

    /// Neither saves failures nor replays them.
    pub fn no_saving(self) -> Self {
        self.with(|options| options.file = None)
    }
}

impl Options<'_> {
    /// A malformed variable is an error even where the test names its own seed.
    pub(super) fn seed(&self) -> Result<u64> {
        let from_variable = seed_variable()?;
        // Half the bits are plenty, and are easier to copy from a report.
        let fresh = || RandomState::new().hash_one(()) >> 32;
        Ok(self.seed.or(from_variable).unwrap_or_else(fresh))
    }
}

fn seed_variable() -> Result<Option<u64>> {
    let Some(value) = std::env::var_os(SEED_VARIABLE) else {
        return Ok(None);
    };
    match value.to_str().and_then(|digits| digits.trim().parse().ok()) {
        Some(seed) => Ok(Some(seed)),
        None => Err(Error::new(
            ErrorKind::Syntax,
            format!("{SEED_VARIABLE} is {value:?}, which is no seed"),
        )
        .help("set it to a whole number below 2^64, or unset it")),
    }
}

impl<S: std::fmt::Debug> std::fmt::Debug for Agreement<'_, S> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Agreement")
            .field("subject", self.subject)
            .finish_non_exhaustive()
    }
}
