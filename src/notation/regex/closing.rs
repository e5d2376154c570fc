//! The closing text of a delimited token, in which `$1` to `$9` repeat the groups of its opening.
//!
//! Any other `$` stands for itself, so `$$` closes with two dollar signs.

use regex_automata::nfa::thompson::pikevm::PikeVM;
use regex_automata::nfa::thompson::{Compiler, Config};
use regex_automata::{Anchored, Input};
use regex_syntax::hir::{Hir, Look};

use super::REWRITTEN;
use super::parse::{self, Assertions};
use crate::error::{Error, ErrorKind, Result};
use crate::lexer::Closer;
use crate::limits::{Limit, Limits};
use crate::request::Units;
use crate::source::Span;

enum Part {
    Char(char),
    Group(usize),
}

pub(crate) struct ClosingText {
    parts: Vec<Part>,
    /// Finds the groups of an opening. `None` if the text repeats none.
    groups: Option<PikeVM>,
    units: Units,
}

impl ClosingText {
    pub(crate) fn new(open: &Span, close: &Span, units: Units, limits: &Limits) -> Result<ClosingText> {
        let hir = parse::to_hir(open, Assertions::Refused, units, REWRITTEN, limits)?;
        let parts = read_parts(close, hir.properties().explicit_captures_len())?;
        if parts.iter().all(|part| matches!(part, Part::Char(_))) {
            return Ok(ClosingText {
                parts,
                groups: None,
                units,
            });
        }
        let whole = Hir::concat(vec![hir, Hir::look(Look::End)]);
        // A transition of that NFA takes about a word.
        let most_bytes = limits.transitions.saturating_mul(size_of::<u64>());
        let config = Config::new().utf8(false).nfa_size_limit(Some(most_bytes));
        let too_large = |_| limits.exceeded(Limit::Transitions).at(open, "");
        let compile = || {
            Compiler::new()
                .configure(config)
                .build_from_hir(&whole)
                .map_err(too_large)
        };
        let nfa = limits.with_stack(open.range.len(), compile)?;
        let groups = PikeVM::new_from_nfa(nfa).map_err(too_large)?;
        Ok(ClosingText {
            parts,
            groups: Some(groups),
            units,
        })
    }
}

/// `groups` is how many the opening has.
fn read_parts(close: &Span, groups: usize) -> Result<Vec<Part>> {
    let mut parts = Vec::new();
    let mut chars = close.text().char_indices().peekable();
    while let Some((at, c)) = chars.next() {
        let digit = chars.next_if(|&(_, next)| c == '$' && ('1'..='9').contains(&next));
        match digit.and_then(|(_, digit)| digit.to_digit(10)) {
            None => parts.push(Part::Char(c)),
            Some(group) if group as usize <= groups => parts.push(Part::Group(group as usize)),
            Some(group) => {
                return Err(
                    Error::new(ErrorKind::Syntax, format!("the opening has no group {group}"))
                        .at(&close.part(at..at + 2), "")
                        .help(r"put the part to repeat in parentheses, as in `\[(=*)\[`"),
                );
            }
        }
    }
    Ok(parts)
}

impl Closer for ClosingText {
    fn closing_text(&self, opening: &str) -> String {
        let bytes: Vec<u8> = match self.units {
            Units::Chars => opening.bytes().collect(),
            Units::Bytes => opening.chars().map(|c| c as u8).collect(),
        };
        let captures = self.groups.as_ref().map(|groups| {
            let mut captures = groups.create_captures();
            groups.search(
                &mut groups.create_cache(),
                &Input::new(&bytes).anchored(Anchored::Yes),
                &mut captures,
            );
            captures
        });
        let mut text = String::new();
        for part in &self.parts {
            match *part {
                Part::Char(c) => text.push(c),
                Part::Group(group) => {
                    // A group that took no part in the match repeats as nothing.
                    let Some(span) = captures.as_ref().and_then(|captures| captures.get_group(group)) else {
                        continue;
                    };
                    match self.units {
                        Units::Chars => text.push_str(&opening[span.range()]),
                        Units::Bytes => text.extend(bytes[span.range()].iter().copied().map(char::from)),
                    }
                }
            }
        }
        text
    }
}
