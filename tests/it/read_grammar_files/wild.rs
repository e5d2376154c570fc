//! The corpus's grammars as projects write them, each with the result that its list gives.

use nearmiss::{ErrorKind, Grammar};

use crate::support::{corpus, take};

#[test]
#[ignore = "reads the corpus"]
fn the_remedy_for_implied_white_space_lets_real_programs_through() {
    for (file, start, program) in [
        (
            "wild/kennedy.ebnf",
            "program",
            "func f(a: int): int {\n  let b = a + 1.5;\n  return b;\n}\n",
        ),
        (
            "wild/leo.abnf",
            "file",
            "program a.aleo {\n  transition f(b: u8) -> u8 { return b + 1u8; }\n}\n",
        ),
        ("ebnf/ql.ebnf", "StatementList", "SELECT a, b FROM t WHERE a > 10;"),
    ] {
        let grammar = Grammar::from_file(corpus(file)).unwrap();
        let warnings = format!("{:?}", grammar.warnings());
        let flags = warnings.lines().find(|line| line.contains("--tokens")).unwrap();
        let quoted: Vec<&str> = flags.split('\'').collect();
        let language = grammar
            .skip(quoted[1])
            .tokens(quoted[3].split(','))
            .language(start)
            .unwrap();
        language
            .check(program)
            .unwrap_or_else(|error| panic!("{file}: {error}"));
    }
}

#[test]
#[ignore = "reads the corpus"]
fn each_has_its_listed_result() {
    let list = std::fs::read_to_string(corpus("WILD.tsv")).unwrap();
    for row in list.lines().skip(1) {
        let [file, start, result] = row.split('\t').collect::<Vec<_>>()[..] else {
            panic!("{row}");
        };
        let grammar = Grammar::from_file(corpus(file)).unwrap_or_else(|error| panic!("{error}"));
        let language = match grammar.language(start) {
            Ok(language) => language,
            Err(error) if result == "reads" && error.kind() == ErrorKind::Undefined => {
                assert!(error.position().is_some(), "{file}: {error}");
                continue;
            }
            Err(error) => panic!("{file}: {error}"),
        };
        assert!(
            take(language.accepted(), 50).iter().all(|text| language.contains(text)),
            "{file}"
        );
        assert!(
            !take(language.rejected(), 50).iter().any(|text| language.contains(text)),
            "{file}"
        );
        if let Some(word) = result.strip_prefix("warns of ") {
            let lints = grammar.lint(start).unwrap();
            assert!(lints.iter().any(|lint| lint.to_string().contains(word)), "{file}");
        }
    }
}
