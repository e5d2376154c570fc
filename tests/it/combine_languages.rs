//! Set operations, counting and listing agree with brute force.

use nearmiss::Language;

use crate::support::dice::Dice;
use crate::support::random_regex::{PLAIN, random_regex};
use crate::support::{all_strings, oracle, simplicity, take};

fn regex(pattern: &str) -> Language {
    Language::regex(pattern).unwrap()
}

#[test]
fn operations_on_random_patterns_agree_with_brute_force() {
    let short = all_strings("abc", 5);
    for seed in 0..300 {
        let mut dice = Dice::new(seed);
        let (p, q) = (random_regex(&mut dice, PLAIN, 3), random_regex(&mut dice, PLAIN, 3));
        let (a, b, in_a, in_b) = (regex(&p), regex(&q), oracle(&p), oracle(&q));
        let results = [a.union(&b), a.intersection(&b), a.difference(&b), a.complement()].map(Result::unwrap);
        for text in &short {
            let (x, y) = (in_a.is_match(text), in_b.is_match(text));
            assert_eq!(
                results.each_ref().map(|result| result.contains(text)),
                [x || y, x && y, x && !y, !x],
                "{p} and {q} on {text:?}"
            );
        }
        let is_short = |text: &String| text.len() <= 5;
        let members: Vec<_> = short.iter().filter(|text| in_a.is_match(text)).cloned().collect();
        assert_eq!(
            a.enumerate().unwrap().take_while(is_short).collect::<Vec<_>>(),
            members,
            "{p}"
        );
        assert_eq!(a.shortest().unwrap().filter(is_short).as_ref(), members.first(), "{p}");
        for length in 0..=5 {
            assert_eq!(
                a.count(length).unwrap(),
                members.iter().filter(|text| text.len() == length).count() as u128,
                "{p}"
            );
        }
        let differs = short.iter().find(|text| in_a.is_match(text) != in_b.is_match(text));
        assert_eq!(
            a.distinguish(&b).unwrap().filter(is_short).as_ref(),
            differs,
            "{p} and {q}"
        );
    }
}

#[test]
fn listing_follows_the_documented_order_through_all_of_unicode() {
    let listed: Vec<String> = regex("(?s).").enumerate().unwrap().collect();
    assert_eq!(listed.len(), 0x11_0000 - 0x800);
    assert!(
        listed
            .windows(2)
            .all(|pair| simplicity(&pair[0]) < simplicity(&pair[1]))
    );
    assert_eq!(regex("[a&&b]").enumerate().unwrap().count(), 0);
}

#[test]
fn counts_saturate_and_any_length_can_be_asked_for() {
    let bits = regex("[01]*");
    assert_eq!(bits.count(127).unwrap().exact(), Some(1 << 127));
    assert!(bits.count(128).unwrap().is_saturated());
    assert!(bits.count(usize::MAX).unwrap().is_saturated());
    assert_eq!(regex("(abc)*").count(usize::MAX).unwrap(), 1);
    assert_eq!(regex("(abc)*").count(usize::MAX - 1).unwrap(), 0);
}

#[test]
fn keywords_can_be_taken_out_of_identifiers() {
    let names = regex("[A-Za-z]+").difference(&regex("True|False")).unwrap();
    assert!(
        take(names.accepted().alphabet("[Ture]").length(4..=4), 2000)
            .iter()
            .all(|text| text != "True")
    );
    assert!(take(names.rejected(), 2000).iter().any(|text| text == "True"));
}
