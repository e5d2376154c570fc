//! Questions about a grammar's runs, and its lints.

use std::fmt;

use super::grammar::Grammar;
use crate::diagnostic::visible;
use crate::error::Result;
use crate::grammar::syntax::NameId;
use crate::grammar::{self, Counterexample, Scenario};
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

/// Yes, or no with a run that shows it.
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
    /// Prepares to answer questions about the runs from `start`. Unlike a language, it may have no run that finishes.
    pub fn analysis(&self, start: &str) -> Result<Analysis<'_>> {
        self.refuse_peg("an analysis")?;
        Ok(Analysis {
            grammar: self,
            scenario: Scenario::new(&self.syntax, self.start(start)?, self.limits)?,
        })
    }

    /// All of [`warnings`](Grammar::warnings), and the undefined rules, unreachable rules and dead ends as seen from
    /// `start`, in the order of their places.
    pub fn lint(&self, start: &str) -> Result<Vec<Warning>> {
        let mut found = [
            self.warnings(),
            &grammar::lints(&self.syntax, self.start(start)?, self.limits)?,
        ]
        .concat();
        found.sort_by_key(Warning::offset);
        Ok(found)
    }

    /// Each place where the grammar from `start` is not LL(1), with an input that shows the conflict.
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
    pub fn forces(&self, these: &[&str], those: &[&str]) -> Result<Answer> {
        Ok(self.answer(self.scenario.escape(&self.names(these)?, &self.names(those)?, false)?))
    }

    /// The same for every run, the stuck and the endless ones too.
    pub fn strongly_forces(&self, these: &[&str], those: &[&str]) -> Result<Answer> {
        Ok(self.answer(self.scenario.escape(&self.names(these)?, &self.names(those)?, true)?))
    }

    /// Whether no run can go on for ever. A run may still get stuck.
    pub fn always_ends(&self) -> Result<Answer> {
        Ok(self.answer(self.scenario.endless()?))
    }

    /// A stuck run for each rule at which one can get stuck.
    pub fn dead_ends(&self) -> Result<Vec<Witness>> {
        Ok(self
            .scenario
            .dead_ends()?
            .into_iter()
            .map(|run| self.witness(run))
            .collect())
    }

    /// The rules that can run within `rule`, in the order of their first mention.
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

    /// The run that shows a no.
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
