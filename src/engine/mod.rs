//! What stands behind the public types.

pub(crate) mod bytes;
pub(crate) mod language;
pub(crate) mod plan;
pub(crate) mod regular;
