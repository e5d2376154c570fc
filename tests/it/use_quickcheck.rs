//! `Accepted` and `Rejected` as quickcheck arguments.

use nearmiss::{Accepted, Language, Rejected};
use quickcheck::{Arbitrary, Gen, QuickCheck};
use quickcheck_macros::quickcheck;

use crate::support::panic_message;

nearmiss::language!(Digits = Language::regex("[0-9]+"));
nearmiss::language!(Single = Language::regex("only"));
nearmiss::language!(Name = Language::regex("[a-z]+")?.difference(&Language::regex("if")?));
nearmiss::language!(Broken = Language::regex("a("));

#[quickcheck]
fn labels_are_right(good: Accepted<Digits>, bad: Rejected<Digits>, name: Accepted<Name>) -> bool {
    let digits = |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
    digits(&good) && !digits(&bad) && &*name != "if"
}

fn report<A: Arbitrary + std::fmt::Debug>(property: fn(A) -> bool) -> String {
    panic_message(|| {
        QuickCheck::new()
            .rng(Gen::from_size_and_seed(100, 0))
            .tests(10_000)
            .quickcheck(property)
    })
}

#[test]
fn failures_shrink_to_the_simplest() {
    assert!(report(|text: Accepted<Digits>| text.len() < 3 || !text.contains('7')).contains(r#"("007")"#));
    assert!(report(|text: Rejected<Digits>| text.parse::<u8>().is_err()).contains(r#"("+0")"#));
}

#[test]
fn a_failure_that_is_already_minimal_is_printed() {
    assert!(report(|_: Accepted<Single>| false).contains(r#"("only")"#));
}

#[test]
fn the_size_bounds_the_length_where_it_can() {
    for size in [1, 5, 2000] {
        let mut g = Gen::from_size_and_seed(size, 0);
        let longest = (0..1000).map(|_| Accepted::<Digits>::arbitrary(&mut g).len()).max();
        assert_eq!(longest, Some(size));
        assert!((0..300).all(|_| Rejected::<Digits>::arbitrary(&mut g).chars().count() <= size));
        assert_eq!(&*Accepted::<Single>::arbitrary(&mut g), "only");
    }
}

#[test]
fn a_bad_declaration_panics_with_the_diagnostic() {
    let message = panic_message(|| assert!(Broken::language().contains("")));
    assert!(
        message.contains("`Broken`") && message.contains("unclosed group"),
        "{message}"
    );
}

#[test]
fn a_declaration_may_use_any_error() {
    nearmiss::language!(Counted = nearmiss::Language::regex(&"a".repeat("3".parse()?)));
    assert!(Counted::language().contains("aaa"));
}
