//! Finds the tokens that have just one text, so that a literal of a grammar can stand for them.

use super::special::SpecialMatcher;
use super::{CompiledLexer, ModeId, Output, Switch};
use crate::automaton::{CharAutomaton, CharSet, StateId, Symbol};

/// The letters beyond ASCII that `(?i)` takes for ASCII ones: the Kelvin sign and the long s.
const FOLDED_TO_ASCII: [(char, char); 2] = [('k', '\u{212a}'), ('s', '\u{17f}')];

impl CompiledLexer {
    /// Whether every text of a token is `text` in some case of its ASCII letters, and it has at least one.
    pub(crate) fn is_always_spelt(&self, token: Symbol, text: &str) -> bool {
        let sources = self.sources(token);
        let has_no_other_text = |&(mode, label): &_| {
            let texts = self.language(mode, label);
            texts.is_some_and(|texts| has_only(texts, text)) && !self.may_go_on_in(mode)
        };
        !sources.is_empty()
            && sources.iter().all(has_no_other_text)
            && !self.is_layout_token(token)
            && !self.has_unlisted_texts(token)
    }

    /// Whether a rule gives the token on this very text, in some mode and context.
    pub(crate) fn has_text(&self, token: Symbol, text: &str) -> bool {
        let mut languages = self
            .sources(token)
            .iter()
            .filter_map(|&(mode, label)| self.language(mode, label));
        languages.any(|texts| texts.accepts(text))
    }

    /// Whether some rule of the token has matches that its DFA lacks.
    fn has_unlisted_texts(&self, token: Symbol) -> bool {
        self.special_rules.iter().any(|rule| {
            self.effects[rule.label.index()].output == Output::Token(token)
                && !matches!(rule.matcher, SpecialMatcher::Regular(_))
        })
    }

    /// Whether a match in this mode may be only the end of a token that `More` has begun.
    fn may_go_on_in(&self, mode: ModeId) -> bool {
        self.mode_ids().any(|from| {
            let mut effects = self.silent(from).iter().map(|label| &self.effects[label.index()]);
            effects.any(|effect| {
                let leads_there = match effect.switches.last() {
                    None => from == mode,
                    Some(&(Switch::Set(next) | Switch::Push(next))) => next == mode,
                    Some(Switch::Pop) => true,
                };
                effect.output == Output::More && leads_there
            })
        })
    }
}

/// Whether a trimmed automaton has no text but `text` in some case.
fn has_only(texts: &CharAutomaton, text: &str) -> bool {
    let automaton = &texts.automaton;
    let mut states = vec![StateId::START];
    for c in text.chars() {
        let ends_early = states.iter().any(|&state| automaton.is_accepting(state));
        let others = texts.readable(&states).intersection(&cases_of(c).complement());
        if ends_early || !others.is_empty() {
            return false;
        }
        let edges = states.iter().flat_map(|&state| automaton.edges(state));
        states = edges.map(|edge| edge.target).collect();
        states.sort_unstable();
        states.dedup();
    }
    texts.readable(&states).is_empty()
}

fn cases_of(c: char) -> CharSet {
    let lower = c.to_ascii_lowercase();
    let folded = FOLDED_TO_ASCII.iter().filter(|&&(letter, _)| letter == lower);
    let cases = folded.map(|&(_, other)| other).chain([lower, c.to_ascii_uppercase()]);
    CharSet::from_ranges(cases.map(|case| (case, case)))
}
