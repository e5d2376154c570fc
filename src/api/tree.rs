//! The rules that derive an accepted string, as a tree with spans.

use std::fmt;
use std::ops::Range;

use crate::diagnostic::visible;
use crate::grammar::{Subtree, View};

/// A rule with the part of a string that it derives, and the rules below it. Made by [`Case::tree`](crate::Case::tree).
///
/// Named tokens are leaves, and literals do not appear. `Display` writes the tree on one line.
///
/// ```
/// let sum = nearmiss::Grammar::ebnf(r#"sum ::= term "+" term   term ::= [0-9]+"#)?.language("sum")?;
/// let case = sum.case("1+23");
/// let tree = case.tree().unwrap();
/// assert_eq!(tree.to_string(), r#"sum(term "1", term "23")"#);
/// assert_eq!(tree.children().last().unwrap().span(), 2..4);
/// # Ok::<(), nearmiss::Error>(())
/// ```
#[derive(Clone, Copy)]
pub struct Tree<'a> {
    subtree: Subtree<'a>,
}

impl<'a> Tree<'a> {
    pub(super) fn new(subtree: Subtree<'a>) -> Tree<'a> {
        Tree { subtree }
    }

    /// The name of the rule.
    pub fn rule(&self) -> &'a str {
        &self.subtree.syntax.rule(self.subtree.root().rule).name
    }

    /// The bytes that the rule derives.
    pub fn span(&self) -> Range<usize> {
        self.subtree.root().span.clone()
    }

    /// The text that the rule derives.
    pub fn text(&self) -> &'a str {
        self.subtree.own_text()
    }

    /// The rules right below this one, in order.
    pub fn children(&self) -> impl Iterator<Item = Tree<'a>> + use<'a> {
        let tree = *self;
        let first = tree.shown_from(tree.subtree.index + 1);
        std::iter::successors(first, move |child| tree.shown_from(child.end()))
    }

    /// This rule and all below it, each before its children.
    pub fn descendants(&self) -> impl Iterator<Item = Tree<'a>> + use<'a> {
        let tree = *self;
        std::iter::successors(Some(tree), move |last| tree.shown_from(last.subtree.index + 1))
    }

    /// The index just past its last descendant.
    fn end(&self) -> usize {
        self.subtree.root().end
    }

    /// The first descendant from an index on that is not hidden.
    fn shown_from(&self, first: usize) -> Option<Tree<'a>> {
        let index = (first..self.end()).find(|&index| self.subtree.matches[index].view != View::Hidden)?;
        Some(Tree::new(Subtree { index, ..self.subtree }))
    }
}

impl fmt::Display for Tree<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut open: Vec<Tree> = Vec::new();
        for tree in self.descendants() {
            if tree.children().next().is_some() {
                write!(f, "{}(", visible(tree.rule()))?;
                open.push(tree);
                continue;
            }
            write!(f, "{} {:?}", visible(tree.rule()), tree.text())?;
            while open.pop_if(|outer| outer.shown_from(tree.end()).is_none()).is_some() {
                f.write_str(")")?;
            }
            f.write_str(if open.is_empty() { "" } else { ", " })?;
        }
        Ok(())
    }
}

impl fmt::Debug for Tree<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
