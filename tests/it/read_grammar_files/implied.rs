//! What specifications leave unsaid: the white space between tokens, the usual tokens, and that values are octets.

use nearmiss::{Coverage, Error, Grammar, Language, Warning, WarningKind};

use crate::support::{all_strings, oracle, panic_message};

const LET: &str = "stmt ::= \"let\" name \"=\" name \";\"\nname ::= [a-z]+";

fn warning_of(grammar: &Grammar, kind: WarningKind) -> Option<Warning> {
    grammar
        .warnings()
        .iter()
        .find(|warning| warning.kind() == kind)
        .cloned()
}

/// The lines of a message that start with this, as a user would copy them.
fn lines_to_paste(message: &str, starts: impl Fn(&str) -> bool) -> String {
    let lines: Vec<&str> = message.lines().map(str::trim).filter(|line| starts(line)).collect();
    lines.join("\n")
}

#[test]
fn the_lines_of_the_warning_give_the_grammar_its_tokens() {
    for (text, good, bad) in [
        (LET, "let a = b;", "leta=a;"),
        (
            "list = '(', { atom }, ')'; atom = symbol | list | whole number;
             symbol = letter, { letter | digit }; whole number = digit, { digit };
             letter = 'a' .. 'z'; digit = '0' .. '9';",
            "( a1 (12) b )",
            "(a",
        ),
        (
            "<jump> ::= 'goto' <long name> | 'say' <text>
             <long name> ::= <letter> | <long name> <letter>  <letter> ::= 'a' .. 'z'
             <text> ::= '\"' <rest> '\"'  <rest> ::= <letter> | ' ' | <letter> <rest>",
            "say \"a \"",
            "goto a b",
        ),
        (
            "line ::= 'print' name #xA\nname ::= /[a-z]+/",
            "print\ta \n",
            "print\na\n",
        ),
    ] {
        let warning = warning_of(&Grammar::ebnf(text).unwrap(), WarningKind::ImpliedWhiteSpace).expect(text);
        assert!(warning.bears_on_labels());
        let lines = lines_to_paste(&warning.to_string(), |line| line.starts_with('%'));
        for mended in [format!("{lines}\n{text}"), format!("{text}\n{lines}")] {
            let grammar = Grammar::ebnf(&mended).unwrap_or_else(|error| panic!("{error}"));
            let language = grammar.language(grammar.rules().next().unwrap()).unwrap();
            assert!(language.contains(good) && !language.contains(bad), "{mended}");
            assert!(grammar.warnings().is_empty(), "{:?}", grammar.warnings());
        }
    }
}

#[test]
fn two_keywords_tell_only_in_a_grammar_that_expects_a_lexer() {
    let warning = |text| warning_of(&Grammar::ebnf(text).unwrap(), WarningKind::ImpliedWhiteSpace);
    assert!(warning("s ::= 'print' ('true' | NUMBER)").is_some());
    assert!(warning("s ::= ('kilo' | 'mega') ('gram' | 'watt')").is_none());
}

#[test]
fn a_grammar_of_characters_gets_no_such_warning() {
    for text in [
        "s ::= 'let' ws name  ws ::= ' '*  name ::= [a-z]+",
        "s ::= 'let ' name ('or' name)?  name ::= [a-z]+",
        "s ::= 'let' S name  name ::= [a-z]+",
        "s ::= 'v' name '.' name  name ::= [a-z]+",
        "s ::= 'urn' ':' name  name ::= [a-z]+",
        "s ::= 'rgb' hex  hex ::= [0-9a-f]+",
        "s ::= head tail  head ::= [a-z]+  tail ::= [a-z0-9]*",
        "s ::= country language '/'  country ::= [A-Z] [A-Z]  language ::= [a-z] [a-z]",
    ] {
        let warning = warning_of(&Grammar::ebnf(text).unwrap(), WarningKind::ImpliedWhiteSpace);
        assert!(warning.is_none(), "{warning:?}");
    }
}

#[test]
fn skip_and_tokens_do_what_the_directives_do() {
    let abnf = Grammar::abnf("s = %s\"ab\" name \";\"\nname = 1*(%x61-7A)").unwrap();
    let warning = warning_of(&abnf, WarningKind::ImpliedWhiteSpace).unwrap().to_string();
    assert!(warning.contains(r#".skip(r"[ \t\r\n]+").tokens(["name"])"#) && !warning.contains("%skip"));
    let split = warning_of(&abnf.clone().skip(" +"), WarningKind::SplitToken).unwrap();
    assert!(split.to_string().contains("name `name` in `tokens`"));

    let ebnf = Grammar::ebnf("s ::= 'ab' name ';'  name ::= [a-z]+").unwrap();
    let expected = oracle(" *ab +([ab]|aa|b[ab]|[ab]{3,}) *; *");
    for grammar in [abnf, ebnf] {
        let grammar = grammar.skip(" +").tokens(["name"]);
        assert!(grammar.warnings().is_empty());
        let language = grammar.language("s").unwrap();
        let suite = language.suite(Coverage::Standard).unwrap().into_iter();
        for text in all_strings("ab ;", 7) {
            assert_eq!(language.contains(&text), expected.is_match(&text), "{text:?}");
        }
        assert!(
            suite
                .filter(|case| case.is_accepted())
                .any(|case| case.text().contains("  "))
        );
    }
}

#[test]
fn rules_that_nothing_uses_take_no_text_from_names_or_white_space() -> Result<(), Error> {
    let grammar = Grammar::ebnf(
        "lexeme ::= blank | comment | 'fn'   blank ::= ' ' | #xA | /\\t+/   comment ::= '#' [a-z]*
         block ::= '{' stmt* '}'   stmt ::= 'let' name '=' (name | block) ';' | 'use' name ('.' name)* ';'
         name ::= [a-z]+",
    )?;
    let grammar = grammar.skip(r"\s+").tokens(["name"]);
    assert!(!grammar.warnings().iter().any(Warning::bears_on_labels));
    let statements = grammar.language("stmt")?;
    assert!(statements.contains("let a =\tb\n;") && !statements.contains("let fn = b;"));
    assert!(grammar.language("lexeme")?.contains(" "));
    Ok(())
}

#[test]
fn mistakes_in_skip_and_tokens_are_errors_of_language() {
    let message = |grammar: Grammar| grammar.language("stmt").unwrap_err().to_string();
    let grammar = || Grammar::ebnf(LET).unwrap();
    assert!(message(grammar().skip("[ ")).contains("skip:1:1"));
    assert!(message(grammar().tokens(["nmae"])).contains("did you mean `name`?"));
}

#[test]
fn usual_tokens_are_offered_and_never_guessed() -> Result<(), Error> {
    let text = "call = IDENT '(' (NUMBER | STRING_LIT) ')' EOF ;";
    let message = Grammar::ebnf(text)?.language("call").unwrap_err().to_string();

    let lines = lines_to_paste(&message, |line| {
        line.contains("::=") && !line.contains('|') || line.starts_with("STRING")
    });
    let pasted = Grammar::ebnf(&format!("{text}\n{lines}"))?;
    let mut defined = Grammar::ebnf(text)?;
    for flag in lines_to_paste(&message, |line| line.starts_with("--define")).lines() {
        let (name, pattern) = flag.split('\'').nth(1).unwrap().split_once('=').unwrap();
        assert!(message.contains(&format!(".define({name:?}, Language::regex(r")));
        defined = defined.define(name, Language::regex(pattern)?);
    }
    for grammar in [pasted, defined] {
        assert!(grammar.language("call")?.contains(r#"f_1("a\"")"#));
        let spaced = grammar.skip(" +").language("call")?;
        assert!(spaced.contains("f ( 1.5 ) ") && !spaced.contains("f(1 5)"));
    }
    Ok(())
}

#[test]
fn rules_that_spell_utf8_point_to_bytes() -> Result<(), Error> {
    let grammar = Grammar::abnf("text = 1*(%x20-7E / two)\ntwo = %xC2-DF tail\ntail = %x80-BF")?;
    let warning = warning_of(&grammar, WarningKind::Octets).unwrap();
    assert!(warning.to_string().contains("`byte_language` or `--bytes`"));
    let characters = grammar.language("text")?;
    let bytes = grammar.byte_language("text")?;
    assert!(!characters.contains("\u{e9}") && bytes.contains("\u{e9}".as_bytes()));

    let report = panic_message(|| characters.agreement().no_saving().check(|_| true).unwrap());
    assert!(report.contains("these are the bytes of one character"), "{report}");
    let report = panic_message(|| bytes.agreement().no_saving().check(|_| true).unwrap());
    assert!(!report.contains("octets of UTF-8"), "{report}");

    for (text, is_warned_of) in [
        ("s = %xEF.BB.BF \"a\"", true),
        ("s = %xE0 %xA0-BF %x80-BF", true),
        ("s = *%x80-FF", false),
        ("s = %xC0-D6 %xB7", false),
        ("s = %xE9.E8", false),
    ] {
        assert_eq!(
            warning_of(&Grammar::abnf(text)?, WarningKind::Octets).is_some(),
            is_warned_of,
            "{text}"
        );
    }
    let mixed = warning_of(&Grammar::abnf("s = %xC3.A9 / %x100")?, WarningKind::Octets).unwrap();
    assert!(mixed.to_string().contains("write code points"));
    assert!(Grammar::abnf("s = %xE9 / %x100")?.warnings().is_empty());
    Ok(())
}

#[test]
fn every_report_shows_the_warning_in_full() {
    let language = Grammar::ebnf(LET).unwrap().language("stmt").unwrap();
    let test = || language.agreement().no_saving();
    let disagreement = test().check(|_| false).unwrap_err();
    let inconclusive = test()
        .known_refusal("no")
        .check_parses(|_| Err::<(), _>("no"))
        .unwrap_err();
    for report in [disagreement, inconclusive] {
        assert!(report.to_string().contains("%token name"), "{report}");
    }
}
