//! The output that the README and the guides show is what their code prints.
//!
//! Each function under test here is a copy of one in a page, and `assert_has_function` keeps the two the same.

use std::fs;
use std::ops::Range;

use nearmiss::{Coverage, Language, Lexer, Rejected};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use quickcheck::{Gen, QuickCheck};

use crate::support::{panic_message, scratch_dir};

const README: &str = include_str!("../../README.md");
const LEXER_GUIDE: &str = include_str!("../../docs/guide-lexer.md");
const NEGATIVES_GUIDE: &str = include_str!("../../docs/guide-negatives.md");
const REPRODUCE_GUIDE: &str = include_str!("../../docs/guide-reproduce.md");
const THIS_FILE: &str = include_str!("read_the_manual.rs");

/// The page has the function `name` exactly as this file has it.
#[track_caller]
fn assert_has_function(page: &str, name: &str) {
    let start = THIS_FILE.find(&format!("\nfn {name}(")).unwrap();
    let (function, _) = THIS_FILE[start..].split_once("\n}\n").unwrap();
    assert!(page.contains(function), "the page lacks:{function}");
}

/// The first `text` block of the page that starts with `opening` stands in `printed`, in one piece.
#[track_caller]
fn assert_shows(page: &str, opening: &str, printed: &str) {
    let blocks = page.split("```text\n").skip(1);
    let mut blocks = blocks.map(|rest| rest.split_once("\n```").unwrap().0);
    let block = blocks.find(|block| block.starts_with(opening)).unwrap();
    let is_printed = printed.contains(block);
    assert!(
        is_printed,
        "the page shows:
{block}

the code prints:
{printed}"
    );
}

/// With 5,000 cases, as in the guide to reproducing, a failure does not depend on what one seed draws.
fn config(seed: u64) -> ProptestConfig {
    ProptestConfig {
        rng_seed: RngSeed::Fixed(seed),
        failure_persistence: None,
        ..ProptestConfig::with_cases(5000)
    }
}

fn parse_colour(text: &str) -> Option<u32> {
    let digits = text.strip_prefix('#').filter(|digits| digits.len() == 6)?;
    u32::from_str_radix(digits, 16).ok()
}

#[test]
fn the_readme_shows_a_real_report() {
    assert_has_function(README, "parse_colour");
    let colours = Language::regex("#[0-9a-fA-F]{6}").unwrap();
    let test = colours.agreement().seed(7).no_saving();
    let report = test.check(|text| parse_colour(text).is_some()).unwrap_err();
    assert_shows(README, "error:", &report.to_string());
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Token {
    Name,
    Number,
    Dot,
}

nearmiss::lexer!(Spec: Token = Lexer::builder()
    .regex(Token::Name, "[a-z]+")
    .regex(Token::Number, r"[0-9]+(\.[0-9]+)?")
    .literal(Token::Dot, ".")
    .skip(" +")
    .build());

fn lex(text: &str) -> (Vec<(Token, Range<usize>)>, Option<usize>) {
    let bytes = text.as_bytes();
    let run = |from: usize, keep: fn(&u8) -> bool| from + bytes[from..].iter().take_while(|b| keep(b)).count();
    let mut tokens = Vec::new();
    let mut at = 0;
    while at < bytes.len() {
        let (token, end) = match bytes[at] {
            b' ' => (None, at + 1),
            b'.' => (Some(Token::Dot), at + 1),
            b'a'..=b'z' => (Some(Token::Name), run(at, u8::is_ascii_lowercase)),
            b'0'..=b'9' => {
                let mut end = run(at, u8::is_ascii_digit);
                if matches!(bytes[end..], [b'.', ..]) {
                    end = run(end + 1, u8::is_ascii_digit);
                }
                (Some(Token::Number), end)
            }
            _ => return (tokens, Some(at)),
        };
        tokens.extend(token.map(|token| (token, at..end)));
        at = end;
    }
    (tokens, None)
}

#[test]
fn the_lexer_guide_shows_a_real_failure() {
    assert_has_function(LEXER_GUIDE, "lex");
    for seed in 0..3 {
        let printed = panic_message(|| {
            proptest!(config(seed), |(expected in Spec::lexer().accepted())| {
                prop_assert_eq!(lex(expected.text()), (expected.tokens().to_vec(), None));
            });
        });
        assert_shows(LEXER_GUIDE, "minimal failing input:", &printed);
        assert_shows(LEXER_GUIDE, "  left:", &printed);
    }
}

fn parse_millis(text: &str) -> Option<u64> {
    let (digits, factor) = if text.ends_with("ms") {
        (text.trim_end_matches("ms"), 1)
    } else if text.ends_with('s') {
        (text.trim_end_matches('s'), 1000)
    } else {
        return None;
    };
    if !digits.bytes().all(|byte| byte.is_ascii_digit()) {
        return None;
    }
    digits.parse::<u64>().ok()?.checked_mul(factor)
}

#[test]
fn the_guide_to_negative_inputs_shows_real_cases() {
    assert_has_function(NEGATIVES_GUIDE, "parse_millis");
    let durations = Language::regex("[0-9]{1,6}(ms|s)").unwrap();
    let suite = durations.suite(Coverage::Standard).unwrap();
    let mut rejected = suite.cases().iter().filter(|case| !case.is_accepted());
    let first = rejected.find(|case| parse_millis(case.text()).is_some()).unwrap();
    let printed = format!("the parser took a bad input: {first:?}");
    assert_shows(NEGATIVES_GUIDE, "the parser", &printed);

    let rejected = suite.cases().iter().filter(|case| !case.is_accepted());
    let literals: Vec<String> = rejected.map(|case| format!("{:?}", case.text())).collect();
    let rows = NEGATIVES_GUIDE.lines().filter_map(|line| line.strip_prefix("| `"));
    let listed: Vec<&str> = rows.map(|row| row.split_once('`').unwrap().0).collect();
    assert!(!listed.is_empty());
    for input in listed {
        assert!(literals.contains(&input.to_owned()), "the suite lacks {input}");
    }
}

nearmiss::language!(List = Language::regex(r"\[([0-9]+(,[0-9]+)*)?\]"));

fn parses(text: &str) -> bool {
    let is_number = |item: &str| !item.is_empty() && item.bytes().all(|byte| byte.is_ascii_digit());
    let items = text.strip_prefix('[').and_then(|rest| rest.strip_suffix(']'));
    items.is_some_and(|items| items.split_terminator(',').all(is_number))
}

#[test]
fn the_guide_to_reproducing_shows_what_proptest_and_quickcheck_print() {
    assert_has_function(REPRODUCE_GUIDE, "parses");
    let near_misses = List::language().rejected();
    for strategy in [near_misses.clone(), near_misses.starting_at("[314,15,926,]")] {
        let printed = panic_message(|| proptest!(config(7), |(text in &strategy)| prop_assert!(!parses(&text))));
        assert_shows(REPRODUCE_GUIDE, "minimal failing input:", &printed);
    }

    let refuses: fn(Rejected<List>) -> bool = |text| !parses(&text);
    let printed = panic_message(|| {
        let generator = Gen::from_size_and_seed(100, 7);
        QuickCheck::new().rng(generator).tests(5000).quickcheck(refuses);
    });
    assert_shows(REPRODUCE_GUIDE, "[quickcheck]", &printed);
}

#[test]
fn the_guide_to_reproducing_shows_a_real_report_and_its_file() {
    let file = scratch_dir("read_the_manual").join("lists.nearmiss");
    let shown_path = "/home/you/lists/proptest-regressions/tests/lists.nearmiss";
    let run = |seed: u64| {
        let test = List::language().agreement().seed(seed).save_to(&file);
        let report = test.check(parses).unwrap_err().to_string();
        report.replace(file.to_str().unwrap(), shown_path)
    };
    assert_shows(REPRODUCE_GUIDE, "error:", &run(2840193751));
    assert_shows(REPRODUCE_GUIDE, "# Inputs", &fs::read_to_string(&file).unwrap());
    assert!(run(1).contains("from: a saved failure"));
}

/// A link to a file would be dead in rustdoc, and so would a reference that only its own page defines.
#[test]
fn every_page_is_published_with_links_that_work() {
    let root = std::path::Path::new(env!("CARGO_MANIFEST_DIR"));
    let read = |path: &str| std::fs::read_to_string(root.join(path)).unwrap_or_else(|_| panic!("no {path}"));
    let modules = read("src/manual/mod.rs");
    let links = read("src/manual/links.md");
    let inline = regex::Regex::new(r"\]\([\w./-]+\.(md|rs|svg)").unwrap();
    let reference = regex::Regex::new(r"\]\[(([\w-]+\.md)(?:#([\w-]+))?)\]").unwrap();
    let anchor_of = |heading: &str| -> String {
        let words = heading.trim_start_matches('#').trim().to_lowercase().replace(' ', "-");
        words
            .chars()
            .filter(|&c| c.is_alphanumeric() || "-_".contains(c))
            .collect()
    };
    for entry in std::fs::read_dir(root.join("docs")).unwrap() {
        let name = entry.unwrap().file_name().into_string().unwrap();
        if !name.ends_with(".md") {
            continue;
        }
        let page = read(&format!("docs/{name}"));
        assert!(modules.contains(&format!("{name}\"")), "{name} is no module");
        assert_eq!(inline.find(&page), None, "{name}");
        for link in reference.captures_iter(&page) {
            let label = &link[1];
            assert!(
                page.contains(&format!("\n[{label}]: {label}\n")),
                "{name} does not define {label}"
            );
            assert!(
                links.contains(&format!("[{label}]: crate::manual")),
                "links.md lacks {label}"
            );
            let target = read(&format!("docs/{}", &link[2]));
            let has = |anchor: &str| {
                target
                    .lines()
                    .any(|line| line.starts_with('#') && anchor_of(line) == anchor)
            };
            assert!(link.get(3).is_none_or(|anchor| has(anchor.as_str())), "{name}: {label}");
        }
    }
}
