//! Owns the running parser and the temporary folder, so that both go however the command ends.
//!
//! The parser has a process group of its own, which Ctrl-C does not reach. A signal only sets a flag. Whichever thread
//! next takes the lock cleans up and ends the process, so no verdict is given after a signal.

use std::ffi::c_int;
use std::io;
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

pub struct Workspace {
    shared: Arc<Shared>,
}

#[derive(Default)]
struct Shared {
    /// The number of the signal that has come, or 0.
    signal: Arc<AtomicUsize>,
    owned: Mutex<Owned>,
}

#[derive(Default)]
struct Owned {
    parser: Option<Child>,
    folder: Option<TempDir>,
}

impl Workspace {
    pub fn new() -> Result<Workspace, Stop> {
        let shared = Arc::new(Shared::default());
        watch(&shared).map_err(|cause| Stop::mistake(format_args!("cannot watch for signals: {cause}")))?;
        let mut owned = shared.lock();
        let folder = TempDir::with_prefix("nearmiss-")
            .map_err(|cause| Stop::mistake(format_args!("cannot make a temporary folder: {cause}")))?;
        owned.folder = Some(folder);
        drop(owned);
        Ok(Workspace { shared })
    }

    /// Takes charge of the parser that `spawn` starts, given the temporary folder.
    pub fn start(&self, spawn: impl FnOnce(&Path) -> Result<Child, Stop>) -> Result<(), Stop> {
        let mut owned = self.shared.lock();
        owned.end_parser();
        let folder = owned
            .folder
            .as_ref()
            .expect("the folder lasts as long as the workspace");
        owned.parser = Some(spawn(folder.path())?);
        Ok(())
    }

    /// How the parser has ended, if it has.
    pub fn status(&self) -> io::Result<Option<ExitStatus>> {
        match &mut self.shared.lock().parser {
            Some(parser) => parser.try_wait(),
            None => Ok(None),
        }
    }

    /// Ends the parser, and what it has left running.
    pub fn end_parser(&self) {
        self.shared.lock().end_parser();
    }
}

impl Drop for Workspace {
    fn drop(&mut self) {
        self.shared.lock().clear();
    }
}

impl Shared {
    /// After a signal this does not return.
    fn lock(&self) -> MutexGuard<'_, Owned> {
        let mut owned = self.owned.lock().unwrap_or_else(PoisonError::into_inner);
        let signal = self.signal.load(Ordering::SeqCst) as c_int;
        if signal != 0 {
            owned.clear();
            // A shell stops its script only if the command died of the signal.
            _ = signal_hook::low_level::emulate_default_handler(signal);
            std::process::exit(SIGNAL_BASE + signal);
        }
        owned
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

    fn clear(&mut self) {
        self.end_parser();
        self.folder = None;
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
