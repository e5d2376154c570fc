//! A graph as SVG. layout-rs places the nodes and the labels; the shapes and curves are written here, because its
//! own have no double border for a box, no background behind a label, and loops that run through their node.

use std::fmt::Write;

use layout::backends::svg::SVGWriter;
use layout::core::base::Orientation;
use layout::core::geometry::Point;
use layout::core::style::StyleAttr;
use layout::std_shapes::shapes::{Arrow, Element, ShapeKind};
use layout::topo::layout::VisualGraph;

use super::graph::{Graph, Shape};

/// Of one character of the monospace font, and of one line.
const CHAR_WIDTH: f64 = 8.5;
const LINE_HEIGHT: f64 = 17.0;
const LOOP_HEIGHT: f64 = 26.0;
const MARGIN: f64 = 50.0;

const STYLE: &str = "text{font:14px monospace;text-anchor:middle;fill:#111;white-space:pre}.node{fill:#fff;stroke:#111;stroke-width:1.3}\
.link{fill:none;stroke:#555;stroke-width:1.3;marker-end:url(#tip)}.dashed{stroke-dasharray:5 4}.label{fill:#fff}\
.marked{stroke:#c2410c;stroke-width:2.6}.node.marked{fill:#ffedd5}.link.marked{marker-end:url(#marked-tip)}";

fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}

fn text_size(label: &str) -> Point {
    Point::new(
        label.lines().map(|line| line.chars().count()).max().unwrap_or(0) as f64 * CHAR_WIDTH,
        label.lines().count() as f64 * LINE_HEIGHT,
    )
}

fn text(out: &mut String, centre: Point, label: &str) {
    let top = centre.y - text_size(label).y / 2.0;
    for (index, line) in label.lines().enumerate() {
        _ = writeln!(
            out,
            r#"<text x="{:.1}" y="{:.1}">{}</text>"#,
            centre.x,
            top + (index as f64 + 0.76) * LINE_HEIGHT,
            escaped(line)
        );
    }
}

/// A node's place and size.
#[derive(Clone, Copy)]
struct Frame {
    centre: Point,
    size: Point,
    round: bool,
}

impl Frame {
    /// Where a line from the centre to `other` crosses the border.
    fn border(&self, other: Point) -> Point {
        let way = other.sub(self.centre);
        let (x, y) = (way.x.abs() / (self.size.x / 2.0), way.y.abs() / (self.size.y / 2.0));
        self.centre.add(way.scale(1.0 / if self.round { x.hypot(y) } else { x.max(y) }.max(f64::EPSILON)))
    }
}

/// A smooth curve through some points.
fn curve(points: &[Point]) -> String {
    let at = |index: usize| points[index.min(points.len() - 1)];
    // Inner points are passed level, so that a curve runs along its label.
    let slope = |index: usize, span: Point| {
        if index == 0 || index + 1 == points.len() {
            span.scale(0.25)
        } else {
            Point::new(span.x.abs().max(24.0) * 0.5 * (at(index + 1).x - at(index - 1).x).signum(), 0.0)
        }
    };
    let mut path = format!("M{:.1} {:.1}", points[0].x, points[0].y);
    for index in 0..points.len() - 1 {
        let (from, to) = (at(index), at(index + 1));
        let (first, second) = (from.add(slope(index, to.sub(from))), to.sub(slope(index + 1, to.sub(from))));
        _ = write!(path, "C{:.1} {:.1} {:.1} {:.1} {:.1} {:.1}", first.x, first.y, second.x, second.y, to.x, to.y);
    }
    path
}

impl Graph {
    fn node_size(&self, index: usize) -> Point {
        let size = text_size(&self.nodes[index].label);
        if self.nodes[index].shape != Shape::State {
            size.add(Point::new(22.0, 16.0))
        } else {
            Point::splat((size.x + 18.0).max(38.0))
        }
    }

    /// How far a depth-first search has got when it leaves each node. Links to a later one close a cycle.
    fn finishing_order(&self) -> Vec<usize> {
        let mut graph = petgraph::graph::DiGraph::<(), ()>::from_edges(
            self.links.iter().rev().map(|link| (link.from as u32, link.to as u32)),
        );
        (graph.node_count()..self.nodes.len()).for_each(|_| _ = graph.add_node(()));
        let (mut order, search) = (vec![0; self.nodes.len()], petgraph::visit::DfsPostOrder::new(&graph, 0.into()));
        petgraph::visit::Walker::iter(search, &graph).enumerate().for_each(|(turn, node)| order[node.index()] = turn);
        order
    }

    /// The frame of each node, and for each link but a loop its points from end to end and the index of its label's.
    fn place(&self) -> (Vec<Frame>, Vec<(Vec<Point>, usize)>) {
        let mut layout = VisualGraph::new(Orientation::LeftToRight);
        let add = |layout: &mut VisualGraph, size: Point| {
            layout.add_node(Element::create(
                ShapeKind::new_box(""),
                StyleAttr::simple(),
                Orientation::LeftToRight,
                size,
            ))
        };
        let mut nodes = Vec::new();
        for index in 0..self.nodes.len() {
            let own_loop = self
                .links
                .iter()
                .find(|link| (link.from, link.to) == (index, index))
                .map_or(Point::zero(), |link| text_size(&link.label).add(Point::new(0.0, LOOP_HEIGHT)));
            let size = self.node_size(index);
            nodes.push(add(&mut layout, Point::new(size.x.max(own_loop.x), size.y + 2.0 * own_loop.y)));
        }
        // Each label is a node of its own between the two ends, and all links are made to point forwards.
        let (order, mut labels) = (self.finishing_order(), Vec::new());
        for link in &self.links {
            let backwards = order[link.from] < order[link.to];
            let (left, right) =
                if backwards { (nodes[link.to], nodes[link.from]) } else { (nodes[link.from], nodes[link.to]) };
            labels.push((link.from != link.to).then(|| (add(&mut layout, text_size(&link.label)), backwards)));
            labels.last().into_iter().flatten().for_each(|&(label, ..)| {
                [(left, label), (label, right)]
                    .into_iter()
                    .for_each(|(from, to)| layout.add_edge(Arrow::simple(""), from, to))
            });
        }
        layout.do_it(false, false, false, &mut SVGWriter::new());
        let centre = |node| layout.pos(node).center();
        let frames: Vec<Frame> = nodes
            .iter()
            .enumerate()
            .map(|(index, &node)| Frame {
                centre: centre(node),
                size: self.node_size(index),
                round: self.nodes[index].shape == Shape::State,
            })
            .collect();
        let route = |label: &Option<(_, bool)>| {
            let Some((label, backwards)) = *label else { return (Vec::new(), 0) };
            let along = |next: &dyn Fn(_) -> Option<_>| {
                std::iter::successors(next(label), |&node| next(node).filter(|_| layout.is_connector(node)))
                    .map(centre)
                    .collect::<Vec<_>>()
            };
            let (mut before, mut after) =
                (along(&|node| layout.preds(node).first().copied()), along(&|node| layout.succ(node).first().copied()));
            if backwards {
                std::mem::swap(&mut before, &mut after);
            }
            before.reverse();
            let index = before.len();
            ([before, vec![centre(label)], after].concat(), index)
        };
        (frames, labels.iter().map(route).collect())
    }

    pub(crate) fn to_svg(&self) -> String {
        let ((frames, routes), mut body, mut labels) = (self.place(), String::new(), String::new());
        let mut corners: Vec<Point> =
            frames.iter().flat_map(|frame| [-0.5, 0.5].map(|side| frame.centre.add(frame.size.scale(side)))).collect();
        let classes = |base: &str, marked: bool| format!("{base}{}", if marked { " marked" } else { "" });
        for (link, (mut points, label_index)) in self.links.iter().zip(routes) {
            let (from, to, size) = (frames[link.from], frames[link.to], text_size(&link.label));
            let (path, label) = if link.from == link.to {
                let [left, right] =
                    [-11.0, 11.0].map(|shift| from.border(from.centre.add(Point::new(shift, -from.size.y / 2.0))));
                let top = from.centre.y - from.size.y / 2.0 - LOOP_HEIGHT;
                let path = format!(
                    "M{:.1} {:.1}C{:.1} {peak:.1} {:.1} {peak:.1} {:.1} {:.1}",
                    left.x,
                    left.y,
                    left.x - 14.0,
                    right.x + 14.0,
                    right.x,
                    right.y,
                    peak = top - 6.0
                );
                (path, Point::new(from.centre.x, top - size.y / 2.0))
            } else {
                let last = points.len() - 1;
                (points[0], points[last]) = (from.border(points[1]), to.border(points[last - 1]));
                (curve(&points), points[label_index])
            };
            corners.extend(points.into_iter().chain([-0.5, 0.5].map(|side| label.add(size.scale(side)))));
            _ = writeln!(
                body,
                r#"<path class="{}" d="{path}"/>"#,
                classes(if link.dashed { "link dashed" } else { "link" }, link.marked)
            );
            _ = writeln!(
                labels,
                r#"<rect class="label" x="{:.1}" y="{:.1}" width="{:.1}" height="{:.1}"/>"#,
                label.x - size.x / 2.0 - 2.0,
                label.y - size.y / 2.0,
                size.x + 4.0,
                size.y
            );
            text(&mut labels, label, &link.label);
        }
        body += &labels;
        for (node, frame) in self.nodes.iter().zip(&frames) {
            for inset in [0.0, 7.0].into_iter().take(1 + usize::from(node.is_final)) {
                let size = frame.size.sub(Point::splat(inset));
                let (corner, radius) =
                    (frame.centre.sub(size.scale(0.5)), if frame.round { size.x / 2.0 } else { 8.0 - inset / 2.0 });
                let class = classes(if node.shape == Shape::Let { "node dashed" } else { "node" }, node.marked);
                _ = writeln!(
                    body,
                    r#"<rect class="{class}" x="{:.1}" y="{:.1}" width="{:.1}" height="{:.1}" rx="{radius:.1}"/>"#,
                    corner.x, corner.y, size.x, size.y
                );
            }
            text(&mut body, frame.centre, &node.label);
        }
        let entry = frames[0].centre.sub(Point::new(frames[0].size.x / 2.0, 0.0));
        _ = writeln!(body, r#"<path class="link" d="M{:.1} {:.1}h30"/>"#, entry.x - 30.0, entry.y);
        let extreme = |pick: fn(f64, f64) -> f64| {
            corners.iter().fold(entry, |all, point| Point::new(pick(all.x, point.x), pick(all.y, point.y)))
        };
        let origin = extreme(f64::min).sub(Point::new(MARGIN, MARGIN / 3.0));
        let Point { x: width, y: height } = extreme(f64::max).add(Point::splat(MARGIN / 3.0)).sub(origin);
        let tip = |id: &str, colour: &str| {
            format!(
                r#"<marker id="{id}" markerUnits="userSpaceOnUse" markerWidth="11" markerHeight="9" refX="10" refY="4.5" orient="auto"><path d="M0 0L11 4.5L0 9z" fill="{colour}"/></marker>"#
            )
        };
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width:.0}\" height=\"{height:.0}\" viewBox=\"0 0 {width:.0} {height:.0}\">\n<style>{STYLE}</style>\n<defs>{}{}</defs>\n\
             <rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>\n<g transform=\"translate({:.1} {:.1})\">\n{body}</g>\n</svg>\n",
            tip("tip", "#555"),
            tip("marked-tip", "#c2410c"),
            -origin.x,
            -origin.y,
        )
    }
}
