//! A grammar compiled for one start rule: the exact recogniser of its texts, and the tables that steer the rest.

use std::ops::Range;
use std::sync::Arc;

use once_cell::sync::OnceCell;

use super::cfg::{Cfg, NodeId};
use super::network::shortest::ShortestWords;
use super::network::{EntryId, Network, Next};
use super::recognize::configurations::Configurations;
use super::recognize::derivation::Derivation;
use super::recognize::earley::Chart;
use super::recognize::predict::{self, Conflict};
use super::syntax::{Expr, ExprId, NameId, Syntax};
use super::terminals::Terminals;
use super::{lower, regularize};
use crate::automaton::{Automaton, CharAutomaton, CharSet, StateId, Symbol};
use crate::error::{Error, ErrorKind, Result};
use crate::limits::{Limit, Limits};
use crate::rejection::{Expected, Rejection};

pub(crate) struct CompiledGrammar {
    pub(crate) syntax: Arc<Syntax>,
    pub(crate) start: NameId,
    pub(crate) cfg: Cfg,
    pub(crate) terminals: Terminals,
    pub(crate) limits: Limits,
    /// Its entries are the nodes of `cfg`.
    pub(crate) node_network: Network,
    node_words: OnceCell<ShortestWords>,
    /// `None` where it would be too large, and then `written` serves.
    rule_network: OnceCell<Option<Network>>,
    rule_words: OnceCell<ShortestWords>,
    /// The first conflict, where the grammar is not LL(1).
    configurations: OnceCell<Result<Result<Configurations>, Conflict>>,
}

/// A derivation over the written network, with the byte range of each branch.
pub(crate) struct Parse {
    pub(crate) word: Vec<Symbol>,
    pub(crate) derivation: Derivation,
    pub(crate) spans: Vec<Range<usize>>,
}

impl CompiledGrammar {
    pub(crate) fn new(syntax: &Syntax, start: NameId, universe: &CharSet, limits: Limits) -> Result<CompiledGrammar> {
        let (mut syntax, span) = (syntax.clone(), syntax.rule(start).span.clone());
        let root = syntax.add(Expr::Name(start), span.clone());
        let compiled = limits.with_stack(syntax.depth(), || {
            lower::compile(&syntax, start, root, universe, &limits)
        });
        let (terminals, cfg) = compiled.map_err(|error| error.or_at(&span))?;
        let node_network = Network::as_written(&cfg, &limits).map_err(|error| error.or_at(&span))?;
        let (node_words, rule_network, rule_words, configurations) = Default::default();
        Ok(CompiledGrammar {
            syntax: Arc::new(syntax),
            start,
            cfg,
            terminals,
            limits,
            node_network,
            node_words,
            rule_network,
            rule_words,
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
        self.node_network.entry(EntryId(node.0))
    }

    pub(crate) fn shortest_words(&self) -> &ShortestWords {
        self.node_words
            .get_or_init(|| ShortestWords::new(&self.node_network, &self.terminals.examples()))
    }

    /// The ways of the written network that use only `chars`.
    pub(crate) fn shortest_words_within(&self, chars: &CharSet) -> ShortestWords {
        let examples = match &self.terminals {
            Terminals::Chars(alphabet) => alphabet
                .classes()
                .iter()
                .map(|class| class.intersection(chars).simplest().map(String::from))
                .collect(),
            Terminals::Tokens(lexer) => Terminals::Tokens(Arc::new(lexer.restrict(chars))).examples(),
        };
        ShortestWords::new(&self.node_network, &examples)
    }

    /// Whether the rules mean the same inside another grammar: they have no lexer, and see nothing of the text around.
    pub(crate) fn is_self_contained(&self) -> bool {
        self.terminals.lexer().is_none()
            && self.syntax.scanner.is_none()
            && self.derives_exactly()
            && !self.syntax.has_contexts()
            && !self.syntax.nodes.iter().any(|node| matches!(node.expr, Expr::End))
    }

    pub(super) fn rule_words(&self) -> &ShortestWords {
        self.rule_words
            .get_or_init(|| ShortestWords::new(self.rule_network(), &self.terminals.examples()))
    }

    pub(super) fn rule_network(&self) -> &Network {
        self.rule_network
            .get_or_init(|| Network::for_parsing(&self.cfg, &self.limits.transitions(self.limits.transitions / 4)).ok())
            .as_ref()
            .unwrap_or(&self.node_network)
    }

    fn predictive(&self) -> &Result<Result<Configurations>, Conflict> {
        let build = || {
            Ok(Configurations::new(
                &self.cfg,
                &self.node_network,
                &self.limits.transitions(self.limits.transitions / 4),
            ))
        };
        self.configurations.get_or_init(|| {
            // Each edge is tried with each terminal.
            let table = self
                .node_network
                .graph
                .edge_count()
                .saturating_mul(self.node_network.terminals);
            match self.limits.check(Limit::Transitions, table / 16) {
                Ok(()) => predict::conflicts(&self.node_network).next().map_or_else(build, Err),
                Err(error) => Ok(Err(error)),
            }
        })
    }

    /// The configuration graph, if the grammar has one.
    pub(crate) fn ll1_graph(&self) -> Option<&Configurations> {
        self.predictive().as_ref().ok()?.as_ref().ok()
    }

    /// The same, or why it has none.
    pub(crate) fn configurations(&self) -> Result<&Configurations> {
        let conflict = |conflict: &Conflict| {
            let (problem, span, label) = self.explain(conflict);
            Error::new(
                ErrorKind::Unsupported,
                format!("a configuration graph needs an LL(1) grammar, but {problem}"),
            )
            .at(span, label)
        };
        self.predictive()
            .as_ref()
            .map_err(conflict)?
            .as_ref()
            .map_err(|_| self.limits.exceeded(Limit::Transitions))
    }

    /// Whether every sentence of `cfg` is accepted, and no other.
    pub(crate) fn derives_exactly(&self) -> bool {
        self.syntax.peg.is_none()
    }

    /// Whether the notation's own tools differ on a text, which is then not generated.
    pub(crate) fn is_disputed(&self, text: &str) -> bool {
        self.syntax
            .peg
            .as_ref()
            .is_some_and(|peg| peg.is_disputed(self.start, text))
    }

    /// Whether some part of a text must repeat an earlier one, which a derivation alone does not bring about.
    pub(crate) fn has_back_references(&self) -> bool {
        self.syntax.peg.as_ref().is_some_and(|peg| !peg.stack_nodes.is_empty())
    }

    /// Writes those repeats into a derived text, and moves its spans along. Says whether that could be done.
    pub(crate) fn fill_back_references(&self, text: &mut String, spans: &mut [(NodeId, Range<usize>)]) -> bool {
        self.syntax
            .peg
            .as_ref()
            .is_none_or(|peg| super::recognize::peg::replay::replay(self, peg, text, spans).is_some())
    }

    /// `None` for a text that sampling should pass over: one that is disputed, or one that is costly to check, unless
    /// its length was asked for.
    pub(crate) fn verdict_for_sampling(&self, text: &str, is_asked_for: bool) -> Option<bool> {
        if let Some(peg) = &self.syntax.peg {
            return peg.agreed_verdict(self.start, text);
        }
        if is_asked_for {
            Some(self.accepts(text))
        } else {
            self.accepts_cheaply(text)
        }
    }

    /// The terminals that some sentence has after a beginning of one.
    pub(crate) fn expected_after(&self, word: &[Symbol]) -> Vec<Symbol> {
        let mut chart = Chart::new(self.rule_network(), false);
        chart.read(word);
        chart.expected()
    }

    /// How much of a word some sentence begins with.
    pub(crate) fn viable_length(&self, word: &[Symbol]) -> usize {
        Chart::new(self.rule_network(), false).read(word)
    }

    /// For a text that is made of terminals and rejected, the states of another network of this grammar at its error,
    /// and what stands there.
    pub(crate) fn stuck_in(&self, network: &Network, text: &str) -> Option<(Vec<StateId>, Next)> {
        let (input, mut chart) = (self.terminals.read(text), Chart::new(network, false));
        let next = input.word.get(chart.read(&input.word)).copied();
        (next.is_some() || (input.broken_at.is_none() && chart.finish().is_none())).then(|| (chart.states(), next))
    }

    pub(crate) fn accepts_word(&self, word: &[Symbol]) -> bool {
        if let Some(graph) = self.ll1_graph() {
            return graph.accepts(word);
        }
        let mut chart = Chart::new(self.rule_network(), false);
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
        } else if self.ll1_graph().is_some() {
            return Some(self.accepts(text));
        }
        let (input, mut chart) = (self.terminals.read(text), Chart::new(self.rule_network(), false));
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
        if self.ll1_graph().is_some() && self.accepts(text) {
            return Ok(());
        }
        let (input, mut chart) = (self.terminals.read(text), Chart::new(self.rule_network(), false));
        let read = chart.read(&input.word);
        let end = chart.finish().is_some();
        if end && read == input.word.len() && input.broken_at.is_none() {
            return Ok(());
        }
        let expected = match &self.terminals {
            Terminals::Chars(alphabet) => Expected {
                chars: alphabet.chars_of(chart.expected()),
                end,
                ..Expected::default()
            },
            Terminals::Tokens(lexer) => Expected {
                tokens: chart
                    .expected()
                    .iter()
                    .map(|symbol| lexer.names[symbol.index()].clone())
                    .collect(),
                end,
                ..Expected::default()
            },
        };
        Err(Rejection {
            offset: input.offset(text, read),
            expected,
        })
    }

    pub(crate) fn parse(&self, text: &str) -> Option<Parse> {
        let input = Some(self.terminals.read(text)).filter(|input| input.broken_at.is_none())?;
        let (derivation, terminals) = (Derivation::of(&self.node_network, &input.word)?, input.spans(text));
        let mut spans: Vec<Range<usize>> = Vec::with_capacity(derivation.branches.len());
        for branch in &derivation.branches {
            let Range { start, end } = branch.span;
            // An empty branch lies just after the terminal before it, and within its parent.
            let at = start
                .checked_sub(1)
                .map_or(0, |last| terminals[last].end)
                .max(branch.parent.map_or(0, |parent| spans[parent].start));
            spans.push(if start < end {
                terminals[start].start..terminals[end - 1].end
            } else {
                at..at
            });
        }
        Some(Parse {
            word: input.word,
            derivation,
            spans,
        })
    }

    /// The minimal DFA over the terminals, or why there is none.
    pub(crate) fn terminal_dfa(&self, limits: &Limits) -> Result<Automaton> {
        let rule = match regularize::to_dfa(&self.cfg, limits)? {
            regularize::Regularity::Dfa(dfa) => return Ok(dfa),
            regularize::Regularity::SelfEmbedding(rule) => self.syntax.rule(self.cfg.rule(rule).name),
        };
        let message = format!("the grammar is not regular: `{}` embeds itself", rule.name);
        Err(Error::new(ErrorKind::Unsupported, message).at(&rule.span, ""))
    }

    /// An automaton of the texts, or why there is none.
    pub(crate) fn machine(&self, limits: &Limits) -> Result<CharAutomaton> {
        if !self.derives_exactly() {
            return Err(
                Error::new(ErrorKind::Unsupported, "a pest grammar is not turned into a DFA")
                    .at(&self.syntax.rule(self.start).span, ""),
            );
        }
        let dfa = self.terminal_dfa(limits)?;
        match &self.terminals {
            Terminals::Chars(alphabet) => Ok(CharAutomaton::from_minimal(alphabet, dfa)),
            Terminals::Tokens(lexer) => lexer.texts_of(&dfa, limits),
        }
    }
}
