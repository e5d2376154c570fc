//! The strategy type: which strings to draw, and in what form to yield them.

use std::fmt;
use std::ops::RangeBounds;
use std::sync::Arc;

use once_cell::sync::OnceCell;

use super::sample::{Sample, sealed};
use crate::engine::{Engine, Plan};
use crate::error::Result;
use crate::notation::regex;
use crate::request::{LengthRange, Request, Verdict};
use crate::sample::{Draft, Rng};

/// The accepted or the rejected strings of a language: a proptest strategy, and a source of [`samples`].
///
/// Every option holds through shrinking. An option that cannot be met is reported when the first string is
/// drawn: as the error of [`samples`], or as the failure reason under proptest.
///
/// ```
/// let slugs = nearmiss::matching("[a-z]+(-[a-z]+)*").length(3..=8).alphabet("[a-c-]");
/// for slug in slugs.samples(1)?.take(100) {
///     assert!((3..=8).contains(&slug.len()) && !slug.contains('z'));
/// }
/// # Ok::<(), nearmiss::Error>(())
/// ```
///
/// [`samples`]: Strings::samples
#[must_use = "strategies do nothing unless used"]
pub struct Strings<T: Sample = String> {
    pub(crate) owner: T::Owner,
    engine: Arc<dyn Engine>,
    options: Options,
    plan: OnceCell<Result<Arc<Plan>>>,
}

#[derive(Clone, Debug, PartialEq)]
struct Options {
    verdict: Verdict,
    length: Option<LengthRange>,
    alphabet: Option<String>,
    uniform: bool,
    start: Option<String>,
}

impl Options {
    fn plain(verdict: Verdict) -> Options {
        Options {
            verdict,
            length: None,
            alphabet: None,
            uniform: false,
            start: None,
        }
    }
}

impl<T: Sample> Strings<T> {
    pub(crate) fn new(engine: Arc<dyn Engine>, owner: T::Owner, verdict: Verdict) -> Self {
        Strings {
            owner,
            engine,
            options: Options::plain(verdict),
            plan: OnceCell::new(),
        }
    }

    fn with(mut self, change: impl FnOnce(&mut Options)) -> Self {
        change(&mut self.options);
        Strings {
            plan: OnceCell::new(),
            ..self
        }
    }

    /// Keeps to these lengths, in characters, or in bytes for a language of bytes. With an upper bound, strings reach
    /// it now and then.
    pub fn length(self, range: impl RangeBounds<usize>) -> Self {
        let length_range = LengthRange::new(range, &self.engine.limits());
        self.with(|options| options.length = Some(length_range))
    }

    /// Keeps to the characters of a regex class, such as `[ -~]` or `\p{Greek}`. For bytes it is read under `(?-u)`.
    pub fn alphabet(self, class: &str) -> Self {
        self.with(|options| options.alphabet = Some(class.to_owned()))
    }

    /// Yields this one text, and shrinks from it. Use it to replay an input from a report.
    pub fn starting_at(self, text: &T::Input) -> Self {
        self.with(|options| options.start = Some(sealed::Input::as_text(text).into_owned()))
    }

    /// Returns an endless iterator of these strings. One description and seed give the same strings in every process.
    ///
    /// # Errors
    ///
    /// - [`Empty`](crate::ErrorKind::Empty) if there is no such string, as when no string of the language has the
    ///   length that you asked for.
    /// - [`GaveUp`](crate::ErrorKind::GaveUp) if the search for a string gave up. There may be one.
    /// - [`Syntax`](crate::ErrorKind::Syntax) if the [`alphabet`](Self::alphabet) is not one well-formed character
    ///   class.
    /// - [`Unsupported`](crate::ErrorKind::Unsupported) if the text of [`starting_at`](Self::starting_at) has the wrong
    ///   verdict or breaks another option, if [`uniform`](Self::uniform) is asked of a language that is not regular, or
    ///   if a [`rewrite`](crate::Grammar::rewrite) returns a text that cannot be used.
    /// - [`Limit`](crate::ErrorKind::Limit) if the strings would be longer than the `string_length` limit, or what is
    ///   built to draw them passes another limit.
    pub fn samples(&self, seed: u64) -> Result<Samples<T>> {
        Ok(Samples {
            owner: self.owner.clone(),
            plan: self.plan()?.clone(),
            rng: Rng::seeded(seed),
            draft: Draft::default(),
        })
    }

    /// A drawn text as the value to yield.
    #[cfg(feature = "quickcheck")]
    pub(crate) fn wrap(&self, text: String) -> T {
        T::make(&self.owner, text, self.options.verdict == Verdict::Accepted)
    }

    pub(crate) fn plan(&self) -> Result<&Arc<Plan>> {
        self.plan
            .get_or_init(|| self.build_plan())
            .as_ref()
            .map_err(Clone::clone)
    }

    fn build_plan(&self) -> Result<Arc<Plan>> {
        let options = &self.options;
        let limits = self.engine.limits();
        if *options == Options::plain(options.verdict) {
            return Plan::plain(&*self.engine, options.verdict);
        }
        let alphabet = options
            .alphabet
            .as_ref()
            .map(|class| regex::class(class, self.engine.units(), &limits))
            .transpose()?;
        let length_range = options.length.unwrap_or(LengthRange::open(&limits));
        Plan::new(
            &*self.engine,
            Request {
                verdict: options.verdict,
                length_range,
                alphabet,
                uniform: options.uniform,
                limits,
            },
            options.start.as_deref(),
        )
    }
}

impl<T: Sample + sealed::OfLanguage> Strings<T> {
    /// Makes all strings of one length equally likely. The language must be regular, and its DFA within the limits.
    ///
    /// Rejected strings are then drawn from all that are rejected, so few are near misses.
    pub fn uniform(self) -> Self {
        self.with(|options| options.uniform = true)
    }

    /// Yields each string as a [`Case`](crate::Case), with its verdict, the place of its error and a repair.
    pub fn cases(self) -> Strings<T::Case> {
        Strings {
            owner: self.owner,
            engine: self.engine,
            options: self.options,
            plan: self.plan,
        }
    }
}

impl<T: Sample> Clone for Strings<T> {
    fn clone(&self) -> Self {
        Strings {
            owner: self.owner.clone(),
            engine: self.engine.clone(),
            options: self.options.clone(),
            plan: self.plan.clone(),
        }
    }
}

impl<T: Sample> fmt::Debug for Strings<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Strings").field(&self.options).finish()
    }
}

/// An endless, seeded stream of strings. Made by [`Strings::samples`].
pub struct Samples<T: Sample = String> {
    owner: T::Owner,
    plan: Arc<Plan>,
    rng: Rng,
    draft: Draft,
}

impl<T: Sample> Iterator for Samples<T> {
    type Item = T;

    #[inline]
    fn next(&mut self) -> Option<T> {
        let text = self.plan.draw(&mut self.rng, None, &mut self.draft);
        Some(T::make(&self.owner, text, self.plan.verdict() == Verdict::Accepted))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        (usize::MAX, None)
    }
}

impl<T: Sample> Clone for Samples<T> {
    fn clone(&self) -> Self {
        Samples {
            owner: self.owner.clone(),
            plan: self.plan.clone(),
            rng: self.rng.clone(),
            draft: Draft::default(),
        }
    }
}

impl<T: Sample> fmt::Debug for Samples<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Samples")
            .field("verdict", &self.plan.verdict())
            .finish_non_exhaustive()
    }
}
