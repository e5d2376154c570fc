//! `narrow`, `avoid`, `require`, `rewrite` and `max_depth` choose strings, and change no label.

mod mistakes;
mod notations;
mod random;

use nearmiss::{Coverage, Grammar, Language, Tree};

use crate::support::{shrunk, take};

const JSON: &str = include_str!("../../../examples/grammars/json.ebnf");

fn regex(pattern: &str) -> Language {
    Language::regex(pattern).unwrap()
}

/// The text of the first child with this rule.
fn child<'a>(tree: Tree<'a>, rule: &str) -> &'a str {
    tree.children().find(|child| child.rule() == rule).unwrap().text()
}

/// Checks accepted samples, every step of shrinking some of them, the suite, and the repairs of near misses.
fn assert_holds_everywhere(language: &Language, holds: impl Fn(&str) -> bool) {
    let samples = take(language.accepted(), 150);
    for text in &samples {
        assert!(language.contains(text) && holds(text), "the sample {text:?}");
    }
    for text in samples.iter().filter(|text| text.len() < 80).take(8) {
        language.shrink(text, |step| {
            assert!(holds(step), "the step {step:?} from {text:?}");
            step.len() % 3 != 1
        });
    }
    let suite = language.suite(Coverage::Standard).unwrap();
    assert!(suite.cases().iter().any(|case| case.is_accepted()));
    assert!(suite.cases().iter().any(|case| !case.is_accepted()));
    let slips = language.suite(Coverage::Slips).unwrap();
    for case in suite
        .cases()
        .iter()
        .chain(&slips)
        .chain(&take(language.rejected().cases(), 60))
    {
        assert_eq!(case.is_accepted(), language.contains(case.text()));
        assert!(holds(case.repair().unwrap_or(case.text())), "{case:?}");
    }
}

fn distinct(texts: Vec<String>) -> usize {
    std::collections::BTreeSet::from_iter(texts).len()
}

#[test]
fn a_narrow_that_chance_would_never_meet_holds_at_every_use_and_any_length() {
    let names = Grammar::ebnf("list ::= name (',' name)*   name ::= [a-z]+")
        .unwrap()
        .narrow("name", regex("alpha|omega|0"))
        .language("list")
        .unwrap();
    assert_holds_everywhere(&names, |text| {
        text.split(',').all(|name| ["alpha", "omega"].contains(&name))
    });
    assert!(
        take(names.accepted().length(299..=299), 5)
            .iter()
            .all(|text| text.len() == 299)
    );
    assert!(names.contains("beta"));
    assert_eq!(names.shortest().unwrap().unwrap(), "a");
}

#[test]
fn a_narrowed_rule_is_still_taken_away_whole_by_an_exception() {
    let rules = "s ::= keyword ' ' name   name ::= [a-c]+ - keyword   keyword ::= 'a' | 'b'";
    for grammar in [
        Grammar::ebnf(rules).unwrap().narrow("keyword", regex("a")),
        Grammar::ebnf(rules)
            .unwrap()
            .require("keyword", |keyword| keyword.text() == "a"),
    ] {
        assert_holds_everywhere(&grammar.language("s").unwrap(), |text| {
            text.starts_with("a ") && text != "a b"
        });
    }
}

#[test]
fn a_rule_is_narrowed_to_a_grammar_and_when_it_recurses() {
    let nested = Grammar::ebnf("n ::= '[' n? ']'").unwrap().language("n").unwrap();
    let json = Grammar::ebnf(JSON).unwrap();
    let only_nested = json
        .clone()
        .narrow("array", nested)
        .avoid("string")
        .language("json")
        .unwrap();
    assert_holds_everywhere(&only_nested, |text| !text.contains([',', '"']));
    assert!(
        take(only_nested.accepted(), 200)
            .iter()
            .any(|text| text.contains("[[["))
    );

    let no_digits = json.narrow("value", regex("[^0-9]*")).language("json").unwrap();
    assert_holds_everywhere(&no_digits, |text| !text.contains(|c: char| c.is_ascii_digit()));
}

#[test]
fn a_condition_is_met_by_drawing_its_part_again_and_not_the_whole() {
    let list = Grammar::ebnf("list ::= (n ',')*   n ::= [0-9][0-9][0-9]")
        .unwrap()
        .require("n", |n| n.text().parse::<u32>().unwrap() % 37 == 5)
        .language("list")
        .unwrap();
    let holds = |text: &str| text.split_terminator(',').all(|n| n.parse::<u32>().unwrap() % 37 == 5);
    assert_holds_everywhere(&list, holds);
    let long = take(list.accepted().length(200..=400), 5).concat();
    assert!(holds(&long));
    assert!(distinct(long.split(',').map(String::from).collect()) > 20);
}

/// Whether `text` is a list of `size:data` fields with the right sizes, and how many it has.
fn count_fields(mut text: &str) -> Option<usize> {
    let mut count = 0;
    while !text.is_empty() {
        let (size, rest) = text.split_once(':')?;
        text = rest.get(size.parse().ok()?..)?;
        count += 1;
    }
    Some(count)
}

#[test]
fn lengths_are_right_in_a_grammar_that_is_ambiguous_without_them() {
    let fields = Grammar::ebnf("s ::= field*   field ::= size ':' data   size ::= [0-9]+   data ::= [0-9:a]*")
        .unwrap()
        .rewrite("field", |field| {
            format!("{}:{}", child(field, "data").len(), child(field, "data"))
        })
        .language("s")
        .unwrap();
    assert_holds_everywhere(&fields, |text| count_fields(text).is_some());
    let samples = take(fields.accepted(), 100);
    assert!(samples.iter().filter(|text| count_fields(text) > Some(2)).count() > 15);
    let case = fields.case("3:1:a2:0:");
    assert_eq!(
        Vec::from_iter(case.tree().unwrap().children().map(|field| field.text())),
        ["3:1:a", "2:0:"]
    );
}

fn checksum(text: &str) -> String {
    format!("{:03}", text.bytes().map(usize::from).sum::<usize>() % 997)
}

fn checked_lists() -> Language {
    Grammar::ebnf("item ::= '(' body '*' sum ')'   body ::= ([a-z] | item)*   sum ::= [0-9][0-9][0-9]")
        .unwrap()
        .rewrite("item", |item| {
            format!("({}*{})", child(item, "body"), checksum(child(item, "body")))
        })
        .language("item")
        .unwrap()
}

/// For a text with balanced brackets.
fn has_right_sums(text: &str) -> bool {
    let mut open = Vec::new();
    text.char_indices().all(|(at, c)| {
        open.extend((c == '(').then_some(at + 1));
        c != '*' || text[at + 1..].starts_with(&checksum(&text[open.pop().unwrap()..at]))
    })
}

#[test]
fn rewrites_go_innermost_first_and_shrinking_keeps_them() {
    let lists = checked_lists();
    assert_holds_everywhere(&lists, has_right_sums);
    let fails = |text: &String| text.matches('(').count() > 1 && text.contains('q');
    let (simplest, _) = shrunk(&lists.accepted(), 1, fails).unwrap();
    assert_eq!(simplest.len(), "((*000)q*000)".len(), "{simplest}");

    let (simplest, _) = shrunk(&lists.rejected(), 1, |text| text.contains(")(")).unwrap();
    assert!(simplest.len() <= "((*000)(*000)*000)".len(), "{simplest}");
    assert!(has_right_sums(lists.case(&simplest).repair().unwrap()));
}

#[test]
fn an_agreement_test_gives_the_parser_only_steered_strings_and_finds_the_bug_behind_a_checksum() {
    let lists = checked_lists();
    let parse = |text: &str, is_lenient: bool| {
        let text = if is_lenient {
            text.strip_suffix(')')
                .filter(|rest| lists.contains(rest))
                .unwrap_or(text)
        } else {
            text
        };
        assert!(!lists.contains(text) || is_lenient || has_right_sums(text), "{text:?}");
        if lists.contains(text) && has_right_sums(text) {
            Ok(())
        } else {
            Err("wrong")
        }
    };
    let test = || lists.agreement().no_saving().seed(1).cases(60);
    assert_eq!(test().check_parses(|text| parse(text, false)).unwrap().masked(), 0);
    let error = test().check_parses(|text| parse(text, true)).unwrap_err();
    assert_eq!(error.failures()[0].input(), "(*000))");
}

#[test]
fn max_depth_bounds_nesting_and_is_reached() {
    let json = Grammar::ebnf(JSON).unwrap().max_depth(3).language("json").unwrap();
    let depth = |text: &str| {
        let mut depths = vec![(0, usize::MAX)];
        let case = json.case(text);
        let values = case.tree().unwrap().descendants().filter(|tree| tree.rule() == "value");
        values.fold(0, |deepest, value| {
            depths.retain(|&(_, end)| end > value.span().start);
            depths.push((depths.len(), value.span().end));
            deepest.max(depths.len() - 1)
        })
    };
    assert_holds_everywhere(&json, |text| depth(text) <= 3);
    assert!(
        take(json.accepted(), 100)
            .iter()
            .filter(|text| depth(text) == 3)
            .count()
            > 10
    );
}

#[test]
fn a_suite_lists_what_is_shut_out_with_the_reason_and_keeps_the_rest() {
    let rules = "s ::= 'x' pair | 'yy' pair   pair ::= '(' value ',' value ')'   value ::= number | word
                 number ::= [0-9]   word ::= [a-z][a-z]+";
    let steered = Grammar::ebnf(rules).unwrap().avoid("number").language("s").unwrap();
    let suite = steered.suite(Coverage::Rules { depth: 1 }).unwrap();
    assert!(suite.cases().iter().any(|case| case.text().starts_with("yy(")));
    assert!(!suite.uncovered().is_empty());
    for target in suite.uncovered() {
        let target = target.to_string();
        assert!(target.ends_with("(shut out by `avoid` on `number`)"), "{target}");
        assert!(!target.contains("`s`") && !target.contains("`pair`"), "{target}");
    }
}

#[test]
fn octets_and_utf8_are_steered_too() {
    let records = Grammar::abnf("s = 1*record\nrecord = size data\nsize = OCTET\ndata = *OCTET")
        .unwrap()
        .rewrite("record", |record| {
            let data: String = child(record, "data").chars().take(255).collect();
            format!("{}{data}", char::from(data.chars().count() as u8))
        })
        .byte_language("s")
        .unwrap();
    for bytes in take(records.accepted().length(..80), 60) {
        let starts = std::iter::successors(Some(0), |&at| Some(at + 1 + usize::from(*bytes.get(at)?)));
        assert_eq!(starts.last(), Some(bytes.len()), "{bytes:?}");
    }

    let words = Grammar::ebnf("s ::= word (' ' word)*   word ::= [^ ]+").unwrap();
    let words = words.narrow("word", regex("é+")).language("s").unwrap().to_bytes();
    let (simplest, _) = shrunk(&words.accepted(), 1, |bytes| bytes.contains(&b' ')).unwrap();
    assert_eq!(simplest, "é é".as_bytes());
}

#[test]
fn examples_and_mutations_are_mended_too() {
    let lists = checked_lists().examples(["(hello(world*552)*000)"]).unwrap();
    assert_holds_everywhere(&lists, has_right_sums);
    assert!(take(lists.accepted(), 50).iter().any(|text| text.contains("hello")));
    for seed in 0..50 {
        let case = lists.case(&lists.mutate("(ab(c*000)*000)", seed));
        assert!(has_right_sums(case.repair().unwrap_or(case.text())), "{case:?}");
    }
}

#[test]
fn an_avoided_rule_shows_in_a_near_miss_only_as_its_slip() {
    let json = Grammar::ebnf(JSON).unwrap().avoid("string").language("json").unwrap();
    for coverage in [Coverage::Standard, Coverage::Slips] {
        for case in json.suite(coverage).unwrap() {
            assert!(
                !case.text().contains("\\u") && case.text().matches('"').count() <= 2,
                "{case:?}"
            );
        }
    }
}

fn netstrings() -> Language {
    Grammar::ebnf("all ::= net+   net ::= size ':' data ','   size ::= [0-9]+   data ::= [a-z]*")
        .unwrap()
        .rewrite("net", |net| {
            format!("{}:{},", child(net, "data").len(), child(net, "data"))
        })
        .language("all")
        .unwrap()
}

#[test]
fn a_bug_behind_a_length_prefix_is_found() {
    // It checks each length, but takes `{` for a letter.
    let parse = |mut text: &str| loop {
        let (size, rest) = text
            .split_once(':')
            .filter(|(size, _)| size.bytes().all(|b| b.is_ascii_digit()))?;
        let (data, rest) = rest.split_at_checked(size.parse().ok()?)?;
        text = rest
            .strip_prefix(',')
            .filter(|_| data.chars().all(|c| ('a'..='{').contains(&c)))?;
        if text.is_empty() {
            return Some(());
        }
    };
    let netstrings = netstrings();
    let test = netstrings.agreement().no_saving().cases(0);
    assert_eq!(
        test.check(|text| parse(text).is_some()).unwrap_err().failures()[0].input(),
        "1:{,"
    );
}

#[test]
fn slips_and_extremes_keep_their_accepted_cases_when_those_are_mended() {
    let has = |coverage, wanted: &dyn Fn(&str) -> bool| {
        let suite = netstrings().suite(coverage).unwrap();
        suite
            .cases()
            .iter()
            .any(|case| case.is_accepted() && wanted(case.text()))
    };
    assert!(has(Coverage::Slips, &|text| text.matches(',').count() == 2));
    assert!(has(Coverage::Extremes, &|text| text.starts_with("1000:")));
}

#[test]
fn a_near_miss_is_a_slip_in_a_steered_string_and_not_in_the_shortest_one() {
    let grammar = Grammar::ebnf("s ::= 'x' a   a ::= [a-z]*").unwrap();
    let language = grammar.narrow("a", regex("end")).language("s").unwrap();
    for case in language.suite(Coverage::Slips).unwrap() {
        assert!(case.text().is_empty() || case.text().len() > 2, "{case:?}");
    }
}
