//! Strings from grammars, beside hand-written `prop_recursive` strategies and the bnf crate.

use nearmiss::Grammar;
use proptest::prelude::*;

use crate::measure::{rates, through_proptest, through_samples};

pub const JSON: &str = include_str!("../../examples/grammars/json.ebnf");

/// JSON in plain BNF, which both crates read. Strings are of letters, since BNF has no classes.
fn plain_json() -> String {
    let any_of = |chars: &str| chars.chars().map(|c| format!("'{c}'")).collect::<Vec<_>>().join(" | ");
    let rules = r#"<value> ::= <object> | <array> | <string> | <number> | 'true' | 'false' | 'null'
<object> ::= '{}' | '{' <members> '}'
<members> ::= <string> ':' <value> | <string> ':' <value> ',' <members>
<array> ::= '[]' | '[' <values> ']'
<values> ::= <value> | <value> ',' <values>
<string> ::= '""' | '"' <letters> '"'
<letters> ::= <letter> | <letter> <letters>
<number> ::= <whole> | '-' <whole> | <whole> '.' <digits>
<whole> ::= <digit> | <first> <digits>
<digits> ::= <digit> | <digit> <digits>
<digit> ::= '0' | <first>"#;
    format!(
        "{rules}\n<first> ::= {}\n<letter> ::= {}\n",
        any_of("123456789"),
        any_of("abcdefghijklmnopqrstuvwxyz")
    )
}

fn recursive_json() -> impl Strategy<Value = String> {
    let string =
        || proptest::string::string_regex(r#""([^"\\\x00-\x1F]|\\["\\/bfnrt]|\\u[0-9a-fA-F]{4}){0,8}""#).unwrap();
    let number = proptest::string::string_regex(r"-?(0|[1-9][0-9]{0,5})(\.[0-9]{1,4})?([eE][+-]?[0-9]{1,2})?").unwrap();
    let leaf = prop_oneof![
        Just("true".to_owned()),
        Just("false".to_owned()),
        Just("null".to_owned()),
        number,
        string()
    ];
    let key = string().boxed();
    leaf.prop_recursive(6, 64, 6, move |inner| {
        let member = (key.clone(), inner.clone()).prop_map(|(key, value)| format!("{key}:{value}"));
        prop_oneof![
            prop::collection::vec(inner, 0..6).prop_map(|items| format!("[{}]", items.join(","))),
            prop::collection::vec(member, 0..6).prop_map(|members| format!("{{{}}}", members.join(","))),
        ]
    })
}

fn recursive_expression() -> impl Strategy<Value = String> {
    (0..1000u32)
        .prop_map(|number| number.to_string())
        .prop_recursive(6, 64, 2, |inner| {
            prop_oneof![
                (inner.clone(), prop::sample::select(&["+", "-", "*"][..]), inner.clone())
                    .prop_map(|(left, sign, right)| format!("{left} {sign} {right}")),
                inner.clone().prop_map(|inner| format!("-{inner}")),
                inner.prop_map(|inner| format!("({inner})")),
            ]
        })
}

pub fn run() {
    println!("| Grammar | Through proptest, M chars/s | × `prop_recursive` | Rejected, M chars/s |\n|---|--:|--:|--:|");
    for (name, text, start, peer) in [
        ("JSON by character", JSON, "json", recursive_json().boxed()),
        (
            "JSON with a lexer",
            include_str!("../../examples/grammars/json-tokens.ebnf"),
            "json",
            recursive_json().boxed(),
        ),
        (
            "Left-recursive expressions",
            include_str!("../../examples/grammars/expression.ebnf"),
            "sum",
            recursive_expression().boxed(),
        ),
    ] {
        let language = Grammar::ebnf(text).unwrap().language(start).unwrap();
        let [ours, peer, rejected] = rates([
            through_proptest(language.accepted()),
            through_proptest(peer),
            through_proptest(language.rejected()),
        ]);
        println!("| {name} | {ours:.1} | {:.1} | {rejected:.1} |", ours / peer);
    }
    let (ours, peer) = (
        Grammar::ebnf(&plain_json()).unwrap().language("value").unwrap(),
        plain_json().parse::<bnf::Grammar>().unwrap(),
    );
    let mut rng = bnf::rand::SeedableRng::seed_from_u64(0);
    let [ours, peer] = rates([
        through_samples(ours.accepted()),
        Box::new(|| peer.generate_seeded(&mut rng).unwrap_or_default()),
    ]);
    println!(
        "\nOn JSON in plain BNF, `samples` gives {ours:.1} M chars/s, which is {:.1} times the bnf crate.",
        ours / peer
    );
}
