//! Turns a pattern with assertions into rules with a look-ahead.
//!
//! An assertion sees one character on each side. Within a match both are part of it. At the end of a match it tells
//! only five kinds of [`Next`] apart, so the pattern is exactly one regular language for each of them.

use std::sync::Arc;

use regex_syntax::hir::Hir;

use crate::automaton::{Automaton, CharAutomaton, Label, SetOp};
use crate::error::{Error, ErrorKind, Result};
use crate::lexer::Polarity;
use crate::limits::Limits;
use crate::notation::regex;
use crate::request::Units;
use crate::source::{Source, Span};

/// What comes after a match.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Next {
    End,
    LineFeed,
    CarriageReturn,
    AsciiWord,
    Other,
}

impl Next {
    pub(super) const ALL: [Next; 5] = [
        Next::End,
        Next::LineFeed,
        Next::CarriageReturn,
        Next::AsciiWord,
        Next::Other,
    ];

    /// One character that stands for all of the kind, and the class of them all.
    fn characters(self) -> Option<(char, &'static str)> {
        match self {
            Next::End => None,
            Next::LineFeed => Some(('\n', r"\n")),
            Next::CarriageReturn => Some(('\r', r"\r")),
            Next::AsciiWord => Some(('a', "[0-9A-Za-z_]")),
            Next::Other => Some((' ', r"[^0-9A-Za-z_\n\r]")),
        }
    }
}

/// The texts that a pattern matches before some kinds of [`Next`]. The pieces of one pattern have no kind in common.
pub(super) struct Piece {
    pub(super) texts: Arc<CharAutomaton>,
    pub(super) before: Vec<Next>,
    /// `before` in the builder's terms.
    pub(super) look_ahead: Option<(Polarity, String)>,
}

impl Piece {
    pub(super) fn anywhere(texts: Arc<CharAutomaton>) -> Piece {
        Piece {
            texts,
            before: Next::ALL.to_vec(),
            look_ahead: None,
        }
    }
}

/// Refuses the assertions that logos refuses.
pub(super) fn check(hir: &Hir, origin: &Span) -> Result<()> {
    let refuse = |message: &str, help: &str| Err(Error::new(ErrorKind::Unsupported, message).at(origin, "").help(help));
    if hir.properties().look_set().contains_word_unicode() {
        return refuse(
            "logos has no Unicode word boundary",
            r"write `(?-u:\b)` for the ASCII one",
        );
    }
    if !hir.properties().look_set_prefix_any().is_empty() {
        return refuse(
            "an assertion can come before the first character here, and logos cannot look behind a token",
            "drop it, or put at least one character before it",
        );
    }
    Ok(())
}

/// The pieces of a pattern. There is at least one, if only without any text.
pub(super) fn split(pattern: &Span, units: Units, limits: &Limits) -> Result<Vec<Piece>> {
    let mut pieces: Vec<Piece> = Vec::new();
    'kinds: for next in Next::ALL {
        let texts = texts_before(next, pattern, units, limits)?;
        for piece in &mut pieces {
            if are_equal(&piece.texts, &texts, limits)? {
                piece.before.push(next);
                continue 'kinds;
            }
        }
        pieces.push(Piece {
            texts: Arc::new(texts),
            before: vec![next],
            look_ahead: None,
        });
    }
    if pieces.len() > 1 {
        pieces.retain(|piece| !piece.texts.automaton.is_empty());
    }
    for piece in &mut pieces {
        piece.look_ahead = look_ahead(&piece.before, units);
    }
    Ok(pieces)
}

/// Compiles the pattern with one more character after it, and takes that character off again.
fn texts_before(next: Next, pattern: &Span, units: Units, limits: &Limits) -> Result<CharAutomaton> {
    let Some((sample, _)) = next.characters() else {
        return regex::compile(pattern, units, limits)?.to_minimal(limits);
    };
    // Under `(?x)` the pattern may end in a comment. The line end closes that, and is itself ignored.
    let text = format!("(?:{}(?x)\n)\\x{:02X}", pattern.text(), u32::from(sample));
    let extended = Source::new(pattern.source.name.clone(), text).whole();
    let dfa = regex::compile(&extended, units, limits)?.to_minimal(limits)?;
    let mut quotient = Automaton::new();
    for state in dfa.automaton.states() {
        let accepts = dfa
            .step(state, sample)
            .is_some_and(|last| dfa.automaton.is_accepting(last));
        quotient.push_state(
            accepts.then_some(Label::ACCEPT),
            &mut dfa.automaton.edges(state).to_vec(),
        );
    }
    CharAutomaton::new(dfa.alphabet, quotient.trim()).to_minimal(limits)
}

fn are_equal(left: &CharAutomaton, right: &CharAutomaton, limits: &Limits) -> Result<bool> {
    let only_left = left.combine(SetOp::Difference, right, limits)?;
    let only_right = right.combine(SetOp::Difference, left, limits)?;
    Ok(only_left.automaton.is_empty() && only_right.automaton.is_empty())
}

/// No pattern matches the end of input. So if that may follow, the look-ahead lists what may not.
fn look_ahead(before: &[Next], units: Units) -> Option<(Polarity, String)> {
    let allows_end = before.contains(&Next::End);
    let listed = Next::ALL.into_iter().filter(|next| before.contains(next) != allows_end);
    let classes: Vec<&str> = listed.filter_map(Next::characters).map(|(_, class)| class).collect();
    if classes.is_empty() {
        return None;
    }
    let polarity = if allows_end {
        Polarity::NotFollowedBy
    } else {
        Polarity::FollowedBy
    };
    let flags = if units == Units::Bytes { "(?-u)" } else { "" };
    Some((polarity, format!("{flags}{}", classes.join("|"))))
}
