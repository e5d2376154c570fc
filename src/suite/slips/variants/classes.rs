//! The slips in a class of characters.

use super::Lister;
use crate::automaton::CharSet;
use crate::notation::written::{Case, Class, MOST_WRITTEN_RANGES, PartId, SetId, Shape};
use crate::suite::slips::slip::Slip;

/// The groups of characters that the usual classes are made of, some by one example. A class that is taken for a similar
/// one gains or loses at least one of them, so a text that shows that shows the whole slip.
const CELLS: [&[(char, char)]; 22] = [
    &[('0', '0')],
    &[('1', '7')],
    &[('8', '9')],
    &[('a', 'f')],
    &[('g', 'z')],
    &[('A', 'F')],
    &[('G', 'Z')],
    &[('_', '_')],
    &[('-', '-')],
    &[('.', '.')],
    &[('!', ','), ('/', '/'), (':', '@'), ('[', '^'), ('`', '`'), ('{', '~')],
    &[(' ', ' ')],
    &[('\t', '\t')],
    &[('\n', '\n')],
    &[('\r', '\r')],
    &[('\x0b', '\x0c')],
    &[('\0', '\x08'), ('\x0e', '\x1f'), ('\x7f', '\x7f')],
    // A space, two letters, a digit and a symbol beyond ASCII.
    &[('\u{a0}', '\u{a0}')],
    &[('é', 'é')],
    &[('É', 'É')],
    &[('٣', '٣')],
    &[('€', '€')],
];

/// A range of up to so many characters may have been written as a list, so each of them is dropped on its own.
const LONGEST_LIST: u32 = 6;

impl Lister<'_> {
    pub(super) fn vary_class(&mut self, part: PartId, class: &Class) {
        let only_character = match &class.members[..] {
            [only] if !class.is_negated => only.ends.filter(|(first, last)| first == last),
            _ => None,
        };
        let has_other_case = |member: &_| self.written.matched(member, class.case) != member.set;
        if class.members.iter().any(has_other_case) {
            let case = Case::Heeded;
            let heeding = Shape::Class(Class { case, ..class.clone() });
            self.replace(part, Slip::CaseHeeded, heeding, !class.is_negated);
        }
        // One character is no class to be taken for another, unless it stands for white space.
        if only_character.is_some_and(|(c, _)| !c.is_whitespace()) {
            return;
        }
        if only_character.is_none() {
            for index in 0..class.members.len() {
                self.vary_member(part, class, index);
            }
        }
        for cell in CELLS {
            let cell = CharSet::from_ranges(cell.iter().copied());
            let (inside, outside): (Vec<char>, Vec<char>) = cell.chars().partition(|&c| self.written.has(class, c));
            self.toggle(part, class, &inside);
            self.toggle(part, class, &outside);
        }
    }

    /// Takes some characters out of a class that has them all, or puts them into one that has none.
    fn toggle(&mut self, part: PartId, class: &Class, chars: &[char]) {
        let Some(&first) = chars.first() else { return };
        let set = self.written.set(CharSet::from_ranges(chars.iter().map(|&c| (c, c))));
        let is_inside = self.written.has(class, first);
        let slip = if is_inside {
            Slip::Refuses(set)
        } else {
            Slip::AlsoTakes(set)
        };
        let toggled = Some(set);
        self.replace(
            part,
            slip,
            Shape::Class(Class {
                toggled,
                ..class.clone()
            }),
            is_inside,
        );
    }

    /// For a member that is a class of its own, whose ranges are not known as they were written.
    fn vary_ends(&mut self, part: PartId, class: &Class, member: SetId) {
        let set = &self.written.sets[member.index()];
        if set.ranges().len() <= MOST_WRITTEN_RANGES {
            for c in Vec::from_iter(set.ends().chain(set.neighbours())) {
                self.toggle(part, class, &[c]);
            }
        }
    }

    fn vary_member(&mut self, part: PartId, class: &Class, index: usize) {
        let member = &class.members[index];
        if class.members.len() > 1 || class.is_negated {
            let mut fewer = class.clone();
            fewer.members.remove(index);
            self.replace(
                part,
                Slip::MemberDropped(member.set),
                Shape::Class(fewer),
                !class.is_negated,
            );
        }
        let Some((first, last)) = member.ends else {
            return self.vary_ends(part, class, member.set);
        };
        if first == last {
            return;
        }
        let moves = [
            (next_to(first, -1), Some(last), false),
            (next_to(first, 1), Some(last), true),
            (Some(first), next_to(last, -1), true),
            (Some(first), next_to(last, 1), false),
        ];
        for (first, last, is_smaller) in moves {
            let Some((first, last)) = first.zip(last) else { continue };
            let mut moved = class.clone();
            moved.members[index] = self.written.range(first, last);
            let slip = Slip::RangeMoved {
                from: member.set,
                to: moved.members[index].set,
            };
            self.replace(part, slip, Shape::Class(moved), is_smaller != class.is_negated);
        }
        if self.written.sets[member.set.index()].len() <= LONGEST_LIST {
            for c in (first..last).skip(1) {
                self.toggle(part, class, &[c]);
            }
        }
    }
}

/// The character before or after another, past the surrogates.
fn next_to(c: char, step: i32) -> Option<char> {
    match (c, step) {
        ('\u{d7ff}', 1) => Some('\u{e000}'),
        ('\u{e000}', -1) => Some('\u{d7ff}'),
        _ => char::from_u32(u32::from(c).checked_add_signed(step)?),
    }
}
