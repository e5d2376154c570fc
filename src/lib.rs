#![doc = include_str!("../README.md")]

mod adapters;
mod automaton;
mod case;
mod declare;
mod diagnostic;
mod error;
mod id;
mod language;
mod limits;
mod matching;
mod model;
mod notation;
mod plan;
mod regular;
mod rejection;
mod sample;
mod shrink;
mod source;
mod strings;

#[cfg(feature = "proptest")]
pub use adapters::proptest::StringTree;
#[cfg(feature = "quickcheck")]
pub use adapters::quickcheck::{Accepted, Rejected};
pub use automaton::{Count, Enumeration};
pub use case::Case;
#[doc(hidden)]
pub use declare::__private;
pub use declare::LanguageMarker;
pub use error::{Error, ErrorKind};
pub use language::Language;
pub use limits::Limits;
pub use matching::{matching, not_matching};
pub use rejection::{Expected, Rejection};
pub use source::Position;
pub use strings::{Sample, Samples, Strings};

/// Compiles and runs the code in the manual.
#[cfg(all(doctest, feature = "proptest", feature = "quickcheck"))]
mod manual {
    #[doc = include_str!("../docs/regexes.md")]
    struct Regexes;
}
