//! The slips that people make, at the places of a DFA. `suite::leniency` has the edits.
//!
//! A minimal DFA has one state where a pattern has several places, as for both numbers of `\d+(\.\d+)*`. So a state is
//! tried after each character that leads into it.

use rustc_hash::FxHashSet;

use super::focus::Focus;
use super::names::Names;
use super::{Role, paths};
use crate::automaton::{CharSet, StateId};
use crate::error::Result;
use crate::request::Verdict;
use crate::suite::leniency::{self, Place, Variant, spread};
use crate::suite::plain::Step;
use crate::suite::{Collector, Target};

/// How many branches get the edits, and how many pairs of a way in and a class are tried. A part gets fewer, since a
/// grammar has many.
const MOST_PLACES: usize = 300;
const MOST_PLACES_OF_PART: usize = 40;
const MOST_NEIGHBOURS: usize = 600;
const MOST_NEIGHBOURS_OF_PART: usize = 120;
/// How many longer forms of a run of digits are tried with a sign, such as those of a colour in hexadecimal.
const LONGER_RUNS: usize = 4;
/// How many forks get crossings, and how many of the branches of each.
const CROSSED_FORKS: usize = 6;
const CROSSED_BRANCHES: usize = 4;

/// A state after the access of `origin`, and then `step` if there is one.
#[derive(Clone, Copy)]
struct Entrance {
    origin: StateId,
    step: Option<Step>,
}

impl Entrance {
    fn state(self) -> StateId {
        self.step.map_or(self.origin, |step| step.to)
    }

    fn text(self, names: &Names) -> String {
        let mut text = names.filler.access(self.origin);
        text.extend(self.step.map(|step| step.c));
        text
    }

    fn target(self, names: &Names, what: &str) -> Target {
        match self.step {
            Some(step) => names.at(self.origin, format_args!("{:?}, then {what}", step.c)),
            None => names.at(self.origin, what),
        }
    }
}

pub(super) fn cover(names: &Names, role: Role, focus: &Focus, out: &mut Collector) -> Result<()> {
    if names.dfa.automaton.is_empty() {
        return Ok(());
    }
    let (most_places, most_neighbours) = match role {
        Role::Part => (MOST_PLACES_OF_PART, MOST_NEIGHBOURS_OF_PART),
        _ => (MOST_PLACES, MOST_NEIGHBOURS),
    };
    let entrances = entrances(names);
    let mut classes_tried = FxHashSet::default();
    for (entrance, step) in places(names, focus, &entrances, most_places) {
        edit_place(names, entrance, step, &mut classes_tried, out)?;
    }
    add_neighbouring_classes(names, focus, &entrances, most_neighbours, out)?;
    if role != Role::Part {
        add_crossings(names, out)?;
    }
    if role == Role::WholeTexts {
        for variant in leniency::surroundings(&names.filler.completion(StateId::START)) {
            let target = Target::new(variant.what.clone());
            add_if_wanted(names, variant, |_| target, out)?;
        }
    }
    Ok(())
}

/// The start, and each branch.
fn entrances(names: &Names) -> Vec<Entrance> {
    let mut entrances = vec![Entrance {
        origin: StateId::START,
        step: None,
    }];
    for origin in names.dfa.automaton.states() {
        let steps = paths::branch_steps(names, origin);
        entrances.extend(steps.map(|step| Entrance {
            origin,
            step: Some(step),
        }));
    }
    entrances
}

/// Up to `most` branches, each after a way into its state. Out of focus, only those count at which a run ends.
fn places(names: &Names, focus: &Focus, entrances: &[Entrance], most: usize) -> Vec<(Entrance, Step)> {
    let mut seen = FxHashSet::default();
    let mut first_ways = Vec::new();
    let mut further_ways = Vec::new();
    for &entrance in entrances {
        let state = entrance.state();
        // All letters are alike to the edits, and so are all digits.
        let previous = entrance.step.map(|step| match step.c {
            '0'..='9' => '0',
            'a'..='z' | 'A'..='Z' => 'a',
            other => other,
        });
        let places = match seen.insert((state, previous)) {
            true => &mut first_ways,
            false => &mut further_ways,
        };
        for step in paths::branch_steps(names, state) {
            let goes_on_with_run = entrance.step.is_some_and(|last| last.c == step.c);
            if focus.contains(state) || !goes_on_with_run {
                places.push((entrance, step));
            }
        }
    }
    let room = most.saturating_sub(first_ways.len());
    spread(first_ways, most).chain(spread(further_ways, room)).collect()
}

fn edit_place(
    names: &Names,
    entrance: Entrance,
    step: Step,
    classes_tried: &mut FxHashSet<CharSet>,
    out: &mut Collector,
) -> Result<()> {
    let dfa = names.dfa;
    let edges = dfa.automaton.edges(entrance.state()).iter();
    let class = dfa
        .alphabet
        .chars_of(edges.filter(|edge| edge.target == step.to).map(|edge| edge.symbol));
    let place = Place {
        before: &entrance.text(names),
        c: step.c,
        after: &names.filler.completion(step.to),
        class: &class,
    };
    let mut variants = place.variants();
    if classes_tried.insert(class.clone()) {
        variants.extend(place.controls_in_class());
    }
    if place.starts_digits() {
        for after in longer_runs(names, step.to) {
            variants.push(Place { after: &after, ..place }.replaced('+'));
        }
    }
    for variant in variants {
        add_if_wanted(names, variant, |what| entrance.target(names, what), out)?;
    }
    Ok(())
}

/// The ways on from `state` that first read more digits, one for each further length that a counted run may have.
fn longer_runs(names: &Names, mut state: StateId) -> Vec<String> {
    let mut seen = FxHashSet::from_iter([state]);
    let mut digits = String::new();
    let mut found = Vec::new();
    while found.len() < LONGER_RUNS
        && let Some(next) = names.dfa.step(state, '1')
        && seen.insert(next)
    {
        state = next;
        digits.push('1');
        let first_on = names.filler.steps_on(state).next();
        if first_on.is_none_or(|step| !step.c.is_ascii_digit()) {
            found.push(format!("{digits}{}", names.filler.completion(state)));
        }
    }
    found
}

fn add_if_wanted(
    names: &Names,
    variant: Variant,
    target: impl FnOnce(&str) -> Target,
    out: &mut Collector,
) -> Result<()> {
    let dfa = names.dfa;
    let is_spellable = variant.text.chars().all(|c| dfa.alphabet.symbol(c).is_some());
    if is_spellable && Verdict::of(dfa.accepts(&variant.text)) == variant.wanted {
        out.add_if_roomy(variant.text, [target(&variant.what)])?;
    }
    Ok(())
}

/// After each branch, tries each class that is read just before, there, or just after, and then ends the text as soon
/// as it can. That is where a class is copied from the line above, as hexadecimal digits are into an exponent.
fn add_neighbouring_classes(
    names: &Names,
    focus: &Focus,
    entrances: &[Entrance],
    most: usize,
    out: &mut Collector,
) -> Result<()> {
    let automaton = &names.dfa.automaton;
    let in_focus = entrances.iter().filter(|entrance| focus.contains(entrance.state()));
    let mut pairs = Vec::new();
    for &entrance in spread(in_focus.collect(), most) {
        let state = entrance.state();
        let successors = automaton.branches(state).into_iter().map(|(target, _)| target);
        let neighbours = successors.chain([entrance.origin, state]);
        let mut symbols: Vec<_> = neighbours
            .flat_map(|neighbour| automaton.edges(neighbour))
            .map(|edge| edge.symbol)
            .collect();
        symbols.sort_unstable();
        symbols.dedup();
        pairs.extend(symbols.into_iter().map(|symbol| (entrance, symbol)));
    }
    for (entrance, symbol) in spread(pairs, most) {
        let state = entrance.state();
        let as_stand_in = names.filler.steps_on(state).next().map_or(state, |step| step.to);
        let resume_at = automaton.step(state, symbol).unwrap_or(as_stand_in);
        let c = names.filler.member(symbol);
        let text = format!("{}{c}{}", entrance.text(names), names.filler.completion(resume_at));
        out.add_if_roomy(text, [entrance.target(names, &format!("{c:?} of a class nearby"))])?;
    }
    Ok(())
}

/// At the first forks, starts along one branch and goes on as along another.
fn add_crossings(names: &Names, out: &mut Collector) -> Result<()> {
    let ways_on = |state: StateId| -> Vec<String> {
        let onward = paths::branch_steps(names, state).filter(|step| step.to != state);
        let steps = spread(onward.collect(), CROSSED_BRANCHES);
        steps
            .map(|step| format!("{}{}", step.c, names.filler.completion(step.to)))
            .collect()
    };
    let automaton = &names.dfa.automaton;
    let forks = automaton.states().filter(|&state| automaton.branches(state).len() > 1);
    for state in forks.take(CROSSED_FORKS) {
        let access = names.filler.access(state);
        let ways = ways_on(state);
        for first in &ways {
            for second in ways.iter().filter(|&second| second != first) {
                for crossing in leniency::crossings(first, second) {
                    let variant = Variant {
                        text: format!("{access}{crossing}"),
                        what: format!("{first:?} turns into {second:?}"),
                        wanted: Verdict::Rejected,
                    };
                    add_if_wanted(names, variant, |what| names.at(state, what), out)?;
                }
            }
        }
    }
    Ok(())
}
