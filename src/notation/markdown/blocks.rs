//! Finds the code blocks of a Markdown document: fenced ones, also in lists and quotations, and indented ones.

use std::ops::Range;

/// CommonMark's least length of a fence, and least indentation of a block without one.
const FENCE_LENGTH: usize = 3;
const INDENTATION: &str = "    ";

pub(super) struct Block {
    /// The first word after the opening fence, in lower case.
    pub(super) tag: String,
    /// The opening fence, or else the first line.
    pub(super) opening: Range<usize>,
    /// Each with its line end, and without the signs of a quotation.
    pub(super) lines: Vec<Range<usize>>,
}

impl Block {
    pub(super) fn text(&self, document: &str) -> String {
        self.lines.iter().map(|line| &document[line.clone()]).collect()
    }
}

struct Fence {
    sign: char,
    length: usize,
    /// How many quotations it stands in.
    quotations: usize,
}

impl Fence {
    /// The fence that a line opens, and the text after it.
    fn opened_by(line: &str) -> Option<(Fence, &str)> {
        let rest = line.trim_start_matches([' ', '\t', '>', '\u{feff}']);
        let quotations = line[..line.len() - rest.len()].matches('>').count();
        let sign = rest.chars().next().filter(|c| "`~".contains(*c))?;
        let info = rest.trim_start_matches(sign);
        let length = rest.len() - info.len();
        let is_inline_code = sign == '`' && info.contains('`');
        let fence = Fence {
            sign,
            length,
            quotations,
        };
        (length >= FENCE_LENGTH && !is_inline_code).then_some((fence, info))
    }

    fn is_closed_by(&self, line: &str) -> bool {
        let line = line.trim();
        line.len() >= self.length && line.chars().all(|c| c == self.sign)
    }

    /// A line without the signs of the quotations. `None` if they end here, and the block with them.
    fn unquoted<'a>(&self, line: &'a str) -> Option<&'a str> {
        (0..self.quotations).try_fold(line, |rest, _| rest.trim_start_matches([' ', '\t']).strip_prefix('>'))
    }
}

/// Each line with its end, and with its place.
fn lines(document: &str) -> impl Iterator<Item = (&str, Range<usize>)> {
    let line_end = if document.contains('\n') { '\n' } else { '\r' };
    let mut end = 0;
    document.split_inclusive(line_end).map(move |line| {
        end += line.len();
        (line, end - line.len()..end)
    })
}

pub(super) fn fenced(document: &str) -> Vec<Block> {
    let mut blocks = Vec::new();
    let mut lines = lines(document);
    let mut is_in_comment = false;
    while let Some((line, place)) = lines.next() {
        is_in_comment |= line.trim_start().starts_with("<!--");
        if is_in_comment {
            is_in_comment = !line.contains("-->");
            continue;
        }
        let Some((fence, info)) = Fence::opened_by(line) else {
            continue;
        };
        let mut words = info.split(|c: char| !c.is_alphanumeric() && c != '-');
        let mut block = Block {
            tag: words.find(|word| !word.is_empty()).unwrap_or_default().to_lowercase(),
            opening: place.start..place.start + line.trim_end().len(),
            lines: Vec::new(),
        };
        for (line, place) in lines.by_ref() {
            match fence.unquoted(line) {
                Some(code) if !fence.is_closed_by(code) => block.lines.push(place.end - code.len()..place.end),
                _ => break,
            }
        }
        blocks.push(block);
    }
    blocks
}

/// The indented blocks that are in no fenced one. An indented line that goes on with a paragraph starts none.
pub(super) fn indented(document: &str, fenced: &[Block]) -> Vec<Block> {
    let mut fenced_lines = fenced.iter().flat_map(|block| &block.lines).peekable();
    let mut blocks: Vec<Block> = Vec::new();
    let mut is_open = false;
    let mut may_open = true;
    for (line, place) in lines(document) {
        let is_fenced = fenced_lines.next_if(|own| own.end == place.end).is_some();
        let is_code = (line.starts_with(INDENTATION) || line.starts_with('\t')) && Fence::opened_by(line).is_none();
        let is_empty = line.trim().is_empty();
        if is_fenced || (!is_code && !is_empty) {
            is_open = false;
        } else if !is_open && may_open && !is_empty {
            is_open = true;
            blocks.push(Block {
                tag: String::new(),
                opening: place.start..place.start + line.trim_end().len(),
                lines: Vec::new(),
            });
        }
        if is_open && let Some(block) = blocks.last_mut() {
            block.lines.push(place);
        }
        may_open = is_empty || line.starts_with('#');
    }
    blocks
}

#[cfg(test)]
mod tests {
    use super::*;

    fn tags_and_texts(blocks: &[Block], document: &str) -> Vec<String> {
        let shown = |block: &Block| format!("{}:{}", block.tag, block.text(document));
        blocks.iter().map(shown).collect()
    }

    #[test]
    fn a_fence_is_closed_only_by_one_like_it() {
        let document = "```x``` y\n````{.EBNF}\n```\n~~~~\n````\n> ~~~\n> a\nb\n<!--\n```\n-->\n- c\n  ```\n  d";
        let found = tags_and_texts(&fenced(document), document);
        assert_eq!(found, ["ebnf:```\n~~~~\n", ": a\n", ":  d"]);
    }

    #[test]
    fn an_indented_block_follows_an_empty_line() {
        let document = "text\n    more text\n\n    a\n\n\tb\nend\n```\n\n    c\n```\n";
        let found = tags_and_texts(&indented(document, &fenced(document)), document);
        assert_eq!(found, [":    a\n\n\tb\n"]);
    }
}
