//! Slips in the indentation of a line. An indent and a dedent have no text, so no slip at a node makes these.

use crate::sample::Rng;

const BLANKS: [char; 2] = [' ', '\t'];

#[derive(Clone, Copy)]
enum Shift {
    /// By one column, which mostly leads to no open level or to a block that nothing opened.
    Right,
    Left,
    /// To the column of the line before, which undoes an indent or a dedent.
    UnderPrevious,
    ToMargin,
}

const SHIFTS: [Shift; 4] = [Shift::Right, Shift::Left, Shift::UnderPrevious, Shift::ToMargin];

fn indentation_of(line: &str) -> &str {
    &line[..line.len() - line.trim_start_matches(BLANKS).len()]
}

/// `text` with one line indented otherwise, or `None` if the slip that was drawn changes nothing.
pub(super) fn shift_a_line(rng: &mut Rng, text: &str) -> Option<String> {
    let lines: Vec<&str> = text.split_inclusive('\n').collect();
    let filled: Vec<usize> = (0..lines.len())
        .filter(|&index| !lines[index].trim().is_empty())
        .collect();
    let place = rng.below(filled.len());
    let index = *filled.get(place)?;
    let old = indentation_of(lines[index]);
    let new = match rng.pick(&SHIFTS) {
        Shift::Right => format!("{old} "),
        Shift::Left => old.strip_suffix(BLANKS)?.to_owned(),
        Shift::UnderPrevious => indentation_of(lines[filled[place.checked_sub(1)?]]).to_owned(),
        Shift::ToMargin => String::new(),
    };
    if new == old {
        return None;
    }
    let rest = lines[index..].concat();
    Some([&lines[..index].concat(), &new, &rest[old.len()..]].concat())
}
