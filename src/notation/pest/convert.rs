//! From `pest_meta`'s optimised rules to a [`Peg`]. They have no places in the user's text, so they are written out,
//! each on its own line of that text, for messages and suite targets to point at.

use std::ops::Range;

use pest_meta::ast::RuleType;
use pest_meta::optimizer::{OptimizedExpr as Expr, OptimizedRule};
use rustc_hash::FxHashMap;

use super::extras::{Extra, Restores};
use crate::automaton::CharSet;
use crate::error::{Error, ErrorKind, Result};
use crate::grammar::recognize::peg::{Atomicity, Op, OpId, Peg, Repetition, Rule, StackOp, Visibility};
use crate::grammar::syntax::NameId;
use crate::source::{Source, Span};

#[derive(Default)]
struct Converter<'a> {
    peg: Peg,
    names: FxHashMap<&'a str, NameId>,
    properties: FxHashMap<String, CharSet>,
    text: String,
    ranges: Vec<Range<usize>>,
    restores: Restores<'a>,
    /// Whether `pest_derive` generates the rule at hand without any skipping.
    is_atomic: bool,
    /// How many `+` and tags stand around the expression at hand.
    extras_around: usize,
}

/// `heads` has the place of each rule's name.
pub(super) fn convert(rules: &[OptimizedRule], heads: &[Span]) -> Result<Peg> {
    let names = rules
        .iter()
        .enumerate()
        .map(|(index, rule)| (&*rule.name, NameId::new(index)))
        .collect();
    let mut this = Converter {
        names,
        restores: Restores::new(rules),
        ..Converter::default()
    };
    let mut passed = 0;
    (this.peg.whitespace, this.peg.comment) = ["WHITESPACE", "COMMENT"]
        .map(|name| this.names.get(name).copied())
        .into();
    for (rule, head) in rules.iter().zip(heads) {
        this.text.extend(
            head.source
                .text
                .get(passed..head.range.start)
                .unwrap_or_default()
                .matches('\n'),
        );
        passed = head.range.start;
        this.text += &format!("{} = {{ ", rule.name);
        let inside = atomicity(rule);
        this.is_atomic = matches!(inside, Some(Atomicity::Atomic | Atomicity::Compound));
        let body = this.op(&rule.expr).map_err(|error| error.at(head, ""))?;
        this.text += " } ";
        if (rule.name.starts_with("ASCII") || rule.name == "NEWLINE")
            && let Ok(op) = this.built_in(&rule.name, this.text.len())
        {
            let op = this.add(op, this.text.len());
            this.peg.replaced.insert(this.names[&*rule.name], op);
        }
        let visibility = match rule.ty {
            RuleType::Silent => Visibility::Silent,
            RuleType::Normal | RuleType::Atomic => Visibility::OutsideAtomic,
            RuleType::CompoundAtomic | RuleType::NonAtomic => Visibility::Always,
        };
        this.peg.rules.push(Rule {
            body,
            inside,
            visibility,
        });
    }
    let name = heads.first().map_or("", |head| &head.source.name);
    let source = Source::new(format!("{name} (as pest optimises it)"), this.text);
    this.peg.spans = this.ranges.into_iter().map(|range| source.span(range)).collect();
    this.peg.differs_in_vm = differs_in_vm(&this.peg);
    Ok(this.peg)
}

fn atomicity(rule: &OptimizedRule) -> Option<Atomicity> {
    match rule.ty {
        RuleType::CompoundAtomic => Some(Atomicity::Compound),
        _ if matches!(&*rule.name, "WHITESPACE" | "COMMENT") => Some(Atomicity::Atomic),
        RuleType::Atomic => Some(Atomicity::Atomic),
        RuleType::NonAtomic => Some(Atomicity::Spaced),
        RuleType::Normal | RuleType::Silent => None,
    }
}

fn differs_in_vm(peg: &Peg) -> bool {
    let pops = peg
        .ops
        .iter()
        .any(|op| matches!(op, Op::Stack(StackOp::Pop | StackOp::PopAll)));
    let keeps_pops = peg
        .ops
        .iter()
        .any(|op| matches!(op, Op::Repeat(_, Repetition::AtomicStar)));
    !peg.replaced.is_empty() || (pops && keeps_pops)
}

fn text(text: &str, any_case: bool) -> Op {
    Op::Text {
        text: text.to_owned(),
        any_case,
    }
}

impl Converter<'_> {
    fn add(&mut self, op: Op, start: usize) -> OpId {
        self.peg.ops.push(op);
        self.ranges.push(start..self.text.len());
        OpId::new(self.ranges.len() - 1)
    }

    fn wrapped(&mut self, before: &str, expr: &Expr, after: &str) -> Result<OpId> {
        let mut shown = expr;
        while let Some(Extra::Tagged(item)) = Extra::of(shown) {
            shown = item;
        }
        let is_list = matches!(shown, Expr::Seq(..) | Expr::Choice(..));
        self.text.extend([before, if is_list { "(" } else { "" }]);
        self.op(expr)
            .inspect(|_| self.text.extend([if is_list { ")" } else { "" }, after]))
    }

    /// The items of a chain of one operator.
    fn list(&mut self, whole: &Expr, separator: &str) -> Result<Vec<OpId>> {
        let (mut items, mut rest) = (Vec::new(), whole);
        while let (Expr::Seq(..), Expr::Seq(first, others)) | (Expr::Choice(..), Expr::Choice(first, others)) =
            (whole, rest)
        {
            items.push(self.wrapped("", first, separator)?);
            rest = others;
        }
        items.push(self.wrapped("", rest, "")?);
        Ok(items)
    }

    fn extra(&mut self, extra: Extra) -> Result<OpId> {
        let start = self.text.len();
        self.extras_around += 1;
        let id = match extra {
            Extra::Tagged(item) => self.op(item)?,
            Extra::Plus(item) => {
                let item = self.wrapped("", item, "+")?;
                self.add(Op::Repeat(item, Repetition::Plus), start)
            }
            Extra::PushLiteral(text) => {
                self.text += &format!("PUSH_LITERAL({text:?})");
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
        let start = self.text.len();
        let op = match expr {
            Expr::Seq(..) => Op::Sequence(self.list(expr, " ~ ")?),
            Expr::Choice(..) => Op::Choice(self.list(expr, " | ")?),
            Expr::PosPred(item) => Op::Ahead {
                item: self.wrapped("&", item, "")?,
                wanted: true,
            },
            Expr::NegPred(item) => Op::Ahead {
                item: self.wrapped("!", item, "")?,
                wanted: false,
            },
            Expr::Opt(item) => Op::Optional(self.wrapped("", item, "?")?),
            Expr::Rep(item) => {
                let repetition = if self.is_atomic {
                    Repetition::AtomicStar
                } else {
                    Repetition::Star
                };
                Op::Repeat(self.wrapped("", item, "*")?, repetition)
            }
            Expr::Push(item) => Op::Push(self.wrapped("PUSH(", item, ")")?),
            Expr::RestoreOnErr(item) if self.extras_around > 0 || !self.restores.keeps(item) => {
                return self.wrapped("", item, "");
            }
            Expr::RestoreOnErr(item) => Op::Restoring(self.wrapped("", item, "")?),
            leaf => {
                self.text += &leaf.to_string();
                self.leaf(leaf, start)?
            }
        };
        Ok(self.add(op, start))
    }

    fn leaf(&mut self, expr: &Expr, start: usize) -> Result<Op> {
        let code = |text: &str| text.chars().next().map_or(0, u32::from);
        Ok(match expr {
            Expr::Str(own) => text(own, false),
            Expr::Insens(own) => text(own, true),
            Expr::Range(first, last) => Op::Chars(CharSet::from_codes(
                Some((code(first), code(last))).filter(|(first, last)| first <= last),
            )),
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
        let chars = |ranges: &[(char, char)]| Op::Chars(CharSet::from_ranges(ranges.iter().copied()));
        Ok(match name {
            "ANY" => Op::Chars(CharSet::all()),
            "SOI" => Op::Start,
            "EOI" => Op::End,
            "PEEK" => Op::Stack(StackOp::Peek),
            "PEEK_ALL" => Op::Stack(StackOp::PeekAll),
            "POP" => Op::Stack(StackOp::Pop),
            "POP_ALL" => Op::Stack(StackOp::PopAll),
            "DROP" => Op::Stack(StackOp::Drop),
            "ASCII" => chars(&[('\0', '\x7f')]),
            "ASCII_DIGIT" => chars(&[('0', '9')]),
            "ASCII_NONZERO_DIGIT" => chars(&[('1', '9')]),
            "ASCII_BIN_DIGIT" => chars(&[('0', '1')]),
            "ASCII_OCT_DIGIT" => chars(&[('0', '7')]),
            "ASCII_HEX_DIGIT" => chars(&[('0', '9'), ('A', 'F'), ('a', 'f')]),
            "ASCII_ALPHA_LOWER" => chars(&[('a', 'z')]),
            "ASCII_ALPHA_UPPER" => chars(&[('A', 'Z')]),
            "ASCII_ALPHA" => chars(&[('A', 'Z'), ('a', 'z')]),
            "ASCII_ALPHANUMERIC" => chars(&[('0', '9'), ('A', 'Z'), ('a', 'z')]),
            "NEWLINE" => Op::Choice(["\n", "\r\n", "\r"].map(|end| self.add(text(end, false), start)).into()),
            _ => {
                let unknown = || {
                    Error::new(
                        ErrorKind::Unsupported,
                        format!("the built-in rule `{name}` is not supported"),
                    )
                };
                let has = pest::unicode::by_name(name).ok_or_else(unknown)?;
                let scan = || CharSet::from_ranges(('\0'..=char::MAX).filter(|&c| has(c)).map(|c| (c, c)));
                Op::Chars(self.properties.entry(name.to_owned()).or_insert_with(scan).clone())
            }
        })
    }
}
