//! Reads ANTLR 4. This file finds the grammars that belong together, `unit` parses each, and `link` joins them.
//!
//! All grammars add their nodes to one [`Syntax`] as they are parsed. Rules are defined only when linking, because one
//! grammar's rule can override another's.

mod alias;
mod body;
mod code;
mod commands;
mod lexical;
mod link;
mod sets;
mod unit;

use std::path::Path;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::file;
use crate::error::{Error, ErrorKind, Result};
use crate::grammar::syntax::Syntax;
use crate::limits::Limits;
use crate::source::{Source, Span};
use unit::{Kind, Unit};

/// `folder` is where the lexer and the imports are, unless they are among `sources` too.
pub(crate) fn read(sources: &[Arc<Source>], folder: Option<&Path>, limits: &Limits) -> Result<Syntax> {
    let mut syntax = Syntax::default();
    let mut given = Vec::new();
    for source in sources {
        given.extend(unit::read(source, &mut syntax, limits)?);
    }
    let mut units: Vec<Unit> = Vec::new();
    let mut seen = FxHashSet::default();
    // Depth first, as that is the order in which imported rules give way to each other.
    let mut pending = vec![main_grammar(&given).name.clone()];
    while let Some(name) = pending.pop() {
        if !seen.insert(name.text().to_owned()) {
            continue;
        }
        let unit = match given.iter().position(|unit| unit.name.text() == name.text()) {
            Some(index) => given.remove(index),
            None => read_beside(&name, folder, &mut syntax, limits)?,
        };
        // A file can hold a grammar of another name than its own.
        seen.insert(unit.name.text().to_owned());
        // Only the main grammar's lexer counts.
        if units.is_empty() {
            pending.extend(lexer_of(&unit).cloned());
        }
        pending.extend(unit.imports.iter().rev().cloned());
        units.push(unit);
    }
    if let Some(unused) = given.first() {
        let message = format!("`{}` does not use this grammar", units[0].name.text());
        return Err(error(&unused.name, message).help("name it in `tokenVocab` or `import`"));
    }
    link::link(units, syntax)
}

/// The first grammar that no other one needs, or the very first if they all need each other.
fn main_grammar(given: &[Unit]) -> &Unit {
    let mut needed = FxHashSet::default();
    for unit in given {
        needed.extend(unit.imports.iter().map(Span::text));
        needed.extend(lexer_of(unit).map(Span::text));
    }
    let main = given.iter().find(|unit| !needed.contains(unit.name.text()));
    main.unwrap_or(&given[0])
}

/// The name of a parser grammar's lexer. In any other grammar, `tokenVocab` only numbers the tokens.
fn lexer_of(unit: &Unit) -> Option<&Span> {
    match unit.kind {
        Kind::Parser => unit.options.vocabulary.as_ref(),
        Kind::Lexer | Kind::Combined => None,
    }
}

/// Reads the grammar `name` from its own file in `folder`.
fn read_beside(name: &Span, folder: Option<&Path>, syntax: &mut Syntax, limits: &Limits) -> Result<Unit> {
    let Some(folder) = folder else {
        let message = format!("the grammar `{}` is not given", name.text());
        let error = Error::new(ErrorKind::Undefined, message).at(name, "");
        return Err(error.help("use `Grammar::from_file`, which finds it beside the file, or join the two texts"));
    };
    let path = folder.join(format!("{}.g4", name.text()));
    let source = file::read(&path, limits).map_err(|error| error.at(name, "needed here"))?;
    let mut units = unit::read(&source, syntax, limits)?;
    Ok(units.remove(0))
}

fn error(span: &Span, message: impl Into<String>) -> Error {
    Error::new(ErrorKind::Syntax, message).at(span, "")
}
