//! A token list as the builders collect it. It is plain data, and `compile` turns it into a lexer.
//!
//! A call that makes no sense is kept as the list's mistake, since the builders' methods return no `Result`.

mod compile;

use std::sync::Arc;

use crate::automaton::{CharAutomaton, Symbol};
use crate::error::{Error, ErrorKind, Result};
use crate::lexer::{Anchor, ModeId, Output, Polarity};
use crate::limits::Limits;
use crate::request::Units;
use crate::source::Span;
use crate::warning::Warning;

/// The name of the mode that a lexer starts in.
const DEFAULT_MODE: &str = "default";

/// The texts of a rule. In a list for bytes, each character of a literal stands for a byte.
#[derive(Clone)]
pub(crate) enum Pattern {
    Literal(String),
    Regex(String),
    /// A language that is compiled already.
    Language {
        name: String,
        /// Or why it has no automaton.
        machine: Result<Arc<CharAutomaton>>,
        /// What it was compiled from, if that is a regex over the list's units.
        regex: Option<Span>,
    },
    Nested {
        open: String,
        close: String,
    },
    Delimited {
        open: String,
        close: String,
    },
}

/// A change of mode, by name.
#[derive(Clone)]
pub(crate) enum Command {
    Push(String),
    Pop,
    Switch(String),
}

#[derive(Clone)]
pub(crate) struct ListedRule {
    pub(crate) pattern: Pattern,
    /// The kind that it was added under. A skipped rule may have one too.
    pub(crate) kind: Option<Symbol>,
    pub(crate) output: Output,
    pub(crate) priority: i32,
    pub(crate) anchor: Anchor,
    pub(crate) look_aheads: Vec<(Polarity, String)>,
    pub(crate) commands: Vec<Command>,
    /// Where it is written, if it was read from a file.
    pub(crate) origin: Option<Span>,
    /// What its reader has to say of it. These go when the rule is dropped.
    pub(crate) warnings: Vec<Warning>,
    mode: ModeId,
}

/// The kinds of the off-side rule.
#[derive(Clone)]
pub(crate) struct Indentation {
    pub(crate) indent: Symbol,
    pub(crate) dedent: Symbol,
    pub(crate) newline: Symbol,
    pub(crate) opening_brackets: Vec<Symbol>,
    pub(crate) closing_brackets: Vec<Symbol>,
    pub(crate) ends_last_line: bool,
}

#[derive(Clone)]
pub(crate) struct TokenList {
    pub(crate) units: Units,
    pub(crate) limits: Limits,
    /// By kind, for messages.
    pub(crate) kind_names: Vec<String>,
    pub(crate) indentation: Option<Indentation>,
    /// Whether it was read from a logos enum.
    pub(crate) is_logos: bool,
    rules: Vec<ListedRule>,
    /// By mode.
    mode_names: Vec<String>,
    /// The mode that new rules belong to.
    mode: ModeId,
    /// Whether the last rule is the one just added, and so may be changed.
    is_rule_open: bool,
    mistake: Option<Error>,
}

impl TokenList {
    pub(crate) fn new(units: Units) -> TokenList {
        TokenList {
            units,
            limits: Limits::new(),
            kind_names: Vec::new(),
            indentation: None,
            is_logos: false,
            rules: Vec::new(),
            mode_names: vec![DEFAULT_MODE.to_owned()],
            mode: ModeId::DEFAULT,
            is_rule_open: false,
            mistake: None,
        }
    }

    pub(crate) fn add(&mut self, pattern: Pattern, output: Output) {
        self.rules.push(ListedRule {
            pattern,
            kind: output.token(),
            output,
            priority: 0,
            anchor: Anchor::Anywhere,
            look_aheads: Vec::new(),
            commands: Vec::new(),
            origin: None,
            warnings: Vec::new(),
            mode: self.mode,
        });
        self.is_rule_open = true;
    }

    /// Changes the rule just added. `method` names the call, for the error if there is none.
    pub(crate) fn change_last(&mut self, method: &str, change: impl FnOnce(&mut ListedRule)) {
        match self.rules.last_mut() {
            Some(rule) if self.is_rule_open => change(rule),
            last => {
                let when = if last.is_none() {
                    "before any rule"
                } else {
                    "with no rule just added"
                };
                self.refuse(
                    format!("`{method}` was called {when}"),
                    "call it after the rule that it is for",
                );
            }
        }
    }

    /// Makes the rule just added yield no token.
    pub(crate) fn skip_last(&mut self) {
        if self.is_rule_open && self.rules.last().is_some_and(|rule| rule.output == Output::Error) {
            let message = format!(
                "`skipped` was called on rule {}, which is an error rule",
                self.rules.len()
            );
            self.refuse(
                message,
                "use `skip` to pass over the text, or `error` alone to reject it",
            );
        }
        self.change_last("skipped", |rule| rule.output = Output::Skip);
    }

    /// Changes the off-side rule. `method` names the call, for the error if there is none.
    pub(crate) fn change_indentation(&mut self, method: &str, change: impl FnOnce(&mut Indentation)) {
        match &mut self.indentation {
            Some(indentation) => change(indentation),
            None => self.refuse(
                format!("`{method}` was called before `indentation`"),
                "call `indentation` first",
            ),
        }
    }

    /// Later rules belong to this mode.
    pub(crate) fn enter_mode(&mut self, name: &str) {
        self.mode = self.find_mode(name).unwrap_or_else(|| {
            self.mode_names.push(name.to_owned());
            ModeId::new(self.mode_names.len() - 1)
        });
        self.is_rule_open = false;
    }

    /// Drops the rules of a kind. `name` is for the error if it has none.
    pub(crate) fn drop_kind(&mut self, kind: Option<Symbol>, name: &str) {
        let before = self.rules.len();
        self.rules.retain(|rule| kind.is_none() || rule.kind != kind);
        self.is_rule_open = false;
        if self.rules.len() == before {
            let has_rule = |index: usize| self.rules.iter().any(|rule| rule.kind == Some(Symbol::new(index)));
            let with_rules = self.kind_names.iter().enumerate().filter(|&(index, _)| has_rule(index));
            let names: Vec<&str> = with_rules.map(|(_, name)| name.as_str()).collect();
            let help = format!("the kinds are {}", names.join(", "));
            self.refuse(format!("`without` found no rule of the kind {name}"), help);
        }
    }

    fn find_mode(&self, name: &str) -> Option<ModeId> {
        self.mode_names.iter().position(|known| known == name).map(ModeId::new)
    }

    fn refuse(&mut self, message: String, help: impl Into<String>) {
        self.mistake
            .get_or_insert(Error::new(ErrorKind::Syntax, message).help(help));
    }
}
