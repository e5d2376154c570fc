//! What is behind a `Language`, and which algorithm serves each request for it.

use std::sync::Arc;

use crate::api::plan::{Engine, PlainPlans};
use crate::api::regular::Regular;
use crate::automaton::Machine;
use crate::error::Result;
use crate::limits::Limits;
use crate::rejection::Rejection;
use crate::sample::{self, Draw, Request};
use crate::shrink::{Guide, PathGuide};
use crate::suite::{self, Collector, Coverage, Role};

pub(crate) struct Model {
    pub(crate) name: String,
    pub(crate) limits: Limits,
    regular: Regular,
    plans: PlainPlans,
}

impl Model {
    pub(crate) fn regular(name: String, regular: Regular, limits: Limits) -> Model {
        Model { name: shorten(name), limits, regular, plans: PlainPlans::default() }
    }

    pub(crate) fn as_regular(&self, _purpose: &str) -> Result<&Regular> {
        Ok(&self.regular)
    }

    pub(crate) fn dfa(&self, purpose: &str) -> Result<Arc<Machine>> {
        self.as_regular(purpose)?.dfa(purpose)
    }

    pub(crate) fn accepts(&self, text: &str) -> bool {
        self.regular.machine().accepts(text)
    }

    pub(crate) fn check(&self, text: &str) -> Result<(), Rejection> {
        self.regular.check(text)
    }

    pub(crate) fn simplest(&self) -> Result<Option<String>> {
        Ok(self.regular.machine().simplest())
    }

    pub(crate) fn cover(&self, coverage: Coverage, out: &mut Collector) -> Result<()> {
        suite::cover_dfa(&*self.dfa("a suite")?, Role::WholeTexts, coverage, out)
    }

    /// An accepted text close to a rejected one.
    pub(crate) fn repair(&self, text: &str) -> Option<String> {
        Some(self.regular.machine().align(&Vec::from_iter(text.chars()))?.repaired.into_iter().collect())
    }
}

/// Names are for messages, and those of combined languages would otherwise double with each operation.
fn shorten(name: String) -> String {
    match name.char_indices().nth(120) {
        Some((end, _)) => format!("{}…", &name[..end]),
        None => name,
    }
}

impl Engine for Model {
    fn limits(&self) -> Limits {
        self.limits
    }

    fn draw(&self, request: &Request) -> Result<Box<dyn Draw>> {
        sample::regular(
            self.regular.machine(),
            || self.dfa(if request.uniform { "`uniform`" } else { "this request" }),
            request,
        )
    }

    fn guide(&self, request: &Request) -> Arc<dyn Guide> {
        Arc::new(PathGuide(request.restrict(self.regular.machine())))
    }

    fn plain_plans(&self) -> &PlainPlans {
        &self.plans
    }
}
