//! Takes the grammar out of a Markdown document, as a source in which all else is blanked out. Every offset stays as
//! it is, so messages point into the document.
//!
//! A block whose tag names a notation is grammar. One without such a tag is grammar if it has rules that belong to the
//! others. A block that looks like rules and is left out gets a warning.

mod blocks;

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Notation;
use super::detect::{Outline, Sign};
use crate::error::{Error, ErrorKind, Result};
use crate::source::Source;
use crate::util::SharedSort;
use crate::warning::{Warning, WarningKind};
use blocks::Block;

/// The tags that say that a block is grammar, but not in which notation.
const GRAMMAR_TAGS: [&str; 3] = ["bnf", "grammar", "w3c-ebnf"];

/// The tags that say nothing about a block.
const PLAIN_TAGS: [&str; 7] = ["", "text", "txt", "plain", "plaintext", "none", "nohighlight"];

pub(super) struct Extract {
    pub(super) source: Arc<Source>,
    /// What the tags say, if they do.
    pub(super) notation: Option<Notation>,
    /// The tag of the block that is most surely grammar.
    pub(super) tag: String,
    pub(super) warnings: Vec<Warning>,
}

/// A block that is tagged as grammar, or has the form of rules.
struct Candidate {
    block: Block,
    outline: Outline,
    notation: Option<Notation>,
    is_tagged: bool,
}

impl Candidate {
    fn new(block: Block, document: &str) -> Option<Candidate> {
        let notation = Notation::named(&block.tag).filter(|&notation| notation != Notation::Markdown);
        let is_tagged = notation.is_some() || GRAMMAR_TAGS.contains(&&*block.tag);
        let outline = Outline::of(&block.text(document));
        let starts_with_rule = outline.sign().is_some() && outline.lines_before_rules().all(is_no_statement);
        // People borrow the tag of a programming language for its colours.
        let is_plain = PLAIN_TAGS.contains(&&*block.tag) || outline.code().contains("::=");
        (is_tagged || (starts_with_rule && is_plain)).then_some(Candidate {
            block,
            outline,
            notation,
            is_tagged,
        })
    }

    fn defined(&self) -> impl Iterator<Item = &str> {
        self.outline.names().flat_map(words)
    }

    fn used(&self) -> impl Iterator<Item = &str> {
        self.outline.bodies().flat_map(words)
    }
}

fn is_no_statement(line: &str) -> bool {
    line.trim().is_empty() || line.trim_start().starts_with([';', '%'])
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    let pieces = text.split(|c: char| !c.is_alphanumeric() && c != '_' && c != '-');
    pieces.filter(|word| word.contains(char::is_alphabetic))
}

/// Whether a text has a fenced block with a grammar in it.
pub(super) fn has_grammar_block(text: &str) -> bool {
    let mut fenced = blocks::fenced(text).into_iter();
    fenced.any(|block| Candidate::new(block, text).is_some())
}

/// The grammar of a document. With `wanted`, the blocks that are tagged as another notation are left out.
pub(super) fn extract(source: &Arc<Source>, wanted: Option<Notation>) -> Result<Extract> {
    let document = &source.text;
    let mut blocks = blocks::fenced(document);
    blocks.extend(blocks::indented(document, &blocks));
    blocks.order_by_key(|block| block.opening.start);
    let candidates = blocks.into_iter().filter_map(|block| Candidate::new(block, document));
    let mut candidates: Vec<Candidate> = candidates.collect();
    if wanted.is_some() && candidates.iter().any(|candidate| candidate.notation == wanted) {
        candidates.retain(|candidate| candidate.notation.is_none() || candidate.notation == wanted);
    }
    if candidates.is_empty() {
        let error = Error::new(ErrorKind::Syntax, "this document has no code block with a grammar");
        let error = error.at(&source.span(0..0), "");
        return Err(
            error.help("put the rules between a line \"```ebnf\" and a line \"```\", or tag them with their notation")
        );
    }
    let notation = match wanted {
        Some(wanted) => Some(wanted),
        None => tagged_notation(&candidates, source)?,
    };

    let sign = sign_of_grammar(&candidates);
    candidates.retain(|candidate| candidate.is_tagged || candidate.outline.sign() == sign);
    let is_grammar = choose(&candidates, sign);
    let mut kept = Vec::new();
    let mut warnings = Vec::new();
    for (candidate, is_grammar) in candidates.iter().zip(is_grammar) {
        if is_grammar {
            kept.push(&candidate.block);
        } else {
            warnings.push(left_out(candidate, source));
        }
    }
    Ok(Extract {
        source: Source::decoded(source.name.clone(), only(&kept, document), source.damaged),
        notation,
        tag: candidates[likeliest(&candidates)].block.tag.clone(),
        warnings,
    })
}

/// The notation that the tags agree on.
fn tagged_notation(candidates: &[Candidate], source: &Arc<Source>) -> Result<Option<Notation>> {
    let mut tagged = candidates.iter().filter_map(|own| Some((own.notation?, &own.block)));
    let Some((first, first_block)) = tagged.next() else {
        return Ok(None);
    };
    let Some((other, other_block)) = tagged.find(|&(notation, _)| notation != first) else {
        return Ok(Some(first));
    };
    let message = format!("this document has blocks of {} and of {}", first.title(), other.title());
    Err(Error::new(ErrorKind::Syntax, message)
        .at(&source.span(other_block.opening.clone()), "")
        .at(&source.span(first_block.opening.clone()), "")
        .help(format!("choose one, as with {}", first.choice())))
}

/// The sign of the tagged blocks, or else of the block that is most likely grammar.
fn sign_of_grammar(candidates: &[Candidate]) -> Option<Sign> {
    candidates[likeliest(candidates)].outline.sign()
}

fn likeliest(candidates: &[Candidate]) -> usize {
    let likelihood = |&index: &usize| {
        let Candidate { outline, is_tagged, .. } = &candidates[index];
        let is_rare = outline.sign().map(|sign| !sign.is_common());
        let has_choice = outline.bodies().any(|body| body.contains('|') || body.contains(" / "));
        (*is_tagged, is_rare, has_choice, outline.names().count())
    };
    (0..candidates.len()).rev().max_by_key(likelihood).unwrap_or_default()
}

/// For each candidate, whether it is grammar. Where the sign could be that of a program too, a block without a tag must
/// be linked to the grammar: it defines a name that the grammar uses, or the other way round.
fn choose(candidates: &[Candidate], sign: Option<Sign>) -> Vec<bool> {
    if sign.is_some_and(|sign| !sign.is_common()) {
        return vec![true; candidates.len()];
    }
    let mut pending: Vec<usize> = (0..candidates.len()).filter(|&at| candidates[at].is_tagged).collect();
    let has_tags = !pending.is_empty();
    let settled: FxHashSet<&str> = pending.iter().flat_map(|&at| candidates[at].defined()).collect();
    let mut definers: FxHashMap<&str, Vec<usize>> = FxHashMap::default();
    let mut users: FxHashMap<&str, Vec<usize>> = FxHashMap::default();
    for (index, candidate) in candidates.iter().enumerate() {
        for name in candidate.defined().filter(|name| !settled.contains(name)) {
            definers.entry(name).or_default().push(index);
        }
        // An author who tags the grammar leaves the examples plain, and those may well use the names of its rules.
        for name in candidate.used().filter(|_| !has_tags) {
            users.entry(name).or_default().push(index);
        }
    }

    pending.push(likeliest(candidates));
    let mut is_grammar = vec![false; candidates.len()];
    while let Some(index) = pending.pop() {
        if std::mem::replace(&mut is_grammar[index], true) {
            continue;
        }
        let candidate = &candidates[index];
        pending.extend(candidate.used().filter_map(|name| definers.remove(name)).flatten());
        pending.extend(candidate.defined().filter_map(|name| users.remove(name)).flatten());
    }
    is_grammar
}

fn left_out(candidate: &Candidate, source: &Arc<Source>) -> Warning {
    let message = "this block is taken for an example and left out, since the grammar needs none of its names";
    Warning::new(WarningKind::Ignored, message)
        .at(&source.span(candidate.block.opening.clone()), "")
        .help("if it is grammar, tag it with its notation, as in \"```ebnf\"")
}

/// The document with a space for each byte outside these blocks. Line ends stay.
fn only(blocks: &[&Block], document: &str) -> String {
    let blank = |byte: u8| {
        if matches!(byte, b'\n' | b'\r') {
            char::from(byte)
        } else {
            ' '
        }
    };
    let mut text = String::with_capacity(document.len());
    for line in blocks.iter().flat_map(|block| &block.lines) {
        text.extend(document[text.len()..line.start].bytes().map(blank));
        text.push_str(&document[line.clone()]);
    }
    text
}
