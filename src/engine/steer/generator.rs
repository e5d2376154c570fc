//! Steered strings of both kinds: drawn from the guide, and then mended.

use std::sync::Arc;

use super::Steering;
use super::mend::{Mender, Taste};
use super::slip_site::SlipSite;
use super::sources::Sources;
use crate::request::{LengthRange, Request, Verdict};
use crate::sample::{Draft, Generator, Rng};

/// The search for the tree in which all lengths are right is quadratic in them. So a text of more bytes is let through
/// on the tree that it was derived with.
const LONGEST_PARSED_AGAIN: usize = 100;

/// Its strings have the right verdict, and mostly meet the steering. The gate makes sure of that.
pub(super) struct Steered {
    steering: Arc<Steering>,
    drawn: Box<dyn Generator>,
    sources: Sources,
    verdict: Verdict,
}

impl Steered {
    pub(super) fn new(steering: &Arc<Steering>, drawn: Box<dyn Generator>, request: &Request) -> Steered {
        Steered {
            steering: steering.clone(),
            drawn,
            sources: Sources::new(steering, request),
            verdict: request.verdict,
        }
    }
}

impl Generator for Steered {
    fn attempt(&self, rng: &mut Rng, length_range: LengthRange, draft: &mut Draft) -> bool {
        let steering = &*self.steering;
        if !self.drawn.attempt(rng, length_range, draft) {
            return false;
        }
        draft.has_sound_tree = false;
        let text = std::mem::take(&mut draft.text);
        let taste = Taste::Random(Rng::new(rng.next()));
        let mut mender = Mender::new(steering, &self.sources, taste, draft);
        let mended = match self.verdict {
            Verdict::Accepted => steering.mend_sentence(&mut mender, text, &mut SlipSite::default()),
            Verdict::Rejected => steering.mend_near_miss(&mut mender, &text),
        };
        let Some(mended) = mended else { return false };
        draft.text = mended;
        length_range.holds(&draft.text) && steering.has_verdict(&draft.text, self.verdict)
    }
}

/// Accepted strings that are mended by the tree that they were derived with. Where a `rewrite` writes a length, the
/// grammar is mostly ambiguous without it, and a parse would split the text in some other way.
pub(super) struct MendedDerivations {
    pub(super) steering: Arc<Steering>,
    pub(super) sources: Sources,
}

impl Generator for MendedDerivations {
    fn attempt(&self, rng: &mut Rng, length_range: LengthRange, draft: &mut Draft) -> bool {
        let Some(mut phrase) = self.sources.sentences.derive_phrase(rng, length_range, None, draft) else {
            return false;
        };
        let taste = Taste::Random(Rng::new(rng.next()));
        let mut mender = Mender::new(&self.steering, &self.sources, taste, draft);
        if !mender.mend(&mut phrase, &mut SlipSite::default()) {
            return false;
        }
        let steering = &self.steering;
        if !phrase.subtree(&steering.plain.syntax, 0).is_whole() {
            let Some(text) = steering.mend_sentence(&mut mender, phrase.text, &mut SlipSite::default()) else {
                return false;
            };
            draft.text = text;
            return length_range.holds(&draft.text) && steering.has_verdict(&draft.text, Verdict::Accepted);
        }
        // Without a lexer, nothing can make the text read otherwise than its tree says.
        let is_proof = steering.plain.terminals.lexer().is_none() && steering.plain.derives_exactly();
        let is_costly = steering.directives.has_rewrites() && phrase.text.len() > LONGEST_PARSED_AGAIN;
        let is_sound = || {
            steering
                .directives
                .fault_in(&steering.plain.syntax, &phrase.text, &phrase.matches)
                .is_none()
        };
        draft.has_sound_tree = is_proof && is_costly && is_sound();
        draft.text = phrase.text;
        length_range.holds(&draft.text) && self.steering.has_verdict(&draft.text, Verdict::Accepted)
    }
}
