//! The passes over a text's lexemes: drop some, keep only one, or put a simpler one in the place of one.

use std::ops::Range;
use std::sync::Arc;

use once_cell::sync::OnceCell;

use super::automaton::leaves::Leaves;
use super::{Pass, Proposals, ShrinkDomain, Structure, Text, splice};
use crate::automaton::order;
use crate::lexer::{CompiledLexer, ModeId, Scanner, TokenDfa};
use crate::util::SharedSort;

/// The most lexemes that are each tried alone, and the most that are tried in the place of one. Each try may cost a run
/// of the user's test.
const TRIED: usize = 16;

pub(crate) struct LexerDomain {
    lexer: Arc<CompiledLexer>,
    simplest: OnceCell<Arc<[Vec<Text>]>>,
}

impl LexerDomain {
    pub(crate) fn new(lexer: Arc<CompiledLexer>) -> LexerDomain {
        LexerDomain {
            lexer,
            simplest: OnceCell::new(),
        }
    }
}

/// The simplest text of each label, simplest first.
fn simplest_texts(mode: &TokenDfa) -> Vec<Text> {
    let texts = mode.labels().filter_map(|label| mode.simplest(label));
    let mut texts: Vec<Text> = texts.map(|text| text.chars().collect()).collect();
    texts.order_by(|a, b| order::compare(a, b));
    texts
}

impl ShrinkDomain for LexerDomain {
    fn accepts(&self, text: &str) -> bool {
        self.lexer.accepts(text)
    }

    fn structure(&self, text: &[char]) -> Arc<dyn Structure> {
        let simplest = self
            .simplest
            .get_or_init(|| self.lexer.modes.iter().map(simplest_texts).collect());
        let mut structure = Lexemes {
            spans: Vec::new(),
            leaves: Leaves::default(),
            simplest: simplest.clone(),
        };
        let string = String::from_iter(text);
        let mut scanner = Scanner::new(&self.lexer, &string);
        let mut offset = 0;
        while offset < string.len() {
            scanner.run(&mut |lexeme| {
                if lexeme.range.is_empty() {
                    return;
                }
                let span = structure.push(lexeme.mode, string[lexeme.range.clone()].chars().count());
                if let Some(language) = self.lexer.language(lexeme.mode, lexeme.label) {
                    structure.leaves.push(span, language);
                }
                offset = lexeme.range.end;
            });
            // A character where no token starts counts as a lexeme, and scanning goes on after it.
            if let Some(wrong) = string[offset..].chars().next() {
                structure.push(scanner.mode(), 1);
                offset += wrong.len_utf8();
                scanner.skip_to(offset);
            }
        }
        Arc::new(structure)
    }
}

/// A lexeme, in characters, with the mode that it is read in.
struct Span {
    range: Range<usize>,
    mode: ModeId,
}

struct Lexemes {
    /// They follow each other without gaps, and cover the text.
    spans: Vec<Span>,
    leaves: Leaves,
    /// By mode.
    simplest: Arc<[Vec<Text>]>,
}

impl Lexemes {
    fn push(&mut self, mode: ModeId, length: usize) -> Range<usize> {
        let start = self.spans.last().map_or(0, |last| last.range.end);
        self.spans.push(Span {
            range: start..start + length,
            mode,
        });
        start..start + length
    }
}

impl Structure for Lexemes {
    fn propose(&self, pass: Pass, text: &[char], place: usize) -> Proposals {
        match pass {
            Pass::Drop(size) => {
                let row = self.spans.chunks(size).nth(place)?;
                Some(vec![splice(text, row.first()?.range.start..row.last()?.range.end, &[])])
            }
            Pass::Hoist if self.spans.len() > TRIED => None,
            Pass::Hoist => Some(vec![text[self.spans.get(place)?.range.clone()].to_vec()]),
            Pass::OtherAlternative => {
                let span = self.spans.get(place)?;
                let others = self.simplest[span.mode.index()].iter().take(TRIED);
                Some(others.map(|other| splice(text, span.range.clone(), other)).collect())
            }
            _ => self.leaves.propose(pass, text, place),
        }
    }

    fn alternatives(&self, text: &[char], index: usize) -> Vec<char> {
        self.leaves.alternatives(text, index)
    }
}
