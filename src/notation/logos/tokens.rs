//! Rust's tokens, with their places in the source.
//!
//! The reader works on these and not on a syntax tree. Parsing all of Rust recurses without bound, even where no
//! bracket nests, as in `- - - x`. Tokenizing does not, and logos itself reads its attributes as tokens.

use std::sync::Arc;

use proc_macro2::{Delimiter, TokenStream, TokenTree};

use crate::error::{Error, ErrorKind, Result};
use crate::source::{Source, Span};

/// A word, a sign, a literal, or a pair of brackets with all that is between them.
#[derive(Clone)]
pub(super) struct Token {
    tree: TokenTree,
    pub(super) span: Span,
}

/// The outermost tokens of a file.
pub(super) fn tokenize(source: &Arc<Source>) -> Result<Vec<Token>> {
    match source.text.parse::<TokenStream>() {
        Ok(stream) => Ok(place(stream, source)),
        Err(cause) => {
            let start = cause.span().byte_range().start;
            Err(Error::new(ErrorKind::Syntax, "the source cannot be parsed as Rust")
                .at(
                    &source.span(start..start + 1),
                    "a bracket without its partner, or a malformed literal or comment",
                )
                .help("pass the text of a Rust file, as with `include_str!`"))
        }
    }
}

fn place(stream: TokenStream, source: &Arc<Source>) -> Vec<Token> {
    let placed = |tree: TokenTree| Token {
        span: source.span(tree.span().byte_range()),
        tree,
    };
    stream.into_iter().map(placed).collect()
}

impl Token {
    /// The identifier or keyword that it is, without any `r#`.
    pub(super) fn word(&self) -> Option<&str> {
        let text = self.span.text();
        matches!(self.tree, TokenTree::Ident(_)).then(|| text.strip_prefix("r#").unwrap_or(text))
    }

    pub(super) fn is_word(&self, word: &str) -> bool {
        self.word() == Some(word)
    }

    pub(super) fn is_sign(&self, sign: char) -> bool {
        matches!(&self.tree, TokenTree::Punct(punct) if punct.as_char() == sign)
    }

    pub(super) fn is_literal(&self) -> bool {
        matches!(self.tree, TokenTree::Literal(_))
    }

    pub(super) fn delimiter(&self) -> Option<Delimiter> {
        match &self.tree {
            TokenTree::Group(group) => Some(group.delimiter()),
            _ => None,
        }
    }

    /// The tokens between its brackets. Any other token has none.
    pub(super) fn contents(&self) -> Vec<Token> {
        match &self.tree {
            TokenTree::Group(group) => place(group.stream(), &self.span.source),
            _ => Vec::new(),
        }
    }
}

/// From the first to the last of some tokens, of which there must be one.
pub(super) fn span_of(tokens: &[Token]) -> Span {
    let first = &tokens[0].span;
    let last = &tokens[tokens.len() - 1].span;
    first.source.span(first.range.start..last.range.end)
}

/// The text of some tokens without white space, for comparing.
pub(super) fn spelling(tokens: &[Token]) -> String {
    let words = tokens.iter().flat_map(|token| token.span.text().split_whitespace());
    words.collect()
}

/// The items of a list with commas. None is empty.
pub(super) fn arguments(tokens: &[Token]) -> impl Iterator<Item = &[Token]> {
    tokens.split(|token| token.is_sign(',')).filter(|item| !item.is_empty())
}

/// Takes the attributes off the front of `tokens`, and gives the brackets of each.
pub(super) fn take_attributes(tokens: &mut &[Token]) -> Vec<Token> {
    let mut attributes = Vec::new();
    while let [hash, brackets, rest @ ..] = *tokens
        && hash.is_sign('#')
        && brackets.delimiter() == Some(Delimiter::Bracket)
    {
        attributes.push(brackets.clone());
        *tokens = rest;
    }
    attributes
}
