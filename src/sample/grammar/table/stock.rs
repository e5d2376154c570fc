//! Finds the numbers and the names of a grammar without a lexer, which a plain sentence may write in one piece.
//!
//! A numeral is used only where the node's own operations spell it, and a name only where the same rule gave it before.
//! Neither is done above a weight of the user's, which has to count at each use.

use once_cell::sync::OnceCell;

use super::{DerivationTable, NEUTRAL_WEIGHT, Op};
use crate::grammar::cfg::{Cfg, NodeId};
use crate::sample::chars::numerals::Numerals;
use crate::sample::grammar::tuning;

/// What numerals have beside digits.
const NUMERAL_SIGNS: &str = "abcdefABCDEFxXoO_.+-";

/// A node that spells one of these is more than one number.
const SEVERAL_NUMBERS: [&str; 3] = ["1+1", "1-1", "1.1.1"];

/// Bounds on the search for one text, beyond which it counts as not spelt. The depth allows for 20 digits by recursion.
const MOST_DEPTH: usize = 100;
const MOST_STEPS: usize = 4000;

/// What a plain sentence may write for a node without deriving it.
pub(in crate::sample::grammar) enum Stock {
    None,
    /// The letter of a literal that ignores case, as it was written.
    Letter(char),
    /// An earlier text of the node.
    Name,
    Number(Box<Number>),
}

pub(in crate::sample::grammar) struct Number {
    /// How often it is one of the numerals.
    pub(in crate::sample::grammar) percent: usize,
    numerals: OnceCell<Numerals>,
}

/// What occurs in the texts of a node.
#[derive(Clone, Copy, Default)]
struct Contents {
    digits: bool,
    numeral_signs: bool,
    /// How many letters its leaves offer in all.
    letters: usize,
    /// Any character that no numeral has.
    others: bool,
    weights: bool,
    recursion: bool,
}

impl Contents {
    fn add(&mut self, other: Contents) {
        self.digits |= other.digits;
        self.numeral_signs |= other.numeral_signs;
        self.letters = self.letters.saturating_add(other.letters);
        self.others |= other.others;
        self.weights |= other.weights;
        self.recursion |= other.recursion;
    }

    fn add_char(&mut self, c: char) {
        let is_sign = NUMERAL_SIGNS.contains(c);
        self.digits |= c.is_ascii_digit();
        self.numeral_signs |= is_sign;
        self.letters += usize::from(c.is_ascii_alphabetic());
        self.others |= !c.is_ascii_digit() && !is_sign;
    }

    fn of_leaf(op: &Op) -> Contents {
        let mut contents = Contents::default();
        match op {
            Op::Text(text) => text.chars().for_each(|c| contents.add_char(c)),
            Op::Char(pool) => {
                pool.ascii_members().for_each(|c| contents.add_char(c));
                contents.others |= pool.has_wide();
            }
            // A regular set draws its own numerals.
            Op::Words(words) => {
                contents.others = true;
                contents.letters = if words.walker.numbers.is_none() {
                    tuning::NAME_LETTERS
                } else {
                    0
                };
            }
            _ => {}
        }
        contents
    }
}

impl DerivationTable {
    /// Whether the node is a number that may have a fraction.
    pub(in crate::sample::grammar) fn is_float(&self, id: NodeId) -> bool {
        const FRACTION: &str = "1.5";
        match (self.walker(id), &self.node(id).stock) {
            (Some(walker), _) => walker.numbers.is_some() && walker.machine.accepts(FRACTION),
            (None, Stock::Number(number)) => self.numerals(id, number).has(FRACTION),
            _ => false,
        }
    }

    /// `groups` are the recursions and the other nodes, each after all below it.
    pub(super) fn mark_stock(&mut self, cfg: &Cfg, groups: &[(Vec<usize>, bool)]) {
        let mut is_body = vec![false; self.nodes.len()];
        for rule in &cfg.rules {
            is_body[rule.body.index()] = true;
        }
        let mut contents = vec![Contents::default(); self.nodes.len()];
        for (group, is_recursive) in groups {
            let mut found = Contents {
                recursion: *is_recursive,
                ..Contents::default()
            };
            for &index in group {
                found.add(Contents::of_leaf(&self.nodes[index].op));
                for child in self.children(NodeId::new(index)) {
                    found.add(contents[child.index()]);
                    found.weights |= self.node(child).weight != NEUTRAL_WEIGHT;
                }
            }
            for &index in group {
                contents[index] = found;
                self.nodes[index].is_letter = self.nodes[index].max == 1 && found.letters >= tuning::NAME_LETTERS;
                if let Some(stock) = self.stock_of(NodeId::new(index), found, is_body[index]) {
                    self.nodes[index].stock = stock;
                }
            }
        }
    }

    fn stock_of(&self, id: NodeId, contents: Contents, is_body: bool) -> Option<Stock> {
        let node = self.node(id);
        if contents.weights || node.is_gap || node.max < 2 || matches!(node.op, Op::Call(_) | Op::Text(_)) {
            return None;
        }
        let is_only_digits = !contents.numeral_signs;
        let is_numeric = contents.digits && !contents.others && (is_only_digits || !contents.recursion);
        if is_numeric {
            let is_field = is_only_digits && node.min == node.max;
            let percent = match node.op {
                _ if is_field => tuning::FIELD_PERCENT,
                Op::Repeat(_) if !is_body => tuning::INNER_NUMERAL_PERCENT,
                Op::Sequence(_) | Op::Choice { .. } | Op::Repeat(_) => tuning::RULE_NUMERAL_PERCENT,
                _ => return None,
            };
            let numerals = OnceCell::new();
            return Some(Stock::Number(Box::new(Number { percent, numerals })));
        }
        let is_name = is_body
            && node.min > 0
            && node.max > tuning::SHORT_REPETITION as usize
            && node.level <= tuning::MOST_NAME_LEVEL
            && contents.letters >= tuning::NAME_LETTERS
            && (!contents.recursion || node.level == 1);
        is_name.then_some(Stock::Name)
    }

    /// The numerals of the node that `number` belongs to. They are found on first use.
    #[inline]
    pub(in crate::sample::grammar) fn numerals<'a>(&self, id: NodeId, number: &'a Number) -> &'a Numerals {
        number.numerals.get_or_init(|| {
            if SEVERAL_NUMBERS.iter().any(|text| self.spells(id, text)) {
                return Numerals::default();
            }
            Numerals::among(|text| self.spells(id, text))
        })
    }

    /// Whether the node derives a short ASCII text. It says yes only if that is certain.
    fn spells(&self, id: NodeId, text: &str) -> bool {
        let node = self.node(id);
        if text.len() < node.min || text.len() > node.max {
            return false;
        }
        let mut search = Search {
            table: self,
            text,
            steps_left: MOST_STEPS,
        };
        (search.ends(id, 1, MOST_DEPTH) >> text.len()) & 1 == 1
    }
}

/// A set of offsets in a text of fewer than 64 bytes.
type Offsets = u64;

struct Search<'a> {
    table: &'a DerivationTable,
    text: &'a str,
    steps_left: usize,
}

impl Search<'_> {
    /// Where a text of the node can end, if it starts at one of `starts`.
    fn ends(&mut self, id: NodeId, starts: Offsets, depth_left: usize) -> Offsets {
        if starts == 0 || depth_left == 0 || self.steps_left == 0 {
            return 0;
        }
        self.steps_left -= 1;
        let below = depth_left - 1;
        match &self.table.node(id).op {
            Op::Text(own) => self
                .starts_where(starts, |rest| rest.starts_with(&**own))
                .unbounded_shl(own.len() as u32),
            Op::Char(pool) => {
                self.starts_where(starts, |rest| {
                    rest.bytes().next().is_some_and(|byte| pool.has_ascii(byte))
                }) << 1
            }
            Op::Never | Op::Words(_) | Op::Token(_) => 0,
            Op::Call(body) => self.ends(*body, starts, below),
            Op::Sequence(items) => items.iter().fold(starts, |at, item| self.ends(item.node, at, below)),
            Op::Choice { alternatives, .. } => alternatives
                .iter()
                .fold(0, |all, &one| all | self.ends(one, starts, below)),
            Op::Repeat(repetition) => {
                let mut all = if repetition.min == 0 { starts } else { 0 };
                let mut at = starts;
                for turn in 1..=repetition.max.min(self.text.len() as u32) {
                    at = self.ends(repetition.item, at, below);
                    if at == 0 {
                        break;
                    }
                    all |= if turn >= repetition.min { at } else { 0 };
                }
                all
            }
        }
    }

    fn starts_where(&self, starts: Offsets, matches: impl Fn(&str) -> bool) -> Offsets {
        let mut found = 0;
        let mut left = starts;
        while left != 0 {
            let offset = left.trailing_zeros() as usize;
            found |= Offsets::from(matches(&self.text[offset..])) << offset;
            left &= left - 1;
        }
        found
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sample::testing::{accepted, ebnf, texts_up_to};

    #[test]
    fn a_node_spells_the_texts_that_the_recogniser_accepts() {
        for rules in [
            "s ::= '-'? ('0' | '1' [01]*)",
            "s ::= [01] | [01] s",
            "s ::= ([01]{2} '-'?){1,2}",
            "s ::= ('1'? '0'?)* '-0'",
        ] {
            let grammar = ebnf(rules);
            let table = DerivationTable::new(&grammar, &accepted());
            for text in texts_up_to("01-", 5) {
                assert_eq!(
                    table.spells(table.root, &text),
                    grammar.accepts(&text),
                    "{rules}: {text}"
                );
            }
        }
    }
}
