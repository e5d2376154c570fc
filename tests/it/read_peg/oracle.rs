//! Random PEGs as trees, with their texts and a direct interpreter that shares nothing with the crate.

use std::collections::HashSet;
use std::ops::Range;

use crate::support::dice::Dice;

pub const RULES: usize = 3;

pub enum Node {
    Text(&'static str),
    Range(u8, u8),
    Any,
    Call(usize),
    Sequence(Vec<Node>),
    Choice(Vec<Node>),
    Repeat(Box<Node>, usize, Option<usize>),
    Ahead(Box<Node>, bool),
    Token(Box<Node>),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Style {
    Plain,
    /// With `%whitespace <- ' '*` and `%word <- [a-b]`.
    Peglib,
    #[cfg(feature = "pest")]
    Pest,
}

pub struct RandomPeg {
    rules: Vec<Node>,
    style: Style,
    pub text: String,
    /// Each alternative by its address, with its place in the text.
    pub alternatives: Vec<(*const Node, Range<usize>)>,
}

/// A call is mostly of a later rule, since most others would be left recursion.
fn node(dice: &mut Dice, rule: usize, depth: usize) -> Node {
    let mut item = || node(dice, rule, depth.saturating_sub(1));
    if depth > 0 {
        let first = item();
        let second = item();
        return match dice.below(12) {
            0..=2 => Node::Sequence(vec![first, second]),
            3 | 4 => Node::Choice(vec![first, second]),
            5 => Node::Choice(vec![first, second, node(dice, rule, depth - 1)]),
            6 | 7 => {
                let (min, max) = dice.pick(&[
                    (0, Some(1)),
                    (0, None),
                    (1, None),
                    (2, None),
                    (1, Some(2)),
                    (2, Some(2)),
                ]);
                Node::Repeat(first.into(), min, max)
            }
            8 => Node::Sequence(vec![Node::Ahead(first.into(), dice.below(3) == 0), second]),
            9 => Node::Sequence(vec![first, Node::Ahead(second.into(), false)]),
            10 => Node::Token(first.into()),
            _ => first,
        };
    }
    match dice.below(20) {
        0 => Node::Call(dice.below(RULES)),
        1..=4 if rule + 1 < RULES => Node::Call(rule + 1 + dice.below(RULES - rule - 1)),
        5..=7 => Node::Range(b'a', dice.pick(b"ab")),
        8 => Node::Any,
        _ => Node::Text(dice.pick(&["a", "b", "ab", "-", "a-", " "])),
    }
}

impl RandomPeg {
    pub fn new(seed: u64, style: Style) -> RandomPeg {
        let mut dice = Dice::new(seed);
        let rules: Vec<Node> = (0..RULES).map(|rule| node(&mut dice, rule, RULES - rule)).collect();
        let mut peg = RandomPeg {
            rules: Vec::new(),
            style,
            text: String::new(),
            alternatives: Vec::new(),
        };
        for (index, rule) in rules.iter().enumerate() {
            let sign = if peg.is_pest() {
                dice.pick(&["= {", "= {", "= @{", "= !{"])
            } else {
                "<-"
            };
            peg.text += &format!("r{index} {sign} ");
            peg.write(rule);
            peg.text += if peg.is_pest() { " }\n" } else { "\n" };
        }
        if style == Style::Peglib {
            peg.text += "%whitespace <- ' '*\n%word <- [a-b]";
        }
        RandomPeg { rules, ..peg }
    }

    fn is_pest(&self) -> bool {
        !matches!(self.style, Style::Plain | Style::Peglib)
    }

    fn write(&mut self, node: &Node) {
        let is_pest = self.is_pest();
        let either = |peg, pest| if is_pest { pest } else { peg };
        match node {
            Node::Text(text) => self.text += &format!("{text:?}"),
            &Node::Range(first, last) if is_pest => self.text += &format!("'{}'..'{}'", first as char, last as char),
            &Node::Range(first, last) => self.text += &format!("[{}-{}]", first as char, last as char),
            Node::Any => self.text += either(".", "ANY"),
            Node::Call(rule) => self.text += &format!("r{rule}"),
            Node::Sequence(items) => self.write_list("(", items, either(" ", " ~ "), ")"),
            Node::Choice(items) => self.write_list("(", items, either(" / ", " | "), ")"),
            Node::Repeat(item, min, max) => {
                let closer = match (min, max) {
                    (0, Some(1)) => ")?".to_owned(),
                    (0, None) => ")*".to_owned(),
                    (1, None) => ")+".to_owned(),
                    (_, None) => format!("){{{min},}}"),
                    (_, Some(max)) => format!("){{{min},{max}}}"),
                };
                self.write_list("(", std::slice::from_ref(item), "", &closer);
            }
            Node::Ahead(item, true) => self.write_list("&(", std::slice::from_ref(item), "", ")"),
            Node::Ahead(item, false) => self.write_list("!(", std::slice::from_ref(item), "", ")"),
            Node::Token(item) => self.write_list(either("< ", "("), std::slice::from_ref(item), "", either(" >", ")")),
        }
    }

    fn write_list(&mut self, opener: &str, items: &[Node], separator: &str, closer: &str) {
        self.text += opener;
        for (index, item) in items.iter().enumerate() {
            self.text += if index > 0 { separator } else { "" };
            let start = self.text.len();
            self.write(item);
            if separator.contains(['/', '|']) {
                self.alternatives.push((item, start..self.text.len()));
            }
        }
        self.text += closer;
    }

    /// Whether a rule consumes all of an ASCII text. The alternatives that match on the way are added to `matched`.
    pub fn accepts(&self, rule: usize, text: &str, matched: &mut HashSet<*const Node>) -> bool {
        let skips = self.style == Style::Peglib;
        let rest = if skips && rule == 0 { text.trim_start() } else { text };
        self.run(&self.rules[rule], rest, skips, matched) == Some("")
    }

    /// The text that is left after a match.
    fn run<'t>(&self, node: &Node, text: &'t str, skips: bool, matched: &mut HashSet<*const Node>) -> Option<&'t str> {
        let skip = |rest: &'t str| if skips { rest.trim_start() } else { rest };
        match node {
            Node::Text(own) => {
                let rest = text.strip_prefix(own)?;
                let goes_on = [own, &rest].iter().all(|text| text.starts_with(['a', 'b']));
                (self.style != Style::Peglib || !goes_on).then(|| skip(rest))
            }
            &Node::Range(first, last) => text.strip_prefix(|c| (first..=last).contains(&(c as u8))),
            Node::Any => text.get(1..),
            Node::Call(rule) => self.run(&self.rules[*rule], text, skips, matched),
            Node::Sequence(items) => items
                .iter()
                .try_fold(text, |rest, item| self.run(item, rest, skips, matched)),
            Node::Choice(items) => items.iter().find_map(|item| {
                let rest = self.run(item, text, skips, matched)?;
                matched.insert(item);
                Some(rest)
            }),
            Node::Repeat(item, min, max) => {
                let mut rest = text;
                let mut turns = 0;
                while Some(turns) != *max
                    && let Some(next) = self.run(item, rest, skips, matched)
                {
                    rest = next;
                    turns += 1;
                }
                (turns >= *min).then_some(rest)
            }
            Node::Ahead(item, wanted) => (self.run(item, text, skips, matched).is_some() == *wanted).then_some(text),
            Node::Token(item) => self.run(item, text, false, matched).map(skip),
        }
    }
}
