//! Random token lists with every kind of rule, and a brute-force lexer for them that is written from the manual.

use std::ops::Range;

use nearmiss::{Language, Lexer, bytes};
use regex::Regex;

use crate::support::dice::Dice;
use crate::support::oracle;
use crate::support::random_regex::random_regex;

const ATOMS: &[&str] = &["a", "b", "c", "a", "b", "[ab]", "[bc]", "[^a]", " ", r"\n"];
const NESTED: &[(&str, &str)] = &[("a", "b"), ("ab", "ba"), ("a", "ab"), ("cc", "b")];
const DELIMITED: &[(&str, &str)] = &[
    ("a", "a"),
    ("c(a*)c", "b$1b"),
    ("(a|bb)", "$1"),
    ("c+", "ab"),
    ("c(a)?", "$1"),
];
const MODES: [&str; 3] = ["default", "one", "two"];

pub const INDENT: usize = 100;
pub const DEDENT: usize = 101;
pub const NEWLINE: usize = 102;

#[derive(Debug)]
enum Shape {
    Regex(String, Regex),
    Difference([String; 2], [Regex; 2]),
    Nested(&'static str, &'static str),
    Delimited(&'static str, Regex, &'static str),
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Yield {
    Token,
    Skip,
    Error,
}

#[derive(Clone, Copy, Debug)]
enum Command {
    Push(usize),
    Switch(usize),
    Pop,
}

#[derive(Debug)]
struct Rule {
    shape: Shape,
    kind: usize,
    yields: Yield,
    mode: usize,
    priority: i32,
    at_start: bool,
    at_line_start: bool,
    /// Whether it is wanted, its pattern, and that pattern at the start of a text.
    look_ahead: Option<(bool, String, Regex)>,
    command: Option<Command>,
}

#[derive(Debug)]
pub struct List {
    rules: Vec<Rule>,
    modes: usize,
    has_indentation: bool,
}

pub type Tokens = (Vec<(usize, Range<usize>)>, Option<usize>);

impl Rule {
    fn random(dice: &mut Dice, mode: usize, modes: usize) -> Rule {
        let pattern = |dice: &mut Dice, depth| random_regex(dice, ATOMS, depth);
        let shape = match dice.below(10) {
            0 => {
                let (open, close) = dice.pick(NESTED);
                Shape::Nested(open, close)
            }
            1 => {
                let (open, close) = dice.pick(DELIMITED);
                Shape::Delimited(open, oracle(open), close)
            }
            2 => {
                let patterns = [pattern(dice, 2), pattern(dice, 1)];
                let oracles = [oracle(&patterns[0]), oracle(&patterns[1])];
                Shape::Difference(patterns, oracles)
            }
            _ => {
                let depth = 1 + dice.below(2);
                let own = pattern(dice, depth);
                Shape::Regex(own.clone(), oracle(&own))
            }
        };
        let yields = match dice.below(8) {
            0 => Yield::Skip,
            1 if matches!(shape, Shape::Regex(..)) => Yield::Error,
            _ => Yield::Token,
        };
        let look_ahead = (dice.below(4) == 0).then(|| {
            let own = pattern(dice, 1);
            (
                dice.below(2) == 0,
                own.clone(),
                Regex::new(&format!("^(?:{own})")).unwrap(),
            )
        });
        let commands = [
            Command::Push(dice.below(modes)),
            Command::Switch(dice.below(modes)),
            Command::Pop,
        ];
        Rule {
            shape,
            kind: dice.below(4),
            yields,
            mode,
            priority: dice.below(2) as i32,
            at_start: dice.below(12) == 0,
            at_line_start: dice.below(10) == 0,
            look_ahead,
            command: (modes > 1 && dice.below(2) == 0).then(|| dice.pick(&commands)),
        }
    }

    /// Whether the rule's own texts have `rest[..length]`, where `rest` is all that is left of the input.
    fn matches(&self, rest: &str, length: usize) -> bool {
        let lexeme = &rest[..length];
        match &self.shape {
            Shape::Regex(_, regex) => regex.is_match(lexeme),
            Shape::Difference(_, [with, without]) => with.is_match(lexeme) && !without.is_match(lexeme),
            Shape::Nested(open, close) => {
                after_nested(rest, open, close).is_some_and(|after| rest.len() - after.len() == length)
            }
            Shape::Delimited(_, open, close) => {
                let opening = (1..=rest.len()).rev().find_map(|end| open.captures(rest.get(..end)?));
                opening.is_some_and(|opening| {
                    let close = close.replace("$1", opening.get(1).map_or("", |group| group.as_str()));
                    let body = opening[0].len();
                    rest[body..]
                        .find(&close)
                        .is_some_and(|at| body + at + close.len() == length)
                })
            }
        }
    }

    fn applies(&self, text: &str, span: Range<usize>) -> bool {
        let (before, rest) = text.split_at(span.start);
        (!self.at_start || before.is_empty())
            && (!self.at_line_start || before.is_empty() || before.ends_with('\n'))
            && self
                .look_ahead
                .as_ref()
                .is_none_or(|(is_wanted, _, regex)| regex.is_match(&text[span.end..]) == *is_wanted)
            && self.matches(rest, span.len())
    }
}

/// What follows the nested token at the start of `text`.
fn after_nested<'a>(text: &'a str, open: &str, close: &str) -> Option<&'a str> {
    let mut rest = text.strip_prefix(open)?;
    while !rest.starts_with(close) {
        rest = if rest.starts_with(open) {
            after_nested(rest, open, close)?
        } else {
            &rest[rest.chars().next()?.len_utf8()..]
        };
    }
    Some(&rest[close.len()..])
}

/// Makes the same calls on a builder for text or for bytes.
macro_rules! build {
    ($list:expr, $builder:expr, $language:ty) => {{
        let mut builder = $builder;
        for rule in &$list.rules {
            builder = builder.mode(MODES[rule.mode]);
            builder = match &rule.shape {
                Shape::Regex(pattern, _) if rule.yields == Yield::Error => builder.error(pattern),
                Shape::Regex(pattern, _) => builder.regex(rule.kind, pattern),
                Shape::Difference(patterns, _) => {
                    let [with, without] = patterns.each_ref().map(|pattern| <$language>::regex(pattern).unwrap());
                    builder.language(rule.kind, with.difference(&without).unwrap())
                }
                Shape::Nested(open, close) => builder.nested(rule.kind, open, close),
                Shape::Delimited(open, _, close) => builder.delimited(rule.kind, open, close),
            };
            builder = builder.priority(rule.priority);
            builder = if rule.yields == Yield::Skip {
                builder.skipped()
            } else {
                builder
            };
            builder = if rule.at_start { builder.at_start() } else { builder };
            builder = if rule.at_line_start {
                builder.at_line_start()
            } else {
                builder
            };
            builder = match &rule.look_ahead {
                Some((true, pattern, _)) => builder.followed_by(pattern),
                Some((false, pattern, _)) => builder.not_followed_by(pattern),
                None => builder,
            };
            builder = match rule.command {
                Some(Command::Push(mode)) => builder.push(MODES[mode]),
                Some(Command::Switch(mode)) => builder.switch(MODES[mode]),
                Some(Command::Pop) => builder.pop(),
                None => builder,
            };
        }
        builder = if $list.has_indentation {
            builder.indentation(INDENT, DEDENT, NEWLINE)
        } else {
            builder
        };
        builder.build().unwrap()
    }};
}

/// The off-side rule's part of the brute-force lexer.
#[derive(Default)]
struct Lines {
    levels: Vec<usize>,
    /// The leading blanks of the current line, once they are read.
    blanks: Option<String>,
    has_token: bool,
}

impl Lines {
    /// The tokens before the first one of a line, or `None` for a dedent to no level.
    fn shift(&mut self) -> Option<Vec<usize>> {
        let advance = |column: usize, c| match c {
            '\t' => column + 8 - column % 8,
            '\x0c' => 0,
            _ => column + 1,
        };
        let column = self.blanks.as_deref().unwrap_or("").chars().fold(0, advance);
        if column > self.levels.last().copied().unwrap_or(0) {
            self.levels.push(column);
            return Some(vec![INDENT]);
        }
        let closed = self.levels.iter().filter(|&&level| level > column).count();
        self.levels.retain(|&level| level <= column);
        (column == 0 || self.levels.contains(&column)).then(|| vec![DEDENT; closed])
    }
}

impl List {
    pub fn random(seed: u64) -> List {
        let mut dice = Dice::new(seed);
        let modes = dice.pick(&[1, 1, 2, 3]);
        let mut rules = Vec::new();
        for mode in 0..modes {
            for _ in 0..2 + dice.below(3) {
                rules.push(Rule::random(&mut dice, mode, modes));
            }
        }
        List {
            rules,
            modes,
            has_indentation: dice.below(4) == 0,
        }
    }

    pub fn has_modes(&self) -> bool {
        self.modes > 1
    }

    pub fn lexer(&self) -> Lexer<usize> {
        build!(self, Lexer::builder(), Language)
    }

    pub fn byte_lexer(&self) -> bytes::Lexer<usize> {
        build!(self, bytes::Lexer::builder(), bytes::Language)
    }

    /// Tries every rule of the mode on every beginning of the rest, longest first.
    fn winner(&self, text: &str, at: usize, mode: usize) -> Option<(&Rule, usize)> {
        (at + 1..=text.len())
            .rev()
            .filter(|&end| text.is_char_boundary(end))
            .find_map(|end| {
                let applying = self
                    .rules
                    .iter()
                    .filter(|rule| rule.mode == mode && rule.applies(text, at..end));
                Some((applying.rev().max_by_key(|rule| rule.priority)?, end))
            })
    }

    /// The spans of the off-side rule's tokens are all `0..0`.
    pub fn tokenize(&self, text: &str) -> Tokens {
        let mut tokens = Vec::new();
        let mut stack = vec![0];
        let mut lines = Lines::default();
        let mut at = 0;
        while at < text.len() {
            let mode = stack[stack.len() - 1];
            let rest = &text[at..];
            let is_laid_out = self.has_indentation && mode == 0;
            if is_laid_out && lines.blanks.is_none() {
                let blanks = &rest[..rest.len() - rest.trim_start_matches([' ', '\t', '\x0c']).len()];
                lines.blanks = Some(blanks.to_owned());
                at += blanks.len();
                continue;
            }
            if is_laid_out && let Some(line_end) = ["\n", "\r\n"].iter().find(|line_end| rest.starts_with(**line_end)) {
                if stack.len() == 1 {
                    tokens.extend(lines.has_token.then_some((NEWLINE, 0..0)));
                    lines = Lines {
                        levels: lines.levels,
                        ..Lines::default()
                    };
                }
                at += line_end.len();
                continue;
            }

            let winner = self.winner(text, at, mode);
            let is_skipped = winner.is_some_and(|(rule, _)| rule.yields == Yield::Skip);
            if self.has_indentation && !is_skipped && !std::mem::replace(&mut lines.has_token, true) {
                let Some(kinds) = lines.shift() else {
                    return (tokens, Some(at));
                };
                tokens.extend(kinds.into_iter().map(|kind| (kind, 0..0)));
            }
            let Some((rule, mut end)) = winner.filter(|(rule, _)| rule.yields != Yield::Error) else {
                return (tokens, Some(at));
            };
            if is_laid_out && is_skipped && text[at..end].trim().is_empty() {
                end = at + text[at..end].lines().next().unwrap().len();
            }
            match rule.command {
                Some(Command::Pop) if stack.len() == 1 => return (tokens, Some(at)),
                Some(Command::Pop) => drop(stack.pop()),
                Some(Command::Push(mode)) => stack.push(mode),
                Some(Command::Switch(mode)) => *stack.last_mut().unwrap() = mode,
                None => {}
            }
            tokens.extend((!is_skipped).then_some((rule.kind, at..end)));
            at = end;
        }
        tokens.extend((lines.has_token && stack.len() == 1).then_some((NEWLINE, 0..0)));
        tokens.extend(lines.levels.iter().map(|_| (DEDENT, 0..0)));
        (tokens, None)
    }

    #[track_caller]
    pub fn check(&self, text: &str, tokens: &[(usize, Range<usize>)], error: Option<usize>) {
        let blank_span =
            |(kind, span): &(usize, Range<usize>)| (*kind, if *kind >= INDENT { 0..0 } else { span.clone() });
        let found: Tokens = (tokens.iter().map(blank_span).collect(), error);
        assert_eq!(found, self.tokenize(text), "{text:?} under {self:?}");
    }
}
