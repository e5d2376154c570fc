//! `Strings` as a proptest strategy.
//!
//! proptest calls `simplify` after a failure and `complicate` after a pass, stops at the first `false`, and then
//! reports `current()` untested. So when the candidates run out, the tree must be back on the best failing text.

use std::fmt;
use std::sync::Arc;

use proptest::strategy::{NewTree, Strategy, ValueTree};
use proptest::test_runner::TestRunner;

use crate::api::sample::Sample;
use crate::api::strings::Strings;
use crate::engine::Plan;
use crate::request::Verdict;
use crate::shrink::Shrinker;

impl<T: Sample> Strategy for Strings<T> {
    type Tree = StringTree<T>;
    type Value = T;

    fn new_tree(&self, runner: &mut TestRunner) -> NewTree<Self> {
        let plan = self.plan().map_err(|error| error.to_string())?;
        // One number is all that is taken from proptest's generator, which is slow unoptimised.
        let seed = proptest::num::u64::ANY.new_tree(runner)?.current();
        let best = plan.draw_once(seed, None);
        Ok(StringTree {
            owner: self.owner.clone(),
            plan: plan.clone(),
            best,
            trial: None,
            shrinker: None,
        })
    }
}

/// The proptest value tree of [`Strings`].
pub struct StringTree<T: Sample = String> {
    owner: T::Owner,
    plan: Arc<Plan>,
    best: String,
    trial: Option<String>,
    /// Most trees never fail, and so never need one.
    shrinker: Option<Box<Shrinker>>,
}

impl<T: Sample> ValueTree for StringTree<T> {
    type Value = T;

    fn current(&self) -> T {
        T::make(
            &self.owner,
            self.trial.as_ref().unwrap_or(&self.best).clone(),
            self.plan.verdict() == Verdict::Accepted,
        )
    }

    fn simplify(&mut self) -> bool {
        let shrinker = self
            .shrinker
            .get_or_insert_with(|| Box::new(self.plan.shrinker(&self.best)));
        if let Some(trial) = self.trial.take() {
            shrinker.adopt(&trial);
            self.best = trial;
        }
        self.trial = shrinker.next_candidate_or_note();
        self.trial.is_some()
    }

    fn complicate(&mut self) -> bool {
        // Going back to the best text counts as a step, or later members of a tuple would never shrink.
        let (Some(_), Some(shrinker)) = (&self.trial, &mut self.shrinker) else {
            return false;
        };
        self.trial = shrinker.next_candidate_or_note();
        true
    }
}

impl<T: Sample> Clone for StringTree<T> {
    fn clone(&self) -> Self {
        let StringTree {
            owner,
            plan,
            best,
            trial,
            shrinker,
        } = self;
        StringTree {
            owner: owner.clone(),
            plan: plan.clone(),
            best: best.clone(),
            trial: trial.clone(),
            shrinker: shrinker.clone(),
        }
    }
}

impl<T: Sample> fmt::Debug for StringTree<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("StringTree")
            .field("best", &self.best)
            .field("trial", &self.trial)
            .finish()
    }
}
