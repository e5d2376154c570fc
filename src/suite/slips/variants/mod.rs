//! Lists the one-slip variants of a description.

mod classes;

use rustc_hash::{FxHashMap, FxHashSet};

use super::slip::{Slip, quote};
use crate::automaton::CharSet;
use crate::notation::written::{Case, Class, PartId, SetId, Shape, Written, WrittenRuleId};
use crate::request::Units;
use crate::suite::Target;
use crate::util::SharedSort;

/// How many similar rules or tokens one use of a rule or token is taken for.
const MOST_SIMILAR: usize = 4;

/// What the leaves of a description read.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Level {
    Characters,
    /// As characters, but the case of a letter is that of ASCII.
    Bytes,
    Tokens,
}

impl Level {
    /// For a description whose texts are made of these characters.
    pub(super) fn of(universe: &CharSet) -> Level {
        match Units::of(universe) {
            Units::Chars => Level::Characters,
            Units::Bytes => Level::Bytes,
        }
    }
}

pub(super) struct Variant {
    /// Each part with what is read in its place. There is at least one.
    pub(super) patches: Vec<(PartId, PartId)>,
    /// Whether it surely has no text that the original lacks.
    pub(super) is_restriction: bool,
    part: PartId,
    slip: Slip,
    /// The rule that the part is in, unless the description is a regex.
    home: Option<WrittenRuleId>,
}

impl Variant {
    pub(super) fn target(&self, written: &Written) -> Target {
        let mut description = quote(written, self.part);
        if let Some(home) = self.home {
            let name = &written.rules[home.index()].name;
            // The rules of a token list have names of several words.
            let mark = if name.contains(' ') { "" } else { "`" };
            description += &format!(" in {mark}{name}{mark}");
        }
        if let Some(place) = written.place(self.part) {
            description += &format!(" at {}", place.span.written_position());
        }
        Target::new(format!("{description} {}", self.slip.describe(written)))
    }
}

/// The variants of a regex at `root`, or else of all the rules that `root` calls, the likeliest slips first.
pub(super) fn list(written: &mut Written, root: PartId, level: Level) -> Vec<Variant> {
    let mut lister = Lister {
        any: any_characters(written, level),
        empty: written.add(Shape::EMPTY),
        nothing: written.add(Shape::NOTHING),
        written,
        level,
        home: None,
        folded: FxHashMap::default(),
        similar: FxHashMap::default(),
        variants: Vec::new(),
    };
    let parts = reached_parts(lister.written, root);
    for &(part, _) in &parts {
        lister.note_similar(part);
    }
    for (part, home) in parts {
        lister.home = home;
        lister.vary(part);
    }
    lister.variants.order_by_key(|variant| variant.slip.rank());
    lister.variants
}

/// Each part once, with its rule.
fn reached_parts(written: &Written, root: PartId) -> Vec<(PartId, Option<WrittenRuleId>)> {
    let mut roots = vec![(root, None)];
    let mut called = FxHashSet::default();
    let mut seen = FxHashSet::default();
    let mut parts = Vec::new();
    let mut done = 0;
    while let Some(&(root, home)) = roots.get(done) {
        for part in written.descendants(root).into_iter().filter(|&part| seen.insert(part)) {
            parts.push((part, home));
            if let &Shape::Call(rule) = written.shape(part)
                && called.insert(rule)
            {
                roots.push((written.body(rule), Some(rule)));
            }
        }
        done += 1;
    }
    parts
}

/// The slips that put any character or token in the place of a part, with the part for that.
fn any_characters(written: &mut Written, level: Level) -> Vec<(Slip, PartId)> {
    let mut all_but = |members| {
        let class = Class {
            is_negated: true,
            ..Class::of(members, Case::Heeded)
        };
        written.add(Shape::Class(class))
    };
    let all = all_but(Vec::new());
    if level == Level::Tokens {
        return vec![(Slip::AnyToken, all)];
    }
    let class = Class {
        is_negated: true,
        ..Class::of(vec![written.range('\n', '\n')], Case::Heeded)
    };
    let dot = written.add(Shape::Class(class));
    vec![
        (Slip::AnyCharacter { takes_line_feed: false }, dot),
        (Slip::AnyCharacter { takes_line_feed: true }, all),
    ]
}

/// A rule or a token, whichever part stands for it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Name {
    Rule(WrittenRuleId),
    Token(SetId),
}

struct Lister<'a> {
    written: &'a mut Written,
    level: Level,
    home: Option<WrittenRuleId>,
    any: Vec<(Slip, PartId)>,
    empty: PartId,
    nothing: PartId,
    /// By class, the same with its case ignored, if that makes a difference.
    folded: FxHashMap<PartId, Option<PartId>>,
    /// For a rule or token, the parts that are its fellow alternatives somewhere.
    similar: FxHashMap<Name, Vec<PartId>>,
    variants: Vec<Variant>,
}

impl Lister<'_> {
    fn name_of(&self, part: PartId) -> Option<Name> {
        match self.written.shape(part) {
            &Shape::Call(rule) => Some(Name::Rule(rule)),
            Shape::Class(class) if self.level == Level::Tokens => Some(Name::Token(class.members[0].set)),
            _ => None,
        }
    }

    /// Names that are alternatives of one choice are similar, and each is similar to the whole choice.
    fn note_similar(&mut self, choice: PartId) {
        let Shape::Choice(alternatives) = self.written.shape(choice) else {
            return;
        };
        let is_name = |&part: &PartId| self.name_of(part).is_some();
        let names: Vec<PartId> = alternatives.iter().copied().filter(is_name).collect();
        for (index, &part) in names.iter().enumerate() {
            let Some(name) = self.name_of(part) else { continue };
            let neighbours = names[index + 1..].iter().chain(names[..index].iter().rev());
            let similar = self.similar.entry(name).or_default();
            let room = MOST_SIMILAR.saturating_sub(similar.len());
            similar.extend([&choice].into_iter().chain(neighbours).take(room));
        }
    }

    fn push(&mut self, part: PartId, slip: Slip, patches: Vec<(PartId, PartId)>, is_restriction: bool) {
        self.variants.push(Variant {
            patches,
            is_restriction,
            part,
            slip,
            home: self.home,
        });
    }

    fn replace(&mut self, part: PartId, slip: Slip, shape: Shape, is_restriction: bool) {
        let replacement = self.written.add(shape);
        self.push(part, slip, vec![(part, replacement)], is_restriction);
    }

    fn vary(&mut self, part: PartId) {
        let shape = self.written.shape(part).clone();
        let is_item =
            self.written.place(part).is_some() && !matches!(&shape, Shape::Sequence(items) if items.len() < 2);
        match shape {
            Shape::Class(class) if self.level != Level::Tokens => self.vary_class(part, &class),
            Shape::Repeat { item, min, max } => self.vary_counts(part, item, min, max),
            Shape::Choice(alternatives) if alternatives.len() > 1 => {
                for alternative in alternatives {
                    self.push(
                        alternative,
                        Slip::AlternativeDropped,
                        vec![(alternative, self.nothing)],
                        true,
                    );
                }
            }
            Shape::Sequence(mut items) => {
                items.retain(|&item| self.written.place(item).is_some());
                for pair in items.windows(2) {
                    let patches = vec![(pair[0], pair[1]), (pair[1], pair[0])];
                    self.push(pair[0], Slip::SwappedWith(pair[1]), patches, false);
                }
            }
            _ => {}
        }
        // A group is varied as the one part in it.
        if is_item {
            self.vary_item(part);
        }
    }

    fn vary_item(&mut self, part: PartId) {
        let repeat = |min, max| Shape::Repeat { item: part, min, max };
        self.replace(part, Slip::Optional, repeat(0, Some(1)), false);
        self.push(part, Slip::Dropped, vec![(part, self.empty)], false);
        if matches!(self.written.shape(part), Shape::Assert(_)) {
            return;
        }
        self.replace(part, Slip::Doubled, repeat(2, Some(2)), false);
        for (slip, any) in self.any.clone() {
            self.push(part, slip, vec![(part, any)], false);
        }
        let name = self.name_of(part);
        let similar = name.and_then(|name| self.similar.get(&name)).cloned();
        for other in similar.into_iter().flatten() {
            self.push(part, Slip::TakenFor(other), vec![(part, other)], false);
        }
        if self.level != Level::Tokens {
            let leaves = self.written.descendants(part).into_iter();
            let patches: Vec<_> = leaves
                .filter_map(|leaf| Some((leaf, self.ignoring_case(leaf)?)))
                .collect();
            if !patches.is_empty() {
                self.push(part, Slip::CaseIgnored, patches, false);
            }
        }
    }

    fn ignoring_case(&mut self, part: PartId) -> Option<PartId> {
        if let Some(&known) = self.folded.get(&part) {
            return known;
        }
        let Shape::Class(class) = self.written.shape(part).clone() else {
            return None;
        };
        let case = match self.level {
            Level::Bytes => Case::IgnoredInAscii,
            _ => Case::Ignored,
        };
        let written = &mut *self.written;
        let differs = class
            .members
            .iter()
            .any(|member| written.fold(member.set, case) != written.matched(member, class.case));
        let folded = differs.then(|| written.add(Shape::Class(Class { case, ..class })));
        self.folded.insert(part, folded);
        folded
    }

    fn vary_counts(&mut self, part: PartId, item: PartId, min: u32, max: Option<u32>) {
        let fewer = |count: u32| count.saturating_sub(1);
        let mut counts = vec![(0, Some(1)), (0, None), (1, None), (1, Some(1))];
        counts.extend([(min + 1, max), (fewer(min), max)]);
        if let Some(max) = max {
            counts.extend([(min, Some(max + 1)), (min, Some(fewer(max))), (min, None)]);
        }
        if max == Some(min) {
            counts.extend([(min + 1, Some(min + 1)), (fewer(min), Some(fewer(min)))]);
        }
        counts.sort_unstable();
        counts.dedup();
        counts.retain(|&(least, most)| (least, most) != (min, max) && most.is_none_or(|most| least <= most));
        for (least, most) in counts {
            let is_restriction = least >= min && most.unwrap_or(u32::MAX) <= max.unwrap_or(u32::MAX);
            let shape = Shape::Repeat {
                item,
                min: least,
                max: most,
            };
            self.replace(part, Slip::Counts { min: least, max: most }, shape, is_restriction);
        }
    }
}
