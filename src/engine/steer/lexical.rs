//! Turns steering on tokens, on their parts and on skipped text into bounds on the texts of a lexer's labels.
//!
//! Trees do not show what is inside a token. So a rule that is narrowed or avoided there is replaced, each lexer rule
//! that uses it is compiled again, and the texts which that rule loses are taken from its labels.

use std::sync::Arc;

use super::directive::{Directive, Directives, Fault, Method};
use super::errors;
use super::guide::regular_bound;
use super::lexemes::LexemeBounds;
use crate::automaton::{CharAutomaton, CharSet, Label, SetOp, Symbol};
use crate::error::{ErrorKind, Result};
use crate::grammar::CompiledGrammar;
use crate::grammar::cfg::Form;
use crate::grammar::syntax::lexer::Emit;
use crate::grammar::syntax::{Expr, ExprId, NameId, Role, Syntax};
use crate::lexer::{CompiledLexer, ModeId, Output};
use crate::limits::Limits;
use crate::util::SharedSort;

/// A rule that the lexer matches as a whole.
struct Host {
    rule: NameId,
    output: Output,
}

pub(super) fn intersection(left: &CharAutomaton, right: &CharAutomaton, limits: &Limits) -> Result<CharAutomaton> {
    left.combine(SetOp::Intersection, right, limits)?.to_minimal(limits)
}

fn difference(left: &CharAutomaton, right: &CharAutomaton, limits: &Limits) -> Result<CharAutomaton> {
    left.combine(SetOp::Difference, right, limits)?.to_minimal(limits)
}

/// The bounds for a grammar with a lexer, and the tokens whose `narrow` they meet.
pub(super) fn bounds(plain: &CompiledGrammar, directives: &Directives) -> Result<(LexemeBounds, Vec<NameId>)> {
    let mut builder = Builder {
        plain,
        directives,
        syntax: Syntax::clone(&plain.syntax),
        bounds: LexemeBounds::default(),
    };
    let Some(lexer) = plain.terminals.lexer() else {
        return Ok((builder.bounds, Vec::new()));
    };
    for host in builder.hosts() {
        builder.bound_host(lexer, &host)?;
    }
    let narrowed = builder.bound_tokens(lexer)?;
    Ok((builder.bounds, narrowed))
}

/// For an ANTLR grammar that starts from a lexer rule: that rule with its parts steered, if any of them is.
pub(super) fn steered_start_token(plain: &CompiledGrammar, directives: &Directives) -> Result<Option<CompiledGrammar>> {
    let mut parts = steered_parts(&plain.syntax, plain.start, directives);
    parts.retain(|&part| plain.nodes_of(part).is_empty());
    if parts.is_empty() {
        return Ok(None);
    }
    refuse_hooks(plain, directives, &parts, plain.start)?;
    match compile_steered(plain, &plain.syntax, directives, &parts, plain.start)? {
        Some(token) => Ok(Some(token)),
        None => Err(errors::cannot_avoid(plain, &parts)),
    }
}

struct Builder<'a> {
    plain: &'a CompiledGrammar,
    directives: &'a Directives,
    /// The user's, with a rule for each skipped text that has none.
    syntax: Syntax,
    bounds: LexemeBounds,
}

impl Builder<'_> {
    /// The terminal of a token that the start rule uses.
    fn symbol_of(&self, rule: NameId) -> Option<Symbol> {
        match self.plain.cfg.form(*self.plain.nodes_of(rule).first()?) {
            Form::Terminal(symbols) if symbols.len() == 1 => Some(symbols[0]),
            _ => None,
        }
    }

    fn hosts(&mut self) -> Vec<Host> {
        let plain = &self.plain.syntax;
        let mut hosts = Vec::new();
        if plain.shared_lexer.is_some() {
            return hosts;
        }
        let token = |name: NameId| self.symbol_of(name).map(Output::Token);
        if let Some(lexer_rules) = &plain.lexer_rules {
            for rule in &lexer_rules.rules {
                let output = match rule.emit {
                    Emit::Token(name) => token(name),
                    Emit::Skip => Some(Output::Skip),
                    Emit::More => Some(Output::More),
                };
                hosts.extend(output.map(|output| Host {
                    rule: rule.name,
                    output,
                }));
            }
            return hosts;
        }
        for rule in plain.names() {
            hosts.extend(token(rule).map(|output| Host { rule, output }));
        }
        for &skip in plain.skips.iter().flatten() {
            let rule = plain.named(skip).unwrap_or_else(|| self.name_skipped_text(skip));
            hosts.push(Host {
                rule,
                output: Output::Skip,
            });
        }
        hosts
    }

    fn name_skipped_text(&mut self, skip: ExprId) -> NameId {
        let span = self.syntax.node(skip).span.clone();
        self.syntax.define(&format!("%skip {}", span.text()), &span, None, skip)
    }

    /// Takes from the labels of a host the texts that its steered parts rule out.
    fn bound_host(&mut self, lexer: &CompiledLexer, host: &Host) -> Result<()> {
        let plain = self.plain;
        let limits = &plain.limits;
        let mut parts = steered_parts(&self.syntax, host.rule, self.directives);
        // A token's own directives are seen to elsewhere.
        parts.retain(|&part| part != host.rule || self.symbol_of(part).is_none());
        refuse_hooks(plain, self.directives, &parts, host.rule)?;
        let is_bound = |directive: &Directive| matches!(directive, Directive::Narrow(_) | Directive::Avoid);
        let Some((rule, directive)) = self
            .directives
            .all()
            .find(|(rule, directive)| parts.contains(rule) && is_bound(directive))
        else {
            return Ok(());
        };
        let method = directive.method();
        let fault = Fault { method, rule };

        let Some(label) = lexer
            .label_beyond_dfa(&self.syntax.rule(host.rule).name)
            .filter(|_| parts == [host.rule])
        else {
            return self.bound_regular_host(lexer, host, &parts, fault);
        };
        // A rule that nests has no DFA to take away, but it has a label to itself.
        let kept = match regular_bound(self.directives, host.rule) {
            _ if self.directives.avoids(host.rule) => CharAutomaton::nothing(),
            Some(bound) => bound,
            None => return Err(errors::needs_regular_bound(&self.syntax, host.rule)),
        };
        for (mode, own) in labels_with(lexer, host.output).filter(|&(_, own)| own == label) {
            let left = intersection(&self.bounds.texts(lexer, mode, own), &kept, limits)?;
            self.bounds.set(mode, own, left, fault);
        }
        Ok(())
    }

    fn bound_regular_host(&mut self, lexer: &CompiledLexer, host: &Host, parts: &[NameId], fault: Fault) -> Result<()> {
        let plain = self.plain;
        let limits = &plain.limits;
        let texts_of = |parts: &[NameId]| match compile_steered(plain, &self.syntax, self.directives, parts, host.rule)?
        {
            Some(steered) => steered.machine(limits),
            None => Ok(CharAutomaton::nothing()),
        };
        let all = texts_of(&[]).map_err(|error| error.help(errors::NEEDS_REGULAR_RULE))?;
        let lost = difference(&all, &texts_of(parts)?, limits)?;
        for (mode, label) in labels_with(lexer, host.output) {
            let texts = self.bounds.texts(lexer, mode, label);
            if !intersection(&texts, &lost, limits)?.automaton.is_empty() {
                self.bounds.set(mode, label, difference(&texts, &lost, limits)?, fault);
            }
        }
        Ok(())
    }

    /// Narrows the labels of narrowed tokens, and returns those tokens.
    fn bound_tokens(&mut self, lexer: &CompiledLexer) -> Result<Vec<NameId>> {
        let mut narrowed = Vec::new();
        // After `more`, the text of a token is not that of one label.
        if labels_with(lexer, Output::More).next().is_some() {
            return Ok(narrowed);
        }
        for rule in self.directives.rules() {
            let (Some(token), Some(bound)) = (self.symbol_of(rule), regular_bound(self.directives, rule)) else {
                continue;
            };
            let mut has_text = false;
            for &(mode, label) in lexer.sources(token) {
                let texts = self.bounds.texts(lexer, mode, label);
                let left = intersection(&texts, &bound, &self.plain.limits)?;
                has_text |= !left.automaton.is_empty();
                let method = Method::Narrow;
                self.bounds.set(mode, label, left, Fault { method, rule });
            }
            if !has_text {
                return Err(errors::narrowed_to_nothing(&self.syntax, rule));
            }
            narrowed.push(rule);
        }
        Ok(narrowed)
    }
}

fn labels_with(lexer: &CompiledLexer, output: Output) -> impl Iterator<Item = (ModeId, Label)> {
    let of_mode = |mode: ModeId| lexer.modes[mode.index()].labels().map(move |label| (mode, label));
    let all = lexer.mode_ids().flat_map(of_mode);
    all.filter(move |(_, label)| lexer.effects[label.index()].output == output)
}

/// The rules with directives among a host and all that it uses.
fn steered_parts(syntax: &Syntax, host: NameId, directives: &Directives) -> Vec<NameId> {
    let bodies = Vec::from_iter(syntax.rule(host).parts());
    let used = syntax.reach(&bodies, |_| true);
    let is_part = |&rule: &NameId| rule == host || used.iter().any(|&id| syntax.named(id) == Some(rule));
    directives.rules().filter(is_part).collect()
}

/// A function needs a tree, which a rule has only where the parser uses it.
fn refuse_hooks(plain: &CompiledGrammar, directives: &Directives, parts: &[NameId], host: NameId) -> Result<()> {
    for (rule, directive) in directives.all() {
        let needs_tree = matches!(directive, Directive::Require(_) | Directive::Rewrite(_));
        if needs_tree && parts.contains(&rule) && plain.nodes_of(rule).is_empty() {
            let token = Some(host).filter(|&host| !plain.nodes_of(host).is_empty());
            return Err(errors::has_no_tree(&plain.syntax, directive.method(), rule, token));
        }
    }
    Ok(())
}

/// The texts of `host` with each of `parts` narrowed or avoided, or `None` if that leaves none.
fn compile_steered(
    plain: &CompiledGrammar,
    syntax: &Syntax,
    directives: &Directives,
    parts: &[NameId],
    host: NameId,
) -> Result<Option<CompiledGrammar>> {
    let limits = &plain.limits;
    let universe = plain.terminals.universe();
    let compile = |syntax: &Syntax, rule: NameId| {
        let mut by_character = syntax.clone();
        by_character.rules[rule.index()].role = Role::Terminal;
        match CompiledGrammar::new(&by_character, rule, universe, *limits) {
            Err(error) if error.kind() == ErrorKind::Empty => Ok(None),
            compiled => compiled.map(Some),
        }
    };
    // A rule is replaced by its texts, so those that it uses have to be steered first. They use fewer of the parts.
    let mut parts = parts.to_vec();
    parts.order_by_key(|&part| steered_parts(syntax, part, directives).len());
    let mut steered = syntax.clone();
    for part in parts {
        if directives.avoids(part) {
            steered.replace(part, Expr::Chars(CharSet::default()));
        } else if directives
            .of(part)
            .iter()
            .any(|own| matches!(own, Directive::Narrow(_)))
        {
            let bound = regular_bound(directives, part).ok_or_else(|| errors::needs_regular_bound(syntax, part))?;
            let texts = match compile(&steered, part)? {
                Some(own) => texts_within(&own, &bound)?,
                None => continue,
            };
            if texts.automaton.is_empty() {
                return Err(errors::narrowed_to_nothing(syntax, part));
            }
            steered.replace(part, Expr::Regular(Arc::new(texts)));
        }
    }
    compile(&steered, host)
}

fn texts_within(rule: &CompiledGrammar, bound: &CharAutomaton) -> Result<CharAutomaton> {
    let all = rule
        .machine(&rule.limits)
        .map_err(|error| error.help(errors::NEEDS_REGULAR_RULE))?;
    intersection(&all, bound, &rule.limits)
}
