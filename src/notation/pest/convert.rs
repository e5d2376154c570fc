//! Converts `pest_meta`'s optimised rules to a [`Peg`].
//!
//! Optimised rules have no spans in the user's text. So they are also written out as a listing, in which each rule is
//! on the line where the user defined it, and messages point into that. `places` leads back from it.

use std::ops::Range;
use std::sync::Arc;

use pest_meta::ast::RuleType;
use pest_meta::optimizer::{OptimizedExpr as Expr, OptimizedRule};
use rustc_hash::FxHashMap;

use super::extras::{Extra, Restores};
use crate::automaton::CharSet;
use crate::error::{Error, ErrorKind, Result};
use crate::grammar::syntax::NameId;
use crate::grammar::syntax::peg::{Atomicity, Op, OpId, Peg, Repetition, Rule, StackOp, Visibility};
use crate::source::{Source, Span};

#[derive(Default)]
struct Converter<'a> {
    peg: Peg,
    names: FxHashMap<&'a str, NameId>,
    /// The Unicode properties that were used. Each takes a scan of all characters.
    properties: FxHashMap<String, CharSet>,
    listing: String,
    /// By operation, its range in the listing.
    ranges: Vec<Range<usize>>,
    restores: Restores<'a>,
    /// Whether `pest_derive` generates the rule at hand without any skipping.
    is_atomic: bool,
    /// How many `+` and tags stand around the expression at hand.
    extras_around: usize,
}

/// `heads` has the span of each rule's name.
pub(super) fn convert(rules: &[OptimizedRule], heads: &[Span]) -> Result<Peg> {
    debug_assert_eq!(rules.len(), heads.len());
    let mut converter = Converter {
        restores: Restores::new(rules),
        ..Converter::default()
    };
    for (index, rule) in rules.iter().enumerate() {
        converter.names.insert(&rule.name, NameId::new(index));
    }
    let mut rules = rules.iter();
    for heads in heads.chunk_by(|a, b| Arc::ptr_eq(&a.source, &b.source)) {
        let mut previous_head = 0;
        for (head, rule) in heads.iter().zip(&mut rules) {
            let since_previous = &head.source.text[previous_head..head.range.start];
            converter.listing.extend(since_previous.matches('\n'));
            previous_head = head.range.start;
            converter.rule(rule).map_err(|error| error.at(head, ""))?;
        }
        converter.end_listing(heads);
    }
    Ok(converter.finish())
}

fn visibility(rule: &OptimizedRule) -> Visibility {
    match rule.ty {
        RuleType::Silent => Visibility::Silent,
        RuleType::Normal | RuleType::Atomic => Visibility::OutsideAtomic,
        RuleType::CompoundAtomic | RuleType::NonAtomic => Visibility::Always,
    }
}

/// `None` if the rule takes it from its caller.
fn atomicity(rule: &OptimizedRule) -> Option<Atomicity> {
    match rule.ty {
        RuleType::CompoundAtomic => Some(Atomicity::Compound),
        _ if matches!(&*rule.name, "WHITESPACE" | "COMMENT") => Some(Atomicity::Atomic),
        RuleType::Atomic => Some(Atomicity::Atomic),
        RuleType::NonAtomic => Some(Atomicity::Spaced),
        RuleType::Normal | RuleType::Silent => None,
    }
}

/// `pest_vm` ignores a rule that replaces a built-in, and in an atomic loop it gives back what a failed turn popped.
fn differs_in_vm(peg: &Peg) -> bool {
    let has_pop = peg
        .ops
        .iter()
        .any(|op| matches!(op, Op::Stack(StackOp::Pop | StackOp::PopAll)));
    let has_atomic_loop = peg
        .ops
        .iter()
        .any(|op| matches!(op, Op::Repeat(_, Repetition::AtomicStar)));
    !peg.replaced.is_empty() || (has_pop && has_atomic_loop)
}

fn exact_text(text: &str) -> Op {
    Op::Text {
        text: text.to_owned(),
        any_case: false,
    }
}

/// pest keeps each end of a range as a string. A range that runs backwards is empty.
pub(super) fn range(first: &str, last: &str) -> Op {
    let code = |end: &str| end.chars().next().map_or(0, u32::from);
    Op::Chars(CharSet::from_codes([(code(first), code(last))]))
}

/// The characters of a built-in such as `ASCII_DIGIT`.
pub(super) fn ascii_class(name: &str) -> Option<CharSet> {
    let ranges: &[(char, char)] = match name {
        "ASCII" => &[('\0', '\x7f')],
        "ASCII_DIGIT" => &[('0', '9')],
        "ASCII_NONZERO_DIGIT" => &[('1', '9')],
        "ASCII_BIN_DIGIT" => &[('0', '1')],
        "ASCII_OCT_DIGIT" => &[('0', '7')],
        "ASCII_HEX_DIGIT" => &[('0', '9'), ('A', 'F'), ('a', 'f')],
        "ASCII_ALPHA_LOWER" => &[('a', 'z')],
        "ASCII_ALPHA_UPPER" => &[('A', 'Z')],
        "ASCII_ALPHA" => &[('A', 'Z'), ('a', 'z')],
        "ASCII_ALPHANUMERIC" => &[('0', '9'), ('A', 'Z'), ('a', 'z')],
        _ => return None,
    };
    Some(CharSet::from_ranges(ranges.iter().copied()))
}

/// Whether an expression needs parentheses as an operand. Tags are not listed, so they do not count.
fn is_list(mut expr: &Expr) -> bool {
    while let Some(Extra::Tagged(item)) = Extra::of(expr) {
        expr = item;
    }
    matches!(expr, Expr::Seq(..) | Expr::Choice(..))
}

/// The first item of `rest` and those after it, if `rest` is a list with the operator of `whole`.
fn split_list<'a>(whole: &Expr, rest: &'a Expr) -> Option<(&'a Expr, &'a Expr)> {
    match (whole, rest) {
        (Expr::Seq(..), Expr::Seq(first, others)) => Some((first, others)),
        (Expr::Choice(..), Expr::Choice(first, others)) => Some((first, others)),
        _ => None,
    }
}

impl Converter<'_> {
    fn rule(&mut self, rule: &OptimizedRule) -> Result<()> {
        let inside = atomicity(rule);
        self.is_atomic = matches!(inside, Some(Atomicity::Atomic | Atomicity::Compound));
        self.listing += &format!("{} = {{ ", rule.name);
        let body = self.op(&rule.expr)?;
        self.listing += " } ";
        self.keep_replaced_built_in(&rule.name);
        self.peg.rules.push(Rule {
            body,
            inside,
            visibility: visibility(rule),
        });
        Ok(())
    }

    /// If a rule has the name of a built-in that `pest_vm` would run in its place, converts that built-in too.
    fn keep_replaced_built_in(&mut self, name: &str) {
        if !name.starts_with("ASCII") && name != "NEWLINE" {
            return;
        }
        let start = self.listing.len();
        if let Ok(op) = self.built_in(name, start) {
            let id = self.add(op, start);
            self.peg.replaced.insert(self.names[name], id);
        }
    }

    /// Gives spans to the operations of one file, whose rules are named at `heads`.
    fn end_listing(&mut self, heads: &[Span]) {
        let name = format!("{} (as pest optimises it)", heads[0].source.name);
        let listing = Source::new(name, std::mem::take(&mut self.listing));
        let own_rules = &self.peg.rules[self.peg.rules.len() - heads.len()..];
        let bodies = Vec::from_iter(own_rules.iter().map(|rule| self.ranges[rule.body.index()].clone()));
        let find_places = || super::places::of_terms(&listing.text, &bodies, heads);
        listing.written_places.get_or_init(find_places);
        let ranges = &self.ranges[self.peg.spans.len()..];
        self.peg
            .spans
            .extend(ranges.iter().map(|range| listing.span(range.clone())));
    }

    fn finish(self) -> Peg {
        let mut peg = self.peg;
        peg.whitespace = self.names.get("WHITESPACE").copied();
        peg.comment = self.names.get("COMMENT").copied();
        peg.differs_in_vm = differs_in_vm(&peg);
        peg
    }

    /// Adds an operation that is listed from `start` to the end of the listing.
    fn add(&mut self, op: Op, start: usize) -> OpId {
        self.peg.ops.push(op);
        self.ranges.push(start..self.listing.len());
        OpId::new(self.ranges.len() - 1)
    }

    /// Converts an operand, and lists it between `before` and `after`.
    fn operand(&mut self, before: &str, expr: &Expr, after: &str) -> Result<OpId> {
        let needs_parentheses = is_list(expr);
        self.listing += before;
        if needs_parentheses {
            self.listing.push('(');
        }
        let id = self.op(expr)?;
        if needs_parentheses {
            self.listing.push(')');
        }
        self.listing += after;
        Ok(id)
    }

    /// The items of a sequence or a choice, which the optimiser leaves as pairs nested to the right.
    fn list(&mut self, whole: &Expr, separator: &str) -> Result<Vec<OpId>> {
        let mut items = Vec::new();
        let mut rest = whole;
        while let Some((first, others)) = split_list(whole, rest) {
            items.push(self.operand("", first, separator)?);
            rest = others;
        }
        items.push(self.operand("", rest, "")?);
        Ok(items)
    }

    fn extra(&mut self, extra: Extra) -> Result<OpId> {
        let start = self.listing.len();
        self.extras_around += 1;
        let id = match extra {
            Extra::Tagged(item) => self.op(item)?,
            Extra::Plus(item) => {
                let item = self.operand("", item, "+")?;
                self.add(Op::Repeat(item, Repetition::Plus), start)
            }
            Extra::PushLiteral(text) => {
                self.listing += &format!("PUSH_LITERAL({text:?})");
                self.add(Op::PushLiteral(text.to_owned()), start)
            }
        };
        self.extras_around -= 1;
        Ok(id)
    }

    fn op(&mut self, expr: &Expr) -> Result<OpId> {
        if let Some(extra) = Extra::of(expr) {
            return self.extra(extra);
        }
        let start = self.listing.len();
        let op = match expr {
            Expr::Seq(..) => Op::Sequence(self.list(expr, " ~ ")?),
            Expr::Choice(..) => Op::Choice(self.list(expr, " | ")?),
            Expr::PosPred(item) => Op::Ahead {
                item: self.operand("&", item, "")?,
                wanted: true,
            },
            Expr::NegPred(item) => Op::Ahead {
                item: self.operand("!", item, "")?,
                wanted: false,
            },
            Expr::Opt(item) => Op::Optional(self.operand("", item, "?")?),
            Expr::Rep(item) => {
                let repetition = if self.is_atomic {
                    Repetition::AtomicStar
                } else {
                    Repetition::Star
                };
                Op::Repeat(self.operand("", item, "*")?, repetition)
            }
            Expr::Push(item) => Op::Push(self.operand("PUSH(", item, ")")?),
            // The optimiser saw into a disguise here, where pest would not see into the real node.
            Expr::RestoreOnErr(item) if self.extras_around > 0 || !self.restores.keeps(item) => {
                return self.operand("", item, "");
            }
            Expr::RestoreOnErr(item) => Op::Restoring(self.operand("", item, "")?),
            leaf => {
                self.listing += &leaf.to_string();
                self.leaf(leaf, start)?
            }
        };
        Ok(self.add(op, start))
    }

    fn leaf(&mut self, expr: &Expr, start: usize) -> Result<Op> {
        Ok(match expr {
            Expr::Str(text) => exact_text(text),
            Expr::Insens(text) => Op::Text {
                text: text.clone(),
                any_case: true,
            },
            Expr::Range(first, last) => range(first, last),
            Expr::Ident(name) => match self.names.get(&**name) {
                Some(&rule) => Op::Call(rule),
                None => self.built_in(name, start)?,
            },
            &Expr::PeekSlice(from, to) => Op::Stack(StackOp::PeekSlice(from, to)),
            Expr::Skip(stops) => Op::Until(stops.clone()),
            _ => {
                return Err(Error::new(
                    ErrorKind::Unsupported,
                    format!("pest's operation `{expr}` is not supported"),
                ));
            }
        })
    }

    fn built_in(&mut self, name: &str, start: usize) -> Result<Op> {
        if let Some(set) = ascii_class(name) {
            return Ok(Op::Chars(set));
        }
        Ok(match name {
            "ANY" => Op::Chars(CharSet::all()),
            "SOI" => Op::Start,
            "EOI" => Op::End,
            "PEEK" => Op::Stack(StackOp::Peek),
            "PEEK_ALL" => Op::Stack(StackOp::PeekAll),
            "POP" => Op::Stack(StackOp::Pop),
            "POP_ALL" => Op::Stack(StackOp::PopAll),
            "DROP" => Op::Stack(StackOp::Drop),
            "NEWLINE" => {
                let mut line_ends = Vec::new();
                for text in ["\n", "\r\n", "\r"] {
                    line_ends.push(self.add(exact_text(text), start));
                }
                Op::Choice(line_ends)
            }
            _ => Op::Chars(self.property(name)?),
        })
    }

    /// The characters of a Unicode property by pest's own tables, which can only be asked about one at a time.
    fn property(&mut self, name: &str) -> Result<CharSet> {
        let Some(has_property) = pest::unicode::by_name(name) else {
            let message = format!("the built-in rule `{name}` is not supported");
            return Err(Error::new(ErrorKind::Unsupported, message));
        };
        let set = self.properties.entry(name.to_owned()).or_insert_with(|| {
            let members = ('\0'..=char::MAX).filter(|&c| has_property(c));
            CharSet::from_ranges(members.map(|c| (c, c)))
        });
        Ok(set.clone())
    }
}
