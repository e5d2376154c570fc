//! The difference between two texts, as one replaced stretch.

use std::ops::Range;

pub(crate) struct Edit {
    pub(crate) removed: Range<usize>,
    pub(crate) inserted: Vec<char>,
}

impl Edit {
    /// What turns `from` into `to`, keeping their common start and then their common end.
    pub(crate) fn between(from: &[char], to: &[char]) -> Edit {
        let start = from.iter().zip(to).take_while(|(a, b)| a == b).count();
        let ends = from[start..].iter().rev().zip(to[start..].iter().rev());
        let end = ends.take_while(|(a, b)| a == b).count();
        Edit {
            removed: start..from.len() - end,
            inserted: to[start..to.len() - end].to_vec(),
        }
    }

    pub(crate) fn size(&self) -> usize {
        self.removed.len() + self.inserted.len()
    }

    /// The same change, made at `start` in another text.
    pub(crate) fn apply_at(&self, text: &[char], start: usize) -> Vec<char> {
        replaced(text, start..start + self.removed.len(), &self.inserted)
    }
}

pub(crate) fn replaced(text: &[char], span: Range<usize>, with: &[char]) -> Vec<char> {
    [&text[..span.start], with, &text[span.end..]].concat()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_edit_turns_one_text_into_the_other() {
        for (from, to, size) in [("[1]", "[1,]", 1), ("aaa", "aa", 1), ("abc", "axc", 2), ("", "", 0)] {
            let (from, to) = (Vec::from_iter(from.chars()), Vec::from_iter(to.chars()));
            let edit = Edit::between(&from, &to);
            assert_eq!(edit.apply_at(&from, edit.removed.start), to);
            assert_eq!(edit.size(), size);
        }
    }
}
