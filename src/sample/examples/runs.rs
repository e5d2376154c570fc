//! Variations of the texts of a regular language, by edits to their runs, and near misses in them.
//!
//! An edit leaves a run at one position and rejoins it at an equal state, so its result is accepted. A near miss is
//! checked by the automaton.

use std::collections::VecDeque;
use std::ops::Range;
use std::sync::Arc;

use once_cell::sync::OnceCell;
use rustc_hash::FxHashMap;

use super::run::{Example, Run, Step};
use super::{GROWING_EDITS, LONG_TEXT, TRIES_PER_EDIT, Varier, choose_edit_count, choose_excerpt_length};
use crate::automaton::{CharAutomaton, Edge, StateId, Symbol};
use crate::request::{LengthRange, Request, Verdict};
use crate::sample::chars::habit::HABITS;
use crate::sample::chars::pool::Pool;
use crate::sample::chars::slip::{self, Slip};
use crate::sample::rng::weighted;
use crate::sample::{Draft, Rng};

#[derive(Clone, Copy)]
enum Edit {
    /// A stretch of an example that starts at an equal state.
    Splice,
    RepeatLoop,
    CutLoop,
    /// Other characters along the same states.
    Respell,
    /// A random walk, and then the shortest way back.
    Detour,
}

static EDITS: [Edit; 10] = weighted(&[
    (Edit::Splice, 3),
    (Edit::RepeatLoop, 2),
    (Edit::CutLoop, 1),
    (Edit::Respell, 2),
    (Edit::Detour, 2),
]);

/// The most steps that are walked anew, and that are taken from an example before a way back is looked for.
const LONGEST_WALK: usize = 4;
const LONGEST_SPLICE: usize = 16;
/// A loop runs to one of so many next visits of its state, and is repeated at most so often.
const MOST_TURNS: usize = 3;
/// The search for a way back sees so many positions and states, which keeps it cheap in a long run or a large automaton.
const REJOINING_POSITIONS: usize = 64;
const REJOINING_STATES: usize = 1000;
/// The slips that are tried in one text. Many give another accepted one.
const SLIP_TRIES: usize = 12;
/// How many slips are habits, and how many leave a separator over at the end. One at any character seldom does either.
const HABIT_PERCENT: usize = 15;
const STOP_AFTER_SIGN_PERCENT: usize = 12;

/// Where a wrong character comes from.
#[derive(Clone, Copy)]
enum Wrong {
    /// Just outside the class of the right one.
    Neighbour,
    /// Some class of the language.
    Member,
    Confusable,
    Stray,
}

const WRONGS: [Wrong; 4] = [Wrong::Neighbour, Wrong::Member, Wrong::Confusable, Wrong::Stray];

/// A position in one of the examples.
#[derive(Clone, Copy)]
struct Place {
    example: usize,
    position: usize,
}

pub(crate) struct RunVarier {
    /// It reads only the alphabet asked for.
    machine: Arc<CharAutomaton>,
    verdict: Verdict,
    longest: usize,
    examples: Vec<Example>,
    places: FxHashMap<StateId, Vec<Place>>,
    /// By symbol.
    pools: Vec<OnceCell<Box<Pool>>>,
}

impl RunVarier {
    /// The examples that are outside the alphabet of the request are left out.
    pub(crate) fn new(machine: &Arc<CharAutomaton>, texts: &[Arc<str>], request: &Request) -> RunVarier {
        let machine = request.restrict(machine);
        let runs = texts.iter().filter_map(|text| Run::of(&machine, text));
        let examples: Vec<Example> = runs.map(Example::new).collect();
        let mut places: FxHashMap<StateId, Vec<Place>> = FxHashMap::default();
        for (example, Example { run, .. }) in examples.iter().enumerate() {
            for position in 0..run.len() {
                let place = Place { example, position };
                places.entry(run.state(position)).or_default().push(place);
            }
        }
        RunVarier {
            pools: machine.alphabet.symbols().map(|_| OnceCell::new()).collect(),
            machine,
            verdict: request.verdict,
            longest: request.length_range.max,
            examples,
            places,
        }
    }

    fn pool(&self, symbol: Symbol) -> &Pool {
        self.pools[symbol.index()].get_or_init(|| Box::new(Pool::new(&[self.machine.alphabet.class(symbol)])))
    }

    fn take(&self, rng: &mut Rng, edge: Edge) -> Step {
        Step {
            read: self.pool(edge.symbol).pick(rng),
            target: edge.target,
        }
    }

    /// Another run, one edit away, of at most `longest` steps.
    fn edit(&self, rng: &mut Rng, run: &Run, longest: usize) -> Option<Run> {
        (0..TRIES_PER_EDIT).find_map(|_| {
            let start = rng.below(run.len() + 1);
            let edited = match *rng.pick(&EDITS) {
                Edit::Splice => self.splice(rng, run, start)?,
                Edit::RepeatLoop => {
                    let turn = choose_loop(rng, run, start)?;
                    repeat(run, turn, rng.between(1, MOST_TURNS))
                }
                Edit::CutLoop => run.replace(choose_loop(rng, run, start)?, &[]),
                Edit::Respell => self.respell(rng, run, start),
                Edit::Detour => self.detour(rng, run, start),
            };
            (edited.len() <= longest && edited.steps != run.steps).then_some(edited)
        })
    }

    fn splice(&self, rng: &mut Rng, run: &Run, start: usize) -> Option<Run> {
        let place = rng.pick(self.places.get(&run.state(start))?);
        let rest = &self.examples[place.example].run.steps[place.position..];
        let least = rng.between(1, LONGEST_SPLICE);
        let ways_back = ways_back(run, start + rng.below(least + 1));
        for (index, step) in rest.iter().enumerate().take(LONG_TEXT).skip(least - 1) {
            if let Some(&end) = ways_back.get(&step.target) {
                return Some(run.replace(start..end, &rest[..=index]));
            }
        }
        (rest.len() <= LONG_TEXT).then(|| run.replace(start..run.len(), rest))
    }

    fn respell(&self, rng: &mut Rng, run: &Run, start: usize) -> Run {
        let end = run.len().min(start + rng.between(1, LONGEST_WALK));
        let mut steps = Vec::new();
        for position in start..end {
            let edges = self.machine.automaton.edges(run.state(position)).iter();
            let parallel: Vec<&Edge> = edges.filter(|edge| edge.target == run.state(position + 1)).collect();
            let edge = **rng.pick(&parallel);
            steps.push(self.take(rng, edge));
        }
        run.replace(start..end, &steps)
    }

    fn detour(&self, rng: &mut Rng, run: &Run, start: usize) -> Run {
        let mut state = run.state(start);
        let mut steps = Vec::new();
        for _ in 0..rng.between(1, LONGEST_WALK) {
            let edges = self.machine.automaton.edges(state);
            let Some(&edge) = edges.get(rng.below(edges.len())) else {
                break;
            };
            steps.push(self.take(rng, edge));
            state = edge.target;
        }
        let ways_back = ways_back(run, start + rng.below(LONGEST_WALK));
        let Some((path, end)) = self.rejoin(state, &ways_back) else {
            self.complete(rng, state, &mut steps);
            return run.replace(start..run.len(), &steps);
        };
        steps.extend(path.into_iter().map(|edge| self.take(rng, edge)));
        run.replace(start..end, &steps)
    }

    /// A shortest path from `from` to one of the ways back, and the position there.
    fn rejoin(&self, from: StateId, ways_back: &FxHashMap<StateId, usize>) -> Option<(Vec<Edge>, usize)> {
        let mut arrivals: FxHashMap<StateId, (StateId, Edge)> = FxHashMap::default();
        let mut queue = VecDeque::from([from]);
        while let Some(mut state) = queue.pop_front() {
            if let Some(&position) = ways_back.get(&state) {
                let mut path = Vec::new();
                while let Some(&(source, edge)) = arrivals.get(&state) {
                    path.push(edge);
                    state = source;
                }
                path.reverse();
                return Some((path, position));
            }
            for &edge in self.machine.automaton.edges(state) {
                if arrivals.len() < REJOINING_STATES && edge.target != from && !arrivals.contains_key(&edge.target) {
                    arrivals.insert(edge.target, (state, edge));
                    queue.push_back(edge.target);
                }
            }
        }
        None
    }

    /// Appends a shortest path from `state` to acceptance. The automaton is trimmed, so there is one.
    fn complete(&self, rng: &mut Rng, mut state: StateId, steps: &mut Vec<Step>) {
        let nearest = &self.machine.shortest_paths().nearest;
        loop {
            let is_onward = |edge: &&Edge| nearest[edge.target.index()] < nearest[state.index()];
            let Some(&edge) = self.machine.automaton.edges(state).iter().find(is_onward) else {
                return;
            };
            steps.push(self.take(rng, edge));
            state = edge.target;
        }
    }

    /// Leaves in `out` the text of a run, or for a request for rejected strings a near miss of it.
    fn finish(&self, rng: &mut Rng, run: &Run, length_range: LengthRange, out: &mut String) -> bool {
        let text = run.text();
        if self.verdict == Verdict::Accepted {
            *out = text;
            return true;
        }
        let universe = self.machine.alphabet.universe();
        (0..SLIP_TRIES).any(|_| {
            self.slip(rng, &text, out).is_some()
                && length_range.holds(out)
                && !self.machine.accepts(out)
                && out.chars().all(|c| universe.contains(c))
        })
    }

    /// Overwrites `out` with `text` after one slip.
    fn slip(&self, rng: &mut Rng, text: &str, out: &mut String) -> Option<()> {
        let at = slip::any_boundary(rng, text);
        let roll = rng.below(100);
        if roll < HABIT_PERCENT {
            text.clone_into(out);
            return rng.pick(&HABITS).apply(rng, out);
        }
        if roll < HABIT_PERCENT + STOP_AFTER_SIGN_PERCENT {
            let sign = text[..at].rfind(|c: char| c.is_ascii_punctuation())?;
            text[..=sign].clone_into(out);
            return Some(());
        }
        let wrong = self.wrong_char(rng, text[at..].chars().next())?;
        Slip::at_fixed(rng).apply(rng, text, at, wrong, out);
        Some(())
    }

    fn wrong_char(&self, rng: &mut Rng, right: Option<char>) -> Option<char> {
        let alphabet = &self.machine.alphabet;
        match *rng.pick(&WRONGS) {
            Wrong::Neighbour => self.pool(alphabet.symbol(right?)?).neighbour(rng),
            Wrong::Member => {
                let symbol = alphabet.symbols().nth(rng.below(alphabet.len()))?;
                Some(self.pool(symbol).pick(rng))
            }
            Wrong::Confusable => {
                let signs = slip::confusable(u8::try_from(right?).ok()?);
                signs.get(rng.below(signs.len())).copied().map(char::from)
            }
            Wrong::Stray => Some(slip::stray(rng, right)),
        }
    }
}

impl Varier for RunVarier {
    fn vary_example(&self, rng: &mut Rng, length_range: LengthRange, draft: &mut Draft) -> bool {
        let Some(example) = self.examples.get(rng.below(self.examples.len())) else {
            return false;
        };
        let length = example.run.len();
        let mut run = match choose_excerpt_length(rng, length, length_range) {
            Some(kept) if kept < length => {
                let start = rng.below(length - kept + 1);
                example.excerpt(start..start + kept)
            }
            _ => example.run.clone(),
        };
        for _ in 0..choose_edit_count(rng, self.verdict) {
            run = self.edit(rng, &run, length_range.max).unwrap_or(run);
        }
        for _ in 0..GROWING_EDITS {
            if run.len() >= length_range.min {
                break;
            }
            let start = rng.below(run.len());
            if let Some(turn) = choose_loop(rng, &run, start) {
                let copies = (length_range.min - run.len()) / turn.len();
                run = repeat(&run, turn, copies.max(1));
            }
        }
        self.finish(rng, &run, length_range, &mut draft.text)
    }

    fn vary_text(&self, rng: &mut Rng, text: &str, draft: &mut Draft) -> bool {
        let mut run = Run::of(&self.machine, text);
        let length_range = LengthRange::for_step_from(text, self.longest);
        if self.verdict == Verdict::Accepted {
            run = run.and_then(|run| self.edit(rng, &run, length_range.max));
        }
        run.is_some_and(|run| self.finish(rng, &run, length_range, &mut draft.text))
    }
}

/// The first position of each state among those from `from` on.
fn ways_back(run: &Run, from: usize) -> FxHashMap<StateId, usize> {
    let mut positions = FxHashMap::default();
    for position in (from.min(run.len())..=run.len()).take(REJOINING_POSITIONS) {
        positions.entry(run.state(position)).or_insert(position);
    }
    positions
}

/// A stretch from `start` to one of the next visits of its state.
fn choose_loop(rng: &mut Rng, run: &Run, start: usize) -> Option<Range<usize>> {
    let later = (start + 1..=run.len()).take(LONG_TEXT);
    let visits = later.filter(|&position| run.state(position) == run.state(start));
    Some(start..visits.take(rng.between(1, MOST_TURNS)).last()?)
}

/// The run with so many more copies of a loop.
fn repeat(run: &Run, turn: Range<usize>, copies: usize) -> Run {
    run.replace(turn.start..turn.start, &run.steps[turn].repeat(copies))
}
