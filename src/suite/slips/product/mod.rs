//! Finds the words on which a variant differs from the original, by a search of the product of their subset automata.
//!
//! The original's automaton is built once and kept. The two agree until they come to a patched part, so the search first
//! starts there. It is made from the very start only if that finds nothing of use, and that search is exact.

mod search;
mod subsets;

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

/// The NFA states after some word, sorted, and then the side that the word ends in. It is empty if there are none.
type Kernel = Vec<u32>;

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

/// For a mask that is not empty.
fn plainest(mask: &Mask) -> Letter {
    Letter::new(mask.minimum().unwrap_or_default())
}
