//! Each notation reads as its specification says, however the file was saved, and never by a guess.

mod implied;
mod loose_ebnf;
mod notations;
mod skipped_text;
mod wild;

use nearmiss::{Error, ErrorKind, Grammar, Language};

use crate::support::scratch_dir;

fn assert_same(grammar: Result<Grammar, Error>, pattern: &str) {
    let grammar = grammar.unwrap();
    let language = grammar.language(grammar.rules().next().unwrap()).unwrap();
    assert_eq!(
        language.distinguish(&Language::regex(pattern).unwrap()).unwrap(),
        None,
        "{grammar:?} is not {pattern}"
    );
}

#[test]
fn the_ebnf_dialects_mean_what_they_say() {
    for (text, pattern) in [
        (
            "[1] s ::= [a-c]+ t? [ wfc: Some Rule ]\n[2a] t ::= #x21 | [^#x0-#x10FFFE] /* note */",
            r"[a-c]+[!\x{10FFFF}]?",
        ),
        (
            "s ::= ([a-z]+ - 'if') [12]\nt ::= 'x'",
            "([a-z]|[a-hj-z][a-z]|i[a-eg-z]|[a-z]{3,})[12]",
        ),
        (r#"s ::= '\' ["'] [\] [+-] [<>] [abc]"#, r#"\\["']\\[+-][<>][abc]"#),
        (
            "s ::= [uUlL] [aeiou] [tbnrf] [^<name>] [#xAAA]",
            r"[uUlL][aeiou][tbnrf][^<name>]\x{AAA}",
        ),
        (
            "<a b> ::= [ <sign> ] <digit> { <digit> } ;\n<sign> ::= '+' | \"-\"\n<digit> ::= '0'..'9'",
            "[+-]?[0-9]+",
        ),
        (
            "s ::= [ sign ] [\"x\"] [ 'a' [ 'b' ] ] 'c'{2,3} | ε\nsign ::= '-' # why",
            "-?x?(ab?)?c{2,3}|",
        ),
        (
            "whole number = [ '-' ], 2 * a digit, { a digit }- (* a (* nested *) note *) ;\na digit = '0' | '1' ;",
            "-?[01]{3,}",
        ),
        (r#"s = "a" … "c" { "\"" | `\n` } t . t = ."#, r#"[a-c]("|\\n)*"#),
        ("%dialect wirth\ns ::= \"\\n\" ['a']", r"\na?"),
        ("%dialect w3c\ns ::= '\\n' [s] #x30-#x39", r"\\ns[0-9]"),
        ("s ::= @Begin /[a-z]+\\/[/]/ @End $", "[a-z]+//"),
        (
            "s ::= A B\n@terminals\nA ::= D+\nB ::= ';'\nD ::= [0-9]",
            r"[ \t\r\n]*[0-9]+[ \t\r\n]*;[ \t\r\n]*",
        ),
        (
            "s ::= A ';'\n@pass '_'+\n  | '~'\n@terminals\nA ::= 'a'",
            "[_~]*a[_~]*;[_~]*",
        ),
        ("%skip WS\ns = 'a' 'b' ;\nWS = ' ' { ' ' } ;", " *a *b *"),
    ] {
        assert_same(Grammar::ebnf(text), pattern);
    }
}

#[test]
fn what_could_be_read_in_two_ways_is_an_error() {
    for (text, column, words) in [
        ("s ::= [sign] '1'\nsign ::= '-'", 7, "class of characters or an option"),
        (
            "s ::= [ sing ] '1'\nsign ::= '-'",
            7,
            "class of characters or an option",
        ),
        (
            "<s> ::= <t> [, <t>]\n<t> ::= 'x'",
            13,
            "class of characters or an option",
        ),
        (
            "<s> ::= [ { <t> <t> }... ]\n<t> ::= 'x'",
            9,
            "class of characters or an option",
        ),
        ("s ::= [expr...]\nexpr ::= 'x'", 7, "class of characters or an option"),
        ("s ::= 'f(' [args] ')'", 12, "class of characters or an option"),
        ("s ::= [ALL|DISTINCT]", 7, "class of characters or an option"),
        ("s ::= [[:alpha:]]", 7, "no POSIX names"),
        ("s ::= '0' | ... | 'z'", 13, "write a range"),
        ("s ::= ('a' 'b'+... )", 16, "write a range"),
        (r#"s ::= ['"']"#, 7, "class of characters or an option"),
        (r#"s ::= "\n""#, 8, "could be an escape"),
        (r"s ::= [ \t]", 9, "could be an escape"),
        (r"s ::= [\d]", 8, "no escapes for sets"),
        ("<e> ::= <t> + <e>", 13, "operator or a terminal"),
        ("s = 'a' / 'b' / 'c' ;", 9, "separate alternatives or start a regex"),
        ("s ::= 'a'-'z'", 7, "no range here"),
        ("<d> ::= 0 | 1", 9, "must be in quotes"),
        ("s ::= “a\"", 7, "typographic quote"),
        ("s ::= \"a”", 7, "typographic quote"),
        ("s = 'a' t = 'b'", 11, "a line of its own"),
        ("s ::= ('a'", 11, "expected `)`"),
        ("s ::= /a(/", 9, "unclosed group"),
    ] {
        let error = Grammar::ebnf(text).unwrap_err();
        assert!(error.to_string().contains(words), "{error}");
        assert_eq!(error.position().unwrap().column(), column, "{error}");
    }
}

#[test]
fn abnf_means_what_the_rfcs_say() {
    for (text, pattern) in [
        (
            "s = 2*3\"ab\" [%s\"C\"] *1%x30-39 2%d65.66 %b1000011 0<never>",
            "([aA][bB]){2,3}C?[0-9]?ABABC",
        ),
        (
            "s = Part ; a note\n  / HEXDIG\npart = \"-\"\nPART =/ \"+\"",
            "[-+0-9a-fA-F]",
        ),
        (
            "s = 1#\"-\" \";\" #2DIGIT",
            r"-([ \t]*,[ \t]*-)*;([0-9]([ \t]*,[ \t]*[0-9])?)?",
        ),
        ("s = DIGIT HEXDIG\nDIGIT = \"0\"", "0[0-9a-fA-F]"),
        ("s = ALPHA\nALPHA =/ \"_\"", "[a-zA-Z_]"),
        ("s = %xD7FF-E000 / %xD800", r"[\x{D7FF}\x{E000}]"),
    ] {
        assert_same(Grammar::abnf(text), pattern);
    }
    for (text, words) in [
        ("s = \"a\" | \"b\"", "with `/`"),
        ("s = \"a\u{a0}b\"", "non-breaking space"),
        ("s = “a”", "typographic quote"),
        ("s = %x39-30", "backwards"),
        ("s = 3*2\"a\"", "least count"),
    ] {
        assert!(Grammar::abnf(text).unwrap_err().to_string().contains(words), "{text}");
    }
    assert_eq!(
        Grammar::abnf("s =/ \"a\"").unwrap().language("s").unwrap_err().kind(),
        ErrorKind::Undefined
    );
}

#[test]
fn files_as_people_save_them_read_like_clean_ones() {
    let folder = scratch_dir("saved");
    let page_break = "\n\nSomeone & Other            Standards Track                    [Page 7]\n\x0c\nRFC 9999                 An Example                     January 2005\n\n";
    for (name, clean) in [
        ("g.abnf", "s = \"1\" t ; café\n    / \"2\"\nt = *\"3\"\n"),
        ("g.ebnf", "s ::= \"1\" t /* café */\n    | \"2\"\nt ::= \"3\"*\n"),
    ] {
        let wide = |text: &str, order: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(order).collect::<Vec<u8>>();
        let texts = [
            clean.replace('\n', "\r\n"),
            clean.replace('\n', "\r"),
            format!("\u{feff}{clean}"),
            clean.replace(' ', "\t"),
            clean.replace(' ', "\u{a0}"),
            clean.trim_end().to_owned(),
            format!("   {}", clean.replace('\n', "\n   ")),
            clean.replace('\n', page_break),
        ];
        let encoded = [
            wide(&format!("\u{feff}{clean}"), u16::to_le_bytes),
            wide(&format!("\u{feff}{clean}"), u16::to_be_bytes),
            wide(clean, u16::to_le_bytes),
            clean.chars().map(|c| c as u8).collect(),
        ];
        for bytes in texts.map(String::into_bytes).into_iter().chain(encoded) {
            std::fs::write(folder.join(name), bytes).unwrap();
            assert_same(Grammar::from_file(folder.join(name)), "13*|2");
        }
    }
    std::fs::write(folder.join("latin.ebnf"), b"s ::= 'caf\xe9'").unwrap();
    assert!(
        Grammar::from_file(folder.join("latin.ebnf"))
            .unwrap_err()
            .to_string()
            .contains("latin.ebnf:1:11")
    );
    assert_eq!(
        Grammar::from_file(folder.join("absent.ebnf")).unwrap_err().kind(),
        ErrorKind::Io
    );
}

#[test]
fn a_token_that_is_not_declared_gets_a_warning() {
    let kinds = |head: &str| {
        let grammar = Grammar::ebnf(&format!("{head}\ns ::= 'let' NAME\nNAME ::= [a-z]+")).unwrap();
        Vec::from_iter(grammar.warnings().iter().map(|warning| warning.kind()))
    };
    assert_eq!(kinds("%skip / +/"), [nearmiss::WarningKind::SplitToken]);
    assert_eq!(kinds("%skip / +/\n%token NAME"), []);
    assert_eq!(kinds(""), [nearmiss::WarningKind::ImpliedWhiteSpace]);
}
