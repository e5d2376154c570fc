//! Nests the operators of a flat chain by precedence climbing, with an explicit stack.
//!
//! As in ANTLR, the innermost open operand takes each operator that binds tightly enough for it. So a loose prefix
//! operator keeps its reach on the right of a tight one: `a * not b + c` is `a * (not (b + c))`.

use std::ops::Range;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::Operators;
use super::rule::Shape;
use crate::automaton::Symbol;
use crate::grammar::cfg::NodeId;
use crate::grammar::recognize::derivation::Derivation;
use crate::util::id;

id! {
    /// An [`Application`] of a [`Climber`].
    ApplicationId
}

/// What one leaf of an application derives.
#[derive(Clone, Copy)]
pub(super) enum Part {
    /// The branch of this index in the flat derivation, which calls a leaf of the same symbol.
    Leaf(usize),
    /// The branch of this index in the flat derivation, which is the chain of an inner operand.
    Inner(usize),
    /// A first or last operand.
    Operand(ApplicationId),
}

/// One use of an alternative: a primary, or an operator with its operands.
pub(super) struct Application {
    /// The index of its rule.
    pub(super) rule: usize,
    pub(super) shape: Rc<Shape>,
    pub(super) parts: Vec<Part>,
    /// In terminals.
    pub(super) span: Range<usize>,
}

pub(super) struct Climber<'a> {
    operators: &'a Operators,
    flat: &'a Derivation,
    applications: Vec<Application>,
    /// By rule, the shapes of the words of leaves that were met.
    shapes: Vec<FxHashMap<Vec<Symbol>, Rc<Shape>>>,
}

impl<'a> Climber<'a> {
    pub(super) fn new(operators: &'a Operators, flat: &'a Derivation) -> Climber<'a> {
        Climber {
            operators,
            flat,
            applications: Vec::new(),
            shapes: vec![FxHashMap::default(); operators.rules.len()],
        }
    }

    pub(super) fn application(&self, id: ApplicationId) -> &Application {
        &self.applications[id.index()]
    }

    /// The outermost application of the branch `chain`, which is a chain of the rule of this index.
    pub(super) fn climb(&mut self, rule: usize, chain: usize) -> Option<ApplicationId> {
        let operators = self.operators;
        let flat = self.flat;
        let operand = operators.rules[rule].operand;
        // The operators whose last operand is still being read, innermost last.
        let mut open: Vec<Application> = Vec::new();
        // The operand that has just ended, if one has.
        let mut left: Option<ApplicationId> = None;
        let mut word = Vec::new();
        let mut parts = Vec::new();
        let mut start = flat.branches[chain].span.start;
        for child in flat.children(chain) {
            let branch = &flat.branches[child];
            let opens = branch.entry == operators.open;
            if !opens && branch.entry != operators.close {
                let (symbol, part) = if operators.chains.contains_key(&branch.entry) {
                    (operand, Part::Inner(child))
                } else {
                    (
                        operators.rules[rule].symbols[&NodeId(branch.entry.0)],
                        Part::Leaf(child),
                    )
                };
                word.push(symbol);
                parts.push(part);
                continue;
            }

            // A mark ends an operator or a primary.
            if opens {
                word.push(operand);
            }
            let shape = self.shape(rule, &word)?;
            if let Some(left) = left.take() {
                let is_tighter =
                    |outer: &Application| outer.shape.alternative.of_last_operand > shape.alternative.precedence;
                let left = self.close_while(&mut open, left, &is_tighter);
                start = self.application(left).span.start;
                parts.insert(0, Part::Operand(left));
            }
            let application = Application {
                rule,
                shape,
                parts: std::mem::take(&mut parts),
                span: start..branch.span.end,
            };
            start = branch.span.end;
            word.clear();
            if opens {
                open.push(application);
            } else {
                left = Some(self.add(application));
                word.push(operand);
            }
        }
        Some(self.close_while(&mut open, left?, &|_| true))
    }

    /// Makes `operand` the last operand of the innermost open operator, and that the operand of the next, for as long as
    /// `closes` holds for them. Returns the outermost one.
    fn close_while(
        &mut self,
        open: &mut Vec<Application>,
        mut operand: ApplicationId,
        closes: &dyn Fn(&Application) -> bool,
    ) -> ApplicationId {
        while let Some(mut outer) = open.pop_if(|outer| closes(outer)) {
            outer.parts.push(Part::Operand(operand));
            outer.span.end = self.application(operand).span.end;
            operand = self.add(outer);
        }
        operand
    }

    fn add(&mut self, application: Application) -> ApplicationId {
        self.applications.push(application);
        ApplicationId::new(self.applications.len() - 1)
    }

    fn shape(&mut self, rule: usize, word: &[Symbol]) -> Option<Rc<Shape>> {
        if let Some(known) = self.shapes[rule].get(word) {
            return Some(known.clone());
        }
        let shape = Rc::new(self.operators.rules[rule].shape(word)?);
        self.shapes[rule].insert(word.to_vec(), shape.clone());
        Some(shape)
    }
}
