//! What a test has found, in one form for languages and lexers.

use nearmiss::{Error, Evidence, Failure};

use super::hint;
use crate::lexer::Input;

pub struct Findings {
    pub conclusion: Conclusion,
    pub tried: Tried,
    pub notes: Vec<String>,
}

pub enum Conclusion {
    Agrees,
    /// Nothing failed, but the test shows little. The notes say why.
    Inconclusive,
    Disagrees(Vec<Entry>),
}

/// The evidence of a test.
#[derive(Default)]
pub struct Tried {
    pub accepted: usize,
    pub rejected: usize,
    pub ignored: usize,
    /// The library's whole evidence, if the test has looked for masked near misses.
    pub examined: Option<Evidence>,
}

/// One cause of failure, with its simplest input.
pub struct Entry {
    pub cause: String,
    pub count: usize,
    pub input: Input,
    /// Its part of the report.
    pub text: String,
}

impl Tried {
    pub fn examined(evidence: &Evidence) -> Tried {
        Tried {
            examined: Some(evidence.clone()),
            ..Tried::unexamined(evidence)
        }
    }

    pub fn unexamined(evidence: &Evidence) -> Tried {
        Tried {
            accepted: evidence.accepted(),
            rejected: evidence.rejected(),
            ignored: evidence.ignored(),
            examined: None,
        }
    }
}

impl Findings {
    pub fn agreement(tried: Tried) -> Findings {
        Findings {
            conclusion: Conclusion::Agrees,
            tried,
            notes: Vec::new(),
        }
    }

    pub fn inconclusive(error: &Error, tried: Tried) -> Findings {
        // The diagnostic ends at a blank line, and the warnings and the evidence after it are shown elsewhere.
        let text = error.to_string();
        let lines = text.lines().take_while(|line| !line.is_empty());
        let sentences = lines.filter_map(|line| Some(line.split_once(": ")?.1));
        Findings {
            conclusion: Conclusion::Inconclusive,
            tried,
            notes: sentences.map(hint::name_flags).collect(),
        }
    }

    pub fn disagreement(error: &Error, tried: Tried, entry: impl Fn(&Failure) -> Entry) -> Findings {
        Findings {
            conclusion: Conclusion::Disagrees(error.failures().iter().map(entry).collect()),
            tried,
            notes: error.notes().iter().map(|note| hint::name_flags(note)).collect(),
        }
    }
}
