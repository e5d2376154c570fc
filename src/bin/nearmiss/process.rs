//! Runs a parser as a separate process, never through a shell.
//!
//! The text is in a file, which is also standard input, standard output goes nowhere, and standard error is drained. So
//! a parser that never reads, or floods its output, blocks nothing.

mod cleanup;
mod message;
mod pool;
mod status;

use std::fs::{self, File};
use std::io;
use std::num::NonZeroUsize;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use crate::arguments::Program;
use crate::output::Stop;
pub use cleanup::Slot;
use cleanup::Workspace;
use message::Capture;
pub use pool::Pool;

/// The name of the file with the text, in the folder of a slot.
const INPUT_FILE: &str = "input";

/// The result of one run of the parser.
pub struct Reply {
    pub verdict: Verdict,
    /// What a parser that rejected the text wrote to standard error. With any other verdict it is empty.
    pub message: String,
}

/// What the end of a run says of a text.
#[derive(Debug, PartialEq, Eq)]
pub enum Verdict {
    Accepted,
    Rejected,
    /// It crashed or took too long, as these words say.
    Failed(String),
}

impl Verdict {
    pub fn of(is_accepted: bool) -> Verdict {
        if is_accepted {
            Verdict::Accepted
        } else {
            Verdict::Rejected
        }
    }

    pub fn describe(&self) -> &str {
        match self {
            Verdict::Accepted => "accepted",
            Verdict::Rejected => "rejected",
            Verdict::Failed(cause) => cause,
        }
    }
}

/// The pause between two looks at a parser is this fraction of its time so far, so that waiting adds little to a run.
const PAUSE_DIVISOR: u32 = 8;
const SHORTEST_PAUSE: Duration = Duration::from_micros(100);
const LONGEST_PAUSE: Duration = Duration::from_millis(20);

pub struct Runner {
    program: Program,
    workspace: Workspace,
}

impl Runner {
    pub fn new(program: Program, slot_count: NonZeroUsize) -> Result<Runner, Stop> {
        Ok(Runner {
            program,
            workspace: Workspace::new(slot_count)?,
        })
    }

    /// If the command is interrupted meanwhile, this does not return.
    pub fn run(&self, slot: Slot, text: &[u8]) -> Result<Reply, Stop> {
        let cannot_run = |cause| Stop::file("run", self.program.command[0].as_ref(), cause);
        let capture = self.workspace.start(slot, |folder| {
            let (capture, stderr) = Capture::start(folder).map_err(cannot_run)?;
            let parser = self.command(folder, text)?.stderr(stderr).spawn().map_err(cannot_run)?;
            Ok((parser, capture))
        })?;
        let verdict = self.await_verdict(slot).map_err(cannot_run)?;
        self.workspace.end_parser(slot);
        let message = match verdict {
            Verdict::Rejected => capture.finish(),
            Verdict::Accepted | Verdict::Failed(_) => String::new(),
        };
        Ok(Reply { verdict, message })
    }

    fn await_verdict(&self, slot: Slot) -> io::Result<Verdict> {
        let timeout = self.program.timeout;
        let start = Instant::now();
        loop {
            // The clock is read first, so that a parser that ended while the command was suspended still counts.
            let elapsed = start.elapsed();
            if let Some(status) = self.workspace.status(slot)? {
                return Ok(status::verdict(status, &self.program.rejects));
            }
            if elapsed >= timeout {
                return Ok(Verdict::Failed(format!(
                    "no verdict before the time-out of {timeout:?}"
                )));
            }
            std::thread::sleep((elapsed / PAUSE_DIVISOR).clamp(SHORTEST_PAUSE, LONGEST_PAUSE));
        }
    }

    /// Writes the text to a file in `folder`, and makes the command that reads it.
    fn command(&self, folder: &Path, text: &[u8]) -> Result<Command, Stop> {
        let file = folder.join(INPUT_FILE);
        let cannot_write = |cause| Stop::file("write", &file, cause);
        fs::write(&file, text).map_err(cannot_write)?;
        let input = File::open(&file).map_err(cannot_write)?;
        let words = &self.program.command;
        let mut command = Command::new(&words[0]);
        let mut names_file = false;
        for word in &words[1..] {
            let Some(word) = word.to_str() else {
                command.arg(word);
                continue;
            };
            // `{}` stands for the file, and `{{}}` for a plain `{}`.
            let mut parts = Vec::new();
            for part in word.split("{{}}") {
                names_file |= part.contains("{}");
                parts.push(part.replace("{}", &file.to_string_lossy()));
            }
            command.arg(parts.join("{}"));
        }
        command
            .stdin(if names_file { Stdio::null() } else { input.into() })
            .stdout(Stdio::null());
        // In a group of its own, the parser can be ended along with all that it has started.
        #[cfg(unix)]
        std::os::unix::process::CommandExt::process_group(&mut command, 0);
        Ok(command)
    }
}
