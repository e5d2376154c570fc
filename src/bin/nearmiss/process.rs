//! Runs a parser as a separate process, never through a shell.
//!
//! The text is in a file, which is also standard input, and the output goes nowhere. So a parser that never reads,
//! or floods its output, blocks nothing.

use std::fs::{self, File};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::time::{Duration, Instant};

use tempfile::TempDir;

use crate::arguments::Program;
use crate::output::Stop;

/// Whether the parser accepted, or why it gave no verdict.
pub type Verdict = Result<bool, String>;

pub struct Runner {
    program: Program,
    folder: TempDir,
}

impl Runner {
    pub fn new(program: Program) -> Result<Runner, Stop> {
        let folder = TempDir::with_prefix("nearmiss-")
            .map_err(|cause| Stop::mistake(format_args!("cannot make a temporary folder: {cause}")))?;
        Ok(Runner { program, folder })
    }

    fn verdict(&self, status: ExitStatus) -> Verdict {
        let Some(code) = status.code() else {
            let signal = status.to_string().trim_end_matches(" (core dumped)").replace("signal: ", "signal ");
            return Err(format!("killed by {signal}"));
        };
        match (code, &self.program.rejects[..]) {
            (0, _) => Ok(true),
            (101, []) => {
                Err("exit code 101, which is a panic in Rust; if it means rejected, list it in `--rejects`".to_owned())
            }
            (_, listed) if listed.is_empty() || listed.contains(&code) => Ok(false),
            _ => Err(format!("exit code {code}, which is not in `--rejects`")),
        }
    }

    pub fn run(&self, text: &str) -> Result<Verdict, Stop> {
        let (file, words) = (self.folder.path().join("input"), &self.program.command);
        let input = fs::write(&file, text)
            .and_then(|()| File::open(&file))
            .map_err(|cause| Stop::file("write", &file, cause))?;
        let mut command = Command::new(&words[0]);
        let mut names_file = false;
        for word in &words[1..] {
            let Some(word) = word.to_str() else {
                command.arg(word);
                continue;
            };
            let parts = word.split("{{}}").map(|part| {
                names_file |= part.contains("{}");
                part.replace("{}", &file.to_string_lossy())
            });
            command.arg(parts.collect::<Vec<_>>().join("{}"));
        }
        command
            .stdin(if names_file { Stdio::null() } else { input.into() })
            .stdout(Stdio::null())
            .stderr(Stdio::null());
        #[cfg(unix)]
        std::os::unix::process::CommandExt::process_group(&mut command, 0);
        let failed = |cause| Stop::file("run", words[0].as_ref(), cause);
        let (mut child, start) = (command.spawn().map_err(failed)?, Instant::now());
        while start.elapsed() < self.program.timeout {
            if let Some(status) = child.try_wait().map_err(failed)? {
                return Ok(self.verdict(status));
            }
            std::thread::sleep((start.elapsed() / 8).clamp(Duration::from_micros(100), Duration::from_millis(20)));
        }
        kill(&mut child);
        Ok(Err(format!("no verdict before the time-out of {:?}", self.program.timeout)))
    }
}

/// Also ends what the parser has started, where the system has process groups.
fn kill(child: &mut Child) {
    #[cfg(unix)]
    let _ = rustix::process::kill_process_group(rustix::process::Pid::from_child(child), rustix::process::Signal::KILL);
    _ = child.kill();
    _ = child.wait();
}
