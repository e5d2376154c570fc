//! The `ambiguity` limit: what it refuses, what it leaves alone, and that raising it helps.

use nearmiss::{Coverage, Error, ErrorKind, Grammar, Language, Limits, Notation};

/// Its ambiguity goes through a second rule, so checking a row of `a` takes cubic time.
const CUBIC: &str = "s ::= t t | 'a'\nt ::= s";
/// A row of so many takes just more than the work that is not counted.
const LONG: usize = 150;

fn language(rules: &str, limits: Limits) -> Language {
    let grammar = Grammar::with_limits(Notation::Ebnf, rules, limits).unwrap();
    grammar.language("s").unwrap()
}

#[test]
fn each_call_that_can_fail_names_the_limit_and_works_once_it_is_raised() {
    let calls: [fn(&Language, &str) -> Option<Error>; 6] = [
        |language, text| language.try_check(text).err(),
        |language, text| language.to_bytes().try_check(text.as_bytes()).err(),
        |language, text| language.examples([text]).err(),
        |language, text| language.accepted().starting_at(text).samples(0).err(),
        |language, text| language.measure(Coverage::Errors, [text]).err(),
        |language, text| language.rejected().length(text.len()..).samples(0).err(),
    ];
    let text = "a".repeat(LONG);
    let tight = language(CUBIC, Limits::new().ambiguity(0));
    let raised = language(CUBIC, Limits::new().ambiguity(10_000_000));
    for (index, call) in calls.iter().enumerate() {
        let error = call(&tight, &text.repeat(100)).unwrap_or_else(|| panic!("call {index} is not refused"));
        assert_eq!(error.kind(), ErrorKind::Limit);
        assert!(error.to_string().contains("`Limits::new().ambiguity(n)`"), "{error}");
        assert!(call(&raised, &text).is_none(), "call {index}");
    }
    assert!(tight.try_check(&text).is_err());
}

#[test]
fn calls_that_cannot_fail_stay_exact_beyond_the_limit() {
    let tight = language(CUBIC, Limits::new().ambiguity(0));
    let text = "a".repeat(LONG);
    assert!(tight.contains(&text));
    assert_eq!(tight.check(&format!("{text})")).unwrap_err().offset(), LONG);
}

#[test]
fn samples_and_suites_stay_below_the_lowest_limit() {
    let tight = language(CUBIC, Limits::new().ambiguity(0));
    for coverage in [Coverage::Standard, Coverage::Extremes] {
        for case in tight
            .suite(coverage)
            .unwrap()
            .cases()
            .iter()
            .filter(|case| case.text().len() < 5000)
        {
            assert_eq!(tight.try_check(case.text()).unwrap().is_ok(), case.is_accepted());
        }
    }
    for text in tight.rejected().samples(0).unwrap().take(100) {
        assert!(tight.try_check(&text).unwrap().is_err());
    }
}

#[test]
fn operator_rules_in_ebnf_do_not_reach_the_limit() {
    for (rules, piece) in [
        ("s ::= s s | '(' s ')' | 'a'", "a"),
        ("s ::= s '+' s | '(' s ')' | 'a'", "a+"),
    ] {
        let text = piece.repeat(5000) + "a";
        let language = language(rules, Limits::new().ambiguity(0));
        assert!(language.try_check(&text).unwrap().is_ok());
        assert_eq!(language.case(&text).tree().unwrap().descendants().count(), 10_001);
    }
}

#[cfg(all(feature = "cli", unix))]
#[test]
fn the_command_line_gives_no_verdict_until_the_limit_is_raised() {
    use crate::use_the_command_line::run;

    let folder = crate::support::scratch_dir("ambiguity");
    let [grammar, text] = [("s.ebnf", CUBIC), ("text", &"a".repeat(LONG))].map(|(name, content)| {
        std::fs::write(folder.join(name), content).unwrap();
        folder.join(name).display().to_string()
    });
    for (command, rest) in [("check", &[][..]), ("shrink", &["--", "true"])] {
        let with = |limit| run(&[&[command, &grammar, "--rule", "s", "--limit", limit, &text], rest]);
        let (code, _, complaint) = with("ambiguity=0");
        assert!(
            code == 2 && complaint.contains("`ambiguity` limit") && complaint.contains("--limit"),
            "{complaint}"
        );
        assert_eq!(with("ambiguity=10000000").0, 0);
    }
}
