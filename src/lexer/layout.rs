//! Python's off-side rule: the tokens that stand for line ends and for changes of indentation.
//!
//! In the default mode, line ends and the blanks that start a line belong to the layout and not to any rule. A line
//! counts from its first token, so one of only skipped text yields nothing.

use crate::automaton::{Label, Symbol};

/// A tab advances to the next multiple of this many columns, as in Python.
const TAB_WIDTH: usize = 8;

/// The off-side rule of one lexer.
#[derive(Clone)]
pub(crate) struct Layout {
    /// The labels of its three tokens.
    pub(crate) indent: Label,
    pub(crate) dedent: Label,
    pub(crate) newline: Label,
    /// The label of the line ends and blanks that give no token.
    pub(crate) blank: Label,
    /// The tokens between which lines are joined.
    pub(crate) opening_brackets: Vec<Symbol>,
    pub(crate) closing_brackets: Vec<Symbol>,
    /// Whether a last line without a line end yields a newline token too.
    pub(crate) ends_last_line: bool,
}

impl Layout {
    /// Whether a label is one of the three tokens, whose spans mean nothing.
    pub(crate) fn has_token(&self, label: Label) -> bool {
        [self.indent, self.dedent, self.newline].contains(&label)
    }
}

/// What the first token of a line does to the levels.
pub(super) enum Shift {
    Indent,
    /// By this many levels, which is 0 for a line that stays.
    Dedent(usize),
    /// The line starts between two levels.
    NoSuchLevel,
}

/// What the off-side rule knows of the text so far.
#[derive(Clone, Debug, Default)]
pub(crate) struct LayoutState {
    /// The columns of the open blocks, rising, and without the outermost at column 0.
    pub(crate) levels: Vec<usize>,
    pub(crate) open_brackets: usize,
    /// Whether the current line, with those joined to it, has a token.
    pub(crate) line_has_token: bool,
    /// The column of the current line, once its leading blanks are read.
    column: Option<usize>,
}

impl LayoutState {
    /// Reads the blanks that start a line, if that is where the text is, and returns their length.
    pub(super) fn read_indentation(&mut self, rest: &str) -> usize {
        if self.column.is_some() || rest.is_empty() {
            return 0;
        }
        let mut column = 0;
        let mut length = 0;
        for byte in rest.bytes() {
            column = match byte {
                b' ' => column + 1,
                b'\t' => (column / TAB_WIDTH + 1) * TAB_WIDTH,
                b'\x0c' => 0,
                _ => break,
            };
            length += 1;
        }
        self.column = Some(column);
        length
    }

    /// Passes a line end that is not within brackets, and says whether it yields a newline token.
    pub(super) fn end_line(&mut self) -> bool {
        self.column = None;
        std::mem::take(&mut self.line_has_token)
    }

    /// Takes note of a token, or of an error where one should be.
    pub(super) fn start_token(&mut self) -> Shift {
        if std::mem::replace(&mut self.line_has_token, true) {
            return Shift::Dedent(0);
        }
        let column = self.column.unwrap_or(0);
        if column > self.levels.last().copied().unwrap_or(0) {
            self.levels.push(column);
            return Shift::Indent;
        }
        let kept = self.levels.partition_point(|&level| level <= column);
        if self.levels[..kept].last().copied().unwrap_or(0) != column {
            return Shift::NoSuchLevel;
        }
        let closed = self.levels.len() - kept;
        self.levels.truncate(kept);
        Shift::Dedent(closed)
    }

    pub(super) fn count_bracket(&mut self, layout: &Layout, token: Symbol) {
        if layout.opening_brackets.contains(&token) {
            self.open_brackets += 1;
        } else if layout.closing_brackets.contains(&token) {
            self.open_brackets = self.open_brackets.saturating_sub(1);
        }
    }
}

/// The length of the line end that `rest` starts with, or 0.
pub(super) fn line_end_length(rest: &str) -> usize {
    match rest.as_bytes() {
        [b'\n', ..] => 1,
        [b'\r', b'\n', ..] => 2,
        _ => 0,
    }
}

/// The length of a skipped match without the line ends that are the layout's. A rule for white space may take those too,
/// while a comment or a backslash that holds one joins two lines.
pub(super) fn skipped_length(skipped: &str) -> usize {
    match skipped.split_once('\n') {
        Some((line, _)) if skipped.chars().all(char::is_whitespace) => line.strip_suffix('\r').unwrap_or(line).len(),
        _ => skipped.len(),
    }
}
