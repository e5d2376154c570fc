//! The help about what is asked of a language: strings, suites, pictures, steering and tests.

use nearmiss::{Coverage, Error, Grammar, Language, Limits, Picture, Strings};

use super::remedies::mends;
use crate::support::{ebnf, scratch_dir};

const BRACKETS: &str = "s ::= '(' s ')' s | ''";

fn first(strings: Strings<String>) -> Result<Option<String>, Error> {
    Ok(strings.samples(0)?.next())
}

#[test]
fn a_request_for_strings_can_be_met() -> Result<(), Error> {
    let pairs = Language::regex("(ab)+")?;
    let good = || pairs.accepted();
    mends("widen `length`", first(good().length(3..4)), first(good().length(3..5)));
    mends(
        "widen or drop",
        first(good().length(..3).starting_at("abab")),
        first(good().starting_at("abab")),
    );
    let rejected = |pattern| first(Language::regex(pattern)?.rejected());
    mends("narrow the description", rejected("(?s).*"), rejected(".*"));
    let accepted = |pattern| first(Language::regex(pattern)?.accepted());
    mends("exclude each other", accepted(r"a\bb"), accepted("ab"));
    let long = Language::regex("(a{1,900}b)+")?;
    let uniform = |longest| first(long.accepted().length(..longest).uniform());
    mends("narrow `length`", uniform(500_000), uniform(50));
    mends("leave it out", pairs.examples(["ab", "a"]), pairs.examples(["ab"]));
    let regex = |limits| Language::regex_with_limits("a{30}", limits);
    mends(
        "`Limits::new().repeat(n)`",
        regex(Limits::new().repeat(20)),
        regex(Limits::new().repeat(30)),
    );
    Ok(())
}

#[test]
fn another_suite_or_picture_can_be_had() -> Result<(), Error> {
    let brackets = ebnf(BRACKETS, "s");
    let regex = Language::regex("a+")?;
    let conformance = Coverage::Conformance { extra_states: 0 };
    for instead in [Coverage::Standard, Coverage::Transitions { degree: 0 }] {
        mends(
            "`Coverage::Transitions { degree }`",
            brackets.suite(conformance),
            brackets.suite(instead),
        );
    }
    mends(
        "sampling and shrinking work without it",
        brackets.complement(),
        first(brackets.rejected()),
    );
    mends(
        "or `Coverage::Standard`",
        regex.suite(Coverage::Configurations),
        regex.suite(Coverage::Standard),
    );
    let ambiguous = ebnf("s ::= s s | '(' s ')' | 'a'", "s");
    let suite = |coverage| ambiguous.suite(coverage);
    mends(
        "works on any grammar",
        suite(Coverage::Configurations),
        suite(Coverage::Standard),
    );
    let vast = Language::regex("a.{0,200}b.{1,100}c")?;
    mends(
        "sampling and shrinking work without it",
        vast.complement(),
        first(vast.rejected()),
    );
    mends(
        "draw the DFA",
        regex.dot(Picture::Configurations, None),
        regex.dot(Picture::Dfa, None),
    );
    #[cfg(feature = "svg")]
    {
        let railroad = |language: &Language| language.svg(Picture::Railroad, None);
        mends("draw it as SVG", regex.dot(Picture::Railroad, None), railroad(&regex));
        mends(
            "a railroad diagram can be drawn",
            ambiguous.dot(Picture::Configurations, None),
            railroad(&ambiguous),
        );
        let computed = regex.complement()?;
        mends("draw its DFA", railroad(&computed), computed.svg(Picture::Dfa, None));
        let long = Language::regex("a{500}")?;
        mends(
            "write it as DOT",
            long.svg(Picture::Dfa, None),
            long.dot(Picture::Dfa, None),
        );
    }
    Ok(())
}

#[test]
fn steering_can_be_mended() -> Result<(), Error> {
    let regex = |pattern| Language::regex(pattern).unwrap();
    let draw = |grammar: Grammar| first(grammar.language("s")?.accepted());
    let plain = || Grammar::ebnf("s ::= n ':' n  n ::= [0-9]+").unwrap();
    let narrowed = |pattern| draw(plain().narrow("n", regex(pattern)));
    mends("narrow it to texts that it has", narrowed("x"), narrowed("1"));
    mends(
        "give it others with `define`",
        narrowed("x"),
        draw(plain().define("n", regex("x"))),
    );
    mends(
        "`narrow` it to a harmless text",
        draw(plain().avoid("n")),
        narrowed("0"),
    );
    mends(
        "use `max_depth(1)`",
        draw(plain().max_depth(0)),
        draw(plain().max_depth(1)),
    );
    let rewritten = |text: &'static str| draw(plain().rewrite("s", move |_| text.to_owned()));
    mends("return the whole text", rewritten("1"), rewritten("1:1"));
    let growing = plain().rewrite("n", |tree| format!("1{}", tree.text()));
    let padded = plain().rewrite("n", |tree| format!("{:0>3}", tree.text()));
    mends("right already unchanged", draw(growing), draw(padded));
    let rare = || plain().require("n", |tree| tree.text() == "83920175");
    mends(
        "use `narrow` or `rewrite`",
        draw(rare()),
        draw(rare().narrow("n", regex("8392017[0-9]"))),
    );

    let lexed = || Grammar::ebnf("%skip c\n%token n\ns ::= n  n ::= d+  d ::= [0-9]  c ::= '#' [a-z]*").unwrap();
    let required = |rule| draw(lexed().require(rule, |_| true));
    mends("use `require` on `n`", required("d"), required("n"));
    mends(
        "use `narrow` or `avoid`",
        required("c"),
        draw(lexed().narrow("c", regex("#"))),
    );
    let nested = ebnf("s ::= '1' s '2' | '0'", "s");
    mends(
        "narrow it to a regex",
        draw(lexed().narrow("d", nested)),
        draw(lexed().narrow("d", regex("0"))),
    );
    Ok(())
}

#[test]
fn a_test_can_be_mended() -> Result<(), Error> {
    let digits = ebnf("s ::= digit digit?  digit ::= [0-9]", "s");
    let regex = Language::regex("[0-9][0-9]?")?;
    let parse = |text: &str| regex.contains(text);
    let test = || digits.agreement().no_saving();
    let ignoring = |rule| test().ignore_rule(rule, |text| text == "7").check(parse);
    mends("the nearest name is `digit`", ignoring("digti"), ignoring("digit"));
    let on_regex = || regex.agreement().no_saving();
    mends(
        "use `ignore`",
        on_regex().ignore_rule("s", |_| false).check(parse),
        on_regex().ignore(|_| false).check(parse),
    );
    mends(
        "ignore less",
        test().ignore(|_| true).check(parse),
        test().ignore(str::is_empty).check(parse),
    );

    let file = scratch_dir("help-saved").join("failures");
    std::fs::write(&file, "something else\n").unwrap();
    let saving = || digits.agreement().save_to(&file).check(parse);
    let before = saving();
    std::fs::write(&file, "").unwrap();
    mends("", before, saving());
    Ok(())
}
