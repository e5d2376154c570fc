//! Tells from its spelling whether a callback skips. Anything else that it does is code, which is not read.

use proc_macro2::Delimiter;

use super::attributes::{Declaration, Definition, Form};
use super::search::File;
use super::tokens::{self, Token};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Callback {
    /// It skips the match, and does nothing else.
    OnlySkips,
    /// It skips after some statements, which may take more text or return early.
    EndsInSkip,
    Unknown,
}

/// The names under which one enum knows the ways to skip.
pub(super) struct Skips {
    /// The paths of logos, each with its final `::`.
    prefixes: Vec<String>,
    has_bare_function: bool,
    /// Whether a bare `Skip` may be a variant of the enum.
    has_variant_skip: bool,
}

impl Skips {
    pub(super) fn new(file: &File, declaration: &Declaration) -> Skips {
        let mut prefixes = vec!["logos::".to_owned(), "::logos::".to_owned()];
        prefixes.extend(declaration.crate_path.iter().map(|path| format!("{path}::")));
        Skips {
            prefixes,
            has_bare_function: file.has_logos_skip(),
            has_variant_skip: declaration
                .definitions
                .iter()
                .any(|definition| definition.name == "Skip"),
        }
    }

    pub(super) fn classify(&self, callback: &[Token], definition: &Definition) -> Callback {
        let mut body = match callback {
            [open, _, close, body @ ..] if open.is_sign('|') && close.is_sign('|') => body.to_vec(),
            path if self.is_function(path) && !definition.has_field => return Callback::OnlySkips,
            _ => return Callback::Unknown,
        };
        while let [block] = &body[..]
            && matches!(block.delimiter(), Some(Delimiter::Brace | Delimiter::Parenthesis))
        {
            body = block.contents();
        }
        let result_start = body.iter().rposition(|token| token.is_sign(';')).map_or(0, |at| at + 1);
        if !self.is_result(&body[result_start..], definition) {
            Callback::Unknown
        } else if result_start == 0 {
            Callback::OnlySkips
        } else {
            Callback::EndsInSkip
        }
    }

    /// The rest of a path that starts with that of logos.
    fn in_logos<'a>(&self, path: &'a str) -> Option<&'a str> {
        self.prefixes.iter().find_map(|prefix| path.strip_prefix(prefix))
    }

    fn is_function(&self, path: &[Token]) -> bool {
        let path = tokens::spelling(path);
        self.in_logos(&path) == Some("skip") || (path == "skip" && self.has_bare_function)
    }

    /// Whether an expression is plainly a value that makes logos skip.
    fn is_result(&self, expression: &[Token], definition: &Definition) -> bool {
        let path = tokens::spelling(expression);
        let name = self.in_logos(&path).unwrap_or(&path);
        if is_filter_skip(name) {
            return true;
        }
        // For a variant with a field, any other result is the field's value.
        if definition.has_field {
            return false;
        }
        match expression {
            [] => definition.form == Form::Skip,
            [function @ .., call] if call.delimiter() == Some(Delimiter::Parenthesis) => {
                self.is_function(function) && matches!(&call.contents()[..], [lexer] if lexer.word().is_some())
            }
            [_] => name == "Skip" && !self.has_variant_skip,
            _ => name == "Skip",
        }
    }
}

/// Whether a path is `Filter::Skip` or `FilterResult::Skip`, with or without type arguments.
fn is_filter_skip(path: &str) -> bool {
    let Some(filter) = path.strip_suffix("::Skip") else {
        return false;
    };
    let name = match filter.split_once("::<") {
        Some((name, arguments)) if arguments.ends_with('>') && !arguments.contains("::Skip") => name,
        _ => filter,
    };
    matches!(name, "Filter" | "FilterResult")
}
