//! The main diagnostics, word for word.

use nearmiss::{Coverage, Grammar, Language, Lexer};

use crate::support::{assert_snapshot, ebnf};

#[test]
fn they_are_as_in_the_snapshot() {
    let language = |text: &str| Grammar::ebnf(text).and_then(|grammar| grammar.language("s")).unwrap_err().to_string();
    let text = "(1,\n\t2,,3)";
    let messages = [
        Language::regex("ab(c").unwrap_err().to_string(),
        Language::regex("(?!if)[a-z]+").unwrap_err().to_string(),
        Language::regex("a{200000}").unwrap_err().to_string(),
        Language::regex("a+").unwrap().accepted().alphabet("[b-z]").samples(0).unwrap_err().to_string(),
        language("s ::= vaule ',' rest\nvalue ::= '0'"),
        language("s ::= 'a' s"),
        language("s ::= [sign] '1'\nsign ::= '-'"),
        language("s ::= “a”"),
        Grammar::abnf("s = \"a\" / token\ntoken = <see RFC 9110>").unwrap().language("s").unwrap_err().to_string(),
        ebnf("s ::= '(' s ')' | 'x'", "s").complement().unwrap_err().to_string(),
        ebnf("s ::= s '+' 'n' | 'n'", "s").suite(Coverage::Configurations).unwrap_err().to_string(),
        ebnf("%skip /\\s/\ns ::= '(' /[0-9]/ (',' /[0-9]/)* ')'", "s")
            .check(text)
            .unwrap_err()
            .annotate("list.txt", text),
        Lexer::builder().regex("name", "[a-z]+").literal("if", "if").build().unwrap().warnings()[0].to_string(),
    ];
    assert_snapshot("diagnostics", &messages.join("\n\n"));
}
