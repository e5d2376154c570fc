//! Random steering on random grammars, against the steered language found by brute force.

use std::collections::BTreeMap;

use nearmiss::{Coverage, Grammar, Language};

use crate::support::dice::Dice;
use crate::support::random_grammar::{RandomGrammar, Texts};
use crate::support::{all_strings, oracle, take};

const LONGEST: usize = 5;

#[derive(Clone, Copy, Debug)]
enum Directive {
    Free,
    Narrow(&'static str),
    Avoid,
    /// The text has an even number of `a`.
    Require,
    /// Each `c` becomes an `a`.
    Rewrite,
}

#[derive(Debug)]
struct Steering {
    by_rule: Vec<Directive>,
    max_depth: Option<usize>,
}

fn has_even_count(text: &str) -> bool {
    text.matches('a').count().is_multiple_of(2)
}

impl Steering {
    fn random(dice: &mut Dice, rules: usize) -> Steering {
        let mut directive = |rule: usize| match dice.below(7) {
            0 | 1 => Directive::Narrow(dice.pick(&["[ab]*", ".?.?", "a.*|b", "[^a]*", "(..)*", ".+"])),
            2 if rule > 0 => Directive::Avoid,
            3 => Directive::Require,
            4 => Directive::Rewrite,
            _ => Directive::Free,
        };
        Steering {
            by_rule: (0..rules).map(&mut directive).collect(),
            max_depth: dice.pick(&[None, None, Some(1), Some(2)]),
        }
    }

    fn apply(&self, mut grammar: Grammar) -> Grammar {
        for (index, directive) in self.by_rule.iter().enumerate() {
            let rule = &format!("r{index}");
            grammar = match directive {
                Directive::Free => grammar,
                Directive::Narrow(pattern) => grammar.narrow(rule, Language::regex(pattern).unwrap()),
                Directive::Avoid => grammar.avoid(rule),
                Directive::Require => grammar.require(rule, |tree| has_even_count(tree.text())),
                Directive::Rewrite => grammar.rewrite(rule, |tree| tree.text().replace('c', "a")),
            };
        }
        self.max_depth.into_iter().fold(grammar, Grammar::max_depth)
    }

    /// The texts of one rule, given those of the rules that it uses.
    fn texts(&self, grammar: &RandomGrammar, rule: usize, used: &[Texts]) -> Texts {
        let mut texts = grammar.0[rule].texts(used, LONGEST);
        match self.by_rule[rule] {
            Directive::Free => {}
            Directive::Narrow(pattern) => {
                let allowed = oracle(pattern);
                texts.retain(|text| allowed.is_match(text));
            }
            Directive::Avoid => texts.clear(),
            Directive::Require => texts.retain(|text| has_even_count(text)),
            Directive::Rewrite => texts.retain(|text| !text.contains('c')),
        }
        texts
    }

    /// By rule, the short texts with a derivation that meets the steering.
    fn sentences(&self, grammar: &RandomGrammar) -> Vec<Texts> {
        let rules = grammar.0.len();
        if let Some(depth) = self.max_depth {
            return self.within(grammar, vec![depth; rules], &mut BTreeMap::new());
        }
        let mut known = vec![Texts::new(); rules];
        loop {
            let next: Vec<Texts> = (0..rules).map(|rule| self.texts(grammar, rule, &known)).collect();
            if std::mem::replace(&mut known, next) == known {
                return known;
            }
        }
    }

    /// The same where each rule may be used only so many more times on the way down.
    fn within(
        &self,
        grammar: &RandomGrammar,
        left: Vec<usize>,
        memo: &mut BTreeMap<Vec<usize>, Vec<Texts>>,
    ) -> Vec<Texts> {
        if let Some(known) = memo.get(&left) {
            return known.clone();
        }
        let mut found = vec![Texts::new(); left.len()];
        for rule in (0..left.len()).filter(|&rule| left[rule] > 0) {
            let mut below = left.clone();
            below[rule] -= 1;
            found[rule] = self.texts(grammar, rule, &self.within(grammar, below, memo));
        }
        memo.insert(left, found.clone());
        found
    }
}

#[test]
fn samples_shrink_steps_and_suites_are_in_the_steered_language_and_no_verdict_changes() {
    let texts = all_strings("abc", 4);
    let mut checked = 0;
    let mut refused_though_possible = 0;
    for seed in 0..120 {
        let mut dice = Dice::new(seed);
        let random = RandomGrammar::new(&mut dice, false);
        let steering = Steering::random(&mut dice, random.0.len());
        let context = format!("seed {seed}: {steering:?} on\n{random}");
        let grammar = Grammar::ebnf(&random.to_string()).unwrap();
        let Ok(plain) = grammar.language("r0") else { continue };
        let by_rule = steering.sentences(&random);
        let steered = match steering.apply(grammar).language("r0") {
            Ok(steered) => steered,
            Err(error) => {
                assert!(error.to_string().contains("`r"), "{error}\n{context}");
                let is_possible =
                    |rule: usize| matches!(steering.by_rule[rule], Directive::Avoid) || !by_rule[rule].is_empty();
                refused_though_possible += usize::from((0..by_rule.len()).all(is_possible));
                continue;
            }
        };
        let meets = |text: &str| text.len() > LONGEST || by_rule[0].contains(text);
        for text in &texts {
            assert_eq!(steered.contains(text), plain.contains(text), "{text:?}, {context}");
        }

        for text in take(steered.accepted().length(..=12), 12) {
            assert!(plain.contains(&text) && meets(&text), "the sample {text:?}, {context}");
            steered.shrink(&text, |step| {
                assert!(plain.contains(step) && meets(step), "the step {step:?}, {context}");
                step.len() + 2 > text.len()
            });
        }
        let suite = steered.suite(Coverage::Standard).unwrap();
        let misses = take(steered.rejected().length(..=8).cases(), 6);
        assert!(misses.iter().all(|case| !plain.contains(case.text())), "{context}");
        for case in suite.cases().iter().chain(&misses) {
            assert_eq!(case.is_accepted(), plain.contains(case.text()), "{case:?}, {context}");
            assert!(meets(case.repair().unwrap_or(case.text())), "{case:?}, {context}");
        }
        steered.shrink(misses[0].text(), |step| {
            assert!(
                meets(steered.case(step).repair().unwrap()),
                "the step {step:?}, {context}"
            );
            step.len() > 1
        });
        checked += 1;
    }
    assert!(checked > 70, "{checked}");
    assert_eq!(refused_though_possible, 0);
}
