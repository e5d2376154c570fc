//! Deterministic suites: each criterion names its targets, and finds texts that cover them.

pub(crate) mod dfa;
mod flow;
pub(crate) mod grammar;
mod postman;

use std::fmt;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::error::{Error, ErrorKind, Result};
use crate::limits::{Limit, Limits};

/// What a suite must cover. `docs/suites.md` says more of each.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Coverage {
    /// The compact union to run by default: transitions, errors, the edges of character ranges, and for a grammar
    /// its rules, predictions and pairs.
    #[default]
    Standard,
    /// Every run of `degree + 1` transitions of the minimal DFA, in the fewest characters and then the fewest cases.
    /// For a grammar that is not regular, the same for the DFA of each rule.
    Transitions {
        /// 0 is every transition, 1 every two in a row, and so on.
        degree: usize,
    },
    /// Every state with every class that it refuses and with an early end, each carried on as a lenient parser might.
    Errors,
    /// The Wp-method: tells the language from every other DFA over the same classes that is not much larger.
    Conformance {
        /// How many more states the other DFA may have.
        extra_states: usize,
    },
    /// Like `Transitions`, on a grammar's syntax diagram as written.
    Diagram {
        /// 0 is every arc, 1 every two in a row, and so on.
        degree: usize,
    },
    /// Every edge and error edge of the configuration graph of an LL(1) grammar.
    Configurations,
    /// Every alternative, option and repetition of a grammar.
    Rules {
        /// 1 is each once, 2 each at every place of use, and `k` each under every chain of `k` rules.
        depth: usize,
    },
    /// Every rule of a grammar with every token that can start it, and with every token that cannot.
    Predictions,
    /// Every two tokens of a grammar that can stand side by side, and every two that cannot.
    Pairs,
}

impl Coverage {
    pub(crate) fn does_not_apply(self, reason: &str, instead: &str) -> Error {
        Error::new(ErrorKind::Unsupported, format!("`Coverage::{self:?}` does not apply: {reason}"))
            .help(format!("use `Coverage::{instead}` or `Coverage::Standard`"))
    }
}

/// One thing for a suite to cover, such as a transition or an alternative. `Display` describes it.
#[derive(Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Target(Arc<str>);

impl Target {
    pub(crate) fn new(description: String) -> Target {
        Target(description.into())
    }
}

impl fmt::Display for Target {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl fmt::Debug for Target {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

/// Gathers the texts of a suite, without duplicates and within the size limit. It gives no verdicts: those come
/// from the exact recogniser afterwards.
pub(crate) struct Collector {
    pub(crate) entries: Vec<(String, Vec<Target>)>,
    pub(crate) uncovered: Vec<Target>,
    pub(crate) limits: Limits,
    index: FxHashMap<String, usize>,
    covered: FxHashSet<Target>,
    size: usize,
}

impl Collector {
    pub(crate) fn of(criterion: &dyn Criterion, limits: Limits) -> Result<Collector> {
        let mut found = Collector::new(limits);
        criterion.cover(&mut found)?;
        // What one text failed to cover, a later one may have covered.
        let mut listed = FxHashSet::default();
        found.uncovered.retain(|target| !found.covered.contains(target) && listed.insert(target.clone()));
        Ok(found)
    }

    /// Drops some texts. What they alone covered is then uncovered.
    pub(crate) fn without(self, mut is_dropped: impl FnMut(&str) -> bool) -> Result<Collector> {
        let (dropped, kept): (Vec<_>, Vec<_>) = self.entries.into_iter().partition(|(text, _)| is_dropped(text));
        if dropped.is_empty() {
            return Ok(Collector { entries: kept, ..self });
        }
        let mut rest = Collector { uncovered: self.uncovered, ..Collector::new(self.limits) };
        kept.into_iter().try_for_each(|(text, targets)| rest.add(text, targets))?;
        let mut listed = FxHashSet::default();
        let lost = dropped.into_iter().flat_map(|(_, targets)| targets);
        rest.uncovered.extend(lost.filter(|target| !rest.covered.contains(target) && listed.insert(target.clone())));
        Ok(rest)
    }

    /// What the case with this text covers, if there is one.
    pub(crate) fn targets_of(&self, text: &str) -> &[Target] {
        self.index.get(text).map_or(&[], |&index| &self.entries[index].1)
    }

    fn is_covered(&self, target: &Target) -> bool {
        self.covered.contains(target)
    }

    pub(crate) fn new(limits: Limits) -> Collector {
        Collector {
            entries: Vec::new(),
            uncovered: Vec::new(),
            limits,
            index: FxHashMap::default(),
            covered: FxHashSet::default(),
            size: 0,
        }
    }

    /// Refuses a suite that is known to get at least this large.
    fn expect(&self, size: usize) -> Result<()> {
        self.limits.check(Limit::SuiteSize, self.size.saturating_add(size))
    }

    pub(crate) fn add(&mut self, text: String, targets: impl IntoIterator<Item = Target>) -> Result<()> {
        let index = match self.index.get(&text) {
            Some(&index) => index,
            None => {
                self.size += text.chars().count() + 1;
                self.index.insert(text.clone(), self.entries.len());
                self.entries.push((text, Vec::new()));
                self.entries.len() - 1
            }
        };
        let listed = &mut self.entries[index].1;
        for target in targets {
            if self.covered.insert(target.clone()) || !listed.contains(&target) {
                listed.push(target);
            }
        }
        self.expect(0)
    }

    /// Adds a text only if some of its targets are not covered yet, and lists those.
    fn add_if_new(&mut self, text: String, targets: impl IntoIterator<Item = Target>) -> Result<()> {
        let new: Vec<Target> = targets.into_iter().filter(|target| !self.covered.contains(target)).collect();
        if new.is_empty() { Ok(()) } else { self.add(text, new) }
    }
}

/// A coverage criterion, applied to one language.
pub(crate) trait Criterion {
    fn cover(&self, out: &mut Collector) -> Result<()>;

    /// The targets that any text meets. They may include some that the criterion does not have.
    fn targets_of(&self, text: &str) -> Vec<Target>;
}
