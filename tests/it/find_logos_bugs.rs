//! Token sets that logos 0.15.1 lexes wrongly and 0.16.2 rightly are caught in the one and pass in the other.

use std::ops::Range;

use nearmiss::{Coverage, Lexed};

use crate::support::{json_lines, token_sets};

pub type Items = Vec<(Result<usize, ()>, Range<usize>)>;

macro_rules! lexers {
    ($module:ident, $logos:ident) => {
        lexers! {
            $module, $logos;
            [A token("a"), B regex("a+b")]
            [A token("AB"), B token("C"), C regex("A[BC]+D")]
            [A token("not", priority = 50), B token("not in", priority = 60), C regex("[a-zA-Z][a-zA-Z0-9]*", priority = 1), D regex("[ \t]+", priority = 1)]
            [A token("a"), B token("axb", priority = 10), C regex("ax[bc]", priority = 5)]
            [A token("<?php"), B token("<?"), C token("<?="), D token("<"), E regex("[^<]+")]
            [A regex("[a-zA-Y]+", priority = 3), B regex("[0-9]+", priority = 3), C regex("[a-zA-Z0-9]*[Z][a-zA-Z0-9]*", priority = 3)]
            [A regex("a(a*a)?")]
            [A regex(r"[0-9](_?[0-9])*\.[0-9](_?[0-9])*([eE][+-]?[0-9](_?[0-9])*)?")]
            [A token("TEST")]
            [A regex(r"/\*(?:[^*]|\*+[^*/])+\*+/")]
        }
    };
    ($module:ident, $logos:ident; $([$($variant:ident $attribute:ident $arguments:tt),*])*) => {
        pub mod $module {
            use $logos::Logos;

            pub const LEXERS: [fn(&str) -> super::Items; 10] = [$(|text| {
                #[derive(Logos)]
                #[logos(crate = $logos)]
                enum Token {
                    $(#[$attribute $arguments] $variant),*
                }
                Token::lexer(text).spanned().map(|(token, span)| (token.map(|token| token as usize), span)).collect()
            }),*];
        }
    };
}

lexers!(buggy, logos_buggy);
lexers!(fixed, logos);

fn agrees(lex: fn(&str) -> Items, expected: &Lexed<usize>) -> bool {
    let items = lex(expected.text());
    let tokens: Vec<_> = items
        .iter()
        .map_while(|(token, span)| Some((token.ok()?, span.clone())))
        .collect();
    tokens == expected.tokens() && items.get(tokens.len()).map(|(_, span)| span.start) == expected.error()
}

#[test]
fn suites_and_samples_catch_the_old_version_and_pass_the_new() {
    for (index, row) in json_lines(include_str!("../data/lexer-bugs.jsonl")).iter().enumerate() {
        let lexer = token_sets::lexer(row["rules"].as_array().unwrap());
        let known = lexer.tokenize(row["input"].as_str().unwrap());
        let tokens: Vec<_> = known
            .tokens()
            .iter()
            .map(|(kind, span)| [*kind, span.start, span.end])
            .collect();
        assert_eq!(
            serde_json::json!([tokens, known.error()]),
            serde_json::json!([row["tokens"], row["error_at"]])
        );

        let samples = |seed| {
            [lexer.accepted(), lexer.rejected()]
                .iter()
                .filter_map(|strings| strings.samples(seed).ok())
                .flat_map(|texts| texts.take(256))
                .collect()
        };
        let catches = |cases: Vec<Lexed<usize>>| {
            assert_eq!(cases.iter().find(|case| !agrees(fixed::LEXERS[index], case)), None);
            !cases.iter().all(|case| agrees(buggy::LEXERS[index], case))
        };
        let suite = lexer.suite(Coverage::Standard).unwrap();
        assert!(catches(suite.into_iter().collect()), "missed {row}");
        let seeds = (0..20).filter(|&seed| catches(samples(seed))).count();
        println!("{}: {seeds} of 20 seeds", row["logos_issue"]);
        assert!(seeds >= 19, "{seeds} of 20 seeds caught {row}");
    }
}
