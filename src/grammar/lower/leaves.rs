//! What each leaf of a syntax reads, in terms of the grammar's terminals.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::automaton::{Alphabet, Automaton, CharSet, Symbol};
use crate::grammar::syntax::{Expr, ExprId, Syntax};

#[derive(Clone, Debug)]
pub(crate) enum Leaf {
    /// One terminal from each set in turn.
    Word(Vec<Vec<Symbol>>),
    Words(Arc<Automaton>),
}

/// The leaves that a start rule reaches. A name that is here is a token, and is not looked into.
pub(crate) type Leaves = FxHashMap<ExprId, Leaf>;

pub(crate) fn literal_sets(text: &str, any_case: bool) -> impl Iterator<Item = CharSet> + '_ {
    text.chars().map(move |c| {
        if any_case {
            CharSet::from_ranges([c.to_ascii_lowercase(), c.to_ascii_uppercase()].map(|c| (c, c)))
        } else {
            CharSet::single(c)
        }
    })
}

/// The classes of characters that some nodes tell apart, and their leaves over those.
pub(crate) fn of_characters(syntax: &Syntax, reached: &[ExprId], universe: &CharSet) -> (Alphabet, Leaves) {
    let sets = |id: ExprId| match &syntax.node(id).expr {
        Expr::Literal { text, any_case } => Some(literal_sets(text, *any_case).collect()),
        Expr::Chars(set) => Some(vec![set.clone()]),
        Expr::Regular(machine) => Some(machine.alphabet.classes().to_vec()),
        _ => None,
    };
    let found: Vec<(ExprId, Vec<CharSet>)> = reached.iter().filter_map(|&id| Some((id, sets(id)?))).collect();
    let alphabet = Alphabet::partition(
        universe,
        found.iter().flat_map(|(_, sets)| sets).collect::<FxHashSet<_>>(),
    );
    let leaf = |(id, sets): &(ExprId, Vec<CharSet>)| match &syntax.node(*id).expr {
        Expr::Regular(machine) => (*id, Leaf::Words(Arc::new(machine.over(&alphabet).trim()))),
        _ => (
            *id,
            Leaf::Word(sets.iter().map(|set| alphabet.symbols_in(set)).collect()),
        ),
    };
    let leaves = found.iter().map(leaf).collect();
    (alphabet, leaves)
}
