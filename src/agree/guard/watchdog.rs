//! Watches the clock from another thread while the code under test runs in this process.
//!
//! A call only notes its input and its start. The thread sleeps until the earliest time at which a call can be late.

use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use super::notice::{self, Names};
use super::{PATIENCE, lateness};
use crate::agree::harness::Mismatch;

/// A late call gets its timeout again, and at least this, before the process is ended. Ending it stops all other
/// tests too, so a call that is merely slow should have the time to return and be shrunk.
const LEAST_GRACE: Duration = Duration::from_secs(3);

/// Keeps the thread from spinning under a tiny timeout.
const SHORTEST_SLEEP: Duration = Duration::from_millis(10);

/// What a test binary exits with when a test fails.
const FAILURE_CODE: i32 = 101;

#[derive(Default)]
struct Call {
    input: Vec<u8>,
    /// `None` between calls.
    start: Option<Instant>,
}

#[derive(Clone, Default)]
struct SharedCall(Arc<Mutex<Call>>);

impl SharedCall {
    fn lock(&self) -> MutexGuard<'_, Call> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

pub(super) struct Watchdog {
    call: SharedCall,
    timeout: Option<Duration>,
    /// Dropping this ends the thread.
    _leash: Sender<()>,
}

impl Watchdog {
    pub(super) fn start(names: &Names, file: Option<&Path>, timeout: Option<Duration>) -> Watchdog {
        let call = SharedCall::default();
        let (leash, released) = mpsc::channel();
        let watcher = Watcher {
            call: call.clone(),
            released,
            names: names.clone(),
            file: file.map(Path::to_owned),
        };
        // On a platform without threads the test still runs, and a late call that returns still fails.
        _ = thread::Builder::new().spawn(move || match timeout {
            Some(timeout) => watcher.enforce(timeout),
            None => watcher.warn(),
        });
        Watchdog {
            call,
            timeout,
            _leash: leash,
        }
    }

    /// Makes a call. If it is late, that is its mismatch, unless it breaks anyway.
    pub(super) fn watch(&self, input: &[u8], work: impl FnOnce() -> Option<Mismatch>) -> Option<Mismatch> {
        let start = Instant::now();
        {
            let mut call = self.call.lock();
            input.clone_into(&mut call.input);
            call.start = Some(start);
        }
        let mismatch = work();
        self.call.lock().start = None;
        let passed = self.timeout.filter(|&timeout| start.elapsed() > timeout);
        match mismatch {
            Some(Mismatch::Breaks { .. }) => mismatch,
            _ => passed.map(lateness).or(mismatch),
        }
    }
}

/// The side of the thread.
struct Watcher {
    call: SharedCall,
    released: Receiver<()>,
    names: Names,
    file: Option<PathBuf>,
}

impl Watcher {
    /// Without a timeout a long call is no failure, but whoever kills the test should know its input.
    fn warn(&self) {
        let mut reported = None;
        while let Some(call) = self.wait_for_call_over(PATIENCE, reported) {
            self.save_and_print(&call, &format!("has been running for {PATIENCE:?}"));
            reported = call.start;
        }
    }

    fn enforce(&self, timeout: Duration) {
        // Only the first late call is named, since shrinking provokes many more.
        let Some(first) = self.wait_for_call_over(timeout, None) else {
            return;
        };
        notice::print(&format!(
            "a call in {} has passed its timeout of {timeout:?}\n   input: {}",
            self.names.test,
            notice::literal(&first.input, self.names.units)
        ));
        let limit = timeout.saturating_add(timeout.max(LEAST_GRACE));
        let Some(stuck) = self.wait_for_call_over(limit, None) else {
            return;
        };
        self.save_and_print(&stuck, &format!("has not returned after {limit:?}"));
        notice::print("a thread cannot be stopped, so the process ends here; use `isolate` to have the input shrunk");
        std::process::exit(FAILURE_CODE);
    }

    /// Waits until a call other than the one that started at `except` has run for `limit`, or the test is over.
    fn wait_for_call_over(&self, limit: Duration, except: Option<Instant>) -> Option<Call> {
        loop {
            let call = self.call.lock();
            let start = call.start.filter(|_| call.start != except);
            let age = start.map_or(Duration::ZERO, |start| start.elapsed());
            if age > limit {
                let input = call.input.clone();
                return Some(Call { input, start });
            }
            drop(call);
            let sleep = (limit - age).max(SHORTEST_SLEEP);
            if self.released.recv_timeout(sleep) != Err(RecvTimeoutError::Timeout) {
                return None;
            }
        }
    }

    fn save_and_print(&self, call: &Call, state: &str) {
        let headline = format!("a call in {} {state}", self.names.test);
        _ = notice::save_and_print(&headline, &call.input, self.names.units, self.file.as_deref());
    }
}
