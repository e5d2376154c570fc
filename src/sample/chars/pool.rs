//! Draws characters from a set: mostly ASCII, often the end of a range, and in time every member.
//!
//! A pool is a table of bytes in which each ASCII member has as many slots as it should have chances, so drawing one is
//! a single look-up. The members beyond ASCII take a slower path.

use crate::automaton::CharSet;
use crate::sample::rng::{Rng, scale, weighted};

/// Characters that code tends to mistake for others, or to mishandle.
pub(super) const LOOK_ALIKES: [char; 24] = [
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

/// The slots of a pool's table for its ASCII members. As many again follow for the other members.
const HALF: usize = 256;
/// The slots that follow those, for the readable members. There is room for each, and for the letters once more.
const READABLE: usize = 128;
/// The last slots, for the ends of ranges.
const ENDS: usize = 32;
const FIRST_END: usize = 2 * HALF + READABLE;
const SLOTS: usize = FIRST_END + ENDS;
/// Stands in a pool's table for any member beyond ASCII.
const NOT_ASCII: u8 = 0x80;
/// Stands for one of those that ends a range or a length in UTF-8.
const WIDE_END: u8 = 0x81;
/// A Unicode class has hundreds of ends, of which so many are kept for each length in UTF-8.
const WIDE_ENDS_PER_LENGTH: usize = 4;

/// How many slots of the table one string draws from, each as often as it should be chosen. One slot gives runs, a few
/// give strings of one kind of character, and more than [`HALF`] go beyond ASCII: for a tenth or a half of the
/// characters. A width of zero stands for the ends of ranges.
static WINDOW_WIDTHS: [u16; 32] = weighted(&[(0, 3), (1, 2), (16, 2), (32, 2), (64, 1), (256, 16), (282, 3), (512, 3)]);
/// How many slots a character on its own is drawn from, so that one in ten goes beyond ASCII where it can.
const PICK_WIDTH: usize = HALF + HALF / 9;

/// A class of at most this many ASCII characters is one that the description singles out, such as a quote or a sign.
const SMALL_CLASS: usize = 2;
/// What a member of such a class weighs on top of the one that every printable character has.
const SMALL_CLASS_BONUS: usize = 2;
/// Off-by-one errors show at the ends of ranges, so those share an extra weight: that of all members, divided by this.
const ENDS_DIVISOR: usize = 3;
/// For the same reason, a choice in a wide range runs past each end by its size divided by this, and is then clamped.
const MARGIN_DIVISOR: u32 = 6;
/// The least ratio of ASCII neighbours to others. A Unicode class has hundreds of others, which would crowd them out.
const ASCII_NEIGHBOUR_RATIO: usize = 2;

/// Half of ASCII is more than the letters, the digits and the underscore.
const NEGATED_CLASS: u32 = 64;

/// Sets of ASCII characters, as bits.
const DIGITS: u128 = 0x3ff << b'0';
const HEX_DIGITS: u128 = DIGITS | 0x3f << b'A' | 0x3f << b'a';

/// The characters of two, three and four bytes in UTF-8.
const UTF8_LENGTHS: [(char, char); 3] = [('\u{80}', '\u{7ff}'), ('\u{800}', '\u{ffff}'), ('\u{10000}', char::MAX)];

/// The window of each pool's table that the characters of one string come from.
#[derive(Clone, Copy, Debug)]
pub(crate) struct CharBias {
    from: u32,
    width: u32,
}

/// Whether a character is printable ASCII or a line feed.
#[inline(always)]
pub(crate) fn is_readable(c: char) -> bool {
    matches!(c, ' '..='~' | '\n')
}

impl CharBias {
    /// Only printable characters, where the pool has any.
    pub(crate) const READABLE: CharBias = CharBias {
        from: 2 * HALF as u32,
        width: READABLE as u32,
    };

    /// Only the ends of ranges, where ASCII and each length in UTF-8 count as ranges too.
    pub(crate) const ENDS: CharBias = CharBias {
        from: FIRST_END as u32,
        width: ENDS as u32,
    };

    /// The low 16 of some random bits decide.
    #[inline(always)]
    pub(crate) fn new(bits: u64) -> CharBias {
        let width = WINDOW_WIDTHS[bits as usize & 31] as u32;
        // A narrow width is a power of two, so this mask gives a multiple of it within the first half.
        let from = (bits >> 8) as u32 & (HALF as u32).saturating_sub(width);
        std::hint::select_unpredictable(width == 0, CharBias::ENDS, CharBias { from, width })
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Pool {
    /// First the ASCII members in order, each at least once and about as often as its weight. As many slots then stand
    /// for the other members, or repeat the first if there are none. The last slots are for a readable text,
    /// and for the ends of ranges.
    table: [u8; SLOTS],
    /// A bit for each ASCII member.
    ascii: u128,
    /// The other ranges, in one list for each length in UTF-8, and one for the look-alikes. None is empty.
    wide: Vec<Vec<(char, char)>>,
    /// The first and the last members of each length in UTF-8.
    wide_ends: Box<[char]>,
    /// The characters just outside the ranges. Those in ASCII are repeated, so that they make up most.
    neighbours: Box<[char]>,
}

/// The ASCII members of `set`, which is the union of `classes`, each as many times as its weight. A control character
/// has none unless it is in a small class or ends a range.
fn weighted_ascii(set: &CharSet, classes: &[&CharSet]) -> Vec<u8> {
    let mut weighted = Vec::new();
    for class in classes {
        let members: Vec<char> = class.ascii_chars().collect();
        let is_singled_out = members.len() <= SMALL_CLASS && classes.len() > 1;
        let bonus = if is_singled_out { SMALL_CLASS_BONUS } else { 0 };
        for c in members {
            let weight = usize::from(!c.is_ascii_control()) + bonus;
            weighted.resize(weighted.len() + weight, c as u8);
        }
    }
    let ends: Vec<char> = set.ends().take_while(char::is_ascii).collect();
    let end_weight = (weighted.len() / ENDS_DIVISOR / ends.len().max(1)).max(1);
    for c in ends {
        weighted.resize(weighted.len() + end_weight, c as u8);
    }
    weighted
}

/// A table whose first half has the ASCII members of `set`, if there are any. All else is [`NOT_ASCII`].
fn ascii_table(set: &CharSet, classes: &[&CharSet]) -> [u8; SLOTS] {
    let mut table = [NOT_ASCII; SLOTS];
    let members: Vec<char> = set.ascii_chars().collect();
    if members.is_empty() {
        return table;
    }
    // Each member has one slot, and the rest are shared out by weight.
    let weighted = weighted_ascii(set, classes);
    let spare_slots = HALF - members.len();
    let mut slot_counts = [1; NOT_ASCII as usize];
    let mut slot = 0;
    while slot < spare_slots {
        let owner = weighted[slot * weighted.len() / spare_slots];
        slot_counts[owner as usize] += 1;
        slot += 1;
    }
    let mut filled = 0;
    for c in members {
        let end = filled + slot_counts[c as usize];
        table[filled..end].fill(c as u8);
        filled = end;
    }
    debug_assert_eq!(filled, HALF);
    table
}

/// Fills the slots for a readable text. Of one letter in both cases they have the lower, so that a keyword which is spelt
/// letter by letter has one case. Without any readable member they have the others.
fn fill_readable(table: &mut [u8; SLOTS], members: &[u8]) {
    let mut printable: Vec<u8> = members
        .iter()
        .copied()
        .filter(|byte| (b' '..=b'~').contains(byte))
        .collect();
    match printable[..] {
        [] if members.contains(&b'\n') => printable.push(b'\n'),
        [upper, lower] if upper.eq_ignore_ascii_case(&lower) => printable = vec![lower],
        _ => {}
    }
    let letters: Vec<u8> = printable.iter().copied().filter(u8::is_ascii_lowercase).collect();
    let is_text = letters.len() == 26;
    let filling = if is_text { &letters } else { &printable };
    let mut slot = 0;
    while slot < READABLE {
        table[2 * HALF + slot] = if slot < printable.len() {
            printable[slot]
        } else if filling.is_empty() {
            table[slot * (2 * HALF / READABLE)]
        } else {
            filling[slot % filling.len()]
        };
        slot += 1;
    }
}

fn wide_ranges(set: &CharSet) -> Vec<Vec<(char, char)>> {
    let mut lists = Vec::new();
    if set.first_from('\u{80}').is_none() {
        return lists;
    }
    for (lo, hi) in UTF8_LENGTHS {
        let part = set.intersection(&CharSet::range(lo, hi));
        lists.push(part.ranges().to_vec());
    }
    let look_alikes = LOOK_ALIKES.iter().filter(|&&c| !c.is_ascii() && set.contains(c));
    lists.push(look_alikes.map(|&c| (c, c)).collect());
    lists.retain(|ranges| !ranges.is_empty());
    lists
}

fn wide_ends(wide: &[Vec<(char, char)>]) -> Box<[char]> {
    let mut ends = Vec::new();
    for (lo, hi) in UTF8_LENGTHS {
        // The look-alikes come last, so they are never the first list of a length.
        let Some(ranges) = wide.iter().find(|ranges| (lo..=hi).contains(&ranges[0].0)) else {
            continue;
        };
        let all = ranges.iter().flat_map(|&(first, last)| [first, last]);
        ends.extend(all.take(WIDE_ENDS_PER_LENGTH - 1));
        ends.push(ranges[ranges.len() - 1].1);
    }
    ends.dedup();
    ends.into()
}

fn weighted_neighbours(set: &CharSet) -> Box<[char]> {
    let (ascii, others): (Vec<char>, Vec<char>) = set.neighbours().partition(char::is_ascii);
    let wanted = ASCII_NEIGHBOUR_RATIO * others.len();
    let repeats = wanted.div_ceil(ascii.len().max(1)).max(1);
    [ascii.repeat(repeats), others].concat().into()
}

impl Pool {
    /// The union of `classes`, which must not be empty. A small class gets more than its share by size.
    pub(crate) fn new(classes: &[&CharSet]) -> Pool {
        let set = CharSet::union_of(classes.iter().copied());
        let mut table = ascii_table(&set, classes);
        let wide = wide_ranges(&set);
        if wide.is_empty() {
            table.copy_within(..HALF, HALF);
        }
        let members: Vec<u8> = set.ascii_chars().map(|c| c as u8).collect();
        fill_readable(&mut table, &members);
        let mut pool = Pool {
            wide_ends: wide_ends(&wide),
            table,
            ascii: members.iter().fold(0, |bits, &byte| bits | 1 << byte),
            wide,
            neighbours: weighted_neighbours(&set),
        };
        pool.fill_ends();
        pool
    }

    /// Fills the slots for the ends of ranges. Those beyond ASCII get as many as the others.
    fn fill_ends(&mut self) {
        let mut ends: Vec<u8> = self.ascii_ends().map(|end| end as u8).collect();
        if self.has_wide() {
            ends.resize((2 * ends.len()).max(1), WIDE_END);
        }
        for slot in 0..ENDS {
            self.table[FIRST_END + slot] = ends[slot * ends.len() / ENDS];
        }
    }

    /// Appends the member that the high 16 of `bits` pick.
    #[inline(always)]
    pub(crate) fn push(&self, bits: u64, char_bias: CharBias, out: &mut String) {
        let slot = char_bias.from + (((bits >> 48) as u32 * char_bias.width) >> 16);
        let byte = self.table[slot as usize];
        if byte >= NOT_ASCII {
            self.push_wide(byte, bits, out)
        } else {
            out.push(byte as char)
        }
    }

    /// Only the high bits of a walk's generator are good, so they are mixed again here.
    #[cold]
    #[inline(never)]
    fn push_wide(&self, slot: u8, bits: u64, out: &mut String) {
        let mut rng = Rng::new(bits);
        out.push(if slot == WIDE_END {
            *rng.pick(&self.wide_ends)
        } else {
            self.pick_wide(rng.next())
        });
    }

    /// Whether the pool is one ASCII character and nothing else.
    #[inline(always)]
    pub(crate) fn is_single(&self) -> bool {
        (self.table[0] == self.table[HALF - 1]) & (self.table[HALF] != NOT_ASCII)
    }

    /// That one character.
    pub(crate) fn single(&self) -> Option<char> {
        self.is_single().then_some(char::from(self.table[0]))
    }

    pub(crate) fn has_ascii(&self, byte: u8) -> bool {
        byte.is_ascii() && (self.ascii >> byte) & 1 == 1
    }

    pub(crate) fn ascii_members(&self) -> impl Iterator<Item = char> {
        (0..NOT_ASCII).filter(|&byte| self.has_ascii(byte)).map(char::from)
    }

    /// A bit for each ASCII member.
    pub(crate) fn ascii_bits(&self) -> u128 {
        self.ascii
    }

    /// The ASCII members that end a range, or ASCII itself.
    pub(crate) fn ascii_ends(&self) -> impl Iterator<Item = char> + use<> {
        let inner = (self.ascii << 1) & (self.ascii >> 1);
        let mut ends = self.ascii & !inner;
        std::iter::from_fn(move || {
            let lowest = (ends != 0).then(|| ends.trailing_zeros() as u8)?;
            ends &= ends - 1;
            Some(char::from(lowest))
        })
    }

    pub(crate) fn wide_ends(&self) -> &[char] {
        &self.wide_ends
    }

    /// The characters beyond ASCII that lie just outside a range.
    pub(crate) fn wide_neighbours(&self) -> impl Iterator<Item = char> {
        self.neighbours.iter().copied().filter(|c| !c.is_ascii())
    }

    /// Whether it has members beyond ASCII.
    pub(crate) fn has_wide(&self) -> bool {
        !self.wide.is_empty()
    }

    /// Whether it has so much that it is likely to be written as what it shuts out.
    pub(crate) fn is_negated(&self) -> bool {
        self.has_wide() && self.ascii.count_ones() >= NEGATED_CLASS
    }

    pub(crate) fn has_readable(&self) -> bool {
        is_readable(char::from(self.table[2 * HALF]))
    }

    /// Whether its ASCII members are several digits and nothing else.
    pub(crate) fn is_digits(&self) -> bool {
        self.ascii & !DIGITS == 0 && self.ascii.count_ones() > 1
    }

    pub(crate) fn has_digit(&self) -> bool {
        self.ascii & DIGITS != 0
    }

    /// Whether its ASCII members are several digits, which may be hexadecimal.
    pub(crate) fn is_numeric(&self) -> bool {
        self.ascii & !HEX_DIGITS == 0 && (self.ascii & DIGITS).count_ones() > 1
    }

    /// Whether it has ASCII members, and they are all white space.
    pub(crate) fn is_blank(&self) -> bool {
        self.ascii != 0 && self.ascii_members().all(char::is_whitespace)
    }

    /// Its one ASCII character, or the lower case of its one letter.
    pub(crate) fn one_in_any_case(&self) -> Option<char> {
        let first = self.table[0];
        let cases = 1_u128.checked_shl(first.into())? | 1 << first.to_ascii_lowercase();
        let is_one = self.is_single() || (first.is_ascii_alphabetic() && self.ascii == cases);
        is_one.then(|| char::from(first.to_ascii_lowercase()))
    }

    /// Any member.
    #[inline(always)]
    pub(crate) fn pick(&self, rng: &mut Rng) -> char {
        let byte = self.table[rng.below(PICK_WIDTH)];
        if byte >= NOT_ASCII {
            self.pick_wide(rng.next())
        } else {
            byte as char
        }
    }

    /// An ASCII member, or a byte outside ASCII if there is no such member.
    #[inline(always)]
    pub(crate) fn any_ascii(&self, rng: &mut Rng) -> u8 {
        self.table[rng.below(HALF)]
    }

    /// The lowest byte of `bits` picks a list, the low half a range of it, and the high half a character of that.
    #[inline(always)]
    fn pick_wide(&self, bits: u64) -> char {
        let ranges = &self.wide[scale((bits as u32) << 24, self.wide.len())];
        let (lo, hi) = ranges[scale(bits as u32, ranges.len())];
        let last_offset = hi as u32 - lo as u32;
        let margin = last_offset / MARGIN_DIVISOR;
        let unclamped = scale((bits >> 32) as u32, (last_offset + 2 * margin + 1) as usize) as u32;
        let offset = unclamped.saturating_sub(margin).min(last_offset);
        char::from_u32(lo as u32 + offset).unwrap_or(lo)
    }

    /// A character just outside one of the ranges.
    #[inline(always)]
    pub(crate) fn neighbour(&self, rng: &mut Rng) -> Option<char> {
        self.neighbours.get(rng.below(self.neighbours.len())).copied()
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    #[test]
    fn draws_every_member_and_nothing_else() {
        let mut rng = Rng::new(1);
        let sets = [
            CharSet::single('\n'),
            CharSet::range('\0', '\x7f'),
            CharSet::range('α', 'ω'),
            CharSet::from_ranges([('a', 'f'), ('\u{d7fe}', '\u{e001}'), (char::MAX, char::MAX)]),
        ];
        for set in sets {
            let pool = Pool::new(&[&set]);
            let mut pushed = String::new();
            let mut picked = BTreeSet::new();
            for _ in 0..5000 {
                pool.push(rng.next(), CharBias::new(rng.next()), &mut pushed);
                picked.insert(pool.pick(&mut rng));
                assert!(!set.contains(pool.neighbour(&mut rng).unwrap()));
            }
            let members = BTreeSet::from_iter(set.chars());
            assert_eq!(BTreeSet::from_iter(pushed.chars()), members);
            assert_eq!(picked, members);
            assert_eq!(pool.is_single(), members.len() == 1);
        }
    }
}
