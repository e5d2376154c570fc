//! Finds the lexical units of a grammar: the parts that `Coverage::Standard` covers by character.
//!
//! With a lexer, they are its tokens and the text that it skips. Without one, they are the small regular rules and the
//! literals that the other rules use, which serve as tokens in all but name.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use crate::automaton::{Alphabet, Automaton, CharAutomaton, Symbol};
use crate::grammar::cfg::{Cfg, Form, NodeId};
use crate::grammar::network::bodies;
use crate::grammar::{CompiledGrammar, NO_WORD, Terminals, clip, small_dfas};
use crate::lexer::{CompiledLexer, Effect, ModeId, Output};

/// The most states of a rule that counts as a token. A larger one is covered by its own parts, which repeats less.
const MOST_RULE_STATES: usize = 40;
/// A literal has no parts to fall back on, so its DFA may be far larger. Past these bounds it gets no unit, which
/// keeps a huge literal from swamping the suite.
const MOST_LITERAL_STATES: usize = 20 * MOST_RULE_STATES;
const MOST_LITERAL_TRANSITIONS: usize = 20_000;
/// How many characters of a literal its name shows, so that a target fits on a line.
const SHOWN_CHARS: usize = 24;
/// The mode in which a lexer starts, and so the one whose skipped text can stand before a sentence.
const FIRST_MODE: ModeId = ModeId(0);

pub(super) struct Unit {
    pub(super) name: String,
    pub(super) dfa: Arc<CharAutomaton>,
    pub(super) site: UnitSite,
    /// How many more states the unit's exact DFA has than `dfa`.
    pub(super) merged_states: usize,
}

impl Unit {
    fn new(name: String, dfa: Arc<CharAutomaton>, site: UnitSite) -> Unit {
        Unit {
            name,
            dfa,
            site,
            merged_states: 0,
        }
    }

    /// The number of states times that of classes. Each such pair is a transition or an error.
    pub(super) fn cells(&self) -> usize {
        self.dfa.automaton.len().saturating_mul(self.dfa.alphabet.len())
    }
}

/// Where the text of a unit stands in a sentence.
#[derive(Clone, Copy)]
pub(super) enum UnitSite {
    /// It is what a node derives, in a grammar without a lexer.
    Node(NodeId),
    /// It is a token, and `reader` is the node that reads it in the shortest sentence.
    Token { reader: NodeId, token: Symbol },
    /// The lexer skips it.
    Skipped,
}

pub(super) struct Units {
    pub(super) units: Vec<Unit>,
    /// By rule, whether it is left to the other criteria because it is no unit, nor inside one.
    pub(super) is_structural: Vec<bool>,
}

impl Units {
    pub(super) fn of(grammar: &CompiledGrammar) -> Units {
        match &grammar.terminals {
            Terminals::Chars(alphabet) => rules_and_literals(grammar, alphabet),
            Terminals::Tokens(lexer) => {
                let mut units = tokens(grammar, lexer);
                units.extend(skipped_texts(lexer));
                let is_structural = vec![true; grammar.cfg.rules.len()];
                Units { units, is_structural }
            }
        }
    }

    /// The DFA of names has a state for each beginning of a keyword, and so may have thousands. This gives each unit
    /// with more than `most_cells` a DFA without such exceptions.
    pub(super) fn merge_keywords_into_names(&mut self, most_cells: usize) {
        for unit in self.units.iter_mut().filter(|unit| unit.cells() > most_cells) {
            let merged = unit.dfa.automaton.without_exceptions();
            unit.merged_states = unit.dfa.automaton.len() - merged.len();
            unit.dfa = Arc::new(CharAutomaton::from_minimal(&unit.dfa.alphabet, merged));
        }
    }
}

/// A unit for each token that is in some sentence and has a DFA. The layout's tokens have no characters of their own.
fn tokens(grammar: &CompiledGrammar, lexer: &CompiledLexer) -> Vec<Unit> {
    let mut units = Vec::new();
    for (token, reader) in grammar.terminals.symbols().zip(best_readers(grammar, lexer)) {
        if let Some(reader) = reader
            && !lexer.is_layout_token(token)
            && let Some(&(mode, label)) = lexer.sources(token).first()
            && let Some(dfa) = lexer.language(mode, label)
        {
            let name = lexer.names[token.index()].clone();
            units.push(Unit::new(name, dfa.clone(), UnitSite::Token { reader, token }));
        }
    }
    units
}

/// By token, the first of the nodes that read it in the shortest sentence.
fn best_readers(grammar: &CompiledGrammar, lexer: &CompiledLexer) -> Vec<Option<NodeId>> {
    let sentence_length = |node: NodeId| grammar.shortest_words().through(grammar.entry(node));
    let mut readers: Vec<Option<NodeId>> = vec![None; lexer.names.len()];
    for node in grammar.cfg.node_ids() {
        let Form::Terminal(tokens) = grammar.cfg.form(node) else {
            continue;
        };
        let length = sentence_length(node);
        if length == NO_WORD {
            continue;
        }
        for token in tokens {
            let best = &mut readers[token.index()];
            if best.is_none_or(|reader| length < sentence_length(reader)) {
                *best = Some(node);
            }
        }
    }
    readers
}

/// A unit for each rule of the lexer that skips its text and does nothing else.
fn skipped_texts(lexer: &CompiledLexer) -> Vec<Unit> {
    let mut units = Vec::new();
    for &label in lexer.silent(FIRST_MODE) {
        if lexer.effects[label.index()] == Effect::plain(Output::Skip)
            && let Some(dfa) = lexer.language(FIRST_MODE, label)
        {
            let name = format!("skipped text {}", units.len() + 1);
            units.push(Unit::new(name, dfa.clone(), UnitSite::Skipped));
        }
    }
    units
}

/// A unit for each small regular rule that a structural rule calls, and for each literal in a structural rule.
fn rules_and_literals(grammar: &CompiledGrammar, alphabet: &Alphabet) -> Units {
    let cfg = &grammar.cfg;
    let mut dfas = small_dfas(cfg, MOST_RULE_STATES, &grammar.limits);
    // Nothing calls the root, so it must stay structural for the rules below it to be found.
    dfas[Cfg::ROOT.index()] = None;
    let is_structural: Vec<bool> = dfas.iter().map(Option::is_none).collect();

    let mut units = Vec::new();
    let mut names = FxHashSet::default();
    let mut add = |name: String, dfa: &Automaton, node: NodeId| {
        if dfa.edge_count() > 0 && names.insert(name.clone()) {
            let dfa = Arc::new(CharAutomaton::from_minimal(alphabet, dfa.clone()));
            units.push(Unit::new(name, dfa, UnitSite::Node(node)));
        }
    };
    let homes = grammar.homes();
    for rule in cfg.rule_ids().filter(|rule| is_structural[rule.index()]) {
        for node in cfg.body_nodes(rule) {
            if let Form::Call(callee) = *cfg.form(node) {
                if let Some(dfa) = &dfas[callee.index()] {
                    let body = cfg.rule(callee).body;
                    add(format!("`{}`", homes[body.index()]), dfa, body);
                }
            } else if is_literal(grammar, node)
                && let Some(dfa) = literal_dfa(grammar, node)
            {
                let text = clip(grammar.span_of(node).text(), SHOWN_CHARS);
                add(format!("{text} in `{}`", homes[node.index()]), &dfa, node);
            }
        }
    }
    Units { units, is_structural }
}

/// Whether the user wrote a node as one piece, such as a string or a class, which lowering at most cut into terminals.
fn is_literal(grammar: &CompiledGrammar, node: NodeId) -> bool {
    let cfg = &grammar.cfg;
    let is_piece = |&child: &NodeId| grammar.origin(child).is_none() && matches!(cfg.form(child), Form::Terminal(_));
    grammar.origin(node).is_some() && cfg.children(node).iter().all(is_piece)
}

/// The minimal DFA of a literal, unless it is too large.
fn literal_dfa(grammar: &CompiledGrammar, node: NodeId) -> Option<Automaton> {
    let cfg = &grammar.cfg;
    let limits = grammar
        .limits
        .states(MOST_LITERAL_STATES)
        .transitions(MOST_LITERAL_TRANSITIONS);
    let nfa = bodies::expand(cfg, node, &limits, |nfa, leaf, from, to| {
        bodies::read(cfg, nfa, leaf, from, to)
    });
    nfa.ok()?.to_minimal(&limits).ok()
}
