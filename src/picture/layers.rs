//! Arranges a graph in layers from left to right, and orders each layer so that few links cross (Sugiyama's method).
//!
//! Every edge here joins a slot to one in the next layer. A link passes through a slot for its label, beside its
//! source, and through a bend in each further layer.

use petgraph::graph::DiGraph;
use petgraph::visit::{DfsPostOrder, Walker};
use rustc_hash::FxHashMap;

use super::graph::Graph;
use crate::sample::Rng;
use crate::util::SharedSort;

/// How often the layers are sorted from one end to the other in one attempt. Few crossings go after this many rounds.
const SWEEPS: usize = 6;

/// Sorting gets stuck, so it is tried from several orders: as many as this many slots make up, within a bound.
const SLOTS_SORTED: usize = 20_000;
const MOST_ATTEMPTS: usize = 100;

/// In a graph with more slots than this, bends are shared.
const FEW_SLOTS: usize = 400;

/// Whether the links to one node run together. That keeps a graph narrow, but can force links to cross.
#[derive(Clone, Copy)]
enum Bends {
    Separate,
    Shared,
}

/// What takes a place in a layer.
#[derive(Clone, Copy)]
pub(super) enum Occupant {
    /// The node of this index, which is also the index of its slot.
    Node(usize),
    /// The label of the link of this index.
    Label(usize),
    Bend,
}

pub(super) struct Slot {
    pub(super) occupant: Occupant,
    layer: usize,
    /// The slots that it is joined to in the layers on either side.
    left: Vec<usize>,
    pub(super) right: Vec<usize>,
}

pub(super) struct Layers {
    pub(super) slots: Vec<Slot>,
    /// The slots of each layer, from the top.
    pub(super) layers: Vec<Vec<usize>>,
    /// For each link its slots from source to target, of which the second is its label's. A loop has none.
    pub(super) routes: Vec<Vec<usize>>,
}

#[derive(Clone, Copy)]
enum Side {
    Left,
    Right,
}

impl Layers {
    pub(super) fn new(graph: &Graph) -> Layers {
        let separate = Layers::with_bends(graph, Bends::Separate);
        if separate.slots.len() <= FEW_SLOTS {
            separate
        } else {
            Layers::with_bends(graph, Bends::Shared)
        }
    }

    fn with_bends(graph: &Graph, sharing: Bends) -> Layers {
        let mut result = Layers {
            slots: Vec::new(),
            layers: Vec::new(),
            routes: Vec::new(),
        };
        let node_layers = node_layers(graph);
        for (index, &layer) in node_layers.iter().enumerate() {
            result.add_slot(Occupant::Node(index), layer);
        }
        let mut bends = FxHashMap::default();
        for (index, link) in graph.links.iter().enumerate() {
            if link.is_loop() {
                result.routes.push(Vec::new());
                continue;
            }
            if let Bends::Separate = sharing {
                bends.clear();
            }
            let between = layers_between(node_layers[link.from], node_layers[link.to]);
            let mut route = vec![link.from, result.add_slot(Occupant::Label(index), between[0])];
            for &layer in &between[1..] {
                let bend = bends.entry((link.to, link.dashed, layer));
                route.push(*bend.or_insert_with(|| result.add_slot(Occupant::Bend, layer)));
            }
            route.push(link.to);
            for pair in route.windows(2) {
                result.join(pair[0], pair[1]);
            }
            result.routes.push(route);
        }
        result
    }

    fn add_slot(&mut self, occupant: Occupant, layer: usize) -> usize {
        if self.layers.len() <= layer {
            self.layers.resize(layer + 1, Vec::new());
        }
        let slot = self.slots.len();
        self.layers[layer].push(slot);
        self.slots.push(Slot {
            occupant,
            layer,
            left: Vec::new(),
            right: Vec::new(),
        });
        slot
    }

    fn join(&mut self, one: usize, other: usize) {
        let mut left = one;
        let mut right = other;
        if self.slots[left].layer > self.slots[right].layer {
            std::mem::swap(&mut left, &mut right);
        }
        debug_assert_eq!(self.slots[left].layer + 1, self.slots[right].layer);
        if !self.slots[left].right.contains(&right) {
            self.slots[left].right.push(right);
            self.slots[right].left.push(left);
        }
    }

    /// Sorts the layers back and forth from several orders, and keeps the result with the fewest crossings.
    pub(super) fn untangle(&mut self) {
        let mut best = self.layers.clone();
        let mut fewest = self.crossings(&self.places());
        let attempts = (SLOTS_SORTED / self.slots.len()).clamp(1, MOST_ATTEMPTS);
        for attempt in 0..attempts {
            if attempt > 0 {
                self.shuffle(&mut Rng::new(attempt as u64));
            }
            let mut places = self.places();
            for side in [Side::Left, Side::Right].into_iter().cycle().take(SWEEPS) {
                if fewest == 0 {
                    break;
                }
                self.sweep(side, &mut places);
                let crossings = self.crossings(&places);
                if crossings < fewest {
                    fewest = crossings;
                    best.clone_from(&self.layers);
                }
            }
        }
        self.layers = best;
    }

    /// For each slot, how many are above it in its layer.
    fn places(&self) -> Vec<usize> {
        let mut places = vec![0; self.slots.len()];
        for layer in &self.layers {
            record_places(layer, &mut places);
        }
        places
    }

    fn shuffle(&mut self, rng: &mut Rng) {
        for layer in &mut self.layers {
            for place in 1..layer.len() {
                layer.swap(place, rng.below(place + 1));
            }
        }
    }

    /// Sorts each layer by its neighbour on one side, starting from that side.
    fn sweep(&mut self, side: Side, places: &mut [usize]) {
        let last = self.layers.len() - 1;
        for step in 1..=last {
            let layer = match side {
                Side::Left => step,
                Side::Right => last - step,
            };
            self.sort_layer(layer, side, places);
        }
    }

    /// Sorts a layer by the mean place of each slot's neighbours on one side. A slot without any stays where it is.
    fn sort_layer(&mut self, layer: usize, side: Side, places: &mut [usize]) {
        let mut movable: Vec<(f64, usize)> = Vec::new();
        let mut vacated = Vec::new();
        for &slot in &self.layers[layer] {
            let neighbours = match side {
                Side::Left => &self.slots[slot].left,
                Side::Right => &self.slots[slot].right,
            };
            if !neighbours.is_empty() {
                let sum: usize = neighbours.iter().map(|&neighbour| places[neighbour]).sum();
                movable.push((sum as f64 / neighbours.len() as f64, slot));
                vacated.push(places[slot]);
            }
        }
        movable.order_by(|(mean, _), (other_mean, _)| mean.total_cmp(other_mean));
        for (place, (_, slot)) in vacated.into_iter().zip(movable) {
            self.layers[layer][place] = slot;
        }
        record_places(&self.layers[layer], places);
    }

    fn crossings(&self, places: &[usize]) -> usize {
        let mut count = 0;
        for layer in &self.layers {
            // Where the edges of the slots above end, in order.
            let mut ends: Vec<usize> = Vec::new();
            for &slot in layer {
                let own = self.slots[slot].right.iter().map(|&right| places[right]);
                // An edge crosses each edge from above that ends below it.
                for end in own.clone() {
                    count += ends.len() - ends.partition_point(|&other| other <= end);
                }
                for end in own {
                    ends.insert(ends.partition_point(|&other| other <= end), end);
                }
            }
        }
        count
    }
}

/// The layers strictly between two, in order from the source.
fn layers_between(source: usize, target: usize) -> Vec<usize> {
    if source < target {
        (source + 1..target).collect()
    } else {
        (target + 1..source).rev().collect()
    }
}

fn record_places(layer: &[usize], places: &mut [usize]) {
    for (place, &slot) in layer.iter().enumerate() {
        places[slot] = place;
    }
}

/// The layer of each node. It is even, so that a layer for labels lies between any two nodes that are linked.
fn node_layers(graph: &Graph) -> Vec<usize> {
    let order = forward_order(graph);
    let mut rank = vec![0; graph.nodes.len()];
    record_places(&order, &mut rank);
    // A link that closes a cycle is turned round.
    let mut earlier = vec![Vec::new(); graph.nodes.len()];
    for link in graph.links.iter().filter(|link| !link.is_loop()) {
        if rank[link.from] < rank[link.to] {
            earlier[link.to].push(link.from);
        } else {
            earlier[link.from].push(link.to);
        }
    }
    let mut layers = vec![0; graph.nodes.len()];
    for node in order {
        layers[node] = earlier[node].iter().map(|&other| layers[other] + 2).max().unwrap_or(0);
    }
    layers
}

/// The nodes in an order in which only the links that close a cycle lead back.
fn forward_order(graph: &Graph) -> Vec<usize> {
    let mut plain = DiGraph::<(), ()>::new();
    let nodes: Vec<_> = graph.nodes.iter().map(|_| plain.add_node(())).collect();
    for link in graph.links.iter().rev() {
        plain.add_edge(nodes[link.from], nodes[link.to], ());
    }
    let mut search = DfsPostOrder::empty(&plain);
    let mut order = Vec::new();
    for &root in &nodes {
        search.move_to(root);
        let finished: Vec<usize> = (&mut search).iter(&plain).map(|node| node.index()).collect();
        order.extend(finished.into_iter().rev());
    }
    order
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::picture::graph::{Link, Node, Shape};

    fn graph(size: usize, links: &[(usize, usize)]) -> Graph {
        let node = |_| Node {
            label: String::new(),
            shape: Shape::State,
            is_final: false,
            marked: false,
        };
        let link = |&(from, to): &(usize, usize)| Link {
            from,
            to,
            label: String::new(),
            dashed: false,
            marked: false,
        };
        Graph {
            nodes: (0..size).map(node).collect(),
            links: links.iter().map(link).collect(),
        }
    }

    #[test]
    fn every_route_goes_one_layer_at_a_time_in_any_graph_of_three_nodes() {
        for chosen in 0..1 << 9 {
            let links: Vec<_> = (0..9)
                .filter(|bit| chosen >> bit & 1 == 1)
                .map(|bit| (bit / 3, bit % 3))
                .collect();
            let layers = Layers::new(&graph(3, &links));
            for (route, &(from, to)) in layers.routes.iter().zip(&links).filter(|(_, (from, to))| from != to) {
                assert_eq!([route[0], route[route.len() - 1]], [from, to]);
                assert!(matches!(layers.slots[route[1]].occupant, Occupant::Label(_)));
                let steps = |pair: &[usize]| layers.slots[pair[0]].layer.abs_diff(layers.slots[pair[1]].layer);
                assert!(route.windows(2).all(|pair| steps(pair) == 1));
            }
        }
    }

    #[test]
    fn a_long_chain_with_one_exit_stays_narrow() {
        let links: Vec<_> = (0..100).flat_map(|node| [(node, node + 1), (node, 101)]).collect();
        assert!(
            Layers::new(&graph(102, &links))
                .layers
                .iter()
                .all(|layer| layer.len() <= 3)
        );
    }

    #[test]
    fn a_tree_ends_up_without_crossings() {
        let mut layers = Layers::new(&graph(7, &[(0, 2), (0, 1), (1, 3), (2, 4), (1, 5), (2, 6)]));
        layers.untangle();
        assert_eq!(layers.crossings(&layers.places()), 0);
    }
}
