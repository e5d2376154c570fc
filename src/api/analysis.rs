//! Questions about a grammar's runs, and its lints.

use std::fmt;

use super::grammar::Grammar;
use crate::diagnostic::visible;
use crate::error::Result;
use crate::grammar::syntax::NameId;
use crate::grammar::{self, Counterexample, Scenario};
use crate::util::SharedSort;
use crate::warning::Warning;

/// Answers questions about the runs of a grammar from one start rule. Made by [`Grammar::analysis`].
///
/// A run is a leftmost derivation: rules are its steps, and terminals their outcomes. It finishes, gets stuck at a
/// rule with no alternative that applies, or goes on for ever. A step occurs when it runs.
///
/// ```
/// let grammar = nearmiss::Grammar::ebnf(r#"Job ::= Try Report   Try ::= "ok" | "fail" Try   Report ::= "done""#)?;
/// let job = grammar.analysis("Job")?;
/// assert!(job.forces(&["Job"], &["Report"])?.holds());
///
/// let always = job.strongly_forces(&["Job"], &["Report"])?;
/// assert_eq!(always.witness().unwrap().repeated(), Some("fail"));
/// # Ok::<(), nearmiss::Error>(())
/// ```
#[derive(Clone)]
pub struct Analysis<'a> {
    grammar: &'a Grammar,
    scenario: Scenario,
}

/// The answer to a question of an [`Analysis`]. It is yes, or it is no and comes with a run that shows why.
#[derive(Clone, Debug, PartialEq, Eq)]
#[must_use]
pub struct Answer(Option<Witness>);

/// A run that shows why an [`Answer`] is no. `Display` puts it in words.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Witness {
    kind: WitnessKind,
    text: String,
    /// The rule, or the text that repeats.
    detail: String,
}

/// How the run of a [`Witness`] goes on after its text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum WitnessKind {
    /// It has finished, so the text is a sentence.
    Sentence,
    /// No alternative of its next rule applies.
    Stuck,
    /// It can repeat a text for ever. That text is empty if the run recurses without an outcome.
    Endless,
    /// A rule can go on in two ways that neither its contexts nor its first terminals tell apart.
    Fork,
}

impl Grammar {
    /// Prepares to answer questions about the runs from the rule `start`. Unlike [`language`](Grammar::language), it
    /// also takes a rule from which no run finishes. See [the manual](crate::manual::scenarios).
    ///
    /// # Errors
    ///
    /// - [`Undefined`](crate::ErrorKind::Undefined) if the grammar has no rule `start`, or that rule needs one that is
    ///   not defined.
    /// - [`Unsupported`](crate::ErrorKind::Unsupported) for a pest grammar or a PEG.
    /// - Any other error that [`language`](Grammar::language) gives for the rules or for an earlier call on the
    ///   grammar.
    pub fn analysis(&self, start: &str) -> Result<Analysis<'_>> {
        self.refuse_peg("an analysis")?;
        Ok(Analysis {
            grammar: self,
            scenario: Scenario::new(&self.syntax, self.start(start)?, self.limits)?,
        })
    }

    /// Lists all that is odd about the grammar, in the order of its text. That is the [`warnings`](Grammar::warnings),
    /// and the undefined rules, unreachable rules and dead ends as seen from the rule `start`.
    ///
    /// # Errors
    ///
    /// - [`Undefined`](crate::ErrorKind::Undefined) if the grammar has no rule `start`.
    /// - The error of an earlier call on the grammar, as with [`language`](Grammar::language).
    /// - In a grammar with `%after` contexts, an error of [`Analysis::dead_ends`].
    pub fn lint(&self, start: &str) -> Result<Vec<Warning>> {
        let mut found = [
            self.warnings(),
            &grammar::lints(&self.syntax, self.start(start)?, self.limits)?,
        ]
        .concat();
        found.order_by_key(Warning::offset);
        Ok(found)
    }

    /// Lists the places where the grammar, from the rule `start`, is not LL(1). Each comes with an input that shows the
    /// conflict. A very long list is cut short.
    ///
    /// # Errors
    ///
    /// It compiles the grammar, and so fails as [`language`](Grammar::language) does, except that it does not apply
    /// steering.
    pub fn ll1_conflicts(&self, start: &str) -> Result<Vec<Warning>> {
        grammar::conflicts(&self.syntax, self.start(start)?, self.limits)
    }
}

impl Analysis<'_> {
    fn names(&self, rules: &[&str]) -> Result<Vec<NameId>> {
        rules.iter().map(|rule| self.grammar.find(rule)).collect()
    }

    fn witness(&self, run: Counterexample) -> Witness {
        let name = |rule: NameId| self.scenario.syntax.rule(rule).name.clone();
        let (kind, text, detail) = match run {
            Counterexample::Sentence(text) => (WitnessKind::Sentence, text, String::new()),
            Counterexample::Stuck(text, rule) => (WitnessKind::Stuck, text, name(rule)),
            Counterexample::Endless(text, lap) => (WitnessKind::Endless, text, lap),
            Counterexample::Forks(text, rule) => (WitnessKind::Fork, text, name(rule)),
        };
        Witness { kind, text, detail }
    }

    fn answer(&self, run: Option<Counterexample>) -> Answer {
        Answer(run.map(|run| self.witness(run)))
    }

    /// Whether every finished run in which one of `these` rules occurs also has one of `those`.
    ///
    /// # Errors
    ///
    /// - [`Undefined`](crate::ErrorKind::Undefined) if a name is not a rule of the grammar.
    /// - [`Unsupported`](crate::ErrorKind::Unsupported) if a name is that of a token.
    /// - [`Limit`](crate::ErrorKind::Limit) if the search passes one of the grammar's limits.
    pub fn forces(&self, these: &[&str], those: &[&str]) -> Result<Answer> {
        Ok(self.answer(self.scenario.escape(&self.names(these)?, &self.names(those)?, false)?))
    }

    /// Whether every run in which one of `these` rules occurs also has one of `those`. Unlike [`forces`](Self::forces),
    /// it also counts the runs that get stuck or never end.
    ///
    /// # Errors
    ///
    /// It fails as [`forces`](Self::forces) does, with [`Undefined`](crate::ErrorKind::Undefined),
    /// [`Unsupported`](crate::ErrorKind::Unsupported) or [`Limit`](crate::ErrorKind::Limit).
    pub fn strongly_forces(&self, these: &[&str], those: &[&str]) -> Result<Answer> {
        Ok(self.answer(self.scenario.escape(&self.names(these)?, &self.names(those)?, true)?))
    }

    /// Whether no run can go on for ever. A run may still get stuck.
    ///
    /// # Errors
    ///
    /// [`Limit`](crate::ErrorKind::Limit) if the search passes one of the grammar's limits.
    pub fn always_ends(&self) -> Result<Answer> {
        Ok(self.answer(self.scenario.endless()?))
    }

    /// Lists one stuck run for each rule at which a run can get stuck.
    ///
    /// # Errors
    ///
    /// [`Limit`](crate::ErrorKind::Limit) if the search passes one of the grammar's limits.
    pub fn dead_ends(&self) -> Result<Vec<Witness>> {
        Ok(self
            .scenario
            .dead_ends()?
            .into_iter()
            .map(|run| self.witness(run))
            .collect())
    }

    /// The rules that can run within `rule`, in the order of their first mention.
    ///
    /// # Errors
    ///
    /// - [`Undefined`](crate::ErrorKind::Undefined) if the grammar has no such rule.
    /// - [`Limit`](crate::ErrorKind::Limit) if the search passes one of the grammar's limits.
    pub fn within(&self, rule: &str) -> Result<Vec<&str>> {
        Ok(self
            .scenario
            .within(self.grammar.find(rule)?)?
            .into_iter()
            .map(|name| self.scenario.syntax.rule(name).name.as_str())
            .collect())
    }

    /// Whether in each rule either no context is a suffix of another, or there is none and the alternatives start with
    /// different terminals. Each sentence then has one run.
    ///
    /// # Errors
    ///
    /// [`Limit`](crate::ErrorKind::Limit) if the search passes one of the grammar's limits.
    pub fn is_context_unambiguous(&self) -> Result<Answer> {
        Ok(self.answer(self.scenario.fork()?))
    }
}

impl fmt::Debug for Analysis<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Analysis")
            .field(&self.scenario.syntax.rule(self.scenario.start).name)
            .finish()
    }
}

impl Answer {
    /// Whether the answer is yes.
    pub fn holds(&self) -> bool {
        self.0.is_none()
    }

    /// The run that shows why the answer is no, or `None` if the answer is yes.
    pub fn witness(&self) -> Option<&Witness> {
        self.0.as_ref()
    }
}

impl fmt::Display for Answer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            None => f.write_str("yes"),
            Some(witness) => write!(f, "no: {witness}"),
        }
    }
}

impl Witness {
    /// How the run goes on after its text.
    pub fn kind(&self) -> WitnessKind {
        self.kind
    }

    /// The sentence, or the beginning up to where the run gets stuck, loops or forks. For a fork that no run reaches,
    /// it is the end of a text on which both contexts hold.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// For an endless run, what can follow the text any number of times.
    pub fn repeated(&self) -> Option<&str> {
        (self.kind == WitnessKind::Endless).then_some(&self.detail)
    }

    /// The rule at which the run gets stuck or forks.
    pub fn rule(&self) -> Option<&str> {
        matches!(self.kind, WitnessKind::Stuck | WitnessKind::Fork).then_some(&self.detail)
    }
}

impl fmt::Display for Witness {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Witness { text, detail, .. } = self;
        match self.kind {
            WitnessKind::Sentence => write!(f, "a run finishes with {text:?}"),
            WitnessKind::Stuck => write!(f, "after {text:?} a run is stuck at `{}`", visible(detail)),
            WitnessKind::Endless if detail.is_empty() => {
                write!(f, "after {text:?} a run can go on for ever without an outcome")
            }
            WitnessKind::Endless => write!(f, "after {text:?} a run can repeat {detail:?} for ever"),
            WitnessKind::Fork => write!(f, "after {text:?}, `{}` has two ways on", visible(detail)),
        }
    }
}
