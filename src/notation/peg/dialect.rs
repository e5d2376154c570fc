//! Tells which tool a file is written for. That matters only where two tools read the same text differently.

use rustc_hash::FxHashSet;

use super::lexical::in_name;
use crate::notation::cursor::is_blank;

pub(super) const ARROWS: [&str; 3] = ["<-", "←", "⟵"];

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Tool {
    /// Rules have arrows, and nothing shows a tool.
    Unknown,
    /// Ian Piumarta's `peg` and `leg`, in which `<` and `>` are marks that group nothing.
    Piumarta,
    /// cpp-peglib, in which `|` takes the longest literal.
    Peglib,
    /// pointlander's `peg` for Go, in which `"a"` and `[[a]]` ignore case and `!{ }` tests nothing.
    Pointlander,
    /// pigeon, in which `#{` starts code and no comment.
    Pigeon,
    /// PEG.js and Peggy, whose rules have `=`, and whose escapes are never bytes.
    Peggy,
}

pub(super) struct Dialect<'a> {
    pub(super) tool: Tool,
    /// Whether the first rule is defined with an arrow, and not with `=`.
    pub(super) has_arrows: bool,
    /// The names that are defined with parameters. After any other name, a parenthesis opens a group.
    pub(super) macros: FxHashSet<&'a str>,
    /// The names that capture a text, as in `$tag< ... >`.
    pub(super) captures: FxHashSet<&'a str>,
}

impl<'a> Dialect<'a> {
    pub(super) fn new(text: &'a str, preamble: Preamble, has_arrows: bool) -> Dialect<'a> {
        let macros = macros(text);
        let starts_a_line = |word: &str| text.lines().any(|line| line.trim_start().starts_with(word));
        let tool = match preamble {
            Preamble::GoParser => Tool::Pointlander,
            Preamble::GoCode => Tool::Pigeon,
            Preamble::CCode => Tool::Piumarta,
            Preamble::Other if text.contains("yytext") => Tool::Piumarta,
            Preamble::Other if !has_arrows && starts_a_line("|") => Tool::Piumarta,
            Preamble::Other if !has_arrows => Tool::Peggy,
            Preamble::Other if starts_a_line("%whitespace") || starts_a_line("%word") => Tool::Peglib,
            Preamble::Other if !macros.is_empty() => Tool::Peglib,
            Preamble::Other => Tool::Unknown,
        };
        Dialect {
            tool,
            has_arrows,
            macros,
            captures: captures(text),
        }
    }
}

/// What a file has before its first rule.
#[derive(Clone, Copy)]
pub(super) enum Preamble {
    /// `type Name Peg { ... }`
    GoParser,
    /// `{ package name ... }`
    GoCode,
    /// `%{ ... %}`
    CCode,
    Other,
}

/// The names before `(A, B) <-`.
fn macros(text: &str) -> FxHashSet<&str> {
    let mut found = FxHashSet::default();
    for (at, _) in ARROWS.iter().flat_map(|arrow| text.match_indices(arrow)) {
        let Some(open) = text[..at].trim_end_matches(is_blank).strip_suffix(')') else {
            continue;
        };
        let before_parameters = open.trim_end_matches(|c| in_name(c) || is_blank(c) || c == ',');
        if let Some(head) = before_parameters.strip_suffix('(') {
            found.insert(&head[head.trim_end_matches(in_name).len()..]);
        }
    }
    found.remove("");
    found
}

fn captures(text: &str) -> FxHashSet<&str> {
    let mut found = FxHashSet::default();
    for after_sign in text.split('$').skip(1) {
        let rest = after_sign.trim_start_matches(in_name);
        if rest.starts_with('<') {
            found.insert(&after_sign[..after_sign.len() - rest.len()]);
        }
    }
    found
}
