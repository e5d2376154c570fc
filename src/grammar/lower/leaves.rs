//! What each leaf of a syntax reads, in terms of the grammar's terminals.
//!
//! This is the only form in which lowering sees literals, classes and tokens, so it is the same with and without a
//! lexer.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::automaton::{Alphabet, Automaton, CharSet, Symbol};
use crate::grammar::syntax::{Expr, ExprId, Syntax, literal_sets};

#[derive(Clone, Debug)]
pub(crate) enum Leaf {
    /// One terminal from each set in turn.
    Word(Vec<Vec<Symbol>>),
    /// Any word of a trimmed automaton.
    Words(Arc<Automaton>),
}

impl Leaf {
    /// Whether it matches no word at all, as an empty class does, or a token that the lexer never gives.
    pub(super) fn matches_nothing(&self) -> bool {
        match self {
            Leaf::Word(sets) => sets.iter().any(Vec::is_empty),
            Leaf::Words(words) => words.is_empty(),
        }
    }

    /// Whether it is one fixed sequence of terminals.
    pub(super) fn is_fixed(&self) -> bool {
        matches!(self, Leaf::Word(sets) if sets.iter().all(|set| set.len() == 1))
    }
}

/// The leaves that a start rule reaches. A name that is here is a token, and is not looked into.
pub(crate) type Leaves = FxHashMap<ExprId, Leaf>;

/// For a grammar without a lexer: the classes of characters that some nodes tell apart, and their leaves over those.
pub(super) fn of_characters(syntax: &Syntax, reached: &[ExprId], universe: &CharSet) -> (Alphabet, Leaves) {
    let mut sets_by_leaf: Vec<(ExprId, Vec<CharSet>)> = Vec::new();
    for &id in reached {
        let sets = match &syntax.node(id).expr {
            Expr::Literal { text, any_case } => literal_sets(text, *any_case).collect(),
            Expr::Chars(set) => vec![set.clone()],
            Expr::Regular(regular) => regular.alphabet.classes().to_vec(),
            _ => continue,
        };
        sets_by_leaf.push((id, sets));
    }
    let distinct: FxHashSet<&CharSet> = sets_by_leaf.iter().flat_map(|(_, sets)| sets).collect();
    let alphabet = Alphabet::partition(universe, distinct);

    let mut leaves = Leaves::with_capacity_and_hasher(sets_by_leaf.len(), Default::default());
    for (id, sets) in &sets_by_leaf {
        let leaf = match &syntax.node(*id).expr {
            Expr::Regular(regular) => Leaf::Words(Arc::new(regular.over(&alphabet).trim())),
            _ => Leaf::Word(sets.iter().map(|set| alphabet.symbols_in(set)).collect()),
        };
        leaves.insert(*id, leaf);
    }
    (alphabet, leaves)
}
