//! The help about a grammar that has been read: what it lacks, and what its lexer cannot be.

use nearmiss::{Error, Grammar, Language, Lexer, Predicates};

use super::remedies::{mends, mends_grammar};

#[test]
fn each_remedy_mends_the_rules() {
    for (help, before, after) in [
        ("does not recurse", "s ::= 'a' s", "s ::= 'a' s | 'a'"),
        (
            "does not recurse",
            "s ::= 'a' | t  t ::= 'b' t",
            "s ::= 'a' | t  t ::= 'b' t | 'b'",
        ),
        (
            "meets an empty class, an exception",
            "s ::= 'ab' - 'ab'",
            "s ::= 'ab' - 'ba'",
        ),
        (
            "add `%token t`",
            "%skip ' '\ns ::= t  t ::= [a-z]+",
            "%skip ' '\n%token t\ns ::= t  t ::= [a-z]+",
        ),
        (
            "as one regex",
            "%skip ' '\ns ::= t  t ::= [a-z]+",
            "%skip ' '\ns ::= t  t ::= /[a-z]+/",
        ),
        (
            "or one without `%after`",
            "s ::= ('a' | 'b') t\nt %after 'a' ::= 'c'",
            "s ::= ('a' | 'b') t\nt %after 'a' ::= 'c'\nt %after 'b' ::= 'd'",
        ),
        (
            "without the rule that it is part of",
            "s ::= [a-z] - s",
            "s ::= [a-z] - 'b'",
        ),
        (
            "write it with repetition",
            "%token t\ns ::= t  t ::= 'a' t 'a' | 'a'",
            "%token t\ns ::= t  t ::= 'a' ('aa')*",
        ),
        (
            "move it to a parser rule",
            "%token t\ns ::= t  t ::= 'a' $",
            "%token t\ns ::= t $  t ::= 'a'",
        ),
        (
            "at least one character",
            "%token t\ns ::= t  t ::= 'a'*",
            "%token t\ns ::= t  t ::= 'a'+",
        ),
        (
            "put it first",
            "%token t u\ns ::= t | u  t ::= /[a-z]/  u ::= /[a-c]/",
            "%token t u\ns ::= t | u  u ::= /[a-c]/  t ::= /[a-z]/",
        ),
    ] {
        mends_grammar(help, Grammar::ebnf(before), Grammar::ebnf(after));
    }
}

#[test]
fn what_is_missing_can_be_supplied() -> Result<(), Error> {
    let grammar = Grammar::ebnf("start ::= other")?;
    let letter = Language::regex("[a-z]")?;
    let defined = grammar.clone().define("other", letter.clone());
    mends(
        "grammar.define(\"other\"",
        grammar.language("start"),
        defined.language("start"),
    );
    mends(
        "did you mean `start`?",
        defined.language("strat"),
        defined.language("start"),
    );
    mends(
        "its first rules are `start`",
        defined.language("x"),
        defined.language("start"),
    );
    let prose = Grammar::abnf("s = \"a\" <a letter>")?;
    mends(
        "grammar.define(\"a letter\"",
        prose.language("s"),
        prose.define("a letter", letter).language("s"),
    );
    mends("with `skip` or `tokens`", defined.lexer(), defined.skip(" ").lexer());

    let wide = Grammar::abnf("s = %x100")?;
    mends(
        "to_bytes()",
        wide.byte_language("s"),
        wide.language("s").map(|own| own.to_bytes()),
    );
    let [written, numbered] = ["s ::= '\u{e9}'", "s ::= #xE9"].map(|text| Grammar::ebnf(text)?.byte_language("s"));
    mends("write its number", written, numbered);

    let [token, wrapped] = ["%token t\ns ::= t  t ::= 'a'", "%token u\ns ::= t  t ::= u  u ::= 'a'"].map(Grammar::ebnf);
    let ask = |grammar: Grammar| {
        grammar
            .analysis("s")?
            .forces(&["s"], &["t"])
            .map(|answer| answer.holds())
    };
    mends("wrap it in a parser rule", ask(token?), ask(wrapped?));
    Ok(())
}

#[test]
fn a_grammar_is_fitted_to_its_lexer() -> Result<(), Error> {
    let rules = || Lexer::builder().literal("Plus", "+").regex("Word", "[a-z]+").skip(" ");
    let lexer = rules().build()?;
    let shared = |text: &str| Grammar::ebnf(text).map(|grammar| grammar.with_lexer(&lexer));
    for (help, before, after) in [
        ("write a kind's name in the place of each", "s ::= Name", "s ::= Word"),
        ("write the name of a kind in its place", "s ::= /[a-z]+/", "s ::= Word"),
        ("write `Word` for any of those", "s ::= 'if'", "s ::= Word"),
        ("write those tokens one by one", "s ::= '++'", "s ::= '+' '+'"),
        ("leave it out", "s ::= Word ' '", "s ::= Word"),
        (
            "rename the rule",
            "s ::= Word  Word ::= '+' '+'",
            "s ::= two  two ::= '+' '+'",
        ),
    ] {
        mends_grammar(help, shared(before), shared(after));
    }
    let wider = rules().literal("Minus", "-").build()?;
    let with_minus = |text: &str| Grammar::ebnf(text).map(|grammar| grammar.with_lexer(&wider));
    mends_grammar(
        "give it a kind of its own",
        shared("s ::= '-'"),
        with_minus("s ::= '-'"),
    );
    let minus = shared("s ::= Minus")?.define("Minus", Language::regex("-")?);
    mends_grammar(
        "add a rule of this kind to the lexer",
        Ok(minus),
        with_minus("s ::= Minus"),
    );

    let words = shared("s ::= Word")?;
    mends(
        "to_bytes()",
        words.byte_language("s"),
        words.language("s").map(|own| own.to_bytes()),
    );
    mends(
        "call `lexer` first",
        words.lexer(),
        Grammar::ebnf("s ::= 'a'")?.skip(" ").lexer(),
    );
    let tabs = rules().skip("\t").build()?;
    mends_grammar(
        "add the rule to that lexer",
        Ok(words.skip("\t")),
        Ok(Grammar::ebnf("s ::= Word")?.with_lexer(&tabs)),
    );

    let kinds = |second| Lexer::builder().literal("Ab", "a").literal(second, "b").build();
    let abnf = |lexer: Lexer<&str>| Grammar::abnf("s = ab").map(|grammar| grammar.with_lexer(&lexer));
    mends_grammar(
        "names that the grammar can tell apart",
        abnf(kinds("AB")?),
        abnf(kinds("B")?),
    );
    Ok(())
}

#[test]
fn a_notation_with_its_own_way_to_skip_text_is_told_to_use_it() -> Result<(), Error> {
    let antlr = Grammar::antlr("grammar G; s: 'a' 'b';")?.skip(" ");
    mends_grammar(
        "add the rule to the grammar",
        Ok(antlr),
        Grammar::antlr("grammar G; s: 'a' 'b'; W: ' ' -> skip;"),
    );
    let peg = Grammar::with_limits(nearmiss::Notation::Peg, "s <- 'a' 'b'", Default::default())?.skip(" ");
    mends_grammar(
        "write the white space into its rules",
        Ok(peg),
        Grammar::with_limits(nearmiss::Notation::Peg, "s <- 'a' ' '* 'b'", Default::default()),
    );
    Ok(())
}

#[test]
fn what_an_antlr_lexer_lacks_can_be_settled() -> Result<(), Error> {
    let language = |text: &str, start: &str| Grammar::antlr(text)?.language(start);
    let parser = "parser grammar P; s: 'a';";
    let lexer = Lexer::builder().literal("A", "a").build()?;
    mends(
        "`with_lexer`",
        language(parser, "s"),
        Grammar::antlr(parser)?.with_lexer(&lexer).language("s"),
    );
    let nested = "grammar G; s: C; C: '(' (C | .)*? ')';";
    mends("start from a parser rule", language(nested, "C"), language(nested, "s"));
    let [recursive, repeated] = ["grammar G; s: A; A: A 'a'*? | 'b';", "grammar G; s: A; A: 'b' 'a'*;"];
    mends(
        "write it with repetition",
        language(recursive, "s"),
        language(repeated, "s"),
    );

    let open = Grammar::antlr("grammar G; s: {p()}? 'a' | 'b';")?;
    let settled = open.clone().predicate("p()", true);
    mends("say of each predicate", open.language("s"), settled.language("s"));
    mends(
        "its predicates are `p()`",
        open.clone().predicate("q()", true).language("s"),
        settled.language("s"),
    );
    mends(
        "opt in for all at once",
        open.language("s"),
        open.predicates(Predicates::LeaveOut).language("s"),
    );

    let unemitted = Grammar::antlr("grammar G; tokens { T } s: T 'a';")?;
    let supplied = unemitted.clone().define("T", Language::regex("t")?);
    mends(
        "supply a token's texts",
        unemitted.language("s"),
        supplied.language("s"),
    );
    let ranges = Grammar::antlr("grammar G; s: A | T; A: [a-z]; T: '0';")?;
    let define = |pattern| Language::regex(pattern).map(|texts| ranges.clone().define("T", texts));
    mends_grammar("supply other texts for `T`", define("[a-c]"), define("[0-9]"));
    Ok(())
}
