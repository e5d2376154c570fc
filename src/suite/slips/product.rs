//! Finds the words on which a variant differs from the original, by a search of the product of their subset automata.
//!
//! The original's automaton is built once and kept. The two agree until they come to a patched part, so the search first
//! starts there. It is made from the very start only if that finds nothing of use, and that search is exact.

use std::collections::VecDeque;
use std::rc::Rc;

use super::Outcome;
use super::budget::Budget;
use super::letters::{Letter, Mask};
use super::nfa::{Context, Nfa, Version};
use super::variants::Variant;
use crate::automaton::{Label, Side, StateId};
use crate::error::Result;
use crate::notation::written::PartId;
use crate::util::{Interner, id};

id! {
    /// A state of the original's subset automaton.
    SubsetId
}

/// How many of the original's states are gone through in search of a patched part, and of some short words.
const EXPLORED_STATES: usize = 20_000;
const STATES_FOR_SHORT_WORDS: usize = 40;

/// The most pairs of a search from a patch, and of one from the start. A product that is exponential in the pattern is
/// given up after so many.
const MOST_NEAR_PAIRS: usize = 1000;
const MOST_PAIRS: usize = 60_000;

/// How many words of each direction the exact search offers, for the callers that may find one of no use.
const WORDS_OFFERED: usize = 8;

/// The steps of the budget for one move of a pair or a subset, which takes about as long as so many states of a closure.
const STEPS_PER_MOVE: usize = 4;

/// The NFA states after some word, sorted, and then the side that the word ends in. It is empty if there are none.
type Kernel = Vec<u32>;

/// Stands in the key of a pair for an original that has rejected.
const DEAD: u32 = u32::MAX;

/// One state of a subset automaton. The masks of its moves are disjoint.
struct Subset<T> {
    label: Option<Label>,
    moves: Vec<(Mask, T)>,
    /// The NFA states that it has, sorted.
    states: Vec<StateId>,
}

/// A word with the rule that takes all of it in each version, which differ.
pub(super) struct Difference {
    pub(super) word: Vec<Letter>,
    pub(super) original: Option<Label>,
    pub(super) variant: Option<Label>,
}

#[derive(Default)]
struct Differences {
    /// The words that the variant accepts, and those that it rejects.
    gains: Vec<Difference>,
    losses: Vec<Difference>,
    is_complete: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Order {
    /// It finds the shortest words.
    BreadthFirst,
    /// It gets to the end of a long counted repeat without going through all that can happen on the way.
    DepthFirst,
}

#[derive(Clone, Copy)]
struct Search {
    /// A state that the variant comes to as the original does.
    from: SubsetId,
    order: Order,
    /// Whether it is for losses, and not for gains.
    is_restriction: bool,
    /// Whether a letter that only the variant reads is the oddest that will do, and not the plainest.
    is_odd: bool,
    wanted: usize,
    most_pairs: usize,
}

pub(super) struct Product<'a> {
    context: Context<'a>,
    budget: &'a Budget,
    pub(super) nfa: Nfa<'a>,
    /// By label of the NFA, the first label that means the same.
    meanings: Vec<Label>,
    /// Whether the empty word counts, which it does not as a token.
    has_empty_word: bool,
    kernels: Interner,
    /// By state of the original, once it has been expanded.
    subsets: Vec<Option<Rc<Subset<SubsetId>>>>,
    /// By state of the original, the last step of the first word that was found to lead to it.
    arrivals: Vec<Option<(SubsetId, Letter)>>,
    /// By NFA state, the first state of the original that has it, among those that are explored.
    first_with: Vec<Option<SubsetId>>,
    explored: usize,
}

impl<'a> Product<'a> {
    /// For the words of one part.
    pub(super) fn of_part(context: Context<'a>, root: PartId, budget: &'a Budget) -> Result<Product<'a>> {
        let product = Product::of_rules(context, &[root], vec![Label::new(0)], budget)?;
        Ok(Product {
            has_empty_word: true,
            ..product
        })
    }

    /// For the rules of a lexer, with the winner of a tie first.
    pub(super) fn of_rules(
        context: Context<'a>,
        roots: &[PartId],
        meanings: Vec<Label>,
        budget: &'a Budget,
    ) -> Result<Product<'a>> {
        let nfa = Nfa::new(context, roots)?;
        budget.spend(nfa.len());
        let mut kernels = Interner::new();
        kernels.intern(&[StateId::START.0, Side::Boundary as u32]);
        Ok(Product {
            context,
            budget,
            first_with: vec![None; nfa.len()],
            nfa,
            meanings,
            has_empty_word: false,
            kernels,
            subsets: vec![None],
            arrivals: vec![None],
            explored: 0,
        })
    }

    /// Offers the words on which a variant differs to `use_word`, until that makes a text of one.
    ///
    /// A word that the variant gains comes first. It also tells every wider variant, as where a part is not only doubled
    /// but repeated.
    pub(super) fn settle(
        &mut self,
        variant: &Variant,
        use_word: &mut dyn FnMut(&mut Product, &Difference) -> Option<String>,
    ) -> Outcome {
        let Ok(added) = self.nfa.patch(&variant.patches) else {
            return Outcome::Unsettled;
        };
        self.budget.spend(added);
        let plan = Search {
            from: self.first_patched().unwrap_or_default(),
            order: Order::BreadthFirst,
            is_restriction: variant.is_restriction,
            is_odd: false,
            wanted: 1,
            most_pairs: MOST_NEAR_PAIRS,
        };
        for order in [Order::BreadthFirst, Order::DepthFirst] {
            let near = self.search(Search { order, ..plan });
            let losses = near.losses.iter().filter(|_| variant.is_restriction);
            if let Some(text) = near.gains.iter().chain(losses).find_map(|found| use_word(self, found)) {
                return Outcome::ToldBy(text);
            }
            let is_empty = near.gains.is_empty() && near.losses.is_empty();
            if near.is_complete && is_empty && plan.from == SubsetId::default() {
                return Outcome::Same;
            }
            if near.is_complete || !near.gains.is_empty() {
                break;
            }
        }
        let exact = Search {
            from: SubsetId::default(),
            wanted: WORDS_OFFERED,
            most_pairs: MOST_PAIRS,
            ..plan
        };
        let all = self.search(exact);
        if all.is_complete && all.gains.is_empty() && all.losses.is_empty() {
            return Outcome::Same;
        }
        let mut told = all
            .gains
            .iter()
            .chain(&all.losses)
            .find_map(|found| use_word(self, found));
        // A plain letter that is gained beside the call of a rule may be one that the rule would take.
        if told.is_none() && !all.gains.is_empty() {
            let odd = self.search(Search { is_odd: true, ..plan });
            told = odd.gains.iter().find_map(|found| use_word(self, found));
        }
        told.map_or(Outcome::Unsettled, Outcome::ToldBy)
    }

    /// Some short words of the original that are not empty, the shortest first.
    pub(super) fn short_words(&mut self) -> Vec<Vec<Letter>> {
        while self.explored < STATES_FOR_SHORT_WORDS && self.explore_one() {}
        let accepts = |&index: &usize| {
            self.subsets[index]
                .as_ref()
                .is_some_and(|subset| subset.label.is_some())
        };
        let states = (1..self.explored).filter(accepts);
        states.map(|index| self.access(SubsetId::new(index))).collect()
    }

    /// The rule and the length of the longest match at the start of a word, with the last patch in a variant.
    pub(super) fn longest_match(&mut self, word: &[Letter], version: Version) -> Option<(Label, usize)> {
        let mut longest = None;
        let mut shared = SubsetId::default();
        let mut own: Option<Kernel> = None;
        for length in 0..=word.len() {
            let reads_next = |mask: &Mask| word.get(length).is_some_and(|letter| mask.contains(letter.index()));
            let original = self.subset(shared);
            if own.is_none() && version == Version::Variant && self.is_patched(&original) {
                own = Some(self.kernels.get(shared.index()).to_vec());
            }
            let (label, goes_on) = if let Some(kernel) = &own {
                let Subset { label, moves, .. } = self.expand(kernel, version);
                own = moves
                    .into_iter()
                    .find(|(mask, _)| reads_next(mask))
                    .map(|(_, next)| next);
                (label, own.is_some())
            } else {
                let next = original.moves.iter().find(|(mask, _)| reads_next(mask));
                shared = next.map_or(shared, |&(_, next)| next);
                (original.label, next.is_some())
            };
            if length > 0 {
                longest = label.map(|label| (label, length)).or(longest);
            }
            if !goes_on {
                break;
            }
        }
        longest
    }
}

/// The subset construction.
impl Product<'_> {
    /// Says whether there was a state left to explore.
    fn explore_one(&mut self) -> bool {
        if self.explored == self.subsets.len().min(EXPLORED_STATES) || self.budget.is_spent() {
            return false;
        }
        let id = SubsetId::new(self.explored);
        for state in &self.subset(id).states {
            self.first_with[state.index()].get_or_insert(id);
        }
        self.explored += 1;
        true
    }

    /// The first state of the original that has a patched part. The states on its access come before it, so the variant
    /// gets there as the original does.
    fn first_patched(&mut self) -> Option<SubsetId> {
        loop {
            self.budget.spend(self.nfa.patched.len());
            let firsts = self
                .nfa
                .patched
                .iter()
                .filter_map(|entry| self.first_with[entry.index()]);
            let first = firsts.min();
            if first.is_some() || !self.explore_one() {
                return first;
            }
        }
    }

    fn subset(&mut self, id: SubsetId) -> Rc<Subset<SubsetId>> {
        if let Some(known) = &self.subsets[id.index()] {
            return known.clone();
        }
        let kernel = self.kernels.get(id.index()).to_vec();
        let Subset { label, moves, states } = self.expand(&kernel, Version::Original);
        let mut numbered = Vec::with_capacity(moves.len());
        for (mask, kernel) in moves {
            let target = self.kernels.intern(&kernel);
            if target == self.subsets.len() {
                self.subsets.push(None);
                self.arrivals.push(Some((id, plainest(&mask))));
            }
            numbered.push((mask, SubsetId::new(target)));
        }
        let subset = Rc::new(Subset {
            label,
            moves: numbered,
            states,
        });
        self.subsets[id.index()] = Some(subset.clone());
        subset
    }

    fn access(&self, id: SubsetId) -> Vec<Letter> {
        let steps = std::iter::successors(self.arrivals[id.index()], |&(from, _)| self.arrivals[from.index()]);
        let mut word: Vec<Letter> = steps.map(|(_, letter)| letter).collect();
        word.reverse();
        word
    }

    fn is_patched(&self, subset: &Subset<SubsetId>) -> bool {
        self.budget.spend(self.nfa.patched.len());
        self.nfa
            .patched
            .iter()
            .any(|entry| subset.states.binary_search(entry).is_ok())
    }

    fn expand(&mut self, kernel: &[u32], version: Version) -> Subset<Kernel> {
        let mut subset = Subset {
            label: None,
            moves: Vec::new(),
            states: Vec::new(),
        };
        let Some((&side, kernel)) = kernel.split_last() else {
            return subset;
        };
        let (before, _) = Side::EXAMPLES[side as usize];
        let at_end = self.nfa.closure(kernel, version, before, Side::Boundary);
        subset.label = at_end.label.map(|label| self.meanings[label.index()]);
        subset.states = at_end.states;
        if self.nfa.has_assertions {
            for (after, letters) in &self.context.letters.sides {
                let closure = self.nfa.closure(kernel, version, before, *after);
                subset.states.extend(closure.states);
                subset.moves.extend(self.moves(&closure.reads, Some(letters), *after));
            }
        } else {
            subset.moves = self.moves(&at_end.reads, None, Side::Other);
        }
        self.budget.spend(subset.states.len());
        if version == Version::Original {
            subset.states.sort_unstable();
        }
        subset.moves.sort_by_key(|(mask, _)| plainest(mask));
        subset
    }

    /// Splits the letters, or those `within` one side, by the states that they lead to.
    fn moves(&self, reads: &[(Rc<Mask>, StateId)], within: Option<&Mask>, side: Side) -> Vec<(Mask, Kernel)> {
        let mut moves: Vec<(Mask, Kernel)> = Vec::new();
        for (mask, target) in reads {
            let mut unplaced = Mask::clone(mask);
            if let Some(within) = within {
                unplaced.intersect_with(within);
            }
            self.budget.spend(moves.len());
            for index in 0..moves.len() {
                let (letters, kernel) = &mut moves[index];
                if letters.is_disjoint(mask) {
                    continue;
                }
                unplaced.difference_with(letters);
                let others = (!letters.is_subset(mask)).then(|| (without(letters, mask), kernel.clone()));
                letters.intersect_with(mask);
                kernel.push(target.0);
                moves.extend(others);
            }
            if !unplaced.is_clear() {
                moves.push((unplaced, vec![target.0]));
            }
        }
        for (_, kernel) in &mut moves {
            kernel.sort_unstable();
            kernel.dedup();
            kernel.push(side as u32);
        }
        moves
    }
}

/// The pairs that a search has found.
///
/// The key of a pair is the original's state and then the variant's kernel. Where that is the original's, as it is until
/// a patch is met, the key has a single [`DEAD`] in its place.
struct Pairs {
    keys: Interner,
    arrivals: Vec<Option<(usize, Letter)>>,
}

impl Pairs {
    fn add(&mut self, key: &[u32], from: usize, letter: Letter) {
        if self.keys.intern(key) == self.arrivals.len() {
            self.arrivals.push(Some((from, letter)));
        }
    }
}

/// The search.
impl Product<'_> {
    fn search(&mut self, search: Search) -> Differences {
        let Search {
            from,
            is_restriction,
            wanted,
            ..
        } = search;
        let mut pairs = Pairs {
            keys: Interner::new(),
            arrivals: vec![None],
        };
        pairs.keys.intern(&[from.0, DEAD]);
        let mut found = Differences::default();
        let mut pending = VecDeque::from([0]);
        while let Some(pair) = pending.pop_front() {
            let has_losses = found.losses.len() == wanted;
            // Where several words are wanted, the gains may all be of no use, so losses get a while to show too.
            let awaits_losses = wanted > 1 && !has_losses && pairs.arrivals.len() < MOST_NEAR_PAIRS;
            let has_gains = found.gains.len() == wanted && !awaits_losses;
            let has_enough = has_gains || (is_restriction && has_losses);
            if has_enough || pairs.arrivals.len() > search.most_pairs || self.budget.is_spent() {
                return found;
            }
            let known = pairs.arrivals.len();
            let (original, variant) = self.expand_pair(&mut pairs, pair, has_losses, search.is_odd);
            let new = known..pairs.arrivals.len();
            match search.order {
                Order::BreadthFirst => pending.extend(new),
                Order::DepthFirst => new.rev().for_each(|pair| pending.push_front(pair)),
            }
            let is_empty_word = pair == 0 && from == SubsetId::default();
            if original != variant && (self.has_empty_word || !is_empty_word) {
                let list = if variant.is_some() {
                    &mut found.gains
                } else {
                    &mut found.losses
                };
                if list.len() < wanted {
                    let word = self.word_to(&pairs, pair, from);
                    list.push(Difference {
                        word,
                        original,
                        variant,
                    });
                }
            }
        }
        found.is_complete = true;
        found
    }

    fn word_to(&self, pairs: &Pairs, pair: usize, from: SubsetId) -> Vec<Letter> {
        let steps = std::iter::successors(pairs.arrivals[pair], |&(earlier, _)| pairs.arrivals[earlier]);
        let backwards: Vec<Letter> = steps.map(|(_, letter)| letter).collect();
        let mut word = self.access(from);
        word.extend(backwards.iter().rev());
        word
    }

    /// Adds the successors of a pair, and returns its two labels. With `has_losses`, no more of those are looked for.
    fn expand_pair(
        &mut self,
        pairs: &mut Pairs,
        index: usize,
        has_losses: bool,
        is_odd: bool,
    ) -> (Option<Label>, Option<Label>) {
        let key = pairs.keys.get(index).to_vec();
        let original = (key[0] != DEAD).then(|| self.subset(SubsetId(key[0])));
        let kernel = match (&original, &key[1..]) {
            (Some(subset), [DEAD]) if !self.is_patched(subset) => {
                self.budget.spend(STEPS_PER_MOVE * subset.moves.len());
                for (mask, target) in &subset.moves {
                    pairs.add(&[target.0, DEAD], index, plainest(mask));
                }
                return (subset.label, subset.label);
            }
            (_, [DEAD]) => self.kernels.get(key[0] as usize).to_vec(),
            (_, []) if has_losses => return (None, None),
            (_, kernel) => kernel.to_vec(),
        };
        let mut variant = self.expand(&kernel, Version::Variant);
        let own_moves = original.as_ref().map_or(&[][..], |subset| &subset.moves);
        let mut successors: Vec<(Letter, Vec<u32>)> = Vec::new();
        for (mask, target) in own_moves {
            let mut lost = mask.clone();
            for (letters, kernel) in variant
                .moves
                .iter_mut()
                .filter(|(letters, _)| !letters.is_disjoint(mask))
            {
                let both = letters.intersection(mask).next().map(Letter::new);
                let is_same = kernel == self.kernels.get(target.index());
                let kernel = if is_same { &[DEAD] } else { &kernel[..] };
                successors.extend(both.map(|letter| (letter, [&[target.0], kernel].concat())));
                lost.difference_with(letters);
                letters.difference_with(mask);
            }
            successors.extend(lost.minimum().map(|letter| (Letter::new(letter), vec![target.0])));
        }
        for (gained, kernel) in &variant.moves {
            let key = || [&[DEAD], &kernel[..]].concat();
            let letter = if is_odd { gained.maximum() } else { gained.minimum() };
            successors.extend(letter.map(|letter| (Letter::new(letter), key())));
        }
        self.budget
            .spend(STEPS_PER_MOVE * successors.len() + own_moves.len() * variant.moves.len());
        successors.sort_by_key(|&(letter, _)| letter);
        for (letter, key) in successors {
            pairs.add(&key, index, letter);
        }
        (original.and_then(|subset| subset.label), variant.label)
    }
}

/// For a mask that is not empty.
fn plainest(mask: &Mask) -> Letter {
    Letter::new(mask.minimum().unwrap_or_default())
}

fn without(mask: &Mask, others: &Mask) -> Mask {
    let mut rest = mask.clone();
    rest.difference_with(others);
    rest
}
