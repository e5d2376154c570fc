//! Rejected strings of a grammar: derive a sentence, slip once in its characters, tokens or phrases, and parse the
//! result to be sure.

use std::ops::Range;

use once_cell::sync::OnceCell;

use super::mistakes;
use super::mistakes::LikelyMistake;
use super::predicates::PredicateMisses;
use super::sentences::Sentences;
use super::table::{ENDLESS, Op};
use crate::automaton::CharSet;
use crate::error::Result;
use crate::grammar::cfg::NodeId;
use crate::limits::Limit;
use crate::request::{LengthRange, Request};
use crate::sample::automaton::near_miss::NearMisses;
use crate::sample::automaton::trail::Trail;
use crate::sample::automaton::walk::WalkBias;
use crate::sample::chars::slip::{self, Slip};
use crate::sample::rng::weighted;
use crate::sample::{Draft, Generator, Rng};

#[derive(Clone, Copy)]
enum Level {
    /// One of the slips in characters, at or in a leaf.
    Character,
    /// Another leaf of the grammar in the place of one, or beside it.
    Leaf,
    /// A node left out, said twice, or replaced with another of the same sentence.
    Phrase,
}

pub(crate) struct GrammarMisses {
    sentences: Sentences,
    /// The leaves of the grammar, those with one text each once.
    leaves: Vec<NodeId>,
    chars: CharSet,
    mistakes: Vec<(NodeId, LikelyMistake)>,
    /// By node, for leaves with an automaton of their own.
    misspellings: Vec<OnceCell<Box<NearMisses>>>,
    predicate_misses: Option<PredicateMisses>,
}

impl GrammarMisses {
    pub(crate) fn new(sentences: Sentences, request: &Request) -> Result<GrammarMisses> {
        let grammar = &sentences.grammar.clone();
        if request.alphabet.is_none() && !request.length_range.closed && sentences.can_be_written() {
            request.limits.check(Limit::StringLength, sentences.length_bounds().0)?;
        }
        let mut seen = rustc_hash::FxHashSet::default();
        let is_new_leaf = |&id: &NodeId| match &sentences.table.node(id).op {
            Op::Text(text) => !text.is_empty() && grammar.origin(id).is_some() && seen.insert((&**text, &[][..])),
            Op::Token(symbols) => seen.insert(("", &**symbols)),
            op => matches!(op, Op::Char(_) | Op::Words(_)),
        };
        let leaves = grammar.cfg.node_ids().filter(is_new_leaf).collect();
        let universe = grammar.terminals.universe();
        let (mistakes, misspellings) = (
            mistakes::table(grammar, &sentences.table),
            grammar.cfg.node_ids().map(|_| OnceCell::new()).collect(),
        );
        let chars = request
            .alphabet
            .as_ref()
            .map_or(universe.clone(), |set| set.intersection(universe));
        let predicate_misses = PredicateMisses::new(grammar, &chars);
        Ok(GrammarMisses {
            mistakes,
            misspellings,
            predicate_misses,
            chars,
            sentences,
            leaves,
        })
    }

    fn op(&self, id: NodeId) -> &Op {
        &self.sentences.table.node(id).op
    }

    /// A node of the sentence that has text, each node of the grammar about as often as any other.
    fn choose_span(&self, rng: &mut Rng, draft: &Draft, leaf: bool) -> Option<(NodeId, Range<usize>)> {
        let (spans, salt) = (&draft.record.spans, rng.next());
        let is_leaf = |id: NodeId| matches!(self.op(id), Op::Text(_) | Op::Char(_) | Op::Words(_) | Op::Token(_));
        let fitting = spans
            .iter()
            .filter(|(id, span)| !span.is_empty() && is_leaf(*id) == leaf);
        // The node whose salted hash is least, and among its spans any one.
        fitting
            .min_by_key(|(id, span)| {
                (
                    Rng::new(salt ^ u64::from(id.0)).next(),
                    Rng::new(salt ^ span.start as u64).next(),
                )
            })
            .cloned()
    }

    /// Some text of a leaf.
    fn text_of(&self, rng: &mut Rng, leaf: NodeId) -> String {
        let (table, mut text) = (&self.sentences.table, String::new());
        let walker = match (self.op(leaf), &table.lexer) {
            (Op::Text(text), _) => return text.to_string(),
            (Op::Char(pool), _) => return pool.pick(rng).to_string(),
            (Op::Words(walker), _) => Some(&**walker),
            (Op::Token(symbols), Some(lexer)) => {
                let sources = lexer.sources(*rng.pick(symbols));
                table.walkers[rng.pick(sources).1.index()].as_ref()
            }
            _ => None,
        };
        if let Some(walker) = walker {
            let (budget, bias) = (rng.below(4), WalkBias::choose(rng));
            walker.append_about(rng, budget, ENDLESS, bias, &mut text, &mut Trail::default());
        }
        text
    }

    fn any_leaf(&self, rng: &mut Rng) -> String {
        self.leaves
            .get(rng.below(self.leaves.len()))
            .map_or_else(String::new, |&leaf| self.text_of(rng, leaf))
    }

    /// The text of a leaf with one slip in its characters.
    fn misspell(&self, rng: &mut Rng, leaf: NodeId, text: &str) -> Option<String> {
        let mut draft = Draft::default();
        if let Some(walker) = self
            .sentences
            .table
            .walker(leaf)
            .filter(|walker| !walker.has_one_text())
        {
            let misses =
                self.misspellings[leaf.index()].get_or_init(|| Box::new(NearMisses::new(walker.machine.clone())));
            return misses
                .attempt(
                    rng,
                    LengthRange {
                        min: 0,
                        max: walker.length_bounds().0 + 10,
                        closed: false,
                    },
                    &mut draft,
                )
                .then_some(draft.text);
        }
        let pool = if let Op::Char(pool) = self.op(leaf) {
            Some(pool)
        } else {
            None
        };
        let slip = if rng.percent(if pool.is_some() { 80 } else { 50 }) {
            Slip::Replace
        } else {
            Slip::choose(rng, true)
        };
        let at = if slip == Slip::Insert {
            slip::any_boundary(rng, text)
        } else {
            slip::boundary_at(text, rng.below(text.len()))
        };
        let right = text[at..].chars().next();
        let wrong = match (rng.below(100), pool, right) {
            (0..65, Some(pool), _) => pool.neighbour(rng)?,
            (0..60, None, Some(c)) if c.is_ascii_alphabetic() => (c as u8 ^ 0x20) as char,
            (65..75, ..) => self.any_leaf(rng).chars().next()?,
            _ => slip::stray(rng, right),
        };
        slip.apply(rng, text, at, wrong, &mut draft.text);
        Some(draft.text)
    }

    /// What goes in the place of a node's text to make one of the likely mistakes.
    fn make_mistake(
        &self,
        rng: &mut Rng,
        node: NodeId,
        mistake: LikelyMistake,
        own: &str,
        gap: &str,
    ) -> Option<String> {
        Some(match mistake {
            LikelyMistake::Omit => String::new(),
            LikelyMistake::Double => [own, own].join(gap),
            LikelyMistake::Misspell => self.misspell(rng, node, own)?,
            LikelyMistake::Confuse => Some(slip::confusable(own.bytes().next()?))
                .filter(|signs| !signs.is_empty())
                .map(|signs| char::from(*rng.pick(signs)).to_string())?,
            LikelyMistake::Widen(choice) => {
                let (grammar, mut word) = (&self.sentences.grammar, Vec::new());
                let siblings = grammar.cfg.children(choice);
                let pair = [*rng.pick(siblings), *rng.pick(siblings)];
                let other = pair.into_iter().min_by_key(|&id| self.sentences.table.node(id).min)?;
                (self.sentences.table.node(other).min <= LengthRange::TAIL).then(|| {
                    grammar
                        .shortest_words()
                        .push_finish(&grammar.node_network, grammar.entry(other), &mut word)
                })?;
                grammar.terminals.spell_apart(&word)?
            }
        })
    }

    /// The same for a slip that may be anywhere.
    fn random_slip(
        &self,
        rng: &mut Rng,
        level: Level,
        node: NodeId,
        own: &str,
        gap: &str,
        draft: &Draft,
    ) -> Option<String> {
        let other =
            |rng: &mut Rng, leaf: bool| Some(draft.base[self.choose_span(rng, draft, leaf)?.1].trim_start_matches(gap));
        Some(match (level, rng.below(8)) {
            (Level::Character, 0..4) => self.misspell(rng, node, own)?,
            (Level::Character, 4 | 5) => format!("{}{own}", slip::stray(rng, None)),
            (Level::Character, _) => format!("{own}{}", slip::stray(rng, None)),
            (Level::Leaf, 0 | 1) => self.any_leaf(rng),
            (Level::Leaf, 2) => [&self.any_leaf(rng), own].join(gap),
            (Level::Leaf, 3) => [own, &self.any_leaf(rng)].join(gap),
            // What stands elsewhere in this sentence, such as the comma of its list.
            (Level::Leaf, 4 | 5) => [other(rng, true)?, own].join(gap),
            (Level::Leaf, 6) => [own, other(rng, true)?].join(gap),
            (Level::Leaf, _) => other(rng, true)?.to_owned(),
            (Level::Phrase, 0..3) => [own, own].join(gap),
            (Level::Phrase, 3..6) => other(rng, false)?.to_owned(),
            (Level::Phrase, _) => String::new(),
        })
    }

    /// Writes `draft.base` with an error edge of the configuration graph taken, each node of its path as often as any.
    fn take_error_edge(&self, rng: &mut Rng, draft: &mut Draft) -> Option<()> {
        let (grammar, salt) = (&self.sentences.grammar, rng.next());
        let (graph, input, mut path) = (grammar.ll1_graph()?, grammar.terminals.read(&draft.base), Vec::new());
        graph.trace(&input.word, |node, _, at| path.push((node, at)));
        let (node, at) = path.into_iter().min_by_key(|&(node, at)| {
            (
                Rng::new(salt ^ u64::from(node.0)).next(),
                Rng::new(salt ^ at as u64).next(),
            )
        })?;
        let refused: Vec<_> = grammar
            .terminals
            .symbols()
            .filter(|&symbol| graph.network.graph.step(node, symbol).is_none())
            .collect();
        let wrong = grammar.terminals.example(*refused.get(rng.below(refused.len()))?)?;
        let start = input.offset(&draft.base, at);
        let end = if rng.percent(50) {
            start
        } else {
            input.offset(&draft.base, at + 1)
        };
        let gap = grammar.terminals.lexer().map_or("", |lexer| lexer.separator());
        draft.text = [&draft.base[..start], &wrong, &draft.base[end..]].join(gap);
        Some(())
    }

    /// Writes `draft.base` with one slip to `draft.text`: the mistake that was picked, or else any.
    fn slip(&self, rng: &mut Rng, picked: Option<(NodeId, LikelyMistake)>, draft: &mut Draft) -> Option<()> {
        static LEVELS: [Level; 16] = weighted(&[(Level::Character, 5), (Level::Leaf, 8), (Level::Phrase, 3)]);
        let (level, lexer) = (LEVELS[rng.below(16)], &self.sentences.table.lexer);
        let (node, mut span) = match picked {
            Some((node, _)) => {
                // The last turn of a list is where a separator gets left over.
                let spans: Vec<_> = draft.record.spans.iter().filter(|(id, _)| *id == node).collect();
                (*if rng.percent(60) {
                    spans.last()
                } else {
                    spans.get(rng.below(spans.len()))
                }?)
                .clone()
            }
            None => self
                .choose_span(rng, draft, !matches!(level, Level::Phrase))
                .unwrap_or((self.sentences.table.root, 0..0)),
        };
        let (base, gap) = (
            &draft.base,
            lexer
                .as_ref()
                .filter(|_| rng.percent(75))
                .map_or("", |lexer| lexer.separator()),
        );
        if lexer.is_some() {
            // A token's span has the skipped text before it too.
            let starts = &draft.record.token_starts;
            span.start = starts
                .get(starts.partition_point(|&start| start < span.start))
                .map_or(span.end, |&start| start.min(span.end));
        }
        let (head, own, tail) = (&base[..span.start], &base[span.clone()], &base[span.end..]);
        let middle = match picked {
            Some((_, mistake)) => self.make_mistake(rng, node, mistake, own, gap)?,
            None => self.random_slip(rng, level, node, own, gap, draft)?,
        };
        let tail = if picked.is_none() && rng.percent(4) { "" } else { tail };
        let is_word = |c: char| c.is_alphanumeric() || c == '_';
        let apart = |left: &str, right: &str| {
            if left.ends_with(is_word) && right.starts_with(is_word) {
                gap
            } else {
                ""
            }
        };
        draft.text.clear();
        draft.text.extend([
            head,
            apart(head, &middle),
            &middle,
            apart(if middle.is_empty() { head } else { &middle }, tail),
            tail,
        ]);
        Some(())
    }
}

impl Generator for GrammarMisses {
    fn attempt(&self, rng: &mut Rng, length_range: LengthRange, draft: &mut Draft) -> bool {
        /// How often a slip is one of the likely mistakes, in percent.
        const LIKELY: usize = 75;
        let bases = length_range.of_bases(self.sentences.length_bounds().0);
        let any_char = |rng: &mut Rng| {
            let fallback = self
                .chars
                .nth(rng.below(self.chars.len().min(128) as usize) as u32)
                .unwrap_or_default();
            self.any_leaf(rng)
                .chars()
                .next()
                .filter(|_| rng.percent(70))
                .unwrap_or(fallback)
        };
        let fits = |text: &str| {
            length_range.holds(text)
                && text.chars().all(|c| self.chars.contains(c))
                && self.sentences.verdict(text, length_range) == Some(false)
        };
        if self
            .predicate_misses
            .as_ref()
            .is_some_and(|misses| misses.attempt(&self.sentences, rng, bases, fits, draft))
        {
            return true;
        }
        let picked = self
            .mistakes
            .get(rng.below(self.mistakes.len()))
            .copied()
            .filter(|_| rng.percent(LIKELY));
        // A mistake is tried in a few sentences, or those that always show would crowd out the rest.
        let (sentences, slips) = if picked.is_some() { (4, 2) } else { (1, 8) };
        for _ in 0..sentences {
            if !self
                .sentences
                .derive::<true>(rng, bases, picked.map(|(node, _)| node), draft)
            {
                continue;
            }
            std::mem::swap(&mut draft.text, &mut draft.base);
            for _ in 0..slips {
                let by_graph = picked.is_none() && rng.percent(20) && self.take_error_edge(rng, draft).is_some();
                if by_graph || self.slip(rng, picked, draft).is_some() {
                    if rng.percent(4) {
                        slip::add_slips(rng, &mut draft.text, any_char);
                    }
                    if fits(&draft.text) {
                        return true;
                    }
                }
            }
        }
        // Where no sentence comes near the lengths asked for, junk will do. It is seldom tried, to keep it rare elsewhere.
        let Some(length) = length_range.choose(rng, 0, ENDLESS).filter(|_| rng.percent(10)) else {
            return false;
        };
        draft.text = (0..length).map(|_| any_char(rng)).collect();
        fits(&draft.text)
    }
}
