//! The part of `Coverage::Standard` that is about characters: each lexical unit gets a light suite of its own, and
//! each text of that suite is set in the shortest sentence that has the unit.

mod thin;

use std::ops::Range;
use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::Filler;
use super::budget::Thinnable;
use super::units::{Unit, UnitSite, Units};
use crate::automaton::{CharAutomaton, CharSet, StateId, Symbol};
use crate::error::Result;
use crate::grammar::Branch;
use crate::limits::Limits;
use crate::suite::dfa::{OnDfa, Role, near_outside, tested_ranges};
use crate::suite::plain::{DfaFiller, Literals};
use crate::suite::{Collector, Coverage, Criterion, Target};

/// How many wrong characters are tried in the place of the last one of a keyword. A grammar may have hundreds of
/// keywords, so each gets few cases.
const WRONG_LAST_CHARACTERS: usize = 2;

/// What turns a keyword into a name, though a parser that looks only for a letter after it may not notice.
const NAME_ENDINGS: [char; 2] = ['1', '_'];

/// A piece with so many targets is worth saving from a dispute. Asking takes a run of each parser.
const MANY_TARGETS: usize = 3;

pub(super) struct Lexical<'a> {
    filler: Rc<Filler<'a>>,
    units: Rc<Units>,
    /// The cases in the budget of the whole suite.
    budget: usize,
}

/// A text with a place for the text of a unit.
pub(super) struct Template {
    text: String,
    /// The bytes that the unit's text replaces.
    slot: Range<usize>,
}

impl Template {
    /// The shortest plain sentence that has a place for a unit, if it can be spelt. A PEG must read the unit there.
    pub(super) fn new(filler: &Filler, site: UnitSite) -> Option<Template> {
        let grammar = filler.grammar;
        let terminals = &grammar.terminals;
        let words = filler.words();
        match site {
            UnitSite::Node(node) if !grammar.derives_exactly() => {
                let (witness, branch) = filler.retries()?.use_of(node)?;
                let slot = witness.parse.spans[branch].clone();
                Some(Template {
                    text: witness.text,
                    slot,
                })
            }
            UnitSite::Node(node) => {
                let entry = grammar.entry(node);
                let frame = words.frame(entry);
                let text = filler.as_written(filler.spell(&frame.around(&[&words.finish(entry)]))?);
                let start = filler.spell(&frame.before)?.len();
                let end = text.len() - filler.spell(&frame.after)?.len();
                Some(Template { text, slot: start..end })
            }
            UnitSite::Token { reader, token } => {
                // The token is spelt along with the rest, so that its neighbours are kept apart from it.
                let frame = words.frame(grammar.entry(reader));
                let text = filler.spell(&frame.around(&[&[token]]))?;
                let slot = terminals.read(&text).spans(&text).swap_remove(frame.before.len());
                Some(Template { text, slot })
            }
            UnitSite::Skipped => {
                let text = filler.spell(&words.finish(words.network.start()))?;
                // Under the off-side rule, skipped text before the first token would indent it.
                let at = match terminals.lexer_with_layout() {
                    Some(_) => text.trim_end_matches('\n').len(),
                    None => 0,
                };
                Some(Template { text, slot: at..at })
            }
        }
    }

    pub(super) fn before(&self) -> &str {
        &self.text[..self.slot.start]
    }

    pub(super) fn after(&self) -> &str {
        &self.text[self.slot.end..]
    }

    fn fill(&self, piece: &str) -> String {
        [self.before(), piece, self.after()].concat()
    }
}

impl<'a> Lexical<'a> {
    pub(super) fn new(filler: Rc<Filler<'a>>, units: Rc<Units>, budget: usize) -> Lexical<'a> {
        Lexical { filler, units, budget }
    }

    /// Whether a PEG never reads anything with a unit.
    fn reads_nothing(&self, unit: &Unit) -> bool {
        match (unit.site, self.filler.retries()) {
            (UnitSite::Node(node), Some(retries)) => retries.skips().reads_nothing(node),
            _ => false,
        }
    }

    /// The sentence for a unit. A unit that has none is listed as uncovered.
    fn template(&self, unit: &Unit, out: &mut Collector) -> Option<Template> {
        let template = Template::new(&self.filler, unit.site);
        if template.is_none() {
            let target = Target::new(format!("the characters of {}", unit.name));
            out.uncovered.push(target);
        }
        template
    }

    /// Sets a text of a unit's own suite in its sentence.
    fn cover_piece(
        &self,
        unit: &Unit,
        template: &Template,
        piece: &str,
        targets: &[Target],
        out: &mut Collector,
    ) -> Result<()> {
        let text = template.fill(piece);
        if targets.len() >= MANY_TARGETS && self.filler.grammar.is_disputed(&text) {
            self.cover_beyond_dispute(unit, template, piece, targets, out)?;
        }
        out.add(text, targets.iter().map(|target| within(unit, target)))
    }

    /// A disputed text is left out of the suite, mostly for one of its characters. So this covers what it can of the
    /// piece's `targets` with parts of the piece. Where a dispute starts, the character before it ends a case, and is
    /// then left out.
    fn cover_beyond_dispute(
        &self,
        unit: &Unit,
        template: &Template,
        piece: &str,
        targets: &[Target],
        out: &mut Collector,
    ) -> Result<()> {
        let grammar = self.filler.grammar;
        let criterion = criterion_of(unit, &self.filler.literals);
        let mut add = |part: &str| {
            let met = criterion
                .targets_of(part)
                .into_iter()
                .filter(|met| targets.contains(met));
            out.add_if_new(template.fill(part), met.map(|target| within(unit, &target)))
        };
        let is_disputed = |part: &str| grammar.is_disputed(&template.fill(part));
        let mut kept = String::new();
        for c in piece.chars() {
            let longer = format!("{kept}{c}");
            if !is_disputed(&longer) {
                kept = longer;
                continue;
            }
            add(&kept)?;
            let mut replaced = kept.clone();
            replaced.pop();
            replaced.push(c);
            if !is_disputed(&replaced) {
                kept = replaced;
            }
        }
        add(&kept)
    }
}

impl Criterion for Lexical<'_> {
    fn cover(&self, out: &mut Collector) -> Result<()> {
        self.cover_within(usize::MAX, out)
    }

    fn targets_of(&self, text: &str) -> Vec<Target> {
        let Some(parse) = self.filler.grammar.own_parse(text) else {
            return Vec::new();
        };
        let mut found = Vec::new();
        for unit in &self.units.units {
            let mut pieces = FxHashSet::default();
            for (branch, span) in parse.derivation.branches.iter().zip(&parse.spans) {
                if is_use_of(unit, branch, &parse.word) {
                    pieces.insert(&text[span.clone()]);
                }
            }
            if pieces.is_empty() {
                continue;
            }
            let criterion = criterion_of(unit, &self.filler.literals);
            for piece in pieces {
                for target in criterion.targets_of(piece) {
                    found.push(within(unit, &target));
                }
                found.push(within(unit, &spelt(piece)));
            }
        }
        found
    }
}

#[inline(always)]
fn is_use_of(unit: &Unit, branch: &Branch, word: &[Symbol]) -> bool {
    match unit.site {
        UnitSite::Node(node) => branch.entry.0 == node.0,
        UnitSite::Token { token, .. } => branch.span.len() == 1 && word[branch.span.start] == token,
        UnitSite::Skipped => false,
    }
}

/// A target of a unit's own suite, as a target of the grammar's.
fn within(unit: &Unit, target: &Target) -> Target {
    Target::new(format!("{}, {target}", unit.name))
}

fn spelt(text: &str) -> Target {
    Target::new(format!("spelt {text:?}"))
}

fn criterion_of<'a>(unit: &'a Unit, literals: &Literals) -> OnDfa<'a> {
    OnDfa::with_literals(&unit.dfa, Role::Part, Coverage::Standard, literals)
}

/// The suite of a unit on its own.
fn suite_of(unit: &Unit, literals: &Literals, limits: Limits) -> Result<Collector> {
    let mut suite = Collector::new(limits);
    match keyword_spellings(&unit.dfa, literals) {
        Some(texts) => {
            for text in texts {
                let target = spelt(&text);
                suite.add(text, [target])?;
            }
        }
        None => criterion_of(unit, literals).cover(&mut suite)?,
    }
    Ok(suite)
}

/// The texts to try if a DFA is that of a keyword or a sign. It has no ranges to get wrong, so it is tried whole, in
/// other cases, cut short, drawn out, turned into a name, and with a wrong last character.
fn keyword_spellings(dfa: &CharAutomaton, literals: &Literals) -> Option<Vec<String>> {
    let last_class = last_class_of_keyword(dfa)?;
    let text = DfaFiller::plain(dfa, literals).completion(StateId::START);
    let (last_at, _) = text.char_indices().next_back()?;
    let (head, last) = text.split_at(last_at);
    let mut texts = vec![
        text.clone(),
        text.to_uppercase(),
        text.to_lowercase(),
        format!("{}{}", head.to_lowercase(), last.to_uppercase()),
        head.to_owned(),
        format!("{text}{last}"),
    ];
    if text.starts_with(|c: char| c.is_ascii_alphabetic()) {
        let (initial, rest) = text.split_at(1);
        texts.push(format!("{}{}", initial.to_uppercase(), rest.to_lowercase()));
        texts.extend(NAME_ENDINGS.map(|ending| format!("{text}{ending}")));
    }
    let wrong_characters = near_outside(&tested_ranges(last_class));
    for wrong in wrong_characters.into_iter().take(WRONG_LAST_CHARACTERS) {
        texts.push(format!("{head}{wrong}"));
    }
    Some(texts)
}

/// The class of the last edge, if a DFA is one chain in which each edge reads a single character or one of two
/// letters, as where case is ignored.
fn last_class_of_keyword(dfa: &CharAutomaton) -> Option<&CharSet> {
    let mut last_class = None;
    for state in dfa.automaton.states() {
        let is_accepting = dfa.automaton.is_accepting(state);
        match dfa.automaton.edges(state) {
            [] if is_accepting => {}
            [edge] if !is_accepting => {
                let class = dfa.alphabet.class(edge.symbol);
                let is_two_letters = class.len() == 2 && class.chars().all(|c| c.is_ascii_alphabetic());
                if class.len() != 1 && !is_two_letters {
                    return None;
                }
                last_class = Some(class);
            }
            _ => return None,
        }
    }
    last_class
}
