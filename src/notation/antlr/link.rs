//! Joins ANTLR grammars into one syntax: overrides, modes, commands, and the tokens that literals stand for.

use rustc_hash::{FxHashMap, FxHashSet};

use super::body::{self, is_token_name};
use super::unit::{Definition, Kind, Unit};
use crate::error::{Error, ErrorKind, Result};
use crate::grammar::scanner::{Emit, ScanRule, Scanner};
use crate::grammar::syntax::{Expr, ExprId, NameId, Role, Syntax};
use crate::lexer::{ModeId, Switch};
use crate::source::Span;
use crate::warning::{Warning, WarningKind};

fn error(span: &Span, message: impl Into<String>) -> Error {
    Error::new(ErrorKind::Syntax, message).at(span, "")
}

struct Linker {
    syntax: Syntax,
    scanner: Scanner,
    modes: FxHashMap<String, ModeId>,
    /// The lexer rules that are just one literal.
    aliases: FxHashMap<String, Vec<NameId>>,
    any_case: bool,
}

/// The first of `units` is the main grammar, and a rule overrides those of its name in later ones.
pub(super) fn link(units: Vec<Unit>, syntax: Syntax) -> Result<Syntax> {
    let kind = units[0].kind;
    let lexer = units.iter().find(|unit| unit.kind != Kind::Parser);
    let any_case = lexer.and_then(|unit| unit.options.any_case).unwrap_or(false);
    let modes = FxHashMap::from_iter([("DEFAULT_MODE".to_owned(), ModeId(0))]);
    let mut linker = Linker { syntax, scanner: Scanner::default(), modes, aliases: FxHashMap::default(), any_case };
    let (mut rules, mut code) = (Vec::new(), Vec::new());
    for unit in units {
        let mut own = FxHashMap::default();
        code.extend(unit.options.code);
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
        rule.notes.all_but.iter().for_each(|(id, without)| linker.list_tokens(*id, without));
        linker.scanner.lazy.extend(rule.notes.lazy);
        linker.scanner.predicates.extend(rule.notes.predicates);
        code.extend(rule.options.code.into_iter().chain(rule.notes.actions));
    }
    let Linker { mut syntax, scanner, modes, .. } = linker;
    syntax.warnings.extend(code.iter().map(|span| {
        Warning::new(WarningKind::Ignored, "code in the target language is ignored")
            .at(span, "")
            .help("if it changes tokens or modes, the labels can differ from your parser's verdicts")
    }));
    syntax.scanner = Some(Scanner { modes: modes.len(), ..scanner });
    Ok(syntax)
}

impl Linker {
    /// `None` if the rule is overridden.
    fn define(&mut self, rule: &Definition) -> Option<NameId> {
        let (syntax, text) = (&mut self.syntax, rule.name.text());
        if syntax.find(text).is_some_and(|name| !syntax.rule(name).alternatives.is_empty()) {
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
        let body = match &self.syntax.node(rule.body).expr {
            Expr::Sequence(items) if items.len() == 2 && rule.notes.predicates == items[1..] => items[0],
            _ => rule.body,
        };
        if let (Expr::Literal { text, .. }, true) = (&self.syntax.node(body).expr, is_match) {
            self.aliases.entry(text.clone()).or_default().push(name);
        }
        for (id, expr) in rule.notes.any_case.iter().filter(|_| rule.options.any_case.unwrap_or(self.any_case)) {
            self.syntax.nodes[id.index()].expr = expr.clone();
        }
        if is_match {
            let rule = self.commands(name, rule)?;
            self.scanner.rules.push(rule);
        } else if rule.fragment {
            self.scanner.fragments.insert(name);
        }
        Ok(())
    }

    fn mode(&self, name: &Span) -> Result<ModeId> {
        let found = self.modes.get(name.text()).copied().or((name.text() == "0").then_some(ModeId(0)));
        found.ok_or_else(|| error(name, "the lexer has no mode of this name"))
    }

    fn commands(&mut self, name: NameId, rule: &Definition) -> Result<ScanRule> {
        let (mut emit, mut switches, mut hidden) = (Emit::Token(name), Vec::new(), false);
        for (command, argument) in &rule.notes.commands {
            match (command.text(), argument) {
                ("skip", None) => emit = Emit::Skip,
                ("more", None) => emit = Emit::More,
                ("popMode", None) => switches.push(Switch::Pop),
                ("mode", Some(mode)) => switches.push(Switch::Set(self.mode(mode)?)),
                ("pushMode", Some(mode)) => switches.push(Switch::Push(self.mode(mode)?)),
                ("channel", Some(channel)) => hidden = !matches!(channel.text(), "0" | "DEFAULT_TOKEN_CHANNEL"),
                ("type", Some(token)) if is_token_name(token.text()) && token.text() != "EOF" => {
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
        Ok(ScanRule { name, mode, emit: if hidden { Emit::Skip } else { emit }, switches })
    }

    /// Makes a literal of a parser rule name its token. In a combined grammar it may get a token of its own.
    fn resolve(&mut self, id: ExprId, kind: Kind, implicit: &mut Vec<ScanRule>) -> Result<()> {
        let node = self.syntax.node(id).clone();
        let Expr::Literal { text, .. } = &node.expr else { return Ok(()) };
        let name = match self.aliases.get(text).map(Vec::as_slice) {
            Some(&[name]) => name,
            Some(_) => return Err(error(&node.span, "several lexer rules are this literal").help("use a token's name")),
            None if kind != Kind::Combined => {
                return Err(error(&node.span, "no lexer rule is this literal")
                    .help("add one to the lexer grammar, and name that grammar in `options { tokenVocab = Name; }`"));
            }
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
                self.aliases.insert(text.clone(), vec![name]);
                implicit.push(ScanRule { name, mode: ModeId(0), emit: Emit::Token(name), switches: Vec::new() });
                name
            }
        };
        self.syntax.nodes[id.index()].expr = Expr::Name(name);
        Ok(())
    }

    /// Makes `id` a choice of every token that the lexer emits, but for some.
    fn list_tokens(&mut self, id: ExprId, without: &[ExprId]) {
        let mut left_out: FxHashSet<NameId> = without.iter().filter_map(|&id| self.syntax.named(id)).collect();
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
