//! The steering of a language of text, for its UTF-8.

use std::sync::Arc;

use super::octets;
use crate::request::Steer;

pub(super) struct EncodedSteering(pub(super) Arc<dyn Steer>);

impl Steer for EncodedSteering {
    /// Bytes that are no character are the slip, so the text is judged without them.
    fn admits(&self, text: &str) -> bool {
        let bytes = octets::narrow(text);
        let valid: String = bytes.utf8_chunks().map(|chunk| chunk.valid()).collect();
        self.0.admits(&valid)
    }

    fn mend(&self, text: &str) -> Option<String> {
        let decoded = String::from_utf8(octets::narrow(text)).ok()?;
        Some(octets::widen(self.0.mend(&decoded)?.as_bytes()))
    }
}
