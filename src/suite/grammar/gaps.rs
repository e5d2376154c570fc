//! A quick way to spell a word of tokens: what stands between two tokens is worked out once for each such pair.

use std::cell::RefCell;

use rustc_hash::FxHashMap;

use crate::automaton::Symbol;
use crate::lexer::{CompiledLexer, Spelt};

/// By two tokens, the skipped text that keeps their plain texts apart, which may be empty. It is `None` where the
/// lexer's writer would not keep those texts.
#[derive(Default)]
pub(super) struct Gaps(RefCell<FxHashMap<u64, Option<String>>>);

impl Gaps {
    /// The plain `texts` of the tokens of a word with their gaps, if that lexes as the word. It may not where three tokens
    /// would merge. Under modes and the off-side rule a gap depends on more than two tokens, so none is looked for.
    pub(super) fn spell(&self, lexer: &CompiledLexer, texts: &[Option<String>], word: &[Symbol]) -> Option<String> {
        if lexer.modes.len() > 1 || lexer.layout.is_some() {
            return None;
        }
        let mut gaps = self.0.borrow_mut();
        let mut text = String::new();
        let mut previous: Option<Symbol> = None;
        for &token in word {
            if let Some(previous) = previous {
                let pair = u64::from(previous.0) << u32::BITS | u64::from(token.0);
                let gap = gaps
                    .entry(pair)
                    .or_insert_with(|| between(lexer, texts, previous, token));
                text.push_str(gap.as_deref()?);
            }
            text.push_str(texts[token.index()].as_deref()?);
            previous = Some(token);
        }
        lexer.gives(&text, word).then_some(text)
    }
}

fn between(lexer: &CompiledLexer, texts: &[Option<String>], first: Symbol, second: Symbol) -> Option<String> {
    let spelt = |token: Symbol| Spelt {
        token,
        text: texts[token.index()].as_deref(),
    };
    let both = lexer.respell([spelt(first), spelt(second)])?;
    let gap = both
        .strip_prefix(spelt(first).text?)?
        .strip_suffix(spelt(second).text?)?;
    Some(gap.to_owned())
}
