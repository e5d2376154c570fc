//! Suites for regular languages are complete, shortest, and the same everywhere.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet, BinaryHeap};

use nearmiss::{Case, Coverage, ErrorKind, Language, Suite};

use crate::support::dice::Dice;
use crate::support::random_regex::{PLAIN, random_regex};
use crate::support::{all_strings, oracle, patterns};

fn suite(pattern: &str, coverage: Coverage) -> Suite<Case> {
    Language::regex(pattern).unwrap().suite(coverage).unwrap()
}

fn size(suite: &Suite<Case>) -> (usize, usize) {
    (
        suite.cases().iter().map(|case| case.text().chars().count()).sum(),
        suite.cases().len(),
    )
}

/// A minimal DFA found from the regex crate's answers alone: a state is the set of short suffixes that it accepts.
#[derive(Clone)]
struct Table {
    letters: Vec<char>,
    next: Vec<Vec<usize>>,
    accepts: Vec<bool>,
    dead: usize,
}

impl Table {
    fn learn(pattern: &str) -> Option<Table> {
        let (oracle, suffixes) = (oracle(pattern), all_strings("abc", 6));
        let row = |prefix: &str| {
            suffixes
                .iter()
                .map(|suffix| oracle.is_match(&format!("{prefix}{suffix}")))
                .collect::<Vec<_>>()
        };
        let (mut states, mut next) = (vec![(String::new(), row(""))], Vec::<Vec<usize>>::new());
        while let Some((prefix, _)) = states.get(next.len()).cloned() {
            let target = |c| {
                let found = row(&format!("{prefix}{c}"));
                states.iter().position(|(_, known)| *known == found).unwrap_or_else(|| {
                    states.push((format!("{prefix}{c}"), found));
                    states.len() - 1
                })
            };
            next.push("0abc".chars().map(target).collect());
        }
        let column = |index: usize| next.iter().map(|row| row[index]).collect::<Vec<_>>();
        let classes: Vec<usize> = (0..4)
            .filter(|&index| (0..index).all(|earlier| column(earlier) != column(index)))
            .collect();
        // Six letters are too few to tell the states of some patterns apart, and then some sample is missed.
        let mut samples = Language::regex(pattern)
            .unwrap()
            .accepted()
            .samples(0)
            .unwrap()
            .take(100);
        let exact =
            samples.all(|text| states[text.chars().fold(0, |state, c| next[state]["0abc".find(c).unwrap()])].1[0]);
        (exact && states.len() <= 6).then(|| Table {
            letters: classes.iter().map(|&index| b"0abc"[index] as char).collect(),
            next: next
                .iter()
                .map(|row| classes.iter().map(|&index| row[index]).collect())
                .collect(),
            accepts: states.iter().map(|(_, row)| row[0]).collect(),
            dead: next[0][0],
        })
    }

    fn step(&self, state: usize, c: char) -> usize {
        self.next[state][self.letters.iter().position(|&letter| letter == c).unwrap()]
    }

    fn accepts(&self, text: &str) -> bool {
        self.accepts[text.chars().fold(0, |state, c| self.step(state, c))]
    }

    /// The arcs out of a state, each with its target. `$` ends the input.
    fn arcs(&self, state: usize) -> Vec<(char, usize)> {
        let live = self
            .letters
            .iter()
            .map(|&c| (c, self.step(state, c)))
            .filter(|&(_, to)| to != self.dead);
        live.chain(self.accepts[state].then_some(('$', 0))).collect()
    }

    /// Every run of `length` arcs, and every shorter sentence.
    fn runs(&self, length: usize) -> BTreeSet<Vec<(usize, char)>> {
        let (mut found, mut open) = (
            BTreeSet::new(),
            Vec::from_iter((0..self.next.len()).map(|state| (state, Vec::new()))),
        );
        while let Some((state, run)) = open.pop() {
            for (c, to) in self.arcs(state) {
                let longer = [&run[..], &[(state, c)]].concat();
                if longer.len() == length || (c == '$' && longer[0].0 == 0) {
                    found.insert(longer);
                } else if c != '$' {
                    open.push((to, longer));
                }
            }
        }
        found
    }

    /// The fewest symbols and then cases that cover `runs`, by Dijkstra's search over what is covered so far.
    fn best(&self, runs: &BTreeSet<Vec<(usize, char)>>, length: usize) -> (usize, usize) {
        let bit: BTreeMap<_, u32> = runs.iter().cloned().zip((0..).map(|index| 1 << index)).collect();
        let (mut heap, mut seen) = (
            BinaryHeap::from([Reverse((0, 0, 0, Vec::new(), 0u32, true))]),
            BTreeSet::new(),
        );
        while let Some(Reverse((symbols, cases, state, recent, covered, between))) = heap.pop() {
            if between && covered.count_ones() as usize == runs.len() {
                return (symbols, cases);
            }
            for (c, to) in self
                .arcs(state)
                .into_iter()
                .filter(|_| !seen.contains(&(state, recent.clone(), covered, between)))
            {
                let run = [&recent[..], &[(state, c)]].concat();
                let covered = covered | bit.get(&run).unwrap_or(&0);
                let kept = if c == '$' {
                    Vec::new()
                } else {
                    run[usize::from(run.len() == length)..].to_vec()
                };
                heap.push(Reverse((
                    symbols + usize::from(c != '$'),
                    cases + usize::from(c == '$'),
                    to,
                    kept,
                    covered,
                    c == '$',
                )));
            }
            seen.insert((state, recent, covered, between));
        }
        unreachable!()
    }
}

fn small_automata() -> impl Iterator<Item = (String, Table)> {
    let patterns = (0..200).map(|seed| random_regex(&mut Dice::new(seed), PLAIN, 2 + seed as usize % 2));
    patterns.filter_map(|pattern| Some((pattern.clone(), Table::learn(&pattern)?)))
}

#[test]
fn the_published_figures_are_met() {
    let sizes = |pattern, degrees| {
        (0..degrees)
            .map(|degree| size(&suite(pattern, Coverage::Transitions { degree })))
            .collect::<Vec<_>>()
    };
    assert_eq!(
        sizes(r"([0-9]*\.[0-9]+|[0-9]+)(e[+-]?[0-9]+)?", 3),
        [(15, 4), (34, 8), (70, 15)]
    );
    assert_eq!(sizes("ba*", 4), [(2, 1), (4, 2), (7, 3), (11, 4)]);
}

#[test]
fn transition_suites_cover_every_run_and_none_is_shorter() {
    let mut searched = 0;
    for (pattern, table) in small_automata() {
        for degree in 0..3 {
            let (suite, wanted) = (
                suite(&pattern, Coverage::Transitions { degree }),
                table.runs(degree + 1),
            );
            let mut covered = BTreeSet::new();
            for case in &suite {
                assert!(
                    case.is_accepted() && table.accepts(case.text()) && !case.covers().is_empty(),
                    "{pattern}: {case:?}"
                );
                let mut state = 0;
                let mut arcs: Vec<_> = case
                    .text()
                    .chars()
                    .map(|c| {
                        let next = table.step(state, c);
                        (std::mem::replace(&mut state, next), c)
                    })
                    .collect();
                arcs.push((state, '$'));
                covered.extend(arcs.windows(arcs.len().min(degree + 1)).map(<[_]>::to_vec));
            }
            assert_eq!(covered, wanted, "{pattern} at degree {degree}");
            if wanted.len() <= 12 {
                assert_eq!(
                    size(&suite),
                    table.best(&wanted, degree + 1),
                    "{pattern} at degree {degree}"
                );
                searched += 1;
            }
        }
    }
    assert!(searched > 200, "{searched}");
}

#[test]
fn conformance_catches_every_redirected_transition_and_flipped_state() {
    let mut caught = 0;
    for (pattern, table) in small_automata() {
        let (states, letters) = (table.next.len(), String::from_iter(&table.letters));
        let probes = all_strings(&letters, if letters.len() < 4 { 7 } else { 6 });
        let mut mutants = Vec::new();
        for state in 0..states {
            let mut flipped = table.clone();
            flipped.accepts[state] ^= true;
            mutants.push((0, flipped));
            for (letter, to) in (0..letters.len()).flat_map(|letter| (0..states).map(move |to| (letter, to))) {
                let mut redirected = table.clone();
                redirected.next[state][letter] = to;
                mutants.push((0, redirected.clone()));
                // One more state: a copy of the old target, with one transition of its own.
                redirected.next[state][letter] = states;
                redirected.next.push(table.next[table.next[state][letter]].clone());
                redirected.accepts.push(table.accepts[table.next[state][letter]]);
                redirected.next[states][letter] = to;
                mutants.push((1, redirected));
            }
        }
        let suites = [0, 1].map(|extra_states| suite(&pattern, Coverage::Conformance { extra_states }));
        for (extra, mutant) in mutants {
            if suites[extra]
                .cases()
                .iter()
                .any(|case| mutant.accepts(case.text()) != case.is_accepted())
            {
                caught += 1;
            } else {
                assert!(
                    probes.iter().all(|text| mutant.accepts(text) == table.accepts(text)),
                    "{pattern}"
                );
            }
        }
    }
    assert!(caught > 5000, "{caught}");
}

#[test]
fn errors_has_every_state_with_every_wrong_class_and_early_end() {
    for (pattern, table) in small_automata() {
        let mut met = BTreeSet::new();
        for case in suite(&pattern, Coverage::Errors) {
            let (before, after) = case.text().split_at(case.rejection().unwrap().offset());
            met.insert((
                before.chars().fold(0, |state, c| table.step(state, c)),
                after.chars().next(),
            ));
        }
        let live = (0..table.next.len()).filter(|&state| state != table.dead);
        let symbols = |state| {
            table
                .letters
                .iter()
                .map(|&c| Some(c))
                .chain([None])
                .map(move |c| (state, c))
        };
        let wrong = |&(state, c): &(usize, Option<char>)| {
            c.map_or(!table.accepts[state], |c| table.step(state, c) == table.dead)
        };
        assert_eq!(met, live.flat_map(symbols).filter(wrong).collect(), "{pattern}");
    }
    let texts: Vec<_> = suite("ab+c", Coverage::Errors)
        .into_iter()
        .map(|case| case.text().to_owned())
        .collect();
    assert!(
        ["a0bc", "a0c", "ac"]
            .iter()
            .all(|text| texts.contains(&text.to_string())),
        "{texts:?}"
    );
}

fn listing(pattern: &str) -> String {
    let criteria = [
        Coverage::Standard,
        Coverage::Errors,
        Coverage::Transitions { degree: 2 },
        Coverage::Conformance { extra_states: 1 },
    ];
    criteria
        .into_iter()
        .flat_map(|coverage| suite(pattern, coverage))
        .map(|case| format!("{case:?} {:?}\n", case.covers()))
        .collect()
}

#[test]
fn two_spellings_of_one_language_give_one_suite() {
    assert_eq!(
        listing(r"[0-9]+(\.[0-9]*)?|\.[0-9]+"),
        listing(r"\.[0-9]*[0-9]|([0-4]|[5-9])[0-9]*\.?[0-9]*")
    );
}

#[test]
fn another_process_gives_the_same_suite() {
    let own = listing(patterns::named()[1].1);
    if std::env::var_os("NEARMISS_TEST_CHILD").is_some() {
        return println!("{own}");
    }
    assert!(crate::support::run_again("cover_an_automaton::another_process_gives_the_same_suite", &[]).contains(&own));
}

#[test]
fn a_suite_that_is_too_large_or_does_not_apply_is_refused() {
    let language = Language::regex("(a|bc|d[0-9]+)*").unwrap();
    for size in [50, usize::MAX] {
        for coverage in [
            Coverage::Transitions { degree: size },
            Coverage::Conformance { extra_states: size },
        ] {
            assert!(
                language
                    .suite(coverage)
                    .unwrap_err()
                    .to_string()
                    .contains("`suite_size`")
            );
        }
    }
    assert_eq!(
        size(&suite("ab?", Coverage::Transitions { degree: usize::MAX })),
        (3, 2)
    );
    assert_eq!(
        Language::regex("a*")
            .unwrap()
            .suite(Coverage::Transitions { degree: usize::MAX })
            .unwrap_err()
            .kind(),
        ErrorKind::Limit
    );
    assert!(
        language
            .suite(Coverage::Pairs)
            .unwrap_err()
            .to_string()
            .contains("use `Coverage::Transitions")
    );
}

#[test]
fn the_smallest_and_the_largest_language_have_suites() {
    for coverage in [
        Coverage::Standard,
        Coverage::Errors,
        Coverage::Transitions { degree: 1 },
        Coverage::Conformance { extra_states: 1 },
    ] {
        assert!(suite("[a&&b]", coverage).cases().iter().all(|case| !case.is_accepted()));
        assert!(suite("(?s).*", coverage).cases().iter().all(Case::is_accepted));
    }
}

#[test]
fn the_standard_suite_catches_what_library_routines_let_through() {
    let suite = nearmiss::Language::regex("[0-9]{1,4}")
        .unwrap()
        .suite(nearmiss::Coverage::Standard)
        .unwrap();
    for wanted in ["+1", "-1", "-0", " 1", "1 ", "1\n"] {
        assert!(
            suite
                .cases()
                .iter()
                .any(|case| case.text() == wanted && !case.is_accepted()),
            "{wanted:?}"
        );
    }
}
