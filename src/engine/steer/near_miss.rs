//! Steering for rejected texts. One meets it if it is as close to a steered sentence as to any other.

use super::Steering;
use super::mend::{Mender, Taste};
use super::slip_site::SlipSite;
use crate::sample::Draft;
use crate::util::{Edit, replaced};

/// Edit distances take quadratic time, so a repair that changes a longer stretch is taken to lose all of it.
const LONGEST_COMPARED: usize = 300;

/// How many of the characters that could stand at an error are tried in the place of the wrong one.
const MOST_REPLACEMENTS: usize = 4;

/// How far a repair is from a rejected text.
#[derive(Clone, Copy)]
struct Distance {
    edits: usize,
    /// The characters of the text from the first that changes to the last.
    stretch: usize,
    /// The characters of the text that are deleted or replaced.
    lost: usize,
    adds: bool,
}

impl Distance {
    fn between(text: &str, repair: &str) -> Distance {
        let text = Vec::from_iter(text.chars());
        let Edit { removed, inserted } = Edit::between(&text, &Vec::from_iter(repair.chars()));
        let removed = text[removed].to_vec();
        let longer = removed.len().max(inserted.len());
        let edits = if longer > LONGEST_COMPARED {
            longer
        } else {
            strsim::generic_levenshtein(&removed, &inserted)
        };
        Distance {
            edits,
            stretch: removed.len(),
            adds: !inserted.is_empty(),
            lost: edits - inserted.len().saturating_sub(removed.len()),
        }
    }

    /// A steered rule or token may need a longer text than any other. So where `other` fills a gap, or puts one token in
    /// the place of another, what is added does not count.
    fn is_as_close_as(self, other: Distance, has_tokens: bool) -> bool {
        let may_add = other.stretch == 0 || (has_tokens && other.adds);
        let changes_no_more = self.stretch <= other.stretch && self.lost <= other.lost;
        self.edits == 1 || (changes_no_more && (may_add || self.edits <= other.edits))
    }
}

/// An accepted text that meets the steering, for a rejected one.
pub(super) struct Repair {
    pub(super) text: String,
    /// Whether it is as close as the repair that ignores the steering.
    pub(super) is_close: bool,
}

impl Steering {
    pub(super) fn repair_of(&self, text: &str) -> Option<Repair> {
        let plain = self.plain.repair(text)?;
        if self.is_met_by(&plain) {
            return Some(Repair {
                text: plain,
                is_close: true,
            });
        }
        let least = Distance::between(text, &plain);
        let guided = self.guide_grammar().repair(text).filter(|guided| *guided != plain);
        let sources = self.sources();
        let mut draft = Draft::default();
        let mut far = None;
        for candidate in self.repair_by_replacing(text).into_iter().chain(guided).chain([plain]) {
            let mut mender = Mender::new(self, &sources, Taste::Nearest, &mut draft);
            let mended = self.mend_sentence(&mut mender, candidate, &mut SlipSite::default());
            let Some(mended) = mended.filter(|mended| self.plain.accepts(mended) && self.is_met_by(mended)) else {
                continue;
            };
            let is_close =
                Distance::between(text, &mended).is_as_close_as(least, self.plain.terminals.lexer().is_some());
            let repair = Repair { text: mended, is_close };
            if is_close {
                return Some(repair);
            }
            far = far.or(Some(repair));
        }
        far
    }

    /// Under a `rewrite`, the text with another character at its error, if that is accepted. It has the
    /// length of the text, so a length prefix that is right for it is right for the near miss too.
    fn repair_by_replacing(&self, text: &str) -> Option<String> {
        if !self.directives.has_rewrites() {
            return None;
        }
        let rejection = self.plain.check(text).err()?;
        let (head, tail) = text.split_at(rejection.offset);
        let wrong = tail.chars().next()?;
        let firsts = rejection.expected.chars.ranges().iter().map(|&(first, _)| first);
        let candidates = rejection.expected.chars.simplest().into_iter().chain(firsts);
        let with = |right: char| format!("{head}{right}{}", &tail[wrong.len_utf8()..]);
        candidates
            .take(MOST_REPLACEMENTS)
            .map(with)
            .find(|repair| self.plain.accepts(repair))
    }

    /// Mends the repair of a rejected text, and makes the same slip in the result.
    pub(super) fn mend_near_miss(&self, mender: &mut Mender, text: &str) -> Option<String> {
        let repair = self.repair_by_replacing(text).or_else(|| self.plain.repair(text))?;
        let slip = Edit::between(&Vec::from_iter(repair.chars()), &Vec::from_iter(text.chars()));
        let mut site = SlipSite(Some(slip.removed));
        let mended = self.mend_sentence(mender, repair, &mut site)?;
        let slipped = replaced(&Vec::from_iter(mended.chars()), site.0?, &slip.inserted);
        Some(String::from_iter(slipped))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_repair_is_close_if_it_only_fills_the_same_place_with_more() {
        let is_close = |text: &str, plain: &str, steered: &str| {
            Distance::between(text, steered).is_as_close_as(Distance::between(text, plain), false)
        };
        assert!(is_close("alpha = ;", "alpha = a;", "alpha = alpha;"));
        assert!(is_close("[\"]", "[\"\"]", "[]"));
        assert!(!is_close("x0", "x", "xend"));
        assert!(!is_close("a = ;", "a = a;", "alpha = alpha;"));
        assert!(!is_close("[\"abc\",]", "[\"abc\"]", "[]"));
    }
}
