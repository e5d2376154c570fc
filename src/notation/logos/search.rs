//! Finds the enums of a file, at any depth, and picks one by its name or its path.

use std::sync::Arc;

use proc_macro2::Delimiter;

use super::tokens::{self, Token};
use crate::error::{Error, ErrorKind, Result};
use crate::limits::{Limit, Limits};
use crate::source::{Source, Span};
use crate::util::SharedSort;

/// How many enums an error lists. More would bury the message.
const ENUMS_LISTED: usize = 12;

pub(super) struct Enum {
    pub(super) name: Token,
    /// The brackets of each.
    pub(super) attributes: Vec<Token>,
    /// The braces around its variants.
    pub(super) body: Token,
    scope: Option<Arc<Scope>>,
}

/// A module or a function.
struct Scope {
    name: Span,
    outer: Option<Arc<Scope>>,
}

/// Tokens that are yet to be searched.
struct Block {
    tokens: Vec<Token>,
    scope: Option<Arc<Scope>>,
    depth: usize,
}

#[derive(Default)]
pub(super) struct File {
    /// In the order of the source.
    enums: Vec<Enum>,
    /// Whether a `use` brings in `logos::skip` under that name.
    imports_skip: bool,
    /// Whether it has a function `skip` of its own.
    defines_skip: bool,
}

impl Enum {
    fn name(&self) -> &str {
        self.name.word().unwrap_or_default()
    }

    /// Its name, and those of the modules and functions around it, from the inside out.
    fn segments(&self) -> impl Iterator<Item = &str> {
        let scopes = std::iter::successors(self.scope.as_deref(), |scope| scope.outer.as_deref());
        std::iter::once(self.name()).chain(scopes.map(|scope| scope.name.text()))
    }

    fn path(&self) -> String {
        let mut segments: Vec<&str> = self.segments().collect();
        segments.reverse();
        segments.join("::")
    }

    fn derives_logos(&self) -> bool {
        let mut texts = self.attributes.iter().map(|attribute| attribute.span.text());
        texts.any(|text| text.starts_with('[') && text.contains("derive") && text.contains("Logos"))
    }
}

impl File {
    pub(super) fn new(source: &Arc<Source>, limits: &Limits) -> Result<File> {
        let mut file = File::default();
        let mut pending = vec![Block {
            tokens: tokens::tokenize(source)?,
            scope: None,
            depth: 0,
        }];
        while let Some(block) = pending.pop() {
            if let Some(first) = block.tokens.first() {
                limits
                    .check(Limit::Nesting, block.depth)
                    .map_err(|error| error.at(&first.span, ""))?;
            }
            file.search(&block, &mut pending);
        }
        file.enums.order_by_key(|found| found.name.span.range.start);
        Ok(file)
    }

    /// Looks at the tokens of one block, and adds the blocks within it to `pending`.
    fn search(&mut self, block: &Block, pending: &mut Vec<Block>) {
        // The keyword and the name of the item whose braces are yet to come.
        let mut header: Option<(&str, &Token)> = None;
        let mut attributes = Vec::new();
        let mut rest = &block.tokens[..];
        loop {
            attributes.extend(tokens::take_attributes(&mut rest));
            let [token, after @ ..] = rest else {
                return;
            };
            rest = after;
            let name = after.first().filter(|next| next.word().is_some());
            match (token.span.text(), name) {
                (keyword @ ("enum" | "mod" | "fn"), Some(name)) => {
                    self.defines_skip |= keyword == "fn" && name.is_word("skip");
                    header = Some((keyword, name));
                }
                ("use", _) => {
                    let end = after.iter().position(|next| next.is_sign(';') || next.is_word("use"));
                    self.imports_skip |= imports_skip(&after[..end.unwrap_or(after.len())]);
                }
                (";", _) => {
                    header = None;
                    attributes.clear();
                }
                _ => {}
            }

            let Some(delimiter) = token.delimiter() else {
                continue;
            };
            let mut scope = block.scope.clone();
            if delimiter == Delimiter::Brace {
                let attributes = std::mem::take(&mut attributes);
                match header.take() {
                    Some(("enum", name)) => self.enums.push(Enum {
                        name: name.clone(),
                        attributes,
                        body: token.clone(),
                        scope: scope.clone(),
                    }),
                    Some((_, name)) => {
                        scope = Some(Arc::new(Scope {
                            name: name.span.clone(),
                            outer: scope,
                        }));
                    }
                    None => {}
                }
            }
            pending.push(Block {
                tokens: token.contents(),
                scope,
                depth: block.depth + 1,
            });
        }
    }

    /// Whether the bare name `skip` is the function of logos.
    pub(super) fn has_logos_skip(&self) -> bool {
        self.imports_skip && !self.defines_skip
    }

    /// The enum whose path ends in `path`. Among several, one that derives `Logos` is preferred, and then one whose
    /// whole path this is.
    pub(super) fn find(&self, path: &str) -> Result<&Enum> {
        let length = path.split("::").count();
        let ends_in_path = |found: &&Enum| found.segments().take(length).eq(path.rsplit("::"));
        let mut candidates: Vec<&Enum> = self.enums.iter().filter(ends_in_path).collect();
        prefer(&mut candidates, Enum::derives_logos);
        prefer(&mut candidates, |found| found.segments().count() == length);
        match candidates[..] {
            [only] => Ok(only),
            [] => {
                let all: Vec<&Enum> = self.enums.iter().collect();
                let help = if all.is_empty() {
                    "it has no enums at all; pass the text of the file that declares it".to_owned()
                } else {
                    format!("its enums are {}", list(&all))
                };
                Err(Error::new(ErrorKind::Undefined, format!("the source has no enum `{path}`")).help(help))
            }
            [first, second, ..] => Err(
                Error::new(ErrorKind::Syntax, format!("the source has several enums `{path}`"))
                    .at(&first.name.span, "")
                    .at(&second.name.span, "")
                    .help(format!(
                        "name one by its path, or pass only its part of the source: {}",
                        list(&candidates)
                    )),
            ),
        }
    }
}

/// Keeps only the candidates that pass a test, unless none does.
fn prefer(candidates: &mut Vec<&Enum>, is_better: impl Fn(&Enum) -> bool) {
    if candidates.iter().any(|found| is_better(found)) {
        candidates.retain(|found| is_better(found));
    }
}

fn list(enums: &[&Enum]) -> String {
    let describe = |found: &&Enum| format!("`{}` (line {})", found.path(), found.name.span.position().line());
    let mut names: Vec<String> = enums.iter().take(ENUMS_LISTED).map(describe).collect();
    if enums.len() > ENUMS_LISTED {
        names.push(format!("and {} more", enums.len() - ENUMS_LISTED));
    }
    names.join(", ")
}

/// Whether the tokens after a `use` bring in `logos::skip` under that name.
fn imports_skip(tree: &[Token]) -> bool {
    let Some((last, path)) = tree.split_last() else {
        return false;
    };
    if tokens::spelling(path).trim_start_matches("::") != "logos::" {
        return false;
    }
    let is_skip = |item: &[Token]| matches!(item, [only] if only.is_word("skip") || only.is_sign('*'));
    is_skip(std::slice::from_ref(last)) || tokens::arguments(&last.contents()).any(is_skip)
}
