//! Draws characters from a set: mostly ASCII, often the end of a range, and in time every member.

use super::rng::{Rng, scale};
use crate::automaton::CharSet;

/// Characters that code tends to mistake for others, or to mishandle.
pub(crate) const LOOK_ALIKES: [char; 24] = [
    '\0', '\n', '\r', '\t', ' ', '\x0b', '\x0c', '\x1f', '\x7f', '\u{85}', '\u{a0}', '\u{2003}', '\u{2028}', '\u{feff}', '\u{fffd}',
    '\u{301}', 'é', 'ß', '\u{212a}', '²', '\u{663}', '\u{ff11}', '\u{2212}', '\u{1f600}',
];

/// How much of one string lies outside ASCII where it has the choice, in 256ths.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Exotic(u8);

impl Exotic {
    #[inline(always)]
    pub(crate) fn new(bits: u64) -> Exotic {
        const SHARES: [u8; 8] = [0, 0, 0, 0, 0, 0, 24, 128];
        Exotic(SHARES[bits as usize & 7])
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Pool {
    /// The ASCII members, each as often as its weight.
    ascii: Box<[u8]>,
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
                let weight = if c.is_ascii_control() { 1 } else { 3 } * if members.len() <= 2 && classes.len() > 1 { 2 } else { 1 };
                ascii.resize(ascii.len() + weight, c as u8);
            }
        }
        let ends: Vec<char> = set.ends().take_while(char::is_ascii).collect();
        let extra = (ascii.len() / 5 / ends.len().max(1)).max(1);
        ascii.extend(ends.iter().flat_map(|&c| std::iter::repeat_n(c as u8, extra)));

        let widths = [('\u{80}', '\u{7ff}'), ('\u{800}', '\u{ffff}'), ('\u{10000}', char::MAX)];
        let mut wide: Vec<Vec<_>> = Vec::new();
        if set.first_from('\u{80}').is_some() {
            wide.extend(widths.map(|(lo, hi)| set.intersection(&CharSet::range(lo, hi)).ranges().to_vec()));
            wide.push(LOOK_ALIKES.iter().filter(|&&c| !c.is_ascii() && set.contains(c)).map(|&c| (c, c)).collect());
            wide.retain(|ranges| !ranges.is_empty());
        }
        let (near, far) = set.neighbours().partition(char::is_ascii);
        Pool { ascii: ascii.into(), has_wide: !wide.is_empty(), wide, neighbours: [near, far] }
    }

    /// Appends a member. `bits` picks it, so equal bits give a run of one ASCII character.
    #[inline(always)]
    pub(crate) fn push(&self, bits: u32, exotic: Exotic, rng: &mut Rng, out: &mut String) {
        let ascii = &*self.ascii;
        if ascii.is_empty() | (((bits as u8) < exotic.0) & self.has_wide) {
            out.push(self.pick_wide(&mut Rng::new(rng.next())));
        } else {
            out.push((ascii[scale(bits, ascii.len())] & 0x7f) as char);
        }
    }

    pub(crate) fn pick(&self, rng: &mut Rng) -> char {
        if self.ascii.is_empty() || (self.has_wide && rng.percent(10)) { self.pick_wide(rng) } else { *rng.pick(&self.ascii) as char }
    }

    fn pick_wide(&self, rng: &mut Rng) -> char {
        let ranges = rng.pick(&self.wide);
        let &(lo, hi) = rng.pick(ranges);
        match rng.below(8) {
            0 => lo,
            1 => hi,
            _ => char::from_u32(rng.between(lo as usize, hi as usize) as u32).unwrap_or(lo),
        }
    }

    /// A character just outside one of the ranges.
    pub(crate) fn neighbour(&self, rng: &mut Rng) -> Option<char> {
        let [near, far] = &self.neighbours;
        let list = if near.is_empty() || (!far.is_empty() && rng.percent(30)) { far } else { near };
        (!list.is_empty()).then(|| *rng.pick(list))
    }
}
