//! Plain PEGs get the verdicts of their definition, in the forms that the usual tools read.

mod oracle;
mod shadowed;

use std::collections::HashSet;

use nearmiss::{Coverage, ErrorKind, Grammar, WarningKind};

use crate::support::{all_strings, scratch_dir};
use oracle::{RandomPeg, Style};

#[test]
fn random_grammars_get_the_labels_of_a_direct_interpreter() {
    let texts = all_strings("ab- ", 4);
    let mut accepted = 0;
    for seed in 0..200 {
        let peg = RandomPeg::new(seed, [Style::Plain, Style::Peglib][seed as usize % 2]);
        let accepts = |text: &str| peg.accepts(0, text, &mut HashSet::new());
        let grammar = match Grammar::peg(&peg.text) {
            Ok(grammar) => grammar,
            Err(error) => {
                let message = error.to_string();
                assert!(
                    message.contains("left-recursive") || message.contains("never ends"),
                    "{error}"
                );
                continue;
            }
        };
        let language = grammar.language("r0").ok();
        for text in &texts {
            let verdict = language.as_ref().is_some_and(|language| language.contains(text));
            assert_eq!(verdict, accepts(text), "{text:?} in {}", peg.text);
            accepted += usize::from(verdict);
        }
        let Some(language) = language.filter(|_| texts.iter().any(|text| accepts(text))) else {
            continue;
        };
        for (strings, label) in [(language.accepted(), true), (language.rejected(), false)] {
            for text in strings.alphabet("[ab -]").samples(seed).into_iter().flatten().take(5) {
                assert_eq!(accepts(&text), label, "{text:?} in {}", peg.text);
            }
        }
    }
    assert!(accepted > 1000, "only {accepted} texts were accepted");
}

/// A grammar with the rule `s`, what that accepts, and what it rejects.
type Row<'a> = (&'a str, &'a [&'a str], &'a [&'a str]);

fn assert_rows(rows: &[Row]) {
    for (text, accepted, rejected) in rows {
        let grammar = Grammar::peg(text).unwrap();
        assert!(grammar.lint("s").unwrap().is_empty(), "{text}: {:?}", grammar.lint("s"));
        let language = grammar.language("s").unwrap();
        for input in *accepted {
            assert!(language.contains(input), "{input:?} is rejected by {text}");
        }
        for input in *rejected {
            assert!(!language.contains(input), "{input:?} is accepted by {text}");
        }
        for case in language.suite(Coverage::Standard).unwrap().cases() {
            assert_eq!(language.contains(case.text()), case.is_accepted(), "{case:?} in {text}");
        }
    }
}

#[test]
fn the_common_notation_is_read() {
    assert_rows(&[
        ("\u{feff}# c\rs ← t // c\n/* c */ t\n  <- 'a' /", &["a", ""], &["aa"]),
        (
            r#"s <- '\n\101\x42\u0043\u{44}\U00000045\'\"\0'"#,
            &["\nABCDE'\"\0"],
            &[],
        ),
        (
            r"s <- [+-] [\]\-a-c] [^\n] [\p{Lu}\pN]",
            &["-]éÉ", "+b.1"],
            &[",]a1", "+a\n1", "+aaa"],
        ),
        ("s <- 'aé'i [b-c]i [^k]i", &["AÉBx", "aéc\u{212A}"], &["aébK"]),
        (
            "s <- 'a'{2} 'b'{1,2} 'c'{,1} 'd'{ 2, }",
            &["aabdd", "aabbcddd"],
            &["abdd", "aabbbdd", "aabd"],
        ),
        ("s <- a-b('x') ; a-b <- 'y'item; item <- 'z';", &["yzx"], &["Yzx"]),
        ("s <- t | 'b' | 'c'  t <- 'a'", &["a", "c"], &["ab"]),
        ("s <- 'a' 'b' | 'c' | t  t <- 'd'", &["ab", "c"], &["ac"]),
        (
            "s <- ('a' / &{ return false, nil })* !{ return false; }",
            &["aa", ""],
            &["b"],
        ),
        ("s <- 'a'* 'a' / 'b'", &["b"], &["a", "aa"]),
    ]);
}

#[test]
fn what_each_tool_adds_is_read() {
    let leg =
        "%{\n#include <x.h>\n%}\ns = - n:t ~{ e('}'); }\n | < 'b' | 'c' > 'd' @{ $$ = 1; }\n- = ' '*\nt = 'a'\n%%\n{";
    let pigeon = "{\npackage p\n}\ns \"an \\\"s\" ← #{ return nil } v:`\\` '\\u00e9a' { // }\n return \"}\", nil }";
    let go = "package p\nimport \"a/b\"\ntype P Peg { n int }\ns <- \"a\" 'b' [[c]] !{ p.n++ } <'\\0x2190'>";
    let packcc = "%prefix \"p\"\n%source { int f(); }\ns <- < 'a' / 'b' > 'c' { $$ = f($1); }\n%header { }";
    let peggy = "{{ const n = 1; }}\ns = @$t x:$('\\xE9' '\\uD83D\\uDE00') { return /\\}/; }\nt 'T' = [^]";
    let peglib = "s <- ('a' | 'ab') ~t $(u) { no_ast_opt }\n~t <- < 'c' u >\nu <- 'd' 'e'\n%whitespace <- ' '*";
    assert_rows(&[
        (leg, &[" a", "b", "cd"], &["bd"]),
        (pigeon, &["\\éa"], &[]),
        (go, &["AbC←"], &["aBc←"]),
        (packcc, &["ac", "bc"], &["a"]),
        (peggy, &["\né😀"], &[]),
        (r"s = [\x80-\uFFFF]+", &["é😀"], &["a"]),
        (peglib, &[" ab cde d e ", "acdede"], &["acd ede"]),
        ("s <- L(L('a', '-'), ',')  L(X, Y) <- X (Y X)*", &["a-a,a"], &["a,"]),
    ]);
}

#[test]
fn escapes_that_spell_utf8_stand_for_their_characters() {
    let aliases = r"s <- [\302-\303] tail / '\355' [\200-\237] tail / '\360' '\237' tail tail  tail <- [\200-\277]";
    assert_rows(&[
        (r"s <- '\303\251'", &["é"], &["Ã©"]),
        (aliases, &["\u{80}", "ÿ", "\u{D7FF}", "😀"], &["Ā", "Ã©", "\u{10000}"]),
    ]);
}

#[test]
fn what_may_refuse_more_gets_a_warning_on_labels() {
    for text in [
        "s <- 'a' { return nil, errors.New(\"no\") }",
        "s <- 'a' ('+' 'a')* { precedence L - }",
        r"s <- [a-z\200-\377]",
    ] {
        let grammar = Grammar::peg(text).unwrap();
        let kinds = Vec::from_iter(grammar.warnings().iter().map(|warning| warning.kind()));
        assert_eq!(kinds, [WarningKind::UncertainLabels], "{text}");
    }
}

#[test]
fn an_error_names_its_cause_and_its_place() {
    for (text, place, cause) in [
        ("s <- 'a'? t\nt <- !s 'b'", "1:11", "`s` is left-recursive"),
        ("s <- 'a' t+\nt <- 'b' / &'c'", "1:10", "this loop never ends"),
        ("s <- t\n  u", "1:6", "rule `u` is undefined"),
        ("s <- ('a'\nt <- 'b'", "2:1", "this is still open"),
        ("s <- 'a' !{ p() }", "1:10", "a semantic predicate"),
        ("s <- <[ab]> $1", "1:13", "a back-reference"),
        ("s <- M('a', 'b')  M(X) <- X", "1:6", "takes 1 argument, but has 2"),
        ("s <- M('a')  M(X) <- X M(X)", "1:26", "`nesting` limit"),
        ("s <- (('a'{999}){999}){999}", "1:8", "`transitions` limit"),
        ("s = ~\"[a-z]+\"", "1:5", "found `~`"),
        ("s : 'a'", "1:3", "expected `<-`"),
    ] {
        let error = Grammar::peg(text).unwrap_err();
        assert!(error.to_string().contains(cause), "{error}");
        assert_eq!(error.position().unwrap().to_string(), place, "{error}");
    }
}

#[test]
fn deep_nesting_is_read_or_refused_without_overflow() {
    let nested = |depth| format!("s <- {}'a'{}", "('b' / 'c' ".repeat(depth), ")?".repeat(depth));
    let grammar = Grammar::peg(&nested(80)).unwrap();
    assert!(grammar.warnings().is_empty() && grammar.language("s").unwrap().contains("ccb"));
    for text in [nested(100_000), format!("s <- {}'a'", "!".repeat(100_000))] {
        assert_eq!(Grammar::peg(&text).unwrap_err().kind(), ErrorKind::Limit);
    }
}

#[test]
fn several_files_are_one_grammar_and_keep_their_places() {
    let folder = scratch_dir("several-pegs");
    let read = |extension: &str, texts: [&str; 2]| {
        let paths = ["one", "two"].map(|name| folder.join(format!("{name}.{extension}")));
        for (path, text) in paths.iter().zip(texts) {
            std::fs::write(path, text).unwrap();
        }
        Grammar::from_files(paths)
    };
    let assert_shown = |shown: &dyn std::fmt::Debug, place| assert!(format!("{shown:?}").contains(place), "{shown:?}");
    let grammar = read("peg", ["s <- '@' t # c", "\nt <- 'a' / 'ab'"]).unwrap();
    assert!(grammar.language("s").unwrap().contains("@a"));
    assert_shown(&grammar.warnings(), "two.peg:2:12");
    assert_shown(&read("peg", ["s <- t", "t <- u"]), "two.peg:1:6");

    #[cfg(feature = "pest")]
    {
        let first = r#"s = { "@" ~ t+ } // c"#;
        let grammar = read("pest", [first, "WHITESPACE = { \" \" }\nt = { \"a\" | \"ab\" }"]).unwrap();
        assert!(grammar.language("s").unwrap().contains("@ a "));
        assert_shown(&grammar.warnings(), "two.pest:2:13");
        let extras = grammar.pest_dialect(nearmiss::PestDialect::GrammarExtras);
        assert!(!extras.language("s").unwrap().contains("@ a "));
        for (second, place) in [
            ("t = { u }", "two.pest:1:7"),
            ("t = { ~ }", "two.pest:1:7"),
            ("t = { ANY }\ns = { t }", "two.pest:2:1"),
            ("t = { ANY }\ru = { t }", "two.pest:1:12"),
        ] {
            assert_shown(&read("pest", [first, second]), place);
        }
    }
}
