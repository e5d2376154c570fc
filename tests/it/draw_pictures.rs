//! Pictures have readable, properly escaped labels, and mark one input's path.

use nearmiss::{Language, Picture};

use crate::support::{assert_snapshot, ebnf};

#[test]
fn dot_escapes_its_labels_and_marks_a_path() {
    let dfa = Language::regex(r#"["\\]\n?[&<]+"#).unwrap().dot(Picture::Dfa, Some("\"&")).unwrap();
    let graph = ebnf(r#"s ::= "(" s* ")" | "x""#, "s").dot(Picture::Configurations, Some("(x)")).unwrap();
    assert_snapshot("dot", &format!("{dfa}\n{graph}"));
}

#[test]
#[cfg(feature = "svg")]
fn svg_is_well_formed_for_any_small_language() {
    use crate::support::dice::Dice;
    use crate::support::random_grammar::RandomGrammar;

    let mut languages =
        Vec::from(["", "[a&&b]", r#"<&>"\x1b[\]]\b\w+"#].map(|pattern| Language::regex(pattern).unwrap()));
    languages.extend((0..80).filter_map(|seed| {
        nearmiss::Grammar::ebnf(&RandomGrammar::new(&mut Dice::new(seed), true).to_string())
            .unwrap()
            .language("r0")
            .ok()
    }));
    let mut drawn = 0;
    for (language, picture) in languages.iter().flat_map(|language| {
        [Picture::Dfa, Picture::Configurations, Picture::Railroad].map(|picture| (language, picture))
    }) {
        let Ok(svg) = language.svg(picture, language.shortest().unwrap().as_deref()) else { continue };
        assert!(
            roxmltree::Document::parse(&svg).is_ok()
                && !svg.contains("NaN")
                && !svg.contains(|c: char| c.is_control() && c != '\n'),
            "{svg}"
        );
        drawn += 1;
    }
    assert!(drawn > 120, "{drawn}");
    let railroad = ebnf(r#"s ::= "a" | "b" "c""#, "s").svg(Picture::Railroad, Some("bc")).unwrap();
    let document = roxmltree::Document::parse(&railroad).unwrap();
    let marked = document.descendants().filter(|node| node.attribute("data-marked").is_some());
    assert_eq!(
        marked
            .flat_map(|node| node.descendants())
            .filter(|node| node.is_text())
            .filter_map(|node| node.text())
            .map(str::trim)
            .collect::<String>(),
        "bc"
    );
}
