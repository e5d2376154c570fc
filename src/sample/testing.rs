//! Small languages for the unit tests of sampling and shrinking, and all short texts to compare with.

use std::sync::Arc;

use crate::automaton::{CharAutomaton, CharSet};
use crate::grammar::CompiledGrammar;
use crate::grammar::syntax::Syntax;
use crate::limits::Limits;
use crate::notation;
use crate::request::{Request, Units, Verdict};
use crate::source::Source;

/// Nested lists of numbers, in an LL(1) grammar over characters.
pub(crate) const LISTS: &str = "s ::= '[' (s (',' s)*)? ']' | [0-9]+ | 'null'";

/// The rule `s` of some EBNF.
pub(crate) fn ebnf(rules: &str) -> Arc<CompiledGrammar> {
    compile(&notation::ebnf::read(&Source::new("test", rules), "", &Limits::new()).unwrap())
}

/// Statements such as `let x = (1);`, in an unambiguous grammar with a lexer.
pub(crate) fn statements() -> Arc<CompiledGrammar> {
    let rules = "grammar T;
        s : ('let' NAME '=' value ';')+ ;
        value : NAME | NUMBER | '(' value ')' ;
        NAME : [a-z]+ ;
        NUMBER : [0-9]+ ;
        SPACE : ' '+ -> skip ;";
    compile(&notation::antlr::read(&[Source::new("test", rules)], None, &Limits::new()).unwrap())
}

fn compile(syntax: &Syntax) -> Arc<CompiledGrammar> {
    let start = syntax.find("s").unwrap();
    Arc::new(CompiledGrammar::new(syntax, start, &CharSet::all(), Limits::new()).unwrap())
}

/// The minimal DFA of a regex.
pub(crate) fn dfa(pattern: &str) -> Arc<CharAutomaton> {
    let limits = Limits::new();
    let machine = notation::regex::compile(&Source::new("test", pattern).whole(), Units::Chars, &limits).unwrap();
    Arc::new(machine.to_minimal(&limits).unwrap())
}

/// A request for accepted strings, with no options.
pub(crate) fn accepted() -> Request {
    Request::new(Verdict::Accepted, Limits::new())
}

/// Every text of at most `longest` of these characters, by length and then in the order of `chars`.
pub(crate) fn texts_up_to(chars: &str, longest: usize) -> Vec<String> {
    let mut texts = vec![String::new()];
    let mut next = 0;
    while texts[next].chars().count() < longest {
        for c in chars.chars() {
            texts.push(format!("{}{c}", texts[next]));
        }
        next += 1;
    }
    texts
}
