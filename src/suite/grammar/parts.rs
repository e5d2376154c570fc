//! A grammar as one minimal DFA for each rule, over terminals and calls.
//!
//! Minimising makes the targets depend on what a rule derives, and not on how it is written. No rule is inlined, so
//! each target belongs to a rule that has a name.

use std::fmt::Display;
use std::rc::Rc;

use once_cell::unsync::OnceCell;

use super::Filler;
use super::budget::Ranking;
use super::retry::Retries;
use super::words::{Word, Words};
use super::writer::Writer;
use crate::automaton::{Automaton, StateId, Symbol};
use crate::error::Result;
use crate::grammar::cfg::{Cfg, RuleId};
use crate::grammar::network::bodies;
use crate::grammar::{Borders, CompiledGrammar, End, EntryId, NO_WORD, Network, Pinned, ShortestWords};
use crate::limits::Limit;
use crate::suite::{Collector, Target};

/// The tables of pinned words have a cell for each state and terminal. So many cells count as one transition against
/// the limit, which trades memory against the size of grammar that gets a suite.
const CELLS_PER_TRANSITION: usize = 4;
/// The same for the sets that serve in their place, in which a cell is a bit.
const BITS_PER_TRANSITION: usize = 64;
/// `Standard` builds the tables only up to this many cells, which take some tenths of a second unoptimised.
const SMALL_TABLES: usize = 500_000;
/// How many of the last symbols on the way to it the name of a state shows, so that a target fits on a line.
const SHOWN_SYMBOLS: usize = 4;

pub(super) struct Parts<'a> {
    pub(super) grammar: &'a CompiledGrammar,
    /// `None` where the simplest words are wanted.
    filler: Option<Rc<Filler<'a>>>,
    /// By rule. The states of `network` are theirs, one after another.
    pub(super) automata: Vec<Automaton>,
    pub(super) network: Network,
    pub(super) shortest: ShortestWords,
    /// By terminal, the shortest finishes that start with it.
    pinned_first: OnceCell<Vec<Pinned>>,
    /// By terminal, the shortest finishes that end with it.
    pinned_last: OnceCell<Vec<Pinned>>,
    first_borders: OnceCell<Borders>,
    last_borders: OnceCell<Borders>,
    ranking: OnceCell<Ranking>,
    /// By state.
    names: Vec<OnceCell<String>>,
    /// By rule, whether to cover it.
    wanted: Vec<bool>,
}

/// The name of the user's rule that a lowered rule comes from.
pub(super) fn rule_name(grammar: &CompiledGrammar, rule: RuleId) -> &str {
    &grammar.syntax.rule(grammar.cfg.rule(rule).name).name
}

impl<'a> Parts<'a> {
    pub(super) fn by_rule(grammar: &'a CompiledGrammar, filler: Option<Rc<Filler<'a>>>) -> Result<Parts<'a>> {
        let cfg = &grammar.cfg;
        let limits = &grammar.limits;
        let mut edges = 0;
        let mut minimal_dfa = |rule: RuleId| -> Result<Automaton> {
            let nfa = bodies::automaton(cfg, rule, |_| None, limits)?;
            let dfa = nfa.to_minimal(limits)?;
            edges += dfa.edge_count();
            limits.check(Limit::Transitions, edges)?;
            Ok(dfa)
        };
        let mut automata = Vec::new();
        for rule in cfg.rule_ids() {
            let span = &grammar.syntax.rule(cfg.rule(rule).name).span;
            automata.push(minimal_dfa(rule).map_err(|error| error.or_at(span))?);
        }
        Parts::of(grammar, automata, filler)
    }

    /// One DFA over the terminals if the grammar has one that is quick to find, and otherwise one for each rule.
    pub(super) fn whole_if_regular(grammar: &'a CompiledGrammar) -> Result<Parts<'a>> {
        // A PEG is not its rules, so their DFA would say little of it.
        if let filler @ Some(_) = Filler::if_retried(grammar) {
            return Parts::by_rule(grammar, filler);
        }
        match grammar.terminal_dfa(&grammar.limits.quick()) {
            Ok(dfa) => Parts::of(grammar, vec![dfa], None),
            Err(_) => Parts::by_rule(grammar, None),
        }
    }

    fn of(grammar: &'a CompiledGrammar, automata: Vec<Automaton>, filler: Option<Rc<Filler<'a>>>) -> Result<Parts<'a>> {
        let examples = match &filler {
            Some(filler) => filler.ranking_examples(),
            None => grammar.terminals.examples(),
        };
        let network = Network::of_parts(&automata, grammar.cfg.terminals, EntryId(Cfg::ROOT.0));
        let parts = Parts {
            grammar,
            shortest: ShortestWords::new(&network, &examples),
            filler,
            pinned_first: OnceCell::new(),
            pinned_last: OnceCell::new(),
            first_borders: OnceCell::new(),
            last_borders: OnceCell::new(),
            ranking: OnceCell::new(),
            names: vec![OnceCell::new(); network.graph.len()],
            wanted: vec![true; automata.len()],
            automata,
            network,
        };
        parts.words().check_sizes(&grammar.limits)?;
        grammar
            .limits
            .check(Limit::Transitions, parts.cells() / BITS_PER_TRANSITION)?;
        Ok(parts)
    }

    fn cells(&self) -> usize {
        self.network.graph.len().saturating_mul(self.network.terminals)
    }

    /// The same parts for a criterion that needs the tables of pinned words, unless those would pass the limit.
    pub(super) fn with_tables(self) -> Result<Parts<'a>> {
        self.grammar
            .limits
            .check(Limit::Transitions, self.cells() / CELLS_PER_TRANSITION)?;
        Ok(self)
    }

    /// Whether the tables of pinned words are quick to build.
    pub(super) fn has_small_tables(&self) -> bool {
        self.cells() <= SMALL_TABLES
    }

    /// A writer with the filler that these parts were made for.
    pub(super) fn writer<'w>(&'w self, out: &'w mut Collector) -> Writer<'w> {
        Writer::new(self.grammar, out).filling(self.filler.as_deref())
    }

    pub(super) fn retries(&self) -> Option<Retries<'_>> {
        self.filler.as_ref()?.retries()
    }

    /// Leaves some rules out of the criteria, as `Standard` does with those that it covers as tokens.
    pub(super) fn want_only(&mut self, by_rule: Vec<bool>) {
        debug_assert_eq!(by_rule.len(), self.automata.len());
        self.wanted = by_rule;
    }

    pub(super) fn wants_rule(&self, rule: RuleId) -> bool {
        self.wanted[rule.index()]
    }

    /// Whether a state is in some sentence, and in a rule that is to be covered.
    pub(super) fn wants_state(&self, state: StateId) -> bool {
        self.words().is_reached(state) && self.wants_rule(self.rule_of(state))
    }

    pub(super) fn wanted_states(&self) -> Vec<StateId> {
        let states = self.network.graph.states();
        states.filter(|&state| self.wants_state(state)).collect()
    }

    pub(super) fn ranking(&self) -> &Ranking {
        self.ranking
            .get_or_init(|| Ranking::new(self.filler.as_deref(), self.words().usable_terminals()))
    }

    #[inline(always)]
    pub(super) fn words(&self) -> Words<'_> {
        Words {
            network: &self.network,
            shortest: &self.shortest,
        }
    }

    /// The shortest finishes that have `symbol` at one end.
    pub(super) fn pinned(&self, end: End, symbol: Symbol) -> &Pinned {
        let table = match end {
            End::First => &self.pinned_first,
            End::Last => &self.pinned_last,
        };
        &table.get_or_init(|| Pinned::all(&self.network, &self.shortest, end))[symbol.index()]
    }

    /// The shortest finish from `state` that has `symbol` at one end, if there is one.
    pub(super) fn pinned_word(&self, end: End, symbol: Symbol, state: StateId) -> Option<Word> {
        let pinned = self.pinned(end, symbol);
        if pinned.length(state) == NO_WORD {
            return None;
        }
        Some(pinned.word(&self.network, &self.shortest, state))
    }

    /// The terminals that the finishes of each state can have at one end.
    pub(super) fn borders(&self, end: End) -> &Borders {
        let sets = match end {
            End::First => &self.first_borders,
            End::Last => &self.last_borders,
        };
        sets.get_or_init(|| Borders::new(&self.network, &self.shortest, end))
    }

    /// As [`Self::pinned_word`], by a search of its own and without the tables.
    pub(super) fn search_pinned(&self, end: End, symbol: Symbol, state: StateId) -> Option<Word> {
        self.borders(end).word(&self.network, &self.shortest, state, symbol)
    }

    pub(super) fn entry(&self, rule: RuleId) -> StateId {
        self.network.entry(EntryId(rule.0))
    }

    pub(super) fn rule_of(&self, state: StateId) -> RuleId {
        RuleId::new(self.network.entries.partition_point(|&entry| entry <= state) - 1)
    }

    /// The name of a terminal, or of the rule that a symbol calls.
    pub(super) fn describe(&self, symbol: Symbol) -> String {
        match self.network.callee(symbol) {
            Some(callee) => rule_name(self.grammar, RuleId(callee.0)).to_owned(),
            None => self.grammar.describe(Some(symbol)),
        }
    }

    pub(super) fn target_at(&self, state: StateId, what: impl Display) -> Target {
        let name = self.names[state.index()].get_or_init(|| self.describe_state(state));
        Target::new(format!("{name}: {what}"))
    }

    /// Names a state by its rule, its number in the rule, and the end of a shortest way to it.
    fn describe_state(&self, state: StateId) -> String {
        let rule = self.rule_of(state);
        let name = rule_name(self.grammar, rule);
        let number = state.0 - self.entry(rule).0;
        if number == 0 {
            return format!("`{name}` at its start");
        }
        let within_rule = self.words().way_to(state).take_while(|step| !step.enters);
        let mut symbols: Vec<String> = within_rule
            .take(SHOWN_SYMBOLS)
            .map(|step| self.describe(step.edge.symbol))
            .collect();
        symbols.reverse();
        format!("`{name}` in state {number} (after {})", symbols.join(" "))
    }
}
