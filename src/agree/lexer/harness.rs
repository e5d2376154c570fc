//! Runs the lexer under test on one text, and compares its tokens with the description's.

use std::fmt::Debug;
use std::ops::Range;

use super::kinds::Kinds;
use crate::agree::harness::{Harness, Mismatch};
use crate::agree::report::Finding;
use crate::api::lexer::Lexer;
use crate::api::lexer::lexed::Outcome;
use crate::diagnostic;
use crate::engine::{Engine, octets};
use crate::request::{Units, Verdict};

/// A lexer that makes no progress would yield for ever. Even under the off-side rule a sound one yields at most this
/// many items for each byte, and for the end of input.
const ITEMS_PER_BYTE: usize = 3;

/// What a lexer yields.
pub(super) type Item<T, E> = (Result<T, E>, Range<usize>);

pub(super) struct TokenHarness<'a, K, C, F> {
    pub(super) spec: &'a Lexer<K>,
    pub(super) kinds: C,
    /// Takes a text in the form that the engine has it.
    pub(super) lexer: F,
    pub(super) goes_past_errors: bool,
}

impl<K: Clone + PartialEq + Debug, C: Kinds<K>, F> TokenHarness<'_, K, C, F> {
    fn units(&self) -> Units {
        self.spec.engine.units()
    }

    /// The right tokens, with offsets in the user's input.
    fn expected(&self, text: &str) -> Outcome<C::Kind> {
        let outcome = self.spec.tokenize(text).outcome.map(|kind| self.kinds.of_spec(kind));
        match self.units() {
            Units::Chars => outcome,
            Units::Bytes => outcome.in_characters(text),
        }
    }

    fn input(&self, text: &str) -> Vec<u8> {
        match self.units() {
            Units::Chars => text.as_bytes().to_vec(),
            Units::Bytes => octets::narrow(text),
        }
    }

    /// The kinds of an indent, a dedent and a line end, or none.
    fn layout_kinds(&self) -> Vec<C::Kind> {
        self.spec
            .layout_kinds()
            .map(|kind| self.kinds.of_spec(kind.clone()))
            .collect()
    }

    fn literal(&self, input: &[u8]) -> String {
        match self.units() {
            Units::Chars => format!("{:?}", String::from_utf8_lossy(input)),
            Units::Bytes => octets::literal(input),
        }
    }

    /// Goes on after the first error, whose span is `first`, and says what is wrong with the rest.
    fn drain<E>(
        &self,
        text: &str,
        first: Range<usize>,
        rest: impl Iterator<Item = Item<C::Token, E>>,
    ) -> Option<Mismatch> {
        let length = self.input(text).len();
        let is_boundary = |at: usize| self.units() == Units::Bytes || text.is_char_boundary(at);
        let layout = self.layout_kinds();
        let problem = |cause: &str, span: &Range<usize>| {
            let seen = format!(
                "an error at {}, and in recovering from it {cause}: {span:?}",
                first.start
            );
            Some(Mismatch::Breaks {
                cause: cause.to_owned(),
                seen,
            })
        };
        let mut last_end = 0;
        let items = std::iter::once((None, first.clone())).chain(rest.map(|(token, span)| (token.ok(), span)));
        for (count, (token, span)) in items.enumerate() {
            if count > ITEMS_PER_BYTE * (length + 1) {
                return problem("items without end", &span);
            } else if token.is_some_and(|token| layout.contains(&self.kinds.of_token(token))) {
                continue;
            } else if span.end > length {
                return problem("a span past the end of input", &span);
            } else if span.start > span.end || span.start < last_end {
                return problem("a span out of order", &span);
            } else if !is_boundary(span.start) || !is_boundary(span.end) {
                return problem("a span that splits a character", &span);
            }
            last_end = span.end;
        }
        None
    }
}

impl<K, C, F, I, E> Harness for TokenHarness<'_, K, C, F>
where
    K: Clone + PartialEq + Debug,
    C: Kinds<K>,
    F: FnMut(&str) -> I,
    I: IntoIterator<Item = Item<C::Token, E>>,
{
    fn run(&mut self, text: &str, _: Verdict) -> Option<Mismatch> {
        let expected = self.expected(text);
        let layout = self.layout_kinds();
        // One more token than bytes shows that a lexer is stuck, unless some of them are the layout's.
        let most = if layout.is_empty() {
            text.len() + 1
        } else {
            ITEMS_PER_BYTE * (text.len() + 1)
        };
        let mut items = (self.lexer)(text).into_iter();
        let mut seen = Outcome {
            tokens: Vec::new(),
            error: None,
        };
        let mut error_span = None;
        for (token, span) in items.by_ref().take(most) {
            match token {
                Ok(token) => seen.tokens.push((self.kinds.of_token(token), span)),
                Err(_) => {
                    seen.error = Some(span.start);
                    error_span = Some(span);
                    break;
                }
            }
        }
        let agrees = if layout.is_empty() {
            seen == expected
        } else {
            let input = self.input(text);
            without_layout_details(&seen, &layout, &input) == without_layout_details(&expected, &layout, &input)
        };
        if !agrees {
            return Some(Mismatch::Tokens {
                difference: first_difference(&seen, &expected),
                seen: seen.to_string(),
            });
        }
        self.drain(text, error_span.filter(|_| self.goes_past_errors)?, items)
    }

    fn explain(&self, text: &str) -> Finding {
        let expected = self.expected(text);
        let input = self.input(text);
        let literal = self.literal(&input);
        let excerpt = |offset: usize| match self.units() {
            Units::Chars => diagnostic::caret(text, offset, self.spec.engine.explain_error(text)),
            Units::Bytes => format!("   error: at byte {offset}: {}", self.spec.engine.explain_error(text)),
        };
        let mut assertion = self.kinds.assertion(&literal, &expected, &self.layout_kinds());
        if self.goes_past_errors && expected.error.is_some() {
            // This comes first, since the other assertion may collect the items of a lexer that never ends.
            let most = ITEMS_PER_BYTE * (input.len() + 1) + 1;
            let recovery = self.kinds.recovery_assertion(&literal, most, &self.layout_kinds());
            assertion = format!("{recovery}\n    {assertion}");
        }
        // The text before an error need not lex the same on its own.
        let nearest = expected.error.filter(|&offset| {
            let before = match self.units() {
                Units::Chars => text[..offset].to_owned(),
                Units::Bytes => octets::widen(&input[..offset]),
            };
            !before.is_empty() && self.spec.engine.accepts(&before)
        });
        Finding {
            expected: expected.to_string(),
            excerpt: expected.error.map(excerpt),
            nearest: nearest.map(|offset| self.literal(&input[..offset])),
            assertion,
            literal,
        }
    }
}

/// Where two outcomes part, in words that name kinds and no offsets.
fn first_difference<K: PartialEq + Debug>(seen: &Outcome<K>, expected: &Outcome<K>) -> String {
    let pairs = seen.tokens.iter().zip(&expected.tokens);
    let index = pairs.take_while(|(own, right)| own == right).count();
    let name = |outcome: &Outcome<K>| match (outcome.tokens.get(index), outcome.error) {
        (Some((kind, _)), _) => format!("`{kind:?}`"),
        (None, Some(_)) => "an error".to_owned(),
        (None, None) => "the end".to_owned(),
    };
    let (own, right) = (name(seen), name(expected));
    if own == right {
        format!("gives {own} another span")
    } else {
        format!("gives {own} in place of {right}")
    }
}

/// An outcome without what lexers with the off-side rule may do as they like: the spans of its tokens, whether indents and
/// dedents come before an error, and where in a line's indentation an error lies.
fn without_layout_details<K: Clone + PartialEq>(
    outcome: &Outcome<K>,
    layout: &[K],
    input: &[u8],
) -> impl PartialEq + use<K> {
    let mut tokens = outcome.tokens.clone();
    for (_, span) in tokens.iter_mut().filter(|(kind, _)| layout.contains(kind)) {
        *span = 0..0;
    }
    let indent_and_dedent = &layout[..2];
    while outcome.error.is_some() && tokens.pop_if(|(kind, _)| indent_and_dedent.contains(kind)).is_some() {}
    let error = outcome.error.map(|offset| {
        let before = &input[..offset.min(input.len())];
        let blanks = before.iter().rev().take_while(|byte| b" \t\x0c".contains(byte)).count();
        let line_start = before.len() - blanks;
        if line_start == 0 || before[line_start - 1] == b'\n' {
            offset - blanks
        } else {
            offset
        }
    });
    Outcome { tokens, error }
}
