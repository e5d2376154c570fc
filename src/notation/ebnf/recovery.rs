//! Gets past what is no rule in a loose text: titles and prose, and in a long text some rules that cannot be read.
//!
//! Neither is passed in silence. Prose gets a warning. A rule that cannot be read gets its error as a warning and
//! becomes a gap, so no label ever rests on a part of it.

use super::backslashes::Findings;
use super::directives::at_directive;
use super::heads::{indentation, starts_paragraph};
use super::skipped::Reach;
use super::{Reader, lexical};
use crate::error::{Error, ErrorKind, Result};
use crate::grammar::syntax::{Expr, Role, Size};
use crate::notation::cursor::{Cursor, is_blank};
use crate::source::Span;
use crate::warning::{Warning, WarningKind};

/// The shortest row of one sign that is taken for an underline or a fence.
const SHORTEST_RULER: usize = 3;

/// What is needed to take back a failed attempt at a rule.
struct Checkpoint<'a> {
    cursor: Cursor<'a>,
    end: usize,
    syntax: Size,
    regexes: usize,
    escapes: Findings,
}

fn first_line(text: &str) -> &str {
    text.split('\n').next().unwrap_or_default().trim_matches(is_blank)
}

/// Whether a line is an underline such as `=====`, or the fence of a code block.
fn is_ruler(line: &str) -> bool {
    let is_row_of = |sign: char| line.len() >= SHORTEST_RULER && line.chars().all(|c| c == sign);
    ['=', '-', '~', '`'].into_iter().any(is_row_of)
}

/// Whether a ruler or an underlined title starts here.
pub(super) fn at_title(cursor: &Cursor) -> bool {
    if is_ruler(first_line(cursor.rest())) {
        return true;
    }
    let Some((line, rest)) = cursor.rest().split_once('\n') else {
        return false;
    };
    let has_grammar_signs = line.contains(['|', '=', '"', ';', '*']) || could_continue_rule(line);
    starts_paragraph(cursor) && !has_grammar_signs && is_ruler(first_line(rest))
}

/// Whether a text starts as more of an expression would.
fn could_continue_rule(text: &str) -> bool {
    let is_directive = text.starts_with(['%', '@']) && text[1..].starts_with(char::is_alphabetic);
    let is_operand_or_sign = text.starts_with(|c| lexical::is_quote(c) || "|()[]{}<,;.:?/\\$".contains(c));
    (is_directive || is_operand_or_sign) && !text.starts_with("```")
}

/// Whether a passage may be a rule whose head is mistyped.
fn looks_like_grammar(passage: &str) -> bool {
    let has_sign = [":=", " = ", "->", "→", "<-", "|"]
        .iter()
        .any(|sign| passage.contains(sign));
    let first = passage.split(is_blank).nth(1).unwrap_or_default();
    has_sign || passage.ends_with(';') || first.starts_with(lexical::is_quote)
}

/// Limits hold for the text as a whole, so passing one is never the fault of one rule.
fn is_local(error: &Error) -> bool {
    matches!(error.kind(), ErrorKind::Syntax | ErrorKind::Unsupported)
}

impl<'a> Reader<'a> {
    /// Reads a rule of a loose text, or passes what stands in its place.
    pub(super) fn rule_or_passage(&mut self, role: Role) -> Result<()> {
        let checkpoint = self.checkpoint();
        let head = self.head_here();
        let error = match self.rule(role) {
            Err(error) if is_local(&error) => error,
            result => return result,
        };
        self.restore(&checkpoint);
        let Some(next) = self.dialect.next_start(self.cursor.at) else {
            return Err(error);
        };
        let Some(head) = head else {
            return self.pass_passage(next, error);
        };
        let error_offset = error.place().map_or(next, |place| place.range.start);
        if let Some(end) = self.start_of_prose(&self.cursor, error_offset.min(next)) {
            if self.rule_up_to(end, role) {
                return Ok(());
            }
            self.restore(&checkpoint);
        }
        self.count_fault(&error)?;
        let name = self.cursor.span(head.place);
        self.leave_unread(&head.name, &name, role, error);
        self.resume_at(next);
        Ok(())
    }

    /// Goes on after a rule that cannot be read. What only has the form of a head within that rule is passed too.
    fn resume_at(&mut self, next: usize) {
        self.after_open_rule = false;
        self.cursor.at = next;
        while let Some(head) = self.head_here()
            && let Some(later) = self.dialect.next_start(self.cursor.at)
        {
            self.end = self.cursor.before().trim_end_matches(is_blank).len();
            if self.text_so_far().ends_with([';', '.']) || self.follows_open_rule(&head) {
                return;
            }
            self.cursor.at = later;
        }
    }

    /// Whether text that is no rule may start here, after a rule that is closed.
    pub(super) fn at_passage(&self) -> bool {
        let stands_apart = starts_paragraph(&self.cursor) || indentation(&self.cursor) <= self.rule.indentation;
        self.cursor.starts_line() && stands_apart && !could_continue_rule(self.cursor.rest())
    }

    fn checkpoint(&self) -> Checkpoint<'a> {
        Checkpoint {
            cursor: self.cursor.clone(),
            end: self.end,
            syntax: self.syntax.size(),
            regexes: self.regexes.len(),
            escapes: self.escapes.clone(),
        }
    }

    fn restore(&mut self, checkpoint: &Checkpoint<'a>) {
        self.cursor = checkpoint.cursor.clone();
        self.end = checkpoint.end;
        self.syntax.truncate(checkpoint.syntax);
        self.regexes.truncate(checkpoint.regexes);
        self.escapes = checkpoint.escapes.clone();
        self.reach = Reach::Text;
        self.in_context = false;
    }

    /// The first paragraph of prose after a head, if it starts by `limit`.
    pub(super) fn start_of_prose(&self, head: &Cursor, limit: usize) -> Option<usize> {
        let head_indentation = indentation(head);
        let mut ahead = head.clone();
        loop {
            ahead.take_while(|c| c != '\n');
            ahead.take_while(is_blank);
            if ahead.at > limit || ahead.peek().is_none() {
                return None;
            }
            if !starts_paragraph(&ahead) || indentation(&ahead) > head_indentation {
                continue;
            }
            let line = first_line(ahead.rest());
            let first_word = lexical::word(&mut ahead.clone());
            let has_operands = first_word.is_some_and(|word| self.dialect.names.contains(word) || line.contains('"'));
            if !has_operands && !could_continue_rule(line) && !line.contains('|') {
                return Some(ahead.at);
            }
        }
    }

    /// Reads the rule that starts here as if the text stopped at `end`, and says whether it is whole then.
    fn rule_up_to(&mut self, end: usize, role: Role) -> bool {
        let whole = self.cursor.clone();
        let text = whole.slice(whole.at..end).trim_end_matches(is_blank);
        if text.ends_with(['|', '=', ':', '→']) || text.ends_with("->") {
            return false;
        }
        self.cursor = whole.within(whole.at..end);
        let is_read = self.rule(role).is_ok();
        let reached = self.cursor.at;
        self.cursor = whole;
        self.cursor.at = reached;
        is_read
    }

    /// Skips from here to `next`. `error` says why the text is no rule.
    fn pass_passage(&mut self, next: usize, error: Error) -> Result<()> {
        let start = self.cursor.at;
        let passage = self.cursor.slice(start..next).trim_end_matches(is_blank);
        let is_mistyped_directive = passage.starts_with(['%', '@']) && could_continue_rule(passage);
        if is_mistyped_directive || at_directive(&self.cursor) || self.dialect.flavour.is_of_a_tool() {
            return Err(error);
        }
        if looks_like_grammar(passage) {
            self.count_fault(&error)?;
        }
        let message = match passage.matches('\n').count() {
            0 => "this line is no rule, so it is skipped as a title or prose".to_owned(),
            breaks => format!(
                "the {} lines from here are no rules, so they are skipped as a title or prose",
                breaks + 1
            ),
        };
        let warning = Warning::new(WarningKind::Ignored, message)
            .at(&self.cursor.span(start..start + first_line(passage).len()), "")
            .help("put prose in a comment, `/* ... */`; write a rule as `name ::= ...`");
        self.syntax.warnings.push(warning);
        self.cursor.at = next;
        self.after_open_rule = false;
        Ok(())
    }

    /// Fails with the first fault once there are more than the text may have.
    fn count_fault(&mut self, error: &Error) -> Result<()> {
        self.faults.push(error.clone());
        if self.faults.len() > self.dialect.habits.most_faults {
            return Err(self.faults.swap_remove(0));
        }
        Ok(())
    }

    fn leave_unread(&mut self, name: &str, head: &Span, role: Role, error: Error) {
        let message = format!("`{name}` cannot be read, and is left undefined: {}", error.message());
        self.syntax
            .warnings
            .push(error.to_warning(WarningKind::Undefined, message));
        let place = error.place().unwrap_or(head).clone();
        let gap = self.syntax.add(Expr::Prose(name.to_owned()), place);
        self.syntax.unread.push((gap, error));
        self.define(name, head, None, gap, role);
    }
}
