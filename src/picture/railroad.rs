//! Railroad diagrams of a grammar's rules as written. This recurses as deep as a rule nests.

use railroad::{
    Annotation, Choice, Comment, Diagram, Empty, LabeledBox, Node, NonTerminal, Optional, Repeat, Sequence, SimpleEnd,
    SimpleStart, Stack, Stylesheet, Terminal, VerticalGrid,
};
use rustc_hash::FxHashSet;

use super::graph::beginning;
use super::measured::Measured;
use crate::diagnostic::{is_invisible, visible};
use crate::error::Result;
use crate::grammar::cfg::NodeId;
use crate::grammar::syntax::{Expr, ExprId, NameId, Syntax};
use crate::grammar::{CompiledGrammar, clip};
use crate::limits::Limit;

type Boxed = Box<dyn Node>;

const STYLE: &str = "svg.railroad{background:#fff}svg.railroad rect.railroad_canvas{fill:#fff}svg.railroad path{stroke-width:2px}\
svg.railroad g[data-marked] rect{fill:#fdba74;stroke:#c2410c}svg.railroad text.comment{font:bold 14px monospace}";

/// A sequence that is wider than this goes on in a new row.
const WIDTH: i64 = 900;

/// How many transitions of the limit one drawn node counts for. It takes some hundred bytes of SVG.
const TRANSITIONS_PER_NODE: usize = 40;

/// A literal or a name is cut off after this many characters, which is about twice the width of a row.
const LONGEST_LABEL: usize = 200;

/// The rules that the start rule reaches. What one derivation of `marked` uses is marked.
pub(crate) fn svg(grammar: &CompiledGrammar, marked: Option<&str>) -> Result<String> {
    let syntax = &*grammar.syntax;
    let branches = marked
        .and_then(|text| grammar.parse(text))
        .map(|parse| parse.derivation.branches)
        .unwrap_or_default();
    let marks = branches
        .iter()
        .filter_map(|branch| grammar.origin(NodeId(branch.entry.0)))
        .collect();
    let reached = syntax.reach(&Vec::from_iter(syntax.rule(grammar.start).parts()), |name| {
        syntax.rule(name).own
    });
    let named = reached.iter().filter_map(|&id| syntax.named(id));
    let mut names: Vec<NameId> = named
        .filter(|&name| name != grammar.start && syntax.rule(name).own)
        .collect();
    names.sort_by_key(|&name| (syntax.rule(name).span.range.start, name));
    names.dedup();
    grammar.limits.with_stack(syntax.depth(), || {
        let mut painter = Painter {
            syntax,
            marks,
            size: 0,
            most: grammar.limits.transitions / TRANSITIONS_PER_NODE,
        };
        let rows = [grammar.start]
            .into_iter()
            .chain(names)
            .flat_map(|name| painter.rule(name))
            .collect();
        grammar
            .limits
            .check(Limit::Picture, painter.size.saturating_mul(TRANSITIONS_PER_NODE))?;
        let mut diagram = Diagram::new_with_stylesheet(VerticalGrid::<Boxed>::new(rows), &Stylesheet::LightRendersafe);
        diagram.add_css(STYLE);
        Ok(diagram.to_string())
    })
}

struct Painter<'a> {
    syntax: &'a Syntax,
    marks: FxHashSet<ExprId>,
    /// How many nodes have been drawn. A shared one is drawn at each use.
    size: usize,
    most: usize,
}

fn label(text: &str) -> String {
    visible(&shortened(text))
}

fn shortened(text: &str) -> String {
    let kept = beginning(text, LONGEST_LABEL);
    if kept.len() < text.len() {
        format!("{kept}…")
    } else {
        text.to_owned()
    }
}

/// A literal is shown bare, unless that would hide some of its characters.
fn literal(text: &str) -> String {
    let text = shortened(text);
    if text.contains(|c: char| c.is_whitespace() || is_invisible(c)) {
        format!("{text:?}")
    } else {
        text
    }
}

/// A stretch of the description on one line. Only its start is looked at, since it may be drawn many times.
fn as_written(text: &str, most: usize) -> String {
    clip(&shortened(text), most)
}

impl Painter<'_> {
    fn rule(&mut self, name: NameId) -> [Boxed; 2] {
        let rule = self.syntax.rule(name);
        let mut alternative = |own: &crate::grammar::syntax::Alternative| match own.after {
            Some(context) => Box::new(Sequence::new(vec![
                Box::new(Annotation::new_behind(self.node(context))) as Boxed,
                self.node(own.body),
            ])),
            None => self.node(own.body),
        };
        let body: Boxed = Box::new(Choice::new(rule.alternatives.iter().map(&mut alternative).collect()));
        [
            Box::new(Comment::new(label(&rule.name))),
            Box::new(Sequence::new(vec![
                Box::new(SimpleStart) as Boxed,
                body,
                Box::new(SimpleEnd),
            ])),
        ]
    }

    fn leaf(&self, id: ExprId, text: &str, is_name: bool) -> Boxed {
        let mut node: Boxed = if is_name {
            Box::new(NonTerminal::new(label(text)))
        } else {
            Box::new(Terminal::new(label(text)))
        };
        if self.marks.contains(&id) {
            let mut group = Sequence::new(vec![node]);
            group.attr("data-marked".to_owned()).or_default();
            node = Box::new(group);
        }
        node
    }

    fn node(&mut self, id: ExprId) -> Boxed {
        Box::new(Measured::new(self.unmeasured(id)))
    }

    fn unmeasured(&mut self, id: ExprId) -> Boxed {
        let (node, comment) = (self.syntax.node(id), |text: String| {
            Box::new(Comment::new(label(&text))) as Boxed
        });
        self.size += 1;
        match &node.expr {
            _ if self.size > self.most => Box::new(Empty),
            Expr::Literal { text, .. } if text.is_empty() => Box::new(Empty),
            Expr::Literal { text, .. } => self.leaf(id, &literal(text), false),
            Expr::Chars(set) => self.leaf(id, &set.to_string(), false),
            Expr::Name(name) => self.leaf(id, &self.syntax.rule(*name).name, true),
            Expr::Sequence(items) if items.is_empty() => Box::new(Empty),
            Expr::Sequence(items) => {
                let mut rows: Vec<Vec<Boxed>> = Vec::new();
                let mut row_width = 0;
                for item in items.iter().map(|&item| self.node(item)) {
                    row_width += item.width();
                    match rows.last_mut() {
                        Some(row) if row_width <= WIDTH => row.push(item),
                        _ => {
                            row_width = item.width();
                            rows.push(vec![item]);
                        }
                    }
                }
                if rows.len() == 1 {
                    Box::new(Sequence::new(rows.remove(0)))
                } else {
                    Box::new(Stack::new(rows.into_iter().map(Sequence::new).collect()))
                }
            }
            Expr::Choice(items) => Box::new(Choice::new(items.iter().map(|&item| self.node(item)).collect())),
            &Expr::Repeat { item, min, max } => {
                let count = match (min, max) {
                    (_, Some(0)) => return Box::new(Empty),
                    (0 | 1, None | Some(1)) => Box::new(Empty),
                    (_, None) => comment(format!("{min} or more")),
                    (_, Some(max)) if max == min => comment(format!("{min} times")),
                    (_, Some(max)) => comment(format!("{min} to {max} times")),
                };
                let once: Boxed = if max == Some(1) {
                    self.node(item)
                } else {
                    Box::new(Repeat::new(self.node(item), count))
                };
                if min == 0 { Box::new(Optional::new(once)) } else { once }
            }
            &Expr::Except { item, without } => Box::new(LabeledBox::new(
                self.node(item),
                comment(format!(
                    "except {}",
                    as_written(self.syntax.node(without).span.text(), 40)
                )),
            )),
            Expr::Action(name) => comment(format!("@{}", shortened(name))),
            Expr::End => comment("end of input".to_owned()),
            _ => self.leaf(id, &as_written(node.span.text(), 80), false),
        }
    }
}
