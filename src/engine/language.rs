//! What is behind a `Language`, and which algorithm serves each request for it.

use std::sync::Arc;

use once_cell::sync::OnceCell;

use super::plan::{self, Engine, PlainPlans};
use super::regular::Regular;
use crate::automaton::{CharAutomaton, order};
use crate::error::{Error, ErrorKind, Result};
use crate::grammar::syntax::{Expr, Syntax};
use crate::grammar::{CompiledGrammar, Terminals};
use crate::limits::{Limit, Limits};
use crate::rejection::Rejection;
use crate::request::{Request, Verdict};
use crate::sample::{self, Generator, GrammarMisses, Mixture, Sentences};
use crate::shrink::{AutomatonDomain, GrammarDomain, RegularGrammarDomain, ShrinkDomain};
use crate::source::Span;
use crate::suite::dfa::{OnDfa, Role};
use crate::suite::{self, Collector, Coverage, Criterion};
use crate::warning::Warning;

pub(crate) struct LanguageEngine {
    pub(crate) name: String,
    pub(crate) limits: Limits,
    /// The regex that the language was made from, if it was.
    pattern: Option<Span>,
    kind: Kind,
    plans: PlainPlans,
}

enum Kind {
    Regular(Regular),
    Grammar {
        grammar: Arc<CompiledGrammar>,
        /// The minimal DFA, if the grammar is read by character and a quick attempt reaches it.
        quick: OnceCell<Option<Arc<CharAutomaton>>>,
        /// The outcome of the full attempt.
        regular: OnceCell<Result<Regular>>,
        /// What all requests without an alphabet derive with.
        sentences: OnceCell<Sentences>,
    },
}

impl LanguageEngine {
    pub(crate) fn regular(name: String, pattern: Option<Span>, regular: Regular, limits: Limits) -> LanguageEngine {
        LanguageEngine {
            name: shorten(name),
            limits,
            pattern,
            kind: Kind::Regular(regular),
            plans: PlainPlans::default(),
        }
    }

    pub(crate) fn of_grammar(grammar: CompiledGrammar) -> LanguageEngine {
        let (name, limits) = (grammar.name().to_owned(), grammar.limits);
        LanguageEngine {
            name,
            limits,
            pattern: None,
            kind: Kind::Grammar {
                grammar: Arc::new(grammar),
                quick: OnceCell::new(),
                regular: OnceCell::new(),
                sentences: OnceCell::new(),
            },
            plans: PlainPlans::default(),
        }
    }

    pub(crate) fn grammar(&self) -> Option<&Arc<CompiledGrammar>> {
        if let Kind::Grammar { grammar, .. } = &self.kind {
            Some(grammar)
        } else {
            None
        }
    }

    /// The grammar, or the regex as a grammar of one rule.
    #[cfg_attr(not(feature = "svg"), expect(dead_code, reason = "only a railroad diagram needs it"))]
    pub(crate) fn as_written(&self) -> Result<Arc<CompiledGrammar>> {
        match (self.grammar(), &self.pattern) {
            (Some(grammar), _) => Ok(grammar.clone()),
            (None, Some(pattern)) => {
                let (syntax, start) = crate::notation::regex::as_syntax(pattern, &self.limits)?;
                Ok(Arc::new(CompiledGrammar::new(
                    &syntax,
                    start,
                    &crate::automaton::CharSet::all(),
                    self.limits,
                )?))
            }
            (None, None) => Err(Error::new(
                ErrorKind::Unsupported,
                "a language that was computed has no written form to draw",
            )
            .help("draw its DFA")),
        }
    }

    /// The automaton where one comes cheaply, and otherwise the parser. The choice never depends on what was asked
    /// before, so a seed always gives the same strings.
    pub(crate) fn cheapest(&self) -> Result<&Arc<CharAutomaton>, &Arc<CompiledGrammar>> {
        match &self.kind {
            Kind::Regular(regular) => Ok(regular.machine()),
            Kind::Grammar { grammar, quick, .. } => {
                let attempt = || {
                    matches!(grammar.terminals, Terminals::Chars(_))
                        .then(|| grammar.machine(&self.limits.quick()).ok().map(Arc::new))?
                };
                quick.get_or_init(attempt).as_ref().ok_or(grammar)
            }
        }
    }

    /// `purpose` names what needs a regular language, for the error.
    pub(crate) fn as_regular(&self, purpose: &str) -> Result<&Regular> {
        match &self.kind {
            Kind::Regular(regular) => Ok(regular),
            Kind::Grammar { grammar, regular, .. } => {
                let machine = || {
                    self.cheapest()
                        .map_or_else(|_| grammar.machine(&self.limits), |machine| Ok((**machine).clone()))
                };
                let found = regular
                    .get_or_init(|| Ok(Regular::new(machine()?, self.limits)))
                    .as_ref();
                found.map_err(|error| {
                    error.clone().help(format!(
                        "{purpose} needs the grammar as a DFA; `check`, sampling and shrinking work without it"
                    ))
                })
            }
        }
    }

    pub(crate) fn dfa(&self, purpose: &str) -> Result<Arc<CharAutomaton>> {
        self.as_regular(purpose)?.dfa(purpose).cloned()
    }

    /// The language as a part of another grammar.
    pub(crate) fn as_expr(&self, into: &mut Syntax) -> Result<Expr> {
        match self.grammar() {
            Some(grammar) if grammar.is_self_contained() => Ok(Expr::Name(into.import(&grammar.syntax, grammar.start))),
            _ => Ok(Expr::Regular(
                self.as_regular("`define` with a lexer, a context or an end of input")?
                    .machine()
                    .clone(),
            )),
        }
    }

    pub(crate) fn accepts(&self, text: &str) -> bool {
        match &self.kind {
            Kind::Regular(regular) => regular.accepts(text),
            Kind::Grammar { .. } => self
                .cheapest()
                .map_or_else(|grammar| grammar.accepts(text), |machine| machine.accepts(text)),
        }
    }

    pub(crate) fn check(&self, text: &str) -> Result<(), Rejection> {
        self.cheapest().map_or_else(
            |grammar| grammar.check(text),
            |machine| super::regular::check(machine, text),
        )
    }

    pub(crate) fn is_empty(&self) -> Result<bool> {
        match self.cheapest() {
            Err(grammar) if matches!(grammar.terminals, Terminals::Chars(_)) && grammar.derives_exactly() => Ok(false),
            _ => Ok(self.simplest()?.is_none()),
        }
    }

    pub(crate) fn simplest(&self) -> Result<Option<String>> {
        let grammar = match self.cheapest() {
            Ok(machine) => return Ok(machine.simplest()),
            Err(grammar) => grammar,
        };
        if let (Terminals::Tokens(_), Ok(regular)) = (&grammar.terminals, self.as_regular("")) {
            return Ok(regular.machine().simplest());
        }
        let (start, mut word) = (grammar.node_network.start(), Vec::new());
        self.limits
            .check(Limit::StringLength, grammar.shortest_words().finish(start))?;
        grammar
            .shortest_words()
            .push_finish(&grammar.node_network, start, &mut word);
        let found = match grammar.terminals.spell(&word) {
            Some(text) if grammar.accepts(&text) => text,
            _ => self.simplest_sample()?,
        };
        // The shortest tokens need not make the shortest text.
        let request = Request::new(Verdict::Accepted, self.limits);
        let shrunk = (found.len() <= 1000 && request.fits(&found)).then(|| plan::shrinker(self, &found).run(|_| true));
        Ok([Some(found), shrunk]
            .into_iter()
            .flatten()
            .min_by_key(|text| order::key(text)))
    }

    /// Stands in where the shortest derivation is not accepted, as when its tokens cannot stand side by side.
    fn simplest_sample(&self) -> Result<String> {
        const DRAWN: usize = 32;
        let plan = plan::Plan::plain(self, Verdict::Accepted)?;
        let (mut rng, mut draft) = (sample::Rng::new(0), Default::default());
        let samples = (0..DRAWN).map(|_| plan.draw(&mut rng, None, &mut draft));
        Ok(samples.min_by_key(|text| order::key(text)).unwrap_or_default())
    }

    pub(crate) fn criterion(&self, coverage: Coverage) -> Result<Box<dyn Criterion + '_>> {
        let Some(grammar) = self.grammar() else {
            return Ok(Box::new(OnDfa::new(
                self.as_regular("a suite")?.dfa("a suite")?,
                Role::WholeTexts,
                coverage,
            )));
        };
        let full = || {
            self.as_regular("`Coverage::Conformance`")
                .and_then(|regular| regular.dfa("a suite"))
        };
        let dfa = match (coverage, &grammar.terminals) {
            (Coverage::Conformance { .. }, _) => Some(
                full().map_err(|error| error.help("use `Coverage::Transitions { degree }` or `Coverage::Standard`"))?,
            ),
            (Coverage::Transitions { .. } | Coverage::Errors, Terminals::Chars(_)) => full().ok(),
            _ => self.cheapest().ok(),
        };
        suite::grammar::criterion(grammar, dfa, coverage)
    }

    /// Those of its grammar.
    pub(crate) fn warnings(&self) -> Vec<Warning> {
        self.grammar().map_or_else(Vec::new, |grammar| {
            crate::grammar::warnings(&grammar.syntax, &self.limits)
        })
    }

    /// The texts of a suite.
    pub(crate) fn collect(&self, coverage: Coverage) -> Result<Collector> {
        self.collect_by(&*self.criterion(coverage)?)
    }

    /// The same, for a caller that goes on to use the criterion.
    pub(crate) fn collect_by(&self, criterion: &dyn Criterion) -> Result<Collector> {
        Collector::of(criterion, self.limits)?
            .without(|text| self.grammar().is_some_and(|grammar| grammar.is_disputed(text)))
    }

    /// An accepted text close to a rejected one.
    pub(crate) fn repair(&self, text: &str) -> Option<String> {
        match self.cheapest() {
            Ok(machine) => Some(
                machine
                    .align(&Vec::from_iter(text.chars()))?
                    .repaired
                    .into_iter()
                    .collect(),
            ),
            Err(grammar) => grammar.repair(text),
        }
    }

    fn draw_regular(&self, request: &Request) -> Result<Box<dyn Generator>> {
        let purpose = if request.uniform { "`uniform`" } else { "this request" };
        let machine = self
            .cheapest()
            .or_else(|_| self.as_regular(purpose).map(Regular::machine))?;
        sample::regular(machine, || self.dfa(purpose), request)
    }
}

/// Names are for messages, and those of combined languages would otherwise double with each operation.
fn shorten(name: String) -> String {
    match name.char_indices().nth(120) {
        Some((end, _)) => format!("{}…", &name[..end]),
        None => name,
    }
}

impl Engine for LanguageEngine {
    fn limits(&self) -> Limits {
        self.limits
    }

    fn draw(&self, request: &Request) -> Result<Box<dyn Generator>> {
        let (grammar, shared) = match &self.kind {
            Kind::Grammar { grammar, sentences, .. } if !request.uniform => (grammar, sentences),
            _ => return self.draw_regular(request),
        };
        let walks = self.cheapest().ok().map(|_| self.draw_regular(request)).transpose()?;
        let build = || Sentences::new(grammar, request);
        let sentences = if request.alphabet.is_some() {
            build()
        } else {
            shared.get_or_init(build).clone()
        };
        let derivations: Box<dyn Generator> = match request.verdict {
            Verdict::Accepted => Box::new(sentences.for_request(request)?),
            Verdict::Rejected => Box::new(GrammarMisses::new(sentences, request)?),
        };
        // Derivations reach every alternative and follow the weights. Walks reach every state, and meet any option.
        let share = if grammar.syntax.has_weights() { 0 } else { 40 };
        let walks = match walks {
            None if !sample::succeeds_often(&*derivations, request) => match self.draw_regular(request) {
                Err(error) if error.kind() == ErrorKind::Empty => return Err(error),
                found => found.ok(),
            },
            walks => walks,
        };
        Ok(match walks {
            Some(walks) => Box::new(Mixture {
                first: derivations,
                second: walks,
                share,
            }),
            None => derivations,
        })
    }

    fn domain(&self, request: &Request) -> Arc<dyn ShrinkDomain> {
        let paths = |machine| AutomatonDomain(request.restrict(machine));
        let trees = |grammar| GrammarDomain::new(grammar, request.alphabet.clone());
        match (self.cheapest(), self.grammar()) {
            (Ok(machine), None) => Arc::new(paths(machine)),
            (Ok(machine), Some(grammar)) => Arc::new(RegularGrammarDomain(paths(machine), trees(grammar))),
            (Err(grammar), _) => Arc::new(trees(grammar)),
        }
    }

    fn locate(&self, error: Error) -> Error {
        let Some(grammar) = self.grammar() else { return error };
        let error = error.at(
            &grammar.syntax.rule(grammar.start).span,
            format!("none was found for `{}`", grammar.name()),
        );
        match &grammar.syntax.peg {
            None => error,
            Some(peg) if !peg.replaced.is_empty() => {
                error.help("rename the rules that have the names of built-ins; the warnings list them")
            }
            Some(_) => error.help("look for a repetition or an earlier alternative that takes what a later part needs"),
        }
    }

    fn plain_plans(&self) -> &PlainPlans {
        &self.plans
    }
}
