//! Small random pest grammars, for the unit tests of outlines and prefixes.

use crate::grammar::syntax::Syntax;
use crate::limits::Limits;
use crate::sample::Rng;
use crate::source::Source;

/// Grammars with their texts. Each has a random rule `item`, and a rule `begins` for the texts on which that matches.
/// Every other one skips spaces.
pub(in crate::notation) fn grammars() -> Vec<(String, Syntax)> {
    let mut found = Vec::new();
    for seed in 0..150 {
        let mut rng = Rng::new(seed);
        let mut text = format!(
            "item = {{ {} }} begins = {{ item ~ rest }} rest = @{{ ANY* }}",
            expression(&mut rng, 3)
        );
        text += r#" pair = { "a" ~ "b" } tight = @{ pair }"#;
        if seed % 2 == 1 {
            text += r#" WHITESPACE = { " " }"#;
        }
        // pest refuses some, such as a loop over what may be empty.
        if let Ok(syntax) = super::read(&[Source::new("test", text.clone())], &Limits::new()) {
            found.push((text, syntax));
        }
    }
    assert!(found.len() > 50, "only {} grammars were read", found.len());
    found
}

fn expression(rng: &mut Rng, depth: usize) -> String {
    const LEAVES: [&str; 7] = [r#""a""#, r#""b""#, r#""ab""#, "'a'..'b'", "ANY", "pair", "tight"];
    if depth == 0 || rng.below(4) == 0 {
        return LEAVES[rng.below(LEAVES.len())].to_owned();
    }
    let first = expression(rng, depth - 1);
    let second = expression(rng, depth - 1);
    match rng.below(8) {
        0 | 1 => format!("({first} ~ {second})"),
        2 | 3 => format!("({first} | {second})"),
        4 => format!("(!{first} ~ {second})"),
        5 => format!("(&{first} ~ {second})"),
        6 => format!("(!{first} ~ ANY)*"),
        _ => format!("({first}){}", ["?", "*", "+"][rng.below(3)]),
    }
}

/// Every text of up to four characters that the grammars tell apart.
pub(in crate::notation) fn short_texts() -> Vec<String> {
    let mut texts = vec![String::new()];
    let mut next = 0;
    while texts[next].len() < 4 {
        for c in ['a', 'b', ' '] {
            texts.push(format!("{}{c}", texts[next]));
        }
        next += 1;
    }
    texts
}

/// The verdict of a grammar's PEG from some rule.
pub(in crate::notation) fn peg_verdict(syntax: &Syntax, start: &str) -> impl Fn(&str) -> bool + use<> {
    let start = syntax.find(start).unwrap();
    // A rule that matches nothing has no compiled grammar.
    let grammar = crate::grammar::CompiledGrammar::new(syntax, start, &crate::automaton::CharSet::all(), Limits::new());
    move |text| grammar.as_ref().is_ok_and(|grammar| grammar.accepts(text))
}
