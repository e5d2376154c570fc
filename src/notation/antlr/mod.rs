//! Reads ANTLR 4: finds the grammars that belong together, and has `link` join them.

mod alias;
mod body;
mod code;
mod lexical;
mod link;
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

/// `folder` is where the lexer and the imports are, unless they are in `source` too.
pub(crate) fn read(source: &Arc<Source>, folder: Option<&Path>, limits: &Limits) -> Result<Syntax> {
    let mut syntax = Syntax::default();
    let mut given = unit::read(source, &mut syntax, limits)?;
    let needed: FxHashSet<String> = given
        .iter()
        .flat_map(needs)
        .map(|name| name.text().to_owned())
        .collect();
    let root = given
        .iter()
        .position(|unit| !needed.contains(unit.name.text()))
        .unwrap_or(0);
    // Depth first, as that is the order in which imported rules give way to each other.
    let (mut units, mut seen, mut pending) = (Vec::new(), FxHashSet::default(), vec![given[root].name.clone()]);
    while let Some(name) = pending.pop() {
        if !seen.insert(name.text().to_owned()) {
            continue;
        }
        let unit = match (given.iter().position(|unit| unit.name.text() == name.text()), folder) {
            (Some(index), _) => given.remove(index),
            (None, Some(folder)) => {
                let path = folder.join(format!("{}.g4", name.text()));
                let source = file::read(&path, limits).map_err(|error| error.at(&name, "needed here"))?;
                unit::read(&source, &mut syntax, limits)?.remove(0)
            }
            (None, None) => {
                return Err(Error::new(
                    ErrorKind::Undefined,
                    format!("the grammar `{}` is not given", name.text()),
                )
                .at(&name, "")
                .help("use `Grammar::from_file`, which finds it beside the file, or join the two texts"));
            }
        };
        seen.insert(unit.name.text().to_owned());
        // Only the main grammar's lexer counts.
        let wanted = if units.is_empty() {
            needs(&unit).cloned().collect()
        } else {
            unit.imports.clone()
        };
        pending.extend(wanted.into_iter().rev());
        units.push(unit);
    }
    if let Some(stray) = given.first() {
        let message = format!("`{}` does not use this grammar", units[0].name.text());
        return Err(Error::new(ErrorKind::Syntax, message)
            .at(&stray.name, "")
            .help("name it in `tokenVocab` or `import`"));
    }
    link::link(units, syntax)
}

/// Its imports, and then its lexer. Elsewhere than in a parser grammar, `tokenVocab` only numbers the tokens.
fn needs(unit: &Unit) -> impl Iterator<Item = &Span> {
    unit.imports
        .iter()
        .chain(unit.options.vocabulary.iter().filter(|_| unit.kind == Kind::Parser))
}
