//! The repair of a text: of its broken tokens by the lexer, and then of its word, with as much kept as it was written.
//!
//! Every result is checked by the recogniser, since tokens that are put side by side may run together, and since a PEG
//! rejects some sentences of its context-free grammar.

use std::ops::Range;

use super::word::{self, Part};
use crate::automaton::Symbol;
use crate::grammar::CompiledGrammar;
use crate::lexer::{CompiledLexer, Fault, Scanner, Spelt};

/// How many broken tokens the lexer mends. Each takes a scan of the text.
const MAX_MENDED_TOKENS: usize = 4;
/// After so many characters that start no terminal, the rest of the text is dropped. Each takes a scan too.
const MAX_BREAKS: usize = 16;
/// A longer text is not repaired by trying an edit at each character, which takes quadratic time.
const LONGEST_SEARCHED: usize = 200;

/// A text as terminals, read on after each character that starts none.
struct Reading<'a> {
    text: &'a str,
    /// `None` stands for such a character.
    word: Vec<Option<Symbol>>,
    /// The byte range of each item of `word`.
    spans: Vec<Range<usize>>,
}

impl Reading<'_> {
    /// Reads the text with one scanner, since under the off-side rule what follows a break depends on the open blocks.
    fn read_lines(&mut self, lexer: &CompiledLexer) {
        let mut scanner = Scanner::new(lexer, self.text);
        for _ in 0..MAX_BREAKS {
            let error = scanner.run(&mut |lexeme| {
                if lexeme.token.is_some() {
                    self.word.push(lexeme.token);
                    self.spans.push(lexeme.whole);
                }
            });
            let Some(start) = error else { return };
            let width = match scanner.fault {
                // The token is sound, and is read as if its line had not moved.
                Fault::NoSuchLevel => 0,
                _ => self.text[start..].chars().next().map_or(0, char::len_utf8),
            };
            self.word.push(None);
            self.spans.push(start..start + width);
            scanner.skip_to(start + width);
        }
    }
}

impl CompiledGrammar {
    /// An accepted text close to `text`, which keeps as much of it as it can.
    pub(crate) fn repair(&self, text: &str) -> Option<String> {
        if let Some(mended) = self.mend_tokens(text)
            && self.accepts(&mended)
        {
            return Some(mended);
        }
        let reading = self.read_past_breaks(text);
        let parts = word::repair(
            self.rule_network(),
            self.rule_words(),
            &reading.word,
            self.limits.string_length,
        )?;
        for gap in ["", self.terminals.separator()] {
            if let Some(repaired) = self.write_keeping(&reading, &parts, gap)
                && self.accepts(&repaired)
            {
                return Some(repaired);
            }
        }
        if let Some(repaired) = self.write_keeping_tokens(&reading, &parts)
            && self.accepts(&repaired)
        {
            return Some(repaired);
        }
        let respelt = self.write_anew(&reading, &parts)?;
        if self.accepts(&respelt) {
            Some(respelt)
        } else {
            self.drop_or_double_a_character(text)
        }
    }

    /// A PEG may refuse a word of its context-free grammar, such as a keyword where a name should be.
    fn drop_or_double_a_character(&self, text: &str) -> Option<String> {
        if self.derives_exactly() || text.len() > LONGEST_SEARCHED {
            return None;
        }
        let candidates = text.char_indices().rev().flat_map(|(at, c)| {
            let end = at + c.len_utf8();
            [
                [&text[..at], &text[end..]].concat(),
                [&text[..end], &text[at..]].concat(),
            ]
        });
        candidates
            .into_iter()
            .find(|candidate| self.accepts_cheaply(candidate) == Some(true))
    }

    /// The text with its first broken tokens mended, or `None` if the lexer mends none.
    fn mend_tokens(&self, text: &str) -> Option<String> {
        let lexer = self.terminals.lexer()?;
        let mut mended = lexer.repair_token(text)?;
        for _ in 1..MAX_MENDED_TOKENS {
            match lexer.repair_token(&mended) {
                Some(better) => mended = better,
                None => break,
            }
        }
        Some(mended)
    }

    fn read_past_breaks<'a>(&self, text: &'a str) -> Reading<'a> {
        let mut reading = Reading {
            text,
            word: Vec::new(),
            spans: Vec::new(),
        };
        if let Some(lexer) = self.terminals.lexer_with_layout() {
            reading.read_lines(lexer);
            return reading;
        }
        let mut start = 0;
        for _ in 0..MAX_BREAKS {
            let rest = &text[start..];
            let input = self.terminals.read(rest);
            for (&symbol, span) in input.word.iter().zip(input.spans(rest)) {
                reading.word.push(Some(symbol));
                reading.spans.push(start + span.start..start + span.end);
            }
            let Some(broken_at) = input.broken_at else {
                break;
            };
            // A text can also break at its end, where there is no character to pass.
            let width = rest[broken_at..].chars().next().map_or(0, char::len_utf8);
            let break_start = start + broken_at;
            start = break_start + width;
            reading.word.push(None);
            reading.spans.push(break_start..start);
            if width == 0 {
                break;
            }
        }
        reading
    }

    /// The text of a repaired word. What stood before a terminal that is kept stays, and `gap` goes at each seam.
    fn write_keeping(&self, reading: &Reading, parts: &[Part], gap: &str) -> Option<String> {
        let mut written = String::new();
        // The part that would follow without a seam.
        let mut seamless = Some(Part::Kept(0));
        for &part in parts {
            if seamless != Some(part) {
                written.push_str(gap);
            }
            match part {
                Part::Kept(index) => {
                    let start = if index == 0 { 0 } else { reading.spans[index - 1].end };
                    written.push_str(&reading.text[start..reading.spans[index].end]);
                    seamless = Some(Part::Kept(index + 1));
                }
                Part::New(symbol) => {
                    written.push_str(&self.terminals.example(symbol)?);
                    seamless = None;
                }
            }
        }
        Some(written)
    }

    /// The text of a repaired word of tokens. Those that are kept keep their texts, and all between them is new.
    fn write_keeping_tokens(&self, reading: &Reading, parts: &[Part]) -> Option<String> {
        let spelt = |part: &Part| match *part {
            Part::Kept(index) => Some(Spelt {
                token: reading.word[index]?,
                text: Some(&reading.text[reading.spans[index].clone()]),
            }),
            Part::New(token) => Some(Spelt { token, text: None }),
        };
        self.terminals.lexer()?.respell(parts.iter().filter_map(spelt))
    }

    /// The simplest text of a repaired word.
    fn write_anew(&self, reading: &Reading, parts: &[Part]) -> Option<String> {
        let symbol_of = |part: &Part| match *part {
            Part::Kept(index) => reading.word[index],
            Part::New(symbol) => Some(symbol),
        };
        let word: Vec<Symbol> = parts.iter().filter_map(symbol_of).collect();
        self.terminals.spell(&word)
    }
}

#[cfg(test)]
mod tests {
    use crate::grammar::testing::{random_grammars, short_texts};

    #[test]
    fn every_text_is_repaired_to_a_sentence_and_a_sentence_to_itself() {
        let texts = short_texts(3);
        for example in random_grammars(6) {
            for text in &texts {
                let repaired = example.grammar.repair(text);
                let repaired = repaired.unwrap_or_else(|| panic!("{text:?} has no repair in {example}"));
                assert!(example.grammar.accepts(&repaired), "{text:?} in {example}");
                assert_eq!(
                    &repaired == text,
                    example.sentences.contains(text),
                    "{text:?} in {example}"
                );
            }
        }
    }

    #[test]
    fn one_stray_character_is_repaired_with_one_edit() {
        for example in random_grammars(7) {
            for sentence in &example.sentences {
                let (head, tail) = sentence.split_at(sentence.len() / 2);
                let text = format!("{head}é{tail}");
                let repaired = example.grammar.repair(&text).unwrap();
                assert_eq!(
                    strsim::levenshtein(&text, &repaired),
                    1,
                    "{text:?} to {repaired:?} in {example}"
                );
            }
        }
    }
}
