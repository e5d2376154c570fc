//! Examples in the notations whose variations are not right by their rules alone.

use nearmiss::{Grammar, Lexer};

use super::{assert_labels, count_with};
use crate::support::oracle;

#[test]
fn tokens_that_would_run_together_are_kept_apart() {
    let grammar = "grammar T;
        s : item+ EOF ;
        item : 'let' value | value ';' ;
        value : NAME | '(' NAME ')' ;
        NAME : [A-Za-z]+ ;
        SPACE : ' '+ -> skip ;";
    let plain = Grammar::antlr(grammar).unwrap().language("s").unwrap();
    let language = plain.examples(["let(wren)heron;", "let swift(robin);"]).unwrap();
    let tokens = regex::Regex::new("[A-Za-z]+|[^ ]").unwrap();
    let sentence = oracle(r"(L(N|\(N\))|(N|\(N\));)+");
    let texts = assert_labels(&language, 600, |text| {
        let kinds = tokens.find_iter(text).map(|token| match token.as_str() {
            "let" => "L",
            word if word.starts_with(|c: char| c.is_ascii_alphabetic()) => "N",
            sign => sign,
        });
        sentence.is_match(&String::from_iter(kinds))
    });
    assert!(count_with(&texts, &["let heron"]) + count_with(&texts, &["let robin"]) > 0);
}

#[test]
fn subtrees_are_replaced_in_every_mode() {
    let folder = crate::support::scratch_dir("examples-modes");
    let lexer = "lexer grammar L;
        NAME : [a-z]+ ;
        SPACE : ' ' -> skip ;
        OPEN : '<' -> pushMode(INSIDE) ;
        mode INSIDE;
        NUMBER : [0-9]+ ;
        COMMA : ',' ;
        CLOSE : '>' -> popMode ;";
    let parser = "parser grammar P; options { tokenVocab = L; }
        s : (NAME | OPEN NUMBER (COMMA NUMBER)* CLOSE)+ EOF ;";
    std::fs::write(folder.join("L.g4"), lexer).unwrap();
    std::fs::write(folder.join("P.g4"), parser).unwrap();
    let plain = Grammar::from_file(folder.join("P.g4")).unwrap().language("s").unwrap();
    let language = plain.examples(["wren <1066,1789> heron", "<1848> swift"]).unwrap();
    let oracle = oracle(" *(([a-z]+|<[0-9]+(,[0-9]+)*>) *)+");
    let texts = assert_labels(&language, 600, |text| oracle.is_match(text));
    assert!(count_with(&texts, &["<1066,1848"]) > 0);
    let known = ["1066", "1789", "1848"];
    let mut seconds = texts.iter().filter_map(|text| text.strip_prefix("wren <1066,"));
    assert!(seconds.any(|rest| known.iter().all(|number| !rest.starts_with(number))));
}

/// Lines of one word each, where a word with a colon opens a block.
fn is_outline(text: &str) -> bool {
    let line = regex::Regex::new("^( *)[a-z]+ *(:?) *$").unwrap();
    let mut levels = vec![0];
    let mut opens = false;
    for text in text.lines().filter(|text| !text.trim_matches(' ').is_empty()) {
        let Some(found) = line.captures(text) else { return false };
        let column = found[1].len();
        if opens != (Some(&column) > levels.last()) {
            return false;
        }
        if opens {
            levels.push(column);
        }
        levels.retain(|&level| level <= column);
        if levels.last() != Some(&column) {
            return false;
        }
        opens = !found[2].is_empty();
    }
    !opens
}

#[test]
fn a_block_that_moves_is_indented_anew() {
    let lexer = Lexer::builder()
        .regex("Name", "[a-z]+")
        .literal("Colon", ":")
        .skip(" +")
        .indentation("Indent", "Dedent", "Newline")
        .build()
        .unwrap();
    let rules = r#"file ::= line*
        line ::= Name Newline | Name ":" Newline Indent line+ Dedent"#;
    let plain = Grammar::ebnf(rules)
        .unwrap()
        .with_lexer(&lexer)
        .language("file")
        .unwrap();
    let examples = [
        "birds:\n  wren\n  waders:\n    heron\n  swift\n",
        "trees:\n oak\n\n ash",
    ];
    let language = plain.examples(examples).unwrap();
    let within = |strings: nearmiss::Strings| crate::support::take(strings.alphabet("[a-z: \n]"), 1500);
    let texts = within(language.accepted());
    assert!(texts.iter().all(|text| is_outline(text)));
    assert!(within(language.rejected()).iter().all(|text| !is_outline(text)));
    let deeper = regex::Regex::new(r"(?m)^ +trees:\n +oak\n\n +ash$").unwrap();
    let shallower = regex::Regex::new(r"(?m)^waders:\n +heron$").unwrap();
    assert!(texts.iter().any(|text| deeper.is_match(text)));
    assert!(texts.iter().any(|text| shallower.is_match(text)));
}

#[cfg(feature = "pest")]
fn assert_pest_labels(rules: &str, examples: &[&str]) -> Vec<String> {
    let (_, optimized) = pest_meta::parse_and_optimize(rules).unwrap();
    let vm = pest_vm::Vm::new(optimized);
    let plain = Grammar::pest(rules).unwrap().language("s").unwrap();
    let language = plain.examples(examples).unwrap();
    assert_labels(&language, 400, |text| vm.parse("s", text).is_ok())
}

#[test]
#[cfg(feature = "pest")]
fn variations_obey_the_order_and_the_predicates_of_a_peg() {
    let rules = r#"
        s = { SOI ~ item+ ~ EOI }
        item = { "let" ~ name ~ ";" | name ~ "(" ~ (name ~ ("," ~ name)*)? ~ ")" }
        name = @{ !"let" ~ ASCII_ALPHA_LOWER+ }
        WHITESPACE = _{ " " }"#;
    let texts = assert_pest_labels(rules, &["let wren; call(heron, swift)", "let outlet; plant(oak)"]);
    assert!(count_with(&texts, &["wren", "oak"]) > 3);
}

#[test]
#[cfg(feature = "pest")]
fn variations_obey_the_stack_of_a_peg() {
    let rules = r#"
        s = { SOI ~ element ~ EOI }
        element = { "<" ~ PUSH(name) ~ ">" ~ element* ~ "</" ~ POP ~ ">" }
        name = { ASCII_ALPHA_LOWER+ }"#;
    let texts = assert_pest_labels(rules, &["<nest><wren></wren><swift></swift></nest>", "<oak></oak>"]);
    assert!(count_with(&texts, &["<nest>", "<oak></oak>"]) > 3);
    assert!(count_with(&texts, &["<swift></swift><swift></swift>"]) > 0);
}
