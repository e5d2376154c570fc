//! A compiled language of bytes, and the ways to get one.

use std::fmt;
use std::sync::Arc;

use once_cell::sync::OnceCell;

use super::Case;
use crate::api::subject::{self, Subject};
use crate::automaton::CharSet;
use crate::engine::{self, BytesEngine, Encoding, Engine, LanguageEngine, octets};
use crate::error::{Error, ErrorKind, Result};
use crate::grammar::syntax::{Expr, NameId, Syntax};
use crate::notation::regex;
use crate::rejection::{Expected, Rejection};
use crate::request::{Units, Verdict};
use crate::source::Source;
use crate::{Coverage, Grammar, Limits, Measurement, Strings, Suite, Target};

/// A set of byte strings. It is to [`crate::Language`] what `regex::bytes` is to `regex`.
///
/// In a [`Rejection`] of a language over octets, each expected character stands for the byte of its number.
///
/// ```
/// use nearmiss::{Coverage, Grammar};
///
/// let record = Grammar::abnf("record = %xFE 2OCTET")?.byte_language("record")?;
/// for case in record.suite(Coverage::Standard)? {
///     assert_eq!(case.is_accepted(), matches!(case.bytes(), [0xFE, _, _]));
/// }
/// # Ok::<(), nearmiss::Error>(())
/// ```
#[derive(Clone)]
pub struct Language {
    pub(crate) engine: Arc<BytesEngine>,
}

impl crate::Language {
    /// The UTF-8 of this language's strings. Its near misses and its `Standard` and `Errors` suites include broken UTF-8.
    pub fn to_bytes(&self) -> Language {
        Language::new(self.clone(), Encoding::Utf8)
    }
}

impl Grammar {
    /// Compiles the byte strings that the rule `start` derives when each value in an ABNF or EBNF grammar is one octet.
    ///
    /// For a grammar of characters, use [`to_bytes`](crate::Language::to_bytes). See
    /// [the manual](crate::manual::bytes).
    ///
    /// # Errors
    ///
    /// - [`Unsupported`](crate::ErrorKind::Unsupported) for a pest, PEG, ANTLR or LALRPOP grammar, for a value above
    ///   `FF`, and for a character beyond ASCII that is not written as its number.
    /// - Any error of [`language`](Grammar::language).
    pub fn byte_language(&self, start: &str) -> Result<Language> {
        let start = self.start(start)?;
        check_octets(&self.syntax, start)?;
        Ok(Language::new(
            self.compile(start, &Units::Bytes.all())?,
            Encoding::Octets,
        ))
    }
}

/// Refuses a grammar in which some value that `start` reaches is not plainly one octet.
fn check_octets(syntax: &Syntax, start: NameId) -> Result<()> {
    let refuse = |message: &str| {
        Error::new(ErrorKind::Unsupported, message).help("for the UTF-8 of its strings, use `language(..)?.to_bytes()`")
    };
    if syntax.peg.is_some() || syntax.lexer_rules.is_some() {
        return Err(refuse(
            "pest, PEG, ANTLR and LALRPOP grammars are over characters, and not over octets",
        ));
    }
    let mut roots = Vec::from_iter(syntax.rule(start).parts());
    roots.extend(syntax.skips.iter().flatten());
    for id in syntax.reach(&roots, |_| true) {
        let node = syntax.node(id);
        let values = match &node.expr {
            Expr::Literal { text, .. } => CharSet::from_ranges(text.chars().map(|c| (c, c))),
            Expr::Chars(set) => set.clone(),
            Expr::Regular(machine) => machine.readable(&Vec::from_iter(machine.automaton.states())),
            _ => continue,
        };
        if values.first_from('\u{100}').is_some() {
            return Err(refuse("this matches values above FF, which are no octets").at(&node.span, ""));
        }
        if node.span.text().chars().any(|c| !c.is_ascii() && values.contains(c)) {
            let error = refuse("a character beyond ASCII could stand for one octet or for its UTF-8");
            return Err(error
                .at(&node.span, "")
                .help("for one octet, write its number, as in `#xE9`"));
        }
    }
    Ok(())
}

impl Language {
    pub(in crate::api) fn new(inner: crate::Language, encoding: Encoding) -> Language {
        Language {
            engine: Arc::new(BytesEngine::new(inner.engine, encoding)),
        }
    }

    /// Compiles the language of the byte strings that `pattern` matches as a whole, in the syntax of `regex::bytes`.
    /// Under `(?-u)` a class is one of bytes, and elsewhere it matches UTF-8.
    ///
    /// # Errors
    ///
    /// - [`Syntax`](crate::ErrorKind::Syntax) if the pattern is malformed.
    /// - [`Unsupported`](crate::ErrorKind::Unsupported) if it has look-around, a back-reference or a Unicode word
    ///   boundary.
    /// - [`Limit`](crate::ErrorKind::Limit) if it passes one of the default [`Limits`].
    pub fn regex(pattern: &str) -> Result<Language> {
        Language::regex_with_limits(pattern, Limits::new())
    }

    /// Compiles a pattern as [`regex`](Language::regex) does, under your own limits.
    ///
    /// # Errors
    ///
    /// It fails with [`Syntax`](crate::ErrorKind::Syntax) or [`Unsupported`](crate::ErrorKind::Unsupported) as
    /// [`regex`](Language::regex) does, and with [`Limit`](crate::ErrorKind::Limit) if the pattern passes one of
    /// `limits`.
    pub fn regex_with_limits(pattern: &str, limits: Limits) -> Result<Language> {
        let pattern = Source::new("regex", pattern).whole();
        let machine = regex::compile_language(&pattern, Units::Bytes, &limits)?;
        let engine = LanguageEngine::of_regex(pattern, machine, limits);
        Ok(Language::new(crate::Language::new(engine), Encoding::Octets))
    }

    /// Whether `input` is in the language.
    pub fn contains(&self, input: &[u8]) -> bool {
        self.engine.contains(input)
    }

    /// Checks whether `input` is in the language, and says where it goes wrong if it is not.
    ///
    /// # Errors
    ///
    /// A [`Rejection`] if the input is not in the language. It has the offset of the error and what could stand there.
    pub fn check(&self, input: &[u8]) -> Result<(), Rejection> {
        let outcome = self.engine.inner.check(&self.text_of(input));
        self.in_bytes(input, outcome)
    }

    /// Like [`check`](Language::check), but with a bound on the work, as [`crate::Language::try_check`] is for text.
    ///
    /// # Errors
    ///
    /// An error of the kind [`Limit`](crate::ErrorKind::Limit) if the work passes [`Limits::ambiguity`].
    pub fn try_check(&self, input: &[u8]) -> Result<Result<(), Rejection>> {
        let outcome = self.engine.inner.try_check(&self.text_of(input))?;
        Ok(self.in_bytes(input, outcome))
    }

    /// The text behind an input, with replacement characters where it is ill-formed.
    fn text_of(&self, input: &[u8]) -> String {
        let lossy = || String::from_utf8_lossy(input).into_owned();
        self.engine.decode(input).unwrap_or_else(lossy)
    }

    /// The outcome for an input, given that for its text.
    fn in_bytes(&self, input: &[u8], outcome: Result<(), Rejection>) -> Result<(), Rejection> {
        let engine = &self.engine;
        let Some(text) = engine.decode(input) else {
            return Err(Language::reject_broken(input, outcome));
        };
        outcome.map_err(|found| Rejection {
            offset: engine.encode(&text[..found.offset]).len(),
            expected: Expected {
                octets: engine.encoding == Encoding::Octets,
                ..found.expected
            },
        })
    }

    /// Ill-formed UTF-8 goes wrong where it breaks, unless its text does so earlier.
    fn reject_broken(input: &[u8], of_text: Result<(), Rejection>) -> Rejection {
        let offset = input.utf8_chunks().next().map_or(0, |chunk| chunk.valid().len());
        match of_text {
            Err(earlier) if earlier.offset < offset => earlier,
            _ => Rejection {
                offset,
                expected: Expected {
                    tokens: vec!["UTF-8".to_owned()],
                    ..Expected::default()
                },
            },
        }
    }

    /// The language of the texts behind the bytes.
    pub(super) fn inner(&self) -> crate::Language {
        crate::Language {
            engine: self.engine.inner.clone(),
        }
    }

    /// Makes a [`Case`] of any input. The case gives its verdict, and if it is rejected, its error and a repair.
    pub fn case(&self, input: &[u8]) -> Case {
        Case {
            language: self.clone(),
            bytes: input.to_vec(),
            rejection: self.check(input).err(),
            covers: Vec::new(),
            repair: OnceCell::new(),
        }
    }

    /// A strategy for the byte strings that are in the language.
    pub fn accepted(&self) -> Strings<Vec<u8>> {
        Strings::new(self.engine.clone(), self.clone(), Verdict::Accepted)
    }

    /// A strategy for near misses, which are byte strings just outside the language.
    pub fn rejected(&self) -> Strings<Vec<u8>> {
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
        inputs: impl IntoIterator<Item = impl AsRef<[u8]>>,
    ) -> Result<Measurement<Case>> {
        let texts = inputs.into_iter().map(|input| octets::widen(input.as_ref()));
        subject::measure(self, coverage, texts)
    }

    /// Shrinks any input to the simplest one found for which `fails` still returns true. An accepted input stays
    /// accepted, and a rejected one stays rejected.
    pub fn shrink(&self, input: &[u8], mut fails: impl FnMut(&[u8]) -> bool) -> Vec<u8> {
        let simplest = engine::shrink(&*self.engine, &octets::widen(input), |text| {
            fails(&octets::narrow(text))
        });
        octets::narrow(&simplest)
    }
}

impl Subject for Language {
    type Case = Case;

    fn engine(&self) -> &dyn Engine {
        &*self.engine
    }

    fn suite_case(&self, text: String, covers: Vec<Target>) -> Case {
        Case {
            covers,
            ..self.case(&octets::narrow(&text))
        }
    }

    fn verdict_of(case: &Case) -> Verdict {
        Verdict::of(case.is_accepted())
    }
}

impl fmt::Debug for Language {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "bytes::{:?}", self.inner())
    }
}
