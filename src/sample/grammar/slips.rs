//! Makes one slip in the characters, leaves or phrases of a [`SpannedSentence`], wherever that came from.
//!
//! A slip is either a [`LikelyMistake`] at its node, or blind, which means of any kind and anywhere, or by a habit. The result is only
//! a candidate. It may still be a sentence, so the caller has to ask the recogniser.

use std::sync::Arc;

use super::indentation::shift_a_line;
use super::leaves::LeafTexts;
use super::mistakes::{LikelyMistake, MistakeKind, likely_mistakes};
use super::spanned::{NodeSpan, SpannedSentence};
use super::table::DerivationTable;
use super::tuning;
use crate::automaton::CharSet;
use crate::grammar::CompiledGrammar;
use crate::grammar::cfg::NodeId;
use crate::request::LengthRange;
use crate::sample::Rng;
use crate::sample::automaton::near_miss::ErrorDeck;
use crate::sample::chars::habit::HABITS;
use crate::sample::chars::lenience::BEFORE_DIGITS;
use crate::sample::chars::slip;
use crate::sample::deck::{Dealer, Deck};
use crate::util::run_together;

/// The size of what a blind slip changes.
#[derive(Clone, Copy)]
pub(super) enum Level {
    /// One character, in a leaf or beside it.
    Character,
    Leaf,
    /// A node that is no leaf.
    Phrase,
}

/// What a blind slip does to the text of a node. "Any" leaves come from the grammar, and "own" ones from the same
/// sentence, such as the comma of its list.
#[derive(Clone, Copy)]
pub(super) enum BlindSlip {
    Misspell,
    StrayBefore,
    StrayAfter,
    AnyLeafInstead,
    AnyLeafBefore,
    AnyLeafAfter,
    OwnLeafBefore,
    OwnLeafAfter,
    OwnLeafInstead,
    Double,
    OwnPhraseInstead,
    Omit,
}

/// A sentence cut around the text of one node.
struct Site<'a> {
    node: NodeId,
    before: &'a str,
    text: &'a str,
    after: &'a str,
    /// What keeps tokens apart in this slip. It may be empty.
    gap: &'a str,
}

pub(super) struct Slips {
    grammar: Arc<CompiledGrammar>,
    /// It tells which nodes are leaves, and their lengths within the alphabet asked for.
    table: Arc<DerivationTable>,
    leaves: LeafTexts,
    mistakes: Deck<LikelyMistake>,
    /// The characters that a near miss may have.
    pub(super) alphabet: CharSet,
}

impl Slips {
    pub(super) fn new(grammar: &Arc<CompiledGrammar>, table: &Arc<DerivationTable>, alphabet: CharSet) -> Slips {
        let leaves = LeafTexts::new(grammar, table);
        Slips {
            mistakes: Deck::new(likely_mistakes(grammar, table, &leaves)),
            leaves,
            grammar: grammar.clone(),
            table: table.clone(),
            alphabet,
        }
    }

    /// Mostly one of the likely mistakes, and otherwise `None` for a blind slip.
    pub(super) fn choose_mistake(&self, rng: &mut Rng, dealer: &mut Dealer) -> Option<LikelyMistake> {
        if !rng.percent(tuning::LIKELY_MISTAKE_PERCENT) {
            return None;
        }
        self.mistakes.deal(rng, dealer).copied()
    }

    /// Overwrites `out` with `sentence` after `mistake`, or else after a blind slip. It fails if the slip cannot be
    /// made, as when the sentence lacks the mistake's node.
    pub(super) fn apply(
        &self,
        rng: &mut Rng,
        sentence: &SpannedSentence,
        mistake: Option<LikelyMistake>,
        dealer: &mut Dealer,
        out: &mut String,
    ) -> bool {
        if self.grammar.terminals.lexer_with_layout().is_some()
            && rng.percent(tuning::SHIFTED_LINE_PERCENT)
            && let Some(text) = shift_a_line(rng, &sentence.text)
        {
            *out = text;
        } else if mistake.is_none() && rng.percent(tuning::HABIT_PERCENT) {
            out.clone_from(&sentence.text);
            return HABITS.iter().any(|_| rng.pick(&HABITS).apply(rng, out).is_some());
        } else if self.slip_at_node(rng, sentence, mistake, dealer, out).is_none() {
            return false;
        }
        if mistake.is_none() && rng.percent(tuning::MORE_SLIPS_PERCENT) {
            slip::add_slips(rng, out, |rng| self.junk_char(rng));
        }
        true
    }

    /// A character that owes nothing to its place.
    pub(super) fn junk_char(&self, rng: &mut Rng) -> char {
        let index = rng.below((self.alphabet.len() as usize).min(tuning::JUNK_CHARACTERS));
        match self.leaves.any(rng).chars().next() {
            Some(first) if rng.percent(tuning::JUNK_FROM_LEAF_PERCENT) => first,
            _ => self.alphabet.nth(index as u32).unwrap_or_default(),
        }
    }

    fn slip_at_node(
        &self,
        rng: &mut Rng,
        sentence: &SpannedSentence,
        mistake: Option<LikelyMistake>,
        dealer: &mut Dealer,
        out: &mut String,
    ) -> Option<()> {
        if let Some(mistake) = mistake {
            let span = choose_use(rng, sentence, mistake.node)?;
            let site = self.cut(rng, sentence, span);
            let replacement = self.make_mistake(rng, mistake.kind, &site, dealer)?;
            site.write(&replacement, out);
        } else {
            let level = *rng.pick(&tuning::LEVELS);
            let span = self
                .choose_span(rng, sentence, level)
                .unwrap_or((self.table.root, 0..0));
            let mut site = self.cut(rng, sentence, span);
            let replacement = self.slip_blindly(rng, sentence, level, &site)?;
            if rng.percent(tuning::CUT_OFF_PERCENT) {
                site.after = "";
            }
            site.write(&replacement, out);
        }
        Some(())
    }

    /// A phrase of the sentence, or for the other levels a leaf, that has text.
    fn choose_span(&self, rng: &mut Rng, sentence: &SpannedSentence, level: Level) -> Option<NodeSpan> {
        let salt = rng.next();
        let wants_leaf = !matches!(level, Level::Phrase);
        let suits = |(node, span): &&NodeSpan| !span.is_empty() && self.table.node(*node).op.is_leaf() == wants_leaf;
        let candidates = sentence.spans.iter().filter(suits);
        candidates
            .min_by_key(|(node, span)| lottery_ticket(salt, node.0, span.start))
            .cloned()
    }

    fn cut<'a>(&'a self, rng: &mut Rng, sentence: &'a SpannedSentence, (node, mut span): NodeSpan) -> Site<'a> {
        let mut gap = "";
        if let Some(lexer) = &self.table.lexer {
            span = sentence.without_leading_gap(span);
            if rng.percent(tuning::SEPARATED_PERCENT) {
                gap = lexer.separator();
            }
        }
        let text = &sentence.text;
        Site {
            node,
            before: &text[..span.start],
            after: &text[span.end..],
            text: &text[span],
            gap,
        }
    }

    /// What goes in the place of the site's text to make a likely mistake.
    fn make_mistake(&self, rng: &mut Rng, kind: MistakeKind, site: &Site, dealer: &mut Dealer) -> Option<String> {
        match kind {
            MistakeKind::Omit => Some(String::new()),
            MistakeKind::Double => Some(site.join(site.text, site.text)),
            MistakeKind::Misspell => self.leaves.misspell(rng, site.node, site.text),
            MistakeKind::LikelyError => self.leaves.error(rng, site.node, ErrorDeck::Likely, dealer),
            MistakeKind::HabitualError => self.leaves.error(rng, site.node, ErrorDeck::Habitual, dealer),
            MistakeKind::Sign { replaces } => {
                let sign = if rng.percent(tuning::PLUS_PERCENT) {
                    '+'
                } else {
                    *rng.pick(&BEFORE_DIGITS)
                };
                let digits = site.text.chars().skip(usize::from(replaces));
                Some(std::iter::once(sign).chain(digits).collect())
            }
            MistakeKind::Habit(habit) => {
                let mut text = site.text.to_owned();
                habit.apply(rng, &mut text)?;
                Some(text)
            }
            MistakeKind::Confuse => {
                let signs = slip::confusable(site.text.bytes().next()?);
                if signs.is_empty() {
                    return None;
                }
                Some(char::from(*rng.pick(signs)).to_string())
            }
            MistakeKind::Widen { choice } => self.short_alternative(rng, choice),
        }
    }

    /// The simplest text of some alternative of `choice`. The shorter of two draws is taken, to keep the slip small.
    fn short_alternative(&self, rng: &mut Rng, choice: NodeId) -> Option<String> {
        let grammar = &self.grammar;
        let shortest = |id: NodeId| self.table.node(id).min;
        let first = *rng.pick(grammar.cfg.children(choice));
        let second = *rng.pick(grammar.cfg.children(choice));
        let alternative = if shortest(second) < shortest(first) {
            second
        } else {
            first
        };
        if shortest(alternative) > LengthRange::TAIL {
            return None;
        }
        let mut word = Vec::new();
        grammar
            .shortest_words()
            .push_finish(&grammar.node_network, grammar.entry(alternative), &mut word);
        grammar.terminals.spell_apart(&word)
    }

    /// What goes in the place of the site's text to make a blind slip.
    fn slip_blindly(&self, rng: &mut Rng, sentence: &SpannedSentence, level: Level, site: &Site) -> Option<String> {
        let own = |rng: &mut Rng, level: Level| {
            let (_, span) = self.choose_span(rng, sentence, level)?;
            Some(sentence.text[span].trim_start_matches(site.gap))
        };
        let slips = match level {
            Level::Character => &tuning::CHARACTER_SLIPS,
            Level::Leaf => &tuning::LEAF_SLIPS,
            Level::Phrase => &tuning::PHRASE_SLIPS,
        };
        let text = site.text;
        Some(match rng.pick(slips) {
            BlindSlip::Misspell => self.leaves.misspell(rng, site.node, text)?,
            BlindSlip::StrayBefore => format!("{}{text}", slip::stray(rng, None)),
            BlindSlip::StrayAfter => format!("{text}{}", slip::stray(rng, None)),
            BlindSlip::AnyLeafInstead => self.leaves.any(rng),
            BlindSlip::AnyLeafBefore => site.join(&self.leaves.any(rng), text),
            BlindSlip::AnyLeafAfter => site.join(text, &self.leaves.any(rng)),
            BlindSlip::OwnLeafBefore => site.join(own(rng, Level::Leaf)?, text),
            BlindSlip::OwnLeafAfter => site.join(text, own(rng, Level::Leaf)?),
            BlindSlip::OwnLeafInstead => own(rng, Level::Leaf)?.to_owned(),
            BlindSlip::Double => site.join(text, text),
            BlindSlip::OwnPhraseInstead => own(rng, Level::Phrase)?.to_owned(),
            BlindSlip::Omit => String::new(),
        })
    }
}

impl Site<'_> {
    fn join(&self, left: &str, right: &str) -> String {
        [left, right].join(self.gap)
    }

    /// Overwrites `out` with the sentence, with `replacement` in the place of the node's text.
    fn write(&self, replacement: &str, out: &mut String) {
        let left_of_after = if replacement.is_empty() {
            self.before
        } else {
            replacement
        };
        out.clear();
        out.push_str(self.before);
        out.push_str(self.gap_between(self.before, replacement));
        out.push_str(replacement);
        out.push_str(self.gap_between(left_of_after, self.after));
        out.push_str(self.after);
    }

    /// The gap, if two words would otherwise run together.
    fn gap_between(&self, left: &str, right: &str) -> &str {
        if run_together(left, right) { self.gap } else { "" }
    }
}

/// One of the places where the sentence uses `node`.
fn choose_use(rng: &mut Rng, sentence: &SpannedSentence, node: NodeId) -> Option<NodeSpan> {
    let uses: Vec<&NodeSpan> = sentence.spans.iter().filter(|(id, _)| *id == node).collect();
    let chosen = if rng.percent(tuning::LAST_USE_PERCENT) {
        uses.last()
    } else {
        uses.get(rng.below(uses.len()))
    };
    chosen.map(|&span| span.clone())
}

/// A random key for one use of a node. Taking the least key picks each `id` as often as any other, however
/// often it is used, and then any of its uses. So the one bracket of a long list is not drowned out by its items.
#[inline(always)]
fn lottery_ticket(salt: u64, id: u32, position: usize) -> (u64, u64) {
    let of_id = Rng::new(salt ^ u64::from(id)).next();
    let of_use = Rng::new(salt ^ position as u64).next();
    (of_id, of_use)
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;
    use crate::sample::testing::{LISTS, accepted, ebnf, statements};

    /// The rejected texts that slips make of a given one, which is parsed and not derived.
    fn near_misses_of(grammar: &Arc<CompiledGrammar>, text: &str) -> BTreeSet<String> {
        let table = Arc::new(DerivationTable::new(grammar, &accepted()));
        let slips = Slips::new(grammar, &table, CharSet::all());
        let sentence = SpannedSentence::parse(grammar, text).unwrap();
        let mut rng = Rng::new(4);
        let mut dealer = Dealer::default();
        let mut candidate = String::new();
        let mut misses = BTreeSet::new();
        for _ in 0..2000 {
            let mistake = slips.choose_mistake(&mut rng, &mut dealer);
            if slips.apply(&mut rng, &sentence, mistake, &mut dealer, &mut candidate) && !grammar.accepts(&candidate) {
                misses.insert(candidate.clone());
            }
        }
        misses
    }

    #[test]
    fn a_parsed_text_gets_the_likely_mistakes() {
        let misses = near_misses_of(&ebnf(LISTS), "[12,[null],7]");
        for expected in [
            "[12,[null],]",
            "[12,[null],7",
            "[12,[null];7]",
            "[12,,[null],7]",
            "[12,[Null],7]",
        ] {
            assert!(misses.contains(expected), "{expected}");
        }
    }

    #[test]
    fn slips_in_a_parsed_text_of_tokens_keep_its_skipped_text() {
        let misses = near_misses_of(&statements(), "let  x = (1);");
        for expected in ["let  x  (1);", "let  x = (1)", "let  x = (1];", "let   = (1);"] {
            assert!(misses.contains(expected), "{expected}");
        }
    }
}
