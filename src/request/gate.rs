//! The one check of the user's options, which every sample, shrink step and suite case passes.
//!
//! Generators, passes and criteria aim to meet the options, but only the gate makes that a promise. A new option
//! needs a field here, and then holds in all three.

use std::sync::Arc;

use super::{LengthRange, Request, Units};
use crate::automaton::CharSet;
use crate::util::Shareable;

/// The steering of a language, as far as the gate needs it.
pub(crate) trait Steer: Shareable {
    /// Whether a text of either kind meets the steering. It takes a parse or more.
    fn admits(&self, text: &str) -> bool;

    /// A simple text like this one that is likely to meet the steering, and to have the same verdict.
    fn mend(&self, text: &str) -> Option<String>;
}

#[derive(Clone)]
pub(crate) struct Gate {
    length_range: Option<LengthRange>,
    alphabet: Option<CharSet>,
    units: Units,
    steering: Option<Arc<dyn Steer>>,
}

impl Gate {
    /// The gate of a caller without options, as a suite is. A criterion sees to the steering itself.
    pub(crate) fn plain(units: Units) -> Gate {
        Gate {
            length_range: None,
            alphabet: None,
            units,
            steering: None,
        }
    }

    pub(crate) fn new(request: &Request, units: Units) -> Gate {
        let length_range = Some(request.length_range).filter(|range| !range.is_unrestricted());
        Gate {
            length_range,
            alphabet: request.alphabet.clone(),
            units,
            steering: None,
        }
    }

    pub(crate) fn with_steering(self, steering: Option<Arc<dyn Steer>>) -> Gate {
        Gate { steering, ..self }
    }

    /// Whether the user has asked for anything.
    pub(crate) fn has_options(&self) -> bool {
        self.length_range.is_some() || self.alphabet.is_some() || self.steering.is_some()
    }

    pub(crate) fn admits(&self, text: &str) -> bool {
        self.admits_characters(text) && self.admits_structure(text)
    }

    /// The costly half of [`admits`](Gate::admits).
    pub(crate) fn admits_structure(&self, text: &str) -> bool {
        self.steering.as_ref().is_none_or(|steering| steering.admits(text))
    }

    /// What may pass in the place of a text whose structure does not.
    pub(crate) fn mend(&self, text: &str) -> Option<String> {
        self.steering.as_ref()?.mend(text)
    }

    /// The cheap half, which looks at the length and the alphabet.
    pub(crate) fn admits_characters(&self, text: &str) -> bool {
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
