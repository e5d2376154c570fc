//! Random patterns that use every construct of the regex crate's syntax.

use super::dice::Dice;

pub const PLAIN: &[&str] = &["a", "b", "c", "a", "b", "[ab]", "[bc]"];

pub const RICH: &[&str] = &[
    "a",
    "b",
    "a",
    "b",
    "é",
    " ",
    r"\n",
    r"\r",
    ".",
    "(?s:.)",
    "[ab]",
    "[^a]",
    r"\w",
    r"\W",
    r"\s",
    "(?i:A)",
    "[a&&b]",
    "",
    "^",
    "$",
    "(?m:^)",
    "(?m:$)",
    "(?Rm:^)",
    "(?Rm:$)",
    r"\b",
    r"\B",
    r"(?-u:\b)",
    r"\b{start}",
    r"\b{end}",
    r"\b{start-half}",
    r"(?-u:\b{end-half})",
    r"(?-u:\w)",
];

pub fn random_regex(dice: &mut Dice, atoms: &[&str], depth: usize) -> String {
    let sub = |dice: &mut Dice| random_regex(dice, atoms, depth - 1);
    match if depth == 0 { 0 } else { dice.below(10) } {
        0 => dice.pick(atoms).to_owned(),
        1..=4 => format!("{}{}", sub(dice), sub(dice)),
        5 | 6 => format!("({}|{})", sub(dice), sub(dice)),
        _ => format!(
            "(?:{}){}",
            sub(dice),
            dice.pick(&["*", "+", "?", "*?", "+?", "{2}", "{0,2}", "{1,3}", "{2,}", "{0}"])
        ),
    }
}
