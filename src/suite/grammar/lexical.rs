//! The part of `Coverage::Standard` that is about characters: each lexical unit gets a light suite of its own, and
//! each text of that suite is set in the shortest sentence that has the unit.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::units::{Unit, UnitSite};
use super::words::Words;
use crate::automaton::{CharAutomaton, CharSet, Symbol};
use crate::error::Result;
use crate::grammar::{Branch, CompiledGrammar};
use crate::limits::Limits;
use crate::suite::dfa::{OnDfa, Role, near_outside, tested_ranges};
use crate::suite::{Collector, Coverage, Criterion, Target};

/// How many wrong characters are tried in the place of the last one of a keyword. A grammar may have hundreds of
/// keywords, so each gets few cases.
const WRONG_LAST_CHARACTERS: usize = 2;

pub(super) struct Lexical<'a> {
    grammar: &'a CompiledGrammar,
    units: Vec<Unit>,
}

/// A text with a place for the text of a unit.
struct Template {
    text: String,
    /// The bytes that the unit's text replaces.
    slot: Range<usize>,
}

impl Template {
    fn fill(&self, piece: &str) -> String {
        [&self.text[..self.slot.start], piece, &self.text[self.slot.end..]].concat()
    }
}

impl<'a> Lexical<'a> {
    pub(super) fn new(grammar: &'a CompiledGrammar, units: Vec<Unit>) -> Lexical<'a> {
        Lexical { grammar, units }
    }

    /// The shortest sentence that has a place for a unit, if it can be spelt.
    fn template(&self, site: UnitSite) -> Option<Template> {
        let grammar = self.grammar;
        let terminals = &grammar.terminals;
        let words = Words::of_nodes(grammar);
        match site {
            UnitSite::Node(node) => {
                let frame = words.frame(grammar.entry(node));
                let text = terminals.spell(&frame.around(&[]))?;
                let at = terminals.spell(&frame.before)?.len();
                Some(Template { text, slot: at..at })
            }
            UnitSite::Token { reader, token } => {
                // The token is spelt along with the rest, so that its neighbours are kept apart from it.
                let frame = words.frame(grammar.entry(reader));
                let text = terminals.spell(&frame.around(&[&[token]]))?;
                let slot = terminals.read(&text).spans(&text).swap_remove(frame.before.len());
                Some(Template { text, slot })
            }
            UnitSite::Skipped => {
                let text = terminals.spell(&words.finish(words.network.start()))?;
                // Under the off-side rule, skipped text before the first token would indent it.
                let at = match terminals.lexer_with_layout() {
                    Some(_) => text.trim_end_matches('\n').len(),
                    None => 0,
                };
                Some(Template { text, slot: at..at })
            }
        }
    }
}

impl Criterion for Lexical<'_> {
    fn cover(&self, out: &mut Collector) -> Result<()> {
        for unit in &self.units {
            let Some(template) = self.template(unit.site) else {
                let target = Target::new(format!("the characters of {}", unit.name));
                out.uncovered.push(target);
                continue;
            };
            for (piece, targets) in suite_of(unit, out.limits)?.entries {
                out.add(template.fill(&piece), targets.iter().map(|target| within(unit, target)))?;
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
            let mut pieces = FxHashSet::default();
            for (branch, span) in parse.derivation.branches.iter().zip(&parse.spans) {
                if is_use_of(unit, branch, &parse.word) {
                    pieces.insert(&text[span.clone()]);
                }
            }
            if pieces.is_empty() {
                continue;
            }
            let criterion = criterion_of(unit);
            for piece in pieces {
                for target in criterion.targets_of(piece) {
                    found.push(within(unit, &target));
                }
                found.push(within(unit, &spelt(piece)));
            }
        }
        found
    }
}

#[inline(always)]
fn is_use_of(unit: &Unit, branch: &Branch, word: &[Symbol]) -> bool {
    match unit.site {
        UnitSite::Node(node) => branch.entry.0 == node.0,
        UnitSite::Token { token, .. } => branch.span.len() == 1 && word[branch.span.start] == token,
        UnitSite::Skipped => false,
    }
}

/// A target of a unit's own suite, as a target of the grammar's.
fn within(unit: &Unit, target: &Target) -> Target {
    Target::new(format!("{}, {target}", unit.name))
}

fn spelt(text: &str) -> Target {
    Target::new(format!("spelt {text:?}"))
}

fn criterion_of(unit: &Unit) -> OnDfa<'_> {
    OnDfa::new(&unit.dfa, Role::Part, Coverage::Standard)
}

/// The suite of a unit on its own.
fn suite_of(unit: &Unit, limits: Limits) -> Result<Collector> {
    let mut suite = Collector::new(limits);
    match keyword_spellings(&unit.dfa) {
        Some(texts) => {
            for text in texts {
                let target = spelt(&text);
                suite.add(text, [target])?;
            }
        }
        None => criterion_of(unit).cover(&mut suite)?,
    }
    Ok(suite)
}

/// The texts to try if a DFA is that of a keyword or a sign. It has no ranges to get wrong, so it is tried whole, in
/// other cases, cut short, drawn out, and with a wrong last character.
fn keyword_spellings(dfa: &CharAutomaton) -> Option<Vec<String>> {
    let last_class = last_class_of_keyword(dfa)?;
    let text = dfa.simplest()?;
    let (last_at, _) = text.char_indices().next_back()?;
    let (head, last) = text.split_at(last_at);
    let mut texts = vec![
        text.clone(),
        text.to_uppercase(),
        text.to_lowercase(),
        format!("{head}{}", last.to_uppercase()),
        head.to_owned(),
        format!("{text}{last}"),
    ];
    let wrong_characters = near_outside(&tested_ranges(last_class));
    for wrong in wrong_characters.into_iter().take(WRONG_LAST_CHARACTERS) {
        texts.push(format!("{head}{wrong}"));
    }
    Some(texts)
}

/// The class of the last edge, if a DFA is one chain in which each edge reads a single character or one of two
/// letters, as where case is ignored.
fn last_class_of_keyword(dfa: &CharAutomaton) -> Option<&CharSet> {
    let mut last_class = None;
    for state in dfa.automaton.states() {
        let is_accepting = dfa.automaton.is_accepting(state);
        match dfa.automaton.edges(state) {
            [] if is_accepting => {}
            [edge] if !is_accepting => {
                let class = dfa.alphabet.class(edge.symbol);
                let is_two_letters = class.len() == 2 && class.chars().all(|c| c.is_ascii_alphabetic());
                if class.len() != 1 && !is_two_letters {
                    return None;
                }
                last_class = Some(class);
            }
            _ => return None,
        }
    }
    last_class
}
