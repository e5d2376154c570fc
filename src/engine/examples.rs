//! A language's examples, the strings that are drawn from them, and the single steps of `mutate`.

use std::sync::Arc;

use once_cell::sync::OnceCell;
use rustc_hash::FxHashSet;

use super::language::Form;
use super::{Engine, LanguageEngine, Plan};
use crate::error::Result;
use crate::request::{Request, Verdict};
use crate::sample::{self, Draft, Generator, Rng, RunVarier, Stock, TreeVarier, Varier};

/// How many steps of `mutate` in a hundred are slips. A fuzzer's own mutations break texts often enough.
const SLIP_PERCENT: usize = 15;

/// How many steps from a rejected text end at its repair. The others go on from there, since a text has only one.
const REPAIR_PERCENT: usize = 25;

/// How many of them start over from a sample, since the repair of junk keeps little and is much the same each time.
const RESTART_PERCENT: usize = 15;

/// How many steps are tried for one that can be made to meet the steering, before a sample is given instead.
const STEERED_STEPS: usize = 8;

/// The examples of one engine, with what is built from them on first use.
#[derive(Default)]
pub(super) struct Examples {
    /// They are accepted and distinct, and in the order in which they were given.
    pub(super) texts: Vec<Arc<str>>,
    stock: OnceCell<Arc<Stock>>,
    /// What `mutate` steps with, if the language allows it.
    edits: OnceCell<Option<Box<dyn Varier>>>,
    slips: OnceCell<Option<Box<dyn Varier>>>,
}

impl LanguageEngine {
    /// The same language with more examples, which must be accepted. One that is disputed is never generated, and so is
    /// left out.
    pub(crate) fn with_examples(&self, more: Vec<String>) -> LanguageEngine {
        let mut texts = self.examples.texts.clone();
        texts.extend(more.into_iter().filter(|text| !self.is_disputed(text)).map(Arc::from));
        let mut seen = FxHashSet::default();
        texts.retain(|text| seen.insert(text.clone()));
        self.copy_with(Examples {
            texts,
            ..Examples::default()
        })
    }

    /// Mixes variations of the examples into the strings that a request gets without them.
    pub(super) fn add_variations(&self, fresh: Box<dyn Generator>, request: &Request) -> Result<Box<dyn Generator>> {
        if self.examples.texts.is_empty() || request.uniform {
            return Ok(fresh);
        }
        Ok(sample::with_variations(fresh, self.varier(request)?, request))
    }

    fn varier(&self, request: &Request) -> Result<Box<dyn Varier>> {
        let Examples { texts, stock, .. } = &self.examples;
        Ok(match &self.form {
            Form::Regular(regular) => Box::new(RunVarier::new(regular.machine(), texts, request)),
            Form::Grammar(forms) => {
                let stock = stock.get_or_init(|| Arc::new(Stock::new(&forms.grammar, texts)));
                Box::new(TreeVarier::new(forms.sentences(request), stock.clone(), request)?)
            }
        })
    }

    /// One random step from any text. Every step, of text or of bytes, ends here.
    pub(crate) fn mutate(&self, text: &str, rng: &mut Rng) -> String {
        let verdict = Verdict::of(!rng.percent(SLIP_PERCENT));
        let Some(steering) = &self.steering else {
            return self.step(text, verdict, rng);
        };
        let steered = (0..STEERED_STEPS).find_map(|_| steering.conform(&self.step(text, verdict, rng), rng));
        let drawn = steered.or_else(|| self.any_string(verdict, rng));
        drawn.unwrap_or_else(|| text.to_owned())
    }

    /// A text near `text`, with the verdict if there is one to be had.
    fn step(&self, text: &str, verdict: Verdict, rng: &mut Rng) -> String {
        if let Some(varied) = self.vary(text, verdict, rng) {
            return varied;
        }
        let repair = match self.accepts_cheaply(text) {
            Some(false) if !rng.percent(RESTART_PERCENT) => {
                self.repair(text).filter(|repair| !self.is_disputed(repair))
            }
            _ => None,
        };
        match repair {
            Some(repair) if rng.percent(REPAIR_PERCENT) => repair,
            Some(repair) => self.vary(&repair, verdict, rng).unwrap_or(repair),
            None => self.any_string(verdict, rng).unwrap_or_else(|| text.to_owned()),
        }
    }

    fn vary(&self, text: &str, verdict: Verdict, rng: &mut Rng) -> Option<String> {
        let cell = match verdict {
            Verdict::Accepted => &self.examples.edits,
            Verdict::Rejected => &self.examples.slips,
        };
        let varier = cell.get_or_init(|| self.varier(&Request::new(verdict, self.limits)).ok());
        let mut draft = Draft::default();
        varier.as_ref()?.vary_text(rng, text, &mut draft).then_some(draft.text)
    }

    /// The verdict, unless a grammar is too ambiguous on the text for that to be quick.
    fn accepts_cheaply(&self, text: &str) -> Option<bool> {
        match self.grammar() {
            Some(grammar) => grammar.accepts_cheaply(text),
            None => Some(self.accepts(text)),
        }
    }

    /// A sample with the verdict, or with the other if the language has none.
    fn any_string(&self, verdict: Verdict, rng: &mut Rng) -> Option<String> {
        let mut verdicts = [verdict, Verdict::Accepted, Verdict::Rejected].into_iter();
        let plan = verdicts.find_map(|verdict| Plan::plain(self, verdict).ok())?;
        Some(plan.draw(rng, None, &mut Draft::default()))
    }
}
