//! A text with the tokens that it should give.

use std::fmt::{self, Debug};
use std::ops::Range;

use super::case::marked;
use super::lexer::Lexer;
use super::sample::{Sample, sealed};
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
    pub(crate) tokens: Vec<(K, Range<usize>)>,
    pub(crate) error: Option<usize>,
    pub(crate) covers: Vec<Target>,
}

impl<K> Lexed<K> {
    /// The text.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The tokens with their byte ranges, up to the first error and without skipped text.
    pub fn tokens(&self) -> &[(K, Range<usize>)] {
        &self.tokens
    }

    /// The byte offset where no token starts.
    pub fn error(&self) -> Option<usize> {
        self.error
    }

    /// What the text is in a suite for. It is empty elsewhere.
    pub fn covers(&self) -> &[Target] {
        &self.covers
    }
}

impl<K: PartialEq> PartialEq for Lexed<K> {
    fn eq(&self, other: &Self) -> bool {
        (&self.text, &self.tokens, self.error) == (&other.text, &other.tokens, other.error)
    }
}

impl<K: Eq> Eq for Lexed<K> {}

impl<K> AsRef<str> for Lexed<K> {
    fn as_ref(&self) -> &str {
        &self.text
    }
}

impl<K: Debug> Lexed<K> {
    /// The tokens and the error, in words.
    pub(crate) fn outcome(&self) -> String {
        let tokens: Vec<String> = self
            .tokens
            .iter()
            .map(|(kind, span)| format!("{kind:?} {span:?}"))
            .collect();
        format!(
            "[{}]{}",
            tokens.join(", "),
            self.error
                .map_or(String::new(), |offset| format!(", then an error at {offset}"))
        )
    }
}

/// One line: the text with its error marked, then the tokens.
impl<K: Debug> Debug for Lexed<K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let text = self
            .error
            .map_or_else(|| format!("{:?}", self.text), |offset| marked(&self.text, offset));
        write!(f, "{text} lexes as {}", self.outcome())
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
