//! A grammar as one minimal DFA for each rule, over terminals and calls.

use once_cell::unsync::OnceCell;

use super::writer::Word;
use crate::automaton::{Automaton, Edge, StateId, Symbol};
use crate::error::Result;
use crate::grammar::cfg::{Cfg, Form, NodeId, RuleId};
use crate::grammar::network::bodies;
use crate::grammar::{CompiledGrammar, Derivation, End, EntryId, NO_WORD, Network, Pinned, ShortestWords};
use crate::limits::Limit;
use crate::suite::Target;

pub(super) struct Parts<'a> {
    pub(super) grammar: &'a CompiledGrammar,
    /// By rule. The states of `network` are theirs, one after another.
    pub(super) automata: Vec<Automaton>,
    pub(super) network: Network,
    pub(super) ways: ShortestWords,
    pinned: [OnceCell<Vec<Pinned>>; 2],
    names: Vec<OnceCell<String>>,
    /// By rule: whether to cover it. `Standard` leaves out those that it covers as tokens.
    pub(super) wanted: Vec<bool>,
}

/// A child of one use of a rule: a terminal with its leaf, or a call.
#[derive(Clone, Copy)]
pub(super) struct Child {
    pub(super) symbol: Symbol,
    pub(super) node: NodeId,
    /// Whether it is a further terminal of the same leaf.
    pub(super) continues: bool,
}

/// Each use of the rules that `is_part` picks, and of the root, with its children. Other rules are looked through.
pub(super) fn phrases(
    cfg: &Cfg,
    derivation: &Derivation,
    word: &[Symbol],
    is_part: impl Fn(RuleId) -> bool,
) -> Vec<(RuleId, Vec<Child>)> {
    let (mut found, mut owners) = (vec![(Cfg::ROOT, Vec::new())], Vec::new());
    for branch in &derivation.branches {
        let (node, mut owner) = (NodeId(branch.entry.0), branch.parent.map_or(0, |parent| owners[parent]));
        match *cfg.form(node) {
            Form::Call(rule) if is_part(rule) => {
                found[owner].1.push(Child {
                    symbol: bodies::call_symbol(cfg, rule),
                    node,
                    continues: false,
                });
                owner = found.len();
                found.push((rule, Vec::new()));
            }
            Form::Terminal(_) | Form::Words(_) => found[owner].1.extend(branch.span.clone().map(|at| Child {
                symbol: word[at],
                node,
                continues: at > branch.span.start,
            })),
            _ => {}
        }
        owners.push(owner);
    }
    found
}

impl<'a> Parts<'a> {
    pub(super) fn new(grammar: &'a CompiledGrammar) -> Result<Parts<'a>> {
        let (cfg, limits, mut size) = (&grammar.cfg, &grammar.limits, 0);
        let mut build = |rule: RuleId| {
            let dfa = bodies::automaton(cfg, rule, |_| None, limits)?.to_minimal(limits)?;
            size += dfa.edge_count();
            limits.check(Limit::Transitions, size).map(|()| dfa)
        };
        let with_place =
            |rule: RuleId| build(rule).map_err(|error| error.or_at(&grammar.syntax.rule(cfg.rule(rule).name).span));
        Parts::of(grammar, cfg.rule_ids().map(with_place).collect::<Result<_>>()?)
    }

    /// One DFA over the terminals if the grammar has one, and otherwise one for each rule.
    pub(super) fn whole_if_regular(grammar: &'a CompiledGrammar) -> Result<Parts<'a>> {
        grammar
            .terminal_dfa(&grammar.limits.quick())
            .map_or_else(|_| Parts::new(grammar), |dfa| Parts::of(grammar, vec![dfa]))
    }

    fn of(grammar: &'a CompiledGrammar, automata: Vec<Automaton>) -> Result<Parts<'a>> {
        let network = Network::of_parts(&automata, grammar.cfg.terminals, EntryId(Cfg::ROOT.0));
        let ways = ShortestWords::new(&network, &grammar.terminals.examples());
        super::rules::check_sizes(&network, &ways, &grammar.limits)?;
        grammar.limits.check(
            Limit::Transitions,
            network.graph.len().saturating_mul(network.terminals) / 4,
        )?;
        let names = vec![OnceCell::new(); network.graph.len()];
        Ok(Parts {
            wanted: vec![true; automata.len()],
            grammar,
            automata,
            network,
            ways,
            pinned: Default::default(),
            names,
        })
    }

    /// The terminals that have a text.
    pub(super) fn usable_terminals(&self) -> Vec<Symbol> {
        self.grammar
            .terminals
            .symbols()
            .filter(|&symbol| self.ways.length(&self.network, symbol) != NO_WORD)
            .collect()
    }

    pub(super) fn pinned(&self, end: End, symbol: Symbol) -> &Pinned {
        &self.pinned[end as usize].get_or_init(|| Pinned::all(&self.network, &self.ways, end))[symbol.index()]
    }

    /// The shortest finish from `state` with `symbol` at one end.
    pub(super) fn pinned_word(&self, end: End, symbol: Symbol, state: StateId) -> Option<Word> {
        let pinned = self.pinned(end, symbol);
        (pinned.length(state) != NO_WORD).then(|| pinned.word(&self.network, &self.ways, state))
    }

    pub(super) fn entry(&self, rule: RuleId) -> StateId {
        self.network.entry(EntryId(rule.0))
    }

    pub(super) fn rule_of(&self, state: StateId) -> RuleId {
        RuleId::new(self.network.entries.partition_point(|&entry| entry <= state) - 1)
    }

    pub(super) fn rule_name(&self, rule: RuleId) -> &str {
        &self.grammar.syntax.rule(self.grammar.cfg.rule(rule).name).name
    }

    pub(super) fn is_reached(&self, state: StateId) -> bool {
        self.ways.through(state) != NO_WORD
    }

    pub(super) fn is_wanted(&self, state: StateId) -> bool {
        self.is_reached(state) && self.wanted[self.rule_of(state).index()]
    }

    pub(super) fn finish(&self, state: StateId) -> Word {
        let mut word = Word::new();
        self.ways.push_finish(&self.network, state, &mut word);
        word
    }

    pub(super) fn around(&self, state: StateId) -> (Word, Word) {
        self.ways.around(&self.network, state)
    }

    pub(super) fn describe(&self, symbol: Symbol) -> String {
        self.network.callee(symbol).map_or_else(
            || self.grammar.describe(Some(symbol)),
            |callee| self.rule_name(RuleId(callee.0)).to_owned(),
        )
    }

    /// A target at a state, which is named by its rule and the end of a shortest way to it.
    pub(super) fn at(&self, state: StateId, what: impl std::fmt::Display) -> Target {
        const SHOWN: usize = 4;
        let name = self.names[state.index()].get_or_init(|| {
            let (rule, way) = (
                self.rule_of(state),
                std::iter::successors(self.ways.arrival(state), |step| self.ways.arrival(step.from)),
            );
            let mut last: Vec<Edge> = way
                .take_while(|step| !step.enters)
                .map(|step| step.edge)
                .take(SHOWN)
                .collect();
            last.reverse();
            let after: Vec<String> = last.iter().map(|edge| self.describe(edge.symbol)).collect();
            match state.0 - self.entry(rule).0 {
                0 => format!("`{}` at its start", self.rule_name(rule)),
                number => format!(
                    "`{}` in state {number} (after {})",
                    self.rule_name(rule),
                    after.join(" ")
                ),
            }
        });
        Target::new(format!("{name}: {what}"))
    }
}
