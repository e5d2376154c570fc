//! Draws characters from a set: mostly ASCII, often the end of a range, and in time every member.

use super::rng::{Rng, scale};
use crate::automaton::CharSet;

/// Characters that code tends to mistake for others, or to mishandle.
pub(crate) const LOOK_ALIKES: [char; 24] = [
    '\0',
    '\n',
    '\r',
    '\t',
    ' ',
    '\x0b',
    '\x0c',
    '\x1f',
    '\x7f',
    '\u{85}',
    '\u{a0}',
    '\u{2003}',
    '\u{2028}',
    '\u{feff}',
    '\u{fffd}',
    '\u{301}',
    'é',
    'ß',
    '\u{212a}',
    '²',
    '\u{663}',
    '\u{ff11}',
    '\u{2212}',
    '\u{1f600}',
];

/// How the characters of one string are picked.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Flavour {
    /// The share outside ASCII where there is the choice, in 256ths.
    exotic: u8,
    /// The stretch of each pool's table that is used: all of it, a part, or one entry, which gives runs.
    from: u8,
    mask: u8,
}

impl Flavour {
    #[inline(always)]
    pub(crate) fn new(bits: u64) -> Flavour {
        const EXOTIC: [u8; 8] = [0, 0, 0, 0, 0, 0, 24, 128];
        const MASKS: [u8; 16] = [255, 255, 255, 255, 255, 255, 255, 255, 255, 255, 255, 255, 63, 31, 15, 0];
        let mask = MASKS[bits as usize >> 3 & 15];
        Flavour { exotic: EXOTIC[bits as usize & 7], from: (bits >> 8) as u8 & !mask, mask }
    }
}

/// Fills the table of a pool without ASCII members.
const NOT_ASCII: u8 = 0x80;

#[derive(Clone, Debug)]
pub(crate) struct Pool {
    /// The ASCII members in order, each at least once and about as often as its weight.
    ascii: [u8; 256],
    /// The other ranges, in one list for each length in UTF-8, and one for the look-alikes. None is empty.
    wide: Vec<Vec<(char, char)>>,
    has_wide: bool,
    /// The characters just outside the ranges, in and beyond ASCII.
    neighbours: [Vec<char>; 2],
}

impl Pool {
    /// The union of `classes`, which must not be empty. A small class gets more than its share by size.
    pub(crate) fn new(classes: &[&CharSet]) -> Pool {
        let set = CharSet::union_of(classes.iter().copied());
        let mut ascii = Vec::new();
        for class in classes {
            let members: Vec<char> = class.chars().take_while(char::is_ascii).collect();
            for &c in &members {
                let weight =
                    usize::from(!c.is_ascii_control()) + 2 * usize::from(members.len() <= 2 && classes.len() > 1);
                ascii.resize(ascii.len() + weight, c as u8);
            }
        }
        let ends: Vec<char> = set.ends().take_while(char::is_ascii).collect();
        let extra = (ascii.len() / 3 / ends.len().max(1)).max(1);
        ascii.extend(ends.iter().flat_map(|&c| std::iter::repeat_n(c as u8, extra)));

        let mut table: Vec<u8> = set.chars().take_while(char::is_ascii).map(|c| c as u8).collect();
        let room = 256 - table.len();
        table.extend((0..room).map(|slot| ascii.get(slot * ascii.len() / room).copied().unwrap_or(NOT_ASCII)));
        table.sort_unstable();

        let widths = [('\u{80}', '\u{7ff}'), ('\u{800}', '\u{ffff}'), ('\u{10000}', char::MAX)];
        let mut wide: Vec<Vec<_>> = Vec::new();
        if set.first_from('\u{80}').is_some() {
            wide.extend(widths.map(|(lo, hi)| set.intersection(&CharSet::range(lo, hi)).ranges().to_vec()));
            wide.push(LOOK_ALIKES.iter().filter(|&&c| !c.is_ascii() && set.contains(c)).map(|&c| (c, c)).collect());
            wide.retain(|ranges| !ranges.is_empty());
        }
        let (near, far) = set.neighbours().partition(char::is_ascii);
        Pool {
            ascii: std::array::from_fn(|slot| table[slot]),
            has_wide: !wide.is_empty(),
            wide,
            neighbours: [near, far],
        }
    }

    /// Appends the member that the high bits of `bits` pick.
    #[inline(always)]
    pub(crate) fn push(&self, bits: u64, flavour: Flavour, out: &mut String) {
        let byte = self.ascii[(flavour.from | (bits >> 56) as u8 & flavour.mask) as usize];
        if byte >= NOT_ASCII || (((bits >> 32) as u8) < flavour.exotic) & self.has_wide {
            self.push_wide(bits, out);
        } else {
            out.push(byte as char);
        }
    }

    #[cold]
    #[inline(never)]
    fn push_wide(&self, bits: u64, out: &mut String) {
        out.push(self.pick_wide(Rng::new(bits).next()));
    }

    #[inline(always)]
    pub(crate) fn is_single(&self) -> bool {
        self.ascii[0] == self.ascii[255] && !self.has_wide
    }

    pub(crate) fn pick(&self, rng: &mut Rng) -> char {
        let byte = self.ascii[rng.below(256)];
        if byte >= NOT_ASCII || (self.has_wide && rng.percent(10)) { self.pick_wide(rng.next()) } else { byte as char }
    }

    #[inline(always)]
    fn pick_wide(&self, bits: u64) -> char {
        let ranges = &self.wide[scale((bits as u32) << 24, self.wide.len())];
        let (lo, hi) = ranges[scale(bits as u32, ranges.len())];
        // The choice runs a little past both ends of the range, and what falls outside goes to the ends.
        let (size, margin) = (hi as u32 - lo as u32, (hi as u32 - lo as u32) / 6);
        let offset = scale((bits >> 32) as u32, (size + 2 * margin + 1) as usize) as u32;
        char::from_u32(lo as u32 + offset.saturating_sub(margin).min(size)).unwrap_or(lo)
    }

    /// A character just outside one of the ranges.
    pub(crate) fn neighbour(&self, rng: &mut Rng) -> Option<char> {
        let [near, far] = &self.neighbours;
        let list = if near.is_empty() || (!far.is_empty() && rng.percent(30)) { far } else { near };
        (!list.is_empty()).then(|| *rng.pick(list))
    }
}
