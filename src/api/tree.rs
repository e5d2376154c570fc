//! The rules that derive an accepted string, as a tree with spans.

use std::fmt;
use std::ops::Range;

use crate::diagnostic::visible;
use crate::grammar::CompiledGrammar;

/// The named nodes of a derivation in preorder, and its actions. It is flat, so no depth can overflow the stack.
#[derive(Clone, Debug, Default)]
pub(crate) struct FlatTree {
    nodes: Vec<Node>,
    pub(crate) actions: Vec<String>,
}

#[derive(Clone, Debug)]
struct Node {
    rule: String,
    span: Range<usize>,
    /// The index just past its last descendant.
    end: usize,
}

impl FlatTree {
    pub(crate) fn of(grammar: &CompiledGrammar, text: &str) -> Option<FlatTree> {
        let tree = grammar.recognizer().tree(text)?;
        let nodes = tree.matches.into_iter().map(|found| Node {
            rule: grammar.syntax.rule(found.rule).name.clone(),
            span: found.span,
            end: found.end,
        });
        Some(FlatTree {
            nodes: nodes.collect(),
            actions: tree.actions,
        })
    }

    pub(crate) fn root<'a>(&'a self, text: &'a str) -> Option<Tree<'a>> {
        (!self.nodes.is_empty()).then_some(Tree {
            nodes: &self.nodes,
            text,
            index: 0,
        })
    }
}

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
    nodes: &'a [Node],
    text: &'a str,
    index: usize,
}

impl<'a> Tree<'a> {
    /// The name of the rule.
    pub fn rule(&self) -> &'a str {
        &self.nodes[self.index].rule
    }

    /// The bytes that the rule derives.
    pub fn span(&self) -> Range<usize> {
        self.nodes[self.index].span.clone()
    }

    /// The text that the rule derives.
    pub fn text(&self) -> &'a str {
        &self.text[self.span()]
    }

    /// The rules right below this one, in order.
    pub fn children(&self) -> impl Iterator<Item = Tree<'a>> + use<'a> {
        let tree = *self;
        let within = move |index: usize| (index < tree.nodes[tree.index].end).then_some(Tree { index, ..tree });
        std::iter::successors(within(tree.index + 1), move |child| within(tree.nodes[child.index].end))
    }

    /// This rule and all below it, each before its children.
    pub fn descendants(&self) -> impl Iterator<Item = Tree<'a>> + use<'a> {
        let tree = *self;
        (tree.index..tree.nodes[tree.index].end).map(move |index| Tree { index, ..tree })
    }
}

impl fmt::Display for Tree<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut open = Vec::new();
        for tree in self.descendants() {
            let end = self.nodes[tree.index].end;
            if end > tree.index + 1 {
                write!(f, "{}(", visible(tree.rule()))?;
                open.push(end);
                continue;
            }
            write!(f, "{} {:?}", visible(tree.rule()), tree.text())?;
            while open.pop_if(|last| *last == end).is_some() {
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
