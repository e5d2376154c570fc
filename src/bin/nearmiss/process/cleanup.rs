//! Owns the running parsers and their temporary folders, so that all go however the command ends.
//!
//! Each parser has a process group of its own, which Ctrl-C does not reach. A signal only sets a flag. Whichever thread
//! next takes the lock cleans up and ends the process, so no verdict is given after a signal.

use std::ffi::c_int;
use std::io;
use std::num::NonZeroUsize;
use std::path::Path;
use std::process::{Child, ExitStatus};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use signal_hook::consts::signal;
use tempfile::TempDir;

use super::status::SIGNAL_BASE;
use crate::output::Stop;

/// How often the flag is looked at while the command is busy with something other than the parser. Nobody notices
/// this delay after a key press.
const WATCH_INTERVAL: Duration = Duration::from_millis(25);

const CLOSED: &str = "the test is over";

/// A place for one parser at a time, with a folder of its own.
#[derive(Clone, Copy)]
pub struct Slot(pub(super) usize);

impl Slot {
    pub const FIRST: Slot = Slot(0);
}

pub struct Workspace {
    shared: Arc<Shared>,
}

#[derive(Default)]
struct Shared {
    /// The number of the signal that has come, or 0.
    signal: Arc<AtomicUsize>,
    /// One entry for each slot, and none once the workspace is closed.
    slots: Mutex<Vec<Owned>>,
}

struct Owned {
    parser: Option<Child>,
    folder: TempDir,
}

impl Workspace {
    pub fn new(slot_count: NonZeroUsize) -> Result<Workspace, Stop> {
        let workspace = Workspace { shared: Arc::default() };
        watch(&workspace.shared).map_err(|cause| Stop::mistake(format_args!("cannot watch for signals: {cause}")))?;
        for _ in 0..slot_count.get() {
            let mut slots = workspace.shared.lock();
            let folder = TempDir::with_prefix("nearmiss-")
                .map_err(|cause| Stop::mistake(format_args!("cannot make a temporary folder: {cause}")))?;
            slots.push(Owned { parser: None, folder });
        }
        Ok(workspace)
    }

    /// Takes charge of the parser that `spawn` starts, given the slot's folder. The rest of its result is handed on.
    pub fn start<T>(&self, slot: Slot, spawn: impl FnOnce(&Path) -> Result<(Child, T), Stop>) -> Result<T, Stop> {
        let mut slots = self.shared.lock();
        let owned = slots.get_mut(slot.0).ok_or_else(|| Stop::mistake(CLOSED))?;
        owned.end_parser();
        let (parser, rest) = spawn(owned.folder.path())?;
        owned.parser = Some(parser);
        Ok(rest)
    }

    /// How the parser has ended, if it has.
    pub fn status(&self, slot: Slot) -> io::Result<Option<ExitStatus>> {
        let mut slots = self.shared.lock();
        match slots.get_mut(slot.0).and_then(|owned| owned.parser.as_mut()) {
            Some(parser) => parser.try_wait(),
            None => Err(io::Error::other(CLOSED)),
        }
    }

    /// Ends the parser, and what it has left running.
    pub fn end_parser(&self, slot: Slot) {
        if let Some(owned) = self.shared.lock().get_mut(slot.0) {
            owned.end_parser();
        }
    }

    /// Ends every parser and removes every folder. No parser can be started afterwards.
    pub fn close(&self) {
        self.shared.lock().clear();
    }
}

impl Drop for Workspace {
    fn drop(&mut self) {
        self.close();
    }
}

impl Shared {
    /// After a signal this does not return.
    fn lock(&self) -> MutexGuard<'_, Vec<Owned>> {
        let mut slots = self.slots.lock().unwrap_or_else(PoisonError::into_inner);
        let signal = self.signal.load(Ordering::SeqCst) as c_int;
        if signal != 0 {
            slots.clear();
            // A shell stops its script only if the command died of the signal.
            _ = signal_hook::low_level::emulate_default_handler(signal);
            std::process::exit(SIGNAL_BASE + signal);
        }
        slots
    }
}

impl Owned {
    fn end_parser(&mut self) {
        let Some(mut parser) = self.parser.take() else { return };
        // The group keeps its number for as long as it has a member, even if the parser itself has ended.
        #[cfg(unix)]
        {
            use rustix::process::{Pid, Signal, kill_process_group};
            _ = kill_process_group(Pid::from_child(&parser), Signal::KILL);
        }
        _ = parser.kill();
        _ = parser.wait();
    }
}

impl Drop for Owned {
    /// The folder goes after this, when nothing can write to it any more.
    fn drop(&mut self) {
        self.end_parser();
    }
}

/// The handlers cannot be taken back, so the thread stays for the rest of the process.
fn watch(shared: &Arc<Shared>) -> io::Result<()> {
    for signal in ending_signals() {
        signal_hook::flag::register_usize(signal, Arc::clone(&shared.signal), signal as usize)?;
    }
    let shared = Arc::clone(shared);
    let watcher = move || {
        loop {
            std::thread::sleep(WATCH_INTERVAL);
            // Taking the lock acts on a signal, if one has come.
            drop(shared.lock());
        }
    };
    std::thread::Builder::new().spawn(watcher)?;
    Ok(())
}

#[cfg(not(unix))]
fn ending_signals() -> Vec<c_int> {
    vec![signal::SIGINT, signal::SIGTERM]
}

#[cfg(unix)]
fn ending_signals() -> Vec<c_int> {
    let mut signals = vec![signal::SIGINT, signal::SIGTERM, signal::SIGQUIT];
    if !is_under_nohup() {
        signals.push(signal::SIGHUP);
    }
    signals
}

/// A handler would undo `nohup`. Safe code can ask whether a signal is ignored only through Linux's `/proc`. Elsewhere
/// the sign is that `nohup` leaves no output on a terminal.
#[cfg(unix)]
fn is_under_nohup() -> bool {
    use std::io::IsTerminal;

    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"));
    match mask.and_then(|digits| u128::from_str_radix(digits.trim(), 16).ok()) {
        Some(ignored) => ignored & (1 << (signal::SIGHUP - 1)) != 0,
        None => !io::stdout().is_terminal() && !io::stderr().is_terminal(),
    }
}
