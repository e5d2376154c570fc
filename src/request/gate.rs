//! The one check of the user's options, which every sample, shrink step and suite case passes.
//!
//! Generators, passes and criteria aim to meet the options, but only the gate makes that a promise. A new option
//! needs a field here, and then holds in all three.

use super::{LengthRange, Request, Units};
use crate::automaton::CharSet;

#[derive(Clone)]
pub(crate) struct Gate {
    length_range: Option<LengthRange>,
    alphabet: Option<CharSet>,
    units: Units,
}

impl Gate {
    /// The gate of a caller without options, as a suite is.
    pub(crate) fn plain(units: Units) -> Gate {
        Gate {
            length_range: None,
            alphabet: None,
            units,
        }
    }

    pub(crate) fn new(request: &Request, units: Units) -> Gate {
        let length_range = Some(request.length_range).filter(|range| !range.is_unrestricted());
        Gate {
            length_range,
            alphabet: request.alphabet.clone(),
            units,
        }
    }

    /// Whether the user has asked for anything.
    pub(crate) fn has_options(&self) -> bool {
        self.length_range.is_some() || self.alphabet.is_some()
    }

    pub(crate) fn admits(&self, text: &str) -> bool {
        self.length_range.is_none_or(|range| range.holds(text))
            && self
                .alphabet
                .as_ref()
                .is_none_or(|set| text.chars().all(|c| set.contains(c)))
            && self.units.can_hold(text)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::limits::Limits;
    use crate::request::Verdict;

    #[test]
    fn each_option_keeps_texts_out() {
        let limits = Limits::new();
        let request = Request {
            length_range: LengthRange::new(2..4, &limits),
            alphabet: Some(CharSet::range('a', '\u{100}')),
            ..Request::new(Verdict::Accepted, limits)
        };
        let admitted = |gate: Gate| ["é", "éé", "ééé", "éééé", "aZ", "a\u{100}"].map(|text| gate.admits(text));
        assert_eq!(
            admitted(Gate::new(&request, Units::Chars)),
            [false, true, true, false, false, true]
        );
        assert_eq!(
            admitted(Gate::new(&request, Units::Bytes)),
            [false, true, true, false, false, false]
        );
        assert_eq!(
            admitted(Gate::plain(Units::Bytes)),
            [true, true, true, true, true, false]
        );
    }
}
