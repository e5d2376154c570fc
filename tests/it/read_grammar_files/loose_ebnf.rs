//! EBNF as projects write it reads as its authors mean it, or gets an error or a warning.

use nearmiss::{ErrorKind, Grammar, Language, WarningKind};

use super::assert_same;
use crate::support::scratch_dir;

fn warnings(text: &str) -> Vec<(WarningKind, String)> {
    let grammar = Grammar::ebnf(text).unwrap_or_else(|error| panic!("{error}"));
    let all = grammar.warnings().iter();
    all.map(|warning| (warning.kind(), warning.to_string())).collect()
}

/// Each text has the language of its pattern, and no warning.
fn assert_all_read(cases: &[(&str, &str)]) {
    for (text, pattern) in cases {
        assert_eq!(warnings(text), [], "{text}");
        assert_same(Grammar::ebnf(text), pattern);
    }
}

fn assert_warns(text: &str, pattern: &str, kind: WarningKind, words: &str) {
    assert_same(Grammar::ebnf(text), pattern);
    let found = warnings(text);
    let is_wanted = |(own, message): &(WarningKind, String)| *own == kind && message.contains(words);
    assert!(found.iter().any(is_wanted), "{text}: {found:?}");
}

fn from_file(name: &str, text: &str) -> Result<Grammar, nearmiss::Error> {
    let path = scratch_dir(&format!("loose-{name}")).join(name);
    std::fs::write(&path, text).unwrap();
    Grammar::from_file(path)
}

/// A text with enough further rules that one of them may be unreadable.
fn long(rules: &str) -> String {
    let further = (0..10).map(|index| format!("\nother{index} ::= 'x'"));
    rules.to_owned() + &String::from_iter(further)
}

#[test]
fn any_sign_defines_a_rule_and_closing_signs_are_optional() {
    assert_all_read(&[
        ("pair = bit \",\" bit\nbit = \"0\" | \"1\"", "[01],[01]"),
        ("list -> item (\",\" item)* ;\nitem -> \"a\" | \"b\" ;", "[ab](,[ab])*"),
        ("s → t+ ; t → 'a'", "a+"),
        ("s->t\nt=>'a'\n  | 'b'", "a|b"),
        ("s: t '!'\nt\n  : 'a'\n  | 'b'\n  ;", "[ab]!"),
        ("s = 'x' t ;\nt ::= 'y' u\nu -> 'z' v\nv: '!'", "xyz!"),
        ("s\n  = t ;\n\nt\n  = ['a'] u\n\nu\n  = 'b'", "a?b"),
        ("s = a b\na b = 'x' hex\ndigit = 'z'\nhex = 'y'\nhex digit = 'w'", "xy"),
        ("s ::= t, 'x', [ 'y', t ] .\nt ::= '1' .", "1x(y1)?"),
        ("1. s ::= t\n(2) t ::= 'a' -- or so, for now", "a"),
        (
            "; Toy\n<s> ::= <t>\n; note: it's short\n  | 'b'\n<t> ::= 'a'\n; // done",
            "a|b",
        ),
    ]);
}

#[test]
fn characters_are_read_in_every_spelling() {
    assert_all_read(&[
        ("s = \" \" | U+000B ;", r"[ \x0b]"),
        ("s ::= U+0041..U+0043 U+0061-U+0063 U+FEFF", r"[A-C][a-c]\x{FEFF}"),
        ("s ::= U+FEFF", r"\x{FEFF}"),
        ("s -> [U+0041-U+0043U+0030]", "[A-C0]"),
        (r#"s -> "\u{e9}\n" \u{41} \t"#, r"é\nA\t"),
        ("s → \"a\" ... \"c\" \"0\"…\"2\"", "[a-c][0-2]"),
        ("s = 'a' | 'b' | ... | 'e' | '0' | … | '9' ;", "[a-e0-9]"),
        ("s ::= “a” ‘b’ „c“ «d» `e` “'” ‘a’..‘c’", "abcde'[a-c]"),
        ("s -> ~[`a`-`c` `\\`] ~`x` ~('y' | [0-9])", r"[^a-c\\][^x][^y0-9]"),
        ("s = [a-c_] [^0-9]* ;", "[a-c_][^0-9]*"),
    ]);
}

#[test]
fn names_may_have_dots_and_items_labels() {
    assert_all_read(&[
        ("s ::= expr.call '!'\nexpr.call ::= 'f'", "f!"),
        ("s = a.b.\na.b = 'f'.", "f"),
        ("s =\n  left:t op:('+' | '-')\n  right:t\nt = 'x'", "x[-+]x"),
    ]);
}

#[test]
fn the_rest_of_a_text_settles_brackets_and_backslashes() {
    assert_all_read(&[
        ("s ::= [sign] ['0'] '1'\nsign ::= '-'", "-?0?1"),
        ("s: [sign] ['0'] [1-9]\nsign: '-'", "-?0?[1-9]"),
        ("s -> 'a' [`pub`] [“,”]", "a(pub)?,?"),
        ("s ::= 'a' ws\nws ::= ' ' | '\\t' | '\\\\'", r"a[ \t\\]"),
        ("s ::= [^\\n] '\\t'", r"[^\n]\t"),
        ("%dialect classes escapes\ns ::= [s] \"\\n\"", r"s\n"),
        (
            "%dialect options\n%dialect no-escapes\ns ::= [t] '\\n'\nt ::= 'x'",
            r"x?\\n",
        ),
        ("%dialect w3c escapes\ns = [ab] '\\u{41}' ;", "[ab]A"),
    ]);
    let likely = WarningKind::UncertainLabels;
    assert_warns("s ::= [0-9]+ \"\\n\"", r"[0-9]+\n", likely, "only in line ends");
    assert_warns("root ::= \"\\t\"", r"\t", likely, "GBNF");
}

#[test]
fn gbnf_reads_as_llama_cpp_reads_it() {
    for (text, pattern) in [
        (r#"root ::= [0-9]+ "\n""#, r"[0-9]+\n"),
        (
            "root ::= 2nd--x- #xA comment\n2nd--x- ::= \"a\"{ 2, 3 } \"b\"{2} \"c\"{1,}",
            "a{2,3}bbc+",
        ),
        (r#"root ::= . "a" .? [^]"#, "(?s).a.?."),
        (
            r#"root ::= [root] [#x41] [ "a" ] [\]\\] "\[\x41\u00e9\U0001F600""#,
            r#"[rot][#x41][ "a][\]\\]\[Aé😀"#,
        ),
        ("root ::=\n | \" \" (\n # why\n \"a\" |\n \"b\" )", "| [ab]"),
    ] {
        let grammar = from_file("g.gbnf", text);
        assert!(grammar.as_ref().unwrap().warnings().is_empty(), "{text}");
        assert_same(grammar, pattern);
        assert_same(Grammar::ebnf(&format!("%dialect gbnf\n{text}")), pattern);
    }
    let thinking = from_file("g.gbnf", "root ::= <[7]> !</think>").unwrap();
    assert_eq!(thinking.language("root").unwrap_err().kind(), ErrorKind::Undefined);
}

#[test]
fn ungrammar_reads_with_its_labels_and_kinds_of_token() {
    let text = "/// A list.\nList =\n  '[' items : Item * '\\'' ? ']' Item = name:'#ident' | '#'";
    let grammar = from_file("g.ungram", text).map(|grammar| grammar.define("#ident", Language::regex("x").unwrap()));
    assert_same(grammar, r"\[[x#]*'?\]");
    let text = "%dialect ungrammar\nName = 'ident'";
    assert_warns(text, "ident", WarningKind::UncertainLabels, "kind of token");
}

#[test]
fn terminals_may_be_bare() {
    assert_all_read(&[
        (
            "<s> ::= GO [ <n>... ] { <o> | TO }\n<n> ::=\n\t0\n\t| 1\n<o> ::= ||",
            r"GO[01]*(\|\||TO)",
        ),
        ("<s> ::= { <l><r> }...\n<l> ::= [\n<r> ::= ;", r"(\[;)+"),
        (
            "%dialect bare\n<s> ::= ( <d> + <d> ) #\n   <d> := ;\n# note\n<d> ::= 0 | 1",
            r"\([01]\+[01]\)#[01]:=;",
        ),
    ]);
    let spaced = Grammar::ebnf("<s> ::= <space>...\n<space> ::= !! see the rules").unwrap();
    assert_same(Ok(spaced.define("space", Language::regex(" ").unwrap())), " +");
}

#[test]
fn titles_and_prose_are_skipped_with_a_warning() {
    for (text, pattern) in [
        ("Grammar of Toy\n==============\n\na = \"x\" .", "x"),
        ("Toy, version 2\nAuthor: Someone\n\na -> 'x'", "x"),
        ("a ::= 'x' b\n\nLexical part\n------------\n\nb ::= 'y'", "xy"),
        ("a = 'x' b ;\n2. Tokens\nb = 'y' ;", "xy"),
        ("a ::= 'x'\n\nThat is all, folks!\n- really", "x"),
        ("Toy\n\n%dialect escapes\na ::= '\\t'", r"\t"),
        ("--h1 Toy\n\n<a> ::= X <b>...\n\nSee <b> below.\n\n<b> ::= Y", "XY+"),
    ] {
        assert_warns(text, pattern, WarningKind::Ignored, "title or prose");
    }
}

#[test]
fn what_could_be_misread_is_an_error() {
    for (text, words) in [
        ("E -> E + T | T\nT -> id", "`+` could be an operator"),
        ("E -> E+T | T\nT -> id", "`+` could be an operator"),
        ("e -> e * t | t\nt -> 'x'", "`*` could be an operator"),
        ("F -> ( F ) | id", "`(` could be an operator"),
        ("S -> [ S ] S | ε", "`[` could be an operator"),
        ("S -> id ;\nT -> S", "`;` could be an operator"),
        ("Stmt:\n  If\n  While\nIf: 'i'\nWhile: 'w'", "another alternative"),
        ("set ::=\n  id = value\nid ::= 'x'", "a line of its own"),
        ("s -> id = value", "a line of its own"),
        ("s = key=value\nt = 'x'", "a line of its own"),
        ("s -> name:type", "a line of its own"),
        ("args ::= e , args | e\ne ::= 'x'", "only blanks between"),
        ("s = 1*t\nt = 'x'", "the least as in ABNF"),
        ("s = 'a' ; a comment\nt = 'b'", "`;` ends a rule"),
        ("s -> 'a' ;\n  | 'b' ;", "after the end of `s`"),
        ("s -> 'a' .", "any character"),
        ("s -> '#' .* ;", "any character"),
        ("s -> ['a'..'z']", "class of characters or an option"),
        ("s -> [`b` `B`]", "class of characters or an option"),
        ("s -> 'a' [ID]", "class of characters or an option"),
        ("s -> ['a'] [,]", "class of characters or an option"),
        ("s -> [U+0009, U+000A]", "could be a member too"),
        ("s -> '0' | '2' | ... | '8'", "not clear"),
        ("s -> t -- u\nt -> 'a'\nu -> 'b'", "could start a comment"),
        ("s -> “a\" | “b\"", "not closed by a typographic quote"),
        ("s -> 'a' '\\t'", "could be an escape"),
        ("s -> 'a'? / 'b'? / 'c'", "separate alternatives"),
        ("s -> 'a'\n\nt(x) -> 'b'", "expected"),
        ("%skp ' '\ns -> 'a'", "expected a rule"),
    ] {
        let error = Grammar::ebnf(text).expect_err(text);
        assert!(error.to_string().contains(words), "{error}");
    }
}

#[test]
fn a_strict_text_keeps_its_meaning_but_a_likely_slip_gets_a_warning() {
    for (text, pattern, words) in [
        (r"s ::= '\u{41}'", r"\\u\{41\}", "looks like an escape"),
        (r"s ::= [\.\n]", r"[\\.n]", "looks like an escape"),
        ("s ::= [U+0041]", "[U+041]", "read as a class"),
        ("s ::= ['a'..'c']", "['a.c]", "read as a class"),
        ("s = [#x41-#x43] ;", "[A-C]?", "read as an option"),
        ("s =\n | 'a'\n | 'b' ;", "|a|b", "nothing stands before"),
        ("s ::= 'a' || 'b'", "a||b", "two bars"),
        ("s ::= { 'a' }+", "a*", "changes nothing"),
        ("s ::= 'it''s'", "its", "these quotes"),
    ] {
        assert_warns(text, pattern, WarningKind::UncertainLabels, words);
    }
}

#[test]
fn in_a_long_text_a_rule_that_cannot_be_read_is_left_undefined() {
    for (broken, words) in [
        ("t ::= 'b' | ( unknown /x/", "expected `)`"),
        ("t ::= 'b' ;\n  | 'c'", "after the end of `t`"),
        ("t ::= [s]", "class of characters or an option"),
        ("t ::= '\\t'", "could be an escape"),
        ("t ::= 'b'\nt ::= 0x", "must be in quotes"),
        ("t ::= !\n/*\nu ::= 'old'\n*/", "found `!`"),
        ("t ::=\n   u = 'old'", "found `=`"),
    ] {
        let text = long(&format!("s ::= 'a' t\n{broken}\nu ::= 'u'"));
        let grammar = Grammar::ebnf(&text).unwrap();
        let found = warnings(&text);
        let is_wanted = |message: &str| message.contains("`t` cannot be read") && message.contains(words);
        assert!(
            matches!(&found[..], [(WarningKind::Undefined, message)] if is_wanted(message)),
            "{found:?}"
        );

        let error = grammar.language("s").unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Undefined);
        assert!(error.to_string().contains(words), "{error}");
        let untouched = grammar.language("u").unwrap();
        assert!(untouched.contains("u") && !untouched.contains("old"));
        assert_same(Ok(grammar.define("t", Language::regex("z").unwrap())), "az");
    }
}

#[test]
fn too_many_faults_or_an_open_comment_are_an_error() {
    for (rules, line) in [
        ("a ::= (\nb ::= (\nc ::= (\nd ::= (", 2),
        ("a ::= 'x'\nb ::= 'y' /* open", 2),
    ] {
        let error = Grammar::ebnf(&long(rules)).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Syntax);
        assert_eq!(error.position().unwrap().line(), line, "{error}");
    }
}

#[test]
fn a_sign_alone_in_brackets_is_optional_unless_the_text_has_classes() {
    let signed = Grammar::ebnf("s = [-] \"1\" [ \"0\" ]").unwrap().language("s").unwrap();
    assert!(signed.contains("1") && signed.contains("-10") && !signed.contains("--1"));
    assert!(Grammar::ebnf("s = [-] [0-9]").is_err());
}
