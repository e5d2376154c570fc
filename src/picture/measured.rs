//! A part of a railroad diagram that is measured once.
//!
//! The railroad crate's own nodes ask their children several times for each measure, which takes time exponential in
//! their depth.

use std::fmt;

use railroad::svg::{Element, HDir, Renderer};
use railroad::{Node, NodeGeometry};

pub(super) struct Measured {
    node: Box<dyn Node>,
    geometry: NodeGeometry,
}

impl Measured {
    pub(super) fn new(node: Box<dyn Node>) -> Measured {
        Measured {
            geometry: node.compute_geometry(),
            node,
        }
    }
}

/// To its parent it is a leaf, so the geometry that the parent hands back is of no use.
impl Node for Measured {
    fn entry_height(&self) -> i64 {
        self.geometry.entry_height
    }

    fn height(&self) -> i64 {
        self.geometry.height
    }

    fn width(&self) -> i64 {
        self.geometry.width
    }

    fn draw(&self, x: i64, y: i64, direction: HDir) -> Element {
        self.node.draw_with_geometry(x, y, direction, &self.geometry)
    }

    fn render_with_geometry(
        &self,
        out: &mut Renderer<'_>,
        x: i64,
        y: i64,
        direction: HDir,
        _: &NodeGeometry,
    ) -> fmt::Result {
        self.node.render_with_geometry(out, x, y, direction, &self.geometry)
    }
}
