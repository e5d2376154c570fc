//! `Coverage::Standard` on a lexer's DFA: the places where a token ends, breaks off or touches the next.

use rustc_hash::FxHashSet;

use super::focus::Focus;
use super::names::Names;
use super::ranges::near_outside;
use super::{characters, errors, turns};
use crate::automaton::{CharAutomaton, StateId};
use crate::error::Result;
use crate::suite::Collector;

/// Characters of two, three and four bytes in UTF-8, for a lexer that steps by bytes.
const WIDE_CHARACTERS: [char; 3] = ['é', '\u{20ac}', '\u{1f600}'];

/// The longest detour. Each further character multiplies the cases by the choices that a state has.
const LONGEST_DETOUR: usize = 4;
/// The detours of one length are tried only if there are at most this many, which keeps the suite compact.
const MOST_DETOURS: usize = 1000;
/// A large DFA may have this many for each state instead, so that its size alone does not rule them out.
const MOST_DETOURS_PER_STATE: usize = 4;

pub(super) fn cover(names: &Names, out: &mut Collector) -> Result<()> {
    let dfa = names.dfa;
    let focus = Focus::new(dfa);
    out.check_room_for(errors::least_size(dfa) / focus.stride)?;
    focus.list_left_out(out);
    out.add(String::new(), [names.early_end(StateId::START)])?;
    characters::cover(names, &focus, out)?;
    turns::cover(names, &focus, out)?;
    for state in dfa.automaton.states() {
        add_token_ends(names, &focus, state, out)?;
    }
    for state in focus.states() {
        add_nearby_characters(names, state, out)?;
    }
    if focus.is_thinned() {
        return Ok(());
    }
    add_short_detours(names, out)
}

/// Tries a state at the end of input, and before each class that it refuses. That class starts a whole token if it
/// can, so the lexer must stop or back up and then go on.
fn add_token_ends(names: &Names, focus: &Focus, state: StateId, out: &mut Collector) -> Result<()> {
    let dfa = names.dfa;
    let ends_token = dfa.automaton.is_accepting(state);
    let end = if ends_token {
        names.end(state)
    } else {
        names.early_end(state)
    };
    out.add(names.filler.access(state), [end])?;
    for symbol in focus.wrong_classes(dfa, state) {
        let in_next_token = dfa.automaton.step(StateId::START, symbol).unwrap_or(state);
        errors::add_wrong_class(names, state, symbol, in_next_token, out)?;
        if !ends_token {
            let in_same_token = errors::lenient_states(dfa, state, symbol)[0];
            errors::add_wrong_class(names, state, symbol, in_same_token, out)?;
        }
    }
    Ok(())
}

/// Tries the characters just outside each range, and characters of several bytes.
fn add_nearby_characters(names: &Names, state: StateId, out: &mut Collector) -> Result<()> {
    let dfa = names.dfa;
    let mut add = |c: char, resume_at: StateId| {
        let text = names.filler.splice(state, &[c], resume_at);
        out.add(text, [names.character(state, c)])
    };
    for (target, symbols) in dfa.automaton.branches(state) {
        let set = dfa.alphabet.chars_of(symbols);
        for c in near_outside(&set) {
            // A neighbour that another branch reads is left to the tour of transitions, unless it stands in for one
            // fixed character, such as a letter of a keyword.
            if dfa.step(state, c).is_none() || set.len() == 1 {
                add(c, target)?;
            }
        }
    }
    for c in WIDE_CHARACTERS {
        add(c, dfa.step(state, c).unwrap_or(state))?;
    }
    Ok(())
}

/// A few characters after the access of `origin`.
struct Detour {
    origin: StateId,
    text: String,
    /// Where the lexer is afterwards, or `None` if the last character neither continues a token nor starts one.
    state: Option<StateId>,
}

impl Detour {
    fn whole_text(&self, names: &Names) -> String {
        names.filler.access(self.origin) + &self.text
    }

    /// The detours that are one character longer, one for each thing that can happen: each branch, each new token,
    /// and no token at all.
    fn extensions(&self, dfa: &CharAutomaton) -> Vec<Detour> {
        let Some(state) = self.state else {
            return Vec::new();
        };
        let mut outcomes = FxHashSet::default();
        let mut extensions = Vec::new();
        for symbol in dfa.alphabet.symbols() {
            let continued = dfa.automaton.step(state, symbol);
            let restarted = dfa.automaton.step(StateId::START, symbol);
            if outcomes.insert((continued, restarted)) {
                extensions.push(Detour {
                    origin: self.origin,
                    text: format!("{}{}", self.text, dfa.alphabet.simplest(symbol)),
                    state: continued.or(restarted),
                });
            }
        }
        extensions
    }
}

/// Tries every state with every short text after it, broken off there. A lexer that is no minimal DFA, as most are
/// not, goes wrong a few characters after a loop or a fork.
fn add_short_detours(names: &Names, out: &mut Collector) -> Result<()> {
    let dfa = names.dfa;
    let most = MOST_DETOURS.max(MOST_DETOURS_PER_STATE * dfa.automaton.len());
    let empty_detour = |state| Detour {
        origin: state,
        text: String::new(),
        state: Some(state),
    };
    let mut detours: Vec<Detour> = dfa.automaton.states().map(empty_detour).collect();
    let mut seen = FxHashSet::default();
    for _ in 0..LONGEST_DETOUR {
        detours = detours.iter().flat_map(|detour| detour.extensions(dfa)).collect();
        detours.retain(|detour| seen.insert(detour.whole_text(names)));
        if detours.len() > most {
            break;
        }
        for detour in &detours {
            let target = names.at(detour.origin, format_args!("{:?} at the end of input", detour.text));
            out.add(detour.whole_text(names), [target])?;
        }
    }
    Ok(())
}
