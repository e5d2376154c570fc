//! A grammar compiled for one start rule: the exact recogniser of its texts, and the tables that steer the rest.

use std::ops::Range;
use std::sync::Arc;

use once_cell::sync::OnceCell;

use super::cfg::{Cfg, NodeId};
use super::network::ways::Ways;
use super::network::{EntryId, Network, Next};
use super::parse::configurations::Configurations;
use super::parse::derivation::Derivation;
use super::parse::earley::Chart;
use super::parse::predict::{self, Conflict};
use super::syntax::{Expr, ExprId, NameId, Syntax};
use super::terminals::Terminals;
use super::{compile, regularize};
use crate::automaton::{Automaton, CharSet, Machine, StateId, Symbol};
use crate::error::{Error, ErrorKind, Result};
use crate::limits::{Limit, Limits};
use crate::rejection::{Expected, Rejection};

pub(crate) struct Parser {
    pub(crate) syntax: Arc<Syntax>,
    pub(crate) start: NameId,
    pub(crate) cfg: Cfg,
    pub(crate) terminals: Terminals,
    pub(crate) limits: Limits,
    /// Its entries are the nodes of `cfg`.
    pub(crate) written: Network,
    written_ways: OnceCell<Ways>,
    /// `None` where it would be too large, and then `written` serves.
    fast: OnceCell<Option<Network>>,
    fast_ways: OnceCell<Ways>,
    /// The first conflict, where the grammar is not LL(1).
    configurations: OnceCell<Result<Result<Configurations>, Conflict>>,
}

/// A derivation over the written network, with the byte range of each branch.
pub(crate) struct Parse {
    pub(crate) word: Vec<Symbol>,
    pub(crate) derivation: Derivation,
    pub(crate) spans: Vec<Range<usize>>,
}

impl Parser {
    pub(crate) fn new(syntax: &Syntax, start: NameId, universe: &CharSet, limits: Limits) -> Result<Parser> {
        let (mut syntax, span) = (syntax.clone(), syntax.rule(start).span.clone());
        let root = syntax.add(Expr::Name(start), span.clone());
        let compiled = limits.with_stack(syntax.depth(), || compile::compile(&syntax, start, root, universe, &limits));
        let (terminals, cfg) = compiled.map_err(|error| error.or_at(&span))?;
        let written = Network::as_written(&cfg, &limits).map_err(|error| error.or_at(&span))?;
        let (written_ways, fast, fast_ways, configurations) = Default::default();
        Ok(Parser {
            syntax: Arc::new(syntax),
            start,
            cfg,
            terminals,
            limits,
            written,
            written_ways,
            fast,
            fast_ways,
            configurations,
        })
    }

    pub(crate) fn name(&self) -> &str {
        &self.syntax.rule(self.start).name
    }

    pub(crate) fn origin(&self, node: NodeId) -> Option<ExprId> {
        self.cfg.nodes[node.index()].origin
    }

    /// The user's rule or token that a node stands for.
    pub(crate) fn name_of(&self, node: NodeId) -> Option<NameId> {
        self.syntax.named(self.origin(node)?)
    }

    pub(crate) fn entry(&self, node: NodeId) -> StateId {
        self.written.entry(EntryId(node.0))
    }

    pub(crate) fn ways(&self) -> &Ways {
        self.written_ways.get_or_init(|| Ways::new(&self.written, &self.terminals.examples()))
    }

    /// The ways of the written network that use only `chars`.
    pub(crate) fn ways_within(&self, chars: &CharSet) -> Ways {
        let examples = match &self.terminals {
            Terminals::Chars(alphabet) => {
                alphabet.classes().iter().map(|class| class.intersection(chars).simplest().map(String::from)).collect()
            }
            Terminals::Tokens(lexicon) => Terminals::Tokens(Arc::new(lexicon.restrict(chars))).examples(),
        };
        Ways::new(&self.written, &examples)
    }

    /// Whether the rules mean the same inside another grammar: they have no lexer, and see nothing of the text around.
    pub(crate) fn is_self_contained(&self) -> bool {
        self.terminals.lexicon().is_none()
            && self.syntax.scanner.is_none()
            && self.derives_exactly()
            && !self.syntax.has_contexts()
            && !self.syntax.nodes.iter().any(|node| matches!(node.expr, Expr::End))
    }

    pub(super) fn fast_ways(&self) -> &Ways {
        self.fast_ways.get_or_init(|| Ways::new(self.fast(), &self.terminals.examples()))
    }

    pub(super) fn fast(&self) -> &Network {
        self.fast
            .get_or_init(|| Network::for_parsing(&self.cfg, &self.limits.transitions(self.limits.transitions / 4)).ok())
            .as_ref()
            .unwrap_or(&self.written)
    }

    fn predictive(&self) -> &Result<Result<Configurations>, Conflict> {
        let build =
            || Ok(Configurations::new(&self.cfg, &self.written, &self.limits.transitions(self.limits.transitions / 4)));
        self.configurations.get_or_init(|| {
            // Each edge is tried with each terminal.
            let table = self.written.graph.edge_count().saturating_mul(self.written.terminals);
            match self.limits.check(Limit::Transitions, table / 16) {
                Ok(()) => predict::conflicts(&self.written).next().map_or_else(build, Err),
                Err(error) => Ok(Err(error)),
            }
        })
    }

    /// The configuration graph, if the grammar has one.
    pub(crate) fn one_pass(&self) -> Option<&Configurations> {
        self.predictive().as_ref().ok()?.as_ref().ok()
    }

    /// The same, or why it has none.
    pub(crate) fn configurations(&self) -> Result<&Configurations> {
        let conflict = |conflict: &Conflict| {
            let (problem, span, label) = self.explain(conflict);
            Error::new(ErrorKind::Unsupported, format!("a configuration graph needs an LL(1) grammar, but {problem}"))
                .at(span, label)
        };
        self.predictive().as_ref().map_err(conflict)?.as_ref().map_err(|_| self.limits.exceeded(Limit::Transitions))
    }

    /// Whether every sentence of `cfg` is accepted, and no other.
    pub(crate) fn derives_exactly(&self) -> bool {
        self.syntax.peg.is_none()
    }

    /// Whether the notation's own tools differ on a text, which is then not generated.
    pub(crate) fn is_disputed(&self, text: &str) -> bool {
        self.syntax.peg.as_ref().is_some_and(|peg| peg.is_disputed(self.start, text))
    }

    /// The terminals that some sentence has after a beginning of one.
    pub(crate) fn expected_after(&self, word: &[Symbol]) -> Vec<Symbol> {
        let mut chart = Chart::new(self.fast(), false);
        chart.read(word);
        chart.expected()
    }

    /// How much of a word some sentence begins with.
    pub(crate) fn viable_length(&self, word: &[Symbol]) -> usize {
        Chart::new(self.fast(), false).read(word)
    }

    /// For a text that is made of terminals and rejected, the states of another network of this grammar at its error,
    /// and what stands there.
    pub(crate) fn stuck_in(&self, network: &Network, text: &str) -> Option<(Vec<StateId>, Next)> {
        let (input, mut chart) = (self.terminals.read(text), Chart::new(network, false));
        let next = input.word.get(chart.read(&input.word)).copied();
        (next.is_some() || (input.broken_at.is_none() && chart.finish().is_none())).then(|| (chart.states(), next))
    }

    pub(crate) fn accepts_word(&self, word: &[Symbol]) -> bool {
        if let Some(graph) = self.one_pass() {
            return graph.accepts(word);
        }
        let mut chart = Chart::new(self.fast(), false);
        chart.read(word) == word.len() && chart.finish().is_some()
    }

    pub(crate) fn accepts(&self, text: &str) -> bool {
        if let Some(peg) = &self.syntax.peg {
            return peg.accepts(self.start, text);
        }
        let input = self.terminals.read(text);
        input.broken_at.is_none() && self.accepts_word(&input.word)
    }

    /// The verdict, unless finding it costs far more than in an ordinary grammar.
    pub(crate) fn accepts_cheaply(&self, text: &str) -> Option<bool> {
        const WORK_PER_TERMINAL: usize = 1500;
        if let Some(peg) = &self.syntax.peg {
            return peg.accepts_cheaply(self.start, text);
        } else if self.one_pass().is_some() {
            return Some(self.accepts(text));
        }
        let (input, mut chart) = (self.terminals.read(text), Chart::new(self.fast(), false));
        let budget = (input.word.len() + 100) * WORK_PER_TERMINAL;
        for part in input.word.chunks(8).filter(|_| input.broken_at.is_none()) {
            if chart.read(part) < part.len() {
                return Some(false);
            }
            (chart.work <= budget).then_some(())?;
        }
        Some(input.broken_at.is_none() && chart.finish().is_some())
    }

    pub(crate) fn check(&self, text: &str) -> Result<(), Rejection> {
        if let Some(peg) = &self.syntax.peg {
            return peg.check(self.start, text);
        }
        if self.one_pass().is_some() && self.accepts(text) {
            return Ok(());
        }
        let (input, mut chart) = (self.terminals.read(text), Chart::new(self.fast(), false));
        let read = chart.read(&input.word);
        let end = chart.finish().is_some();
        if end && read == input.word.len() && input.broken_at.is_none() {
            return Ok(());
        }
        let expected = match &self.terminals {
            Terminals::Chars(alphabet) => {
                Expected { chars: alphabet.chars_of(chart.expected()), end, ..Expected::default() }
            }
            Terminals::Tokens(lexicon) => Expected {
                tokens: chart.expected().iter().map(|symbol| lexicon.names[symbol.index()].clone()).collect(),
                end,
                ..Expected::default()
            },
        };
        Err(Rejection { offset: input.offset(text, read), expected })
    }

    pub(crate) fn parse(&self, text: &str) -> Option<Parse> {
        let input = Some(self.terminals.read(text)).filter(|input| input.broken_at.is_none())?;
        let (derivation, terminals) = (Derivation::of(&self.written, &input.word)?, input.spans(text));
        let mut spans: Vec<Range<usize>> = Vec::with_capacity(derivation.branches.len());
        for branch in &derivation.branches {
            let Range { start, end } = branch.span;
            // An empty branch lies just after the terminal before it, and within its parent.
            let at = start
                .checked_sub(1)
                .map_or(0, |last| terminals[last].end)
                .max(branch.parent.map_or(0, |parent| spans[parent].start));
            spans.push(if start < end { terminals[start].start..terminals[end - 1].end } else { at..at });
        }
        Some(Parse { word: input.word, derivation, spans })
    }

    /// The minimal DFA over the terminals, or why there is none.
    pub(crate) fn terminal_dfa(&self, limits: &Limits) -> Result<Automaton> {
        regularize::to_dfa(&self.cfg, limits)?.map_err(|rule| {
            let rule = self.syntax.rule(self.cfg.rule(rule).name);
            Error::new(ErrorKind::Unsupported, format!("the grammar is not regular: `{}` embeds itself", rule.name))
                .at(&rule.span, "")
        })
    }

    /// An automaton of the texts, or why there is none.
    pub(crate) fn machine(&self, limits: &Limits) -> Result<Machine> {
        if !self.derives_exactly() {
            return Err(Error::new(ErrorKind::Unsupported, "a pest grammar is not turned into a DFA")
                .at(&self.syntax.rule(self.start).span, ""));
        }
        let dfa = self.terminal_dfa(limits)?;
        match &self.terminals {
            Terminals::Chars(alphabet) => Ok(Machine::from_minimal(alphabet, dfa)),
            Terminals::Tokens(lexicon) => lexicon.texts_of(&dfa, limits),
        }
    }
}
