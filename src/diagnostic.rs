//! Lays out a message with its excerpts and remedies. The result holds no invisible character but `\n`.

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};
use once_cell::sync::Lazy;
use regex_syntax::hir::{Class, ClassUnicode, HirKind};

use crate::source::{Position, Source, Span};

/// How much of a line an excerpt keeps on each side of its mark, in bytes.
const MARGIN: usize = 200;

#[derive(Clone, Debug, Default)]
pub(crate) struct Diagnostic {
    pub(crate) message: String,
    pub(crate) marks: Vec<(Span, String)>,
    pub(crate) help: Vec<String>,
}

impl Diagnostic {
    pub(crate) fn new(message: impl Into<String>) -> Diagnostic {
        Diagnostic {
            message: message.into(),
            ..Diagnostic::default()
        }
    }

    pub(crate) fn position(&self) -> Option<Position> {
        self.marks.first().map(|(span, _)| span.position())
    }

    pub(crate) fn render(&self, level: Level<'_>) -> String {
        let excerpts: Vec<_> = self.marks.iter().map(|(span, _)| Excerpt::of(span)).collect();
        let mut group = Group::with_title(level.primary_title(self.message.as_str()));
        for (excerpt, (_, label)) in excerpts.iter().zip(&self.marks) {
            let mark = AnnotationKind::Primary
                .span(excerpt.mark.clone())
                .label((!label.is_empty()).then_some(label.as_str()));
            group = group.element(
                Snippet::source(excerpt.text.as_str())
                    .line_start(excerpt.line)
                    .annotation(mark),
            );
        }
        for help in &self.help {
            group = group.element(Level::HELP.message(help.as_str()));
        }
        let mut text = Renderer::plain().render(&[group]);
        // The place goes in by hand: the renderer would count columns in the clipped excerpt.
        if let Some((span, _)) = self.marks.first() {
            let at = text.find('\n').unwrap_or(text.len());
            text.insert_str(at, &format!("\n --> {}:{}", span.source.name, span.position()));
        }
        let mut places = self
            .marks
            .iter()
            .skip(1)
            .map(|(span, _)| format!(" ::: {}:{}", span.source.name, span.position()));
        let mut lines = Vec::new();
        for line in text.lines() {
            // The renderer starts each later excerpt with this sign, and no place.
            let place = if line.trim() == ":::" { places.next() } else { None };
            lines.push(place.unwrap_or_else(|| line.to_owned()));
        }
        visible_lines(&lines.join("\n"))
    }
}

/// The line of `text` that holds a byte offset, with a caret and a label there.
pub(crate) fn caret(text: &str, offset: usize, label: String) -> String {
    let diagnostic = Diagnostic {
        marks: vec![(Source::new("", text).span(offset..offset + 1), label)],
        ..Diagnostic::default()
    };
    diagnostic
        .render(Level::ERROR)
        .lines()
        .skip(2)
        .collect::<Vec<_>>()
        .join("\n")
}

/// The characters that a terminal acts on or does not show. They include all that XML forbids. The command line has
/// the same list.
static INVISIBLE: Lazy<ClassUnicode> = Lazy::new(|| {
    let class = r"[\p{Cc}\p{Cf}\p{Zl}\p{Zp}\p{Default_Ignorable_Code_Point}\p{Noncharacter_Code_Point}]";
    match regex_syntax::parse(class).map(|hir| hir.into_kind()) {
        Ok(HirKind::Class(Class::Unicode(class))) => class,
        _ => unreachable!("these are Unicode classes"),
    }
});

pub(crate) fn is_invisible(c: char) -> bool {
    if c.is_ascii() {
        return c.is_ascii_control();
    }
    let ranges = INVISIBLE.ranges();
    ranges
        .get(ranges.partition_point(|range| range.end() < c))
        .is_some_and(|range| range.start() <= c)
}

/// The same as [`visible`], but line ends stay.
pub(crate) fn visible_lines(text: &str) -> String {
    text.split('\n').map(visible).collect::<Vec<_>>().join("\n")
}

/// A text with Unicode's pictures for the ASCII controls, and Rust's escapes for other invisible characters. Within a
/// literal that `Debug` wrote, the result still stands for the same string.
pub(crate) fn visible(text: &str) -> String {
    const PICTURE_OF_NUL: u32 = 0x2400;
    const PICTURE_OF_DELETE: char = '\u{2421}';
    let mut shown = String::with_capacity(text.len());
    for c in text.chars() {
        match c {
            '\0'..='\x1f' => shown.extend(char::from_u32(PICTURE_OF_NUL + c as u32)),
            '\x7f' => shown.push(PICTURE_OF_DELETE),
            _ if is_invisible(c) => shown.extend(c.escape_unicode()),
            _ => shown.push(c),
        }
    }
    shown
}

/// Escapes are wider than their characters, so they must be in an excerpt before its caret is placed. The renderer
/// allows for the ASCII controls itself.
fn with_escapes(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for c in text.chars() {
        if !c.is_ascii() && is_invisible(c) {
            shown.extend(c.escape_unicode());
        } else {
            shown.push(c);
        }
    }
    shown
}

/// The first line of a span, clipped to a readable width.
struct Excerpt {
    text: String,
    mark: std::ops::Range<usize>,
    line: usize,
}

impl Excerpt {
    fn of(span: &Span) -> Excerpt {
        let source = &span.source;
        let start = span.range.start;
        let line_start = source.text[..start].rfind('\n').map_or(0, |at| at + 1);
        let line_end = source.text[start..]
            .find('\n')
            .map_or(source.text.len(), |at| start + at);
        let mark = source.span(start..span.range.end.min(line_end).min(start + MARGIN));
        let shown = source.span(line_start.max(start.saturating_sub(MARGIN))..line_end.min(mark.range.end + MARGIN));
        let lead = if shown.range.start > line_start { "..." } else { "" };
        let tail = if shown.range.end < line_end { "..." } else { "" };
        let mut before = &source.text[shown.range.start..mark.range.start];
        if shown.range.start == 0 {
            // No editor shows a byte-order mark.
            before = before.strip_prefix('\u{feff}').unwrap_or(before);
        }
        let before = format!("{lead}{}", with_escapes(before));
        let marked = with_escapes(mark.text());
        let after = with_escapes(&source.text[mark.range.end..shown.range.end]);
        Excerpt {
            text: format!("{before}{marked}{after}{tail}"),
            mark: before.len()..before.len() + marked.len(),
            line: span.position().line(),
        }
    }
}
