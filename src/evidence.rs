//! What an agreement test has shown.

use std::fmt;

/// How much an agreement test has tried. [`check_parses`](crate::Agreement::check_parses) returns it, and
/// [`Error::evidence`](crate::Error::evidence) has it for a test that failed.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Evidence {
    pub(crate) accepted: usize,
    pub(crate) rejected: usize,
    pub(crate) ignored: usize,
    pub(crate) masked: usize,
    /// The near misses that may be masked, but were not looked at.
    pub(crate) unexamined: usize,
    pub(crate) unreached: Vec<String>,
}

impl Evidence {
    /// How many accepted strings were tried, apart from the ignored ones.
    pub fn accepted(&self) -> usize {
        self.accepted
    }

    /// How many near misses were tried, apart from the ignored ones.
    pub fn rejected(&self) -> usize {
        self.rejected
    }

    /// How many strings were left out, or differed in a way that the test was told of.
    pub fn ignored(&self) -> usize {
        self.ignored
    }

    /// How many of the near misses prove nothing: the parser refuses their repair too, and no string that it accepts
    /// was found to carry the same slip.
    pub fn masked(&self) -> usize {
        self.masked
    }

    /// The rules that strings of the test went through, though none that the parser accepted.
    pub fn unreached_rules(&self) -> &[String] {
        &self.unreached
    }
}

impl fmt::Display for Evidence {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Evidence {
            accepted,
            rejected,
            ignored,
            masked,
            unexamined,
            ..
        } = self;
        write!(
            f,
            "{accepted} accepted and {rejected} rejected strings tried, {ignored} ignored, {masked} masked"
        )?;
        if *unexamined > 0 {
            write!(f, ", {unexamined} not examined for masking")?;
        }
        Ok(())
    }
}
