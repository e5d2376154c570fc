//! Descriptions whose plain automata or suites would be huge. Each job includes compiling.

use nearmiss::{Grammar, Language, Lexer};

use crate::growth::word;
use crate::measure::millis;

/// A default agreement test of a language against itself.
fn agree(language: &Language) {
    let agreement = language.agreement().no_saving().seed(1);
    agreement.check(|text| language.contains(text)).unwrap();
}

fn agree_on_tokens(keywords: &[String], has_names: bool) {
    let mut builder = Lexer::builder();
    for keyword in keywords {
        builder = builder.literal(keyword.as_str(), keyword);
    }
    if has_names {
        builder = builder.regex("name", "[a-z]+").skip(" +");
    }
    let lexer = builder.build().unwrap();
    let tokenize = |text: &str| {
        let lexed = lexer.tokenize(text);
        let tokens = lexed.tokens().iter().map(|(kind, span)| (Ok(*kind), span.clone()));
        Vec::from_iter(tokens.chain(lexed.error().map(|at| (Err(()), at..at + 1))))
    };
    lexer.agreement().no_saving().seed(1).check(tokenize).unwrap();
}

pub fn run() {
    println!("| Job | ms |\n|---|--:|");
    let row = |name: &str, job: &dyn Fn()| println!("| {name} | {:.0} |", millis(job));
    row("One near miss of `(a*b*){1000}`", &|| {
        let language = Language::regex("(a*b*){1000}").unwrap();
        language.rejected().samples(0).unwrap().next();
    });
    for pattern in ["(a*b*){1000}", r"(\s*\w*){1,255}", r"(\w+\s*){1,255}"] {
        row(&format!("Test `{pattern}`"), &|| {
            agree(&Language::regex(pattern).unwrap())
        });
    }
    row("Test `a*b*` written out 500 times", &|| {
        agree(&Language::regex(&"a*b*".repeat(500)).unwrap())
    });
    let keywords: Vec<String> = (1..=2000).map(word).collect();
    row("Test 2,000 keywords as a regex", &|| {
        agree(&Language::regex(&keywords.join("|")).unwrap())
    });
    row("The same as a rule", &|| {
        let grammar = Grammar::ebnf(&format!("s ::= '{}'", keywords.join("' | '"))).unwrap();
        agree(&grammar.language("s").unwrap())
    });
    row("The same as a token list", &|| agree_on_tokens(&keywords, false));
    row("The same with names and spaces", &|| agree_on_tokens(&keywords, true));
}
