//! A text with the tokens that it should give.

use std::fmt::{self, Debug};
use std::ops::Range;

use super::Lexer;
use crate::api::case::marked;
use crate::api::sample::{Sample, sealed};
use crate::suite::Target;

/// A text, with the tokens and the error that a right lexer finds in it.
///
/// ```
/// let numbers = nearmiss::Lexer::builder().regex("number", "[0-9]+").skip(" +").build()?;
/// for lexed in numbers.accepted().samples(0)?.take(100) {
///     let texts = lexed.tokens().iter().map(|(_, span)| &lexed.text()[span.clone()]);
///     assert!(texts.eq(lexed.text().split_whitespace()));
/// }
/// # Ok::<(), nearmiss::Error>(())
/// ```
#[derive(Clone)]
pub struct Lexed<K> {
    pub(crate) text: String,
    pub(crate) outcome: Outcome<K>,
    pub(crate) covers: Vec<Target>,
}

/// What a lexer finds in some input. `Display` puts it in words.
#[derive(Clone, PartialEq)]
pub(crate) struct Outcome<K> {
    pub(crate) tokens: Vec<(K, Range<usize>)>,
    pub(crate) error: Option<usize>,
}

impl<K> Outcome<K> {
    pub(crate) fn map<T>(self, mut convert: impl FnMut(K) -> T) -> Outcome<T> {
        let tokens = self
            .tokens
            .into_iter()
            .map(|(kind, span)| (convert(kind), span))
            .collect();
        Outcome {
            tokens,
            error: self.error,
        }
    }

    /// With the offsets into `text` counted in characters, which for a lexer of bytes are the bytes of its input.
    pub(crate) fn in_characters(mut self, text: &str) -> Outcome<K> {
        // Offsets never fall, so each stretch of the text is counted once.
        let mut bytes = 0;
        let mut characters = 0;
        let mut convert = |offset: usize| {
            characters += text[bytes..offset].chars().count();
            bytes = offset;
            characters
        };
        for (_, span) in &mut self.tokens {
            *span = convert(span.start)..convert(span.end);
        }
        self.error = self.error.map(convert);
        self
    }
}

impl<K: Debug> fmt::Display for Outcome<K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let tokens: Vec<String> = self
            .tokens
            .iter()
            .map(|(kind, span)| format!("{kind:?} {span:?}"))
            .collect();
        write!(f, "[{}]", tokens.join(", "))?;
        match self.error {
            Some(offset) => write!(f, ", then an error at {offset}"),
            None => Ok(()),
        }
    }
}

impl<K> Lexed<K> {
    /// The text.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The tokens with their byte ranges, up to the first error and without skipped text.
    pub fn tokens(&self) -> &[(K, Range<usize>)] {
        &self.outcome.tokens
    }

    /// The byte offset of the first error, such as where no token starts or an error rule wins.
    pub fn error(&self) -> Option<usize> {
        self.outcome.error
    }

    /// The targets that this case covers in its suite. It is empty for a case that is not from a suite.
    pub fn covers(&self) -> &[Target] {
        &self.covers
    }
}

impl<K: PartialEq> PartialEq for Lexed<K> {
    fn eq(&self, other: &Self) -> bool {
        self.text == other.text && self.outcome == other.outcome
    }
}

impl<K: Eq> Eq for Lexed<K> {}

impl<K> AsRef<str> for Lexed<K> {
    fn as_ref(&self) -> &str {
        &self.text
    }
}

/// One line: the text with its error marked, then the tokens.
impl<K: Debug> Debug for Lexed<K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let text = match self.error() {
            Some(offset) => marked(&self.text, offset),
            None => format!("{:?}", self.text),
        };
        write!(f, "{text} lexes as {}", self.outcome)
    }
}

impl<K: Clone + PartialEq + Debug> Sample for Lexed<K> {}

impl<K: Clone + PartialEq + Debug> sealed::Sealed for Lexed<K> {
    type Owner = Lexer<K>;
    type View = Lexed<K>;
    type Input = str;

    fn input(&self) -> &str {
        self.text()
    }

    fn make(lexer: &Lexer<K>, text: String, _: bool) -> Lexed<K> {
        lexer.tokenize(&text)
    }

    fn view(&self) -> &Lexed<K> {
        self
    }
}
