//! What a reader skips is never grammar text. What could be either gets an error or a warning.

use nearmiss::{Grammar, WarningKind};

use super::assert_same;

#[test]
fn a_line_with_grammar_text_is_no_page_header_or_footer() {
    for (text, pattern) in [
        (
            "s = \"GET\"\n  / \"PUT\"     ; RFC 2616  [Page 55]\n  / \"POST\"\n",
            "(?i-u)GET|PUT|POST",
        ),
        ("s = \"1\"\n  t  ; See  [Page 5]\nt = \"2\"", "12"),
        ("s = \"1\"\ns =/ \"2\" ; Someone  [Page 5]", "1|2"),
        ("s = \"1\" 0<see\n  Section 3> \"2\" 0<and  [Page 5]\n>", "12"),
        ("s = Internet-Draft\nInternet-Draft = \"1\"  ; January 2020", "1"),
        (
            "s = \"1\"\nInternet-Draft  \"2\" ; January 2020\nInternet-Draft = \"3\"",
            "132",
        ),
    ] {
        assert_same(Grammar::abnf(text), pattern);
    }
    for (text, pattern) in [
        ("s ::= 'a'\n  | 'b' // Someone  [Page 5]", "a|b"),
        ("s ::= 'a' /*\nRFC 1  */ | 'b' /*  June 1999\n*/", "a|b"),
        ("s ::= 'a'\nInternet-Draft  # June 1999\nInternet-Draft ::= 'b'", "ab"),
        ("%dialect w3c\ns ::= 'a'\n  Tail  [Page 5]\nTail ::= 'b'", "ab[Page 5]"),
    ] {
        assert_same(Grammar::ebnf(text), pattern);
    }
    for line in ["/ \"2\"", "Tail", "DIGIT", "unknown", "%x32", "2Tail"] {
        let error = Grammar::abnf(&format!("s = \"1\"\n  {line}   [Page 5]\ntail = \"3\"")).unwrap_err();
        assert!(error.to_string().contains("remove the page mark"), "{error}");
        assert_eq!(error.position().unwrap().line(), 2);
    }
}

#[test]
fn real_page_headers_and_footers_are_skipped() {
    for line in [
        "Berners-Lee, et al.         Standards Track                    [Page 49]",
        "van Beijnum & O'Neil     Expires: June 5, 2020                 [Page 3]",
        "Postel                                                         [Page 2]",
        "\x0cRFC 3986                   URI Generic Syntax               January 2005",
        "RFC 2616                        HTTP/1.1                       June 1999",
        "RFC 2397                 The \"data\" URL scheme               August 1998",
        "Internet-Draft          A Protocol (AP)                      March 2020",
    ] {
        assert_same(Grammar::abnf(&format!("s = \"1\"\n{line}\n / URI\nURI = \"2\"")), "1|2");
        assert_same(Grammar::ebnf(&format!("s ::= '1'\n{line}\n | URI\nURI ::= '2'")), "1|2");
    }
}

#[test]
fn notes_and_comments_are_skipped_and_classes_are_not() {
    for (text, pattern) in [
        (
            "s ::= 'a' [WFC: No < in Values] [VC:\u{a0}ID]\n | 'b' [ vc: Proper Group/PE\n Nesting ] t ::= 'c'",
            "a|b",
        ),
        ("s ::= 'a' [vc: ]+", "a[vc: ]+"),
        ("s ::= 'a' [vc: 0-9]", "a[vc: 0-9]"),
        ("s ::= 'a'\n#t\n#| 'c'\n  #a remark\n#t ::= 'd'\nt ::= 'b'", "a"),
        (
            "<s> ::= <t> # see <t>\n | /* empty */\n | 'b' // | <t>\n<t> ::= 'a'",
            "a||b",
        ),
        ("%dialect bnf\n<s> ::= <t> # <t>\n<t> ::= 'a'", "a"),
    ] {
        assert_same(Grammar::ebnf(text), pattern);
    }
}

#[test]
fn what_could_be_skipped_or_read_is_an_error() {
    for (text, words) in [
        ("s ::= 'a' [vc: abc]+", "could be a note"),
        ("s ::= 'a' [vc: abc] 'b'", "could be a note"),
        ("s ::= 'a' | [vc: abc]", "could be a note"),
        ("s ::= 'a' [vc: Open\n | 'b' [0-9]", "never closed"),
        ("<s> ::= <t> # <t>\n<t> ::= 'a'", "could start a comment"),
        ("<s> ::= # include <t>\n<t> ::= 'a'", "could start a comment"),
        ("<s> ::= <t> // <t>\n<t> ::= 'a'", "could start a comment"),
        ("<s> ::= 'a' | /* <t> */\n<t> ::= 'a'", "could start a comment"),
        ("<s> ::= 'a' | # | 'b'", "could start a comment"),
        ("s ::= 'a'\n  #13 #10", "could start a comment"),
        ("s ::= 'a'\n  #'b+'", "could start a comment"),
        ("s ::= 'a'\n  #t\nt ::= 'b'", "could start a comment"),
        ("s ::= 'a' // one\u{2028} | 'b'", "U+2028 could end this comment"),
        ("s ::= 'a' @pass 'b'", "an action or a directive"),
        ("s = 'a' | ? open ;\ns = 'b' ? ;", "runs into the grammar"),
        ("%skip ' ' %dialect wirth\ns ::= 'a'", "a line of its own"),
        ("%dialect w3c\n%dialect bnf\ns ::= 'a'", "says otherwise"),
    ] {
        let error = Grammar::ebnf(text).expect_err(text);
        assert!(error.to_string().contains(words), "{error}");
    }
    for (text, words) in [
        ("s = \"a\" ; one\x0c / \"b\"", "U+000C could end this comment"),
        ("s = \"a\" ; one\u{85} / \"b\"", "U+0085 could end this comment"),
        ("s = \"a\" 0<open\ns =/ \"b\" ; x > y", "runs into the grammar"),
        ("s = \"a\" 0<open\n / \"b\" 0<closed>", "runs into the grammar"),
    ] {
        let error = Grammar::abnf(text).expect_err(text);
        assert!(error.to_string().contains(words), "{error}");
    }
}

#[test]
fn a_number_that_could_be_a_class_gets_a_warning() {
    for (text, count) in [
        ("[1] s ::= 'a' [01] t ::= 'b'", 1),
        ("s ::= 'a'\n  [01] t ::= 'b'", 1),
        ("[1] s ::= 'a' [2] t ::= 'b' [2a] u ::= 'c'", 0),
        ("[1] s ::= 'a'\n[161s] t ::= 'b'", 0),
        ("s ::= 'a' ;\n[7] t ::= 'b'", 0),
    ] {
        let grammar = Grammar::ebnf(text).unwrap();
        let skipped = grammar
            .warnings()
            .iter()
            .filter(|warning| warning.kind() == WarningKind::Ignored);
        assert_eq!(skipped.count(), count, "{text}");
    }
}
