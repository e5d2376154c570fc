//! What a case is in a suite for. Two targets are equal exactly when their descriptions are.

use std::fmt;
use std::hash::{BuildHasher, Hash, Hasher};
use std::sync::Arc;

/// One thing for a suite to cover, such as a transition or an alternative. `Display` describes it.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Target {
    description: Arc<str>,
    /// Kept so that large sets of targets can grow without reading every description again.
    hash: u64,
}

impl Target {
    pub(crate) fn new(description: String) -> Target {
        Target {
            hash: rustc_hash::FxBuildHasher.hash_one(&description),
            description: description.into(),
        }
    }

    /// The target with a remark after its description, for the list of those that are uncovered.
    pub(crate) fn with_remark(&self, remark: &str) -> Target {
        Target::new(format!("{} ({remark})", self.description))
    }
}

impl Hash for Target {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.hash);
    }
}

impl fmt::Display for Target {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&crate::diagnostic::visible(&self.description))
    }
}

impl fmt::Debug for Target {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&crate::diagnostic::visible(&self.description))
    }
}
