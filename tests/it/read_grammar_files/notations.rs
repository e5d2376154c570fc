//! Files whose extension says nothing, Markdown documents, and grammars in several files.

use std::fs;
use std::path::PathBuf;

use nearmiss::{Error, ErrorKind, Grammar, Limits, Notation, WarningKind};

use crate::support::scratch_dir;

fn saved(name: &str, text: &str) -> PathBuf {
    let thread = std::thread::current();
    let folder = format!("notations-{}-{name}", thread.name().unwrap().replace(':', ""));
    let path = scratch_dir(&folder).join(name);
    fs::write(&path, text).unwrap();
    path
}

fn read(name: &str, text: &str) -> Result<Grammar, Error> {
    Grammar::from_file(saved(name, text))
}

/// The texts among these that the rule `s` accepts.
fn accepted<'a>(grammar: &Grammar, texts: &[&'a str]) -> Vec<&'a str> {
    let language = grammar.language("s").unwrap();
    texts.iter().copied().filter(|text| language.contains(text)).collect()
}

#[test]
fn the_text_tells_the_notation() {
    let probes = ["a", "A", "ab", "aa"];
    for (text, expected) in [
        ("s ::= \"a\" | \"ab\"", &["a", "ab"][..]),
        ("s = 2*t; t = \"a\";", &["aa"]),
        ("; a comment\ns = 1*t\nt = \"a\"", &["a", "A", "aa"]),
        ("s = \"a\" / \"ab\"", &["a", "A", "ab"]),
        ("s <- \"a\" / \"ab\"", &["a"]),
        ("grammar G; s: 'a' 'b'? EOF;", &["a", "ab"]),
        ("grammar;\npub s: () = { \"a\" \"b\"? };", &["a", "ab"]),
        #[cfg(feature = "pest")]
        ("s = { (\"a\" | \"ab\") ~ EOI }", &["a"]),
        ("Some prose.\n\n```\ns ::= \"aa\"\n```\n", &["aa"]),
    ] {
        for name in ["grammar.txt", "GRAMMAR", "g.bnf"] {
            let grammar = read(name, text).unwrap_or_else(|error| panic!("{error}"));
            assert_eq!(accepted(&grammar, &probes), expected, "{text}");
        }
    }
}

#[test]
fn a_chosen_notation_overrides_the_extension() {
    let path = saved("wrong.ebnf", "s = 1*\"a\" / %x62");
    let help = "this looks like ABNF: read it with `Notation::Abnf` or `--notation abnf`";
    assert!(Grammar::from_file(&path).unwrap_err().to_string().contains(help));
    let grammar = Grammar::from_files_with([path], Some(Notation::Abnf), Limits::new()).unwrap();
    assert_eq!(accepted(&grammar, &["aA", "b", "B"]), ["aA", "b"]);

    let error = Grammar::abnf("s ::= 'a'").unwrap_err();
    assert!(error.to_string().contains("`Notation::Ebnf`"), "{error}");
}

#[test]
fn ebnf_is_read_under_the_extension_of_a_later_notation() {
    for name in ["g.md", "g.peg", "g.lalrpop", "g.y", "g.pegjs"] {
        let grammar = read(name, "# Title\n\n    s ::= t | t 'b'\nt ::= 'a'").unwrap();
        assert_eq!(accepted(&grammar, &["a", "ab", "b"]), ["a", "ab"], "{name}");
    }
}

/// With each comes the text that its help leads to.
#[test]
fn a_notation_that_cannot_be_read_is_named() {
    let as_ebnf = ("g.ebnf", "%token A\ns : A | s A ;\nA : 'a' ;");
    let as_peg = ("g.peg", "s <- \"a\"+ / \"b\"");
    for (notation, name, text, (new_name, rewritten)) in [
        ("yacc", "g.y", "%token A\n%%\ns : A { f(); } | s A ;\n%%", as_ebnf),
        ("yacc", "g.txt", "%{\nint n = 0;\n%}\n%left '+'\n%%\ns : A ;", as_ebnf),
        ("Lark", "g.txt", "s: A+ -> many\nA: \"a\"\n%ignore \" \"", as_ebnf),
        ("Lark", "g.lark", "?s: A+\nA.2: \"a\"i", as_ebnf),
        (
            "tree-sitter",
            "grammar.js",
            "module.exports = grammar({\n  rules: { s: $ => 'a' }\n});",
            as_ebnf,
        ),
        (
            "nearley",
            "g.txt",
            "@builtin \"number.ne\"\ns -> \"a\":+ {% id %}",
            as_ebnf,
        ),
        ("Lemon", "g.y", "%token_type {int}\ns(A) ::= a(B). { A = B; }", as_ebnf),
        ("pegen", "g.gram", "s[int]: a='a'+ { 1 }", as_peg),
    ] {
        let error = read(name, text).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Unsupported, "{error}");
        assert!(
            error.to_string().contains(notation) && error.position().is_some(),
            "{error}"
        );
        assert_eq!(accepted(&read(new_name, rewritten).unwrap(), &["aa", "c"]), ["aa"]);
    }
}

const DOCUMENT: &str = "# Caf\u{e9}

A list is written as `s = x`:

```ebnf
s = item, { \",\", item } ;
```

```
item = 3
```

```rust
let s = \"a\";
```

> ~~~ ebnf
> item = \"a\" | number ;
> ~~~

The rest has lost its tag.

    number = \"0\" | \"1\" ;
";

#[test]
fn the_grammar_blocks_of_a_document_are_read() {
    for line_end in ["\n", "\r\n", "\r"] {
        let grammar = read("SPEC.md", &DOCUMENT.replace('\n', line_end)).unwrap();
        assert_eq!(accepted(&grammar, &["a,0", "1", "3", "a,"]), ["a,0", "1"]);
    }
    let grammar = Grammar::markdown(DOCUMENT).unwrap();
    let [left_out] = grammar.warnings() else {
        panic!("{:?}", grammar.warnings());
    };
    assert_eq!(
        (left_out.kind(), left_out.position().unwrap().line()),
        (WarningKind::Ignored, 9)
    );
    let tagged = Grammar::markdown(&DOCUMENT.replace("```\nitem = 3", "```ebnf\nitem = \"3\" ;")).unwrap();
    assert_eq!(accepted(&tagged, &["3"]), ["3"]);
}

#[test]
fn the_tag_of_a_block_settles_the_dialect() {
    let grammar = Grammar::markdown("```gbnf\ns ::= \"\\t\" .\n```").unwrap();
    assert_eq!(accepted(&grammar, &["\ta", "\t", "\\t"]), ["\ta"]);
}

#[test]
fn positions_are_those_of_the_document() {
    let broken = DOCUMENT.replace("\"a\" | number", "\"a\" | )");
    let position = Grammar::markdown(&broken).unwrap_err().position().unwrap();
    assert_eq!((position.line(), position.column()), (18, 16));
    assert_eq!(&broken[position.offset()..][..1], ")");
}

#[test]
fn blocks_without_tags_are_grammar_if_they_belong_together() {
    let document = "```\nx = 1\n```\n\n```text\ns = t | \"b\" ;\n```\n\n```\nt = \"a\" ;\n```\n\n```\n$ run\n```";
    let grammar = Grammar::markdown(document).unwrap();
    assert_eq!(Vec::from_iter(grammar.rules()), ["s", "t"]);
    let coloured = Grammar::markdown("```js\ns ::= 'a'\n```\n\n```js\nx = 1\n```").unwrap();
    assert_eq!(Vec::from_iter(coloured.rules()), ["s"]);
}

#[test]
fn a_document_has_one_notation_or_the_caller_chooses() {
    let path = saved("two.md", "```ebnf\ns ::= 'a'\n```\n```abnf\ns = \"b\"\n```");
    assert!(
        Grammar::from_file(&path)
            .unwrap_err()
            .to_string()
            .contains("`--notation ebnf`")
    );
    for (notation, expected) in [(Notation::Ebnf, "a"), (Notation::Abnf, "b")] {
        let grammar = Grammar::from_files_with([&path], Some(notation), Limits::new()).unwrap();
        assert_eq!(accepted(&grammar, &["a", "b"]), [expected]);
    }
    let error = read("none.md", "# Title\n\nIt has a rule.\nThat is s ::= 'a'.").unwrap_err();
    assert!(error.to_string().contains("no code block with a grammar"), "{error}");
}

#[test]
fn several_files_make_one_grammar() {
    let first = saved("first.abnf", "s = t\nt =/ \"b\"");
    let second = saved("second.abnf", "t = \"a\" / missing");
    let error = Grammar::from_files([&first, &second])
        .unwrap()
        .language("s")
        .unwrap_err();
    assert!(error.to_string().contains("second.abnf:1:11"), "{error}");
    let third = saved("third.txt", "missing = 2DIGIT");
    let grammar = Grammar::from_files([&first, &second, &third]).unwrap();
    assert_eq!(accepted(&grammar, &["a", "b", "12", "1"]), ["a", "b", "12"]);

    let other = saved("other.ebnf", "missing ::= 'c'");
    let error = Grammar::from_files([&second, &other]).unwrap_err();
    assert!(error.to_string().contains("join their rules with `define`"), "{error}");
    let missing = Grammar::from_file(&other).unwrap().language("missing").unwrap();
    let joined = Grammar::from_files([first, second]).unwrap().define("missing", missing);
    assert_eq!(accepted(&joined, &["c"]), ["c"]);

    let error = Grammar::from_files([&other, &other]).unwrap_err();
    assert!(
        error.to_string().contains("put the rules of all the files into one"),
        "{error}"
    );
}
