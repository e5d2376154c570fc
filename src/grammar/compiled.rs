//! A grammar compiled for one start rule, with the tables that recognising, sampling, shrinking and suites share.
//!
//! Only the context-free grammar and its node network are built at once. The other tables are built when they are
//! first needed, and never depend on what was asked before.

use std::ops::Range;
use std::sync::Arc;

use once_cell::sync::OnceCell;

use super::cfg::{Cfg, NodeId};
use super::network::shortest::{NO_WORD, ShortestWords};
use super::network::{EntryId, Network};
use super::recognize::Recognizer;
use super::recognize::budget::Budget;
use super::recognize::configurations::Configurations;
use super::recognize::derivation::Derivation;
use super::recognize::earley::Chart;
use super::recognize::ll1::Ll1;
use super::recognize::peg::Reading;
use super::recognize::precedence::Operators;
use super::syntax::peg::Step;
use super::syntax::{Expr, ExprId, NameId, Syntax};
use super::terminals::Terminals;
use super::{lower, regularize};
use crate::automaton::{Automaton, CharAutomaton, CharSet, StateId, Symbol};
use crate::error::{Error, ErrorKind, Result};
use crate::limits::{Limit, Limits};
use crate::rejection::Rejection;
use crate::util::Lists;

/// A table that recognition can do without gets one part in so many of the limit on transitions, to give up early.
const OPTIONAL_TABLE_DIVISOR: usize = 4;

pub(crate) struct CompiledGrammar {
    pub(crate) syntax: Arc<Syntax>,
    pub(crate) start: NameId,
    pub(crate) cfg: Cfg,
    pub(crate) terminals: Terminals,
    pub(crate) limits: Limits,
    /// Its entries are the nodes of `cfg`, so its derivations show all that the user wrote.
    pub(crate) node_network: Network,
    node_words: OnceCell<ShortestWords>,
    /// The fastest network to parse with. It is `None` where it would be too large, and then `node_network` serves.
    rule_network: OnceCell<Option<Network>>,
    rule_words: OnceCell<ShortestWords>,
    ll1: OnceCell<Ll1>,
    operators: OnceCell<Option<Operators>>,
    /// By the user's rule.
    uses: OnceCell<Lists<NodeId>>,
}

/// A derivation over the node network, with the byte range of each branch.
pub(crate) struct Parse {
    pub(crate) word: Vec<Symbol>,
    pub(crate) derivation: Derivation,
    pub(crate) spans: Vec<Range<usize>>,
}

impl CompiledGrammar {
    pub(crate) fn new(syntax: &Syntax, start: NameId, universe: &CharSet, limits: Limits) -> Result<CompiledGrammar> {
        let mut syntax = syntax.clone();
        let span = syntax.rule(start).span.clone();
        let root = syntax.add(Expr::Name(start), span.clone());
        let lowered = limits.with_stack(syntax.depth(), || {
            lower::compile(&syntax, start, root, universe, &limits)
        });
        let (terminals, cfg) = lowered.map_err(|error| error.or_at(&span))?;
        CompiledGrammar::of_cfg(Arc::new(syntax), start, cfg, terminals, limits).map_err(|error| error.or_at(&span))
    }

    pub(super) fn of_cfg(
        syntax: Arc<Syntax>,
        start: NameId,
        cfg: Cfg,
        terminals: Terminals,
        limits: Limits,
    ) -> Result<CompiledGrammar> {
        let node_network = Network::as_written(&cfg, &limits)?;
        Ok(CompiledGrammar {
            syntax,
            start,
            cfg,
            terminals,
            limits,
            node_network,
            node_words: OnceCell::new(),
            rule_network: OnceCell::new(),
            rule_words: OnceCell::new(),
            ll1: OnceCell::new(),
            operators: OnceCell::new(),
            uses: OnceCell::new(),
        })
    }

    /// The name of the start rule.
    pub(crate) fn name(&self) -> &str {
        &self.syntax.rule(self.start).name
    }

    /// What the user wrote for a node, unless lowering added it.
    pub(crate) fn origin(&self, node: NodeId) -> Option<ExprId> {
        self.cfg.nodes[node.index()].origin
    }

    /// The step of the grammar's PEG that a node stands for.
    #[inline(always)]
    pub(crate) fn step_of(&self, node: NodeId) -> Option<Step> {
        let (Some(peg), Some(origin)) = (&self.syntax.peg, self.origin(node)) else {
            return None;
        };
        // The root was added after the outline was made.
        if origin.index() < peg.steps.len() {
            peg.steps.as_slice()[origin.index()]
        } else {
            None
        }
    }

    /// The user's rule or token that a node stands for.
    pub(crate) fn name_of(&self, node: NodeId) -> Option<NameId> {
        self.syntax.named(self.origin(node)?)
    }

    /// The first state of a node in the node network.
    pub(crate) fn entry(&self, node: NodeId) -> StateId {
        self.node_network.entry(EntryId(node.0))
    }

    /// Whether the rules mean the same inside another grammar: they have no lexer, and see nothing of the text around.
    pub(crate) fn is_self_contained(&self) -> bool {
        self.terminals.lexer().is_none()
            && self.syntax.lexer_rules.is_none()
            && self.derives_exactly()
            && !self.syntax.has_contexts()
            && !self.syntax.nodes.iter().any(|node| matches!(node.expr, Expr::End))
    }

    /// The derivation of a word, if it has one. If it `must_be_cheap`, a word that is very ambiguous has none.
    pub(crate) fn derive_word(&self, word: &[Symbol], must_be_cheap: bool) -> Option<Derivation> {
        let budget = if must_be_cheap {
            Budget::CHEAP_DERIVATION.in_advance(word.len())
        } else {
            Budget::UNLIMITED
        };
        self.derive_from(self.node_network.root, word, budget)
    }

    /// A derivation from an entry of the node network, if there is one within the budget.
    ///
    /// It follows the notation's precedence. Without one, operator rules are parsed as they are written for as long as
    /// that is cheap, and otherwise as if the order of their alternatives were a precedence.
    pub(super) fn derive_from(&self, entry: EntryId, word: &[Symbol], budget: Budget) -> Option<Derivation> {
        let as_written = |budget| Derivation::by_chart(Chart::tracing(&self.node_network, entry, None), word, budget);
        match self.operators() {
            None => as_written(budget),
            Some(operators) if operators.have_precedence() => operators.derive(entry, word, budget),
            Some(operators) => as_written(Budget::CHEAP_DERIVATION).or_else(|| operators.derive(entry, word, budget)),
        }
    }

    /// The derivation of a text in the context-free grammar, if it has one.
    pub(crate) fn parse(&self, text: &str) -> Option<Parse> {
        self.parse_with(text, &|word| self.derive_word(word, false))
    }

    /// The derivation of an accepted text. If the grammar has a PEG, it is the one that the PEG takes.
    pub(crate) fn own_parse(&self, text: &str) -> Option<Parse> {
        if self.derives_exactly() {
            return self.parse(text);
        }
        let (reading, _) = self.recognizer().reading(text);
        self.parse_as_read(text, &reading?)
    }

    /// The derivation that goes with the PEG's reading of a text.
    pub(crate) fn parse_as_read(&self, text: &str, reading: &Reading) -> Option<Parse> {
        self.parse_with(text, &|word| reading.derivation(self, word))
    }

    fn parse_with(&self, text: &str, derive: &dyn Fn(&[Symbol]) -> Option<Derivation>) -> Option<Parse> {
        let input = self.terminals.read(text);
        if input.broken_at.is_some() {
            return None;
        }
        let derivation = derive(&input.word)?;
        let mut terminal_spans = input.spans(text);
        self.terminals.pull_back_dedents(&input.word, &mut terminal_spans);
        let spans = byte_spans(&derivation, &terminal_spans);
        Some(Parse {
            word: input.word,
            derivation,
            spans,
        })
    }
}

/// The byte range of each branch, given that of each terminal.
pub(super) fn byte_spans(derivation: &Derivation, terminal_spans: &[Range<usize>]) -> Vec<Range<usize>> {
    let mut spans: Vec<Range<usize>> = Vec::with_capacity(derivation.branches.len());
    for branch in &derivation.branches {
        let Range { start, end } = branch.span;
        if start < end {
            spans.push(terminal_spans[start].start..terminal_spans[end - 1].end);
            continue;
        }
        // An empty branch lies just after the terminal before it, and within its parent.
        let after_previous = if start == 0 { 0 } else { terminal_spans[start - 1].end };
        let parent_start = branch.parent.map_or(0, |parent| spans[parent].start);
        let at = after_previous.max(parent_start);
        spans.push(at..at);
    }
    spans
}

/// The tables that are built on demand.
impl CompiledGrammar {
    /// The shortest words of the node network.
    pub(crate) fn shortest_words(&self) -> &ShortestWords {
        self.node_words
            .get_or_init(|| ShortestWords::new(&self.node_network, &self.terminals.examples()))
    }

    /// The nodes that stand for a rule or token of the user's.
    pub(crate) fn nodes_of(&self, rule: NameId) -> &[NodeId] {
        let list = || {
            let with_rule = |node| Some((self.syntax.original(self.name_of(node)?).0, node));
            let uses = Vec::from_iter(self.cfg.node_ids().filter_map(with_rule));
            Lists::new(self.syntax.rules.len(), &uses)
        };
        if rule.index() < self.syntax.rules.len() {
            self.uses.get_or_init(list).get(rule.index())
        } else {
            &[]
        }
    }

    /// The text of a rule's shortest word, with its tokens apart.
    pub(crate) fn shortest_text_of(&self, rule: NameId) -> Option<String> {
        let words = self.shortest_words();
        let entries = self.nodes_of(rule).iter().map(|&node| self.entry(node));
        let entry = entries.min_by_key(|&entry| words.finish(entry))?;
        if words.finish(entry) == NO_WORD || words.finish(entry) > self.limits.string_length {
            return None;
        }
        let mut word = Vec::new();
        words.push_finish(&self.node_network, entry, &mut word);
        self.terminals.spell_apart(&word)
    }

    /// The shortest words of the node network that use only `chars`.
    pub(crate) fn shortest_words_within(&self, chars: &CharSet) -> ShortestWords {
        ShortestWords::new(&self.node_network, &self.terminals.examples_within(chars))
    }

    pub(super) fn rule_network(&self) -> &Network {
        let build = || Network::for_parsing(&self.cfg, &self.optional_table_limits()).ok();
        match self.rule_network.get_or_init(build) {
            Some(network) => network,
            None => &self.node_network,
        }
    }

    /// The shortest words of the rule network.
    pub(super) fn rule_words(&self) -> &ShortestWords {
        self.rule_words
            .get_or_init(|| ShortestWords::new(self.rule_network(), &self.terminals.examples()))
    }

    pub(super) fn operators(&self) -> Option<&Operators> {
        self.operators.get_or_init(|| Operators::new(self)).as_ref()
    }

    fn optional_table_limits(&self) -> Limits {
        self.limits
            .transitions(self.limits.transitions / OPTIONAL_TABLE_DIVISOR)
    }

    fn ll1(&self) -> &Ll1 {
        self.ll1.get_or_init(|| {
            Ll1::new(
                &self.cfg,
                &self.node_network,
                &self.limits,
                &self.optional_table_limits(),
            )
        })
    }

    /// The configuration graph, if the grammar has one.
    pub(crate) fn ll1_graph(&self) -> Option<&Configurations> {
        match self.ll1() {
            Ll1::Graph(graph) => Some(graph),
            Ll1::Conflict(_) | Ll1::TooLarge => None,
        }
    }

    /// The configuration graph, or why the grammar has none.
    pub(crate) fn configurations(&self) -> Result<&Configurations> {
        match self.ll1() {
            Ll1::Graph(graph) => Ok(graph),
            Ll1::Conflict(conflict) => {
                let (problem, span, label) = self.explain(conflict);
                let message = format!("a configuration graph needs an LL(1) grammar, but {problem}");
                Err(Error::new(ErrorKind::Unsupported, message).at(span, label))
            }
            Ll1::TooLarge => Err(self.limits.exceeded(Limit::Transitions)),
        }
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
            let error = Error::new(
                ErrorKind::Unsupported,
                "a pest grammar or a PEG is not turned into a DFA",
            );
            return Err(error.at(&self.syntax.rule(self.start).span, ""));
        }
        let dfa = self.terminal_dfa(limits)?;
        match &self.terminals {
            Terminals::Chars(alphabet) => Ok(CharAutomaton::from_minimal(alphabet, dfa)),
            Terminals::Tokens(lexer) => lexer.texts_of(&dfa, limits),
        }
    }
}

/// The common questions to the [`Recognizer`].
impl CompiledGrammar {
    #[inline(always)]
    pub(crate) fn recognizer(&self) -> Recognizer<'_> {
        Recognizer::new(self)
    }

    #[inline(always)]
    pub(crate) fn accepts(&self, text: &str) -> bool {
        self.recognizer().accepts(text)
    }

    /// Whether `cfg` derives a word. Unless the grammar [derives exactly](Self::derives_exactly), its text may still be
    /// rejected.
    #[inline(always)]
    pub(crate) fn accepts_word(&self, word: &[Symbol]) -> bool {
        self.recognizer().accepts_word(word)
    }

    /// The verdict, unless finding it costs far more than in an ordinary grammar.
    #[inline(always)]
    pub(crate) fn accepts_cheaply(&self, text: &str) -> Option<bool> {
        self.recognizer().accepts_cheaply(text)
    }

    /// The verdict, or `None` for a text that sampling should pass over: one that is disputed, or one that is costly to
    /// check, unless its length was asked for.
    #[inline(always)]
    pub(crate) fn verdict_for_sampling(&self, text: &str, is_asked_for: bool) -> Option<bool> {
        self.recognizer().verdict_for_sampling(text, is_asked_for)
    }

    /// The verdict, with the place of the error and what could have stood there.
    pub(crate) fn check(&self, text: &str) -> Result<(), Rejection> {
        self.recognizer().check(text)
    }

    /// Whether every sentence of `cfg` is accepted, and no other.
    pub(crate) fn derives_exactly(&self) -> bool {
        self.recognizer().derives_exactly()
    }

    /// Whether the notation's own tools differ on a text, which is then not generated.
    #[inline(always)]
    pub(crate) fn is_disputed(&self, text: &str) -> bool {
        self.recognizer().is_disputed(text)
    }

    /// Whether some part of a text must repeat an earlier one, which a derivation alone does not bring about.
    pub(crate) fn has_back_references(&self) -> bool {
        self.recognizer().has_back_references()
    }

    /// Writes those repeats into a derived text, and moves its spans along. Says whether that could be done.
    pub(crate) fn fill_back_references(&self, text: &mut String, spans: &mut [(NodeId, Range<usize>)]) -> bool {
        self.recognizer().fill_back_references(text, spans)
    }
}
