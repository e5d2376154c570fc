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

/// Compiles and runs the code in the manual.
#[cfg(all(doctest, feature = "proptest", feature = "quickcheck"))]
mod manual {
    #[doc = include_str!("../docs/regexes.md")]
    struct Regexes;
    #[doc = include_str!("../docs/lexers.md")]
    struct Lexers;
    #[doc = include_str!("../docs/suites.md")]
    struct Suites;
    #[doc = include_str!("../docs/slips.md")]
    struct Slips;
    #[doc = include_str!("../docs/grammars.md")]
    struct Grammars;
    #[doc = include_str!("../docs/ebnf.md")]
    struct Ebnf;
    #[doc = include_str!("../docs/files.md")]
    struct Files;
    #[doc = include_str!("../docs/steering.md")]
    struct Steering;
    #[doc = include_str!("../docs/failures.md")]
    struct Failures;
    #[doc = include_str!("../docs/real-parsers.md")]
    struct RealParsers;
    #[doc = include_str!("../docs/examples.md")]
    struct Examples;
    #[doc = include_str!("../docs/crashes.md")]
    struct Crashes;
    #[doc = include_str!("../docs/scenarios.md")]
    struct Scenarios;
    #[doc = include_str!("../docs/bytes.md")]
    struct Bytes;
    #[doc = include_str!("../docs/limits.md")]
    struct Limits;
    #[doc = include_str!("../docs/peg.md")]
    struct Peg;
    #[doc = include_str!("../docs/antlr.md")]
    struct Antlr;
    #[doc = include_str!("../docs/lalrpop.md")]
    struct Lalrpop;
    #[cfg(feature = "logos")]
    #[doc = include_str!("../docs/logos.md")]
    struct Logos;
    #[cfg(feature = "pest")]
    #[doc = include_str!("../docs/pest.md")]
    struct Pest;
}
