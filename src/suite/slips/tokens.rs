//! The slips in the tokens and the skipped text of a grammar.
//!
//! A word on which the lexers differ is put in the place of a token in the shortest sentence that has it. The case counts
//! if the grammar has another verdict on the tokens that the variant makes of it.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::budget::Budget;
use super::lexer::{self, Lexing, Mode};
use super::nfa::Version;
use super::product::Difference;
use crate::automaton::Symbol;
use crate::error::Result;
use crate::grammar::cfg::{Form, NodeId};
use crate::grammar::{CompiledGrammar, NO_WORD};
use crate::lexer::{CompiledLexer, ModeId, Output};
use crate::suite::Collector;
use crate::suite::grammar::Filler;
use crate::util::SharedSort;

/// In how many sentences a word is tried. The shortest with a keyword may be one that takes any name in its place.
const SLOTS_PER_TOKEN: usize = 4;

/// A sentence with a place for some text.
struct Slot {
    text: String,
    bytes: Range<usize>,
    before: Vec<Symbol>,
    after: Vec<Symbol>,
}

struct Slots<'a, 'g> {
    filler: &'a Filler<'g>,
    grammar: &'a CompiledGrammar,
    lexer: &'a CompiledLexer,
    budget: &'a Budget,
    /// By token, the nodes that read it, those in the shortest sentences first.
    readers: FxHashMap<Symbol, Vec<NodeId>>,
    known: FxHashMap<Output, Vec<Slot>>,
}

pub(super) fn cover(filler: &Filler, budget: &Budget, out: &mut Collector) -> Result<()> {
    let grammar = filler.grammar;
    let Some(lexer) = grammar.terminals.lexer() else {
        return Ok(());
    };
    let readers = readers(grammar);
    let used: Vec<Symbol> = readers.keys().copied().collect();
    let is_wanted = |output: Output| output.token().is_none_or(|token| used.contains(&token));
    // The nodes of a shared lexer's rules belong to some other grammar.
    let syntax = Some(&*grammar.syntax).filter(|syntax| syntax.shared_lexer.is_none());
    let mut slots = Slots {
        filler,
        grammar,
        lexer,
        budget,
        readers,
        known: FxHashMap::default(),
    };
    lexer::cover_patterns(lexer, syntax, &is_wanted, budget, out, &mut |mode, found| {
        let labels = [found.variant, found.original].into_iter().flatten();
        let outputs: Vec<Output> = labels.map(|label| mode.effects[label.index()].output).collect();
        outputs.into_iter().find_map(|output| slots.tell(mode, found, output))
    })
}

fn readers(grammar: &CompiledGrammar) -> FxHashMap<Symbol, Vec<NodeId>> {
    let length = |&node: &NodeId| grammar.shortest_words().through(grammar.entry(node));
    let mut nodes: Vec<NodeId> = grammar.cfg.node_ids().filter(|node| length(node) != NO_WORD).collect();
    nodes.order_by_key(length);
    let mut readers: FxHashMap<Symbol, Vec<NodeId>> = FxHashMap::default();
    for node in nodes {
        if let Form::Terminal(tokens) = grammar.cfg.form(node) {
            for &token in tokens {
                readers.entry(token).or_default().push(node);
            }
        }
    }
    readers
}

impl Slots<'_, '_> {
    /// A sentence with the word in the place of `output`, on which the variant has another verdict.
    fn tell(&mut self, mode: &mut Mode, found: &Difference, output: Output) -> Option<String> {
        if !self.known.contains_key(&output) {
            self.known.insert(output, self.slots(output));
        }
        let original = mode.lex(&found.word, Version::Original);
        let variant = mode.lex(&found.word, Version::Variant);
        let own = mode.letters.spell(&found.word);
        let mut slots = self.known[&output].iter();
        slots.find_map(|slot| self.fill(slot, &own, mode.id, [&original, &variant]))
    }

    fn fill(&self, slot: &Slot, own: &str, mode: ModeId, [original, variant]: [&Lexing; 2]) -> Option<String> {
        self.budget.spend_on_verdict(slot.before.len() + slot.after.len());
        let verdict = |lexing: &Lexing| {
            let tokens = lexing.matches.iter().filter_map(|(effect, _)| effect.output.token());
            let word: Vec<Symbol> = (slot.before.iter().copied())
                .chain(tokens)
                .chain(slot.after.iter().copied())
                .collect();
            lexing.error.is_none() && self.grammar.accepts_word(&word)
        };
        let is_accepted = verdict(original);
        if verdict(variant) == is_accepted {
            return None;
        }
        let head = &slot.text[..slot.bytes.start];
        let tail = &slot.text[slot.bytes.end..];
        let gap = |neighbour: Option<char>| match neighbour {
            Some(c) if mode == ModeId::DEFAULT && !c.is_whitespace() => self.lexer.separator(),
            _ => "",
        };
        let text = [head, gap(head.chars().next_back()), own, gap(tail.chars().next()), tail].concat();
        (self.grammar.accepts(&text) == is_accepted).then_some(text)
    }

    /// Skipped text stands after the last token, where it cannot indent one.
    fn slots(&self, output: Output) -> Vec<Slot> {
        let grammar = self.grammar;
        let network = &grammar.node_network;
        let words = grammar.shortest_words();
        match output {
            Output::Token(token) => {
                let readers = self.readers.get(&token).into_iter().flatten().take(SLOTS_PER_TOKEN);
                let frames = readers.map(|&reader| words.around(network, grammar.entry(reader)));
                frames
                    .filter_map(|(before, after)| self.slot(before, Some(token), after))
                    .collect()
            }
            Output::Skip => {
                let mut sentence = Vec::new();
                words.push_finish(network, network.start(), &mut sentence);
                Vec::from_iter(self.slot(sentence, None, Vec::new()))
            }
            Output::More | Output::Error => Vec::new(),
        }
    }

    fn slot(&self, before: Vec<Symbol>, token: Option<Symbol>, after: Vec<Symbol>) -> Option<Slot> {
        let word = [&before[..], token.as_slice(), &after].concat();
        self.budget.spend_on_verdict(word.len());
        let text = self.filler.spell(&word)?;
        let bytes = match token {
            Some(_) => self
                .grammar
                .terminals
                .read(&text)
                .spans(&text)
                .get(before.len())?
                .clone(),
            None => text.len()..text.len(),
        };
        Some(Slot {
            text,
            bytes,
            before,
            after,
        })
    }
}
