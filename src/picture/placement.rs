//! The sizes of a graph's nodes and labels, and the coordinates of the slots of its [`Layers`]. All lengths are pixels.
//!
//! Only the placing is left to layout-rs. Its own layering takes time exponential in the length of a graph with many
//! paths.

use layout::core::base::Orientation;
use layout::core::format::Visible;
use layout::core::geometry::Point;
use layout::core::style::StyleAttr;
use layout::std_shapes::shapes::{Element, ShapeKind};
use layout::topo::layout::VisualGraph;
use layout::topo::placer::Placer;

use super::graph::{Graph, Node, Shape};
use super::layers::{Layers, Occupant};

/// Of one character of the monospace font, and of one line.
const CHAR_WIDTH: f64 = 8.5;
pub(super) const LINE_HEIGHT: f64 = 17.0;

/// The room for a loop, between the top of its node and its label.
pub(super) const LOOP_HEIGHT: f64 = 26.0;

/// What a shape adds to the size of its label. The inner border of a final node must fit in it.
const BOX_PADDING: Point = Point { x: 22.0, y: 16.0 };
const CIRCLE_PADDING: f64 = 18.0;

/// This makes the circles of all states with one or two digits the same size.
const SMALLEST_CIRCLE: f64 = 38.0;

/// How many searches for a slot's layer [`placing_steps`] reckons with for each slot.
const SEARCHES_PER_SLOT: usize = 4;

const ORIENTATION: Orientation = Orientation::LeftToRight;

pub(super) fn text_size(label: &str) -> Point {
    let columns = label.lines().map(|line| line.chars().count()).max().unwrap_or(0);
    let rows = label.lines().count();
    Point::new(columns as f64 * CHAR_WIDTH, rows as f64 * LINE_HEIGHT)
}

pub(super) fn node_size(node: &Node) -> Point {
    let text = text_size(&node.label);
    match node.shape {
        Shape::State => Point::splat((text.x + CIRCLE_PADDING).max(SMALLEST_CIRCLE)),
        Shape::Stack | Shape::Let => text.add(BOX_PADDING),
    }
}

/// The room that a node needs, with that of its loop. As much is kept free below it as above, so that the node lies in
/// the centre.
fn node_room(graph: &Graph, index: usize) -> Point {
    let size = node_size(&graph.nodes[index]);
    let Some(own_loop) = graph.links.iter().find(|link| link.is_loop() && link.from == index) else {
        return size;
    };
    let label = text_size(&own_loop.label);
    Point::new(size.x.max(label.x), size.y + 2.0 * (label.y + LOOP_HEIGHT))
}

/// An estimate of layout-rs's work. It searches all slots for the layer of one, does so for each slot, and again for
/// each run of slots that waits for its turn in a wide layer.
pub(super) fn placing_steps(layers: &Layers) -> usize {
    let slots = layers.slots.len();
    let widest = layers.layers.iter().map(Vec::len).max().unwrap_or(0);
    let searches = slots.saturating_mul(SEARCHES_PER_SLOT) + widest * layers.routes.len();
    slots.saturating_mul(searches)
}

/// The centre of each slot.
pub(super) fn centres(graph: &Graph, layers: &Layers) -> Vec<Point> {
    let boxed = |size| Element::create(ShapeKind::new_box(""), StyleAttr::simple(), ORIENTATION, size);
    let mut layout = VisualGraph::new(ORIENTATION);
    let mut handles = Vec::new();
    for slot in &layers.slots {
        let mut element = match slot.occupant {
            Occupant::Node(index) => boxed(node_room(graph, index)),
            Occupant::Label(index) => boxed(text_size(&graph.links[index].label)),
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
    let rank = |layer: &Vec<usize>| layer.iter().map(|&slot| handles[slot]).collect();
    *layout.dag.ranks_mut() = layers.layers.iter().map(rank).collect();
    Placer::new(&mut layout).layout(false);
    handles.into_iter().map(|handle| layout.pos(handle).center()).collect()
}
