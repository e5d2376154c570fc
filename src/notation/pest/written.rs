//! The rules of a pest grammar as they are written, for the lint on alternatives. The optimiser drops some of the
//! alternatives that can never match, and the places of all.
//!
//! This PEG gives no verdicts. What the lint need not see into is an operation on the stack, of which it assumes nothing.

use std::sync::Arc;

use pest_meta::ast::Expr;
use pest_meta::parser::Rule;
use rustc_hash::FxHashMap;

use super::ast::{Builder, Pair, parts};
use super::convert::{ascii_class, range};
use super::{File, span_of};
use crate::automaton::CharSet;
use crate::error::Result;
use crate::grammar::syntax::NameId;
use crate::grammar::syntax::peg::{self, Dialect, Op, OpId, Peg, Repetition, StackOp};
use crate::source::{Source, Span};

const OPAQUE: Op = Op::Stack(StackOp::Peek);

/// `optimised` has the same rules, which are named at `heads`.
pub(super) fn as_written(files: &[File], optimised: &Peg, heads: &[Span]) -> Result<Peg> {
    let numbered = heads.iter().enumerate();
    let names = numbered
        .map(|(index, head)| (head.text(), NameId::new(index)))
        .collect();
    let mut peg = Peg {
        whitespace: optimised.whitespace,
        comment: optimised.comment,
        ..Peg::default()
    };
    for file in files {
        for body in file.pairs.clone().flat_map(|rule| parts(&rule, Rule::expression)) {
            let mut writer = Writer {
                source: file.source,
                names: &names,
                peg: &mut peg,
            };
            let body = writer.expression(&body)?;
            let like = &optimised.rules[peg.rules.len()];
            peg.rules.push(peg::Rule { body, ..like.clone() });
        }
    }
    Ok(peg)
}

struct Writer<'a> {
    source: &'a Arc<Source>,
    names: &'a FxHashMap<&'a str, NameId>,
    peg: &'a mut Peg,
}

impl Writer<'_> {
    fn add(&mut self, op: Op, span: Span) -> OpId {
        self.peg.ops.push(op);
        // A pair may end with the blanks after it.
        self.peg.spans.push(span.part(0..span.text().trim_end().len()));
        OpId::new(self.peg.ops.len() - 1)
    }

    /// A sequence or a choice, or its item if it has just one. `None` if it has none.
    fn add_list(&mut self, make: fn(Vec<OpId>) -> Op, items: Vec<OpId>) -> Option<OpId> {
        let first = *items.first()?;
        let last = *items.last()?;
        if first == last {
            return Some(first);
        }
        let range = self.peg.spans[first.index()].range.start..self.peg.spans[last.index()].range.end;
        Some(self.add(make(items), self.source.span(range)))
    }

    fn expression(&mut self, pair: &Pair) -> Result<OpId> {
        let items: Vec<Pair> = pair.clone().into_inner().collect();
        let mut alternatives = Vec::new();
        for alternative in items.split(|item| item.as_rule() == Rule::choice_operator) {
            let terms = alternative.iter().filter(|item| item.as_rule() == Rule::term);
            let terms = terms.map(|term| self.term(term)).collect::<Result<_>>()?;
            alternatives.extend(self.add_list(Op::Sequence, terms));
        }
        let choice = self.add_list(Op::Choice, alternatives);
        Ok(choice.unwrap_or_else(|| self.add(OPAQUE, span_of(self.source, pair))))
    }

    fn term(&mut self, pair: &Pair) -> Result<OpId> {
        let span = span_of(self.source, pair);
        let mut predicates = Vec::new();
        let mut operand = None;
        for part in pair.clone().into_inner() {
            match (part.as_rule(), operand) {
                (Rule::tag_id | Rule::assignment_operator | Rule::opening_paren | Rule::closing_paren, _) => {}
                (Rule::positive_predicate_operator, _) => predicates.push(true),
                (Rule::negative_predicate_operator, _) => predicates.push(false),
                (_, None) => operand = Some(self.operand(&part, &span)?),
                (operator, Some(item)) => {
                    let op = match operator {
                        Rule::optional_operator => Op::Optional(item),
                        Rule::repeat_operator => Op::Repeat(item, Repetition::Star),
                        Rule::repeat_once_operator => Op::Repeat(item, Repetition::Plus),
                        // Counts are as opaque as a push, and the choices in the item are still found.
                        _ => Op::Push(item),
                    };
                    operand = Some(self.add(op, span.clone()));
                }
            }
        }
        let mut item = operand.unwrap_or_else(|| self.add(OPAQUE, span.clone()));
        for wanted in predicates.into_iter().rev() {
            item = self.add(Op::Ahead { item, wanted }, span.clone());
        }
        Ok(item)
    }

    fn operand(&mut self, pair: &Pair, term: &Span) -> Result<OpId> {
        let builder = Builder {
            source: self.source,
            dialect: Dialect::Default,
        };
        let op = match pair.as_rule() {
            Rule::expression => Op::Sequence(vec![self.expression(pair)?]),
            Rule::_push => Op::Push(self.expression(&builder.part(pair, Rule::expression)?)?),
            Rule::identifier => self.name(pair.as_str()),
            _ => match builder.operand(pair)? {
                Expr::Str(text) => Op::Text { text, any_case: false },
                Expr::Insens(text) => Op::Text { text, any_case: true },
                Expr::Range(first, last) => range(&first, &last),
                _ => OPAQUE,
            },
        };
        Ok(self.add(op, term.clone()))
    }

    fn name(&self, name: &str) -> Op {
        if let Some(&rule) = self.names.get(name) {
            return Op::Call(rule);
        }
        match name {
            "ANY" => Op::Chars(CharSet::all()),
            "EOI" => Op::End,
            "POP" | "POP_ALL" | "DROP" => Op::Stack(StackOp::Pop),
            _ => ascii_class(name).map_or(OPAQUE, Op::Chars),
        }
    }
}
