//! Tells a child process which agreement it is to serve, and tells each agreement what it is to do.
//!
//! An agreement is known by its executable, its thread, which the test harness names after the test, and the number
//! of agreements before it on that thread.
//!
//! A child must run those earlier agreements, since the test may look at their results. It runs them without children
//! of its own, or each one would double the work. The exceptions are those that have lost a child in the parent.

use std::cell::RefCell;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::process::Command;
use std::time::{Duration, Instant};
use std::{env, io, thread};

use crate::error::{Error, ErrorKind, Result};

/// Holds numbers: the identity of the test, the agreement to serve, and the earlier ones that need a child.
const VARIABLE: &str = "NEARMISS_ISOLATED";

/// How long a child may take to load and to run the test up to its first agreement. It only has to end a deadlock.
const TIME_TO_START: Duration = Duration::from_secs(120);

/// How many times slower than in the parent the earlier agreements may be in a child, on a machine that got busy.
const SLOWDOWN: u32 = 4;

thread_local! {
    static HISTORY: RefCell<History> = RefCell::default();
}

/// The agreements that a thread has started.
#[derive(Default)]
struct History {
    count: u64,
    first_start: Option<Instant>,
    /// The numbers of those in which a child crashed or hung.
    dangerous: Vec<u64>,
}

pub(in crate::agree::guard) enum Role {
    RunHere,
    Isolate(Errand),
    /// This process was started for this agreement.
    Serve,
}

/// What the children of one agreement are started for.
pub(in crate::agree::guard) struct Errand {
    test: String,
    orders: Orders,
    /// How long the parent took from its first agreement to this one.
    lead_time: Duration,
}

/// The content of the variable.
struct Orders {
    identity: u64,
    agreement: u64,
    dangerous: Vec<u64>,
}

impl Role {
    /// Every agreement must ask once, whether it isolates or not, since this counts them.
    pub(in crate::agree::guard) fn of_next_agreement(isolates: bool) -> Result<Role> {
        let (agreement, lead_time) = HISTORY.with_borrow_mut(|history| {
            history.count += 1;
            let first_start = history.first_start.get_or_insert_with(Instant::now);
            (history.count, first_start.elapsed())
        });
        // Whatever a child starts inherits the variable, so the orders may be meant for another.
        let orders = Orders::from_variable()?.filter(|orders| orders.identity == identity());
        match orders {
            Some(orders) if orders.agreement == agreement => return Ok(Role::Serve),
            Some(orders) if !orders.dangerous.contains(&agreement) => return Ok(Role::RunHere),
            _ if !isolates => return Ok(Role::RunHere),
            _ => {}
        }
        let Some(test) = thread::current().name().map(str::to_owned) else {
            let message = "`isolate` cannot tell which test to start again, since this thread has no name";
            return Err(Error::new(ErrorKind::Unsupported, message).help("run the agreement on the test's own thread"));
        };
        let orders = Orders {
            identity: identity(),
            agreement,
            dangerous: HISTORY.with_borrow(|history| history.dangerous.clone()),
        };
        Ok(Role::Isolate(Errand {
            test,
            orders,
            lead_time,
        }))
    }
}

impl Errand {
    pub(super) fn command(&self) -> io::Result<Command> {
        let mut command = Command::new(env::current_exe()?);
        if self.test == "main" {
            // A doctest, an example, or a test without the harness.
            command.args(env::args_os().skip(1));
        } else {
            command.args([&self.test, "--exact", "--nocapture", "--include-ignored"]);
        }
        command.env(VARIABLE, self.orders.value());
        Ok(command)
    }

    pub(super) fn time_to_arrive(&self) -> Duration {
        TIME_TO_START + self.lead_time * SLOWDOWN
    }

    pub(super) fn note_lost_child(&self) {
        HISTORY.with_borrow_mut(|history| {
            if !history.dangerous.contains(&self.orders.agreement) {
                history.dangerous.push(self.orders.agreement);
            }
        });
    }
}

impl Orders {
    fn value(&self) -> String {
        let numbers = [&self.identity, &self.agreement].into_iter().chain(&self.dangerous);
        numbers.map(u64::to_string).collect::<Vec<_>>().join(" ")
    }

    fn read(value: &str) -> Option<Orders> {
        let mut numbers = value.split(' ').map(|digits| digits.parse().ok());
        Some(Orders {
            identity: numbers.next()??,
            agreement: numbers.next()??,
            dangerous: numbers.collect::<Option<_>>()?,
        })
    }

    fn from_variable() -> Result<Option<Orders>> {
        let Some(value) = env::var_os(VARIABLE) else {
            return Ok(None);
        };
        let orders = value.to_str().and_then(Orders::read).ok_or_else(|| {
            Error::new(
                ErrorKind::Syntax,
                format!("{VARIABLE} is {value:?}, which `isolate` did not set"),
            )
            .help("unset it")
        })?;
        Ok(Some(orders))
    }
}

fn identity() -> u64 {
    let executable = env::current_exe().ok();
    BuildHasherDefault::<DefaultHasher>::default().hash_one((executable, thread::current().name()))
}
