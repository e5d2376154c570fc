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
    pub(crate) reach: Vec<Reach>,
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

    /// How many of the near misses prove nothing. Such a near miss is refused, but so is the accepted string that
    /// repairs it, and no string that the parser accepts was found in which to make the same mistake. See
    /// [the manual](crate::manual::real_parsers).
    pub fn masked(&self) -> usize {
        self.masked
    }

    /// The rules that some strings of the test went through, but no string that the parser accepted.
    pub fn unreached_rules(&self) -> &[String] {
        &self.unreached
    }

    /// How far the parser got with each kind of text of [`Coverage::Extremes`](crate::Coverage::Extremes). It is empty
    /// under any other criterion.
    pub fn reach(&self) -> &[Reach] {
        &self.reach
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

/// How far a parser gets with one kind of long or deep text. A size is a depth of nesting or a number of repeats.
///
/// ```
/// use nearmiss::{Coverage, Language};
///
/// let names = Language::regex("[a-z]+")?;
/// let test = names.agreement().coverage(Coverage::Extremes).known_refusal("too long").accepted_only();
/// let evidence = test.check_parses(|name| if name.len() > 255 { Err("too long") } else { Ok(()) })?;
/// assert_eq!(evidence.reach()[0].passed(), Some(100));
/// assert_eq!(evidence.reach()[0].failed(), Some(300));
/// # Ok::<(), nearmiss::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Reach {
    pub(crate) subject: String,
    pub(crate) passed: Option<usize>,
    pub(crate) failed: Option<usize>,
}

impl Reach {
    pub(crate) fn new(subject: &str) -> Reach {
        Reach {
            subject: subject.to_owned(),
            passed: None,
            failed: None,
        }
    }

    /// What grows from one text to the next, in words, such as a rule that nests inside itself.
    pub fn subject(&self) -> &str {
        &self.subject
    }

    /// The greatest size that passed.
    pub fn passed(&self) -> Option<usize> {
        self.passed
    }

    /// The first size that failed, or that the parser refused with a known message. No greater one was tried.
    pub fn failed(&self) -> Option<usize> {
        self.failed
    }
}

impl fmt::Display for Reach {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: ", crate::diagnostic::visible(&self.subject))?;
        match (self.passed, self.failed) {
            (Some(passed), Some(failed)) => write!(f, "passed at {passed}, failed at {failed}"),
            (Some(passed), None) => write!(f, "passed at {passed}, the most that was tried"),
            (None, Some(failed)) => write!(f, "failed at {failed}, the least that was tried"),
            (None, None) => f.write_str("not tried"),
        }
    }
}
