//! Shrinking: one driver, and passes that propose simpler texts.
//!
//! A pass may propose anything. The driver offers only what is strictly simpler, has the same verdict by the exact
//! recogniser, and meets the options. So shrinking ends, and never changes a label.

mod automaton;
mod budget;
mod coarse;
mod driver;
mod grammar;
mod lexer;
mod text;

use std::ops::Range;
use std::sync::Arc;

pub(crate) use automaton::path::AutomatonDomain;
pub(crate) use driver::{Shrinker, Space};
pub(crate) use grammar::regular::RegularGrammarDomain;
pub(crate) use grammar::tree::GrammarDomain;
pub(crate) use lexer::LexerDomain;

use crate::util::Shareable;

pub(crate) type Text = Vec<char>;

/// What one pass proposes at one place, best first. `None` once the place is past the end.
type Proposals = Option<Vec<Text>>;

/// A kind of change. The driver runs each at place 0, 1, 2 and so on, and stays in place after a success.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Pass {
    /// Cuts lines, tokens or balanced stretches from aligned windows of this size, without parsing.
    Chop(usize),
    /// Takes away this many layers of nested brackets, without parsing.
    Peel(usize),
    /// The simplest strings of the language.
    Simplest,
    /// Replaces a node with one below it, or the text with one of its tokens.
    Hoist,
    /// Drops this many tokens or list items in a row.
    Drop(usize),
    /// Puts another token or alternative in the place of one.
    OtherAlternative,
    /// Makes the slip of a rejected text in other, short sentences.
    Reenact,
    /// Cuts the stretch between two visits to one configuration.
    Rejoin,
    /// Cuts aligned chunks of this size, or takes a shorter route across them.
    Cut(usize),
    /// The same at every offset.
    Slide(usize),
    /// Makes aligned chunks of this size as simple as their path allows.
    Flatten(usize),
    /// Replaces a character with the first of a simpler kind.
    Lower,
    /// Replaces all copies of a character at once.
    LowerAll,
    /// Keeps a beginning, and ends it in the simplest way for each of some lengths.
    Finish,
    /// Moves a stretch of this length to the simplest string that can hold it.
    Transplant(usize),
    /// Moves a character behind simpler ones.
    MoveCharacter,
    /// Takes another edge, and finds a way back to the rest of the text.
    Divert,
    /// Searches for the lowest character of the same kind.
    Bisect,
    /// Counts a number down at one digit, as from 300 to 299, so that the later digits can be searched again.
    Borrow,
    /// Tries every simpler ASCII character.
    Scan,
    /// Cuts two characters that are apart.
    CutPair,
    /// Cuts both ends at once.
    Crop,
    /// Replaces two neighbours with one of the text's own characters.
    Merge,
    /// Tries the simplest string that holds each printable character.
    Probe,
    /// Tries short strings made of the text's own characters.
    Exhaust,
}

impl Pass {
    /// Whether its places count tokens or nodes, and not characters. For a regular grammar, only these passes reach the
    /// tree.
    fn is_structural(self) -> bool {
        matches!(
            self,
            Pass::Hoist | Pass::Drop(_) | Pass::OtherAlternative | Pass::Reenact | Pass::Rejoin
        )
    }
}

/// Knows a language well enough to steer shrinking in it.
pub(crate) trait ShrinkDomain: Shareable {
    /// The exact verdict.
    fn accepts(&self, text: &str) -> bool;

    /// Whether the notation's own tools differ on a text, which is then no step to take.
    fn is_disputed(&self, _text: &str) -> bool {
        false
    }

    /// Finds the structure of `text`, which may be any text at all.
    fn structure(&self, text: &[char]) -> Arc<dyn Structure>;

    /// What `accepts` costs for each character, counting one step of a DFA as 1.
    fn cost(&self) -> usize {
        1
    }
}

/// The structure of one text.
pub(crate) trait Structure: Shareable {
    fn propose(&self, pass: Pass, text: &[char], place: usize) -> Proposals;

    /// The characters worth trying at an index, beside the first of each kind.
    fn alternatives(&self, text: &[char], index: usize) -> Vec<char>;
}

fn splice(text: &[char], range: Range<usize>, middle: &[char]) -> Text {
    [&text[..range.start], middle, &text[range.end..]].concat()
}

/// The stretch that a chunked or sliding pass works on.
fn chunk(pass: Pass, text: &[char], place: usize) -> Option<Range<usize>> {
    match pass {
        Pass::Cut(size) | Pass::Flatten(size) => {
            (place * size < text.len()).then(|| place * size..text.len().min((place + 1) * size))
        }
        Pass::Slide(size) | Pass::Transplant(size) => (place + size <= text.len()).then(|| place..place + size),
        _ => (place < text.len()).then(|| place..place + 1),
    }
}

/// The lengths of what two texts share at the start, and at the end of what is left.
fn shared_ends(a: &[char], b: &[char]) -> (usize, usize) {
    let head = a.iter().zip(b).take_while(|(x, y)| x == y).count();
    (
        head,
        a[head..]
            .iter()
            .rev()
            .zip(b[head..].iter().rev())
            .take_while(|(x, y)| x == y)
            .count(),
    )
}
