//! Puts the parts of a graph into words. A label holds no invisible character but `\n`, and all work on labels counts
//! towards the limit on pictures.

use rustc_hash::FxHashMap;

use crate::automaton::{Alphabet, StateId, Symbol};
use crate::diagnostic::visible;
use crate::error::Result;
use crate::grammar::{CompiledGrammar, Terminals, clip};
use crate::limits::{Limit, Limits};

/// The most characters in the label of a link, and in one of its lines. Larger labels say more, and push the nodes
/// further apart.
const LINK_LENGTH: usize = 120;
const LINK_WIDTH: usize = 18;

/// The same for a stack.
const STACK_LENGTH: usize = 90;
const STACK_WIDTH: usize = 26;

/// How many transitions of the limit one node or link counts for. It takes a line of DOT.
const TRANSITIONS_PER_PART: usize = 8;

/// Naming an item of a stack searches the rules. This many of them count for one transition.
const RULES_PER_TRANSITION: usize = 32;

/// Breaks a label at spaces into lines of about `width` characters.
fn wrap(label: &str, width: usize) -> String {
    let mut lines: Vec<String> = Vec::new();
    for word in visible(label).split(' ') {
        // A lone quote ends the character `' '`, which must stay on one line.
        match lines.last_mut() {
            Some(line) if line.chars().count() + word.chars().count() < width || word == "'" => {
                line.push(' ');
                line.push_str(word);
            }
            _ => lines.push(word.to_owned()),
        }
    }
    lines.join("\n")
}

/// The first characters of a text.
pub(super) fn beginning(text: &str, count: usize) -> &str {
    text.char_indices().nth(count).map_or(text, |(end, _)| &text[..end])
}

/// Words with spaces between them, cut off after `most` characters. The words beyond that are never made.
fn join_clipped(words: impl Iterator<Item = String>, most: usize) -> String {
    let mut line = String::new();
    for word in words {
        // One character too many is kept, so that `clip` sees that there was more.
        line.push_str(beginning(&word, most + 1));
        if line.chars().count() > most {
            break;
        }
        line.push(' ');
    }
    clip(&line, most)
}

/// Puts classes and stacks into words, each only once, and counts the work.
pub(super) struct Labels<'a> {
    limits: &'a Limits,
    /// In transitions of the limit.
    work: usize,
    classes: FxHashMap<Vec<Symbol>, String>,
    stack_items: FxHashMap<StateId, String>,
}

impl Labels<'_> {
    pub(super) fn new(limits: &Limits) -> Labels<'_> {
        Labels {
            limits,
            work: 0,
            classes: FxHashMap::default(),
            stack_items: FxHashMap::default(),
        }
    }

    /// Counts one more node or link.
    pub(super) fn count_part(&mut self) -> Result<()> {
        self.work += TRANSITIONS_PER_PART;
        self.limits.check(Limit::Picture, self.work)
    }

    /// The characters of some classes, in full.
    pub(super) fn class(&mut self, alphabet: &Alphabet, symbols: Vec<Symbol>) -> String {
        let label = self.classes.entry(symbols).or_insert_with_key(|symbols| {
            self.work += symbols
                .iter()
                .map(|&symbol| alphabet.class(symbol).ranges().len())
                .sum::<usize>();
            alphabet.chars_of(symbols.iter().copied()).to_string()
        });
        label.clone()
    }

    /// The label of a link that reads any of some terminals.
    pub(super) fn terminals(&mut self, grammar: &CompiledGrammar, symbols: Vec<Symbol>) -> String {
        let names = match &grammar.terminals {
            Terminals::Chars(alphabet) => clip(&self.class(alphabet, symbols), LINK_LENGTH),
            Terminals::Tokens(lexer) => {
                let name = |symbol: &Symbol| beginning(&lexer.names[symbol.index()], LINK_LENGTH + 1).to_owned();
                join_clipped(symbols.iter().map(name), LINK_LENGTH)
            }
        };
        wrap(&names, LINK_WIDTH)
    }

    /// The label of a configuration.
    pub(super) fn stack(&mut self, grammar: &CompiledGrammar, stack: &[StateId]) -> String {
        if stack.is_empty() {
            return grammar.describe_stack(stack);
        }
        let item = |&state: &StateId| {
            let label = self.stack_items.entry(state).or_insert_with(|| {
                self.work += grammar.cfg.rules.len() / RULES_PER_TRANSITION;
                beginning(&grammar.describe_stack(&[state]), STACK_LENGTH + 1).to_owned()
            });
            label.clone()
        };
        wrap(&join_clipped(stack.iter().map(item), STACK_LENGTH), STACK_WIDTH)
    }
}
