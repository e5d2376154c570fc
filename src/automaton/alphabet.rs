//! Splits the characters into the classes that a description tells apart.
//!
//! Classes are disjoint, never empty, and numbered by their simplest member. So the order of symbols is the order of
//! [`order`], and two equal partitions are numbered alike.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::{CharSet, Symbol, order};
use crate::util::SharedSort;

/// How many characters ASCII has. Their classes are looked up in a table, and the others are searched for.
const ASCII: usize = 128;

#[derive(Clone, Debug)]
pub(crate) struct Alphabet {
    classes: Vec<CharSet>,
    /// The simplest member of each class.
    simplest: Vec<char>,
    /// The union of the classes.
    universe: CharSet,
    ascii: Box<[Option<Symbol>; ASCII]>,
    /// Every range of every class, sorted.
    ranges: Vec<ClassRange>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct ClassRange {
    first: char,
    last: char,
    symbol: Symbol,
}

/// The code points at which some ranges start or stop, in order. A piece runs from one cut to just before the next, so
/// it lies wholly inside or wholly outside each of those ranges.
struct Cuts(Vec<u32>);

impl Cuts {
    fn new(ranges: impl Iterator<Item = (char, char)>) -> Cuts {
        let distinct: FxHashSet<u32> = ranges.flat_map(|(lo, hi)| [lo as u32, hi as u32 + 1]).collect();
        let mut cuts = Vec::from_iter(distinct);
        cuts.sort_unstable();
        Cuts(cuts)
    }

    /// The numbers of the pieces within one of the ranges that made the cuts.
    fn pieces(&self, &(lo, hi): &(char, char)) -> Range<usize> {
        let start = self.0.partition_point(|&cut| cut < lo as u32);
        let end = self.0.partition_point(|&cut| cut <= hi as u32);
        start..end
    }

    fn pieces_of(&self, set: &CharSet) -> impl Iterator<Item = usize> {
        set.ranges().iter().flat_map(|range| self.pieces(range))
    }

    /// The first and the last code point of a piece.
    #[inline(always)]
    fn codes(&self, piece: usize) -> (u32, u32) {
        (self.0[piece], self.0[piece + 1] - 1)
    }
}

/// A partition of the pieces, refined by one set at a time. Two pieces share a block until a set tells them apart.
struct Refinement {
    /// By piece.
    block_of: Vec<usize>,
    /// For each block, the latest time that it was split.
    splits: Vec<Option<Split>>,
}

#[derive(Clone, Copy)]
struct Split {
    /// The number of the set that met the block.
    set: usize,
    /// The new block of the pieces inside that set.
    inside: usize,
}

impl Refinement {
    fn new(pieces: usize) -> Refinement {
        Refinement {
            block_of: vec![0; pieces],
            splits: vec![None],
        }
    }

    /// Moves the pieces of set number `set` out of their blocks, to one new block for each old one.
    fn split(&mut self, set: usize, pieces: impl Iterator<Item = usize>) {
        for piece in pieces {
            let block = &mut self.block_of[piece];
            *block = match self.splits[*block] {
                Some(split) if split.set == set => split.inside,
                _ => {
                    let inside = self.splits.len();
                    self.splits[*block] = Some(Split { set, inside });
                    self.splits.push(None);
                    inside
                }
            };
        }
        // A block that lay wholly inside a set is left empty. They are cleared out once they must be the majority.
        if self.splits.len() > 2 * self.block_of.len() {
            self.drop_empty_blocks();
        }
    }

    fn drop_empty_blocks(&mut self) {
        let mut numbers = vec![None; self.splits.len()];
        let mut count = 0;
        for block in &mut self.block_of {
            let number = *numbers[*block].get_or_insert(count);
            if number == count {
                count += 1;
            }
            *block = number;
        }
        self.splits = vec![None; count];
    }
}

impl Alphabet {
    /// How many pieces the sets hold in all, once they and `others` have cut each other. That is the work of
    /// [`partition`](Alphabet::partition), and of finding the classes of each set afterwards.
    pub(crate) fn count_pieces(sets: &[&CharSet], others: impl IntoIterator<Item = (char, char)>) -> usize {
        let ranges = || sets.iter().flat_map(|set| set.ranges());
        let cuts = Cuts::new(ranges().copied().chain(others));
        let mut count: usize = 0;
        for range in ranges() {
            count = count.saturating_add(cuts.pieces(range).len());
        }
        count
    }

    /// The coarsest partition of `universe` in which each set is a union of classes.
    pub(crate) fn partition<'a>(universe: &CharSet, sets: impl IntoIterator<Item = &'a CharSet>) -> Alphabet {
        let sets: Vec<&CharSet> = sets.into_iter().collect();
        let ranges = sets.iter().flat_map(|set| set.ranges()).chain(universe.ranges());
        let cuts = Cuts::new(ranges.copied());

        let mut refinement = Refinement::new(cuts.0.len());
        for (number, set) in sets.iter().enumerate() {
            refinement.split(number, cuts.pieces_of(set));
        }

        let mut blocks = vec![Vec::new(); refinement.splits.len()];
        for piece in cuts.pieces_of(universe) {
            blocks[refinement.block_of[piece]].push(cuts.codes(piece));
        }
        blocks.retain(|codes| !codes.is_empty());
        Alphabet::from_classes(blocks.into_iter().map(CharSet::from_codes))
    }

    /// Numbers some disjoint sets. Empty ones are left out.
    pub(super) fn from_classes(sets: impl IntoIterator<Item = CharSet>) -> Alphabet {
        let mut by_simplest = Vec::new();
        for set in sets {
            if let Some(simplest) = set.simplest() {
                by_simplest.push((simplest, set));
            }
        }
        by_simplest.order_by_key(|&(simplest, _)| order::rank(simplest));
        let (simplest, classes): (Vec<char>, Vec<CharSet>) = by_simplest.into_iter().unzip();

        let mut ranges = Vec::new();
        let mut ascii = Box::new([None; ASCII]);
        for (index, class) in classes.iter().enumerate() {
            let symbol = Symbol::new(index);
            for &(first, last) in class.ranges() {
                ranges.push(ClassRange { first, last, symbol });
            }
            for c in class.ascii_chars() {
                debug_assert!(ascii[c as usize].is_none(), "classes are disjoint");
                ascii[c as usize] = Some(symbol);
            }
        }
        ranges.sort_unstable();
        let universe = CharSet::from_ranges(ranges.iter().map(|range| (range.first, range.last)));
        Alphabet {
            classes,
            simplest,
            universe,
            ascii,
            ranges,
        }
    }

    /// Merges the classes that have one image. Images must be numbered in the order of their first classes.
    pub(super) fn merge(&self, images: &[Symbol]) -> Alphabet {
        let mut simplest = Vec::new();
        for (image, &c) in images.iter().zip(&self.simplest) {
            debug_assert!(image.index() <= simplest.len());
            if image.index() == simplest.len() {
                simplest.push(c);
            }
        }
        let mut ranges: Vec<ClassRange> = Vec::new();
        for &range in &self.ranges {
            let symbol = images[range.symbol.index()];
            if let Some(previous) = ranges.last_mut()
                && previous.symbol.0 == symbol.0
                && previous.last as u32 + 1 == range.first as u32
            {
                previous.last = range.last;
            } else {
                ranges.push(ClassRange { symbol, ..range });
            }
        }
        let mut members = vec![Vec::new(); simplest.len()];
        for range in &ranges {
            members[range.symbol.index()].push((range.first, range.last));
        }
        Alphabet {
            classes: members.into_iter().map(CharSet::from_ranges).collect(),
            simplest,
            universe: self.universe.clone(),
            ascii: Box::new(self.ascii.map(|symbol| Some(images[symbol?.index()]))),
            ranges,
        }
    }

    pub(crate) fn len(&self) -> usize {
        self.classes.len()
    }

    pub(crate) fn symbols(&self) -> impl Iterator<Item = Symbol> + use<> {
        (0..self.len()).map(Symbol::new)
    }

    pub(crate) fn universe(&self) -> &CharSet {
        &self.universe
    }

    pub(crate) fn classes(&self) -> &[CharSet] {
        &self.classes
    }

    pub(crate) fn class(&self, symbol: Symbol) -> &CharSet {
        &self.classes[symbol.index()]
    }

    /// How many characters each class has.
    pub(crate) fn class_sizes(&self) -> Vec<u32> {
        self.classes.iter().map(CharSet::len).collect()
    }

    pub(crate) fn simplest(&self, symbol: Symbol) -> char {
        self.simplest[symbol.index()]
    }

    /// The class of `c`, or `None` outside the universe.
    #[inline(always)]
    pub(crate) fn symbol(&self, c: char) -> Option<Symbol> {
        if (c as usize) < ASCII {
            self.ascii[c as usize]
        } else {
            self.wide_symbol(c)
        }
    }

    fn wide_symbol(&self, c: char) -> Option<Symbol> {
        let at = self.ranges.partition_point(|range| range.last < c);
        let range = self.ranges.get(at)?;
        if range.first <= c { Some(range.symbol) } else { None }
    }

    /// The classes that meet `set`, in order.
    pub(crate) fn symbols_in(&self, set: &CharSet) -> Vec<Symbol> {
        let mut symbols = Vec::new();
        for &(lo, hi) in set.ranges() {
            let from = self.ranges.partition_point(|range| range.last < lo);
            let meeting = self.ranges[from..].iter().take_while(|range| range.first <= hi);
            symbols.extend(meeting.map(|range| range.symbol));
        }
        symbols.sort_unstable();
        symbols.dedup();
        symbols.shrink_to_fit();
        symbols
    }

    pub(crate) fn chars_of(&self, symbols: impl IntoIterator<Item = Symbol>) -> CharSet {
        CharSet::union_of(symbols.into_iter().map(|symbol| self.class(symbol)))
    }

    /// The simplest text with these classes.
    pub(crate) fn spell(&self, word: &[Symbol]) -> Vec<char> {
        word.iter().map(|&symbol| self.simplest(symbol)).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sample::Rng;

    /// Characters on both sides of the borders that the code treats specially.
    const PROBES: [char; 12] = [
        '\0',
        '/',
        '0',
        'A',
        'a',
        'b',
        '\x7f',
        '\u{80}',
        'é',
        '\u{d7ff}',
        '\u{e000}',
        char::MAX,
    ];

    fn random_set(rng: &mut Rng) -> CharSet {
        CharSet::from_ranges((0..rng.below(5)).map(|_| (*rng.pick(&PROBES), *rng.pick(&PROBES))))
    }

    #[test]
    fn characters_share_a_class_exactly_if_no_set_tells_them_apart() {
        let mut rng = Rng::new(1);
        for _ in 0..200 {
            let universe = random_set(&mut rng).complement();
            // Enough sets that empty blocks are cleared out on the way.
            let sets: Vec<CharSet> = (0..rng.below(20)).map(|_| random_set(&mut rng)).collect();
            let alphabet = Alphabet::partition(&universe, &sets);
            assert_eq!(alphabet.universe(), &universe);
            for a in PROBES {
                assert_eq!(alphabet.symbol(a).is_some(), universe.contains(a));
                let Some(symbol) = alphabet.symbol(a) else { continue };
                for b in PROBES {
                    let alike = universe.contains(b) && sets.iter().all(|set| set.contains(a) == set.contains(b));
                    assert_eq!(alphabet.class(symbol).contains(b), alike);
                }
            }
            for set in &sets {
                assert_eq!(alphabet.chars_of(alphabet.symbols_in(set)), set.intersection(&universe));
            }
            assert!(alphabet.simplest.is_sorted_by_key(|&c| order::rank(c)));
        }
    }

    #[test]
    fn merging_gives_the_alphabet_of_fewer_sets() {
        let mut rng = Rng::new(2);
        for _ in 0..200 {
            let sets: Vec<CharSet> = (0..5).map(|_| random_set(&mut rng)).collect();
            let fine = Alphabet::partition(&CharSet::all(), &sets);
            let coarse = Alphabet::partition(&CharSet::all(), &sets[..2]);
            let images: Vec<Symbol> = fine.simplest.iter().map(|&c| coarse.symbol(c).unwrap()).collect();
            let merged = fine.merge(&images);
            assert_eq!(merged.classes, coarse.classes);
            assert_eq!(merged.simplest, coarse.simplest);
            assert_eq!(merged.ascii, coarse.ascii);
            assert_eq!(merged.ranges, coarse.ranges);
        }
    }
}
