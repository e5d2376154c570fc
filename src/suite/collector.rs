//! The texts of a suite while it is built, each with its targets.
//!
//! No text occurs twice, no text lists a target twice, and the total size stays within the limit.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Criterion, LeftOut, Target};
use crate::error::Result;
use crate::limits::{Limit, Limits};

/// Gathers the texts of a suite. It gives no verdicts: those come from the exact recogniser afterwards.
pub(crate) struct Collector {
    /// Each text with the targets that it covers, in the order in which the texts were first added.
    pub(crate) entries: Vec<(String, Vec<Target>)>,
    /// The targets for which no text was found. Until a criterion is done, this may hold repeats and covered targets.
    pub(crate) uncovered: Vec<Target>,
    /// The targets that were not tried, to keep within a budget.
    pub(crate) left_out: LeftOut,
    /// Whether the bound on its work has ended a search for slips.
    pub(crate) is_cut_short: bool,
    pub(crate) limits: Limits,
    /// The position of each text in `entries`.
    positions: FxHashMap<String, usize>,
    covered: FxHashSet<Target>,
    /// The characters of all texts, and one more for each text.
    size: usize,
}

impl Collector {
    pub(crate) fn new(limits: Limits) -> Collector {
        Collector {
            entries: Vec::new(),
            uncovered: Vec::new(),
            left_out: LeftOut::default(),
            is_cut_short: false,
            limits,
            positions: FxHashMap::default(),
            covered: FxHashSet::default(),
            size: 0,
        }
    }

    /// The whole suite of a criterion.
    pub(crate) fn of(criterion: &dyn Criterion, limits: Limits) -> Result<Collector> {
        let mut found = Collector::new(limits);
        criterion.cover(&mut found)?;
        // What one text failed to cover, a later one may have covered.
        let failed = std::mem::take(&mut found.uncovered);
        found.list_if_uncovered(failed);
        Ok(found)
    }

    /// Drops some texts. What they alone covered is then uncovered.
    pub(crate) fn without(self, mut is_dropped: impl FnMut(&str) -> bool) -> Result<Collector> {
        let (dropped, kept): (Vec<_>, Vec<_>) = self.entries.into_iter().partition(|(text, _)| is_dropped(text));
        if dropped.is_empty() {
            return Ok(Collector { entries: kept, ..self });
        }
        let mut rest = Collector::new(self.limits);
        rest.uncovered = self.uncovered;
        rest.left_out = self.left_out;
        rest.is_cut_short = self.is_cut_short;
        for (text, targets) in kept {
            rest.add(text, targets)?;
        }
        rest.list_if_uncovered(dropped.into_iter().flat_map(|(_, targets)| targets));
        Ok(rest)
    }

    /// Lists, once each, those of `targets` that no text covers.
    fn list_if_uncovered(&mut self, targets: impl IntoIterator<Item = Target>) {
        let mut listed = FxHashSet::default();
        for target in targets {
            if !self.covered.contains(&target) && listed.insert(target.clone()) {
                self.uncovered.push(target);
            }
        }
    }

    #[cfg(test)]
    pub(crate) fn into_texts(self) -> Vec<String> {
        self.entries.into_iter().map(|(text, _)| text).collect()
    }

    /// What the case with this text covers, if there is one.
    pub(crate) fn targets_of(&self, text: &str) -> &[Target] {
        match self.positions.get(text) {
            Some(&position) => &self.entries[position].1,
            None => &[],
        }
    }

    pub(crate) fn is_covered(&self, target: &Target) -> bool {
        self.covered.contains(target)
    }

    /// Makes room at once, since a large table grows slowly.
    pub(super) fn reserve(&mut self, texts: usize, targets: usize) {
        self.entries.reserve(texts);
        self.positions.reserve(texts);
        self.covered.reserve(targets);
    }

    /// Fails if `size` more characters would pass the limit. Criteria call this with an estimate before they start,
    /// so that a suite that is far too large is refused without being built.
    pub(super) fn check_room_for(&self, size: usize) -> Result<()> {
        self.limits.check(Limit::SuiteSize, self.size.saturating_add(size))
    }

    /// The most characters that one more text may have.
    pub(super) fn room_for_text(&self) -> usize {
        let room = self.limits.suite_size.saturating_sub(self.size + 1);
        room.min(self.limits.string_length)
    }

    /// Adds a text, or gives more targets to one that is there already.
    pub(crate) fn add(&mut self, text: String, targets: impl IntoIterator<Item = Target>) -> Result<()> {
        let position = match self.positions.get(&text) {
            Some(&position) => position,
            None => {
                let position = self.entries.len();
                self.size += text.chars().count() + 1;
                self.positions.insert(text.clone(), position);
                self.entries.push((text, Vec::new()));
                position
            }
        };
        let (_, listed) = &mut self.entries[position];
        for target in targets {
            // A target that is new to the suite is new to this text too, which saves a search of its list.
            let is_new = self.covered.insert(target.clone());
            if is_new || !listed.contains(&target) {
                listed.push(target);
            }
        }
        self.limits.check(Limit::SuiteSize, self.size)
    }

    /// Adds a text that no criterion promises, unless the suite has used half of its limit. Such texts then never cause
    /// the suite of a language of long texts to be refused on their own.
    pub(super) fn add_if_roomy(&mut self, text: String, targets: impl IntoIterator<Item = Target>) -> Result<()> {
        if self.size + text.len() > self.limits.suite_size / 2 {
            return Ok(());
        }
        self.add(text, targets)
    }

    /// Adds a text only if some of its targets are not covered yet, and lists only those for it.
    pub(super) fn add_if_new(&mut self, text: String, targets: impl IntoIterator<Item = Target>) -> Result<()> {
        let new: Vec<Target> = targets
            .into_iter()
            .filter(|target| !self.covered.contains(target))
            .collect();
        if new.is_empty() {
            return Ok(());
        }
        self.add(text, new)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn targets(names: &str) -> Vec<Target> {
        names.chars().map(|name| Target::new(name.to_string())).collect()
    }

    #[test]
    fn a_text_is_kept_once_with_all_its_targets() -> Result<()> {
        let mut suite = Collector::new(Limits::new());
        suite.add("x".into(), targets("ab"))?;
        suite.add("x".into(), targets("bc"))?;
        suite.add_if_new("y".into(), targets("ac"))?;
        suite.add_if_new("z".into(), targets("ad"))?;
        assert_eq!(suite.targets_of("x"), targets("abc"));
        assert_eq!(suite.targets_of("z"), targets("d"));
        assert_eq!(suite.into_texts(), ["x", "z"]);
        Ok(())
    }

    #[test]
    fn dropping_texts_uncovers_what_they_alone_covered() -> Result<()> {
        let mut suite = Collector::new(Limits::new());
        suite.add("x".into(), targets("ab"))?;
        suite.add("y".into(), targets("bc"))?;
        suite.add("z".into(), targets("c"))?;
        let rest = suite.without(|text| text != "x")?;
        assert_eq!(rest.uncovered, targets("c"));
        assert_eq!(rest.into_texts(), ["x"]);
        Ok(())
    }

    #[test]
    fn the_size_counts_characters_and_one_more_for_each_text() {
        let mut suite = Collector::new(Limits::new().suite_size(3));
        assert!(suite.add("éé".into(), targets("a")).is_ok());
        assert!(suite.add("éé".into(), targets("b")).is_ok());
        assert!(suite.add(String::new(), targets("c")).is_err());
    }
}
