//! A LALRPOP file as it is written, without what has no bearing on its language: types, bindings and actions.

use crate::notation::nodes::Counts;
use crate::source::Span;

pub(super) struct File {
    pub(super) rules: Vec<Rule>,
    pub(super) lexer: Lexer,
}

/// A nonterminal, or a macro if it has parameters.
pub(super) struct Rule {
    pub(super) name: String,
    pub(super) span: Span,
    pub(super) parameters: Vec<String>,
    pub(super) alternatives: Vec<Alternative>,
}

pub(super) struct Alternative {
    pub(super) symbols: Vec<Symbol>,
    pub(super) span: Span,
    pub(super) condition: Option<Condition>,
    /// The `=>?` of its action.
    pub(super) fallible: Option<Span>,
    /// Its `#[precedence]`. A lower level binds more tightly.
    pub(super) level: Option<u32>,
    pub(super) associativity: Option<(Associativity, Span)>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Associativity {
    Left,
    Right,
    None,
    All,
}

/// The `if` of an alternative in a macro.
pub(super) struct Condition {
    /// The index of the parameter that it tests.
    pub(super) parameter: usize,
    pub(super) comparison: Comparison,
    pub(super) is_negated: bool,
    pub(super) operand: String,
    pub(super) span: Span,
}

#[derive(Clone, Copy)]
pub(super) enum Comparison {
    Equals,
    /// The operand is a regex, which may match anywhere in the argument.
    Matches,
}

pub(super) struct Symbol {
    pub(super) kind: SymbolKind,
    pub(super) span: Span,
    /// The levels of symbols from here down.
    pub(super) depth: usize,
}

pub(super) enum SymbolKind {
    /// A nonterminal, or a terminal without quotes.
    Name(String),
    /// The index of a parameter of the macro.
    Parameter(usize),
    Terminal(Terminal),
    Call {
        name: String,
        arguments: Vec<Symbol>,
    },
    /// An empty group also stands for `@L` and `@R`, which read nothing.
    Group(Vec<Symbol>),
    Repeat(Box<Symbol>, Counts),
    /// `!`
    Recovery,
}

#[derive(Clone)]
pub(super) struct Terminal {
    pub(super) form: Form,
    pub(super) span: Span,
}

#[derive(Clone)]
pub(super) enum Form {
    Bare(String),
    /// The text, with its escapes applied.
    Quoted(String),
    /// What stands between the quotes.
    Regex(Span),
}

impl Terminal {
    /// The text of a literal.
    pub(super) fn text(&self) -> Option<&str> {
        match &self.form {
            Form::Quoted(text) => Some(text),
            Form::Bare(_) | Form::Regex(_) => None,
        }
    }

    /// The name of its rule, which is the same however the terminal is escaped or fenced.
    pub(super) fn name(&self) -> String {
        match &self.form {
            Form::Bare(name) => name.clone(),
            Form::Quoted(text) => format!("{text:?}"),
            Form::Regex(pattern) if pattern.text().contains('"') => format!("r#\"{}\"#", pattern.text()),
            Form::Regex(pattern) => format!("r\"{}\"", pattern.text()),
        }
    }
}

pub(super) enum Lexer {
    BuiltIn(MatchBlock),
    External(ExternBlock),
}

/// A `match` with its `else` parts. A grammar without one has `match { _ }`.
pub(super) struct MatchBlock {
    /// Its keyword, or else the grammar's.
    pub(super) span: Span,
    pub(super) entries: Vec<MatchEntry>,
    /// The part that has the last `_`.
    pub(super) catch_all: Option<Tier>,
}

/// A part of a `match`, counted from 0. An earlier one wins a tie.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Tier(pub(super) usize);

#[derive(Clone)]
pub(super) struct MatchEntry {
    pub(super) tier: Tier,
    /// A literal or a regex.
    pub(super) pattern: Terminal,
    /// What the rules call it, or `None` if it is skipped.
    pub(super) token: Option<Terminal>,
}

/// The `enum` of an `extern` block.
pub(super) struct ExternBlock {
    pub(super) span: Span,
    pub(super) conversions: Vec<Conversion>,
}

pub(super) struct Conversion {
    pub(super) terminal: Terminal,
    pub(super) pattern: TokenPattern,
}

/// What the Rust pattern of an external token says of it.
#[derive(Debug, Default, PartialEq)]
pub(super) struct TokenPattern {
    /// Its innermost variant, unless a literal narrows that: `Plus` for both `Tok::Plus` and `Tok::Op(Op::Plus)`.
    pub(super) variant: Option<String>,
    /// Whether the token carries a value, as in `Tok::Num(<i64>)` and `Tok::Num(_)`.
    pub(super) has_value: bool,
}
