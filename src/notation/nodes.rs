//! Makes the kinds of syntax node that several readers need.

use crate::automaton::CharSet;
use crate::grammar::syntax::{Expr, ExprId, Syntax};

/// How often the item of a repetition may occur.
#[derive(Clone, Copy)]
pub(super) struct Counts {
    pub(super) min: u32,
    /// `None` if there is no upper bound.
    pub(super) max: Option<u32>,
}

impl Counts {
    pub(super) const OPTIONAL: Counts = Counts { min: 0, max: Some(1) };
    pub(super) const STAR: Counts = Counts { min: 0, max: None };
    pub(super) const PLUS: Counts = Counts { min: 1, max: None };

    pub(super) fn exactly(count: u32) -> Counts {
        Counts {
            min: count,
            max: Some(count),
        }
    }

    /// The counts of the postfix operators `?`, `*` and `+`.
    pub(super) fn of_operator(sign: char) -> Option<Counts> {
        match sign {
            '?' => Some(Counts::OPTIONAL),
            '*' => Some(Counts::STAR),
            '+' => Some(Counts::PLUS),
            _ => None,
        }
    }
}

pub(super) fn repeat(item: ExprId, counts: Counts) -> Expr {
    Expr::Repeat {
        item,
        min: counts.min,
        max: counts.max,
    }
}

/// A literal in which case matters.
pub(super) fn exact_literal(text: String) -> Expr {
    Expr::Literal { text, any_case: false }
}

/// The text of some code points, or `None` if one of them is a surrogate or lies beyond Unicode.
pub(super) fn text_of_codes(codes: &[u32]) -> Option<String> {
    codes.iter().map(|&code| char::from_u32(code)).collect()
}

/// The literal of some code points. If one of them is no character, no text can hold it, so the node matches nothing.
pub(super) fn literal_of_codes(codes: &[u32]) -> Expr {
    match text_of_codes(codes) {
        Some(text) => exact_literal(text),
        None => Expr::Chars(CharSet::default()),
    }
}

/// The items of a node that is a choice, and otherwise the node alone.
pub(super) fn alternatives_of(syntax: &Syntax, id: ExprId) -> Vec<ExprId> {
    match &syntax.node(id).expr {
        Expr::Choice(items) => items.clone(),
        _ => vec![id],
    }
}
