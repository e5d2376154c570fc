//! Mends one slip in the characters of a token or in the indentation of a line, where a text does not lex.

use super::{CompiledLexer, Fault, Scanner};
use crate::automaton::{CharAutomaton, StateId};

/// How many characters are tried in the place of a wrong one. Each costs a scan of the text. Where no token has begun,
/// any token could have been meant, so more are tried.
const TRIED_WITHIN_A_TOKEN: usize = 8;
const TRIED_AT_A_START: usize = 32;

impl CompiledLexer {
    /// `text` with one slip mended in the first token that breaks off or does not start, if that lets the lexer get
    /// further.
    pub(crate) fn repair_token(&self, text: &str) -> Option<String> {
        let mut start = 0;
        let mut scanner = Scanner::new(self, text);
        let error = scanner.run(&mut |lexeme| start = lexeme.range.end)?;
        if matches!(scanner.fault, Fault::NoSuchLevel) {
            return realign(text, error, &scanner.state.layout.levels);
        }
        let dfa = &self.modes[scanner.mode().index()].dfa;

        let mut state = StateId::START;
        let mut at = start;
        for c in text[start..].chars() {
            let Some(next) = dfa.step(state, c) else { break };
            state = next;
            at += c.len_utf8();
        }

        let (head, rest) = text.split_at(at);
        let wrong = rest.chars().next();
        let after_wrong = &rest[wrong.map_or(0, char::len_utf8)..];
        let tried = if at > start {
            TRIED_WITHIN_A_TOKEN
        } else {
            TRIED_AT_A_START
        };
        let mut candidates = Vec::new();
        for middle in replacements(dfa, state, wrong, tried) {
            candidates.push([head, &middle, after_wrong].concat());
            candidates.push([head, &middle, rest].concat());
        }
        let unread = |text: &String| self.scan(text, drop).map_or(0, |error| text.len() - error);
        candidates
            .into_iter()
            .min_by_key(unread)
            .filter(|mended| unread(mended) < text.len() - start)
    }
}

/// `text` with the line of the offset `at` moved to the nearest of the open `levels`, if only spaces indent it.
fn realign(text: &str, at: usize, levels: &[usize]) -> Option<String> {
    let line_start = text[..at].rfind('\n').map_or(0, |line_feed| line_feed + 1);
    let (head, line) = text.split_at(line_start);
    let content = line.trim_start_matches(' ');
    if content.starts_with(char::is_whitespace) {
        return None;
    }
    let column = line.len() - content.len();
    let innermost_first = levels.iter().rev().copied().chain([0]);
    let level = innermost_first.min_by_key(|level| level.abs_diff(column))?;
    Some([head, &" ".repeat(level), content].concat())
}

/// What could stand where `state` refuses `wrong`: nothing, its other case, a right character, or the rest of the token.
fn replacements(dfa: &CharAutomaton, state: StateId, wrong: Option<char>, tried: usize) -> Vec<String> {
    let mut found = vec![String::new()];
    match wrong {
        Some(c) if c.is_ascii_lowercase() => found.push(c.to_ascii_uppercase().to_string()),
        Some(c) if c.is_ascii_uppercase() => found.push(c.to_ascii_lowercase().to_string()),
        _ => {}
    }
    for (_, symbols) in dfa.automaton.branches(state).into_iter().take(tried) {
        found.push(dfa.alphabet.simplest(symbols[0]).to_string());
    }
    found.push(dfa.completion(state).into_iter().collect());
    found
}
