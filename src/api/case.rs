//! A string with its verdict and what is known about it.

use std::fmt;

use once_cell::sync::OnceCell;

use super::language::Language;
use super::tree::Tree;
use crate::grammar::{RuleTree, Subtree};
use crate::rejection::Rejection;
use crate::request::Verdict;
use crate::suite::Target;

/// A string with its verdict. Made by [`Strings::cases`](crate::Strings::cases) and by suites.
///
/// `Debug` is one line, and marks the error of a rejected string with `⟨!⟩`.
///
/// ```
/// let number = nearmiss::Language::regex("[0-9]+")?;
/// let case = number.rejected().starting_at("1x2").cases().samples(0)?.next().unwrap();
/// assert_eq!(case.rejection().unwrap().offset(), 1);
/// assert_eq!(case.repair(), Some("12"));
/// assert_eq!(format!("{case:?}"), r#"rejected "1⟨!⟩x2" (expected [0-9] or the end)"#);
/// # Ok::<(), nearmiss::Error>(())
/// ```
#[derive(Clone)]
pub struct Case {
    language: Language,
    text: String,
    verdict: Verdict,
    pub(crate) covers: Vec<Target>,
    rejection: OnceCell<Option<Box<Rejection>>>,
    repair: OnceCell<Option<String>>,
    rule_tree: OnceCell<Box<RuleTree>>,
}

impl Case {
    pub(crate) fn new(language: &Language, text: String, verdict: Verdict) -> Case {
        Case {
            language: language.clone(),
            text,
            verdict,
            covers: Vec::new(),
            rejection: OnceCell::new(),
            repair: OnceCell::new(),
            rule_tree: OnceCell::new(),
        }
    }

    /// The string.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// Whether the string is in the language.
    pub fn is_accepted(&self) -> bool {
        self.verdict == Verdict::Accepted
    }

    /// The targets that this case covers in its suite. It is empty for a case that is not from a suite.
    pub fn covers(&self) -> &[Target] {
        &self.covers
    }

    /// Where the string goes wrong, or `None` if it is accepted.
    pub fn rejection(&self) -> Option<&Rejection> {
        self.rejection
            .get_or_init(|| {
                if self.is_accepted() {
                    None
                } else {
                    self.language.check(&self.text).err().map(Box::new)
                }
            })
            .as_deref()
    }

    /// The rules that derive an accepted string of a grammar. If the grammar is ambiguous, it is one of the trees,
    /// and one that meets the steering where a bounded search finds such a tree. The operators of a left-recursive rule
    /// in ANTLR nest by ANTLR's precedence.
    pub fn tree(&self) -> Option<Tree<'_>> {
        let matches = &self.rule_tree().matches;
        let grammar = self.language.engine.grammar().filter(|_| !matches.is_empty())?;
        Some(Tree::new(Subtree {
            syntax: &grammar.syntax,
            text: &self.text,
            matches,
            index: 0,
        }))
    }

    /// The `@name` actions that an accepted string of a grammar triggers, in order, in the derivation of
    /// [`tree`](Case::tree).
    pub fn actions(&self) -> &[String] {
        &self.rule_tree().actions
    }

    /// It has no matches for a rejected string, and for that of a regex.
    fn rule_tree(&self) -> &RuleTree {
        self.rule_tree.get_or_init(|| {
            let tree = self.is_accepted().then(|| self.language.engine.tree(&self.text));
            Box::new(tree.flatten().unwrap_or_default())
        })
    }

    /// An accepted string that is close to this rejected one. It is `None` if this string is accepted, or if none was
    /// found.
    pub fn repair(&self) -> Option<&str> {
        self.repair
            .get_or_init(|| {
                if self.is_accepted() {
                    None
                } else {
                    self.language.engine.repair(&self.text)
                }
            })
            .as_deref()
    }
}

impl PartialEq for Case {
    fn eq(&self, other: &Case) -> bool {
        (&self.text, self.verdict) == (&other.text, other.verdict)
    }
}

impl Eq for Case {}

impl AsRef<str> for Case {
    fn as_ref(&self) -> &str {
        &self.text
    }
}

impl fmt::Debug for Case {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.rejection() {
            None => write!(f, "accepted {:?}", self.text),
            Some(rejection) => {
                write!(
                    f,
                    "rejected {} (expected {})",
                    marked(&self.text, rejection.offset()),
                    rejection.expected()
                )
            }
        }
    }
}

/// `text` as a Rust literal, with a mark at a byte offset.
pub(crate) fn marked(text: &str, offset: usize) -> String {
    let head = format!("{:?}", &text[..offset]);
    let tail = format!("{:?}", &text[offset..]);
    // The quotes that would meet at the mark are left out.
    format!("{}⟨!⟩{}", &head[..head.len() - 1], &tail[1..])
}
