//! Railroad diagrams of a grammar's rules as written. This recurses as deep as a rule nests.

use railroad::{
    Annotation, Choice, Comment, Diagram, Empty, LabeledBox, Node, NonTerminal, Optional, Repeat, Sequence, SimpleEnd,
    SimpleStart, Stack, Stylesheet, Terminal, VerticalGrid,
};
use rustc_hash::FxHashSet;

use super::labels::beginning;
use super::measured::Measured;
use crate::diagnostic::{is_invisible, visible};
use crate::error::Result;
use crate::grammar::cfg::NodeId;
use crate::grammar::syntax::{Alternative, Expr, ExprId, NameId, Syntax};
use crate::grammar::{CompiledGrammar, clip};
use crate::limits::Limit;
use crate::util::SharedSort;

type Boxed = Box<dyn Node>;

const STYLE: &str = "svg.railroad{background:#fff}svg.railroad rect.railroad_canvas{fill:#fff}svg.railroad path{stroke-width:2px}\
svg.railroad g[data-marked] rect{fill:#fdba74;stroke:#c2410c}svg.railroad text.comment{font:bold 14px monospace}";

/// A sequence that is wider than this many pixels goes on in a new row.
const ROW_WIDTH: i64 = 900;

/// How many transitions of the limit one drawn node counts for. It takes some hundred bytes of SVG.
const TRANSITIONS_PER_NODE: usize = 40;

/// A literal or a name is cut off after this many characters, which is about twice the width of a row.
const LONGEST_LABEL: usize = 200;

/// The most characters that are shown of an exception, and of a leaf that is quoted from the description. Longer ones
/// say more, and make the row wider.
const LONGEST_EXCEPTION: usize = 40;
const LONGEST_QUOTATION: usize = 80;

/// The rules that the start rule reaches. What one derivation of `marked` uses is marked.
pub(crate) fn svg(grammar: &CompiledGrammar, marked: Option<&str>) -> Result<String> {
    let limits = &grammar.limits;
    let mut painter = Painter {
        syntax: &grammar.syntax,
        marks: marked.map(|text| used_nodes(grammar, text)).unwrap_or_default(),
        drawn: 0,
        most_drawn: limits.transitions / TRANSITIONS_PER_NODE,
    };
    let names = rules_to_draw(&grammar.syntax, grammar.start);
    limits.with_stack(grammar.syntax.depth(), || {
        let mut rows: Vec<Boxed> = Vec::new();
        for name in names {
            rows.push(comment(&grammar.syntax.rule(name).name));
            rows.push(painter.rule(name));
        }
        limits.check(Limit::Picture, painter.drawn.saturating_mul(TRANSITIONS_PER_NODE))?;
        let mut diagram = Diagram::new_with_stylesheet(VerticalGrid::new(rows), &Stylesheet::LightRendersafe);
        diagram.add_css(STYLE);
        Ok(diagram.to_string())
    })
}

/// The nodes that one derivation of a text uses. A rejected text uses none.
fn used_nodes(grammar: &CompiledGrammar, text: &str) -> FxHashSet<ExprId> {
    let Some(parse) = grammar.parse(text) else {
        return FxHashSet::default();
    };
    let branches = parse.derivation.branches.iter();
    branches
        .filter_map(|branch| grammar.origin(NodeId(branch.entry.0)))
        .collect()
}

/// The start rule, and then the user's own rules that it reaches, in the order in which they are written.
fn rules_to_draw(syntax: &Syntax, start: NameId) -> Vec<NameId> {
    let is_own = |name: NameId| syntax.rule(name).own;
    let parts: Vec<ExprId> = syntax.rule(start).parts().collect();
    let reached = syntax.reach(&parts, is_own);
    let mut names: Vec<NameId> = reached.iter().filter_map(|&id| syntax.named(id)).collect();
    names.retain(|&name| name != start && is_own(name));
    names.order_by_key(|&name| (syntax.rule(name).span.range.start, name));
    names.dedup();
    names.insert(0, start);
    names
}

struct Painter<'a> {
    syntax: &'a Syntax,
    marks: FxHashSet<ExprId>,
    /// How many nodes have been drawn. A shared one is drawn at each use.
    drawn: usize,
    /// Beyond this the picture will be refused, so nothing more is drawn.
    most_drawn: usize,
}

fn comment(text: &str) -> Boxed {
    Box::new(Comment::new(label(text)))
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
    fn rule(&mut self, name: NameId) -> Boxed {
        let alternatives = self.syntax.rule(name).alternatives.iter();
        let body = Choice::new(alternatives.map(|alternative| self.alternative(alternative)).collect());
        let row: Vec<Boxed> = vec![Box::new(SimpleStart), Box::new(body), Box::new(SimpleEnd)];
        Box::new(Sequence::new(row))
    }

    fn alternative(&mut self, alternative: &Alternative) -> Boxed {
        let Some(context) = alternative.after else {
            return self.node(alternative.body);
        };
        let context: Boxed = Box::new(Annotation::new_behind(self.node(context)));
        Box::new(Sequence::new(vec![context, self.node(alternative.body)]))
    }

    fn node(&mut self, id: ExprId) -> Boxed {
        Box::new(Measured::new(self.unmeasured(id)))
    }

    fn unmeasured(&mut self, id: ExprId) -> Boxed {
        self.drawn += 1;
        if self.drawn > self.most_drawn {
            return Box::new(Empty);
        }
        let node = self.syntax.node(id);
        match &node.expr {
            Expr::Literal { text, .. } if text.is_empty() => Box::new(Empty),
            Expr::Literal { text, .. } => self.terminal(id, &literal(text)),
            Expr::Chars(set) => self.terminal(id, &set.to_string()),
            Expr::Regular(_) | Expr::Prose(_) => self.terminal(id, &as_written(node.span.text(), LONGEST_QUOTATION)),
            Expr::Name(name) => {
                let name = label(&self.syntax.rule(*name).name);
                self.mark_if_used(id, Box::new(NonTerminal::new(name)))
            }
            Expr::Sequence(items) => self.sequence(items),
            Expr::Choice(items) => Box::new(Choice::new(items.iter().map(|&item| self.node(item)).collect())),
            &Expr::Repeat { item, min, max } => self.repetition(item, min, max),
            &Expr::Except { item, without } => {
                let without = as_written(self.syntax.node(without).span.text(), LONGEST_EXCEPTION);
                Box::new(LabeledBox::new(self.node(item), comment(&format!("except {without}"))))
            }
            Expr::Action(name) => comment(&format!("@{}", shortened(name))),
            Expr::End => comment("end of input"),
        }
    }

    fn terminal(&self, id: ExprId, text: &str) -> Boxed {
        self.mark_if_used(id, Box::new(Terminal::new(label(text))))
    }

    /// The mark is an attribute of a group around the leaf, which [`STYLE`] colours.
    fn mark_if_used(&self, id: ExprId, leaf: Boxed) -> Boxed {
        if !self.marks.contains(&id) {
            return leaf;
        }
        let mut group = Sequence::new(vec![leaf]);
        group.attr("data-marked".to_owned()).or_default();
        Box::new(group)
    }

    fn sequence(&mut self, items: &[ExprId]) -> Boxed {
        let mut rows: Vec<Vec<Boxed>> = Vec::new();
        let mut row_width = 0;
        for &item in items {
            let item = self.node(item);
            row_width += item.width();
            match rows.last_mut() {
                Some(row) if row_width <= ROW_WIDTH => row.push(item),
                _ => {
                    row_width = item.width();
                    rows.push(vec![item]);
                }
            }
        }
        match rows.len() {
            0 => Box::new(Empty),
            1 => Box::new(Sequence::new(rows.remove(0))),
            _ => Box::new(Stack::new(rows.into_iter().map(Sequence::new).collect())),
        }
    }

    fn repetition(&mut self, item: ExprId, min: u32, max: Option<u32>) -> Boxed {
        let count: Boxed = match (min, max) {
            (_, Some(0)) => return Box::new(Empty),
            // The tracks alone show `?`, `*` and `+`.
            (0 | 1, None | Some(1)) => Box::new(Empty),
            (_, None) => comment(&format!("{min} or more")),
            (_, Some(max)) if max == min => comment(&format!("{min} times")),
            (_, Some(max)) => comment(&format!("{min} to {max} times")),
        };
        let mut drawing = self.node(item);
        if max != Some(1) {
            drawing = Box::new(Repeat::new(drawing, count));
        }
        if min == 0 {
            drawing = Box::new(Optional::new(drawing));
        }
        drawing
    }
}
