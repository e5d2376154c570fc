//! A graph in the DOT language of Graphviz, with one line for each node and each link.

use super::graph::{Graph, Link, Node, Shape};

const HEADER: &str = "\
digraph {
    rankdir=LR;
    node [fontname=monospace];
    edge [fontname=monospace];
    start [shape=point];
    start -> 0;
";

const MARKED: &str = ", color=\"#c2410c\", penwidth=2.5";

impl Graph {
    pub(crate) fn to_dot(&self) -> String {
        let mut dot = HEADER.to_owned();
        for (index, node) in self.nodes.iter().enumerate() {
            dot += &format!("    {index} [{}];\n", node_attributes(node));
        }
        for link in &self.links {
            dot += &format!("    {} -> {} [{}];\n", link.from, link.to, link_attributes(link));
        }
        dot + "}\n"
    }
}

fn node_attributes(node: &Node) -> String {
    let shape = match node.shape {
        Shape::State => "circle",
        Shape::Stack => "box, style=rounded",
        Shape::Let => "box, style=dashed",
    };
    let mut attributes = format!("label={}, shape={shape}", quoted(&node.label));
    if node.is_final {
        attributes += ", peripheries=2";
    }
    if node.marked {
        attributes += MARKED;
    }
    attributes
}

fn link_attributes(link: &Link) -> String {
    let mut attributes = format!("label={}", quoted(&link.label));
    if link.dashed {
        attributes += ", style=dashed";
    }
    if link.marked {
        attributes += MARKED;
    }
    attributes
}

/// Graphviz reads escapes and HTML entities in a label.
fn quoted(label: &str) -> String {
    let escaped = label
        .replace('\\', "\\\\")
        .replace('"', "\\\"")
        .replace('&', "&amp;")
        .replace('\n', "\\n");
    format!("\"{escaped}\"")
}
