//! Steering: what `narrow`, `avoid`, `require`, `rewrite` and `max_depth` leave of a grammar's strings.
//!
//! Strings are derived from the [`guide`], a grammar that meets as much of the steering as a grammar can. What is left
//! is met by mending their trees ([`mend`]). The gate then asks [`Steer::admits`] about each sample, shrink step and
//! suite case. Two kinds skip that parse: a long sample whose mended tree is known to be sound, and a suite's near miss
//! that an exact guide has made. Verdicts come from the user's own grammar alone, so steering cannot change a label.
//!
//! An accepted text meets the steering if some tree of it does. For a rejected one, see [`near_miss`].

mod criterion;
mod directive;
mod errors;
mod generator;
mod guide;
mod lexemes;
mod lexical;
mod mend;
mod near_miss;
mod slip_site;
mod sources;

use std::sync::Arc;

use self::criterion::SteeredCriterion;
pub(crate) use self::directive::{Directive, Directives, Hook};
use self::directive::{Fault, Method};
use self::generator::{MendedDerivations, Steered};
use self::guide::Guide;
use self::lexemes::LexemeBounds;
use self::mend::{Mender, Taste};
use self::slip_site::SlipSite;
use self::sources::{Sources, Stock};
use super::{Engine, LanguageEngine};
use crate::error::{Error, Result};
use crate::grammar::cfg::NodeId;
use crate::grammar::syntax::NameId;
use crate::grammar::{CompiledGrammar, Phrase, RuleTree, TreeFilter, View};
use crate::request::{Request, Steer, Verdict};
use crate::sample::{Draft, Generator, Mixture, Rng};
use crate::shrink::{ShrinkDomain, Structure};
use crate::suite::{Coverage, Criterion};

/// How many times as much a shrink step costs for being checked against the steering, and perhaps mended.
const STEERING_COST: usize = 3;

/// A mended text is parsed again while its tree has holes, which settles one more level of nested rewrites each time.
const MOST_PARSES: usize = 8;

/// How many directives a message names.
const MOST_NAMED: usize = 3;

pub(crate) struct Steering {
    /// The user's grammar, which gives the verdicts.
    plain: Arc<CompiledGrammar>,
    guide: LanguageEngine,
    guide_grammar: Arc<CompiledGrammar>,
    directives: Directives,
    bounds: LexemeBounds,
    /// The rules of the guide that have a directive which it does not meet by construction.
    mended_rules: Vec<NameId>,
    stock: Stock,
}

impl Steering {
    /// Fails if a directive cannot be met, or if no text that meets it is found.
    pub(crate) fn new(plain: &Arc<CompiledGrammar>, directives: &Directives) -> Result<Steering> {
        let guide = Guide::new(plain, directives)?;
        let needs_mending = |&rule: &NameId| {
            let is_met = |own: &Directive| matches!(own, Directive::Narrow(_)) && guide.narrowed.contains(&rule);
            !guide.grammar.nodes_of(rule).is_empty() && !directives.of(rule).iter().all(is_met)
        };
        let mended_rules = directives.rules().filter(needs_mending).collect();
        let mut steering = Steering {
            plain: plain.clone(),
            guide: LanguageEngine::of_grammar(guide.grammar.clone()),
            guide_grammar: guide.grammar,
            directives: directives.clone(),
            bounds: guide.bounds,
            mended_rules,
            stock: Stock::default(),
        };
        if !steering.mended_rules.is_empty() {
            steering.fill_stock()?;
        }
        Ok(steering)
    }

    fn guide_grammar(&self) -> &CompiledGrammar {
        &self.guide_grammar
    }

    fn sources(&self) -> Sources {
        Sources::new(self, &Request::new(Verdict::Accepted, self.plain.limits))
    }

    /// Whether every sentence of the guide meets the directives on rules, so that no tree need be looked at.
    fn guide_is_exact(&self) -> bool {
        self.mended_rules.is_empty() && self.directives.max_depth.is_none() && self.plain.derives_exactly()
    }

    fn has_verdict(&self, text: &str, verdict: Verdict) -> bool {
        Verdict::of(self.plain.accepts(text)) == verdict && !self.plain.is_disputed(text)
    }
}

/// Trees and their check.
impl Steering {
    fn fault_in(&self, text: &str, tree: &RuleTree) -> Option<Fault> {
        self.directives.fault_in(&self.plain.syntax, text, &tree.matches)
    }

    /// The tree that `parse` gives, and whether it is sound. If the first is not, and the grammar may be ambiguous, a
    /// sound one is searched for.
    fn best_tree(
        &self,
        grammar: &CompiledGrammar,
        text: &str,
        parse: &dyn Fn(Option<&dyn TreeFilter>) -> Option<RuleTree>,
    ) -> Option<(RuleTree, bool)> {
        let first = parse(None)?;
        if self.fault_in(text, &first).is_none() {
            return Some((first, true));
        }
        let has_one_tree = !grammar.derives_exactly() || grammar.ll1_graph().is_some();
        if !has_one_tree
            && self.directives.rules().next().is_some()
            && let Some(other) = parse(Some(&self.directives))
            && self.fault_in(text, &other).is_none()
        {
            return Some((other, true));
        }
        Some((first, false))
    }

    fn best_sentence_tree(&self, grammar: &CompiledGrammar, text: &str) -> Option<(RuleTree, bool)> {
        self.best_tree(grammar, text, &|filter| grammar.sentence_tree(text, filter))
    }

    /// A tree of an accepted text that meets the steering.
    pub(crate) fn sound_tree(&self, text: &str) -> Option<RuleTree> {
        let (tree, is_sound) = self.best_sentence_tree(self.guide_grammar(), text)?;
        is_sound.then_some(tree)
    }

    /// Whether an accepted text meets the steering.
    fn is_met_by(&self, text: &str) -> bool {
        if self.bounds.fault_in(self.plain.terminals.lexer(), text).is_some() {
            false
        } else if self.guide_is_exact() {
            self.guide_grammar.accepts(text)
        } else {
            self.sound_tree(text).is_some()
        }
    }

    /// A text with its tree as a use of `rule`, unless the rule does not derive it.
    fn parse_as(&self, rule: NameId, text: &str) -> Option<Phrase> {
        let plain = &*self.plain;
        let text = text.to_owned();
        match self.best_tree(plain, &text, &|filter| plain.rule_tree(rule, &text, filter)) {
            Some((RuleTree { matches, .. }, _)) => Some(Phrase { text, matches }),
            None if plain.reads_by_context() || plain.may_derive_in_context(rule, &text) => {
                let is_token = |&node: &NodeId| plain.cfg.children(node).is_empty();
                let view = if plain.nodes_of(rule).iter().any(is_token) {
                    View::Shown
                } else {
                    View::Opaque
                };
                Some(Phrase::leaf(rule, text, view))
            }
            None => None,
        }
    }

    /// The shortest text of a rule in the guide.
    fn shortest_of(&self, rule: NameId) -> Option<Phrase> {
        self.parse_as(rule, &self.guide_grammar.shortest_text_of(rule)?)
    }

    /// Why a text is no case of a suite, which names the directives that it fails.
    fn reason_against(&self, text: &str) -> String {
        let plain = &self.plain;
        let sentence = if plain.accepts(text) {
            Some(text.to_owned())
        } else {
            plain.repair(text)
        };
        let mut faults = Vec::new();
        if let Some(sentence) = sentence {
            faults.extend(self.bounds.fault_in(plain.terminals.lexer(), &sentence));
            let tree = plain.sentence_tree(&sentence, None).unwrap_or_default();
            faults.extend(
                self.directives
                    .innermost_faults(&plain.syntax, &sentence, &tree.matches),
            );
        }
        if let Some(avoided) = faults.iter().find(|fault| fault.method == Method::Avoid) {
            return format!("shut out by {}", avoided.describe(&plain.syntax));
        }
        format!("no case was found under {}", self.describe(faults))
    }

    /// Some directives for a message, each once.
    fn describe(&self, faults: Vec<Fault>) -> String {
        let mut names: Vec<String> = Vec::new();
        for name in faults.into_iter().map(|fault| fault.describe(&self.plain.syntax)) {
            if !names.contains(&name) {
                names.push(name);
            }
        }
        match names.len() {
            0 => "the steering".to_owned(),
            1..=MOST_NAMED => names.join(", "),
            all => format!("{} and {} more", names[..MOST_NAMED].join(", "), all - MOST_NAMED),
        }
    }

    /// For directives that can each be met, but not in one sentence.
    pub(crate) fn conflict(&self) -> Error {
        let all = self.directives.all().map(|(rule, directive)| Fault {
            method: directive.method(),
            rule,
        });
        errors::no_sentence(&self.plain, &self.describe(all.collect()))
    }

    /// Whether the directives may conflict without the guide being empty.
    pub(crate) fn may_conflict(&self) -> bool {
        !self.guide_is_exact() || !self.bounds.is_empty()
    }
}

/// Mending whole texts.
impl Steering {
    fn mend_sentence(&self, mender: &mut Mender, mut text: String, site: &mut SlipSite) -> Option<String> {
        let guide = self.guide_grammar();
        if let Some(lexer) = guide.terminals.lexer() {
            self.bounds.mend(lexer, &mut text, &mender.taste, site);
        }
        if self.guide_is_exact() && guide.accepts(&text) {
            return Some(text);
        }
        for _ in 0..MOST_PARSES {
            let guided = self.best_sentence_tree(guide, &text);
            let (RuleTree { matches, .. }, is_sound) =
                guided.or_else(|| self.best_sentence_tree(&self.plain, &text))?;
            let mut phrase = Phrase { text, matches };
            if !is_sound && !mender.mend(&mut phrase, site) {
                return None;
            }
            if phrase.subtree(&self.plain.syntax, 0).is_whole() {
                return Some(phrase.text);
            }
            text = phrase.text;
        }
        None
    }

    /// A text of either kind, made to meet the steering as far as that can be done without checking.
    fn mend_with(&self, text: &str, taste: Taste) -> Option<String> {
        let sources = self.sources();
        let mut draft = Draft::default();
        let mut mender = Mender::new(self, &sources, taste, &mut draft);
        if self.plain.accepts(text) {
            self.mend_sentence(&mut mender, text.to_owned(), &mut SlipSite::default())
        } else {
            self.mend_near_miss(&mut mender, text)
        }
    }
}

/// What the engine of a steered language does in the place of its own.
impl Steering {
    /// An accepted text that meets the steering, close to a rejected one.
    pub(crate) fn repair(&self, text: &str) -> Option<String> {
        self.repair_of(text).map(|repair| repair.text)
    }

    pub(crate) fn generator(self: &Arc<Steering>, request: &Request) -> Result<Box<dyn Generator>> {
        let steered = self.mending(self.guide.generator(request)?, request);
        if request.verdict == Verdict::Rejected || request.uniform || self.guide_is_exact() {
            return Ok(steered);
        }
        let derived = MendedDerivations {
            steering: self.clone(),
            sources: Sources::new(self, request),
        };
        Ok(Box::new(Mixture {
            first: Box::new(derived),
            second: steered,
            share: 0,
        }))
    }

    /// A generator that mends the strings of another.
    pub(crate) fn mending(self: &Arc<Steering>, drawn: Box<dyn Generator>, request: &Request) -> Box<dyn Generator> {
        Box::new(Steered::new(self, drawn, request))
    }

    /// A text that meets the steering, made from any text at random.
    pub(crate) fn conform(&self, text: &str, rng: &mut Rng) -> Option<String> {
        let mended = self.mend_with(text, Taste::Random(Rng::new(rng.next())))?;
        (self.admits(&mended) && !self.plain.is_disputed(&mended)).then_some(mended)
    }

    pub(crate) fn shrink_domain(&self, request: &Request) -> Arc<dyn ShrinkDomain> {
        Arc::new(GuidedDomain {
            plain: self.plain.clone(),
            guided: self.guide.shrink_domain(request),
        })
    }

    /// `whole` is the criterion of the user's grammar.
    pub(crate) fn criterion<'a>(
        &'a self,
        whole: Box<dyn Criterion + 'a>,
        coverage: Coverage,
    ) -> Box<dyn Criterion + 'a> {
        let is_narrower = !Arc::ptr_eq(&self.plain, &self.guide_grammar);
        Box::new(SteeredCriterion {
            steering: self,
            coverage,
            whole,
            guided: is_narrower.then(|| self.guide.criterion(coverage).ok()).flatten(),
        })
    }
}

impl Steer for Steering {
    fn admits(&self, text: &str) -> bool {
        if self.plain.accepts(text) {
            self.is_met_by(text)
        } else {
            self.repair_of(text).is_some_and(|repair| repair.is_close)
        }
    }

    fn mend(&self, text: &str) -> Option<String> {
        self.mend_with(text, Taste::Simplest)
    }
}

/// Shrinks along the guide, with the verdicts of the user's grammar.
struct GuidedDomain {
    plain: Arc<CompiledGrammar>,
    guided: Arc<dyn ShrinkDomain>,
}

impl ShrinkDomain for GuidedDomain {
    fn accepts(&self, text: &str) -> bool {
        self.plain.accepts(text)
    }

    fn is_disputed(&self, text: &str) -> bool {
        self.plain.is_disputed(text)
    }

    fn structure(&self, text: &[char]) -> Arc<dyn Structure> {
        self.guided.structure(text)
    }

    fn cost(&self) -> usize {
        self.guided.cost() * STEERING_COST
    }
}
