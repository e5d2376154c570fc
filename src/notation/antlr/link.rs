//! Joins ANTLR grammars into one syntax: overrides, modes, commands, and the tokens that literals stand for.

use rustc_hash::{FxHashMap, FxHashSet};

use super::body::{self, Command, is_token_name};
use super::code::{self, Code, CodeKind, Place};
use super::unit::{Definition, Kind, Unit};
use crate::error::{Error, ErrorKind, Result};
use crate::grammar::scanner::{Emit, ScanRule, Scanner, Wildcard};
use crate::grammar::syntax::{Expr, ExprId, NameId, Role, Syntax};
use crate::lexer::{ModeId, Switch};
use crate::source::Span;

fn error(span: &Span, message: impl Into<String>) -> Error {
    Error::new(ErrorKind::Syntax, message).at(span, "")
}

fn is_zero(argument: &Span) -> bool {
    argument.text().bytes().all(|digit| digit == b'0')
}

struct Linker {
    syntax: Syntax,
    scanner: Scanner,
    modes: FxHashMap<String, ModeId>,
    /// The lexer rules that each literal stands for, by its spelling: to ANTLR, `'x'` is not `'\u0078'`.
    aliases: FxHashMap<String, Vec<NameId>>,
    any_case: bool,
}

/// The first of `units` is the main grammar, and a rule overrides those of its name in later ones.
pub(super) fn link(units: Vec<Unit>, syntax: Syntax) -> Result<Syntax> {
    let kind = units[0].kind;
    let lexer = units.iter().position(|unit| unit.kind != Kind::Parser);
    let any_case = lexer.and_then(|index| units[index].options.any_case).unwrap_or(false);
    let modes = FxHashMap::from_iter([("DEFAULT_MODE".to_owned(), ModeId(0))]);
    let mut linker = Linker {
        syntax,
        scanner: Scanner::default(),
        modes,
        aliases: FxHashMap::default(),
        any_case,
    };
    let (mut rules, mut code) = (Vec::new(), Vec::new());
    for (index, unit) in units.into_iter().enumerate() {
        let place = match unit.kind {
            Kind::Lexer if lexer == Some(index) => Place::MainLexer,
            Kind::Lexer => Place::ImportedLexer,
            Kind::Combined | Kind::Parser => Place::Elsewhere,
        };
        code.extend(unit.options.code.into_iter().map(|piece| (piece, place)));
        let mut own = FxHashMap::default();
        for rule in unit.rules {
            if let Some(first) = own.insert(rule.name.text().to_owned(), rule.name.clone()) {
                return Err(error(&rule.name, "this rule is defined twice").at(&first, "first here"));
            }
            rules.extend(linker.define(&rule).map(|name| (name, rule)));
        }
    }
    for (name, rule) in &rules {
        linker.add_lexer_rule(*name, rule)?;
    }
    let mut implicit = Vec::new();
    for &literal in rules.iter().flat_map(|(_, rule)| &rule.notes.literals) {
        linker.resolve(literal, kind, &mut implicit)?;
    }
    linker.scanner.rules.splice(0..0, implicit);
    for (_, rule) in rules {
        rule.notes
            .all_but
            .iter()
            .for_each(|(id, without)| linker.list_tokens(*id, without));
        linker.scanner.lazy.extend(rule.notes.lazy);
        for (node, code) in rule.notes.predicates {
            linker.scanner.predicates.add(node, code.text());
        }
        let is_token_rule = !rule.fragment && is_token_name(rule.name.text());
        let place = if is_token_rule {
            Place::TokenRule
        } else {
            Place::Elsewhere
        };
        let actions = rule.notes.actions.into_iter().map(|span| Code {
            span,
            kind: CodeKind::Action,
        });
        code.extend(rule.options.code.into_iter().chain(actions).map(|piece| (piece, place)));
    }
    let Linker {
        mut syntax,
        scanner,
        modes,
        ..
    } = linker;
    syntax.warnings.extend(code::warnings(&code));
    syntax.scanner = Some(Scanner {
        modes: modes.len(),
        ..scanner
    });
    Ok(syntax)
}

impl Linker {
    /// `None` if the rule is overridden.
    fn define(&mut self, rule: &Definition) -> Option<NameId> {
        let (syntax, text) = (&mut self.syntax, rule.name.text());
        if syntax
            .find(text)
            .is_some_and(|name| !syntax.rule(name).alternatives.is_empty())
        {
            return None;
        }
        let (name, count) = (syntax.define(text, &rule.name, None, rule.body), self.modes.len());
        if let Some(mode) = &rule.mode {
            self.modes.entry(mode.text().to_owned()).or_insert(ModeId::new(count));
        }
        syntax.rules[name.index()].role = if is_token_name(text) { Role::Token } else { Role::Parser };
        Some(name)
    }

    fn add_lexer_rule(&mut self, name: NameId, rule: &Definition) -> Result<()> {
        let is_match = !rule.fragment && is_token_name(rule.name.text());
        if let Some(literal) = &rule.alias {
            self.aliases.entry(literal.text().to_owned()).or_default().push(name);
        }
        for (id, expr) in rule
            .notes
            .any_case
            .iter()
            .filter(|_| rule.options.any_case.unwrap_or(self.any_case))
        {
            self.syntax.nodes[id.index()].expr = expr.clone();
        }
        if is_match {
            let rule = self.commands(name, rule)?;
            self.scanner.rules.push(rule);
        }
        Ok(())
    }

    fn mode(&self, name: &Span) -> Result<ModeId> {
        let found = self
            .modes
            .get(name.text())
            .copied()
            .or(is_zero(name).then_some(ModeId(0)));
        found.ok_or_else(|| error(name, "the lexer has no mode of this name"))
    }

    fn commands(&mut self, name: NameId, rule: &Definition) -> Result<ScanRule> {
        let (mut emit, mut switches, mut hidden) = (Emit::Token(name), Vec::new(), false);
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
                ("mode" | "Mode", Some(mode)) => switches.push(Switch::Set(self.mode(mode)?)),
                ("pushMode" | "PushMode", Some(mode)) => switches.push(Switch::Push(self.mode(mode)?)),
                ("channel" | "Channel", Some(channel)) => {
                    hidden = !is_zero(channel) && channel.text() != "DEFAULT_TOKEN_CHANNEL";
                }
                ("type" | "Type", Some(token)) if is_token_name(token.text()) && token.text() != "EOF" => {
                    emit = Emit::Token(self.syntax.name(token.text(), token));
                }
                _ => {
                    return Err(error(command, "this lexer command is not supported in this form").help(
                        "there are `skip`, `more`, `popMode`, `mode(M)`, `pushMode(M)`, `channel(C)` and `type(T)`",
                    ));
                }
            }
        }
        if hidden && emit == Emit::More {
            return Err(error(&rule.name, "`more` and `channel` in one rule are not supported")
                .help("set the channel in the rule that ends the token"));
        }
        let mode = rule.mode.as_ref().map_or(Ok(ModeId(0)), |mode| self.mode(mode))?;
        Ok(ScanRule {
            name,
            mode,
            emit: if hidden { Emit::Skip } else { emit },
            switches,
        })
    }

    /// Makes a literal of a parser rule name its token. In a combined grammar it may get a token of its own.
    fn resolve(&mut self, id: ExprId, kind: Kind, implicit: &mut Vec<ScanRule>) -> Result<()> {
        let node = self.syntax.node(id).clone();
        let Expr::Literal { text, .. } = &node.expr else {
            return Ok(());
        };
        let spelling = node.span.text();
        let name = match self.aliases.get(spelling).map(Vec::as_slice) {
            Some(&[name]) => name,
            Some(names) => {
                let several = error(&node.span, "several lexer rules are this literal").help("use a token's name");
                return Err(names
                    .iter()
                    .fold(several, |error, &name| error.at(&self.syntax.rule(name).span, "")));
            }
            None if kind != Kind::Combined => return Err(self.no_alias(&node.span, text)),
            None => {
                let expr = if self.any_case {
                    body::in_any_case(&mut self.syntax, text, &node.span)
                } else {
                    node.expr.clone()
                };
                let body = self.syntax.add(expr, node.span.clone());
                let name = self.syntax.define(node.span.text(), &node.span, None, body);
                let rule = &mut self.syntax.rules[name.index()];
                (rule.role, rule.own) = (Role::Token, false);
                self.aliases.insert(spelling.to_owned(), vec![name]);
                implicit.push(ScanRule {
                    name,
                    mode: ModeId(0),
                    emit: Emit::Token(name),
                    switches: Vec::new(),
                });
                name
            }
        };
        self.syntax.nodes[id.index()].expr = Expr::Name(name);
        Ok(())
    }

    /// The error for a literal of a parser grammar that stands for no token. `text` is what the literal matches.
    fn no_alias(&self, literal: &Span, text: &str) -> Error {
        let error = error(literal, "no lexer rule is this literal");
        let is_same = |id: ExprId| matches!(&self.syntax.node(id).expr, Expr::Literal { text: own, .. } if own == text);
        let mut rules = self.scanner.rules.iter().map(|rule| self.syntax.rule(rule.name));
        let similar = rules.find(|rule| {
            rule.parts()
                .any(|body| is_same(body) || self.syntax.node(body).expr.children().into_iter().any(is_same))
        });
        match similar {
            Some(rule) => error
                .at(&rule.span, "ANTLR does not take this rule for the literal")
                .help(format!(
                    "write `{}` in its place, or make that rule `{0}: {};`",
                    rule.name,
                    literal.text()
                )),
            None => {
                error.help("add one to the lexer grammar, and name that grammar in `options { tokenVocab = Name; }`")
            }
        }
    }

    /// Makes `id` a choice of every token that the lexer emits, but for some.
    fn list_tokens(&mut self, id: ExprId, without: &[ExprId]) {
        let mut left_out: FxHashSet<NameId> = without.iter().filter_map(|&id| self.syntax.named(id)).collect();
        self.scanner.wildcards.push(Wildcard {
            node: id,
            without: left_out.clone(),
        });
        let (span, mut items) = (self.syntax.node(id).span.clone(), Vec::new());
        for rule in &self.scanner.rules {
            match rule.emit {
                Emit::Token(name) if left_out.insert(name) => {
                    self.syntax.rules[name.index()].role = Role::Token;
                    items.push(self.syntax.add(Expr::Name(name), span.clone()));
                }
                _ => {}
            }
        }
        self.syntax.nodes[id.index()].expr = Expr::Choice(items);
    }
}
