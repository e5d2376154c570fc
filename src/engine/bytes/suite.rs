//! The suite of a language of text as UTF-8, with ill-formed encodings where the criterion is about errors.

use super::broken::{self, BREAKS};
use super::octets;
use crate::engine::{self, Engine, LanguageEngine};
use crate::error::Result;
use crate::suite::{Collector, Coverage, Criterion, Target};

/// About how many accepted cases with characters beyond ASCII are broken in every way. They are spread over the suite,
/// so that each kind of token is likely to have one.
const BROKEN_CASES: usize = 12;

pub(super) struct EncodedCriterion<'a> {
    pub(super) engine: &'a LanguageEngine,
    pub(super) criterion: Box<dyn Criterion + 'a>,
    pub(super) coverage: Coverage,
}

impl Criterion for EncodedCriterion<'_> {
    fn cover(&self, out: &mut Collector) -> Result<()> {
        let found = engine::cover(self.engine, &*self.criterion, out.limits)?;
        for (text, targets) in &found.entries {
            out.add(octets::widen(text.as_bytes()), targets.iter().cloned())?;
        }
        out.uncovered.extend(found.uncovered);
        out.left_out = found.left_out;
        out.is_cut_short = found.is_cut_short;
        if !matches!(self.coverage, Coverage::Standard | Coverage::Errors) {
            return Ok(());
        }
        let texts = found.entries.iter().map(|(text, _)| text.as_str());
        let accepted = texts.filter(|text| self.engine.accepts(text));
        let (ascii, wide): (Vec<&str>, Vec<&str>) = accepted.partition(|text| text.is_ascii());
        let spread = wide.iter().step_by(wide.len() / BROKEN_CASES + 1);
        for text in ascii.first().into_iter().chain(spread) {
            break_both_ends(text, out)?;
        }
        Ok(())
    }

    fn targets_of(&self, text: &str) -> Vec<Target> {
        match String::from_utf8(octets::narrow(text)) {
            Ok(decoded) => self.criterion.targets_of(&decoded),
            Err(_) => Vec::new(),
        }
    }
}

/// Breaks a text in every way, at the first and at the last place that is worth it.
fn break_both_ends(text: &str, out: &mut Collector) -> Result<()> {
    let places = broken::places(text);
    for way in BREAKS {
        for place in [&places[0], &places[places.len() - 1]] {
            let target = Target::new(format!("broken UTF-8: {}", way.name()));
            out.add(octets::widen(&way.apply(text, place.clone())), [target])?;
        }
    }
    Ok(())
}
