//! Failures shrink to the simplest failing string, in few calls.

use nearmiss::Language;

use crate::support::{oracle, patterns, shrunk};

#[derive(Default)]
struct Score {
    runs: usize,
    simplest: usize,
    shortest: usize,
    calls: Vec<usize>,
}

impl Score {
    fn add(&mut self, pattern: &str, accepted: bool, failure: &str, best: &str, seeds: u64) {
        let (language, fails) = (Language::regex(pattern).unwrap(), oracle(&format!("(?s){failure}")));
        let strings = if accepted {
            language.accepted()
        } else {
            language.rejected()
        };
        let mut misses = Vec::new();
        for seed in 0..seeds {
            let (text, calls) = shrunk(&strings, seed, |text| fails.is_match(text)).unzip();
            self.runs += 1;
            self.calls.extend(calls);
            self.simplest += usize::from(text.as_deref() == Some(best));
            self.shortest += usize::from(
                text.as_ref()
                    .is_some_and(|text| text.chars().count() == best.chars().count()),
            );
            misses.extend(Some(text).filter(|text| text.as_deref() != Some(best)));
        }
        if !misses.is_empty() {
            println!(
                "{pattern:.30} failing on {failure}: {} missed {best:?}, such as {:?}",
                misses.len(),
                &misses[..misses.len().min(3)]
            );
        }
    }

    fn assert_good(mut self) {
        self.calls.sort_unstable();
        let median = self.calls[self.calls.len() / 2];
        println!(
            "{} runs: {} simplest, {} shortest, median {median} calls",
            self.runs, self.simplest, self.shortest
        );
        assert!(self.simplest * 100 >= self.runs * 90 && self.shortest * 100 >= self.runs * 98 && median <= 100);
    }
}

#[test]
fn the_listed_failures_shrink_to_their_simplest() {
    let mut score = Score::default();
    for row in patterns::rows(include_str!("../data/shrink.tsv")) {
        let pattern = patterns::named().into_iter().find(|named| named.0 == row[0]).unwrap().1;
        score.add(pattern, row[1] == "accepted", row[2], row[3], 50);
    }
    score.assert_good();
}

#[test]
fn so_do_general_failures_on_other_patterns() {
    let patterns = [
        r"[0-9]{4}-(0[1-9]|1[0-2])-(0[1-9]|[12][0-9]|3[01])",
        r"#([0-9a-fA-F]{3}){1,2}",
        r"(https?|ftp)://[a-z0-9-]+(\.[a-z0-9-]+)*(:[0-9]{1,5})?(/[\w.%-]*)*",
        r"0[xX][0-9a-fA-F_]+|0[bB][01_]+|[0-9][0-9_]*([iu](8|16|32|64))?",
        r"'([^'\\\n]|\\[nrt0'\\]|\\x[0-7][0-9a-f])*'",
        r"([01][0-9]|2[0-3]):[0-5][0-9](:[0-5][0-9](\.[0-9]+)?)?(Z|[+-][0-9]{2}:[0-9]{2})",
        r"[a-z]+=[a-zA-Z0-9]*(&[a-z]+=[a-zA-Z0-9]*)*",
        r"/\*([^*]|\*+[^*/])*\*+/",
        r"M{0,3}(CM|CD|D?C{0,3})(XC|XL|L?X{0,3})(IX|IV|V?I{0,3})",
        r"([0-9A-F]{2}:){5}[0-9A-F]{2}",
    ];
    let failures = [
        ".*",
        ".{9,}",
        ".*[5-9].*",
        ".*[A-Z].*",
        ".*[^ -~].*",
        ".*[0-9]{3}.*",
        ".*[a-z].*[0-9].*",
        ".*[^0-9a-zA-Z]{2}.*",
        ".*[1-9]",
        "(..)*",
        ".*[xX.&].*",
        ".*[1-9].*[1-9].*",
    ];
    let mut score = Score::default();
    for pattern in patterns {
        let language = Language::regex(pattern).unwrap();
        let mut add = |language: &Language, accepted, failure: &str| {
            let failing = language
                .intersection(&Language::regex(&format!("(?s){failure}")).unwrap())
                .unwrap();
            if let Some(best) = failing.shortest().unwrap() {
                score.add(pattern, accepted, failure, &best, 10);
            }
        };
        for failure in failures {
            add(&language, true, failure);
        }
        // Recognisers that are too lenient in one place.
        for (from, to) in [("+", "*"), ("?", "*"), ("{2}", "+"), ("[0-9]", "."), (":", ":?")] {
            if let Some(lenient) = pattern
                .rsplit_once(from)
                .map(|(head, tail)| format!("{head}{to}{tail}"))
                && Language::regex(&lenient).is_ok()
            {
                add(&language.complement().unwrap(), false, &lenient);
            }
        }
    }
    score.assert_good();
}

#[test]
fn options_hold_through_shrinking() {
    let language = Language::regex("[a-z0-9]+(,[a-z0-9]+)*").unwrap();
    for (strings, simplest) in [(language.accepted(), "xxxxx"), (language.rejected(), "xxxx,")] {
        let strings = strings.length(5..20).alphabet("[x-z,]");
        let fails = |text: &String| {
            assert!(
                (5..20).contains(&text.len()) && text.chars().all(|c| "xyz,".contains(c)),
                "{text:?}"
            );
            true
        };
        for seed in 0..20 {
            assert_eq!(shrunk(&strings, seed, fails).unwrap().0, simplest);
        }
    }
}

#[test]
fn a_long_text_shrinks_within_proptests_budget() {
    let strings = nearmiss::matching("[a-z ]*").starting_at(&format!("{0}q{0}z{0}", "long text ".repeat(3000)));
    let (text, calls) = shrunk(&strings, 0, |text| text.contains('q') && text.contains('z')).unwrap();
    assert_eq!(text, "qz");
    assert!(calls < 300, "{calls}");
}

#[test]
fn a_number_shrinks_to_the_bound_that_it_passes() {
    let digits = Language::regex("[0-9]+").unwrap();
    assert_eq!(digits.shrink("999", |text| text.parse::<u8>().is_err()), "256");
    assert_eq!(
        digits.shrink("8123456789", |text| text.parse::<i32>().is_err()),
        "2147483648"
    );
}
