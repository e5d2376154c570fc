//! A graph with its labels in words, ready for any format. It knows nothing of automata or grammars any more.

/// Node 0 is the start. Labels hold no invisible character but `\n`.
#[derive(Default)]
pub(crate) struct Graph {
    pub(super) nodes: Vec<Node>,
    pub(super) links: Vec<Link>,
}

pub(super) struct Node {
    pub(super) label: String,
    pub(super) shape: Shape,
    pub(super) is_final: bool,
    /// Whether it lies on the path of the text that the user asked to see.
    pub(super) marked: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Shape {
    /// A state of a DFA.
    State,
    /// A configuration, which is shown by its stack.
    Stack,
    /// A let-node of a configuration graph, which runs the upper part of a stack and then goes on with the lower.
    Let,
}

pub(super) struct Link {
    /// The indices of its nodes.
    pub(super) from: usize,
    pub(super) to: usize,
    pub(super) label: String,
    /// Whether it leads to a part of a let-node, and so reads nothing.
    pub(super) dashed: bool,
    pub(super) marked: bool,
}

#[cfg(feature = "svg")]
impl Graph {
    pub(crate) fn size(&self) -> usize {
        self.nodes.len() + self.links.len()
    }
}

#[cfg(feature = "svg")]
impl Link {
    pub(super) fn is_loop(&self) -> bool {
        self.from == self.to
    }
}
