//! A lexer as plain data: its rules, their modes, and what a match does.
//!
//! The longest match wins, then the higher priority, then the earlier rule.

use super::PriorityMatcher;
use crate::automaton::{CharAutomaton, Label, Symbol};
use crate::source::Span;
use crate::util::id;

id! {
    /// A mode of a lexer.
    ModeId
}

impl ModeId {
    /// The mode that a lexer starts in.
    pub(crate) const DEFAULT: ModeId = ModeId(0);
}

/// What a match yields.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Output {
    Token(Symbol),
    Skip,
    /// The match is the beginning of the next one.
    More,
}

impl Output {
    #[inline(always)]
    pub(crate) fn token(self) -> Option<Symbol> {
        match self {
            Output::Token(token) => Some(token),
            Output::Skip | Output::More => None,
        }
    }
}

/// A change of mode.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Switch {
    Set(ModeId),
    Push(ModeId),
    Pop,
}

/// What a match does.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Effect {
    pub(crate) output: Output,
    pub(crate) switches: Vec<Switch>,
}

impl Effect {
    /// An effect that leaves the mode as it is.
    pub(crate) fn plain(output: Output) -> Effect {
        Effect {
            output,
            switches: Vec::new(),
        }
    }
}

/// The texts that a rule matches.
#[derive(Clone)]
pub(crate) enum Matcher {
    /// A regular language. Its empty string never counts.
    Regular(Box<CharAutomaton>),
    /// A rule that may recurse, loop lazily, match the empty string and read the end of input.
    Program(PriorityMatcher),
}

/// How a rule fares against those that the user supplied with `define`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Standing {
    /// It was supplied, and leaves keywords their texts.
    Supplied,
    /// One of the description's own tokens, which keeps its texts if it is a keyword.
    Token,
    /// Skipped text, or a token that only replaced rules used.
    Other,
}

#[derive(Clone)]
pub(crate) struct Rule {
    pub(crate) matcher: Matcher,
    /// Stands for its effect. Rules of one mode may share a label, and the DFA then need not tell them apart.
    pub(crate) label: Label,
    pub(crate) mode: ModeId,
    pub(crate) priority: i32,
    pub(crate) standing: Standing,
    /// For messages.
    pub(crate) name: String,
    pub(crate) span: Span,
}

impl Rule {
    /// A token of the default mode, with the default priority.
    pub(crate) fn new(matcher: Matcher, label: Label, name: String, span: Span) -> Rule {
        Rule {
            matcher,
            label,
            mode: ModeId::DEFAULT,
            priority: 0,
            standing: Standing::Token,
            name,
            span,
        }
    }
}

#[derive(Clone)]
pub(crate) struct LexerSpec {
    pub(super) modes: usize,
    pub(super) rules: Vec<Rule>,
    /// By label.
    pub(super) effects: Vec<Effect>,
    /// By token.
    pub(super) token_names: Vec<String>,
}

impl LexerSpec {
    pub(crate) fn new(modes: usize) -> LexerSpec {
        LexerSpec {
            modes,
            rules: Vec::new(),
            effects: Vec::new(),
            token_names: Vec::new(),
        }
    }

    pub(crate) fn add_token(&mut self, name: String) -> Symbol {
        self.token_names.push(name);
        Symbol::new(self.token_names.len() - 1)
    }

    pub(crate) fn add_label(&mut self, effect: Effect) -> Label {
        self.effects.push(effect);
        Label::new(self.effects.len() - 1)
    }

    pub(crate) fn add_rule(&mut self, rule: Rule) {
        debug_assert!(rule.mode.index() < self.modes && rule.label.index() < self.effects.len());
        self.rules.push(rule);
    }
}
