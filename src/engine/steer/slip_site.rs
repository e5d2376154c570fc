//! The place of a slip in an accepted text, which follows that text as it is mended.

use std::ops::Range;

use crate::util::Edit;

/// A range of characters, or nothing where the text is not the repair of a near miss.
#[derive(Default)]
pub(super) struct SlipSite(pub(super) Option<Range<usize>>);

impl SlipSite {
    /// Moves along as the bytes `replaced` of `text` give way to `new`. Inside what really changes, the site keeps its
    /// distance from the start as far as there is room.
    pub(super) fn follow(&mut self, text: &str, replaced: Range<usize>, new: &str) {
        let Some(site) = &mut self.0 else { return };
        let old = Vec::from_iter(text[replaced.clone()].chars());
        let edit = Edit::between(&old, &Vec::from_iter(new.chars()));
        let start = text[..replaced.start].chars().count() + edit.removed.start;
        let old_end = start + edit.removed.len();
        let new_end = start + edit.inserted.len();
        let moved = |position: usize| {
            if position >= old_end {
                position - old_end + new_end
            } else {
                position.min(new_end)
            }
        };
        *site = moved(site.start)..moved(site.end);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_site_stays_before_moves_behind_and_is_squeezed_within_a_change() {
        for (site, expected) in [(0..1, 0..1), (6..7, 3..4), (2..3, 2..3), (4..5, 3..3)] {
            let mut site = SlipSite(Some(site));
            site.follow("é[1234]", 3..7, "9");
            assert_eq!(site.0, Some(expected));
        }
    }
}
