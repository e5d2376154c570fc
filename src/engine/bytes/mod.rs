//! The engine of a language of bytes. It wraps that of a language of text, which is either over octets already or is
//! encoded as UTF-8.

mod broken;
mod encoded;
pub(crate) mod octets;
mod shrink;
mod steer;
mod suite;

use std::sync::Arc;

use once_cell::sync::OnceCell;

use self::shrink::Decoding;
use self::steer::EncodedSteering;
use self::suite::EncodedCriterion;
use super::plan::PlainPlans;
use super::{Engine, LanguageEngine, Structure};
use crate::error::{Error, ErrorKind, Result};
use crate::limits::Limits;
use crate::request::{Request, Steer, Units};
use crate::sample::{self, Generator, Rng};
use crate::shrink::ShrinkDomain;
use crate::suite::{Coverage, Criterion};
use crate::warning::{Warning, WarningKind};

/// How many steps of `mutate` in a hundred break the UTF-8 of their text, which no step of the text itself does.
const BROKEN_STEP_PERCENT: usize = 4;

/// How the inner language's texts stand for bytes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Encoding {
    /// Each character is the byte of its number.
    Octets,
    Utf8,
}

pub(crate) struct BytesEngine {
    pub(crate) inner: Arc<LanguageEngine>,
    pub(crate) encoding: Encoding,
    plans: PlainPlans,
    /// For a regular language of text, its UTF-8 as a language over octets.
    over_octets: OnceCell<Result<Arc<LanguageEngine>>>,
}

impl BytesEngine {
    pub(crate) fn new(inner: Arc<LanguageEngine>, encoding: Encoding) -> BytesEngine {
        BytesEngine {
            inner,
            encoding,
            plans: PlainPlans::default(),
            over_octets: OnceCell::new(),
        }
    }

    /// The inner language's text for some bytes, unless they are broken UTF-8.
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

    pub(crate) fn contains(&self, bytes: &[u8]) -> bool {
        self.decode(bytes).is_some_and(|text| self.inner.accepts(&text))
    }

    /// One random step from any bytes.
    pub(crate) fn mutate(&self, bytes: &[u8], rng: &mut Rng) -> Vec<u8> {
        let lossy = || String::from_utf8_lossy(bytes).into_owned();
        let text = self.decode(bytes).unwrap_or_else(lossy);
        if self.encoding == Encoding::Utf8 && rng.percent(BROKEN_STEP_PERCENT) {
            let place = rng.pick(&broken::places(&text)).clone();
            return rng.pick(&broken::BREAKS).apply(&text, place);
        }
        self.encode(&self.inner.mutate(&text, rng))
    }

    /// The language over octets. `purpose` names what needs it, for the error.
    pub(crate) fn over_octets(&self, purpose: &str) -> Result<&Arc<LanguageEngine>> {
        if self.encoding == Encoding::Octets {
            return Ok(&self.inner);
        }
        let over_chars = self.inner.as_regular(purpose)?.machine();
        let build = || {
            let machine = over_chars.to_utf8(&self.limits())?;
            Ok(Arc::new(LanguageEngine::of_automaton(
                self.inner.name.clone(),
                machine,
                self.limits(),
            )))
        };
        self.over_octets.get_or_init(build).as_ref().map_err(Clone::clone)
    }
}

impl Engine for BytesEngine {
    fn title(&self) -> String {
        self.inner.title()
    }

    fn warnings(&self) -> Vec<Warning> {
        let mut warnings = self.inner.warnings();
        if self.encoding == Encoding::Octets {
            warnings.retain(|warning| warning.kind() != WarningKind::Octets);
        }
        warnings
    }

    fn limits(&self) -> Limits {
        self.inner.limits
    }

    fn units(&self) -> Units {
        Units::Bytes
    }

    fn accepts(&self, text: &str) -> bool {
        self.contains(&octets::narrow(text))
    }

    fn try_accepts(&self, text: &str) -> Result<bool> {
        match self.decode(&octets::narrow(text)) {
            Some(text) => self.inner.try_accepts(&text),
            None => Ok(false),
        }
    }

    fn structure(&self) -> Option<Structure<'_>> {
        Some(Structure {
            language: &self.inner,
            is_utf8: self.encoding == Encoding::Utf8,
        })
    }

    fn steering(&self) -> Option<Arc<dyn Steer>> {
        let inner = self.inner.steering()?;
        Some(match self.encoding {
            Encoding::Octets => inner,
            Encoding::Utf8 => Arc::new(EncodedSteering(inner)),
        })
    }

    fn examples(&self) -> Vec<String> {
        let texts = self.inner.examples();
        texts.iter().map(|text| octets::widen(&self.encode(text))).collect()
    }

    fn generator(&self, request: &Request) -> Result<Box<dyn Generator>> {
        let exact = |purpose| self.over_octets(purpose)?.generator(request);
        if self.encoding == Encoding::Octets || request.uniform {
            return exact("`uniform`");
        }
        // Encoding meets lengths and alphabets in bytes by retrying, which a narrow request defeats.
        let encoded = encoded::generator(&self.inner, request);
        if encoded
            .as_ref()
            .is_ok_and(|generator| sample::succeeds_often(&**generator, request))
        {
            return encoded;
        }
        match exact("this request") {
            Err(error) if error.kind() != ErrorKind::Empty => encoded,
            settled => settled,
        }
    }

    fn shrink_domain(&self, request: &Request) -> Arc<dyn ShrinkDomain> {
        match self.encoding {
            Encoding::Octets => self.inner.shrink_domain(request),
            Encoding::Utf8 => Arc::new(Decoding(self.inner.shrink_domain(&encoded::text_request(request)))),
        }
    }

    fn criterion(&self, coverage: Coverage) -> Result<Box<dyn Criterion + '_>> {
        let criterion = self.inner.criterion(coverage)?;
        Ok(match self.encoding {
            Encoding::Octets => criterion,
            Encoding::Utf8 => Box::new(EncodedCriterion {
                engine: &self.inner,
                criterion,
                coverage,
            }),
        })
    }

    fn locate(&self, error: Error) -> Error {
        self.inner.locate(error)
    }

    fn plain_plans(&self) -> &PlainPlans {
        &self.plans
    }
}
