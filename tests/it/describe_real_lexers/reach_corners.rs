//! Suites and samples hold the texts that rare bugs need, and reports say what to do about them.

use nearmiss::{Coverage, Lexer};

const SAMPLES: usize = 1000;

fn suite(spec: &Lexer<&'static str>) -> Vec<String> {
    let cases = spec.suite(Coverage::Standard).unwrap().into_iter();
    cases.map(|case| case.text().to_owned()).collect()
}

fn samples(spec: &Lexer<&'static str>) -> Vec<String> {
    let cases = spec.accepted().samples(0).unwrap().take(SAMPLES);
    cases.map(|case| case.text().to_owned()).collect()
}

#[test]
fn openings_repeat_their_groups_often() {
    for turn in ["#", "<>"] {
        let open = format!("r((?:{turn})*)'");
        let spec = Lexer::builder().delimited("Raw", &open, "'$1").build().unwrap();
        let opening = |turns: usize| format!("r{}'", turn.repeat(turns));
        assert!(suite(&spec).contains(&format!("{}a'{}", opening(40), turn.repeat(40))));
    }
    let spec = Lexer::builder().delimited("Raw", "r(#*)'", "'$1").build().unwrap();
    assert!(samples(&spec).iter().any(|text| text.starts_with("r#####'")));
}

#[test]
fn the_openers_of_one_mode_are_tried_in_another() {
    let rules = Lexer::builder()
        .skip(" +")
        .skip("//[^\n]*")
        .nested("Comment", "/*", "*/");
    let rules = rules.literal("Quote", "'").push("string").mode("string");
    let spec = rules
        .regex("Text", "[^']+")
        .literal("Quote", "'")
        .pop()
        .build()
        .unwrap();
    for opened in ["'/*", "'//"] {
        assert!(suite(&spec).iter().any(|text| text.starts_with(opened)), "{opened}");
        assert!(samples(&spec).iter().any(|text| text.starts_with(opened)), "{opened}");
    }
}

#[test]
fn special_characters_are_tried_after_an_escape() {
    for (pattern, texts) in [
        (r#""([^"\\]|\\(?s:.))*""#, [r#""\\""#, r#""\"""#]),
        ("<([^>%\n]|%(?s:.))*>", ["<%%>", "<%\n>"]),
    ] {
        let suite = suite(&Lexer::builder().regex("String", pattern).build().unwrap());
        for text in texts {
            assert!(suite.contains(&text.to_owned()), "{text}");
        }
    }
}

#[test]
fn most_samples_have_balanced_brackets_but_not_all() {
    let rules = Lexer::builder()
        .regex("Name", "[a-z]+")
        .skip(" +")
        .literal("(", "(")
        .literal(")", ")");
    let spec = rules
        .indentation("In", "Out", "End")
        .brackets("(", ")")
        .build()
        .unwrap();
    let is_unbalanced = |text: &&String| {
        let depth = text.chars().try_fold(0usize, |depth, c| match c {
            '(' => Some(depth + 1),
            ')' => depth.checked_sub(1),
            _ => Some(depth),
        });
        depth != Some(0)
    };
    let unbalanced = samples(&spec).iter().filter(is_unbalanced).count();
    assert!((1..SAMPLES / 5).contains(&unbalanced), "{unbalanced}");
}

#[test]
fn a_report_names_the_error_rule_and_its_test_drains_the_lexer() {
    let spec = Lexer::builder()
        .literal("A", "a")
        .error("b")
        .error("c")
        .build()
        .unwrap();
    let overruns_at_c = |text: &str| {
        let lexed = spec.tokenize(text);
        let mut items: Vec<_> = lexed
            .tokens()
            .iter()
            .map(|(kind, span)| (Ok(*kind), span.clone()))
            .collect();
        if let Some(at) = lexed.error() {
            let overrun = usize::from(text[at..].starts_with('c'));
            items.push((Err(()), at..text.len() + overrun));
        }
        items
    };
    let test = spec.agreement().no_saving().seed(0).past_errors();
    let report = test.check(overruns_at_c).unwrap_err().to_string();
    for part in [
        "rule 3 (error) wins here",
        r#"let input = "c";"#,
        "input.get(span.clone()).is_some()",
    ] {
        assert!(report.contains(part), "{report}");
    }
    assert!(!report.contains("nearest"), "{report}");
}
