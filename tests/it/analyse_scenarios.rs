//! Left-context grammars and their analyses agree with direct leftmost rewriting, and every witness replays.

use std::collections::{BTreeMap, BTreeSet};

use nearmiss::{Coverage, Grammar, WarningKind, Witness, WitnessKind};

use crate::support::dice::Dice;
use crate::support::{all_strings, assert_snapshot, quoted, take};

const RULES: [char; 4] = ['S', 'A', 'B', 'C'];

/// Each alternative's rule, context and body. Capitals are rules.
#[derive(Debug)]
struct Model(Vec<(char, String, String)>);

/// The text so far, what is still to come, and the rules that have run.
type State = (String, String, BTreeSet<char>);

impl Model {
    fn random(dice: &mut Dice) -> Model {
        let word = |dice: &mut Dice, letters: &[u8], most: usize| {
            (0..dice.below(most + 1))
                .map(|_| dice.pick(letters) as char)
                .collect::<String>()
        };
        let mut alternatives = Vec::new();
        for rule in RULES {
            for _ in 0..=dice.below(3) {
                let longest = if rule == 'S' { 0 } else { dice.below(3) };
                alternatives.push((rule, word(dice, b"ab", longest), word(dice, b"aabbABCS", 3)));
            }
        }
        Model(alternatives)
    }

    fn grammar(&self) -> Grammar {
        let line = |(rule, context, body): &(char, String, String)| {
            format!(
                "{rule} {}{} ::= {}\n",
                if context.is_empty() { "" } else { "%after " },
                quoted(context),
                if body.is_empty() { "''".to_owned() } else { quoted(body) }
            )
        };
        Grammar::ebnf(&self.0.iter().map(line).collect::<String>()).unwrap()
    }

    fn successors(&self, (text, rest, ran): &State) -> Vec<State> {
        let applicable = self
            .0
            .iter()
            .filter(|(rule, context, _)| rest.starts_with(*rule) && text.ends_with(context.as_str()));
        let apply = |(rule, _, body): &(char, String, String)| {
            let form = format!("{body}{}", &rest[1..]);
            let (read, left) = form.split_at(form.find(char::is_uppercase).unwrap_or(form.len()));
            (format!("{text}{read}"), left.to_owned(), ran | &BTreeSet::from([*rule]))
        };
        applicable.map(apply).collect()
    }

    /// The states of runs with at most `pending` symbols to come, whose text `keep` turns into what is remembered.
    fn explore(&self, pending: usize, keep: impl Fn(String) -> Option<String>) -> BTreeMap<State, Vec<State>> {
        let (mut found, mut open) = (BTreeMap::new(), vec![(String::new(), "S".to_owned(), BTreeSet::new())]);
        while let Some(state) = open.pop() {
            if let std::collections::btree_map::Entry::Vacant(entry) = found.entry(state) {
                let next: Vec<State> = self
                    .successors(entry.key())
                    .into_iter()
                    .filter(|next| next.1.len() <= pending)
                    .filter_map(|(text, rest, ran)| Some((keep(text)?, rest, ran)))
                    .collect();
                open.extend(next.iter().cloned());
                entry.insert(next);
            }
        }
        found
    }

    /// All runs, remembering no more of the text than a context can see.
    fn runs(&self) -> BTreeMap<State, Vec<State>> {
        self.explore(PENDING, |text| Some(text[text.len().saturating_sub(2)..].to_owned()))
    }

    /// Whether a run from `state`, without the rule `banned`, comes back to the same rule and context before it has
    /// touched what lies below that rule.
    fn pumps(&self, (text, rest, _): &State, banned: char) -> bool {
        let (mut seen, mut open) = (
            BTreeSet::new(),
            vec![(text.clone(), rest[..1].to_owned(), BTreeSet::new())],
        );
        while let Some(state) = open.pop().filter(|_| !rest.starts_with(banned)) {
            for (after, left, _) in self
                .successors(&state)
                .into_iter()
                .filter(|next| next.1.len() <= PENDING)
            {
                let after = after[after.len().saturating_sub(2)..].to_owned();
                if after == *text && left.starts_with(&rest[..1]) {
                    return true;
                }
                if !left.starts_with(banned) && seen.insert((after.clone(), left.clone())) {
                    open.push((after, left, BTreeSet::new()));
                }
            }
        }
        false
    }

    /// Whether some run with the witness's text is as the witness says, and has rules that `counts` allows.
    fn replays(&self, witness: &Witness, counts: impl Fn(&BTreeSet<char>) -> bool) -> bool {
        let goal = format!("{}{}", witness.text(), witness.repeated().unwrap_or_default().repeat(2));
        let states = |pending| {
            self.explore(pending, |text| {
                (goal.starts_with(&text)
                    || (witness.repeated().is_some() && text.starts_with(&goal) && text.len() < goal.len() + 4))
                    .then_some(text)
            })
        };
        (2..=12)
            .flat_map(|pending| states(pending).into_keys())
            .filter(|(text, _, ran)| text.starts_with(&goal) && counts(ran))
            .any(|ref state| match witness.kind() {
                WitnessKind::Sentence => state.1.is_empty(),
                WitnessKind::Stuck => state.1.starts_with(witness.rule().unwrap()) && self.successors(state).is_empty(),
                _ => !state.1.is_empty(),
            })
    }
}

const PENDING: usize = 6;

#[test]
fn the_converted_grammar_has_the_language_of_leftmost_rewriting() {
    let (short, mut nonempty) = (all_strings("ab", 6), 0);
    for seed in 0..300 {
        let model = Model::random(&mut Dice::new(seed));
        let states = model.explore(PENDING, |text| (text.len() <= 6).then_some(text));
        let sentences: BTreeSet<_> = states
            .keys()
            .filter(|state| state.1.is_empty())
            .map(|state| &state.0)
            .collect();
        let Ok(language) = model.grammar().language("S") else {
            assert!(sentences.is_empty(), "{model:?}");
            continue;
        };
        nonempty += 1;
        for text in short
            .iter()
            .filter(|text| language.contains(text) != sentences.contains(text))
        {
            // The bound on what is to come can hide a sentence, but then a search for just that one finds it.
            let mut deeper = (PENDING..=16).flat_map(|pending| {
                model
                    .explore(pending, |read| text.starts_with(&read).then_some(read))
                    .into_keys()
            });
            assert!(
                language.contains(text) && deeper.any(|state| state.0 == *text && state.1.is_empty()),
                "{model:?} on {text:?}"
            );
        }
        assert!(
            take(language.accepted().cases(), 5).iter().all(|case| case
                .tree()
                .unwrap()
                .descendants()
                .all(|tree| tree.rule().len() == 1))
        );
        assert!(
            language
                .suite(Coverage::Standard)
                .unwrap()
                .cases()
                .iter()
                .all(|case| !sentences.contains(&case.text().to_owned()) || case.is_accepted())
        );
    }
    assert!(nonempty > 150);
}

#[test]
fn each_analysis_agrees_with_exploration_and_each_witness_replays() {
    let mut answers = BTreeSet::new();
    for seed in 0..250 {
        let mut dice = Dice::new(seed);
        let model = Model::random(&mut dice);
        let (grammar, runs) = (model.grammar(), model.runs());
        let (analysis, (this, that)) = (
            grammar.analysis("S").unwrap(),
            (dice.pick(&RULES), dice.pick(&RULES[1..])),
        );
        let (these, those) = (this.to_string(), that.to_string());
        let escapes = |ran: &BTreeSet<char>| ran.contains(&this) && !ran.contains(&that);
        let is_stuck = |state: &State| !state.1.is_empty() && model.successors(state).is_empty();
        let heads = |counts: &dyn Fn(&State) -> bool| {
            runs.keys()
                .filter(|state| !state.1.is_empty() && counts(state))
                .map(|state| (state.0.clone(), state.1[..1].to_owned(), BTreeSet::new()))
                .collect::<BTreeSet<State>>()
        };

        let finishes = runs.keys().any(|state| state.1.is_empty() && escapes(&state.2));
        let strays = finishes
            || runs.keys().any(|state| is_stuck(state) && escapes(&state.2))
            || heads(&|state| escapes(&state.2))
                .iter()
                .any(|state| model.pumps(state, that));
        let loops = heads(&|_| true).iter().any(|state| model.pumps(state, '-'));
        let questions = [
            analysis.forces(&[&these], &[&those]),
            analysis.strongly_forces(&[&these], &[&those]),
            analysis.always_ends(),
        ];
        for (index, (answer, found)) in questions
            .into_iter()
            .map(Result::unwrap)
            .zip([finishes, strays, loops])
            .enumerate()
        {
            assert_eq!(
                answer.holds(),
                !found,
                "{model:?}: question {index} on {this} and {that}: {answer}"
            );
            assert!(
                answer
                    .witness()
                    .is_none_or(|witness| model.replays(witness, |ran| index == 2 || escapes(ran))),
                "{model:?}: {answer}"
            );
            answers.insert((index, answer.witness().map(|witness| format!("{:?}", witness.kind()))));
        }

        let dead_ends = analysis.dead_ends().unwrap();
        let stuck: BTreeSet<_> = runs
            .keys()
            .filter(|state| is_stuck(state))
            .map(|state| &state.1[..1])
            .collect();
        assert_eq!(
            dead_ends.iter().filter_map(Witness::rule).collect::<BTreeSet<_>>(),
            stuck,
            "{model:?}"
        );
        assert!(
            dead_ends.iter().all(|witness| model.replays(witness, |_| true)),
            "{model:?}"
        );

        let (mut within, mut seen, mut open) = (
            BTreeSet::new(),
            BTreeSet::new(),
            Vec::from_iter(
                heads(&|state| state.1.starts_with(this))
                    .iter()
                    .flat_map(|state| model.successors(state)),
            ),
        );
        while let Some((text, rest, _)) = open.pop() {
            let state = (text[text.len().saturating_sub(2)..].to_owned(), rest, BTreeSet::new());
            if state.1.len() <= PENDING && seen.insert(state.clone()) {
                within.extend(model.successors(&state).iter().map(|_| state.1[..1].to_owned()));
                open.extend(model.successors(&state));
            }
        }
        assert_eq!(
            analysis
                .within(&these)
                .unwrap()
                .into_iter()
                .map(String::from)
                .collect::<BTreeSet<_>>(),
            within,
            "{model:?} within {this}"
        );
    }
    assert_eq!(answers.len(), 8, "{answers:?}");
}

#[test]
fn context_unambiguity_follows_its_definition() {
    let mut unambiguous = 0;
    for seed in 0..1500 {
        let model = Model::random(&mut Dice::new(seed));
        let reached = (0..4).fold(BTreeSet::from(['S']), |known, _| {
            &known
                | &model
                    .0
                    .iter()
                    .filter(|own| known.contains(&own.0))
                    .flat_map(|own| own.2.chars())
                    .collect()
        });
        let is_plain = |rule: &char| {
            let own: Vec<_> = model.0.iter().filter(|own| own.0 == *rule).collect();
            let pairs = || {
                (0..own.len())
                    .flat_map(|i| (0..own.len()).filter(move |&j| i != j).map(move |j| (i, j)))
                    .map(|(i, j)| (own[i], own[j]))
            };
            pairs().all(|(a, b)| !a.1.ends_with(&b.1))
                || pairs()
                    .all(|(a, b)| a.1.is_empty() && a.2.starts_with(char::is_lowercase) && a.2.get(..1) != b.2.get(..1))
        };
        let answer = model.grammar().analysis("S").unwrap().is_context_unambiguous().unwrap();
        assert_eq!(answer.holds(), reached.iter().all(is_plain), "{model:?}: {answer}");
        unambiguous += usize::from(answer.holds());
        assert!(
            answer.witness().is_none_or(|witness| model
                .successors(&(
                    witness.text().to_owned(),
                    witness.rule().unwrap().to_owned(),
                    BTreeSet::new()
                ))
                .len()
                > 1),
            "{model:?}: {answer}"
        );
    }
    assert!(unambiguous > 100);
}

#[test]
fn a_step_that_runs_whenever_the_scenario_ends_is_told_from_one_that_always_runs() {
    let grammar = Grammar::ebnf(include_str!("../../examples/grammars/judge.ebnf")).unwrap();
    let judge = grammar.analysis("Judge").unwrap();
    assert!(
        judge.forces(&["Judge"], &["Report"]).unwrap().holds()
            && judge.strongly_forces(&["Judge"], &["Compile"]).unwrap().holds()
    );
    assert_eq!(
        judge.strongly_forces(&["Judge"], &["Report"]).unwrap().to_string(),
        r#"no: after "compiled timeout " a run can repeat "timeout " for ever"#
    );
    let logs = grammar.language("Judge").unwrap();
    assert_eq!(
        logs.shrink("compiled pass next timeout timeout pass last accept", |log| log
            .contains("timeout")),
        "compiledtimeoutfailrefuse"
    );
    assert_eq!(
        logs.check("compiled fail accept").unwrap_err().expected().to_string(),
        r#""refuse""#
    );
}

#[test]
fn twenty_terminals_with_contexts_of_length_four_convert_within_small_limits() {
    let (mut dice, outcomes) = (Dice::new(0), Vec::from_iter((0..20).map(|index| format!("'t{index}'"))));
    let mut text = format!(
        "%skip / /\nSession ::= (Step Check)* 'end'\nStep ::= {}\nCheck ::= ''\n",
        outcomes.join(" | ")
    );
    for index in 0..30 {
        let context: Vec<&str> = (0..4).map(|_| outcomes[dice.below(20)].as_str()).collect();
        text += &format!("Check %after {} ::= 'alarm{index}' Step Check\n", context.join(" "));
    }
    text += "Check %after 't1' 't2' 't3' 't4' ::= 'bell'";
    let language = Grammar::ebnf(&text).unwrap().language("Session").unwrap();
    assert!(language.contains("t0 t1 t2 t3 t4 bell end") && !language.contains("t0 t2 t3 t4 bell end"));
    assert!(take(language.accepted(), 300).iter().any(|log| log.contains("alarm")));
}

#[test]
fn lints_have_places() {
    let text = "%token NAME WORD\ns ::= NAME step | WORD | loop | 'x' s 'y' | 'x'\nstep %after 'go' ::= 'on'\nloop ::= 'l' loop\nspare ::= 'z' missing\nNAME ::= /[a-z]+/\nWORD ::= /[a-c]{2}/";
    let grammar = Grammar::ebnf(text).unwrap();
    let found = [
        grammar.lint("s").unwrap(),
        Grammar::ebnf("s ::= 'x' s 'y' | 'x'")
            .unwrap()
            .ll1_conflicts("s")
            .unwrap(),
    ]
    .concat();
    use WarningKind::*;
    let places: Vec<_> = found
        .iter()
        .map(|warning| (warning.kind(), warning.position().unwrap().line()))
        .collect();
    assert_eq!(
        places,
        [
            (DeadEnd, 3),
            (NeverEnds, 4),
            (Unreachable, 5),
            (Undefined, 5),
            (ShadowedToken, 7),
            (Conflict, 1)
        ]
    );
    assert_snapshot(
        "lints",
        &found.iter().map(ToString::to_string).collect::<Vec<_>>().join("\n\n"),
    );
}
