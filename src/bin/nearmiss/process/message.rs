//! Makes the message of a refusal from a parser's standard error.
//!
//! The message does not depend on the temporary folder, so it is the same in every slot and in every run.

use std::io::{self, PipeReader, PipeWriter, Read};
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, Receiver, Sender};
use std::thread;
use std::time::{Duration, Instant};

use super::INPUT_FILE;

/// So many bytes are kept. That holds a diagnostic with its excerpts or a traceback, and still fits in a report.
const LONGEST_MESSAGE: usize = 8 * 1024;

/// The pipe closes when the parser's process group is ended. Only a process that has left the group can hold it open,
/// and the test waits no longer than this for one.
const PATIENCE: Duration = Duration::from_secs(1);

const TRACEBACK_HEADING: &str = "Traceback (most recent call last):";

/// The standard error of one run, which a thread reads as it comes.
pub struct Capture {
    chunks: Receiver<Vec<u8>>,
    folder: PathBuf,
}

impl Capture {
    /// Also returns the end of the pipe that the parser writes to.
    pub fn start(folder: &Path) -> io::Result<(Capture, PipeWriter)> {
        let (reader, writer) = io::pipe()?;
        let (sender, chunks) = mpsc::channel();
        thread::Builder::new().spawn(move || drain(reader, sender))?;
        let folder = folder.to_owned();
        Ok((Capture { chunks, folder }, writer))
    }

    /// The message of a parser that has been ended.
    pub fn finish(self) -> String {
        let deadline = Instant::now() + PATIENCE;
        let mut bytes = Vec::new();
        while let Ok(chunk) = self
            .chunks
            .recv_timeout(deadline.saturating_duration_since(Instant::now()))
        {
            bytes.extend(chunk);
        }
        // No argument can hold a NUL, so `--known-refusal` could not quote one.
        let mut text = String::from_utf8_lossy(&bytes).replace('\0', "\u{fffd}");
        // A parser may resolve the links in the path before it prints it.
        let resolved = self.folder.canonicalize().ok();
        for folder in resolved.iter().chain([&self.folder]) {
            let file = folder.join(INPUT_FILE);
            let file = file.to_string_lossy();
            text = text.replace(&*file, "{}");
            if bytes.len() == LONGEST_MESSAGE {
                remove_cut_path(&mut text, &file);
            }
            text = text.replace(&*folder.to_string_lossy(), "{}/..");
        }
        without_traceback(text.trim())
    }
}

/// Sends the start of the output, and discards the rest, so that the parser never blocks.
fn drain(reader: PipeReader, sender: Sender<Vec<u8>>) {
    let mut start = reader.take(LONGEST_MESSAGE as u64);
    let mut buffer = [0; LONGEST_MESSAGE];
    loop {
        match start.read(&mut buffer) {
            Ok(0) => break,
            Ok(length) => _ = sender.send(buffer[..length].to_vec()),
            Err(cause) if cause.kind() == io::ErrorKind::Interrupted => {}
            Err(_) => break,
        }
    }
    drop(sender);
    _ = io::copy(&mut start.into_inner(), &mut io::sink());
}

/// Removes the start of `path` from the end of a text that was cut off.
fn remove_cut_path(text: &mut String, path: &str) {
    let mut lengths = path.char_indices().rev().map(|(length, _)| length);
    if let Some(length) = lengths.find(|&length| text.ends_with(&path[..length])) {
        text.truncate(text.len() - length);
    }
}

/// Refusals are told apart by their first line, which in Python is the same for every exception.
fn without_traceback(text: &str) -> String {
    let Some((_, frames)) = text.rsplit_once(TRACEBACK_HEADING) else {
        return text.to_owned();
    };
    let is_frame = |line: &&str| line.is_empty() || line.starts_with(' ');
    let exception: Vec<&str> = frames.lines().skip_while(is_frame).collect();
    if exception.is_empty() || !text.starts_with(TRACEBACK_HEADING) {
        return text.to_owned();
    }
    exception.join("\n")
}
