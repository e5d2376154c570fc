//! Draws characters from a set: mostly ASCII, often the end of a range, and in time every member.

use crate::automaton::CharSet;
use crate::sample::rng::{Rng, scale, weighted};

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

/// The stretch of each pool's table that the characters of one string come from.
#[derive(Clone, Copy, Debug)]
pub(crate) struct CharBias {
    from: u32,
    width: u32,
}

impl CharBias {
    #[inline(always)]
    pub(crate) fn new(bits: u64) -> CharBias {
        // One entry gives runs, a few give strings of one kind of character, and more than `HALF` go beyond ASCII.
        static WIDTHS: [u16; 32] = weighted(&[(1, 2), (16, 2), (32, 2), (64, 1), (256, 17), (282, 4), (512, 4)]);
        let width = WIDTHS[bits as usize & 31] as u32;
        CharBias {
            from: (bits >> 8) as u32 & (HALF as u32).saturating_sub(width),
            width,
        }
    }
}

/// Stands in a pool's table for any member beyond ASCII.
const NOT_ASCII: u8 = 0x80;
const HALF: usize = 256;

#[derive(Clone, Debug)]
pub(crate) struct Pool {
    /// First the ASCII members in order, each at least once and about as often as its weight. The second half stands for
    /// the other members, or repeats the first if there are none.
    table: [u8; 2 * HALF],
    /// The other ranges, in one list for each length in UTF-8, and one for the look-alikes. None is empty.
    wide: Vec<Vec<(char, char)>>,
    /// The characters just outside the ranges. Those in ASCII are repeated, so that they make up most.
    neighbours: Box<[char]>,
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

        // Each member has one slot, and the rest are shared out by weight.
        let (mut slots, mut table, mut filled) = ([0; NOT_ASCII as usize], [NOT_ASCII; 2 * HALF], 0);
        let members: Vec<char> = set.chars().take_while(char::is_ascii).collect();
        let (room, mut slot) = (HALF - members.len(), 0);
        while slot < room && !members.is_empty() {
            slots[ascii[slot * ascii.len() / room] as usize] += 1;
            slot += 1;
        }
        for c in members {
            table[filled..=filled + slots[c as usize]].fill(c as u8);
            filled += 1 + slots[c as usize];
        }

        let widths = [('\u{80}', '\u{7ff}'), ('\u{800}', '\u{ffff}'), ('\u{10000}', char::MAX)];
        let mut wide: Vec<Vec<_>> = Vec::new();
        if set.first_from('\u{80}').is_some() {
            wide.extend(widths.map(|(lo, hi)| set.intersection(&CharSet::range(lo, hi)).ranges().to_vec()));
            wide.push(
                LOOK_ALIKES
                    .iter()
                    .filter(|&&c| !c.is_ascii() && set.contains(c))
                    .map(|&c| (c, c))
                    .collect(),
            );
            wide.retain(|ranges| !ranges.is_empty());
        }
        let (near, far): (Vec<char>, Vec<char>) = set.neighbours().partition(char::is_ascii);
        let repeats = (2 * far.len()).div_ceil(near.len().max(1)).max(1);
        if wide.is_empty() {
            table.copy_within(..HALF, HALF);
        }
        Pool {
            table,
            wide,
            neighbours: [near.repeat(repeats), far].concat().into(),
        }
    }

    /// Appends the member that the high bits of `bits` pick.
    #[inline(always)]
    pub(crate) fn push(&self, bits: u64, char_bias: CharBias, out: &mut String) {
        let byte = self.table[(char_bias.from + (((bits >> 48) as u32 * char_bias.width) >> 16)) as usize % (2 * HALF)];
        if byte >= NOT_ASCII {
            self.push_wide(bits, out)
        } else {
            out.push(byte as char)
        }
    }

    #[cold]
    #[inline(never)]
    fn push_wide(&self, bits: u64, out: &mut String) {
        out.push(self.pick_wide(Rng::new(bits).next()));
    }

    #[inline(always)]
    pub(crate) fn is_single(&self) -> bool {
        (self.table[0] == self.table[HALF - 1]) & (self.table[HALF] != NOT_ASCII)
    }

    #[inline(always)]
    pub(crate) fn pick(&self, rng: &mut Rng) -> char {
        let byte = self.table[rng.below(HALF + HALF / 9)];
        if byte >= NOT_ASCII {
            self.pick_wide(rng.next())
        } else {
            byte as char
        }
    }

    /// An ASCII member, or a byte that is none if there is no such member.
    #[inline(always)]
    pub(crate) fn any_ascii(&self, rng: &mut Rng) -> u8 {
        self.table[rng.below(HALF)]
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
    #[inline(always)]
    pub(crate) fn neighbour(&self, rng: &mut Rng) -> Option<char> {
        self.neighbours.get(rng.below(self.neighbours.len())).copied()
    }
}
