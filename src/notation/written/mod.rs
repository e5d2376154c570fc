//! A regex, a token list or a grammar as a tree of the parts that its author wrote, in which a slip can be made.
//!
//! Unlike a `Syntax`, it keeps the members of a class, the characters of a literal and the inside of a regex apart. Parts
//! are only ever added, so a variant is a list of parts to read in the place of others.

mod syntax;

use std::sync::Arc;

use once_cell::sync::Lazy;
use regex_syntax::hir::{ClassUnicode, ClassUnicodeRange};
use rustc_hash::FxHashMap;

pub(crate) use self::syntax::{SyntaxReader, char_of_token, token_of_char};
use crate::automaton::{Assertion, CharAutomaton, CharSet};
use crate::limits::Limits;
use crate::notation::regex;
use crate::request::Units;
use crate::source::Span;
use crate::util::id;

/// A set of more ranges was written as a named class, and not range by range.
pub(crate) const MOST_WRITTEN_RANGES: usize = 16;

/// All the characters that have another case, and some more.
static CASED: Lazy<CharSet> = Lazy::new(|| {
    let class = regex::class(r"[\p{Cased}\p{Changes_When_Casemapped}]", Units::Chars, &Limits::new());
    class.unwrap_or_else(|_| CharSet::all())
});

id! {
    /// A part of a [`Written`].
    PartId
}
id! {
    /// A set of characters of a [`Written`].
    SetId
}
id! {
    /// A rule of a [`Written`].
    WrittenRuleId
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Case {
    Heeded,
    IgnoredInAscii,
    Ignored,
}

#[derive(Clone)]
pub(crate) struct Member {
    /// Before case is ignored.
    pub(crate) set: SetId,
    /// Its ends, if it is a range or one character.
    pub(crate) ends: Option<(char, char)>,
}

/// What reads one character. Above a lexer, each token stands as a character of its own.
#[derive(Clone)]
pub(crate) struct Class {
    pub(crate) members: Vec<Member>,
    pub(crate) is_negated: bool,
    pub(crate) case: Case,
    /// The characters that a variant takes out if the class has them, and puts in if not.
    pub(crate) toggled: Option<SetId>,
}

#[derive(Clone)]
pub(crate) enum Shape {
    Class(Class),
    Assert(Assertion),
    /// A language that has no written form, with the set of each of its symbols.
    Automaton(Arc<CharAutomaton>, Vec<SetId>),
    Call(WrittenRuleId),
    Sequence(Vec<PartId>),
    Choice(Vec<PartId>),
    Repeat {
        item: PartId,
        min: u32,
        max: Option<u32>,
    },
    Except {
        item: PartId,
        without: PartId,
    },
}

impl Shape {
    pub(crate) const EMPTY: Shape = Shape::Sequence(Vec::new());
    pub(crate) const NOTHING: Shape = Shape::Choice(Vec::new());

    /// The parts right below, without what an exception takes away.
    pub(crate) fn children(&self) -> &[PartId] {
        match self {
            Shape::Sequence(items) | Shape::Choice(items) => items,
            Shape::Repeat { item, .. } | Shape::Except { item, .. } => std::slice::from_ref(item),
            Shape::Class(_) | Shape::Assert(_) | Shape::Automaton(..) | Shape::Call(_) => &[],
        }
    }
}

/// Where a part is written.
#[derive(Clone)]
pub(crate) struct Place {
    pub(crate) span: Span,
    /// For one character of a literal: its index, and itself.
    pub(crate) character: Option<(usize, char)>,
}

pub(crate) struct WrittenRule {
    pub(crate) name: String,
    pub(crate) body: PartId,
}

#[derive(Default)]
pub(crate) struct Written {
    shapes: Vec<Shape>,
    /// By part. Those of variants have none.
    places: Vec<Option<Place>>,
    pub(crate) rules: Vec<WrittenRule>,
    pub(crate) sets: Vec<CharSet>,
    set_ids: FxHashMap<CharSet, SetId>,
    folded: FxHashMap<(SetId, Case), SetId>,
}

impl Written {
    pub(crate) fn len(&self) -> usize {
        self.shapes.len()
    }

    #[inline(always)]
    pub(crate) fn shape(&self, part: PartId) -> &Shape {
        &self.shapes[part.index()]
    }

    pub(crate) fn place(&self, part: PartId) -> Option<&Place> {
        self.places[part.index()].as_ref()
    }

    #[inline(always)]
    pub(crate) fn body(&self, rule: WrittenRuleId) -> PartId {
        self.rules[rule.index()].body
    }

    /// Adds a part that nobody wrote.
    pub(crate) fn add(&mut self, shape: Shape) -> PartId {
        self.shapes.push(Shape::EMPTY);
        self.places.push(None);
        let part = PartId::new(self.shapes.len() - 1);
        self.fill(part, shape);
        part
    }

    pub(crate) fn add_at(&mut self, shape: Shape, span: Span) -> PartId {
        let part = self.add(shape);
        self.places[part.index()] = Some(Place { span, character: None });
        part
    }

    fn fill(&mut self, part: PartId, shape: Shape) {
        if let Shape::Class(class) = &shape {
            for member in &class.members {
                self.fold(member.set, class.case);
            }
        }
        self.shapes[part.index()] = shape;
    }

    pub(crate) fn add_rule(&mut self, name: String, body: PartId) -> WrittenRuleId {
        self.rules.push(WrittenRule { name, body });
        WrittenRuleId::new(self.rules.len() - 1)
    }

    pub(crate) fn set(&mut self, set: CharSet) -> SetId {
        if let Some(&known) = self.set_ids.get(&set) {
            return known;
        }
        let id = SetId::new(self.sets.len());
        self.sets.push(set.clone());
        self.set_ids.insert(set, id);
        id
    }

    pub(crate) fn range(&mut self, first: char, last: char) -> Member {
        Member {
            set: self.set(CharSet::range(first, last)),
            ends: Some((first, last)),
        }
    }

    /// A class of one member that has no ends to move.
    pub(crate) fn whole_class(&mut self, set: CharSet) -> Class {
        let set = self.set(set);
        Class::of(vec![Member { set, ends: None }], Case::Heeded)
    }

    /// A literal, with a part for each of its characters if it has several.
    pub(crate) fn literal(&mut self, text: &str, case: Case, span: &Span) -> Shape {
        let mut classes: Vec<Shape> = Vec::new();
        for c in text.chars() {
            classes.push(Shape::Class(Class::of(vec![self.range(c, c)], case)));
        }
        if classes.len() == 1 {
            return classes.remove(0);
        }
        let mut items = Vec::new();
        for (class, character) in classes.into_iter().zip(text.chars().enumerate()) {
            let item = self.add(class);
            self.places[item.index()] = Some(Place {
                span: span.clone(),
                character: Some(character),
            });
            items.push(item);
        }
        Shape::Sequence(items)
    }

    pub(crate) fn automaton(&mut self, machine: Arc<CharAutomaton>) -> Shape {
        let classes = machine.alphabet.classes().iter();
        let sets = classes.map(|class| self.set(class.clone())).collect();
        Shape::Automaton(machine, sets)
    }

    /// A set with the other cases of its letters.
    pub(crate) fn fold(&mut self, set: SetId, case: Case) -> SetId {
        if case == Case::Heeded {
            return set;
        }
        if let Some(&known) = self.folded.get(&(set, case)) {
            return known;
        }
        let folded = self.set(with_other_cases(&self.sets[set.index()], case));
        self.folded.insert((set, case), folded);
        folded
    }

    /// The set that a member of a class matches, once that class is a part.
    pub(crate) fn matched(&self, member: &Member, case: Case) -> SetId {
        match case {
            Case::Heeded => member.set,
            _ => self.folded[&(member.set, case)],
        }
    }

    /// Whether a class that is a part, and no variant, has a character.
    pub(crate) fn has(&self, class: &Class, c: char) -> bool {
        let is_in = |member: &Member| self.sets[self.matched(member, class.case).index()].contains(c);
        class.members.iter().any(is_in) != class.is_negated
    }

    /// A part and all below it, each before its children. Calls are not followed.
    pub(crate) fn descendants(&self, root: PartId) -> Vec<PartId> {
        let mut found = Vec::new();
        let mut pending = vec![root];
        while let Some(part) = pending.pop() {
            found.push(part);
            pending.extend(self.shape(part).children().iter().rev());
        }
        found
    }
}

impl Class {
    pub(crate) fn of(members: Vec<Member>, case: Case) -> Class {
        Class {
            members,
            is_negated: false,
            case,
            toggled: None,
        }
    }
}

fn with_other_cases(set: &CharSet, case: Case) -> CharSet {
    if case == Case::IgnoredInAscii {
        let letters = set.ascii_chars().filter(char::is_ascii_alphabetic);
        let both = letters.flat_map(|c| [c.to_ascii_lowercase(), c.to_ascii_uppercase()]);
        return CharSet::union_of([set, &CharSet::from_ranges(both.map(|c| (c, c)))]);
    }
    // Folding looks at each character, of which a negated class has a million.
    let letters = set.intersection(&CASED);
    let ranges = letters.ranges().iter();
    let mut class = ClassUnicode::new(ranges.map(|&(first, last)| ClassUnicodeRange::new(first, last)));
    class.case_fold_simple();
    let folded = CharSet::from_ranges(class.iter().map(|range| (range.start(), range.end())));
    CharSet::union_of([set, &folded])
}
