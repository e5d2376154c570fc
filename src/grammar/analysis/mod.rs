//! What can be said of a grammar without any text: its lints, and questions about its runs.

pub(super) mod lint;
pub(super) mod runs;
pub(super) mod scenario;
