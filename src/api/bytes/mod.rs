//! Languages and lexers of bytes, for code that takes `&[u8]`.
//!
//! A [`Language`] comes from a regex, from a grammar over octets, or from a language of text. In the last case its
//! near misses include broken UTF-8. Its strategies yield `Vec<u8>`, and lengths and offsets count bytes.
//!
//! ```
//! use nearmiss::bytes;
//!
//! let frame = bytes::Language::regex(r"(?-u)\x02[^\x03]*\x03")?;
//! assert!(frame.contains(b"\x02\xFF\x03"));
//!
//! let any_text = nearmiss::Language::regex("(?s).*")?.to_bytes();
//! any_text.assert_agrees(|input| std::str::from_utf8(input).is_ok());
//! # Ok::<(), nearmiss::Error>(())
//! ```

mod case;
mod language;
mod lexed;
mod lexer;
mod sets;

pub use case::Case;
pub use language::Language;
pub use lexed::Lexed;
pub use lexer::{Lexer, LexerBuilder};
pub use sets::Enumeration;
