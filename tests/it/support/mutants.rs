//! One-slip mutants of a pattern: the mistakes that someone makes when writing a lexer by hand.

use std::ops::Range;

use nearmiss::Language;
use regex_syntax::ast::{self, Ast, ClassSetItem, RepetitionKind, RepetitionRange, Span};

#[derive(Default)]
struct Edits(Vec<(Range<usize>, String)>);

impl Edits {
    fn add(&mut self, span: &Span, text: impl Into<String>) {
        self.0.push((span.start.offset..span.end.offset, text.into()));
    }
}

fn escaped(code: u32) -> String {
    format!(r"\x{{{code:x}}}")
}

impl ast::Visitor for Edits {
    type Output = Vec<(Range<usize>, String)>;
    type Err = ();

    fn finish(self) -> Result<Self::Output, ()> {
        Ok(self.0)
    }

    fn visit_pre(&mut self, ast: &Ast) -> Result<(), ()> {
        match ast {
            Ast::Literal(literal) => {
                self.add(&literal.span, format!("(?:{}?)", escaped(literal.c as u32)));
                self.add(&literal.span, ".");
            }
            Ast::Repetition(repetition) => {
                let counts = match repetition.op.kind {
                    RepetitionKind::Range(RepetitionRange::Exactly(n)) => {
                        vec![format!("{{{}}}", n + 1), format!("{{{}}}", n.saturating_sub(1))]
                    }
                    RepetitionKind::Range(RepetitionRange::AtLeast(n)) => {
                        vec![format!("{{{},}}", n + 1), format!("{{{},}}", n.saturating_sub(1))]
                    }
                    RepetitionKind::Range(RepetitionRange::Bounded(m, n)) => [
                        (m + 1, n),
                        (m.saturating_sub(1), n),
                        (m, n + 1),
                        (m, n.saturating_sub(1)),
                    ]
                    .map(|(m, n)| format!("{{{m},{n}}}"))
                    .to_vec(),
                    _ => Vec::new(),
                };
                for text in counts.iter().map(String::as_str).chain(["", "?", "*", "+"]) {
                    self.add(&repetition.op.span, text);
                }
            }
            _ => {}
        }
        Ok(())
    }

    fn visit_class_set_item_pre(&mut self, item: &ClassSetItem) -> Result<(), ()> {
        if let ClassSetItem::Range(range) = item {
            for end in [&range.start, &range.end] {
                self.add(&end.span, escaped(end.c as u32 + 1));
                self.add(&end.span, escaped((end.c as u32).saturating_sub(1)));
            }
        }
        if matches!(
            item,
            ClassSetItem::Range(_) | ClassSetItem::Literal(_) | ClassSetItem::Perl(_)
        ) {
            self.add(item.span(), "");
        }
        Ok(())
    }
}

/// The mutants that compile and whose language differs from the pattern's.
pub fn inequivalent(pattern: &str) -> Vec<(String, Language)> {
    let original = Language::regex(pattern).unwrap();
    let edits = ast::visit(&ast::parse::Parser::new().parse(pattern).unwrap(), Edits::default()).unwrap();
    let texts = edits
        .into_iter()
        .map(|(range, text)| format!("{}{text}{}", &pattern[..range.start], &pattern[range.end..]));
    let compiled = texts.filter_map(|text| Some((text.clone(), Language::regex(&text).ok()?)));
    compiled
        .filter(|(_, mutant)| !matches!(original.distinguish(mutant), Ok(None)))
        .collect()
}
