//! Grammars over lexers with every kind of rule. A grammar here is regular over its tokens, so that a regex over their
//! one-letter names is the oracle.

use nearmiss::{Coverage, Grammar, Lexer, LexerBuilder};

use super::assert_labels;
use crate::support::dice::Dice;
use crate::support::{all_strings, oracle, take};

type Rules = LexerBuilder<&'static str>;

fn word(lexer: &Lexer<&str>, text: &str) -> Option<String> {
    let lexed = lexer.tokenize(text);
    let kinds = lexed.tokens().iter().map(|(kind, _)| *kind);
    lexed.error().is_none().then(|| kinds.collect())
}

/// `body` is both the grammar's one rule and, without its spaces, the regex. Samples and the suite must have every
/// token of it.
fn assert_agrees(rules: Rules, body: &str, letters: &str) {
    let lexer = rules.build().unwrap();
    let grammar = Grammar::ebnf(&format!("s ::= {body}")).unwrap();
    let language = grammar.with_lexer(&lexer).language("s").unwrap();
    let words = oracle(&body.replace(' ', ""));
    let parses = |text: &str| word(&lexer, text).is_some_and(|word| words.is_match(&word));
    for text in all_strings(letters, 5) {
        assert_eq!(language.contains(&text), parses(&text), "{text:?}");
    }
    let samples = assert_labels(&language, parses);
    let suite = language.suite(Coverage::Standard).unwrap();
    let accepted = suite.cases().iter().filter(|case| case.is_accepted());
    for texts in [samples, accepted.map(|case| case.text().to_owned()).collect()] {
        let seen: String = texts.iter().filter_map(|text| word(&lexer, text)).collect();
        for kind in body.chars().filter(char::is_ascii_uppercase) {
            assert!(seen.contains(kind), "no text has {kind} of {body}");
        }
    }
}

#[test]
fn error_rules_and_nested_comments() {
    let rules = Lexer::builder()
        .literal("D", "/")
        .literal("M", "*")
        .regex("N", "[0-9]+")
        .error("[0-9]+[a-z]")
        .regex("W", "[a-z]+")
        .nested("C", "/*", "*/")
        .skipped()
        .error(r"/\*")
        .skip(" ");
    assert_agrees(rules, "N W (D M N | M D)*", "/*1a ");
}

#[test]
fn a_look_ahead_that_must_fail() {
    let rules = Lexer::builder()
        .regex("F", r"[0-9]+\.")
        .not_followed_by("[.a-z]")
        .regex("I", "[0-9]+")
        .literal("R", "..")
        .regex("W", "[a-z]+");
    // Without skipped text, `1..2` is the only way to write a range.
    assert_agrees(rules.clone(), "I R I (W F)?", "1.a");
    assert_agrees(rules.skip(" "), "(I R I | F R F | F W)+", "1.a ");
}

#[test]
fn a_look_ahead_that_must_hold() {
    let rules = Lexer::builder()
        .regex("C", "[a-z]+")
        .followed_by(r"\(\)")
        .regex("W", "[a-z]+")
        .literal("L", "(")
        .literal("R", ")")
        .literal("B", "-")
        .followed_by(r"\t")
        .skip(r"[ \t]");
    assert_agrees(rules, "(C L R | W L R)+ B", "a()-\t");
}

#[test]
fn anchors() {
    let rules = Lexer::builder()
        .literal("S", "#!")
        .at_start()
        .literal("H", "#")
        .at_line_start()
        .literal("P", "#")
        .regex("W", "[a-z]+")
        .skip(r"[ \n]+");
    assert_agrees(rules, "S? (P | W H W)+", "#!a \n");
}

#[test]
fn nested_and_delimited_tokens() {
    let rules = Lexer::builder()
        .delimited("S", r"\[(=*)\[", "]$1]")
        .nested("B", "{", "}")
        .literal("L", "[")
        .literal("R", "]")
        .skip(" ");
    assert_agrees(rules, "(L L S R R | B)+", "[]{} ");
}

#[test]
fn modes() {
    let rules = Lexer::builder()
        .regex("W", "[a-z]+")
        .literal("O", "'")
        .push("string")
        .literal("E", "}")
        .pop()
        .skip(" ")
        .mode("string")
        .regex("T", "[^'{]+")
        .literal("H", "{")
        .push("default")
        .literal("C", "'")
        .pop();
    assert_agrees(rules, "(W | O T? (H (W | O T C) E T?)* C)+", "a'{} ");
}

fn random_rules(dice: &mut Dice) -> Rules {
    let patterns = ["a", "b", "a+", "ab", "[ab]", "ba*", "c", "[bc]+"];
    let mut rules = Lexer::builder();
    for kind in ["A", "B", "C"] {
        rules = match dice.below(8) {
            0 => rules.nested(kind, "a", "c"),
            1 => rules.delimited(kind, "(b+)", "c$1"),
            _ => rules.regex(kind, dice.pick(&patterns)),
        };
        rules = match dice.below(7) {
            0 => rules.followed_by(dice.pick(&["a", " ", "[bc]", "ab"])),
            1 | 2 => rules.not_followed_by(dice.pick(&patterns)),
            3 => rules.at_line_start(),
            _ => rules,
        };
    }
    if dice.below(3) == 0 {
        rules = rules.error(dice.pick(&["cc", "ba", "a b"]));
    }
    rules.skip(r"[ \n]")
}

#[test]
fn random_lexers_give_samples_wherever_brute_force_finds_a_sentence() {
    let texts = all_strings("abc \n", 4);
    let mut tried = 0;
    for seed in 0..120 {
        let mut dice = Dice::new(seed);
        let lexer = random_rules(&mut dice).build().unwrap();
        let body = dice.pick(&["A B", "A+ C?", "(B | C) A", "C B* A?", "(A | B | C)+"]);
        let words = oracle(&body.replace(' ', ""));
        let parses = |text: &str| word(&lexer, text).is_some_and(|word| words.is_match(&word));
        if !texts.iter().any(|text| parses(text)) {
            continue;
        }
        tried += 1;
        let grammar = Grammar::ebnf(&format!("s ::= {body}")).unwrap();
        let language = grammar.with_lexer(&lexer).language("s").unwrap();
        for text in &texts {
            assert_eq!(language.contains(text), parses(text), "seed {seed}: {text:?}");
        }
        let samples = language.accepted().samples(seed);
        for text in samples.unwrap_or_else(|error| panic!("seed {seed}: {error}")).take(20) {
            assert!(parses(&text), "seed {seed}: {text:?}");
        }
        for text in take(language.rejected(), 20) {
            assert!(!parses(&text), "seed {seed}: {text:?}");
        }
    }
    assert!(tried >= 60, "only {tried} grammars have a short sentence");
}
