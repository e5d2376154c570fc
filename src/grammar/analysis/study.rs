//! Searches the runs of a grammar for one of some kind, and puts it into text.
//!
//! A run is found as a list of passages. Lowering those gives a grammar of exactly the texts that take that way, so the
//! text that is shown respects every context and exception.

use std::collections::BTreeSet;

use super::runs::Runs;
use super::scenario::Counterexample;
use crate::automaton::{Symbol, order};
use crate::error::Result;
use crate::grammar::lower::exits::{ContextStates, ExitStates};
use crate::grammar::lower::split::{self, Passage};
use crate::grammar::lower::tracker::{ContextState, Tracker};
use crate::grammar::network::shortest::ShortestWords;
use crate::grammar::network::{EntryId, Network};
use crate::grammar::syntax::{ExprId, NameId};
use crate::grammar::terminals::Terminals;
use crate::limits::Limit;

/// The runs in which no banned rule occurs. Their states are marked once a marked rule has occurred.
pub(super) struct Study<'a> {
    start: NameId,
    pub(super) root: ExprId,
    pub(super) terminals: &'a Terminals,
    pub(super) exits: ExitStates<'a>,
    /// The states in which a run can finish.
    final_states: ContextStates,
    pub(super) runs: Runs,
}

/// Which runs a search takes.
#[derive(Clone, Copy)]
pub(super) enum Among {
    All,
    Marked,
}

impl<'a> Study<'a> {
    /// `root` must be a node that names `start`.
    pub(super) fn new(
        start: NameId,
        root: ExprId,
        terminals: &'a Terminals,
        mut exits: ExitStates<'a>,
    ) -> Result<Study<'a>> {
        let final_states = exits.settle(root)?;
        let runs = Runs::new(&mut exits, root)?;
        Ok(Study {
            start,
            root,
            terminals,
            exits,
            final_states,
            runs,
        })
    }

    fn is_among(&self, among: Among, state: ContextState) -> bool {
        match among {
            Among::All => true,
            Among::Marked => self.exits.tracker.is_marked(state),
        }
    }

    /// The simplest sentence of a marked run.
    pub(super) fn marked_sentence(&mut self) -> Result<Option<Counterexample>> {
        let mut paths = Vec::new();
        for &after in self.final_states.iter() {
            if self.is_among(Among::Marked, after) {
                paths.push(vec![Passage {
                    expr: self.root,
                    before: Tracker::START,
                    after,
                }]);
            }
        }
        let words = self.shortest_words(&paths)?;
        let texts = words.iter().map(|word| self.spell(word));
        Ok(texts.min_by_key(|text| order::key(text)).map(Counterexample::Sentence))
    }

    /// For each rule at which a run gets stuck, the nearest such run.
    pub(super) fn stuck(&mut self, among: Among) -> Result<Vec<Counterexample>> {
        let mut seen = BTreeSet::new();
        let mut rules = Vec::new();
        let mut paths = Vec::new();
        for call in self.runs.calls(&self.exits) {
            let is_stuck = self.exits.applicable(call.rule, call.context).next().is_none();
            if is_stuck && self.is_among(among, call.context) && seen.insert(call.rule) {
                rules.push(call.rule);
                paths.push(self.runs.path_to(call.node));
            }
        }
        let words = self.shortest_words(&paths)?;
        let mut stuck = Vec::new();
        for (word, rule) in words.iter().zip(rules) {
            stuck.push(Counterexample::Stuck(self.spell(word), rule));
        }
        Ok(stuck)
    }

    pub(super) fn endless(&mut self, among: Among) -> Result<Option<Counterexample>> {
        let Some(lasso) = self.runs.lasso(|state| self.is_among(among, state)) else {
            return Ok(None);
        };
        let words = self.shortest_words(&[lasso.stem, lasso.cycle])?;
        let beginning = self.spell_to_go_on(&words[0]);
        let repeated = self.spell_to_go_on(&words[1]);
        Ok(Some(Counterexample::Endless(beginning, repeated)))
    }

    /// The rules that can occur while `outer` runs.
    pub(super) fn rules_within(&self, outer: NameId) -> BTreeSet<NameId> {
        let outer_calls = self.runs.calls(&self.exits).filter(|call| call.rule == outer);
        let inside = self.runs.nodes_within(outer_calls);
        let mut rules = BTreeSet::new();
        for call in self.runs.calls(&self.exits) {
            if inside.contains(&call.node) && !self.exits.bodies(call.rule, call.context).is_empty() {
                rules.insert(call.rule);
            }
        }
        rules
    }

    /// The shortest word of each path.
    pub(super) fn shortest_words(&mut self, paths: &[Vec<Passage>]) -> Result<Vec<Vec<Symbol>>> {
        let passages = paths.concat();
        if passages.is_empty() {
            return Ok(vec![Vec::new(); paths.len()]);
        }
        let limits = self.exits.limits;
        let (cfg, nodes) = split::lower_passages(&mut self.exits, &passages, self.start, self.terminals.len())?;
        let network = Network::as_written(&cfg, limits)?;
        let shortest = ShortestWords::new(&network, &self.terminals.examples());

        let mut nodes = nodes.into_iter();
        let mut words = Vec::new();
        for path in paths {
            let mut word = Vec::new();
            for node in nodes.by_ref().take(path.len()) {
                let entry = network.entry(EntryId(node.0));
                limits.check(Limit::StringLength, shortest.finish(entry).saturating_add(word.len()))?;
                shortest.push_finish(&network, entry, &mut word);
            }
            words.push(word);
        }
        Ok(words)
    }

    /// A text for a word. Tokens set apart are the easiest to read, so they are preferred if they read back as the
    /// word.
    pub(super) fn spell(&self, word: &[Symbol]) -> String {
        match self.terminals.spell_apart(word) {
            Some(apart) if self.terminals.read(&apart).word == word => apart,
            apart => self.terminals.spell_unclosed(word).or(apart).unwrap_or_default(),
        }
    }

    /// A text for a word, which the text of another can follow as it is.
    fn spell_to_go_on(&self, word: &[Symbol]) -> String {
        let mut text = self.spell(word);
        if let Some(lexer) = self.terminals.lexer()
            && !word.is_empty()
        {
            text.push_str(lexer.separator());
        }
        text
    }
}
