//! Serves requests for bytes from a model, which is either over octets or over text that is then encoded.

mod broken;
pub(crate) mod octets;
mod shrink;

use std::sync::Arc;

use once_cell::sync::OnceCell;

use super::language::LanguageEngine;
use super::plan::{Engine, PlainPlans};
use crate::automaton::CharSet;
use crate::error::{Error, ErrorKind, Result};
use crate::limits::Limits;
use crate::request::{LengthRange, Request, Units, Verdict};
use crate::sample::{self, Draft, Generator, Mixture, Rng};
use crate::shrink::ShrinkDomain;
use crate::suite::{Collector, Coverage, Target};
use broken::BREAKS;
use shrink::Decoding;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Encoding {
    Octets,
    Utf8,
}

pub(crate) struct BytesEngine {
    pub(crate) inner: crate::Language,
    pub(crate) encoding: Encoding,
    plans: PlainPlans,
    /// For a regular language of text, its UTF-8 as a language over octets.
    octets: OnceCell<Result<crate::Language>>,
}

impl BytesEngine {
    pub(crate) fn new(inner: crate::Language, encoding: Encoding) -> BytesEngine {
        BytesEngine {
            inner,
            encoding,
            plans: PlainPlans::default(),
            octets: OnceCell::new(),
        }
    }

    fn model(&self) -> &LanguageEngine {
        &self.inner.engine
    }

    /// The model's text for some bytes, unless they are broken UTF-8.
    pub(crate) fn decode(&self, bytes: &[u8]) -> Option<String> {
        match self.encoding {
            Encoding::Octets => Some(octets::widen(bytes)),
            Encoding::Utf8 => String::from_utf8(bytes.to_vec()).ok(),
        }
    }

    pub(crate) fn encode(&self, text: &str) -> Vec<u8> {
        match self.encoding {
            Encoding::Octets => octets::narrow(text),
            Encoding::Utf8 => text.as_bytes().to_vec(),
        }
    }

    /// The language over octets. `purpose` names what needs it, for the error.
    pub(crate) fn over_octets(&self, purpose: &str) -> Result<&crate::Language> {
        if self.encoding == Encoding::Octets {
            return Ok(&self.inner);
        }
        let (LanguageEngine { name, limits, .. }, text) = (self.model(), self.model().as_regular(purpose)?.machine());
        let build = || {
            Ok(crate::Language::from_machine(
                name.clone(),
                text.to_utf8(limits)?,
                *limits,
            ))
        };
        self.octets.get_or_init(build).as_ref().map_err(Clone::clone)
    }

    /// The texts of a suite, as octets.
    pub(crate) fn collect(&self, coverage: Coverage) -> Result<Collector> {
        self.encode_suite(self.model().collect(coverage)?, coverage)
    }

    /// Turns the texts of the inner language's suite into octets, and adds ill-formed ones where `coverage` asks.
    pub(crate) fn encode_suite(&self, found: Collector, coverage: Coverage) -> Result<Collector> {
        /// How many accepted cases are broken in every way.
        const BROKEN: usize = 12;
        if self.encoding == Encoding::Octets {
            return found.without(|text| !octets::are_octets(text));
        }
        let mut all = Collector::new(self.limits());
        for (text, targets) in &found.entries {
            all.add(octets::widen(text.as_bytes()), targets.iter().cloned())?;
        }
        all.uncovered = found.uncovered;
        if !matches!(coverage, Coverage::Standard | Coverage::Errors) {
            return Ok(all);
        }
        let accepted = found
            .entries
            .iter()
            .map(|(text, _)| &**text)
            .filter(|text| self.model().accepts(text));
        let (narrow, wide): (Vec<&str>, Vec<&str>) = accepted.partition(|text| text.is_ascii());
        let spread = wide.iter().step_by(wide.len() / BROKEN + 1);
        for text in narrow.first().into_iter().chain(spread) {
            let places = broken::places(text);
            for (way, place) in BREAKS
                .iter()
                .flat_map(|way| [(way, &places[0]), (way, &places[places.len() - 1])])
            {
                let target = Target::new(format!("broken UTF-8: {}", way.name()));
                all.add(octets::widen(&way.apply(text, place.clone())), [target])?;
            }
        }
        Ok(all)
    }

    /// The request for the texts whose UTF-8 may meet a request for bytes.
    fn for_text(request: &Request, verdict: Verdict) -> Request {
        let (ascii, high) = (CharSet::range('\0', '\x7f'), CharSet::range('\u{80}', '\u{ff}'));
        let alphabet = request.alphabet.as_ref().map(|set| {
            let wide = if set.intersection(&high).is_empty() {
                CharSet::default()
            } else {
                ascii.complement()
            };
            CharSet::union_of([&set.intersection(&ascii), &wide])
        });
        let length_range = LengthRange {
            min: request.length_range.min.div_ceil(4),
            ..request.length_range
        };
        Request {
            verdict,
            length_range,
            alphabet,
            ..request.clone()
        }
    }

    fn encoded(&self, request: &Request, verdict: Verdict) -> Result<Box<dyn Generator>> {
        let (mut wanted, breaks) = (BytesEngine::for_text(request, verdict), verdict != request.verdict);
        if breaks {
            wanted.length_range = wanted.length_range.widened();
        }
        Ok(Box::new(Encoded {
            texts: self.model().draw(&wanted)?,
            breaks,
            alphabet: request.alphabet.clone(),
        }))
    }

    fn by_encoding(&self, request: &Request) -> Result<Box<dyn Generator>> {
        /// The share of broken UTF-8 among near misses, in percent.
        const BROKEN: usize = 25;
        let texts = self.encoded(request, request.verdict);
        let can_break = request
            .alphabet
            .as_ref()
            .is_none_or(|set| set.first_from('\u{80}').is_some());
        if request.verdict == Verdict::Accepted || !can_break || request.length_range.max == 0 {
            return texts.map_err(|error| {
                if error.kind() == ErrorKind::Empty {
                    request.none()
                } else {
                    error
                }
            });
        }
        match (texts, self.encoded(request, Verdict::Accepted)) {
            (Ok(first), Ok(second)) => Ok(Box::new(Mixture {
                first,
                second,
                share: BROKEN,
            })),
            (Ok(only), Err(_)) | (Err(_), Ok(only)) => Ok(only),
            (Err(error), Err(_)) => Err(if error.kind() == ErrorKind::Empty {
                request.gave_up()
            } else {
                error
            }),
        }
    }
}

impl Engine for BytesEngine {
    fn limits(&self) -> Limits {
        self.model().limits
    }

    fn units(&self) -> Units {
        Units::Bytes
    }

    fn draw(&self, request: &Request) -> Result<Box<dyn Generator>> {
        let exact = |purpose| self.over_octets(purpose)?.engine.draw(request);
        if self.encoding == Encoding::Octets || request.uniform {
            return exact("`uniform`");
        }
        // Lengths and alphabets in bytes are met by retrying, which a narrow request defeats.
        match self.by_encoding(request) {
            Ok(draw) if sample::succeeds_often(&*draw, request) => Ok(draw),
            seldom => match exact("this request") {
                Err(error) if error.kind() != ErrorKind::Empty => seldom,
                settled => settled,
            },
        }
    }

    fn domain(&self, request: &Request) -> Arc<dyn ShrinkDomain> {
        match self.encoding {
            Encoding::Octets => self.model().domain(request),
            Encoding::Utf8 => Arc::new(Decoding(
                self.model().domain(&BytesEngine::for_text(request, request.verdict)),
            )),
        }
    }

    fn locate(&self, error: Error) -> Error {
        self.model().locate(error)
    }

    fn plain_plans(&self) -> &PlainPlans {
        &self.plans
    }
}

/// Draws texts and encodes them.
struct Encoded {
    texts: Box<dyn Generator>,
    /// Whether it then breaks the encoding.
    breaks: bool,
    alphabet: Option<CharSet>,
}

impl Generator for Encoded {
    fn attempt(&self, rng: &mut Rng, length_range: LengthRange, draft: &mut Draft) -> bool {
        // How many bytes a character takes is known only afterwards, so this guesses.
        let width = *rng.pick(&[1, 1, 1, 1, 1, 2, 3, 4]);
        let chars = LengthRange {
            min: length_range.min.div_ceil(width),
            max: length_range.max / width,
            ..length_range
        };
        if chars.min > chars.max || !self.texts.attempt(rng, chars, draft) {
            return false;
        }
        draft.text = if self.breaks {
            let place = rng.pick(&broken::places(&draft.text)).clone();
            octets::widen(&rng.pick(&BREAKS).apply(&draft.text, place))
        } else {
            octets::widen(draft.text.as_bytes())
        };
        length_range.holds(&draft.text)
            && self
                .alphabet
                .as_ref()
                .is_none_or(|set| draft.text.chars().all(|c| set.contains(c)))
    }
}
