//! The texts of a suite while it is built, each with its targets.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Criterion, Target};
use crate::error::Result;
use crate::limits::{Limit, Limits};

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
        found
            .uncovered
            .retain(|target| !found.covered.contains(target) && listed.insert(target.clone()));
        Ok(found)
    }

    /// Drops some texts. What they alone covered is then uncovered.
    pub(crate) fn without(self, mut is_dropped: impl FnMut(&str) -> bool) -> Result<Collector> {
        let (dropped, kept): (Vec<_>, Vec<_>) = self.entries.into_iter().partition(|(text, _)| is_dropped(text));
        if dropped.is_empty() {
            return Ok(Collector { entries: kept, ..self });
        }
        let mut rest = Collector {
            uncovered: self.uncovered,
            ..Collector::new(self.limits)
        };
        kept.into_iter()
            .try_for_each(|(text, targets)| rest.add(text, targets))?;
        let mut listed = FxHashSet::default();
        let lost = dropped.into_iter().flat_map(|(_, targets)| targets);
        rest.uncovered
            .extend(lost.filter(|target| !rest.covered.contains(target) && listed.insert(target.clone())));
        Ok(rest)
    }

    pub(crate) fn into_texts(self) -> Vec<String> {
        self.entries.into_iter().map(|(text, _)| text).collect()
    }

    /// What the case with this text covers, if there is one.
    pub(crate) fn targets_of(&self, text: &str) -> &[Target] {
        self.index.get(text).map_or(&[], |&index| &self.entries[index].1)
    }

    pub(super) fn is_covered(&self, target: &Target) -> bool {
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

    /// Makes room at once, since a large table grows slowly.
    pub(super) fn reserve(&mut self, texts: usize, targets: usize) {
        self.entries.reserve(texts);
        self.index.reserve(texts);
        self.covered.reserve(targets);
    }

    /// Refuses a suite that is known to get at least this large.
    pub(super) fn expect(&self, size: usize) -> Result<()> {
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
    pub(super) fn add_if_new(&mut self, text: String, targets: impl IntoIterator<Item = Target>) -> Result<()> {
        let new: Vec<Target> = targets
            .into_iter()
            .filter(|target| !self.covered.contains(target))
            .collect();
        if new.is_empty() { Ok(()) } else { self.add(text, new) }
    }
}
