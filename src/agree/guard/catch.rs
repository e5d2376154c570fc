//! Catches the panics of the code under test, without a message for each of the many that shrinking provokes.
//!
//! A panic that cannot unwind takes the process down, so then the messages and the input are printed after all.

use std::any::Any;
use std::cell::RefCell;
use std::panic::{self, AssertUnwindSafe, PanicHookInfo};
use std::sync::Once;

use super::{input_of, notice};
use crate::agree::harness::{Harness, Mismatch};
use crate::request::{Units, Verdict};

/// Starts each line that tells of a panic before an abort.
pub(super) const PANIC_LABEL: &str = "    seen: ";

thread_local! {
    /// `Some` while this thread runs the code under test.
    static CALL: RefCell<Option<Call>> = const { RefCell::new(None) };
}

struct Call {
    text: String,
    units: Units,
    /// A panic that reaches an `extern "C"` function, or that a destructor adds to, is followed by one that cannot
    /// unwind. Only the first says what went wrong, so all are kept.
    panics: Vec<Panic>,
}

struct Panic {
    /// `None` if another panic hook has replaced this module's.
    place: Option<String>,
    message: String,
}

impl Panic {
    fn new(place: Option<String>, payload: &dyn Any) -> Panic {
        let owned = payload.downcast_ref::<String>().map(String::as_str);
        let message = owned.or_else(|| payload.downcast_ref::<&str>().copied());
        Panic {
            place,
            message: message.unwrap_or("a payload that is no string").to_owned(),
        }
    }

    fn cause(&self) -> String {
        match &self.place {
            Some(place) => format!("a panic at {place}"),
            None => "a panic".to_owned(),
        }
    }

    fn seen(&self) -> String {
        format!("{}: {}", self.cause(), self.message)
    }
}

/// Runs the harness on one text. A panic is a mismatch.
pub(super) fn run(harness: &mut dyn Harness, text: &str, expected: Verdict, units: Units) -> Option<Mismatch> {
    install_hook();
    let outer = CALL.replace(Some(Call {
        text: text.to_owned(),
        units,
        panics: Vec::new(),
    }));
    let result = panic::catch_unwind(AssertUnwindSafe(|| harness.run(text, expected)));
    let call = CALL.replace(outer);
    result.unwrap_or_else(|payload| {
        let place = call.and_then(|mut call| call.panics.pop()?.place);
        let panic = Panic::new(place, &*payload);
        Some(Mismatch::Breaks {
            cause: panic.cause(),
            seen: panic.seen(),
        })
    })
}

/// The hook hands every other panic to the hook before it.
fn install_hook() {
    static INSTALL: Once = Once::new();
    INSTALL.call_once(|| {
        let previous = panic::take_hook();
        panic::set_hook(Box::new(move |info| {
            let noted = CALL.try_with(|slot| slot.borrow_mut().as_mut().map(|call| call.note(info)));
            // With `panic = "abort"` the hook before may be all that reports to the test harness.
            if !matches!(noted, Ok(Some(()))) || cfg!(panic = "abort") {
                previous(info);
            }
        }));
    });
}

impl Call {
    fn note(&mut self, info: &PanicHookInfo) {
        let place = info.location().map(ToString::to_string);
        self.panics.push(Panic::new(place, info.payload()));
        if can_unwind(info) {
            return;
        }
        let input = notice::literal(&input_of(&self.text, self.units), self.units);
        let mut lines = vec![
            "a panic in the code under test cannot unwind, so the process aborts".to_owned(),
            format!("   input: {input}"),
        ];
        lines.extend(self.panics.iter().map(|panic| format!("{PANIC_LABEL}{}", panic.seen())));
        notice::print(&lines.join("\n"));
    }
}

/// `PanicHookInfo::can_unwind` is unstable, but `Debug` shows the field.
fn can_unwind(info: &PanicHookInfo) -> bool {
    cfg!(panic = "unwind") && !format!("{info:?}").contains("can_unwind: false")
}
