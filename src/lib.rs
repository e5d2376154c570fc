#![doc = include_str!("../README.md")]

mod adapters;
mod agree;
mod api;
mod automaton;
mod diagnostic;
mod engine;
mod error;
mod evidence;
mod grammar;
mod lexer;
mod limits;
mod notation;
mod picture;
mod rejection;
mod request;
mod sample;
mod shrink;
mod source;
mod suite;
mod util;
mod warning;

#[cfg(feature = "proptest")]
pub use adapters::proptest::StringTree;
#[cfg(feature = "quickcheck")]
pub use adapters::quickcheck::{Accepted, Rejected};
pub use agree::Agreement;
pub use api::analysis::{Analysis, Answer, Witness, WitnessKind};
pub use api::bytes;
pub use api::case::Case;
#[doc(hidden)]
pub use api::declare::__private;
pub use api::declare::Marker;
pub use api::grammar::{Grammar, Predicates};
pub use api::language::Language;
pub use api::lexer::Lexer;
pub use api::lexer::builder::LexerBuilder;
pub use api::lexer::lexed::Lexed;
pub use api::matching::{matching, not_matching};
pub use api::measurement::Measurement;
#[cfg(feature = "pest")]
pub use api::pest::PestDialect;
pub use api::sample::Sample;
pub use api::strings::{Samples, Strings};
pub use api::suite::Suite;
pub use api::tree::Tree;
pub use automaton::{Count, Enumeration};
pub use error::{Error, ErrorKind, Failure};
pub use evidence::{Evidence, Reach};
pub use limits::Limits;
pub use notation::Notation;
pub use picture::Picture;
pub use rejection::{Expected, Rejection};
pub use source::Position;
pub use suite::{Coverage, Target};
pub use warning::{Warning, WarningKind};

// Only rustdoc sees the manual. Its code needs the default features.
#[cfg(all(doc, any(not(doctest), all(feature = "proptest", feature = "quickcheck"))))]
pub mod manual;
