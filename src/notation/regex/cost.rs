//! Counts what the classes of a pattern will cost, before regex-syntax spells them out.
//!
//! It makes a list of ranges for each use of a class, about 800 for the two bytes of `\w`, and folds case one character
//! at a time. It has no limit on either, so the count is taken from the syntax tree.

use once_cell::sync::Lazy;
use regex_syntax::ast::{self, Ast, ClassBracketed, ClassSet, ClassSetItem, Flag};
use regex_syntax::hir::{Hir, HirKind};
use rustc_hash::{FxHashMap, FxHashSet};

use super::thompson;
use crate::automaton::CharSet;
use crate::error::{Error, Result};
use crate::limits::{Limit, Limits};
use crate::source::Span;

/// The memory of the nodes that even the smallest class needs, counted in ranges.
const NODE: usize = 64;

/// A list that is negated, merged or folded in place keeps up to this many times the room that it needs.
const SLACK: usize = 4;

/// How many characters are folded in the time that one range is copied, sorted and looked up.
const FOLDED_PER_RANGE: usize = 4;

/// About how many characters have another case. Folding adds a range for each before it merges them.
const CASED_COUNT: usize = 3000;

/// No union of Unicode's named classes has more ranges than this.
const MOST_NAMED_RANGES: usize = 4096;

/// Folding passes over a range without any of these.
static CASED: Lazy<CharSet> = Lazy::new(|| named_set(r"\p{Changes_When_Casemapped}"));

#[derive(Clone, Copy, Default)]
struct Cost {
    /// The ranges that are kept.
    kept: usize,
    /// The work that leaves nothing behind, counted in ranges.
    work: usize,
}

impl Cost {
    const SMALL: Cost = Cost { kept: NODE, work: 0 };

    fn add_folding(&mut self, characters: usize) {
        self.kept = self.kept.saturating_add(characters.min(CASED_COUNT));
        self.work = self.work.saturating_add(characters / FOLDED_PER_RANGE);
    }
}

/// The flags that change what a class costs.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Flags {
    unicode: bool,
    any_case: bool,
}

impl Flags {
    fn set(&mut self, flags: &ast::Flags) {
        self.unicode = flags.flag_state(Flag::Unicode).unwrap_or(self.unicode);
        self.any_case = flags.flag_state(Flag::CaseInsensitive).unwrap_or(self.any_case);
    }
}

/// How many more times the later stages hold the ranges of a class.
#[derive(Clone, Copy, Default)]
pub(super) struct Copies {
    pub(super) of_each_use: usize,
    pub(super) of_each_class: usize,
}

/// The cost so far of one pattern, or of all in one description.
#[derive(Default)]
pub(super) struct Meter {
    copies: Copies,
    spent: usize,
    /// By its text, each class such as `\w` or `\p{Greek}`.
    named: FxHashMap<String, CharSet>,
    costs: FxHashMap<(String, Flags), Cost>,
}

impl Meter {
    pub(super) fn new(copies: Copies) -> Meter {
        Meter {
            copies,
            ..Meter::default()
        }
    }

    /// Adds a pattern. The error points at the class that passes the limit.
    pub(super) fn charge(&mut self, pattern: &Span, ast: &Ast, limits: &Limits) -> Result<()> {
        let flags = Flags {
            unicode: true,
            any_case: false,
        };
        ast::visit(
            ast,
            Walk {
                meter: self,
                pattern,
                limits,
                flags,
                outer: Vec::new(),
                seen: FxHashSet::default(),
            },
        )
    }

    fn named(&mut self, text: &str) -> &CharSet {
        self.named.entry(text.to_owned()).or_insert_with(|| named_set(text))
    }

    /// The cost of a named class outside brackets.
    fn of_named(&mut self, class: &Ast, text: &str, flags: Flags) -> Cost {
        let set = self.named(text);
        let is_negated = match class {
            Ast::ClassPerl(perl) => perl.negated,
            Ast::ClassUnicode(unicode) => unicode.is_negated(),
            _ => false,
        };
        let slack = if is_negated { SLACK } else { 1 };
        let mut cost = Cost {
            kept: NODE + set.ranges().len() * slack,
            work: 0,
        };
        // Perl's classes are closed under case already, and the others are folded before they are negated.
        if flags.any_case && matches!(class, Ast::ClassUnicode(_)) {
            cost.add_folding(if is_negated {
                to_fold(&set.complement())
            } else {
                to_fold(set)
            });
            cost.kept *= 2;
        }
        cost
    }

    /// An estimate that takes all items as members of one class, however they nest. It stops once it is above `most`.
    fn of_brackets(&mut self, class: &ClassBracketed, pattern: &str, flags: Flags, most: usize) -> Cost {
        let mut cost = Cost::SMALL;
        let mut written: Vec<(char, char)> = Vec::new();
        let mut names: Vec<&str> = Vec::new();
        let mut named_ranges = 0;
        // Each pair of brackets and each side of an operation is folded on its own.
        let mut folds = 1;
        let mut pending = vec![Member::of(&class.kind)];
        while cost.work <= most
            && let Some(member) = pending.pop()
        {
            match member {
                Member::Operation(operation) => {
                    pending.extend([Member::of(&operation.lhs), Member::of(&operation.rhs)]);
                    folds += 2;
                }
                Member::Item(ClassSetItem::Bracketed(inner)) => {
                    pending.push(Member::of(&inner.kind));
                    if inner.negated {
                        written.push(('\0', char::MAX));
                    }
                    folds += 1;
                }
                Member::Item(ClassSetItem::Union(union)) => {
                    pending.extend(union.items.iter().rev().map(Member::Item));
                    continue;
                }
                Member::Item(ClassSetItem::Literal(literal)) => {
                    written.push((literal.c, literal.c));
                    continue;
                }
                Member::Item(ClassSetItem::Range(range)) => {
                    written.push((range.start.c, range.end.c));
                    continue;
                }
                Member::Item(ClassSetItem::Empty(_)) => continue,
                Member::Item(ClassSetItem::Ascii(ascii)) => {
                    written.push(('\0', if ascii.negated { char::MAX } else { '\x7f' }));
                }
                Member::Item(item @ (ClassSetItem::Perl(_) | ClassSetItem::Unicode(_))) => {
                    let text = &pattern[item.span().start.offset..item.span().end.offset];
                    named_ranges = MOST_NAMED_RANGES.min(named_ranges + self.named(text).ranges().len());
                    names.push(text);
                    if let ClassSetItem::Unicode(unicode) = item {
                        let alone = self.cost(&Ast::class_unicode(unicode.clone()), pattern, flags, most);
                        cost.work += alone.work;
                    }
                }
            }
            // Each class within the brackets is merged with all before it.
            cost.work += written.len() + named_ranges;
        }
        cost.kept += (written.len() + named_ranges) * SLACK;
        if flags.any_case {
            for name in FxHashSet::from_iter(names) {
                written.extend(self.named(name).ranges());
            }
            cost.add_folding(to_fold(&CharSet::from_ranges(written)).saturating_mul(folds));
        }
        cost
    }

    fn cost(&mut self, class: &Ast, pattern: &str, flags: Flags, most: usize) -> Cost {
        let text = &pattern[class.span().start.offset..class.span().end.offset];
        let key = (text.to_owned(), flags);
        if let Some(&cost) = self.costs.get(&key) {
            return cost;
        }
        let cost = match class {
            Ast::ClassBracketed(brackets) => self.of_brackets(brackets, pattern, flags, most),
            _ => self.of_named(class, text, flags),
        };
        self.costs.insert(key, cost);
        cost
    }
}

/// A part of a class in brackets.
enum Member<'a> {
    Item(&'a ClassSetItem),
    Operation(&'a ast::ClassSetBinaryOp),
}

impl Member<'_> {
    fn of(set: &ClassSet) -> Member<'_> {
        match set {
            ClassSet::Item(item) => Member::Item(item),
            ClassSet::BinaryOp(operation) => Member::Operation(operation),
        }
    }
}

/// An unknown name gives the empty set here, and its error when the pattern is translated.
fn named_set(text: &str) -> CharSet {
    // With the flag `x` the name may have held spaces and comments, and without it spaces in a name do not count.
    let hir = regex_syntax::parse(text)
        .ok()
        .or_else(|| regex_syntax::parse(&format!("(?x){text}")).ok());
    match hir.map(Hir::into_kind) {
        Some(HirKind::Class(class)) => thompson::chars_of(&class),
        _ => CharSet::default(),
    }
}

/// How many characters are looked at to fold a set.
fn to_fold(set: &CharSet) -> usize {
    let mut count = 0;
    for &(first, last) in set.ranges() {
        if CASED.first_from(first).is_some_and(|cased| cased <= last) {
            count += last as usize - first as usize + 1;
        }
    }
    count
}

/// Charges each class of one pattern to a meter, under the flags that hold where it stands.
struct Walk<'a> {
    meter: &'a mut Meter,
    pattern: &'a Span,
    limits: &'a Limits,
    flags: Flags,
    /// The flags outside each open group.
    outer: Vec<Flags>,
    /// The classes that this pattern has used.
    seen: FxHashSet<&'a str>,
}

impl Walk<'_> {
    fn spend(&mut self, class: &Ast, cost: Cost) -> Result<()> {
        let range = class.span().start.offset..class.span().end.offset;
        let meter = &mut *self.meter;
        let is_new = cost.kept > NODE && self.seen.insert(&self.pattern.text()[range.clone()]);
        let copies = 1 + meter.copies.of_each_use + if is_new { meter.copies.of_each_class } else { 0 };
        let ranges = cost.kept.saturating_sub(NODE).saturating_mul(copies);
        meter.spent = meter
            .spent
            .saturating_add(NODE)
            .saturating_add(ranges)
            .saturating_add(cost.work);
        self.limits
            .check(Limit::Ranges, meter.spent)
            .map_err(|error| error.at(&self.pattern.part(range), ""))
    }
}

impl ast::Visitor for Walk<'_> {
    type Output = ();
    type Err = Error;

    fn finish(self) -> Result<()> {
        Ok(())
    }

    fn visit_pre(&mut self, ast: &Ast) -> Result<()> {
        match ast {
            Ast::Flags(set) => self.flags.set(&set.flags),
            Ast::Group(group) => {
                self.outer.push(self.flags);
                if let Some(flags) = group.flags() {
                    self.flags.set(flags);
                }
            }
            Ast::ClassPerl(_) | Ast::ClassUnicode(_) | Ast::ClassBracketed(_) if self.flags.unicode => {
                let cost = self
                    .meter
                    .cost(ast, self.pattern.text(), self.flags, self.limits.ranges());
                self.spend(ast, cost)?;
            }
            Ast::ClassPerl(_) | Ast::ClassBracketed(_) | Ast::Dot(_) | Ast::Assertion(_) | Ast::Repetition(_) => {
                self.spend(ast, Cost::SMALL)?;
            }
            Ast::Literal(_) if self.flags.any_case => self.spend(ast, Cost::SMALL)?,
            _ => {}
        }
        Ok(())
    }

    fn visit_post(&mut self, ast: &Ast) -> Result<()> {
        if let Ast::Group(_) = ast {
            self.flags = self.outer.pop().unwrap_or(self.flags);
        }
        Ok(())
    }
}
