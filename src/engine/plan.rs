//! What stands between a description and its strategies: the tables for one request, built once.

use std::sync::Arc;

use once_cell::sync::OnceCell;

use crate::error::{Error, ErrorKind, Result};
use crate::limits::{Limit, Limits};
use crate::request::{LengthRange, Request, Units, Verdict};
use crate::sample::{Draft, Generator, Rng, Sampler};
use crate::shrink::{ShrinkDomain, Shrinker, Space};
use crate::util::Shareable;

/// A language or a lexer, as sampling and shrinking see it.
pub(crate) trait Engine: Shareable {
    fn limits(&self) -> Limits;

    fn units(&self) -> Units {
        Units::Chars
    }

    fn draw(&self, request: &Request) -> Result<Box<dyn Generator>>;

    fn domain(&self, request: &Request) -> Arc<dyn ShrinkDomain>;

    /// Adds to the error of a search what was searched.
    fn locate(&self, error: Error) -> Error {
        error
    }

    /// Where the plans for requests without options are kept.
    fn plain_plans(&self) -> &PlainPlans;
}

#[derive(Default)]
pub(crate) struct PlainPlans([OnceCell<Result<Arc<Plan>>>; 2]);

pub(crate) struct Plan {
    sampler: Sampler,
    space: Arc<Space>,
}

impl Plan {
    /// The plan for a request without options, which all such strategies of one engine share.
    pub(crate) fn plain(engine: &dyn Engine, verdict: Verdict) -> Result<Arc<Plan>> {
        engine.plain_plans().0[verdict as usize]
            .get_or_init(|| Plan::new(engine, Request::new(verdict, engine.limits()), None))
            .clone()
    }

    pub(crate) fn new(engine: &dyn Engine, request: Request, start: Option<&str>) -> Result<Arc<Plan>> {
        request.limits.check(Limit::StringLength, request.length_range.min)?;
        let domain = engine.domain(&request);
        let sampler = match start {
            None if request.length_range.min > request.length_range.max => return Err(request.none()),
            None => Sampler::new(engine.draw(&request)?, &request).map_err(|error| engine.locate(error))?,
            Some(text) if !request.fits(text) => {
                return Err(bad_start(
                    text,
                    "does not meet `length` or `alphabet`",
                    "widen or drop those options",
                ));
            }
            Some(text) => match Verdict::of(domain.accepts(text)) {
                verdict if verdict == request.verdict => Sampler::new(Box::new(Fixed(text.to_owned())), &request)?,
                other => {
                    return Err(bad_start(
                        text,
                        &format!("is {}", other.word()),
                        &format!("start from `{}()` instead", other.word()),
                    ));
                }
            },
        };
        Ok(Arc::new(Plan {
            sampler,
            space: space(engine, domain, request),
        }))
    }

    pub(crate) fn verdict(&self) -> Verdict {
        self.space.request.verdict
    }

    #[inline]
    pub(crate) fn draw(&self, rng: &mut Rng, size: Option<usize>, draft: &mut Draft) -> String {
        // Most strings fit, so this is quicker than a copy from a buffer that is kept.
        draft.text = String::with_capacity(56);
        self.sampler.draw(rng, size, draft);
        std::mem::take(&mut draft.text)
    }

    /// One string from its own seed, for callers that keep no state between draws.
    #[cfg(any(feature = "proptest", feature = "quickcheck"))]
    pub(crate) fn draw_once(&self, seed: u64, size: Option<usize>) -> String {
        thread_local!(static BUFFERS: std::cell::RefCell<Draft> = Default::default());
        BUFFERS.with_borrow_mut(|draft| self.draw(&mut Rng::new(seed), size, draft))
    }

    #[cfg(any(feature = "proptest", feature = "quickcheck"))]
    pub(crate) fn shrinker(&self, text: &str) -> Shrinker {
        Shrinker::new(self.space.clone(), text)
    }
}

/// A shrinker for any text, which keeps its verdict.
pub(crate) fn shrinker(engine: &dyn Engine, text: &str) -> Shrinker {
    let mut request = Request::new(Verdict::Accepted, engine.limits());
    request.length_range.max = usize::MAX;
    request.verdict = Verdict::of(engine.domain(&request).accepts(text));
    Shrinker::new(space(engine, engine.domain(&request), request), text)
}

/// Shrinks any text, keeping its verdict, and says so if the search runs out.
pub(crate) fn shrink(engine: &dyn Engine, text: &str, fails: impl FnMut(&str) -> bool) -> String {
    let mut shrinker = shrinker(engine, text);
    let simplest = shrinker.run(fails);
    shrinker.print_shortfall();
    simplest
}

/// Shrinking proposes any character, so for bytes it needs an alphabet.
fn space(engine: &dyn Engine, domain: Arc<dyn ShrinkDomain>, mut request: Request) -> Arc<Space> {
    request.alphabet = request
        .alphabet
        .or((engine.units() == Units::Bytes).then(|| Units::Bytes.all()));
    Arc::new(Space { domain, request })
}

fn bad_start(text: &str, problem: &str, remedy: &str) -> Error {
    Error::new(
        ErrorKind::Unsupported,
        format!("the text {text:?} given to `starting_at` {problem}"),
    )
    .help(remedy)
}

struct Fixed(String);

impl Generator for Fixed {
    fn attempt(&self, _: &mut Rng, _: LengthRange, draft: &mut Draft) -> bool {
        draft.text.clone_from(&self.0);
        true
    }
}
