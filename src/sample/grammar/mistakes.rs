//! The mistakes that a parser of a grammar is most likely to have, each at one node: an item that it does not insist
//! on, a class that is too wide, a sign taken for a similar one.
//!
//! Blind slips seldom hit these, so most near misses are made by picking one and finding a sentence through its node.

use rustc_hash::FxHashMap;

use super::leaves::LeafTexts;
use super::table::{DerivationTable, Op};
use super::tuning;
use crate::grammar::CompiledGrammar;
use crate::grammar::cfg::{Form, NodeId};
use crate::grammar::syntax::NameId;
use crate::sample::chars::habit::Habit;
use crate::sample::chars::lenience::SEPARATORS;
use crate::sample::chars::slip;

#[derive(Clone, Copy, Debug)]
pub(super) struct LikelyMistake {
    pub(super) node: NodeId,
    pub(super) kind: MistakeKind,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum MistakeKind {
    Omit,
    Double,
    /// A slip in the characters of a leaf.
    Misspell,
    /// The next of the errors that the automaton or the class of a leaf is likely to have.
    LikelyError,
    /// The same for the errors of an automaton that come from habits.
    HabitualError,
    /// What a routine for numbers lets through before digits, on top of them or for the first.
    Sign {
        replaces: bool,
    },
    /// A habit within the text of the node.
    Habit(Habit),
    /// A sign that is easily taken for this one.
    Confuse,
    /// What is an alternative to this node in `choice`, such as a number for a key that must be a string.
    Widen {
        choice: NodeId,
    },
}

/// A list to deal from, which has each mistake as often as its weight.
pub(super) fn likely_mistakes(
    grammar: &CompiledGrammar,
    table: &DerivationTable,
    leaves: &LeafTexts,
) -> Vec<LikelyMistake> {
    let mut list = MistakeList {
        grammar,
        table,
        leaves,
        choices: first_choice_of_each_name(grammar, table),
        mistakes: Vec::new(),
    };
    for id in grammar.cfg.node_ids() {
        list.add_for_children(id);
        if list.is_usable(id) {
            list.add_for_leaf(id);
        }
    }
    list.add_for_whole_text();
    list.mistakes
}

/// For each rule or token that is an alternative somewhere, the first such choice.
fn first_choice_of_each_name(grammar: &CompiledGrammar, table: &DerivationTable) -> FxHashMap<NameId, NodeId> {
    let mut choices = FxHashMap::default();
    for id in grammar.cfg.node_ids() {
        let Op::Choice { alternatives, .. } = &table.node(id).op else {
            continue;
        };
        for name in alternatives
            .iter()
            .filter_map(|&alternative| grammar.name_of(alternative))
        {
            choices.entry(name).or_insert(id);
        }
    }
    choices
}

struct MistakeList<'a> {
    grammar: &'a CompiledGrammar,
    table: &'a DerivationTable,
    leaves: &'a LeafTexts,
    choices: FxHashMap<NameId, NodeId>,
    mistakes: Vec<LikelyMistake>,
}

impl MistakeList<'_> {
    /// A parser's mistakes follow what the user wrote, and not the nodes that lowering adds.
    fn is_usable(&self, id: NodeId) -> bool {
        self.grammar.origin(id).is_some() && self.table.is_within_reach(id)
    }

    fn add(&mut self, node: NodeId, kind: MistakeKind, weight: usize) {
        self.mistakes
            .extend(std::iter::repeat_n(LikelyMistake { node, kind }, weight));
    }

    fn add_for_children(&mut self, id: NodeId) {
        match self.grammar.cfg.form(id) {
            Form::Sequence(items) if items.len() > 1 => {
                for pair in items.windows(2) {
                    if !self.is_digits(pair[0]) && self.is_digits(pair[1]) && self.is_usable(pair[1]) {
                        self.add_for_digits(pair[1]);
                    }
                }
                for &item in items {
                    if self.is_usable(item) && self.table.node(item).min > 0 {
                        self.add_for_required_item(item);
                    }
                }
            }
            &Form::Repeat { item, max: Some(_), .. } if self.is_usable(item) => {
                self.add(item, MistakeKind::Double, tuning::DOUBLE_WEIGHT);
            }
            &Form::Repeat { item, .. } => self.add_for_turn(item),
            _ => {}
        }
    }

    /// A separator that is left over after the last item is the commonest mistake of all.
    fn add_for_turn(&mut self, turn: NodeId) {
        if let Op::Sequence(items) = &self.table.node(turn).op
            && let Some(last) = items.iter().rfind(|item| self.table.node(item.node).min > 0)
            && self.is_usable(last.node)
        {
            self.add(last.node, MistakeKind::Omit, tuning::OMIT_WEIGHT);
        }
    }

    /// Whether the node is a digit or starts a run of them, in a grammar without a lexer.
    fn is_digits(&self, id: NodeId) -> bool {
        let is_digit = |id| matches!(&self.table.node(self.table.callee(id)).op, Op::Char(pool) if pool.is_numeric());
        match &self.table.node(self.table.callee(id)).op {
            Op::Repeat(repetition) => is_digit(repetition.item),
            Op::Sequence(items) => is_digit(items[0].node),
            _ => is_digit(id),
        }
    }

    fn add_for_digits(&mut self, id: NodeId) {
        let node = self.table.node(id);
        let replaces = node.min == node.max;
        self.add(id, MistakeKind::Sign { replaces }, tuning::SIGN_WEIGHT);
    }

    fn add_for_whole_text(&mut self) {
        for habit in [Habit::Padding, Habit::Terminator, Habit::Wrapped] {
            self.add(self.table.root, MistakeKind::Habit(habit), tuning::WHOLE_TEXT_WEIGHT);
        }
    }

    /// A whole number may be left to a routine that reads more.
    fn add_for_number(&mut self, id: NodeId) {
        self.add(id, MistakeKind::Habit(Habit::FloatWord), tuning::FLOAT_WORD_WEIGHT);
        self.add(id, MistakeKind::Sign { replaces: false }, tuning::SIGN_WEIGHT);
    }

    fn add_for_required_item(&mut self, item: NodeId) {
        self.add(item, MistakeKind::Omit, tuning::OMIT_WEIGHT);
        if let Some(name) = self.grammar.name_of(item)
            && let Some(&choice) = self.choices.get(&name)
        {
            self.add(item, MistakeKind::Widen { choice }, tuning::WIDEN_WEIGHT);
        }
    }

    fn add_for_leaf(&mut self, id: NodeId) {
        if self.table.is_float(id) {
            self.add_for_number(id);
        }
        if let Some(text) = self.only_text(id) {
            self.add_for_fixed_text(id, &text);
        } else if let Some(errors) = self.leaves.count_likely_errors(id) {
            let weight = errors.min(tuning::MOST_LIKELY_ERROR_WEIGHT);
            self.add(id, MistakeKind::LikelyError, weight);
            if self.table.walker(id).is_some() {
                self.add(
                    id,
                    MistakeKind::HabitualError,
                    weight.min(tuning::HABITUAL_ERROR_WEIGHT),
                );
            }
            self.add(
                id,
                MistakeKind::Misspell,
                weight.div_ceil(tuning::ERRORS_PER_MISSPELLING).max(1),
            );
        }
    }

    fn add_for_fixed_text(&mut self, id: NodeId, text: &str) {
        if text.chars().count() != 1 {
            self.add(id, MistakeKind::Misspell, tuning::MISSPELL_KEYWORD_WEIGHT);
            return;
        }
        if !slip::confusable(text.as_bytes()[0]).is_empty() {
            self.add(id, MistakeKind::Confuse, tuning::CONFUSE_WEIGHT);
        }
        self.add(id, MistakeKind::Double, tuning::DOUBLE_WEIGHT);
        if text.starts_with(SEPARATORS) {
            self.add(id, MistakeKind::Habit(Habit::OtherSeparator), tuning::SEPARATOR_WEIGHT);
        }
        if text.starts_with(char::is_whitespace) {
            self.add(id, MistakeKind::Habit(Habit::ControlAtBlank), tuning::SEPARATOR_WEIGHT);
        }
    }

    /// The text of a keyword or a sign.
    fn only_text(&self, id: NodeId) -> Option<String> {
        match (&self.table.node(id).op, self.table.walker(id)) {
            (Op::Text(text), _) if !text.is_empty() => Some(text.to_string()),
            (_, Some(walker)) if walker.has_one_text() => walker.machine.simplest(),
            _ => None,
        }
    }
}
