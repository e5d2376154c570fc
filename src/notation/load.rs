//! Chooses the reader for some texts or files, and runs it.
//!
//! The caller's choice comes first, then a file's extension, and then the text. When a reader fails on what looks like
//! another notation, the error says so.

use std::path::Path;
use std::sync::Arc;

use super::detect::{self, Foreign, Outline, Sign};
use super::{Notation, abnf, antlr, ebnf, file, markdown, peg};
use crate::error::{Error, ErrorKind, Result};
use crate::grammar::syntax::Syntax;
use crate::limits::{Limit, Limits};
use crate::source::Source;
use crate::warning::Warning;

/// A text that is ready for its reader.
struct Part<'a> {
    source: Arc<Source>,
    notation: Notation,
    /// The file that it is from.
    path: Option<&'a Path>,
    /// The extension of that file, or the tag of the code blocks.
    label: String,
    warnings: Vec<Warning>,
}

pub(crate) fn read_text(text: &str, notation: Notation, limits: &Limits) -> Result<Syntax> {
    limits.check(Limit::DescriptionSize, text.len())?;
    let part = Part::new(Source::new("grammar", text), Some(notation), None)?;
    read(&[part], limits)
}

pub(crate) fn read_files(paths: &[&Path], chosen: Option<Notation>, limits: &Limits) -> Result<Syntax> {
    let mut parts = Vec::new();
    for path in paths {
        parts.push(Part::new(file::read(path, limits)?, chosen, Some(path))?);
    }
    read(&parts, limits)
}

fn extension_of(path: Option<&Path>) -> String {
    let extension = path.and_then(Path::extension).unwrap_or_default();
    extension.to_string_lossy().to_lowercase()
}

impl<'a> Part<'a> {
    fn new(mut source: Arc<Source>, chosen: Option<Notation>, path: Option<&'a Path>) -> Result<Part<'a>> {
        let mut label = extension_of(path);
        let by_extension = Notation::named(&label);
        let is_document = match (chosen, by_extension) {
            (Some(Notation::Markdown), _) => true,
            (_, Some(Notation::Markdown)) => !is_bare_grammar(&source.text),
            (_, None) => path.is_some() && markdown::has_grammar_block(&source.text),
            (_, Some(_)) => false,
        };
        let is_of_rules = |notation: &Notation| *notation != Notation::Markdown;
        let mut notation = chosen.filter(is_of_rules);
        let mut warnings = Vec::new();
        if is_document {
            let extract = markdown::extract(&source, notation)?;
            source = extract.source;
            notation = extract.notation;
            label = extract.tag;
            warnings = extract.warnings;
        }
        let notation = match notation {
            Some(notation) => notation,
            None => tell(&source, by_extension.filter(is_of_rules), path)?,
        };
        Ok(Part {
            source,
            notation,
            path,
            label,
            warnings,
        })
    }

    /// Adds to a reader's error what the text looks like, if that is something else.
    fn explain(&self, error: Error) -> Error {
        if error.kind() != ErrorKind::Syntax {
            return error;
        }
        let outline = Outline::of(&self.source.text);
        let likely = detect::notation(&outline);
        // EBNF is what a text counts as when nothing is known of it.
        let is_sure = likely != Notation::Ebnf || outline.code().contains("::=");
        if is_sure && likely != self.notation {
            let title = likely.title();
            return error.help(format!("this looks like {title}: read it with {}", likely.choice()));
        }
        let is_fallback = matches!(self.notation, Notation::Ebnf | Notation::Abnf);
        let foreign = Foreign::marked_in(&outline).or_else(|| Foreign::with_extension(&self.label));
        match foreign {
            Some(foreign) if is_fallback => foreign.error(&self.source),
            _ => error,
        }
    }
}

/// Whether a file is rules from its first line on, though it is named like a document.
fn is_bare_grammar(text: &str) -> bool {
    let outline = Outline::of(text);
    let is_preamble = |line: &str| line.trim().is_empty() || line.starts_with(['%', '@']);
    let has_rules = matches!(outline.sign(), Some(Sign::Bnf | Sign::Equals));
    has_rules && outline.lines_before_rules().all(is_preamble) && !markdown::has_grammar_block(text)
}

/// The notation of a text for which the caller has chosen none.
fn tell(source: &Arc<Source>, by_extension: Option<Notation>, path: Option<&Path>) -> Result<Notation> {
    if let Some(notation @ (Notation::Abnf | Notation::Pest | Notation::Antlr)) = by_extension {
        return Ok(notation);
    }
    let outline = Outline::of(&source.text);
    let by_text = detect::notation(&outline);
    if by_text == Notation::Ebnf && outline.sign() == Some(Sign::Bnf) && outline.code().contains("::=") {
        return Ok(Notation::Ebnf);
    }
    let notation = by_extension.unwrap_or(by_text);
    if !matches!(notation, Notation::Ebnf | Notation::Abnf) {
        return Ok(notation);
    }
    // These readers might get through such a text, and misread it.
    let marked = Foreign::marked_in(&outline).filter(|_| outline.sign() != Some(Sign::Equals));
    let ordered = Foreign::with_extension(&extension_of(path)).filter(|foreign| foreign.is_ordered());
    match marked.or(ordered) {
        Some(foreign) => Err(foreign.error(source)),
        None => Ok(notation),
    }
}

fn read(parts: &[Part], limits: &Limits) -> Result<Syntax> {
    let Some(first) = parts.first() else {
        return Err(Error::new(ErrorKind::Io, "a grammar needs at least one file"));
    };
    if let Some(other) = parts.iter().find(|part| part.notation != first.notation) {
        let own = other.notation.title();
        let others = first.notation.title();
        let message = format!("this file is in {own}, but {} is in {others}", first.source.name);
        let error = Error::new(ErrorKind::Unsupported, message).at(&other.source.span(0..0), "");
        return Err(error.help("read each as a grammar of its own, and join their rules with `define`"));
    }
    let mut syntax = run_reader(parts, limits).map_err(|error| match parts {
        [only] => only.explain(error),
        _ => error,
    })?;
    syntax.is_ebnf = first.notation == Notation::Ebnf;
    file::refuse_damage(&syntax)?;
    if syntax.rules.iter().all(|rule| rule.alternatives.is_empty()) {
        let error = Error::new(ErrorKind::Syntax, "the grammar has no rules");
        return Err(first.explain(error.at(&first.source.span(0..0), "")));
    }
    for part in parts {
        syntax.warnings.extend_from_slice(&part.warnings);
    }
    Ok(syntax)
}

/// The parts are all in one notation.
fn run_reader(parts: &[Part], limits: &Limits) -> Result<Syntax> {
    let sources: Vec<Arc<Source>> = parts.iter().map(|part| part.source.clone()).collect();
    let Part { notation, path, .. } = parts[0];
    let only_source = || match &sources[..] {
        [_, second, ..] => {
            let message = format!("a grammar in {} is read from one file", notation.title());
            let error = Error::new(ErrorKind::Unsupported, message).at(&second.span(0..0), "");
            Err(error.help("put the rules of all the files into one"))
        }
        _ => Ok(&sources[0]),
    };
    match notation {
        Notation::Ebnf => ebnf::read(only_source()?, &parts[0].label, limits),
        Notation::Abnf => abnf::read(&sources, limits),
        Notation::Antlr => antlr::read(&sources, path.and_then(Path::parent), limits),
        #[cfg(feature = "pest")]
        Notation::Pest => super::pest::read(&sources, limits),
        #[cfg(not(feature = "pest"))]
        Notation::Pest => {
            let message = "reading a pest grammar needs the feature `pest`";
            let error = Error::new(ErrorKind::Unsupported, message);
            Err(error.help(r#"add `features = ["pest"]` to nearmiss in Cargo.toml"#))
        }
        Notation::Peg => peg::read(&sources, limits),

        Notation::Lalrpop => super::lalrpop::read(only_source()?, limits),
        Notation::Markdown => unreachable!("a part has the notation of its code blocks"),
    }
}
