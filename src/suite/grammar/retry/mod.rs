//! Covers the targets of a grammar that has a PEG, whose rules derive more than it accepts and in more ways.
//!
//! A target counts as covered only by a text whose parse by the PEG has it. The shortest sentence comes first. Where the
//! PEG rejects that or reads it otherwise, other sentences are tried: with skipped text between their parts, in
//! surroundings that have served before, and with other alternatives. The draws have fixed seeds, and the work is bounded.
//!
//! A criterion gives a [`Sketch`] of the part of a sentence that its target needs. `sketch` completes it, `draft` writes it
//! out, and `stock` keeps what has served. `skips` proves some targets impossible, and `pairs` has a search of its own.

mod draft;
mod pairs;
mod sketch;
mod skips;
mod stock;

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::Filler;
use super::words::Word;
use crate::automaton::Symbol;
use crate::error::Result;
use crate::grammar::cfg::{NodeId, RuleId};
use crate::grammar::syntax::peg::StackNode;
use crate::grammar::{CompiledGrammar, Parse};
use crate::sample::Rng;
use crate::suite::{Collector, Target};
use draft::Style;
pub(super) use pairs::PairGoal;
use sketch::Places;
pub(super) use sketch::{Piece, Sketch};
pub(super) use skips::Skips;
use stock::Stock;

/// How many other sentences are tried for one target. One that no text has takes them all.
const ATTEMPTS: usize = 64;
/// The work that one criterion may spend on other sentences, in tasks of the PEG's interpreter. It is about a second
/// unoptimised.
const BUDGET: usize = 6_000_000;
/// The search for the use of one node gets one part in so many of that.
const SEARCHES_FOR_USES: usize = 50;
/// What it costs in such tasks to draw a sentence, and then to write and to parse each byte of it.
const DRAW_COST: usize = 200;
const BYTE_COST: usize = 20;

/// What the criteria of one suite learn of a grammar, and share.
pub(super) struct Experience {
    places: Places,
    skips: Skips,
    /// The terminals that are white space on their own, the plainest first.
    separators: Vec<Symbol>,
    /// The nodes that push their text onto the stack.
    pushes: Vec<NodeId>,
    stock: RefCell<Stock>,
    /// What is left of the [`BUDGET`] of the search at hand.
    work_left: Cell<usize>,
}

impl Experience {
    pub(super) fn new(grammar: &CompiledGrammar) -> Experience {
        let places = Places::new(&grammar.cfg);
        let is_push = |&node: &NodeId| matches!(sketch::stack_use(grammar, node), Some(StackNode::Push));
        Experience {
            skips: Skips::new(grammar, &places),
            places,
            separators: separators(grammar),
            pushes: grammar.cfg.node_ids().filter(is_push).collect(),
            stock: RefCell::new(Stock::new(&grammar.cfg)),
            work_left: Cell::new(0),
        }
    }
}

/// A blank, and a line feed to end a comment, or else whatever character is white space.
fn separators(grammar: &CompiledGrammar) -> Vec<Symbol> {
    let is_white_space = |text: &String| grammar.recognizer().is_white_space(text);
    let mut texts = Vec::from_iter([" ", "\n"].map(String::from).into_iter().filter(is_white_space));
    if texts.is_empty() {
        texts.extend(grammar.terminals.examples().into_iter().flatten().find(is_white_space));
    }
    grammar.terminals.read(&texts.concat()).word
}

/// Draws a sketch, or gives `None` if this draw found none.
pub(super) type Sketcher<'a> = Box<dyn Fn(&mut Rng) -> Option<Sketch> + 'a>;

/// A target with the ways to look for it.
pub(super) struct Goal<'a> {
    pub(super) target: Target,
    /// The sentence that would do if the rules derived exactly. Several goals may share one.
    pub(super) shortest: Option<Rc<Word>>,
    pub(super) sketch: Sketcher<'a>,
}

/// An accepted text with the PEG's own parse of it.
pub(super) struct Witness {
    pub(super) text: String,
    pub(super) parse: Parse,
}

#[derive(Clone, Copy)]
pub(super) struct Retries<'a> {
    pub(super) filler: &'a Filler<'a>,
    pub(super) experience: &'a Experience,
}

impl<'a> Retries<'a> {
    pub(super) fn skips(self) -> &'a Skips {
        &self.experience.skips
    }

    /// A node that derives what a rule does. For the rule of skipped text it is a gap, which a draft fills as such.
    pub(super) fn call_of(self, rule: RuleId) -> NodeId {
        let grammar = self.filler.grammar;
        let body = grammar.cfg.rule(rule).body;
        let first_call = self.experience.places.of(body).first().map(|place| place.parent);
        first_call.filter(|&call| sketch::is_gap(grammar, call)).unwrap_or(body)
    }

    /// A sketch of some push that reads a terminal, which puts the terminal where the stack is read.
    pub(super) fn push_with(self, terminal: Symbol, rng: &mut Rng) -> Option<Sketch> {
        let push = *rng.pick(Some(&self.experience.pushes).filter(|pushes| !pushes.is_empty())?);
        Sketch::containing(self.filler.grammar, push, terminal, rng)
    }

    /// Covers each goal or lists it as uncovered. `targets_in` gives the targets that a parse has.
    ///
    /// The goals take turns, since what one finds may cover another, or give it surroundings.
    pub(super) fn cover(
        self,
        mut goals: Vec<Goal>,
        targets_in: &dyn Fn(&Parse) -> Vec<Target>,
        out: &mut Collector,
    ) -> Result<()> {
        let wanted: FxHashSet<Target> = goals.iter().map(|goal| goal.target.clone()).collect();
        let add = |witness: Witness, out: &mut Collector| {
            let targets = targets_in(&witness.parse).into_iter();
            out.add_if_new(witness.text, targets.filter(|target| wanted.contains(target)))
        };
        let mut tried = FxHashSet::default();
        for goal in &goals {
            if !out.is_covered(&goal.target)
                && let Some(word) = &goal.shortest
                && tried.insert(word)
                && let Some(witness) = self.try_word(word)
            {
                add(witness, out)?;
            }
        }
        self.allow(BUDGET);
        let mut tried = FxHashSet::default();
        let mut rng = Rng::seeded(0);
        for attempt in 0..ATTEMPTS {
            goals.retain(|goal| !out.is_covered(&goal.target));
            for goal in &goals {
                if !out.is_covered(&goal.target)
                    && let Some(witness) = self.try_sketch(&goal.sketch, attempt, &mut rng, &mut tried)
                {
                    add(witness, out)?;
                }
            }
        }
        out.uncovered.extend(goals.into_iter().map(|goal| goal.target));
        Ok(())
    }

    /// A text in which the PEG reads something with a node, and the index of that branch in its parse.
    pub(super) fn use_of(self, node: NodeId) -> Option<(Witness, usize)> {
        let grammar = self.filler.grammar;
        let words = self.filler.words();
        let entry = grammar.entry(node);
        let with_branch = |witness: Witness| {
            let mut branches = witness.parse.derivation.branches.iter();
            let index = branches.position(|branch| branch.entry.0 == node.0 && !branch.span.is_empty())?;
            Some((witness, index))
        };
        let shortest = self.try_word(&words.frame(entry).around(&[&words.non_empty(entry)]));
        self.allow(BUDGET / SEARCHES_FOR_USES);
        let sketch: Sketcher = Box::new(|_| Some(Sketch::of(grammar, node, vec![Piece::Filled(node)])));
        let mut tried = FxHashSet::default();
        let mut rng = Rng::seeded(0);
        let others = (0..ATTEMPTS).filter_map(|attempt| self.try_sketch(&sketch, attempt, &mut rng, &mut tried));
        shortest.into_iter().chain(others).find_map(with_branch)
    }

    fn try_word(self, word: &[Symbol]) -> Option<Witness> {
        self.witness(self.filler.spell(word)?, &[])
    }

    /// `tried` has the texts that were parsed before, and so have nothing more to give.
    fn try_sketch(
        self,
        sketcher: &Sketcher,
        attempt: usize,
        rng: &mut Rng,
        tried: &mut FxHashSet<String>,
    ) -> Option<Witness> {
        self.spend(DRAW_COST)?;
        let style = Style::of_attempt(attempt, &self.experience.separators, rng);
        let pieces = self.complete(sketcher(rng)?, &style, rng)?;
        let draft = self.draft(&pieces, &style, rng)?;
        self.spend(draft.text.len() * BYTE_COST)?;
        if tried.contains(&draft.text) {
            return None;
        }
        let witness = self.witness(draft.text, &draft.expected)?;
        tried.insert(witness.text.clone());
        Some(witness)
    }

    fn allow(self, work: usize) {
        self.experience.work_left.set(work);
    }

    /// `None` if the budget was used up before.
    fn spend(self, work: usize) -> Option<()> {
        let left = self.experience.work_left.get();
        self.allow(left.saturating_sub(work));
        (left > 0).then_some(())
    }

    /// The parse of a text that is accepted beyond dispute. Checking the `expected` steps first saves most parses of
    /// texts that are read in another way than was meant.
    fn witness(self, text: String, expected: &[draft::Expected]) -> Option<Witness> {
        let grammar = self.filler.grammar;
        let (reading, work) = grammar.recognizer().reading(&text);
        self.spend(work);
        let reading = reading?;
        let is_as_meant = expected.iter().all(|wanted| reading.begins(wanted.step, wanted.start));
        if !is_as_meant || !grammar.recognizer().rivals_accept(&text) {
            return None;
        }
        let parse = grammar.parse_as_read(&text, &reading)?;
        self.experience.stock.borrow_mut().learn(grammar, &parse);
        Some(Witness { text, parse })
    }
}
