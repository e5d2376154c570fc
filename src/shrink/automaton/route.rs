//! Searches in a machine for the pieces that path passes splice in. Each is bounded, and may find nothing.

use rustc_hash::FxHashSet;

use crate::automaton::order::{self, rank};
use crate::automaton::{CharAutomaton, StateId};
use crate::shrink::Text;

/// The simplest text of at most `longest` characters that leads from `from` to a state that `fits`.
pub(crate) fn bridge(
    machine: &CharAutomaton,
    from: StateId,
    longest: usize,
    mut fits: impl FnMut(StateId) -> bool,
) -> Option<Text> {
    const STATES: usize = 128;
    let mut queue = vec![(from, Text::new())];
    let mut seen = FxHashSet::from_iter([from]);
    let mut done = 0;
    while let Some((state, word)) = queue.get(done).cloned() {
        if fits(state) {
            return Some(word);
        }
        for edge in machine.automaton.edges(state) {
            if word.len() < longest && queue.len() < STATES && seen.insert(edge.target) {
                queue.push((
                    edge.target,
                    [&word[..], &[machine.alphabet.simplest(edge.symbol)]].concat(),
                ));
            }
        }
        done += 1;
    }
    None
}

/// Up to `count` of the simplest texts of `length` characters that `from` accepts. `chars`, in order, are the
/// characters to use; if there are none, it is the simplest of each class.
pub(crate) fn completions(
    machine: &CharAutomaton,
    from: StateId,
    length: usize,
    chars: &[char],
    count: usize,
) -> Vec<Text> {
    let shortest_paths = machine.shortest_paths();
    let choice = |state: StateId, index: usize| match chars {
        [] => machine
            .automaton
            .edges(state)
            .get(index)
            .map(|edge| (machine.alphabet.simplest(edge.symbol), Some(edge.target))),
        _ => chars.get(index).map(|&c| (c, machine.step(state, c))),
    };
    let within = |state: StateId, left: usize| {
        (shortest_paths.nearest[state.index()] as usize..=shortest_paths.farthest[state.index()] as usize)
            .contains(&left)
    };
    let (mut found, mut word, mut barren) = (Vec::new(), Text::new(), FxHashSet::default());
    // A state, its next choice, and how many texts had been found on entering it.
    let mut stack = if within(from, length) {
        vec![(from, 0, 0)]
    } else {
        Vec::new()
    };
    for _ in 0..2000 + 16 * length {
        let enough = found.len() >= count;
        let Some((state, index, before)) = stack.last_mut().filter(|_| !enough) else {
            break;
        };
        let left = length - word.len();
        if left == 0 {
            found.push(word.clone());
        } else if let Some((c, target)) = choice(*state, *index) {
            *index += 1;
            if let Some(target) =
                target.filter(|&target| within(target, left - 1) && !barren.contains(&(target, left - 1)))
            {
                word.push(c);
                stack.push((target, 0, found.len()));
            }
            continue;
        } else if *before == found.len() {
            barren.insert((*state, left));
        }
        stack.pop();
        word.pop();
    }
    found
}

/// What goes before and after `core` in the simplest accepted texts that hold it.
pub(crate) fn surroundings(machine: &CharAutomaton, core: &[char], longest: usize) -> Vec<(Text, Text)> {
    const STATES: usize = 20_000;
    const TIES: usize = 64;
    let shortest_paths = machine.shortest_paths();
    let (mut best, mut ties) = (longest, Vec::new());
    for state in machine.automaton.states().take(STATES) {
        let before = shortest_paths.depth[state.index()] as usize + core.len();
        if before > best {
            break;
        }
        let Some(end) = core.iter().try_fold(state, |state, &c| machine.step(state, c)) else {
            continue;
        };
        let length = before + shortest_paths.nearest[end.index()] as usize;
        if length < best {
            (best, ties) = (length, Vec::new());
        }
        // The first state at each depth has the simplest way there.
        let depth = |state: StateId| shortest_paths.depth[state.index()];
        if length == best
            && ties.len() < TIES
            && ties.iter().filter(|&&(other, _)| depth(other) == depth(state)).count() < 2
        {
            ties.push((state, end));
        }
    }
    let mut found: Vec<_> = ties
        .into_iter()
        .map(|(state, end)| (machine.access(state), machine.completion(end)))
        .collect();
    found.sort_by(|a, b| order::compare(&[&a.0, core, &a.1].concat(), &[&b.0, core, &b.1].concat()));
    found.truncate(3);
    found
}

/// The distinct characters of some texts, simplest first.
pub(crate) fn letters(texts: &[&[char]]) -> Vec<char> {
    let mut chars = texts.concat();
    chars.sort_by_key(|&c| rank(c));
    chars.dedup();
    chars
}
