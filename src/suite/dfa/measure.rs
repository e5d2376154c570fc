//! What a given text covers in a DFA.

use super::Role;
use super::names::Names;
use crate::automaton::{Edge, StateId};
use crate::lexer::LongestMatch;
use crate::suite::{Coverage, Target, postman};

/// A lexer runs its DFA once for each token, and reads past the token's end.
pub(super) fn targets_of(names: &Names, role: Role, coverage: Coverage, text: &str) -> Vec<Target> {
    const OVERSHOOT: usize = 256;
    let (mut munch, mut start, mut found) = (LongestMatch::new(names.dfa, text), 0, Vec::new());
    if role != Role::Tokens || text.is_empty() {
        run(names, coverage, text, &mut found);
    }
    while role == Role::Tokens && start < text.len() {
        let end = munch.longest(start).map(|(_, end)| end);
        let seen = end
            .and_then(|end| Some(end + text[end..].char_indices().nth(OVERSHOOT)?.0))
            .unwrap_or(text.len());
        end.into_iter()
            .chain([seen])
            .for_each(|end| run(names, coverage, &text[start..end], &mut found));
        start = end.unwrap_or(text.len());
    }
    found
}

/// Transitions count only in an accepted text: in a rejected one, a recogniser could fail them unnoticed.
fn run(names: &Names, coverage: Coverage, text: &str, found: &mut Vec<Target>) {
    let (dfa, chars) = (names.dfa, Vec::from_iter(text.chars()));
    let (mut states, mut path) = (vec![StateId::START], Vec::new());
    for &c in &chars {
        let Some((symbol, target)) = dfa.alphabet.symbol(c).zip(dfa.step(states[path.len()], c)) else {
            break;
        };
        path.push(Edge { symbol, target });
        states.push(target);
    }
    let (last, wrong) = (states[path.len()], chars.get(path.len()).copied());
    let accepted = wrong.is_none() && dfa.automaton.is_accepting(last);
    let checked = if accepted {
        0..chars.len()
    } else {
        path.len()..chars.len().min(path.len() + 1)
    };
    match (coverage, wrong.and_then(|c| dfa.alphabet.symbol(c))) {
        (Coverage::Transitions { degree }, _) if accepted => {
            found.extend(postman::runs(&path, degree).map(|(state, edges, ends)| names.run(state, edges, ends)))
        }
        (Coverage::Errors | Coverage::Standard, Some(symbol)) => found.push(names.wrong_class(last, symbol)),
        (Coverage::Errors | Coverage::Standard, None) if !accepted => found.push(names.early_end(last)),
        _ => {}
    }
    if coverage != Coverage::Standard {
        return;
    }
    // The suite names a branch by its simplest class.
    let branch = |at: usize| {
        dfa.automaton
            .edges(states[at])
            .iter()
            .find(|edge| edge.target == path[at].target)
            .copied()
            .unwrap_or(path[at])
    };
    let branches: Vec<Edge> = (0..path.len()).map(branch).collect();
    for at in checked {
        found.push(names.character(states[at], chars[at]));
        for (from, &origin) in states.iter().enumerate().take(at).skip(at.saturating_sub(2)) {
            let steps: Vec<char> = (from..at)
                .map(|step| {
                    dfa.alphabet.simplest(if step == from {
                        branches[step].symbol
                    } else {
                        path[step].symbol
                    })
                })
                .collect();
            found.push(names.character_after(origin, &steps, chars[at]));
        }
    }
    if accepted {
        found.push(names.run(last, &[], true));
        found.extend(postman::runs(&branches, 1).map(|(state, edges, ends)| names.run(state, edges, ends)));
    }
}
