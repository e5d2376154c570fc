//! The passes that follow a text's derivation.
//!
//! A rejected text borrows the derivation of its repair, with the spans moved to fit, so it shrinks around its error.

use std::ops::Range;
use std::sync::Arc;

use once_cell::sync::OnceCell;
use rustc_hash::FxHashMap;

use super::loops::loops;
use super::phrases::Phrases;
use super::reenact::reenact;
use crate::automaton::{CharSet, order};
use crate::grammar::cfg::{Form, NodeId};
use crate::grammar::{CompiledGrammar, Derivation, NO_WORD, Terminals};
use crate::shrink::automaton::leaves::Leaves;
use crate::shrink::{Pass, Proposals, ShrinkDomain, Structure, Text, shared_ends, splice};

/// The most proposals of one kind at one node.
const FEW: usize = 6;
/// The longest text whose slip is made again elsewhere.
const REENACTED: usize = 64;

#[derive(Clone)]
pub(crate) struct GrammarDomain(Arc<Phrases>);

impl GrammarDomain {
    pub(crate) fn new(grammar: &Arc<CompiledGrammar>, alphabet: Option<CharSet>) -> GrammarDomain {
        GrammarDomain(Arc::new(Phrases::new(grammar, alphabet)))
    }
}

impl ShrinkDomain for GrammarDomain {
    fn accepts(&self, text: &str) -> bool {
        self.0.grammar.accepts(text)
    }

    fn is_disputed(&self, text: &str) -> bool {
        self.0.grammar.is_disputed(text)
    }

    fn structure(&self, text: &[char]) -> Arc<dyn Structure> {
        Arc::new(Tree::new(self.0.clone(), text))
    }

    fn cost(&self) -> usize {
        40
    }
}

struct Tree {
    phrases: Arc<Phrases>,
    derivation: Derivation,
    /// By branch, in characters of the text.
    spans: Vec<Range<usize>>,
    /// By branch, the next one with another span. A chain of rules that only call the next is passed at once.
    narrower: Vec<usize>,
    /// The branches that are calls, choices, repetitions or tokens and have text, in preorder.
    joints: Vec<usize>,
    /// Each repetition's turns.
    lists: Vec<Vec<usize>>,
    leaves: Leaves,
    loops: OnceCell<Vec<Range<usize>>>,
    /// The text or its repair, and what that changes.
    repaired: Text,
    error: Range<usize>,
}

impl Tree {
    fn new(phrases: Arc<Phrases>, text: &[char]) -> Tree {
        let (grammar, string) = (&phrases.grammar, String::from_iter(text));
        let parsed = grammar.parse(&string).map(|parse| (parse, string.clone()));
        let parsed = parsed.or_else(|| {
            grammar
                .repair(&string)
                .and_then(|repaired| Some((grammar.parse(&repaired)?, repaired)))
        });
        let (derivation, bytes, model) = parsed
            .map(|(parse, model)| (parse.derivation, parse.spans, model))
            .unwrap_or_default();

        // From bytes of the repaired text to characters of the text. All that differs goes to the branch that starts it.
        let (starts, chars): (Vec<usize>, Text) = model.char_indices().unzip();
        let (head, tail) = shared_ends(text, &chars);
        let moved = |byte: usize| match starts.partition_point(|&start| start < byte) {
            at if at <= head => at,
            at => (at + text.len()).saturating_sub(chars.len()).max(text.len() - tail),
        };
        let mut spans: Vec<Range<usize>> = bytes.iter().map(|span| moved(span.start)..moved(span.end)).collect();
        spans.iter_mut().take(1).for_each(|root| *root = 0..text.len());

        let mut narrower: Vec<usize> = (1..=spans.len()).collect();
        for index in (1..spans.len()).rev().filter(|&index| spans[index] == spans[index - 1]) {
            narrower[index - 1] = narrower[index];
        }

        let mut tree = Tree {
            narrower,
            derivation,
            spans,
            joints: Vec::new(),
            lists: Vec::new(),
            leaves: Leaves::default(),
            loops: OnceCell::new(),
            phrases: phrases.clone(),
            repaired: chars.clone(),
            error: head..text.len() - tail,
        };
        for index in (0..tree.spans.len()).filter(|&index| !tree.spans[index].is_empty()) {
            let (node, span) = (tree.node(index), tree.spans[index].clone());
            match (grammar.cfg.form(node), &grammar.terminals) {
                (Form::Repeat { .. }, _) => {
                    tree.lists.push(tree.derivation.children(index).collect());
                    tree.joints.push(index);
                }
                (Form::Choice(_) | Form::Call(_), _) | (Form::Terminal(_), Terminals::Tokens(_)) => {
                    tree.joints.push(index)
                }
                (Form::Words(words), Terminals::Chars(alphabet)) => {
                    tree.joints.push(index);
                    tree.leaves.push(span, phrases.machine(node, alphabet, words));
                }
                _ => {}
            }
        }
        if let Some(lexer) = grammar.terminals.lexer() {
            lexer.scan(&model, |piece| {
                let span = moved(piece.range.start)..moved(piece.range.end);
                lexer
                    .language(piece.mode, piece.label)
                    .filter(|_| !span.is_empty())
                    .into_iter()
                    .for_each(|machine| tree.leaves.push(span.clone(), machine));
            });
        }
        tree
    }

    fn node(&self, branch: usize) -> NodeId {
        NodeId(self.derivation.branches[branch].entry.0)
    }

    /// What a branch is an instance of: its rule, wherever that is called from, or else its own node.
    fn sort(&self, branch: usize) -> NodeId {
        let cfg = &self.phrases.grammar.cfg;
        if let Form::Call(rule) = cfg.form(self.node(branch)) {
            cfg.rule(*rule).body
        } else {
            self.node(branch)
        }
    }

    /// The node like this one that lies in the shortest sentence. A token has a node for each place where it is used.
    fn home(&self, node: NodeId) -> NodeId {
        let (grammar, ways) = (&*self.phrases.grammar, self.phrases.shortest_words());
        let Form::Terminal(own) = grammar.cfg.form(node) else {
            return node;
        };
        let alike = grammar
            .cfg
            .node_ids()
            .filter(|&id| matches!(grammar.cfg.form(id), Form::Terminal(other) if other == own));
        alike.min_by_key(|&id| ways.through(grammar.entry(id))).unwrap_or(node)
    }

    fn replace(&self, text: &[char], span: &Range<usize>, middle: &[char]) -> Vec<Text> {
        // An error at the edge of a span may belong inside it or outside.
        let start =
            Some(self.error.end).filter(|&end| span.start == self.error.start && end > span.start && end <= span.end);
        [span.start]
            .into_iter()
            .chain(start)
            .map(|start| self.phrases.join(&text[..start], middle, &text[span.end..]))
            .collect()
    }

    fn below(&self, branch: usize) -> impl Iterator<Item = usize> + '_ {
        (self.narrower[branch]..self.derivation.branches[branch].end)
            .filter(move |&inner| self.spans[inner].len() < self.spans[branch].len())
    }

    /// The branch alone in the simplest sentence that can hold it, its simplest text, and each of its own sort below it.
    fn hoist(&self, text: &[char], branch: usize) -> Vec<Text> {
        let (phrases, span, sort) = (&*self.phrases, &self.spans[branch], self.sort(branch));
        let (ways, mut proposals) = (phrases.shortest_words(), Vec::new());
        let entry = phrases.grammar.entry(self.home(sort));
        if ways.through(entry) != NO_WORD && ways.through(entry) - ways.finish(entry) + span.len() <= text.len() {
            let (before, after) = ways.around(&phrases.grammar.node_network, entry);
            proposals.extend(
                phrases
                    .spell(&before)
                    .zip(phrases.spell(&after))
                    .map(|(before, after)| phrases.join(&before, &text[span.clone()], &after)),
            );
        }
        proposals.extend(
            phrases
                .simplest(sort, span.len())
                .into_iter()
                .flat_map(|simplest| self.replace(text, span, &simplest)),
        );
        // Far down first, at halving distances, so that deep nesting goes in few steps.
        let mut same: Vec<usize> = self.below(branch).filter(|&inner| self.sort(inner) == sort).collect();
        same.dedup_by_key(|inner| self.spans[*inner].clone());
        let far = (1..usize::BITS)
            .map(|halved| same.len() >> halved)
            .take_while(|&index| index >= FEW / 2);
        for index in far.chain(0..same.len().min(FEW)) {
            proposals.extend(self.replace(text, span, &text[self.spans[same[index]].clone()]));
        }
        if !same.is_empty() && matches!(phrases.grammar.cfg.form(self.node(branch)), Form::Choice(_)) {
            proposals.extend(self.switch(text, branch).into_iter().rev().take(2));
        }
        // The next of its sort takes its place, as when a list loses its first item and the comma after that.
        let mut later = (self.derivation.branches[branch].end..self.spans.len()).take(64);
        if let Some(next) = later.find(|&next| self.sort(next) == sort && !self.spans[next].is_empty()) {
            proposals.push(splice(text, span.start..self.spans[next].start.max(span.start), &[]));
            proposals.push(splice(text, span.end..self.spans[next].end.max(span.end), &[]));
        }
        proposals
    }

    /// Other lists with as many items as this one, all as simple as can be.
    fn relist(&self, text: &[char], branch: usize) -> Vec<Text> {
        let (grammar, ways, turns) = (
            &*self.phrases.grammar,
            self.phrases.shortest_words(),
            self.derivation.children(branch).count(),
        );
        if turns <= 2 {
            return Vec::new();
        }
        let list = |id: NodeId| {
            let &Form::Repeat { item, max: None, .. } = grammar.cfg.form(id) else {
                return None;
            };
            let (entry, mut word) = (grammar.entry(item), Vec::new());
            (ways
                .through(entry)
                .saturating_add(ways.finish(entry).saturating_mul(turns - 1))
                <= text.len())
            .then_some(())?;
            let (before, after) = ways.around(&grammar.node_network, entry);
            ways.push_finish(&grammar.node_network, entry, &mut word);
            self.phrases.spell(&[before, word.repeat(turns), after].concat())
        };
        let mut proposals: Vec<Text> = grammar.cfg.node_ids().filter_map(list).take(2 * FEW).collect();
        proposals.sort_by(|a, b| order::compare(a, b));
        proposals
    }

    /// The simplest text of each other alternative, and each alternative wrapped around a large part of the branch.
    fn switch(&self, text: &[char], branch: usize) -> Vec<Text> {
        const ALTERNATIVES: usize = 24;
        const SEARCHED: usize = 300;
        let (phrases, span) = (&*self.phrases, &self.spans[branch]);
        let (grammar, ways) = (&*phrases.grammar, phrases.shortest_words());
        let Form::Choice(items) = grammar.cfg.form(self.node(branch)) else {
            return self.relist(text, branch);
        };
        let mut middles: Vec<Text> = items
            .iter()
            .filter_map(|&item| phrases.simplest(item, span.len()))
            .collect();
        let mut parts: Vec<usize> = self
            .below(branch)
            .filter(|&inner| {
                matches!(
                    grammar.cfg.form(self.node(inner)),
                    Form::Call(_) | Form::Words(_) | Form::Terminal(_)
                )
            })
            .collect();
        parts.sort_by_key(|&inner| std::cmp::Reverse(self.spans[inner].len()));
        parts.truncate(FEW);
        for &item in items.iter().take(ALTERNATIVES).filter(|_| !parts.is_empty()) {
            let near = ways
                .search(&grammar.node_network, grammar.entry(item), SEARCHED)
                .take_while(|&(_, around, _)| around < span.len());
            let arrivals: FxHashMap<_, _> = near.map(|(state, _, arrival)| (state, arrival)).collect();
            for &part in &parts {
                let Some(&last) = arrivals.get(&grammar.entry(self.sort(part))) else {
                    continue;
                };
                let (before, after) = ways.surround(
                    &grammar.node_network,
                    std::iter::successors(last, |step| arrivals[&step.from]),
                );
                let wrapping = phrases.spell(&before).zip(phrases.spell(&after));
                middles.extend(
                    wrapping.map(|(before, after)| phrases.join(&before, &text[self.spans[part].clone()], &after)),
                );
            }
        }
        middles.retain(|middle| order::compare(middle, &text[span.clone()]).is_lt());
        middles.sort_by(|a, b| order::compare(a, b));
        middles.dedup();
        middles
            .iter()
            .take(ALTERNATIVES)
            .flat_map(|middle| self.replace(text, span, middle))
            .collect()
    }
}

impl Structure for Tree {
    fn propose(&self, pass: Pass, text: &[char], place: usize) -> Proposals {
        match pass {
            Pass::Hoist => Some(self.hoist(text, *self.joints.get(place)?)),
            Pass::Rejoin => Some(
                self.replace(
                    text,
                    self.loops
                        .get_or_init(|| loops(&self.phrases.grammar, text))
                        .get(place)?,
                    &[],
                ),
            ),
            Pass::Reenact if place == 0 && self.repaired != text && text.len() <= REENACTED => Some(reenact(
                text,
                &self.repaired,
                &self.phrases.short_sentences(self.repaired.len()),
            )),
            Pass::Switch => Some(self.switch(text, *self.joints.get(place)?)),
            Pass::Drop(size) => {
                let turns = self
                    .lists
                    .iter()
                    .filter(|turns| turns.len() >= size)
                    .flat_map(|turns| turns.chunks(size))
                    .nth(place)?;
                let span = self.spans[turns[0]].start..self.spans[turns[turns.len() - 1]].end;
                let plain = self
                    .phrases
                    .simplest(self.node(turns[0]), span.len() / turns.len())
                    .filter(|_| size > 1)
                    .map(|item| item.repeat(turns.len()));
                Some(
                    [Text::new()]
                        .iter()
                        .chain(&plain)
                        .flat_map(|middle| self.replace(text, &span, middle))
                        .collect(),
                )
            }
            Pass::Flatten(size) if matches!(self.phrases.grammar.terminals, Terminals::Chars(_)) => {
                let mut flat = self.leaves.propose(pass, text, place)?.pop()?;
                for (branch, span) in self
                    .spans
                    .iter()
                    .enumerate()
                    .filter(|(_, span)| span.len() == 1 && span.start / size == place)
                {
                    let simplest = self
                        .phrases
                        .simplest(self.node(branch), 1)
                        .and_then(|text| text.first().copied());
                    flat[span.start] = simplest
                        .filter(|&c| order::rank(c) < order::rank(flat[span.start]))
                        .unwrap_or(flat[span.start]);
                }
                Some(vec![flat])
            }
            _ => self.leaves.propose(pass, text, place),
        }
    }

    fn alternatives(&self, text: &[char], index: usize) -> Vec<char> {
        const CLASSES: usize = 16;
        let mut chars = self.leaves.alternatives(text, index);
        if let Terminals::Chars(alphabet) = &self.phrases.grammar.terminals {
            chars.extend(
                alphabet
                    .symbols()
                    .take(CLASSES)
                    .chain(alphabet.symbol(text[index]))
                    .map(|symbol| alphabet.simplest(symbol)),
            );
        }
        chars
    }
}
