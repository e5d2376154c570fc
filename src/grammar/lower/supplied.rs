//! The tokens that `define` supplies, and their place among the grammar's own.
//!
//! A supplied token never takes a text that the grammar's own lexer gives to a keyword. No order of the patterns
//! could say that, as a keyword may itself lose some texts, so those texts are subtracted from the supplied pattern.

use rustc_hash::FxHashSet;

use crate::automaton::{CharAutomaton, CharSet, Label, SetOp, StateId, UNREACHABLE};
use crate::error::Result;
use crate::grammar::syntax::{ExprId, NameId, Role, Syntax};
use crate::lexer::{self, Pattern};
use crate::limits::Limits;

/// The most characters that a keyword has to choose from at one place. That is room for both cases of a few letters,
/// and short of the ten digits, the smallest class that names and numbers are usually made of.
const KEYWORD_CHOICES: u32 = 8;

/// What `define` has put into a syntax.
#[derive(Clone, Debug, Default)]
pub(crate) struct Supplied {
    rules: FxHashSet<NameId>,
    /// The nodes that were prose.
    prose: FxHashSet<ExprId>,
    /// The bodies that the supplied rules had as parser rules.
    replaced: Vec<ExprId>,
}

impl Supplied {
    pub(crate) fn add_rule(&mut self, name: NameId, replaced: &[ExprId]) {
        self.rules.insert(name);
        self.replaced.extend(replaced);
    }

    pub(crate) fn add_prose(&mut self, node: ExprId) {
        self.prose.insert(node);
    }

    pub(super) fn has_rule(&self, name: NameId) -> bool {
        self.rules.contains(&name)
    }

    /// In no particular order.
    pub(super) fn rules(&self) -> impl Iterator<Item = NameId> {
        self.rules.iter().copied()
    }

    /// Whether a node was prose, or names a rule that was supplied or was nothing but prose.
    pub(super) fn has_node(&self, syntax: &Syntax, node: ExprId) -> bool {
        let is_supplied = |name| self.has_rule(name) || syntax.rule(name).parts().any(|id| self.prose.contains(&id));
        self.prose.contains(&node) || syntax.named(node).is_some_and(is_supplied)
    }

    /// The names that only the replaced rules used, so that what is supplied may take their texts. `needed` is what
    /// the start rule reaches.
    pub(super) fn displaced(&self, syntax: &Syntax, needed: &[ExprId]) -> FxHashSet<NameId> {
        if self.replaced.is_empty() {
            return FxHashSet::default();
        }
        let is_parser_rule = |name: NameId| syntax.rule(name).role == Role::Parser;
        let below = syntax.reach(&self.replaced, is_parser_rule);
        let mut displaced: FxHashSet<NameId> = below.iter().filter_map(|&id| syntax.named(id)).collect();
        let others = syntax
            .names()
            .filter(|name| is_parser_rule(*name) && !displaced.contains(name));
        let roots: Vec<ExprId> = others.flat_map(|name| syntax.rule(name).parts()).collect();
        for name in syntax
            .reach(&roots, is_parser_rule)
            .iter()
            .chain(needed)
            .filter_map(|&id| syntax.named(id))
        {
            displaced.remove(&name);
        }
        displaced.retain(|name| !self.has_rule(*name));
        displaced
    }
}

/// What a pattern is to the supplied ones.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Standing {
    Supplied,
    /// One of the grammar's own tokens, which keeps its texts if it is a keyword.
    Token,
    /// Skipped text, or a displaced token.
    Other,
}

/// Takes the texts of keywords out of the supplied `patterns`. Returns those texts, unless every supplied pattern is
/// a keyword itself.
///
/// `standing` is asked about the label of each pattern.
pub(super) fn yield_to_keywords(
    patterns: &mut Vec<Pattern>,
    standing: impl Fn(Label) -> Standing,
    universe: &CharSet,
    limits: &Limits,
) -> Result<Option<CharAutomaton>> {
    let supplied = patterns
        .iter()
        .filter(|pattern| standing(pattern.token) == Standing::Supplied);
    let all: FxHashSet<Label> = supplied.clone().map(|pattern| pattern.token).collect();
    let open_ended: FxHashSet<Label> = supplied
        .filter(|pattern| !is_keyword(&pattern.machine))
        .map(|pattern| pattern.token)
        .collect();
    let keeps_texts = |pattern: &Pattern| standing(pattern.token) != Standing::Other && is_keyword(&pattern.machine);

    // Supplied keywords give way to the grammar's own. In the second round the rest gives way to both.
    if open_ended.len() < all.len() {
        let reserved = reserved_texts(patterns, &all, keeps_texts, universe, limits)?;
        subtract(patterns, &all, &reserved, limits)?;
    }
    if open_ended.is_empty() {
        return Ok(None);
    }
    let reserved = reserved_texts(patterns, &open_ended, keeps_texts, universe, limits)?;
    subtract(patterns, &open_ended, &reserved, limits)?;
    Ok(Some(reserved))
}

/// Whether a token is a few fixed words or signs, however its rule spells them.
fn is_keyword(machine: &CharAutomaton) -> bool {
    let automaton = &machine.automaton;
    let is_finite = machine.shortest_paths().farthest[StateId::START.index()] != UNREACHABLE;
    let mut branches = automaton.states().flat_map(|state| automaton.branches(state));
    is_finite && branches.all(|(_, symbols)| machine.alphabet.chars_of(symbols).len() <= KEYWORD_CHOICES)
}

/// The texts on which a pattern that `keeps_texts` wins, in a lexer without those that are `yielding`.
fn reserved_texts(
    patterns: &[Pattern],
    yielding: &FxHashSet<Label>,
    keeps_texts: impl Fn(&Pattern) -> bool,
    universe: &CharSet,
    limits: &Limits,
) -> Result<CharAutomaton> {
    let others: Vec<Pattern> = patterns
        .iter()
        .filter(|pattern| !yielding.contains(&pattern.token))
        .cloned()
        .collect();
    let keywords: FxHashSet<Label> = others
        .iter()
        .filter(|own| keeps_texts(own))
        .map(|own| own.token)
        .collect();
    let (dfa, _) = lexer::compile(&others, universe, limits)?;
    let texts = dfa
        .automaton
        .relabel(|label| keywords.contains(&label).then_some(Label::ACCEPT));
    CharAutomaton::new(dfa.alphabet, texts.trim()).to_minimal(limits)
}

fn subtract(
    patterns: &mut Vec<Pattern>,
    from: &FxHashSet<Label>,
    reserved: &CharAutomaton,
    limits: &Limits,
) -> Result<()> {
    // A pattern that would have no text left goes last as it is, so that its warning can name the keyword.
    let mut beaten = Vec::new();
    for mut pattern in std::mem::take(patterns) {
        if from.contains(&pattern.token) {
            let rest = pattern
                .machine
                .combine(SetOp::Difference, reserved, limits)?
                .to_minimal(limits)?;
            if rest.automaton.is_empty() {
                beaten.push(pattern);
                continue;
            }
            pattern.machine = rest;
        }
        patterns.push(pattern);
    }
    patterns.append(&mut beaten);
    Ok(())
}
