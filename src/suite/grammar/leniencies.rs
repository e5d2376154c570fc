//! The slips that people make, in the rules that `Coverage::Standard` covers by terminal. `suite::leniency` has the edits.
//!
//! The suite of a token stands in one sentence only, while a parser may read a number or a separator by other code at
//! each place where the grammar has one. So those places get their edits here.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::Filler;
use super::parts::rule_name;
use super::units::Units;
use super::words::{Frame, Word};
use crate::automaton::{CharSet, Symbol};
use crate::error::Result;
use crate::grammar::cfg::{Form, NodeId, RuleId};
use crate::grammar::{CompiledGrammar, clip};
use crate::request::Verdict;
use crate::suite::leniency::{self, Place, Variant, spread};
use crate::suite::{Collector, Criterion, Target};

/// How many leaves are looked at, and how many of them get each kind of edit. More would swell a large grammar's suite.
const MOST_LEAVES: usize = 400;
const MOST_PLACES: usize = 30;
/// A node whose shortest sentence has more characters is passed over, since each of its edits costs a parse.
const LONGEST_SENTENCE: usize = 1000;
/// How many choices get crossings, and how many of the alternatives of each.
const CROSSED_CHOICES: usize = 12;
const CROSSED_ALTERNATIVES: usize = 4;
/// How many characters of a part of the grammar a target shows, so that it fits on a line.
const SHOWN_CHARS: usize = 32;

pub(super) struct Leniencies<'a> {
    filler: Rc<Filler<'a>>,
    units: Rc<Units>,
}

/// A node in the shortest sentence that has it.
struct Site {
    name: String,
    before: String,
    own: String,
    after: String,
    /// The bytes at the end of `before` that only keep two tokens apart.
    gap: usize,
}

impl Site {
    /// Calls `with` for the first character of the node's own text.
    fn at_start<T>(&self, with: impl FnOnce(Place) -> T) -> Option<T> {
        let c = self.own.chars().next()?;
        Some(with(Place {
            before: &self.before,
            c,
            after: &[&self.own[c.len_utf8()..], &self.after].concat(),
            class: &CharSet::single(c),
        }))
    }
}

impl<'a> Leniencies<'a> {
    pub(super) fn new(filler: Rc<Filler<'a>>, units: Rc<Units>) -> Leniencies<'a> {
        Leniencies { filler, units }
    }

    fn grammar(&self) -> &'a CompiledGrammar {
        self.filler.grammar
    }

    /// The nodes of the structural rules that are in some short sentence, and whose form `is_wanted`.
    fn nodes(&self, is_wanted: &dyn Fn(&Form) -> bool) -> Vec<(RuleId, NodeId)> {
        let grammar = self.grammar();
        let mut seen = FxHashSet::default();
        let mut nodes = Vec::new();
        for rule in grammar
            .cfg
            .rule_ids()
            .filter(|rule| self.units.is_structural[rule.index()])
        {
            for node in grammar.cfg.body_nodes(rule) {
                let length = self.filler.shortest_words().through(grammar.entry(node));
                if length <= LONGEST_SENTENCE && is_wanted(grammar.cfg.form(node)) && seen.insert(node) {
                    nodes.push((rule, node));
                }
            }
        }
        nodes
    }

    /// The plain sentence in which a node derives `word`, which must not be empty.
    fn site(&self, rule: RuleId, node: NodeId, word: &[Symbol]) -> Option<Site> {
        let grammar = self.grammar();
        let frame: Frame = self.filler.words().frame(grammar.entry(node));
        let text = self.filler.as_written(self.filler.spell(&frame.around(&[word]))?);
        let spans = grammar.terminals.read(&text).spans(&text);
        let first = frame.before.len();
        let start = spans.get(first).filter(|_| !word.is_empty())?.start;
        let end = spans.get(first + word.len() - 1)?.end.max(start);
        let previous_end = first.checked_sub(1).map_or(start, |previous| spans[previous].end);
        let span = grammar.span_of(node);
        let written = clip(span.text(), SHOWN_CHARS);
        Some(Site {
            name: format!(
                "`{}`: `{written}` at {}",
                rule_name(grammar, rule),
                span.written_position()
            ),
            before: text[..start].to_owned(),
            own: text[start..end].to_owned(),
            after: text[end..].to_owned(),
            gap: start.saturating_sub(previous_end),
        })
    }

    /// The terminals, and the calls of the rules that serve as tokens.
    fn leaves(&self) -> Vec<Site> {
        let is_leaf = |form: &Form| match form {
            Form::Terminal(_) | Form::Words(_) => true,
            Form::Call(callee) => !self.units.is_structural[callee.index()],
            _ => false,
        };
        let words = self.filler.words();
        let worded = self.nodes(&is_leaf).into_iter().map(|(rule, node)| {
            let word = words.non_empty(self.grammar().entry(node));
            (rule, node, word)
        });
        // Keywords are most of the leaves of a large grammar, and must not crowd out the others.
        let starts_with_letter = |(_, _, word): &(RuleId, NodeId, Word)| {
            let text = word.first().and_then(|&symbol| self.filler.text_of(symbol));
            text.is_some_and(|text| text.starts_with(char::is_alphabetic))
        };
        let (names, others): (Vec<_>, Vec<_>) = worded.partition(starts_with_letter);
        let chosen = spread(others, MOST_LEAVES).chain(spread(names, MOST_LEAVES / 4));
        chosen
            .filter_map(|(rule, node, word)| self.site(rule, node, &word))
            .collect()
    }

    fn add(&self, owner: Option<&Site>, variant: Variant, out: &mut Collector) -> Result<()> {
        let grammar = self.grammar();
        let is_spellable = variant.text.chars().all(|c| grammar.terminals.universe().contains(c));
        if !is_spellable || grammar.accepts_cheaply(&variant.text).map(Verdict::of) != Some(variant.wanted) {
            return Ok(());
        }
        let description = match owner {
            Some(site) => format!("{}, {}", site.name, variant.what),
            None => variant.what,
        };
        out.add_if_roomy(variant.text, [Target::new(description)])
    }

    fn edit_leaves(&self, out: &mut Collector) -> Result<()> {
        let leaves = self.leaves();
        let such_as =
            |suits: &dyn Fn(&Site) -> bool| spread(leaves.iter().filter(|&site| suits(site)).collect(), MOST_PLACES);
        let numbers = such_as(&|site| site.at_start(|place| place.starts_digits()) == Some(true));
        let separators = such_as(&|site| site.at_start(|place| place.is_separator()) == Some(true));
        for site in numbers.chain(separators) {
            for variant in site.at_start(|place| place.variants()).unwrap_or_default() {
                self.add(Some(site), variant, out)?;
            }
        }
        // Without the gap, a keyword runs on into a name.
        for site in such_as(&|site| site.gap > 0) {
            let touching = &site.before[..site.before.len() - site.gap];
            let target = Target::new(format!("{}, touching the token before it", site.name));
            out.add_if_roomy([touching, &site.own, &site.after].concat(), [target])?;
        }
        self.edit_gap(&leaves, out)
    }

    /// Tries control characters between two tokens, where the lexer skips white space.
    fn edit_gap(&self, leaves: &[Site], out: &mut Collector) -> Result<()> {
        let skips_blanks = self
            .grammar()
            .terminals
            .lexer()
            .is_some_and(|lexer| !lexer.separator().is_empty());
        let Some(site) = leaves.iter().find(|site| skips_blanks && !site.before.is_empty()) else {
            return Ok(());
        };
        let place = Place {
            before: &site.before,
            c: ' ',
            after: &[&site.own[..], &site.after].concat(),
            class: &CharSet::single(' '),
        };
        for variant in place.variants() {
            self.add(Some(site), variant, out)?;
        }
        Ok(())
    }

    fn cross_alternatives(&self, out: &mut Collector) -> Result<()> {
        let grammar = self.grammar();
        let choices = self.nodes(&|form| matches!(form, Form::Choice(_)));
        for (rule, choice) in spread(choices, CROSSED_CHOICES) {
            let alternatives = spread(grammar.cfg.children(choice).to_vec(), CROSSED_ALTERNATIVES);
            let word_of = |alternative| self.filler.words().non_empty(grammar.entry(alternative));
            let sites: Vec<Site> = alternatives
                .filter_map(|alternative| self.site(rule, choice, &word_of(alternative)))
                .collect();
            for first in &sites {
                for second in sites.iter().filter(|second| second.own != first.own) {
                    for crossing in leniency::crossings(&first.own, &second.own) {
                        let variant = Variant {
                            text: [&first.before[..], &crossing, &first.after].concat(),
                            what: format!("{:?} turns into {:?}", first.own, second.own),
                            wanted: Verdict::Rejected,
                        };
                        self.add(Some(first), variant, out)?;
                    }
                }
            }
        }
        Ok(())
    }
}

impl Criterion for Leniencies<'_> {
    fn cover(&self, out: &mut Collector) -> Result<()> {
        self.edit_leaves(out)?;
        self.cross_alternatives(out)?;
        let words = self.filler.words();
        if let Some(text) = self.filler.spell(&words.non_empty(words.network.start())) {
            for variant in leniency::surroundings(&self.filler.as_written(text)) {
                self.add(None, variant, out)?;
            }
        }
        Ok(())
    }

    /// Each target is about one text, and an input that is the text of a case counts for what that case covers.
    fn targets_of(&self, _text: &str) -> Vec<Target> {
        Vec::new()
    }
}
