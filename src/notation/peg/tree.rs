//! A PEG as it is written, less its labels, captures and actions.

use crate::automaton::CharSet;
use crate::notation::nodes::Counts;
use crate::source::Span;
use crate::warning::Warning;

/// All that was read from the files of one grammar.
#[derive(Default)]
pub(super) struct Parsed {
    pub(super) definitions: Vec<Definition>,
    /// The blocks of code that were skipped, with their braces.
    pub(super) actions: Vec<Span>,
    pub(super) warnings: Vec<Warning>,
}

pub(super) struct Definition {
    pub(super) name: Span,
    /// A macro has some, and a rule none.
    pub(super) parameters: Vec<Span>,
    pub(super) body: Term,
}

pub(super) struct Term {
    pub(super) kind: Kind,
    pub(super) span: Span,
}

pub(super) enum Kind {
    Literal(Literal),
    Class {
        set: CharSet,
        /// Whether escapes from 80 to FF are all that it has beyond ASCII, so that they may be meant as bytes.
        has_octets: bool,
    },
    /// A rule, a macro or a parameter.
    Name {
        name: Span,
        arguments: Vec<Term>,
    },
    Sequence(Vec<Term>),
    Choice(Vec<Term>),
    /// The longest of some literals, which cpp-peglib writes `'a' | 'ab'`.
    Dictionary(Vec<Term>),
    Repeat(Box<Term>, Counts),
    /// `&item` if it is `wanted`, and otherwise `!item`.
    Ahead {
        item: Box<Term>,
        wanted: bool,
    },
    /// `< item >`, in which `%whitespace` is not skipped.
    Token(Box<Term>),
}

pub(super) struct Literal {
    pub(super) text: String,
    pub(super) any_case: bool,
    /// As for a class.
    pub(super) has_octets: bool,
}

impl Term {
    /// A sequence or a choice, or its item if it has just one.
    pub(super) fn list(make: fn(Vec<Term>) -> Kind, items: Vec<Term>, span: Span) -> Term {
        match <[Term; 1]>::try_from(items) {
            Ok([only]) => only,
            Err(items) => Term {
                kind: make(items),
                span,
            },
        }
    }

    pub(super) fn literal(&self) -> Option<&Literal> {
        match &self.kind {
            Kind::Literal(literal) => Some(literal),
            _ => None,
        }
    }

    /// This term and all below it, in the order in which they are written.
    pub(super) fn descendants(&self) -> Vec<&Term> {
        let mut found = Vec::new();
        let mut pending = vec![self];
        while let Some(term) = pending.pop() {
            found.push(term);
            match &term.kind {
                Kind::Literal(_) | Kind::Class { .. } => {}
                Kind::Name { arguments: items, .. }
                | Kind::Sequence(items)
                | Kind::Choice(items)
                | Kind::Dictionary(items) => pending.extend(items.iter().rev()),
                Kind::Repeat(item, _) | Kind::Ahead { item, .. } | Kind::Token(item) => pending.push(item),
            }
        }
        found
    }
}
