//! Splits the characters into the classes that a description tells apart.
//!
//! Classes are never empty, and are numbered by their simplest member. So the order of symbols is the order of
//! [`order`], and two equal partitions are numbered alike.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::{CharSet, Symbol, order};

#[derive(Clone, Debug)]
pub(crate) struct Alphabet {
    classes: Vec<CharSet>,
    simplest: Vec<char>,
    universe: CharSet,
    ascii: Box<[Option<Symbol>; 128]>,
    /// Every range of every class, sorted.
    ranges: Vec<(char, char, Symbol)>,
}

/// The code points at which some ranges start or stop, in order. A piece runs from one to the next.
struct Cuts(Vec<u32>);

impl Cuts {
    fn new(ranges: impl Iterator<Item = (char, char)>) -> Cuts {
        let distinct: FxHashSet<u32> = ranges.flat_map(|(lo, hi)| [lo as u32, hi as u32 + 1]).collect();
        let mut cuts = Vec::from_iter(distinct);
        cuts.sort_unstable();
        Cuts(cuts)
    }

    /// The numbers of the pieces within one of the ranges.
    fn pieces(&self, &(lo, hi): &(char, char)) -> Range<usize> {
        self.0.partition_point(|&cut| cut < lo as u32)..self.0.partition_point(|&cut| cut <= hi as u32)
    }
}

/// Closes the gaps among some numbers that are below `bound`, and says how many distinct ones there are.
fn renumber(numbers: &mut [usize], bound: usize) -> usize {
    let mut images = vec![None; bound];
    let mut count = 0;
    for number in numbers {
        *number = *images[*number].get_or_insert_with(|| {
            count += 1;
            count - 1
        });
    }
    count
}

impl Alphabet {
    /// How many pieces the sets hold in all, once they and `others` have cut each other. That is the work of
    /// [`partition`](Alphabet::partition), and of finding the classes of each set afterwards.
    pub(crate) fn count_pieces(sets: &[&CharSet], others: impl IntoIterator<Item = (char, char)>) -> usize {
        let ranges = || sets.iter().flat_map(|set| set.ranges());
        let cuts = Cuts::new(ranges().copied().chain(others));
        ranges().fold(0, |count, range| count.saturating_add(cuts.pieces(range).len()))
    }

    /// The coarsest partition of `universe` in which each set is a union of classes.
    pub(crate) fn partition<'a>(universe: &CharSet, sets: impl IntoIterator<Item = &'a CharSet>) -> Alphabet {
        let sets: Vec<&CharSet> = sets.into_iter().collect();
        let cuts = Cuts::new(
            sets.iter()
                .copied()
                .chain([universe])
                .flat_map(CharSet::ranges)
                .copied(),
        );
        let pieces = |range: &(char, char)| cuts.pieces(range);
        let cuts = &cuts.0;

        // Each set splits every block that it meets. `heirs[block]` is the part inside the latest such set.
        let mut block = vec![0; cuts.len()];
        let mut heirs = vec![(usize::MAX, 0)];
        for (index, set) in sets.iter().enumerate() {
            for piece in set.ranges().iter().flat_map(pieces) {
                if heirs[block[piece]].0 != index {
                    heirs[block[piece]] = (index, heirs.len());
                    heirs.push((usize::MAX, 0));
                }
                block[piece] = heirs[block[piece]].1;
            }
            // A block that lay wholly inside a set is left empty, and those would pile up.
            if heirs.len() > 2 * cuts.len() {
                heirs = vec![(usize::MAX, 0); renumber(&mut block, heirs.len())];
            }
        }
        let mut members = vec![Vec::new(); heirs.len()];
        for piece in universe.ranges().iter().flat_map(pieces) {
            members[block[piece]].push((cuts[piece], cuts[piece + 1] - 1));
        }
        Alphabet::from_classes(
            members
                .into_iter()
                .filter(|codes| !codes.is_empty())
                .map(CharSet::from_codes),
        )
    }

    /// Numbers some disjoint sets.
    pub(crate) fn from_classes(classes: impl IntoIterator<Item = CharSet>) -> Alphabet {
        let mut keyed: Vec<_> = classes
            .into_iter()
            .filter_map(|set| Some((set.simplest()?, set)))
            .collect();
        keyed.sort_by_key(|&(c, _)| order::rank(c));
        let (simplest, classes): (Vec<_>, Vec<_>) = keyed.into_iter().unzip();
        let mut ranges = Vec::new();
        let mut ascii = Box::new([None; 128]);
        for (index, class) in classes.iter().enumerate() {
            ranges.extend(class.ranges().iter().map(|&(lo, hi)| (lo, hi, Symbol::new(index))));
            for c in class.chars().take_while(char::is_ascii) {
                ascii[c as usize] = Some(Symbol::new(index));
            }
        }
        ranges.sort_unstable();
        let universe = CharSet::from_ranges(ranges.iter().map(|&(lo, hi, _)| (lo, hi)));
        Alphabet {
            classes,
            simplest,
            universe,
            ascii,
            ranges,
        }
    }

    /// Merges the classes that have one image. Images must be numbered in the order of their first classes.
    pub(crate) fn merge(&self, images: &[Symbol]) -> Alphabet {
        let mut simplest = Vec::new();
        for (image, &c) in images.iter().zip(&self.simplest) {
            simplest.extend((image.index() == simplest.len()).then_some(c));
        }
        let mut ranges: Vec<(char, char, Symbol)> = Vec::new();
        for &(lo, hi, symbol) in &self.ranges {
            match (ranges.last_mut(), images[symbol.index()]) {
                (Some(last), image) if last.2.0 == image.0 && last.1 as u32 + 1 == lo as u32 => last.1 = hi,
                (_, image) => ranges.push((lo, hi, image)),
            }
        }
        let mut members = vec![Vec::new(); simplest.len()];
        ranges
            .iter()
            .for_each(|&(lo, hi, image)| members[image.index()].push((lo, hi)));
        let ascii = Box::new(self.ascii.map(|symbol| Some(images[symbol?.index()])));
        Alphabet {
            classes: members.into_iter().map(CharSet::from_ranges).collect(),
            simplest,
            universe: self.universe.clone(),
            ascii,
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

    pub(crate) fn simplest(&self, symbol: Symbol) -> char {
        self.simplest[symbol.index()]
    }

    /// The class of `c`, or `None` outside the universe.
    #[inline(always)]
    pub(crate) fn symbol(&self, c: char) -> Option<Symbol> {
        if (c as u32) < 128 {
            self.ascii[c as usize]
        } else {
            self.wide_symbol(c)
        }
    }

    fn wide_symbol(&self, c: char) -> Option<Symbol> {
        let at = self.ranges.partition_point(|&(_, hi, _)| hi < c);
        self.ranges.get(at).filter(|range| range.0 <= c).map(|range| range.2)
    }

    /// The classes that meet `set`, in order.
    pub(crate) fn symbols_in(&self, set: &CharSet) -> Vec<Symbol> {
        let mut symbols = Vec::new();
        for &(lo, hi) in set.ranges() {
            let from = self.ranges.partition_point(|range| range.1 < lo);
            symbols.extend(
                self.ranges[from..]
                    .iter()
                    .take_while(|range| range.0 <= hi)
                    .map(|range| range.2),
            );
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
