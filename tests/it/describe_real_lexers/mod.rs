//! Token lists describe lexers that commit to tokens, look ahead, nest, have modes and follow indentation.

mod catch_bugs;
mod oracle;
mod reach_corners;

use nearmiss::{Accepted, Coverage, ErrorKind, Lexed, Lexer, LexerBuilder, Rejected, WarningKind, bytes};
use quickcheck::QuickCheck;

use self::oracle::List;
use crate::support::{all_strings, shrunk};

/// Brute force takes cubic time, so it is spared the few longer texts.
const LONGEST_CHECKED: usize = 40;

#[test]
fn random_lists_agree_with_brute_force_on_samples_shrink_steps_and_suites() {
    let short = all_strings("abc \n", 3);
    let mut drawn = 0;
    for seed in 0..150 {
        let list = List::random(seed);
        let lexer = list.lexer();
        let check = |lexed: &Lexed<usize>| list.check(lexed.text(), lexed.tokens(), lexed.error());
        let short: Vec<_> = short.iter().map(|text| lexer.tokenize(text)).collect();
        let suite = lexer.suite(Coverage::Standard).unwrap();
        let spread = suite.cases().iter().step_by(suite.cases().len() / 300 + 1);
        short
            .iter()
            .chain(spread)
            .filter(|case| case.text().len() <= LONGEST_CHECKED)
            .for_each(check);

        for (strings, accepted) in [(lexer.accepted(), true), (lexer.rejected(), false)] {
            let strings = strings.length(..25);
            if let Err(error) = strings.samples(0) {
                assert!(
                    short.iter().all(|case| case.error().is_none() != accepted),
                    "{error} under {list:?}"
                );
                continue;
            }
            let fails = |case: &Lexed<usize>| {
                check(case);
                assert_eq!(case.error().is_none(), accepted, "{case:?} under {list:?}");
                case.text().len() > 6
            };
            strings
                .samples(seed)
                .unwrap()
                .take(20)
                .for_each(|case| _ = fails(&case));
            shrunk(&strings, seed, fails);
            drawn += usize::from(list.has_modes());
        }
    }
    assert!(drawn > 100, "{drawn}");
}

#[test]
fn so_do_the_same_lists_over_bytes() {
    for seed in 0..40 {
        let list = List::random(seed);
        let lexer = list.byte_lexer();
        let suite = lexer.suite(Coverage::Standard).unwrap();
        let spread = suite.cases().iter().step_by(suite.cases().len() / 100 + 1).cloned();
        let strategies = [lexer.accepted(), lexer.rejected()];
        let samples = strategies
            .iter()
            .flat_map(|strings| strings.samples(seed))
            .flat_map(|samples| samples.take(30));
        for case in samples
            .chain(spread)
            .filter(|case| case.bytes().len() <= LONGEST_CHECKED)
        {
            assert_eq!(lexer.tokenize(case.bytes()), case);
            // In the body of a nested or a delimited token, only ASCII is read alike as text and as bytes.
            if let Some(text) = std::str::from_utf8(case.bytes()).ok().filter(|text| text.is_ascii()) {
                list.check(text, case.tokens(), case.error());
            }
        }
    }
}

#[test]
fn a_lexer_of_bytes_counts_bytes_and_takes_any_of_them() {
    nearmiss::byte_lexer!(Frames: &'static str = bytes::Lexer::builder()
        .regex("letter", r"\pL")
        .regex("high", r"(?-u)[\x80-\xFF]").not_followed_by(r"(?-u)\xFF")
        .delimited("frame", r"(?-u)\x02([\xF0-\xFF])", b"$1\x03")
        .nested("group", b"\xFE", b"\xFD")
        .build());
    let lexed = Frames::lexer().tokenize(b"\xC3\xA9\x02\xF1\xF2\x03\xF1\x03\xFE\xFE\xFD\xFD\x80\xFF");
    assert_eq!(lexed.tokens(), [("letter", 0..2), ("frame", 2..8), ("group", 8..12)]);
    assert_eq!(lexed.error(), Some(12));
    assert_eq!(
        Frames::lexer().shrink(lexed.bytes(), |input| input.contains(&0xFF)),
        b"0\xFF"
    );

    let labels_hold = |good: Accepted<Frames>, bad: Rejected<Frames>| good.error().is_none() && bad.error().is_some();
    QuickCheck::new().quickcheck(labels_hold as fn(_, _) -> bool);
    let faithful = |input: &'static [u8]| {
        let lexed = Frames::lexer().tokenize(input);
        let tokens = lexed.tokens().iter().map(|(kind, span)| (Ok(*kind), span.clone()));
        tokens
            .chain(lexed.error().map(|at| (Err(()), at..at + 1)))
            .collect::<Vec<_>>()
    };
    Frames::lexer()
        .agreement()
        .no_saving()
        .past_errors()
        .check(faithful)
        .unwrap();
    let stops_at_ff = |input: &'static [u8]| faithful(input.split(|&byte| byte == 0xFF).next().unwrap());
    let error = Frames::lexer().agreement().no_saving().check(stops_at_ff).unwrap_err();
    assert!(error.to_string().contains(r#"input: b"\xff""#), "{error}");
}

/// Each of these texts takes quadratic time, and so hours, if its rule forgets what it has read.
#[test]
fn long_texts_of_unfinished_tokens_are_read_once() {
    let any = |builder: LexerBuilder<u8>| builder.regex(0, "(?s).").build().unwrap();
    let cases = [
        (any(Lexer::builder().nested(1, "/*", "*/")), "/* "),
        (any(Lexer::builder().nested(1, "(", ")").followed_by("!")), "(()"),
        (any(Lexer::builder().delimited(1, r"\[(=*)\[", "]$1]")), "[=[ "),
        (any(Lexer::builder().regex(1, "a+").followed_by("b")), "a"),
        (any(Lexer::builder().regex(1, "a").followed_by("a*b")), "a"),
        (
            any(Lexer::builder()
                .regex(1, "[ab]+c")
                .literal(0, "a")
                .switch("m")
                .mode("m")
                .literal(0, "b")
                .switch("default")),
            "ab",
        ),
    ];
    for (lexer, unit) in cases {
        let text = unit.repeat(300_000 / unit.len());
        assert!(
            lexer
                .tokenize(&text)
                .tokens()
                .iter()
                .map(|(kind, _)| *kind)
                .eq(vec![0; text.len()]),
            "{unit}"
        );
    }
}

#[test]
fn indentation_has_options_for_brackets_and_the_last_line() {
    let python = || {
        let rules = Lexer::builder()
            .regex('x', "[a-z]+")
            .literal('(', "(")
            .literal(')', ")");
        rules
            .skip(r"\s+")
            .skip("#[^\r\n]*")
            .skip(r"\\\n")
            .indentation('>', '<', ';')
    };
    let kinds = |builder: LexerBuilder<char>, text: &str| {
        String::from_iter(
            builder
                .build()
                .unwrap()
                .tokenize(text)
                .tokens()
                .iter()
                .map(|(kind, _)| kind),
        )
    };
    let text = "a # one\n  b (\nc) \\\nd \n\n # two\n  e";
    assert_eq!(kinds(python().brackets('(', ')'), text), "x;>x(x)x;x;<");
    assert_eq!(kinds(python(), text), "x;>x(;<x)x;>x;<");
    assert_eq!(kinds(python().final_newline(false), "a\n b"), "x;>x<");
    assert_eq!(python().build().unwrap().tokenize("a\n  b\n c").error(), Some(7));
}

#[test]
fn a_call_that_makes_no_sense_is_named_with_a_remedy() {
    let a = || Lexer::builder().literal("A", "a");
    let cases = [
        (Lexer::builder().pop(), "`pop` was called before any rule"),
        (
            a().mode("m").followed_by("b"),
            "`followed_by` was called with no rule just added",
        ),
        (a().push("strng").mode("string").literal("B", "b"), r#"no mode "strng""#),
        (
            Lexer::builder().mode("m").literal("A", "a"),
            r#"starts in the mode "default""#,
        ),
        (a().without(&"B"), r#"no rule of the kind "B""#),
        (a().nested("B", "\"", "\""), "use `delimited`"),
        (a().nested("B", "", ")"), "needs an opening"),
        (a().delimited("B", "(b)", "$2"), "no group 2"),
        (a().delimited("B", "/*", "*/"), "is a regex"),
        (a().error("b").skipped(), "which is an error rule"),
        (a().nested("B", "|", "|"), r#"are both "|""#),
        (a().followed_by("$"), r#"not_followed_by("(?s:.)")"#),
        (a().delimited("B", "b", ""), "needs a closing text"),
        (a().brackets("A", "A"), "before `indentation`"),
        (a().indentation("I", "I", "N"), "one kind twice"),
        (
            a().indentation("I", "D", "N").brackets("A", "B"),
            r#""B", which no rule yields"#,
        ),
        (a().regex("B", "b(?!c)"), "not_followed_by"),
        (a().regex("B", "b(?=c)"), ".followed_by("),
        (a().regex("B", "(?<=c)b"), "cannot look behind"),
        (a().regex("B", r"(b)\1"), "`delimited`"),
        (a().regex("B", "^b"), "at_line_start"),
        (a().not_followed_by("("), "unclosed group"),
    ];
    for (builder, words) in cases {
        let error = builder.build().unwrap_err();
        assert!(
            error.to_string().contains(words) && error.to_string().contains("help:"),
            "{error}"
        );
    }
    let brackets = crate::support::ebnf(r#"s ::= "(" s? ")""#, "s");
    assert_eq!(
        a().language("B", brackets).build().unwrap_err().kind(),
        ErrorKind::Unsupported
    );
}

#[test]
fn what_is_odd_gets_a_warning() {
    let a = || Lexer::builder().regex("A", "a+");
    let cases = [
        (a().regex("B", r"/\*.*?\*/"), WarningKind::Ignored, "`delimited`"),
        (
            a().literal("B", "a").followed_by("b"),
            WarningKind::ShadowedToken,
            "can never win",
        ),
        (a().not_followed_by("b*"), WarningKind::EmptyToken, "never holds"),
        (a().mode("m").literal("B", "b"), WarningKind::Unreachable, r#"mode "m""#),
        (
            a().skip("#.*\n").indentation("I", "D", "N"),
            WarningKind::ShadowedToken,
            "skips the line end",
        ),
    ];
    for (builder, kind, words) in cases {
        let lexer = builder.build().unwrap();
        let is_right = |warning: &nearmiss::Warning| warning.kind() == kind && warning.to_string().contains(words);
        assert!(
            matches!(lexer.warnings(), [warning] if is_right(warning)),
            "{:?}",
            lexer.warnings()
        );
    }
    // A rule with a condition hides no other.
    let lexer = Lexer::builder()
        .literal("B", "a")
        .followed_by("b")
        .literal("A", "a")
        .build()
        .unwrap();
    assert!(lexer.warnings().is_empty() && lexer.token(&"A").contains("a") && lexer.token(&"B").contains("a"));
}

#[test]
fn without_makes_room_for_other_rules() {
    let lexer = Lexer::builder()
        .literal("C", "/*")
        .literal("A", "a")
        .without(&"C")
        .nested("C", "/*", "*/");
    assert_eq!(
        lexer.build().unwrap().tokenize("/*a*/a/*").tokens(),
        [("C", 0..5), ("A", 5..6)]
    );
}
