//! The part of `Coverage::Standard` that is about characters: each token, and each regular rule that is used as one,
//! gets a light suite of its own, set in the shortest sentence that has it.

use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::writer::Word;
use crate::automaton::{Alphabet, CharAutomaton, Symbol};
use crate::error::Result;
use crate::grammar::cfg::{Cfg, Form, NodeId};
use crate::grammar::network::bodies;
use crate::grammar::{CompiledGrammar, NO_WORD, Terminals, clip, small_dfas};
use crate::lexer::{CompiledLexer, Effect, ModeId, Output};
use crate::suite::dfa::{OnDfa, Role, edge_ranges, near_outside};
use crate::suite::{Collector, Coverage, Criterion, Target};

/// The most states of a rule that counts as a token. A larger one is covered by its own parts.
const STATES: usize = 40;

struct Unit {
    name: String,
    dfa: Arc<CharAutomaton>,
    place: UnitSite,
}

#[derive(Clone, Copy, PartialEq)]
enum UnitSite {
    Node(NodeId),
    /// A node that reads this token.
    Token(NodeId, Symbol),
    Skipped,
}

pub(super) struct Lexical<'a> {
    grammar: &'a CompiledGrammar,
    units: Vec<Unit>,
    /// By rule: whether it is no unit, nor inside one.
    structural: Vec<bool>,
}

impl<'a> Lexical<'a> {
    pub(super) fn new(grammar: &'a CompiledGrammar) -> Lexical<'a> {
        let mut lexical = Lexical {
            grammar,
            units: Vec::new(),
            structural: vec![true; grammar.cfg.rules.len()],
        };
        match &grammar.terminals {
            Terminals::Chars(alphabet) => lexical.add_rules(alphabet),
            Terminals::Tokens(lexer) => lexical.add_tokens(lexer),
        }
        lexical
    }

    pub(super) fn structural_rules(&self) -> Vec<bool> {
        self.structural.clone()
    }

    fn through(&self, node: NodeId) -> usize {
        self.grammar.shortest_words().through(self.grammar.entry(node))
    }

    fn add_tokens(&mut self, lexer: &CompiledLexer) {
        let (cfg, mut homes) = (&self.grammar.cfg, vec![None::<NodeId>; lexer.names.len()]);
        for node in cfg.node_ids().filter(|&node| self.through(node) != NO_WORD) {
            let Form::Terminal(symbols) = cfg.form(node) else {
                continue;
            };
            symbols.iter().for_each(|symbol| {
                homes[symbol.index()] = homes[symbol.index()]
                    .filter(|&home| self.through(home) <= self.through(node))
                    .or(Some(node))
            });
        }
        for (symbol, node) in self.grammar.terminals.symbols().zip(homes) {
            let dfa = lexer
                .sources(symbol)
                .first()
                .and_then(|&(mode, label)| lexer.language(mode, label));
            self.units.extend(dfa.zip(node).map(|(dfa, node)| Unit {
                name: lexer.names[symbol.index()].clone(),
                dfa: dfa.clone(),
                place: UnitSite::Token(node, symbol),
            }));
        }
        let skips = lexer
            .silent(ModeId(0))
            .iter()
            .filter(|label| lexer.effects[label.index()] == Effect::plain(Output::Skip));
        let dfas = skips.filter_map(|&label| lexer.language(ModeId(0), label)).enumerate();
        self.units.extend(dfas.map(|(index, dfa)| Unit {
            name: format!("skipped text {}", index + 1),
            dfa: dfa.clone(),
            place: UnitSite::Skipped,
        }));
    }

    fn add_rules(&mut self, alphabet: &Alphabet) {
        let (grammar, cfg, limits) = (
            self.grammar,
            &self.grammar.cfg,
            self.grammar.limits.states(20 * STATES).transitions(20_000),
        );
        let mut dfas = small_dfas(cfg, STATES, &grammar.limits);
        dfas[Cfg::ROOT.index()] = None;
        self.structural = dfas.iter().map(Option::is_none).collect();
        let (mut seen, homes) = (FxHashSet::default(), grammar.homes());
        for node in cfg
            .rule_ids()
            .filter(|rule| dfas[rule.index()].is_none())
            .flat_map(|rule| cfg.body_nodes(rule))
        {
            let own = || {
                bodies::expand(cfg, node, &limits, |nfa, leaf, from, to| {
                    bodies::read(cfg, nfa, leaf, from, to)
                })
                .and_then(|nfa| nfa.to_minimal(&limits))
                .ok()
            };
            let is_literal = grammar.origin(node).is_some()
                && cfg
                    .children(node)
                    .iter()
                    .all(|&child| grammar.origin(child).is_none() && matches!(cfg.form(child), Form::Terminal(_)));
            let (node, name, dfa) = match *cfg.form(node) {
                Form::Call(rule) => (
                    cfg.rule(rule).body,
                    format!("`{}`", homes[cfg.rule(rule).body.index()]),
                    dfas[rule.index()].clone(),
                ),
                _ if is_literal => (
                    node,
                    format!(
                        "{} in `{}`",
                        clip(grammar.span_of(node).text(), 24),
                        homes[node.index()]
                    ),
                    own(),
                ),
                _ => continue,
            };
            if let Some(dfa) = dfa.filter(|dfa| dfa.edge_count() > 0 && seen.insert(name.clone())) {
                self.units.push(Unit {
                    name,
                    dfa: Arc::new(CharAutomaton::from_minimal(alphabet, dfa)),
                    place: UnitSite::Node(node),
                });
            }
        }
    }

    /// The shortest sentence that has a unit, and the unit's bytes in it.
    fn frame(&self, unit: &Unit) -> Option<(String, Range<usize>)> {
        let (grammar, ways) = (self.grammar, self.grammar.shortest_words());
        let (UnitSite::Node(node) | UnitSite::Token(node, _)) = unit.place else {
            let mut word = Word::new();
            ways.push_finish(&grammar.node_network, grammar.node_network.start(), &mut word);
            return Some((grammar.terminals.spell(&word)?, 0..0));
        };
        let (before, after) = ways.around(&grammar.node_network, grammar.entry(node));
        let token = if let UnitSite::Token(_, token) = unit.place {
            Some(token)
        } else {
            None
        };
        let text = grammar
            .terminals
            .spell(&[&before[..], token.as_slice(), &after].concat())?;
        let at = if token.is_some() {
            0
        } else {
            grammar.terminals.spell(&before)?.len()
        };
        let range = if token.is_some() {
            grammar.terminals.read(&text).spans(&text).swap_remove(before.len())
        } else {
            at..at
        };
        Some((text, range))
    }
}

/// A keyword or a sign has no ranges, so it is tried whole, cut short, and with the other case of a letter.
fn variants(dfa: &CharAutomaton) -> Option<Vec<String>> {
    let is_chain = dfa
        .automaton
        .states()
        .all(|state| dfa.automaton.edges(state).len() == usize::from(!dfa.automaton.is_accepting(state)));
    let sets: Vec<_> = dfa
        .automaton
        .states()
        .flat_map(|state| dfa.automaton.edges(state))
        .map(|edge| dfa.alphabet.class(edge.symbol))
        .collect();
    (is_chain
        && sets
            .iter()
            .all(|set| set.len() == 1 || (set.len() == 2 && set.chars().all(|c| c.is_ascii_alphabetic()))))
    .then_some(())?;
    let text = dfa.simplest()?;
    let (head, last) = text.split_at(text.char_indices().next_back()?.0);
    let mut texts = vec![
        text.clone(),
        text.to_uppercase(),
        text.to_lowercase(),
        format!("{head}{}", last.to_uppercase()),
        head.to_owned(),
        format!("{text}{last}"),
    ];
    texts.extend(
        near_outside(&edge_ranges(sets[sets.len() - 1]))
            .into_iter()
            .take(2)
            .map(|c| format!("{head}{c}")),
    );
    Some(texts)
}

impl Criterion for Lexical<'_> {
    fn cover(&self, out: &mut Collector) -> Result<()> {
        for unit in &self.units {
            let Some((frame, range)) = self.frame(unit) else {
                out.uncovered
                    .push(Target::new(format!("the characters of {}", unit.name)));
                continue;
            };
            let mut own = Collector::new(out.limits);
            match variants(&unit.dfa) {
                Some(texts) => texts
                    .into_iter()
                    .try_for_each(|text| own.add(text.clone(), [Target::new(format!("spelt {text:?}"))]))?,
                None => OnDfa::new(&unit.dfa, Role::Part, Coverage::Standard).cover(&mut own)?,
            }
            for (text, targets) in own.entries {
                out.add(
                    [&frame[..range.start], &text, &frame[range.end..]].concat(),
                    targets
                        .iter()
                        .map(|target| Target::new(format!("{}, {target}", unit.name))),
                )?;
            }
        }
        Ok(())
    }

    fn targets_of(&self, text: &str) -> Vec<Target> {
        let Some(parse) = self.grammar.parse(text) else {
            return Vec::new();
        };
        let mut found = Vec::new();
        for unit in &self.units {
            let holds = |(branch, _): &(&crate::grammar::Branch, &Range<usize>)| match unit.place {
                UnitSite::Node(node) => branch.entry.0 == node.0,
                UnitSite::Token(_, token) => branch.span.len() == 1 && parse.word[branch.span.start] == token,
                UnitSite::Skipped => false,
            };
            let pieces: FxHashSet<&str> = parse
                .derivation
                .branches
                .iter()
                .zip(&parse.spans)
                .filter(holds)
                .map(|(_, span)| &text[span.clone()])
                .collect();
            let criterion = OnDfa::new(&unit.dfa, Role::Part, Coverage::Standard);
            let targets = pieces.into_iter().flat_map(|piece| {
                criterion
                    .targets_of(piece)
                    .into_iter()
                    .chain([Target::new(format!("spelt {piece:?}"))])
            });
            found.extend(targets.map(|target| Target::new(format!("{}, {target}", unit.name))));
        }
        found
    }
}
