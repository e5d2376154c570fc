//! The criteria that users choose from.

use crate::error::{Error, ErrorKind};

/// What a suite must cover. [The manual](crate::manual::suites) says more of each criterion.
///
/// ```
/// use nearmiss::{Coverage, Language};
///
/// let suite = Language::regex("ba*")?.suite(Coverage::Transitions { degree: 0 })?;
/// assert!(suite.cases().iter().map(|case| case.text()).eq(["ba"]));
/// # Ok::<(), nearmiss::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Coverage {
    /// The compact suite to run by default. It covers transitions, errors, the edges of character ranges, the mistakes
    /// that hand-written parsers often let through, and a few long and deep texts. For a grammar it also covers rules,
    /// predictions and pairs.
    ///
    /// For a large grammar it keeps to a budget, and [`Suite::left_out`](crate::Suite::left_out) says what that leaves out.
    #[default]
    Standard,
    /// Every run of `degree + 1` transitions of the minimal DFA, in the fewest characters and then the fewest cases. A
    /// grammar that is not regular has the DFA of each rule covered in this way.
    Transitions {
        /// 0 is every transition, 1 every two in a row, and so on.
        degree: usize,
    },
    /// Rejected strings only: every state of the DFA with every class of characters that it refuses, and with an early
    /// end. Each wrong character is tried as an extra one, in place of the right one, and where the right one was left
    /// out before it.
    Errors,
    /// The suite of the Wp-method. It tells the language from every other DFA over the same classes of characters that
    /// is not much larger.
    Conformance {
        /// How many more states the other DFA may have.
        extra_states: usize,
    },
    /// Every run of `degree + 1` arcs in a grammar's syntax diagram as it is written.
    Diagram {
        /// 0 is every arc, 1 every two in a row, and so on.
        degree: usize,
    },
    /// Every edge and error edge of the configuration graph of an LL(1) grammar.
    Configurations,
    /// Every alternative, option and repetition of a grammar.
    Rules {
        /// 1 is each once, 2 each at every place of use, and `k` each under every chain of `k` rules.
        depth: usize,
    },
    /// Every rule of a grammar with every token that can start it, and with every token that cannot.
    Predictions,
    /// Every two tokens of a grammar that can stand side by side, and every two that cannot.
    Pairs,
    /// Cases that tell the description as it is written from each variant that has one small mistake, such as an item
    /// made optional or the end of a range moved. See [the manual](crate::manual::slips).
    Slips,
    /// Accepted texts of rising size, up to runs of a million and nesting 100,000 deep. An agreement test says how far
    /// the parser gets.
    Extremes,
}

impl Coverage {
    /// The error for a language that this criterion cannot cover. `instead` names a variant that can.
    pub(super) fn does_not_apply(self, reason: &str, instead: &str) -> Error {
        let message = format!("`Coverage::{self:?}` does not apply: {reason}");
        let help = format!("use `Coverage::{instead}` or `Coverage::Standard`");
        Error::new(ErrorKind::Unsupported, message).help(help)
    }
}
