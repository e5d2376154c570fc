//! What a language knows about one of its texts: its rules, its states, its error and its repair.
//!
//! Texts are in the form that the engine has them, and positions count their characters, which for bytes are bytes.

use std::ops::Range;

use super::{LanguageEngine, octets};
use crate::automaton::StateId;
use crate::grammar::syntax::{NameId, Syntax};
use crate::lexer::BrokenToken;
use crate::rejection::Expected;

/// How many characters are added to a prefix until its repair keeps it whole. That sees an escape through.
const MOST_COMPLETING_STEPS: usize = 8;

#[derive(Clone, Copy)]
pub(crate) struct Structure<'a> {
    pub(super) language: &'a LanguageEngine,
    /// Whether the engine's texts are the bytes of the language's in UTF-8.
    pub(super) is_utf8: bool,
}

/// One use of a rule in the tree of an accepted text.
pub(crate) struct RuleUse {
    pub(crate) rule: NameId,
    pub(crate) span: Range<usize>,
    /// Its index in the outline, which lists a parent before its children.
    pub(crate) parent: Option<usize>,
}

impl<'a> Structure<'a> {
    pub(crate) fn syntax(self) -> Option<&'a Syntax> {
        self.language.grammar().map(|grammar| &*grammar.syntax)
    }

    /// Whether the language has an automaton at hand, and so cannot nest.
    pub(crate) fn is_regular(self) -> bool {
        self.language.automaton().is_some()
    }

    /// An accepted text close to a rejected one.
    pub(crate) fn repair(self, text: &[char]) -> Option<Vec<char>> {
        let decoded = self.decode(text);
        let repaired = if self.is_utf8 && self.accepts_decoded(&decoded) {
            decoded
        } else {
            self.language.repair(&decoded)?
        };
        Some(self.encode(&repaired))
    }

    /// An accepted text that starts with a viable prefix. A repair would rather cut the prefix where that is cheaper.
    pub(crate) fn complete(self, prefix: &[char]) -> Option<Vec<char>> {
        if let Some(dfa) = self.language.automaton().filter(|_| !self.is_utf8) {
            let state = *self.states(prefix)?.last()?;
            return Some([prefix, &dfa.completion(state)].concat());
        }
        let mut text = prefix.to_vec();
        if let Some(token) = self.broken_token(&self.decode(prefix)) {
            text.extend(self.encode(&String::from_iter(token.completion)));
        }
        for _ in 0..MOST_COMPLETING_STEPS {
            let Some((_, expected)) = self.error(&text) else {
                return Some(text);
            };
            let repair = self.repair(&text)?;
            match expected.chars.simplest() {
                Some(next) if !repair.starts_with(prefix) => text.extend(self.encode(&next.to_string())),
                _ => return Some(repair),
            }
        }
        self.repair(prefix)
    }

    /// Where a rejected text goes wrong, and what could stand there. Broken UTF-8 may have no such place.
    pub(crate) fn error(self, text: &[char]) -> Option<(usize, Expected)> {
        let decoded = self.decode(text);
        let mut rejection = self.language.check(&decoded).err()?;
        // After a whole sentence, the fault is that a token starts at all.
        let is_at_fault = |token: &BrokenToken| {
            token.start < rejection.offset || (token.start == rejection.offset && !rejection.expected.end)
        };
        if let Some(token) = self.broken_token(&decoded).filter(is_at_fault) {
            rejection.offset = token.end;
            rejection.expected = Expected {
                chars: token.expected,
                tokens: Vec::new(),
                end: false,
                ..rejection.expected
            };
        }
        let position = if self.is_utf8 {
            rejection.offset
        } else {
            decoded[..rejection.offset].chars().count()
        };
        Some((position.min(text.len()), rejection.expected))
    }

    /// The rules that derive an accepted text. It is empty for a regex.
    pub(crate) fn outline(self, text: &[char]) -> Vec<RuleUse> {
        let decoded = self.decode(text);
        let Some(tree) = self.language.tree(&decoded) else {
            return Vec::new();
        };
        let counts_bytes = self.is_utf8 || decoded.is_ascii();
        let offsets: Vec<usize> = if counts_bytes {
            Vec::new()
        } else {
            decoded.char_indices().map(|(at, _)| at).collect()
        };
        let position = |offset: usize| {
            if counts_bytes {
                offset
            } else {
                offsets.partition_point(|&at| at < offset)
            }
        };
        let mut open: Vec<usize> = Vec::new();
        let mut outline = Vec::with_capacity(tree.matches.len());
        for (index, found) in tree.matches.iter().enumerate() {
            while open.pop_if(|&mut outer| tree.matches[outer].end <= index).is_some() {}
            let span = position(found.span.start)..position(found.span.end);
            outline.push(RuleUse {
                rule: found.rule,
                span,
                parent: open.last().copied(),
            });
            open.push(index);
        }
        outline
    }

    /// The state before each character of a viable text and after the last, if the language has a DFA at hand.
    pub(crate) fn states(self, text: &[char]) -> Option<Vec<StateId>> {
        let dfa = self
            .language
            .automaton()
            .filter(|automaton| automaton.is_deterministic())?;
        let mut state = StateId::START;
        let mut states = vec![state];
        for c in self.decode(text).chars() {
            state = dfa.step(state, c)?;
            let width = if self.is_utf8 { c.len_utf8() } else { 1 };
            states.extend(std::iter::repeat_n(state, width));
        }
        Some(states)
    }

    fn broken_token(self, decoded: &str) -> Option<BrokenToken> {
        self.language.grammar()?.terminals.lexer()?.broken_token(decoded)
    }

    fn encode(self, decoded: &str) -> Vec<char> {
        if self.is_utf8 {
            decoded.bytes().map(char::from).collect()
        } else {
            decoded.chars().collect()
        }
    }

    fn accepts_decoded(self, decoded: &str) -> bool {
        super::Engine::accepts(self.language, decoded)
    }

    fn decode(self, text: &[char]) -> String {
        let text = String::from_iter(text);
        if self.is_utf8 {
            String::from_utf8_lossy(&octets::narrow(&text)).into_owned()
        } else {
            text
        }
    }
}
