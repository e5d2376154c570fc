//! What a case is in a suite for. Two targets are equal exactly when their descriptions are.

use std::cmp::Ordering;
use std::fmt;
use std::hash::{BuildHasher, Hash, Hasher};
use std::num::NonZeroU32;
use std::sync::Arc;

/// One thing for a suite to cover, such as a transition or an alternative. `Display` describes it.
#[derive(Clone)]
pub struct Target {
    description: Arc<str>,
    /// Kept so that large sets of targets can grow without reading every description again.
    hash: u64,
    scale: Option<Scale>,
}

/// How large a text is, for a target that is one of a series.
#[derive(Clone, Copy)]
struct Scale {
    /// The bytes at the start of the description that the series shares.
    subject_length: u32,
    size: NonZeroU32,
}

impl Target {
    pub(crate) fn new(description: String) -> Target {
        Target {
            hash: rustc_hash::FxBuildHasher.hash_one(&description),
            description: description.into(),
            scale: None,
        }
    }

    /// One of a series of targets that differ in their size alone.
    pub(crate) fn of_size(subject: &str, size: usize, unit: &str) -> Target {
        let scale = NonZeroU32::new(size as u32).map(|size| Scale {
            subject_length: subject.len() as u32,
            size,
        });
        let target = Target::new(format!("{subject}, {size} {unit}"));
        Target { scale, ..target }
    }

    /// The subject and the size of a target that is one of a series.
    pub(crate) fn size(&self) -> Option<(&str, usize)> {
        let Scale { subject_length, size } = self.scale?;
        Some((&self.description[..subject_length as usize], size.get() as usize))
    }

    /// The target with a remark after its description, for the list of those that are uncovered.
    pub(crate) fn with_remark(&self, remark: &str) -> Target {
        Target::new(format!("{} ({remark})", self.description))
    }
}

impl PartialEq for Target {
    fn eq(&self, other: &Target) -> bool {
        self.hash == other.hash && self.description == other.description
    }
}

impl Eq for Target {}

impl PartialOrd for Target {
    fn partial_cmp(&self, other: &Target) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Ord for Target {
    fn cmp(&self, other: &Target) -> Ordering {
        self.description.cmp(&other.description)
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
