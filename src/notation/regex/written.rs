//! Reads a pattern into a [`Written`], from regex-syntax's tree of what was typed.
//!
//! Each leaf is translated on its own, under the flags that hold at its place.

use std::sync::Arc;

use regex_automata::util::look::{Look, LookMatcher};
use regex_syntax::ast::{self, Ast, ClassSet, ClassSetItem, Flag, GroupKind, RepetitionKind, RepetitionRange};
use regex_syntax::hir::translate::TranslatorBuilder;
use regex_syntax::hir::{self, Hir, HirKind};

use super::cost::{Copies, Meter};
use super::parse::{self, Assertions};
use super::{thompson, utf8};
use crate::automaton::CharSet;
use crate::error::Result;
use crate::limits::Limits;
use crate::notation::written::{Case, Class, Member, PartId, Shape, Written};
use crate::request::Units;
use crate::source::Span;

/// Adds a pattern that has compiled before, and returns its root.
pub(crate) fn as_written(pattern: &Span, units: Units, written: &mut Written, limits: &Limits) -> Result<PartId> {
    let ast = parse::to_ast(pattern, Assertions::Allowed, &mut Meter::new(Copies::default()), limits)?;
    let mut reader = Reader {
        pattern,
        units,
        written,
        limits,
        flags: Flags::default(),
    };
    // A group or a class adds at most a few levels to the tree.
    let levels = pattern.text().matches(['(', '[', '*', '+', '?', '{']).count();
    limits.with_stack(levels, || reader.part(&ast))
}

#[derive(Clone, Copy, Default)]
struct Flags {
    ignores_case: bool,
    multi_line: bool,
    dot_matches_line_feed: bool,
    crlf: bool,
    is_ascii: bool,
}

impl Flags {
    fn apply(&mut self, flags: &ast::Flags) {
        let state = |flag: Flag, before: bool| flags.flag_state(flag).unwrap_or(before);
        *self = Flags {
            ignores_case: state(Flag::CaseInsensitive, self.ignores_case),
            multi_line: state(Flag::MultiLine, self.multi_line),
            dot_matches_line_feed: state(Flag::DotMatchesNewLine, self.dot_matches_line_feed),
            crlf: state(Flag::CRLF, self.crlf),
            is_ascii: !state(Flag::Unicode, !self.is_ascii),
        };
    }

    fn case(self) -> Case {
        match (self.ignores_case, self.is_ascii) {
            (false, _) => Case::Heeded,
            (true, true) => Case::IgnoredInAscii,
            (true, false) => Case::Ignored,
        }
    }
}

struct Reader<'a> {
    pattern: &'a Span,
    units: Units,
    written: &'a mut Written,
    limits: &'a Limits,
    flags: Flags,
}

impl Reader<'_> {
    fn span(&self, span: &ast::Span) -> Span {
        parse::span_in(self.pattern, span)
    }

    /// Recurses as deep as the pattern nests.
    fn part(&mut self, ast: &Ast) -> Result<PartId> {
        let shape = match ast {
            Ast::Empty(_) => return Ok(self.written.add(Shape::EMPTY)),
            Ast::Flags(set) => {
                self.flags.apply(&set.flags);
                return Ok(self.written.add(Shape::EMPTY));
            }
            Ast::Group(group) => {
                let outside = self.flags;
                if let GroupKind::NonCapturing(flags) = &group.kind {
                    self.flags.apply(flags);
                }
                let inside = self.part(&group.ast);
                self.flags = outside;
                Shape::Sequence(vec![inside?])
            }
            Ast::Concat(concat) => Shape::Sequence(self.parts(&concat.asts)?),
            Ast::Alternation(alternation) => Shape::Choice(self.parts(&alternation.asts)?),
            Ast::Repetition(repetition) => {
                let (min, max) = counts(&repetition.op.kind);
                let item = self.part(&repetition.ast)?;
                Shape::Repeat { item, min, max }
            }
            leaf => self.leaf(leaf)?,
        };
        Ok(self.written.add_at(shape, self.span(ast.span())))
    }

    fn parts(&mut self, asts: &[Ast]) -> Result<Vec<PartId>> {
        asts.iter().map(|ast| self.part(ast)).collect()
    }

    fn translate(&self, leaf: &Ast) -> Result<Hir, hir::Error> {
        let mut translator = TranslatorBuilder::new()
            .utf8(self.units == Units::Chars)
            .case_insensitive(self.flags.ignores_case)
            .multi_line(self.flags.multi_line)
            .dot_matches_new_line(self.flags.dot_matches_line_feed)
            .crlf(self.flags.crlf)
            .unicode(!self.flags.is_ascii)
            .build();
        translator.translate(self.pattern.text(), leaf)
    }

    /// The characters of a leaf, unless it reads several bytes for one.
    fn set_of(&self, hir: &Hir) -> Option<CharSet> {
        match (hir.kind(), self.units) {
            (HirKind::Class(hir::Class::Unicode(class)), Units::Bytes) if !class.is_ascii() => None,
            (HirKind::Class(class), _) => Some(thompson::chars_of(class)),
            (HirKind::Literal(literal), Units::Bytes) => match literal.0[..] {
                [byte] => Some(CharSet::single(byte.into())),
                _ => None,
            },
            (HirKind::Literal(literal), Units::Chars) => {
                Some(CharSet::single(str::from_utf8(&literal.0).ok()?.chars().next()?))
            }
            _ => None,
        }
    }

    fn leaf(&mut self, leaf: &Ast) -> Result<Shape> {
        let hir = self
            .translate(leaf)
            .map_err(|error| parse::translation_error(self.pattern, &error))?;
        if let HirKind::Look(look) = hir.kind()
            && let Some(look) = Look::from_repr(look.as_repr())
        {
            return Ok(Shape::Assert(thompson::assertion(&LookMatcher::new(), look)));
        }
        let Some(set) = self.set_of(&hir) else {
            let machine = super::build(&utf8::over_octets(&hir), self.pattern, self.units, self.limits)?;
            return Ok(self.written.automaton(Arc::new(machine)));
        };
        let class = self.class(leaf).filter(|class| self.chars_of(class) == set);
        Ok(Shape::Class(class.unwrap_or_else(|| self.written.whole_class(set))))
    }

    /// A leaf by its members, if it lists them.
    fn class(&mut self, leaf: &Ast) -> Option<Class> {
        let case = self.flags.case();
        let bracketed = match leaf {
            Ast::Literal(literal) => return Some(Class::of(vec![self.written.range(literal.c, literal.c)], case)),
            Ast::ClassBracketed(bracketed) => bracketed,
            _ => return None,
        };
        let items = match &bracketed.kind {
            ClassSet::Item(ClassSetItem::Union(union)) => &union.items[..],
            ClassSet::Item(item) => std::slice::from_ref(item),
            ClassSet::BinaryOp(_) => return None,
        };
        let members = items.iter().map(|item| self.member(item)).collect::<Option<_>>()?;
        Some(Class {
            is_negated: bracketed.negated,
            ..Class::of(members, case)
        })
    }

    fn member(&mut self, item: &ClassSetItem) -> Option<Member> {
        match item {
            ClassSetItem::Literal(literal) => Some(self.written.range(literal.c, literal.c)),
            ClassSetItem::Range(range) => Some(self.written.range(range.start.c, range.end.c)),
            named => {
                let alone = Ast::class_bracketed(ast::ClassBracketed {
                    span: *named.span(),
                    negated: false,
                    kind: ClassSet::Item(named.clone()),
                });
                let set = self.set_of(&self.translate(&alone).ok()?)?;
                Some(Member {
                    set: self.written.set(set),
                    ends: None,
                })
            }
        }
    }

    fn chars_of(&mut self, class: &Class) -> CharSet {
        let fold = |member: &Member| self.written.fold(member.set, class.case);
        let sets: Vec<_> = class.members.iter().map(fold).collect();
        let listed = CharSet::union_of(sets.iter().map(|set| &self.written.sets[set.index()]));
        if class.is_negated {
            listed.complement().intersection(&self.units.all())
        } else {
            listed
        }
    }
}

fn counts(kind: &RepetitionKind) -> (u32, Option<u32>) {
    match *kind {
        RepetitionKind::ZeroOrOne => (0, Some(1)),
        RepetitionKind::ZeroOrMore => (0, None),
        RepetitionKind::OneOrMore => (1, None),
        RepetitionKind::Range(RepetitionRange::Exactly(count)) => (count, Some(count)),
        RepetitionKind::Range(RepetitionRange::AtLeast(min)) => (min, None),
        RepetitionKind::Range(RepetitionRange::Bounded(min, max)) => (min, Some(max)),
    }
}
