//! The edits that turn one derivation into another.
//!
//! Each puts in the place of a subtree one of the same kind, or keeps the turns of a repetition within their bounds. So
//! the result is a derivation too.

use rustc_hash::FxHashMap;

use super::stock::Stock;
use super::tree::{Branch, Patience, Slice, Tree};
use super::writer::Collage;
use crate::grammar::cfg::{Form, NodeId};
use crate::request::LengthRange;
use crate::sample::examples::LONG_TEXT;
use crate::sample::grammar::Sentences;
use crate::sample::grammar::table::Op;
use crate::sample::rng::weighted;
use crate::sample::{Draft, Rng};
use crate::util::SharedSort;

/// Where a new subtree comes from.
#[derive(Clone, Copy)]
enum Source {
    /// One of the examples, or else the tree itself.
    Stock,
    Fresh,
}

#[derive(Clone, Copy)]
enum Edit {
    Replace(Source),
    /// One more turn of a repetition, which may be an option that was left out.
    Insert(Source),
    Repeat,
    Drop,
}

/// What the examples supply is likelier to mean something to a parser, and what is fresh to be new to it.
static EDITS: [Edit; 20] = weighted(&[
    (Edit::Replace(Source::Stock), 6),
    (Edit::Replace(Source::Fresh), 4),
    (Edit::Insert(Source::Stock), 3),
    (Edit::Insert(Source::Fresh), 2),
    (Edit::Repeat, 2),
    (Edit::Drop, 3),
]);

/// How many more copies of a list's item are made.
const COPIES: [usize; 6] = [1, 1, 1, 1, 2, 5];

/// How many characters the sentence that a fresh subtree is cut from may have beyond the fewest.
const FRESH_SLACKS: [usize; 4] = [8, 24, 48, 100];

/// How many places in a hundred are chosen evenly by their kind, which favours what is rare in the tree. The others are
/// chosen evenly by their text, so that a long chain of rules over one token counts once.
const BY_KIND_PERCENT: usize = 40;
/// The same without a lexer, where most texts are single characters and blanks.
const BY_KIND_PERCENT_OF_CHARS: usize = 85;

/// How many places in a hundred are the richer of two, which favours phrases over the spelling of words.
const RICHER_PERCENT: usize = 70;

/// How many turns in a hundred of a PEG are guessed from its rules.
const GUESSED_TURN_PERCENT: usize = 50;

/// How many list edits in a hundred look for a recursion before a repetition.
const RECURSION_FIRST_PERCENT: usize = 25;

/// A part of a tree that may stand any number of times, up to `spare` more than it does. It has two sides if it is a
/// recursion, and they enclose the inner use.
struct Item<'a> {
    left: Slice<'a>,
    right: Slice<'a>,
    spare: usize,
}

#[derive(Clone, Copy, PartialEq)]
enum Change {
    More,
    Fewer,
}

pub(super) struct Editor<'a> {
    pub(super) sentences: &'a Sentences,
    pub(super) stock: &'a Stock,
    pub(super) tree: &'a Tree,
}

impl<'a> Editor<'a> {
    /// One try at a random edit. The result is accepted, but may have the same text.
    pub(super) fn edit(&self, rng: &mut Rng, draft: &mut Draft) -> Option<Tree> {
        match *rng.pick(&EDITS) {
            Edit::Replace(source) => self.replace(rng, source, draft),
            Edit::Insert(source) => self.insert(rng, source, draft),
            Edit::Repeat => {
                let item = self.choose_item(rng, Change::More)?;
                let copies = item.spare.min(*rng.pick(&COPIES));
                self.with_item(&item, 1 + copies)
            }
            Edit::Drop => self.with_item(&self.choose_item(rng, Change::Fewer)?, 0),
        }
    }

    /// Repeats an item until the text has about `missing` more bytes.
    pub(super) fn grow(&self, rng: &mut Rng, missing: usize) -> Option<Tree> {
        let item = self.choose_item(rng, Change::More)?;
        let copies = missing.checked_div(item.size())?.clamp(1, item.spare);
        self.with_item(&item, 1 + copies)
    }

    fn replace(&self, rng: &mut Rng, source: Source, draft: &mut Draft) -> Option<Tree> {
        let (node, old) = self.choose(rng, |node, branch| !branch.bytes().is_empty() && self.can_vary(node))?;
        let mut fresh = None;
        let new = self.supply(rng, source, node, &mut fresh, draft)?;
        Collage::replacing(old.inside(), [new.inside()]).write(&self.sentences.grammar)
    }

    fn insert(&self, rng: &mut Rng, source: Source, draft: &mut Draft) -> Option<Tree> {
        let (node, list) = self.choose(rng, |node, branch| self.spare_turns(node, branch, Change::More) > 0)?;
        let item = *self.sentences.grammar.cfg.children(node).first()?;
        let mut places = vec![list.index + 1];
        places.extend(list.children().map(Branch::end));
        let place = *rng.pick(&places);
        let mut fresh = None;
        let new = self.supply(rng, source, item, &mut fresh, draft)?;
        Collage::replacing(self.tree.slice(place..place), [new.whole()]).write(&self.sentences.grammar)
    }

    /// Whether a node may have several texts.
    fn can_vary(&self, node: NodeId) -> bool {
        let entry = self.sentences.table.node(node);
        match &entry.op {
            Op::Text(_) => false,
            Op::Token(tokens) => tokens.len() > 1 || entry.min < entry.max || self.stock.donor_count(node) > 1,
            _ => true,
        }
    }

    /// A subtree that can stand for `node`. A fresh one lives in `fresh`.
    fn supply<'b>(
        &'b self,
        rng: &mut Rng,
        source: Source,
        node: NodeId,
        fresh: &'b mut Option<Tree>,
        draft: &mut Draft,
    ) -> Option<Branch<'b>> {
        let tree = match source {
            Source::Stock => match self.stock.donor_count(node) {
                0 => self.tree,
                count => return self.stock.donor(node, rng.below(count)),
            },
            Source::Fresh => fresh.insert(self.derive_through(rng, node, draft)?),
        };
        let kind = self.stock.kind(node);
        let of_kind = tree.branches().filter(|&(other, _)| self.stock.kind(other) == kind);
        let uses: Vec<Branch> = of_kind.map(|(_, branch)| branch).collect();
        uses.get(rng.below(uses.len())).copied()
    }

    /// A short sentence through a node. It is parsed, so that its tree holds even if the lexer has dropped a token.
    fn derive_through(&self, rng: &mut Rng, node: NodeId, draft: &mut Draft) -> Option<Tree> {
        let table = &self.sentences.table;
        if !table.is_within_reach(node) {
            return None;
        }
        let lengths = LengthRange {
            min: 0,
            max: table.node(node).through + *rng.pick(&FRESH_SLACKS),
            closed: true,
        };
        if !self.sentences.derive_spanned(rng, lengths, Some(node), draft) {
            return None;
        }
        Tree::parse(&self.sentences.grammar, &draft.sentence.text, Patience::Bounded)
    }

    /// How many turns a use of a node can gain or lose. It is 0 for any node but a repetition.
    fn spare_turns(&self, node: NodeId, branch: Branch, change: Change) -> usize {
        let &Form::Repeat { min, max, .. } = self.sentences.grammar.cfg.form(node) else {
            return 0;
        };
        match (change, max) {
            (Change::More, None) => usize::MAX,
            (Change::More, Some(max)) => (max as usize).saturating_sub(branch.children().count()),
            (Change::Fewer, _) => branch.children().count().saturating_sub(min as usize),
        }
    }

    fn choose_item(&self, rng: &mut Rng, change: Change) -> Option<Item<'a>> {
        let item = if rng.percent(RECURSION_FIRST_PERCENT) {
            self.choose_recursion(rng).or_else(|| self.choose_turn(rng, change))
        } else {
            self.choose_turn(rng, change).or_else(|| self.choose_recursion(rng))
        };
        item.filter(|item| change == Change::Fewer || item.size() <= LONG_TEXT)
    }

    fn choose_turn(&self, rng: &mut Rng, change: Change) -> Option<Item<'a>> {
        let suits = |node, branch: Branch| !branch.bytes().is_empty() && self.spare_turns(node, branch, change) > 0;
        if !self.sentences.grammar.derives_exactly() && rng.percent(GUESSED_TURN_PERCENT) {
            return self.guess_turn(rng);
        }
        let (node, list) = self.choose(rng, suits)?;
        let turns: Vec<Branch> = list.children().collect();
        Some(Item::plain(
            rng.pick(&turns).whole(),
            self.spare_turns(node, list, change),
        ))
    }

    /// The tree of a PEG may have only its rules. A turn then runs from the end of one to that of the next of its kind.
    fn guess_turn(&self, rng: &mut Rng) -> Option<Item<'a>> {
        let mut turns = Vec::new();
        for (_, parent) in self.tree.branches() {
            let mut ends = FxHashMap::default();
            for child in parent.children().filter(|child| child.node().is_some()) {
                turns.extend(ends.insert(child.node(), child.end()).map(|start| start..child.end()));
            }
        }
        let turn = turns.get(rng.below(turns.len()))?;
        Some(Item::plain(self.tree.slice(turn.clone()), usize::MAX))
    }

    /// What lies between a use of a rule and the nearest use of it further in.
    fn choose_recursion(&self, rng: &mut Rng) -> Option<Item<'a>> {
        let mut open: FxHashMap<_, Vec<Branch>> = FxHashMap::default();
        let mut pairs = Vec::new();
        for (node, inner) in self.tree.branches() {
            if !matches!(self.sentences.grammar.cfg.form(node), Form::Call(_)) {
                continue;
            }
            let outers = open.entry(self.stock.kind(node)).or_default();
            while outers.pop_if(|outer| !outer.holds(inner.index)).is_some() {}
            pairs.extend(outers.last().map(|&outer| (outer, inner)));
            outers.push(inner);
        }
        let (outer, inner) = *pairs.get(rng.below(pairs.len()))?;
        Some(Item {
            left: self.tree.slice(outer.index..inner.index),
            right: self.tree.slice(inner.end()..outer.end()),
            spare: usize::MAX,
        })
    }

    /// The tree with an item standing so many times.
    fn with_item(&self, item: &Item<'a>, times: usize) -> Option<Tree> {
        let mut slices = vec![item.left.clone(); times];
        slices.push(self.tree.slice(item.left.events.end..item.right.events.start));
        slices.extend(vec![item.right.clone(); times]);
        let old = self.tree.slice(item.left.events.start..item.right.events.end);
        Collage::replacing(old, slices).write(&self.sentences.grammar)
    }

    /// One of the uses of nodes that suit.
    fn choose(&self, rng: &mut Rng, suits: impl Fn(NodeId, Branch) -> bool) -> Option<(NodeId, Branch<'a>)> {
        let suiting = self.tree.branches().filter(|&(node, branch)| suits(node, branch));
        let mut places: Vec<(NodeId, Branch)> = suiting.collect();
        let by_kind_percent = match self.sentences.table.lexer {
            Some(_) => BY_KIND_PERCENT,
            None => BY_KIND_PERCENT_OF_CHARS,
        };
        let groups: Vec<&[(NodeId, Branch)]> = if rng.percent(by_kind_percent) {
            let kind = |place: &(NodeId, Branch)| self.stock.kind(place.0).0;
            places.order_by_key(kind);
            places.chunk_by(|a, b| kind(a) == kind(b)).collect()
        } else {
            places.chunk_by(|a, b| a.1.bytes() == b.1.bytes()).collect()
        };
        let mut draw = || {
            let group = groups.get(rng.below(groups.len()))?;
            Some(*rng.pick(group))
        };
        let first = draw()?;
        let second = draw()?;
        let level = |(node, _): (NodeId, Branch)| self.sentences.table.node(node).level;
        let takes_second = level(second) > level(first) && rng.percent(RICHER_PERCENT);
        Some(if takes_second { second } else { first })
    }
}

impl<'a> Item<'a> {
    fn plain(turn: Slice<'a>, spare: usize) -> Item<'a> {
        Item {
            right: turn.tree.slice(turn.events.end..turn.events.end),
            left: turn,
            spare,
        }
    }

    fn size(&self) -> usize {
        self.left.bytes().len() + self.right.bytes().len()
    }
}
