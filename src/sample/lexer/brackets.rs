//! Balances the brackets of a text under the off-side rule, as many real lexers give up where they do not match.

use crate::lexer::CompiledLexer;

/// The text with its brackets matched up to its first error, or `None` if the lexer has no brackets that can be written.
/// The result is only a proposal, since a bracket may merge with its neighbour.
pub(super) fn balance(lexer: &CompiledLexer, text: &str) -> Option<String> {
    let layout = lexer.layout.as_ref()?;
    let mut tokens = Vec::new();
    lexer.scan(text, |lexeme| {
        // The tokens of the layout are blank.
        if let Some(token) = lexeme.token.filter(|_| !text[lexeme.range.clone()].trim().is_empty()) {
            tokens.push((token, lexeme.range));
        }
    });

    let mut balanced = String::new();
    let mut copied = 0;
    let mut awaited = Vec::new();
    for (token, range) in tokens {
        balanced.push_str(&text[copied..range.start]);
        copied = range.end;
        if let Some(pair) = layout.opening_brackets.iter().position(|&open| open == token) {
            awaited.push(layout.closing_brackets[pair]);
        } else if let Some(pair) = layout.closing_brackets.iter().position(|&close| close == token) {
            match awaited.pop() {
                Some(right) if right == token => {}
                Some(right) => {
                    balanced.push_str(&lexer.example(right)?);
                    continue;
                }
                None => balanced.push_str(&lexer.example(layout.opening_brackets[pair])?),
            }
        }
        balanced.push_str(&text[range]);
    }
    // Right after the last token, since a comment may follow it.
    while let Some(close) = awaited.pop() {
        balanced.push_str(&lexer.example(close)?);
    }
    balanced.push_str(&text[copied..]);
    Some(balanced)
}
