//! Reads what some rules of a [`Syntax`] reach into a [`Written`]. It works off a list, so no depth overflows the stack.

use rustc_hash::FxHashMap;

use super::{Case, Class, MOST_WRITTEN_RANGES, PartId, Shape, Written, WrittenRuleId};
use crate::automaton::{Assertion, CharSet, Side, Symbol};
use crate::error::Result;
use crate::grammar::syntax::{Expr, ExprId, NameId, Role, Syntax};
use crate::limits::Limits;
use crate::notation::regex;
use crate::request::Units;

/// Tokens stand as the characters from here on, where there are no surrogates to step over.
const FIRST_TOKEN: u32 = 0x10000;

pub(crate) fn char_of_token(token: Symbol) -> char {
    char::from_u32(FIRST_TOKEN + token.0).unwrap_or(char::MAX)
}

pub(crate) fn token_of_char(c: char) -> Symbol {
    Symbol(u32::from(c) - FIRST_TOKEN)
}

pub(crate) struct SyntaxReader<'a> {
    syntax: &'a Syntax,
    limits: &'a Limits,
    /// For the rules above a lexer: the tokens that each leaf stands for.
    tokens: Option<&'a FxHashMap<ExprId, Vec<Symbol>>>,
    pub(crate) written: Written,
    pub(crate) rules: FxHashMap<NameId, WrittenRuleId>,
    parts: FxHashMap<ExprId, PartId>,
    /// The parts that have no shape yet.
    pending: Vec<(ExprId, PartId)>,
}

impl<'a> SyntaxReader<'a> {
    pub(crate) fn new(
        syntax: &'a Syntax,
        tokens: Option<&'a FxHashMap<ExprId, Vec<Symbol>>>,
        limits: &'a Limits,
    ) -> SyntaxReader<'a> {
        SyntaxReader {
            syntax,
            limits,
            tokens,
            written: Written::default(),
            rules: FxHashMap::default(),
            parts: FxHashMap::default(),
            pending: Vec::new(),
        }
    }

    /// The rule for a name. It is complete after [`finish`](Self::finish).
    pub(crate) fn rule(&mut self, name: NameId) -> WrittenRuleId {
        if let Some(&known) = self.rules.get(&name) {
            return known;
        }
        let rule = self.syntax.rule(name);
        let bodies: Vec<PartId> = rule.alternatives.iter().map(|own| self.part(own.body)).collect();
        let body = match bodies[..] {
            [only] => only,
            _ => self.written.add(Shape::Choice(bodies)),
        };
        let id = self.written.add_rule(rule.name.clone(), body);
        self.rules.insert(name, id);
        id
    }

    /// The same for a node.
    pub(crate) fn part(&mut self, expr: ExprId) -> PartId {
        *self.parts.entry(expr).or_insert_with(|| {
            let part = self.written.add_at(Shape::EMPTY, self.syntax.node(expr).span.clone());
            self.pending.push((expr, part));
            part
        })
    }

    pub(crate) fn finish(&mut self) -> Result<()> {
        while let Some((expr, part)) = self.pending.pop() {
            let shape = match self.tokens {
                Some(tokens) if self.is_token(expr, tokens) => self.token(tokens.get(&expr)),
                _ => self.shape(expr)?,
            };
            self.written.fill(part, shape);
        }
        Ok(())
    }

    fn is_token(&self, expr: ExprId, tokens: &FxHashMap<ExprId, Vec<Symbol>>) -> bool {
        match self.syntax.node(expr).expr {
            Expr::Name(name) => self.syntax.rule(name).role != Role::Parser || tokens.contains_key(&expr),
            Expr::Literal { ref text, .. } => !text.is_empty(),
            Expr::Chars(_) | Expr::Regular(_) => true,
            _ => tokens.contains_key(&expr),
        }
    }

    /// A token that the lexer never gives has no symbols.
    fn token(&mut self, symbols: Option<&Vec<Symbol>>) -> Shape {
        let Some(symbols) = symbols else { return Shape::NOTHING };
        let chars = symbols.iter().map(|&token| char_of_token(token));
        Shape::Class(self.written.whole_class(CharSet::from_ranges(chars.map(|c| (c, c)))))
    }

    fn shape(&mut self, expr: ExprId) -> Result<Shape> {
        let node = self.syntax.node(expr);
        Ok(match &node.expr {
            Expr::Literal { text, any_case } => {
                let case = if *any_case { Case::IgnoredInAscii } else { Case::Heeded };
                self.written.literal(text, case, &node.span)
            }
            Expr::Chars(set) => Shape::Class(self.class(set)),
            Expr::Regular(machine) => match self.syntax.pattern_of(machine) {
                Some(pattern) => {
                    let root = regex::as_written(pattern, Units::Chars, &mut self.written, self.limits)?;
                    Shape::Sequence(vec![root])
                }
                None => self.written.automaton(machine.clone()),
            },
            &Expr::Name(name) => Shape::Call(self.rule(name)),
            Expr::Sequence(items) => Shape::Sequence(items.iter().map(|&item| self.part(item)).collect()),
            Expr::Choice(items) => Shape::Choice(items.iter().map(|&item| self.part(item)).collect()),
            Expr::Repeat { max: Some(0), .. } | Expr::Action(_) => Shape::EMPTY,
            &Expr::Repeat { item, min, max } => Shape::Repeat {
                item: self.part(item),
                min,
                max,
            },
            &Expr::Except { item, without } => Shape::Except {
                item: self.part(item),
                without: self.part(without),
            },
            Expr::Prose(_) => Shape::NOTHING,
            Expr::End => {
                let mut at_end = Assertion::default();
                for (before, _) in Side::EXAMPLES {
                    at_end.allow(before, Side::Boundary);
                }
                Shape::Assert(at_end)
            }
        })
    }

    /// A syntax keeps only the set of a class. Its ranges stand for the members, or those outside it if it is so wide
    /// that it was likely negated.
    fn class(&mut self, set: &CharSet) -> Class {
        let is_negated = set.contains(char::MAX) && set.ranges().len() > 1;
        let listed = if is_negated { set.complement() } else { set.clone() };
        if listed.ranges().len() > MOST_WRITTEN_RANGES {
            return self.written.whole_class(set.clone());
        }
        let ranges = listed.ranges().iter();
        let members = ranges.map(|&(first, last)| self.written.range(first, last)).collect();
        Class {
            is_negated,
            ..Class::of(members, Case::Heeded)
        }
    }
}
