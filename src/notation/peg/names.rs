//! Finds the definition of each name, and refuses a grammar in which one has none, or two.

use rustc_hash::{FxHashMap, FxHashSet};

use super::DEFINE_OR_ADD_FILE;
use super::lexical::in_name;
use super::tree::{Definition, Kind, Parsed};
use crate::error::{Error, ErrorKind, Result};
use crate::source::Span;

/// The most undefined names that one message shows, so that it stays readable.
const MOST_UNDEFINED: usize = 12;

pub(super) struct Definitions<'a> {
    pub(super) all: &'a [Definition],
    by_name: FxHashMap<&'a str, &'a Definition>,
    /// The names that some other rule uses.
    used: FxHashSet<&'a str>,
}

impl<'a> Definitions<'a> {
    pub(super) fn new(parsed: &'a Parsed) -> Result<Definitions<'a>> {
        let mut definitions = Definitions {
            all: &parsed.definitions,
            by_name: FxHashMap::default(),
            used: FxHashSet::default(),
        };
        for definition in &parsed.definitions {
            let name = definition.name.text();
            if let Some(first) = definitions.by_name.insert(name, definition) {
                return Err(Error::new(ErrorKind::Syntax, format!("`{name}` is defined twice"))
                    .at(&definition.name, "")
                    .at(&first.name, "it is first defined here")
                    .help("join the two with `/`, or rename one"));
            }
        }
        definitions.check_uses()?;
        if let Some(action) = parsed
            .actions
            .iter()
            .find(|action| definitions.reads_as_grammar(action))
        {
            let message = "these braces hold terms of the grammar, but in a PEG they stand for an action";
            let error = Error::new(ErrorKind::Syntax, message).at(action, "");
            return Err(error.help("write a repetition as `( ... )*` and a capture as `( ... )`, or remove the action"));
        }
        Ok(definitions)
    }

    pub(super) fn get(&self, name: &str) -> Option<&'a Definition> {
        self.by_name.get(name).copied()
    }

    pub(super) fn is_used(&self, name: &str) -> bool {
        self.used.contains(name)
    }

    fn check_uses(&mut self) -> Result<()> {
        let mut undefined = Vec::new();
        for definition in self.all {
            let parameters: FxHashSet<&str> = definition.parameters.iter().map(Span::text).collect();
            for term in definition.body.descendants() {
                let Kind::Name { name, arguments } = &term.kind else {
                    continue;
                };
                if parameters.contains(name.text()) {
                    check_arguments(name, 0, arguments.len())?;
                    continue;
                }
                let is_first_use = name.text() != definition.name.text() && self.used.insert(name.text());
                match self.get(name.text()) {
                    Some(callee) => check_arguments(name, callee.parameters.len(), arguments.len())?,
                    None if is_first_use => undefined.push(name),
                    None => {}
                }
            }
        }
        let Some((first, others)) = undefined.split_first() else {
            return Ok(());
        };
        let describe = |name: &Span| format!("rule `{}` is undefined", name.text());
        let mut error = Error::new(ErrorKind::Undefined, describe(first)).at(first, "");
        for other in others.iter().take(MOST_UNDEFINED - 1) {
            error = error.at(other, describe(other));
        }
        Err(error.help(DEFINE_OR_ADD_FILE))
    }

    /// Whether a block has only literals, classes, operators and the names of rules. Other notations put such terms
    /// in braces to repeat or to capture them, and to skip them would change the language.
    fn reads_as_grammar(&self, action: &Span) -> bool {
        let mut rest = action.text();
        let mut has_term = false;
        while let Some(first) = rest.chars().next() {
            let after = &rest[first.len_utf8()..];
            rest = match first {
                '"' | '\'' | '[' => {
                    has_term = true;
                    let closer = if first == '[' { ']' } else { first };
                    after.split_once(closer).map_or("", |(_, after)| after)
                }
                _ if in_name(first) => {
                    let after = rest.trim_start_matches(in_name);
                    if self.get(&rest[..rest.len() - after.len()]).is_none() || after.starts_with('(') {
                        return false;
                    }
                    has_term = true;
                    after
                }
                ';' | '=' | '$' => return false,
                '.' => {
                    has_term = true;
                    after
                }
                _ => after,
            };
        }
        has_term
    }
}

fn check_arguments(name: &Span, wanted: usize, given: usize) -> Result<()> {
    if wanted == given {
        return Ok(());
    }
    let plural = if wanted == 1 { "" } else { "s" };
    let message = format!("`{}` takes {wanted} argument{plural}, but has {given}", name.text());
    Err(Error::new(ErrorKind::Syntax, message).at(name, ""))
}
