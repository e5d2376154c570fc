//! Suites and samples each catch the mistakes that lexers make in their hard parts.

use std::ops::Range;

use nearmiss::{Agreement, Lexer, LexerBuilder};

use crate::support::assert_snapshot;

type Items = Vec<(Result<&'static str, ()>, Range<usize>)>;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Bug {
    None,
    CommentsDoNotNest,
    UnclosedCommentIsSigns,
    AnyRawStringCloser,
    FloatIgnoresLetters,
    FloatIgnoresOneLetter,
    ShebangOnAnyLine,
    DirectiveOnlyAtStart,
    HoleDoesNotReturn,
    BraceDoesNotPop,
    NoBracketsJoinLines,
    NoLastNewline,
}

/// A lexer with every kind of rule, and one mistake.
fn language(bug: Bug) -> Lexer<&'static str> {
    let mut rules: LexerBuilder<&str> = Lexer::builder().regex("Shebang", "#![a-z/]*");
    rules = if bug == Bug::ShebangOnAnyLine {
        rules.at_line_start()
    } else {
        rules.at_start()
    };
    rules = rules.regex("Directive", "@[a-z]+");
    rules = if bug == Bug::DirectiveOnlyAtStart {
        rules.at_start()
    } else {
        rules.at_line_start()
    };
    let after_float = match bug {
        Bug::FloatIgnoresLetters => r"\.",
        Bug::FloatIgnoresOneLetter => "[.a-y]",
        _ => "[.a-z]",
    };
    rules = rules
        .regex("Float", r"[0-9]+\.")
        .not_followed_by(after_float)
        .regex("Integer", "[0-9]+");
    rules = rules
        .regex("Name", "[a-z]+")
        .regex("Sign", "[./*]")
        .literal("Open", "(")
        .literal("Close", ")")
        .skip(" +");
    rules = match bug {
        Bug::CommentsDoNotNest => rules.delimited("Comment", r"/\*", "*/").error(r"/\*"),
        Bug::UnclosedCommentIsSigns => rules.nested("Comment", "/*", "*/"),
        _ => rules.nested("Comment", "/*", "*/").error(r"/\*"),
    };
    rules = rules.delimited(
        "Raw",
        r"\[(=*)\[",
        if bug == Bug::AnyRawStringCloser { "$1]" } else { "]$1]" },
    );
    rules = rules.literal("Quote", "'").push("string").literal("Brace", "}");
    rules = match bug {
        Bug::HoleDoesNotReturn => rules.pop().switch("default"),
        Bug::BraceDoesNotPop => rules,
        _ => rules.pop(),
    };
    rules = rules
        .mode("string")
        .regex("Text", "[^'{]+")
        .literal("Hole", "{")
        .push("default")
        .literal("Quote", "'")
        .pop();
    rules = rules
        .indentation("Indent", "Dedent", "Newline")
        .final_newline(bug != Bug::NoLastNewline);
    rules = if bug == Bug::NoBracketsJoinLines {
        rules
    } else {
        rules.brackets("Open", "Close")
    };
    rules.build().unwrap()
}

fn items(lexer: &Lexer<&'static str>, text: &str) -> Items {
    let lexed = lexer.tokenize(text);
    let tokens = lexed.tokens().iter().map(|(kind, span)| (Ok(*kind), span.clone()));
    tokens.chain(lexed.error().map(|at| (Err(()), at..at))).collect()
}

fn quiet<'a>(spec: &'a Lexer<&'static str>) -> Agreement<'a, Lexer<&'static str>> {
    spec.agreement().no_saving().seed(0)
}

#[test]
fn the_suite_alone_and_samples_alone_catch_each_bug_and_shrink_it() {
    use Bug::*;
    let spec = language(None);
    quiet(&spec).past_errors().check(|text| items(&spec, text)).unwrap();
    for (bug, shortest) in [
        (CommentsDoNotNest, 6),
        (UnclosedCommentIsSigns, 2),
        (AnyRawStringCloser, 3),
        (FloatIgnoresLetters, 3),
        (FloatIgnoresOneLetter, 3),
        (ShebangOnAnyLine, 3),
        (DirectiveOnlyAtStart, 3),
        (HoleDoesNotReturn, 4),
        (BraceDoesNotPop, 4),
        (NoBracketsJoinLines, 1),
        (NoLastNewline, 1),
    ] {
        let faulty = language(bug);
        for (source, test) in [
            ("suite", quiet(&spec).cases(0)),
            ("samples", quiet(&spec).coverage(Option::None)),
        ] {
            let error = test
                .check(|text| items(&faulty, text))
                .expect_err(&format!("{source}: {bug:?}"));
            assert!(
                error.failures()[0].input().len() <= shortest + 2,
                "{source}: {bug:?}: {error}"
            );
        }
    }
}

#[test]
fn a_dedent_to_no_level_is_tried_and_the_details_of_layout_are_left_open() {
    let spec = Lexer::builder()
        .literal("X", "x")
        .skip(" ")
        .indentation("Indent", "Dedent", "Newline")
        .build()
        .unwrap();
    // This lexer has other spans for the layout, dedents before an error, and puts that at the start of the line.
    let sound = |text: &str| -> Items {
        let mut found = items(&spec, text);
        for (_, span) in found.iter_mut().filter(|(kind, _)| kind.is_ok_and(|kind| kind != "X")) {
            *span = 7..9;
        }
        if let Some((_, span)) = found.pop_if(|(kind, _)| kind.is_err()) {
            let line = text[..span.start].trim_end_matches(' ');
            let at = if line.ends_with('\n') { line.len() } else { span.start };
            found.extend([(Ok("Dedent"), 0..0), (Err(()), at..at)]);
        }
        found
    };
    quiet(&spec).check(sound).unwrap();

    let takes_any_dedent = |text: &str| {
        let mut found = items(&spec, text);
        found.pop_if(|(kind, span)| kind.is_err() && text[span.start..].starts_with('x'));
        found
    };
    for test in [quiet(&spec).cases(0), quiet(&spec).coverage(None)] {
        let error = test.check(takes_any_dedent).unwrap_err();
        assert!(
            error.to_string().contains("no open level") && error.failures()[0].input().len() <= 8,
            "{error}"
        );
    }
}

#[test]
fn past_errors_finds_what_goes_wrong_in_recovery() {
    let spec = Lexer::builder().literal("A", "a").build().unwrap();
    // A lexer of `a`, which goes on after its first error at an offset as `recover` says.
    let test = |recover: fn(&'static str, usize) -> Box<dyn Iterator<Item = Range<usize>>>| {
        let lexer = |text: &'static str| {
            let at = text.len() - text.trim_start_matches('a').len();
            let rest = (at < text.len()).then_some(at).into_iter().flat_map(move |at| {
                let first = at..at + text[at..].chars().next().unwrap().len_utf8();
                let later = std::iter::once(first.end).flat_map(move |from| recover(text, from));
                std::iter::once(first).chain(later)
            });
            (0..at)
                .map(|at| (Ok("A"), at..at + 1))
                .chain(rest.map(|span| (Err(()), span)))
        };
        quiet(&spec).check(lexer).unwrap();
        quiet(&spec)
            .past_errors()
            .check(lexer)
            .err()
            .map(|error| error.to_string())
            .unwrap_or_default()
    };
    assert_eq!(test(|text, at| Box::new(std::iter::once(at..text.len()))), "");
    assert!(test(|_, _| panic!("lost")).contains("a panic at"));
    assert!(test(|_, at| Box::new(std::iter::repeat(at..at))).contains("items without end"));
    assert!(test(|_, at| Box::new(std::iter::once(0..at))).contains("out of order"));
    assert!(test(|text, at| Box::new(std::iter::once(at..text.len() + 1))).contains("past the end"));
    assert!(test(|text, at| Box::new((at..text.len()).map(|at| at..at + 1))).contains("splits a character"));
}

#[derive(Debug)]
#[expect(dead_code, reason = "only `Debug` reads the values")]
enum Token<'a> {
    Digit(u32),
    Letter { text: &'a str },
    Blank,
}

/// It takes no `z`.
fn lex(text: &str) -> impl Iterator<Item = (Result<Token<'_>, ()>, Range<usize>)> {
    text.char_indices().map(|(at, c)| {
        let span = at..at + c.len_utf8();
        let token = match c {
            '0'..='9' => Ok(Token::Digit(c as u32 - 48)),
            'a'..='y' => Ok(Token::Letter {
                text: &text[span.clone()],
            }),
            ' ' => Ok(Token::Blank),
            _ => Err(()),
        };
        (token, span)
    })
}

#[test]
fn tokens_with_values_are_compared_and_reported_by_name() {
    let spec = |letters: &str| {
        Lexer::builder()
            .regex("Digit", "[0-9]")
            .regex("Letter", letters)
            .literal("Blank", " ")
            .build()
            .unwrap()
    };
    spec("[a-y]").assert_agrees_by_name(lex);
    let error = spec("[a-z]")
        .agreement()
        .no_saving()
        .seed(7)
        .check_by_name(lex)
        .unwrap_err();
    assert_snapshot("lexer_by_name", &error.to_string());
}
