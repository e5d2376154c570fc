//! What stands between an engine and its strategies: the sampler and the shrinking space of one request, built once.

use std::sync::Arc;

use once_cell::sync::OnceCell;

use super::Engine;
use crate::error::{Error, ErrorKind, Result};
use crate::limits::Limit;
use crate::request::{Gate, LengthRange, Request, Verdict};
use crate::sample::{Draft, Generator, Rng, Sampler};
use crate::shrink::{Shrinker, Space};

/// Most strings fit in a buffer of this many bytes, and allocating it is quicker than a copy from one that is kept.
const USUAL_LENGTH: usize = 56;

/// The plans for requests without options, which all such strategies of one engine share.
#[derive(Default)]
pub(crate) struct PlainPlans {
    accepted: OnceCell<Result<Arc<Plan>>>,
    rejected: OnceCell<Result<Arc<Plan>>>,
}

pub(crate) struct Plan {
    sampler: Sampler,
    space: Arc<Space>,
}

impl Plan {
    /// The plan for a request without options.
    pub(crate) fn plain(engine: &dyn Engine, verdict: Verdict) -> Result<Arc<Plan>> {
        let plans = engine.plain_plans();
        let plan = match verdict {
            Verdict::Accepted => &plans.accepted,
            Verdict::Rejected => &plans.rejected,
        };
        plan.get_or_init(|| Plan::new(engine, Request::new(verdict, engine.limits()), None))
            .clone()
    }

    /// With a `start`, the plan draws only that text.
    pub(crate) fn new(engine: &dyn Engine, request: Request, start: Option<&str>) -> Result<Arc<Plan>> {
        request.limits.check(Limit::StringLength, request.length_range.min)?;
        let space = space(engine, &request);
        let sampler = match start {
            Some(text) => Sampler::new(fixed(engine, &request, &space.gate, text)?, &request)?,
            None if request.length_range.min > request.length_range.max => return Err(request.none()),
            None => {
                let generator = gated(engine.generator(&request)?, &space.gate);
                Sampler::new(generator, &request).map_err(|error| engine.locate(error))?
            }
        };
        Ok(Arc::new(Plan { sampler, space }))
    }

    pub(crate) fn verdict(&self) -> Verdict {
        self.space.verdict
    }

    /// `size` is quickcheck's bound on the length.
    #[inline]
    pub(crate) fn draw(&self, rng: &mut Rng, size: Option<usize>, draft: &mut Draft) -> String {
        draft.text = String::with_capacity(USUAL_LENGTH);
        self.sampler.draw(rng, size, draft);
        std::mem::take(&mut draft.text)
    }

    /// One string from its own seed, for callers that keep no state between draws.
    #[cfg(any(feature = "proptest", feature = "quickcheck"))]
    pub(crate) fn draw_once(&self, seed: u64, size: Option<usize>) -> String {
        thread_local!(static BUFFERS: std::cell::RefCell<Draft> = Default::default());
        BUFFERS.with_borrow_mut(|draft| {
            draft.forget_earlier_draws();
            self.draw(&mut Rng::new(seed), size, draft)
        })
    }

    #[cfg(any(feature = "proptest", feature = "quickcheck"))]
    pub(crate) fn shrinker(&self, text: &str) -> Shrinker {
        Shrinker::new(self.space.clone(), text)
    }
}

/// A shrinker for any text, which keeps its verdict.
pub(crate) fn shrinker(engine: &dyn Engine, text: &str) -> Shrinker {
    let request = Request::new(Verdict::of(engine.accepts(text)), engine.limits());
    Shrinker::new(space(engine, &request), text)
}

/// Shrinks any text, keeping its verdict, and says so if the search runs out.
pub(crate) fn shrink(engine: &dyn Engine, text: &str, fails: impl FnMut(&str) -> bool) -> String {
    let mut shrinker = shrinker(engine, text);
    let simplest = shrinker.run(fails);
    shrinker.print_shortfall();
    simplest
}

fn space(engine: &dyn Engine, request: &Request) -> Arc<Space> {
    let gate = Gate::new(request, engine.units()).with_steering(engine.steering());
    Arc::new(Space {
        domain: engine.shrink_domain(request),
        verdict: request.verdict,
        gate,
    })
}

/// A generator whose strings all pass the gate. Without options there is nothing to check, and no time is spent on it.
fn gated(generator: Box<dyn Generator>, gate: &Gate) -> Box<dyn Generator> {
    if gate.has_options() {
        Box::new(Gated {
            generator,
            gate: gate.clone(),
        })
    } else {
        generator
    }
}

struct Gated {
    generator: Box<dyn Generator>,
    gate: Gate,
}

impl Generator for Gated {
    fn attempt(&self, rng: &mut Rng, length_range: LengthRange, draft: &mut Draft) -> bool {
        draft.has_sound_tree = false;
        self.generator.attempt(rng, length_range, draft)
            && self.gate.admits_characters(&draft.text)
            && (draft.has_sound_tree || self.gate.admits_structure(&draft.text))
    }
}

/// The generator of the one text that was given to `starting_at`.
fn fixed(engine: &dyn Engine, request: &Request, gate: &Gate, text: &str) -> Result<Box<dyn Generator>> {
    let refuse = |problem: &str, remedy: &str| {
        let message = format!("the text {text:?} given to `starting_at` {problem}");
        Err(Error::new(ErrorKind::Unsupported, message).help(remedy))
    };
    if !request.length_range.holds(text) || !gate.admits_characters(text) {
        return refuse("does not meet `length` or `alphabet`", "widen or drop those options");
    }
    let verdict = Verdict::of(engine.try_accepts(text)?);
    if verdict != request.verdict {
        let kind = verdict.word();
        return refuse(&format!("is {kind}"), &format!("start from `{kind}()` instead"));
    }
    Ok(Box::new(Fixed(text.to_owned())))
}

struct Fixed(String);

impl Generator for Fixed {
    fn attempt(&self, _: &mut Rng, _: LengthRange, draft: &mut Draft) -> bool {
        draft.text.clone_from(&self.0);
        true
    }
}
