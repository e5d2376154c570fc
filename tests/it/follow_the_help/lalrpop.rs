//! The remedies that the reader of LALRPOP offers.

use nearmiss::{Error, Grammar, Language, Lexer, Limits, Notation};

fn regex(pattern: &str) -> Language {
    Language::regex(pattern).unwrap()
}

fn read(rules: &str) -> Grammar {
    Grammar::lalrpop(&format!("grammar; {rules}")).unwrap()
}

/// The error of a grammar, or else its warnings. It is empty if all is well.
fn complaints(grammar: Result<Grammar, Error>) -> String {
    match grammar.and_then(|grammar| grammar.language("S").map(|_| grammar)) {
        Ok(grammar) => grammar.warnings().iter().map(ToString::to_string).collect(),
        Err(error) => error.to_string(),
    }
}

#[track_caller]
fn assert_mends(before: Result<Grammar, Error>, help: &str, after: Result<Grammar, Error>) {
    let complaint = complaints(before);
    assert!(complaint.contains(help), "no `{help}` in: {complaint}");
    assert_eq!(complaints(after), "", "after `{help}`");
}

#[test]
fn each_edit_mends_its_grammar() {
    // `«old¦new»` is the edit.
    for (text, help) in [
        (r#"«¦grammar;» pub S = "a";"#, "write `grammar;`"),
        (r#"grammar; pub S = "a"; /* /* */ «¦*/»"#, "comments nest"),
        (r#"grammar; pub S = "a«¦"»;"#, "close it with `\"`"),
        (r##"grammar; pub S = r#"a"«¦#»;"##, "close it with `\"#`"),
        (r#"grammar; pub S = `T«¦`»; T = "a";"#, "close it with ```"),
        (r#"grammar; pub S = "a" => '\n«¦'»;"#, "close it with `'`"),
        (r#"grammar; pub S = "«\u{e9}¦é»";"#, "write the character itself"),
        (r#"grammar; pub S = "«\d¦\\d»";"#, "for a backslash"),
        (
            r#"grammar; pub S = { "a" => 1«¦,» "b" => 2 };"#,
            "end the code before this with `,`",
        ),
        (
            r#"grammar; pub S = T => 1«¦;» T = "b" => 2;"#,
            "with `;` if it ends its rule",
        ),
        (
            r#"grammar; pub S = { #[precedence(«low¦level="1"»)] "a" };"#,
            "#[precedence(level=\"1\")]",
        ),
        (
            r#"grammar; pub S = { #[precedence(level="0")] "a", #[precedence(level="1")] #[assoc(«¦side="»left«¦"»)] S S };"#,
            "#[assoc(side=\"left\")]",
        ),
        (
            r#"grammar; pub S = { #[precedence(level="«1¦0»")] "a", #[precedence(level="1")] #[assoc(side="left")] S S };"#,
            "give the operands a lower level",
        ),
        (r#"grammar; pub S = T«¦ »<T>; T = "a";"#, "put a space before"),
        (r#"grammar; pub S = M«¦<"a">»; M<T> = T;"#, "one argument for each"),
        (r#"grammar; pub S = M<"a"«, "b"¦»>; M<T> = T;"#, "one argument for each"),
        (
            r#"grammar; match { "a"«¦, "b"» } pub S = "a" "b";"#,
            "add it to the `match`",
        ),
        (r#"grammar; match { "a"«¦, _» } pub S = "a" "b";"#, "or add `_`"),
        (r#"grammar; pub S = r"<«.*?¦[^>]*»>";"#, "drop the `?`"),
        (r#"grammar; pub S = r"x(«?:¦»a+)?";"#, "without `?:`"),
        (
            r#"grammar; «¦match { r"[0-9]+" } else { _ }» pub S = r"[0-9]+" r"\w+";"#,
            "in an earlier part of a `match`",
        ),
        (
            r#"grammar; match { «¦"if" } else { »r"[a-z]+" } else { _ } pub S = { "if", r"[a-z]+" };"#,
            "put it in an earlier part",
        ),
        (
            r#"grammar; «¦match { r" +" => { }, _ }» pub S = "a" "\n"?;"#,
            r#"`match { r" +" => { }, _ }`"#,
        ),
    ] {
        let [before, after] = [0, 1].map(|side| {
            let pieces = text.split(['«', '»']);
            let chosen = pieces.map(|piece| piece.split('¦').nth(side).unwrap_or(piece));
            Grammar::lalrpop(&chosen.collect::<String>())
        });
        assert_mends(before, help, after);
    }
}

#[test]
fn features_are_named_and_given_first() {
    let grammar = read(r#"pub S = { "a", #[cfg(feature = "more")] "b" };"#);
    let with = |features: &[&str]| Ok(grammar.clone().features(features));
    assert_mends(Ok(grammar.clone()), r#"features(&["more"])"#, with(&["more"]));
    assert_mends(Ok(grammar.clone()), "`features(&[])` for none", with(&[]));
    assert_mends(with(&["mroe"]), "its features are `more`", with(&["more"]));

    let late = grammar.clone().weight("S", 2).features(&[]);
    let early = grammar.clone().features(&[]).weight("S", 2);
    assert_mends(Ok(late), "right after the grammar is read", Ok(early));

    let plain = read(r#"pub S = "a";"#);
    assert_mends(Ok(plain.clone().features(&["more"])), "leave it out", Ok(plain));
    let bare = Grammar::lalrpop(r#"grammar; pub S = { "a", #[cfg(more)] "b" };"#);
    assert_mends(bare, r#"write `feature = "name"`"#, with(&["more"]));
}

#[test]
fn external_tokens_are_declared_and_supplied() {
    let text = r#"grammar; pub S = "+" "number"; extern { enum T { "+" => T::Plus, "number" => T::N(<u8>) } }"#;
    let grammar = Grammar::lalrpop(text).unwrap();
    let lexer = Lexer::builder()
        .literal("Plus", "+")
        .regex("N", "[0-9]")
        .build()
        .unwrap();
    let shared = || Ok(grammar.clone().with_lexer(&lexer));
    let undeclared = Grammar::lalrpop(&text.replace(r#""+" => T::Plus,"#, ""));
    assert_mends(undeclared, "add it there", shared());

    let numbered = grammar.clone().define("\"number\"", regex("[0-9]"));
    let whole = numbered
        .clone()
        .define("\"+\"", regex("plus"))
        .define("white space", regex(" "));
    assert_mends(Ok(grammar.clone()), r#"define("\"number\"", "#, Ok(whole.clone()));
    assert_mends(Ok(numbered.clone()), "with `with_lexer`", shared());
    assert_mends(Ok(numbered.clone()), r#"define("\"+\"", "#, Ok(whole.clone()));
    assert_mends(Ok(numbered), r#"define("white space", "#, Ok(whole));
}

#[test]
fn a_long_chain_of_macros_is_read_under_a_higher_limit() {
    let chain: String = (0..300)
        .map(|index| format!("M{index}<T> = M{}<T>;", index + 1))
        .collect();
    let text = format!("grammar; pub S = M0<\"a\">; {chain} M300<T> = T;");
    let raised = Grammar::with_limits(Notation::Lalrpop, &text, Limits::new().nesting(400));
    assert_mends(Grammar::lalrpop(&text), "Limits::new().nesting(n)", raised);
}

#[test]
fn the_refusals_of_a_fallible_action_are_excused_or_avoided() {
    let grammar = read(r#"pub S: u8 = "+" <N>; N: u8 = r"[0-9]+" =>? <>.parse().map_err(too_large);"#);
    let help = complaints(Ok(grammar.clone()));
    assert!(help.contains("`known_refusal`") && help.contains("`narrow`"), "{help}");

    let shape = regex::Regex::new(r"^\s*\+\s*([0-9]+)\s*$").unwrap();
    let parse = |text: &str| {
        let digits = shape.captures(text).ok_or("syntax")?;
        digits[1].parse::<u8>().map_err(|_| "too large")
    };
    let language = grammar.language("S").unwrap();
    assert!(language.agreement().no_saving().check_parses(parse).is_err());
    let excused = language.agreement().no_saving().known_refusal("too large");
    excused.check_parses(parse).unwrap();
    let narrowed = grammar.narrow("N", regex("[0-9]{1,2}")).language("S").unwrap();
    narrowed.agreement().no_saving().check_parses(parse).unwrap();
}

#[test]
fn a_recovery_is_counted_as_a_refusal() {
    let grammar = read(r#"pub S = { "a" ";", ! ";" };"#);
    assert!(complaints(Ok(grammar.clone())).contains("as a refusal"));

    // Gives the number of errors that it has recovered from.
    let parse = |text: &str| {
        let before = text.trim().strip_suffix(';')?;
        Some(usize::from(before.trim() != "a"))
    };
    let language = grammar.language("S").unwrap();
    assert!(
        language
            .agreement()
            .no_saving()
            .check(|text| parse(text).is_some())
            .is_err()
    );
    language
        .agreement()
        .no_saving()
        .check(|text| parse(text) == Some(0))
        .unwrap();
}
