//! The criteria that users choose from.

use crate::error::{Error, ErrorKind};

/// What a suite must cover. `docs/suites.md` says more of each.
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
    /// The compact union to run by default: transitions, errors, the edges of character ranges, the slips that people
    /// make, a few long and deep texts, and for a grammar its rules, predictions and pairs. For a large grammar it
    /// keeps to a budget, and [`Suite::left_out`](crate::Suite::left_out) says what that leaves out.
    #[default]
    Standard,
    /// Every run of `degree + 1` transitions of the minimal DFA, in the fewest characters and then the fewest cases.
    /// For a grammar that is not regular, the same for the DFA of each rule.
    Transitions {
        /// 0 is every transition, 1 every two in a row, and so on.
        degree: usize,
    },
    /// Every state with every class that it refuses and with an early end, each carried on as a lenient parser might.
    Errors,
    /// The Wp-method: tells the language from every other DFA over the same classes that is not much larger.
    Conformance {
        /// How many more states the other DFA may have.
        extra_states: usize,
    },
    /// Like `Transitions`, on a grammar's syntax diagram as written.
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
    /// Tells the description as it is written from each of its one-slip variants, such as an item made optional or the
    /// end of a range moved.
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
