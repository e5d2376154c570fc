//! A lexer as plain data: its rules, their modes, and what a match does.
//!
//! The longest match wins, then the higher priority, then the earlier rule.

use std::cmp::Reverse;
use std::sync::Arc;

use super::{Anchor, Delimited, Layout, LookAhead, Nested, PriorityMatcher};
use crate::automaton::{CharAutomaton, Label, Symbol};
use crate::request::Units;
use crate::source::Span;
use crate::util::{SharedSort, id};

id! {
    /// A mode of a lexer.
    ModeId
}

impl ModeId {
    /// The mode that a lexer starts in.
    pub(crate) const DEFAULT: ModeId = ModeId(0);
}

/// What a match yields.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Output {
    Token(Symbol),
    Skip,
    /// The match is the beginning of the next one.
    More,
    /// The text has an error where the match starts.
    Error,
}

impl Output {
    #[inline(always)]
    pub(crate) fn token(self) -> Option<Symbol> {
        match self {
            Output::Token(token) => Some(token),
            Output::Skip | Output::More | Output::Error => None,
        }
    }
}

/// A change of mode.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Switch {
    Set(ModeId),
    Push(ModeId),
    Pop,
}

/// What a match does.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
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
    Nested(Nested),
    Delimited(Delimited),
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

/// How the pattern of a rule is written.
#[derive(Clone)]
pub(crate) enum Wording {
    Literal(Span),
    Regex(Span, Units),
    /// A language that has no written form.
    Computed(Arc<CharAutomaton>),
    /// The index of a rule in the syntax of the grammar that the lexer is part of.
    Rule(usize),
    /// The same for a node.
    Node(usize),
}

/// What a compiled lexer keeps of a rule that has a pattern.
#[derive(Clone)]
pub(crate) struct WordedRule {
    pub(crate) wording: Wording,
    pub(crate) label: Label,
    pub(crate) mode: ModeId,
    pub(crate) name: String,
}

#[derive(Clone)]
pub(crate) struct Rule {
    pub(crate) matcher: Matcher,
    /// A nested or a delimited token has none.
    pub(crate) wording: Option<Wording>,
    /// Stands for its effect. Rules of one mode may share a label, and the DFA then need not tell them apart.
    pub(crate) label: Label,
    pub(crate) mode: ModeId,
    pub(crate) priority: i32,
    pub(crate) standing: Standing,
    /// A program can have neither of these conditions.
    pub(crate) anchor: Anchor,
    pub(crate) look_aheads: Vec<LookAhead>,
    /// For messages.
    pub(crate) name: String,
    pub(crate) span: Span,
}

impl Rule {
    /// Whether the DFA that scans must leave the rule out, since no DFA has just the texts that it wins on.
    pub(crate) fn is_contextual(&self) -> bool {
        let has_conditions = self.anchor != Anchor::Anywhere || !self.look_aheads.is_empty();
        has_conditions || matches!(self.matcher, Matcher::Nested(_) | Matcher::Delimited(_))
    }

    /// A token of the default mode, with the default priority.
    pub(crate) fn new(matcher: Matcher, label: Label, name: String, span: Span) -> Rule {
        Rule {
            matcher,
            wording: None,
            label,
            mode: ModeId::DEFAULT,
            priority: 0,
            standing: Standing::Token,
            anchor: Anchor::Anywhere,
            look_aheads: Vec::new(),
            name,
            span,
        }
    }
}

#[derive(Clone)]
pub(crate) struct LexerSpec {
    /// By mode, for messages.
    pub(super) mode_names: Vec<String>,
    pub(super) layout: Option<Layout>,
    pub(super) rules: Vec<Rule>,
    /// By label.
    pub(super) effects: Vec<Effect>,
    /// By token.
    pub(super) token_names: Vec<String>,
}

impl LexerSpec {
    /// A spec whose modes go by their numbers.
    pub(crate) fn new(modes: usize) -> LexerSpec {
        LexerSpec::with_modes((0..modes).map(|mode| mode.to_string()).collect())
    }

    pub(crate) fn with_modes(mode_names: Vec<String>) -> LexerSpec {
        LexerSpec {
            mode_names,
            layout: None,
            rules: Vec::new(),
            effects: Vec::new(),
            token_names: Vec::new(),
        }
    }

    /// The rules that have a pattern, with the winner of a tie first.
    pub(super) fn worded_rules(&self) -> Arc<[WordedRule]> {
        let mut rules: Vec<&Rule> = self.rules.iter().collect();
        rules.order_by_key(|rule| Reverse(rule.priority));
        let worded = |rule: &Rule| {
            Some(WordedRule {
                wording: rule.wording.clone()?,
                label: rule.label,
                mode: rule.mode,
                name: rule.name.clone(),
            })
        };
        rules.into_iter().filter_map(worded).collect()
    }

    pub(crate) fn set_layout(&mut self, layout: Layout) {
        self.layout = Some(layout);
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
        debug_assert!(rule.mode.index() < self.mode_names.len() && rule.label.index() < self.effects.len());
        self.rules.push(rule);
    }
}
