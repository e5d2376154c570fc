//! Runs the code under test in a child process, which may crash or be killed without harm to the test.
//!
//! A closure cannot be sent to another process, so the child is this executable again. It runs the same test up to the
//! same agreement, and there answers requests until it dies. Only then is a new one started.
//!
//! The crate rusty-fork starts a test again in the same way, but has no channel for requests, so it would cost a
//! process for each input.

mod child;
mod role;
mod wire;

use std::io::{self, BufRead, Write};
use std::sync::mpsc;
use std::time::Duration;
use std::{process, thread};

use self::child::{Child, Silence};
use self::role::Errand;
pub(super) use self::role::Role;
use self::wire::{Reply, Request};
use super::notice::Names;
use super::{catch, lateness};
use crate::agree::harness::{Harness, Mismatch};
use crate::error::{Error, ErrorKind, Result};
use crate::request::Verdict;

/// The side of the parent.
pub(super) struct Isolation {
    errand: Errand,
    title: String,
    timeout: Duration,
    /// `None` after a crash or a hang, until the next call.
    child: Option<Child>,
    /// Why no more calls can be made.
    error: Option<Error>,
}

impl Isolation {
    pub(super) fn start(errand: Errand, title: &str, timeout: Duration) -> Result<Isolation> {
        let mut isolation = Isolation {
            errand,
            title: title.to_owned(),
            timeout,
            child: None,
            error: None,
        };
        isolation.child = Some(isolation.start_child()?);
        Ok(isolation)
    }

    pub(super) fn run(&mut self, text: &str, expected: Verdict) -> Option<Mismatch> {
        if self.error.is_some() {
            return None;
        }
        self.try_run(text, expected).unwrap_or_else(|error| {
            self.error = Some(error);
            None
        })
    }

    pub(super) fn finish(self) -> Result<()> {
        self.error.map_or(Ok(()), Err)
    }

    fn try_run(&mut self, text: &str, expected: Verdict) -> Result<Option<Mismatch>> {
        let mut child = self.child.take().map_or_else(|| self.start_child(), Ok)?;
        child.send(&Request {
            text: text.to_owned(),
            expected,
        });
        let breakage = match child.receive(self.timeout) {
            Ok(Reply::Ran(mismatch)) => {
                self.child = Some(child);
                return Ok(mismatch);
            }
            Ok(Reply::Ready { .. }) | Err(Silence::Garbled) => {
                return Err(failed("gave an answer that makes no sense"));
            }
            Err(Silence::Late) => lateness(self.timeout),
            Err(Silence::Dead(death)) => death.mismatch(),
        };
        self.errand.note_lost_child();
        Ok(Some(breakage))
    }

    fn start_child(&self) -> Result<Child> {
        let started = self.errand.command().and_then(Child::spawn);
        let mut child = started.map_err(|cause| failed(&format!("could not be started: {cause}")))?;
        let limit = self.errand.time_to_arrive();
        let problem = match child.receive(limit) {
            Ok(Reply::Ready { title }) if title == self.title => return Ok(child),
            Ok(Reply::Ready { title }) => format!("came to a test of {title}, and not of {}", self.title),
            Ok(Reply::Ran(_)) | Err(Silence::Garbled) => "gave an answer that makes no sense".to_owned(),
            Err(Silence::Late) => format!("did not come to this agreement within {limit:.0?}"),
            Err(Silence::Dead(death)) => format!("ended before it came to this agreement, with {}", death.in_full()),
        };
        Err(failed(&problem))
    }
}

fn failed(problem: &str) -> Error {
    Error::new(ErrorKind::Io, format!("the child process of `isolate` {problem}")).help(
        "the child runs the test again, so the test must make the same agreements in the same order each time, \
         on its own thread",
    )
}

/// The side of the child. The code under test runs on the calling thread, with the stack that it would have had.
pub(super) fn serve(names: &Names, harness: &mut dyn Harness) -> ! {
    let (sender, requests) = mpsc::channel();
    // The input ends with the parent. Another thread reads it, so that even a child that hangs is not left behind.
    thread::spawn(move || {
        let lines = io::stdin().lock().lines();
        for request in lines.map_while(|line| Request::read(&line.ok()?)) {
            _ = sender.send(request);
        }
        process::exit(0);
    });
    let title = names.title.clone();
    reply(&Reply::Ready { title });
    for request in requests {
        let mismatch = catch::run(harness, &request.text, request.expected, names.units);
        reply(&Reply::Ran(mismatch));
    }
    process::exit(0)
}

fn reply(reply: &Reply) {
    let mut stdout = io::stdout().lock();
    // The code under test may have left a line open.
    _ = stdout.write_all(format!("\n{}\n", reply.line()).as_bytes());
    _ = stdout.flush();
}
