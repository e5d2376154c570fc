//! The choice of a stretch of a recorded walk to say twice or to leave out.
//!
//! Both are one kind of splice: the text is kept up to one site, and taken up again from another. If that lies earlier
//! the stretch between them is repeated, and if later it is left out. The choice is made from the sites alone, so that
//! no text is copied for a splice that is then dropped.

use std::hint::select_unpredictable as select;

use super::trail::Site;
use crate::sample::Rng;

/// In how many of eight splices the stretch is repeated.
const REPEATS_IN_EIGHT: usize = 5;
/// How many sites a stretch spans, if it is left out and if it is repeated. A turn of a loop is often an item and a
/// separator, so repeats span more. The table is indexed, since a jump would often be mispredicted.
static SPANS: [[u8; 8]; 2] = [[1, 1, 1, 1, 1, 2, 2, 3], [1, 2, 2, 2, 3, 3, 4, 5]];
/// A stretch of more bytes than this makes a poor near miss, and only one in eight of them is used.
const LONG_STRETCH: u32 = 6;

#[derive(Clone, Copy)]
pub(super) struct Splice {
    /// The text is kept up to this site.
    pub(super) cut: Site,
    /// It is taken up again from this one.
    pub(super) resume: Site,
}

impl Splice {
    /// A splice of a stretch that has site number `anchor` at one end, or `None` if it is not worth trying. `bits` are
    /// random, and the last site is the end of the text.
    #[inline(always)]
    fn at(sites: &[Site], anchor: usize, bits: usize) -> Option<Splice> {
        let repeats = (bits & 7) < REPEATS_IN_EIGHT;
        let prefers_backwards = (bits >> 3) & 3 == 0;
        let span = SPANS[repeats as usize][(bits >> 5) & 7] as usize;
        let allows_long = (bits >> 8) & 7 == 0;

        let last = sites.len() - 1;
        let backwards = (anchor == last) | ((anchor > 0) & prefers_backwards);
        let start = select(backwards, anchor.saturating_sub(span), anchor);
        let end = select(backwards, anchor, last.min(anchor + span));
        let cut = sites[select(repeats, end, start)];
        let resume = sites[select(repeats, start, end)];

        // A loop of the automaton may be repeated or left out without harm.
        let is_loop = cut.state.0 == resume.state.0;
        let is_too_long = cut.offset.abs_diff(resume.offset) > LONG_STRETCH && !allows_long;
        let leaves_nothing = cut.offset == 0 && resume.offset == sites[last].offset;
        if is_loop || is_too_long || leaves_nothing {
            None
        } else {
            Some(Splice { cut, resume })
        }
    }

    /// Edits `text`, with the help of a buffer.
    #[inline(always)]
    pub(super) fn apply(self, text: &mut String, buffer: &mut String) {
        buffer.clear();
        buffer.push_str(&text[self.resume.offset as usize..]);
        text.truncate(self.cut.offset as usize);
        text.push_str(buffer);
    }
}

/// One try at a splice.
pub(super) struct Proposal {
    /// The index of the site at one end of the stretch.
    pub(super) anchor: usize,
    pub(super) splice: Option<Splice>,
}

/// Tries a stretch at site number `aim`, or anywhere if there is none.
#[inline(always)]
pub(super) fn propose(rng: &mut Rng, sites: &[Site], aim: Option<usize>) -> Proposal {
    let bits = rng.next() as usize;
    let anywhere = rng.below(sites.len());
    let anchor = select(aim.is_some(), aim.unwrap_or(0), anywhere);
    Proposal {
        anchor,
        splice: Splice::at(sites, anchor, bits),
    }
}
