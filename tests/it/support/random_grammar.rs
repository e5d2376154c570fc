//! Random grammars over `a`, `b` and `c`, and their short sentences by brute force.

use std::collections::BTreeSet;
use std::fmt;

use super::dice::Dice;

#[derive(Clone, Debug)]
pub enum Expr {
    Text(&'static str),
    Rule(usize),
    Both(Box<Expr>, Box<Expr>),
    Either(Box<Expr>, Box<Expr>),
    Repeat(Box<Expr>, usize, Option<usize>),
    /// Less what a regex matches.
    Except(Box<Expr>, &'static str),
}

pub type Texts = BTreeSet<String>;

impl Expr {
    fn random(dice: &mut Dice, rules: usize, depth: usize, exceptions: bool) -> Expr {
        let sub = |dice: &mut Dice| Box::new(Expr::random(dice, rules, depth - 1, exceptions));
        match dice.below(if depth == 0 { 5 } else { 16 }) {
            0..3 => Expr::Text(dice.pick(&["a", "b", "c", "a", "b", "c", "ab", ""])),
            3 | 4 => Expr::Rule(dice.below(rules)),
            5..10 => Expr::Both(sub(dice), sub(dice)),
            10..13 => Expr::Either(sub(dice), sub(dice)),
            13 if exceptions => Expr::Except(sub(dice), dice.pick(&["a", "a*", ".*b", "(..)*", "ab.*|c", "(?:)"])),
            _ => {
                let (min, max) = dice.pick(&[(0, None), (1, None), (0, Some(1)), (0, Some(1)), (2, Some(3))]);
                Expr::Repeat(sub(dice), min, max)
            }
        }
    }

    pub fn texts(&self, rules: &[Texts], longest: usize) -> Texts {
        let join = |left: &Texts, right: &Texts| -> Texts {
            left.iter()
                .flat_map(|a| {
                    right
                        .iter()
                        .filter(|b| a.len() + b.len() <= longest)
                        .map(move |b| format!("{a}{b}"))
                })
                .collect()
        };
        match self {
            Expr::Text(text) => Texts::from([text.to_string()]),
            Expr::Rule(rule) => rules[*rule].clone(),
            Expr::Both(a, b) => join(&a.texts(rules, longest), &b.texts(rules, longest)),
            Expr::Either(a, b) => &a.texts(rules, longest) | &b.texts(rules, longest),
            Expr::Except(item, pattern) => {
                let without = super::oracle(pattern);
                item.texts(rules, longest)
                    .into_iter()
                    .filter(|text| !without.is_match(text))
                    .collect()
            }
            Expr::Repeat(item, min, max) => {
                let item = item.texts(rules, longest);
                let powers =
                    std::iter::successors(Some(Texts::from([String::new()])), |power| Some(join(power, &item)));
                powers.take(max.unwrap_or(longest) + 1).skip(*min).flatten().collect()
            }
        }
    }
}

impl fmt::Display for Expr {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Expr::Text(text) => write!(f, "{text:?}"),
            Expr::Rule(rule) => write!(f, "r{rule}"),
            Expr::Both(a, b) => write!(f, "{a} {b}"),
            Expr::Either(a, b) => write!(f, "({a} | {b})"),
            Expr::Except(item, pattern) => write!(f, "(({item}) - /{pattern}/)"),
            Expr::Repeat(item, min, max) => {
                write!(
                    f,
                    "({item}){{{min},{}}}",
                    max.map_or(String::new(), |max| max.to_string())
                )
            }
        }
    }
}

/// The start rule is `r0`.
pub struct RandomGrammar(pub Vec<Expr>);

impl RandomGrammar {
    pub fn new(dice: &mut Dice, exceptions: bool) -> RandomGrammar {
        let rules = 1 + dice.below(4);
        let body = |dice: &mut Dice| {
            Expr::Either(
                Box::new(Expr::random(dice, rules, 3, exceptions)),
                Box::new(Expr::random(dice, rules, 1, exceptions)),
            )
        };
        RandomGrammar((0..rules).map(|_| body(dice)).collect())
    }

    /// The sentences of each rule of at most `longest` letters, as a least fixed point.
    pub fn sentences(&self, longest: usize) -> Vec<Texts> {
        let mut known = vec![Texts::new(); self.0.len()];
        loop {
            let next: Vec<Texts> = self.0.iter().map(|body| body.texts(&known, longest)).collect();
            if std::mem::replace(&mut known, next) == known {
                return known;
            }
        }
    }
}

impl fmt::Display for RandomGrammar {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0
            .iter()
            .enumerate()
            .try_for_each(|(index, body)| writeln!(f, "r{index} ::= {body}"))
    }
}
