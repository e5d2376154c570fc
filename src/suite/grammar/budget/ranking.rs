//! Which terminals a thinned suite tries first.

use crate::automaton::Symbol;
use crate::suite::grammar::Filler;

/// The terminals that have a text, in two tiers. A parser has code of its own for each sign and each kind of literal,
/// while it mostly looks keywords up in one table.
pub(in crate::suite::grammar) struct Ranking {
    /// Signs, names and literals.
    pub(in crate::suite::grammar) likely: Vec<Symbol>,
    pub(in crate::suite::grammar) keywords: Vec<Symbol>,
}

impl Ranking {
    pub(in crate::suite::grammar) fn new(filler: Option<&Filler>, terminals: Vec<Symbol>) -> Ranking {
        let is_keyword = |&terminal: &Symbol| {
            filler
                .and_then(|filler| filler.text_of(terminal))
                .is_some_and(Ranking::is_keyword)
        };
        let (keywords, likely) = terminals.into_iter().partition(is_keyword);
        Ranking { likely, keywords }
    }

    /// Whether the plain text of a token is that of a keyword. That of a name is one letter.
    pub(in crate::suite::grammar) fn is_keyword(text: &str) -> bool {
        text.chars().take(2).filter(|c| c.is_alphabetic()).count() == 2
    }
}
