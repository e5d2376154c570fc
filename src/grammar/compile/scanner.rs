//! Builds the lexer of a grammar that lists its lexer rules in order, with modes and commands, as ANTLR's do.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::leaves::{Leaf, Leaves};
use super::{missing, steps};
use crate::automaton::{CharSet, Label, Machine, StateId, Symbol};
use crate::error::{Error, ErrorKind, Result};
use crate::grammar::syntax::{Expr, ExprId, NameId, Role, Syntax};
use crate::lexer::{self, Effect, Lexicon, ModeId, Ordered, Output, Pattern, Switch, TokenDfa, Unlisted};
use crate::limits::Limits;
use crate::warning::{Warning, WarningKind};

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

#[derive(Clone, Debug, Default)]
pub(crate) struct Scanner {
    /// Of two matches of one length, the earlier wins.
    pub(crate) rules: Vec<ScanRule>,
    pub(crate) modes: usize,
    /// The rules that are only parts of others.
    pub(crate) fragments: FxHashSet<NameId>,
    /// The non-greedy loops.
    pub(crate) lazy: FxHashSet<ExprId>,
    /// Semantic predicates. They are prose until the user says what to take them for.
    pub(crate) predicates: Vec<ExprId>,
    /// Whether the user has said so. Alternatives that need a token from outside code are then left out.
    pub(crate) opted_in: bool,
}

impl Scanner {
    /// The tokens that some rule emits.
    pub(crate) fn emitted(&self) -> FxHashSet<NameId> {
        self.rules.iter().filter_map(|rule| if let Emit::Token(name) = rule.emit { Some(name) } else { None }).collect()
    }

    fn is_supplied(&self, syntax: &Syntax, name: NameId) -> bool {
        !syntax.rule(name).alternatives.is_empty() && !self.fragments.contains(&name)
    }

    /// Its rules, after those for the tokens that the user supplied.
    fn rules_with(&self, syntax: &Syntax, tokens: &[NameId]) -> Vec<ScanRule> {
        let listed: FxHashSet<NameId> = self.rules.iter().map(|rule| rule.name).collect();
        let supplied = tokens.iter().filter(|name| !listed.contains(name) && self.is_supplied(syntax, **name));
        let rule = |&name| ScanRule { name, mode: ModeId(0), emit: Emit::Token(name), switches: Vec::new() };
        supplied.map(rule).chain(self.rules.iter().cloned()).collect()
    }

    /// By mode, whether some chain of commands leads to it.
    fn entered_modes(&self) -> Vec<bool> {
        let (mut entered, mut pending, mut next) =
            (vec![false; self.modes], vec![ModeId(0)], vec![Vec::new(); self.modes]);
        for rule in &self.rules {
            let target =
                |switch: &Switch| if let Switch::Set(mode) | Switch::Push(mode) = *switch { Some(mode) } else { None };
            next[rule.mode.index()].extend(rule.switches.iter().filter_map(target));
        }
        while let Some(mode) = pending.pop() {
            entered[mode.index()] = true;
            pending.append(&mut next[mode.index()]);
        }
        entered
    }

    /// Refuses what only code outside the grammar decides, and then what is undefined.
    fn check(&self, syntax: &Syntax, start: NameId, mut reached: Vec<ExprId>, inside: &[ExprId]) -> Result<()> {
        let is_token = |id: ExprId| syntax.named(id).filter(|&name| syntax.rule(name).role == Role::Token);
        let emitted = self.emitted();
        let is_outside =
            |id: &ExprId| is_token(*id).is_some_and(|name| !emitted.contains(&name) && !self.is_supplied(syntax, name));
        let outside: Vec<ExprId> = reached.iter().copied().filter(is_outside).filter(|_| !self.opted_in).collect();
        reached.retain(|&id| is_token(id).is_none());
        reached.extend(inside);
        let predicates = reached.iter().filter(|&&id| matches!(syntax.node(id).expr, Expr::Prose(_)));
        let mut places: Vec<_> = predicates
            .map(|&id| (id, "a semantic predicate"))
            .chain(outside.into_iter().map(|id| (id, "no lexer rule emits this token")))
            .collect();
        if places.is_empty() {
            return missing::check(syntax, start, &reached);
        }
        places.sort_by_key(|&(id, _)| id);
        let message = format!(
            "labels for `{}` would be uncertain: it depends on code outside the grammar",
            syntax.rule(start).name
        );
        let marked = places.into_iter().take(missing::EXCERPTS);
        Err(marked
            .fold(Error::new(ErrorKind::Unsupported, message), |error, (id, label)| {
                error.at(&syntax.node(id).span, label)
            })
            .help("opt in with `grammar.predicates(Predicates::AssumeTrue)` or `Predicates::LeaveOut`")
            .help("on the command line that is `--predicates assume-true` or `--predicates leave-out`"))
    }

    /// The lexer, with a leaf for each token that `root` reaches. `root` names `start`.
    pub(crate) fn lexicon(
        &self,
        syntax: &Syntax,
        (start, root): (NameId, ExprId),
        universe: &CharSet,
        limits: &Limits,
    ) -> Result<(Lexicon, Leaves)> {
        let reached = syntax.reach(&[root], |name| syntax.rule(name).role == Role::Parser);
        let token = |&id: &ExprId| Some((id, syntax.named(id).filter(|&name| syntax.rule(name).role != Role::Parser)?));
        let uses: Vec<(ExprId, NameId)> = reached.iter().filter_map(token).collect();
        let mut tokens: Vec<NameId> = uses.iter().map(|&(_, name)| name).collect();
        tokens.sort_unstable();
        tokens.dedup();
        let mut rules = self.rules_with(syntax, &tokens);
        let entered = self.entered_modes();
        rules.retain(|rule| entered[rule.mode.index()]);
        let bodies: Vec<ExprId> = rules.iter().flat_map(|rule| syntax.rule(rule.name).parts()).collect();
        self.check(syntax, start, reached, &syntax.reach(&bodies, |_| true))?;
        let (lexicon, symbols, _) = self.build(syntax, &rules, universe, limits)?;
        let given = |name| symbols.get(&name).copied().filter(|&symbol| lexicon.may_give(symbol));
        let leaves = uses.into_iter().map(|(id, name)| (id, Leaf::Word(vec![Vec::from_iter(given(name))]))).collect();
        Ok((lexicon, leaves))
    }

    /// The rules that can never win.
    pub(crate) fn warnings(&self, syntax: &Syntax, limits: &Limits) -> Result<Vec<Warning>> {
        Ok(self.build(syntax, &self.rules, &CharSet::all(), limits)?.2)
    }

    fn build(
        &self,
        syntax: &Syntax,
        rules: &[ScanRule],
        universe: &CharSet,
        limits: &Limits,
    ) -> Result<(Lexicon, FxHashMap<NameId, Symbol>, Vec<Warning>)> {
        let (steps, entries) =
            steps::of_rules(syntax, &self.lazy, &Vec::from_iter(rules.iter().map(|rule| rule.name)), limits)?;
        let (steps, mut symbols, mut names) = (Arc::new(steps), FxHashMap::default(), Vec::new());
        let mut patterns: Vec<Vec<Pattern>> = (0..self.modes).map(|_| Vec::new()).collect();
        let (mut effects, mut unlisted) = (Vec::new(), Vec::new());
        for (rule, entry) in rules.iter().zip(entries) {
            let (ordered, written) = (Ordered { steps: steps.clone(), entry }, syntax.rule(rule.name));
            let (machine, whole) = ordered.machine(universe, limits).map_err(|error| error.or_at(&written.span))?;
            let label = Label::new(effects.len());
            if !whole || machine.automaton.is_accepting(StateId::START) {
                unlisted.push(Unlisted::new(rule.mode, label, ordered, whole));
            }
            let output = match rule.emit {
                Emit::Skip => Output::Skip,
                Emit::More => Output::More,
                Emit::Token(name) => Output::Token(*symbols.entry(name).or_insert_with(|| {
                    names.push(syntax.rule(name).name.clone());
                    Symbol::new(names.len() - 1)
                })),
            };
            effects.push(Effect { output, switches: rule.switches.clone() });
            let (name, span) = (written.name.clone(), written.span.clone());
            patterns[rule.mode.index()].push(Pattern { machine, token: label, name, span });
        }
        let (mut modes, mut warnings) = (Vec::new(), Vec::new());
        for patterns in &patterns {
            // An empty match is worth writing only where it changes the mode.
            let empty = patterns.iter().position(|pattern| pattern.machine.automaton.is_accepting(StateId::START));
            let empty = empty.filter(|&rank| !effects[patterns[rank].token.index()].switches.is_empty());
            let (dfa, found) = lexer::compile_with_empty(patterns, empty, universe, limits)?;
            modes.push(TokenDfa::new(Arc::new(dfa)));
            warnings.extend(found.into_iter().filter(|warning| warning.kind() == WarningKind::ShadowedToken));
        }
        Ok((Lexicon::new(modes, effects, names).with_unlisted(unlisted), symbols, warnings))
    }

    /// For a lexer rule as the start rule: its matches, where non-greedy loops make them fewer than it derives.
    pub(crate) fn matches_of(
        &self,
        syntax: &Syntax,
        (start, root): (NameId, ExprId),
        universe: &CharSet,
        limits: &Limits,
    ) -> Result<Option<Machine>> {
        let reached = syntax.reach(&[root], |_| true);
        self.check(syntax, start, Vec::new(), &reached)?;
        if !reached.iter().any(|id| self.lazy.contains(id)) {
            return Ok(None);
        }
        let (steps, entries) = steps::of_rules(syntax, &self.lazy, &[start], limits)?;
        let (machine, whole) = Ordered { steps: Arc::new(steps), entry: entries[0] }.machine(universe, limits)?;
        let message = "a non-greedy lexer rule that recurses or reads `EOF` cannot be the start rule";
        let refusal = || Error::new(ErrorKind::Unsupported, message).help("start from a parser rule that uses it");
        whole.then_some(Some(machine)).ok_or_else(refusal)
    }
}
