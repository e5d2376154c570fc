//! LALRPOP grammars. `tests/data/lalrpop/verdicts.jsonl` has what the parsers that LALRPOP 0.23.2 generates from the
//! grammars beside it say of some texts. A parse that recovers from an error counts as a refusal there.

use nearmiss::{Coverage, Error, ErrorKind, Grammar, Language, Lexer, Limits, Notation, Warning, WarningKind};

use crate::support::{json_lines, take};

fn path(file: &str) -> String {
    format!("{}/tests/data/lalrpop/{file}", env!("CARGO_MANIFEST_DIR"))
}

fn load(file: &str) -> Grammar {
    Grammar::from_file(path(file)).unwrap()
}

fn regex(pattern: &str) -> Language {
    Language::regex(pattern).unwrap()
}

fn error_of(rules: &str) -> Error {
    let grammar = Grammar::lalrpop(&format!("grammar;\n{rules}"));
    grammar.and_then(|grammar| grammar.language("S")).unwrap_err()
}

fn doubts(warnings: &[Warning]) -> Vec<String> {
    let is_doubt = |warning: &&Warning| warning.kind() == WarningKind::UncertainLabels;
    warnings.iter().filter(is_doubt).map(Warning::to_string).collect()
}

fn strings(list: &serde_json::Value) -> Vec<&str> {
    let items = list.as_array().unwrap().iter();
    items.map(|item| item.as_str().unwrap()).collect()
}

fn verdicts() -> Vec<serde_json::Value> {
    json_lines(include_str!("../data/lalrpop/verdicts.jsonl"))
}

fn assert_verdicts(language: &Language, row: &serde_json::Value) {
    for (key, verdict) in [("accepted", true), ("rejected", false)] {
        assert!(strings(&row[key]).len() >= 20);
        for text in strings(&row[key]) {
            assert_eq!(language.contains(text), verdict, "{text:?} in {}", row["file"]);
        }
    }
}

#[test]
fn verdicts_are_those_of_generated_parsers() {
    for row in verdicts() {
        let mut grammar = load(row["file"].as_str().unwrap()).features(&strings(&row["features"]));
        for (name, pattern) in row["define"].as_object().unwrap() {
            grammar = grammar.define(name, regex(pattern.as_str().unwrap()));
        }
        let language = grammar.language("S").unwrap();
        assert_verdicts(&language, &row);
        assert!(take(language.accepted(), 20).iter().all(|text| language.contains(text)));
        assert!(
            take(language.rejected(), 20)
                .iter()
                .all(|text| !language.contains(text))
        );
    }
}

#[test]
fn a_shared_lexer_gives_external_tokens_by_variant_by_name_or_by_spelling() {
    let lexer = Lexer::builder()
        .literal("Let", "let")
        .literal("IsNot", "is not")
        .literal("Reserved", "reserved")
        .literal("Assign", "=")
        .literal("Plus", "+")
        .literal("Minus", "-")
        .literal("Open", "(")
        .literal("Close", ")")
        .literal("newline", "\n")
        // The grammar has a rule of this name too.
        .regex("Name", "[a-z]+")
        .regex("Int", "[0-9]+")
        .skip("[ \t\r]+")
        .build()
        .unwrap();
    let grammar = load("external.lalrpop").features(&[]).with_lexer(&lexer);
    assert!(grammar.warnings().is_empty(), "{:?}", grammar.warnings());
    let row = verdicts().into_iter().find(|row| row["file"] == "external.lalrpop");
    assert_verdicts(&grammar.language("S").unwrap(), &row.unwrap());
}

#[test]
fn a_token_with_a_value_is_not_the_keyword_of_its_name() {
    let text = r#"grammar; pub S = "string"; extern { enum T { "string" => T::Text(<String>) } }"#;
    let lexer = Lexer::builder().literal("Keyword", "string").build().unwrap();
    for grammar in [
        Grammar::lalrpop(text).unwrap(),
        Grammar::lalrpop(text).unwrap().with_lexer(&lexer),
    ] {
        assert_eq!(grammar.language("S").unwrap_err().kind(), ErrorKind::Undefined);
    }
}

#[test]
fn what_is_assumed_of_an_external_lexer_is_listed_until_it_is_supplied() {
    let text = r#"grammar; pub S = "=" "nil"; extern { enum T { "=" => T::Equals, "nil" => T::Nil } }"#;
    let grammar = Grammar::lalrpop(text).unwrap();
    assert!(doubts(grammar.warnings())[0].contains("named: \"=\" \"nil\"\n"));
    assert_eq!(doubts(grammar.lexer().unwrap().warnings()).len(), 1);
    assert!(grammar.clone().skip("#").language("S").unwrap().contains("= # nil"));

    let grammar = grammar.define("Equals", regex(":="));
    assert!(doubts(grammar.warnings())[0].contains("named: \"nil\"\n"));
    let grammar = grammar.define("nil", regex("NIL")).define("white space", regex("_"));
    assert!(grammar.warnings().is_empty());
    let language = grammar.language("S").unwrap();
    assert!(language.contains(":=_NIL") && !language.contains(":= NIL"));
}

#[test]
fn the_built_in_lexer_can_be_taken_out_and_put_back() {
    let grammar = load("tiers.lalrpop");
    let lexer = grammar.lexer().unwrap();
    let lexed = lexer.tokenize("Begin abc <> 1");
    let kinds: Vec<&str> = lexed.tokens().iter().map(|(kind, _)| kind.as_str()).collect();
    assert_eq!(kinds, ["\"BEGIN\"", "Three", "\"!=\"", "r\"[0-9]+\""]);
    let row = verdicts().into_iter().find(|row| row["file"] == "tiers.lalrpop");
    assert_verdicts(&grammar.with_lexer(&lexer).language("S").unwrap(), &row.unwrap());
}

#[test]
fn all_fallible_actions_get_one_warning_that_holds_with_any_lexer() {
    let alternatives: String = (0..50).map(|number| format!("\"a{number}\" =>? check(),")).collect();
    let grammar = Grammar::lalrpop(&format!("grammar; pub S: () = {{ {alternatives} }}")).unwrap();
    let lexer = grammar.lexer().unwrap();
    assert!(lexer.warnings().is_empty());
    for grammar in [grammar.clone(), grammar.with_lexer(&lexer)] {
        let doubts = doubts(grammar.warnings());
        assert!(doubts.len() == 1 && doubts[0].contains("in 50 places"), "{doubts:?}");
    }
}

#[test]
fn only_what_bears_on_labels_is_doubted() {
    for (file, expected) in [
        ("macros.lalrpop", None),
        ("precedence.lalrpop", None),
        ("tiers.lalrpop", None),
        ("default_lexer.lalrpop", Some("takes `(?:a+)?` for `a+`")),
        ("features.lalrpop", Some("off: `loops`, `strict`")),
        ("recovery.lalrpop", Some("recover")),
        ("rust.lalrpop", Some("fallible")),
    ] {
        let doubts = doubts(load(file).warnings());
        assert_eq!(doubts.len(), usize::from(expected.is_some()), "{doubts:?}");
        assert!(expected.is_none_or(|words| doubts[0].contains(words)), "{doubts:?}");
    }
    let usual = Grammar::lalrpop(r#"grammar; match { r"\s*" => { }, _ } pub S = "a";"#).unwrap();
    assert!(usual.warnings().is_empty());
    let empty = Grammar::lalrpop(r#"grammar; pub S = r"a*";"#).unwrap();
    assert_eq!(empty.warnings()[0].kind(), WarningKind::EmptyToken);
    assert!(!empty.language("S").unwrap().contains(""));
}

#[test]
fn a_grammar_whose_rules_are_all_switched_off_can_still_be_given_its_features() {
    let grammar = Grammar::lalrpop(r#"grammar; #[cfg(feature = "a")] pub S = "a";"#).unwrap();
    assert_eq!(grammar.language("S").unwrap_err().kind(), ErrorKind::Undefined);
    assert!(grammar.features(&["a"]).language("S").unwrap().contains("a"));
}

#[test]
fn levels_and_uses_of_macros_are_rules_to_steer_by() {
    let grammar = load("precedence.lalrpop");
    let rules: Vec<&str> = grammar.rules().collect();
    assert_eq!(rules, ["S", "S7", "S5", "S3", "S2", "S1", "S0", "Again", "Comma<S2>"]);
    let language = grammar.avoid("Comma<S2>").language("S").unwrap();
    assert!(take(language.accepted(), 100).iter().all(|text| !text.contains('[')));
}

#[test]
fn slips_are_made_inside_regex_terminals() {
    let language = Grammar::lalrpop(r#"grammar; pub S = r"[a-c]x+";"#)
        .unwrap()
        .language("S")
        .unwrap();
    let suite = language.suite(Coverage::Slips).unwrap();
    for variant in ["[a-c]x*", "[a-c]x", "[a-d]x+", "[b-c]x+"] {
        let variant = regex(&format!(r"\s*{variant}\s*"));
        assert!(
            suite
                .cases()
                .iter()
                .any(|case| variant.contains(case.text()) != case.is_accepted())
        );
    }
}

#[test]
fn a_macro_that_never_ends_meets_a_limit() {
    for (body, limit) in [
        ("M<(T)>", "nesting"),
        ("M<(T T)>", "description_size"),
        (r#"M<(T "a")> M<(T "b")>"#, "description_size"),
    ] {
        let error = error_of(&format!("pub S = M<\"x\">;\nM<T> = {{ T, {body} }};"));
        assert_eq!(error.kind(), ErrorKind::Limit);
        assert!(error.to_string().contains(&format!("`{limit}` limit")), "{error}");
        assert_eq!(error.position().unwrap().line(), 3);
    }
}

#[test]
fn deep_nesting_is_read_up_to_the_limit() {
    for (open, close) in [("(", ")"), ("M<", ">"), ("", "?"), ("(<", "*>)")] {
        let read = |depth: usize| {
            let (open, close) = (open.repeat(depth), close.repeat(depth));
            let text = format!("grammar; pub S = {open}\"a\"{close}; M<T> = T;");
            Grammar::with_limits(Notation::Lalrpop, &text, Limits::new())
        };
        assert!(read(120).unwrap().language("S").unwrap().contains("a"));
        assert_eq!(read(100_000).unwrap_err().kind(), ErrorKind::Limit);
    }
}

#[test]
fn a_mistake_is_an_error_at_its_place() {
    // The mark `§` stands before the place.
    for (rules, words) in [
        (r#"pub S = "a" T §= "b";"#, "expected `;`"),
        (r#"pub S: u8 §"a";"#, "a type or `=`"),
        (r#"pub S: Vec<u8 = T§;"#, "expected `>`"),
        (r#"use a::b pub S §= "a";"#, "a type or `;`"),
        (r#"pub S = { "a" => f§(1], "b" };"#, "never closed"),
        (r#"pub S = §;"#, "a symbol or `=>`"),
        (r#"pub S = "a"; §S = "b";"#, "defined twice"),
        (r#"match { "a" => §S } pub S = S;"#, "defined twice"),
        (r#"match { "a" => "x", "b" => §"x" } pub S = "x";"#, "defined twice"),
        (r#"match { "a", §"a" => A } pub S = "a";"#, "has this twice"),
        (r#"match { _ } §match { _ } pub S = "a";"#, "a second"),
        (r#"pub S = { #[§prec(level="1")] "a" };"#, "expected the attribute"),
        (r#"pub S = { "a" if §T == "a" };"#, "only a parameter"),
        (r#"pub S = M<S>; M<T> = "a" if §T == "a";"#, "only a literal"),
        (r#"pub S = M<"a">; M<T> = "a" if §T ~~ "a)(b";"#, "unopened"),
        (r#"pub S = r"a§[";"#, "unclosed"),
        (r#"pub S = §Missing;"#, "does not define"),
    ] {
        let error = error_of(&rules.replace('§', ""));
        assert!(error.to_string().contains(words), "{rules}: {error}");
        let position = error.position().unwrap();
        assert_eq!(
            (position.line(), position.column()),
            (2, rules.find('§').unwrap() + 1),
            "{error}"
        );
    }
}

#[cfg(feature = "cli")]
#[test]
fn the_command_line_takes_features() {
    use crate::use_the_command_line::run;

    let file = path("features.lalrpop");
    let suite = |flags: &[&str]| run(&[&["suite", &file, "--rule", "S", "--coverage", "rules:1"], flags]);
    let (_, cases, complaint) = suite(&[]);
    assert!(
        !cases.contains("while") && complaint.contains("--features 'loops'"),
        "{complaint}"
    );
    let (code, _, complaint) = suite(&["--features", ""]);
    assert!(code == 0 && !complaint.contains("warning"), "{complaint}");
    let (_, cases, complaint) = suite(&["--features", "loops,strict"]);
    assert!(cases.contains("while") && !complaint.contains("warning"), "{complaint}");
}
