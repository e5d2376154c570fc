//! Pictures: a DFA or a configuration graph as DOT or SVG, and railroad diagrams as SVG.
//!
//! Both kinds of graph first become a [`Graph`], whose labels are already words. `dot` prints that as it is. For SVG,
//! `layers` orders it, `placement` gives it coordinates and `svg` writes the shapes. `railroad` works from the syntax.

mod configurations;
mod dfa;
mod dot;
mod graph;
mod labels;
#[cfg(feature = "svg")]
mod layers;
#[cfg(feature = "svg")]
mod measured;
#[cfg(feature = "svg")]
mod placement;
#[cfg(feature = "svg")]
pub(crate) mod railroad;
#[cfg(feature = "svg")]
mod svg;

pub(crate) use graph::Graph;

/// What to draw of a language.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Picture {
    /// The minimal DFA of a regular language.
    Dfa,
    /// The configuration graph of an LL(1) grammar.
    Configurations,
    /// A railroad diagram of each rule as written. It comes as SVG only.
    Railroad,
}
