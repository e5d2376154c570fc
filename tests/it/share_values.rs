//! Languages and all that comes from them can be kept in statics, sent to threads and used under `catch_unwind`.

use std::fmt::Debug;
use std::panic::{RefUnwindSafe, UnwindSafe, catch_unwind};

use nearmiss::{Coverage, Grammar, Language, Lexer, bytes};

/// Uses a copy on another thread, and says whether it prints as the value does.
fn travels<T: Clone + Debug + Send + Sync + UnwindSafe + RefUnwindSafe + 'static>(value: T) -> bool {
    let copy = value.clone();
    std::thread::spawn(move || catch_unwind(|| format!("{copy:?}")).unwrap())
        .join()
        .unwrap()
        == format!("{value:?}")
}

#[test]
fn every_main_type_travels() {
    let grammar = Grammar::ebnf(r#"s ::= "(" s ")" | "x""#).unwrap();
    let (language, octets) = (grammar.language("s").unwrap(), bytes::Language::regex("x").unwrap());
    let lexer = Lexer::builder().literal(0, "x").build().unwrap();

    assert!(travels(grammar) && travels(Language::regex("(").unwrap_err()));
    assert!(travels(language.accepted()) && travels(language.rejected().cases().samples(0).unwrap()));
    assert!(travels(language.suite(Coverage::Standard).unwrap()) && travels(language.check("(").unwrap_err()));
    assert!(travels(octets.accepted()) && travels(octets.case(b"y")) && travels(octets.enumerate().unwrap()));
    assert!(travels(lexer.rejected()) && travels(lexer.tokenize("xy")));
    assert!(travels(language) && travels(octets) && travels(lexer));
}
