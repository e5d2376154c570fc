//! The suite of a pest grammar covers its targets as pest itself parses the cases, and lists only what is left.

use std::collections::BTreeSet;

use nearmiss::{Case, Coverage, Grammar, Language, Suite};
use pest_vm::Vm;

use super::{assert_labels, oracle, pest, vm_dialect};
use crate::support::dice::Dice;
use crate::support::{all_strings, corpus, take};

fn uncovered(suite: &Suite<Case>) -> Vec<String> {
    suite.uncovered().iter().map(ToString::to_string).collect()
}

/// The cases with a target whose description has `words`.
fn cases_for<'a>(suite: &'a Suite<Case>, words: &str) -> Vec<&'a Case> {
    let has_target = |case: &&Case| case.covers().iter().any(|target| target.to_string().contains(words));
    suite.cases().iter().filter(has_target).collect()
}

/// The `Standard` suite from the rule `s`, once `pest_vm` has agreed with its labels.
fn standard(text: &str) -> Suite<Case> {
    let language = pest(text, "s");
    assert_labels(&language, &oracle(text, "s").unwrap(), 1);
    language.suite(Coverage::Standard).unwrap()
}

#[test]
fn both_kinds_of_quotes_are_closed_by_their_own_kind() {
    let suite = standard(r#"s = { SOI ~ (quoted | "0") ~ EOI }  quoted = ${ PUSH("'" | "/") ~ (!PEEK ~ ANY)* ~ POP }"#);
    for quote in ['\'', '/'] {
        let is_quoted = |case: &&Case| case.text().len() > 2 && case.text().starts_with(quote);
        let verdicts = BTreeSet::from_iter(suite.cases().iter().filter(is_quoted).map(Case::is_accepted));
        assert_eq!(verdicts.len(), 2, "{quote}");
    }
    assert_eq!(uncovered(&suite), [""; 0]);
}

#[test]
fn an_option_is_covered_though_greed_spoils_the_shortest_sentence() {
    let text = r#"s = { ASCII_DIGIT{1,3} ~ ":"? ~ ASCII_DIGIT{1,3} ~ "h" ~ "!"? }"#;
    let suite = standard(text);
    assert_eq!(uncovered(&suite), [""; 0]);
    let column = text.find(r#""!""#).unwrap() + 1;
    let cases = cases_for(&suite, &format!(r#"`"!"?` at 1:{column} once"#));
    assert!(
        !cases.is_empty()
            && cases
                .iter()
                .all(|case| case.is_accepted() && case.text().ends_with('!'))
    );
}

#[test]
fn targets_are_placed_in_the_text_as_it_is_written() {
    let text = "s = { \"a\"{3} ~ t+ // \"b\"?\n  ~ \"b\"? }\nt = { 'x'..'z' }";
    let suite = pest(text, "s").suite(Coverage::Rules { depth: 2 }).unwrap();
    for words in [
        r#"`"b"?` at 2:5 once"#,
        "under `t` at 1:16",
        "under `t` at 1:16 (copy 2)",
    ] {
        assert!(!cases_for(&suite, words).is_empty(), "{words}");
    }
}

#[test]
fn names_are_kept_apart_and_comments_are_ended() {
    let suite = standard(
        r##"s = { "(" ~ "let" ~ name ~ kind ~ ")" }  kind = { "int" | "real" }  name = @{ ASCII_ALPHA+ }
        WHITESPACE = _{ " " | "\n" }  COMMENT = _{ "#" ~ (!"\n" ~ ANY)* }"##,
    );
    assert_eq!(uncovered(&suite), [""; 0]);
    assert!(
        cases_for(&suite, r#"the alternative `"real"`"#)[0]
            .text()
            .contains("real")
    );
}

#[test]
fn an_alternative_is_not_covered_by_a_text_that_an_earlier_one_reads() {
    let rules = r#"whole_number = @{ ASCII_DIGIT+ }  word = @{ ASCII_ALPHANUMERIC+ }"#;
    let suite_of = |body: &str| {
        let language = pest(&format!("s = {{ {body} }} {rules}"), "s");
        language.suite(Coverage::Rules { depth: 1 }).unwrap()
    };
    let hidden = suite_of("word | whole_number");
    assert!(cases_for(&hidden, "whole_number").is_empty());
    assert!(
        uncovered(&hidden)
            .iter()
            .any(|target| target.contains("the alternative `whole_number`"))
    );

    let open = suite_of("whole_number | word");
    assert_eq!(uncovered(&open), [""; 0]);
    assert!(
        cases_for(&open, "the alternative `word`")[0]
            .text()
            .starts_with(char::is_alphabetic)
    );
}

#[test]
fn white_space_where_pest_has_just_skipped_is_no_target() {
    let suite = standard(r#"s = { "<" ~ t ~ ">" }  t = { "-"? ~ (s | "a") }  WHITESPACE = _{ " " }"#);
    assert!(cases_for(&suite, "`t` starts with ' '").is_empty());
    assert_eq!(uncovered(&suite), [""; 0]);
}

fn random_expression(dice: &mut Dice, depth: usize, rules: &[&str], with_stack: bool) -> String {
    let kind = if depth == 0 { dice.below(3) } else { dice.below(14) };
    let inner = |dice: &mut Dice| random_expression(dice, depth - 1, rules, with_stack);
    match kind {
        0 | 1 if !rules.is_empty() => dice.pick(rules).to_owned(),
        0..3 => dice.pick(&[r#""a""#, r#""b""#, r#""ab""#, r#"" ""#]).to_owned(),
        3..6 if with_stack => {
            let read = dice.pick(&[
                "POP",
                "PEEK ~ DROP",
                "PUSH(\"b\" ~ POP) ~ POP",
                "PEEK_ALL",
                "PEEK[..] ~ POP",
            ]);
            format!("(PUSH({}) ~ {} ~ {read})", inner(dice), inner(dice))
        }
        3..7 => format!("({} ~ {})", inner(dice), inner(dice)),
        7..10 => format!("({} | {})", inner(dice), inner(dice)),
        // pest takes some repetitions of the stack that never end.
        10..13 if with_stack => format!("({})?", inner(dice)),
        10..13 => format!("({}){}", inner(dice), dice.pick(&["*", "+", "?", "?"])),
        // The option keeps a rule of one character from merging with the predicate into a set, which has no name.
        _ => format!("(!{} ~ {} ~ \"b\"?)", inner(dice), inner(dice)),
    }
}

/// Grammars whose rules `s`, `t` and `u` all show in pest's trees.
fn random_grammars(count: u64, with_stack: bool) -> impl Iterator<Item = (String, Language, Vm)> {
    (0..count).filter_map(move |seed| {
        let dice = &mut Dice::new(seed);
        let mut text = dice.pick(&["", "WHITESPACE = _{ \" \" }\n"]).to_owned();
        for (name, below) in [("s", &["t", "u"][..]), ("t", &["u"]), ("u", &[])] {
            let modifier = dice.pick(&["", "", "$", "!"]);
            text += &format!(
                "{name} = {modifier}{{ {} }}\n",
                random_expression(dice, 2, below, with_stack)
            );
        }
        let vm = oracle(&text, "s")?;
        let language = Grammar::pest(&text)
            .ok()?
            .pest_dialect(vm_dialect())
            .language("s")
            .ok()?;
        Some((text, language, vm))
    })
}

/// The targets of `Coverage::Predictions` that the tree of `pest_vm` shows.
fn starts_in(vm: &Vm, text: &str) -> Vec<String> {
    let pairs = vm.parse("whole", text).into_iter().flat_map(|pairs| pairs.flatten());
    let own = pairs.filter(|pair| ["s", "t", "u"].contains(&pair.as_rule()));
    own.filter_map(|pair| {
        Some(format!(
            "`{}` starts with {:?}",
            pair.as_rule(),
            pair.as_str().chars().next()?
        ))
    })
    .collect()
}

/// A target that names a class of characters, once for each of them.
fn by_character(target: &impl ToString) -> Vec<String> {
    let description = target.to_string();
    let Some((rule, class)) = description.split_once(" starts with ") else {
        return Vec::new();
    };
    let members = "ab ".chars().filter(|&c| class.contains(c));
    members.map(|c| format!("{rule} starts with {c:?}")).collect()
}

#[test]
fn what_is_covered_is_in_pests_tree_and_what_is_in_some_tree_is_never_dropped() {
    let texts = all_strings("ab ", 5);
    let mut possible = 0;
    let mut missed = 0;
    for (text, language, vm) in random_grammars(250, false).chain(random_grammars(150, true)) {
        let suite = language.suite(Coverage::Predictions).unwrap();
        let mut covered = BTreeSet::new();
        for case in suite.cases().iter().filter(|case| case.is_accepted()) {
            let shown = starts_in(&vm, case.text());
            let targets = case.covers().iter().map(ToString::to_string);
            for target in targets.filter(|target| !target.contains("skipped") && !target.contains("WHITESPACE")) {
                let members = by_character(&target);
                assert!(
                    members.iter().any(|member| shown.contains(member)),
                    "{target} by {:?} in {text}",
                    case.text()
                );
                covered.extend(members);
            }
        }
        let listed = Vec::from_iter(suite.uncovered().iter().flat_map(by_character));
        for target in BTreeSet::from_iter(texts.iter().flat_map(|input| starts_in(&vm, input))) {
            assert!(
                covered.contains(&target) || listed.contains(&target),
                "{target} in {text}"
            );
            possible += 1;
            missed += usize::from(!covered.contains(&target));
        }
    }
    assert!(possible > 500 && missed * 50 <= possible, "{missed} of {possible}");
}

#[test]
fn every_text_that_pest_accepts_is_measured_whatever_the_stack_holds() {
    let texts = all_strings("ab ", 5);
    let mut measured = 0;
    for (text, language, vm) in random_grammars(150, true) {
        let accepted = Vec::from_iter(texts.iter().filter(|input| !starts_in(&vm, input).is_empty()));
        for input in accepted.into_iter().rev().take(3) {
            let measurement = language.measure(Coverage::Rules { depth: 1 }, [input]).unwrap();
            assert!(measurement.covered() > 0, "{input:?} in {text}");
            measured += 1;
        }
    }
    assert!(measured > 100, "{measured}");
}

#[test]
fn predicates_around_recursive_rules_do_not_multiply_the_grammar() {
    let mut text = String::from(r#"s = { part* }  part = { "." "#);
    text.extend(('a'..='p').map(|letter| format!("| in_{letter} ")));
    text += "}\n";
    for letter in 'a'..='p' {
        text += &format!("in_{letter} = {{ \"{letter}\" ~ (!\"{letter}{letter}\" ~ part)* ~ \";\" }}\n");
    }
    let language = pest(&text, "s");
    assert!(assert_labels(&language, &oracle(&text, "s").unwrap(), 50).len() > 20);
}

#[test]
#[ignore = "reads the corpus"]
fn published_grammars_leave_few_targets_uncovered_and_agree_with_the_virtual_machine() {
    // The machine has no memo, and would take hours over some deeply nested texts.
    ::pest::set_call_limit(std::num::NonZeroUsize::new(2_000_000));
    for (file, start, most_uncovered) in [
        ("pest/json.pest", "json", 0),
        ("pest/toml.pest", "toml", 15),
        ("pest/pest-meta.pest", "grammar_rules", 60),
        ("pest/handlebars.pest", "handlebars", 20),
        ("pest/graphql.pest", "executable_document", 5),
        ("pest/lists.pest", "lists", 2),
        ("pest/cddl.pest", "cddl", 45),
        ("wild/pylit.pest", "start", 55),
        ("wild/iso8601.pest", "ISO8601_DateTime", 0),
        ("wild/jaq.pest", "main", 6),
        ("wild/cozo.pest", "script", 125),
    ] {
        let text = std::fs::read_to_string(corpus(file)).unwrap();
        let language = pest(&text, start);
        let suite = language.suite(Coverage::Standard).unwrap();
        println!("{file}: {suite}");
        assert!(suite.uncovered().len() <= most_uncovered, "{file}: {suite}");
        assert_eq!(take(language.rejected(), 1000).len(), 1000, "{file}");
        let distinct = assert_labels(&language, &oracle(&text, start).unwrap(), 1000).len();
        assert!(distinct > 500, "{file}: {distinct}");
    }

    // On this grammar the machine backtracks so much that it gets only a few short texts.
    let text = std::fs::read_to_string(corpus("wild/rst.pest")).unwrap();
    let language = pest(&text, "document");
    let suite = language.suite(Coverage::Standard).unwrap();
    assert!(suite.uncovered().len() <= 900, "{suite}");
    let vm = oracle(&text, "document").unwrap();
    let mut judged = 0;
    for (strings, label) in [(language.accepted(), true), (language.rejected(), false)] {
        for input in take(strings.length(..20), 60) {
            match vm.parse("whole", &input) {
                Err(error) if error.variant.message() == "call limit reached" => continue,
                verdict => assert_eq!(verdict.is_ok(), label, "{input:?}"),
            }
            judged += 1;
        }
    }
    println!("pest_vm has judged {judged} texts of rst.pest");
    assert!(judged > 100, "{judged}");
}
