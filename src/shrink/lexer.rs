//! The passes over a text's tokens: drop some, or put a simpler one in the place of one.

use std::ops::Range;
use std::sync::Arc;

use once_cell::sync::OnceCell;

use super::automaton::leaves::Leaves;
use super::{Pass, Proposals, ShrinkDomain, Structure, Text, splice};
use crate::automaton::order;
use crate::lexer::{LongestMatch, TokenDfa};

pub(crate) struct LexerDomain {
    lexer: Arc<TokenDfa>,
    simplest: OnceCell<Arc<[Text]>>,
}

impl LexerDomain {
    pub(crate) fn new(lexer: Arc<TokenDfa>) -> LexerDomain {
        LexerDomain {
            lexer,
            simplest: OnceCell::new(),
        }
    }
}

impl ShrinkDomain for LexerDomain {
    fn accepts(&self, text: &str) -> bool {
        self.lexer.scan(text, |_, _| ()).is_none()
    }

    fn structure(&self, text: &[char]) -> Arc<dyn Structure> {
        let simplest = self.simplest.get_or_init(|| {
            let languages = self.lexer.labels().filter_map(|label| self.lexer.simplest(label));
            let mut texts: Vec<Text> = languages.map(|text| text.chars().collect()).collect();
            texts.sort_by(|a, b| order::compare(a, b));
            texts.into()
        });
        let string: String = text.iter().collect();
        let (mut munch, mut offset, mut index) = (LongestMatch::new(&self.lexer.dfa, &string), 0, 0);
        let mut structure = Tokens {
            spans: Vec::new(),
            leaves: Leaves::default(),
            simplest: simplest.clone(),
        };
        // A character where no token starts counts as a token, and lexing goes on after it.
        while let Some(first) = text.get(index) {
            let found = munch.longest(offset);
            let end = found.map_or(offset + first.len_utf8(), |(_, end)| end);
            let span = index..index + string[offset..end].chars().count();
            if let Some(language) = found.and_then(|(label, _)| self.lexer.language(label)) {
                structure.leaves.push(span.clone(), language);
            }
            (offset, index) = (end, span.end);
            structure.spans.push(span);
        }
        Arc::new(structure)
    }
}

struct Tokens {
    spans: Vec<Range<usize>>,
    leaves: Leaves,
    /// The simplest text of each token, simplest first.
    simplest: Arc<[Text]>,
}

impl Structure for Tokens {
    fn propose(&self, pass: Pass, text: &[char], place: usize) -> Proposals {
        const TRIED: usize = 16;
        match pass {
            Pass::Drop(size) => {
                let spans = self.spans.chunks(size).nth(place)?;
                Some(vec![splice(text, spans[0].start..spans[spans.len() - 1].end, &[])])
            }
            Pass::Hoist => Some(vec![
                text[self.spans.get(place).filter(|_| self.spans.len() <= TRIED)?.clone()].to_vec(),
            ]),
            Pass::Switch => {
                let span = self.spans.get(place)?;
                Some(
                    self.simplest
                        .iter()
                        .take(TRIED)
                        .map(|token| splice(text, span.clone(), token))
                        .collect(),
                )
            }
            _ => self.leaves.propose(pass, text, place),
        }
    }

    fn alternatives(&self, text: &[char], index: usize) -> Vec<char> {
        self.leaves.alternatives(text, index)
    }
}
