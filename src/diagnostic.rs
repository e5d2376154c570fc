//! Lays out a message with its excerpts and remedies. The result holds no control character but `\n`.

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};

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
        Diagnostic { message: message.into(), ..Diagnostic::default() }
    }

    pub(crate) fn position(&self) -> Option<Position> {
        self.marks.first().map(|(span, _)| span.position())
    }

    pub(crate) fn render(&self, level: Level<'_>) -> String {
        let excerpts: Vec<_> = self.marks.iter().map(|(span, _)| Excerpt::of(span)).collect();
        let mut group = Group::with_title(level.primary_title(self.message.as_str()));
        for (excerpt, (_, label)) in excerpts.iter().zip(&self.marks) {
            let mark =
                AnnotationKind::Primary.span(excerpt.mark.clone()).label((!label.is_empty()).then_some(label.as_str()));
            group = group.element(Snippet::source(excerpt.text.as_str()).line_start(excerpt.line).annotation(mark));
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
        let mut places =
            self.marks.iter().skip(1).map(|(span, _)| format!(" ::: {}:{}", span.source.name, span.position()));
        let lines: Vec<String> = text
            .lines()
            .map(|line| (line.trim() == ":::").then(|| places.next()).flatten().unwrap_or_else(|| line.to_owned()))
            .collect();
        visible_lines(&lines.join("\n"))
    }
}

/// The line of `text` that holds a byte offset, with a caret and a label there.
pub(crate) fn caret(text: &str, offset: usize, label: String) -> String {
    let diagnostic =
        Diagnostic { marks: vec![(Source::new("", text).span(offset..offset + 1), label)], ..Diagnostic::default() };
    diagnostic.render(Level::ERROR).lines().skip(2).collect::<Vec<_>>().join("\n")
}

pub(crate) fn visible_lines(text: &str) -> String {
    text.chars().map(|c| if c == '\n' { c } else { visible(c) }).collect()
}

/// A stand-in of the same width for a character that a terminal would act on.
pub(crate) fn visible(c: char) -> char {
    match c {
        '\0'..='\x1f' => char::from_u32(0x2400 + c as u32).unwrap_or('\u{fffd}'),
        '\x7f' => '\u{2421}',
        '\u{80}'..='\u{9f}' => '\u{fffd}',
        _ => c,
    }
}

/// The first line of a span, clipped to a readable width.
struct Excerpt {
    text: String,
    mark: std::ops::Range<usize>,
    line: usize,
}

impl Excerpt {
    fn of(span: &Span) -> Excerpt {
        let (source, start) = (&span.source, span.range.start);
        let line_start = source.text[..start].rfind('\n').map_or(0, |at| at + 1);
        let line_end = source.text[start..].find('\n').map_or(source.text.len(), |at| start + at);
        let mark = source.span(start..span.range.end.min(line_end).min(start + MARGIN));
        let shown = source.span(line_start.max(start.saturating_sub(MARGIN))..line_end.min(mark.range.end + MARGIN));
        let lead = if shown.range.start > line_start { "..." } else { "" };
        let tail = if shown.range.end < line_end { "..." } else { "" };
        let shift = |at: usize| at - shown.range.start + lead.len();
        Excerpt {
            text: format!("{lead}{}{tail}", shown.text()),
            mark: shift(mark.range.start)..shift(mark.range.end),
            line: span.position().line(),
        }
    }
}
