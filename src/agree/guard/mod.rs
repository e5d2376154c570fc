//! Stands between an agreement test and the code under test, so that no panic, crash or hang loses its input.
//!
//! Each input is first written to the file of `in_flight`. The call is then made in this process, under `catch` and
//! the `watchdog`, or with `isolate` in a child process.

mod catch;
mod in_flight;
mod isolate;
mod notice;
mod watchdog;

use std::borrow::Cow;
use std::path::Path;
use std::time::Duration;

use self::in_flight::InFlight;
use self::isolate::{Isolation, Role};
use self::notice::Names;
use self::watchdog::Watchdog;
use super::builder::Agreement;
use super::harness::{Harness, Mismatch};
use crate::engine::{Engine, octets};
use crate::error::Result;
use crate::request::{Units, Verdict};

/// When a call counts as too long if the test sets no timeout. A sound parser stays far below this even in a debug
/// build on a busy machine, and a person is still watching.
const PATIENCE: Duration = Duration::from_secs(10);

impl<S> Agreement<'_, S> {
    /// Makes it a failure if one call of the code under test takes longer than this.
    ///
    /// A thread cannot be stopped, so a call that never returns ends the whole process, after its input has been
    /// printed and saved. With [`isolate`](Self::isolate) it is shrunk and reported like any other failure.
    ///
    /// ```
    /// use std::time::Duration;
    ///
    /// let flags = nearmiss::Language::regex("true|false")?;
    /// flags.agreement().timeout(Duration::from_secs(5)).check(|text| text.parse::<bool>().is_ok())?;
    /// # Ok::<(), nearmiss::Error>(())
    /// ```
    pub fn timeout(self, timeout: Duration) -> Self {
        self.with(|options| options.guard.timeout = Some(timeout))
    }

    /// Runs the code under test in a child process, so that a stack overflow, an abort or a hang is shrunk and
    /// reported like any other failure. A call hangs if it passes the [`timeout`](Self::timeout), or else 10 seconds.
    ///
    /// The child runs the same test again up to this agreement. The test must therefore make the same agreements in
    /// the same order each time, on its own thread, and it does not see what the closure changes.
    ///
    /// ```
    /// let digits = nearmiss::Language::regex("[0-9]+")?;
    /// let parser = |text: &str| if text.contains('7') { std::process::abort() } else { digits.contains(text) };
    /// let error = digits.agreement().no_saving().isolate().check(parser).unwrap_err();
    /// assert_eq!(error.failures()[0].input(), "7");
    /// # Ok::<(), nearmiss::Error>(())
    /// ```
    pub fn isolate(self) -> Self {
        self.with(|options| options.guard.isolates = true)
    }
}

#[derive(Default)]
pub(super) struct Settings {
    timeout: Option<Duration>,
    isolates: bool,
}

/// Where the code under test runs.
enum Venue {
    Here(Watchdog),
    Child(Isolation),
}

pub(super) struct Guard {
    units: Units,
    recovered: Vec<Vec<u8>>,
    in_flight: Option<InFlight>,
    venue: Venue,
}

impl Guard {
    /// In the child process that was started for this agreement, this serves the parent and never returns.
    pub(super) fn start(
        engine: &dyn Engine,
        harness: &mut dyn Harness,
        file: Option<&Path>,
        settings: &Settings,
    ) -> Result<Guard> {
        let names = Names::of(engine);
        let venue = match Role::of_next_agreement(settings.isolates)? {
            Role::Serve => isolate::serve(&names, harness),
            Role::Isolate(errand) => {
                let timeout = settings.timeout.unwrap_or(PATIENCE);
                Venue::Child(Isolation::start(errand, &names.title, timeout)?)
            }
            Role::RunHere => Venue::Here(Watchdog::start(&names, file, settings.timeout)),
        };
        Ok(Guard {
            units: names.units,
            recovered: file.map_or_else(Vec::new, |file| in_flight::recover(file, &names)),
            in_flight: file.and_then(|file| InFlight::create(file, &names.title)),
            venue,
        })
    }

    /// The inputs, as they are saved, that were in flight when earlier runs died. They have been named and saved.
    pub(super) fn recovered(&self) -> &[Vec<u8>] {
        &self.recovered
    }

    /// As [`Harness::run`], where a panic, a crash and a late call are [`Mismatch::Breaks`].
    pub(super) fn run(&mut self, harness: &mut dyn Harness, text: &str, expected: Verdict) -> Option<Mismatch> {
        let input = input_of(text, self.units);
        if let Some(in_flight) = &mut self.in_flight {
            in_flight.record(&input);
        }
        match &mut self.venue {
            Venue::Here(watchdog) => watchdog.watch(&input, || catch::run(harness, text, expected, self.units)),
            Venue::Child(isolation) => isolation.run(text, expected),
        }
    }

    /// An error means that some inputs never reached the code under test, so the test must not pass.
    pub(super) fn finish(self) -> Result<()> {
        match self.venue {
            Venue::Here(_) => Ok(()),
            Venue::Child(isolation) => isolation.finish(),
        }
    }
}

/// A text as the code under test gets it, and as it is saved.
fn input_of(text: &str, units: Units) -> Cow<'_, [u8]> {
    match units {
        Units::Chars => Cow::Borrowed(text.as_bytes()),
        Units::Bytes => Cow::Owned(octets::narrow(text)),
    }
}

/// The failure of a call that took too long.
fn lateness(timeout: Duration) -> Mismatch {
    let cause = format!("no answer within {timeout:?}");
    Mismatch::Breaks {
        seen: cause.clone(),
        cause,
    }
}
