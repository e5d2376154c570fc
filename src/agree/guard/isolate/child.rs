//! One child process: its pipes, the wait for its replies, and what it died of.

use std::io::{self, BufRead, BufReader, Read, Write};
use std::process::{self, Command, ExitStatus, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::thread;
use std::time::{Duration, Instant};

use super::wire::{MARK, Reply, Request};
use crate::agree::guard::catch::PANIC_LABEL;
use crate::agree::harness::Mismatch;

/// How many bytes at the end of the standard error are kept: enough for a panic with its backtrace.
const STDERR_TAIL: usize = 8 * 1024;

/// The standard error ends with the child, unless a process that the child started holds it open.
const STDERR_WAIT: Duration = Duration::from_secs(1);

/// A process closes its pipes a moment before its status can be had.
const EXIT_POLL: Duration = Duration::from_millis(1);

/// Dropping this kills the process.
pub(super) struct Child {
    process: process::Child,
    /// `None` stands for a marked line that cannot be read.
    replies: Receiver<Option<Reply>>,
    /// Gets one message, when the stream ends.
    stderr: Receiver<String>,
}

/// Why there is no reply.
pub(super) enum Silence {
    Late,
    Dead(Death),
    Garbled,
}

pub(super) struct Death {
    status: ExitStatus,
    stderr: String,
}

impl Child {
    pub(super) fn spawn(mut command: Command) -> io::Result<Child> {
        let (stdout, stdout_end) = io::pipe()?;
        let (stderr, stderr_end) = io::pipe()?;
        let (reply_sender, replies) = mpsc::channel();
        let (tail_sender, tail) = mpsc::channel();
        thread::Builder::new().spawn(move || forward_replies(stdout, &reply_sender))?;
        thread::Builder::new().spawn(move || tail_sender.send(read_tail(stderr)))?;
        command.stdin(Stdio::piped()).stdout(stdout_end).stderr(stderr_end);
        Ok(Child {
            process: command.spawn()?,
            replies,
            stderr: tail,
        })
    }

    /// If the child is dead, `receive` will say so.
    pub(super) fn send(&mut self, request: &Request) {
        if let Some(stdin) = &mut self.process.stdin {
            _ = stdin.write_all(format!("{}\n", request.line()).as_bytes());
        }
    }

    pub(super) fn receive(&mut self, limit: Duration) -> Result<Reply, Silence> {
        let start = Instant::now();
        let time_to_exit = match self.replies.recv_timeout(limit) {
            Ok(reply) => return reply.ok_or(Silence::Garbled),
            Err(RecvTimeoutError::Timeout) => Duration::ZERO,
            Err(RecvTimeoutError::Disconnected) => limit,
        };
        loop {
            if let Ok(Some(status)) = self.process.try_wait() {
                let stderr = self.stderr.recv_timeout(STDERR_WAIT).unwrap_or_default();
                return Err(Silence::Dead(Death { status, stderr }));
            }
            if start.elapsed() >= time_to_exit {
                return Err(Silence::Late);
            }
            thread::sleep(EXIT_POLL);
        }
    }
}

impl Drop for Child {
    fn drop(&mut self) {
        _ = self.process.kill();
        _ = self.process.wait();
    }
}

fn forward_replies(stdout: impl Read, replies: &Sender<Option<Reply>>) {
    for line in BufReader::new(stdout).split(b'\n').map_while(Result::ok) {
        if line.starts_with(MARK.as_bytes()) {
            _ = replies.send(Reply::read(&String::from_utf8_lossy(&line)));
        }
    }
}

fn read_tail(mut stream: impl Read) -> String {
    let mut tail = Vec::new();
    while let Ok(1..) = stream.by_ref().take(STDERR_TAIL as u64).read_to_end(&mut tail) {
        tail.drain(..tail.len().saturating_sub(STDERR_TAIL));
    }
    String::from_utf8_lossy(&tail).into_owned()
}

impl Death {
    pub(super) fn mismatch(&self) -> Mismatch {
        let cause = self.cause();
        let seen = match self.last_words() {
            Some(words) if !self.is_stack_overflow() => format!("{cause}, after it printed: {words}"),
            _ => cause.clone(),
        };
        Mismatch::Breaks { cause, seen }
    }

    pub(super) fn in_full(&self) -> String {
        format!("{}\n{}", self.cause(), self.stderr.trim())
            .trim_end()
            .to_owned()
    }

    fn cause(&self) -> String {
        if self.is_stack_overflow() {
            return "a stack overflow".to_owned();
        }
        match self.status.code() {
            Some(code) => format!("an exit with code {code}"),
            // As in `signal: 6 (SIGABRT)`. Whether a core was dumped may differ from one crash to the next.
            None => {
                let status = self.status.to_string();
                let signal = status.trim_end_matches(" (core dumped)").replace(':', "");
                format!("a crash with {signal}")
            }
        }
    }

    /// Rust's runtime says so, and then aborts.
    fn is_stack_overflow(&self) -> bool {
        self.stderr.contains("has overflowed its stack")
    }

    /// The panic that led to an abort, or else the last line.
    fn last_words(&self) -> Option<&str> {
        let panic = self.stderr.lines().find_map(|line| line.strip_prefix(PANIC_LABEL));
        panic.or_else(|| self.stderr.trim_end().lines().next_back())
    }
}
