//! Draws bytes by drawing a text and encoding it as UTF-8, well or badly.

use super::broken::{self, BREAKS};
use super::octets;
use crate::automaton::CharSet;
use crate::engine::{Engine, LanguageEngine};
use crate::error::{ErrorKind, Result};
use crate::request::{Gate, LengthRange, Request, Units, Verdict};
use crate::sample::{Draft, Generator, Mixture, Rng};

/// How many near misses in a hundred are broken UTF-8. The rest are left to the slips of the language itself.
const BROKEN_SHARE: usize = 25;

/// Guesses at the bytes that a character takes, which are known only after drawing. Most texts are mostly ASCII.
const WIDTHS: [usize; 8] = [1, 1, 1, 1, 1, 2, 3, 4];

/// The request for the texts whose UTF-8 may meet a request for bytes.
pub(super) fn text_request(request: &Request) -> Request {
    let ascii = CharSet::range('\0', '\x7f');
    let alphabet = request.alphabet.as_ref().map(|bytes| {
        let has_high_bytes = bytes.first_from('\u{80}').is_some();
        let wide = if has_high_bytes {
            ascii.complement()
        } else {
            CharSet::default()
        };
        CharSet::union_of([&bytes.intersection(&ascii), &wide])
    });
    let fewest_chars = request.length_range.min.div_ceil(char::MAX.len_utf8());
    let length_range = LengthRange {
        min: fewest_chars,
        ..request.length_range
    };
    Request {
        length_range,
        alphabet,
        ..request.clone()
    }
}

pub(super) fn generator(engine: &LanguageEngine, request: &Request) -> Result<Box<dyn Generator>> {
    let of_texts = text_request(request);
    let well_formed = Encoded::new(engine, &of_texts, Form::WellFormed, request);
    let can_break = request
        .alphabet
        .as_ref()
        .is_none_or(|bytes| bytes.first_from('\u{80}').is_some());
    if request.verdict == Verdict::Accepted || !can_break || request.length_range.max == 0 {
        // The error must speak of the user's request, and not of that for texts.
        return well_formed.map_err(|error| {
            if error.kind() == ErrorKind::Empty {
                request.none()
            } else {
                error
            }
        });
    }
    let to_break = Request {
        verdict: Verdict::Accepted,
        length_range: of_texts.length_range.widened(),
        ..of_texts
    };
    match (well_formed, Encoded::new(engine, &to_break, Form::Broken, request)) {
        (Ok(first), Ok(second)) => Ok(Box::new(Mixture {
            first,
            second,
            share: BROKEN_SHARE,
        })),
        (Ok(only), Err(_)) | (Err(_), Ok(only)) => Ok(only),
        (Err(error), Err(_)) if error.kind() == ErrorKind::Empty => Err(request.gave_up()),
        (Err(error), Err(_)) => Err(error),
    }
}

#[derive(Clone, Copy)]
enum Form {
    WellFormed,
    Broken,
}

struct Encoded {
    texts: Box<dyn Generator>,
    form: Form,
    /// That of the request for bytes.
    gate: Gate,
}

impl Encoded {
    #[expect(clippy::new_ret_no_self, reason = "it is only ever used as a generator")]
    fn new(engine: &LanguageEngine, of_texts: &Request, form: Form, of_bytes: &Request) -> Result<Box<dyn Generator>> {
        // The texts are octets by construction.
        let gate = Gate::new(of_bytes, Units::Chars);
        Ok(Box::new(Encoded {
            texts: engine.generator(of_texts)?,
            form,
            gate,
        }))
    }
}

impl Generator for Encoded {
    fn attempt(&self, rng: &mut Rng, length_range: LengthRange, draft: &mut Draft) -> bool {
        let width = *rng.pick(&WIDTHS);
        let chars = LengthRange {
            min: length_range.min.div_ceil(width),
            max: length_range.max / width,
            ..length_range
        };
        if chars.min > chars.max || !self.texts.attempt(rng, chars, draft) {
            return false;
        }
        draft.text = match self.form {
            Form::WellFormed => octets::widen(draft.text.as_bytes()),
            Form::Broken => {
                let place = rng.pick(&broken::places(&draft.text)).clone();
                octets::widen(&rng.pick(&BREAKS).apply(&draft.text, place))
            }
        };
        length_range.holds(&draft.text) && self.gate.admits(&draft.text)
    }
}
