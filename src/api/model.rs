//! What is behind a `Language`, and which algorithm serves each request for it.

use std::sync::Arc;

use once_cell::sync::OnceCell;

use super::plan::{self, Engine, PlainPlans};
use super::regular::Regular;
use crate::automaton::{Machine, order};
use crate::error::{Error, ErrorKind, Result};
use crate::grammar::syntax::{Expr, Syntax};
use crate::grammar::{Parser, Terminals};
use crate::limits::{Limit, Limits};
use crate::rejection::Rejection;
use crate::sample::{self, Draw, GrammarMisses, Mixture, Request, Sentences, Verdict};
use crate::shrink::{Both, Guide, PathGuide, TreeGuide};
use crate::source::Span;
use crate::suite::dfa::{OnDfa, Role};
use crate::suite::{self, Collector, Coverage, Criterion};
use crate::warning::Warning;

pub(crate) struct Model {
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
        parser: Arc<Parser>,
        /// The minimal DFA, if the grammar is read by character and a quick attempt reaches it.
        quick: OnceCell<Option<Arc<Machine>>>,
        /// The outcome of the full attempt.
        regular: OnceCell<Result<Regular>>,
        /// What all requests without an alphabet derive with.
        sentences: OnceCell<Sentences>,
    },
}

impl Model {
    pub(crate) fn regular(name: String, pattern: Option<Span>, regular: Regular, limits: Limits) -> Model {
        Model { name: shorten(name), limits, pattern, kind: Kind::Regular(regular), plans: PlainPlans::default() }
    }

    pub(crate) fn grammar(parser: Parser) -> Model {
        let (name, limits) = (parser.name().to_owned(), parser.limits);
        Model {
            name,
            limits,
            pattern: None,
            kind: Kind::Grammar {
                parser: Arc::new(parser),
                quick: OnceCell::new(),
                regular: OnceCell::new(),
                sentences: OnceCell::new(),
            },
            plans: PlainPlans::default(),
        }
    }

    pub(crate) fn parser(&self) -> Option<&Arc<Parser>> {
        if let Kind::Grammar { parser, .. } = &self.kind { Some(parser) } else { None }
    }

    /// The grammar, or the regex as a grammar of one rule.
    #[cfg_attr(not(feature = "svg"), expect(dead_code, reason = "only a railroad diagram needs it"))]
    pub(crate) fn as_written(&self) -> Result<Arc<Parser>> {
        match (self.parser(), &self.pattern) {
            (Some(parser), _) => Ok(parser.clone()),
            (None, Some(pattern)) => {
                let (syntax, start) = crate::notation::regex::as_syntax(pattern, &self.limits)?;
                Ok(Arc::new(Parser::new(&syntax, start, &crate::automaton::CharSet::all(), self.limits)?))
            }
            (None, None) => {
                Err(Error::new(ErrorKind::Unsupported, "a language that was computed has no written form to draw")
                    .help("draw its DFA"))
            }
        }
    }

    /// The automaton where one comes cheaply, and otherwise the parser. The choice never depends on what was asked
    /// before, so a seed always gives the same strings.
    pub(crate) fn cheapest(&self) -> Result<&Arc<Machine>, &Arc<Parser>> {
        match &self.kind {
            Kind::Regular(regular) => Ok(regular.machine()),
            Kind::Grammar { parser, quick, .. } => {
                let attempt = || {
                    matches!(parser.terminals, Terminals::Chars(_))
                        .then(|| parser.machine(&self.limits.quick()).ok().map(Arc::new))?
                };
                quick.get_or_init(attempt).as_ref().ok_or(parser)
            }
        }
    }

    /// `purpose` names what needs a regular language, for the error.
    pub(crate) fn as_regular(&self, purpose: &str) -> Result<&Regular> {
        match &self.kind {
            Kind::Regular(regular) => Ok(regular),
            Kind::Grammar { parser, regular, .. } => {
                let machine =
                    || self.cheapest().map_or_else(|_| parser.machine(&self.limits), |machine| Ok((**machine).clone()));
                let found = regular.get_or_init(|| Ok(Regular::new(machine()?, self.limits))).as_ref();
                found.map_err(|error| {
                    error.clone().help(format!(
                        "{purpose} needs the grammar as a DFA; `check`, sampling and shrinking work without it"
                    ))
                })
            }
        }
    }

    pub(crate) fn dfa(&self, purpose: &str) -> Result<Arc<Machine>> {
        self.as_regular(purpose)?.dfa(purpose).cloned()
    }

    /// The language as a part of another grammar.
    pub(crate) fn as_expr(&self, into: &mut Syntax) -> Result<Expr> {
        match self.parser() {
            Some(parser) if parser.is_self_contained() => Ok(Expr::Name(into.import(&parser.syntax, parser.start))),
            _ => Ok(Expr::Regular(
                self.as_regular("`define` with a lexer, a context or an end of input")?.machine().clone(),
            )),
        }
    }

    pub(crate) fn accepts(&self, text: &str) -> bool {
        match &self.kind {
            Kind::Regular(regular) => regular.accepts(text),
            Kind::Grammar { .. } => {
                self.cheapest().map_or_else(|parser| parser.accepts(text), |machine| machine.accepts(text))
            }
        }
    }

    pub(crate) fn check(&self, text: &str) -> Result<(), Rejection> {
        self.cheapest().map_or_else(|parser| parser.check(text), |machine| super::regular::check(machine, text))
    }

    pub(crate) fn is_empty(&self) -> Result<bool> {
        match self.cheapest() {
            Err(parser) if matches!(parser.terminals, Terminals::Chars(_)) && parser.derives_exactly() => Ok(false),
            _ => Ok(self.simplest()?.is_none()),
        }
    }

    pub(crate) fn simplest(&self) -> Result<Option<String>> {
        let parser = match self.cheapest() {
            Ok(machine) => return Ok(machine.simplest()),
            Err(parser) => parser,
        };
        if let (Terminals::Tokens(_), Ok(regular)) = (&parser.terminals, self.as_regular("")) {
            return Ok(regular.machine().simplest());
        }
        let (start, mut word) = (parser.written.start(), Vec::new());
        self.limits.check(Limit::StringLength, parser.ways().finish(start))?;
        parser.ways().push_finish(&parser.written, start, &mut word);
        let found = match parser.terminals.spell(&word) {
            Some(text) if parser.accepts(&text) => text,
            _ => self.simplest_sample()?,
        };
        // The shortest tokens need not make the shortest text.
        let request = Request::new(Verdict::Accepted, self.limits);
        let shrunk = (found.len() <= 1000 && request.fits(&found)).then(|| plan::shrinker(self, &found).run(|_| true));
        Ok([Some(found), shrunk].into_iter().flatten().min_by_key(|text| order::key(text)))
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
        let Some(parser) = self.parser() else {
            return Ok(Box::new(OnDfa::new(self.as_regular("a suite")?.dfa("a suite")?, Role::WholeTexts, coverage)));
        };
        let full = || self.as_regular("`Coverage::Conformance`").and_then(|regular| regular.dfa("a suite"));
        let dfa = match (coverage, &parser.terminals) {
            (Coverage::Conformance { .. }, _) => Some(
                full().map_err(|error| error.help("use `Coverage::Transitions { degree }` or `Coverage::Standard`"))?,
            ),
            (Coverage::Transitions { .. } | Coverage::Errors, Terminals::Chars(_)) => full().ok(),
            _ => self.cheapest().ok(),
        };
        suite::grammar::criterion(parser, dfa, coverage)
    }

    /// Those of its grammar.
    pub(crate) fn warnings(&self) -> Vec<Warning> {
        self.parser().map_or_else(Vec::new, |parser| crate::grammar::warnings(&parser.syntax, &self.limits))
    }

    /// The texts of a suite.
    pub(crate) fn collect(&self, coverage: Coverage) -> Result<Collector> {
        self.collect_by(&*self.criterion(coverage)?)
    }

    /// The same, for a caller that goes on to use the criterion.
    pub(crate) fn collect_by(&self, criterion: &dyn Criterion) -> Result<Collector> {
        Collector::of(criterion, self.limits)?
            .without(|text| self.parser().is_some_and(|parser| parser.is_disputed(text)))
    }

    /// An accepted text close to a rejected one.
    pub(crate) fn repair(&self, text: &str) -> Option<String> {
        match self.cheapest() {
            Ok(machine) => Some(machine.align(&Vec::from_iter(text.chars()))?.repaired.into_iter().collect()),
            Err(parser) => parser.repair(text),
        }
    }

    fn draw_regular(&self, request: &Request) -> Result<Box<dyn Draw>> {
        let purpose = if request.uniform { "`uniform`" } else { "this request" };
        let machine = self.cheapest().or_else(|_| self.as_regular(purpose).map(Regular::machine))?;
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

impl Engine for Model {
    fn limits(&self) -> Limits {
        self.limits
    }

    fn draw(&self, request: &Request) -> Result<Box<dyn Draw>> {
        let (parser, shared) = match &self.kind {
            Kind::Grammar { parser, sentences, .. } if !request.uniform => (parser, sentences),
            _ => return self.draw_regular(request),
        };
        let walks = self.cheapest().ok().map(|_| self.draw_regular(request)).transpose()?;
        let build = || Sentences::new(parser, request);
        let sentences = if request.alphabet.is_some() { build() } else { shared.get_or_init(build).clone() };
        let derivations: Box<dyn Draw> = match request.verdict {
            Verdict::Accepted => Box::new(sentences.for_request(request)?),
            Verdict::Rejected => Box::new(GrammarMisses::new(sentences, request)?),
        };
        // Derivations reach every alternative and follow the weights. Walks reach every state, and meet any option.
        let share = if parser.syntax.has_weights() { 0 } else { 40 };
        let walks = match walks {
            None if !sample::succeeds_often(&*derivations, request) => match self.draw_regular(request) {
                Err(error) if error.kind() == ErrorKind::Empty => return Err(error),
                found => found.ok(),
            },
            walks => walks,
        };
        Ok(match walks {
            Some(walks) => Box::new(Mixture { first: derivations, second: walks, share }),
            None => derivations,
        })
    }

    fn guide(&self, request: &Request) -> Arc<dyn Guide> {
        let paths = |machine| PathGuide(request.restrict(machine));
        let trees = |parser| TreeGuide::new(parser, request.alphabet.clone());
        match (self.cheapest(), self.parser()) {
            (Ok(machine), None) => Arc::new(paths(machine)),
            (Ok(machine), Some(parser)) => Arc::new(Both(paths(machine), trees(parser))),
            (Err(parser), _) => Arc::new(trees(parser)),
        }
    }

    fn locate(&self, error: Error) -> Error {
        let Some(parser) = self.parser() else { return error };
        let error = error.at(&parser.syntax.rule(parser.start).span, format!("none was found for `{}`", parser.name()));
        match &parser.syntax.peg {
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
