//! Builds the lexer of a grammar that lists its lexer rules in order, with modes and commands, as ANTLR's do.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::leaves::{Leaf, Leaves};
pub(crate) use super::predicates::Predicates;
use super::shadows::Shadow;
use super::supplied::{self, Standing};
use super::{outside, predicates, program};
use crate::automaton::{CharAutomaton, CharSet, Label, StateId, Symbol};
use crate::error::{Error, ErrorKind, Result};
use crate::grammar::syntax::{Expr, ExprId, NameId, Role, Syntax};
use crate::lexer::{
    self, CompiledLexer, Effect, ModeId, NonDfaRule, Output, Pattern, PriorityMatcher, Switch, TokenDfa,
};
use crate::limits::Limits;
use crate::warning::Warning;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Emit {
    Token(NameId),
    Skip,
    More,
}

#[derive(Clone, Debug)]
pub(crate) struct ScanRule {
    pub(crate) name: NameId,
    pub(crate) mode: ModeId,
    pub(crate) emit: Emit,
    pub(crate) switches: Vec<Switch>,
}

/// A `.` or a `~` in a parser rule. Its node is a choice of tokens.
#[derive(Clone, Debug)]
pub(crate) struct Wildcard {
    pub(crate) node: ExprId,
    pub(crate) without: FxHashSet<NameId>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Scanner {
    /// Of two matches of one length, the earlier wins.
    pub(crate) rules: Vec<ScanRule>,
    pub(crate) modes: usize,
    /// The non-greedy loops.
    pub(crate) lazy: FxHashSet<ExprId>,
    pub(crate) predicates: Predicates,
    pub(crate) wildcards: Vec<Wildcard>,
}

/// A rule of the lexer that is being built. Its place in the list is its label.
struct Entrant {
    rule: ScanRule,
    standing: Standing,
}

struct Built {
    lexer: CompiledLexer,
    symbols: FxHashMap<NameId, Symbol>,
    shadows: Vec<Shadow>,
}

impl Scanner {
    /// The tokens that some rule emits.
    pub(crate) fn emitted(&self) -> FxHashSet<NameId> {
        self.rules
            .iter()
            .filter_map(|rule| {
                if let Emit::Token(name) = rule.emit {
                    Some(name)
                } else {
                    None
                }
            })
            .collect()
    }

    /// Lets `.` and `~` match a token that is being supplied. `replaced` has its bodies as a parser rule.
    pub(crate) fn add_to_wildcards(&self, syntax: &mut Syntax, token: NameId, replaced: &[ExprId]) {
        let is_known = syntax.supplied.has_rule(token)
            || self
                .rules
                .iter()
                .any(|rule| rule.name == token || rule.emit == Emit::Token(token));
        if is_known || !names_in(syntax, &in_parser_rules(syntax)).contains(&token) {
            return;
        }
        // The token takes over the texts of those that its rule used, so `~ID` leaves out a rule `name: ID` too.
        let mut stands_for = names_in(
            syntax,
            &syntax.reach(replaced, |name| syntax.rule(name).role == Role::Parser),
        );
        stands_for.insert(token);
        for wildcard in self
            .wildcards
            .iter()
            .filter(|wildcard| wildcard.without.is_disjoint(&stands_for))
        {
            let item = syntax.add(Expr::Name(token), syntax.node(wildcard.node).span.clone());
            if let Expr::Choice(items) = &mut syntax.nodes[wildcard.node.index()].expr {
                items.push(item);
            }
        }
    }

    /// The supplied tokens that the nodes in `reached` name, and then the grammar's own rules.
    fn entrants(&self, syntax: &Syntax, reached: &[ExprId]) -> Vec<Entrant> {
        let listed: FxHashSet<NameId> = self.rules.iter().map(|rule| rule.name).collect();
        let mut supplied = Vec::from_iter(names_in(syntax, reached));
        supplied.retain(|name| syntax.supplied.has_rule(*name) && !listed.contains(name));
        supplied.sort_unstable();
        let supplied = supplied.into_iter().map(|name| {
            let rule = ScanRule {
                name,
                mode: ModeId(0),
                emit: Emit::Token(name),
                switches: Vec::new(),
            };
            Entrant {
                rule,
                standing: Standing::Supplied,
            }
        });

        let displaced = syntax.supplied.displaced(syntax, reached);
        let own = self.rules.iter().map(|rule| {
            let standing = match rule.emit {
                Emit::Token(name) if !displaced.contains(&name) => Standing::Token,
                _ => Standing::Other,
            };
            Entrant {
                rule: rule.clone(),
                standing,
            }
        });
        supplied.chain(own).collect()
    }

    /// By mode, whether some chain of commands leads to it.
    fn entered_modes(&self, syntax: &Syntax) -> Vec<bool> {
        let (mut entered, mut pending, mut next) =
            (vec![false; self.modes], vec![ModeId(0)], vec![Vec::new(); self.modes]);
        let can_match = |rule: &&ScanRule| {
            !syntax
                .rule(rule.name)
                .parts()
                .all(|id| predicates::is_blocked(syntax, id))
        };
        for rule in self.rules.iter().filter(can_match) {
            let target = |switch: &Switch| {
                if let Switch::Set(mode) | Switch::Push(mode) = *switch {
                    Some(mode)
                } else {
                    None
                }
            };
            next[rule.mode.index()].extend(rule.switches.iter().filter_map(target));
        }
        while let Some(mode) = pending.pop() {
            entered[mode.index()] = true;
            pending.append(&mut next[mode.index()]);
        }
        entered
    }

    /// The lexer, with a leaf for each token that `root` reaches. `root` names `start`.
    pub(crate) fn lexer(
        &self,
        syntax: &Syntax,
        start: NameId,
        root: ExprId,
        universe: &CharSet,
        limits: &Limits,
    ) -> Result<(CompiledLexer, Leaves)> {
        let reached = syntax.reach(&[root], |name| syntax.rule(name).role == Role::Parser);
        let entered = self.entered_modes(syntax);
        let mut entrants = self.entrants(syntax, &reached);
        entrants.retain(|entrant| entered[entrant.rule.mode.index()]);
        let bodies: Vec<ExprId> = entrants
            .iter()
            .flat_map(|entrant| syntax.rule(entrant.rule.name).parts())
            .collect();
        outside::check(self, syntax, start, &[root], &bodies)?;

        let Built { lexer, symbols, .. } = self.build(syntax, &entrants, universe, limits)?;
        let mut leaves = Leaves::default();
        for id in reached {
            if let Some(token) = syntax.named(id).filter(|&name| syntax.rule(name).role != Role::Parser) {
                let symbol = symbols.get(&token).copied().filter(|&symbol| lexer.may_give(symbol));
                leaves.insert(id, Leaf::Word(vec![Vec::from_iter(symbol)]));
            }
        }
        Ok((lexer, leaves))
    }

    /// The rules that can never win.
    pub(crate) fn warnings(&self, syntax: &Syntax, limits: &Limits) -> Result<Vec<Warning>> {
        let reached = in_parser_rules(syntax);
        let entrants = self.entrants(syntax, &reached);
        let mut shadows = self.build(syntax, &entrants, &CharSet::all(), limits)?.shadows;
        // A supplied token is meant to take the texts of those that only its old rule used.
        let displaced = syntax.supplied.displaced(syntax, &[]);
        shadows.retain(|shadow| !displaced.contains(&shadow.loser));
        Ok(shadows
            .into_iter()
            .filter_map(|shadow| shadow.into_warning(syntax, &self.predicates))
            .collect())
    }

    fn build(&self, syntax: &Syntax, entrants: &[Entrant], universe: &CharSet, limits: &Limits) -> Result<Built> {
        let rules: Vec<NameId> = entrants.iter().map(|entrant| entrant.rule.name).collect();
        let (steps, entries) = program::of_rules(syntax, &self.lazy, &rules, limits)?;
        let steps = Arc::new(steps);
        let ordered: Vec<PriorityMatcher> = entries
            .into_iter()
            .map(|entry| PriorityMatcher {
                steps: steps.clone(),
                entry,
            })
            .collect();

        let mut patterns: Vec<Vec<Pattern>> = vec![Vec::new(); self.modes];
        // By label, whether the pattern has all the rule's matches, and whether it has the empty one.
        let mut is_whole = Vec::new();
        let mut is_nullable = Vec::new();
        for (index, Entrant { rule, .. }) in entrants.iter().enumerate() {
            let written = syntax.rule(rule.name);
            let (machine, whole) = ordered[index]
                .machine(universe, limits)
                .map_err(|error| error.or_at(&written.span))?;
            is_whole.push(whole);
            is_nullable.push(machine.automaton.is_accepting(StateId::START));
            let pattern = Pattern {
                machine,
                token: Label::new(index),
                name: written.name.clone(),
                span: written.span.clone(),
            };
            patterns[rule.mode.index()].push(pattern);
        }
        let standing = |label: Label| entrants[label.index()].standing;
        let reserved = supplied::yield_to_keywords(&mut patterns[0], standing, universe, limits)?.map(Arc::new);

        let mut non_dfa_rules = Vec::new();
        for (index, rule) in ordered.into_iter().enumerate() {
            if !is_whole[index] || is_nullable[index] {
                let entrant = &entrants[index];
                let except = reserved.clone().filter(|_| entrant.standing == Standing::Supplied);
                non_dfa_rules
                    .push(NonDfaRule::new(entrant.rule.mode, Label::new(index), rule, is_whole[index]).except(except));
            }
        }

        let mut modes = Vec::new();
        let mut shadows = Vec::new();
        for patterns in &patterns {
            let label = |rank: usize| patterns[rank].token.index();
            // An empty match is worth writing only where it changes the mode.
            let empty = (0..patterns.len()).find(|&rank| is_nullable[label(rank)]);
            let empty = empty.filter(|&rank| !entrants[label(rank)].rule.switches.is_empty());
            let (dfa, losses) = lexer::compile_with_empty(patterns, empty, universe, limits)?;
            modes.push(TokenDfa::new(Arc::new(dfa)));
            // A rule may still win with a match that its pattern lacks.
            for loss in losses.into_iter().filter(|loss| is_whole[label(loss.loser)]) {
                let warning = loss.warning(patterns);
                let example = loss.example.map(|(text, winner)| (text, rules[label(winner)]));
                shadows.push(Shadow {
                    loser: rules[label(loss.loser)],
                    example,
                    warning,
                });
            }
        }

        let mut symbols = FxHashMap::default();
        let mut names = Vec::new();
        let mut effects = Vec::new();
        for Entrant { rule, .. } in entrants {
            let output = match rule.emit {
                Emit::Skip => Output::Skip,
                Emit::More => Output::More,
                Emit::Token(name) => Output::Token(*symbols.entry(name).or_insert_with(|| {
                    names.push(syntax.rule(name).name.clone());
                    Symbol::new(names.len() - 1)
                })),
            };
            effects.push(Effect {
                output,
                switches: rule.switches.clone(),
            });
        }
        let lexer = CompiledLexer::new(modes, effects, names).with_non_dfa_rules(non_dfa_rules);
        Ok(Built {
            lexer,
            symbols,
            shadows,
        })
    }

    /// For a lexer rule as the start rule: its matches, where non-greedy loops make them fewer than it derives.
    pub(crate) fn matches_of(
        &self,
        syntax: &Syntax,
        start: NameId,
        root: ExprId,
        universe: &CharSet,
        limits: &Limits,
    ) -> Result<Option<CharAutomaton>> {
        let reached = syntax.reach(&[root], |_| true);
        outside::check(self, syntax, start, &[], &[root])?;
        if !reached.iter().any(|id| self.lazy.contains(id)) {
            return Ok(None);
        }
        let (steps, entries) = program::of_rules(syntax, &self.lazy, &[start], limits)?;
        let (machine, whole) = PriorityMatcher {
            steps: Arc::new(steps),
            entry: entries[0],
        }
        .machine(universe, limits)?;
        let message = "a non-greedy lexer rule that recurses or reads `EOF` cannot be the start rule";
        let refusal = || Error::new(ErrorKind::Unsupported, message).help("start from a parser rule that uses it");
        whole.then_some(Some(machine)).ok_or_else(refusal)
    }
}

/// The nodes of all parser rules.
fn in_parser_rules(syntax: &Syntax) -> Vec<ExprId> {
    let rules = syntax.rules.iter().filter(|rule| rule.role == Role::Parser);
    syntax.reach(&Vec::from_iter(rules.flat_map(|rule| rule.parts())), |_| false)
}

fn names_in(syntax: &Syntax, nodes: &[ExprId]) -> FxHashSet<NameId> {
    nodes.iter().filter_map(|&id| syntax.named(id)).collect()
}
