//! Other sentences for two terminals side by side. Any accepted text with the pair will do, so none is parsed.
//!
//! The pair is set in the surroundings that have served most other pairs, such as a string or a comment. Failing that,
//! its shortest sentence gets a separator, or accepted sentences with either terminal are spliced. Last, the cases
//! of other criteria may have the pair.

use std::cmp::Reverse;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{BUDGET, BYTE_COST, DRAW_COST, Retries};
use crate::automaton::Symbol;
use crate::error::Result;
use crate::grammar::Next;
use crate::suite::grammar::words::{Frame, Word};
use crate::suite::{Collector, Target};
use crate::util::SharedSort;

/// How many surroundings are tried for a pair.
const CARRIERS: usize = 8;
/// In how many sentences the place of each terminal is kept. The splices for a pair are the square of this.
const SPOTS: usize = 5;
/// At how many places on each side of the pair a separator is tried.
const SEPARATED_PLACES: usize = 6;

/// Two terminals that the rules let stand side by side. `None` is the start or the end.
pub(in crate::suite::grammar) struct PairGoal {
    pub(in crate::suite::grammar) target: Target,
    pub(in crate::suite::grammar) first: Next,
    pub(in crate::suite::grammar) second: Next,
    /// The shortest sentence, with its gap between the two.
    pub(in crate::suite::grammar) shortest: Frame,
}

/// What stands before and after a pair of terminals.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Carrier {
    before: Word,
    after: Word,
}

impl Carrier {
    /// What is left of a sentence without the terminals on both sides of its gap.
    fn of(frame: &Frame) -> Option<Carrier> {
        Some(Carrier {
            before: frame.before.split_last()?.1.to_vec(),
            after: frame.after.split_first()?.1.to_vec(),
        })
    }
}

/// A terminal in an accepted sentence.
struct Spot {
    sentence: Rc<[Symbol]>,
    at: usize,
}

struct PairSearch<'a> {
    retries: Retries<'a>,
    targets_in: &'a dyn Fn(&[Symbol]) -> Vec<Target>,
    /// The last to serve comes first.
    carriers: Vec<Carrier>,
    /// By terminal.
    spots: Vec<Vec<Spot>>,
}

impl Retries<'_> {
    /// Covers each pair or lists it as uncovered. `targets_in` gives the pairs of a sentence.
    pub(in crate::suite::grammar) fn cover_pairs(
        self,
        goals: Vec<PairGoal>,
        targets_in: &dyn Fn(&[Symbol]) -> Vec<Target>,
        out: &mut Collector,
    ) -> Result<()> {
        let mut search = PairSearch {
            retries: self,
            targets_in,
            carriers: Vec::new(),
            spots: self.filler.grammar.terminals.symbols().map(|_| Vec::new()).collect(),
        };
        for sentence in self.experience.stock.borrow().sentences() {
            search.note_spots(&sentence);
        }
        let mut served: FxHashMap<Carrier, usize> = FxHashMap::default();
        for goal in &goals {
            if !out.is_covered(&goal.target)
                && search.add_if_accepted(&goal.shortest, out)?
                && let Some(carrier) = Carrier::of(&goal.shortest)
            {
                *served.entry(carrier).or_default() += 1;
            }
        }
        let mut ranked = Vec::from_iter(served.into_iter().map(|(carrier, count)| (Reverse(count), carrier)));
        ranked.order_by(Ord::cmp);
        search
            .carriers
            .extend(ranked.into_iter().map(|(_, carrier)| carrier).take(CARRIERS));
        self.allow(BUDGET);
        // What the later pairs find may serve the earlier ones.
        for goal in goals.iter().chain(&goals) {
            if !out.is_covered(&goal.target) {
                search.retry(goal, out)?;
            }
        }
        search.look_among_cases(&goals, out)?;
        out.uncovered.extend(goals.into_iter().map(|goal| goal.target));
        Ok(())
    }
}

impl PairSearch<'_> {
    fn retry(&mut self, goal: &PairGoal, out: &mut Collector) -> Result<()> {
        let mut tried = FxHashSet::default();
        for propose in [
            PairSearch::carried,
            PairSearch::separated,
            PairSearch::spliced,
            PairSearch::at_ends,
        ] {
            for frame in propose(self, goal) {
                let sentence = frame.around(&[]);
                if self.retries.spend(DRAW_COST + sentence.len() * BYTE_COST).is_none() {
                    return Ok(());
                }
                if tried.insert(sentence) && self.add_if_accepted(&frame, out)? {
                    self.promote(Carrier::of(&frame));
                    return Ok(());
                }
            }
        }
        Ok(())
    }

    fn look_among_cases(&mut self, goals: &[PairGoal], out: &mut Collector) -> Result<()> {
        let open_goals = goals.iter().filter(|goal| !out.is_covered(&goal.target));
        let mut missing: FxHashSet<(Next, Next)> = open_goals.map(|goal| (goal.first, goal.second)).collect();
        for index in 0..out.entries.len() {
            if missing.is_empty() {
                break;
            }
            let (text, _) = &out.entries[index];
            let word = self.retries.filler.grammar.terminals.read(text).word;
            let terminals = word.iter().copied().map(Some);
            let pairs = Vec::from_iter([None].into_iter().chain(terminals.clone()).zip(terminals.chain([None])));
            let whole = Frame {
                before: word,
                after: Word::new(),
            };
            if pairs.iter().any(|pair| missing.contains(pair)) && self.add_if_accepted(&whole, out)? {
                missing.retain(|pair| !pairs.contains(pair));
            }
        }
        Ok(())
    }

    fn promote(&mut self, carrier: Option<Carrier>) {
        if let Some(carrier) = carrier {
            self.carriers.retain(|other| *other != carrier);
            self.carriers.insert(0, carrier);
            self.carriers.truncate(CARRIERS);
        }
    }

    fn add_if_accepted(&mut self, frame: &Frame, out: &mut Collector) -> Result<bool> {
        let filler = self.retries.filler;
        let sentence = frame.around(&[]);
        let is_accepted = |text: &String| filler.grammar.verdict_for_sampling(text, false) == Some(true);
        let Some(text) = filler.spell(&sentence).filter(is_accepted) else {
            return Ok(false);
        };
        out.add_if_new(text, (self.targets_in)(&sentence))?;
        self.note_spots(&sentence);
        Ok(true)
    }

    fn note_spots(&mut self, sentence: &[Symbol]) {
        let mut shared: Option<Rc<[Symbol]>> = None;
        for (at, symbol) in sentence.iter().enumerate() {
            let spots = &mut self.spots[symbol.index()];
            // Spots with the same terminal after them are mostly alike.
            let is_alike = |spot: &Spot| spot.sentence.get(spot.at + 1) == sentence.get(at + 1);
            if spots.len() < SPOTS && !spots.iter().any(is_alike) {
                let sentence = shared.get_or_insert_with(|| sentence.into()).clone();
                spots.push(Spot { sentence, at });
            }
        }
    }

    fn carried(&self, goal: &PairGoal) -> Vec<Frame> {
        let carry = |carrier: &Carrier| Frame {
            before: goal
                .first
                .map_or_else(Word::new, |first| [&carrier.before[..], &[first]].concat()),
            after: goal
                .second
                .map_or_else(Word::new, |second| [&[second], &carrier.after[..]].concat()),
        };
        self.carriers.iter().map(carry).collect()
    }

    /// The shortest sentence with a separator near the pair, to end a comment or a name.
    fn separated(&self, goal: &PairGoal) -> Vec<Frame> {
        let Frame { before, after } = &goal.shortest;
        let with = |word: &Word, at: usize, separator: Symbol| [&word[..at], &[separator], &word[at..]].concat();
        let mut frames = Vec::new();
        for &separator in self.retries.experience.separators.iter().rev() {
            for at in (1..=after.len()).take(SEPARATED_PLACES) {
                let (before, after) = (before.clone(), with(after, at, separator));
                frames.push(Frame { before, after });
            }
            for at in (0..before.len()).rev().take(SEPARATED_PLACES) {
                let (before, after) = (with(before, at, separator), after.clone());
                frames.push(Frame { before, after });
            }
        }
        frames
    }

    /// For a pair with the start or the end, accepted sentences with the terminal in the place of their first or last.
    fn at_ends(&self, goal: &PairGoal) -> Vec<Frame> {
        let sentences = self.spots.iter().filter_map(|spots| Some(&spots.first()?.sentence));
        let with_terminal = |sentence: &Rc<[Symbol]>| match (goal.first, goal.second) {
            (None, Some(second)) => Some(Frame {
                before: Word::new(),
                after: [&[second], &sentence[1..]].concat(),
            }),
            (Some(first), None) => Some(Frame {
                before: [&sentence[..sentence.len() - 1], &[first]].concat(),
                after: Word::new(),
            }),
            _ => None,
        };
        sentences.filter_map(with_terminal).collect()
    }

    /// Sentences that have one of the two with the other beside it, and then those that go from one into another.
    fn spliced(&self, goal: &PairGoal) -> Vec<Frame> {
        let spots_of = |terminal: Next| terminal.map_or(&[][..], |symbol| &self.spots[symbol.index()]);
        let mut frames = Vec::new();
        let mut heads = vec![&goal.shortest.before[..]];
        let mut tails = vec![&goal.shortest.after[..]];
        for Spot { sentence, at } in spots_of(goal.first) {
            let (head, rest) = sentence.split_at(at + 1);
            heads.push(head);
            let Some(second) = goal.second else { continue };
            for kept in rest.get(1..).into_iter().chain([rest]) {
                let (before, after) = (head.to_vec(), [&[second], kept].concat());
                frames.push(Frame { before, after });
            }
        }
        for Spot { sentence, at } in spots_of(goal.second) {
            let (rest, tail) = sentence.split_at(*at);
            tails.push(tail);
            let Some(first) = goal.first else { continue };
            for kept in rest.split_last().map(|(_, kept)| kept).into_iter().chain([rest]) {
                let (before, after) = ([kept, &[first]].concat(), tail.to_vec());
                frames.push(Frame { before, after });
            }
        }
        for head in &heads {
            frames.extend(tails.iter().map(|tail| Frame {
                before: head.to_vec(),
                after: tail.to_vec(),
            }));
        }
        frames
    }
}
