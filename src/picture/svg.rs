//! A graph as SVG. layout-rs gives the slots of the [`Layers`] their coordinates; its own layering takes time
//! exponential in the length of a graph with many paths. The shapes and curves are written here, because its
//! own have no double border for a box, no background behind a label, and loops that run through their node.

use std::fmt::Write;

use layout::core::base::Orientation;
use layout::core::format::Visible;
use layout::core::geometry::Point;
use layout::core::style::StyleAttr;
use layout::std_shapes::shapes::{Element, ShapeKind};
use layout::topo::layout::VisualGraph;
use layout::topo::placer::Placer;

use super::graph::{Graph, Shape};
use super::layers::{Layers, Occupant};
use crate::error::Result;
use crate::limits::{Limit, Limits};

/// How many steps of placing count for one transition of the limit. See [`placing_steps`].
const STEPS_PER_TRANSITION: usize = 16;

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
        self.centre
            .add(way.scale(1.0 / if self.round { x.hypot(y) } else { x.max(y) }.max(f64::EPSILON)))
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
            Point::new(
                span.x.abs().max(24.0) * 0.5 * (at(index + 1).x - at(index - 1).x).signum(),
                0.0,
            )
        }
    };
    let mut path = format!("M{:.1} {:.1}", points[0].x, points[0].y);
    for index in 0..points.len() - 1 {
        let (from, to) = (at(index), at(index + 1));
        let (first, second) = (
            from.add(slope(index, to.sub(from))),
            to.sub(slope(index + 1, to.sub(from))),
        );
        _ = write!(
            path,
            "C{:.1} {:.1} {:.1} {:.1} {:.1} {:.1}",
            first.x, first.y, second.x, second.y, to.x, to.y
        );
    }
    path
}

/// An estimate of layout-rs's work. It searches all slots for the layer of one, does so for each slot, and again for
/// each run of slots that waits for its turn in a wide layer.
fn placing_steps(layers: &Layers) -> usize {
    let slots = layers.slots.len();
    let widest = layers.layers.iter().map(Vec::len).max().unwrap_or(0);
    let runs = layers.shortest_paths.len();
    slots.saturating_mul(slots.saturating_mul(4) + widest * runs)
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

    /// The room that a node needs, with that of its loop.
    fn node_room(&self, index: usize) -> Point {
        let own_loop = self.links.iter().find(|link| link.from == index && link.to == index);
        let loop_size = own_loop.map_or(Point::zero(), |link| {
            text_size(&link.label).add(Point::new(0.0, LOOP_HEIGHT))
        });
        let size = self.node_size(index);
        Point::new(size.x.max(loop_size.x), size.y + 2.0 * loop_size.y)
    }

    /// The centre of each slot.
    fn place(&self, layers: &Layers) -> Vec<Point> {
        const ORIENTATION: Orientation = Orientation::LeftToRight;
        let boxed = |size| Element::create(ShapeKind::new_box(""), StyleAttr::simple(), ORIENTATION, size);
        let mut layout = VisualGraph::new(ORIENTATION);
        let mut handles = Vec::new();
        for slot in &layers.slots {
            let mut element = match slot.occupant {
                Occupant::Node(index) => boxed(self.node_room(index)),
                Occupant::Label(index) => boxed(text_size(&self.links[index].label)),
                Occupant::Bend => Element::empty_connector(ORIENTATION),
            };
            element.resize();
            handles.push(layout.add_node(element));
        }
        for (slot, &handle) in layers.slots.iter().zip(&handles) {
            for &right in &slot.right {
                layout.dag.add_edge(handle, handles[right]);
            }
        }
        let row = |layer: &Vec<usize>| layer.iter().map(|&slot| handles[slot]).collect();
        *layout.dag.ranks_mut() = layers.layers.iter().map(row).collect();
        Placer::new(&mut layout).layout(false);
        handles.into_iter().map(|handle| layout.pos(handle).center()).collect()
    }

    pub(crate) fn to_svg(&self, limits: &Limits) -> Result<String> {
        let mut layers = Layers::new(self);
        limits.check(Limit::Picture, placing_steps(&layers) / STEPS_PER_TRANSITION)?;
        layers.untangle();
        let centres = self.place(&layers);
        Ok(self.write_svg(&layers, &centres))
    }

    fn write_svg(&self, layers: &Layers, centres: &[Point]) -> String {
        let frame = |index: usize| Frame {
            centre: centres[index],
            size: self.node_size(index),
            round: self.nodes[index].shape == Shape::State,
        };
        let frames: Vec<Frame> = (0..self.nodes.len()).map(frame).collect();
        let mut body = String::new();
        let mut labels = String::new();
        let mut corners: Vec<Point> = frames
            .iter()
            .flat_map(|frame| [-0.5, 0.5].map(|side| frame.centre.add(frame.size.scale(side))))
            .collect();
        let classes = |base: &str, marked: bool| format!("{base}{}", if marked { " marked" } else { "" });
        // Links share stretches, where the marked ones must lie on top.
        let mut routed: Vec<_> = self.links.iter().zip(&layers.shortest_paths).collect();
        routed.sort_by_key(|(link, _)| link.marked);
        for (link, route) in routed {
            let mut points: Vec<Point> = route.iter().map(|&slot| centres[slot]).collect();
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
                (curve(&points), points[1])
            };
            corners.extend(
                points
                    .into_iter()
                    .chain([-0.5, 0.5].map(|side| label.add(size.scale(side)))),
            );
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
                let (corner, radius) = (
                    frame.centre.sub(size.scale(0.5)),
                    if frame.round { size.x / 2.0 } else { 8.0 - inset / 2.0 },
                );
                let class = classes(
                    if node.shape == Shape::Let {
                        "node dashed"
                    } else {
                        "node"
                    },
                    node.marked,
                );
                _ = writeln!(
                    body,
                    r#"<rect class="{class}" x="{:.1}" y="{:.1}" width="{:.1}" height="{:.1}" rx="{radius:.1}"/>"#,
                    corner.x, corner.y, size.x, size.y
                );
            }
            text(&mut body, frame.centre, &node.label);
        }
        let entry = frames[0].centre.sub(Point::new(frames[0].size.x / 2.0, 0.0));
        _ = writeln!(
            body,
            r#"<path class="link" d="M{:.1} {:.1}h30"/>"#,
            entry.x - 30.0,
            entry.y
        );
        let extreme = |pick: fn(f64, f64) -> f64| {
            corners.iter().fold(entry, |all, point| {
                Point::new(pick(all.x, point.x), pick(all.y, point.y))
            })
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
