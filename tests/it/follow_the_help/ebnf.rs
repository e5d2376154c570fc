//! The remedies of the EBNF reader.

use nearmiss::{Grammar, Language};

/// The error of a text, or else its warnings.
fn complaints(text: &str) -> String {
    match Grammar::ebnf(text) {
        Ok(grammar) => grammar.warnings().iter().map(ToString::to_string).collect(),
        Err(error) => error.to_string(),
    }
}

/// `help` is offered for `text`. Each remedy is a text that follows it, and a string that its rule `s` then accepts.
/// A remedy that is only a directive goes before `text`.
#[track_caller]
fn follow(text: &str, help: &str, remedies: &[(&str, &str)]) {
    let complaint = complaints(text);
    let mut offered = complaint.lines().filter(|line| line.contains("= help:"));
    assert!(offered.any(|line| line.contains(help)), "{text}: {complaint}");
    for &(remedy, accepted) in remedies {
        let mut mended = remedy.to_owned();
        if remedy.starts_with("%dialect") && !remedy.contains('\n') {
            assert!(complaint.contains(remedy), "{remedy} is not in {complaint}");
            mended = format!("{remedy}\n{text}");
        }
        assert_eq!(complaints(&mended), "", "{mended}");
        let language = Grammar::ebnf(&mended).unwrap().language("s").unwrap();
        assert!(language.contains(accepted), "{mended} rejects {accepted:?}");
    }
}

#[test]
fn directives() {
    for name in [
        "w3c",
        "bnf",
        "iso",
        "wirth",
        "gbnf",
        "ungrammar",
        "classes",
        "options",
        "escapes",
        "no-escapes",
    ] {
        let mended = format!("%dialect {name}\ns = \"a\"");
        follow("%dialect yacc\ns = \"a\"", &format!("`{name}`"), &[(&mended, "a")]);
    }
    let bare = [("%dialect sql\n<s> ::= a", "a"), ("%dialect bare\n<s> ::= a", "a")];
    follow("%dialect algol\n<s> ::= a", "`sql` and `bare`", &bare);
    follow(
        "%dialect w3c\n%dialect bnf\ns ::= 'a'",
        "remove one",
        &[("%dialect w3c\ns ::= 'a'", "a")],
    );
    follow(
        "s ::= 'a' @pass 'b'",
        "another name",
        &[("s ::= 'a' @go 'b'", "ab"), ("s ::= 'a'\n@pass 'b'", "bab")],
    );
    follow(
        "s ::= A\n<?TOKENS?>\nA ::= 'a'",
        "`@terminals`",
        &[("s ::= A\n@terminals\nA ::= 'a'", " a")],
    );
}

#[test]
fn backslashes() {
    let both = [("%dialect escapes", "\t"), ("%dialect no-escapes", r"\t")];
    follow(r"s ::= '\t'", "`%dialect escapes`", &both);
    let both = [("%dialect escapes", "a\n"), ("%dialect no-escapes", r"a\n")];
    follow(r"s ::= 'a' '\n'", "if that is right", &both);
    let both = [("%dialect escapes", "A"), ("%dialect no-escapes", r"\u{41}")];
    follow(r"s ::= '\u{41}'", "if that is right", &both);
    follow(
        r"s ::= [\d_]",
        "as a regex",
        &[(r"s ::= /[\d_]/", "7"), ("%dialect no-escapes", "\\")],
    );
    follow(
        "%dialect escapes\ns ::= '\\q'",
        "write a backslash as",
        &[("%dialect escapes\ns ::= '\\\\q'", r"\q")],
    );
}

#[test]
fn brackets_and_classes() {
    let text = "s ::= [sign]\nsign ::= '-'";
    follow(
        text,
        "as a regex",
        &[("s ::= /[sign]/", "g"), ("s ::= (sign)?\nsign ::= '-'", "-")],
    );
    follow(
        text,
        "`%dialect classes`",
        &[("%dialect classes", "g"), ("%dialect options", "-")],
    );
    follow(
        "s = [#x41-#x43] ;",
        "if that is right",
        &[("%dialect options", ""), ("%dialect classes", "B")],
    );
    follow("s ::= [U+0041]", "write a code as", &[("s ::= [#x41]", "A")]);
    follow(
        "s ::= ['a', 'b']",
        "each character once",
        &[("s ::= [ab]", "b"), ("s ::= ('a' 'b')?", "ab")],
    );
    follow(
        "s -> [U+0041, U+0042]",
        "nothing between",
        &[("s -> [U+0020U+0041-U+005A]", "B")],
    );
    follow("s = [01] ;", "as a regex", &[("s = /[01]/ ;", "1")]);
    follow(
        "s ::= [z-a]",
        "lower end first",
        &[("s ::= [a-z]", "m"), ("s ::= [za-]", "-")],
    );
    follow("s ::= []]", "`#x5D`", &[("s ::= [#x5D]", "]")]);
    follow("s ::= [[:alpha:]]", "as a regex", &[("s ::= /[[:alpha:]]/", "q")]);
    follow("s ::= [a-z", "close it with `]`", &[("s ::= [a-z]", "q")]);
    follow(
        "s -> ~t\nt -> 'a'",
        "`/(?s)./ - rule`",
        &[("s -> /(?s)./ - t\nt -> 'a'", "b")],
    );
}

#[test]
fn terminals() {
    follow("s ::= 'a'-'z'", "write a range", &[("s ::= \"a\"..\"z\"", "q")]);
    follow("s ::= '0' | ... | 'z'", "write a range", &[("s ::= \"0\"..\"z\"", "A")]);
    follow("s ::= ('a'+...)", "a repetition as `x+`", &[("s ::= ('a'+)", "aa")]);
    let dots = [
        ("s ::= 'a' /(?s)./", "a\n"),
        ("s ::= 'a' \".\"", "a."),
        ("s ::= 'a' ;", "a"),
    ];
    follow("s ::= 'a' .", "any character", &dots);
    follow("s ::= 'a' !", "must be in quotes", &[("s ::= 'a' '!'", "a!")]);
    follow(
        "s ::= t , t\nt ::= 'a'",
        "only blanks",
        &[("s ::= t ',' t\nt ::= 'a'", "a,a"), ("s ::= t t\nt ::= 'a'", "aa")],
    );
    follow(
        "s ::= “a\"",
        "close it with `”`",
        &[("s ::= “a”", "a"), ("s ::= \"a\"", "a")],
    );
    follow(
        "s ::= 'it''s'",
        "the other kind",
        &[("s ::= 'it' 's'", "its"), ("s ::= \"it's\"", "it's")],
    );
    follow("s ::= /a", "close it with `/`", &[("s ::= /a/", "a")]);
    follow("s ::= /a/i", "put them inside", &[("s ::= /(?i)a/", "A")]);
    follow(
        "s = 'a' / 'b' / 'c' ;",
        "with `|`",
        &[("s = 'a' | 'b' | 'c' ;", "b"), ("s = 'a' /[ ]b/ ;", "a b")],
    );
}

#[test]
fn bare_terminals() {
    let text = "<s> ::= <t> + <t>\n<t> ::= 'a'";
    follow(
        text,
        "in quotes",
        &[("<s> ::= <t> '+' <t>\n<t> ::= 'a'", "a+a"), ("%dialect bnf", "aaa")],
    );
    follow(
        "s -> t + t\nt -> /a/",
        "in quotes",
        &[("s -> t '+' t\nt -> /a/", "a+a"), ("%dialect bnf", "aaa")],
    );
    follow("<s> ::= ( <s> ) | 0", "`%dialect bare`", &[("%dialect bare", "(0)")]);
    follow(
        "<s> ::= A || <s>...",
        "a rule of its own",
        &[("<s> ::= A <or>...\n<or> ::= ||", "A||")],
    );
    follow(
        "<s> ::= ( <t>...\n<t> ::= A",
        "a rule of its own",
        &[("<s> ::= <l> <t>...\n<l> ::= (\n<t> ::= A", "(AA")],
    );
    follow(
        "%dialect bare\n<s> ::= 0 | ... | 2",
        "write it out",
        &[("%dialect bare\n<s> ::= 0 | 1 | 2", "1")],
    );
    follow(
        "%dialect bare\n<s> ::= <t> t ::= 0",
        "a line of its own",
        &[("%dialect bare\n<s> ::= <t>\n<t> ::= 0", "0")],
    );
}

#[test]
fn the_shape_of_rules() {
    follow("s = t t = 'a'", "a line of its own", &[("s = t\nt = 'a'", "a")]);
    follow("s -> 'a' = 'b'", "a terminal in quotes", &[("s -> 'a' '=' 'b'", "a=b")]);
    follow(
        "s = 'a' ; why\nt = 'b'",
        "`;` ends a rule",
        &[("s = 'a' /* why */\nt = 'b'", "a"), ("s = 'a' ';'\nt = 'b'", "a;")],
    );
    follow(
        "s:\n  'a'\n  'b'",
        "put `|` before",
        &[("s:\n  'a'\n  | 'b'", "b"), ("s:\n  'a'\n    'b'", "ab")],
    );
    follow(
        "s ::=\n | 'a'",
        "write `ε` before it",
        &[("s ::=\n ε | 'a'", ""), ("s ::=\n 'a'", "a")],
    );
    follow(
        "s ::= 'a' || 'b'",
        "one bar",
        &[("s ::= 'a' | ε | 'b'", ""), ("s ::= 'a' | 'b'", "b")],
    );
    follow(
        "s ::= { 'a' }+",
        "one or more",
        &[("s ::= ( 'a' )+", "a"), ("s ::= { 'a' }", "")],
    );
    follow(
        "Toy\n\ns ::= 'a'",
        "put prose in a comment",
        &[("/* Toy */\n\ns ::= 'a'", "a")],
    );
    follow("s is t\nt ::= 'a'", "write a rule as", &[("s ::= t\nt ::= 'a'", "a")]);
    let remedies = [
        ("s ::= 'a' [01]\nt ::= 'b'", "a0"),
        ("s ::= 'a' ;\n[01] t ::= 'b'", "a"),
    ];
    follow("s ::= 'a'\n  [01] t ::= 'b'", "on a new line", &remedies);

    let counted = "s = 2*t\nt = \"a\"";
    follow(counted, "a space before the `*`", &[("s = 2 *t\nt = \"a\"", "aa")]);
    assert!(complaints(counted).contains("`Grammar::abnf`"));
    assert!(Grammar::abnf(counted).unwrap().language("s").unwrap().contains("aaa"));
}

#[test]
fn comments_and_notes() {
    let remedies = [("s -> 'a'\n/* s -> 'b' */", "a"), ("s -> t ;\nt -> 'b'", "b")];
    follow("s -> t\n; t -> 'b'", "write a comment as", &remedies);
    follow(
        "s ::= 'a' [vc: Open",
        "close it with `]`",
        &[("s ::= 'a' [vc: Open]", "a")],
    );
    follow(
        "s ::= 'a' [vc: x]+",
        "as a comment",
        &[("s ::= 'a' /* vc: x */+", "aa"), ("s ::= 'a' /[vc: x]/+", "avx")],
    );
    let text = "<s> ::= <t> # <t>\n<t> ::= 'a'";
    follow(
        text,
        "for a comment",
        &[("<s> ::= <t> '#' <t>\n<t> ::= 'a'", "a#a"), ("%dialect bnf", "a")],
    );
    let remedies = [
        ("s ::= 'a'\n  # 13", "a"),
        ("s ::= 'a'\n  #xD", "a\r"),
        ("s ::= 'a'\n  /1/", "a1"),
    ];
    follow("s ::= 'a'\n  #13", "a space after the `#`", &remedies);
    let remedies = [
        ("s ::= [ab] /* 'b' */", "b"),
        ("s ::= [ab] - 'b'", "a"),
        ("s ::= [ab] '--' 'b'", "a--b"),
    ];
    follow("s ::= [ab] -- 'b'", "a difference as", &remedies);
}

#[test]
fn what_is_left_to_define() {
    let supplied = |text: &str, name: &str| {
        let grammar = Grammar::ebnf(text).unwrap().define(name, Language::regex("x").unwrap());
        grammar.language("s").unwrap().contains("x")
    };
    follow("s = t . t = .", "supply that with `define`", &[]);
    assert!(supplied("s = t . t = .", "t"));
    let word = [("%dialect ungrammar\ns = \"ident\"", "ident")];
    follow(
        "%dialect ungrammar\ns = 'ident'",
        "write `'#ident'` and supply `#ident`",
        &word,
    );
    assert!(supplied("%dialect ungrammar\ns = '#ident'", "#ident"));
}
