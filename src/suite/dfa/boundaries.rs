//! The boundaries of `Coverage::Standard`: the characters at and just outside the ends of ranges.
//!
//! A minimal DFA has one state where a pattern or a hand-written lexer has several places, each of which can have
//! its own mistake. So a state is tried by each way into it, and with a short and a longer way on.
//!
//! The constants here all trade the size of the suite against the mistakes that it catches.

use rustc_hash::FxHashSet;

use super::Role;
use super::focus::Focus;
use super::names::Names;
use super::paths;
use super::ranges::{near_outside, tested_ranges};
use crate::automaton::{CharSet, StateId};
use crate::error::Result;
use crate::suite::plain::Step;
use crate::suite::{Collector, Target};

/// How many ways into states are tried at most, beside the simplest ones.
const MOST_DETOURS: usize = 400;
/// In a DFA with more states than this, such as that of a long counted repeat, detours that take the same characters
/// into the same state are tried from one origin only.
const MOST_STATES_FOR_ALL_DETOURS: usize = 64;
/// After a wrong character in the place of a fixed one, so many ways on are tried for the first step and the second.
const FIRST_STEPS_ON: usize = 4;
const SECOND_STEPS_ON: usize = 2;
/// How many loops get a second lap. Each lap may try every state in focus.
const MOST_LOOPS: usize = 8;
/// A state that allows at most this many characters reads a short list, such as the letters of escapes.
const SHORT_LIST: u32 = 24;
/// A state that allows more than this many reads free text, such as the body of a string.
const FREE_TEXT: u32 = 2 * SHORT_LIST;

/// A text that leads to `state`: the access of `origin`, and then `detour`.
struct Approach {
    origin: StateId,
    detour: Vec<char>,
    state: StateId,
}

impl Approach {
    /// Whether this is simply the access of the state.
    fn is_direct(&self) -> bool {
        self.detour.is_empty()
    }
}

pub(super) fn cover(names: &Names, role: Role, focus: &Focus, out: &mut Collector) -> Result<()> {
    let dfa = names.dfa;
    let mut approaches = direct_approaches(focus);
    if role != Role::Part {
        approaches.extend(detours(names, focus));
    }
    let mut lists_tried = FxHashSet::default();
    for approach in approaches {
        let mut probe = Probe { names, approach, out };
        for (target, symbols) in dfa.automaton.branches(probe.approach.state) {
            probe.try_branch(&dfa.alphabet.chars_of(symbols), target)?;
        }
        if probe.approach.is_direct() {
            probe.try_strays(&mut lists_tried)?;
        }
    }
    if role != Role::Part {
        add_second_laps(names, focus, out)?;
    }
    Ok(())
}

fn direct_approaches(focus: &Focus) -> Vec<Approach> {
    let direct = |state| Approach {
        origin: state,
        detour: Vec::new(),
        state,
    };
    focus.states().map(direct).collect()
}

/// Each branch from a state in focus that is not the simplest way into its target, and then each step on from where
/// such a branch restarts a loop.
fn detours(names: &Names, focus: &Focus) -> Vec<Approach> {
    let dfa = names.dfa;
    let parent = &dfa.shortest_paths().parent;
    let mut detours = Vec::new();
    let mut restarts = Vec::new();
    let mut restarted = FxHashSet::default();
    for origin in focus.states() {
        for step in paths::branch_steps(names, origin) {
            let is_simplest_way = parent[step.to.index()].is_some_and(|back| back.target == origin);
            if is_simplest_way {
                continue;
            }
            detours.push(Approach {
                origin,
                detour: vec![step.c],
                state: step.to,
            });
            if paths::leads_back(dfa, origin, step.to) && restarted.insert(step.to) {
                for edge in dfa.automaton.edges(step.to) {
                    restarts.push(Approach {
                        origin,
                        detour: vec![step.c, names.filler.member(edge.symbol)],
                        state: edge.target,
                    });
                }
            }
        }
    }
    detours.append(&mut restarts);
    if dfa.automaton.len() > MOST_STATES_FOR_ALL_DETOURS {
        let mut seen = FxHashSet::default();
        detours.retain(|approach| seen.insert((approach.detour.clone(), approach.state)));
    }
    detours.truncate(MOST_DETOURS);
    detours
}

/// Adds the cases that begin with one approach.
struct Probe<'a> {
    names: &'a Names<'a>,
    approach: Approach,
    out: &'a mut Collector,
}

impl Probe<'_> {
    /// Adds the approach, then `middle`, then the completion of `resume_at`, unless that leaves the alphabet.
    fn add(&mut self, middle: &[char], resume_at: StateId) -> Result<()> {
        let dfa = self.names.dfa;
        if middle.iter().any(|&c| dfa.alphabet.symbol(c).is_none()) {
            return Ok(());
        }
        let after_origin = [&self.approach.detour, middle].concat();
        let text = self.names.filler.splice(self.approach.origin, &after_origin, resume_at);
        let target = self.target(middle.first().copied());
        self.out.add(text, [target])
    }

    /// The target of trying a character after the approach, or of leaving one out.
    fn target(&self, tried: Option<char>) -> Target {
        let names = self.names;
        let Approach { origin, detour, state } = &self.approach;
        match tried {
            Some(c) if detour.is_empty() => names.character(*state, c),
            Some(c) => names.character_after(*origin, detour, c),
            None if detour.is_empty() => names.at(*state, "a character left out"),
            None => {
                let detour = String::from_iter(detour);
                names.at(*origin, format_args!("{detour:?}, then a character left out"))
            }
        }
    }

    /// Tries the branch that reads `set` and leads to `target`: left out, and with each character at its boundaries.
    fn try_branch(&mut self, set: &CharSet, target: StateId) -> Result<()> {
        self.add(&[], target)?;
        let longer_way_on = other_ways_on(self.names, target).next();
        for c in self.boundary_characters(set) {
            self.add(&[c], target)?;
            let Some(onward) = longer_way_on else { continue };
            // If the longer way is only a loop at the target, it is left to the tours after an accepted character,
            // and is no other way at all if the branch is that loop.
            let only_loops = onward.to == target;
            let is_redundant = only_loops && (set.contains(c) || target == self.approach.state);
            if set.len() > 1 && !is_redundant {
                self.add(&[c, onward.c], onward.to)?;
            }
        }
        if set.len() == 1 && self.approach.is_direct() {
            self.try_wildcard(target)?;
        }
        Ok(())
    }

    /// The ends of the ranges of a set, and the characters just outside. After a detour, only those outside are
    /// tried that are errors beside a set of several characters.
    fn boundary_characters(&self, set: &CharSet) -> Vec<char> {
        let mut chars: Vec<char> = tested_ranges(set).ends().collect();
        for c in near_outside(set) {
            let is_refused = self.names.dfa.step(self.approach.state, c).is_none();
            if self.approach.is_direct() || (is_refused && set.len() > 1) {
                chars.push(c);
            }
        }
        chars
    }

    /// Tries a wrong character in the place of a fixed one that leads to `target`, for a recogniser that takes
    /// anything there, as an unescaped `.` does.
    fn try_wildcard(&mut self, target: StateId) -> Result<()> {
        let dfa = self.names.dfa;
        let Some(symbol) = paths::refused(dfa, self.approach.state).next() else {
            return Ok(());
        };
        let wrong = dfa.alphabet.simplest(symbol);
        for first in other_ways_on(self.names, target).take(FIRST_STEPS_ON) {
            self.add(&[wrong, first.c], first.to)?;
            for second in other_ways_on(self.names, first.to).take(SECOND_STEPS_ON) {
                self.add(&[wrong, first.c, second.c], second.to)?;
            }
        }
        Ok(())
    }

    /// Tries what a short list after a sign is likely to have too much. Each list is tried at one state only.
    fn try_strays(&mut self, lists_tried: &mut FxHashSet<CharSet>) -> Result<()> {
        let dfa = self.names.dfa;
        let state = self.approach.state;
        let Some(back) = dfa.shortest_paths().parent[state.index()] else {
            return Ok(());
        };
        let Some(onward) = dfa.shortest_paths().onward[state.index()] else {
            return Ok(());
        };
        let allowed = dfa.readable(&[state]);
        let allowed_before = dfa.readable(&[back.target]);
        let strays = strays(&allowed, &allowed_before, dfa.alphabet.class(back.symbol));
        if !strays.is_empty() && lists_tried.insert(allowed) {
            for c in strays {
                self.add(&[c], onward.target)?;
            }
        }
        Ok(())
    }
}

/// The branches of a state, other than the one that its completion takes.
fn other_ways_on<'a>(names: &'a Names, state: StateId) -> impl Iterator<Item = Step> + 'a {
    let completing = names.filler.steps_on(state).next().map(|step| step.to);
    paths::branch_steps(names, state).filter(move |step| Some(step.to) != completing)
}

/// The wrong characters to try at a state that reads a short list after a sign: all punctuation, and after the
/// backslash of an escape all of printable ASCII. `entry` is the class that led to the state.
fn strays(allowed: &CharSet, allowed_before: &CharSet, entry: &CharSet) -> Vec<char> {
    let follows_sign = entry.len() == 1 && entry.chars().all(|c| c.is_ascii_punctuation());
    let is_short_list = (2..=SHORT_LIST).contains(&allowed.len());
    if !follows_sign || !is_short_list {
        return Vec::new();
    }
    let is_escape = allowed_before.len() > FREE_TEXT && entry.contains('\\');
    let is_stray = |&c: &char| (is_escape || c.is_ascii_punctuation()) && !allowed.contains(c);
    (' '..='~').filter(is_stray).collect()
}

/// Tries each state in focus again after a loop around it has restarted, because patterns often spell out the first
/// lap apart, as `a(,a)*` does.
fn add_second_laps(names: &Names, focus: &Focus, out: &mut Collector) -> Result<()> {
    let dfa = names.dfa;
    let mut heads = FxHashSet::default();
    for origin in dfa.automaton.states() {
        for edge in dfa.automaton.edges(origin) {
            if paths::leads_back(dfa, origin, edge.target) && heads.insert(edge.target) {
                let restart = Step {
                    c: names.filler.member(edge.symbol),
                    to: edge.target,
                };
                add_second_lap(names, focus, origin, restart, out)?;
                if heads.len() == MOST_LOOPS {
                    return Ok(());
                }
            }
        }
    }
    Ok(())
}

/// Restarts a loop at `origin`, and goes to each state in focus whose access passes the head of the loop. There the
/// text stops, is completed, takes the state's own loop twice, or has a wrong character.
fn add_second_lap(names: &Names, focus: &Focus, origin: StateId, restart: Step, out: &mut Collector) -> Result<()> {
    let dfa = names.dfa;
    let to_head = names.filler.access(restart.to);
    for state in focus.states() {
        let access = names.filler.access(state);
        let Some(from_head) = access.strip_prefix(&to_head[..]) else {
            continue;
        };
        let lap: Vec<char> = std::iter::once(restart.c).chain(from_head.chars()).collect();
        let target = names.at(state, format_args!("again from state {}", origin.0));
        out.add(names.filler.access(origin) + &String::from_iter(&lap), [target.clone()])?;

        let mut add_completed = |extra: &[char]| {
            let text = names.filler.splice(origin, &[&lap, extra].concat(), state);
            out.add(text, [target.clone()])
        };
        add_completed(&[])?;
        if let Some(looping) = paths::first_class(dfa, state, state) {
            add_completed(&[names.filler.member(looping); 2])?;
        }
        if let Some(wrong) = paths::refused(dfa, state).next() {
            add_completed(&[dfa.alphabet.simplest(wrong)])?;
        }
    }
    Ok(())
}
