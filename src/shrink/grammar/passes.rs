//! The passes that replace a branch of a [`Tree`]: with one of its descendants, with another alternative, with its
//! simplest text, or with nothing.
//!
//! The numbers here trade how simple the result is against time, since each proposal may cost a parse and a run of the
//! user's test.

use std::cmp::Reverse;
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::tree::Tree;
use crate::automaton::order::{self, rank};
use crate::grammar::NO_WORD;
use crate::grammar::cfg::{Form, NodeId};
use crate::shrink::text::sort_simplest_first;
use crate::shrink::{Pass, Proposals, Structure, Text, splice};
use crate::util::SharedSort;

/// How many of a branch's first descendants of its own kind are hoisted in turn.
const NEAR_DESCENDANTS: usize = 6;

/// Before those, far ones are tried at halving distances, down to this one, so that deep nesting goes in few steps.
const LEAST_FAR_DESCENDANT: usize = NEAR_DESCENDANTS / 2;

/// How many of its switches a recursive choice also tries while hoisting, which comes earlier and runs more often.
const SWITCHES_WHILE_HOISTING: usize = 2;

/// How many branches after one are searched for the next of its kind. It keeps hoisting linear in the tree.
const LOOKAHEAD_BRANCHES: usize = 64;

/// How many alternatives of a choice are wrapped around parts, and how many replacements are proposed in all.
const MOST_ALTERNATIVES: usize = 24;
const MOST_SWITCHES: usize = 24;

/// How many of a branch's largest parts are wrapped. The cause of a failure is likeliest to be in those.
const WRAPPED_PARTS: usize = 6;

/// How many states of an alternative are searched for a place where a part can go.
const SEARCHED_STATES: usize = 300;

/// From this many turns on, the length of a list may be what matters, and other lists of that length are tried.
const LEAST_LIST_TURNS: usize = 3;
const MOST_OTHER_LISTS: usize = 12;

impl Tree {
    /// The text with `middle` in the place of `span`. An error at the start of the span may belong inside it or
    /// outside, so then there is a second text that keeps it.
    pub(super) fn replace(&self, text: &[char], span: &Range<usize>, middle: &[char]) -> Vec<Text> {
        let after = &text[span.end..];
        let mut texts = vec![self.phrases.join(&text[..span.start], middle, after)];
        if self.error.start == span.start && !self.error.is_empty() && self.error.end <= span.end {
            texts.push(self.phrases.join(&text[..self.error.end], middle, after));
        }
        texts
    }

    /// The big steps at one branch, roughly the biggest first.
    pub(super) fn hoist(&self, text: &[char], branch: usize) -> Vec<Text> {
        let span = &self.spans[branch];
        let mut proposals = self.hoist_lines(branch);
        proposals.extend(self.alone_in_simplest_sentence(text, branch));
        if let Some(simplest) = self.phrases.simplest(self.kind(branch), span.len()) {
            proposals.extend(self.replace(text, span, &simplest));
        }
        let descendants = self.descendants_to_hoist(branch);
        for &inner in &descendants {
            proposals.extend(self.replace(text, span, &text[self.spans[inner].clone()]));
        }
        if !descendants.is_empty() && matches!(self.form(branch), Form::Choice(_)) {
            // The last switches are the longest, and so the likeliest to keep what makes the text fail.
            proposals.extend(
                self.switch(text, branch)
                    .into_iter()
                    .rev()
                    .take(SWITCHES_WHILE_HOISTING),
            );
        }
        // One of two neighbours goes with what is between them, as when a list loses an item and a comma.
        if let Some(next) = self.next_of_same_kind(branch) {
            let next = &self.spans[next];
            proposals.push(splice(text, span.start..next.start.max(span.start), &[]));
            proposals.push(splice(text, span.end..next.end.max(span.end), &[]));
        }
        proposals
    }

    /// Under the off-side rule, the steps that have to indent lines anew: to the simplest word, and to a descendant.
    fn hoist_lines(&self, branch: usize) -> Vec<Text> {
        let Some(lines) = &self.lines else {
            return Vec::new();
        };
        let own = self.terminals(branch);
        let simplest = self.phrases.simplest_word(self.kind(branch), self.spans[branch].len());
        let mut proposals = Vec::from_iter(simplest.and_then(|word| lines.with_word(own, &word)));
        for inner in self.descendants_to_hoist(branch) {
            proposals.extend(lines.with_part(own, self.terminals(inner)));
        }
        proposals
    }

    /// The branch's text in the simplest sentence that can hold it, unless that is longer than the text.
    fn alone_in_simplest_sentence(&self, text: &[char], branch: usize) -> Option<Text> {
        let grammar = &self.phrases.grammar;
        let shortest = self.phrases.shortest_words();
        let own = &text[self.spans[branch].clone()];
        let entry = grammar.entry(self.use_in_shortest_sentence(self.kind(branch)));
        if shortest.through(entry) == NO_WORD {
            return None;
        }
        let around = shortest.through(entry) - shortest.finish(entry);
        if around + own.len() > text.len() {
            return None;
        }
        let (before, after) = shortest.around(&grammar.node_network, entry);
        match &self.lines {
            Some(lines) => lines.wrapped(&before, self.terminals(branch), &after),
            None => self.phrases.wrap(&before, own, &after),
        }
    }

    /// A token has a node for each place where it is used. This is the one that lies in the shortest sentence.
    fn use_in_shortest_sentence(&self, node: NodeId) -> NodeId {
        let grammar = &self.phrases.grammar;
        let Form::Terminal(own) = grammar.cfg.form(node) else {
            return node;
        };
        let shortest = self.phrases.shortest_words();
        let is_alike = |id: &NodeId| matches!(grammar.cfg.form(*id), Form::Terminal(other) if other == own);
        let uses = grammar.cfg.node_ids().filter(is_alike);
        uses.min_by_key(|&id| shortest.through(grammar.entry(id)))
            .unwrap_or(node)
    }

    /// Some of the descendants of the branch's own kind: a few far ones, and then the nearest.
    fn descendants_to_hoist(&self, branch: usize) -> Vec<usize> {
        let kind = self.kind(branch);
        let mut all: Vec<usize> = self
            .shorter_descendants(branch)
            .filter(|&inner| self.kind(inner) == kind)
            .collect();
        all.dedup_by_key(|inner| self.spans[*inner].clone());
        let mut chosen = Vec::new();
        let mut distance = all.len() / 2;
        while distance >= LEAST_FAR_DESCENDANT {
            chosen.push(all[distance]);
            distance /= 2;
        }
        chosen.extend(all.iter().take(NEAR_DESCENDANTS));
        chosen
    }

    fn next_of_same_kind(&self, branch: usize) -> Option<usize> {
        let kind = self.kind(branch);
        let later = self.derivation.branches[branch].end..self.spans.len();
        later
            .take(LOOKAHEAD_BRANCHES)
            .find(|&next| self.kind(next) == kind && !self.spans[next].is_empty())
    }

    /// For a choice, the simplest text of each alternative, and each alternative wrapped around a large part of the
    /// branch. For any other branch, other lists.
    pub(super) fn switch(&self, text: &[char], branch: usize) -> Vec<Text> {
        let Form::Choice(alternatives) = self.form(branch) else {
            return self.other_lists(text, branch);
        };
        let span = &self.spans[branch];
        let simplest = |&alternative: &NodeId| self.phrases.simplest(alternative, span.len());
        let mut middles: Vec<Text> = alternatives.iter().filter_map(simplest).collect();
        let parts = self.largest_parts(branch);
        if !parts.is_empty() {
            for &alternative in alternatives.iter().take(MOST_ALTERNATIVES) {
                middles.extend(self.wrap_parts(text, &parts, alternative, span.len()));
            }
        }
        middles.retain(|middle| order::compare(middle, &text[span.clone()]).is_lt());
        sort_simplest_first(&mut middles);
        middles.dedup();
        middles.truncate(MOST_SWITCHES);
        middles
            .iter()
            .flat_map(|middle| self.replace(text, span, middle))
            .collect()
    }

    /// The longest of the calls and leaves below a branch.
    fn largest_parts(&self, branch: usize) -> Vec<usize> {
        let is_part = |inner: &usize| matches!(self.form(*inner), Form::Call(_) | Form::Words(_) | Form::Terminal(_));
        let mut parts: Vec<usize> = self.shorter_descendants(branch).filter(is_part).collect();
        parts.order_by_key(|&inner| Reverse(self.spans[inner].len()));
        parts.truncate(WRAPPED_PARTS);
        parts
    }

    /// For each part, the simplest text of `alternative` that holds it and adds fewer than `limit` characters.
    fn wrap_parts(&self, text: &[char], parts: &[usize], alternative: NodeId, limit: usize) -> Vec<Text> {
        let grammar = &self.phrases.grammar;
        let network = &grammar.node_network;
        let shortest = self.phrases.shortest_words();
        let mut arrivals = FxHashMap::default();
        for (state, added, arrival) in shortest.search(network, grammar.entry(alternative), SEARCHED_STATES) {
            if added >= limit {
                break;
            }
            arrivals.insert(state, arrival);
        }
        let mut wrapped = Vec::new();
        for &part in parts {
            let Some(&last_step) = arrivals.get(&grammar.entry(self.kind(part))) else {
                continue;
            };
            let steps_back = std::iter::successors(last_step, |step| arrivals[&step.from]);
            let (before, after) = shortest.surround(network, steps_back);
            wrapped.extend(self.phrases.wrap(&before, &text[self.spans[part].clone()], &after));
        }
        wrapped
    }

    /// Sentences with a list of as many items as the branch has children, all as simple as can be.
    fn other_lists(&self, text: &[char], branch: usize) -> Vec<Text> {
        let turns = self.derivation.children(branch).count();
        if turns < LEAST_LIST_TURNS {
            return Vec::new();
        }
        let cfg = &self.phrases.grammar.cfg;
        let list_of = |id: NodeId| match *cfg.form(id) {
            Form::Repeat { item, max: None, .. } => self.phrases.simplest_list(item, turns, text.len()),
            _ => None,
        };
        let mut proposals: Vec<Text> = cfg.node_ids().filter_map(list_of).take(MOST_OTHER_LISTS).collect();
        sort_simplest_first(&mut proposals);
        proposals
    }

    /// Drops `size` turns of a list. If the failure needs that many, making them all the simplest may still do.
    pub(super) fn drop_turns(&self, text: &[char], size: usize, place: usize) -> Proposals {
        let long_lists = self.lists.iter().filter(|turns| turns.len() >= size);
        let turns = long_lists.flat_map(|turns| turns.chunks(size)).nth(place)?;
        let first = turns[0];
        let last = turns[turns.len() - 1];
        let span = self.spans[first].start..self.spans[last].end;
        let mut proposals = self.replace(text, &span, &[]);
        if let Some(lines) = &self.lines {
            let dropped = self.terminals(first).start..self.terminals(last).end;
            proposals.extend(lines.with_word(&dropped, &[]));
        }
        if size > 1
            && let Some(item) = self.phrases.simplest(self.node(first), span.len() / turns.len())
        {
            proposals.extend(self.replace(text, &span, &item.repeat(turns.len())));
        }
        Some(proposals)
    }

    /// Flattens the leaves in a chunk, and makes each branch of one character there as simple as its node allows.
    pub(super) fn flatten(&self, text: &[char], size: usize, place: usize) -> Proposals {
        let mut flat = self.leaves.propose(Pass::Flatten(size), text, place)?.pop()?;
        for (branch, span) in self.spans.iter().enumerate() {
            if span.len() != 1 || span.start / size != place {
                continue;
            }
            if let Some(&[simplest]) = self.phrases.simplest(self.node(branch), 1).as_deref()
                && rank(simplest) < rank(flat[span.start])
            {
                flat[span.start] = simplest;
            }
        }
        Some(vec![flat])
    }
}
