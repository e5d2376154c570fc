//! The line ends and the indentation that go between the pieces of a text under the off-side rule.

use crate::lexer::LayoutState;
use crate::sample::Rng;

/// What ends a line, each as often as it should: mostly a line feed, and now and then an empty or blank line.
const LINE_ENDS: [&str; 10] = ["\n", "\n", "\n", "\n", "\n", "\n", "\r\n", " \n", "\n\n", "\n   \n"];

/// How many lines in a hundred open a block, and how many go back to any open level. The rest stay where they are.
const INDENT_SHARE: usize = 40;
const DEDENT_SHARE: usize = 30;

/// How much deeper a block may be. Eight columns can be written as a tab.
const WIDTHS: [usize; 6] = [1, 2, 2, 4, 4, 8];

/// How many lines in a hundred are indented with tabs as far as they can be.
const TAB_SHARE: usize = 50;

/// Ends the line, and indents the next to a sound level.
pub(super) fn append_line_start(rng: &mut Rng, layout: &LayoutState, out: &mut String) {
    let current = layout.levels.last().copied().unwrap_or(0);
    let roll = rng.below(100);
    let column = if roll < INDENT_SHARE {
        current + rng.pick(&WIDTHS)
    } else if roll < INDENT_SHARE + DEDENT_SHARE {
        layout
            .levels
            .get(rng.below(layout.levels.len() + 1))
            .copied()
            .unwrap_or(0)
    } else {
        current
    };
    append_line(rng, column, out);
}

/// Ends the line, and indents the next to a column between two levels. If there is none, a line with `token` opens a
/// block first.
pub(super) fn append_bad_dedent(rng: &mut Rng, layout: &LayoutState, token: &str, out: &mut String) {
    let current = layout.levels.last().copied().unwrap_or(0);
    let between: Vec<usize> = (1..current)
        .filter(|column| layout.levels.binary_search(column).is_err())
        .collect();
    if between.is_empty() {
        append_line(rng, current + 2, out);
        out.push_str(token);
        append_line(rng, current + 1, out);
    } else {
        let column = *rng.pick(&between);
        append_line(rng, column, out);
    }
}

fn append_line(rng: &mut Rng, column: usize, out: &mut String) {
    let line_end: &&str = rng.pick(&LINE_ENDS);
    out.push_str(line_end);
    let blanks = " ".repeat(column);
    if rng.percent(TAB_SHARE) {
        out.push_str(&blanks.replace("        ", "\t"));
    } else {
        out.push_str(&blanks);
    }
}
