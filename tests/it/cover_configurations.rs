//! The configuration graph of an LL(1) grammar is finite and exact, and its suite visits the whole predictive table.

use std::collections::{BTreeMap, BTreeSet};

use nearmiss::{Case, Coverage, Grammar};

use crate::support::dice::Dice;
use crate::support::{all_strings, ebnf, quoted};

/// A textbook predictive parser. Capitals are rules, the first is the start, and `$` is the end of input.
struct Predictive {
    start: char,
    table: BTreeMap<(char, char), String>,
    terminals: BTreeSet<char>,
}

type Cells = BTreeSet<(char, char)>;

impl Predictive {
    /// `None` if the grammar is not LL(1), or has a rule that never ends.
    fn new(rules: &[(char, &str)]) -> Option<Predictive> {
        let (mut first, mut follow, mut ends) = (Cells::new(), Cells::from([(rules[0].0, '$')]), BTreeSet::new());
        let row = |cells: &Cells, rule: char| {
            cells
                .iter()
                .filter(|cell| cell.0 == rule)
                .map(|cell| cell.1)
                .collect::<BTreeSet<char>>()
        };
        let predict = |first: &Cells, body: &str, after: BTreeSet<char>| {
            body.chars().rev().fold(after, |after, c| {
                let mut own = if c.is_uppercase() {
                    row(first, c)
                } else {
                    BTreeSet::from([c])
                };
                if own.remove(&'ε') { &own | &after } else { own }
            })
        };
        for _ in 0..2 * rules.len() {
            for &(rule, body) in rules {
                first.extend(predict(&first, body, ['ε'].into()).into_iter().map(|c| (rule, c)));
                ends.extend(
                    body.chars()
                        .all(|c| !c.is_uppercase() || ends.contains(&c))
                        .then_some(rule),
                );
                for (at, inner) in body
                    .char_indices()
                    .filter(|(_, c)| c.is_uppercase() && !row(&follow, rule).is_empty())
                    .collect::<Vec<_>>()
                {
                    follow.extend(
                        predict(&first, &body[at + 1..], row(&follow, rule))
                            .into_iter()
                            .map(|c| (inner, c)),
                    );
                }
            }
        }
        let mut table = BTreeMap::new();
        for &(rule, body) in rules.iter().filter(|(rule, _)| !row(&follow, *rule).is_empty()) {
            for c in predict(&first, body, row(&follow, rule)) {
                table.insert((rule, c), body.to_owned()).is_none().then_some(())?;
            }
        }
        let terminals = table
            .values()
            .flat_map(|body| body.chars())
            .filter(|c| !c.is_uppercase())
            .collect();
        rules.iter().all(|(rule, _)| ends.contains(rule)).then_some(Predictive {
            start: rules[0].0,
            table,
            terminals,
        })
    }

    /// Reads one token, and notes each cell of the table that it looks at.
    fn step(&self, stack: &mut String, token: char, cells: &mut Cells) -> bool {
        loop {
            let top = stack.pop().unwrap_or('$');
            if !top.is_uppercase() {
                return top == token;
            }
            cells.insert((top, token));
            let Some(body) = self.table.get(&(top, token)) else {
                return false;
            };
            stack.extend(body.chars().rev());
        }
    }

    /// The offset of the error, if there is one.
    fn run(&self, text: &str, cells: &mut Cells) -> Option<usize> {
        let mut stack = self.start.to_string();
        format!("{text}$")
            .chars()
            .position(|token| !self.step(&mut stack, token, cells))
    }

    /// The cells that some input reaches without a deep stack.
    fn reachable(&self) -> Cells {
        let (mut cells, mut seen, mut open) = (Cells::new(), BTreeSet::new(), vec![self.start.to_string()]);
        while let Some(stack) = open.pop().filter(|_| seen.len() < 20_000) {
            for &token in self.terminals.iter().chain(&['$']) {
                let mut next = stack.clone();
                if self.step(&mut next, token, &mut cells) && next.len() <= 10 && seen.insert(next.clone()) {
                    open.push(next);
                }
            }
        }
        cells
    }

    fn assert_visits_every_cell(&self, cases: &[Case], grammar: &str) {
        let (mut all, mut valid) = (Cells::new(), Cells::new());
        for case in cases {
            assert_eq!(
                self.run(case.text(), &mut all),
                case.rejection().map(|rejection| rejection.offset()),
                "{grammar}\n{case:?}"
            );
            if case.is_accepted() {
                self.run(case.text(), &mut valid);
            }
        }
        let reachable = self.reachable();
        assert_eq!(
            Vec::from_iter(reachable.difference(&all)),
            Vec::<&(char, char)>::new(),
            "{grammar}"
        );
        assert!(
            reachable
                .iter()
                .filter(|cell| self.table.contains_key(cell))
                .all(|cell| valid.contains(cell)),
            "{grammar}"
        );
    }
}

fn split(rules: &str) -> Vec<(char, &str)> {
    rules
        .split(' ')
        .map(|rule| (rule.chars().next().unwrap(), &rule[2..]))
        .collect()
}

#[test]
fn the_four_published_grammars_get_short_and_complete_suites() {
    let sums = r#"e ::= t e1   e1 ::= ("+" t e1)?   t ::= f t1   t1 ::= ("*" f t1)?   f ::= "n""#;
    let json = r#"e ::= object | array   value ::= "s" | "n" | object | array | "t" | "f" | "u"   object ::= "{" pair ("," pair)* "}"
        pair ::= "s" ":" value   array ::= "[" value ("," value)* "]""#;
    let heading = r#"e ::= "x" ("(" group (";" group)* ")")? ":" type ";"   group ::= "x" ("," "x")* ":" type
        type ::= "x" | "c" | "b" | "s" | "r" | "i""#;
    for (grammar, plain, most) in [
        (sums.to_owned(), "E=TA A=+TA A= T=FB B=*FB B= F=n", 5),
        (
            format!(r#"{sums} | "(" e ")""#),
            "E=TA A=+TA A= T=FB B=*FB B= F=n F=(E)",
            16,
        ),
        (
            json.to_owned(),
            "J=O J=A V=s V=n V=O V=A V=t V=f V=u O={PQ} Q=,PQ Q= P=s:V A=[VW] W=,VW W=",
            28,
        ),
        (
            heading.to_owned(),
            "H=xP:T; P=(GS) P= S=;GS S= G=xL:T L=,xL L= T=x T=c T=b T=s T=r T=i",
            56,
        ),
    ] {
        let suite = ebnf(&format!("%token\n{grammar}"), "e")
            .suite(Coverage::Configurations)
            .unwrap();
        let (positives, negatives): (Vec<&Case>, Vec<&Case>) =
            suite.cases().iter().partition(|case| case.is_accepted());
        println!("{suite}: {positives:?}");
        assert!(positives.iter().map(|case| case.text().len()).sum::<usize>() <= most);
        Predictive::new(&split(plain))
            .unwrap()
            .assert_visits_every_cell(suite.cases(), &grammar);
        if most == 5 {
            let cut_off = negatives
                .iter()
                .filter(|case| case.rejection().unwrap().offset() + 1 >= case.text().len())
                .map(|case| case.text());
            assert_eq!(
                BTreeSet::from_iter(cut_off),
                ["", "+", "*", "nn", "n+", "n++", "n+*", "n*", "n*+", "n**"].into()
            );
            assert!(positives.len() == 1 && negatives.iter().any(|case| case.text() == "n++n"));
        }
    }
}

#[test]
fn random_grammars_have_a_graph_exactly_when_they_are_ll1_and_it_accepts_their_language() {
    let (short, mut graphs) = (all_strings("abcd", 5), 0);
    for seed in 0..4000 {
        let (mut dice, mut rules) = (Dice::new(seed), Vec::new());
        for rule in ['S', 'A', 'B', 'C'] {
            for _ in 0..=dice.below(2) + dice.below(2) {
                rules.push(format!(
                    "{rule}={}",
                    (0..dice.below(5))
                        .map(|at| dice.pick(&b"abcdabcdSABCABC"[if at == 0 { 0..12 } else { 4..15 }]) as char)
                        .collect::<String>()
                ));
            }
        }
        // Stacks that match by accident.
        let rules = if seed == 0 {
            "S=AB A=a B=bACB B= C=c".to_owned()
        } else {
            rules.join(" ")
        };
        let text: String = split(&rules)
            .iter()
            .map(|(rule, body)| format!("{rule} ::= '' {}\n", quoted(body)))
            .collect();
        // The lexer keeps a regular grammar from being served by its DFA.
        let grammar = Grammar::ebnf(&format!("%token\n{text}")).unwrap();
        let endless = grammar
            .warnings()
            .iter()
            .any(|warning| warning.kind() == nearmiss::WarningKind::NeverEnds);
        let Some(language) = grammar.language("S").ok().filter(|_| !endless) else {
            continue;
        };
        let (parser, suite) = (
            Predictive::new(&split(&rules)),
            language.suite(Coverage::Configurations),
        );
        assert_eq!(parser.is_some(), suite.is_ok(), "{rules}: {suite:?}");
        let (Some(parser), Ok(suite)) = (parser, suite) else {
            continue;
        };
        graphs += 1;
        for text in &short {
            assert_eq!(
                language.contains(text),
                parser.run(text, &mut Cells::new()).is_none(),
                "{rules} on {text:?}"
            );
            // A rejection comes from the general recogniser, which would find nothing wrong with a sentence.
            assert!(text.len() > 3 || language.contains(text) == language.check(text).is_ok());
        }
        assert!(
            suite
                .cases()
                .iter()
                .all(|case| case.is_accepted() == case.tree().is_some())
        );
        parser.assert_visits_every_cell(suite.cases(), &rules);
    }
    assert!(graphs > 300, "{graphs}");
}

#[test]
fn a_conflict_is_named_with_an_input_and_only_this_criterion_refuses() {
    let language = ebnf(
        "%skip / /\nprogram ::= \"do\" stmt\nstmt ::= \"x\" \"=\" \"1\" | \"x\" \"(\" stmt \")\"",
        "program",
    );
    let message = language.suite(Coverage::Configurations).unwrap_err().to_string();
    assert!(
        message.contains("`stmt` cannot choose on \"x\"") && message.contains("starts \"dox\""),
        "{message}"
    );
    assert!(language.suite(Coverage::Standard).is_ok());
}
