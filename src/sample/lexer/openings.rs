//! Delimited tokens with any opening. The DFA that the other pieces come from has only a few short ones.

use std::sync::Arc;

use super::pieces::append_token;
use crate::lexer::{Closer, CompiledLexer, ModeId};
use crate::sample::automaton::walker::Walker;
use crate::sample::{Draft, Rng};

/// An opening is at most this much longer than the shortest, so that the token fits a text of the usual length.
const OPENING_ROOM: usize = 8;

/// How many bodies in a hundred start with a closing text that lacks one character.
const ALMOST_CLOSED_SHARE: usize = 50;

/// The openings of one delimited rule.
pub(super) struct Openings {
    walker: Walker,
    closer: Arc<dyn Closer>,
}

impl Openings {
    /// One for each delimited rule of the mode that can be opened in the lexer's characters.
    pub(super) fn of_mode(lexer: &CompiledLexer, mode: ModeId) -> Vec<Openings> {
        let universe = lexer.modes[mode.index()].dfa.alphabet.universe();
        let mut found = Vec::new();
        for rule in lexer.delimited_rules(mode) {
            let open = rule.open.restrict(universe);
            let Some(simplest) = open.simplest() else { continue };
            // The rest of any closing text is taken from its opening.
            if rule
                .closer
                .closing_text(&simplest)
                .chars()
                .all(|c| universe.contains(c))
            {
                found.push(Openings {
                    walker: Walker::new(Arc::new(open)),
                    closer: rule.closer.clone(),
                });
            }
        }
        found
    }

    pub(super) fn append_token(&self, rng: &mut Rng, draft: &mut Draft) {
        let mut open = String::new();
        append_token(&self.walker, rng, OPENING_ROOM, &mut open, &mut draft.trail);
        let close = self.closer.closing_text(&open);
        draft.text.push_str(&open);
        if rng.percent(ALMOST_CLOSED_SHARE) {
            let mut almost = close.clone();
            almost.pop();
            draft.text.push_str(&almost);
        }
        draft.text.push_str(&close);
    }
}
