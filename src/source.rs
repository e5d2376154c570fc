//! The text of a description, and places in it.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use once_cell::sync::OnceCell;

/// A description as the user wrote it.
#[derive(Debug)]
pub(crate) struct Source {
    pub(crate) name: String,
    pub(crate) text: String,
    /// Whether U+FFFD stands in the text for bytes that could not be decoded.
    pub(crate) damaged: bool,
    line_starts: OnceCell<Vec<usize>>,
    /// If the text is a listing that was made from the user's, the places of its terms there, in order.
    pub(crate) written_places: OnceCell<Vec<WrittenPlace>>,
}

/// Where the user wrote a term of a listing.
#[derive(Debug)]
pub(crate) struct WrittenPlace {
    pub(crate) listed_at: usize,
    pub(crate) written: Span,
    /// Which of the listing's terms for that place it is, from 1.
    pub(crate) copy: usize,
}

impl Source {
    pub(crate) fn new(name: impl Into<String>, text: impl Into<String>) -> Arc<Source> {
        Source::decoded(name.into(), text.into(), false)
    }

    pub(crate) fn decoded(name: String, text: String, damaged: bool) -> Arc<Source> {
        Arc::new(Source {
            name,
            text,
            damaged,
            line_starts: OnceCell::new(),
            written_places: OnceCell::new(),
        })
    }

    pub(crate) fn span(self: &Arc<Self>, range: Range<usize>) -> Span {
        let mut start = range.start.min(self.text.len());
        let mut end = range.end.clamp(start, self.text.len());
        while !self.text.is_char_boundary(start) {
            start -= 1;
        }
        while !self.text.is_char_boundary(end) {
            end += 1;
        }
        Span {
            source: self.clone(),
            range: start..end,
        }
    }

    pub(crate) fn whole(self: &Arc<Self>) -> Span {
        self.span(0..self.text.len())
    }
}

/// A stretch of a source. Its ends are always character boundaries.
#[derive(Clone)]
pub(crate) struct Span {
    pub(crate) source: Arc<Source>,
    pub(crate) range: Range<usize>,
}

impl Span {
    pub(crate) fn text(&self) -> &str {
        &self.source.text[self.range.clone()]
    }

    /// The part of this span at offsets counted from its start.
    pub(crate) fn part(&self, range: Range<usize>) -> Span {
        self.source
            .span(self.range.start + range.start..self.range.start + range.end)
    }

    /// The line and the column in the user's own text, for a description that comes without an excerpt.
    pub(crate) fn written_position(&self) -> String {
        let places = self.source.written_places.get().map_or(&[][..], Vec::as_slice);
        let first_term = places.partition_point(|place| place.listed_at < self.range.start);
        match places.get(first_term) {
            Some(WrittenPlace { written, copy: 1, .. }) => written.position().to_string(),
            Some(WrittenPlace { written, copy, .. }) => format!("{} (copy {copy})", written.position()),
            None => self.position().to_string(),
        }
    }

    pub(crate) fn position(&self) -> Position {
        let text = &self.source.text;
        let offset = self.range.start;
        let starts = self.source.line_starts.get_or_init(|| {
            [0].into_iter()
                .chain(text.match_indices('\n').map(|(at, _)| at + 1))
                .collect()
        });
        let line = starts.partition_point(|&start| start <= offset);
        Position {
            offset,
            line,
            column: text[starts[line - 1]..offset].chars().count() + 1,
        }
    }
}

impl fmt::Debug for Span {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{:?}", self.source.name, self.range)
    }
}

/// A place in a description.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Position {
    offset: usize,
    line: usize,
    column: usize,
}

impl Position {
    /// The byte offset, from 0.
    pub fn offset(&self) -> usize {
        self.offset
    }

    /// The line, from 1.
    pub fn line(&self) -> usize {
        self.line
    }

    /// The column in characters, from 1.
    pub fn column(&self) -> usize {
        self.column
    }
}

impl fmt::Display for Position {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", self.line, self.column)
    }
}
