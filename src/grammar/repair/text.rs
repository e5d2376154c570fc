//! The repair of a text: of its broken tokens by the lexer, and then of its word, with as much kept as it was written.

use std::ops::Range;

use super::word;
use super::word::Part;
use crate::grammar::CompiledGrammar;

impl CompiledGrammar {
    /// An accepted text close to `text`, which keeps as much of it as it can.
    pub(crate) fn repair(&self, text: &str) -> Option<String> {
        const BREAKS: usize = 16;
        let mended = self.terminals.lexer().and_then(|lexer| {
            std::iter::successors(lexer.repair_token(text), |text| lexer.repair_token(text))
                .take(4)
                .last()
        });
        if mended.as_ref().is_some_and(|mended| self.accepts(mended)) {
            return mended;
        }
        // Reading goes on after each character that starts no terminal.
        let (mut word, mut spans, mut from) = (Vec::new(), Vec::new(), Some(0));
        for _ in 0..BREAKS {
            let Some(start) = from else { break };
            let input = self.terminals.read(&text[start..]);
            let broken = input
                .broken_at
                .map(|at| at..at + text[start + at..].chars().next().map_or(0, char::len_utf8));
            word.extend(
                input
                    .word
                    .iter()
                    .copied()
                    .map(Some)
                    .chain(broken.as_ref().map(|_| None)),
            );
            spans.extend(
                input
                    .spans(&text[start..])
                    .into_iter()
                    .chain(broken.clone())
                    .map(|span| start + span.start..start + span.end),
            );
            from = broken.filter(|span| !span.is_empty()).map(|span| start + span.end);
        }

        let parts = word::repair(self.rule_network(), self.rule_words(), &word, self.limits.string_length)?;
        let gaps = ["", self.terminals.lexer().map_or("", |lexer| lexer.separator())];
        let mut texts = gaps.into_iter().filter_map(|gap| self.write(text, &spans, &parts, gap));
        texts.find(|repaired| self.accepts(repaired)).or_else(|| {
            let symbol = |part: &Part| match *part {
                Part::Kept(index) => word[index],
                Part::New(symbol) => Some(symbol),
            };
            self.terminals
                .spell(&parts.iter().filter_map(symbol).collect::<Vec<_>>())
                .filter(|repaired| self.accepts(repaired))
        })
    }

    /// The text of a repaired word. What stood before a terminal that is kept stays, and `gap` goes at each seam.
    fn write(&self, text: &str, spans: &[Range<usize>], parts: &[Part], gap: &str) -> Option<String> {
        let (mut out, mut next) = (String::new(), Some(0));
        for &part in parts {
            let (piece, after) = match part {
                Part::Kept(index) => (
                    text[index.checked_sub(1).map_or(0, |last| spans[last].end)..spans[index].end].to_owned(),
                    Some(index + 1),
                ),
                Part::New(symbol) => (self.terminals.example(symbol)?, None),
            };
            out.push_str(if next.is_some() && after == next.map(|next| next + 1) {
                ""
            } else {
                gap
            });
            out.push_str(&piece);
            next = after;
        }
        Some(out)
    }
}
