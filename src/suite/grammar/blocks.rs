//! The part of `Coverage::Standard` that is about the off-side rule. Each place where a block opens gets its shortest
//! sentence, laid out in other ways, right and wrong. No criterion on tokens reaches these, since most of them have the
//! same tokens or do not lex.

use super::words::Words;
use crate::automaton::Symbol;
use crate::error::Result;
use crate::grammar::CompiledGrammar;
use crate::grammar::cfg::{Form, NodeId};
use crate::request::Verdict;
use crate::suite::{Collector, Criterion, Target};

/// What one level of indentation is here. It is wide enough for a line to start between two levels.
const LEVEL: &str = "    ";
const HALF_LEVEL: &str = "  ";

pub(super) struct Blocks {
    cases: Vec<(String, Target)>,
}

/// A sentence, cut around the first line of a block.
struct Opening {
    before: String,
    /// The indentation of the block around it.
    outer: String,
    /// The line, without its indentation and with its line end.
    line: String,
    after: String,
}

impl Blocks {
    /// `None` if the grammar has no lexer with the off-side rule.
    pub(super) fn new(grammar: &CompiledGrammar) -> Option<Blocks> {
        let lexer = grammar.terminals.lexer()?;
        let indent = lexer.effects[lexer.layout.as_ref()?.indent.index()].output.token()?;
        let homes = grammar.homes();
        let mut cases = Vec::new();
        for node in grammar.cfg.node_ids() {
            if matches!(grammar.cfg.form(node), Form::Terminal(tokens) if tokens.contains(&indent))
                && let Some(opening) = Opening::at(grammar, node, indent)
            {
                for (what, verdict, text) in opening.variants() {
                    if Verdict::of(grammar.accepts(&text)) == verdict {
                        cases.push((text, Target::new(format!("`{}`: {what}", homes[node.index()]))));
                    }
                }
            }
        }
        Some(Blocks { cases })
    }
}

impl Opening {
    fn at(grammar: &CompiledGrammar, node: NodeId, indent: Symbol) -> Option<Opening> {
        let words = Words::of_nodes(grammar);
        let entry = grammar.entry(node);
        if !words.is_reached(entry) {
            return None;
        }
        let frame = words.frame(entry);
        let text = grammar.terminals.spell(&frame.around(&[&[indent]]))?;
        let at = grammar.terminals.read(&text).offset(&text, frame.before.len());
        let line_end = at + text[at..].find('\n')? + 1;
        let before = text[..at].trim_end_matches(' ');
        // The simplest text has one space for each level.
        let outer_levels = (at - before.len()).checked_sub(1)?;
        Some(Opening {
            before: widened(before),
            outer: LEVEL.repeat(outer_levels),
            line: text[at..line_end].to_owned(),
            after: widened(&text[line_end..]),
        })
    }

    /// Each variant with the verdict that it is meant to have.
    fn variants(&self) -> Vec<(&'static str, Verdict, String)> {
        use Verdict::{Accepted, Rejected};
        let line_at = |blanks: &str| format!("{}{blanks}{}", self.outer, self.line);
        let sentence = |lines: &[&str]| format!("{}{}{}", self.before, lines.concat(), self.after);
        let first = line_at(LEVEL);
        let plain = sentence(&[&first]);
        let deeper = line_at(&LEVEL.repeat(2));
        let blank = format!("{HALF_LEVEL}\n");
        vec![
            ("a block indented with tabs", Accepted, plain.replace(LEVEL, "\t")),
            ("a block with carriage returns", Accepted, plain.replace('\n', "\r\n")),
            (
                "a block with no last line end",
                Accepted,
                plain.trim_end_matches('\n').to_owned(),
            ),
            ("an empty line before a block", Accepted, sentence(&["\n", &first])),
            (
                "a blank line within a block",
                Accepted,
                sentence(&[&first, &blank, &first]),
            ),
            ("a block that is not indented", Rejected, sentence(&[&line_at("")])),
            ("an indent within a block", Rejected, sentence(&[&first, &deeper])),
            (
                "a dedent to no level",
                Rejected,
                sentence(&[&first, &line_at(HALF_LEVEL)]),
            ),
            ("an indented first line", Rejected, format!("{HALF_LEVEL}{plain}")),
            ("a block indented with spaces", Accepted, plain),
        ]
    }
}

/// Some lines with a level for each space that they start with.
fn widened(lines: &str) -> String {
    let widen = |line: &str| {
        let content = line.trim_start_matches(' ');
        LEVEL.repeat(line.len() - content.len()) + content
    };
    lines.split_inclusive('\n').map(widen).collect()
}

impl Criterion for Blocks {
    fn cover(&self, out: &mut Collector) -> Result<()> {
        for (text, target) in &self.cases {
            out.add(text.clone(), [target.clone()])?;
        }
        Ok(())
    }

    fn targets_of(&self, text: &str) -> Vec<Target> {
        let same = self.cases.iter().filter(|(own, _)| own == text);
        same.map(|(_, target)| target.clone()).collect()
    }
}
