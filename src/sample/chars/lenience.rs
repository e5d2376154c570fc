//! The characters that a class is likely to let through by mistake.
//!
//! Each mistake is a list of characters, any of which shows it. The lists are told from the ASCII members of the class,
//! so the caller still has to leave out what its class or state does read.

use super::pool::Pool;
use super::slip;

/// Decimal digits of other scripts: Arabic-Indic, Devanagari and full-width.
pub(in crate::sample) const FOREIGN_DIGITS: [char; 3] = ['\u{663}', '\u{967}', '\u{ff11}'];
pub(in crate::sample) const FOREIGN_LETTERS: [char; 3] = ['é', 'ß', 'я'];
/// The control characters that people type, those that C calls white space, and the one that ends its strings.
pub(in crate::sample) const CONTROLS: [char; 9] = ['\t', '\n', '\r', '\x0b', '\x0c', '\0', '\x08', '\x1b', '\x7f'];
/// What `isspace`, `trim` and their like take for white space.
pub(in crate::sample) const BLANKS: [char; 8] = [' ', '\t', '\n', '\r', '\x0b', '\x0c', '\u{a0}', '\u{2003}'];
pub(in crate::sample) const SEPARATORS: [char; 5] = [' ', ',', '.', ':', '-'];
/// What routines for numbers let through before the digits, besides a plus sign.
pub(in crate::sample) const BEFORE_DIGITS: [char; 3] = ['-', ' ', '_'];

/// The two letters beyond ASCII that are equal to one within it when case is ignored.
const LONG_S: char = '\u{17f}';
const KELVIN: char = '\u{212a}';

/// So many neighbouring characters are taken for a range. Fewer are mostly neighbours by chance.
const LEAST_RANGE: u8 = 3;
/// A class of at most so many letters often comes from alternatives, each of which may ignore case on its own.
const FEW_LETTERS: usize = 8;

pub(in crate::sample) type Witnesses = Vec<char>;

/// The mistakes of one class.
#[derive(Default)]
pub(in crate::sample) struct Leniences {
    /// Those of one slip in its description.
    pub(in crate::sample) likely: Vec<Witnesses>,
    /// Those that come from a habit, such as taking one separator for another.
    pub(in crate::sample) habitual: Vec<Witnesses>,
}

impl Leniences {
    /// `readable` has the ASCII characters that may stand at the class's place, as bits. An automaton splits a range
    /// where its parts lead to different states, so only those tell where it ended as written.
    pub(in crate::sample) fn of(class: &Pool, readable: u128) -> Leniences {
        let members: Vec<char> = class.ascii_members().collect();
        let mut found = Leniences::default();
        found.add_range_ends(class, readable);
        if class.is_negated() {
            found.add_shut_out(class);
            return found;
        }
        found.add_cases(class, &members);
        found.add_similar_classes(class, &members);
        found.add_signs(&members);
        found
    }

    fn add_range_ends(&mut self, class: &Pool, readable: u128) {
        let own = class.ascii_bits();
        for outside in (0..0x80_u8).filter(|&byte| !class.has_ascii(byte)) {
            let is_refused = (readable >> outside) & 1 == 0;
            let range = if is_refused { readable } else { own };
            let ends_range = |direction: i8| {
                let at = |distance: u8| outside.wrapping_add_signed(direction * distance as i8);
                let is_in_range = |distance| at(distance).is_ascii() && (range >> at(distance)) & 1 == 1;
                class.has_ascii(at(1)) && (1..=LEAST_RANGE).all(is_in_range)
            };
            if ends_range(1) || ends_range(-1) {
                self.likely.push(vec![char::from(outside)]);
            }
        }
        let wide: Witnesses = class.wide_neighbours().collect();
        if !wide.is_empty() {
            self.likely.push(wide);
        }
    }

    fn add_shut_out(&mut self, class: &Pool) {
        for c in (' '..='~').filter(|&c| !class.has_ascii(c as u8)) {
            if !self.likely.contains(&vec![c]) {
                self.likely.push(vec![c]);
            }
        }
        self.habitual.extend(CONTROLS.map(|control| vec![control]));
    }

    fn add_cases(&mut self, class: &Pool, members: &[char]) {
        let letters = members.iter().filter(|c| c.is_ascii_alphabetic());
        let others = letters.map(|&letter| slip::other_case(letter));
        let others: Witnesses = others.filter(|&other| !class.has_ascii(other as u8)).collect();
        let is_range = others.windows(2).all(|pair| pair[0] as u8 + 1 == pair[1] as u8);
        if others.is_empty() {
            let folds = [(b's', LONG_S), (b'k', KELVIN)].into_iter();
            let folds: Witnesses = folds
                .filter(|fold| class.has_ascii(fold.0))
                .map(|fold| fold.1)
                .collect();
            if !folds.is_empty() {
                self.likely.push(folds);
            }
        } else if is_range || others.len() > FEW_LETTERS {
            self.likely.push(others);
        } else {
            self.likely.extend(others.into_iter().map(|other| vec![other]));
        }
    }

    fn add_similar_classes(&mut self, class: &Pool, members: &[char]) {
        if members.iter().filter(|c| c.is_ascii_digit()).count() >= usize::from(LEAST_RANGE) {
            self.likely.push(FOREIGN_DIGITS.into());
            self.likely.push(vec!['_', 'q', 'Z']);
        }
        if members.iter().filter(|c| c.is_ascii_alphabetic()).count() > FEW_LETTERS {
            self.habitual.push(FOREIGN_LETTERS.into());
        }
        if class.has_ascii(b' ') {
            self.likely.push(BLANKS.into());
        }
        if class.is_blank() {
            self.habitual.extend(CONTROLS.map(|control| vec![control]));
        }
    }

    fn add_signs(&mut self, members: &[char]) {
        if members.len() >= usize::from(LEAST_RANGE) {
            return;
        }
        if members.len() > 1 && members.iter().all(char::is_ascii_punctuation) {
            let beside = members.iter().flat_map(|&sign| [sign as u8 - 1, sign as u8 + 1]);
            self.likely.push(beside.map(char::from).collect());
        }
        for &member in members {
            let similar = slip::confusable(member as u8).iter();
            self.habitual.extend(similar.map(|&sign| vec![char::from(sign)]));
            // A capital can be a separator too, as between a date and its time.
            if SEPARATORS.contains(&member) {
                self.habitual.extend(SEPARATORS.map(|separator| vec![separator]));
            } else if member.is_ascii_uppercase() {
                self.habitual.push(vec![' ']);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::automaton::CharSet;

    fn leniences(ranges: &[(char, char)]) -> Leniences {
        let pool = Pool::new(&[&CharSet::from_ranges(ranges.iter().copied())]);
        Leniences::of(&pool, pool.ascii_bits())
    }

    #[test]
    fn a_range_may_be_too_long_ignore_case_or_be_taken_for_a_wider_class() {
        let likely = leniences(&[('0', '9'), ('a', 'f')]).likely.concat();
        assert!("/:`gAF_\u{663}".chars().all(|c| likely.contains(&c)), "{likely:?}");
    }

    #[test]
    fn a_negated_class_may_let_through_each_thing_that_it_shuts_out() {
        let found = leniences(&[(' ', '9'), ('=', char::MAX)]);
        assert_eq!(found.likely.concat(), ['\x1f', ':', '<', ';']);
        assert!(found.habitual.contains(&vec!['\t']));
    }
}
