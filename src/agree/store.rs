//! The saved failures as one run sees them: texts in the engine's form, and a file that may be missing or unwritable.

use std::path::{Path, PathBuf};

use super::saved::{self, Hold};
use crate::engine::octets;
use crate::error::Result;
use crate::request::Units;

pub(super) struct Store {
    file: Option<PathBuf>,
    units: Units,
    /// What came of the attempts to save.
    pub(super) notes: Vec<String>,
}

impl Store {
    pub(super) fn new(file: Option<PathBuf>, units: Units) -> Store {
        Store {
            file,
            units,
            notes: Vec::new(),
        }
    }

    pub(super) fn load(&self) -> Result<Vec<Vec<u8>>> {
        self.file.as_deref().map_or(Ok(Vec::new()), saved::load)
    }

    pub(super) fn hold(&mut self, text: &str) -> Option<Hold> {
        let input = self.encode(text);
        saved::hold(self.file.as_deref()?, &input).ok()
    }

    pub(super) fn keep(&mut self, text: &str, hold: Option<Hold>) {
        let input = self.encode(text);
        self.write(|file| saved::keep(file, &input, hold));
    }

    /// Gives up an input that showed nothing new. If that fails, it only stays saved.
    pub(super) fn release(&mut self, hold: Option<Hold>) {
        if let Some((file, hold)) = self.file.as_deref().zip(hold) {
            _ = saved::release(file, &hold);
        }
    }

    /// A text as it is saved.
    pub(super) fn encode(&self, text: &str) -> Vec<u8> {
        match self.units {
            Units::Chars => text.as_bytes().to_vec(),
            Units::Bytes => octets::narrow(text),
        }
    }

    /// `None` for saved bytes that are no text. They belong to another test of the same file.
    pub(super) fn decode(&self, saved: Vec<u8>) -> Option<String> {
        match self.units {
            Units::Chars => String::from_utf8(saved).ok(),
            Units::Bytes => Some(octets::widen(&saved)),
        }
    }

    /// A file that cannot be written must not hide the failure, so that becomes a note.
    fn write(&mut self, write: impl FnOnce(&Path) -> Result<()>) {
        let Some(file) = &self.file else { return };
        self.notes.push(match write(file) {
            Ok(()) => format!("saved in {}", file.display()),
            Err(error) => format!("not saved; {}", error.message()),
        });
    }
}
