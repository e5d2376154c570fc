//! What a suite that was thinned to its budget does not have, and the words that tell the user.

/// For each kind of target that was thinned, a phrase that says how many are left out.
#[derive(Clone, Debug, Default)]
pub(crate) struct LeftOut(Vec<String>);

impl LeftOut {
    /// Notes that only `kept` of `total` targets were taken up, unless those are all. `kind` is in the plural.
    pub(super) fn note(&mut self, kept: usize, total: usize, kind: &str) {
        if kept < total {
            self.0.push(format!("{} of {total} {kind}", total - kept));
        }
    }

    pub(crate) fn phrases(&self) -> &[String] {
        &self.0
    }

    /// What is to be said of the suite, if it was thinned.
    pub(crate) fn remark(&self) -> Option<String> {
        if self.0.is_empty() {
            return None;
        }
        let list = self.0.join(", ");
        Some(format!(
            "thinned to its budget, which leaves out {list}; raise the `suite_size` limit for more"
        ))
    }
}
