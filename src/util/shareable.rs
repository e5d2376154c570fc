//! What every trait object inside a public type must be, so that the type is too.

use std::panic::{RefUnwindSafe, UnwindSafe};

/// Users keep languages in statics, and hand cases to parsers under `catch_unwind`.
pub(crate) trait Shareable: Send + Sync + UnwindSafe + RefUnwindSafe {}

impl<T: Send + Sync + UnwindSafe + RefUnwindSafe> Shareable for T {}
