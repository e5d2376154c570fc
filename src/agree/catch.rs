//! Catches the panics of a parser under test, without a message for each of the many that shrinking provokes.

use std::cell::RefCell;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;

thread_local! {
    /// `Some` while this thread runs a parser, with the place of its panic once there is one.
    static CATCHING: RefCell<Option<String>> = const { RefCell::new(None) };
}

pub(super) struct Panic {
    /// Empty if another panic hook has replaced this module's.
    pub(super) place: String,
    pub(super) message: String,
}

/// The hook that is installed here hands every other panic to the hook before it.
pub(super) fn catch<T>(work: impl FnOnce() -> T) -> Result<T, Panic> {
    static INSTALL: Once = Once::new();
    INSTALL.call_once(|| {
        let previous = panic::take_hook();
        panic::set_hook(Box::new(move |info| {
            let note = |slot: &RefCell<Option<String>>| {
                slot.borrow_mut()
                    .as_mut()
                    .map(|place| *place = info.location().map(ToString::to_string).unwrap_or_default())
            };
            // With `panic = "abort"` nothing gets caught, so the message must not be lost.
            if !matches!(CATCHING.try_with(note), Ok(Some(()))) || cfg!(panic = "abort") {
                previous(info);
            }
        }));
    });
    let outer = CATCHING.replace(Some(String::new()));
    let result = panic::catch_unwind(AssertUnwindSafe(work));
    let place = CATCHING.replace(outer).unwrap_or_default();
    result.map_err(|payload| {
        let text = payload
            .downcast_ref::<String>()
            .map(String::as_str)
            .or_else(|| payload.downcast_ref::<&str>().copied());
        Panic {
            place,
            message: text.unwrap_or("a payload that is no string").to_owned(),
        }
    })
}
