//! Writes slices of trees one after another, as a new tree with its text.
//!
//! The slices make a derivation by construction, but its text may be read in another way: tokens can run together, a
//! token can land in another mode, and a PEG can choose otherwise. So each of these is checked. Only a grammar with
//! neither a lexer nor a PEG needs no check, and none needs Earley's algorithm.

use super::tree::{Event, LayoutToken, Slice, Tree, What};
use crate::automaton::Symbol;
use crate::grammar::CompiledGrammar;
use crate::lexer::CompiledLexer;

const BLANKS: [char; 2] = [' ', '\t'];

/// What a block is indented by if its own indentation does not fit its new place.
const INDENTATION: &str = "    ";

/// The parts of a new tree.
pub(super) struct Collage<'a> {
    pub(super) slices: Vec<Slice<'a>>,
    /// The skipped text for the first terminal after the first slice, in the place of its own.
    pub(super) gap: Option<&'a str>,
    /// The skipped text at the end.
    pub(super) margin: &'a str,
}

impl<'a> Collage<'a> {
    /// The tree of `old` with `new` in its place.
    pub(super) fn replacing(old: Slice<'a>, new: impl IntoIterator<Item = Slice<'a>>) -> Collage<'a> {
        let tree = old.tree;
        let mut slices = vec![tree.slice(0..old.events.start)];
        slices.extend(new);
        let writes_terminal = slices[1..].iter().any(|slice| slice.gap().is_some());
        slices.push(tree.slice(old.events.end..tree.events.len()));
        Collage {
            slices,
            gap: old.gap().filter(|_| writes_terminal),
            margin: tree.margin(),
        }
    }

    /// The tree, if its text is accepted.
    pub(super) fn write(&self, grammar: &CompiledGrammar) -> Option<Tree> {
        let tree = match grammar.terminals.lexer() {
            Some(lexer) => self.write_tokens(lexer)?,
            None => self.write_with(None, "")?.tree,
        };
        let is_accepted = grammar.derives_exactly() || grammar.verdict_for_sampling(&tree.text, false)?;
        is_accepted.then_some(tree)
    }

    /// The tree, if the lexer reads its text back as the same tokens.
    fn write_tokens(&self, lexer: &'a CompiledLexer) -> Option<Tree> {
        ["", lexer.separator()].into_iter().find_map(|seam| {
            let writer = self.write_with(Some(lexer), seam)?;
            lexer.gives(&writer.tree.text, &writer.word).then_some(writer.tree)
        })
    }

    /// `seam` goes between two slices that have no skipped text between them.
    fn write_with(&self, lexer: Option<&'a CompiledLexer>, seam: &'a str) -> Option<Writer<'a>> {
        let mut writer = Writer {
            lexer,
            tree: Tree::default(),
            word: Vec::new(),
            open: Vec::new(),
            gap: None,
            seam: "",
            lines: Lines::default(),
        };
        let event_count = self.slices.iter().map(|slice| slice.events.len()).sum();
        u32::try_from(event_count).ok()?;
        writer.tree.events.reserve(event_count);
        for (index, slice) in self.slices.iter().enumerate() {
            if index == 1 {
                writer.gap = self.gap;
            }
            if !writer.tree.text.is_empty() {
                writer.seam = seam;
            }
            writer.copy(slice);
        }
        writer.tree.text.push_str(self.margin);
        u32::try_from(writer.tree.text.len()).ok()?;
        Some(writer)
    }
}

struct Writer<'a> {
    lexer: Option<&'a CompiledLexer>,
    tree: Tree,
    word: Vec<Symbol>,
    /// The indices of the events that are yet to be closed.
    open: Vec<usize>,
    /// What the next terminal gets in the place of its own gap, and what it gets if that is empty.
    gap: Option<&'a str>,
    seam: &'a str,
    lines: Lines,
}

impl<'a> Writer<'a> {
    fn copy(&mut self, slice: &Slice<'a>) {
        let source = slice.tree;
        for index in slice.events.clone() {
            let at = self.tree.text.len() as u32;
            let here = self.tree.events.len();
            let mut what = source.events[index].what;
            match &mut what {
                What::Open { .. } => self.open.push(here),
                What::Close => {
                    if let Some(opening) = self.open.pop()
                        && let What::Open { close, .. } = &mut self.tree.events[opening].what
                    {
                        *close = here as u32;
                    }
                }
                What::Terminal { symbol, start } => {
                    let gap = &source.text[source.at(index)..*start as usize];
                    let text = &source.text[*start as usize..source.at(index + 1)];
                    *start = self.write_terminal(*symbol, gap, text) as u32;
                }
            }
            self.tree.events.push(Event { at, what });
        }
    }

    /// Returns the byte at which the terminal starts.
    fn write_terminal(&mut self, symbol: Symbol, own_gap: &'a str, mut text: &'a str) -> usize {
        let out = &mut self.tree.text;
        if let Some(lexer) = self.lexer {
            self.word.push(symbol);
            let gap = self.gap.take().unwrap_or(own_gap);
            let seam = std::mem::take(&mut self.seam);
            match LayoutToken::of(lexer, symbol) {
                Some(LayoutToken::Indent) => self.lines.is_opening = true,
                Some(LayoutToken::Dedent) => drop(self.lines.levels.pop()),
                Some(LayoutToken::Newline) => {
                    self.lines.has_token = false;
                    out.push_str(gap);
                    // A last line may lack its end, but need not stay the last.
                    if text.is_empty() {
                        text = "\n";
                    }
                }
                None if lexer.layout.is_some() && !self.lines.has_token => self.lines.start_line(gap, out),
                None => out.push_str(if gap.is_empty() { seam } else { gap }),
            }
        }
        let start = out.len();
        out.push_str(text);
        start
    }
}

/// Indents lines anew under the off-side rule, since a block may move to another depth.
#[derive(Default)]
struct Lines {
    /// The indentation of each open block.
    levels: Vec<String>,
    /// Whether the next line opens a block.
    is_opening: bool,
    has_token: bool,
}

impl Lines {
    /// Writes the gap before the first token of a line.
    fn start_line(&mut self, gap: &str, out: &mut String) {
        self.has_token = true;
        let (earlier_lines, last_line) = gap.split_at(gap.rfind('\n').map_or(0, |at| at + 1));
        let after_blanks = last_line.trim_start_matches(BLANKS);
        if std::mem::take(&mut self.is_opening) {
            let own = &last_line[..last_line.len() - after_blanks.len()];
            let outer = self.levels.last().map_or("", String::as_str);
            let level = if own.len() > outer.len() && own.starts_with(outer) {
                own.to_owned()
            } else {
                format!("{outer}{INDENTATION}")
            };
            self.levels.push(level);
        }
        let indentation = self.levels.last().map_or("", String::as_str);
        out.extend([earlier_lines, indentation, after_blanks]);
    }
}
