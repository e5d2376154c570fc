//! Reading logos enums from their source. The enums here are compiled by logos, and read from this very file.
#![allow(dead_code, reason = "the values of tokens are seen only through `Debug`")]
#![allow(
    clippy::duplicated_attributes,
    reason = "clippy takes two skips with priorities for the same"
)]

use logos::{Logos, skip};
use nearmiss::{Error, ErrorKind, Lexer, Limits, WarningKind, bytes};

use crate::support::{all_strings, corpus, scratch_dir};

const SOURCE: &str = include_str!("read_logos.rs");

#[derive(Logos, Debug)]
#[logos(skip r"[ \t]+", extras = usize, error = ())]
#[logos(subpattern digit = "[0-9]")]
#[logos(subpattern digits = "(?&digit)+|_")]
#[logos(skip("#[^\n]*", allow_greedy = true, priority = 1))]
#[logos(skip("--", priority = 9))]
enum Token<'source> {
    /// A doc comment is an attribute too.
    #[regex("[a-zé]+")]
    Name(&'source str),
    #[token("if")]
    #[token("when")]
    If,
    #[token("else", ignore(case))]
    Else,
    #[regex("sk[a-c]", priority = 20, ignore(case))]
    Folded,
    #[regex(r"(?&digits)\.(?&digit)")]
    Float,
    #[regex("(?&digit){2,3}")]
    Short,
    #[regex("(?&digit)+")]
    Integer,
    #[regex("x[a-z]", priority = 1)]
    #[regex("x[A-Z]")]
    Pair,
    #[regex("[-+]{1,2}")]
    Sign,
    #[token("#")]
    Hash,
    #[token("(?&digit)*")]
    Verbatim,
    #[token(b"@")]
    #[regex(b"\xC3\xB1!+")]
    Spelled,
    #[regex("\n+", logos::skip)]
    #[token("\r", skip)]
    #[token(";", |_| logos::Skip)]
    #[token(",", callback = |_| { logos::Filter::<()>::Skip })]
    #[token(":", |lexer| ::logos::skip(lexer))]
    Blank,
    Unused,
}

#[test]
fn an_enum_is_tested_in_two_lines() -> Result<(), Error> {
    let spec = Lexer::logos(include_str!("read_logos.rs"), "Token")?.build()?;
    spec.assert_agrees_by_name(|text| Token::lexer(text).spanned());
    Ok(())
}

fn doubts(spec: &Lexer<String>) -> Vec<String> {
    let warnings = spec.warnings().iter();
    let doubts = warnings.filter(|warning| warning.kind() == WarningKind::UncertainLabels);
    doubts.map(ToString::to_string).collect()
}

fn read(source: &str, name: &str) -> Lexer<String> {
    Lexer::logos(source, name).unwrap().build().unwrap()
}

fn kinds(spec: &Lexer<String>, text: &str) -> Vec<String> {
    spec.tokenize(text)
        .tokens()
        .iter()
        .map(|(kind, _)| kind.clone())
        .collect()
}

/// Compares with logos on every short text over some letters.
fn assert_same_on_all<T>(spec: &Lexer<String>, letters: &str, longest: usize)
where
    T: for<'a> Logos<'a, Source = str, Extras = ()> + std::fmt::Debug,
{
    for text in all_strings(letters, longest) {
        let mut tokens = Vec::new();
        let mut error = None;
        for (token, span) in T::lexer(&text).spanned() {
            let Ok(token) = token else {
                error = Some(span.start);
                break;
            };
            tokens.push((format!("{token:?}"), span));
        }
        let lexed = spec.tokenize(&text);
        assert_eq!((lexed.tokens(), lexed.error()), (&tokens[..], error), "{text:?}");
    }
}

#[test]
fn assertions_become_look_aheads() {
    #[derive(Logos, Debug)]
    enum Asserting {
        #[regex(r"a+(?-u:\b)", priority = 9)]
        Word,
        #[regex(r"[b.]+(?-u:\B)", priority = 8)]
        Inside,
        #[regex(r"\.$|\.a", priority = 7)]
        Last,
        #[regex(r"(?m) +$", priority = 6)]
        Trailing,
        #[regex(r"(?mR)[b\r]$", priority = 5)]
        BeforeCrLf,
        #[regex(r"(?x) [a.] (?-u:\b) [b\x20] # a comment", priority = 4)]
        Across,
        #[regex(r"(?m)\n^a(?-u:\b{end})", priority = 3)]
        Behind,
        #[regex(r"[ab. \r\né]", priority = 1)]
        Single,
    }
    let spec = read(SOURCE, "Asserting");
    assert_same_on_all::<Asserting>(&spec, "ab. \r\né", 5);
    spec.assert_agrees_by_name(|text| Asserting::lexer(text).spanned());
}

mod quirks {
    use logos::Logos;

    #[derive(Logos, Debug)]
    #[logos(skip("z", ignore(case)))]
    #[logos(subpattern ascii = b"\\w")]
    pub enum Token {
        // A token has two for each byte, and a regex two for each character.
        #[token("é")]
        Bytes,
        #[regex("[éa]", priority = 3)]
        Three,
        #[regex("éé")]
        Characters,
        #[regex("é[aé]", priority = 5)]
        Five,
        #[regex("<.*?>")]
        Lazy,
        #[regex("Z(?&ascii)")]
        Ascii,
        #[token(">", priority = 4294967296)]
        Huge,
        #[regex("[<>]", priority = 4294967295)]
        r#Large,
    }
}

#[test]
fn the_quirks_of_logos_are_kept_and_pointed_out() {
    let spec = read(SOURCE, "quirks::Token");
    assert_same_on_all::<quirks::Token>(&spec, "éa<>zZ", 5);
    let warnings = format!("{:?}", spec.warnings());
    assert!(warnings.contains("`Lazy` has a lazy repeat"), "{warnings}");
    assert!(warnings.contains("does not apply `ignore(case)`"), "{warnings}");
}

#[derive(Logos, Debug)]
#[logos(utf8 = false, skip b"\x00+")]
#[logos(subpattern letter = "[é-ë]")]
enum Frame {
    #[token(b"\xFF\xFE")]
    Sync,
    #[regex(b"[\x80-\xFF]{2}", priority = 1)]
    High,
    #[regex(b"\x02[^\x03]*\x03")]
    Packet,
    #[token(b"k.\xE0", ignore(case))]
    Folded,
    #[token("ñ")]
    #[regex(b"(?&letter)\xFF?")]
    Letter,
    #[regex(br"[0-9]+\b")]
    Number,
}

#[test]
fn an_enum_over_bytes_is_read_by_the_lexer_of_bytes() -> Result<(), Error> {
    let spec = bytes::Lexer::logos(SOURCE, "Frame")?.build()?;
    spec.assert_agrees_by_name(|input| Frame::lexer(input).spanned());

    for source in [
        SOURCE,
        r#"enum Frame { #[token(b"\xFF")] A }"#,
        r#"#[logos(source = [u8])] enum Frame { #[token("a")] A }"#,
    ] {
        let error = Lexer::logos(source, "Frame").unwrap_err();
        assert!(error.to_string().contains("`bytes::Lexer::logos`"), "{error}");
    }
    Ok(())
}

#[test]
fn mistakes_in_priorities_are_caught() {
    let mistakes = [
        (r#"#[token("if")]"#, r#"#[token("if", priority = 1)]"#, "if"),
        (r#""sk[a-c]", priority = 20"#, r#""sk[a-c]", priority = 1"#, "ska"),
        (r#""x[a-z]", priority = 1"#, r#""x[a-z]""#, "xa"),
        (r#"{2,3}")]"#, r#"{2,3}", priority = 1)]"#, "00"),
        (r#"skip("--", priority = 9)"#, r#"skip("--", priority = 1)"#, "--"),
        ("allow_greedy = true, priority = 1", "priority = 3", "#"),
    ];
    for (right, wrong, input) in mistakes {
        let spec = read(&SOURCE.replacen(right, wrong, 1), "Token");
        let agreement = spec.agreement().no_saving().seed(0);
        let error = agreement
            .check_by_name(|text| Token::lexer(text).spanned())
            .unwrap_err();
        assert_eq!(error.failures()[0].input(), input, "{wrong}");
    }
}

#[rustfmt::skip]
mod pasted {
use super::Token;

#[test]
fn found_by_nearmiss() {
    {
        let lexer = <Token as logos::Logos>::lexer("a").spanned(); // Or the lexer that the test was given.
        let items: Vec<_> = lexer.map(|(token, span)| (token, (span.start, span.end))).collect();
        assert!(matches!(items[..], [(Ok(Token::Name { .. }), (0, 1))]));
    }
}
}

#[test]
fn the_test_to_paste_is_the_one_that_is_compiled_here() {
    let spec = read(SOURCE, "Token");
    let loses_names = |text| {
        Token::lexer(text)
            .spanned()
            .filter(|(token, _)| !matches!(token, Ok(Token::Name(_))))
    };
    let error = spec
        .agreement()
        .no_saving()
        .seed(0)
        .check_by_name(loses_names)
        .unwrap_err();

    let (_, module) = SOURCE.split_once("use super::Token;\n\n").unwrap();
    let (copy, _) = module.split_once("\n}\n\n").unwrap();
    assert!(
        copy.starts_with("#[test]") && error.to_string().ends_with(copy),
        "{error}"
    );
}

#[test]
fn a_callback_has_a_warning_until_its_variant_is_described() -> Result<(), Error> {
    fn comment(lexer: &mut logos::Lexer<Calling>) -> bool {
        let end = lexer.remainder().find("*/");
        end.inspect(|end| lexer.bump(end + 2)).is_some()
    }
    #[derive(Logos, Debug)]
    enum Calling {
        #[token("/*", comment)]
        Comment,
        #[regex("[a-z]")]
        Letter,
    }
    let rules = Lexer::logos(SOURCE, "Calling")?;
    let as_written = rules.clone().build()?;
    let agreement = as_written.agreement().no_saving();
    let report = agreement
        .check_by_name(|text| Calling::lexer(text).spanned())
        .unwrap_err()
        .to_string();
    assert!(report.contains("`Comment` has a callback"), "{report}");
    assert!(report.contains(r#".without(&"Comment".to_owned())"#), "{report}");

    let spec = rules
        .without(&"Comment".to_owned())
        .delimited("Comment".to_owned(), r"/\*", "*/")
        .build()?;
    assert!(spec.warnings().is_empty());
    spec.assert_agrees_by_name(|text| Calling::lexer(text).spanned());
    Ok(())
}

#[test]
fn only_callbacks_that_plainly_skip_go_without_a_warning() {
    assert_eq!(doubts(&read(SOURCE, "Token")), [""; 0]);
    // The text before the enum, the callback, the variant, whether it skips, and how many warnings it has.
    let cases = [
        ("", "|_| Skip", "A", true, 0),
        ("", "|_| FilterResult::Skip", "A(u8)", true, 0),
        ("use logos::*;", "skip", "A", true, 0),
        ("#[logos(crate = my::lg)]", "my::lg::skip", "A", true, 0),
        ("", "|lex| { lex.bump(1); Skip }", "A", true, 1),
        ("", "skip", "A", false, 1),
        ("use logos::*; fn skip() {}", "skip", "A", false, 1),
        ("use logos::{skip as other};", "skip", "A", false, 1),
        ("", "mine::skip", "A", false, 1),
        ("", "|_| Skip", "A(Skip)", false, 1),
        ("", "|_| Mine::Skip", "A", false, 1),
        ("", "|lex| if f(lex) { Filter::Skip } else { g() }", "A", false, 1),
    ];
    for (before, callback, variant, skips, warnings) in cases {
        let spec = read(
            &format!(r#"{before} enum T {{ #[token("a", {callback})] {variant} }}"#),
            "T",
        );
        assert_eq!(kinds(&spec, "a").is_empty(), skips, "{before} {callback}");
        assert_eq!(doubts(&spec).len(), warnings, "{before} {callback}");
    }

    let source = r#"#[logos(skip " ")] #[logos(skip("%", rest))] enum T { #[token("a")] A }"#;
    assert!(doubts(&read(source, "T"))[0].contains(r#".without(&"skip 2".to_owned())"#));
    let spec = Lexer::logos(source, "T")
        .unwrap()
        .without(&"skip 2".to_owned())
        .build()
        .unwrap();
    assert!(spec.warnings().is_empty());
    assert_eq!(spec.tokenize("a %").error(), Some(2));
}

#[test]
fn ties_and_conditions_put_labels_in_doubt() {
    let doubts_of = |variants: &str| doubts(&read(&format!("enum T {{ {variants} }}"), "T"));
    let tied = r#"#[regex("[a-c]x*")] A, #[regex("[c-e]x+", priority = 2)] B,"#;
    assert!(doubts_of(tied)[0].contains(r#"`A` and `B` both match "cx" with the priority 2"#));
    assert!(doubts_of(&format!(r#"{tied} #[token("cx")] C"#))[0].contains(r#""cxx""#));
    assert!(doubts_of(&format!(r#"{tied} #[regex("cx+")] C"#)).is_empty());
    assert!(doubts_of(r#"#[regex(r"a(?-u:\b)")] A, #[regex(r"a(?-u:\B)")] B"#).is_empty());
    assert_eq!(doubts_of(r#"#[regex(r"a(?-u:\b)")] A, #[regex("a$")] B"#).len(), 1);

    assert!(doubts_of(r#"#[cfg(unix)] #[token("a")] A"#)[0].contains("only under a condition"));
    assert!(doubts_of(r#"#[cfg_attr(unix, token("a"))] A"#)[0].contains("only under a condition"));
    let optional = read(
        r#"#[cfg_attr(lex, derive(Logos))] enum T { #[cfg_attr(lex, token("a"))] A }"#,
        "T",
    );
    assert!(optional.warnings().is_empty());
    assert_eq!(kinds(&optional, "a"), ["A"]);
}

#[test]
fn an_enum_is_found_by_its_name_or_its_path() {
    let source = "\u{feff}// enum T {}\r\n\
        mod ast { enum U { A } }\r\n\
        mod a { pub(crate) enum T<const N: usize> where [u8; N]: Sized { #[token(r\"a\r\n\")] A = f::<1, 2>(), C, #[token(\"c\")] D } }\r\n\
        impl X { fn b(f: fn()) -> [u8; 1] { enum T { #[token(\"b\")] B } #[derive(Logos)] enum U { #[token(\"u\")] U } } }";
    assert_eq!(kinds(&read(source, "a::T"), "a\nc"), ["A", "D"]);
    assert_eq!(kinds(&read(source, "b::T"), "b"), ["B"]);
    assert_eq!(kinds(&read(source, "U"), "u"), ["U"]);
    let ambiguous = Lexer::logos(source, "T").unwrap_err();
    assert!(
        ambiguous.to_string().contains("`a::T` (line 3), `b::T` (line 5)"),
        "{ambiguous}"
    );
    assert_eq!(&source[ambiguous.position().unwrap().offset()..][..2], "T<");
    let missing = Lexer::logos(source, "V").unwrap_err();
    assert!(
        missing.to_string().contains("its enums are `ast::U` (line 2), `a::T`"),
        "{missing}"
    );
}

#[test]
fn a_bad_source_is_refused_with_the_place() {
    // The source, the text at the error, and a part of the message.
    let cases = [
        ("/* é */ enum T { A ) }", ") }", "cannot be parsed as Rust"),
        ("enum T { #[token(\"a)] A }", "\"a", "cannot be parsed as Rust"),
        ("enum T { A B }", "B", "expected a comma"),
        ("enum T { #[token(\"a\")] }", "}", "name of a variant"),
        ("enum T { A }", "T", "no rules"),
        ("enum T { #[token] A }", "token", "expected `#[token(...)]`"),
        ("enum T { #[token()] A }", "token", "expected a string"),
        ("enum T { #[token('a')] A }", "'a'", "expected a string"),
        (r#"enum T { #[regex("a(")] A }"#, "\"a(", "unclosed group"),
        (r#"enum T { #[regex("(?&x)")] A }"#, "\"(?&", "no subpattern `x`"),
        (r#"enum T { #[regex("^a")] A }"#, "\"^", "look behind"),
        (r#"enum T { #[regex(r"a\b")] A }"#, "r\"a", "Unicode word boundary"),
        (r#"enum T { #[token("a", priority = -1)] A }"#, "-1", "whole number"),
        (r#"enum T { #[token("a", weight = 1)] A }"#, "weight", "unknown"),
        (
            r#"enum T { #[token("a", ignore(ascii_case))] A }"#,
            "ascii",
            "0.16 has no",
        ),
        (r#"#[logos(skips "a")] enum T {}"#, "skips", "unknown"),
    ];
    for (source, place, words) in cases {
        let error = Lexer::logos(source, "T").unwrap_err();
        assert!(error.to_string().contains(words), "{error}");
        assert!(
            source[error.position().unwrap().offset()..].starts_with(place),
            "{error}"
        );
    }
}

#[test]
fn deep_and_huge_sources_are_read_or_refused_on_a_small_stack() {
    const DEPTH: usize = 50_000;
    let nest =
        |open: &str, middle: &str, close: &str, depth| format!("{}{middle}{}", open.repeat(depth), close.repeat(depth));
    let with_regex = |pattern: String| format!(r#"enum T {{ #[regex("{pattern}")] A }}"#);
    let plain = with_regex("a".to_owned());
    let doubling = |level: usize| format!(r#"#[logos(subpattern s{} = "(?&s{level})(?&s{level})")]"#, level + 1);
    let doublings: String = (0..60).map(doubling).collect();
    let too_large = [
        nest("mod m {", &plain, "}", DEPTH),
        with_regex(nest("(", "a", ")", DEPTH)),
        format!(r#"#[logos(subpattern s0 = "a")] {doublings} {plain}"#),
        " ".repeat(5 << 20),
    ];
    let readable = [
        nest("mod m {", &plain, "}", 240),
        with_regex(nest("(", "a", ")", 240)),
        format!(
            "const X: {} = {}1; {plain}",
            nest("B<", "u8", ">", DEPTH),
            "- ".repeat(DEPTH)
        ),
    ];
    let work = move || {
        for source in too_large {
            assert_eq!(Lexer::logos(&source, "T").unwrap_err().kind(), ErrorKind::Limit);
        }
        for source in readable {
            assert_eq!(kinds(&read(&source, "T"), "a"), ["A"]);
        }
    };
    let thread = std::thread::Builder::new().stack_size(256 << 10).spawn(work);
    thread.unwrap().join().unwrap();
}

#[test]
fn a_file_is_read_within_the_limits_given() {
    let file = scratch_dir("logos-limits").join("lexer.rs");
    std::fs::write(&file, r#"enum T { #[regex("a{9}")] A }"#).unwrap();
    let error = Lexer::logos_file(&file, "T", Limits::new().repeat(8)).unwrap_err();
    assert!(
        error.kind() == ErrorKind::Limit && error.to_string().contains("lexer.rs:1:18"),
        "{error}"
    );
}

#[test]
#[ignore = "reads the corpus"]
fn every_published_enum_reads() {
    let derives = regex::Regex::new(r"(?s)#\[derive\([^)]*Logos.*?enum (\w+)").unwrap();
    let mut count = 0;
    for entry in std::fs::read_dir(corpus("logos")).unwrap() {
        let path = entry.unwrap().path();
        let source = std::fs::read_to_string(&path).unwrap();
        for found in derives.captures_iter(&source) {
            let spec = read(&source, &found[1]);
            let mut samples = spec.accepted().samples(0).unwrap().take(50);
            assert!(samples.any(|lexed| !lexed.tokens().is_empty()), "{path:?}");
            count += 1;
        }
    }
    assert!(count >= 7, "{count}");
}

#[cfg(all(feature = "cli", unix))]
mod command_line {
    use super::*;
    use crate::support::json_lines;
    use crate::use_the_command_line::run;

    const TOKEN: [&str; 3] = ["tests/it/read_logos.rs", "--rule", "Token"];
    const FRAME: [&str; 3] = ["tests/it/read_logos.rs", "--rule", "Frame"];

    fn write(folder: &str, name: &str, contents: impl AsRef<[u8]>) -> String {
        let file = scratch_dir(folder).join(name);
        std::fs::write(&file, contents).unwrap();
        file.to_str().unwrap().to_owned()
    }

    #[test]
    fn records_carry_the_tokens_that_logos_finds() {
        for command in [&["generate"][..], &["generate", "--rejected"], &["suite"]] {
            let (code, records, _) = run(&[command, &TOKEN, &["--format", "jsonl"]]);
            assert!(code == 0 && records.lines().count() >= 10);
            for record in json_lines(&records) {
                let items: Vec<_> = Token::lexer(record["text"].as_str().unwrap()).spanned().collect();
                let error = items.iter().position(|(token, _)| token.is_err());
                assert_eq!(record["accepted"], error.is_none());
                assert_eq!(record["offset"].as_u64(), error.map(|at| items[at].1.start as u64));
                let tokens = record["tokens"].as_array().unwrap();
                assert_eq!(tokens.len(), error.unwrap_or(items.len()));
                for (token, (found, span)) in tokens.iter().zip(&items) {
                    assert!(format!("{found:?}").starts_with(&format!("Ok({}", token["kind"].as_str().unwrap())));
                    assert!(token["start"] == span.start && token["end"] == span.end);
                }
            }
        }
        let (code, records, _) = run(&[&["suite", "--format", "jsonl"], &FRAME]);
        assert!(code == 0 && records.lines().count() >= 10);
        for record in json_lines(&records) {
            let input: Vec<u8> = serde_json::from_value(record["bytes"].clone()).unwrap();
            assert_eq!(record["accepted"], Frame::lexer(&input).all(|token| token.is_ok()));
        }
    }

    #[test]
    fn check_and_lint_say_where() {
        assert_eq!(run(&[&["check"], &TOKEN, &[&write("logos-check", "a", "if 12")]]).0, 0);
        assert_eq!(
            run(&[&["check"], &FRAME, &[&write("logos-check", "a", b"\xFF\xFE")]]).0,
            0
        );
        let (code, _, complaint) = run(&[&["check"], &TOKEN, &[&write("logos-check", "a", "if\né ?")]]);
        assert!(code == 1 && complaint.contains("a:2:3"), "{complaint}");

        let lint = ["lint", TOKEN[0], "--rule", "Calling"];
        let (code, findings, _) = run(&[&lint]);
        assert!(code == 1 && findings.contains("`Comment` has a callback") && findings.contains("read_logos.rs:"));
        assert_eq!(run(&[&lint, &["--define", r"Comment=/\*\*/"]]).0, 0);
    }

    #[test]
    fn a_command_is_tested_and_its_failures_are_shrunk() {
        let file = write("logos-test", "digits.rs", r#"enum T { #[regex("[0-9]+")] Number }"#);
        let source = [&file, "--rule", "T"];
        let right = ["--", "sh", "-c", "test $(LC_ALL=C tr -d 0-9 | wc -c) -eq 0"];
        let wrong = ["--", "sh", "-c", "test $(LC_ALL=C tr -d 0-8 | wc -c) -eq 0"];
        let test = ["test", "-n", "20", "--seed", "1"];
        assert_eq!(run(&[&test, &source, &right]).0, 0);
        let (code, report, _) = run(&[&test, &source, &wrong]);
        let failure = "   input: \"9\"\nexpected: accepted, as [Number 0..1]\n    seen: rejected";
        assert!(code == 1 && report.contains(failure), "{report}");
        let (code, report, _) = run(&[&test, &FRAME, &["--", "true"]]);
        assert!(
            code == 1 && report.contains("input: b\"") && report.contains("seen: accepted"),
            "{report}"
        );

        let long = write("logos-shrink", "long", "12391");
        let (code, simplest, _) = run(&[&["shrink"], &source, &[&long], &wrong]);
        assert_eq!((code, &*simplest), (1, "9"));
    }

    #[test]
    fn what_needs_a_grammar_is_refused() {
        let cases = [
            (run(&[&["draw"], &TOKEN]), "needs a grammar"),
            (run(&[&["ask"], &TOKEN, &["always-ends"]]), "needs a grammar"),
            (run(&[&["lint", "--ll1"], &TOKEN]), "not for a logos enum"),
            (
                run(&[&["suite", "--predicates", "leave-out"], &TOKEN]),
                "not for a logos enum",
            ),
            (run(&[&["generate", TOKEN[0]]]), "`--rule ENUM`"),
            (run(&[&["generate", TOKEN[0]]]), "`quirks::Token`"),
        ];
        for ((code, _, complaint), words) in cases {
            assert!(code == 2 && complaint.contains(words), "{complaint}");
        }
    }
}
