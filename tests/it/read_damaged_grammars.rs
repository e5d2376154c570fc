//! A seeded fuzzer: whatever a reader is given, it gives an error with a place, or a language with right labels.

use nearmiss::{Coverage, ErrorKind, Grammar, Limits, Notation};

use crate::support::dice::Dice;
use crate::support::json_lines;

const LOOSE_EBNF: [&str; 7] = [
    "Title\n=====\n\ns → t.u (“,” t.u)* ;\n2. t.u -> U+0041..U+005A | \"\\u{e9}\" -- note\n\nThe end!",
    "s: [sign] ['+' d] ~`x`\nsign:\n  | '-'\nd: '0' | '1' | ... | '9' | [`a`-`f`] | \\n",
    "s = l:t \",\" t\nt = [a-c]+ ws\nws ::= ' ', '\\t' | [U+0041-U+0043]",
    "%dialect gbnf\ns ::= 1-t{ 1, 3 } . [^\"\\n] #c\n1-t ::= \"\\x41\\[\" | <[7]>{0}",
    "%dialect ungrammar\ns = l : T ('\\'' T) * T = 'ident' ? | '#x'{0}",
    "--h1 A\n\n<s> ::= GO [ <t>... ] { <b> | 0 }...\n\n<t> ::= ||\n<b> ::= [\n<u> ::= !! prose",
    "s -> a b\na -> 'a' c?\nb -> 'b' | d\nc -> e\nd -> f\ne -> g\nf -> h\ng -> 'g'\nh -> 'h' ;\ni -> ( '\\n'\nj -> '\\t'",
];

fn seeds() -> Vec<(Notation, String)> {
    let antlr = json_lines(include_str!("../data/antlr.jsonl"))
        .into_iter()
        .map(|row| (Notation::Antlr, row["grammar"].as_str().unwrap().to_owned()));
    let others = [
        (Notation::Ebnf, include_str!("../../examples/grammars/json.ebnf")),
        (Notation::Ebnf, include_str!("../../examples/grammars/json-tokens.ebnf")),
        (Notation::Ebnf, include_str!("../../examples/grammars/judge.ebnf")),
        (
            Notation::Ebnf,
            "s = { 2 * t }-, [ 'a' .. 'f' ] - 'b' ; (* c *) t = ? x ? | \"\\n\" | ( s ) ;",
        ),
        (
            Notation::Abnf,
            "s = 1*3t [%x41-5A / %s\"b\"] 2#t ; c\nt = %d97.98 / (\"c\" s) 0<x>\nt =/ DIGIT",
        ),
        (
            Notation::Peg,
            r#"s <- n:t{1,2} !'\101' ([^a-c\n]i / "b" s?)* &. { f("}"); } # c
               t ← < [\302-\337] [\200-\277] > / '\u{41}'+ / 'A' / !."#,
        ),
        (
            Notation::Peg,
            "s <- L(t, ',') ('a' | 'ab')\n~t <- $n< [x-z]+ >\nL(X, Y) <- X (Y X)*\n%whitespace <- ' '*\n%word <- [a-z]",
        ),
        (
            Notation::Peg,
            "%{ int n; %}\ns = - a:t ~{ e(); }\n | < '(' s > ')' ;\n- = [ ]* /* c */\nt \"T\" = [0-9] @{ n++; }\n%% x",
        ),
        (Notation::Lalrpop, include_str!("../data/lalrpop/macros.lalrpop")),
        (Notation::Lalrpop, include_str!("../data/lalrpop/tiers.lalrpop")),
        (Notation::Lalrpop, include_str!("../data/lalrpop/precedence.lalrpop")),
        (Notation::Lalrpop, include_str!("../data/lalrpop/features.lalrpop")),
        (Notation::Lalrpop, include_str!("../data/lalrpop/rust.lalrpop")),
        (Notation::Lalrpop, include_str!("../data/lalrpop/external.lalrpop")),
        #[cfg(feature = "pest")]
        (
            Notation::Pest,
            "s = ${ PUSH(t+) ~ !\"\\u{41}\" ~ POP{1,2} } /* c */ t = _{ ^\"a\" | 'b'..'c' ~ PEEK[..1] }",
        ),
    ];
    let loose = LOOSE_EBNF.map(|text| (Notation::Ebnf, text.to_owned()));
    antlr
        .chain(loose)
        .chain(others.map(|(notation, text)| (notation, text.to_owned())))
        .collect()
}

fn damage(text: &str, dice: &mut Dice) -> String {
    let mut chars: Vec<char> = text.chars().collect();
    for _ in 0..=dice.below(3) {
        let (at, from) = (dice.below(chars.len()), dice.below(chars.len()));
        let copied: Vec<char> = chars[from..].iter().take(1 + dice.below(6)).copied().collect();
        match dice.below(4) {
            0 => drop(chars.remove(at)),
            1 => chars[at] = dice.pick(&Vec::from_iter("()[]{}<>|*+?~.'\"\\-%#@$/;:=,09 \n\ré\u{feff}".chars())),
            _ => drop(chars.splice(at..at, copied)),
        }
    }
    chars.into_iter().collect()
}

#[test]
fn damaged_grammars_get_an_error_or_right_labels() {
    let (limits, mut worked) = (Limits::new().transitions(100_000).suite_size(20_000), 0);
    for (index, (notation, text)) in seeds().iter().cycle().take(4000).enumerate() {
        let text = damage(text, &mut Dice::new(index as u64));
        let read = Grammar::with_limits(*notation, &text, limits).and_then(|grammar| {
            assert!(grammar.warnings().iter().all(|warning| !warning.to_string().is_empty()));
            grammar.language(
                grammar
                    .rules()
                    .min_by_key(|&rule| !rule.eq_ignore_ascii_case("s"))
                    .unwrap_or("s"),
            )
        });
        let language = match read {
            Ok(language) => language,
            Err(error) => {
                assert!(
                    error.position().is_some() || error.kind() == ErrorKind::Limit,
                    "{error} in {text:?}"
                );
                continue;
            }
        };
        for (strings, label) in [(language.accepted(), true), (language.rejected(), false)] {
            for case in strings.length(..20).cases().samples(0).into_iter().flatten().take(3) {
                assert_eq!(language.check(case.text()).is_ok(), label, "{case:?} in {text:?}");
                assert!(
                    case.repair().is_none_or(|repair| language.contains(repair)),
                    "{case:?} in {text:?}"
                );
            }
        }
        worked += usize::from(language.suite(Coverage::Standard).is_ok());
    }
    assert!(worked > 200, "{worked}");
}
