//! Where new texts of a rule come from: random draws, and a stock that was found beforehand.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::directive::Fault;
use super::mend::{Mender, Setback, Taste};
use super::{Steering, errors};
use crate::automaton::order;
use crate::engine::Plan;
use crate::error::Result;
use crate::grammar::Phrase;
use crate::grammar::syntax::NameId;
use crate::request::{LengthRange, Request, Verdict};
use crate::sample::{Draft, Rng, Sentences};
use crate::util::SharedSort;

/// A new text may have twice the length of the old one and this many characters more, so that mending leaves a string
/// about the size that was chosen for it.
const SPARE_LENGTH: usize = 12;
/// How many draws in a hundred may have any length, for the conditions that only long texts meet.
const UNBOUNDED_PERCENT: usize = 10;
/// How many draws in a hundred for a narrowed rule come from its language. The others are derived, which is the better
/// way where that language is the wider of the two.
const FROM_LANGUAGE_PERCENT: usize = 80;

/// The texts that the stock has of one rule, at most.
const STOCK_SIZE: usize = 8;
/// The draws in search of a first text. They are many because giving up is an error.
const SEARCH_DRAWS: usize = 20_000;
/// The draws of a search that has found something, and those of the first pass over the rules.
const EASY_SEARCH_DRAWS: usize = 200;
/// A search ends after so many results of a `rewrite` that were of no use, if it has seen no other.
const MOST_BAD_REWRITES: usize = 200;

/// The generators for one alphabet.
pub(super) struct Sources {
    pub(super) sentences: Sentences,
    /// For each narrowed rule, its language.
    languages: FxHashMap<NameId, Arc<Plan>>,
    lengths: LengthRange,
}

impl Sources {
    pub(super) fn new(steering: &Steering, request: &Request) -> Sources {
        let request = Request {
            alphabet: request.alphabet.clone(),
            ..Request::new(Verdict::Accepted, request.limits)
        };
        let mut languages = FxHashMap::default();
        for &rule in &steering.mended_rules {
            let Some(language) = steering.directives.narrowing(rule) else {
                continue;
            };
            let plan = match request.alphabet {
                Some(_) => Plan::new(language, request.clone(), None),
                None => Plan::plain(language, Verdict::Accepted),
            };
            // Where the language has nothing to give, the search for the stock says so.
            languages.extend(plan.ok().map(|plan| (rule, plan)));
        }
        Sources {
            sentences: steering.guide.sentences(&request).expect("the guide is a grammar"),
            languages,
            lengths: request.length_range,
        }
    }

    /// A text of `rule`, which has not been checked against any directive.
    pub(super) fn draw(
        &self,
        steering: &Steering,
        rule: NameId,
        old_length: usize,
        rng: &mut Rng,
        draft: &mut Draft,
    ) -> Option<Phrase> {
        let size = (!rng.percent(UNBOUNDED_PERCENT)).then_some(2 * old_length + SPARE_LENGTH);
        if let Some(plan) = self.languages.get(&rule)
            && rng.percent(FROM_LANGUAGE_PERCENT)
        {
            return steering.parse_as(rule, &plan.draw(rng, size, draft));
        }
        // The rule is derived within a sentence, which puts the lexer into the mode that it needs.
        let guide = steering.guide_grammar();
        let nodes = guide.nodes_of(rule);
        let aim = *nodes.get(rng.below(nodes.len()))?;
        let shortest = guide.shortest_words().through(guide.entry(aim));
        let lengths = size.map_or(self.lengths, |size| self.lengths.capped(shortest.saturating_add(size)));
        let sentence = self.sentences.derive_phrase(rng, lengths, Some(aim), draft)?;
        let is_use = |&index: &usize| sentence.matches[index].rule == rule;
        let uses: Vec<usize> = (0..sentence.matches.len()).filter(is_use).collect();
        Some(sentence.part(*uses.get(rng.below(uses.len()))?))
    }
}

/// Texts that meet the steering, for each rule that has to be mended. The simplest comes first.
#[derive(Default)]
pub(super) struct Stock(FxHashMap<NameId, Vec<Phrase>>);

impl Stock {
    pub(super) fn of(&self, rule: NameId) -> &[Phrase] {
        self.0.get(&rule).map_or(&[], Vec::as_slice)
    }
}

impl Steering {
    /// Fills the stock, or fails for a rule that no text is found for. A rule may need the stock of those inside it, so
    /// each gets a short search before any gets a long one.
    pub(super) fn fill_stock(&mut self) -> Result<()> {
        let sources = self.sources();
        let mut lacking = self.mended_rules.clone();
        // The uses of a rule come after those of the rules around it, mostly.
        lacking.order_by_key(|&rule| std::cmp::Reverse(self.guide_grammar().nodes_of(rule).first().copied()));
        for draws in [EASY_SEARCH_DRAWS, SEARCH_DRAWS] {
            for rule in std::mem::take(&mut lacking) {
                match self.search(&sources, rule, draws) {
                    Ok(texts) => drop(self.stock.0.insert(rule, texts)),
                    Err(setback) if draws == SEARCH_DRAWS => return Err(errors::gave_up(&self.plain.syntax, &setback)),
                    Err(_) => lacking.push(rule),
                }
            }
        }
        Ok(())
    }

    fn search(&self, sources: &Sources, rule: NameId, draws: usize) -> Result<Vec<Phrase>, Setback> {
        let mut draft = Draft::default();
        let mut mender = Mender::new(self, sources, Taste::Random(Rng::new(0)), &mut draft);
        let mut found: Vec<Phrase> = Vec::new();
        let mut bad_rewrites = 0;
        for tried in 0..draws {
            let is_enough = found.len() == STOCK_SIZE || (!found.is_empty() && tried >= EASY_SEARCH_DRAWS);
            if is_enough || bad_rewrites == MOST_BAD_REWRITES {
                break;
            }
            found.extend(mender.draw(rule, 0));
            match mender.setback {
                Some(Setback::Underivable { .. } | Setback::Unstable { .. }) => bad_rewrites += 1,
                _ => bad_rewrites = 0,
            }
        }
        if found.is_empty() {
            let method = self.directives.of(rule)[0].method();
            return Err(mender.setback.unwrap_or(Setback::Unmet(Fault { method, rule })));
        }
        found.order_by_key(|piece| order::key(&piece.text));
        Ok(found)
    }
}
