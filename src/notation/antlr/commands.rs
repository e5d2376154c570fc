//! Works out what the commands of a lexer rule do, such as `-> skip` and `-> pushMode(M)`, and numbers the modes.

use rustc_hash::FxHashMap;

use super::body::{Command, is_token_name};
use super::error;
use super::unit::Definition;
use crate::error::Result;
use crate::grammar::syntax::lexer::{Emit, LexerRule};
use crate::grammar::syntax::{NameId, Syntax};
use crate::lexer::{ModeId, Switch};
use crate::source::Span;

/// The mode in which the lexer starts.
pub(super) const DEFAULT_MODE: ModeId = ModeId(0);

/// The modes by name, numbered in the order of their first rules.
pub(super) struct Modes {
    ids: FxHashMap<String, ModeId>,
}

impl Modes {
    pub(super) fn new() -> Modes {
        Modes {
            ids: FxHashMap::from_iter([("DEFAULT_MODE".to_owned(), DEFAULT_MODE)]),
        }
    }

    /// By mode.
    pub(super) fn into_names(self) -> Vec<String> {
        let mut names = vec![String::new(); self.ids.len()];
        for (name, mode) in self.ids {
            names[mode.index()] = name;
        }
        names
    }

    pub(super) fn declare(&mut self, name: &Span) {
        let next = ModeId::new(self.ids.len());
        self.ids.entry(name.text().to_owned()).or_insert(next);
    }

    fn find(&self, name: &Span) -> Result<ModeId> {
        match self.ids.get(name.text()) {
            Some(&mode) => Ok(mode),
            None if is_zero(name) => Ok(DEFAULT_MODE),
            None => Err(error(name, "the lexer has no mode of this name")),
        }
    }
}

/// The default mode and the default channel can also be given by their number.
fn is_zero(argument: &Span) -> bool {
    argument.text().bytes().all(|digit| digit == b'0')
}

/// What the lexer does when the rule `name` matches. Of two commands that set the same thing, the later wins.
pub(super) fn scan_rule(name: NameId, rule: &Definition, modes: &Modes, syntax: &mut Syntax) -> Result<LexerRule> {
    let mut emit = Emit::Token(name);
    let mut switches = Vec::new();
    let mut is_hidden = false;
    for Command {
        name: command,
        argument,
    } in &rule.notes.commands
    {
        // ANTLR looks up a command that it does not know among its code templates, whose names are capitalised.
        match (command.text(), argument) {
            ("skip" | "Skip", None) => emit = Emit::Skip,
            ("more" | "More", None) => emit = Emit::More,
            ("popMode" | "PopMode", None) => switches.push(Switch::Pop),
            ("mode" | "Mode", Some(mode)) => switches.push(Switch::Set(modes.find(mode)?)),
            ("pushMode" | "PushMode", Some(mode)) => switches.push(Switch::Push(modes.find(mode)?)),
            ("channel" | "Channel", Some(channel)) => {
                is_hidden = !is_zero(channel) && channel.text() != "DEFAULT_TOKEN_CHANNEL";
            }
            ("type" | "Type", Some(token)) if is_token_name(token.text()) && token.text() != "EOF" => {
                emit = Emit::Token(syntax.name(token.text(), token));
            }
            _ => {
                let known = "there are `skip`, `more`, `popMode`, `mode(M)`, `pushMode(M)`, `channel(C)` and `type(T)`";
                return Err(error(command, "this lexer command is not supported in this form").help(known));
            }
        }
    }
    if is_hidden {
        if emit == Emit::More {
            let error = error(&rule.name, "`more` and `channel` in one rule are not supported");
            return Err(error.help("set the channel in the rule that ends the token"));
        }
        // The parser sees only the default channel.
        emit = Emit::Skip;
    }
    let mode = match &rule.mode {
        Some(mode) => modes.find(mode)?,
        None => DEFAULT_MODE,
    };
    Ok(LexerRule {
        name,
        mode,
        emit,
        switches,
    })
}
