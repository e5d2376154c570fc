//! Why a text is not in a language.

use std::fmt;

use crate::automaton::CharSet;
use crate::diagnostic::visible;
use crate::error::{Error, ErrorKind};
use crate::source::Source;

/// Where a text goes wrong, and what could have stood there.
///
/// ```
/// let number = nearmiss::Language::regex("[0-9]+")?;
/// let rejection = number.check("12x").unwrap_err();
/// assert_eq!(rejection.offset(), 2);
/// assert_eq!(rejection.expected().to_string(), "[0-9] or the end");
/// # Ok::<(), nearmiss::Error>(())
/// ```
#[derive(Clone, PartialEq, Eq)]
pub struct Rejection {
    pub(crate) offset: usize,
    pub(crate) expected: Expected,
}

/// What could stand at the place of a [`Rejection`]. `Display` puts it in words.
#[derive(Clone, Default, PartialEq, Eq)]
pub struct Expected {
    pub(crate) chars: CharSet,
    pub(crate) tokens: Vec<String>,
    pub(crate) end: bool,
    /// Whether each character stands for the byte of its number.
    pub(crate) octets: bool,
}

impl Rejection {
    /// The byte offset of the first character or token that no accepted string has there, or the text's length
    /// if it ends too early.
    pub fn offset(&self) -> usize {
        self.offset
    }

    /// What could stand at the offset.
    pub fn expected(&self) -> &Expected {
        &self.expected
    }

    /// Renders a diagnostic with the line and column, and a caret under the place of the error. `text` is the text that
    /// was checked, and `name` says where it came from.
    pub fn annotate(&self, name: &str, text: &str) -> String {
        let span = Source::new(name, text).span(self.offset..self.offset + 1);
        let found = span
            .text()
            .chars()
            .next()
            .map_or("the end".to_owned(), |c| format!("{c:?}"));
        Error::new(ErrorKind::Syntax, format!("{name} is rejected at {found}"))
            .at(&span, format!("expected {}", self.expected))
            .to_string()
    }
}

impl Expected {
    /// Whether `c` could stand there. In a grammar with a lexer, see [`tokens`](Expected::tokens) instead.
    pub fn allows(&self, c: char) -> bool {
        self.chars.contains(c)
    }

    /// Whether the text could end there.
    pub fn allows_end(&self) -> bool {
        self.end
    }

    /// The tokens that could stand there, in a grammar with a lexer: names, and literals in quotes.
    pub fn tokens(&self) -> impl Iterator<Item = &str> {
        self.tokens.iter().map(String::as_str)
    }
}

impl fmt::Display for Expected {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const SHOWN: usize = 12;
        let mut items: Vec<String> = self.tokens.iter().take(SHOWN).map(|token| visible(token)).collect();
        items.extend((self.tokens.len() > SHOWN).then(|| format!("{} more tokens", self.tokens.len() - SHOWN)));
        items.extend(match *self.chars.ranges() {
            [] => None,
            [(first, last)] if self.octets && first == last && !first.is_ascii() => {
                Some(format!("'\\x{:02X}'", first as u32))
            }
            _ => Some(self.chars.to_string()),
        });
        items.extend(self.end.then(|| "the end".to_owned()));
        match items.split_last() {
            None => f.write_str("nothing"),
            Some((last, [])) => f.write_str(last),
            Some((last, rest)) => write!(f, "{} or {last}", rest.join(", ")),
        }
    }
}

impl fmt::Debug for Expected {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl fmt::Display for Rejection {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "at byte {}: expected {}", self.offset, self.expected)
    }
}

impl fmt::Debug for Rejection {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for Rejection {}
