//! Writes a derivation with flat chains as one over the node network, in preorder and without recursion.

use std::ops::Range;

use super::Operators;
use super::climb::{Application, ApplicationId, Climber, Part};
use crate::grammar::network::EntryId;
use crate::grammar::recognize::derivation::{Branch, Derivation, extend_over_descendants};

/// What a branch that is still to be written is made from.
#[derive(Clone, Copy)]
enum Source {
    /// The branch of this index in the flat derivation.
    Flat(usize),
    /// The body of an operator rule.
    Body(ApplicationId),
    /// The branch of this index in the shape of an application.
    Shape(ApplicationId, usize),
}

struct Rebuild<'a> {
    operators: &'a Operators,
    flat: &'a Derivation,
    climber: Climber<'a>,
    branches: Vec<Branch>,
    /// What is still to be written, the next one last, each with the index of its parent.
    pending: Vec<(Source, Option<usize>)>,
}

pub(super) fn nested(operators: &Operators, flat: &Derivation) -> Option<Derivation> {
    let mut rebuild = Rebuild {
        operators,
        flat,
        climber: Climber::new(operators, flat),
        branches: Vec::with_capacity(flat.branches.len()),
        pending: vec![(Source::Flat(0), None)],
    };
    while let Some((source, parent)) = rebuild.pending.pop() {
        let first_child = rebuild.pending.len();
        match source {
            Source::Flat(index) => rebuild.write_flat(index, parent)?,
            Source::Body(id) => rebuild.write_body(id, parent),
            Source::Shape(id, index) => rebuild.write_shape(id, index, parent),
        }
        rebuild.pending[first_child..].reverse();
    }
    let mut branches = rebuild.branches;
    extend_over_descendants(&mut branches);
    Some(Derivation { branches })
}

/// Each `write_` function adds at most one branch, and pushes its children in order.
impl Rebuild<'_> {
    /// Adds a branch, and returns it as the parent of others.
    fn add(&mut self, entry: EntryId, span: Range<usize>, parent: Option<usize>) -> Option<usize> {
        let index = self.branches.len();
        self.branches.push(Branch {
            entry,
            span,
            parent,
            end: index + 1,
        });
        Some(index)
    }

    fn push_flat_children(&mut self, index: usize, parent: Option<usize>) {
        for child in self.flat.children(index) {
            self.pending.push((Source::Flat(child), parent));
        }
    }

    fn write_flat(&mut self, index: usize, parent: Option<usize>) -> Option<()> {
        let branch = &self.flat.branches[index];
        let Some(&rule) = self.operators.chains.get(&branch.entry) else {
            let own = self.add(branch.entry, branch.span.clone(), parent);
            self.push_flat_children(index, own);
            return Some(());
        };
        // A derivation leaves out what lies below an empty branch once it has very many.
        if branch.end == index + 1 {
            self.add(EntryId(self.operators.rules[rule].body.0), branch.span.clone(), parent);
            return Some(());
        }
        let outermost = self.climber.climb(rule, index)?;
        self.pending.push((Source::Body(outermost), parent));
        Some(())
    }

    fn write_body(&mut self, id: ApplicationId, mut parent: Option<usize>) {
        let application = self.climber.application(id);
        let rule = &self.operators.rules[application.rule];
        let alternative = rule.nodes[application.shape.derivation.branches[0].entry.index()];
        // An only alternative is the body itself.
        if alternative != rule.body {
            parent = self.add(EntryId(rule.body.0), application.span.clone(), parent);
        }
        self.pending.push((Source::Shape(id, 0), parent));
    }

    fn write_shape(&mut self, id: ApplicationId, index: usize, parent: Option<usize>) {
        let application = self.climber.application(id);
        let rule = &self.operators.rules[application.rule];
        let shape = application.shape.clone();
        let branch = &shape.derivation.branches[index];
        let node = rule.nodes[branch.entry.index()];
        let span = self.position(application, branch.span.start)..self.position(application, branch.span.end);
        let is_leaf = rule.symbols.contains_key(&node);
        let part = is_leaf.then(|| application.parts[branch.span.start]);
        let own = self.add(EntryId(node.0), span, parent);
        match part {
            Some(Part::Leaf(leaf)) => self.push_flat_children(leaf, own),
            Some(Part::Inner(chain)) => self.pending.push((Source::Flat(chain), own)),
            Some(Part::Operand(operand)) => self.pending.push((Source::Body(operand), own)),
            None => {
                for child in shape.derivation.children(index) {
                    self.pending.push((Source::Shape(id, child), own));
                }
            }
        }
    }

    /// How many terminals lie before the part of this index, or before the end of the application.
    fn position(&self, application: &Application, part: usize) -> usize {
        match application.parts.get(part) {
            Some(&(Part::Leaf(branch) | Part::Inner(branch))) => self.flat.branches[branch].span.start,
            Some(&Part::Operand(operand)) => self.climber.application(operand).span.start,
            None => application.span.end,
        }
    }
}
