//! From a syntax and a start rule to terminals and a plain grammar, with the DFAs of its exceptions and contexts.

pub(super) mod ends;
pub(super) mod leaves;
pub(super) mod missing;
mod outside;
mod predicates;
pub(super) mod program;
pub(crate) mod scanner;
mod shadows;
pub(super) mod split;
pub(super) mod supplied;
pub(super) mod tokens;
pub(super) mod tracker;

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::cfg::Cfg;
use super::regularize;
use super::syntax::{Expr, ExprId, NameId, Role, Syntax};
use super::terminals::Terminals;
use crate::automaton::{Automaton, CharAutomaton, CharSet, Edge, Label, Move, Nfa, StateId, Symbol};
use crate::error::{Error, ErrorKind, Result};
use crate::limits::{Limit, Limits};
use ends::ExitStates;
use leaves::{Leaf, Leaves};
use tracker::{Tracker, Watched};

/// A part of a syntax, with what its leaves read. It recurses as deep as the syntax nests.
pub(super) struct Unit<'a> {
    pub(super) syntax: &'a Syntax,
    pub(super) leaves: Leaves,
    pub(super) terminals: usize,
    pub(super) limits: &'a Limits,
    watched: Watched,
}

/// `root` must be a node that names `start`.
pub(super) fn prepare<'a>(
    syntax: &'a Syntax,
    start: NameId,
    root: ExprId,
    universe: &CharSet,
    limits: &'a Limits,
) -> Result<(Terminals, Unit<'a>)> {
    let (terminals, leaves) = terminals(syntax, start, root, universe, limits)?;
    let unit = Unit {
        syntax,
        leaves,
        terminals: terminals.len(),
        limits,
        watched: Watched::default(),
    };
    Ok((terminals, unit))
}

fn terminals(
    syntax: &Syntax,
    start: NameId,
    root: ExprId,
    universe: &CharSet,
    limits: &Limits,
) -> Result<(Terminals, Leaves)> {
    let is_parser = syntax.rule(start).role == Role::Parser;
    if let Some(scanner) = &syntax.scanner {
        if is_parser {
            let (lexer, leaves) = scanner.lexer(syntax, start, root, universe, limits)?;
            return Ok((Terminals::Tokens(Arc::new(lexer)), leaves));
        } else if let Some(machine) = scanner.matches_of(syntax, start, root, universe, limits)? {
            let leaf = Leaf::Words(Arc::new(machine.automaton.clone()));
            return Ok((Terminals::Chars(machine.alphabet), Leaves::from_iter([(root, leaf)])));
        }
    }
    let skips = syntax.skips.as_deref().filter(|_| is_parser);
    let reached = syntax.reach(&[&[root], skips.unwrap_or_default()].concat(), |_| true);
    // A scanner has made its own check, which knows what predicates need no value.
    if syntax.scanner.is_none() {
        missing::check(syntax, start, &reached)?;
    }
    Ok(if skips.is_some() {
        let (lexer, leaves, _) = tokens::lexer(syntax, &reached, universe, limits)?;
        (Terminals::Tokens(Arc::new(lexer)), leaves)
    } else {
        let (alphabet, leaves) = leaves::of_characters(syntax, &reached, universe);
        (Terminals::Chars(alphabet), leaves)
    })
}

pub(super) fn compile(
    syntax: &Syntax,
    start: NameId,
    root: ExprId,
    universe: &CharSet,
    limits: &Limits,
) -> Result<(Terminals, Cfg)> {
    let (terminals, mut unit) = prepare(syntax, start, root, universe, limits)?;
    let cfg = split::lower(unit.ends(root)?, root, start, terminals.len())?;
    if let Some(cfg) = cfg {
        return Ok((terminals, cfg));
    }
    let scanner = syntax.scanner.as_ref();
    let explained = scanner.and_then(|scanner| outside::derives_nothing(scanner, syntax, start, root, &unit.leaves));
    Err(explained.unwrap_or_else(|| missing::derives_nothing(syntax, start, &syntax.reach(&[root], |_| true))))
}

/// The minimal DFA of a node that is read character by character. `what` names it if it is not regular.
pub(super) fn machine_of(
    syntax: &Syntax,
    id: ExprId,
    what: &str,
    universe: &CharSet,
    limits: &Limits,
) -> Result<CharAutomaton> {
    let reached = syntax.reach(&[id], |_| true);
    if let Some(&end) = reached.iter().find(|&&id| matches!(syntax.node(id).expr, Expr::End)) {
        return Err(
            Error::new(ErrorKind::Unsupported, format!("{what} cannot hold the end of input"))
                .at(&syntax.node(end).span, "")
                .help("move it to a parser rule"),
        );
    }
    let (alphabet, leaves) = leaves::of_characters(syntax, &reached, universe);
    let mut unit = Unit {
        syntax,
        leaves,
        terminals: alphabet.len(),
        limits,
        watched: Watched::default(),
    };
    unit.watch_all(id)?;
    Ok(CharAutomaton::from_minimal(&alphabet, unit.dfa(id, what)?))
}

#[derive(Clone, Copy, PartialEq)]
enum Condition {
    Exception,
    Context,
}

impl Unit<'_> {
    pub(super) fn ends(&mut self, root: ExprId) -> Result<ExitStates<'_>> {
        self.watch_all(root)?;
        Ok(self.ends_when_watched(root))
    }

    fn ends_when_watched(&self, root: ExprId) -> ExitStates<'_> {
        let contexts = self
            .conditions(root)
            .0
            .into_iter()
            .filter(|&(_, kind)| kind == Condition::Context)
            .map(|(id, _)| id);
        ExitStates::new(
            self.syntax,
            &self.leaves,
            Tracker::new(&self.watched, contexts.collect()),
            self.limits,
        )
    }

    /// The exceptions and contexts that `root` reaches, and how many nodes it took to find them.
    fn conditions(&self, root: ExprId) -> (Vec<(ExprId, Condition)>, usize) {
        let (mut found, mut seen, mut stack) = (Vec::new(), FxHashSet::default(), vec![root]);
        while let Some(id) = stack.pop() {
            match &self.syntax.node(id).expr {
                _ if self.leaves.contains_key(&id) || !seen.insert(id) => {}
                Expr::Name(name) => {
                    let alternatives = &self.syntax.rule(*name).alternatives;
                    if alternatives.first().is_some_and(|first| !seen.contains(&first.body)) {
                        found.extend(
                            alternatives
                                .iter()
                                .filter_map(|own| Some((own.after?, Condition::Context))),
                        );
                        stack.extend(alternatives.iter().map(|own| own.body));
                    }
                }
                &Expr::Except { item, without } => {
                    found.push((without, Condition::Exception));
                    stack.push(item);
                }
                expr => stack.extend(expr.children()),
            }
        }
        found.sort_by_key(|&(id, _)| id);
        found.dedup();
        (found, seen.len())
    }

    /// Builds the DFA of every condition below `root`, each after those that it holds itself.
    fn watch_all(&mut self, root: ExprId) -> Result<()> {
        let (mut stack, mut opened, mut work) = (self.conditions(root).0, FxHashSet::default(), 0);
        while let Some(&(id, kind)) = stack.last() {
            let span = &self.syntax.node(id).span;
            let (mut inner, cost) = self.conditions(id);
            work += cost;
            self.limits
                .check(Limit::Transitions, work * 4)
                .map_err(|error| error.at(span, ""))?;
            inner.retain(|(id, _)| !self.watched.contains_key(id));
            if self.watched.contains_key(&id) {
                stack.pop();
            } else if inner.is_empty() {
                let dfa = if kind == Condition::Context {
                    self.ending_in(&self.dfa(id, "a context")?)
                } else {
                    self.dfa(id, "an exception")
                };
                self.watched
                    .insert(id, Arc::new(dfa.map_err(|error| error.or_at(span))?));
            } else if opened.insert(id) {
                stack.extend(inner);
            } else {
                return Err(
                    Error::new(ErrorKind::Unsupported, "an exception or a context depends on itself")
                        .at(span, "")
                        .help("write it without the rule that it is part of"),
                );
            }
        }
        Ok(())
    }

    fn dfa(&self, id: ExprId, what: &str) -> Result<Automaton> {
        let Some(cfg) = split::lower(self.ends_when_watched(id), id, NameId(0), self.terminals)? else {
            let mut nothing = Automaton::new();
            nothing.push_state(None, &mut Vec::<Edge>::new());
            return Ok(nothing);
        };
        regularize::to_dfa(&cfg, self.limits)?.map_err(|rule| {
            let rule = self.syntax.rule(cfg.rule(rule).name);
            let error = Error::new(
                ErrorKind::Unsupported,
                format!("{what} must be regular, but `{}` embeds itself", rule.name),
            );
            error
                .at(&self.syntax.node(id).span, "")
                .at(&rule.span, "")
                .help("write it with repetition, or with recursion at one end only")
        })
    }

    /// The DFA of all words that end in one of `dfa`'s.
    fn ending_in(&self, dfa: &Automaton) -> Result<Automaton> {
        let mut nfa = Nfa::new();
        let end = nfa.add_state();
        (0..self.terminals)
            .for_each(|symbol| nfa.add_move(StateId::START, Move::Symbol(Symbol::new(symbol)), StateId::START));
        nfa.embed(dfa, StateId::START, end);
        nfa.accept(end, Label::ACCEPT);
        nfa.into_automaton(self.limits)?.to_minimal(self.limits)
    }
}
