//! Numbers and dates in a regular language, which a walk spells only by luck.
//!
//! Each text is run through the automaton before it is used, so none can have a wrong label.

use once_cell::sync::OnceCell;

use super::table::{Transition, WalkTable};
use crate::automaton::CharAutomaton;
use crate::sample::chars::numerals::{self, Numerals};
use crate::sample::chars::pool::Pool;
use crate::sample::rng::Rng;

/// Dates and times are within this many bytes. A longer text is not worth a second pass.
const LONGEST_DATE: usize = 48;

/// How often a whole string is a usual numeral, and how often a real date where it has such fields. Each takes the place
/// of a string that explores the automaton, but a date keeps the path of its walk.
const NUMERAL_PERCENT: usize = 10;
const DATE_PERCENT: usize = 45;

pub(crate) struct Numbers {
    /// They are found on first use.
    numerals: OnceCell<Numerals>,
    /// Whether some text has a number of fixed width, as a date has.
    has_fields: bool,
}

impl Numbers {
    /// `None` unless some step reads only digits, or nearly so. A name may have digits, but it is no number.
    pub(super) fn new(table: &WalkTable) -> Option<Numbers> {
        let starts_name = |step: &Transition| {
            let pool = &table.pools[step.pool.index()];
            pool.has_ascii(b'1') && pool.has_ascii(b'q')
        };
        if table.after(table.start()).iter().any(starts_name) || !table.pools.iter().any(Pool::is_digits) {
            return None;
        }
        let reads_digit = |step: &Transition| table.pools[step.pool.index()].is_digits();
        let has_fields = table.transitions.iter().any(|step| {
            let onward = table.after(step);
            let must_go_on = step.nearest > 0 && onward.iter().all(reads_digit);
            reads_digit(step) && must_go_on
        });
        Some(Numbers {
            numerals: OnceCell::new(),
            has_fields,
        })
    }

    /// How many whole strings in a hundred should be a numeral or a date.
    #[inline(always)]
    pub(super) fn percent(&self) -> usize {
        if self.has_fields { DATE_PERCENT } else { NUMERAL_PERCENT }
    }

    /// Whether one of those strings should be a numeral.
    #[inline(always)]
    pub(super) fn wants_numeral(&self, rng: &mut Rng) -> bool {
        rng.below(self.percent()) < NUMERAL_PERCENT
    }

    /// A small number or an edge that `machine` accepts as a whole, of at most `room` characters.
    pub(crate) fn numeral(&self, machine: &CharAutomaton, rng: &mut Rng, room: usize) -> Option<&'static str> {
        let numerals = self
            .numerals
            .get_or_init(|| Numerals::among(|text| machine.accepts(text)));
        numerals.pick(rng, room)
    }

    /// Makes the accepted text from byte `start` on a real date or time, if it has such fields and stays accepted.
    pub(crate) fn mend_fields(&self, machine: &CharAutomaton, rng: &mut Rng, text: &mut String, start: usize) {
        let length = text.len() - start;
        if !self.has_fields || length > LONGEST_DATE {
            return;
        }
        // The copy is made in the text's own buffer, which saves an allocation.
        let end = text.len();
        text.extend_from_within(start..);
        if numerals::write_calendar_fields(rng, text, end) && machine.accepts(&text[end..]) {
            text.drain(start..end);
        } else {
            text.truncate(end);
        }
    }
}
