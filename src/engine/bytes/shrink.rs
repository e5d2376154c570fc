//! Steers the shrinking of bytes by the structure of the text that they encode.

use std::sync::Arc;

use super::octets;
use crate::shrink::{Pass, ShrinkDomain, Structure, Text};

/// A byte that is no part of a character stands in the text as this private-use character plus its value.
const STRAY: u32 = 0x10_FE00;

fn decode(octets: &[char]) -> Text {
    let bytes: Vec<u8> = octets.iter().map(|&c| c as u8).collect();
    let stray = |&byte: &u8| char::from_u32(STRAY + u32::from(byte));
    bytes
        .utf8_chunks()
        .flat_map(|chunk| chunk.valid().chars().chain(chunk.invalid().iter().filter_map(stray)))
        .collect()
}

fn encode(text: &[char]) -> Text {
    let mut octets = Text::new();
    for &c in text {
        match u32::from(c).checked_sub(STRAY).and_then(|byte| u8::try_from(byte).ok()) {
            Some(byte) => octets.push(byte.into()),
            None => octets.extend(c.encode_utf8(&mut [0; 4]).bytes().map(char::from)),
        }
    }
    octets
}

pub(super) struct Decoding(pub(super) Arc<dyn ShrinkDomain>);

impl ShrinkDomain for Decoding {
    fn accepts(&self, octets: &str) -> bool {
        String::from_utf8(octets::narrow(octets)).is_ok_and(|text| self.0.accepts(&text))
    }

    fn is_disputed(&self, octets: &str) -> bool {
        String::from_utf8(octets::narrow(octets)).is_ok_and(|text| self.0.is_disputed(&text))
    }

    fn structure(&self, octets: &[char]) -> Arc<dyn Structure> {
        let text = decode(octets);
        Arc::new(Decoded {
            structure: self.0.structure(&text),
            text,
        })
    }

    fn cost(&self) -> usize {
        self.0.cost() + 1
    }
}

struct Decoded {
    structure: Arc<dyn Structure>,
    text: Text,
}

impl Structure for Decoded {
    fn propose(&self, pass: Pass, _: &[char], place: usize) -> Option<Vec<Text>> {
        Some(
            self.structure
                .propose(pass, &self.text, place)?
                .iter()
                .map(|text| encode(text))
                .collect(),
        )
    }

    fn alternatives(&self, octets: &[char], index: usize) -> Vec<char> {
        if !octets[index].is_ascii() {
            return Vec::new();
        }
        let mut found = self.structure.alternatives(&self.text, decode(&octets[..index]).len());
        found.retain(char::is_ascii);
        found
    }
}
