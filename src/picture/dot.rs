//! A graph in the DOT language of Graphviz.

use super::graph::{Graph, Shape};

/// Graphviz reads escapes and HTML entities in a label.
fn quoted(label: &str) -> String {
    format!(
        "\"{}\"",
        label
            .replace('\\', "\\\\")
            .replace('"', "\\\"")
            .replace('&', "&amp;")
            .replace('\n', "\\n")
    )
}

impl Graph {
    pub(crate) fn to_dot(&self) -> String {
        let mark = |marked: bool| {
            if marked {
                ", color=\"#c2410c\", penwidth=2.5"
            } else {
                ""
            }
        };
        let header = [
            "digraph {",
            "    rankdir=LR;",
            "    node [fontname=monospace];",
            "    edge [fontname=monospace];",
            "    start [shape=point];",
            "    start -> 0;",
        ];
        let mut lines = Vec::from(header.map(String::from));
        for (index, node) in self.nodes.iter().enumerate() {
            let shape = match node.shape {
                Shape::State => "circle",
                Shape::Stack => "box, style=rounded",
                Shape::Let => "box, style=dashed",
            };
            lines.push(format!(
                "    {index} [label={}, shape={shape}{}{}];",
                quoted(&node.label),
                if node.is_final { ", peripheries=2" } else { "" },
                mark(node.marked)
            ));
        }
        for link in &self.links {
            lines.push(format!(
                "    {} -> {} [label={}{}{}];",
                link.from,
                link.to,
                quoted(&link.label),
                if link.dashed { ", style=dashed" } else { "" },
                mark(link.marked)
            ));
        }
        lines.join("\n") + "\n}\n"
    }
}
