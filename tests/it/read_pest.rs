//! pest grammars get the verdicts and the trees that pest's own virtual machine gives.

mod generated;
mod line_ends;
mod predicates;
mod suites;

use nearmiss::{Coverage, ErrorKind, Grammar, Language, PestDialect};
use pest_vm::Vm;

use crate::support::dice::Dice;
use crate::support::{all_strings, corpus, manifest, shrunk, take};

fn machine(text: &str) -> Option<Vm> {
    pest_meta::parse_and_optimize(text)
        .ok()
        .map(|(_, rules)| Vm::new(rules))
}

/// The grammar with a rule `whole` that runs `start` to the end of the input, and skips nothing after it.
fn oracle(text: &str, start: &str) -> Option<Vm> {
    machine(&format!(
        "{text}\nwhole = ${{ spaced_start ~ EOI }}\nspaced_start = !{{ {start} }}"
    ))
}

/// The dialect of `pest_vm` in this build.
fn vm_dialect() -> PestDialect {
    if machine(r#"s = { PUSH_LITERAL("a") }"#).is_some() {
        PestDialect::GrammarExtras
    } else {
        PestDialect::Default
    }
}

fn pest(text: &str, start: &str) -> Language {
    Grammar::pest(text).unwrap().language(start).unwrap()
}

/// Checks samples of both kinds and the suite, and returns the distinct accepted samples.
fn assert_labels(language: &Language, vm: &Vm, count: usize) -> Vec<String> {
    let suite = language.suite(Coverage::Standard).unwrap();
    let mut accepted = take(language.accepted(), count);
    let samples = accepted.iter().map(|text| (text.clone(), true));
    let misses = take(language.rejected(), count).into_iter().map(|text| (text, false));
    let cases = suite
        .cases()
        .iter()
        .map(|case| (case.text().to_owned(), case.is_accepted()));
    let labelled: Vec<_> = samples.chain(misses).chain(cases).collect();
    let compare = || {
        let mut given_up = 0;
        for (text, label) in &labelled {
            let verdict = vm.parse("whole", text).map(drop).map_err(|error| error.variant);
            if verdict
                .as_ref()
                .is_err_and(|error| error.message() == "call limit reached")
            {
                given_up += 1;
                continue;
            }
            assert_eq!(verdict.is_ok(), *label, "{verdict:?} from {language:?} on {text:?}");
        }
        println!("pest_vm gave up on {given_up} of {} texts", labelled.len());
        assert!(given_up * 50 <= labelled.len());
    };
    // The machine recurses, and refuses a text when its stack runs low.
    std::thread::scope(|scope| {
        drop(
            std::thread::Builder::new()
                .stack_size(256 << 20)
                .spawn_scoped(scope, compare)
                .unwrap(),
        )
    });
    accepted.sort();
    accepted.dedup();
    accepted
}

fn random_expression(dice: &mut Dice, depth: usize, rules: &[&str]) -> String {
    let leaves = [
        r#""a""#, r#""b""#, r#""ab""#, r#"" ""#, "ANY", r#"^"A""#, "'a'..'b'", r#""a""#, "EOI", "SOI",
    ];
    let kind = if depth == 0 { dice.below(3) } else { dice.below(16) };
    let inner = |dice: &mut Dice| random_expression(dice, depth - 1, rules);
    match kind {
        0 if !rules.is_empty() => dice.pick(rules).to_owned(),
        0..3 => dice.pick(&leaves).to_owned(),
        3..7 => format!("({} ~ {})", inner(dice), inner(dice)),
        7..10 => format!("({} | {})", inner(dice), inner(dice)),
        10 | 11 => format!("({}){}", inner(dice), dice.pick(&["*", "+", "?", "{2}", "{1,2}"])),
        12 => format!("({}{} ~ {})", dice.pick(&["!", "!", "&"]), inner(dice), inner(dice)),
        13 => format!("(!{} ~ ANY)*", inner(dice)),
        14 => format!(
            "(PUSH({}) ~ {} ~ {})",
            inner(dice),
            inner(dice),
            dice.pick(&["PEEK_ALL", "POP_ALL", "DROP"])
        ),
        _ => format!(
            "(\"b\" ~ {})",
            dice.pick(&["s", "PEEK[..]", "PEEK[-1..]", "PEEK[0..1]"])
        ),
    }
}

#[test]
fn random_grammars_agree_with_the_virtual_machine() {
    let (texts, mut checked) = (all_strings("ab ", 5), 0);
    for seed in 0..700 {
        let dice = &mut Dice::new(seed);
        let mut text = dice
            .pick(&["", "", "WHITESPACE = _{ \" \" }\n", "COMMENT = { \" \" ~ \"a\"? }\n"])
            .to_owned();
        for (name, below) in [("s", &["t", "u"][..]), ("t", &["u"]), ("u", &[])] {
            let modifier = dice.pick(&["", "", "_", "@", "$", "!"]);
            text += &format!("{name} = {modifier}{{ {} }}\n", random_expression(dice, 3, below));
        }
        // pest takes some repetitions of the stack that never end.
        let Some(vm) = oracle(&text, "s").filter(|_| !text.contains("PUSH") || !text.contains(['*', '+'])) else {
            continue;
        };
        let wanted: Vec<&String> = texts.iter().filter(|input| vm.parse("whole", input).is_ok()).collect();
        let Ok(language) = Grammar::pest(&text).unwrap().pest_dialect(vm_dialect()).language("s") else {
            assert!(wanted.is_empty(), "{text}");
            continue;
        };
        assert_eq!(
            texts
                .iter()
                .filter(|input| language.contains(input))
                .collect::<Vec<_>>(),
            wanted,
            "{text}"
        );
        for input in &wanted {
            let pairs = vm
                .parse("s", input)
                .unwrap()
                .flatten()
                .filter(|pair| pair.as_rule() != "EOI");
            let pairs: Vec<_> = pairs
                .map(|pair| (pair.as_rule(), pair.as_span().start()..pair.as_span().end()))
                .collect();
            let case = language.case(input);
            let tree = case
                .tree()
                .unwrap()
                .descendants()
                .skip(usize::from(text.contains("s = _")));
            assert_eq!(
                tree.map(|tree| (tree.rule(), tree.span())).collect::<Vec<_>>(),
                pairs,
                "{text} {input:?}"
            );
            let proof = language.accepted().length(input.len()..=input.len()).samples(0).err();
            assert!(
                proof.is_none_or(|error| error.kind() == ErrorKind::GaveUp),
                "{text} {input:?}"
            );
        }
        for (strings, label) in [(language.accepted(), true), (language.rejected(), false)] {
            for input in strings.length(..12).samples(0).into_iter().flatten().take(10) {
                assert_eq!(vm.parse("whole", &input).is_ok(), label, "{text} {input:?}");
            }
        }
        checked += usize::from(!wanted.is_empty());
    }
    assert!(checked > 150, "{checked}");
}

#[test]
fn an_earlier_alternative_hides_a_longer_one() {
    let language = pest(r#"s = { ("a" | "ab") ~ EOI }"#, "s");
    assert_eq!(language.check("ab").unwrap_err().offset(), 1);
    assert!(take(language.accepted(), 50).iter().all(|text| text == "a"));
    let suite = language.suite(Coverage::Standard).unwrap();
    assert!(
        suite
            .cases()
            .iter()
            .all(|case| case.is_accepted() == (case.text() == "a"))
    );
}

#[test]
fn pushed_texts_come_again() {
    let text = r#"s = { PUSH(ASCII_ALPHA{3,9}) ~ "<" ~ (!PEEK ~ ASCII_DIGIT)* ~ ">" ~ POP }"#;
    let language = pest(text, "s");
    assert!(assert_labels(&language, &oracle(text, "s").unwrap(), 200).len() > 150);
    assert!(!pest("s = { POP }", "s").contains(""));
    assert!(!pest(r#"s = { PUSH("a"?) ~ PEEK* }"#, "s").contains(""));
}

#[test]
fn no_string_is_generated_on_which_the_two_pests_differ() {
    let text = r#"s = { ("a" ~ (NEWLINE | "b"))+ }  NEWLINE = { "\n" | ";" }"#;
    let language = pest(text, "s");
    assert!(language.contains("a;") && !language.contains("a\r"));
    assert_labels(&language, &oracle(text, "s").unwrap(), 200);
    assert_eq!(Grammar::pest(text).unwrap().warnings().len(), 1);
}

#[test]
fn a_rule_in_a_predicate_is_in_use() {
    let lints = Grammar::pest(r#"s = @{ !stop ~ part }  stop = { "b" }  part = { ANY }  lost = { "c" }"#)
        .unwrap()
        .lint("s");
    assert!(matches!(&lints.unwrap()[..], [only] if only.to_string().contains("`lost`")));
}

#[test]
fn failures_shrink_within_the_peg() {
    let text = r#"WHITESPACE = _{ " " }
        list = { "[" ~ (item ~ ("," ~ item)*)? ~ "]" }
        item = _{ list | name }
        name = @{ !("if" ~ !LETTER) ~ LETTER+ }"#;
    let language = pest(text, "list");
    assert_labels(&language, &oracle(text, "list").unwrap(), 200);
    assert!(language.contains("[ifé]") && !language.contains("[if]"));
    assert_eq!(
        shrunk(&language.accepted(), 1, |text| text.contains(',')).unwrap().0,
        "[a,a]"
    );
}

#[test]
fn errors_name_the_rule_and_the_place() {
    let error = pest("other = { \"b\" }\ngreedy = { \"a\"* ~ \"a\" }", "greedy")
        .accepted()
        .samples(0)
        .err()
        .unwrap();
    assert!(
        error.to_string().contains("`greedy`") && error.position().unwrap().line() == 2,
        "{error}"
    );
    for (text, kind, column) in [
        ("s = { t }", ErrorKind::Undefined, 7),
        ("s = { s ~ \"a\" }", ErrorKind::Syntax, 7),
        ("s = { \"a\" ~ }", ErrorKind::Syntax, 13),
        (r#"s = { "\u{D800}" }"#, ErrorKind::Syntax, 7),
        ("s = { PEEK[99999999999..] }", ErrorKind::Syntax, 12),
    ] {
        let error = Grammar::pest(text).unwrap_err();
        assert_eq!(
            (error.kind(), error.position().unwrap().column()),
            (kind, column),
            "{error}"
        );
    }
}

#[test]
#[ignore = "reads the corpus"]
fn published_grammars_agree_with_the_virtual_machine() {
    for row in manifest().into_iter().filter(|row| row.file.starts_with("pest")) {
        let text = std::fs::read_to_string(corpus(&row.file)).unwrap();
        let language = row.language().unwrap();
        let distinct = assert_labels(&language, &oracle(&text, &row.start).unwrap(), 1000).len();
        assert!(distinct > 500, "{}: {distinct}", row.file);
    }
}

#[test]
fn backtracking_over_the_stack_changes_no_verdict() {
    let quadratic = r#"s = { (PUSH(ANY)+ ~ "!" | ANY)* }"#;
    let exponential = r#"s = { PUSH("a") ~ s ~ "b" | "a" ~ PUSH("") ~ s ~ "c" | "x" }"#;
    let letters: String = ('a'..='z').cycle().take(600).collect();
    for (text, input) in [
        (quadratic, letters),
        (exponential, format!("{}x{}", "a".repeat(13), "c".repeat(13))),
    ] {
        assert!(oracle(text, "s").unwrap().parse("whole", &input).is_ok() && pest(text, "s").contains(&input));
    }
    assert_labels(&pest(exponential, "s"), &oracle(exponential, "s").unwrap(), 50);
    assert_eq!(
        pest(quadratic, "s")
            .rejected()
            .length(..300)
            .samples(0)
            .unwrap_err()
            .kind(),
        ErrorKind::GaveUp
    );
}

#[test]
fn a_loop_that_only_turns_the_stack_over_is_given_up() {
    assert!(
        !pest(
            r#"s = { PUSH("a") ~ (&PEEK[2..] ~ DROP ~ DROP | PUSH(PEEK[0..0]) ~ PUSH(PEEK[0..0]))* }"#,
            "s"
        )
        .contains("a")
    );
}

#[test]
fn the_shortest_string_is_found_where_greed_rules_out_the_shortest_derivation() {
    let language = pest("s = { \"a\"+ ~ 'a'..'b' ~ \"a\" }\nWHITESPACE = _{ \" \" }", "s");
    assert_eq!(language.shortest().unwrap().as_deref(), Some("aba"));
}
