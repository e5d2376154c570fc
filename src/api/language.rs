//! A compiled language, and the questions that it answers.

use std::fmt;
use std::sync::Arc;

use super::case::Case;
use super::measurement::Measurement;
use super::strings::Strings;
use super::subject::{self, Subject};
use super::suite::Suite;
use crate::automaton::{CharAutomaton, Count, Enumeration, SetOp, order};
use crate::diagnostic::visible;
use crate::engine::{self, Engine, LanguageEngine};
use crate::error::Result;
use crate::limits::Limits;
use crate::notation::regex;
use crate::rejection::Rejection;
use crate::request::{Units, Verdict};
use crate::source::Source;
use crate::suite::{Coverage, Target};

/// A set of strings: what a regex matches, or what a grammar derives.
///
/// It is immutable and cheap to clone. Costly tables are built on first use.
///
/// ```
/// use nearmiss::Language;
///
/// let name = Language::regex("[A-Za-z]+")?.difference(&Language::regex("True|False")?)?;
/// assert!(name.contains("Truth") && !name.contains("True"));
///
/// for text in name.rejected().samples(7)?.take(100) {
///     assert!(!name.contains(&text));
/// }
/// # Ok::<(), nearmiss::Error>(())
/// ```
#[derive(Clone)]
pub struct Language {
    pub(crate) engine: Arc<LanguageEngine>,
}

impl Language {
    /// Compiles the language of the strings that `pattern` matches as a whole. The syntax is that of the regex crate.
    ///
    /// # Errors
    ///
    /// - [`Syntax`](crate::ErrorKind::Syntax) if the pattern is malformed.
    /// - [`Unsupported`](crate::ErrorKind::Unsupported) if it has look-around or a back-reference.
    /// - [`Limit`](crate::ErrorKind::Limit) if it passes one of the default [`Limits`].
    pub fn regex(pattern: &str) -> Result<Language> {
        Language::regex_with_limits(pattern, Limits::new())
    }

    /// Compiles a pattern as [`regex`](Language::regex) does, under your own limits. They also hold for all that is
    /// built from the language.
    ///
    /// # Errors
    ///
    /// It fails with [`Syntax`](crate::ErrorKind::Syntax) or [`Unsupported`](crate::ErrorKind::Unsupported) as
    /// [`regex`](Language::regex) does, and with [`Limit`](crate::ErrorKind::Limit) if the pattern passes one of
    /// `limits`.
    pub fn regex_with_limits(pattern: &str, limits: Limits) -> Result<Language> {
        let pattern = Source::new("regex", pattern).whole();
        let machine = regex::compile_language(&pattern, Units::Chars, &limits)?;
        Ok(Language::new(LanguageEngine::of_regex(pattern, machine, limits)))
    }

    pub(super) fn new(engine: LanguageEngine) -> Language {
        Language {
            engine: Arc::new(engine),
        }
    }

    pub(super) fn from_machine(name: String, machine: CharAutomaton, limits: Limits) -> Language {
        Language::new(LanguageEngine::of_automaton(name, machine, limits))
    }

    /// Whether `text` is in the language.
    pub fn contains(&self, text: &str) -> bool {
        self.engine.accepts(text)
    }

    /// Checks whether `text` is in the language, and says where it goes wrong if it is not.
    ///
    /// # Errors
    ///
    /// A [`Rejection`] if the text is not in the language. It has the offset of the error and what could stand there.
    pub fn check(&self, text: &str) -> Result<(), Rejection> {
        self.engine.check(text)
    }

    /// Like [`check`](Language::check), but with a bound on the work, which a very ambiguous grammar can make cubic in
    /// the length of the text. The inner result is that of `check`.
    ///
    /// ```
    /// use nearmiss::{ErrorKind, Grammar, Limits, Notation};
    ///
    /// let rules = "s ::= t t | '(' s ')' | 'a'   t ::= s";
    /// let language = Grammar::with_limits(Notation::Ebnf, rules, Limits::new().ambiguity(1000))?.language("s")?;
    /// assert!(language.try_check("a(aa)")?.is_ok());
    /// assert_eq!(language.try_check("a)")?.unwrap_err().offset(), 1);
    /// assert_eq!(language.try_check(&"a".repeat(5000)).unwrap_err().kind(), ErrorKind::Limit);
    /// # Ok::<(), nearmiss::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// An error of the kind [`Limit`](crate::ErrorKind::Limit) if the work passes [`Limits::ambiguity`]. It says nothing
    /// of whether the text is in the language.
    pub fn try_check(&self, text: &str) -> Result<Result<(), Rejection>> {
        self.engine.try_check(text)
    }

    /// Makes a [`Case`] of any text. The case gives its verdict, and its rule tree or else its error and a repair.
    pub fn case(&self, text: &str) -> Case {
        Case::new(self, text.to_owned(), Verdict::of(self.contains(text)))
    }

    /// A strategy for the strings that are in the language.
    pub fn accepted(&self) -> Strings {
        Strings::new(self.engine.clone(), self.clone(), Verdict::Accepted)
    }

    /// A strategy for near misses. They are not in the language, and most are one small edit from a string that is.
    pub fn rejected(&self) -> Strings {
        Strings::new(self.engine.clone(), self.clone(), Verdict::Rejected)
    }

    /// Builds a deterministic list of cases that meets `coverage`. See [the manual](crate::manual::suites).
    ///
    /// # Errors
    ///
    /// - [`Unsupported`](crate::ErrorKind::Unsupported) if the criterion does not apply, as `Rules` does not to a
    ///   regex, or `Configurations` to a grammar that is not LL(1).
    /// - [`Limit`](crate::ErrorKind::Limit) if the suite would pass the `suite_size` limit, or an automaton that it
    ///   needs would pass another.
    pub fn suite(&self, coverage: Coverage) -> Result<Suite<Case>> {
        subject::suite(self, coverage)
    }

    /// Measures what share of the targets of `coverage` your own inputs cover, and gives cases for the rest.
    ///
    /// # Errors
    ///
    /// It builds the criterion's suite, and so fails as [`suite`](Self::suite) does, with
    /// [`Unsupported`](crate::ErrorKind::Unsupported) or [`Limit`](crate::ErrorKind::Limit).
    pub fn measure(
        &self,
        coverage: Coverage,
        inputs: impl IntoIterator<Item = impl AsRef<str>>,
    ) -> Result<Measurement<Case>> {
        subject::measure(self, coverage, inputs)
    }

    /// Shrinks any text to the simplest one found for which `fails` still returns true. An accepted text stays
    /// accepted, and a rejected one stays rejected. A search that runs out of its budget says so on standard error.
    ///
    /// ```
    /// let number = nearmiss::Language::regex(r"[0-9]+(\.[0-9]+)?")?;
    /// assert_eq!(number.shrink("31415.926", |text| text.contains('.')), "0.0");
    /// # Ok::<(), nearmiss::Error>(())
    /// ```
    pub fn shrink(&self, text: &str, fails: impl FnMut(&str) -> bool) -> String {
        engine::shrink(&*self.engine, text, fails)
    }

    /// The strings in either language. Both must be regular.
    ///
    /// # Errors
    ///
    /// - [`Unsupported`](crate::ErrorKind::Unsupported) if either language is a grammar that is not regular, a pest
    ///   grammar or a PEG.
    /// - [`Limit`](crate::ErrorKind::Limit) if an automaton would pass one of the limits.
    pub fn union(&self, other: &Language) -> Result<Language> {
        self.combine(SetOp::Union, other, "`union`", '|')
    }

    /// The strings in both languages. Both must be regular.
    ///
    /// # Errors
    ///
    /// - [`Unsupported`](crate::ErrorKind::Unsupported) if either language is a grammar that is not regular, a pest
    ///   grammar or a PEG.
    /// - [`Limit`](crate::ErrorKind::Limit) if an automaton would pass one of the limits.
    pub fn intersection(&self, other: &Language) -> Result<Language> {
        self.combine(SetOp::Intersection, other, "`intersection`", '&')
    }

    /// The strings in this language but not in `other`. Both must be regular.
    ///
    /// # Errors
    ///
    /// - [`Unsupported`](crate::ErrorKind::Unsupported) if either language is a grammar that is not regular, a pest
    ///   grammar or a PEG.
    /// - [`Limit`](crate::ErrorKind::Limit) if the full DFA of `other`, or the result, would pass one of the limits.
    pub fn difference(&self, other: &Language) -> Result<Language> {
        self.combine(SetOp::Difference, other, "`difference`", '-')
    }

    /// The strings that are not in this language, which must be regular.
    ///
    /// # Errors
    ///
    /// - [`Unsupported`](crate::ErrorKind::Unsupported) if the language is a grammar that is not regular, a pest
    ///   grammar or a PEG.
    /// - [`Limit`](crate::ErrorKind::Limit) if its full DFA would pass one of the limits.
    pub fn complement(&self) -> Result<Language> {
        let machine = self.engine.dfa("`complement`")?.complement(&self.engine.limits)?;
        Ok(Language::from_machine(
            format!("!{}", self.engine.name),
            machine,
            self.engine.limits,
        ))
    }

    fn combine(&self, op: SetOp, other: &Language, purpose: &str, sign: char) -> Result<Language> {
        let left = self.engine.as_regular(purpose)?;
        let right = other.engine.as_regular(purpose)?;
        let machine = left.combine(op, right, purpose)?;
        let name = format!("({} {sign} {})", self.engine.name, other.engine.name);
        Ok(Language::from_machine(name, machine, self.engine.limits))
    }

    /// Whether the language has no string at all.
    ///
    /// # Errors
    ///
    /// Only a pest grammar, a PEG or a grammar with a lexer can fail. It then needs a search, which fails as
    /// [`shortest`](Self::shortest) does.
    pub fn is_empty(&self) -> Result<bool> {
        self.engine.is_empty()
    }

    /// The simplest string, or `None` if the language is empty. Simpler means shorter, and then digits before letters.
    ///
    /// For a pest grammar, a PEG, and a grammar with a lexer that is not regular, it is the simplest that a search
    /// finds.
    ///
    /// # Errors
    ///
    /// Only a grammar can fail.
    ///
    /// - [`Limit`](crate::ErrorKind::Limit) if its shortest string would pass the `string_length` limit, or the search
    ///   would pass another.
    /// - [`GaveUp`](crate::ErrorKind::GaveUp) or [`Empty`](crate::ErrorKind::Empty) if its shortest derivation is not
    ///   accepted, and the search finds no other string.
    pub fn shortest(&self) -> Result<Option<String>> {
        self.engine.simplest()
    }

    /// Counts the strings of `length` characters in a regular language.
    ///
    /// # Errors
    ///
    /// - [`Unsupported`](crate::ErrorKind::Unsupported) if the language is a grammar that is not regular, a pest
    ///   grammar or a PEG.
    /// - [`Limit`](crate::ErrorKind::Limit) if its full DFA, or the work of counting, would pass one of the limits.
    pub fn count(&self, length: usize) -> Result<Count> {
        self.engine.dfa("`count`")?.count(length, &self.engine.limits)
    }

    /// Iterates over all strings of a regular language, simplest first.
    ///
    /// ```
    /// let language = nearmiss::Language::regex("[Aa1]+")?;
    /// assert!(language.enumerate()?.take(4).eq(["1", "a", "A", "11"]));
    /// # Ok::<(), nearmiss::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// - [`Unsupported`](crate::ErrorKind::Unsupported) if the language is a grammar that is not regular, a pest
    ///   grammar or a PEG.
    /// - [`Limit`](crate::ErrorKind::Limit) if its full DFA would pass one of the limits.
    pub fn enumerate(&self) -> Result<Enumeration> {
        Ok(Enumeration::new(self.engine.dfa("`enumerate`")?.clone()))
    }

    /// The simplest string that only one of two regular languages holds, or `None` if they are equal.
    ///
    /// # Errors
    ///
    /// - [`Unsupported`](crate::ErrorKind::Unsupported) if either language is a grammar that is not regular, a pest
    ///   grammar or a PEG.
    /// - [`Limit`](crate::ErrorKind::Limit) if the full DFA of either, or their product, would pass one of the limits.
    pub fn distinguish(&self, other: &Language) -> Result<Option<String>> {
        let left = self.engine.dfa("`distinguish`")?;
        let right = other.engine.dfa("`distinguish`")?;
        let only_left = left.combine(SetOp::Difference, right, &self.engine.limits)?.simplest();
        let only_right = right.combine(SetOp::Difference, left, &self.engine.limits)?.simplest();
        Ok(only_left
            .into_iter()
            .chain(only_right)
            .min_by_key(|text| order::key(text)))
    }
}

impl Subject for Language {
    type Case = Case;

    fn engine(&self) -> &dyn Engine {
        &*self.engine
    }

    fn suite_case(&self, text: String, covers: Vec<Target>) -> Case {
        let verdict = Verdict::of(self.contains(&text));
        let mut case = Case::new(self, text, verdict);
        case.covers = covers;
        case
    }

    fn verdict_of(case: &Case) -> Verdict {
        Verdict::of(case.is_accepted())
    }
}

impl fmt::Debug for Language {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Language({})", visible(&self.engine.name))
    }
}
