//! One-slip mutants of a pattern: the mistakes that someone makes when writing a lexer by hand.

use std::collections::HashSet;
use std::ops::Range;

use nearmiss::Language;
use regex_syntax::ast::{self, Ast, ClassSetItem, RepetitionKind, RepetitionRange, Span};

/// Spellings of a class, and the classes that it is taken for. Each of those is valid inside brackets and outside, and
/// in verbose mode.
const SIMILAR: &[(&[&str], &[&str])] = &[
    (
        &[r"\d", "0-9", "[:digit:]", r"\p{N}", r"\pN", r"\p{Nd}"],
        &[r"\d", "[0-9]", r"\w"],
    ),
    (&[r"\D"], &["[^0-9]", r"\W"]),
    (
        &[r"\w", "[:word:]", "[:alnum:]"],
        &[r"\w", "[a-zA-Z0-9_]", "[a-zA-Z0-9]", r"\d", "[0-9]"],
    ),
    (&[r"\W"], &["[^a-zA-Z0-9_]", r"\D"]),
    (&[r"\s", "[:space:]", "[:blank:]"], &[r"\s", r"\x20", r"[\x20\t\r\n]"]),
    (&[r"\S"], &[r"[^\x20]", r"[^\x20\t\r\n]"]),
    (
        &["[:alpha:]", r"\p{L}", r"\pL", r"\p{Alphabetic}"],
        &[r"\p{L}", "[a-zA-Z]", "[a-z]"],
    ),
    (&["[:lower:]", r"\p{Ll}"], &["[a-z]", "[a-zA-Z]"]),
    (&["[:upper:]", r"\p{Lu}"], &["[A-Z]", "[a-zA-Z]"]),
    (&["[:xdigit:]"], &["[0-9a-f]", "[0-9A-F]"]),
];

struct Edits<'a> {
    pattern: &'a str,
    edits: Vec<(Range<usize>, String)>,
}

fn escaped(code: u32) -> String {
    format!(r"\x{{{code:x}}}")
}

/// Assertions and flag settings such as `(?i)` are not items.
fn is_item(ast: &Ast) -> bool {
    matches!(
        ast,
        Ast::Literal(_)
            | Ast::ClassPerl(_)
            | Ast::ClassUnicode(_)
            | Ast::ClassBracketed(_)
            | Ast::Dot(_)
            | Ast::Group(_)
            | Ast::Repetition(_)
    )
}

/// The parts of a concatenation, or what stands alone.
fn parts(ast: &Ast) -> &[Ast] {
    match ast {
        Ast::Concat(concat) => &concat.asts,
        _ => std::slice::from_ref(ast),
    }
}

impl<'a> Edits<'a> {
    fn text(&self, span: &Span) -> &'a str {
        &self.pattern[span.start.offset..span.end.offset]
    }

    fn add(&mut self, span: &Span, text: impl Into<String>) {
        self.edits.push((span.start.offset..span.end.offset, text.into()));
    }

    /// Makes what is at `span` optional, or any character.
    fn loosen(&mut self, span: &Span) {
        self.add(span, format!("(?:(?:{})?)", self.text(span)));
        self.add(span, ".");
    }

    /// Edits the items of a whole pattern, a group's body or an alternative.
    fn items(&mut self, sequence: &Ast) {
        let parts = parts(sequence);
        for item in parts.iter().filter(|part| is_item(part)) {
            let (span, text) = (item.span(), self.text(item.span()));
            self.add(span, "");
            self.loosen(span);
            // A second copy of the text would repeat the names of its groups.
            self.add(span, format!("(?:{text}){{2}}"));
            self.add(span, format!("(?i:{text})"));
        }
        for pair in parts.windows(2).filter(|pair| pair.iter().all(is_item)) {
            let (left, right) = (pair[0].span(), pair[1].span());
            let gap = self.text(&Span::new(left.end, right.start));
            let swapped = [self.text(right), gap, self.text(left)].concat();
            self.add(&Span::new(left.start, right.end), swapped);
        }
    }

    fn drop_alternatives(&mut self, alternatives: &[Ast]) {
        for pair in alternatives.windows(2) {
            // Flags hold to the end of the group, so later alternatives still need them.
            let flags = parts(&pair[0]).iter().filter(|part| matches!(part, Ast::Flags(_)));
            let flags: String = flags.map(|flags| self.text(flags.span())).collect();
            self.add(&Span::new(pair[0].span().start, pair[1].span().start), flags);
        }
        if let [.., previous, last] = alternatives {
            self.add(&Span::new(previous.span().end, last.span().end), "");
        }
    }

    fn drop_members(&mut self, union: &ast::ClassSetUnion) {
        for dropped in 0..union.items.len() {
            let mut kept = String::new();
            for (_, member) in union.items.iter().enumerate().filter(|&(index, _)| index != dropped) {
                let text = self.text(member.span());
                // These can turn into operators in a new place, as when `[a^b]` loses its `a`.
                if text.starts_with(['^', '-', '&', '~', ']']) {
                    kept.push('\\');
                }
                kept.push_str(text);
            }
            self.add(&union.span, kept);
        }
    }

    fn change_count(&mut self, repetition: &ast::Repetition) {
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

    fn confuse(&mut self, span: &Span, spelling: &str) {
        for (spellings, others) in SIMILAR {
            if spellings.contains(&spelling) {
                for &other in *others {
                    self.add(span, other);
                }
            }
        }
    }

    fn change_range(&mut self, range: &ast::ClassSetRange) {
        for end in [&range.start, &range.end] {
            self.add(&end.span, escaped(end.c as u32 + 1));
            self.add(&end.span, escaped((end.c as u32).saturating_sub(1)));
        }
        let spelling = format!("{}-{}", range.start.c, range.end.c);
        self.confuse(&range.span, &spelling);
        let ends = [range.start.c, range.end.c];
        if ends.iter().all(char::is_ascii_lowercase) || ends.iter().all(char::is_ascii_uppercase) {
            self.add(&range.span, spelling.to_lowercase() + &spelling.to_uppercase());
        }
    }
}

impl ast::Visitor for Edits<'_> {
    type Output = Vec<(Range<usize>, String)>;
    type Err = ();

    fn finish(self) -> Result<Self::Output, ()> {
        Ok(self.edits)
    }

    fn visit_pre(&mut self, ast: &Ast) -> Result<(), ()> {
        let span = ast.span();
        match ast {
            Ast::Literal(literal) => {
                // This reaches the operand of a repetition too, which is not an item.
                self.loosen(span);
                if literal.c == ' ' {
                    self.add(span, r"\s");
                }
            }
            Ast::Dot(_) => {
                self.add(span, "(?s:.)");
                self.add(span, "(?-s:.)");
            }
            // Without the spaces and comments that a span takes in under verbose mode.
            Ast::ClassPerl(_) | Ast::ClassUnicode(_) => self.confuse(span, &ast.to_string()),
            Ast::Repetition(repetition) => self.change_count(repetition),
            Ast::Group(group) => self.items(&group.ast),
            Ast::Alternation(alternation) => {
                self.drop_alternatives(&alternation.asts);
                for alternative in &alternation.asts {
                    self.items(alternative);
                }
            }
            _ => {}
        }
        Ok(())
    }

    fn visit_class_set_item_pre(&mut self, item: &ClassSetItem) -> Result<(), ()> {
        let span = item.span();
        match item {
            ClassSetItem::Union(union) => self.drop_members(union),
            ClassSetItem::Range(range) => self.change_range(range),
            ClassSetItem::Literal(literal) if literal.c == ' ' => self.add(span, r"\s"),
            ClassSetItem::Perl(_) | ClassSetItem::Ascii(_) => self.confuse(span, self.text(span)),
            ClassSetItem::Unicode(class) => self.confuse(span, &Ast::class_unicode(class.clone()).to_string()),
            _ => {}
        }
        Ok(())
    }
}

/// The text of each mutant, once.
fn texts(pattern: &str) -> Vec<String> {
    let parse = |pattern: &str| ast::parse::Parser::new().parse_with_comments(pattern).unwrap();
    let mut pattern = pattern.to_owned();
    // An item's span can take in the last comment, which would swallow whatever an edit puts after it.
    let comments = parse(&pattern).comments;
    if comments
        .last()
        .is_some_and(|last| last.span.end.offset == pattern.len())
        && !pattern.ends_with('\n')
    {
        pattern.push('\n');
    }
    let ast = parse(&pattern).ast;
    let mut edits = Edits {
        pattern: &pattern,
        edits: vec![(0..0, "(?i)".to_owned())],
    };
    edits.items(&ast);
    let mut seen = HashSet::from([pattern.clone()]);
    ast::visit(&ast, edits)
        .unwrap()
        .into_iter()
        .map(|(range, text)| format!("{}{text}{}", &pattern[..range.start], &pattern[range.end..]))
        .filter(|text| seen.insert(text.clone()))
        .collect()
}

/// The mutants that compile and whose language differs from the pattern's.
pub fn inequivalent(pattern: &str) -> Vec<(String, Language)> {
    let original = Language::regex(pattern).unwrap();
    texts(pattern)
        .into_iter()
        .filter_map(|text| Language::regex(&text).ok().map(|mutant| (text, mutant)))
        .filter(|(_, mutant)| !matches!(original.distinguish(mutant), Ok(None)))
        .collect()
}
