//! The file of saved failures, which the tests of one source file share.
//!
//! A writer takes a lock, reads the file afresh, and replaces it in one step, so parallel tests lose nothing.
//!
//! An input is saved before it is shrunk, in case a later one takes the process down. A comment then marks it as
//! held by that test. It is deleted when the last test that holds it lets go, unless some test has kept it for good,
//! which removes all its marks.

mod disk;
mod format;
mod location;

use std::hash::{BuildHasher, RandomState};
use std::io;
use std::path::Path;

pub(super) use location::default_path;

use crate::error::{Error, ErrorKind, Result};
use crate::source::Source;

const HEADER: &str = "# Inputs on which a parser disagreed with its description. nearmiss tries them first.\n\
                      # Check this file in. Each line stands alone, so to merge two versions keep the lines of both.\n";

/// Starts the comment that marks a held input. The holder and the input's line follow.
const HELD: &str = "# being shrunk by ";

/// One test's hold on an input that it is shrinking.
pub(super) struct Hold {
    input: Vec<u8>,
    /// The comment line that stands for it.
    mark: String,
}

struct Line {
    /// As it stands in the file, with its line end.
    text: String,
    input: Option<Vec<u8>>,
}

#[derive(Default)]
struct Contents {
    lines: Vec<Line>,
}

/// The inputs in a file, in order.
pub(super) fn load(path: &Path) -> Result<Vec<Vec<u8>>> {
    Ok(Contents::read(path)?
        .lines
        .into_iter()
        .filter_map(|line| line.input)
        .collect())
}

/// Saves an input until the hold on it is given up.
pub(super) fn hold(path: &Path, input: &[u8]) -> Result<Hold> {
    let holder = RandomState::new().hash_one(());
    let mark = format!("{HELD}{holder:016x}: {}", format::line_of(input));
    update(path, |contents| {
        let is_kept = contents.has(input) && !contents.is_held(input);
        if !is_kept {
            contents.add(input);
            contents.push(&mark, None);
        }
    })?;
    Ok(Hold {
        input: input.to_vec(),
        mark,
    })
}

/// Saves an input for good, and in the same step gives up the hold on the one that it was shrunk from.
pub(super) fn keep(path: &Path, input: &[u8], hold: Option<Hold>) -> Result<()> {
    update(path, |contents| {
        contents.add(input);
        let line = format::line_of(input);
        contents.lines.retain(|own| !own.marks(&line));
        if let Some(hold) = hold {
            contents.release(&hold);
        }
    })
}

/// Gives up a hold, and keeps nothing in its place.
pub(super) fn release(path: &Path, hold: &Hold) -> Result<()> {
    update(path, |contents| contents.release(hold))
}

fn update(path: &Path, change: impl FnOnce(&mut Contents)) -> Result<()> {
    let failed = |cause| io_error("write", path, &cause);
    let file = disk::LockedFile::open(path).map_err(failed)?;
    let mut contents = Contents::read(path)?;
    let before = contents.text();
    if before.is_empty() {
        for comment in HEADER.lines() {
            contents.push(comment, None);
        }
    }
    change(&mut contents);
    let after = contents.text();
    if after == before {
        Ok(())
    } else {
        file.replace(&after).map_err(failed)
    }
}

fn io_error(action: &str, path: &Path, cause: &io::Error) -> Error {
    Error::new(
        ErrorKind::Io,
        format!("cannot {action} the saved failures in {}: {cause}", path.display()),
    )
    .help("choose another file with `save_to`, or none with `no_saving`")
}

impl Line {
    fn read(text: &str, bytes: &[u8]) -> Result<Line, &'static str> {
        if text.as_bytes() != bytes {
            return Err("the line is not UTF-8");
        }
        let content = text.trim_start_matches('\u{feff}').trim();
        let is_comment = content.is_empty() || content.starts_with('#');
        let input = if is_comment {
            None
        } else {
            Some(format::input_of(content)?)
        };
        Ok(Line {
            text: text.to_owned(),
            input,
        })
    }

    /// Whether this is the mark of a hold on the input of that line.
    fn marks(&self, line: &str) -> bool {
        let held = self
            .text
            .trim_end()
            .strip_prefix(HELD)
            .and_then(|rest| rest.split_once(": "));
        held.is_some_and(|(_, own)| own == line)
    }
}

impl Contents {
    fn read(path: &Path) -> Result<Contents> {
        let bytes = disk::read(path).map_err(|cause| io_error("read", path, &cause))?;
        let source = Source::new(path.display().to_string(), String::from_utf8_lossy(&bytes));
        let mut contents = Contents::default();
        let mut offset = 0;
        for (text, raw) in source
            .text
            .split_inclusive('\n')
            .zip(bytes.split_inclusive(|&byte| byte == b'\n'))
        {
            let line = Line::read(text, raw).map_err(|problem| {
                let number = contents.lines.len() + 1;
                Error::new(
                    ErrorKind::Syntax,
                    format!("line {number} of the saved failures cannot be read"),
                )
                .at(&source.span(offset..offset + text.trim_end().len()), problem)
                .help("mend or delete the line; the file has been left as it is")
            })?;
            contents.lines.push(line);
            offset += text.len();
        }
        Ok(contents)
    }

    fn text(&self) -> String {
        self.lines.iter().map(|line| line.text.as_str()).collect()
    }

    fn has(&self, input: &[u8]) -> bool {
        self.lines.iter().any(|line| line.input.as_deref() == Some(input))
    }

    fn is_held(&self, input: &[u8]) -> bool {
        let line = format::line_of(input);
        self.lines.iter().any(|own| own.marks(&line))
    }

    fn push(&mut self, text: &str, input: Option<&[u8]>) {
        if let Some(last) = self.lines.last_mut().filter(|last| !last.text.ends_with('\n')) {
            last.text.push('\n');
        }
        self.lines.push(Line {
            text: format!("{text}\n"),
            input: input.map(<[u8]>::to_vec),
        });
    }

    fn add(&mut self, input: &[u8]) {
        if !self.has(input) {
            self.push(&format::line_of(input), Some(input));
        }
    }

    fn release(&mut self, hold: &Hold) {
        let Some(index) = self.lines.iter().position(|line| line.text.trim_end() == hold.mark) else {
            return;
        };
        self.lines.remove(index);
        if !self.is_held(&hold.input) {
            self.lines.retain(|line| line.input.as_deref() != Some(&hold.input));
        }
    }
}
