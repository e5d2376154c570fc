//! Strategies keep proptest's contract, alone and inside its combinators.

use nearmiss::{matching, not_matching};
use proptest::prelude::*;
use proptest::strategy::check_strategy_sanity;

use crate::support::{runner, shrunk};

proptest! {
    #![proptest_config(ProptestConfig { failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn a_block_takes_both_kinds(good in matching("[+-]?[0-9]{1,9}"), bad in not_matching("[+-]?[0-9]+")) {
        prop_assert!(good.parse::<i32>().is_ok());
        prop_assert!(bad.parse::<i32>().is_err());
    }
}

#[test]
fn the_strategies_pass_proptests_own_check() {
    let number = r"-?(0|[1-9][0-9]*)(\.[0-9]+)?";
    check_strategy_sanity(matching(number), None);
    check_strategy_sanity(not_matching(number).length(..12), None);
    check_strategy_sanity(matching("a").cases(), None);
}

#[test]
fn shrinking_works_inside_combinators() {
    let word = || matching("[a-z]{1,8}");
    for seed in 0..10 {
        let pair = shrunk(&(word(), word()), seed, |(a, b)| a.len() > 1 && b.contains('z'));
        assert_eq!(pair.unwrap().0, ("aa".to_owned(), "z".to_owned()));
        let list = shrunk(&prop::collection::vec(word(), 0..6), seed, |words| {
            words.iter().any(|word| word.len() > 2)
        });
        assert_eq!(list.unwrap().0, ["aaa"]);
        let either = shrunk(&prop_oneof![matching("[0-9]"), word()], seed, |text| text.len() > 1);
        assert_eq!(either.unwrap().0, "aa");
        let mapped = shrunk(&word().prop_map(|word| word.to_uppercase()), seed, |text| {
            text.contains('Z')
        });
        assert_eq!(mapped.unwrap().0, "Z");
        let filtered = shrunk(&word().prop_filter("no a", |word| !word.contains('a')), seed, |text| {
            text.len() > 1
        });
        assert_eq!(filtered.unwrap().0, "bb");
        let nested = shrunk(&(1..6usize).prop_flat_map(|n| word().length(n..=n)), seed, |text| {
            text.len() > 2
        });
        assert_eq!(nested.unwrap().0, "aaa");
    }
}

#[test]
fn a_request_without_strings_is_the_failure_reason() {
    let error = runner(0).run(&matching("[a&&b]"), |_| Ok(())).unwrap_err();
    assert!(error.to_string().contains("the language is empty"), "{error}");
}
