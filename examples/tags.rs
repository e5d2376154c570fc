//! Tests an XML parser, roxmltree, with documents whose tags match.
//!
//! A grammar cannot say that a closing tag repeats the opening one, or that no attribute is given twice. `rewrite` sees
//! to the first and `require` to the second.

use std::collections::HashSet;

use nearmiss::{Error, Grammar, Language, Tree};

const XML: &str = r#"
    element   ::= "<" name attribute* ("/>" | ">" content "</" name ">")
    attribute ::= " " name '="' [a-z0-9 ]* '"'
    content   ::= (element | [a-z0-9 ] | "&amp;")*
    name      ::= [a-z]+
"#;

fn names<'a>(tree: Tree<'a>) -> impl Iterator<Item = Tree<'a>> {
    tree.children().filter(|child| child.rule() == "name")
}

fn with_matching_tags(element: Tree) -> String {
    let text = element.text();
    let [opening, closing] = Vec::from_iter(names(element))[..] else {
        return text.to_owned();
    };
    // Spans count from the start of the whole string.
    let before_closing = &text[..closing.span().start - element.span().start];
    format!("{before_closing}{}>", opening.text())
}

fn has_distinct_attributes(element: Tree) -> bool {
    let attributes = element.children().filter(|child| child.rule() == "attribute");
    let mut seen = HashSet::new();
    attributes.flat_map(names).all(|name| seen.insert(name.text()))
}

fn documents() -> Result<Language, Error> {
    Grammar::ebnf(XML)?
        .rewrite("element", with_matching_tags)
        .require("element", has_distinct_attributes)
        .max_depth(5)
        .language("element")
}

fn main() -> Result<(), Error> {
    for document in documents()?.accepted().length(..70).samples(1)?.take(8) {
        println!("{document}");
    }
    Ok(())
}

#[test]
fn roxmltree_takes_every_steered_document_and_few_of_the_others() -> Result<(), Error> {
    let parsed = |language: Language| -> Result<usize, Error> {
        let documents = language.accepted().samples(1)?.take(200);
        Ok(documents
            .filter(|text| roxmltree::Document::parse(text).is_ok())
            .count())
    };
    assert_eq!(parsed(documents()?)?, 200);
    assert!(parsed(Grammar::ebnf(XML)?.language("element")?)? < 150);
    Ok(())
}
