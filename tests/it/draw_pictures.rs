//! Pictures have readable, properly escaped labels, and mark one input's path.

use nearmiss::{Language, Picture};

use crate::support::{assert_snapshot, ebnf};

#[test]
fn dot_escapes_its_labels_and_marks_a_path() {
    let dfa = Language::regex(r#"["\\]\n?[&<]+"#)
        .unwrap()
        .dot(Picture::Dfa, Some("\"&"))
        .unwrap();
    let graph = ebnf(r#"s ::= "(" s* ")" | "x""#, "s")
        .dot(Picture::Configurations, Some("(x)"))
        .unwrap();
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
        let Ok(svg) = language.svg(picture, language.shortest().unwrap().as_deref()) else {
            continue;
        };
        assert!(
            roxmltree::Document::parse(&svg).is_ok()
                && !svg.contains("NaN")
                && !svg.contains(|c: char| c.is_control() && c != '\n'),
            "{svg}"
        );
        drawn += 1;
    }
    assert!(drawn > 120, "{drawn}");
    let railroad = ebnf(r#"s ::= "a" | "b" "c""#, "s")
        .svg(Picture::Railroad, Some("bc"))
        .unwrap();
    let document = roxmltree::Document::parse(&railroad).unwrap();
    let marked = document
        .descendants()
        .filter(|node| node.attribute("data-marked").is_some());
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

#[test]
#[cfg(feature = "svg")]
fn labels_escape_what_xml_forbids_or_a_viewer_would_hide() {
    use crate::read_diagnostics::{INVISIBLE, assert_all_visible};

    let abnf = nearmiss::Grammar::abnf("a = %xFFFF / %x202E")
        .unwrap()
        .language("a")
        .unwrap();
    let svg = abnf.svg(Picture::Railroad, None).unwrap();
    assert!(svg.contains(r"\u{ffff}") && svg.contains(r"\u{202e}"), "{svg}");
    for c in INVISIBLE.chars() {
        for head in ["", "%skip ' '\n"] {
            let language = ebnf(&format!("{head}s ::= 'a' <t{c}t> /b{c}/\n<t{c}t> ::= '{c}'"), "s");
            for picture in [Picture::Dfa, Picture::Configurations] {
                assert_all_visible(&language.dot(picture, None).unwrap());
            }
            for picture in [Picture::Dfa, Picture::Configurations, Picture::Railroad] {
                let svg = language.svg(picture, None).unwrap();
                assert_all_visible(&svg);
                roxmltree::Document::parse(&svg).unwrap();
            }
        }
    }
}

#[test]
#[cfg(feature = "svg")]
fn deep_rules_are_drawn_and_huge_ones_refused() {
    let draw = |opener: &str, inner: &str, closer: &str, depth: usize| {
        let text = format!("a = {}{inner}{}", opener.repeat(depth), closer.repeat(depth));
        nearmiss::Grammar::abnf(&text)
            .unwrap()
            .language("a")
            .unwrap()
            .svg(Picture::Railroad, None)
    };
    for (opener, closer) in [
        ("[\";parameter\" ", "]"),
        ("*(\";parameter\" ", ")"),
        ("(\"y\" / \";parameter\" ", ")"),
    ] {
        for depth in [36, 240] {
            assert_eq!(
                draw(opener, "\"x\"", closer, depth)
                    .unwrap()
                    .matches(";parameter")
                    .count(),
                depth
            );
        }
    }
    let long = format!("\"{}\"", "x".repeat(50_000));
    assert!(draw("[", &long, "]", 1).unwrap().len() < 10_000);
    // Each list shows its item twice.
    assert!(
        draw("1#(", &long, ")", 30)
            .unwrap_err()
            .to_string()
            .contains("the picture is too large")
    );
}

#[test]
#[cfg(feature = "svg")]
fn graphs_with_many_paths_are_drawn_or_refused() {
    let dense: String = ('a'..='z').map(|c| format!("{c}?")).collect();
    for pattern in ["[a-z]{1,98}!", "(ab|cd){56}", "a{199}", "(a{1,40}b{1,40}c)*", &dense] {
        let language = Language::regex(pattern).unwrap();
        let svg = language.svg(Picture::Dfa, None).unwrap();
        let arrows = language.dot(Picture::Dfa, None).unwrap().matches(" -> ").count();
        assert_eq!(svg.matches(r#"<path class="link""#).count(), arrows, "{pattern}");
        assert!(!svg.contains("NaN"));
    }
    let tight = nearmiss::Limits::new().transitions(10_000);
    let error = Language::regex_with_limits("[ab]*a[ab]{6}", tight)
        .unwrap()
        .svg(Picture::Dfa, None)
        .unwrap_err();
    assert!(
        error
            .to_string()
            .contains("the picture is too large for the `transitions` limit"),
        "{error}"
    );
}
