//! Writes a graph as SVG. All lengths are pixels, and those that are named here affect only the looks.
//!
//! The shapes and curves of layout-rs are not used, because they have no double border for a box, no background behind
//! a label, and loops that run through their node.

use std::fmt::Write;

use layout::core::geometry::Point;

use super::graph::{Graph, Link, Node, Shape};
use super::layers::Layers;
use super::placement::{self, LINE_HEIGHT, LOOP_HEIGHT, text_size};
use crate::error::Result;
use crate::limits::{Limit, Limits};
use crate::util::SharedSort;

/// How many steps of placing count for one transition of the limit. See [`placement::placing_steps`].
const STEPS_PER_TRANSITION: usize = 16;

/// The arrow into the start node lies in the left margin, which is therefore wider than the others.
const START_ARROW: f64 = 30.0;
const LEFT_MARGIN: f64 = 50.0;
const MARGIN: f64 = LEFT_MARGIN / 3.0;

/// How far down a line of text its baseline lies, as a share of the line's height.
const BASELINE: f64 = 0.76;

/// How far the background of a link's label reaches beyond the text on either side.
const LABEL_PADDING: f64 = 2.0;

const CORNER_RADIUS: f64 = 8.0;

/// How much narrower and lower the second border of a final node is than the first.
const FINAL_INSET: f64 = 7.0;

/// A loop leaves and enters towards points this far to either side of the top of its node.
const LOOP_FOOT: f64 = 11.0;

/// The control points of a loop lie this far outside its feet, and this far above [`LOOP_HEIGHT`], since a Bézier curve
/// falls short of them.
const LOOP_BULGE: f64 = 14.0;
const LOOP_OVERSHOOT: f64 = 6.0;

/// The length of a curve's tangent at its ends and at its inner points, as a share of the stretch to the next point.
const END_TANGENT: f64 = 0.25;
const INNER_TANGENT: f64 = 0.5;

/// A stretch counts as at least this wide, so that a steep one still bends smoothly.
const NARROWEST_STRETCH: f64 = 24.0;

const STYLE: &str = "text{font:14px monospace;text-anchor:middle;fill:#111;white-space:pre}.node{fill:#fff;stroke:#111;stroke-width:1.3}\
.link{fill:none;stroke:#555;stroke-width:1.3;marker-end:url(#tip)}.dashed{stroke-dasharray:5 4}.label{fill:#fff}\
.marked{stroke:#c2410c;stroke-width:2.6}.node.marked{fill:#ffedd5}.link.marked{marker-end:url(#marked-tip)}";

impl Graph {
    pub(crate) fn to_svg(&self, limits: &Limits) -> Result<String> {
        let mut layers = Layers::new(self);
        limits.check(Limit::Picture, placement::placing_steps(&layers) / STEPS_PER_TRANSITION)?;
        layers.untangle();
        let centres = placement::centres(self, &layers);
        Ok(self.write_svg(&layers, &centres))
    }

    /// Later elements cover earlier ones, so the links come first, then their labels, and then the nodes.
    fn write_svg(&self, layers: &Layers, centres: &[Point]) -> String {
        let frames: Vec<Frame> = self
            .nodes
            .iter()
            .zip(centres)
            .map(|(node, &centre)| Frame::new(node, centre))
            .collect();
        let start = frames[0].centre.sub(Point::new(frames[0].size.x / 2.0, 0.0));
        let mut canvas = Canvas::new(start);

        // Links share stretches, where the marked ones must lie on top.
        let mut routed: Vec<(&Link, &Vec<usize>)> = self.links.iter().zip(&layers.routes).collect();
        routed.order_by_key(|(link, _)| link.marked);
        let mut label_centres = Vec::new();
        for &(link, route) in &routed {
            let label_centre = if link.is_loop() {
                canvas.draw_loop(link, frames[link.from])
            } else {
                let points = route.iter().map(|&slot| centres[slot]).collect();
                canvas.draw_route(link, frames[link.from], frames[link.to], points)
            };
            label_centres.push(label_centre);
        }
        for ((link, _), centre) in routed.iter().zip(label_centres) {
            canvas.draw_label(&link.label, centre);
        }
        for (node, &frame) in self.nodes.iter().zip(&frames) {
            canvas.draw_node(node, frame);
        }
        canvas.draw_start_arrow(start);
        canvas.into_document()
    }
}

/// A node's place and size.
#[derive(Clone, Copy)]
struct Frame {
    centre: Point,
    size: Point,
    is_round: bool,
}

impl Frame {
    fn new(node: &Node, centre: Point) -> Frame {
        Frame {
            centre,
            size: placement::node_size(node),
            is_round: node.shape == Shape::State,
        }
    }

    /// Where a line from the centre to `other` crosses the border.
    fn border(&self, other: Point) -> Point {
        let direction = other.sub(self.centre);
        // In these units the border lies at a distance of 1.
        let x = direction.x.abs() / (self.size.x / 2.0);
        let y = direction.y.abs() / (self.size.y / 2.0);
        let distance = if self.is_round { x.hypot(y) } else { x.max(y) };
        self.centre.add(direction.scale(1.0 / distance.max(f64::EPSILON)))
    }
}

/// The elements so far, and the corners of the box around them.
struct Canvas {
    body: String,
    top_left: Point,
    bottom_right: Point,
}

impl Canvas {
    fn new(first: Point) -> Canvas {
        Canvas {
            body: String::new(),
            top_left: first,
            bottom_right: first,
        }
    }

    fn include(&mut self, point: Point) {
        self.top_left = Point::new(self.top_left.x.min(point.x), self.top_left.y.min(point.y));
        self.bottom_right = Point::new(self.bottom_right.x.max(point.x), self.bottom_right.y.max(point.y));
    }

    fn include_box(&mut self, centre: Point, size: Point) {
        self.include(centre.sub(size.scale(0.5)));
        self.include(centre.add(size.scale(0.5)));
    }

    /// Draws a link through the centres of its slots, and returns the centre of its label.
    fn draw_route(&mut self, link: &Link, from: Frame, to: Frame, mut points: Vec<Point>) -> Point {
        let last = points.len() - 1;
        points[0] = from.border(points[1]);
        points[last] = to.border(points[last - 1]);
        for &point in &points {
            self.include(point);
        }
        self.draw_path(link, &curve(&points));
        points[1]
    }

    /// Draws a loop on top of a node, and returns the centre of its label.
    fn draw_loop(&mut self, link: &Link, node: Frame) -> Point {
        let foot = |shift: f64| node.border(node.centre.add(Point::new(shift, -node.size.y / 2.0)));
        let left = foot(-LOOP_FOOT);
        let right = foot(LOOP_FOOT);
        let top = node.centre.y - node.size.y / 2.0 - LOOP_HEIGHT;
        let left_control = Point::new(left.x - LOOP_BULGE, top - LOOP_OVERSHOOT);
        let right_control = Point::new(right.x + LOOP_BULGE, top - LOOP_OVERSHOOT);
        self.draw_path(link, &(move_to(left) + &bezier_to(left_control, right_control, right)));
        Point::new(node.centre.x, top - text_size(&link.label).y / 2.0)
    }

    fn draw_path(&mut self, link: &Link, path: &str) {
        let dashed = if link.dashed { " dashed" } else { "" };
        let marked = if link.marked { " marked" } else { "" };
        _ = writeln!(self.body, r#"<path class="link{dashed}{marked}" d="{path}"/>"#);
    }

    /// Draws the label of a link, on a background that hides the curves behind it.
    fn draw_label(&mut self, label: &str, centre: Point) {
        let size = text_size(label);
        self.include_box(centre, size);
        let x = centre.x - size.x / 2.0 - LABEL_PADDING;
        let y = centre.y - size.y / 2.0;
        let width = size.x + 2.0 * LABEL_PADDING;
        let height = size.y;
        _ = writeln!(
            self.body,
            r#"<rect class="label" x="{x:.1}" y="{y:.1}" width="{width:.1}" height="{height:.1}"/>"#
        );
        self.draw_text(label, centre);
    }

    fn draw_node(&mut self, node: &Node, frame: Frame) {
        self.include_box(frame.centre, frame.size);
        self.draw_border(node, frame, 0.0);
        if node.is_final {
            self.draw_border(node, frame, FINAL_INSET);
        }
        self.draw_text(&node.label, frame.centre);
    }

    /// A circle is a square whose corners are rounded all the way.
    fn draw_border(&mut self, node: &Node, frame: Frame, inset: f64) {
        let size = frame.size.sub(Point::splat(inset));
        let corner = frame.centre.sub(size.scale(0.5));
        let radius = if frame.is_round {
            size.x / 2.0
        } else {
            CORNER_RADIUS - inset / 2.0
        };
        let dashed = if node.shape == Shape::Let { " dashed" } else { "" };
        let marked = if node.marked { " marked" } else { "" };
        _ = writeln!(
            self.body,
            r#"<rect class="node{dashed}{marked}" x="{:.1}" y="{:.1}" width="{:.1}" height="{:.1}" rx="{radius:.1}"/>"#,
            corner.x, corner.y, size.x, size.y
        );
    }

    fn draw_text(&mut self, text: &str, centre: Point) {
        let top = centre.y - text_size(text).y / 2.0;
        for (index, line) in text.lines().enumerate() {
            let y = top + (index as f64 + BASELINE) * LINE_HEIGHT;
            _ = writeln!(
                self.body,
                r#"<text x="{:.1}" y="{y:.1}">{}</text>"#,
                centre.x,
                escaped(line)
            );
        }
    }

    fn draw_start_arrow(&mut self, tip: Point) {
        let tail = move_to(Point::new(tip.x - START_ARROW, tip.y));
        _ = writeln!(self.body, r#"<path class="link" d="{tail}h{START_ARROW}"/>"#);
    }

    fn into_document(self) -> String {
        let origin = self.top_left.sub(Point::new(LEFT_MARGIN, MARGIN));
        let Point { x: width, y: height } = self.bottom_right.add(Point::splat(MARGIN)).sub(origin);
        let size = format!(r#"width="{width:.0}" height="{height:.0}" viewBox="0 0 {width:.0} {height:.0}""#);
        let tips = arrow_tip("tip", "#555") + &arrow_tip("marked-tip", "#c2410c");
        let mut svg = String::new();
        _ = writeln!(svg, r#"<svg xmlns="http://www.w3.org/2000/svg" {size}>"#);
        _ = writeln!(svg, "<style>{STYLE}</style>");
        _ = writeln!(svg, "<defs>{tips}</defs>");
        _ = writeln!(svg, r##"<rect width="100%" height="100%" fill="#fff"/>"##);
        _ = writeln!(svg, r#"<g transform="translate({:.1} {:.1})">"#, -origin.x, -origin.y);
        svg + &self.body + "</g>\n</svg>\n"
    }
}

fn arrow_tip(id: &str, colour: &str) -> String {
    let geometry =
        r#"markerUnits="userSpaceOnUse" markerWidth="11" markerHeight="9" refX="10" refY="4.5" orient="auto""#;
    format!(r#"<marker id="{id}" {geometry}><path d="M0 0L11 4.5L0 9z" fill="{colour}"/></marker>"#)
}

fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}

/// A smooth path through some points.
fn curve(points: &[Point]) -> String {
    let last = points.len() - 1;
    let tangent = |index: usize, stretch: Point| {
        if index == 0 || index == last {
            return stretch.scale(END_TANGENT);
        }
        // Inner points are passed level, so that a curve runs along its label.
        let heading = (points[index + 1].x - points[index - 1].x).signum();
        Point::new(stretch.x.abs().max(NARROWEST_STRETCH) * INNER_TANGENT * heading, 0.0)
    };
    let mut path = move_to(points[0]);
    for index in 0..last {
        let from = points[index];
        let to = points[index + 1];
        let stretch = to.sub(from);
        path += &bezier_to(
            from.add(tangent(index, stretch)),
            to.sub(tangent(index + 1, stretch)),
            to,
        );
    }
    path
}

fn move_to(point: Point) -> String {
    format!("M{:.1} {:.1}", point.x, point.y)
}

/// A cubic Bézier curve with two control points.
fn bezier_to(first: Point, second: Point, end: Point) -> String {
    format!(
        "C{:.1} {:.1} {:.1} {:.1} {:.1} {:.1}",
        first.x, first.y, second.x, second.y, end.x, end.y
    )
}
