//! The engine of a language of text, which is a regex, the result of a set operation, or a grammar.

use std::sync::Arc;

use super::backend::{Backend, GrammarForms};
use super::examples::Examples;
use super::plan::{self, PlainPlans, Plan};
use super::regular::{self, Regular};
use super::steer::{Directives, Steering};
use super::{Engine, Structure};
use crate::automaton::{CharAutomaton, order};
use crate::error::{Error, ErrorKind, Result};
use crate::grammar::syntax::{Expr, Syntax};
use crate::grammar::{CompiledGrammar, RuleTree, Terminals};
use crate::limits::{Limit, Limits};
use crate::rejection::Rejection;
use crate::request::{Request, Steer, Units, Verdict};
use crate::sample::{self, Draft, Generator, GrammarMisses, GraphWalks, Mixture, Rng, Sentences};
use crate::shrink::{AutomatonDomain, GrammarDomain, RegularGrammarDomain, ShrinkDomain};
use crate::source::Span;
use crate::suite::dfa::{OnDfa, Role};
use crate::suite::{self, Coverage, Criterion, Slips};
use crate::warning::Warning;

/// Names are for messages, and those of combined languages would otherwise double with each operation.
const LONGEST_NAME: usize = 120;

/// How many strings in a hundred of a regular grammar are walks on its DFA. Derivations reach every alternative and
/// follow the weights, while walks reach every state, so both get a large share.
const WALK_SHARE: usize = 40;

/// The same for accepted strings. It is lower since only derivations are readable, which most of those should be.
const ACCEPTED_WALK_SHARE: usize = 20;

/// The simplest of this many samples stands in for a shortest derivation that is not accepted.
const SAMPLES_FOR_SIMPLEST: usize = 32;

/// A shortest sentence of more bytes is not shrunk further, which would parse it hundreds of times.
const LONGEST_SHRUNK: usize = 1000;

pub(crate) struct LanguageEngine {
    pub(crate) name: String,
    pub(crate) limits: Limits,
    /// The regex that the language was made from, if it was.
    pub(crate) pattern: Option<Span>,
    pub(super) form: Form,
    pub(super) examples: Examples,
    pub(super) steering: Option<Arc<Steering>>,
    plans: PlainPlans,
}

#[derive(Clone)]
pub(super) enum Form {
    Regular(Regular),
    Grammar(GrammarForms),
}

impl LanguageEngine {
    pub(crate) fn of_automaton(name: String, machine: CharAutomaton, limits: Limits) -> LanguageEngine {
        let name = match name.char_indices().nth(LONGEST_NAME) {
            Some((end, _)) => format!("{}…", &name[..end]),
            None => name,
        };
        let form = Form::Regular(Regular::new(machine, limits));
        LanguageEngine {
            name,
            limits,
            pattern: None,
            form,
            steering: None,
            examples: Examples::default(),
            plans: PlainPlans::default(),
        }
    }

    pub(crate) fn of_regex(pattern: Span, machine: CharAutomaton, limits: Limits) -> LanguageEngine {
        let engine = LanguageEngine::of_automaton(format!("/{}/", pattern.text()), machine, limits);
        LanguageEngine {
            pattern: Some(pattern),
            ..engine
        }
    }

    pub(crate) fn of_grammar(grammar: Arc<CompiledGrammar>) -> LanguageEngine {
        LanguageEngine {
            name: grammar.name().to_owned(),
            limits: grammar.limits,
            pattern: None,
            form: Form::Grammar(GrammarForms::new(grammar)),
            steering: None,
            examples: Examples::default(),
            plans: PlainPlans::default(),
        }
    }

    /// The same language with other examples.
    pub(super) fn copy_with(&self, examples: Examples) -> LanguageEngine {
        LanguageEngine {
            name: self.name.clone(),
            limits: self.limits,
            pattern: self.pattern.clone(),
            form: self.form.clone(),
            examples,
            steering: self.steering.clone(),
            plans: PlainPlans::default(),
        }
    }

    /// Fails if the directives cannot be met.
    pub(crate) fn steered(grammar: Arc<CompiledGrammar>, directives: &Directives) -> Result<LanguageEngine> {
        let mut engine = LanguageEngine::of_grammar(grammar.clone());
        if !directives.is_empty() {
            let steering = Arc::new(Steering::new(&grammar, directives)?);
            engine.steering = Some(steering.clone());
            let gives_up =
                || Plan::plain(&engine, Verdict::Accepted).is_err_and(|error| error.kind() == ErrorKind::GaveUp);
            if steering.may_conflict() && gives_up() {
                return Err(steering.conflict());
            }
        }
        Ok(engine)
    }

    pub(super) fn is_steered(&self) -> bool {
        self.steering.is_some()
    }

    /// Whether a text is accepted, and meets the steering too.
    pub(super) fn draws(&self, text: &str) -> bool {
        self.accepts(text) && self.steering.as_ref().is_none_or(|steering| steering.admits(text))
    }

    /// What a grammar derives with.
    pub(super) fn sentences(&self, request: &Request) -> Option<Sentences> {
        match &self.form {
            Form::Regular(_) => None,
            Form::Grammar(forms) => Some(forms.sentences(request)),
        }
    }

    /// The rules that derive an accepted text of a grammar. Of several trees, one that meets the steering is taken.
    pub(crate) fn tree(&self, text: &str) -> Option<RuleTree> {
        let grammar = self.grammar()?;
        let steering = self.steering.as_ref().filter(|_| grammar.derives_exactly());
        let sound = steering.and_then(|steering| steering.sound_tree(text));
        sound.or_else(|| grammar.recognizer().tree(text))
    }

    pub(crate) fn grammar(&self) -> Option<&Arc<CompiledGrammar>> {
        match &self.form {
            Form::Regular(_) => None,
            Form::Grammar(forms) => Some(&forms.grammar),
        }
    }

    fn backend(&self) -> Backend<'_> {
        match &self.form {
            Form::Regular(regular) => Backend::Automaton(regular.machine()),
            Form::Grammar(forms) => forms.backend(),
        }
    }

    /// The automaton that gives the verdicts, if one does.
    pub(super) fn automaton(&self) -> Option<&Arc<CharAutomaton>> {
        self.backend().automaton()
    }

    /// The grammar, or the regex as a grammar of one rule.
    #[cfg_attr(not(feature = "svg"), expect(dead_code, reason = "only a railroad diagram needs it"))]
    pub(crate) fn as_written(&self) -> Result<Arc<CompiledGrammar>> {
        if let Some(grammar) = self.grammar() {
            return Ok(grammar.clone());
        }
        let Some(pattern) = &self.pattern else {
            let message = "a language that was computed has no written form to draw";
            return Err(Error::new(ErrorKind::Unsupported, message).help("draw its DFA"));
        };
        let (syntax, start) = crate::notation::regex::as_syntax(pattern, &self.limits)?;
        CompiledGrammar::new(&syntax, start, &self.units().all(), self.limits).map(Arc::new)
    }

    /// `purpose` names what needs a regular language, for the error.
    pub(crate) fn as_regular(&self, purpose: &str) -> Result<&Regular> {
        match &self.form {
            Form::Regular(regular) => Ok(regular),
            Form::Grammar(forms) => forms.regular().as_ref().map_err(|error| {
                let help =
                    format!("{purpose} needs the grammar as a DFA; `check`, sampling and shrinking work without it");
                error.clone().help(help)
            }),
        }
    }

    /// The minimal DFA. `purpose` names what needs it, for the error.
    pub(crate) fn dfa(&self, purpose: &str) -> Result<&Arc<CharAutomaton>> {
        self.as_regular(purpose)?.dfa(purpose)
    }

    /// The language as a part of another grammar.
    pub(crate) fn as_expr(&self, into: &mut Syntax) -> Result<Expr> {
        if let Some(grammar) = self.grammar().filter(|grammar| grammar.is_self_contained()) {
            return Ok(Expr::Name(into.import(&grammar.syntax, grammar.start)));
        }
        let regular = self.as_regular("`define` with a lexer, a context or an end of input")?;
        let machine = regular.machine();
        into.patterns
            .extend(self.pattern.clone().map(|pattern| (machine.clone(), pattern)));
        Ok(Expr::Regular(machine.clone()))
    }

    pub(crate) fn check(&self, text: &str) -> Result<(), Rejection> {
        match self.backend() {
            Backend::Automaton(machine) | Backend::RegularGrammar(machine, _) => regular::check(machine, text),
            Backend::Grammar(grammar) => grammar.check(text),
        }
    }

    /// The outcome of `check`, unless finding it passes the `ambiguity` limit.
    pub(crate) fn try_check(&self, text: &str) -> Result<Result<(), Rejection>> {
        match self.backend() {
            Backend::Automaton(_) | Backend::RegularGrammar(..) => Ok(self.check(text)),
            Backend::Grammar(grammar) => grammar.recognizer().try_check(text),
        }
    }

    /// An accepted text close to a rejected one.
    pub(crate) fn repair(&self, text: &str) -> Option<String> {
        if let Some(repair) = self.steering.as_ref().and_then(|steering| steering.repair(text)) {
            return Some(repair);
        }
        match self.backend() {
            Backend::Automaton(machine) | Backend::RegularGrammar(machine, _) => {
                let alignment = machine.align(&Vec::from_iter(text.chars()))?;
                Some(alignment.repaired.into_iter().collect())
            }
            Backend::Grammar(grammar) => grammar.repair(text),
        }
    }

    pub(crate) fn is_empty(&self) -> Result<bool> {
        // Lowering refuses a grammar that derives nothing, so only a lexer or a recogniser can leave no text.
        if let Backend::Grammar(grammar) = self.backend()
            && grammar.terminals.lexer().is_none()
            && grammar.derives_exactly()
        {
            return Ok(false);
        }
        Ok(self.simplest()?.is_none())
    }

    pub(crate) fn simplest(&self) -> Result<Option<String>> {
        // This is a question about the language, which steering does not change.
        if let Some(grammar) = self.grammar().filter(|_| self.is_steered()) {
            return LanguageEngine::of_grammar(grammar.clone()).simplest();
        }
        match self.backend() {
            Backend::Automaton(machine) | Backend::RegularGrammar(machine, _) => Ok(machine.simplest()),
            Backend::Grammar(grammar) => {
                if grammar.terminals.lexer().is_some()
                    && let Ok(regular) = self.as_regular("`shortest`")
                {
                    return Ok(regular.machine().simplest());
                }
                self.search_simplest(grammar).map(Some)
            }
        }
    }

    /// The shortest derivation, shrunk, since the shortest tokens need not make the shortest text.
    fn search_simplest(&self, grammar: &CompiledGrammar) -> Result<String> {
        let start = grammar.node_network.start();
        self.limits
            .check(Limit::StringLength, grammar.shortest_words().finish(start))?;
        let mut word = Vec::new();
        grammar
            .shortest_words()
            .push_finish(&grammar.node_network, start, &mut word);
        let found = match grammar.terminals.spell(&word) {
            Some(text) if grammar.accepts(&text) => text,
            _ => self.simplest_sample()?,
        };
        if found.len() > LONGEST_SHRUNK {
            return Ok(found);
        }
        Ok(plan::shrinker(self, &found).run(|_| true))
    }

    /// Stands in where the shortest derivation is not accepted, as when its tokens cannot stand side by side.
    fn simplest_sample(&self) -> Result<String> {
        let plan = Plan::plain(self, Verdict::Accepted)?;
        let mut rng = Rng::new(0);
        let mut draft = Draft::default();
        let samples = (0..SAMPLES_FOR_SIMPLEST).map(|_| plan.draw(&mut rng, None, &mut draft));
        Ok(samples.min_by_key(|text| order::key(text)).unwrap_or_default())
    }

    /// Walks on the language's automaton, which for a grammar may have to be built first.
    fn walks(&self, request: &Request) -> Result<Box<dyn Generator>> {
        let purpose = if request.uniform { "`uniform`" } else { "this request" };
        let machine = match self.backend().automaton() {
            Some(machine) => machine,
            None => self.as_regular(purpose)?.machine(),
        };
        sample::regular(machine, || self.dfa(purpose).cloned(), request)
    }

    /// Derivations, mixed with walks where the DFA is at hand or derivations seldom meet the request. Otherwise they
    /// are mixed with walks on the configuration graph, if there is one.
    fn derivations(&self, forms: &GrammarForms, request: &Request) -> Result<Box<dyn Generator>> {
        let mut walks = None;
        if forms.backend().automaton().is_some() {
            walks = Some(self.walks(request)?);
        }
        let sentences = forms.sentences(request);
        let mut derivations: Box<dyn Generator> = match request.verdict {
            Verdict::Accepted => sentences.clone().for_request(request)?.with_few_repeats(request),
            Verdict::Rejected => Box::new(GrammarMisses::new(sentences.clone(), request)?),
        };
        if walks.is_none() && !sample::succeeds_often(&*derivations, request) {
            match self.walks(request) {
                Err(proof) if proof.kind() == ErrorKind::Empty => return Err(proof),
                found => walks = found.ok(),
            }
        }
        let Some(walks) = walks else {
            if let Some(graph_walks) = GraphWalks::new(&sentences, request) {
                derivations = Box::new(Mixture {
                    first: derivations,
                    share: graph_walks.share(),
                    second: Box::new(graph_walks),
                });
            }
            return Ok(derivations);
        };
        // Walks know nothing of weights, so with those they only step in where derivations fail.
        let share = if forms.grammar.syntax.has_weights() {
            0
        } else if request.verdict == Verdict::Accepted {
            ACCEPTED_WALK_SHARE
        } else {
            WALK_SHARE
        };
        Ok(Box::new(Mixture {
            first: derivations,
            second: walks,
            share,
        }))
    }

    /// The DFA on which a criterion is met for a grammar, if it is not met rule by rule.
    fn dfa_for(&self, grammar: &CompiledGrammar, coverage: Coverage) -> Result<Option<&Arc<CharAutomaton>>> {
        let full = || self.as_regular("`Coverage::Conformance`")?.dfa("a suite");
        match (coverage, &grammar.terminals) {
            (Coverage::Conformance { .. }, _) => match full() {
                Ok(dfa) => Ok(Some(dfa)),
                Err(error) => Err(error.help("use `Coverage::Transitions { degree }` or `Coverage::Standard`")),
            },
            (Coverage::Transitions { .. } | Coverage::Errors, Terminals::Chars(_)) => Ok(full().ok()),
            _ => Ok(self.backend().automaton()),
        }
    }
}

impl Engine for LanguageEngine {
    fn title(&self) -> String {
        format!("`{}`", self.name)
    }

    fn warnings(&self) -> Vec<Warning> {
        self.grammar().map_or_else(Vec::new, |grammar| {
            crate::grammar::warnings(&grammar.syntax, &self.limits)
        })
    }

    fn limits(&self) -> Limits {
        self.limits
    }

    fn accepts(&self, text: &str) -> bool {
        match &self.form {
            Form::Regular(regular) => regular.accepts(text),
            Form::Grammar(forms) => match forms.backend().automaton() {
                Some(dfa) => dfa.accepts(text),
                None => forms.grammar.accepts(text),
            },
        }
    }

    fn try_accepts(&self, text: &str) -> Result<bool> {
        match self.backend() {
            Backend::Grammar(grammar) if grammar.derives_exactly() => Ok(self.try_check(text)?.is_ok()),
            _ => Ok(self.accepts(text)),
        }
    }

    fn is_disputed(&self, text: &str) -> bool {
        self.grammar().is_some_and(|grammar| grammar.is_disputed(text))
    }

    fn structure(&self) -> Option<Structure<'_>> {
        Some(Structure {
            language: self,
            is_utf8: false,
        })
    }

    fn steering(&self) -> Option<Arc<dyn Steer>> {
        Some(self.steering.clone()?)
    }

    fn examples(&self) -> Vec<String> {
        self.examples.texts.iter().map(|text| text.to_string()).collect()
    }

    fn generator(&self, request: &Request) -> Result<Box<dyn Generator>> {
        if let Some(steering) = &self.steering {
            let fresh = steering.generator(request)?;
            if self.examples.texts.is_empty() {
                return Ok(fresh);
            }
            return Ok(steering.mending(self.add_variations(fresh, request)?, request));
        }
        let fresh = match &self.form {
            Form::Grammar(forms) if !request.uniform => self.derivations(forms, request),
            _ => self.walks(request),
        };
        self.add_variations(fresh?, request)
    }

    fn shrink_domain(&self, request: &Request) -> Arc<dyn ShrinkDomain> {
        if let Some(steering) = &self.steering {
            return steering.shrink_domain(request);
        }
        let paths = |machine| AutomatonDomain(request.restrict(machine));
        let trees = |grammar| GrammarDomain::new(grammar, request.alphabet.clone());
        match self.backend() {
            Backend::Automaton(machine) => Arc::new(paths(machine)),
            Backend::RegularGrammar(dfa, grammar) => Arc::new(RegularGrammarDomain(paths(dfa), trees(grammar))),
            Backend::Grammar(grammar) => Arc::new(trees(grammar)),
        }
    }

    fn criterion(&self, coverage: Coverage) -> Result<Box<dyn Criterion + '_>> {
        if let (Coverage::Slips, Form::Regular(regular)) = (coverage, &self.form) {
            let pattern = self.pattern.as_ref().ok_or_else(Slips::does_not_apply)?;
            let units = Units::of(regular.machine().alphabet.universe());
            return Ok(Box::new(Slips::Regex(pattern, units)));
        }
        let Some(grammar) = self.grammar() else {
            return Ok(Box::new(OnDfa::new(self.dfa("a suite")?, Role::WholeTexts, coverage)));
        };
        let whole = suite::grammar::criterion(grammar, self.dfa_for(grammar, coverage)?, coverage)?;
        Ok(match &self.steering {
            Some(steering) => steering.criterion(whole, coverage),
            None => whole,
        })
    }

    fn locate(&self, error: Error) -> Error {
        let Some(grammar) = self.grammar() else { return error };
        let label = format!("none was found for `{}`", grammar.name());
        let error = error.at(&grammar.syntax.rule(grammar.start).span, label);
        match grammar.recognizer().help_if_none_is_found() {
            Some(help) => error.help(help),
            None => error,
        }
    }

    fn plain_plans(&self) -> &PlainPlans {
        &self.plans
    }
}
