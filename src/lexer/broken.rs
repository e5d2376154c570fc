//! Where inside a token a text breaks off. The lexer itself reports only where that token starts.

use super::{CompiledLexer, Scanner};
use crate::automaton::{CharSet, StateId};

pub(crate) struct BrokenToken {
    /// The byte offsets of its start, and of the first character that it cannot go on with.
    pub(crate) start: usize,
    pub(crate) end: usize,
    /// What could stand at `end`.
    pub(crate) expected: CharSet,
    /// The simplest characters that would finish it.
    pub(crate) completion: Vec<char>,
}

impl CompiledLexer {
    /// The token that gets past the lexer's first error before it fails, if one does. It may start with the last whole
    /// token, as `1.` does with `1`.
    pub(crate) fn broken_token(&self, text: &str) -> Option<BrokenToken> {
        let mut last = 0..0;
        let mut scanner = Scanner::new(self, text);
        let error = scanner.run(&mut |lexeme| last = lexeme.range.clone())?;
        let dfa = &self.modes[scanner.mode().index()].dfa;
        let read_from = |start: usize| {
            let mut state = StateId::START;
            let mut end = start;
            for c in text[start..].chars() {
                let Some(next) = dfa.step(state, c) else { break };
                state = next;
                end += c.len_utf8();
            }
            (end > error).then(|| BrokenToken {
                start,
                end,
                expected: dfa.readable(&[state]),
                completion: dfa.completion(state),
            })
        };
        read_from(last.end).or_else(|| read_from(last.start))
    }
}
